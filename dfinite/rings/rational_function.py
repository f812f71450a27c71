"""The field Q(n), or Q(a, b, …)(n)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from dfinite.rings.parameters import (
    Assignment,
    OverParameters,
    coprime_pair,
    is_parametric,
    specialised,
)
from dfinite.rings.polynomials import (
    common_factor,
    lcm,
    rational_polynomial,
    shifted,
)

Coefficient = int | fmpz | fmpq | fmpz_poly | fmpq_poly | OverParameters

_set = object.__setattr__


@dataclass(frozen=True, init=False, repr=False, eq=False)
class RationalFunction:
    """A quotient of coprime integer polynomials, the denominator led by a positive number."""

    __slots__ = ("denominator", "numerator")
    variable: ClassVar[str] = "n"
    numerator: fmpz_poly
    denominator: fmpz_poly

    def __init__(self, numerator: Coefficient, denominator: Coefficient = 1) -> None:
        if isinstance(numerator, fmpz_poly) and isinstance(denominator, fmpz_poly):
            top, bottom = numerator, denominator
        elif isinstance(numerator, OverParameters) or isinstance(denominator, OverParameters):
            for name, p in zip(
                ("numerator", "denominator"), coprime_pair(numerator, denominator), strict=True
            ):
                _set(self, name, p)
            return
        else:
            above, below = fmpq_poly(numerator), fmpq_poly(denominator)
            top, bottom = above.numer() * below.denom(), below.numer() * above.denom()
        if not bottom:
            raise ZeroDivisionError("the denominator of a rational function is zero")
        common = top.gcd(bottom)
        if bottom.leading_coefficient() < 0:
            common = -common
        if not common.is_one():
            top, bottom = top // common, bottom // common
        _set(self, "numerator", top)
        _set(self, "denominator", bottom)

    @classmethod
    def _coprime(cls, numerator: fmpz_poly, denominator: fmpz_poly) -> Self:
        function = object.__new__(cls)
        _set(function, "numerator", numerator)
        _set(function, "denominator", denominator)
        return function

    @classmethod
    def of(cls, value: object) -> Self:
        """A rational function, or anything that `rational_polynomial` reads."""
        if type(value) is cls:
            return value
        if isinstance(value, RationalFunction):
            return cls._coprime(value.numerator, value.denominator)
        if isinstance(value, int | fmpz_poly):
            return cls._coprime(fmpz_poly(value), fmpz_poly(1))
        return cls(rational_polynomial(value))

    def __bool__(self) -> bool:
        return bool(self.numerator)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, RationalFunction):
            return NotImplemented
        return self.numerator == other.numerator and self.denominator == other.denominator

    def __hash__(self) -> int:
        return hash((tuple(self.numerator.coeffs()), tuple(self.denominator.coeffs())))

    def __reduce__(self) -> tuple[Any, ...]:
        return _from_coefficients, (type(self), self.numerator.coeffs(), self.denominator.coeffs())

    def __repr__(self) -> str:
        top, bottom = (
            p.text([self.variable]) if isinstance(p, OverParameters) else p.str(var=self.variable)
            for p in (self.numerator, self.denominator)
        )
        return top if self.denominator.is_one() else f"({top})/({bottom})"

    def __neg__(self) -> RationalFunction:
        return self._coprime(-self.numerator, self.denominator)

    def __add__(self, other: RationalFunction | Coefficient) -> RationalFunction:
        that = self.of(other)
        common = common_factor(self.denominator, that.denominator)
        mine, theirs = self.denominator // common, that.denominator // common
        return type(self)(
            self.numerator * theirs + that.numerator * mine, self.denominator * theirs
        )

    def __sub__(self, other: RationalFunction | Coefficient) -> RationalFunction:
        return self + -self.of(other)

    def __mul__(self, other: RationalFunction | Coefficient) -> RationalFunction:
        that = self.of(other)
        return type(self)(self.numerator * that.numerator, self.denominator * that.denominator)

    def __truediv__(self, other: RationalFunction | Coefficient) -> RationalFunction:
        return self * self.of(other) ** -1

    def __pow__(self, exponent: int) -> RationalFunction:
        if exponent < 0:
            return type(self)(self.denominator**-exponent, self.numerator**-exponent)
        return type(self)(self.numerator**exponent, self.denominator**exponent)

    def __call__(self, n: int) -> fmpq:
        """The value at an integer; ZeroDivisionError at a pole."""
        top, bottom = self.numerator(n), self.denominator(n)
        return fmpq(top) / bottom if isinstance(top, fmpz) else top / bottom

    @property
    def is_parametric(self) -> bool:
        return is_parametric(self.numerator, self.denominator)

    def subs(self, values: Assignment) -> RationalFunction:
        """ZeroDivisionError if the denominator vanishes for all n."""
        return type(self)(*(specialised(p, values) for p in (self.numerator, self.denominator)))

    def as_polynomial(self) -> fmpq_poly:
        """The function as a polynomial over Q, if its denominator is constant."""
        return rational_polynomial(self.numerator) / self.denominator[0]

    def derivative(self) -> RationalFunction:
        top, bottom = self.numerator, self.denominator
        return type(self)(top.derivative() * bottom - top * bottom.derivative(), bottom**2)

    def shifted(self, by: int, scale: int = 1) -> RationalFunction:
        """f(scale·n + by)."""
        return type(self)(shifted(self.numerator, by, scale), shifted(self.denominator, by, scale))


class RationalFunctionOfX(RationalFunction):
    """The same field, written in x."""

    __slots__ = ()
    variable = "x"


def over_common_denominator(
    functions: Sequence[RationalFunction],
) -> tuple[list[fmpz_poly], fmpz_poly]:
    """The numerators over the least common denominator, and that denominator."""
    common = lcm(f.denominator for f in functions)
    return [f.numerator * (common // f.denominator) for f in functions], common


def _from_coefficients(
    field: type[RationalFunction], numerator: list[fmpz], denominator: list[fmpz]
) -> RationalFunction:
    return field(rational_polynomial(numerator), rational_polynomial(denominator))


ZERO, ONE = RationalFunction(0), RationalFunction(1)
