"""A polynomial equation for an expression in radicals, by resultants. No branch is chosen here."""

from functools import reduce
from typing import Any

from flint import fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from dfinite.errors import LimitError, excerpt
from dfinite.holonomic.branches import by_powers_of_y
from dfinite.rings.numbers import bounded_exponent
from dfinite.rings.sympy_forms import rational_function

_RING = fmpz_mpoly_ctx.get(("x", "y", "z"))
X, Y, Z = _RING.gens()
_HIGHEST_DEGREE = 64


def radical_equation(expression: Any, x: Any) -> list[fmpz_poly] | None:
    """The coefficients of 1, y, y², … in a P with P(x, expression) = 0; None if not radicals."""
    equation = _equation(expression, x)
    return None if equation is None else by_powers_of_y(equation)


def _equation(expression: Any, x: Any) -> fmpz_mpoly | None:
    if (f := rational_function(expression, x)) is not None:
        return _in_x(f.denominator) * Y - _in_x(f.numerator)
    is_radical = expression.is_Pow and expression.exp.is_Rational
    if not (is_radical or expression.is_Add or expression.is_Mul):
        return None
    parts, degree = [], expression.exp.q if is_radical else 1
    for argument in [expression.base] if is_radical else expression.args:
        if (part := _equation(argument, x)) is None:
            return None
        parts.append(part)
        degree *= part.degrees()[1]
    if degree > _HIGHEST_DEGREE:
        raise LimitError(f"{excerpt(expression)} may have a degree above {_HIGHEST_DEGREE}")
    if not is_radical:
        return reduce(_sum if expression.is_Add else _product, parts)
    p, q = bounded_exponent(expression.exp.p), expression.exp.q
    return _eliminated(parts[0], Y**q - Z**p if p > 0 else Y**q * Z**-p - 1)


def _sum(a: fmpz_mpoly, b: fmpz_mpoly) -> fmpz_mpoly:
    return _eliminated(a, b.compose(X, Y - Z, Z))


def _product(a: fmpz_mpoly, b: fmpz_mpoly) -> fmpz_mpoly:
    rows = by_powers_of_y(b)
    quotient = (_in_x(p) * Y**i * Z ** (len(rows) - 1 - i) for i, p in enumerate(rows))
    return _eliminated(a, sum(quotient, _RING.constant(0)))


def _eliminated(equation: fmpz_mpoly, relation: fmpz_mpoly) -> fmpz_mpoly:
    """An equation for y, where z is a root of `equation` and relation(x, y, z) = 0."""
    return equation.compose(X, Z, Z).resultant(relation, "z")


def _in_x(p: fmpz_poly) -> fmpz_mpoly:
    return sum((c * X**j for j, c in enumerate(p.coeffs())), _RING.constant(0))
