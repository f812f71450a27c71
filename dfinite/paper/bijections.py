"""The bijection Φ from walks to marked orientations, and the involutions ρ and σ."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import accumulate, product

from dfinite.paper.enumeration import (
    ALL_MAPS,
    EDGES,
    SHORT_WALKS,
    Steps,
    layers,
    marked_orientations,
    plain_edges,
    short_walks,
    tandem_steps,
)
from dfinite.paper.statement import Case, Finding, Statement, agreement, at, checked
from dfinite.tandem.maps.involutions import rho, sigma
from dfinite.tandem.maps.kmsw import to_orientation, to_walk
from dfinite.tandem.maps.orientation import BipolarOrientation
from dfinite.tandem.series import quadrant
from dfinite.tandem.series.ring import TruncatedSeries
from dfinite.tandem.walk import SOUTH_EAST, Signature, TandemWalk, signature

# A face of a map with EDGES edges has at most this level.
_STEPS = tandem_steps(dict.fromkeys(range(EDGES - 1), 1))


@cache
def _small_walks() -> list[Steps]:
    """Those whose maps should have up to EDGES edges: n+1 plain ones and a+d dashed."""
    found: list[Steps] = [()]
    for walk in found:
        for step in _STEPS:
            a, _, _, d = signature(longer := (*walk, step))
            if len(longer) + 1 + a + d <= EDGES:
                found.append(longer)
    return found


@checked(ALL_MAPS)
def _bijection(phi: Callable[[TandemWalk], BipolarOrientation]) -> Iterator[Case]:
    images = {walk: phi(walk) for walk in map(TandemWalk, _small_walks())}
    preimages = Counter(images.values())
    for orientation in marked_orientations():
        yield (
            f"preimages of the map with edges `{orientation.edges}`",
            1,
            preimages[orientation],
        )
    yield "number of maps", len(images), len(marked_orientations())
    for walk, image in images.items():
        ends = {image.west, image.east, *(v for e in image.dashed for v in image.edges[e])}
        yield (
            f"plain edges, plain vertices and faces for `{walk.steps}`",
            (len(walk) + 1, walk.steps.count(SOUTH_EAST), walk.face_degrees),
            (plain_edges(image), len(image.outgoing) - len(ends), image.face_degrees),
        )


def _signatures(printed: Callable[[Steps], Signature]) -> Finding:
    cases = ((at(w=w.steps), printed(w.steps), to_orientation(w).signature) for w in short_walks())
    return agreement(SHORT_WALKS, cases)


def _boundaries(printed: Callable[[int, int], Signature]) -> Finding:
    """Walks from (0,b) to (c,0) are as many as the orientations of the `printed` signature."""
    maps = Counter((len(o.edges), o.signature) for o in marked_orientations())
    cases = (
        (
            f"{at(b=b, c=c)}, walks of length {n}",
            maps[n + 1, printed(b, c)],
            layer.get((c, 0), 0),
        )
        for b in range(EDGES)
        for n, layer in enumerate(layers(_STEPS, (0, b), EDGES))
        for c in range(EDGES)
    )
    return agreement(f"on all orientations with up to {EDGES} edges", cases)


def _excursions(edges: Callable[[int], int]) -> Finding:
    maps = Counter(len(o.edges) for o in marked_orientations() if not o.dashed)
    steps = tandem_steps(dict.fromkeys(range(2 * EDGES), 1))
    found = list(layers(steps, (0, 0), EDGES + 2, lambda x, y: x >= 0 <= y <= EDGES))
    cases = ((at(n=n), maps[edges(n)], found[n][0, 0]) for n in range(2, EDGES + 2))
    return agreement(f"for `2 <= n <= {EDGES + 1}`, by counting both families", cases)


@checked(f"for `a, b, c, d <= 2`, on all maps with up to {EDGES} edges")
def _marked(printed: Callable[..., TruncatedSeries]) -> Iterator[Case]:
    faces = range(2, EDGES + 1)
    maps = Counter(
        (o.signature, plain_edges(o), tuple(o.face_degrees.get(d, 0) for d in faces))
        for o in marked_orientations()
    )
    for a, b, c, d in product(range(3), repeat=4):
        series = printed(faces, EDGES + 1 - a - d, (a, b, c, d))
        actual = {(n, *z): k for (s, n, z), k in maps.items() if s == (a, b, c, d)}
        yield f"signature `{a, b, c, d}`", dict(series.terms), actual


@cache
def _images() -> dict[TandemWalk, TandemWalk]:
    return {walk: sigma(walk) for walk in short_walks()}


@checked(ALL_MAPS)
def _involutions(printed: Callable[..., tuple[Signature, Signature]]) -> Iterator[Case]:
    known = set(marked_orientations())
    for o in marked_orientations():
        where, r, s = f"the map with edges `{o.edges}`", rho(o), sigma(o)
        yield f"images of {where} that are marked orientations", 2, (r in known) + (s in known)
        yield f"signatures from {where}", printed(*o.signature), (r.signature, s.signature)
        yield f"group relations at {where}", (o, o, rho(s)), (rho(r), sigma(s), sigma(r))


def _reversal(printed: Callable[[Steps], Steps]) -> Finding:
    cases = (
        (at(w=w.steps), printed(w.steps), to_walk(rho(to_orientation(w))).steps)
        for w in short_walks()
    )
    return agreement(SHORT_WALKS, cases)


@checked(SHORT_WALKS)
def _exchange(printed: Callable[..., Signature]) -> Iterator[Case]:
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


@checked(f"{SHORT_WALKS}, for `i, j <= 2`")
def _to_the_half_plane(printed: Callable[[int, int, int, int], bool]) -> Iterator[Case]:
    """The image is placed so that it touches the axis, and goes from the height b to a."""
    for walk, image in _images().items():
        heights = list(accumulate((dy for _, dy in image.steps), initial=0))
        b, a = -min(heights), heights[-1] - min(heights)
        # The walk's own start is the least from which it stays in the quadrant.
        (x, y), where = walk.start, at(w=walk.steps)
        for i, j in product(range(3), repeat=2):
            yield f"{where} stays inside from `{i, j}`", printed(i, j, a, b), x <= i and y <= j


STATEMENTS = [
    Statement(
        "thm:KMSW",
        "`Phi` matches walks with marked orientations, and steps with vertices and faces.",
        _bijection,
        to_orientation,
    ),
    Statement(
        "sign",
        "The signature is the two ends of the walk, seen from its least coordinates.",
        _signatures,
        signature,
    ),
    Statement(
        "cor:bij-bip",
        "Walks from `(0,b)` to `(c,0)` match orientations with sides of `b+1` and `c+1` edges.",
        _boundaries,
        lambda b, c: (0, b, c, 0),
    ),
    Statement(
        "cor:bij-bip",
        "Excursions of `n` steps match orientations with `n-1` edges.",
        _excursions,
        lambda n: n - 1,
    ),
    Statement(
        "sec:counting",
        "An alternating sum of four series `Q` counts the marked orientations of a signature.",
        _marked,
        partial(quadrant.marked_orientations, symbolic=True),
    ),
    *Statement(
        "after Q0000",
        "Walks from `(0,b)` to `(c,0)` count the signature `(0,b+1;c+1,0)`.",
        _boundaries,
        lambda b, c: (0, b + 1, c + 1, 0),
    ).with_correction(
        "Walks from `(0,b)` to `(c,0)` count the signature `(0,b;c,0)`.", lambda b, c: (0, b, c, 0)
    ),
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
