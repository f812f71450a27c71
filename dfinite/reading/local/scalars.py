"""Exponents and coefficients, which are SymPy's and may be irrational and hold parameters."""

from typing import Any

import sympy

from dfinite.reading import constants
from dfinite.rings import atoms
from dfinite.rings.balls import working_precision
from dfinite.rings.numbers import exact
from dfinite.rings.sympy_forms import number


def for_series(x: Any) -> Any:
    """In the type that a `Puiseux` takes."""
    if not isinstance(x, sympy.Expr):
        return x
    return exact(x) if x.is_Rational else atoms.scalar_of(x) if x.free_symbols else x


def tidy(x: Any) -> Any:
    """Multiplied out, or with parameters in lowest terms."""
    if (x := number(x)).is_Rational:
        return x
    if x.free_symbols and not x.has(sympy.CRootOf):
        return sympy.factor(number(atoms.scalar_of(x)))
    return sympy.expand(sympy.expand(x).replace(_is_high_power, _reduced))


def _is_high_power(x: Any) -> bool:
    is_power = x.is_Pow and isinstance(x.base, sympy.CRootOf) and x.exp.is_Integer
    return bool(is_power and x.exp >= x.base.poly.degree())


def _reduced(power: Any) -> Any:
    minimal = power.base.poly
    rest = sympy.Poly(minimal.gen**power.exp, minimal.gen, domain=sympy.QQ).rem(minimal)
    return sympy.Add(*(c * power.base**i for (i,), c in rest.terms()))


def is_zero(x: Any) -> bool:
    """Either answer is certain, or else this raises `UndecidedError`."""
    if x.is_Rational:
        return not x
    if x.free_symbols:
        return atoms.is_zero(atoms.scalar_of(x))
    return constants.is_zero(x)


def integer_value(x: Any) -> int | None:
    """An algebraic number as an integer, or None. A parameter is an indeterminate."""
    if (x := tidy(x)).is_Rational or x.free_symbols:
        return int(x) if x.is_Integer else None
    # Minimal polynomials are slow, so they are spared where the number is far from any integer.
    with working_precision(64):
        rough = constants.with_quick_roots(x).evalf(20)
        nearest = int(sympy.re(rough).round())
        if abs(rough - nearest) > (1 + abs(nearest)) * 1e-12:
            return None
    return nearest if constants.is_zero(x - nearest) else None
