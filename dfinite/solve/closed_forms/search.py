"""The closed form of a sequence, with the least index from which it holds.

It may have one formula on each residue class (after Hendriks and Singer, 1999).
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import islice
from math import lcm, pi, prod
from typing import Any, Literal

from flint import fmpq, fmpz_poly, nmod_mat, nmod_poly

from dfinite import budget
from dfinite.errors import DFiniteError, LimitError
from dfinite.holonomic.sequences import Recurrence
from dfinite.holonomic.unrolling import KnownTerms
from dfinite.ore.operators import ShiftOperator
from dfinite.rings.atoms import is_free
from dfinite.rings.dependence import first_relation
from dfinite.rings.parameters import is_parametric
from dfinite.rings.polynomials import shifted
from dfinite.solve.closed_forms.combinations import SolutionSpace, Values
from dfinite.solve.closed_forms.explicit import (
    ClosedForm,
    HypergeometricTerm,
    double_factorial,
    normal_form,
    tidied,
    total,
)
from dfinite.solve.generic import sampled
from dfinite.solve.hypergeometric.infinity import edges
from dfinite.solve.hypergeometric.solutions import HypergeometricSolutions
from dfinite.solve.reduction import PRIME, past_roots

# Terms compared beyond those that the proof needs. Those with parameters grow much faster.
_SPARE_TERMS, _SPARE_PARAMETRIC_TERMS = 10, 3
# More residue classes are no easier to read than roots of unity.
_LONGEST_PERIOD = 60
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
    refuted, free = False, is_free(*recurrence.polynomials, *recurrence.initial.values())
    try:
        budget.require("singularity", -recurrence.offset, "the distance of the first index from 0")
        space = SolutionSpace(recurrence.polynomials, recurrence.valid_from, solutions)
        formula = space.combination(sequence)
        refuted = free and not formula and space.solutions.status != "undecided"
        formula = formula or space.nested(sequence)
        form = (
            ClosedForm((formula.terms,), formula.start) if formula else interlaced(space, sequence)
        )
        if form:
            form = _real(form, space, sequence)
            form = _checked(form, sequence, recurrence)
            if not any(form.parts):
                form = _ending(form, space, sequence, recurrence)
            return FormSearch("found", form)
    except LimitError as error:
        known = f"{_NO_COMBINATION}, but other forms are not covered: " if refuted else ""
        return FormSearch("undecided", reason=f"{known}{error}")
    if space.solutions.status == "undecided":
        return FormSearch("undecided", reason=space.solutions.reason)
    if not free:
        doubt = (
            "none was found, and a relation between the functions of the parameters may hide one"
        )
        return FormSearch("undecided", reason=doubt)
    return FormSearch("none", reason=_NO_COMBINATION)


def _checked(form: ClosedForm, sequence: Values, recurrence: Recurrence) -> ClosedForm:
    """Compare the formula with the terms, and extend it downward."""
    start = form.valid_from
    spare = _SPARE_PARAMETRIC_TERMS if recurrence.parameters else _SPARE_TERMS
    for n in range(start, start + form.period * recurrence.order + spare):
        if form(n) != sequence(n):
            raise DFiniteError(f"a closed form fails its check at index {n}; please report this")
    return extended(form, sequence, recurrence.offset)


def extended(form: ClosedForm, sequence: Values, offset: int) -> ClosedForm:
    """The formula from the least index from which it gives the sequence."""
    start = form.valid_from
    while start > offset and form(start - 1) == sequence(start - 1):
        start -= 1
        budget.report("checking the formula", form.valid_from - start)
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


def _real(form: ClosedForm, space: SolutionSpace, sequence: Values) -> ClosedForm:
    """By residues, if that frees the formula of roots of unity: on each class they are constant."""
    turns = [*_turns(term for part in form.parts for term in part)]
    angles = [Fraction(turn).limit_denominator(_LONGEST_PERIOD) for turn in turns]
    period = form.period * lcm(*(angle.denominator for angle in angles))
    exact = all(abs(angle - turn) < 1e-9 for angle, turn in zip(angles, turns, strict=True))
    if exact and form.period < period <= _LONGEST_PERIOD and _affordable(space, period):
        with suppress(LimitError):
            real = _sections(space, sequence, period)
            if real and not any(_turns(term for part in real.parts for term in part)):
                return real
    return form


def _turns(terms: Iterable[HypergeometricTerm]) -> Iterator[float]:
    """The argument over π of each base that is not real. It only chooses what to try.

    With parameters, 1/m stands for a square root whose m-th power is rational.
    """
    for term in terms:
        minimal = term.base.minimal_polynomial() if term.field.degree > 1 else None
        if is_parametric(minimal):
            yield from [1 / m % 1 for m in (1, 2, 3, 4, 6) if (term.base**m).rational()][:1]
        elif minimal:
            roots: Any = minimal.complex_roots()
            yield from (float(root.arg()) / pi for root, _ in roots if not root.imag.is_zero())
        if term.sum:
            yield from _turns(term.sum.terms)


def _affordable(space: SolutionSpace, period: int) -> bool:
    """The cost of a residue class's recurrence grows steeply with period·order²·degree."""
    size = space.order**2 * max(p.degree() for p in space.coefficients)
    return period * size <= 3 * budget.limits().dense


