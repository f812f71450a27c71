"""Walks counted one step at a time, and all small orientations listed from their definition.

Nothing here uses a formula of the paper.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from itertools import combinations, pairwise, permutations, product
from typing import Any

from flint import fmpq

from dfinite.errors import InputError
from dfinite.rings.laurent import Laurent
from dfinite.tandem.all_faces import AllFacesModel
from dfinite.tandem.maps.orientation import BipolarOrientation
from dfinite.tandem.model import Point, TandemModel
from dfinite.tandem.series.ring import LaurentRing
from dfinite.tandem.walk import SOUTH_EAST, TandemWalk

Region = Callable[[int, int], bool]
Layer = dict[Point, Any]
Steps = tuple[Point, ...]

SHORT_LENGTH = 4
SHORT_WALKS = f"on all walks of up to {SHORT_LENGTH} steps, with levels up to 2"


def total(terms: Iterable[fmpq]) -> fmpq:
    return sum(terms, fmpq())


def quadrant(x: int, y: int) -> bool:
    return x >= 0 and y >= 0


def half_plane(_x: int, y: int) -> bool:
    return y >= 0


def tandem_steps(levels: Mapping[int, Any], south_east: Any = 1) -> Layer:
    """The weight of each step, from that of each level."""
    faces = {(j - r, j): z for r, z in levels.items() for j in range(r + 1)}
    return {SOUTH_EAST: south_east, **faces}


def layers(
    steps: Layer, start: Point, count: int, inside: Region = quadrant, one: Any = 1
) -> Iterator[Layer]:
    """For each length below `count`, the weight of the walks that stay inside, by endpoint."""
    layer = {start: one}
    yield layer
    for _ in range(count - 1):
        following: Layer = {}
        for (x, y), weight in layer.items():
            for (dx, dy), z in steps.items():
                if inside(*(end := (x + dx, y + dy))):
                    term = weight * z
                    following[end] = following[end] + term if end in following else term
        yield (layer := following)


@cache
def short_walks() -> list[TandemWalk]:
    steps = tandem_steps(dict.fromkeys(range(3), 1))
    return [TandemWalk(walk) for n in range(SHORT_LENGTH + 1) for walk in product(steps, repeat=n)]


def generating_function(
    ring: LaurentRing, found: list[Layer], mark: Callable[[int, int], Point | None]
) -> Laurent:
    """Σ weight·tⁿ·x^i·y^j, where (i,j) is the `mark` of the endpoint. None leaves it out."""
    return ring.sum(
        weight * ring(t=n, x=powers[0], y=powers[1])
        for n, layer in enumerate(found)
        for end, weight in layer.items()
        if (powers := mark(*end)) is not None
    )


def counts_by_length(model: TandemModel, lengths: int) -> list[fmpq]:
    """The weighted number of walks of each length below `lengths`."""
    end = model.end
    # Only the step (1,-1) leads down, so a walk that is higher than this cannot arrive.
    inside = quadrant if end is None else lambda x, y: x >= 0 <= y <= end[1] + lengths
    found = layers(model.steps, model.start, lengths, inside, fmpq(1))
    return [total(layer.values()) if end is None else layer.get(end, fmpq()) for layer in found]


def first_terms(model: TandemModel | AllFacesModel, lengths: int) -> list[fmpq]:
    """The terms a(k) of a model whose lengths are below `lengths`."""
    if isinstance(model, AllFacesModel):
        return [fmpq(count) for count in model.counts(lengths)]
    return counts_by_length(model, lengths)[model.residue :: model.period]


EDGES = 5
ALL_MAPS = f"on all marked orientations with up to {EDGES} edges, listed from the definition"


@cache
def marked_orientations() -> list[BipolarOrientation]:
    """Those with up to EDGES edges: every rotation system and pair of marks is tried."""
    found = []
    for bare in dict.fromkeys(o for size in range(1, EDGES + 1) for o in _unmarked(size)):
        for west, east in product(range(len(bare.outgoing)), repeat=2):
            with suppress(InputError):
                found.append(BipolarOrientation(bare.outgoing, bare.incoming, west, east))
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
