"""Equations as `dsolve` takes them, and the functions of `sympy.holonomic`."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from math import factorial
from typing import Any

import sympy
from flint import fmpq, fmpq_poly
from sympy.core.function import AppliedUndef
from sympy.holonomic import HolonomicFunction

from dfinite.errors import InputError, excerpt
from dfinite.holonomic.algebraic_series import AlgebraicSeries
from dfinite.holonomic.conversions import coefficient_recurrence
from dfinite.holonomic.sequences import Series
from dfinite.holonomic.unrolling import KnownTerms, require_reachable, unroll
from dfinite.ore.operands import indexed
from dfinite.ore.operators import DifferentialOperator
from dfinite.reading.constants import by_monomial
from dfinite.reading.definitions import InitialValues
from dfinite.reading.expansions import Expansion, Part
from dfinite.reading.functions import series_of_function
from dfinite.reading.refusals import require_exact, unsupported
from dfinite.reading.scaled import ScaledSeries, series_of_expression
from dfinite.rings.numbers import bounded_exponent, exact, whole
from dfinite.rings.rational_function import ZERO, RationalFunction, over_common_denominator
from dfinite.rings.sympy_forms import (
    expression_of,
    number,
    polynomial,
    rational_function,
    variable_of,
)


def series_of(
    source: object, variable: Any, initial: InitialValues | None
) -> Series | ScaledSeries:
    if isinstance(source, HolonomicFunction):
        if initial is not None:
            raise InputError("a HolonomicFunction carries its own initial conditions")
        return series_of_holonomic(source)
    expression = expression_of(source)
    is_equation = isinstance(expression, sympy.Equality) or expression.has(AppliedUndef)
    if isinstance(expression, sympy.Equality):
        expression = expression.lhs - expression.rhs
    if not is_equation and initial is not None:
        raise InputError("initial values and a range go with an equation, not with an expression")
    x = variable_of(expression, variable, "x")
    require_exact(expression, x)
    if not is_equation:
        return series_of_expression(expression, x)
    return series_of_equation(expression, x, () if initial is None else initial)


def series_of_equation(zero: Any, x: Any, initial: InitialValues) -> Series | ScaledSeries:
    """The power series solution of zero = 0, which is linear in y, y', … or polynomial in y."""
    y = _unknown(zero)(x)
    values = given_values(initial, 0, partial(derivative_at, y.func))
    if zero.atoms(AppliedUndef) != {y}:
        raise unsupported(zero, f"the unknown function must be written {y}")
    if min(values, default=0) < 0:
        raise InputError(f"a power series has no coefficient of {x}^{min(values)}")
    zero = zero.replace(sympy.Derivative, lambda *args: sympy.diff(*args))
    orders = {y: 0} | {d: d.derivative_count for d in zero.atoms(sympy.Derivative) if d.expr == y}
    if len(orders) == 1 and not zero.is_polynomial(y) and zero.is_rational_function(y, x):
        zero = sympy.numer(sympy.cancel(zero))
    if len(orders) == 1 and (curve := zero.as_poly(y)) is not None and curve.degree() > 1:
        rows = over_common_denominator([_coefficient(c, x) for c in curve.all_coeffs()[::-1]])[0]
        if sorted(values) != list(range(len(values))):
            raise InputError("the initial values of an algebraic equation must have no gap")
        return AlgebraicSeries(rows, [values[k] for k in sorted(values)]).series()
    coefficients, right = _linear(zero, orders, x)
    polynomials, common = over_common_denominator(coefficients)
    if right == 0:
        return _solution(polynomials, values)
    given = {k: exact(c) for k, c in values.items()}
    g = series_of_function(right * polynomial(common, x), x)
    recurrence, forcing = coefficient_recurrence(polynomials), g.recurrence.known_terms()
    # The recurrence at n is the coefficient of x^(n - lowest) in the equation.
    lowest = min(i - q.degree() for i, q in enumerate(polynomials) if q)
    offset = min(lowest, 1 - len(recurrence))
    given |= dict.fromkeys(range(offset, 0), fmpq())
    stream = unroll(recurrence, given, offset, offset, lambda n: forcing(n - lowest))
    term = KnownTerms(stream, offset)
    term(max(given, default=0))
    operator = g.operator * DifferentialOperator(polynomials)
    return Series.from_truncations(operator, lambda n: fmpq_poly([*map(term, range(n))]), g.guessed)


