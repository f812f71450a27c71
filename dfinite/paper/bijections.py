"""The bijections Φ to marked orientations and Ψ to triples of paths, what they count, and the
involutions ρ and σ."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import accumulate, combinations, product
from math import prod

from flint import fmpq, fmpz_mat, fmpz_poly

from dfinite.paper.enumeration import (
    ALL_MAPS,
    EDGES,
    SHORT_LENGTH,
    SHORT_WALKS,
    Layer,
    Steps,
    layers,
    marked_orientations,
    plain_edges,
    quadrant,
    short_walks,
    tandem_steps,
)
from dfinite.paper.series import ring_of
from dfinite.paper.statement import Assertion, Case, Finding, agreement, at, checked, coefficients
from dfinite.rings.laurent import Laurent
from dfinite.tandem.maps.involutions import rho, sigma
from dfinite.tandem.maps.kmsw import to_orientation, to_walk
from dfinite.tandem.maps.orientation import BipolarOrientation
from dfinite.tandem.maps.triples import PathTriple
from dfinite.tandem.model import Point
from dfinite.tandem.series.closed_counts import binomial, count_by_faces
from dfinite.tandem.series.quadrant import marked_orientations as marked_series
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
        yield (f"preimages of the map with edges `{orientation.edges}`", 1, preimages[orientation])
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


@checked(f"on all orientations with up to {EDGES} edges")
def _boundaries(printed: Callable[[int, int], Signature]) -> Iterator[Case]:
    """Walks from (0,b) to (c,0) are as many as the orientations of the `printed` signature."""
    maps = Counter((len(o.edges), o.signature) for o in marked_orientations())
    for b in range(EDGES):
        for n, layer in enumerate(layers(_STEPS, (0, b), EDGES)):
            for c in range(EDGES):
                where = f"{at(b=b, c=c)}, walks of length {n}"
                yield where, maps[n + 1, printed(b, c)], layer.get((c, 0), 0)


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


@checked(SHORT_WALKS)
def _reversal(printed: Callable[[Steps], Steps]) -> Iterator[Case]:
    for w in short_walks():
        yield at(w=w.steps), printed(w.steps), to_walk(rho(to_orientation(w))).steps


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


_RING = ring_of([2, 3, 4])


@cache
def _series_by_type() -> dict[tuple[int | str, int, int], Laurent]:
    """By b and i, the maps of signature (a,b;a+i,0): by type, all (H), and with a = 0 (Q)."""
    found: dict[tuple[int | str, int, int], Laurent] = defaultdict(lambda: _RING(0))
    for walk in short_walks():
        o = to_orientation(walk)
        a, b, c, d = o.signature
        if d == 0:
            edge = o.right_boundary[0]
            kind = 0 if edge in o.left_boundary else min(len(o.incoming[o.edges[edge][1]]), 2)
            weight = prod((_RING.z[face.degree - 2] for face in o.faces), start=_RING(t=len(walk)))
            for name in (kind, "H") if a else (kind, "H", "Q"):
                found[name, b, c - a] += weight
    return found


def _local_operations(b: int, i: int) -> Iterator[tuple[int, int, Laurent]]:
    """`lem:UV` sorts the maps with no dashed edge on the right by their bottom right edge.

    This yields a type, its index, and the printed value of that series.
    """
    f, t = _series_by_type(), _RING(t=1)
    yield 0, i, _RING(int(i == b == 0)) + t * f["Q", b - 1, i - 1]
    yield 1, i + 2, t * (f["H", b, i] - f["Q", b, i])
    yield 2, i, t * _RING.sum(_RING(r + 1) * z * f["H", b, i + r] for r, z in _RING.z.items())


@checked(f"{SHORT_WALKS}, through their maps")
def _by_type(printed: Callable[[int, int], Iterator[tuple[int, int, Laurent]]]) -> Iterator[Case]:
    for b, i in product(range(SHORT_LENGTH + 1), repeat=2):
        for kind, index, claimed in printed(b, i):
            sides = (
                _RING.series(f, SHORT_LENGTH + 1)
                for f in (claimed, _series_by_type()[kind, b, index])
            )
            yield from coefficients(f"type {kind}, {at(b=b, i=i)}", *sides)


Count = Callable[[int, int, Point, Point], int]

_LENGTH = 8
_POINTS = [(i, j) for i in range(3) for j in range(3)]


@cache
def _walks_by_faces(start: Point) -> list[Layer]:
    """Weights are polynomials that mark the faces. A step goes right or down by at most one."""
    reach, one = _LENGTH + 2, fmpz_poly([1])
    steps: Layer = {(-i, j): fmpz_poly([0, 1]) for i, j in product(range(reach + 1), repeat=2)}
    return list(
        layers(
            {SOUTH_EAST: one, **steps}, start, _LENGTH + 1, lambda x, y: x >= 0 <= y <= reach, one
        )
    )


def _determinant(n: int, k: int, start: Point, end: Point) -> int:
    (a, b), (c, d) = start, end
    entries = [
        [(n + a - c - 1, k - 1), (n + a, k - 1), (n + a + d, k - 2)],
        [(n - c - 1, k), (n, k), (n + d, k - 1)],
        [(n - b - c - 2, k), (n - b - 1, k), (n - b + d - 1, k - 1)],
    ]
    return int(fmpz_mat([[binomial(*entry) for entry in row] for row in entries]).det())


@checked(f"for `1 <= n <= {_LENGTH}`, every `k`, and `a, b, c, d <= 2`")
def _by_faces(printed: Count) -> Iterator[Case]:
    for n in range(1, _LENGTH + 1):
        for start, end in product(_POINTS, repeat=2):
            layer = _walks_by_faces(start)[n]
            for k in range(n + 1):
                where = f"{at(n=n, k=k)}, from `{start}` to `{end}`"
                yield where, printed(n, k, start, end), layer.get(end, fmpz_poly())[k]


@checked(f"for `2 <= n <= {_LENGTH}` and every `k`")
def _summand(printed: Callable[[int, int], fmpq]) -> Iterator[Case]:
    for n in range(2, _LENGTH + 1):
        for k in range(n + 1):
            yield at(n=n, k=k), printed(n, k), _walks_by_faces((0, 0))[n][0, 0][k]


@checked(f"for `k >= 1` and `a, b, c, d <= 2`, on all maps with up to {EDGES} edges")
def _marked_by_faces(printed: Count) -> Iterator[Case]:
    maps = Counter((plain_edges(o) - 1, len(o.faces), o.signature) for o in marked_orientations())
    for (a, b), (c, d) in product(_POINTS, repeat=2):
        for n in range(EDGES - a - d):
            for k in range(1, n + 1):
                where = f"{at(n=n, k=k)}, signature `{a, b, c, d}`"
                yield where, printed(n, k, (a, b), (c, d)), maps[n, k, (a, b, c, d)]


def _paths(start: Point, end: Point) -> Iterator[tuple[Point, ...]]:
    (x, y), east, north = start, end[0] - start[0], end[1] - start[1]
    for places in combinations(range(east + north), east) if quadrant(east, north) else ():
        gone = [sum(place < m for place in places) for m in range(east + north + 1)]
        yield tuple((x + e, y + m - e) for m, e in enumerate(gone))


def _listed(n: int, start: Point, top: int) -> list[TandemWalk]:
    """The quadrant walks of n steps that end at a height up to `top`."""
    found: list[tuple[tuple[Point, ...], Point]] = [((), start)]
    for left in reversed(range(n)):
        found = [
            ((*steps, (i, j)), (x + i, y + j))
            for steps, (x, y) in found
            for i, j in [SOUTH_EAST, *product(range(-x, 1), range(top + left - y + 1))]
            if 0 <= y + j <= top + left
        ]
    return [TandemWalk(steps, start) for steps, _ in found]


@checked("for `1 <= k <= n <= 4` and `a, b, c, d <= 1`, by listing both families")
def _psi(printed: Callable[..., list[tuple[Point, Point]]]) -> Iterator[Case]:
    for n, a, b in product(range(1, 5), range(2), range(2)):
        walks = _listed(n, (a, b), 1)
        for k, c, d in product(range(1, n + 1), range(2), range(2)):
            chosen = (w for w in walks if w.end == (c, d) and w.steps.count(SOUTH_EAST) == n - k)
            images = Counter(tuple(map(tuple, PathTriple.from_walk(w).points)) for w in chosen)
            triples = product(*(_paths(*ends) for ends in printed(n, k, a, b, c, d)))
            disjoint = Counter(t for t in triples if len(set().union(*t)) == sum(map(len, t)))
            unmatched = ((images - disjoint) + (disjoint - images)).total()
            yield f"unmatched triples for {at(n=n, k=k, a=a, b=b, c=c, d=d)}", 0, unmatched


STATEMENTS = [
    Assertion(
        "thm:KMSW",
        "`Phi` matches walks with marked orientations, and steps with vertices and faces.",
        _bijection,
        to_orientation,
    ),
    Assertion(
        "sign",
        "The signature is the two ends of the walk, seen from its least coordinates.",
        _signatures,
        signature,
    ),
    Assertion(
        "cor:bij-bip",
        "Walks from `(0,b)` to `(c,0)` match orientations with sides of `b+1` and `c+1` edges.",
        _boundaries,
        lambda b, c: (0, b, c, 0),
    ),
    Assertion(
        "cor:bij-bip",
        "Excursions of `n` steps match orientations with `n-1` edges.",
        _excursions,
        lambda n: n - 1,
    ),
    Assertion(
        "sec:counting",
        "An alternating sum of four series `Q` counts the marked orientations of a signature.",
        _marked,
        partial(marked_series, symbolic=True),
    ),
    *Assertion(
        "after Q0000",
        "Walks from `(0,b)` to `(c,0)` count the signature `(0,b+1;c+1,0)`.",
        _boundaries,
        lambda b, c: (0, b + 1, c + 1, 0),
    ).with_correction(
        "Walks from `(0,b)` to `(c,0)` count the signature `(0,b;c,0)`.", lambda b, c: (0, b, c, 0)
    ),
    Assertion(
        "def:symmetries",
        "`rho` and `sigma` are commuting involutions, to `(d,c;b,a)` and `(d,b;c,a)`.",
        _involutions,
        lambda a, b, c, d: ((d, c, b, a), (d, b, c, a)),
    ),
    Assertion(
        "after def:symmetries",
        "On walks, `rho` reverses time and turns a step `(-i,j)` into `(-j,i)`.",
        _reversal,
        lambda steps: tuple((-dy, -dx) for dx, dy in reversed(steps)),
    ),
    Assertion(
        "prop:invol",
        "On walks, `sigma` swaps `a` and `d`, and keeps `b`, `c` and the steps of each level.",
        _exchange,
        lambda a, b, c, d: (d, b, c, a),
    ),
    Assertion(
        "prop:invol",
        "It matches quadrant walks from `(i,j)` with half-plane walks that touch the axis, "
        "from a height `b <= j` to `a <= i`.",
        _to_the_half_plane,
        lambda i, j, a, b: a <= i and b <= j,
    ),
    Assertion(
        "lem:UV",
        "Three identities, from local operations at the bottom right edge of an orientation.",
        _by_type,
        _local_operations,
    ),
    Assertion(
        "prop:count_marked",
        "`Psi` matches walks that have a face step with triples of disjoint paths.",
        _psi,
        lambda n, k, a, b, c, d: [
            ((1, -a - 1), (k, n - k - c - 1)),
            ((0, 0), (k, n - k)),
            ((0, b + 1), (k - 1, n - k + d + 1)),
        ],
    ),
    *Assertion(
        "prop:count_marked",
        "A determinant counts the walks of `n` steps with `k` faces. "
        "(Its binomials count paths, so they are read as 0 where there is none.)",
        _by_faces,
        _determinant,
    ).with_correction(
        "The determinant holds for `k >= 1`. "
        "For `k = 0` there is one walk if `c-a = b-d = n`, and none otherwise.",
        count_by_faces,
    ),
    Assertion(
        "after prop:count_marked",
        "An alternating sum of four determinants counts marked orientations.",
        _marked_by_faces,
        partial(count_by_faces, marked=True),
    ),
    Assertion(
        "after prop:count_marked",
        "Excursions with `k` faces are counted by the Baxter summand.",
        _summand,
        lambda n, k: (
            fmpq(2, n**2 * (n - 1)) * binomial(n, k - 2) * binomial(n, k - 1) * binomial(n, k)
        ),
    ),
]
