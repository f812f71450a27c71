"""`dfinite sample`."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from dfinite.cli import glossary, options
from dfinite.cli.output import emit, emit_json, on_a_terminal, warn
from dfinite.errors import InputError

if TYPE_CHECKING:
    from dfinite.reading.models import Model
    from dfinite.tandem.walk import TandemWalk

_LONGEST_ON_A_TERMINAL = 1000


@click.command(
    "sample",
    short_help="Random walks of a model, and pictures of their maps.",
    epilog=glossary.MODEL,
)
@options.with_model
@click.option(
    "--length",
    type=click.IntRange(0),
    required=True,
    metavar="N",
    help="The number of steps; the map has N+1 edges.",
)
@click.option("--count", type=click.IntRange(1), default=1, help="How many walks.  [default: 1]")
@click.option("--seed", type=click.IntRange(0), help="Repeat an earlier sample.")
@click.option(
    "--method",
    type=click.Choice(["exact", "window"]),
    default="exact",
    help="window takes near-linear time for any faces, but is approximate (only "
    "asymptotically exact, by a heuristic argument), and the length falls "
    "between N and about 3N/2.  [default: exact]",
)
@click.option("--draw", "path", metavar="FILE", help="Draw the first walk: .svg, .pdf or .png.")
@click.option(
    "--show", type=click.Choice(["both", "walk", "map"]), help="What --draw shows.  [default: both]"
)
@click.option(
    "--dpi", type=click.IntRange(20, 1200), default=200, help="For a PNG.  [default: 200]"
)
@options.with_format()
@options.with_limits
def command(
    model: Model | None,
    length: int,
    count: int,
    seed: int | None,
    method: str,
    path: str | None,
    show: str | None,
    dpi: int,
    form: str,
) -> None:
    """Print random walks, one a line, each with probability proportional to its weight.

    They are the walks of a MODEL that is given by --faces, as explained below.

    \b
    Examples:
      dfinite sample --faces 3,4 --length 200 --seed 1 --draw map.svg
      dfinite sample --faces 3 --length 999999 --format json
      dfinite sample --faces 3-6 --length 3000 --method window --draw map.png
    """
    from dfinite.api.files import require_writable, write_whole
    from dfinite.cli.models import required
    from dfinite.tandem.maps.kmsw import to_orientation
    from dfinite.tandem.pictures.drawing import draw
    from dfinite.tandem.pictures.picture import format_of, plotting
    from dfinite.tandem.sampling.sample import sample

    if path is not None:
        # Whatever would stop the picture is said before the walks are sampled.
        format_of(path)
        require_writable(path)
        plotting()
    elif show:
        raise InputError("--show needs --draw FILE")
    drawn = sample(required(model), length, count, seed=seed, method=method)
    if not drawn.exact:
        warn(
            "the window method is approximate and its lengths vary; "
            "it is only asymptotically exact, by a heuristic argument"
        )
    if form == "json":
        walks = [walk.steps for walk in drawn]
        emit_json(
            {"walks": walks, "start": drawn[0].start, "seed": str(drawn.seed), "exact": drawn.exact}
        )
    else:
        if seed is None:
            warn(f"--seed {drawn.seed} repeats this sample")
        for walk in drawn:
            emit(_text(walk))
    if path is not None:
        walk_part = [] if show == "map" else [drawn[0]]
        map_part = [] if show == "walk" else [to_orientation(drawn[0])]
        picture = draw(*walk_part, *map_part)
        write_whole(path, picture.render(format_of(path), dpi))


def _text(walk: TandemWalk) -> str:
    if len(walk) > _LONGEST_ON_A_TERMINAL and on_a_terminal():
        return f"{len(walk)} steps from {walk.start} to {walk.end}; redirect the output to see them"
    return " ".join(f"({dx},{dy})" for dx, dy in walk.steps)
