"""A solution of a recurrence as a combination of hypergeometric terms and of sums over them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from flint import fmpq, fmpq_poly, fmpz_poly

from dfinite import budget
from dfinite.ore.operators import ShiftOperator
from dfinite.rings.dependence import first_relation
from dfinite.rings.echelon import echelon_rows
from dfinite.rings.number_fields import FieldPolynomial
from dfinite.rings.polynomials import cleared, polynomial_of, primitive, shifted
from dfinite.rings.rational_function import ONE, ZERO, RationalFunction
from dfinite.solve.closed_forms.explicit import (
    HypergeometricTerm,
    PartialSum,
    defined_total,
    normal_form,
    tidied,
    total,
)
from dfinite.solve.hypergeometric.solutions import (
    HypergeometricSolutions,
    hypergeometric_solutions,
)
from dfinite.solve.polynomial import Ratio, twisted
from dfinite.solve.reduction import past_roots
from dfinite.solve.singularities import without_low_zeros

Values = Callable[[int], fmpq]


@dataclass(frozen=True)
class Combination:
    """Terms whose total is proved equal to a sequence from `start` on."""

    terms: tuple[HypergeometricTerm, ...]
    start: int


class SolutionSpace:
    """The solutions of a recurrence from `start` on, with the hypergeometric ones among them.

    `start` is past the integer roots of the first and last coefficients and the terms' poles. From
    there, solutions that agree at `order` places in a row are equal, and others never become so.
    """

    def __init__(
        self,
        coefficients: Sequence[fmpz_poly],
        holds_from: int,
        solutions: HypergeometricSolutions | None = None,
    ) -> None:
        trimmed = without_low_zeros(coefficients)
        self.coefficients = primitive(trimmed)
        self.order = len(trimmed) - 1
        self.solutions = solutions or hypergeometric_solutions(ShiftOperator(trimmed))
        self.basis = [normal_form(solution) for solution in self.solutions.terms]
        holds_from = max(holds_from + len(coefficients) - len(trimmed), 0)
        poles = (term.denominator.rational_factor().numer() for term in self.basis)
        self.start = past_roots([trimmed[0], trimmed[-1], *poles], holds_from)

    def combination(self, sequence: Values, start: int = 0) -> Combination | None:
        """A solution from `start` on, in the basis; None if it is in the span from no index on."""
        terms = self.coordinates(sequence, start := max(start, self.start))
        return None if terms is None else Combination(tuple(map(tidied, terms)), start)

    def coordinates(self, sequence: Values, start: int = 0) -> list[HypergeometricTerm] | None:
        """The terms of `combination` in normal form. No two have a rational quotient.

        The solution is rational, so conjugate terms have conjugate coefficients. Then the total
        is a combination over Q of the traces of θ^j·t(n).
        """
        start = max(start, self.start)
        budget.require("singularity", start, "the index past all singularities")
        rows = []
        for n in range(start, start + self.order):
            budget.report("fitting the terms", n - start, self.order)
            rows.append([*(x for term in self.basis for x in term.traces(n)), sequence(n)])
        if self.solutions.dimension in (echelon := echelon_rows(rows)):
            return None
        weights, scaled = (row[-1] for row in echelon.values()), []
        for term in self.basis:
            weight = term.field(polynomial_of([next(weights) for _ in range(term.field.degree)]))
            scaled.append(replace(term, numerator=term.numerator * weight))
        return [term for term in _merged(scaled) if term.numerator]

    def nested(self, sequence: Values) -> Combination | None:
        """A combination if there is one, else nested sums (Abramov and Petkovšek, 1994).

        For a hypergeometric solution t, the differences of a/t obey a recurrence of lower order.
        They are d'Alembertian if and only if a is, whichever t is taken. One over Q comes first.
        """
        if formula := self.combination(sequence):
            return formula
        pairs = zip(self.solutions.terms, self.basis, strict=True)
        usable = sorted(
            (pair for pair in pairs if pair[1].field.degree == 1),
            key=lambda pair: pair[1].numerator.degree() + pair[1].denominator.degree(),
        )
        reductions = [
            (t, self._reduced(s, t), partial(_difference, sequence, t)) for s, t in usable
        ]
        for term, space, differences in reductions:
            if summand := space.combination(differences):
                return self._summed(sequence, term, summand)
        for term, space, differences in reductions[:1]:
            if summand := space.nested(differences):
                return self._summed(sequence, term, summand)
        return None if usable else self._varied(sequence)

    def _varied(self, sequence: Values) -> Combination | None:
        """Sums over an irrational solution, if its operator M leaves a rational formula for M(a).

        Those sums solve M(y) = M(a) too, so what is left of a is a combination.
        """
        for solution, term in zip(self.solutions.terms, self.basis, strict=True):
            # The Green's function of many conjugates is slow to find, and too long to read.
            if (d := term.field.degree) > budget.limits().field // 4:
                continue
            variation = Variation.of(solution)
            left = ShiftOperator(self.coefficients) // ShiftOperator(variation.operator)
            poles = (c.denominator for c in left.coefficients)
            doubts = [left.coefficients[-1].numerator, *poles, variation.bottom]
            start = past_roots([*doubts, term.numerator.rational_factor().numer()], self.start) + d
            space = SolutionSpace([shifted(p, -d) for p in left.polynomials()], start)
            image = space.nested(partial(_applied, variation.operator, sequence))
            if image and all(t.field.degree == 1 for t in image.terms):
                summands = tuple(variation.summand(term, f) for f in image.terms)
                return self._fitted(sequence, term, PartialSum(summands, image.start, tied=True))
        return None

    def _reduced(self, solution: Ratio, term: HypergeometricTerm) -> SolutionSpace:
        """The space of u(n) - u(n-1), for u = a/t. As u = 1 is a solution, sum by parts."""
        top, bottom = solution.numerator, solution.denominator
        scaled = [q.parts[0] for q in twisted(self.coefficients, top, bottom)]
        tails = cleared([sum(scaled[i:], fmpq_poly()) for i in range(1, len(scaled))])
        start = past_roots([term.numerator.parts[0].numer()], self.start) + 1
        return SolutionSpace([shifted(p, -1) for p in tails], start)

    def _summed(
        self, sequence: Values, factor: HypergeometricTerm, summand: Combination
    ) -> Combination:
        """factor·Σ summand, plus a combination. Each term of the summand sums to a solution."""
        start = summand.start

        def has_no_sum(term: HypergeometricTerm) -> bool:
            product = replace(factor, sum=PartialSum((term,), start))
            return bool(self.combination(partial(defined_total, [product]), start))

        kept = tuple(term for term in summand.terms if not has_no_sum(term))
        return self._fitted(sequence, factor, PartialSum(kept, start))

    def _fitted(
        self, sequence: Values, factor: HypergeometricTerm, inner: PartialSum
    ) -> Combination:
        """The lower limit changes factor·Σ by a combination, so take one that leaves few terms."""
        lowest = start = inner.lower
        while lowest > 0 and total(inner.terms, lowest - 1) is not None:
            lowest -= 1
        formulas = []
        for lower in sorted({lowest, min(lowest + 1, start), min(lowest + 2, start), start}):
            main = replace(tidied(factor), sum=replace(inner, lower=lower))
            if rest := self.combination(partial(_rest, sequence, main), start):
                formulas.append(Combination((main, *rest.terms), rest.start))
        return min(formulas, key=lambda formula: len(formula.terms))


def _difference(sequence: Values, term: HypergeometricTerm, n: int) -> fmpq:
    return sequence(n) / defined_total([term], n) - sequence(n - 1) / defined_total([term], n - 1)


def _applied(operator: Sequence[fmpz_poly], sequence: Values, n: int) -> fmpq:
    """The equation whose last term has the index n."""
    first = n + 1 - len(operator)
    return sum((sequence(first + i) * p(first) for i, p in enumerate(operator)), fmpq())


def _rest(sequence: Values, term: HypergeometricTerm, n: int) -> fmpq:
    return sequence(n) - defined_total([term], n)


def _merged(terms: Iterable[HypergeometricTerm]) -> list[HypergeometricTerm]:
    """Add up the terms that differ only in their rational part."""
    sums: dict[object, HypergeometricTerm] = {}
    for term in terms:
        key = term.base, term.factorials, term.products
        if other := sums.get(key):
            top = term.numerator * other.denominator + other.numerator * term.denominator
            lowest = Ratio.of(top, term.denominator * other.denominator)
            term = replace(term, numerator=lowest.numerator, denominator=lowest.denominator)
        sums[key] = term
    return list(sums.values())


@dataclass(frozen=True)
class Variation:
    """The operator M over Q that the d conjugates of t solve, and its Green's function.

    The equation Σ_i M_i(n-d)·a(n-d+i) = f(n) is solved by the trace of t(n)·Σ_{k≤n} w(k)·f(k)/t(k),
    where w = top/bottom. The trace of w(k)·t(k-i)/t(k) is 1/M_d(k-d) at i = 0, and 0 for 0 < i < d.
    """

    operator: list[fmpz_poly]
    top: FieldPolynomial
    bottom: fmpz_poly

    @staticmethod
    def of(solution: Ratio) -> Variation:
        field, d = solution.field, solution.field.degree
        # Proportional to t(n), …, t(n+d).
        shifts = twisted([fmpz_poly([1])] * (d + 1), solution.numerator, solution.denominator)
        operator = first_relation([RationalFunction(p) for p in q.parts] for q in shifts)
        traces = [[_trace(q * field.generator**j) for q in shifts[:d]] for j in range(d)]
        *weights, scale = first_relation([*traces, [ZERO] * (d - 1) + [-ONE]])
        top = (FieldPolynomial(field, weights) * shifts[d - 1]).shifted(1 - d)
        return Variation(operator, top, shifted(scale, 1 - d) * shifted(operator[-1], -d))

    def summand(self, t: HypergeometricTerm, f: HypergeometricTerm) -> HypergeometricTerm:
        """w·f/t, over the field of t. The term f is rational."""
        factorials = Counter({(u, v): -e for u, v, e in t.factorials})
        factorials.update({(u, v): e for u, v, e in f.factorials})
        products = Counter({g: -e for g, e in t.products})
        products.update({FieldPolynomial(t.field, g.parts): e for g, e in f.products})
        quotient = replace(
            f,
            numerator=self.top * t.denominator * f.numerator.parts[0],
            denominator=t.numerator * self.bottom * f.denominator.parts[0],
            base=t.field(f.base.polynomial) / t.base,
            factorials=tuple((u, v, e) for (u, v), e in factorials.items() if e),
            products=tuple((g, e) for g, e in products.items() if e),
        )
        return tidied(quotient)


def _trace(p: FieldPolynomial) -> RationalFunction:
    return RationalFunction(polynomial_of([c.trace() for c in p.coeffs()]))
