"""Constant terms of rational functions, and the identities that give their system.

A function is expanded in powers of x_1, its coefficients in powers of x_2, and so on. Such series
form a field, in which no θ_i = x_i·∂/∂x_i of anything has a constant term. So for any rational W,

    R(α, i) = θ_i(x^α·W·Sⁿ)/Sⁿ = x^α·W·(α_i + θ_i W/W + n·θ_i S/S)

has the moments CT[R·Sⁿ] = 0.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations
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
    """Of two polynomials in the x_i, and then in n and the parameters."""

    top: fmpq_mpoly
    bottom: fmpq_mpoly

    @staticmethod
    def of(node: JsonNode, variables: int, terms: Iterable[tuple[Monomial, Any]]) -> Quotient:
        """Σ c·x^α, where each c is a number or a polynomial of the `node`."""
        ring = fmpq_mpoly_ctx.get(("x", variables + node.ring.nvars()))
        total: dict[Monomial, fmpq] = defaultdict(fmpq)
        for alpha, c in terms:
            for powers, number in (
                [((0,) * node.ring.nvars(), c)] if isinstance(c, int) else c.terms()
            ):
                total[alpha + powers] += number
        return Quotient(ring.from_dict(total), ring.constant(1))

    @staticmethod
    def read(node: JsonNode, variables: int) -> Quotient:
        parts = []
        for part in node.fields("numerator", "denominator"):
            pairs = [term.fields("monomial", "coefficient") for term in part.items()]
            terms = {_monomial(m, variables): c.scalar() for m, c in pairs}
            plain = len(terms) == len(pairs) and all(terms.values())
            require(plain, "model", f"{part.place} repeats a monomial, or lists a zero")
            parts.append(Quotient.of(node, variables, terms.items()).top)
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
        f, g, x = self.top, self.bottom, self.top.context().gen(i)
        return Quotient(x * (f.derivative(i) * g - f * g.derivative(i)), g * g)


def _monomial(node: JsonNode, variables: int) -> Monomial:
    require(min(alpha := node.monomial(variables)) >= 0, "model", f"{node.place} is negative")
    budget.require("degree", max(alpha), "an exponent")
    return alpha


@dataclass(frozen=True)
class RationalProblem:
    """a(k) = CT[P·Sⁿ] at n = period·k + residue. The terms lie in the `ring` of the parameters."""

    ring: fmpq_mpoly_ctx
    S: Quotient
    P: Quotient
    period: int = 1
    residue: int = 0
    head = ()

    @property
    def variables(self) -> int:
        return self.S.top.context().nvars() - self.ring.nvars()

    def length(self, k: int) -> int:
        return self.period * k + self.residue

    def require(self, n: int) -> None:
        """Refuse an expansion that would not fit in memory."""
        if self.P.top:
            self._power_series(self.P, max(0, n))

    def term(self, k: int) -> fmpq_mpoly:
        return self.moment(self.P, self.length(k))

    def moment(self, f: Quotient, n: int) -> fmpq_mpoly:
        """CT[f·Sⁿ]. With x^α written as x^(τ-α), a division drops all that is past x^τ."""
        if not f.top or min((expansion := self._power_series(f, n))[1]) < 0:
            return self.ring.constant(0)
        (factors, target), size = expansion, self.variables
        ring, zeros = f.top.context(), (0,) * self.ring.nvars()
        series = ring.term(1, target + zeros)
        for p, k in factors:
            corner = tuple(max(alpha[i] for alpha in p) for i in range(size))
            reverse = ring.from_dict({(*map(sub, corner, a), *a[size:]): c for a, c in p.items()})
            one = ring.term(1, corner + zeros)
            require(k > 0 or (reverse // one).is_constant(), "model", "it divides by a parameter")
            for done in range(abs(k)):
                budget.report("expanding terms", done, abs(k))
                series = series * reverse // one if k > 0 else series * one // reverse
        constant = series.subs(dict.fromkeys(range(size), 0))
        return self.ring.from_dict({a[size:]: c for a, c in constant.terms()})

    def _power_series(self, f: Quotient, n: int) -> tuple[list[Factor], Monomial]:
        """Factors with constant terms, and the τ for which CT[f·Sⁿ] is their coefficient of x^τ.

        Each factor gives up its lexicographically least monomial. Substitutions x_i → x_i·x_j^m
        with i < j, which keep both that order and the constant term, leave no negative exponent.
        """
        size, target, factors = self.variables, [0] * self.variables, []
        for p, k in (self.S.top, n), (self.S.bottom, -n), (f.top, 1), (f.bottom, -1):
            terms = [([*map(int, alpha)], c) for alpha, c in p.terms()]
            least = min(terms)[0][:size]
            target = [t - k * e for t, e in zip(target, least, strict=True)]
            factors += [([([*map(sub, a, least), *a[size:]], c) for a, c in terms], k)] * bool(k)
        exponents = [alpha for terms, _ in factors for alpha, _ in terms]
        for i, j in combinations(range(size), 2):
            m = max([0, *(-(alpha[j] // alpha[i]) for alpha in exponents if alpha[i])])
            for alpha in (*exponents, target):
                alpha[j] += m * alpha[i]
        sides = [max(0, e + 1) for e in target]
        height = max(c.height_bits() for terms, _ in factors for _, c in terms)
        monomials = prod(sides) * (1 + sum(sides) // 4) ** (self.ring.nvars() - 1)
        megabytes = monomials * (256 + height * sum(sides) // 2) >> 23
        budget.require("megabytes", megabytes, "the memory in MB to expand a rational function")
        return [({(*a,): c for a, c in terms}, k) for terms, k in factors], (*target,)


def rational_rows(
    problem: RationalProblem, factor: JsonNode, output: JsonNode, steps: JsonNode
) -> tuple[dict[Monomial, Quotient], Row, dict[Monomial, Row]]:
    """The functions b_β, and CT[P·Sⁿ] and each m_β(n+1) in the moments m_β(n) = CT[b_β·Sⁿ]."""
    size, S = problem.variables, problem.S
    require((W := Quotient.read(factor, size)).top, "identities", f"{factor.place} is zero")

    def in_n(p: Any) -> Quotient:
        return Quotient.of(steps, size, [((0,) * size, p)])

    n = in_n(steps.ring.gen(0))
    slopes = [W.theta(i) / W + n * (S.theta(i) / S) for i in range(size)]
    basis, nodes = {}, {}
    for step in steps.items():
        label, function, identity = step.fields("monomial", "function", "identity")
        beta = label.monomial(1)
        require(beta not in basis, "system", f"the moment {beta} has two identities")
        basis[beta], nodes[beta] = Quotient.read(function, size), identity
    over_w = {beta: b / W for beta, b in basis.items()}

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
        multipliers: list[list[tuple[Monomial, Any]]] = [[] for _ in range(size)]
        for done, relation in enumerate(relations.items()):
            budget.report("checking an identity", done)
            monomial, variable, c = relation.fields("monomial", "variable", "coefficient")
            alpha, i = _monomial(monomial, size), variable.small()
            require(0 <= i < size, "identities", f"{variable.place} names no variable")
            multipliers[i].append((alpha, c.polynomial()))
        for i, g in enumerate(Quotient.of(node, size, terms) for terms in multipliers):
            difference += g.theta(i) + g * slopes[i]
        require(not difference.top, "identities", f"{node.place} does not multiply out")
        return Row(entries, denominator, denominator**0)

    return basis, row(output, problem.P), {b: row(nodes[b], basis[b] * S) for b in basis}
