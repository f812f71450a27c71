"""Variation of constants over the conjugates of one hypergeometric term."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

from flint import fmpq_poly, fmpz_poly

from dfinite.rings.dependence import first_relation
from dfinite.rings.number_fields.field_polynomial import FieldPolynomial
from dfinite.rings.polynomials import shifted
from dfinite.rings.rational_function import ONE, ZERO, RationalFunction
from dfinite.solve.closed_forms.explicit import Term
from dfinite.solve.closed_forms.normal_form import tidied
from dfinite.solve.hypergeometric.solutions import HypergeometricTerm
from dfinite.solve.polynomial import twisted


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
    def of(solution: HypergeometricTerm) -> "Variation":
        field, d = solution.field, solution.field.degree
        # Proportional to t(n), …, t(n+d).
        shifts = twisted([fmpz_poly([1])] * (d + 1), solution.numerator, solution.denominator)
        operator = first_relation([RationalFunction(p) for p in q.parts] for q in shifts)
        traces = [[_trace(q * field.generator**j) for q in shifts[:d]] for j in range(d)]
        *weights, scale = first_relation([*traces, [ZERO] * (d - 1) + [-ONE]])
        top = (FieldPolynomial(field, weights) * shifts[d - 1]).shifted(1 - d)
        return Variation(operator, top, shifted(scale, 1 - d) * shifted(operator[-1], -d))

    def summands(self, t: Term, f: Iterable[Term]) -> list[Term]:
        """w·f/t, over the field of t. The terms of f are rational."""
        summands = []
        for term in f:
            factorials = Counter({(u, v): -e for u, v, e in t.factorials})
            factorials.update({(u, v): e for u, v, e in term.factorials})
            products = Counter({g: -e for g, e in t.products})
            products.update({FieldPolynomial(t.field, g.parts): e for g, e in term.products})
            quotient = replace(
                term,
                numerator=self.top * t.denominator * term.numerator.parts[0],
                denominator=t.numerator * self.bottom * term.denominator.parts[0],
                base=t.field(term.base.polynomial) / t.base,
                factorials=tuple((u, v, e) for (u, v), e in factorials.items() if e),
                products=tuple((g, e) for g, e in products.items() if e),
            )
            summands.append(tidied(quotient))
        return summands


def _trace(p: FieldPolynomial) -> RationalFunction:
    return RationalFunction(fmpq_poly([c.trace() for c in p.coeffs()]))
