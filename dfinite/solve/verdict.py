"""All that the solvers say about one recurrence."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from flint import fmpq, fmpz_poly

from dfinite import budget
from dfinite.holonomic.equation import Equation
from dfinite.holonomic.factorial_term import FactorialTerm, collected
from dfinite.ore.operators import ShiftOperator
from dfinite.rings.number_fields.field_polynomial import FieldPolynomial
from dfinite.rings.number_fields.number_field import RATIONALS
from dfinite.rings.rational_function import ONE, RationalFunction
from dfinite.solve.closed_forms.explicit import Term
from dfinite.solve.closed_forms.normal_form import tidied
from dfinite.solve.closed_forms.search import FormSearch
from dfinite.solve.hypergeometric.solutions import HypergeometricSolutions
from dfinite.solve.rational import rational_solutions


@dataclass(frozen=True)
class Verdict:
    """The hypergeometric solutions of an equation, and the closed form of a sequence.

    If the equation is `inhomogeneous`, the solutions are those with its right side left out, and
    `particular` is a combination of such terms that solves the whole equation. It is sought when
    there are no initial values, and `search` is None. If it is None too, there is no such
    combination, unless `particular_doubt` names what was not covered.
    `least_order` says that the order is proved least; False says nothing.
    What is said of the sequence of a `guessed` recurrence rests on the guess.
    """

    hypergeometric: HypergeometricSolutions
    search: FormSearch | None = None
    least_order: bool = False
    inhomogeneous: bool = False
    particular: tuple[Term, ...] | None = None
    guessed: bool = False
    particular_doubt: str = ""


def particular_solution(equation: Equation) -> tuple[Term, ...] | None:
    """A rational multiple of each term of the right side, such that their sum is a solution.

    L(y·t) = f·t is an equation for a rational y. For L = S - 1 this is Gosper's problem (1978).
    L keeps terms with no rational quotient apart, so None proves that no combination of
    hypergeometric terms is a solution (Petkovšek, Wilf and Zeilberger, 1996).
    """
    terms = []
    for term in collected(_unshifted(equation.right_side)):
        ratio, scale, coefficients = replace(term, rational=ONE).ratio(), ONE, []
        for i, c in enumerate(equation.operator.coefficients):
            coefficients.append(c * scale)
            scale *= ratio.shifted(i)
        y = rational_solutions(ShiftOperator(coefficients), term.rational).particular
        if y is None:
            return None
        top, bottom = (FieldPolynomial(RATIONALS, [p]) for p in (y.numerator, y.denominator))
        terms.append(tidied(Term(top, bottom, RATIONALS(term.base), term.factorials)))
    return tuple(terms)


def _unshifted(terms: Iterable[FactorialTerm]) -> Iterable[FactorialTerm]:
    """Write each (u·n+v)! as a rational multiple of (u·n)!, so that like terms can be added."""
    for term in terms:
        rational, powers = term.rational, dict.fromkeys((u for u, _, _ in term.factorials), 0)
        for u, v, e in term.factorials:
            budget.require("degree", abs(v * e), "the shift of a factorial")
            powers[u] += e
            for j in range(min(v, 0) + 1, max(v, 0) + 1):
                rational *= RationalFunction(fmpz_poly([j, u])) ** (e if v > 0 else -e)
        yield FactorialTerm(
            rational, fmpq(term.base), tuple((u, 0, e) for u, e in powers.items() if e)
        )
