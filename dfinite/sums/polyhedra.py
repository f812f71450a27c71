"""Linear inequalities in integers, as they are for all large values of one variable.

That variable is m, and has the number 0. The others are the indices of sums.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import gcd, lcm

from flint import fmpq

from dfinite import budget


@dataclass(frozen=True)
class Affine:
    """constant + Σ slope·(variable i), with a pair (i, slope) for each slope that is not zero.

    As a constraint, it says that its value is not negative.
    """

    constant: fmpq
    slopes: tuple[tuple[int, fmpq], ...] = ()

    @staticmethod
    def variable(i: int) -> Affine:
        return Affine(fmpq(), ((i, fmpq(1)),))

    def slope(self, i: int) -> fmpq:
        return dict(self.slopes).get(i, fmpq())

    @property
    def indices(self) -> list[int]:
        return [i for i, _ in self.slopes if i]

    @property
    def denominator(self) -> int:
        return lcm(int(self.constant.q), *(int(c.q) for _, c in self.slopes))

    def __add__(self, other: Affine | fmpq | int) -> Affine:
        if not isinstance(other, Affine):
            return Affine(self.constant + other, self.slopes)
        slopes = dict(self.slopes)
        for i, c in other.slopes:
            slopes[i] = c + slopes.get(i, 0)
        pairs = sorted(pair for pair in slopes.items() if pair[1])
        return Affine(self.constant + other.constant, tuple(pairs))

    def __mul__(self, scale: fmpq | int) -> Affine:
        return Affine(self.constant * scale, tuple((i, c * scale) for i, c in self.slopes if scale))

    def __neg__(self) -> Affine:
        return self * -1

    def __sub__(self, other: Affine | fmpq | int) -> Affine:
        return self + -other

    def at(self, i: int, value: Affine) -> Affine:
        return self + (value - Affine.variable(i)) * self.slope(i)

    def tight(self) -> Affine:
        """The same constraint on integers, with coprime integer slopes and an integer constant."""
        whole = self * self.denominator
        x = whole * fmpq(1, gcd(*(int(c.p) for _, c in whole.slopes)) or 1)
        return Affine(fmpq(x.constant.floor()), x.slopes)

    def negation(self) -> Affine:
        """The constraint that holds where this one does not."""
        return -self.tight() - 1


M = Affine.variable(0)
Region = tuple[Affine, ...]


@dataclass
class Horizon:
    """Proves statements for large m. All that it has affirmed holds for m ≥ `start`."""

    start: int

    def is_empty(self, region: Iterable[Affine]) -> bool:
        """By Fourier and Motzkin's elimination. It may miss that there is no integer point."""
        rows = _strongest(region)
        while indices := {i for x in rows for i in x.indices}:
            sides = {i: bounds_on(i, rows) for i in sorted(indices)}
            i = min(sides, key=lambda j: len(sides[j][0]) * len(sides[j][1]))
            rows = without(i, rows)
        if any(not x.slopes and x.constant < 0 for x in rows):
            return True
        lower, upper = bounds_on(0, rows)
        if upper and not (lower and lower[0].constant + upper[0].constant < 0):
            self.start = max(self.start, int(upper[0].constant) + 1)
        return bool(upper)

    def implies(self, region: Iterable[Affine], constraint: Affine) -> bool:
        return self.is_empty([*region, constraint.negation()])

    def never_zero(self, region: Iterable[Affine], x: Affine) -> bool:
        return self.is_empty([*region, x, -x])

    def pruned(self, region: Iterable[Affine]) -> Region:
        """Without the constraints that the others imply."""
        rows = _strongest(region)
        for x in sorted(rows, key=lambda row: -sum(abs(c) for _, c in row.slopes)):
            if self.implies(others := [y for y in rows if y != x], x):
                rows = others
        return tuple(rows)


def bounds_on(i: int, region: Sequence[Affine]) -> tuple[list[Affine], list[Affine]]:
    """The constraints that bound a variable from below, and those that bound it from above."""
    return [x for x in region if x.slope(i) > 0], [x for x in region if x.slope(i) < 0]


def without(i: int, region: Sequence[Affine]) -> list[Affine]:
    """What the constraints imply for the other variables."""
    budget.require_time()
    lower, upper = bounds_on(i, region)
    joined = (y * x.slope(i) - x * y.slope(i) for x in lower for y in upper)
    return _strongest([*joined, *(x for x in region if not x.slope(i))])


def _strongest(region: Iterable[Affine]) -> list[Affine]:
    rows: dict[object, Affine] = {}
    for x in map(Affine.tight, region):
        if x.slopes not in rows or x.constant < rows[x.slopes].constant:
            rows[x.slopes] = x
    return list(rows.values())
