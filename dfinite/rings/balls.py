"""Ball arithmetic: its working precision, and results as decimal text and mpmath's numbers."""

from __future__ import annotations

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import acb, arb, ctx, fmpq, fmpz_poly

from dfinite import budget
from dfinite.errors import InputError
from dfinite.rings.numbers import exact, whole

_turn = threading.RLock()
if hasattr(os, "register_at_fork"):
    # The thread that holds the lock does not exist in a forked child.
    os.register_at_fork(after_in_child=lambda: globals().update(_turn=threading.RLock()))


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """Compute with balls of that many bits, while no other thread does.

    FLINT has one precision for the whole process. So has mpmath, and SymPy's `evalf` sets it for
    a moment. Every operation on balls and every `evalf` therefore belongs in such a block.
    """
    turn = _turn
    while not turn.acquire(timeout=0.1):
        budget.report("waiting for another thread's numerical work", 0)
    try:
        with ctx.workprec(bits):
            yield
    finally:
        turn.release()


def bits_for(digits: int) -> int:
    return digits * 10 // 3 + 10


def digits_of(given: object) -> int:
    """The number of digits that a user asks for."""
    if (digits := whole(given, "the number of digits")) < 1:
        raise InputError("at least one digit is needed")
    budget.require("precision", digits, "the number of digits")
    return digits


def distinct_roots(polynomial: fmpz_poly) -> list[acb]:
    """Disjoint balls around the complex roots, at FLINT's working precision."""
    # FLINT's stub omits the multiplicities.
    pairs: list[Any] = polynomial.complex_roots()
    return [root for root, _ in pairs]


def floor_of(x: arb) -> int:
    """The floor of a ball's midpoint."""
    mantissa, exponent = map(int, x.mid().man_exp())
    return mantissa << exponent if exponent >= 0 else mantissa >> -exponent


def magnitude(x: arb) -> int:
    """⌊log₁₀|x|⌋ for the midpoint of a ball, which is not zero."""
    return floor_of(abs(x.mid()).log() / arb(10).log())


@dataclass(frozen=True, repr=False)
class Numerical:
    """A complex number known to `digits` digits of its larger part. Each part is m·2^e."""

    real: tuple[int, int]
    imaginary: tuple[int, int]
    digits: int

    @staticmethod
    def of(ball: acb, digits: int) -> Numerical:
        """The midpoint, without a part that is too small to show in those digits."""
        with working_precision(64):
            noise = abs(ball.mid()) / arb(10) ** digits
            parts = [x.mid() if abs(x.mid()) > noise else arb() for x in (ball.real, ball.imag)]
        (a, b), (c, d) = (map(int, x.man_exp()) for x in parts)
        return Numerical((a, b), (c, d), digits)

    def ball(self) -> acb:
        """The midpoint, at FLINT's working precision."""
        real, imaginary = (arb(m) * arb(2) ** e for m, e in (self.real, self.imaginary))
        return acb(real, imaginary)

    def shortened(self, digits: int) -> Numerical:
        """The same number, with no more than that many digits."""
        with working_precision(bits_for(self.digits) + 64):
            return Numerical.of(self.ball(), min(digits, self.digits))

    def parts(self) -> tuple[str, str]:
        """The real and the imaginary part in decimals, down to the same place."""
        with working_precision(bits_for(self.digits) + 64):
            ball = self.ball()
            sizes = [None if x.is_zero() else magnitude(x) for x in (ball.real, ball.imag)]
            last = max((size for size in sizes if size is not None), default=0) - self.digits
            real, imaginary = (
                "0" if size is None or size <= last else x.mid().str(size - last, radius=False)
                for x, size in zip((ball.real, ball.imag), sizes, strict=True)
            )
        return real.removesuffix("e+0"), imaginary.removesuffix("e+0")

    def distance_to(self, ball: acb) -> str:
        """Two digits that bound the distance from a ball, as a number and as it is printed."""
        with working_precision(bits_for(self.digits) + 64):
            forms = self.ball(), acb(*map(arb, self.parts()))
            # mpmath's form is rounded too.
            rounding = abs(ball) / arb(2) ** (bits_for(self.digits) - 1)
            error = (max(abs(z - ball).upper() for z in forms) + rounding).upper()
            place = magnitude(error) - 1
            leading = floor_of((error / arb(10) ** place).upper()) + 1
        return f"{leading / 10:.1f}e{place + 1:+d}"

    def mpmath(self) -> Any:
        """An `mpf` or an `mpc` with all the digits, whatever mpmath's own precision is."""
        from mpmath import libmp, mp

        bits = bits_for(self.digits)
        real, imaginary = (libmp.from_man_exp(*x, bits, "n") for x in (self.real, self.imaginary))
        return mp.make_mpc((real, imaginary)) if self.imaginary[0] else mp.make_mpf(real)

    def _sympy_(self) -> Any:
        from sympy import Float, I

        value = self.mpmath()
        return Float(value.real, self.digits) + I * Float(value.imag, self.digits)

    def __complex__(self) -> complex:
        return complex(self.mpmath())

    def __float__(self) -> float:
        return float(self.mpmath())

    def __repr__(self) -> str:
        real, imaginary = self.parts()
        if imaginary == "0":
            return real
        return f"{imaginary}*I" if real == "0" else f"{real} + {imaginary}*I".replace("+ -", "- ")


def terminating(value: fmpq | Fraction | int, digits: int) -> str | None:
    """A rational number in decimals, if it has no more than that many after the point."""
    number = exact(value)
    for places in range(digits + 1):
        if (scaled := abs(number) * 10**places).q == 1:
            text, sign = str(scaled).rjust(places + 1, "0"), "-" * (number < 0)
            return sign + (f"{text[:-places]}.{text[-places:]}" if places else text)
    return None
