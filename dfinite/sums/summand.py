"""Hypergeometric terms in n and k, with a value, or none, at every integer point.

Every factorial and binomial is written with the Γ* of `holonomic.forms`. Whether a factor is
instead zero or infinite depends only on which of its arguments are poles of Γ.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from math import prod

from flint import fmpq

from dfinite.holonomic.forms import regular_gamma
from dfinite.rings.atoms import integer_part
from dfinite.rings.polynomials import integer_roots
from dfinite.sums.plane import UNIT, Line, Quotient, restricted


@dataclass(frozen=True)
class Factor:
    """(Π Γ(line)^sign)^exponent. The product is zero wherever `cutoff` is not positive."""

    gammas: tuple[tuple[Line, int], ...]
    cutoff: Line | None = None
    exponent: int = 1

    @classmethod
    def factorial(cls, x: Line) -> Factor:
        return cls(((x + 1, 1),))

    @classmethod
    def rising(cls, x: Line, count: Line) -> Factor:
        return cls(((x + count, 1), (x, -1)))

    @classmethod
    def binomial(cls, x: Line, count: Line) -> Factor:
        """x(x-1)···(x-count+1)/count!, and zero for count < 0."""
        return cls(((x + 1, 1), (count + 1, -1), (x - count + 1, -1)), count + 1)

    def guards(self) -> tuple[Factor, Factor]:
        """Two factors whose product is 1, and has no value where this one is zero or a pole."""
        return replace(self, exponent=1), replace(self, exponent=-1)

    def pole_order(self, positive: Callable[[Line], bool]) -> int:
        """Above 0 where the factor has no value, and below 0 where it is zero."""
        if self.cutoff and self.cutoff.integral and not positive(self.cutoff):
            return -self.exponent
        poles = (sign for line, sign in self.gammas if line.integral and not positive(line))
        return sum(poles) * self.exponent


@dataclass(frozen=True)
class Summand:
    """F = rational·H, where H = xⁿ·yᵏ·Π factors is its pure part and `bases` is (x, y)."""

    rational: Quotient = field(default_factory=lambda: Quotient(UNIT, UNIT))
    bases: tuple[fmpq, fmpq] = (fmpq(1), fmpq(1))
    factors: tuple[Factor, ...] = ()

    def __mul__(self, other: Summand) -> Summand:
        (x, y), (u, v) = self.bases, other.bases
        return Summand(self.rational * other.rational, (x * u, y * v), self.factors + other.factors)

    def __pow__(self, exponent: int) -> Summand:
        """For an exponent other than 0. A pole stays a pole of the reciprocal."""
        top, bottom, guards = self.rational.top, self.rational.bottom, []
        if exponent < 0:
            top, bottom = bottom**2, top * bottom
            guards = [guard for f in self.factors if f.exponent < 0 for guard in f.guards()]
        return Summand(
            Quotient(top ** abs(exponent), bottom ** abs(exponent)),
            (self.bases[0] ** exponent, self.bases[1] ** exponent),
            (*(replace(f, exponent=f.exponent * exponent) for f in self.factors), *guards),
        )

    def gammas(self) -> Iterator[tuple[Line, int]]:
        """The argument and the exponent of each Γ* in H."""
        return ((line, sign * f.exponent) for f in self.factors for line, sign in f.gammas)

    def normal(self) -> Summand:
        """Formally the same, with Γ*s whose constants are in (0, 1]. Similar terms get one H."""
        exponents: Counter[Line] = Counter()
        rational = self.rational
        for line, e in self.gammas():
            steps = integer_part(line.c)
            exponents[base := line + -steps] += e
            span = range(min(steps, 0), max(steps, 0))
            product = prod(((base + s).polynomial() for s in span), start=UNIT) ** abs(e)
            if line.a or line.b:
                rational *= Quotient(product, UNIT) if steps * e > 0 else Quotient(UNIT, product)
            else:
                rational *= Quotient(UNIT * regular_gamma(line.c) ** e, UNIT)
        lines = sorted((x for x, e in exponents.items() if e and (x.a or x.b)), key=repr)
        return Summand(
            rational, self.bases, tuple(Factor(((x, 1),), None, exponents[x]) for x in lines)
        )

    def support(self, positive: Callable[[Line], bool]) -> bool | None:
        """Whether H is not zero where the lines have these signs; None if it has no value."""
        orders = [factor.pole_order(positive) for factor in self.factors]
        return None if any(order > 0 for order in orders) else not any(orders)

    def pure_ratio(self, i: int, j: int) -> Quotient:
        """H(n+i, k+j)/H(n, k), wherever no argument of Γ* changes sign between the two."""
        if (i, j) not in self._ratios:
            self._ratios[i, j] = self._ratio(i, j)
        return self._ratios[i, j]

    @cached_property
    def _ratios(self) -> dict[tuple[int, int], Quotient]:
        return {}

    def _ratio(self, i: int, j: int) -> Quotient:
        exponents: Counter[Line] = Counter()
        for line, e in self.gammas():
            step = line.a * i + line.b * j
            for s in range(min(step, 0), max(step, 0)):
                exponents[line + s] += e if step > 0 else -e
        top, bottom = UNIT * self.bases[0] ** i * self.bases[1] ** j, UNIT
        for line, e in exponents.items():
            power = line.polynomial() ** abs(e)
            top, bottom = (top * power, bottom) if e > 0 else (top, bottom * power)
        return Quotient(top, bottom)

    def row_sum(self, n: int, lower: int, upper: int) -> fmpq | None:
        """Σ F(n, k) for lower ≤ k ≤ upper, or None if one of these has no value."""
        if upper < lower:
            return fmpq()
        step = self.pure_ratio(0, 1)
        top, bottom, up, down = (
            restricted(p, (0, n), (1, 0))
            for p in (self.rational.top, self.rational.bottom, step.top, step.bottom)
        )
        if not bottom or any(lower <= k <= upper for k in integer_roots(bottom.numer())):
            return None
        lines = (line for line, _ in self.gammas() if line.b and line.integral)
        zeros = [int((-line(n, 0) / line.b).floor()) for line in lines]
        cuts = {k for zero in zeros for k in (zero, zero + 1) if lower < k <= upper}
        total = fmpq()
        for first, stop in pairwise(sorted({lower, upper + 1, *cuts})):
            if (pure := self._pure(n, first)) is None:
                return None
            for k in range(first, stop if pure else first):
                if k > first:
                    pure *= up(k - 1) / down(k - 1)
                total += pure * (top(k) / bottom(k))
        return total

    def _pure(self, n: int, k: int) -> fmpq | None:
        if not (support := self.support(lambda line: line(n, k) > 0)):
            return None if support is None else fmpq()
        powers = (regular_gamma(line(n, k)) ** e for line, e in self.gammas())
        return prod(powers, start=self.bases[0] ** n * self.bases[1] ** k)