def interlaced(space: SolutionSpace, sequence: Values) -> ClosedForm | None:
    """A formula for each a(period·m + j), with an index from which it is proved.

    The search is not complete, so None proves nothing.
    """
    if not _affordable(space, 2):
        return None
    if form := _over_double_factorial(space, sequence):
        return form
    for period in _periods(space.coefficients):
        if _affordable(space, period) and (form := _sections(space, sequence, period)):
            return form
    return None


def _sections(space: SolutionSpace, sequence: Values, period: int) -> ClosedForm | None:
    """The remainders of 1, S^period, … are dependent. They have no pole from `space.start` on."""
    relation = first_relation(
        islice(ShiftOperator(space.coefficients).remainders(), 0, None, period)
    )
    # Large splitting fields serve to prove that nothing is missed, which is not claimed here.
    limits = replace(budget.limits(), field=max(budget.limits().field // 4, 1))
    parts, start = [], space.start
    for j in range(period):
        budget.report("solving each residue class", j, period)
        coefficients = [shifted(p, j, period) for p in relation]
        section = SolutionSpace(coefficients, -((j - space.start) // period))
        with limits:
            formula = section.nested(partial(_section, sequence, period, j))
        if not formula:
            return None
        parts.append(formula.terms)
        start = max(start, period * formula.start + j)
    return ClosedForm(tuple(parts), start)


def _section(sequence: Values, period: int, j: int, m: int) -> fmpq:
    return sequence(period * m + j)


def _over_double_factorial(space: SolutionSpace, sequence: Values) -> ClosedForm | None:
    """n!!^e times one term, if the equation has even shifts only, so that a/n!!^e has one too."""
    twice = 2 * next(edges(space.coefficients))[0]
    if any(space.coefficients[1::2]) or twice.q != 1 or not (e := int(twice.p)):
        return None
    steps = [fmpz_poly([j, 1]) ** abs(e) for j in range(2, space.order + 1, 2)]
    coefficients = [
        p * prod(steps[: i // 2] if e > 0 else steps[i // 2 :])
        for i, p in enumerate(space.coefficients)
    ]
    quotients = SolutionSpace(coefficients, space.start)
    formula = quotients.combination(lambda n: sequence(n) / double_factorial(n) ** e)
    if formula and sum(term.field.degree for term in formula.terms) == 1:
        return ClosedForm((formula.terms,), formula.start, e)
    return None


def _periods(coefficients: Sequence[fmpz_poly]) -> list[int]:
    """The periods worth a try: m, where two growth constants Z first have the same m-th power.

    The constants of a(n+m) = ρ(n)·a(n) are all the m-th roots of one number. Counting modulo a
    prime is enough, since this only chooses what to try.
    """
    periods = set()
    for _, characteristic in edges(coefficients):
        [image] = sampled([characteristic]) if is_parametric(characteristic) else [characteristic]
        modulus = nmod_poly(image, PRIME)
        if (degree := modulus.degree()) < 2:
            continue
        counts: dict[int, int] = {}
        for m in range(1, degree + 1):
            budget.report("looking for a period", m, degree)
            rows = (nmod_poly([1], PRIME).left_shift(m + i) % modulus for i in range(degree))
            powers = nmod_mat([[row[j] for j in range(degree)] for row in rows], PRIME).charpoly()
            distinct = degree - powers.gcd(powers.derivative()).degree()
            if m > 1 and all(distinct < count for d, count in counts.items() if m % d == 0):
                periods.add(m)
            counts[m] = distinct
    return sorted(periods | {lcm(*periods)}) if periods else []
