"""The random tandem walk without drift, and its harmonic function in the quadrant.

The results are `prop:asympz_enum` and `prop:local_limit` of Bousquet-Mélou, Fusy and Raschel.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from math import comb
from typing import Any

from flint import fmpq_poly

from dfinite import budget
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import InputError, UndecidedError
from dfinite.rings.number_fields import Algebraic
from dfinite.tandem.constants import Constant, positive_root
from dfinite.tandem.model import Faces, Point, TandemModel, point


def require_a_random_walk(model: TandemModel) -> None:
    """Raise UndecidedError unless the weights are positive, with a face of degree 3 or more."""
    if min(model.weights.values()) < 0:
        raise UndecidedError("the limit theorems for tandem walks need non-negative weights")
    if max(model.weights) == 0:
        raise UndecidedError("the limit theorems for tandem walks need a face degree above 2")


@dataclass(frozen=True, init=False)
class ZeroDriftWalk:
    """The random walk that takes a step (i,j) with probability weight·α^(i-j)/γ.

    α > 0 cancels the drift and γ normalises: α² = Σ C(r+1,2)·w_r/α^r and γ = Σ C(r+2,2)·w_r/α^r.
    Its numbers are exact constants, which have `sympy()` and `decimal(digits)`, and which `float`
    accepts.

    Args:
        faces: A list of face degrees, or a dict from each degree r+2 to its positive weight w_r.
        limits: A `Limits` on time and size, in place of those in force.

    Example:
        >>> from dfinite.tandem import ZeroDriftWalk
        >>> walk = ZeroDriftWalk([4])
        >>> walk.gamma.sympy(), walk.variance.sympy(), walk.harmonic(0, 0).sympy()
        (2*sqrt(3), 2/3, 2*sqrt(6))
    """

    model: TandemModel
    limits: Limits

    @budget.scoped
    def __init__(self, faces: Faces, *, limits: Limits = IN_FORCE) -> None:
        model = TandemModel(faces)
        model.require()
        require_a_random_walk(model)
        vars(self).update(model=model, limits=budget.limits())

    @property
    def alpha(self) -> Constant:
        """The number α that cancels the drift."""
        return Constant(self._alpha)

    @property
    def gamma(self) -> Constant:
        """The number γ, the growth rate of the walks with a fixed end, for each step."""
        return Constant(self._gamma)

    @property
    def variance(self) -> Constant:
        """σ² = Σ z_r·C(r+2,3), half the variance of either coordinate of a step."""
        return Constant(self._moment(2, 3) / self._gamma)

    @property
    def probabilities(self) -> dict[Point, Constant]:
        """The probability of each step."""
        steps = {(j - r, j): z for r, z in self._levels.items() for j in range(r + 1)}
        steps = {(1, -1): self._alpha**2, **steps}
        scale = self._gamma.inverse()
        return {step: Constant(z * scale) for step, z in steps.items()}

    @property
    def covariance(self) -> Any:
        """The covariance of a step, as a SymPy matrix."""
        from sympy import ImmutableMatrix

        return self.variance.sympy() * ImmutableMatrix([[2, -1], [-1, 2]])

    def harmonic(self, a: int, b: int) -> Constant:
        """The discrete harmonic function V of the walk.

        V(a,b) is the mean of V after one step from (a,b), with V = 0 outside the quadrant.

        Args:
            a: The first coordinate of a point in the quadrant.
            b: The second.

        Returns:
            V(a,b), as an exact constant.

        Example:
            >>> from dfinite.tandem import ZeroDriftWalk
            >>> ZeroDriftWalk([3]).harmonic(1, 0).sympy()
            18*sqrt(3)
        """
        return Constant(self._sigma_v((a, b)), self._precision)

    def harmonic_series(self, u: Any = "u", v: Any = "v") -> Any:
        """The generating function Σ V(a,b)·u^a·v^b of the harmonic function.

        Args:
            u: A SymPy symbol, or its name.
            v: Another.

        Returns:
            (2/σ)·(1-uv)/((1-u)³(1-v)³·Λ(u)), in SymPy.

        Example:
            >>> from dfinite.tandem import ZeroDriftWalk
            >>> ZeroDriftWalk([3]).harmonic_series()
            6*sqrt(3)*(-u*v + 1)/((1 - u)**3*(1 - v)**3)
        """
        from sympy import Symbol

        u, v = (Symbol(name) if isinstance(name, str) else name for name in (u, v))
        monic = sum(Constant(c).sympy() * u**k for k, c in enumerate(self._lambda))
        return self.harmonic(0, 0).sympy() * (1 - u * v) / ((1 - u) ** 3 * (1 - v) ** 3 * monic)

    def survival(self, a: int, b: int) -> Constant:
        """The C for which n steps from (a,b) stay in the quadrant with probability ~ C/n^1.5.

        Args:
            a: The first coordinate of the start.
            b: The second.

        Returns:
            C = V(a,b)/(4√π), as an exact constant.

        Example:
            >>> from dfinite.tandem import ZeroDriftWalk
            >>> ZeroDriftWalk([3]).survival(0, 0).sympy()
            3*sqrt(3)/(2*sqrt(pi))
        """
        return Constant(self._sigma_v((a, b)) / 4, self._precision, half_pis=1)

    def local_limit(self, start: Point, end: Point) -> Constant:
        """The C for which n steps stay in the quadrant and end at `end` with probability ~ C/n⁴.

        This holds along the n with 2n ≡ (c-d) - (a-b) modulo ι, the gcd of the face degrees.

        Args:
            start: The point (a,b).
            end: The point (c,d).

        Returns:
            C = ι·V(a,b)·V(d,c)/(4√3·π·σ²), as an exact constant.

        Example:
            >>> from dfinite.tandem import ZeroDriftWalk
            >>> ZeroDriftWalk([3]).local_limit((0, 0), (0, 0)).sympy()
            81*sqrt(3)/pi
        """
        (a, b), (c, d) = point(start, "start"), point(end, "end")
        if self.model.iota % 2 == 0 and (a + b + c + d) % 2:
            raise InputError(f"no walk leads from {a, b} to {c, d}")
        product = self._sigma_v((a, b)) * self._sigma_v((d, c))
        return Constant(product * self._precision**2 * self.model.iota / 12, 3, half_pis=2)

    @staticmethod
    def limit_density(x: Any = "x", y: Any = "y") -> Any:
        """The limit density of the position after n steps in the quadrant, over σ√n.

        Args:
            x: A SymPy symbol, or its name.
            y: Another.

        Returns:
            The density, in SymPy. It is the same for all faces.

        Example:
            >>> from dfinite.tandem import ZeroDriftWalk
            >>> ZeroDriftWalk.limit_density()
            sqrt(3)*x*y*(x + y)*exp(-x**2/3 - x*y/3 - y**2/3)/(3*sqrt(pi))
        """
        from sympy import Symbol, exp, pi, sqrt

        x, y = (Symbol(name) if isinstance(name, str) else name for name in (x, y))
        return x * y * (x + y) * exp(-(x**2 + x * y + y**2) / 3) / sqrt(3 * pi)

    @cached_property
    def _alpha(self) -> Algebraic:
        weights = self.model.weights
        p = max(weights)
        lower = [-comb(r + 1, 2) * weights.get(r, 0) for r in range(p, 0, -1)]
        return positive_root(fmpq_poly([*lower, 0, 0, 1]))

    @cached_property
    def _levels(self) -> dict[int, Algebraic]:
        """γ·z_r = w_r/α^r. Dividing by γ here would swell every coefficient that follows."""
        return {r: self._alpha**-r * w for r, w in self.model.weights.items()}

    def _moment(self, shift: int, k: int) -> Algebraic:
        """γ·Σ_r z_r·C(r+shift, k)."""
        terms = (z * comb(max(r + shift, 0), k) for r, z in self._levels.items())
        return sum(terms, self._alpha.field(0))

    @cached_property
    def _gamma(self) -> Algebraic:
        return self._moment(2, 2)

    @cached_property
    def _precision(self) -> Algebraic:
        """1/σ²."""
        return self._gamma / self._moment(2, 3)

    @cached_property
    def _lambda(self) -> list[Algebraic]:
        """The coefficients of Λ(u)/Λ(0), where Λ = Σ_k u^k Σ_r z_r·C(r-k+1,2) and Λ(0) = α²/γ."""
        return [self._moment(1 - k, 2) * self._alpha**-2 for k in range(max(self._levels))]

    def _sigma_v(self, position: Point) -> Algebraic:
        """σ·V(a,b) = [u^a] Σ_i (i+1)(b+1)(i+b+2)·u^i / Λ(u)."""
        a, b = point(position, "point")
        with self.limits:
            budget.require("endpoint", a, "the abscissa of the point")
        quotient: list[Algebraic] = []
        for i in range(a + 1):
            value = self._alpha.field((i + 1) * (b + 1) * (i + b + 2))
            for c, earlier in zip(self._lambda[1:], reversed(quotient), strict=False):
                value -= c * earlier
            quotient.append(value)
        return quotient[a] * self._gamma * self._alpha**-2
