"""The sequences that we prove things about: constant terms of P·Sⁿ, with the symmetries of S."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from math import prod
from operator import mul

from flint import fmpq, fmpq_mat, fmpz_mat

from dfinite import budget
from dfinite.rings.laurent import Exponent, Laurent, dot
from dfinite.rings.numbers import over_common_integer

Matrix = tuple[Exponent, ...]


def symmetries(terms: Mapping[Exponent, fmpq], variables: int) -> tuple[Matrix, ...]:
    """Each G ≠ 1 in GL(Z) with c(Gα) = c(α), if the support spans the space; otherwise none.

    G is fixed by the images of a basis within the support. It keeps the form ⟨α,β⟩ = αᵀQ⁻¹β with
    Q = Σ ααᵀ, which prunes the search (Plesken and Souvignier, 1997).
    """
    support = sorted(alpha for alpha in terms if any(alpha))
    basis: list[Exponent] = []
    for alpha in support:
        if fmpz_mat([*map(list, basis), list(alpha)]).rank() > len(basis):
            basis.append(alpha)
    if len(basis) < variables:
        return ()
    rows = fmpq_mat([list(alpha) for alpha in support])
    duals, _ = (rows * (rows.transpose() * rows).inv()).numer_denom()
    dual = {a: tuple(map(int, row)) for a, row in zip(support, duals.tolist(), strict=True)}

    def images(chosen: list[Exponent]) -> Iterator[list[Exponent]]:
        if len(chosen) == variables:
            yield chosen
            return
        alpha = basis[len(chosen)]
        wanted = [dot(dual[alpha], beta) for beta in basis[: len(chosen) + 1]]
        for image in support:
            products = [dot(dual[image], beta) for beta in [*chosen, image]]
            if terms[image] == terms[alpha] and products == wanted:
                yield from images([*chosen, image])

    inverse = fmpq_mat([list(alpha) for alpha in basis]).inv()
    found = []
    for chosen in images([]):
        matrix, denominator = (inverse * fmpq_mat([list(a) for a in chosen])).numer_denom()
        g = tuple(tuple(map(int, row)) for row in matrix.transpose().tolist())
        fixes = (terms.get(tuple(dot(row, a) for row in g)) == terms[a] for a in support)
        if chosen != basis and denominator == 1 and all(fixes):
            found.append(g)
    return tuple(found)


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
        return int(over_common_integer(self.steps.polynomial.coeffs())[1])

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
        budget.report("expanding terms", k)
        power = self.steps ** self.length(k)
        return [power[tuple(-e for e in alpha)] for alpha in exponents]

    def term(self, k: int) -> fmpq:
        """a(k), from its definition."""
        if k < len(self.head):
            return self.head[k]
        weight = self.weight.terms()
        return sum(map(mul, weight.values(), self.moments(weight, k)), fmpq())
