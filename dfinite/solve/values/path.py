"""Polygonal paths that keep clear of the singular points of an equation."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from math import isfinite
from typing import Any

from flint import acb, arb, ctx, fmpq

from dfinite.errors import InputError, excerpt
from dfinite.rings.numbers import exact

_DECIMAL = re.compile(r"\s*[-+]?[0-9]{0,4000}\.?[0-9]{1,4000}(?:[eE][-+]?[0-9]{1,4})?\s*")
_LARGEST_EXPONENT = 100_000


@dataclass(frozen=True)
class Point:
    """A complex number. Each part is an exact rational, or a constant of SymPy or mpmath."""

    real: Any
    imaginary: Any

    @staticmethod
    def of(given: Any) -> Point:
        """A float or an mpmath number stands for its exact binary value; "0.1" is one tenth."""
        # SymPy comes first: its 3 + I has an `_mpc_` too, but a rounded one.
        if getattr(given, "is_number", False) and given.is_finite:
            return Point(*map(_part, given.as_real_imag()))
        if isinstance(given, complex) or (hasattr(given, "imag") and hasattr(given, "_mpc_")):
            return Point(_part(given.real), _part(given.imag))
        return Point(_part(given), fmpq())

    def ball(self) -> acb:
        return acb(_ball(self.real), _ball(self.imaginary))

    def height(self) -> int:
        """The number of bits that it takes to write."""
        parts = self.real, self.imaginary
        return sum(x.height_bits() if isinstance(x, fmpq) else 4 * len(str(x)) for x in parts)


def _part(given: Any) -> Any:
    if isinstance(given, float) and isfinite(given):
        return exact(Fraction(given))
    if isinstance(given, str | Decimal) and _DECIMAL.fullmatch(str(given)):
        return exact(Fraction(str(given).strip()))
    if getattr(given, "is_number", False) and given.is_real and not given.is_Number:
        return given
    if _is_lazy(given):
        return given
    if hasattr(given, "_mpf_"):
        sign, mantissa, exponent, _ = given._mpf_
        # Infinities and NaN have a mantissa of zero beside an exponent that is not.
        if (mantissa or not exponent) and abs(exponent) < _LARGEST_EXPONENT:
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


def with_detours(vertices: Sequence[acb], singular: Sequence[acb]) -> list[acb]:
    """The path, bent to the right round each singular point that lies on one of its edges.

    On a ray from 0 that is the principal branch of mpmath, continuous counter-clockwise.
    """
    path = [vertices[0]]
    for a, b in pairwise(vertices):
        places = [((s - a) / (b - a), s) for s in singular]
        met = [(t.real.mid(), s) for t, s in places if t.imag.contains(0) and 0 < t.real < 1]
        for _, s in sorted(met, key=lambda pair: pair[0]):
            others = [a, b, *(z for z in singular if z is not s)]
            step = (b - a) / abs(b - a) * min(abs(z - s).lower() for z in others) / 3
            path += [s - step, s - step * acb(0, 1), s + step]
        path.append(b)
    return path
