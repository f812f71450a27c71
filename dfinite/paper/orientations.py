"""All small marked bipolar orientations, found from their definition and without any walk."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import combinations, pairwise, permutations, product

from dfinite.errors import InputError
from dfinite.tandem.maps.orientation import BipolarOrientation

EDGES = 5
ALL_MAPS = f"on all marked orientations with up to {EDGES} edges, listed from the definition"


@cache
def marked_orientations() -> list[BipolarOrientation]:
    """Those with up to EDGES edges: every rotation system and pair of marks is tried."""
    found = []
    for plain in dict.fromkeys(o for size in range(1, EDGES + 1) for o in _unmarked(size)):
        for west, east in product(range(len(plain.outgoing)), repeat=2):
            with suppress(InputError):
                found.append(BipolarOrientation(plain.outgoing, plain.incoming, west, east))
    return found


def plain_edges(orientation: BipolarOrientation) -> int:
    return len(orientation.edges) - len(orientation.dashed)


def _unmarked(size: int) -> Iterator[BipolarOrientation]:
    """The source comes first and the sink last, and the edges are numbered by their tails."""
    for parts, order in product(range(1, size + 1), permutations(range(size))):
        for outgoing, incoming in product(_cuts(range(size), parts), _cuts(order, parts)):
            with suppress(InputError):
                yield BipolarOrientation([*outgoing, ()], [(), *incoming])


def _cuts(edges: Sequence[int], parts: int) -> Iterator[list[Sequence[int]]]:
    for places in combinations(range(1, len(edges)), parts - 1):
        yield [edges[i:j] for i, j in pairwise((0, *places, len(edges)))]
