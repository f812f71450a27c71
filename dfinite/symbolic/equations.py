"""Equations as `rsolve` and `dsolve` take them, and the functions of `sympy.holonomic`."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from math import factorial
from typing import Any

import sympy
from flint import fmpq, fmpq_poly
from sympy.core.function import AppliedUndef

from dfinite.algebra.algebraic_series import AlgebraicSeries
from dfinite.algebra.conversions import coefficient_recurrence
from dfinite.algebra.equation import Equation
from dfinite.algebra.known_terms import KnownTerms, require_reachable
from dfinite.algebra.numbers import exact, whole
from dfinite.algebra.operands import bounded_exponent
from dfinite.algebra.operators import DifferentialOperator, ShiftOperator
from dfinite.algebra.polynomials import integer_roots
from dfinite.algebra.rational_function import ZERO, RationalFunction, over_common_denominator
from dfinite.algebra.recurrence import Recurrence
from dfinite.algebra.series import Series
from dfinite.algebra.sympy_forms import polynomial, rational_function
from dfinite.algebra.unrolling import unroll_inhomogeneous
from dfinite.errors import InputError, excerpt
from dfinite.solve.initial_values import InitialValues, recurrence_of
from dfinite.symbolic.functions import series_of_function
from dfinite.symbolic.refusals import unsupported
from dfinite.symbolic.terms import sequence_of_terms


def sequence_of_equation(
    zero: Any, n: Any, initial: InitialValues, offset: int, valid_from: int | None
) -> Recurrence:
    """The solution of zero = 0, which is linear in a(n + integer)."""
    unknown = _unknown(zero)
    given = _given(initial, offset, partial(_term, unknown))
    shifts = {a: a.args[0] - n for a in zero.atoms(AppliedUndef)}
    if not all(k.is_Integer for k in shifts.values()):
        raise unsupported(zero, f"each index of {unknown} must be {n} plus an integer")
    lowest = int(min(shifts.values()))
    coefficients, right = _linear(zero, {a: k - lowest for a, k in shifts.items()}, n)
    operator = ShiftOperator(c.shifted(-lowest) for c in coefficients)
    if right == 0:
        equation = Equation(operator, lowest_shift=lowest, name=str(unknown), variable=n.name)
        return recurrence_of(equation, given, offset, valid_from)
    offset = min(given, default=offset)
    start = offset if valid_from is None else max(offset, valid_from + lowest)
    polynomials, common = over_common_denominator(operator.coefficients)
    if poles := [k - lowest for k in integer_roots(common) if k >= start]:
        raise InputError(f"the equation has a pole at {n} = {poles[-1]}; set valid_from past it")
    b = sequence_of_terms(right, n, start - lowest).subsequence(1, -lowest, start=start) * common
    stream = unroll_inhomogeneous(polynomials, b.known_terms(), given, offset, start)
    term = KnownTerms(stream, offset)
    term(max(given, default=offset))
    product = b.operator * ShiftOperator(polynomials)
    return Recurrence.reduced(
        over_common_denominator(product.coefficients)[0],
        term,
        holds_from=b.valid_from,
        offset=offset,
        guessed=b.guessed,
    )


def series_of_equation(zero: Any, x: Any, initial: InitialValues) -> Series:
    """The power series solution of zero = 0, which is linear in y, y', … or polynomial in y."""
    y = _unknown(zero)(x)
    given = _given(initial, 0, partial(_derivative, y.func))
    if zero.atoms(AppliedUndef) != {y}:
        raise unsupported(zero, f"the unknown function must be written {y}")
    if min(given, default=0) < 0:
        raise InputError(f"a power series has no coefficient of {x}^{min(given)}")
    zero = zero.replace(sympy.Derivative, lambda *args: sympy.diff(*args))
    orders = {y: 0} | {d: d.derivative_count for d in zero.atoms(sympy.Derivative) if d.expr == y}
    if len(orders) == 1 and (curve := zero.as_poly(y)) is not None and curve.degree() > 1:
        rows = over_common_denominator([_coefficient(c, x) for c in curve.all_coeffs()[::-1]])[0]
        if sorted(given) != list(range(len(given))):
            raise InputError("the initial values of an algebraic equation must have no gap")
        return AlgebraicSeries(rows, [given[k] for k in sorted(given)]).series()
    coefficients, right = _linear(zero, orders, x)
    polynomials, common = over_common_denominator(coefficients)
    if right == 0:
        return Series(polynomials, given)
    g = series_of_function(right * polynomial(common, x), x)
    recurrence, forcing = coefficient_recurrence(polynomials), g.recurrence.known_terms()
    # The recurrence at n is the coefficient of x^(n - lowest) in the equation.
    lowest = min(i - q.degree() for i, q in enumerate(polynomials) if q)
    offset = min(lowest, 1 - len(recurrence))
    given |= dict.fromkeys(range(offset, 0), fmpq())
    stream = unroll_inhomogeneous(recurrence, lambda n: forcing(n - lowest), given, offset, offset)
    term = KnownTerms(stream, offset)
    term(max(given, default=0))
    operator = g.operator * DifferentialOperator(polynomials)
    return Series.from_truncations(operator, lambda n: fmpq_poly([*map(term, range(n))]), g.guessed)


def series_of_holonomic(function: Any) -> Series:
    """A `HolonomicFunction` with its initial conditions at 0."""
    if function.x0 != 0 or function.y0 is None:
        raise unsupported(function, "it needs initial conditions at 0")
    ring = function.annihilator.parent.base
    operator = [_coefficient(ring.to_sympy(p), function.x) for p in function.annihilator.listofpoly]
    if not isinstance(function.y0, dict):
        return Series(operator, [exact(c) / factorial(k) for k, c in enumerate(function.y0)])
    (exponent, coefficients), *others = function.y0.items()
    if others or exponent != int(exponent) or exponent < 0:
        raise unsupported(function, "it is not given as one power series at 0")
    require_reachable(int(exponent))
    return Series(operator, [0] * int(exponent) + list(coefficients))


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


def _given(
    initial: InitialValues, offset: int, read: Callable[[Any, fmpq], tuple[int, fmpq]]
) -> dict[int, fmpq]:
    """Terms by index, from a list or a dict. `read` takes the keys that are not integers."""
    if isinstance(initial, str) or not isinstance(initial, Iterable):
        raise InputError("the initial values are a list or a dict")
    pairs = initial.items() if isinstance(initial, Mapping) else enumerate(initial, offset)
    return dict(
        read(key, exact(value))
        if isinstance(key, sympy.Expr) and not key.is_Number
        else (whole(key, "an index"), exact(value))
        for key, value in pairs
    )


def _term(unknown: Any, key: Any, value: fmpq) -> tuple[int, fmpq]:
    if key.func != unknown:
        raise InputError(f"{excerpt(key)} is not a term of {unknown}")
    return whole(key.args[0], "an index"), value


def _derivative(unknown: Any, key: Any, value: fmpq) -> tuple[int, fmpq]:
    """The coefficient that y(0) or y(x).diff(x, k).subs(x, 0) gives."""
    if key == unknown(0):
        return 0, value
    if isinstance(key, sympy.Subs) and key.point == (0,) and key.expr.is_Derivative:
        k = bounded_exponent(key.expr.derivative_count)
        if key.expr == unknown(*key.variables).diff(*key.variables, k):
            return k, value / factorial(k)
    raise InputError(f"{excerpt(key)} is not the value at 0 of {unknown} or of a derivative")
