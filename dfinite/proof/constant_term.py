"""The sequences that we prove things about: constant terms of P·Sⁿ."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from math import lcm, prod
from operator import mul

from flint import fmpq

from dfinite import budget
from dfinite.proof.symmetries import Matrix, symmetries
from dfinite.rings.laurent import Exponent, Laurent


@dataclass(frozen=True, eq=False)
class ConstantTerm:
    """a(k) = CT[P·Sⁿ] at n = period·k + residue, with S the `steps` and P the `weight`.

    `symmetries` lists, without the identity, a group of unimodular maps α ↦ Gα that fix S.
    `facets` may give the Newton polytope of S as {α : f·α ≤ h for each f}, with one h > 0.
    Whoever gives it promises that no face of S has a singular point on the torus.
    `head` holds the first terms, if the formula starts later than they do.
    """

    steps: Laurent
    weight: Laurent
    period: int = 1
    residue: int = 0
    symmetries: tuple[Matrix, ...] = ()
    facets: tuple[Exponent, ...] = ()
    head: tuple[fmpq, ...] = ()

    @staticmethod
    def symmetrised(
        steps: Laurent, weight: Laurent, residue: int = 0, head: tuple[fmpq, ...] = ()
    ) -> ConstantTerm:
        """The problem with every symmetry of S."""
        group = symmetries(steps.terms(), len(steps.corner))
        return ConstantTerm(steps, weight, residue=residue, symmetries=group, head=head)

    def length(self, k: int) -> int:
        return self.period * k + self.residue

    @cached_property
    def scale(self) -> int:
        """The least positive integer q for which q·S has integer coefficients."""
        return lcm(*(int(c.q) for c in self.steps.terms().values()))

    def require(self, k: int) -> None:
        """Refuse to multiply out the power of S that a(k) needs, if it would not fit in memory."""
        n, steps = max(0, self.length(k)), self.steps.polynomial
        monomials = prod(n * max(0, int(width)) + 1 for width in steps.degrees()) // self.period
        numerator = int(sum(abs(c) for c in steps.coeffs()) * self.scale)
        megabytes = monomials * (n * (numerator.bit_length() + self.scale.bit_length()) + 256) >> 23
        budget.require("megabytes", megabytes, f"the memory in MB to expand the power {n} of S")

    def moments(self, exponents: Iterable[Exponent], k: int) -> list[fmpq]:
        """CT[x^α·Sⁿ] for each α at the length n of a(k), by multiplying out."""
        self.require(k)
        power = self.steps ** self.length(k)
        return [power[tuple(-e for e in alpha)] for alpha in exponents]

    def term(self, k: int) -> fmpq:
        """a(k), from its definition."""
        if k < len(self.head):
            return self.head[k]
        weight = self.weight.terms()
        return sum(map(mul, weight.values(), self.moments(weight, k)), fmpq())
