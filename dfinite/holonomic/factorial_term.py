"""Explicit hypergeometric terms, as they stand on the right-hand side of a recurrence."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from flint import fmpq, fmpz, fmpz_poly

from dfinite.rings.rational_function import RationalFunction


@dataclass(frozen=True)
class FactorialTerm:
    """rational(n)·baseⁿ·Π (u·n + v)!^e, with one triple (u, v, e) of integers for each factorial.

    The base is not zero, and each u is positive. As in a binomial coefficient, the reciprocal of
    the factorial of a negative integer is 0.
    """

    rational: RationalFunction
    base: fmpq = field(default_factory=lambda: fmpq(1))
    factorials: tuple[tuple[int, int, int], ...] = ()

    def __call__(self, n: int) -> fmpq | None:
        """The value at n, or None where there is none."""
        negative = [e for u, v, e in self.factorials if u * n + v < 0]
        if not self.rational.denominator(n) or any(e > 0 for e in negative):
            return None
        if negative:
            return fmpq()
        value = self.rational(n) * self.base**n
        for u, v, e in self.factorials:
            value *= fmpq(fmpz.fac_ui(fmpz(u * n + v))) ** e
        return value

    def shifted(self, by: int) -> FactorialTerm:
        """t(n + by)."""
        return replace(
            self,
            rational=self.rational.shifted(by) * self.base**by,
            factorials=tuple((u, v + u * by, e) for u, v, e in self.factorials),
        )

    def ratio(self) -> RationalFunction:
        """t(n+1)/t(n)."""
        ratio = self.rational.shifted(1) / self.rational * self.base
        for u, v, e in self.factorials:
            for j in range(1, u + 1):
                ratio *= RationalFunction(fmpz_poly([v + j, u])) ** e
        return ratio


def collected(terms: Iterable[FactorialTerm]) -> list[FactorialTerm]:
    """The same sum, with no zero term and no two that differ only in their rational factor."""
    sums: dict[object, FactorialTerm] = {}
    for term in terms:
        key = (term.base, tuple(sorted(term.factorials)))
        rational = term.rational + sums[key].rational if key in sums else term.rational
        sums[key] = replace(term, rational=rational)
    return [term for term in sums.values() if term.rational]
