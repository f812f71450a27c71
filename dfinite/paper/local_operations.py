"""`lem:UV`: orientations with no dashed edge on the right, by their bottom right edge."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from itertools import product
from math import prod

from dfinite.paper.enumeration import SHORT_LENGTH, SHORT_WALKS, short_walks
from dfinite.paper.series import ring_of
from dfinite.paper.statement import Case, Statement, at, checked, coefficients
from dfinite.rings.laurent import Laurent
from dfinite.tandem.maps.kmsw import to_orientation

_RING = ring_of([2, 3, 4])


@cache
def _series() -> dict[tuple[int | str, int, int], Laurent]:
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


def _identities(b: int, i: int) -> Iterator[tuple[int, int, Laurent]]:
    """A type, its index, and the printed value of that series."""
    f, t = _series(), _RING(t=1)
    yield 0, i, _RING(int(i == b == 0)) + t * f["Q", b - 1, i - 1]
    yield 1, i + 2, t * (f["H", b, i] - f["Q", b, i])
    yield 2, i, t * _RING.sum(_RING(r + 1) * z * f["H", b, i + r] for r, z in _RING.z.items())


@checked(f"{SHORT_WALKS}, through their maps")
def _by_type(printed: Callable[[int, int], Iterator[tuple[int, int, Laurent]]]) -> Iterator[Case]:
    for b, i in product(range(SHORT_LENGTH + 1), repeat=2):
        for kind, index, claimed in printed(b, i):
            sides = (
                _RING.series(f, SHORT_LENGTH + 1) for f in (claimed, _series()[kind, b, index])
            )
            yield from coefficients(f"type {kind}, {at(b=b, i=i)}", *sides)


STATEMENTS = [
    Statement(
        "lem:UV",
        "Three identities, from local operations at the bottom right edge of an orientation.",
        _by_type,
        _identities,
    ),
]
