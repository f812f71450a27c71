"""Values of a power series, by analytic continuation from disc to disc in ball arithmetic.

After Chudnovsky and Chudnovsky, and van der Hoeven. In each disc, Cauchy's majorants bound the
tail: if Σ_i B_i·σ^(r-i) ≤ 1, where B_i bounds |p_i(n)/p_r(n)| from some n on, then from there
|a(n)|·σⁿ never exceeds its largest value on r consecutive terms.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import islice, pairwise
from math import comb, isfinite
from typing import Any

from flint import acb, acb_poly, arb, ctx, fmpq

from dfinite import budget
from dfinite.budget import report
from dfinite.errors import InputError, UndecidedError, excerpt
from dfinite.holonomic.conversions import coefficient_recurrence
from dfinite.holonomic.sequences import Recurrence, Series
from dfinite.rings.balls import Numerical, bits_for, distinct_roots, floor_of, working_precision
from dfinite.rings.numbers import exact
from dfinite.solve.asymptotics.expansion import expansion_of
from dfinite.solve.asymptotics.tails import tail_of

_DECIMAL = re.compile(r"\s*[-+]?[0-9]{0,4000}\.?[0-9]{1,4000}(?:[eE][-+]?[0-9]{1,4})?\s*")
_TEST_EVERY = 16
_GUARD_BITS = 64
_GUARD_DIGITS = 10
_ATTEMPTS = 12


@dataclass(frozen=True)
class ExactPoint:
    """A complex number. Each part is an exact rational, or a constant of SymPy or mpmath."""

    real: Any
    imaginary: Any

    @staticmethod
    def of(given: Any) -> ExactPoint:
        """A float or an mpmath number stands for its exact binary value; "0.1" is one tenth."""
        # SymPy comes first: its 3 + I has an `_mpc_` too, but a rounded one.
        if getattr(given, "is_number", False) and given.is_finite:
            return ExactPoint(*map(_part, given.as_real_imag()))
        if isinstance(given, complex) or (hasattr(given, "imag") and hasattr(given, "_mpc_")):
            return ExactPoint(_part(given.real), _part(given.imag))
        return ExactPoint(_part(given), fmpq())

    def ball(self) -> acb:
        return acb(_ball(self.real), _ball(self.imaginary))

    def height(self) -> int:
        """The number of bits that it takes to write."""
        parts = self.real, self.imaginary
        return sum(x.height_bits() if isinstance(x, fmpq) else 4 * len(str(x)) for x in parts)


def _part(given: Any) -> Any:
    if isinstance(given, float) and isfinite(given):
        return exact(Fraction(given))
    if isinstance(given, str | Decimal) and _DECIMAL.fullmatch(str(given)):
        return exact(Fraction(str(given).strip()))
    is_constant = getattr(given, "is_number", False) and given.is_real and not given.is_Number
    if is_constant or _is_lazy(given):
        return given
    if hasattr(given, "_mpf_"):
        sign, mantissa, exponent, _ = given._mpf_
        # Infinities and NaN have a mantissa of zero beside an exponent that is not.
        if mantissa or not exponent:
            budget.require(
                "expansion", abs(exponent) * 3 // 10, "the number of digits in the point"
            )
            return fmpq(-int(mantissa) if sign else int(mantissa)) * fmpq(2) ** int(exponent)
    try:
        return exact(given)
    except InputError:
        raise InputError(
            f"{excerpt(given)} is not a point: give a finite number of Python, mpmath or SymPy"
        ) from None


def _is_lazy(given: Any) -> bool:
    """Whether it is like mpmath's `pi`, which gives as many bits as it is asked for."""
    return callable(given) and hasattr(given, "_mpf_") and hasattr(given, "context")


def _ball(part: Any) -> arb:
    if isinstance(part, fmpq):
        return arb(part)
    if _is_lazy(part):
        return arb(_part(part(prec=ctx.prec + 10))) * arb(1, arb(2) ** -ctx.prec)
    from sympy.core.evalf import PrecisionExhausted

    digits = ctx.prec * 10 // 33 + 10
    try:
        value = part.evalf(digits, maxn=4 * digits, strict=True)
    except PrecisionExhausted:
        raise InputError(f"SymPy cannot tell {excerpt(part)} from zero; simplify it") from None
    if not value.is_Number:
        raise InputError(f"SymPy gives no numerical value to {excerpt(part)}")
    return arb(_part(value)) * arb(1, arb(2) ** -ctx.prec)


def with_detours(vertices: Sequence[acb], singular: Sequence[acb]) -> list[acb]:
    """The path, bent away from each singular point that one of its edges meets or grazes.

    A bend stays in a disc with no other singular point, and on the edge's own side. A point on the
    edge is passed on the right: on a ray from 0 that is the principal branch of mpmath.
    """
    path = [vertices[0]]
    for a, b in pairwise(vertices):
        places = [((s - a) / (b - a), s) for s in singular]
        for t, s in sorted(places, key=lambda pair: pair[0].real.mid()):
            others = [a, b, *(z for z in singular if z is not s)]
            radius = (min(abs(z - s).lower() for z in others) / abs(b - a) / 3).lower()
            if 0 < t.real < 1 and abs(t.imag) < radius / 2:
                step, side = (b - a) * radius, acb(0, 1 if t.imag < 0 else -1)
                foot = a + (b - a) * t.real
                path += [foot - step, foot + step * side, foot + step]
        path.append(b)
    return path


