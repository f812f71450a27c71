"""Walks with any face degrees, counted by their number of faces, and triples of paths."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import combinations, product
from math import comb

from flint import fmpq, fmpz_mat, fmpz_poly

from dfinite.paper.enumeration import (
    EDGES,
    Layer,
    layers,
    marked_orientations,
    plain_edges,
    quadrant,
)
from dfinite.paper.statement import Case, Finding, Statement, agreement, at, checked
from dfinite.tandem.maps.triples import PathTriple
from dfinite.tandem.model import Point
from dfinite.tandem.series.closed_counts import count_by_faces
from dfinite.tandem.walk import SOUTH_EAST, TandemWalk

Count = Callable[[int, int, Point, Point], int]

_LENGTH = 8
_POINTS = [(i, j) for i in range(3) for j in range(3)]


@cache
def _walks(start: Point) -> list[Layer]:
    """Weights are polynomials that mark the faces. A step goes right or down by at most one."""
    reach, one = _LENGTH + 2, fmpz_poly([1])
    steps: Layer = {(-i, j): fmpz_poly([0, 1]) for i, j in product(range(reach + 1), repeat=2)}
    return list(
        layers(
            {SOUTH_EAST: one, **steps}, start, _LENGTH + 1, lambda x, y: x >= 0 <= y <= reach, one
        )
    )


def _binomial(n: int, k: int) -> int:
    return comb(n, k) if 0 <= k <= n else 0


def _determinant(n: int, k: int, start: Point, end: Point) -> int:
    (a, b), (c, d) = start, end
    entries = [
        [(n + a - c - 1, k - 1), (n + a, k - 1), (n + a + d, k - 2)],
        [(n - c - 1, k), (n, k), (n + d, k - 1)],
        [(n - b - c - 2, k), (n - b - 1, k), (n - b + d - 1, k - 1)],
    ]
    return int(fmpz_mat([[_binomial(*entry) for entry in row] for row in entries]).det())


def _by_faces(printed: Count) -> Finding:
    cases = (
        (
            f"{at(n=n, k=k)}, from `{start}` to `{end}`",
            printed(n, k, start, end),
            layer.get(end, fmpz_poly())[k],
        )
        for n in range(1, _LENGTH + 1)
        for start, end in product(_POINTS, repeat=2)
        for layer in [_walks(start)[n]]
        for k in range(n + 1)
    )
    return agreement(f"for `1 <= n <= {_LENGTH}`, every `k`, and `a, b, c, d <= 2`", cases)


def _summand(printed: Callable[[int, int], fmpq]) -> Finding:
    cases = (
        (at(n=n, k=k), printed(n, k), _walks((0, 0))[n][0, 0][k])
        for n in range(2, _LENGTH + 1)
        for k in range(n + 1)
    )
    return agreement(f"for `2 <= n <= {_LENGTH}` and every `k`", cases)


def _marked(printed: Count) -> Finding:
    maps = Counter((plain_edges(o) - 1, len(o.faces), o.signature) for o in marked_orientations())
    cases = (
        (
            f"{at(n=n, k=k)}, signature `{a, b, c, d}`",
            printed(n, k, (a, b), (c, d)),
            maps[n, k, (a, b, c, d)],
        )
        for (a, b), (c, d) in product(_POINTS, repeat=2)
        for n in range(EDGES - a - d)
        for k in range(1, n + 1)
    )
    return agreement(
        f"for `k >= 1` and `a, b, c, d <= 2`, on all maps with up to {EDGES} edges", cases
    )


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
def _bijection(printed: Callable[..., list[tuple[Point, Point]]]) -> Iterator[Case]:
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
    Statement(
        "prop:count_marked",
        "`Psi` matches walks that have a face step with triples of disjoint paths.",
        _bijection,
        lambda n, k, a, b, c, d: [
            ((1, -a - 1), (k, n - k - c - 1)),
            ((0, 0), (k, n - k)),
            ((0, b + 1), (k - 1, n - k + d + 1)),
        ],
    ),
    *Statement(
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
    Statement(
        "after prop:count_marked",
        "An alternating sum of four determinants counts marked orientations.",
        _marked,
        partial(count_by_faces, marked=True),
    ),
    Statement(
        "after prop:count_marked",
        "Excursions with `k` faces are counted by the Baxter summand.",
        _summand,
        lambda n, k: (
            fmpq(2, n**2 * (n - 1)) * _binomial(n, k - 2) * _binomial(n, k - 1) * _binomial(n, k)
        ),
    ),
]
