"""Values of a power series to a given number of digits, which `connection` proves."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, TypeVar

from flint import acb, arb, ctx

from dfinite import budget
from dfinite.errors import UndecidedError
from dfinite.holonomic.sequences import Series
from dfinite.rings.balls import Numerical, bits_for, floor_of, working_precision
from dfinite.solve.connection.continuation import Continuation, DivergenceError
from dfinite.solve.connection.points import ExactPoint

_GUARD_BITS = 16
_GUARD_DIGITS = 10
_Part = TypeVar("_Part")


def balls_of_parts(ball: Callable[[_Part], acb], parts: Iterable[_Part]) -> list[acb]:
    """Those of the parts of one series. It has no value if exactly one of them has none.

    Two such parts may cancel, as eˣ/(1-x) and e/(1-x) do at 1, and no ball can show that.
    """
    balls, failures = [], []
    for part in parts:
        try:
            balls.append(ball(part))
        except DivergenceError as error:
            failures.append(error)
    if failures[1:]:
        raise UndecidedError(
            "the series is a sum of parts with irrational factors; several of them have no value "
            "at the point, and they may cancel"
        )
    if failures:
        raise failures[0]
    return balls


def combined_value(
    parts: Sequence[tuple[Any, Series]], points: Sequence[ExactPoint], digits: int, absolute: bool
) -> Numerical:
    """Σ constant·series, for constants of SymPy. The working digits grow with the cancellation."""
    spare = _GUARD_DIGITS
    while spare < budget.limits().precision // 2:
        working = digits + spare
        with working_precision(bits_for(working + _GUARD_DIGITS)):
            constants = [_constant(c) for c, _ in parts]
            values = balls_of_parts(partial(_ball, points, working), (f for _, f in parts))
            pairs = [*zip(constants, values, strict=True)]
            total = sum((c * v for c, v in pairs), acb())
            error = sum((abs(c) * abs(v).max(arb(1)) for c, v in pairs), arb()) / 10**working
            if error * 10 ** (digits + 2) < abs(total).max(arb(int(absolute))):
                # A part below the error is noise.
                real, imaginary = (t if abs(t) > error else 0 for t in (total.real, total.imag))
                return Numerical.of(acb(real, imaginary), digits)
        spare *= 2
    raise UndecidedError(
        "the value may be zero, so it has no known digit; absolute=True accepts that"
    )


def _ball(points: Sequence[ExactPoint], digits: int, series: Series) -> acb:
    return value_of(series, points, digits, True).ball()


def _constant(constant: Any) -> acb:
    try:
        parts = constant.evalf(ctx.prec * 10 // 33, strict=True).as_real_imag()
    except ArithmeticError:
        raise UndecidedError(f"SymPy finds no digits for the constant {constant}") from None
    return acb(*(ExactPoint.of(part).ball().real for part in parts))


def value_of(
    series: Series, points: Sequence[ExactPoint], digits: int, absolute: bool
) -> Numerical:
    """The series continued from 0 through `points`, to `digits` digits that the balls prove.

    With `absolute`, an error below 10^-digits is enough.
    """
    wanted = bits_for(digits + 2)
    if all(point == ExactPoint.of(0) for point in points):
        # A divergent series has this one value.
        with working_precision(wanted):
            return Numerical.of(acb(next(series.recurrence.exact_terms())), digits)
    function, bits = Continuation(series), wanted + _GUARD_BITS
    while True:
        ball = function.limit(points[-1], bits, points[:-1])
        with working_precision(bits):
            if ball.is_exact() or ball.rel_accuracy_bits() >= wanted:
                return Numerical.of(ball, digits)
            if absolute:
                return Numerical.of(acb() if ball.contains(0) else ball, digits)
            known = -floor_of(ball.rad().log() / arb(2).log()) - 1
        if not ball.contains(0):
            bits = known + wanted - ball.rel_accuracy_bits() + _GUARD_BITS
        elif known > 4 * wanted + budget.limits().precision // 2:
            raise UndecidedError(
                f"the value is below 10^-{known * 3 // 10 - 1} and may be zero, so it has no known "
                "digit; absolute=True accepts that"
            )
        else:
            bits = 2 * known
