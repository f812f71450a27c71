"""Solve a recurrence: its hypergeometric solutions, and the closed form of its sequence."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

from dfinite import budget
from dfinite.api.solution import Solution, verdict
from dfinite.api.terms import Source, recurrence_of, source_of
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import InputError, LimitError, UndecidedError
from dfinite.holonomic.sequences import Recurrence
from dfinite.holonomic.unrolling import require_reachable
from dfinite.ore.operators import ShiftOperator
from dfinite.printing.notation import DEFAULT_NOTATION, Notation
from dfinite.reading.bounds import in_limits
from dfinite.reading.definitions import Definition, InitialValues
from dfinite.reading.formulas import at_values, statement_of
from dfinite.rings.parameters import Assignment, Scalar
from dfinite.rings.polynomials import polynomial_of
from dfinite.rings.rational_function import over_common_denominator
from dfinite.solve.closed_forms.general import Family, GeneralSearch, general_solution
from dfinite.solve.closed_forms.search import FormSearch
from dfinite.solve.reduction import past_roots
from dfinite.solve.verdict import Verdict, verdict_on


@budget.scoped
def solve_recurrence(
    recurrence: Source,
    initial: InitialValues | None = None,
    *,
    offset: int = 0,
    valid_from: int | None = None,
    values: Mapping[Any, object] | None = None,
    limits: Limits = IN_FORCE,
) -> Solution:
    """All hypergeometric solutions and, given initial values, the closed form of the sequence.

    If the initial values leave terms free, the closed form is the general solution, with constants
    C1, C2, …. For an explicit formula, the solutions are those of the recurrence that `sequence`
    gives it.

    Args:
        recurrence: A formula, a `Recurrence`, a `ShiftOperator` or a model.
        initial: The first terms of a recurrence: a list that starts at `offset`, or a dict from
            indices to terms. They may also be written in the formula.
        offset: The index of the first term.
        valid_from: The least n for which the formula holds.
        values: Numbers for parameters, such as `{"t": 2}`.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        A `Solution`, with the methods `closed_form` and `ratios`.

    Example:
        >>> from dfinite import solve_recurrence
        >>> solve_recurrence("a(n) = 2a(n-1) + 3n^2", [1]).closed_form()
        19*2**n - 3*n**2 - 12*n - 18
        >>> solve_recurrence("a(n+1) = a(n) + x^n").closed_form()
        C1 + x**n/(x - 1)
        >>> solve_recurrence("a(n+2) - (2n+1)a(n+1) + (n^2-2)a(n) = 0").ratios()
        [n - sqrt(2), n + sqrt(2)]
    """
    recurrence = at_values(recurrence, values)
    if isinstance(recurrence, ShiftOperator):
        return _solved(Definition(statement_of(recurrence), initial, offset, valid_from))
    source = source_of(recurrence, initial, offset, valid_from)
    return _solved(source) if isinstance(source, Definition) else verdict(recurrence_of(source))


def _solved(a: Definition) -> Solution:
    if a.given and any(m not in a.given for m in range(a.offset, a.offset + a.order)):
        # These values are too scattered to come before the equation.
        a = Definition(a.statement, a.given, a.offset)
    notation = DEFAULT_NOTATION
    with suppress(InputError):
        notation = Notation(a.name, a.variable)
    found = _of_formula(a) if a.is_explicit or a.system else _of_equation(a)
    if not a.parameters:
        return Solution(**vars(found), notation=notation)
    found = replace(found, parameters=a.parameters, provisos=tuple(a.statement.provisos))
    return Solution(
        **vars(found), notation=notation.apart_from(a.parameters), again=partial(_again, a)
    )


def _again(a: Definition, values: Assignment) -> Solution:
    return _solved(a.subs(values))


def _of_formula(a: Definition) -> Verdict:
    origin: Scalar = 0
    if a.is_explicit and not a.given and (rebased := a.statement.rebased()):
        statement, origin = rebased
        a = Definition(statement, offset=statement.start or 0)
    sequence = a.recurrence(late=True)
    found = replace(
        verdict_on(sequence.operator, sequence=sequence), of_formula=True, origin=origin
    )
    if not (integers := in_limits(a.statement.written)):
        return found
    from dfinite.solve.exclusions import fails_at_integers

    # No integer is generic.
    if letter := fails_at_integers(replace(found, parameters=a.parameters), integers):
        reason = f"the form that was found has no value at large integers {letter}; give it a value"
        found = replace(found, search=FormSearch("undecided", reason=reason))
    elif found.search and not found.search.form:
        reason = (
            f"none was found for all {', '.join(integers)} at once, but each integer may have one"
        )
        found = replace(found, search=FormSearch("undecided", reason=reason))
    return replace(found, least_order=False)


def _of_equation(a: Definition) -> Verdict:
    operator = a.statement.linear().operator
    found = _with_values(a, operator) if a.given else _without_values(a, operator)
    if not a.parameters:
        return found
    # Where the equation cannot give a term, there are other solutions or none.
    divisors = a.cleared()[0][-1], over_common_denominator(operator.coefficients)[1]
    return replace(found, divisors=(*found.divisors, *((p, a.start) for p in divisors)))


def _without_values(a: Definition, operator: ShiftOperator) -> Verdict:
    """The general solution is that past the singularities, where no term is lost or gained."""
    found = verdict_on(operator, a.right_side())
    with suppress(UndecidedError):
        polynomials, right = a.cleared()
        start = past_roots(polynomials[:1], a.regular_from)
        budget.require("singularity", abs(start), "the index past all singularities")
        general = _general(a, Family(polynomials, right, {}, start, start), found)
        return replace(found, general=general) if general.solution else found
    return found


def _with_values(a: Definition, operator: ShiftOperator) -> Verdict:
    require_reachable(max(a.given) - a.offset)
    given = {m: x for m, x in a.given.items() if m >= a.start}
    family = Family(*a.cleared(), given, a.start, a.regular_from)
    far = a.regular_from - a.offset > budget.limits().singularity
    if far or all(m in a.given for m in chain(range(a.offset, a.start), family.open)):
        return verdict_on(operator, a.right_side(), a.recurrence(late=True))
    if not family.free:
        found = verdict_on(operator, a.right_side(), _member(a, family.member([])))
        return replace(
            found, divisors=((polynomial_of([family.divisor]).numer(), 0),) if a.parameters else ()
        )
    found = verdict_on(operator, a.right_side())
    try:
        general = _general(a, family, found)
    except LimitError as error:
        general = GeneralSearch("undecided", tuple(family.free), reason=str(error))
    return Verdict(
        found.hypergeometric, inhomogeneous=found.inhomogeneous, general=general, partial=True
    )


def _general(a: Definition, family: Family, found: Verdict) -> GeneralSearch:
    member = partial(_member, a)
    return general_solution(family, member, found.hypergeometric, found.particular, a.parameters)


def _member(a: Definition, terms: dict[int, Scalar]) -> Recurrence:
    start = min(terms)
    return Definition(a.statement, terms, start, start - a.shift).recurrence(late=True)
