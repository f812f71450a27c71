"""The sum of a Taylor series whose coefficients obey a recurrence, with a bound on the tail.

If Σ_i B_i·σ^(r-i) ≤ 1, where B_i bounds |p_i(n)/p_r(n)| from some n on, then from there |a(n)|·σⁿ
never exceeds its largest value on r consecutive terms (Cauchy's method of majorants).
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import comb

from flint import acb, acb_poly, arb, ctx

from dfinite import budget
from dfinite.budget import report

_TEST_EVERY = 16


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
