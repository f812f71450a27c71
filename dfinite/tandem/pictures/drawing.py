"""Pictures of walks and of bipolar orientations, and of exact counts against their estimate."""

import re
from collections.abc import Iterable
from itertools import islice, pairwise
from textwrap import fill
from typing import Any

from flint import arb

from dfinite import budget
from dfinite.budget import IN_FORCE, Limits, report
from dfinite.errors import InputError, excerpt
from dfinite.proof.system import first_order_system, stream
from dfinite.rings.balls import working_precision
from dfinite.rings.numbers import whole
from dfinite.tandem.asymptotics import exact_asymptotics
from dfinite.tandem.maps.orientation import BipolarOrientation
from dfinite.tandem.model import TandemModel
from dfinite.tandem.pictures.layout import upward_layout
from dfinite.tandem.pictures.picture import INK, Picture, plotting
from dfinite.tandem.solution import constant_term
from dfinite.tandem.walk import SOUTH_EAST, TandemWalk

_PALETTE = ("#f2c14e", "#e4714f", "#58a8a0", "#4d76b3", "#b58bc4", "#9bc16a", "#e9a3b0", "#a58a6b")
_MOST_ARROWS = 60
_BYTES_PER_STEP = 1000
_MOST_OBLONG = 4
_FARTHEST = 10**12


@budget.scoped
def draw(*subjects: TandemWalk | BipolarOrientation, limits: Limits = IN_FORCE) -> Picture:
    """Draw walks and orientations side by side. It needs matplotlib, from the extra `pictures`.

    An orientation has every edge pointing up, no crossing, and its faces coloured by degree. The
    steps of a short walk have the colours of their faces; a long walk is coloured by time.

    Args:
        *subjects: Each is a `TandemWalk` or a `BipolarOrientation`.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        A picture, which shows itself in a notebook. `save(path)` writes it to a file, and `figure`
        is its matplotlib figure.

    Example:
        >>> from dfinite.tandem import TandemWalk, draw, to_orientation
        >>> walk = TandemWalk([(0, 1), (1, -1), (-1, 0)])
        >>> picture = draw(walk, to_orientation(walk))
        >>> len(picture.figure.axes)
        2
    """
    if not subjects:
        raise InputError("there is nothing to draw")
    for subject in subjects:
        if not isinstance(subject, TandemWalk | BipolarOrientation):
            raise InputError(f"a walk or an orientation can be drawn, not {excerpt(subject)}")
    colours = _colours(sorted({degree for subject in subjects for degree in subject.face_degrees}))
    picture = Picture.blank(len(subjects), 5, 5.4)
    shown: set[int] = set()
    for axes, subject in zip(picture.figure.axes, subjects, strict=True):
        if isinstance(subject, BipolarOrientation):
            _orientation(axes, subject, colours)
        else:
            _walk(axes, subject, colours)
        if isinstance(subject, BipolarOrientation) or len(subject) <= _MOST_ARROWS:
            shown.update(subject.face_degrees)
    if shown:
        patch = plotting("patches").Patch
        picture.figure.legend(
            handles=[patch(color=colours[degree], label=degree) for degree in sorted(shown)],
            title="face degree",
            loc="outside lower center",
            ncols=8,
            frameon=False,
            handlelength=1,
            columnspacing=1,
        )
    return picture


def _colours(degrees: list[int]) -> dict[int, Any]:
    if len(degrees) <= len(_PALETTE):
        return dict(zip(degrees, _PALETTE, strict=False))
    # No colour of this scale is lost on white, nor, without its ends, taken for the ink.
    scale = plotting().colormaps["turbo"]
    return {degree: scale((k + 1) / (len(degrees) + 1)) for k, degree in enumerate(degrees)}


def _dots(axes: Any, points: Iterable[tuple[float, float]], size: float, fill: str) -> None:
    if points := list(points):
        xs, ys = zip(*points, strict=True)
        axes.scatter(xs, ys, size**2, fill, edgecolors=INK, linewidths=size / 6, zorder=3)


def _orientation(axes: Any, orientation: BipolarOrientation, colours: dict[int, Any]) -> None:
    lines, shapes = upward_layout(orientation), plotting("collections")
    outlines = [
        [point for edge in face.left for point in lines[edge]]
        + [point for edge in reversed(face.right) for point in reversed(lines[edge])]
        for face in orientation.faces
    ]
    fills = [colours[face.degree] for face in orientation.faces]
    axes.add_collection(shapes.PolyCollection(outlines, facecolors=fills, linewidths=0))
    width = min(1.2, 8 / len(lines) ** 0.5)
    styles = ["--" if edge in orientation.dashed else "-" for edge in range(len(lines))]
    axes.add_collection(
        shapes.LineCollection(lines, colors=INK, linewidths=width, linestyles=styles)
    )
    places = {}
    for (tail, head), line in zip(orientation.edges, lines, strict=True):
        places[tail], places[head] = line[0], line[-1]
    # As in the paper, the vertices that are not plain are white.
    white = {orientation.west, orientation.east}
    white.update(vertex for edge in orientation.dashed for vertex in orientation.edges[edge])
    size = 5 * width**0.8
    _dots(axes, (place for v, place in places.items() if v not in white), size, INK)
    _dots(axes, (places[v] for v in sorted(white)), size * 1.2, "white")
    axes.margins(0.03)
    axes.set_axis_off()


