"""The numerical value of a power series."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from dfinite import budget
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import InputError
from dfinite.holonomic.algebraic_series import AlgebraicSeries
from dfinite.holonomic.sequences import Series
from dfinite.ore.operands import is_scaled
from dfinite.rings.balls import digits_of, working_precision
from dfinite.rings.numbers import require_numbers
from dfinite.solve.connection.points import ExactPoint
from dfinite.solve.values import combined_value, value_of

if TYPE_CHECKING:
    from dfinite.reading.scaled import ScaledSeries


@budget.scoped
def evaluate(
    series: Series | AlgebraicSeries | ScaledSeries,
    point: object,
    *,
    digits: int = 15,
    path: Iterable[object] = (),
    absolute: bool = False,
    limits: Limits = IN_FORCE,
) -> Any:
    """The value of a power series at a real or complex point.

    The series is continued along the straight line from 0, or through the corners in `path`. A
    singular point on the way is passed on the right, which gives mpmath's principal branches.

    Args:
        series: A `Series`, an `AlgebraicSeries` or a `ScaledSeries`.
        point: The value of x.
        digits: The number of significant digits that must be right.
        path: The points to go through on the way from 0.
        absolute: Whether an error below 10^-digits is enough, so that a zero has a value too.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        An mpmath number.

    Example:
        >>> from dfinite import Series, evaluate
        >>> logarithm = Series([0, 1, [1, 1]], [0, 1])
        >>> print(evaluate(logarithm, 9))
        2.30258509299405
        >>> print(evaluate(logarithm, 0, path=[-1 + 1j, -2, -1 - 1j]))
        (0.0 + 6.28318530717959j)
    """
    if isinstance(series, AlgebraicSeries):
        series = series.series()
    if hasattr(series, "side"):
        raise InputError("only a power series at 0 has values here, not an expansion at a point")
    if not isinstance(series, Series) and not is_scaled(series):
        raise InputError(
            f"only a Series has values, not the type {type(series).__name__}; make one with "
            "series(expression) from a power series at 0, or with generating_function() from a "
            "sequence"
        )
    require_numbers(getattr(series, "parameters", ()), "a numerical value")
    if isinstance(path, str) or not isinstance(path, Iterable):
        raise InputError("the path is a list of the points to go through")
    with working_precision(64):
        points = [ExactPoint.of(z) for z in (*path, point)]
    digits = digits_of(digits)
    if isinstance(series, Series):
        return value_of(series, points, digits, absolute).mpmath()
    if all(point == ExactPoint.of(0) for point in points) and series[0] == 0:
        absolute = True
    return combined_value(series.parts, points, digits, absolute).mpmath()