class PrecisionTooLow(ArithmeticError):
    """The balls are too wide to go on. The caller starts again with more bits."""


@dataclass(frozen=True)
class TaylorSeries:
    """Σ a(n)·zⁿ with Σ_i p_i(n)·a(n+i) = 0 past the `known` terms, and a(n) = 0 for n < 0.

    No p_i has a higher degree than the last, which does not vanish past the known terms.
    """

    polynomials: Sequence[acb_poly]
    known: Sequence[acb]

    def reach(self) -> arb | None:
        """How far from the centre to sum: half a radius that the majorants prove. None for any."""
        *lower, leading = self.polynomials
        degree = leading.degree()
        limits = [abs(p[degree] / leading[degree]).upper() for p in lower]
        if not all(limit.is_finite() for limit in limits):
            raise PrecisionTooLow
        radii = [(1 / b).root(len(lower) - i).mid() for i, b in enumerate(limits) if b > 0]
        if not radii:
            return None
        radius = min(radii)
        while not _majorant(limits, radius) < 1.01:
            radius = (radius * 0.9).mid()
        return radius / 2

    def jet(self, z: acb, count: int) -> list[acb]:
        """The first `count` Taylor coefficients at z ≠ 0, which is within reach."""
        *lower, leading = self.polynomials
        order, radius = len(lower), abs(z).upper() * 1.5
        # The loop is on the summands u(n) = a(n)·zⁿ.
        scaled = [-p * z ** (order - i) for i, p in enumerate(lower)]
        u = [acb()] * order + [a * z**n for n, a in enumerate(self.known)]
        largest, epsilon = _largest(u), arb(2) ** -ctx.prec
        while True:
            for _ in range(max(_TEST_EVERY, len(u) // 32)):
                n, last = len(u) - 2 * order, u[len(u) - order :]
                total = sum((p(n) * x for p, x in zip(scaled, last, strict=True)), acb())
                u.append(total / leading(n))
                if not u[-1].is_finite():
                    raise PrecisionTooLow
                largest = max(largest, u[-1].abs_upper())
            length, size = len(u) - order, _largest(u[len(u) - order :])
            small = size <= largest * epsilon and length > 5 * count + order
            if small and _majorant(self._bounds(length - order), radius) <= 1:
                break
            budget.require("terms", length, "the number of terms to sum")
            report("summing the series", length)
        jet, real = [], all(x.imag.is_zero() for x in u)
        real = real and all(c.imag.is_zero() for p in (*scaled, leading) for c in p.coeffs())
        for k in range(count):
            report("summing the derivatives", k, count)
            # |u(length+j)| ≤ size·(2/3)^(j+1), and (length+j)^k ≤ length^k·(5/4)^j.
            tail = arb(0, (4 * size * length**k).upper())
            total = sum((x * comb(n, k) for n, x in enumerate(u[order:])), acb())
            jet.append((total + acb(tail, 0 if real else tail)) / z**k)
        return jet

    def _bounds(self, n: int) -> list[arb]:
        """The B_i from n > 0 on. Each is infinite if n is too small to bound p_r from below."""
        *lower, leading = self.polynomials
        degree = leading.degree()

        def size(coefficients: list[acb]) -> arb:
            return sum((abs(c) / arb(n) ** (degree - k) for k, c in enumerate(coefficients)), arb())

        least = abs(leading[degree]) - size(leading.coeffs()[:-1])
        return [size(p.coeffs()) / least if least > 0 else arb.pos_inf() for p in lower]


def _largest(balls: Iterable[acb]) -> arb:
    return max((x.abs_upper() for x in balls), default=arb())


def _majorant(bounds: Sequence[arb], radius: arb) -> arb:
    return sum((b * radius ** (len(bounds) - i) for i, b in enumerate(bounds)), arb())


def combined_value(
    parts: Sequence[tuple[Any, Series]], points: Sequence[ExactPoint], digits: int, absolute: bool
) -> Numerical:
    """Σ constant·series, for constants of SymPy. The working digits grow with the cancellation."""
    spare = _GUARD_DIGITS
    while spare < budget.limits().precision // 2:
        working = digits + spare
        with working_precision(bits_for(working + _GUARD_DIGITS)):
            values = [value_of(f, points, working, True).ball() for _, f in parts]
            pairs = [(_constant(c), v) for (c, _), v in zip(parts, values, strict=True)]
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


def _constant(constant: Any) -> acb:
    try:
        parts = constant.evalf(ctx.prec * 10 // 33, strict=True).as_real_imag()
    except ArithmeticError:
        raise UndecidedError(f"SymPy finds no digits for the constant {constant}") from None
    return ExactPoint(*map(_part, parts)).ball()


def value_of(
    series: Series, points: Sequence[ExactPoint], digits: int, absolute: bool
) -> Numerical:
    """The series continued from 0 through `points`, to `digits` digits that the balls prove.

    With `absolute`, an error below 10^-digits is enough.
    """
    origin = ExactPoint.of(0)
    points = [b for a, b in pairwise([origin, *points]) if a != b]
    continuation = _Continuation(series, points)
    wanted = bits_for(digits + 2)
    precision = wanted + _GUARD_BITS
    for _ in range(_ATTEMPTS):
        with working_precision(precision):
            try:
                ball = continuation.value()
            except PrecisionTooLow:
                precision *= 2
                continue
            if ball.is_exact() or ball.rel_accuracy_bits() >= wanted:
                return Numerical.of(ball, digits)
            known = -floor_of(ball.rad().log() / arb(2).log()) - 1
            if absolute and known >= wanted:
                return Numerical.of(acb() if ball.contains(0) else ball, digits)
        if not ball.contains(0):
            precision += wanted - ball.rel_accuracy_bits() + _GUARD_BITS
        elif known > 4 * max(precision - known, 0) + 4 * wanted + budget.limits().precision // 2:
            raise UndecidedError(
                f"the value is below 10^-{known * 3 // 10 - 1} and may be zero, so it has no known "
                "digit; absolute=True accepts that"
            )
        else:
            precision = max(2 * precision, precision - known + wanted)
    raise UndecidedError(f"the value is still not known to {digits} digits with {precision} bits")


class _Continuation:
    def __init__(self, series: Series, points: list[ExactPoint]) -> None:
        self.series, self.points = series, points
        self.tail = _convergent(series.recurrence) if points else series.recurrence
        self.equation = series.polynomials

    def value(self) -> acb:
        if not self.points:
            return acb(next(self.series.recurrence.exact_terms()))
        known = islice(
            self.series.recurrence.exact_terms(), self.tail.regular_from + self.tail.order
        )
        local = TaylorSeries([*map(acb_poly, self.tail.polynomials)], [*map(acb, known)])
        reach, balls = local.reach(), [point.ball() for point in self.points]
        # An entire function needs no path, nor does one whose path stays in the first disc.
        if reach is None or all(abs(z) < reach * 1.2 for z in balls):
            if self.points[-1] == ExactPoint.of(0):
                return local.known[0] if local.known else acb()
            return local.jet(balls[-1], 1)[0]
        edges, jet = [*pairwise(self._path())], list[acb]()
        for edge, (a, b) in enumerate(edges):
            # Fractions of the edge are exact, so that every centre is on it.
            done = arb()
            while done < 1:
                if jet:
                    reach = (local := self._around(a + (b - a) * done, jet)).reach()
                further = (
                    arb(1) if reach is None else min((done + reach / abs(b - a)).mid(), arb(1))
                )
                if not further > done:
                    raise PrecisionTooLow
                jet = local.jet((b - a) * (further - done), len(self.equation) - 1)
                done = further
                report("following the path", edge, len(edges))
        return jet[0]

    def _path(self) -> list[acb]:
        """Points and roots this close, with so few bits to write them, are taken to coincide."""
        bits = sum(p.height() for p in self.points) + self.equation[-1].height_bits()
        with working_precision(ctx.prec + 4 * bits + 500):
            balls = [point.ball() for point in self.points]
            if self._meets(balls):
                self.equation = self.series.desingularized().polynomials
            if self._meets(balls):
                raise UndecidedError(
                    "the point, or a corner of the path, is a singular point of the differential "
                    "equation, and limits there are not computed"
                )
            return with_detours([acb(), *balls], distinct_roots(self.equation[-1]))

    def _meets(self, balls: list[acb]) -> bool:
        return any(acb_poly(self.equation[-1])(z).contains(0) for z in balls)

    def _around(self, centre: acb, jet: list[acb]) -> TaylorSeries:
        """At an ordinary point."""
        moved = [acb_poly(q)(acb_poly([centre, 1])) for q in self.equation]
        return TaylorSeries(coefficient_recurrence(moved), jet)


def _convergent(a: Recurrence) -> Recurrence:
    """A recurrence for the far coefficients in which no solution grows like a power of n!."""
    if a.polynomials[-1].degree() < a.degree:
        a = tail_of(a)
    if a.polynomials[-1].degree() == a.degree:
        budget.require("terms", a.regular_from, "the last singular index")
        return a
    [first, *_] = expansion_of(a, 1, 1, 1).components
    if first.solution.factorial > 0:
        raise InputError("the series diverges at every x ≠ 0: its coefficients grow factorially")
    raise UndecidedError(
        "0 is an irregular singular point, where the sum has no bound on its error"
    )
