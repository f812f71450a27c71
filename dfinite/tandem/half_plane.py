"""Tandem walks in the upper half-plane, seen by their height alone, as polynomials in W.

W = t·φ(W) counts the walks that first go below their starting height at their last step.
"""

from collections.abc import Mapping

from flint import fmpq, fmpq_poly


def step_polynomial(weights: Mapping[int, fmpq]) -> fmpq_poly:
    """φ(w) = 1 + Σ_r z_r (w + … + w^(r+1)), in which w^(h+1) marks the steps that rise by h."""
    return sum((z * fmpq_poly([0] + [1] * (r + 1)) for r, z in weights.items()), fmpq_poly([1]))


def climbs(phi: fmpq_poly, a: int) -> list[fmpq_poly]:
    """A_0 + … + A_i for each i ≤ a, where (W/t)·A_i counts the walks from height 0 to height i.

    A walk is cut where it leaves a height for good. A piece that gains k is one step up by h ≥ k
    and then h-k+1 descents, so Σ A_i·u^i = 1/(1 - Σ_k U_k·u^k) with U_k = Σ_h φ_(h+1)·W^(h-k+1).
    """
    pieces = {k: phi.right_shift(k + 1).left_shift(1) for k in range(1, phi.degree())}
    sums: list[fmpq_poly] = []
    for i in range(a + 1):
        sums.append(sum((u * sums[i - k] for k, u in pieces.items() if k <= i), fmpq_poly([1])))
    return sums


def free_end_polynomial(phi: fmpq_poly, start: tuple[int, int]) -> fmpq_poly:
    """P(w) = w·Σ_{i ≤ a} A_i·Σ_{j ≤ b} w^j, so that t·Q(1,1) = P(W) from the start (a,b)."""
    a, b = start
    return climbs(phi, a)[a] * fmpq_poly([0] + [1] * (b + 1))
