"""Linear operators with coefficients in Q(n): the non-commutative polynomials of Ore (1933)."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable
from itertools import zip_longest
from typing import Self

from flint import fmpz_poly

from dfinite.algebra.polynomials import lcm, primitive
from dfinite.algebra.rational_function import ZERO, RationalFunction


class OreOperator(ABC):
    """Σ c_i·∂^i. A subclass says how its generator ∂ moves past a coefficient."""

    __slots__ = ("coefficients",)
    coefficients: tuple[RationalFunction, ...]

    def __init__(self, coefficients: Iterable[object]) -> None:
        entries = [RationalFunction.of(c) for c in coefficients]
        while entries and not entries[-1]:
            entries.pop()
        self.coefficients = tuple(entries)

    @abstractmethod
    def _raised(self) -> Self:
        """∂·self."""

    @property
    def order(self) -> int:
        """The highest power of ∂; -1 for the zero operator."""
        return len(self.coefficients) - 1

    def __bool__(self) -> bool:
        return bool(self.coefficients)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self.coefficients == other.coefficients

    def __hash__(self) -> int:
        return hash(self.coefficients)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({list(self.coefficients)})"

    def __neg__(self) -> Self:
        return type(self)(-c for c in self.coefficients)

    def __add__(self, other: Self) -> Self:
        pairs = zip_longest(self.coefficients, other.coefficients, fillvalue=ZERO)
        return type(self)(a + b for a, b in pairs)

    def __sub__(self, other: Self) -> Self:
        return self + -other

    def scaled(self, factor: RationalFunction) -> Self:
        """factor·self."""
        return type(self)(factor * c for c in self.coefficients)

    def __mul__(self, other: Self) -> Self:
        """The composition: (A·B)(a) = A(B(a))."""
        product = type(self)([])
        for c, multiple in zip(self.coefficients, other._multiples(self.order), strict=False):
            product += multiple.scaled(c)
        return product

    def __divmod__(self, divisor: Self) -> tuple[Self, Self]:
        """Right division: self = quotient·divisor + remainder, of order below the divisor's."""
        if not divisor:
            raise ZeroDivisionError("division by the zero operator")
        multiples = divisor._multiples(self.order - divisor.order)
        quotient, remainder = [ZERO] * len(multiples), self
        while (i := remainder.order - divisor.order) >= 0:
            quotient[i] = remainder.coefficients[-1] / multiples[i].coefficients[-1]
            remainder -= multiples[i].scaled(quotient[i])
        return type(self)(quotient), remainder

    def _multiples(self, highest: int) -> list[Self]:
        """self, ∂·self, …, ∂^highest·self."""
        multiples = [self]
        for _ in range(highest):
            multiples.append(multiples[-1]._raised())
        return multiples

    def polynomials(self) -> list[fmpz_poly]:
        """The coefficients of the primitive multiple of a non-zero operator over Z[n]."""
        common = lcm(c.denominator for c in self.coefficients)
        return primitive([c.numerator * (common // c.denominator) for c in self.coefficients])


class ShiftOperator(OreOperator):
    """Σ c_i(n)·S^i, which maps a(n) to Σ c_i(n)·a(n+i)."""

    __slots__ = ()

    def _raised(self) -> Self:
        return type(self)([ZERO, *(c.shifted(1) for c in self.coefficients)])

    def __call__(self, function: RationalFunction) -> RationalFunction:
        return sum((c * function.shifted(i) for i, c in enumerate(self.coefficients)), ZERO)
