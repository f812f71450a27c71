"""Points of the complex plane that are known to any precision."""

from __future__ import annotations

import re
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import isfinite
from typing import Any

from flint import acb, arb, ctx, fmpq, fmpq_poly, fmpz_poly

from dfinite import budget
from dfinite.errors import InputError, excerpt
from dfinite.rings.numbers import exact
from dfinite.solve.asymptotics.algebraic_numbers import AlgebraicNumber

_DECIMAL = re.compile(r"\s*[-+]?[0-9]{0,4000}\.?[0-9]{1,4000}(?:[eE][-+]?[0-9]{1,4})?\s*")


@dataclass(frozen=True)
class ExactPoint:
    """A complex number. Each part is an exact rational, or a constant of SymPy or mpmath."""

    real: Any
    imaginary: Any

    @staticmethod
    def of(given: Any) -> ExactPoint:
        """A float or an mpmath number stands for its exact binary value; "0.1" is one tenth."""
        # SymPy comes first: its 3 + I has an `_mpc_` too, but a rounded one.
        if getattr(given, "is_number", False) and given.is_finite:
            return ExactPoint(*map(_part, given.as_real_imag()))
        if isinstance(given, complex) or (hasattr(given, "imag") and hasattr(given, "_mpc_")):
            return ExactPoint(_part(given.real), _part(given.imag))
        return ExactPoint(_part(given), fmpq())

    def ball(self) -> acb:
        return acb(_ball(self.real), _ball(self.imaginary))

    def is_root_of(self, polynomial: fmpz_poly) -> bool:
        """Whether it is proved to be a root of an irreducible polynomial."""
        if isinstance(self.real, fmpq) and isinstance(self.imaginary, fmpq):
            linear = fmpq_poly([-self.real, 1])
            minimal = linear**2 + self.imaginary**2 if self.imaginary else linear
            return not fmpq_poly(polynomial) % minimal
        import sympy
        from sympy.polys.polyerrors import BasePolynomialError

        real, imaginary = (
            sympy.Rational(int(x.p), int(x.q)) if isinstance(x, fmpq) else sympy.sympify(x)
            for x in (self.real, self.imaginary)
        )
        if (number := real + sympy.I * imaginary).has(sympy.Float):
            return False
        try:
            own = sympy.minimal_polynomial(number, polys=True).all_coeffs()
        except (BasePolynomialError, NotImplementedError):
            return False
        return not fmpq_poly(polynomial) % fmpq_poly([*map(exact, reversed(own))])

    def height(self) -> int:
        """The number of bits that it takes to write."""
        parts = self.real, self.imaginary
        return sum(x.height_bits() if isinstance(x, fmpq) else 4 * len(str(x)) for x in parts)


def _part(given: Any) -> Any:
    if isinstance(given, float) and isfinite(given):
        return exact(Fraction(given))
    if isinstance(given, str | Decimal) and _DECIMAL.fullmatch(str(given)):
        return exact(Fraction(str(given).strip()))
    is_constant = getattr(given, "is_number", False) and given.is_real and not given.is_Number
    if is_constant or _is_lazy(given):
        return given
    if hasattr(given, "_mpf_"):
        sign, mantissa, exponent, _ = given._mpf_
        # Infinities and NaN have a mantissa of zero beside an exponent that is not.
        if mantissa or not exponent:
            budget.require(
                "expansion", abs(exponent) * 3 // 10, "the number of digits in the point"
            )
            return fmpq(-int(mantissa) if sign else int(mantissa)) * fmpq(2) ** int(exponent)
    try:
        return exact(given)
    except InputError:
        raise InputError(
            f"{excerpt(given)} is not a point: give a finite number of Python, mpmath or SymPy"
        ) from None


def _is_lazy(given: Any) -> bool:
    """Whether it is like mpmath's `pi`, which gives as many bits as it is asked for."""
    return callable(given) and hasattr(given, "_mpf_") and hasattr(given, "context")


def _ball(part: Any) -> arb:
    if isinstance(part, fmpq):
        return arb(part)
    if _is_lazy(part):
        return arb(_part(part(prec=ctx.prec + 10))) * arb(1, arb(2) ** -ctx.prec)
    from sympy.core.evalf import PrecisionExhausted

    digits = ctx.prec * 10 // 33 + 10
    try:
        value = part.evalf(digits, maxn=4 * digits, strict=True)
    except PrecisionExhausted:
        raise InputError(f"SymPy cannot tell {excerpt(part)} from zero; simplify it") from None
    if not value.is_Number:
        raise InputError(f"SymPy gives no numerical value to {excerpt(part)}")
    return arb(_part(value)) * arb(1, arb(2) ** -ctx.prec)


Point = ExactPoint | AlgebraicNumber


def point_of(given: Any) -> Point:
    if isinstance(given, AlgebraicNumber):
        rational = given.value.rational()
        return given.normalised() if rational is None else ExactPoint(rational, fmpq())
    return given if isinstance(given, ExactPoint) else ExactPoint.of(given)


def ball_of(point: Point) -> acb:
    return point.ball() if isinstance(point, ExactPoint) else point.ball(ctx.prec)


def height_of(point: Point) -> int:
    if isinstance(point, ExactPoint):
        return point.height()
    return point.minimal_polynomial().height_bits()


def is_root(point: Point, polynomial: fmpz_poly) -> bool:
    if isinstance(point, ExactPoint):
        return point.is_root_of(polynomial)
    return point.minimal_polynomial() == polynomial
