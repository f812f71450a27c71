"""The field Q(n)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from dfinite.rings.polynomials import lcm, rational_polynomial, shifted

Coefficient = int | fmpz | fmpq | fmpz_poly | fmpq_poly


class RationalFunction:
    """A quotient of coprime integer polynomials, the denominator led by a positive number."""

    __slots__ = ("denominator", "numerator")
    numerator: fmpz_poly
    denominator: fmpz_poly

    def __init__(self, numerator: Coefficient, denominator: Coefficient = 1) -> None:
        if isinstance(numerator, fmpz_poly) and isinstance(denominator, fmpz_poly):
            top, bottom = numerator, denominator
        else:
            above, below = fmpq_poly(numerator), fmpq_poly(denominator)
            top, bottom = above.numer() * below.denom(), below.numer() * above.denom()
        if not bottom:
            raise ZeroDivisionError("the denominator of a rational function is zero")
        common = top.gcd(bottom)
        if bottom.leading_coefficient() < 0:
            common = -common
        self.numerator, self.denominator = top // common, bottom // common

    @staticmethod
    def of(value: object) -> RationalFunction:
        """A rational function, or anything that `rational_polynomial` reads."""
        if isinstance(value, RationalFunction):
            return value
        if isinstance(value, int | fmpz_poly):
            return RationalFunction(fmpz_poly(value), fmpz_poly(1))
        return RationalFunction(rational_polynomial(value))

    def __bool__(self) -> bool:
        return bool(self.numerator)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, RationalFunction):
            return NotImplemented
        return self.numerator == other.numerator and self.denominator == other.denominator

    def __hash__(self) -> int:
        return hash((tuple(self.numerator.coeffs()), tuple(self.denominator.coeffs())))

    def __reduce__(self) -> tuple[Any, ...]:
        return _from_coefficients, (self.numerator.coeffs(), self.denominator.coeffs())

    def __repr__(self) -> str:
        top, bottom = self.numerator.str(var="n"), self.denominator.str(var="n")
        return top if self.denominator.is_one() else f"({top})/({bottom})"

    def __neg__(self) -> RationalFunction:
        return RationalFunction(-self.numerator, self.denominator)

    def __add__(self, other: RationalFunction | Coefficient) -> RationalFunction:
        that = RationalFunction.of(other)
        common = self.denominator.gcd(that.denominator)
        mine, theirs = self.denominator // common, that.denominator // common
        return RationalFunction(
            self.numerator * theirs + that.numerator * mine, self.denominator * theirs
        )

    def __sub__(self, other: RationalFunction | Coefficient) -> RationalFunction:
        return self + -RationalFunction.of(other)

    def __mul__(self, other: RationalFunction | Coefficient) -> RationalFunction:
        that = RationalFunction.of(other)
        return RationalFunction(
            self.numerator * that.numerator, self.denominator * that.denominator
        )

    def __truediv__(self, other: RationalFunction | Coefficient) -> RationalFunction:
        return self * RationalFunction.of(other) ** -1

    def __pow__(self, exponent: int) -> RationalFunction:
        if exponent < 0:
            return RationalFunction(self.denominator**-exponent, self.numerator**-exponent)
        return RationalFunction(self.numerator**exponent, self.denominator**exponent)

    def __call__(self, n: int) -> fmpq:
        """The value at an integer; ZeroDivisionError at a pole."""
        return fmpq(self.numerator(n), self.denominator(n))

    def derivative(self) -> RationalFunction:
        top, bottom = self.numerator, self.denominator
        return RationalFunction(top.derivative() * bottom - top * bottom.derivative(), bottom**2)

    def shifted(self, by: int, scale: int = 1) -> RationalFunction:
        """f(scale·n + by)."""
        return RationalFunction(
            shifted(self.numerator, by, scale), shifted(self.denominator, by, scale)
        )


def over_common_denominator(
    functions: Sequence[RationalFunction],
) -> tuple[list[fmpz_poly], fmpz_poly]:
    """The numerators over the least common denominator, and that denominator."""
    common = lcm(f.denominator for f in functions)
    return [f.numerator * (common // f.denominator) for f in functions], common


def _from_coefficients(numerator: list[fmpz], denominator: list[fmpz]) -> RationalFunction:
    return RationalFunction(fmpz_poly(numerator), fmpz_poly(denominator))


ZERO, ONE = RationalFunction(0), RationalFunction(1)
