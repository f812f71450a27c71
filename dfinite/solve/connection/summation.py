"""The values and derivatives of Frobenius's series at a few points, as balls that hold the tails.

Balls widen along a recurrence much faster than the errors grow. So each sum starts from exact
data, with as many more bits as it is expected to lose, and starts again if that was too few.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import ceil, factorial

from flint import acb, acb_poly, arb, ctx

from dfinite import budget
from dfinite.ore.frobenius import Frobenius
from dfinite.rings.balls import working_precision
from dfinite.solve.connection.majorants import Majorant
from dfinite.solve.connection.splitting import leap

SPLITTING_BITS = 3_000
"""From here on binary splitting is quicker, if the matrices are small and their entries short."""
_LEAST_BLOCK, _MOST_BLOCK = 16, 256
_GUARD_BITS = 48
_MAJORANT_BITS = 256

Jets = list[list[list[acb_poly]]]


def summed(
    start: Callable[[], Frobenius],
    exponents: Sequence[acb],
    radius: arb,
    points: Sequence[acb],
    count: int,
    bits: int,
) -> Jets:
    """Σ_n y[n][k]·(z+δ)ⁿ modulo δ^count, by the point z, the solution and k.

    `start` gives the series at the working precision. They converge within `radius`, and `count`
    is at most their order. The aim is an error of 2^-bits times the largest term.
    """
    x = max(z.abs_upper() for z in points)
    with working_precision(_MAJORANT_BITS):
        series = start()
    with working_precision(needed := max(8 * series.coefficients[-1].degree(), _MAJORANT_BITS)):
        series = start() if needed > _MAJORANT_BITS else series
        scale = series.denominator
        coefficients = [c * scale**i for i, c in enumerate(series.coefficients)]
        majorant = Majorant(coefficients, series.exponent / scale, exponents, x)
    with working_precision(64):
        gained = float((radius / x).log() / arb(2).log()) if radius.is_finite() else bits
        lost = _widening(series.coefficients[-1], x)
        # The bound on the tail exceeds the residual by about this many bits.
        excess = min(2 * float(majorant.integrals[-1]), budget.limits().terms) if exponents else 0
        spare = (
            ceil((bits + _GUARD_BITS + excess) * lost / gained + excess) + _GUARD_BITS + 4 * count
        )
    while True:
        with working_precision(bits + spare):
            if jets := _Sum(start(), majorant, points, count, x).within(arb(2) ** -bits):
                return jets
        spare = 2 * spare + _GUARD_BITS


def _widening(leading: acb_poly, x: arb) -> float:
    """The bits by which the radius of a far term y[n]·xⁿ exceeds that of the term before."""
    ratios = [c / leading[0] for c in leading.coeffs()[1:]]
    sizes = [(abs(c.real) + abs(c.imag)) * x**j for j, c in enumerate(ratios, 1)]
    majorant, lost = acb_poly([0, *sizes]), 0.0
    while abs(majorant(2**-lost)) > (1 if leading[0].imag.is_zero() else 0.5):
        lost += 0.25
    return lost


class _Sum:
    def __init__(
        self, series: Frobenius, majorant: Majorant, points: Sequence[acb], count: int, x: arb
    ) -> None:
        self.series, self.majorant, self.points, self.count = series, majorant, points, count
        self.x = x
        # Σ C(n,m)·y[n][k]·zⁿ, by the point, the solution, k and m.
        self.sums = [
            [[[acb()] * count for _ in range(k)] for k in series.logarithms] for _ in points
        ]
        self.rows: list[list[list[acb]]] = []
        self.largest = [
            max((abs(acb(y)).upper() * x**n for (n, _), y in given.items()), default=arb()).mid()
            for given in series.given
        ]
        numbers = [series.exponent, *(c for p in series.coefficients for c in p.coeffs())]
        self.is_real = all(z.imag.is_zero() for z in numbers)
        size = max(series.logarithms) * max(c.degree() for c in series.coefficients)
        pays = size and ctx.prec >= SPLITTING_BITS * max(size / 4, 1) ** 1.5
        # What a step adds to the entries of a product, if binary splitting is to be used.
        self.step_bits = None
        if pays and all(z.is_exact() for z in (*numbers, *points)):
            height = max(z.bits() for z in numbers) + max(z.bits() for z in points)
            self.step_bits = (height + 16 * len(majorant.gaps)) * max(series.logarithms)

    def within(self, tolerance: arb) -> Jets | None:
        """None if the working precision is too low."""
        series, last = self.series, max(self.series.multiplicities, default=0)
        while True:
            budget.require("terms", series.n, "the number of terms to sum")
            budget.report("summing the series", series.n)
            self._advance(is_free=series.n <= last)
            if series.n <= last:
                continue
            with working_precision(64):
                tails = self._tails(tolerance)
            if tails is None:
                return None
            if len(tails) == len(series.residuals):
                return self._jets(tails)

    def _tails(self, tolerance: arb) -> list[arb] | None:
        """The bounds on the tails that are small enough. None if rounding prevents the others."""
        series, w = self.series, self.majorant.size + self.series.n
        gain, tails = self.majorant.gain(series.n), []
        # A residual is about this many times as large as the terms.
        unit = abs(series.coefficients[-1][0]) * (w * series.denominator) ** len(self.majorant.gaps)
        for j, residual in enumerate(series.residuals):
            size, noise = self._residual_size(residual)
            self.largest[j] = max(self.largest[j], ((size - 2 * noise) / unit).mid())
            allowed = self.largest[j] * tolerance
            tail = arb() if size.is_zero() else (size * gain).upper()
            if tail.is_zero() or tail * w ** (self.count - 1) < allowed * factorial(self.count - 1):
                tails.append(tail)
            elif not noise < allowed * unit or (
                noise * 4 > size and self.majorant.slack(series.n) < 2
            ):
                return None
        return tails

    def _residual_size(self, residual: list[acb_poly]) -> tuple[arb, arb]:
        """|R|(x), and the part of it that is rounding."""
        coefficients = [p.coeffs() for p in residual]
        size = sum((acb_poly([c.abs_upper() for c in p]) for p in coefficients), acb_poly())
        noise = sum((acb_poly([c.rad() for c in p]) for p in coefficients), acb_poly())
        power = self.x**self.series.n
        return size(self.x).real * power, noise(self.x).real * power

    def _advance(self, is_free: bool) -> None:
        series = self.series
        steps = max(_LEAST_BLOCK, series.n // 12)
        if is_free or not self.step_bits:
            self.rows += [series.step() for _ in range(min(steps, _MOST_BLOCK))]
            if len(self.rows) >= _MOST_BLOCK:
                self._add_rows()
            return
        self._add_rows()
        steps = max(_LEAST_BLOCK, min(steps, ctx.prec // self.step_bits))
        for sums, block in zip(
            self.sums, leap(series, steps, self.points, self.count), strict=True
        ):
            for j, solution in enumerate(sums):
                for k, jet in enumerate(solution):
                    jet[:] = [s + block[k * self.count + m, j] for m, s in enumerate(jet)]

    def _add_rows(self) -> None:
        first, zero = self.series.n - len(self.rows), acb()
        for j, logs in enumerate(self.series.logarithms):
            for k in range(logs):
                p = acb_poly([row[j][k] if k < len(row[j]) else zero for row in self.rows])
                for m in range(self.count):
                    for sums, z in zip(self.sums, self.points, strict=True):
                        sums[j][k][m] += p(z) * z**first / factorial(m)
                    p = p.derivative().left_shift(1) + p * (first - m)
        self.rows = []

    def _jets(self, tails: list[arb]) -> Jets:
        self._add_rows()
        w, jets = self.majorant.size + self.series.n, []
        for sums, z in zip(self.sums, self.points, strict=True):
            unit = acb(arb(0, 1), 0 if self.is_real and z.imag.is_zero() else arb(0, 1))
            errors = [unit * (w / self.x) ** m / factorial(m) for m in range(self.count)]
            jets.append(
                [
                    [
                        acb_poly([s / z**m + errors[m] * tail for m, s in enumerate(jet)])
                        for jet in solution
                    ]
                    for solution, tail in zip(sums, tails, strict=True)
                ]
            )
        return jets