def _walk(axes: Any, walk: TandemWalk, colours: dict[int, Any]) -> None:
    megabytes = len(walk) * _BYTES_PER_STEP >> 20
    budget.require("megabytes", megabytes, "the memory in MB for the picture")
    points = walk.points
    width, height = (max(1, *coordinates) for coordinates in zip(*points, strict=True))
    if (side := max(width, height)) > _FARTHEST:
        raise InputError("the walk goes too far from the origin to be drawn")
    # On equal scales, a walk with a drift would lie flat on one axis.
    if side <= _MOST_OBLONG * max(min(width, height), 5):
        width = height = side
    if len(walk) <= _MOST_ARROWS:
        for (tail, head), (dx, dy) in zip(pairwise(points), walk.steps, strict=True):
            colour = INK if (dx, dy) == SOUTH_EAST else colours[dy - dx + 2]
            if tail == head:
                axes.plot(*tail, "o", markersize=14, color=colour, fillstyle="none", mew=1.6)
                continue
            # A slight bend keeps a step apart from the one that undoes it.
            arrow = {"arrowstyle": "-|>", "connectionstyle": "arc3,rad=0.1", "lw": 1.6}
            axes.annotate("", head, tail, arrowprops={"color": colour, **arrow})
        axes.grid(color="#e6e6e6")
    else:
        trail = plotting("collections").LineCollection(
            list(pairwise(points)),
            array=range(len(walk)),
            cmap="viridis",
            linewidths=max(0.3, min(1.5, 40 / len(walk) ** 0.5)),
            capstyle="round",
        )
        axes.add_collection(trail)
        axes.figure.colorbar(trail, axes.inset_axes((1.03, 0.2, 0.025, 0.6)), label="step")
    _dots(axes, points[:1], 9, "white")
    _dots(axes, points[-1:], 4.5, INK)
    xlim, ylim = ((-0.04 * reach, 1.05 * reach) for reach in (width, height))
    axes.set(xlim=xlim, ylim=ylim, box_aspect=1, axisbelow=True)
    for axis in axes.xaxis, axes.yaxis:
        axis.set_major_locator(plotting("ticker").MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.spines[["top", "right"]].set_visible(False)
    for name, bounds in ("left", ylim), ("bottom", xlim):
        axes.spines[name].set(position="zero", bounds=(0, bounds[1]), color="#888888", zorder=1)


@budget.scoped
def draw_counts(model: TandemModel, terms: int = 200, *, limits: Limits = IN_FORCE) -> Picture:
    """Plot a(k)/growth^k beside its asymptotic estimate, and a(k) over its estimate.

    Args:
        model: A `TandemModel` that `exact_asymptotics` covers.
        terms: The index k runs from 1 to this.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        A picture, as from `draw`.

    Example:
        >>> from dfinite import TandemModel
        >>> from dfinite.tandem import draw_counts
        >>> picture = draw_counts(TandemModel([3]), terms=20)
        >>> len(picture.figure.axes)
        2
    """
    law = exact_asymptotics(model)
    if (terms := whole(terms, "the number of terms")) < 2:
        raise InputError("a picture needs at least two terms")
    budget.require("terms", terms, "the number of terms")
    plotting()
    counts = stream(first_order_system(constant_term(model)))
    growth, constant = law.growth.ball(), float(law.constant)
    scaled = {}
    for k, count in enumerate(islice(counts, 1, terms + 1), 1):
        report("terms", k, terms)
        if count:
            with working_precision(64):
                scaled[k] = float(arb(count) / growth**k)
    if not scaled or not 1e-280 < constant < 1e280:
        raise InputError("these counts are all zero, or too far from growth^k to be drawn")
    line = {k: constant * k ** float(law.exponent) for k in range(1, terms + 1)}
    estimate = f"${decimal_latex(law.constant.decimal(6))}\\,k^{{{law.exponent}}}$"
    length = f"{model.period}k" + (f"+{model.residue}" if model.residue else "")
    index = "$k$, the length" if model.period == 1 else f"$k$, for the length ${length}$"
    scale = f"${decimal_latex(law.growth.decimal(6))}^k$"
    return beside_estimate(scaled, line, ("$a(k)$", index, scale, estimate), str(model))


def beside_estimate(
    exact: dict[int, float], line: dict[int, float], labels: tuple[str, str, str, str], title: str
) -> Picture:
    """Terms and their estimate, both over a scale; and their ratio, or else their difference.

    The labels are those of the term, the index, the scale and the estimate.
    """
    term, index, scale, estimate = labels
    picture = Picture.blank(2, 4.8, 3.8)
    both, error = picture.figure.axes
    dots = {"color": "#e4714f", "marker": "o", "markersize": 3, "linestyle": "none"}
    both.plot(list(exact), list(exact.values()), label="exact", **dots)
    both.set(xlabel=index, ylabel=f"{term} / {scale}" if scale else term)
    if min(line.values()) > 0 and min(exact.values()) > 0:
        both.loglog(list(line), list(line.values()), color=INK, linewidth=1, label=estimate)
        error.plot(list(exact), [value / line[n] for n, value in exact.items()], **dots)
        error.axhline(1, color=INK, linewidth=1)
        error.set(xlabel=index, ylabel=f"{term} / estimate")
    else:
        rings = dots | {"color": INK, "markersize": 6, "fillstyle": "none", "markeredgewidth": 0.5}
        both.plot(list(line), list(line.values()), label=estimate, **rings)
        error.plot(list(exact), [value - line[n] for n, value in exact.items()], **dots)
        error.axhline(0, color=INK, linewidth=1)
        error.set(xlabel=index, ylabel="exact - estimate, on the same scale")
    both.legend(frameon=False, ncols=2, loc="lower center", bbox_to_anchor=(0.5, 1))
    for axes in both, error:
        axes.spines[["top", "right"]].set_visible(False)
    if title:
        picture.figure.suptitle(fill(title, 100), fontsize="medium")
    return picture


def decimal_latex(number: str) -> str:
    """A decimal in LaTeX, such that a power may follow it."""
    return re.sub(r"(.*)e\+?(.*)", r"(\1 \\cdot 10^{\2})", number)
