"""The sequences that we prove things about: constant terms of P·Sⁿ, with the symmetries of S."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from math import comb, prod

from flint import fmpq, fmpq_mat, fmpz_mat

from dfinite import budget
from dfinite.rings.laurent import Exponent, Laurent, dot
from dfinite.rings.numbers import over_common_integer
from dfinite.rings.parameters import Scalar

Matrix = tuple[Exponent, ...]
Terms = dict[Exponent, Scalar]


def symmetries(terms: Mapping[Exponent, Scalar], variables: int) -> tuple[Matrix, ...]:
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
    `head` holds the first terms, if the formula starts later than they do.
    """

    steps: Laurent
    weight: Laurent
    period: int = 1
    residue: int = 0
    symmetries: tuple[Matrix, ...] = ()
    head: tuple[fmpq, ...] = ()

    @staticmethod
    def symmetrised(
        steps: Laurent, weight: Laurent, residue: int = 0, head: tuple[fmpq, ...] = ()
    ) -> ConstantTerm:
        """The problem with every symmetry of S."""
        group = symmetries(steps.terms(), len(steps.corner))
        return ConstantTerm(steps, weight, residue=residue, symmetries=group, head=head)

    @property
    def variables(self) -> int:
        return len(self.steps.corner)

    @property
    def parameters(self) -> tuple[str, ...]:
        return self.steps.parameters

    def fold(self, alpha: Exponent) -> Exponent:
        """The monomial that stands for all of its orbit, since they have the same moments."""
        return min([alpha, *(tuple(dot(row, alpha) for row in g) for g in self.symmetries)])

    def length(self, k: int) -> int:
        return self.period * k + self.residue

    @cached_property
    def scale(self) -> int:
        """The least positive integer q for which q·S has integer coefficients."""
        return int(over_common_integer(self.steps.polynomial.coeffs())[1])

    @cached_property
    def _widths(self) -> list[int]:
        """Those of S along the exponents that determine the others, in S and so in its powers."""
        steps = self.steps.polynomial
        echelon, _, rank = fmpz_mat([[1, *m] for m in steps.monoms()]).rref()
        pivots = (next(i for i, x in enumerate(row[1:]) if x) for row in echelon.tolist()[1:rank])
        return [int(steps.degrees()[i]) for i in pivots]

    def require(self, k: int) -> None:
        """Refuse to multiply out the power of S that a(k) needs, if it would not fit in memory."""
        n, steps = max(0, self.length(k)), self.steps.polynomial
        box = prod(n * width + 1 for width in self._widths) // self.period
        monomials = min(box, comb(n + len(steps), n)) if self.parameters else box
        numerator = int(sum(abs(c) for c in steps.coeffs()) * self.scale)
        megabytes = monomials * (n * (numerator.bit_length() + self.scale.bit_length()) + 256) >> 23
        budget.require("megabytes", megabytes, f"the memory in MB to expand the power {n} of S")

    def moments(self, polynomials: Iterable[Terms], n: int) -> list[Scalar]:
        """CT[F·Sⁿ] for each F, by multiplying out."""
        self.require(-((self.residue - n) // self.period))
        budget.report("expanding terms", n)
        power = self.steps**n
        return [
            sum((c * power[tuple(-e for e in alpha)] for alpha, c in f.items()), fmpq())
            for f in polynomials
        ]

    def term(self, k: int) -> Scalar:
        """a(k), from its definition."""
        if k < len(self.head):
            return self.head[k]
        return self.moments([self.weight.terms()], self.length(k))[0]
