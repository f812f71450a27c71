"""The closed form of a sequence, with the least index from which it holds."""

from dataclasses import dataclass, replace
from typing import Literal

from dfinite import budget
from dfinite.errors import DFiniteError, LimitError
from dfinite.holonomic.known_terms import KnownTerms
from dfinite.holonomic.recurrence import Recurrence
from dfinite.solve.closed_forms.combinations import SolutionSpace, Values
from dfinite.solve.closed_forms.explicit import ClosedForm, total
from dfinite.solve.closed_forms.interlacing import interlaced
from dfinite.solve.closed_forms.normal_form import normal_form, tidied
from dfinite.solve.hypergeometric.solutions import HypergeometricSolutions
from dfinite.solve.reduction import past_roots

# Terms compared beyond those that the proof needs.
_SPARE_TERMS = 10
_NO_COMBINATION = "the sequence is not eventually a linear combination of hypergeometric terms"


@dataclass(frozen=True)
class FormSearch:
    """What is known of a sequence's closed form.

    - "found": `form` is proved.
    - "none": from no index on is the sequence a combination of hypergeometric terms. That much is
      proved. No interlaced form and no nested sum was found either, which proves nothing.
    - "undecided": `reason` names what was not covered.
    """

    status: Literal["found", "none", "undecided"]
    form: ClosedForm | None = None
    reason: str = ""


def closed_form(
    recurrence: Recurrence, solutions: HypergeometricSolutions | None = None
) -> FormSearch:
    """Look for a combination of hypergeometric terms, then nested sums, then an interlacing.

    If a combination of terms with no rational quotients solves a recurrence, so does each term.
    So only the recurrence's own hypergeometric `solutions` can occur; pass them if they are known.

    >>> form = closed_form(Recurrence([[-2, -4], [2, 1]], [1])).form
    >>> form.kind, form.valid_from, form(10)
    ('hypergeometric', 0, 16796)
    """
    sequence = KnownTerms(recurrence.exact_terms(), recurrence.offset)
    refuted = False
    try:
        budget.require("singularity", -recurrence.offset, "the distance of the first index from 0")
        space = SolutionSpace(recurrence.polynomials, recurrence.valid_from, solutions)
        formula = space.combination(sequence)
        refuted = not formula and space.solutions.status != "undecided"
        formula = formula or space.nested(sequence)
        form = (
            ClosedForm((formula.terms,), formula.start) if formula else interlaced(space, sequence)
        )
        if form:
            form = _checked(form, sequence, recurrence)
            if not any(form.parts):
                form = _ending(form, space, sequence, recurrence)
            return FormSearch("found", form)
    except LimitError as error:
        known = f"{_NO_COMBINATION}, but other forms are not covered: " if refuted else ""
        return FormSearch("undecided", reason=f"{known}{error}")
    if space.solutions.status == "undecided":
        return FormSearch("undecided", reason=space.solutions.reason)
    return FormSearch("none", reason=_NO_COMBINATION)


def _checked(form: ClosedForm, sequence: Values, recurrence: Recurrence) -> ClosedForm:
    """Compare the formula with the terms, and extend it downward for as long as they agree."""
    start = form.valid_from
    for n in range(start, start + form.period * recurrence.order + _SPARE_TERMS):
        if form(n) != sequence(n):
            raise DFiniteError(f"a closed form fails its check at index {n}; please report this")
    while start > recurrence.offset and form(start - 1) == sequence(start - 1):
        start -= 1
    return replace(form, valid_from=start)


def _ending(
    zero: ClosedForm, space: SolutionSpace, sequence: Values, recurrence: Recurrence
) -> ClosedForm:
    """For a sequence that ends, a term such as binomial(10, n) says more than 0 does."""
    last = zero.valid_from - 1
    for solution in space.solutions.terms if last >= recurrence.offset else ():
        term = normal_form(solution, ending=True)
        ends = any(last >= 0 and not f(last) for f, _ in term.products)
        poles = term.denominator.rational_factor().numer()
        if ends and past_roots([poles], last) == last and (value := total([term], last)):
            term = tidied(replace(term, numerator=term.numerator * (sequence(last) / value)))
            form = _checked(ClosedForm(((term,),), last), sequence, recurrence)
            if form.valid_from < last - 1:
                return form
    return zero
