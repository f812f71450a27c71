"""Random variates with exactly the stated law: no probability is ever rounded."""

from bisect import bisect_right
from collections.abc import Iterable
from itertools import accumulate
from random import Random

from flint import fmpq, fmpz

from dfinite.rings.numbers import over_common_integer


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
