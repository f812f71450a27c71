"""Constant terms of rational functions, and the identities that give their system.

A function is expanded in powers of x_1, its coefficients in powers of x_2, and so on. Such series
form a field, in which no θ_i = x_i·∂/∂x_i of anything has a constant term. So for any rational W,

    R(α, i) = θ_i(x^α·W·Sⁿ)/Sⁿ = x^α·W·(α_i + θ_i W/W + n·θ_i S/S)

has the moments CT[R·Sⁿ] = 0.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from math import prod
from operator import sub
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from dfinite import budget
from dfinite.proof.checker.reading import JsonNode, Monomial, require
from dfinite.proof.checker.rows import Row

# A polynomial as its terms, and the power to which it is raised.
Factor = tuple[dict[Monomial, fmpq], int]


@dataclass(frozen=True)
class Quotient:
    """Of two polynomials in n and the x_i."""

    top: fmpq_mpoly
    bottom: fmpq_mpoly

    @staticmethod
    def of(variables: int, terms: Mapping[Monomial, Any]) -> Quotient:
        """A polynomial, whose monomials start with the power of n."""
        ring = fmpq_mpoly_ctx.get(("x", 1 + variables))
        return Quotient(ring.from_dict(dict(terms)), ring.constant(1))

    @staticmethod
    def read(node: JsonNode, variables: int) -> Quotient:
        parts = []
        for part in node.fields("numerator", "denominator"):
            pairs = [term.fields("monomial", "coefficient") for term in part.items()]
            terms = {monomial_of(m, variables): number_of(c) for m, c in pairs}
            require(len(terms) == len(pairs), "model", f"{part.place} repeats a monomial")
            parts.append(Quotient.of(variables, {(0, *a): c for a, c in terms.items()}).top)
        require(parts[1], "model", f"{node.place} has the denominator zero")
        return Quotient(*parts)

    def __add__(self, other: Quotient) -> Quotient:
        common = self.bottom.gcd(other.bottom)
        mine, theirs = self.bottom / common, other.bottom / common
        return Quotient(self.top * theirs + other.top * mine, self.bottom * theirs)

    def __sub__(self, other: Quotient) -> Quotient:
        return self + Quotient(-other.top, other.bottom)

    def __mul__(self, other: Quotient) -> Quotient:
        return Quotient(self.top * other.top, self.bottom * other.bottom)

    def __truediv__(self, other: Quotient) -> Quotient:
        """In lowest terms."""
        top, bottom = self.top * other.bottom, self.bottom * other.top
        common = top.gcd(bottom)
        return Quotient(top / common, bottom / common)

    def theta(self, i: int) -> Quotient:
        f, g, x = self.top, self.bottom, self.top.context().gen(1 + i)
        return Quotient(x * (f.derivative(1 + i) * g - f * g.derivative(1 + i)), g * g)

    def factors(self, power: int) -> list[Factor]:
        pairs = (self.top, power), (self.bottom, -power)
        return [({tuple(map(int, m[1:])): c for m, c in p.terms()}, k) for p, k in pairs if k]


def monomial_of(node: JsonNode, variables: int) -> Monomial:
    require(min(alpha := node.monomial(variables)) >= 0, "model", f"{node.place} is negative")
    budget.require("degree", max(alpha), "an exponent")
    return alpha


def number_of(node: JsonNode) -> fmpq:
    require(c := node.scalar(), "model", f"{node.place} is zero")
    return c.leading_coefficient()


@dataclass(frozen=True)
class RationalProblem:
    """a(k) = CT[P·Sⁿ] at n = period·k + residue. The terms are constants of the `ring`."""

    ring: fmpq_mpoly_ctx
    S: Quotient
    P: Quotient
    period: int = 1
    residue: int = 0
    head = ()

    @property
    def variables(self) -> int:
        return self.S.top.context().nvars() - 1

    def length(self, k: int) -> int:
        return self.period * k + self.residue

    def require(self, n: int) -> None:
        """Refuse an expansion that would not fit in memory."""
        if self.P.top:
            _power_series([*self.S.factors(max(0, n)), *self.P.factors(1)])

    def moment(self, f: Quotient, n: int) -> fmpq_mpoly:
        """CT[f·Sⁿ], by expanding."""
        return self.ring.constant(
            _constant_term([*self.S.factors(n), *f.factors(1)]) if f.top else 0
        )

    def term(self, k: int) -> fmpq_mpoly:
        return self.moment(self.P, self.length(k))


def _power_series(factors: list[Factor]) -> tuple[list[Factor], Monomial]:
    """Polynomials with constant terms, and the τ for which CT is the coefficient of x^τ in them.

    Each factor gives up its lexicographically least monomial. Substitutions x_i → x_i·x_j^m with
    i < j, which keep both that order and the constant term, then leave no negative exponent.
    """
    size = len(min(factors[0][0]))
    target = [-sum(k * min(p)[i] for p, k in factors) for i in range(size)]
    supports = [
        [[*map(sub, alpha, least)] for alpha in p] for p, _ in factors for least in [min(p)]
    ]
    exponents = [alpha for support in supports for alpha in support]
    for i in range(size):
        for j in range(i + 1, size):
            m = max([0, *(-(alpha[j] // alpha[i]) for alpha in exponents if alpha[i])])
            for alpha in (*exponents, target):
                alpha[j] += m * alpha[i]
    sides = [max(0, e + 1) for e in target]
    height = max(c.height_bits() for p, _ in factors for c in p.values())
    megabytes = prod(sides) * (256 + height * sum(sides) // 2) >> 23
    budget.require("megabytes", megabytes, "the memory in MB to expand a rational function")
    pairs = zip(supports, factors, strict=True)
    return [(dict(zip(map(tuple, s), p.values(), strict=True)), k) for s, (p, k) in pairs], (
        *target,
    )


def _constant_term(factors: list[Factor]) -> fmpq:
    """With x^α written as x^(τ-α), dividing without a remainder drops all that is past x^τ."""
    factors, target = _power_series(factors)
    if min(target) < 0:
        return fmpq()
    ring = fmpq_mpoly_ctx.get(("x", len(target)))
    series = ring.term(1, target)
    for p, k in factors:
        corner = tuple(max(alpha[i] for alpha in p) for i in range(len(target)))
        reverse = ring.from_dict({tuple(map(sub, corner, alpha)): c for alpha, c in p.items()})
        one = ring.term(1, corner)
        for done in range(abs(k)):
            budget.report("expanding terms", done, abs(k))
            series = series * reverse // one if k > 0 else series * one // reverse
    return series[(0,) * len(target)]


def rational_rows(
    problem: RationalProblem, factor: JsonNode, output: JsonNode, steps: JsonNode
) -> tuple[dict[Monomial, Quotient], Row, dict[Monomial, Row]]:
    """The functions b_β, and CT[P·Sⁿ] and each m_β(n+1) in the moments m_β(n) = CT[b_β·Sⁿ]."""
    size, S = problem.variables, problem.S
    require((W := Quotient.read(factor, size)).top, "identities", f"{factor.place} is zero")
    n = Quotient.of(size, {(1, *[0] * size): 1})
    slopes = [W.theta(i) / W + n * (S.theta(i) / S) for i in range(size)]
    basis, nodes = {}, {}
    for step in steps.items():
        label, function, identity = step.fields("monomial", "function", "identity")
        beta = label.monomial(1)
        require(beta not in basis, "system", f"the moment {beta} has two identities")
        basis[beta], nodes[beta] = Quotient.read(function, size), identity
    over_w = {beta: b / W for beta, b in basis.items()}

    def in_n(p: Any) -> Quotient:
        return Quotient.of(size, {(j, *[0] * size): c for (j,), c in p.terms()})

    def row(node: JsonNode, left: Quotient) -> Row:
        """Check denominator·left = Σ row[β]·b_β + Σ coefficient·R(α, i), all divided by W."""
        scale, listed, relations = node.fields("denominator", "row", "relations")
        require(denominator := scale.polynomial(), "identities", f"{scale.place} is zero")
        difference, entries = in_n(-denominator) * (left / W), {}
        for label, c in (term.fields("monomial", "coefficient") for term in listed.items()):
            beta = label.monomial(1)
            require(beta in basis, "system", f"the moment {beta} has no identity")
            require(beta not in entries, "identities", f"{listed.place} has {beta} twice")
            entries[beta] = c.polynomial()
            difference += in_n(entries[beta]) * over_w[beta]
        multipliers: list[dict[Monomial, Any]] = [defaultdict(int) for _ in range(size)]
        for done, relation in enumerate(relations.items()):
            budget.report("checking an identity", done)
            monomial, variable, c = relation.fields("monomial", "variable", "coefficient")
            alpha, i = monomial_of(monomial, size), variable.small()
            require(0 <= i < size, "identities", f"{variable.place} names no variable")
            for (j,), number in c.polynomial().terms():
                multipliers[i][(j, *alpha)] += number
        for i, g in enumerate(Quotient.of(size, terms) for terms in multipliers):
            difference += g.theta(i) + g * slopes[i]
        require(not difference.top, "identities", f"{node.place} does not multiply out")
        return Row(entries, denominator, denominator**0)

    return basis, row(output, problem.P), {b: row(nodes[b], basis[b] * S) for b in basis}
