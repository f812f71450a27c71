"""The value of Σ constant·series, from the values of the series."""

from collections.abc import Callable
from typing import Any

from mpmath import mp

from dfinite.errors import UndecidedError
from dfinite.holonomic.series import Series
from dfinite.reading.scaled import ScaledSeries
from dfinite.rings.balls import bits_for

_GUARD_DIGITS = 10
_MOST_DIGITS_LOST = 2_000


def scaled_value(
    series: ScaledSeries, value: Callable[[Series, int], Any], digits: int, absolute: bool
) -> Any:
    """`value(f, d)` errs by less than 10^-d·max(1, |f|). d grows with the cancellation."""
    spare = _GUARD_DIGITS
    while spare < _MOST_DIGITS_LOST:
        working = digits + spare
        with mp.workdps(working + _GUARD_DIGITS):
            pairs = [(_numerical(c), value(f, working)) for c, f in series.parts]
            total = mp.fsum(c * v for c, v in pairs)
            error = mp.fsum(abs(c) * max(1, abs(v)) for c, v in pairs) / mp.mpf(10) ** working
            if error * 10 ** (digits + 2) < max(abs(total), int(absolute)):
                # A part below the error is noise.
                real, imaginary = (t * (abs(t) > error) for t in (total.real, total.imag))
                with mp.workprec(bits_for(digits)):
                    return mp.mpc(real, imaginary) if imaginary else +real
        spare *= 2
    raise UndecidedError(
        "the value may be zero, so it has no known digit; absolute=True accepts that"
    )


def _numerical(constant: Any) -> Any:
    try:
        real, imaginary = constant.evalf(mp.dps, strict=True).as_real_imag()
    except ArithmeticError:
        raise UndecidedError(f"SymPy finds no digits for the constant {constant}") from None
    return mp.mpc(real, imaginary)
