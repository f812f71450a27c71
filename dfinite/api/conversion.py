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

    The formula is text, LaTeX, a SymPy expression in `variable`, or an equation as `rsolve` takes
    it. The sequence starts at index `offset`. For an equation, `initial` is a list of the first
    terms or a dict such as {a(0): 1}, and `valid_from` is the least n for which it holds.
    Any further letter is a parameter, unless `values` gives it a number, as {"t": 2} does.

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

    It is text, LaTeX or SymPy. An equation is linear, as `dsolve` takes it, or algebraic. `initial`
    is a list of the first coefficients, or a dict such as {y(0): 0, y(x).diff(x).subs(x, 0): 1}.
    If a coefficient is irrational, as those of erf(x) are, the result is a `ScaledSeries`.

    Anything but a power series at 0 is a `LocalSeries`. The point `at` is an algebraic number or
    "oo", by default that of the initial conditions or 0, and x tends to it from the right unless
    the `side` is "left".

    >>> import sympy
    >>> from sympy.abc import x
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
