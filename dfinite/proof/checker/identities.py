"""From identities between Laurent polynomials to a system for the moments m_β(n) = CT[b_β·Sⁿ].

A unimodular G that fixes S = Σ c_s·x^s takes a monomial to one with the same moments, so the two
may be folded together. The derivative x_i·∂/∂x_i of x^α·S^(n+1) has no constant term, so R(α, i)
has the moments 0 for n ≥ 0. It is written with n, or with the map u from m(n) to m(n+1)/(n+1):

    R(α, i) = Σ c_s·(α_i + (n+1)·s_i)·x^(α+s)      or      Σ c_s·s_i·x^(α+s) + α_i·u·x^α.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from operator import add, mul
from typing import Any

from flint import fmpq_mpoly, fmpz_mat, fmpz_mpoly

from dfinite.budget import report
from dfinite.proof.checker.laurent import Terms
from dfinite.proof.checker.problem import Problem
from dfinite.proof.checker.rational import RationalProblem, rational_rows
from dfinite.proof.checker.reading import JsonNode, Monomial, require
from dfinite.proof.checker.rows import Row, roots

Fold = Callable[[Monomial], Monomial]


@dataclass(frozen=True)
class System:
    """m_β(n+1) is steps[β] at n, unless its denominator vanishes. CT[P·Sⁿ] is `output`, if no
    denominator vanishes at n, …, n + reach.

    If it is `in_u`, the rows are about M(n) = m(n)/n! and CT[P·Sⁿ]/n!. Then u is the shift of n,
    and the entries of `output` are polynomials in u.
    """

    basis: dict[Monomial, Any]
    steps: dict[Monomial, Row]
    output: Row
    reach: int
    singularities: set[int]
    in_u: bool = False


def system_of(
    problem: Problem, symmetries: JsonNode, output: JsonNode, steps: JsonNode, *, in_u: bool
) -> System:
    """With n, the basis is of monomials. With u, each step has its `polynomial`."""
    fold, size = _folding(symmetries, problem), problem.variables
    basis: dict[Monomial, Terms] = {}
    nodes = {}
    for step in steps.items():
        monomial, identity, *given = step.fields("monomial", "identity", *["polynomial"] * in_u)
        beta = monomial.monomial(size)
        require(beta not in basis, "system", f"the monomial {beta} has two identities")
        basis[beta] = _polynomial(given[0], size, fold) if in_u else {beta: steps.ring.constant(1)}
        nodes[beta] = identity
    identities = _Identities(problem, fold, basis, in_u)
    first = identities.row(output, problem.P.terms)
    rows = {beta: identities.row(nodes[beta], identities.times_s(basis[beta])) for beta in basis}
    used = {beta for row in (first, *rows.values()) for beta in row.entries}
    require(used == basis.keys(), "system", "a moment with an identity is in no row")
    if in_u:
        rows = {beta: _solved(beta, row) for beta, row in rows.items()}
    singular = {n for row in (first, *rows.values()) for n in roots(row.denominator)}
    if not in_u:
        return System(basis, rows, first, 0, singular)
    reach = max((int(p.degrees()[0]) for p in first.entries.values()), default=0)
    return System(basis, rows, first, reach, singular, in_u=True)


def rational_system_of(problem: RationalProblem, *nodes: JsonNode) -> System:
    basis, first, rows = rational_rows(problem, *nodes)
    singular = {n for row in (first, *rows.values()) for n in roots(row.denominator)}
    return System(basis, rows, first, 0, singular)


def _folding(node: JsonNode, problem: Problem) -> Fold:
    def image(g: list[Monomial], alpha: Monomial) -> Monomial:
        return tuple(sum(map(mul, row, alpha)) for row in g)

    size, group = problem.variables, []
    for item in node.items():
        group.append(g := [row.monomial(size) for row in item.items(size)])
        unimodular = abs(fmpz_mat(list(map(list, g))).det()) == 1
        require(unimodular, "symmetries", f"the determinant of {item.place} is not 1 or -1")
        fixes = {image(g, s): c for s, c in problem.S.terms.items()} == problem.S.terms
        require(fixes, "symmetries", f"{item.place} does not fix S")
    return cache(lambda alpha: min([alpha, *(image(g, alpha) for g in group)]))


def _polynomial(node: JsonNode, size: int, fold: Fold) -> Terms:
    pairs = [term.fields("monomial", "coefficient") for term in node.items()]
    terms = {monomial.monomial(size): c.scalar() for monomial, c in pairs}
    plain = len(terms) == len(pairs) and all(fold(alpha) == alpha for alpha in terms)
    require(plain, "identities", f"{node.place} repeats a monomial, or has a mirror image")
    return terms


class _Identities:
    def __init__(
        self, problem: Problem, fold: Fold, basis: dict[Monomial, Terms], in_u: bool
    ) -> None:
        self._problem, self._fold, self._basis, self._in_u = problem, fold, basis, in_u
        self._ring, self._relation = problem.S.ring, cache(self._folded_relation)

    def _zero(self) -> Terms:
        return defaultdict(lambda: self._ring.constant(0))

    def _rational(self, p: fmpz_mpoly) -> fmpq_mpoly:
        return fmpq_mpoly(p, self._ring)

    def times_s(self, f: Terms) -> Terms:
        product = self._zero()
        for alpha, b in f.items():
            for s, c in self._problem.S.terms.items():
                product[tuple(map(add, alpha, s))] += b * c
        return product

    def row(self, node: JsonNode, left: Terms) -> Row:
        """Check denominator·left = Σ row[β]·b_β + Σ coefficient·R(α, i), once folded."""
        scale, row, relations = node.fields("denominator", "row", "relations")
        size, fold, difference = self._problem.variables, self._fold, self._zero()
        require(denominator := scale.polynomial(), "identities", f"{scale.place} is zero")
        require(not (self._in_u and denominator.degrees()[0]), "identities", f"{scale.place} has u")

        def take(p: fmpz_mpoly, f: Terms) -> None:
            factor = self._rational(p)
            for alpha, c in f.items():
                difference[fold(alpha)] += factor * c

        take(-denominator, left)
        entries: dict[Monomial, fmpz_mpoly] = {}
        for monomial, c in (term.fields("monomial", "coefficient") for term in row.items()):
            beta = monomial.monomial(size)
            require(beta in self._basis, "system", f"the moment {beta} has no identity")
            require(beta not in entries, "identities", f"{row.place} has {beta} twice")
            entries[beta] = c.polynomial()
            take(entries[beta], self._basis[beta])
        for done, relation in enumerate(listed := relations.items()):
            report("checking an identity", done, len(listed))
            monomial, variable, c = relation.fields("monomial", "variable", "coefficient")
            alpha, i = monomial.monomial(size), variable.small()
            require(0 <= i < size, "identities", f"{variable.place} names no variable")
            *earlier, terms = (self._relation(alpha, j) for j in range(i + 1))
            # One proof has one spelling, so that no number in it can be changed unnoticed.
            first = fold(alpha) == alpha and terms not in earlier
            require(first, "identities", f"{relation.place} is the mirror image of an earlier one")
            take(c.polynomial(), terms)
        require(not any(difference.values()), "identities", f"{node.place} does not multiply out")
        return Row(entries, denominator, denominator**0)

    def _folded_relation(self, alpha: Monomial, i: int) -> Terms:
        terms, t = self._zero(), self._ring.gen(0)
        for s, c in self._problem.S.terms.items():
            slope = s[i] if self._in_u else alpha[i] + (t + 1) * s[i]
            terms[self._fold(tuple(map(add, alpha, s)))] += c * slope
        if self._in_u:
            terms[self._fold(alpha)] += alpha[i] * t
        return terms


def _solved(beta: Monomial, row: Row) -> Row:
    """d·m_β(n+1) = A·m(n) - ν·d·u·m_β says that d·(n+1+ν)·M_β(n+1) = A·M(n)."""
    d, n = row.denominator, row.denominator.context().gen(0)
    e = row.entries.get(beta, 0 * d) // n
    entries = {gamma: p - e * n * (gamma == beta) for gamma, p in row.entries.items()}
    constant = all(p.degrees()[0] < 1 for p in entries.values())
    normal = constant and e * d.leading_coefficient() == d * e.leading_coefficient()
    require(normal, "system", f"the identity of {beta} has u elsewhere than on the diagonal")
    return Row(entries, d * (n + 1) - e, d**0)
