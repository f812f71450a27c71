"""The exact leading estimate of the number of tandem walks."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import arb, fmpq_poly

from dfinite import budget
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import InputError, UndecidedError
from dfinite.printable import Printable, shown_estimate
from dfinite.rings.balls import working_precision
from dfinite.rings.numbers import Number, exact, natural, whole
from dfinite.tandem.constants import Constant, positive_root
from dfinite.tandem.half_plane import free_end_polynomial, step_polynomial
from dfinite.tandem.model import Point, TandemModel
from dfinite.tandem.zero_drift import ZeroDriftWalk, require_a_random_walk


@dataclass(frozen=True)
class ExactAsymptotics(Printable):
    """a(k) ~ constant·growth^k·k^exponent, where a(k) counts the length n = period·k + residue.

    In terms of the length, the count is ~ kappa·gamma^n·n^exponent. `walk` holds α and σ²; it is
    None for walks that end anywhere, whose estimate does not involve them.
    """

    model: TandemModel
    constant: Constant
    growth: Constant
    exponent: Number
    kappa: Constant
    gamma: Constant
    walk: ZeroDriftWalk | None

    @property
    def constants(self) -> dict[str, Constant]:
        """α, γ, σ² and κ by name, or γ and κ alone for walks that end anywhere."""
        if self.walk is None:
            return {"gamma": self.gamma, "kappa": self.kappa}
        alpha, variance = self.walk.alpha, self.walk.variance
        return {"alpha": alpha, "gamma": self.gamma, "sigma^2": variance, "kappa": self.kappa}

    def estimate(self, k: int, bits: int = 64) -> arb:
        """A ball around constant·growth^k·k^exponent. It does not bound the error on a(k)."""
        if (k := whole(k, "the index")) < 1:
            raise InputError("the estimate is defined from the index 1 on")
        bits = natural(bits, "the number of bits") + k.bit_length()
        with working_precision(bits):
            power = arb(k) ** arb(exact(self.exponent))
            value: arb = self.constant.ball(bits) * self.growth.ball(bits) ** k * power
        return value

    def sympy(self, k: Any = "k") -> Any:
        """The exact estimate, in a SymPy symbol or one of that name."""
        from sympy import Rational, Symbol

        k = Symbol(k) if isinstance(k, str) else k
        return self.constant.sympy() * self.growth.sympy() ** k * k ** Rational(self.exponent)

    def text(self, digits: int = 12, name: str = "a", variable: str = "k") -> str:
        """The estimate in decimals. A whole number for the growth is written as one."""
        return shown_estimate(self, "text", digits, name, variable)

    def latex(self, digits: int = 12, name: str = "a", variable: str = "k") -> str:
        return shown_estimate(self, "latex", digits, name, variable)

    def __repr__(self) -> str:
        return str(self)


@budget.scoped
def exact_asymptotics(model: object, *, limits: Limits = IN_FORCE) -> ExactAsymptotics:
    """The leading estimate of a tandem model, by the theorems of Bousquet-Mélou, Fusy and Raschel.

    Args:
        model: A `TandemModel`.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        The estimate a(k) ~ constant·growth^k·k^exponent, with those three attributes. They are
        exact, and `constant.sympy()` gives the constant to SymPy.

    Raises:
        UndecidedError: If the theorems do not cover the model: one with a negative weight, with
            digons alone, with no walk, or with no finite set of face degrees.

    Example:
        >>> from dfinite import TandemModel
        >>> from dfinite.tandem import exact_asymptotics
        >>> tutte = exact_asymptotics(TandemModel([3]))
        >>> tutte, tutte.constant.sympy()
        (a(k) ~ 0.551328895422 * 27^k * k^(-4), sqrt(3)/pi)
    """
    if not isinstance(model, TandemModel):
        raise UndecidedError("exact asymptotics need a TandemModel: a finite set of face degrees")
    model.require()
    if model.is_empty:
        raise UndecidedError("the model has no walk, so every count is 0 and has no estimate")
    require_a_random_walk(model)
    return _free_end(model) if model.end is None else _fixed_end(model, model.end)


def _fixed_end(model: TandemModel, end: Point) -> ExactAsymptotics:
    """`eq:asympt`: the probability of a walk is its weight times α^((c-a)-(d-b))/γ^n."""
    (a, b), (c, d) = model.start, end
    walk = ZeroDriftWalk(dict(model.faces))
    gamma, local = walk.gamma.factor, walk.local_limit(model.start, end)
    kappa = local.factor * walk.alpha.factor ** ((d - b) - (c - a))
    constant = kappa * gamma**model.residue / model.period**4
    return ExactAsymptotics(
        model,
        constant=Constant(constant, local.radicand, local.half_pis),
        growth=Constant(gamma**model.period),
        exponent=-4,
        kappa=Constant(kappa, local.radicand, local.half_pis),
        gamma=walk.gamma,
        walk=walk,
    )


def _free_end(model: TandemModel) -> ExactAsymptotics:
    """`thm:alg` gives P(W)/t with W = t·φ(W), an aperiodic inverse function (Flajolet and
    Sedgewick, Theorem VII.2). With φ(τ) = τ·φ′(τ) and γ = φ′(τ),

    [t^n] P(W)/t ~ P′(τ)·√(φ(τ)/(2π·φ″(τ)))·γ^(n+1)·n^(-3/2).
    """
    phi = step_polynomial(model.weights)
    slope = phi.derivative()
    at_tau = positive_root(phi - fmpq_poly([0, 1]) * slope).field
    gamma = Constant(at_tau(slope))
    factor = at_tau(free_end_polynomial(phi, model.start).derivative() * slope)
    kappa = Constant(factor, at_tau(phi) / at_tau(2 * slope.derivative()), half_pis=1)
    return ExactAsymptotics(model, kappa, gamma, Fraction(-3, 2), kappa, gamma, walk=None)