def series_of_holonomic(function: Any) -> Series | ScaledSeries:
    """A `HolonomicFunction` with its initial conditions at 0."""
    if function.x0 != 0 or function.y0 is None:
        raise unsupported(function, "it needs initial conditions at 0")
    ring = function.annihilator.parent.base
    operator = [_coefficient(ring.to_sympy(p), function.x) for p in function.annihilator.listofpoly]
    if not isinstance(function.y0, dict):
        return _solution(
            operator, {k: exact_constant(c) / factorial(k) for k, c in enumerate(function.y0)}
        )
    (exponent, coefficients), *others = function.y0.items()
    if others or exponent != int(exponent) or exponent < 0:
        raise unsupported(function, "it is not given as one power series at 0")
    require_reachable(int(exponent))
    return _solution(
        operator, dict(enumerate(map(exact_constant, [0] * int(exponent) + [*coefficients])))
    )


def _solution(operator: Sequence[object], values: Mapping[int, Any]) -> Series | ScaledSeries:
    """By linearity, each irrational number among the initial values has a solution of its own."""
    if all(c.is_Rational for c in values.values()):
        return Series(operator, values)
    parts = (Part(Series(operator, given), c) for c, given in by_monomial(values).items())
    return ScaledSeries.of(Expansion(parts))


def _unknown(zero: Any) -> Any:
    unknowns = {(a.func, len(a.args)) for a in zero.atoms(AppliedUndef)}
    if [arity for _, arity in unknowns] != [1]:
        raise InputError("the equation must have one unknown function, of one variable")
    return unknowns.pop()[0]


def _linear(
    zero: Any, orders: Mapping[Any, Any], variable: Any
) -> tuple[list[RationalFunction], Any]:
    """The c_i and the right side of Σ c_i·(the unknown of order i) = right."""
    symbols = {unknown: sympy.Dummy() for unknown in orders}
    form = zero.xreplace(symbols)
    # A derivative is blind to the unknown in a condition, as in a Piecewise.
    for part in sympy.preorder_traversal(form):
        if part.args and not (part.is_Add or part.is_Mul) and part.has(*symbols.values()):
            raise unsupported(zero, "the equation is not linear")
    coefficients = [ZERO] * (bounded_exponent(max(orders.values())) + 1)
    for unknown, symbol in symbols.items():
        if (slope := form.diff(symbol)).has(*symbols.values()):
            raise unsupported(zero, "the equation is not linear")
        coefficients[orders[unknown]] += _coefficient(slope, variable)
    while coefficients and not coefficients[-1]:
        coefficients.pop()
    if not coefficients:
        raise InputError("every coefficient of the equation is zero")
    return coefficients, -form.xreplace(dict.fromkeys(symbols.values(), sympy.S.Zero))


def _coefficient(expression: Any, variable: Any) -> RationalFunction:
    if (function := rational_function(expression, variable)) is None:
        raise unsupported(
            expression, f"a coefficient must be a rational function of {variable} over Q"
        )
    return function


def exact_constant(value: Any) -> Any:
    if isinstance(value, sympy.Expr) and value.is_number and value.is_finite is not False:
        require_exact(value, None)
        return value
    return number(value)


def given_values(
    initial: InitialValues, offset: int, read: Callable[[Any, Any], tuple[int, Any]]
) -> dict[int, Any]:
    """Terms by index, from a list or a dict. `read` takes the keys that are not integers."""
    return dict(
        read(key, exact_constant(value))
        if isinstance(key, sympy.Expr) and not key.is_Number
        else (whole(key, "an index"), exact_constant(value))
        for key, value in indexed(initial, offset)
    )


def derivative_at(unknown: Any, key: Any, value: Any) -> tuple[int, Any]:
    """The coefficient that y(0) or y(x).diff(x, k).subs(x, 0) gives."""
    if key == unknown(0):
        return 0, value
    if isinstance(key, sympy.Subs) and key.point == (0,) and key.expr.is_Derivative:
        k = bounded_exponent(key.expr.derivative_count)
        if key.expr == unknown(*key.variables).diff(*key.variables, k):
            return k, value / factorial(k)
    raise InputError(f"{excerpt(key)} is not the value at 0 of {unknown} or of a derivative")
