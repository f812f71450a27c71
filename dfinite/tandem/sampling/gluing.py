"""Long walks between two points, of a length in [2n,3n], with an approximate law.

The gluing is that of Bousquet-Mélou, Fusy and Raschel. Draw a walk of n steps from the start, and
one of 2n steps from the mirror image of the end, both without drift. If the second visits the
mirror image of the first one's end at a time k ≥ n, its first k steps, reversed by ρ, finish it.

Their rejection step is replaced, because it takes the meeting point to be independent of k. A
glued walk arises in proportion to its weight times the probability s that 2n-k further steps from
the visit stay in the quadrant. So each visit is given the mass 1/s here, and one is drawn by mass
from all the pairs in two pools of some log n walks (Rubin's importance resampling). The law
errs because s is replaced by its Brownian limit, and the total mass by a bound when it is larger.
Both errors should vanish as n grows, the second by a law of large numbers; this is not proved.
"""

from collections import defaultdict
from collections.abc import Iterator
from math import ceil, comb, erf, log, sqrt
from random import Random

from dfinite.budget import report
from dfinite.errors import UndecidedError
from dfinite.rings.balls import working_precision
from dfinite.tandem.maps.involutions import rho
from dfinite.tandem.model import Point, TandemModel
from dfinite.tandem.sampling.free_end import FreeEndSampler, near_exp
from dfinite.tandem.walk import TandemWalk
from dfinite.tandem.zero_drift import ZeroDriftWalk

_ROUNDS = 100


class GluingSampler:
    """Walks of a model whose end is `end`, of a length from 2n to 3n."""

    def __init__(self, model: TandemModel, end: Point, n: int) -> None:
        walk, self._n = ZeroDriftWalk(dict(model.faces)), n
        # Any α leaves the law of walks with fixed ends and length as it is, so a rational will do.
        with working_precision(53):
            alpha = near_exp(float(walk.alpha.ball().log()))
        weights = {r: z / alpha ** (r + 2) for r, z in model.weights.items()}
        self._heads = FreeEndSampler(weights, model.start, n)
        self._tails = FreeEndSampler(weights, (end[1], end[0]), 2 * n)
        self._variance = float(walk.variance)
        # A step may jump over the vertical axis, which moves the boundary by this much.
        top, bottom = (sum(z * comb(r + 2, k) for r, z in weights.items()) for k in (4, 3))
        self._overshoot = float(top / bottom)
        self._pool = 2 + ceil(4 * sqrt((self._variance + log(n) / 10) * log(n)))
        # By the local limit theorem, the mean mass of a pair tends to 0.19·ι/(period·σ²).
        # Walks that hardly move are far from that limit, and meet n+1 times at most.
        limit = 0.19 * model.iota / model.period / self._variance
        self._mean = self._pool**2 * min(limit, n + 1)

    def __call__(self, rng: Random) -> TandemWalk:
        bound = 2 * self._mean
        for _ in range(_ROUNDS):
            total, chosen = 0.0, None
            for head, tail, k, mass in self._meetings(rng):
                total += mass
                if rng.random() * total < mass:
                    chosen = head, tail, k
            if chosen and rng.random() * bound < total:
                head, tail, k = chosen
                back = rho(TandemWalk(tail.steps[:k], tail.start))
                return TandemWalk(head.steps + back.steps, head.start)
            # Short walks may fall far below the limit of the mean.
            bound *= 0.9
        raise UndecidedError(
            f"no two halves met for a length from {2 * self._n} to {3 * self._n}; "
            "take a greater length, or the exact method"
        )

    def _meetings(self, rng: Random) -> Iterator[tuple[TandemWalk, TandemWalk, int, float]]:
        heads = defaultdict(list)
        for head in self._walks(self._heads, rng, "first halves"):
            x, y = head.end
            heads[y, x].append(head)
        for tail in self._walks(self._tails, rng, "second halves"):
            for k, point in enumerate(tail.points[self._n :], self._n):
                for head in heads.get(point, ()):
                    yield head, tail, k, 1 / self._survival(point, 2 * self._n - k)

    def _walks(self, sampler: FreeEndSampler, rng: Random, stage: str) -> Iterator[TandemWalk]:
        for done in range(self._pool):
            report(stage, done, self._pool)
            if (walk := sampler(rng)) is None:
                raise UndecidedError("the weights are too uneven to glue; take the exact method")
            yield walk

    def _survival(self, point: Point, steps: int) -> float:
        """The probability that three Brownian motions with these two gaps do not meet."""
        if not steps:
            return 1
        scale = 2 * sqrt(self._variance * steps)
        u, v = (point[0] + 1 + self._overshoot) / scale, (point[1] + 1) / scale
        return erf(u) + erf(v) - erf(u + v)
