"""Quadrant walks that end anywhere, exactly distributed by weight, in about linear time.

By `prop:invol` of Bousquet-Mélou, Fusy and Raschel, σ maps the walks from (a,b) to the half-plane
walks that start at a height j ≤ b, touch the axis, and end at a height i ≤ a. Such a walk of
length n is a skeleton with m descents set into it, n+1 steps in all (see `half_plane`). The
descents are a forest of Galton–Watson trees, drawn from its numbers of steps of each size
(Devroye, "Simulating size-constrained Galton–Watson trees").
The random variates have exactly the stated law: no probability is ever rounded.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping
from itertools import accumulate, pairwise
from math import exp, floor, log
from random import Random

from flint import fmpq, fmpz

from dfinite.rings.numbers import over_common_integer
from dfinite.tandem.half_plane import climbs, free_end_polynomial, step_polynomial
from dfinite.tandem.maps.involutions import sigma
from dfinite.tandem.model import Point
from dfinite.tandem.walk import SOUTH_EAST, TandemWalk, in_progress

# Weights of very different sizes can make the length all but impossible to hit.
_ATTEMPTS = 20_000


class FreeEndSampler:
    """Walks of one length from one start, for non-negative weights by level."""

    def __init__(self, weights: Mapping[int, fmpq], start: Point, length: int) -> None:
        self._start, self._size = start, length + 1
        self._phi = phi = step_polynomial(weights)
        self._climbs = climbs(phi, start[0])
        # By the cycle lemma, m of the rotations of a sequence of steps are a forest of m trees.
        skeletons = free_end_polynomial(phi, start).coeffs()[: self._size + 1]
        forests = [m * c for m, c in enumerate(skeletons)]
        # Floats only choose τ and the scale, and the law does not depend on them.
        tau = _saddle_point(phi.coeffs(), forests, self._size)
        scale = near_exp(log(self._size) - _log(phi(tau)))
        self._trees = Choice(c * tau**m for m, c in enumerate(forests))
        self._sizes = [Poisson(scale * c * tau**k) for k, c in enumerate(phi.coeffs())]
        self._faces = []
        for h in range(max(weights) + 1):
            steps = {(h - r, h): z for r, z in weights.items() if r >= h}
            self._faces.append((list(steps), Choice(steps.values())))

    def __call__(self, rng: Random) -> TandemWalk | None:
        """A walk, or None if the rejection gave up, which says nothing about the walk."""
        if not (counts := self._step_counts(rng)):
            return None
        rises = [h for h, count in enumerate(counts, -1) for _ in range(count)]
        rng.shuffle(rises)
        steps = []
        for h in self._assemble(_descents(rises, rng), rng):
            if h < 0:
                steps.append(SOUTH_EAST)
            else:
                faces, choice = self._faces[h]
                steps.append(faces[choice(rng) if len(faces) > 1 else 0])
        return TandemWalk(sigma(TandemWalk(steps)).steps, self._start)

    def _step_counts(self, rng: Random) -> list[int] | None:
        """How many steps rise by -1, 0, 1, …: independent Poisson numbers, given the length and
        the final height -m. Those two conditions fix the first two numbers.
        """
        falls, flats, *others = self._sizes
        for _ in range(_ATTEMPTS):
            counts = [poisson(rng) for poisson in others]
            down = self._trees(rng) + sum(h * count for h, count in enumerate(counts, 1))
            level = self._size - down - sum(counts)
            if flats.accepts(level, rng) and falls.accepts(down, rng):
                return [down, level, *counts]
        return None

    def _assemble(self, descents: list[list[int]], rng: Random) -> Iterator[int]:
        """Go down to the axis, and then climb by pieces that never come back."""

        def take(count: int) -> list[int]:
            return [h for _ in range(count) for h in descents.pop()]

        a, b = self._start
        left = len(descents) - 1
        j = Choice(self._climbs[a][left - j] for j in range(min(b, left) + 1))(rng)
        yield from take(j + 1)[:-1]
        while left := len(descents):
            rises = range(1, self._phi.degree())
            pieces = [(h, k) for h in rises for k in range(max(1, h + 1 - left), min(h, a) + 1)]
            weights = (self._phi[h + 1] * self._climbs[a - k][left - h + k - 1] for h, k in pieces)
            h, k = pieces[Choice(weights)(rng)]
            yield h
            yield from take(h - k + 1)[:-1]
            a -= k


def _descents(rises: list[int], rng: Random) -> list[list[int]]:
    """Rotate steps that end at height -m into m walks that each first go down at their end."""
    records = [0]
    for time, height in enumerate(accumulate(in_progress(rises, "cutting the steps")), 1):
        if height == -len(records):
            records.append(time)
    cuts = records[sum(rises) :]
    pieces = [rises[cuts[-1] :] + rises[: cuts[0]], *(rises[i:j] for i, j in pairwise(cuts))]
    first = rng.randrange(len(pieces))
    return pieces[first:] + pieces[:first]


def _saddle_point(phi: list[fmpq], forests: list[fmpq], size: int) -> fmpq:
    """The τ at which `size` steps, with probabilities φ_k·τ^k, end on average where they must."""
    steps, trees = ({k: _log(c) for k, c in enumerate(f) if c} for f in (phi, forests))

    def mean(logs: dict[int, float], at: float) -> float:
        top = max(c + k * at for k, c in logs.items())
        masses = {k: exp(c + k * at - top) for k, c in logs.items()}
        return sum(k * mass for k, mass in masses.items()) / sum(masses.values())

    high = 10 + log(size) + 2 * max(map(abs, steps.values()))
    low = -high
    while high - low > 1e-9:
        middle = (low + high) / 2
        if size * mean(steps, middle) + mean(trees, middle) > size:
            high = middle
        else:
            low = middle
    return near_exp(low)


def near_exp(logarithm: float) -> fmpq:
    """A rational with about 20 significant bits that is close to exp(logarithm)."""
    shift = floor(logarithm / log(2)) - 20
    return round(exp(logarithm - shift * log(2))) * fmpq(2) ** shift


def _log(value: fmpq) -> float:
    return log(int(value.p)) - log(int(value.q))


class Choice:
    """An index, with probability proportional to its rational weight."""

    def __init__(self, weights: Iterable[fmpq]) -> None:
        self._totals = list(accumulate(map(int, over_common_integer([*weights])[0])))

    def __call__(self, rng: Random) -> int:
        return bisect_right(self._totals, rng.randrange(self._totals[-1]))


class Poisson:
    """The Poisson law of a positive rational mean, by rejection (Devroye).

    The law is log-concave, so once it has halved over some width from its mode, it halves again
    over each further width. A staircase with steps of that width lies above it.
    """

    def __init__(self, mean: fmpq) -> None:
        self._mean, self._mode, self._width = mean, int(mean.floor()), 1
        while any(
            2 * top > bottom
            for top, bottom in map(self._ratio, (self._mode + s * self._width for s in (1, -1)))
        ):
            self._width *= 2

    def __call__(self, rng: Random) -> int:
        while True:
            stair = 0
            while rng.getrandbits(1):
                stair += 1
            offset = stair * self._width + rng.randrange(self._width)
            k = self._mode + offset if rng.getrandbits(1) else self._mode - offset - 1
            if self.accepts(k, rng, boost=2**stair):
                return k

    def accepts(self, k: int, rng: Random, boost: int = 1) -> bool:
        """True with probability boost·P(k)/P(mode)."""
        top, bottom = self._ratio(k)
        return rng.randrange(int(bottom)) < boost * top

    def _ratio(self, k: int) -> tuple[fmpz, fmpz]:
        """P(k)/P(mode), as a fraction that is not worth reducing."""
        if k < 0:
            return fmpz(0), fmpz(1)
        distance = abs(k - self._mode)
        top = self._mean.p**distance
        bottom = self._mean.q**distance * fmpz(min(k, self._mode) + 1).rising(distance)
        return (top, bottom) if k >= self._mode else (bottom, top)
