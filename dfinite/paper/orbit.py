"""The orbit of (x,y), at points where all of it is rational.

The roots x_0, …, x_p of S(X,y) = S(x,y) are chosen first. The weights that make them roots solve a
linear system, so every identity between algebraic functions is tested exactly.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from math import prod
from random import Random

from flint import fmpq, fmpq_mat

from dfinite.paper.walks import Layer, tandem_steps

_TOP, _POINTS = 5, 3
SCOPE = f"exactly, at {_POINTS} rational points for each `p <= {_TOP}`"


def total(terms: Iterable[fmpq]) -> fmpq:
    return sum(terms, fmpq())


def times(factors: Iterable[fmpq]) -> fmpq:
    return prod(factors, start=fmpq(1))


def value(polynomial: Layer, x: fmpq, y: fmpq) -> fmpq:
    return total(c * x**i * y**j for (i, j), c in polynomial.items())


@dataclass(frozen=True)
class Orbit:
    """`roots` are x_0 = x, x_1, …, x_p and x_(p+1) = 1/y. `base` has base^p = 1/x."""

    roots: tuple[fmpq, ...]
    z: tuple[fmpq, ...]
    base: fmpq

    @property
    def p(self) -> int:
        return len(self.z) - 1

    @property
    def x(self) -> fmpq:
        return self.roots[0]

    @property
    def y(self) -> fmpq:
        return 1 / self.roots[-1]

    @property
    def steps(self) -> Layer:
        return tandem_steps(dict(enumerate(self.z)))

    @property
    def slope(self) -> fmpq:
        """S′₁(x,y)."""
        return value({(i - 1, j): i * z for (i, j), z in self.steps.items()}, self.x, self.y)

    def s(self, x: fmpq, y: fmpq) -> fmpq:
        return value(self.steps, x, y)

    def __str__(self) -> str:
        weights = ", ".join(map(str, self.z))
        return f"`p = {self.p}`, `z = ({weights})`, `x = {self.x}`, `y = {self.y}`"


@cache
def orbits() -> list[Orbit]:
    return [_orbit(p, Random(10 * p + k)) for p in range(1, _TOP + 1) for k in range(_POINTS)]


def _orbit(p: int, random: Random) -> Orbit:
    # Distinct integers above 1: they differ from x and from 1/y, which is negative.
    base, height, *others = (fmpq(k) for k in random.sample(range(2, 3 * p + 6), p + 2))
    x, y = base**-p, -height

    def level(r: int, root: fmpq) -> fmpq:
        return total(root ** (j - r) * y**j for j in range(r + 1))

    matrix = fmpq_mat([[level(r, root) - level(r, x) for r in range(1, p + 1)] for root in others])
    weights = matrix.solve(fmpq_mat([[(x - root) / y] for root in others])).entries()
    return Orbit((x, *others, 1 / y), (fmpq(random.randrange(1, 9)), *weights), base)
