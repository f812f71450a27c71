"""Random walks of a model, reproducible from a seed."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from random import Random, SystemRandom
from typing import TypeVar

from dfinite import budget
from dfinite.budget import IN_FORCE, Limits, report
from dfinite.errors import InputError, LimitError, excerpt
from dfinite.rings.numbers import natural
from dfinite.tandem.all_faces import AllFacesModel
from dfinite.tandem.infinite_faces import InfiniteFacesModel
from dfinite.tandem.maps.involutions import rho
from dfinite.tandem.model import Point, TandemModel
from dfinite.tandem.sampling.free_end import FreeEndSampler
from dfinite.tandem.sampling.gluing import GluingSampler
from dfinite.tandem.sampling.table import WalkTable
from dfinite.tandem.walk import SOUTH_EAST, TandemWalk

Drawn = TypeVar("Drawn")

_ORIGIN = (0, 0)


@dataclass(frozen=True)
class Sample:
    """Independent random walks. With `exact`, each has probability proportional to its weight;
    otherwise that holds approximately, among the walks of its own length.
    """

    walks: tuple[TandemWalk, ...]
    seed: int
    exact: bool

    def __iter__(self) -> Iterator[TandemWalk]:
        return iter(self.walks)

    def __len__(self) -> int:
        return len(self.walks)

    def __getitem__(self, index: int) -> TandemWalk:
        return self.walks[index]

    def __repr__(self) -> str:
        law = "exact" if self.exact else "approximate"
        return f"<Sample: walks {len(self)}, seed {self.seed}, {law}>"


@budget.scoped
def sample(
    model: object,
    length: int,
    count: int = 1,
    *,
    seed: int | None = None,
    method: str = "exact",
    limits: Limits = IN_FORCE,
) -> Sample:
    """Random walks of a model, each with probability proportional to its weight.

    Args:
        model: A `TandemModel` with no negative weight, or an `AllFacesModel`.
        length: The number of steps in each walk.
        count: The number of walks.
        seed: An integer, to get the same walks each time.
        method: With "exact", the time is about linear for walks that end anywhere, and for
            triangles with an end at the origin; it is of order length⁴ otherwise. "window" takes
            near-linear time for any fixed end, and gives lengths from 2n to 3n, with n =
            ⌈length/2⌉. It is approximate: only asymptotically exact, and that by a heuristic
            argument.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        A sequence of independent `TandemWalk` values, which also has the `seed` and says whether it
        is `exact`.

    Example:
        >>> from dfinite import TandemModel
        >>> from dfinite.tandem import sample
        >>> [walk] = sample(TandemModel([3]), 3)
        >>> walk
        TandemWalk([(0, 1), (1, -1), (-1, 0)], start=(0, 0))
    """
    if isinstance(model, InfiniteFacesModel):
        raise InputError("walks are sampled for a finite set of face degrees, or for all of them")
    if not isinstance(model, TandemModel | AllFacesModel):
        raise InputError(
            "only walks can be sampled: give --faces 3,4, or TandemModel([3, 4]) in Python"
        )
    if method not in ("exact", "window"):
        raise InputError(f"the method is 'exact' or 'window', not {excerpt(method)}")
    model.require()
    if isinstance(model, TandemModel) and min(model.weights.values()) < 0:
        raise InputError("a negative weight is not a probability, so the model cannot be sampled")
    if isinstance(model, TandemModel) and model.is_empty:
        raise InputError("the model has no walk of any length")
    length, count = natural(length, "the length"), natural(count, "the count")
    budget.require("steps", max(length, 1) * max(count, 1), "the number of steps in the sample")
    seed = SystemRandom().getrandbits(32) if seed is None else natural(seed, "the seed")
    draw = _exact if method == "exact" else _window
    walks = draw(model, length, count, Random(seed))
    return Sample(tuple(walks), seed, exact=method == "exact")


def _exact(
    model: TandemModel | AllFacesModel, length: int, count: int, rng: Random
) -> list[TandemWalk]:
    if (past := (length - model.residue) % model.period) != 0:
        raise InputError(
            f"no walk has length {length}: every length is {model.residue} modulo "
            f"{model.period}, so the next to try is {length - past + model.period}"
        )
    walks: list[TandemWalk] = []
    if isinstance(model, TandemModel) and model.end is None:
        sampler = FreeEndSampler(model.weights, model.start, length)
        for walk in _repeat(lambda: sampler(rng), count):
            if walk is None:
                break
            walks.append(walk)
        if len(walks) == count:
            return walks
    elif isinstance(model, TandemModel) and model.end and model.weights.keys() == {1}:
        # The ends and the length fix the number of triangles, so their weight plays no part.
        start, end = model.start, model.end
        if start == _ORIGIN and length >= 2 * end[0] + end[1]:
            return list(_repeat(lambda: _triangle_walk(length, end, rng), count))
        if end == _ORIGIN and length >= 2 * start[1] + start[0]:
            mirrored = start[1], start[0]
            return list(_repeat(lambda: rho(_triangle_walk(length, mirrored, rng)), count))
    try:
        table = WalkTable(model, length)
    except LimitError as error:
        if model.end is None:
            raise LimitError(f"the weights are too uneven for the fast sampler; {error}") from None
        raise
    if not table.total:
        raise InputError(f"no walk has length {length}; the model needs a greater one")
    return walks + table.unrank(rng.randrange(table.total) for _ in range(count - len(walks)))


def _window(
    model: TandemModel | AllFacesModel, length: int, count: int, rng: Random
) -> list[TandemWalk]:
    if not isinstance(model, TandemModel) or model.end is None or max(model.weights) == 0:
        raise InputError("the window method needs a fixed end and a largest face degree above 2")
    if not length:
        raise InputError("the window method needs a positive length")
    sampler = GluingSampler(model, model.end, (length + 1) // 2)
    return list(_repeat(lambda: sampler(rng), count))


def _repeat(draw: Callable[[], Drawn], count: int) -> Iterator[Drawn]:
    for done in range(count):
        report("walks", done, count)
        yield draw()


def _triangle_walk(length: int, end: Point, rng: Random) -> TandemWalk:
    """A uniform walk from the origin to `end`, for a length at which there is one.

    With length n = 3m+2i+j there are n!·Δ(u,v,w)/(u!·v!·w!) walks to (i,j), where (u,v,w) is
    (m+i+j+2, m+i+1, m) and Δ = (u-v)(v-w)(u-w) (Bousquet-Mélou and Mishna). The steps (0,1),
    (1,-1) and (-1,0) add one to u, v and w, so ratios of these numbers give the law of the last.
    """
    i, j = end
    w = (length - 2 * i - j) // 3
    u, v = w + i + j + 2, w + i + 1
    steps = []
    for n in range(length, 0, -1):
        uv, vw, uw = u - v, v - w, u - w
        rank = rng.randrange(n * uv * vw * uw) - u * (uv - 1) * vw * (uw - 1)
        if rank < 0:
            steps.append((0, 1))
            u -= 1
        elif rank < v * (uv + 1) * (vw - 1) * uw:
            steps.append(SOUTH_EAST)
            v -= 1
        else:
            steps.append((-1, 0))
            w -= 1
        if not n & 0xFFFF:
            report("steps", length - n, length)
    return TandemWalk(reversed(steps), (0, 0))
