"""The solutions of a differential equation near a point."""

from __future__ import annotations

from typing import Any

from dfinite import budget
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import InputError
from dfinite.reading.local.functions import operator_of
from dfinite.reading.local.points import Point
from dfinite.reading.local.values import LocalBasis


@budget.scoped
def local_solutions(
    equation: object,
    variable: Any = None,
    *,
    at: object = 0,
    side: str | None = None,
    limits: Limits = IN_FORCE,
) -> LocalBasis:
    """An exact basis of formal solutions of a differential equation, near a point.

    Args:
        equation: A `DifferentialOperator`, a series, or a homogeneous equation as text or in SymPy.
        variable: The variable of the equation, which may be left out if it is clear.
        at: The point, an algebraic number or "oo".
        side: The side from which x tends to a finite point, "right" by default or "left".
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        A tuple of `LocalSeries`. Each has the coefficient 1 at its own first monomial, and 0 at
        those of the others.

    Example:
        >>> from dfinite import local_solutions
        >>> [y.terms(2) for y in local_solutions("x*y'' + y' + x*y = 0")]
        [[(1, 1), (-1/4, x**2)], [(1, log(x)), (-1/4, x**2*log(x))]]
    """
    operator, guessed = operator_of(equation, variable)
    if not operator:
        raise InputError("every coefficient of the differential equation is zero")
    return LocalBasis.of(operator, Point.of(at, side), guessed)
