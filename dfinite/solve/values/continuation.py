"""Analytic continuation from disc to disc (Chudnovsky and Chudnovsky; van der Hoeven)."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import islice, pairwise

from flint import acb, acb_poly, arb, ctx, fmpz_poly

from dfinite import budget
from dfinite.budget import report
from dfinite.errors import InputError, UndecidedError
from dfinite.holonomic.recurrence import Recurrence
from dfinite.holonomic.series import Series
from dfinite.rings.polynomials import shifted
from dfinite.solve.asymptotics.expansion import expansion_of
from dfinite.solve.asymptotics.tails import tail_of
from dfinite.solve.values.numerical import Numerical, bits_for, distinct_roots, floor_of
from dfinite.solve.values.path import Point, with_detours
from dfinite.solve.values.summation import PrecisionTooLow, TaylorSeries

_GUARD_BITS = 64
_ATTEMPTS = 12


def value_of(series: Series, points: Sequence[Point], digits: int, absolute: bool) -> Numerical:
    """The series continued from 0 through `points`, to `digits` digits that the balls prove.

    With `absolute`, an error below 10^-digits is enough.
    """
    origin = Point.of(0)
    points = [b for a, b in pairwise([origin, *points]) if a != b]
    continuation = _Continuation(series, points)
    wanted = bits_for(digits + 2)
    precision = wanted + _GUARD_BITS
    for _ in range(_ATTEMPTS):
        with ctx.workprec(precision):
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
        elif known > 4 * max(precision - known, 0) + 4 * wanted + 2_000:
            raise UndecidedError(
                f"the value is below 10^-{known * 3 // 10 - 1} and may be zero, so it has no known "
                "digit; absolute=True accepts that"
            )
        else:
            precision = max(2 * precision, precision - known + wanted)
    raise UndecidedError(f"the value is still not known to {digits} digits with {precision} bits")


class _Continuation:
    def __init__(self, series: Series, points: list[Point]) -> None:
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
            if self.points[-1] == Point.of(0):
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
        with ctx.workprec(ctx.prec + 4 * bits + 500):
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
        """At an ordinary point. The term z^j·D^i sends z^m to m(m-1)…(m-i+1)·z^(m-i+j)."""
        by_shift: dict[int, acb_poly] = defaultdict(acb_poly)
        falling, lowest = (
            fmpz_poly([1]),
            min(i - q.degree() for i, q in enumerate(self.equation) if q),
        )
        for i, q in enumerate(self.equation):
            for j, c in enumerate(acb_poly(q)(acb_poly([centre, 1])).coeffs()):
                by_shift[i - j - lowest] += acb_poly(shifted(falling, i - j - lowest)) * c
            falling *= fmpz_poly([-i, 1])
        return TaylorSeries([by_shift[k] for k in range(len(self.equation) - lowest)], jet)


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
