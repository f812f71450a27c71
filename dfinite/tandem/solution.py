"""The solution of the functional equation: each count of tandem walks is a constant term.

The formula is Corollary `cor:Qthird` of Bousquet-Mélou, Fusy and Raschel, with S for each 1/t.
"""

from functools import partial

from flint import fmpq_poly

from dfinite.proof.constant_term import ConstantTerm, Terms
from dfinite.rings.laurent import Laurent
from dfinite.tandem.half_plane import free_end_polynomial, step_polynomial
from dfinite.tandem.model import Point, TandemModel

# S(1/y, 1/x) = S(x, y): a walk run backwards and mirrored in the diagonal is a tandem walk.
_REVERSAL = ((0, -1), (-1, 0))


def constant_term(model: TandemModel) -> ConstantTerm:
    """The counts of a model as CT[P·Sⁿ]."""
    if model.end is None:
        return _free_end(model)
    laurent = _laurent(model)
    steps = laurent(dict(model.steps.items()))
    weight = laurent({}) if model.is_empty else _start_factor(model, steps)
    weight *= _end_factor(model, model.end, steps)
    return ConstantTerm(steps, weight, model.period, model.residue, (_REVERSAL,))


def megabytes(model: TandemModel) -> int:
    """The memory that the system of this constant term takes, roughly.

    P reaches the rank r in the Newton polytope. That holds about r^variables monomials, each with
    a multiplier of r terms of r digits.
    """
    (a, b), p = model.start, max(model.general_weights)
    if model.end is None:
        return 20 * (p * (a + 1) + b) ** 3 >> 20
    c, d = model.end
    rank = 0 if model.is_empty else (p + 1) * (a + d + 2) + b + c + 2
    return 20 * rank**4 // model.period**2 >> 20


def _laurent(model: TandemModel) -> partial[Laurent]:
    return partial(Laurent.of, variables=2, parameters=model.parameters)


def _start_factor(model: TandemModel, steps: Laurent) -> Laurent:
    """H(a,b), from H(0,b) = Σ_k y^k·x̄^(b-k) and the decomposition of walks by their first step:

    H(a,b) = S·H(a-1,b+1) - Σ_r z_r Σ_{i ≤ min(r,a-1)} H(a-1-i, b+1+r-i).
    """
    laurent = _laurent(model)
    known: dict[tuple[int, int], Laurent] = {}

    def factor(a: int, b: int) -> Laurent:
        if a == 0:
            return laurent({(k - b, k): 1 for k in range(b + 1)})
        if (a, b) not in known:
            value = steps * factor(a - 1, b + 1)
            for r, z in model.general_weights.items():
                for i in range(min(r, a - 1) + 1):
                    value -= laurent({(0, 0): z}) * factor(a - 1 - i, b + 1 + r - i)
            known[a, b] = value
        return known[a, b]

    return factor(*model.start)


def _end_factor(model: TandemModel, end: Point, steps: Laurent) -> Laurent:
    """-x̄y²·∂S/∂y · (1 - S·x̄² + Σ_r z_r (r+1) x̄^(r+2)) · x̄^c · P_d, where P_0 = 1 and

    P_(e+1) = S·x̄·P_e - Σ_r z_r Σ_{i ≤ min(r,e)} x̄^(r-i+1) P_(e-i).
    """
    (c, d), laurent = end, _laurent(model)
    heights = [laurent({(0, 0): 1})]
    for e in range(d):
        value = steps * laurent({(-1, 0): 1}) * heights[e]
        for r, z in model.general_weights.items():
            for i in range(min(r, e) + 1):
                value -= laurent({(i - r - 1, 0): z}) * heights[e - i]
        heights.append(value)
    derivative = laurent({(i - 1 - c, j + 1): -j * z for (i, j), z in model.steps.items()})
    slope = laurent(
        {(0, 0): 1, **{(-r - 2, 0): (r + 1) * z for r, z in model.general_weights.items()}}
    )
    return derivative * (slope - steps * laurent({(-2, 0): 1})) * heights[d]


def _free_end(model: TandemModel) -> ConstantTerm:
    """Theorem `thm:alg` gives φ(W)·H(W) with W = t·φ(W), where

    φ = 1 + Σ_r z_r (w + … + w^(r+1)),   H = Σ_{i ≤ a} A_i · Σ_{j ≤ b} w^j,
    Σ_i A_i·u^i = 1 / (1 - Σ_r z_r Σ_{i+k < r} u^(i+1)·w^(k+1)).

    By Lagrange inversion, S = φ/w and P = H·(φ - w·φ′).
    """
    phi = step_polynomial(model.general_weights)
    h = free_end_polynomial(phi, model.start).right_shift(1)
    weight = h * (phi - phi.derivative().left_shift(1))

    def laurent(polynomial: fmpq_poly, shift: int) -> Laurent:
        terms: Terms = {(i + shift,): c for i, c in enumerate(polynomial.coeffs())}
        return Laurent.of(terms, 1, model.parameters)

    return ConstantTerm(laurent(phi, -1), laurent(weight, 0))
