"""Walks counted one step at a time. Nothing here uses a formula of the paper."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache
from itertools import islice, product
from typing import Any

from flint import fmpq

from dfinite.rings.laurent import Laurent
from dfinite.tandem.all_faces import AllFacesModel
from dfinite.tandem.functional_equation import counts_by_length
from dfinite.tandem.model import Point, TandemModel
from dfinite.tandem.series.ring import Ring
from dfinite.tandem.walk import SOUTH_EAST, TandemWalk

Region = Callable[[int, int], bool]
Layer = dict[Point, Any]
Steps = tuple[Point, ...]

SHORT_LENGTH = 4
SHORT_WALKS = f"on all walks of up to {SHORT_LENGTH} steps, with levels up to 2"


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
    ring: Ring, found: list[Layer], mark: Callable[[int, int], Point | None]
) -> Laurent:
    """Σ weight·tⁿ·x^i·y^j, where (i,j) is the `mark` of the endpoint. None leaves it out."""
    return ring.sum(
        weight * ring(t=n, x=powers[0], y=powers[1])
        for n, layer in enumerate(found)
        for end, weight in layer.items()
        if (powers := mark(*end)) is not None
    )


def first_terms(model: TandemModel | AllFacesModel, lengths: int) -> list[fmpq]:
    """The terms a(k) of a model whose lengths are below `lengths`."""
    if isinstance(model, AllFacesModel):
        return [fmpq(count) for count in model.counts(lengths)]
    return list(islice(counts_by_length(model), model.residue, lengths, model.period))
