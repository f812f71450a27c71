"""The involutions ρ and σ, on orientations and on walks."""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import accumulate, product

from dfinite.paper.orientations import ALL_MAPS, marked_orientations
from dfinite.paper.statement import Case, Finding, Statement, agreement, at
from dfinite.paper.walks import SHORT_WALKS, Steps, short_walks
from dfinite.tandem.maps.involutions import rho, sigma
from dfinite.tandem.maps.kmsw import to_orientation, to_walk
from dfinite.tandem.walk import Signature, TandemWalk


@cache
def _images() -> dict[TandemWalk, TandemWalk]:
    return {walk: sigma(walk) for walk in short_walks()}


def _involutions(printed: Callable[..., tuple[Signature, Signature]]) -> Finding:
    def cases() -> Iterator[Case]:
        known = set(marked_orientations())
        for o in marked_orientations():
            where, r, s = f"the map with edges `{o.edges}`", rho(o), sigma(o)
            yield f"images of {where} that are marked orientations", 2, (r in known) + (s in known)
            yield f"signatures from {where}", printed(*o.signature), (r.signature, s.signature)
            yield f"group relations at {where}", (o, o, rho(s)), (rho(r), sigma(s), sigma(r))

    return agreement(ALL_MAPS, cases())


def _reversal(printed: Callable[[Steps], Steps]) -> Finding:
    cases = (
        (at(w=w.steps), printed(w.steps), to_walk(rho(to_orientation(w))).steps)
        for w in short_walks()
    )
    return agreement(SHORT_WALKS, cases)


def _exchange(printed: Callable[..., Signature]) -> Finding:
    def cases() -> Iterator[Case]:
        images = _images()
        for walk, image in images.items():
            where = at(w=walk.steps)
            yield f"signature of the image of {where}", printed(*walk.signature), image.signature
            yield (
                f"length and faces of the image of {where}",
                (len(walk), walk.face_degrees),
                (len(image), image.face_degrees),
            )
            yield f"second image of {where}", walk, images[image]

    return agreement(SHORT_WALKS, cases())


def _to_the_half_plane(printed: Callable[[int, int, int, int], bool]) -> Finding:
    """The image is placed so that it touches the axis, and goes from the height b to a."""

    def cases() -> Iterator[Case]:
        for walk, image in _images().items():
            heights = list(accumulate((dy for _, dy in image.steps), initial=0))
            b, a = -min(heights), heights[-1] - min(heights)
            # The walk's own start is the least from which it stays in the quadrant.
            (x, y), where = walk.start, at(w=walk.steps)
            for i, j in product(range(3), repeat=2):
                yield f"{where} stays inside from `{i, j}`", printed(i, j, a, b), x <= i and y <= j

    return agreement(f"{SHORT_WALKS}, for `i, j <= 2`", cases())


STATEMENTS = [
    Statement(
        "def:symmetries",
        "`rho` and `sigma` are commuting involutions, to `(d,c;b,a)` and `(d,b;c,a)`.",
        _involutions,
        lambda a, b, c, d: ((d, c, b, a), (d, b, c, a)),
    ),
    Statement(
        "after def:symmetries",
        "On walks, `rho` reverses time and turns a step `(-i,j)` into `(-j,i)`.",
        _reversal,
        lambda steps: tuple((-dy, -dx) for dx, dy in reversed(steps)),
    ),
    Statement(
        "prop:invol",
        "On walks, `sigma` swaps `a` and `d`, and keeps `b`, `c` and the steps of each level.",
        _exchange,
        lambda a, b, c, d: (d, b, c, a),
    ),
    Statement(
        "prop:invol",
        "It matches quadrant walks from `(i,j)` with half-plane walks that touch the axis, "
        "from a height `b <= j` to `a <= i`.",
        _to_the_half_plane,
        lambda i, j, a, b: a <= i and b <= j,
    ),
]
