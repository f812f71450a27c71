"""The two ways in from SymPy: `sequence` and `series`."""

from typing import Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.holonomic import HolonomicFunction

from dfinite import budget
from dfinite.errors import InputError
from dfinite.holonomic.initial_values import InitialValues, recurrence_of
from dfinite.holonomic.sequences import Recurrence, Series
from dfinite.reading.equations import sequence_of_equation, series_of_equation, series_of_holonomic
from dfinite.reading.recurrence import parse_recurrence
from dfinite.reading.refusals import require_exact
from dfinite.reading.scaled import ScaledSeries, series_of_expression
from dfinite.reading.terms import sequence_of_terms
from dfinite.rings.numbers import position
from dfinite.rings.sympy_forms import expression_of, variable_of


def sequence(
    source: object,
    variable: Any = None,
    *,
    initial: InitialValues | None = None,
    offset: int = 0,
    valid_from: int | None = None,
) -> Recurrence:
    """The sequence of a SymPy expression in n, an equation as `rsolve` takes it, or a recurrence
    as text, which our own grammar reads.

    It starts at index `offset`. For an equation, `initial` is a list of the first terms or a dict
    such as {a(0): 1}, and `valid_from` is the least n for which it holds, if it starts late.

    >>> from sympy.abc import n
    >>> print(sequence(sympy.binomial(2*n, n) / (n + 1)))
    (n+2)*a(n+1) = 2*(2*n+1)*a(n)
    for n >= 0, with a(0) = 1
    """
    if isinstance(source, str):
        if variable is not None:
            raise InputError("a recurrence given as text names its own variable")
        return recurrence_of(parse_recurrence(source), initial, offset, valid_from)
    expression, n, is_equation = _read(source, variable, "n", (initial, valid_from))
    offset = position(offset, "the offset")
    # SymPy evaluates the first terms outright, and 2^n or n! is out of reach at a far index.
    budget.require("terms", abs(offset), "the distance of the offset from 0")
    if not is_equation:
        return sequence_of_terms(expression, n, offset)
    start = None if valid_from is None else position(valid_from, "valid_from")
    return sequence_of_equation(expression, n, () if initial is None else initial, offset, start)


def series(
    source: object, variable: Any = None, *, initial: InitialValues | None = None
) -> Series | ScaledSeries:
    """The power series at 0 of a SymPy expression, a `HolonomicFunction`, or an equation.

    The equation is linear, as `dsolve` takes it, or algebraic. `initial` is a list of the first
    coefficients, or a dict such as {y(0): 0, y(x).diff(x).subs(x, 0): 1}. If a coefficient is
    irrational, as those of erf(x) are, the result is a `ScaledSeries`.

    >>> from sympy.abc import x
    >>> print(series(sympy.exp(x) * sympy.sin(x)))
    y''(x) - 2*y'(x) + 2*y(x) = 0
    for the power series with y(0) = 0, y'(0) = 1
    """
    if isinstance(source, HolonomicFunction):
        if initial is not None:
            raise InputError("a HolonomicFunction carries its own initial conditions")
        return series_of_holonomic(source)
    expression, x, is_equation = _read(source, variable, "x", (initial,))
    if not is_equation:
        return series_of_expression(expression, x)
    return series_of_equation(expression, x, () if initial is None else initial)


def _read(
    source: object, variable: Any, usual: str, options: tuple[object, ...]
) -> tuple[Any, Any, bool]:
    """The expression or what the equation sets to zero, its variable, and which it is."""
    expression = expression_of(source)
    is_equation = isinstance(expression, sympy.Equality) or expression.has(AppliedUndef)
    if isinstance(expression, sympy.Equality):
        expression = expression.lhs - expression.rhs
    if not is_equation and any(option is not None for option in options):
        raise InputError("initial values and a range go with an equation, not with an expression")
    variable = variable_of(expression, variable, usual)
    require_exact(expression, variable)
    return expression, variable, is_equation
