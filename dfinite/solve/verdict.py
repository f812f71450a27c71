"""All that the solvers say about one recurrence."""

from dataclasses import dataclass, replace
from math import prod

from flint import fmpq, fmpz_poly

from dfinite import budget
from dfinite.errors import UndecidedError
from dfinite.holonomic.sequences import Recurrence
from dfinite.ore.operators import ShiftOperator
from dfinite.rings.atoms import is_free
from dfinite.rings.number_fields import FieldPolynomial
from dfinite.rings.numbers import scalar
from dfinite.rings.parameters import Scalar
from dfinite.rings.rational_function import over_common_denominator
from dfinite.solve.closed_forms.combinations import SolutionSpace
from dfinite.solve.closed_forms.explicit import HypergeometricTerm, tidied, total
from dfinite.solve.closed_forms.general import GeneralSearch
from dfinite.solve.closed_forms.search import FormSearch, closed_form
from dfinite.solve.hypergeometric.solutions import HypergeometricSolutions, hypergeometric_solutions
from dfinite.solve.polynomial import twisted
from dfinite.solve.rational import solve_rational


@dataclass(frozen=True)
class Verdict:
    """The hypergeometric solutions of an equation, and the closed form of a sequence.

    If the equation is `inhomogeneous`, the solutions are those with its right side left out, and
    `particular` is a combination of such terms that solves the whole equation. It is sought when
    there are no initial values, and `search` is None. If it is None too, there is no such
    combination, unless `particular_doubt` names what was not covered. It holds wherever both sides
    are defined, or else from the index `particular_from` on.
    `least_order` says that the order is proved least; False says nothing.
    What is said of the sequence of a `guessed` recurrence rests on the guess. If it is that
    `of_formula`, the recurrence was only a means, and the question is about the sequence.

    `general` is the general solution, if no values are given or they are only `partial`.
    With `parameters`, the answer is that for generic values. A formula then also needs its
    `provisos`, and each polynomial p of the `divisors` (p, m) to have no integer root from m on.
    Its index counts from `origin`.
    """

    hypergeometric: HypergeometricSolutions
    search: FormSearch | None = None
    least_order: bool = False
    inhomogeneous: bool = False
    particular: tuple[HypergeometricTerm, ...] | None = None
    guessed: bool = False
    particular_doubt: str = ""
    particular_from: int | None = None
    of_formula: bool = False
    general: GeneralSearch | None = None
    partial: bool = False
    parameters: tuple[str, ...] = ()
    provisos: tuple[str, ...] = ()
    divisors: tuple[tuple[fmpz_poly, int], ...] = ()
    origin: Scalar = 0


def verdict_on(
    left: ShiftOperator, right: Recurrence | None = None, sequence: Recurrence | None = None
) -> Verdict:
    """Solve left(a) = right, and find the closed form of the solution `sequence` if there is one.

    A sequence of order below 2 is eventually zero or eventually hypergeometric. Either would be
    found as a combination of the recurrence's hypergeometric solutions. So order 2 is least if
    there is no such solution and the sequence is not eventually zero.

    >>> a = Recurrence([[-1], [0, -1], [1]], [0, 1])
    >>> verdict_on(a.operator, sequence=a).least_order
    True
    """
    solutions = hypergeometric_solutions(left)
    verdict = Verdict(solutions, inhomogeneous=right is not None)
    if sequence is not None:
        own = right is None and left.polynomials() == sequence.operator.polynomials()
        search = closed_form(sequence, solutions if own else None)
        endless = search.form.kind == "interlaced" if search.form else search.status == "none"
        least = own and left.order == 2 and solutions.status == "none" and endless
        guessed = sequence.guessed
        return replace(verdict, search=search, least_order=least and not guessed, guessed=guessed)
    try:
        if right is not None and (found := _particular(left, right)):
            return replace(verdict, particular=found[0], particular_from=found[1])
    except UndecidedError as error:
        return replace(verdict, particular_doubt=str(error))
    return verdict


def _particular(
    left: ShiftOperator, right: Recurrence
) -> tuple[tuple[HypergeometricTerm, ...], int | None] | None:
    """A combination of hypergeometric terms that solves the equation, and an index if it needs one.

    L sends a hypergeometric term to a rational multiple of it. So the right side must be such a
    combination too, and each of its terms is solved apart. None therefore proves that there is no
    such solution (Petkovšek, Wilf and Zeilberger, 1996).
    """
    values, space = right.known_terms(), SolutionSpace(right.polynomials, right.valid_from)
    if (parts := space.coordinates(values)) is None:
        if space.solutions.status == "undecided":
            raise UndecidedError(space.solutions.reason)
        _require_free(right)
        return None
    terms = []
    for part in parts:
        if (term := _preimage(left, part)) is None:
            _require_free(right, *left.polynomials())
            return None
        terms.append(tidied(term))
    numerators, common = over_common_denominator(left.coefficients)
    budget.require("singularity", -right.offset, "the distance of the first index from 0")
    for n in range(space.start - 1, right.offset - 1, -1):
        budget.report("checking the first indices", space.start - n, space.start - right.offset)
        window = [total(terms, n + i) for i in range(len(numerators))]
        known = [p(n) * x for p, x in zip(numerators, window, strict=True) if x is not None]
        if len(known) == len(window) and sum(known, fmpq()) != values(n) * common(n):
            return tuple(terms), n + 1
    return tuple(terms), None


def _require_free(right: Recurrence, *others: fmpz_poly) -> None:
    if not is_free(*right.polynomials, *map(scalar, right.initial.values()), *others):
        raise UndecidedError("a relation between the functions of the parameters may hide one")


def _preimage(left: ShiftOperator, f: HypergeometricTerm) -> HypergeometricTerm | None:
    """The rational multiple y of f with L(y) = f. For L = S - 1 this is Gosper's problem (1978)."""
    numerators, common = over_common_denominator(left.coefficients)
    ratio = f.kernel()
    equation = [q * f.denominator for q in twisted(numerators, ratio.numerator, ratio.denominator)]
    side = prod((ratio.denominator.shifted(i) for i in range(left.order)), start=f.numerator)
    denominator, top, _ = solve_rational(equation, side * common)
    if top is None:
        return None
    return replace(f, numerator=top, denominator=FieldPolynomial(f.field, [denominator]))
