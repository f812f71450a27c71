"""A bound on the tail of a series at a regular point, from its residual (after Mezzarobba, 2019).

Let the operator be Σ c_i(t)·θ(θ-1)…(θ-i+1), of order r. The rows from N on form a series e with
P·e = -R, where R is what the first rows leave. Divide by c_r, and put a_i = c_i/c_r. On row n
each factor θ - j has norm at most w(n) = |λ| + n + 1. So E_n = |e[n]|·w(n)^(r-1) obeys

    n·E_n ≤ κ·(|R/c_r|_n + Σ_(j>0) Σ_i |a_i|_j·w(N)^(i-r+1)·E_(n-j)),

where κ bounds n·w(n)^(r-1) times the inverse of the indicial polynomial at λ + n + S. This is a
differential inequality of order one. With |f|(x) for Σ |f_j|·x^j, its solution is

    Σ E_n·xⁿ ≤ κ/N·|R/c_r|(x)·exp(κ·Σ_i w(N)^(i-r+1)·Σ_(j>0) |a_i|_j·x^j/j).
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count

from flint import acb, acb_poly, arb

from dfinite import budget
from dfinite.rings.balls import working_precision


class Majorant:
    """For |t| ≤ x, where c_r has no root. `exponents` are the indicial roots, with repetitions."""

    def __init__(
        self, coefficients: Sequence[acb_poly], exponent: acb, exponents: Sequence[acb], x: arb
    ) -> None:
        self.size, self.gaps = abs(exponent) + 1, [(exponent - z).real - 1 for z in exponents]
        *lower, leading = (_stretched(c, x) for c in coefficients)
        inverse, defect = _inverse(leading)
        with working_precision(_bits(leading, len(inverse))):
            # 1/c_r = inverse/(1 - δ), where |δ| is the defect.
            self.reciprocal = _norm(inverse) / (1 - defect)
            varying = [(c - leading * (c[0] / leading[0])).right_shift(1) for c in lower]
            self.integrals = [_norm((c * inverse).integral()) / (1 - defect) for c in varying]

    def slack(self, n: int) -> arb:
        """κ from row n on. Each quotient in it tends to 1 monotonically."""
        slack = arb(1)
        for gap in self.gaps:
            if not gap + n > 0 or n < len(self.gaps):
                return arb.pos_inf()
            slack *= ((self.size + n) / (gap + n)).max(arb(1))
        return slack

    def gain(self, n: int) -> arb:
        """g with Σ_(j≥n) j^m·|e[j]|·x^j ≤ g·w(n)^m·|R|(x), for m < r."""
        slack, w, order = self.slack(n), self.size + n, len(self.gaps)
        if not slack.is_finite():
            return slack
        growth = sum((a / w ** (order - 1 - i) for i, a in enumerate(self.integrals)), arb())
        return (slack / n * self.reciprocal * (slack * growth).exp() / w ** (order - 1)).upper()


def _stretched(p: acb_poly, x: arb) -> acb_poly:
    return acb_poly([c * x**j for j, c in enumerate(p.coeffs())])


def _norm(p: acb_poly) -> arb:
    return sum((c.abs_upper() for c in p.coeffs()), arb())


def _bits(p: acb_poly, length: int) -> int:
    return 64 + 4 * p.degree() + length // 4


def _inverse(p: acb_poly) -> tuple[acb_poly, arb]:
    """A polynomial close to 1/p by Newton's iteration, and the norm of 1 - p times it."""
    inverse = acb_poly([1 / p[0]])
    for doublings in count(1):
        budget.require("terms", length := 1 << doublings, "the number of terms of a majorant")
        with working_precision(_bits(p, length)):
            inverse = acb_poly([c.mid() for c in inverse.coeffs()])
            if (defect := _norm(error := 1 - p * inverse)) < 1 / 16:
                break
            inverse += (inverse * error.truncate(length)).truncate(length)
    return inverse, defect
