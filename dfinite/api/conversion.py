"""The two ways in: `sequence` and `series`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, cast

from dfinite import budget
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import InputError, UnsupportedError
from dfinite.holonomic.sequences import Recurrence, Series
from dfinite.reading.definitions import InitialValues
from dfinite.reading.formulas import at_values, definition_of

if TYPE_CHECKING:
    from dfinite.reading.local.values import LocalSeries
    from dfinite.reading.scaled import ScaledSeries


@budget.scoped
def sequence(
    source: object,
    variable: Any = None,
    *,
    initial: InitialValues | None = None,
    offset: int = 0,
    valid_from: int | None = None,
    values: Mapping[Any, object] | None = None,
    limits: Limits = IN_FORCE,
) -> Recurrence:
    """The sequence that a formula defines: a closed form, a recurrence or a generating function.

    Args:
        source: The formula: text, LaTeX, a SymPy expression, or an equation as `rsolve` takes it.
            Any further letter in it is a parameter.
        variable: The index, which may be left out if it is clear.
        initial: For an equation, a list of the first terms or a dict such as `{a(0): 1}`.
        offset: The index of the first term.
        valid_from: For an equation, the least n for which it holds.
        values: Numbers for parameters, such as `{"t": 2}`.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        The sequence as a `Recurrence`, with its initial values.

    Example:
        >>> from dfinite import sequence
        >>> print(sequence("binomial(2n, n)/(n+1)"))
        (n+2)*a(n+1) = 2*(2*n+1)*a(n)
        for n >= 0, with a(0) = 1
    """
    if isinstance(source, Recurrence):
        source = source.as_expr(variable)
    a = definition_of(at_values(source, values), initial, offset, valid_from, variable)
    if a.statement.bare and (initial is not None or valid_from is not None):
        raise InputError("initial values and a range go with an equation, not with an expression")
    return a.recurrence()


@budget.scoped
def series(
    source: object,
    variable: Any = None,
    *,
    initial: InitialValues | None = None,
    at: object = None,
    side: str | None = None,
    limits: Limits = IN_FORCE,
) -> Series | ScaledSeries | LocalSeries:
    """The series of an expression, an equation, or a `HolonomicFunction`.

    Args:
        source: Text, LaTeX or SymPy. An equation is linear, as `dsolve` takes it, or algebraic.
        variable: The variable of the series, which may be left out if it is clear.
        initial: For an equation, a list of the first coefficients, or a dict such as
            `{y(0): 0, y(x).diff(x).subs(x, 0): 1}`.
        at: The point of the expansion, an algebraic number or "oo". By default it is that of the
            initial conditions, or 0.
        side: The side from which x tends to a finite point, "right" by default or "left".
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        A `Series`. If a coefficient is irrational, as those of erf(x) are, it is a `ScaledSeries`.
        Anything but a power series at 0 is a `LocalSeries`.

    Example:
        >>> import sympy
        >>> from sympy.abc import x
        >>> from dfinite import series
        >>> print(series(sympy.exp(x) * sympy.sin(x)))
        y''(x) - 2*y'(x) + 2*y(x) = 0
        for the power series with y(0) = 0, y'(0) = 1
    """
    from dfinite.reading.functions import series_of

    place, refusal, is_origin = None, None, True
    if at is not None or side is not None:
        from dfinite.reading.local.points import ORIGIN, Point

        asked = Point.of(0 if at is None else at, side)
        place, is_origin = None if at is None else asked, asked == ORIGIN
    if is_origin:
        try:
            return series_of(source, variable, initial)
        except (InputError, UnsupportedError) as error:
            refusal = error
    from dfinite.reading.local.functions import expansion_of

    return cast("LocalSeries", expansion_of(source, variable, initial, place, side, refusal))
