"""Sums of constant·x^exponent·series, for small positive x.

A power series over Q may be written with parts that are not, as in sin(√x)/√x or √π·erf(x).
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import sympy
from flint import fmpz_poly

from dfinite.holonomic.sequences import Series
from dfinite.reading.constants import summands
from dfinite.rings.numbers import bounded_exponent
from dfinite.rings.polynomials import valuation
from dfinite.rings.rational_function import RationalFunction
from dfinite.rings.sympy_forms import number

ZERO_SERIES, ONE_SERIES = Series([1]), Series([0, 1], [1])


@dataclass(frozen=True)
class Part:
    """constant·x^exponent·series, with a SymPy number and a SymPy rational."""

    series: Series = ONE_SERIES
    constant: Any = sympy.S.One
    exponent: Any = sympy.S.Zero

    def leading_term(self) -> tuple[Any, int]:
        """The first non-zero coefficient of the series, and its exponent."""
        k = min(k for k, c in self.series.initial.items() if c)
        return number(self.series.initial[k]), k

    def lowered(self, exponent: Any) -> Series:
        """The series by which x^exponent must be multiplied instead."""
        gap = bounded_exponent(self.exponent - exponent)
        power = fmpz_poly([1]).left_shift(abs(gap))
        return self.series * power if gap >= 0 else self.series / power


class Expansion:
    """Non-zero parts, no two of which are visibly a rational and a power of x apart."""

    def __init__(self, parts: Iterable[Part]) -> None:
        collected: dict[tuple[Any, Any], Part] = {}
        for part in parts:
            for rational, constant in summands(part.constant):
                term = Part(part.series * rational, constant, part.exponent)
                if other := collected.get(key := (constant, part.exponent % 1)):
                    low = min(part.exponent, other.exponent)
                    term = Part(term.lowered(low) + other.lowered(low), constant, low)
                collected[key] = term
        self.parts = [part for part in collected.values() if any(part.series.initial.values())]

    def __add__(self, other: Expansion) -> Expansion:
        return Expansion([*self.parts, *other.parts])

    def __mul__(self, other: Expansion) -> Expansion:
        return Expansion(
            Part(a.series * b.series, a.constant * b.constant, a.exponent + b.exponent)
            for a in self.parts
            for b in other.parts
        )

    def order(self) -> int:
        return sum(part.series.order for part in self.parts)

    def __neg__(self) -> Expansion:
        return Expansion(Part(p.series, -p.constant, p.exponent) for p in self.parts)

    def hadamard(self, other: Expansion) -> Expansion:
        return Expansion(
            Part(a.lowered(0).hadamard(b.lowered(0)), a.constant * b.constant)
            for a in self.parts
            for b in other.parts
        )

    def singular_term(self) -> str | None:
        """What keeps this from being read as a power series, if anything does."""
        for part in self.parts:
            if (lowest := part.exponent + part.leading_term()[1]) < 0 or not lowest.is_Integer:
                return f"its expansion at 0 has a term of exponent {lowest}"
        return None

    def obstacle(self) -> str | None:
        """The same, for a power series over Q."""
        irrational = (p.constant for p in self.parts if p.constant != 1)
        causes = (f"its coefficients involve {c}, and must be rational here" for c in irrational)
        return self.singular_term() or next(causes, None)

    def series(self) -> Series:
        """The power series, if there is no obstacle."""
        return self.parts[0].lowered(0) if self.parts else ZERO_SERIES


def rational_expansion(r: RationalFunction) -> Expansion:
    pole = valuation(r.denominator)
    regular = RationalFunction(r.numerator, r.denominator.right_shift(pole))
    return Expansion([Part(ONE_SERIES * regular, exponent=sympy.Integer(-pole))])
