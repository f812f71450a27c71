"""Solve a recurrence: its hypergeometric solutions, and the closed form of its sequence."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from dfinite import budget
from dfinite.api.solution import Solution, verdict
from dfinite.api.terms import Source, recurrence_of, source_of
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import InputError
from dfinite.ore.operators import ShiftOperator
from dfinite.printing.notation import DEFAULT_NOTATION, Notation
from dfinite.reading.definitions import Definition, InitialValues
from dfinite.reading.formulas import at_values, statement_of
from dfinite.solve.verdict import verdict_on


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

    `initial` is a list that starts at `offset`, or a dict. It may also be written in the text.
    For an explicit formula, the solutions are those of the recurrence that `sequence` gives it.

    >>> solve_recurrence("a(n) = 2a(n-1) + 3n^2", [1]).closed_form()
    19*2**n - 3*n**2 - 12*n - 18
    >>> solve_recurrence("a(n+2) - (2n+1)a(n+1) + (n^2-2)a(n) = 0").ratios()
    [n - sqrt(2), n + sqrt(2)]
    """
    recurrence = at_values(recurrence, values)
    if isinstance(recurrence, ShiftOperator):
        a = Definition(statement_of(recurrence), initial, offset, valid_from)
    elif isinstance(source := source_of(recurrence, initial, offset, valid_from), Definition):
        a = source
    else:
        return verdict(recurrence_of(source))
    notation = DEFAULT_NOTATION
    with suppress(InputError):
        notation = Notation(a.name, a.variable)
    if a.is_explicit or a.system:
        return verdict(a.recurrence(late=True), notation, of_formula=True)
    operator = a.statement.linear().operator
    sequence = a.recurrence(late=True) if a.given or not a.written else None
    return Solution(**vars(verdict_on(operator, a.right_side(), sequence)), notation=notation)
