"""Solve a recurrence: its hypergeometric solutions, and the closed form of its sequence."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Literal

from dfinite import budget
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import InputError, LimitError, UndecidedError
from dfinite.holonomic.equation import Equation
from dfinite.holonomic.factorial_term import collected
from dfinite.holonomic.initial_values import InitialValues, recurrence_of
from dfinite.holonomic.recurrence import Recurrence
from dfinite.ore.operators import ShiftOperator
from dfinite.printing.notation import DEFAULT_NOTATION, Notation
from dfinite.printing.solutions.verdict import verdict_notebook, verdict_text
from dfinite.reading.recurrence import parse_recurrence
from dfinite.solve.closed_forms.search import closed_form
from dfinite.solve.hypergeometric.solutions import hypergeometric_solutions
from dfinite.solve.verdict import Verdict, particular_solution


@dataclass(frozen=True)
class Solution(Verdict):
    """A verdict in the letters of the question, which gives its formulas to SymPy."""

    notation: Notation = DEFAULT_NOTATION

    @property
    def status(self) -> Literal["solved", "none", "undecided"]:
        """Whether there is a closed form or, without initial values, any solution."""
        status = (self.search or self.hypergeometric).status
        if status == "undecided" or self.particular_doubt:
            return "undecided"
        return "none" if status == "none" and self.particular is None else "solved"

    def ratios(self, n: Any = None) -> list[Any]:
        """t(n+1)/t(n) in SymPy, for a basis of the hypergeometric solutions.

        The empty list means that there is none; an incomplete search raises `UndecidedError`.
        """
        from dfinite.printing.solutions.expressions import Expressions, index_symbol

        if self.hypergeometric.status == "undecided":
            raise UndecidedError(self.hypergeometric.reason)
        n = index_symbol(self.notation.variable) if n is None else n
        return [r for term in self.hypergeometric.terms for r in Expressions().ratios(term, n)]

    def closed_form(self, n: Any = None) -> Any:
        """The sequence in SymPy, for n ≥ `valid_from`; None if no form was found."""
        from dfinite.printing.solutions.expressions import Expressions, index_symbol

        if self.search is None:
            raise InputError("a closed form is that of a sequence, so it needs initial values")
        if self.search.status == "undecided":
            raise UndecidedError(self.search.reason)
        n = index_symbol(self.notation.variable) if n is None else n
        return self.search.form and Expressions().closed_form(self.search.form, n)

    @property
    def valid_from(self) -> int | None:
        """The least index from which the closed form holds."""
        return self.search.form.valid_from if self.search and self.search.form else None

    def __str__(self) -> str:
        return verdict_text(self, self.notation)

    def _repr_latex_(self) -> str:
        return verdict_notebook(self, self.notation)


@budget.scoped
def solve_recurrence(
    recurrence: str | Equation | ShiftOperator | Recurrence,
    initial: InitialValues | None = None,
    *,
    offset: int = 0,
    valid_from: int | None = None,
    limits: Limits = IN_FORCE,
) -> Solution:
    """All hypergeometric solutions and, given initial values, the closed form of the sequence.

    `initial` is a list that starts at `offset`, or a dict. It may also be written in the text.

    >>> solve_recurrence("a(n) = 2a(n-1) + 3n^2", [1]).closed_form()
    19*2**n - 3*n**2 - 12*n - 18
    >>> solve_recurrence("a(n+2) - (2n+1)a(n+1) + (n^2-2)a(n) = 0").ratios()
    [n - sqrt(2), n + sqrt(2)]
    """
    if isinstance(recurrence, Recurrence):
        if initial is not None or offset or valid_from is not None:
            raise InputError("a Recurrence has its own initial values and range")
        return verdict(recurrence)
    equation = _equation(recurrence)
    notation = DEFAULT_NOTATION
    with suppress(InputError):
        notation = Notation(equation.name, equation.variable)
    inhomogeneous = bool(collected(equation.right_side))
    search, particular, doubt = None, None, ""
    if initial is not None or equation.initial or not equation.operator.order:
        sequence = recurrence_of(equation, initial, offset, valid_from)
        if not inhomogeneous and sequence.order == equation.operator.order:
            return replace(verdict(sequence), notation=notation)
        search = closed_form(sequence)
    elif inhomogeneous:
        try:
            particular = particular_solution(equation)
        except LimitError as error:
            doubt = str(error)
    solutions = hypergeometric_solutions(equation.operator)
    return Solution(solutions, search, False, inhomogeneous, particular, False, doubt, notation)


def verdict(recurrence: Recurrence) -> Solution:
    """The hypergeometric solutions, the closed form if any, and whether order 2 is proved least.

    A sequence of order below 2 is eventually zero or eventually hypergeometric. Either would be
    found as a combination of the recurrence's hypergeometric solutions. So order 2 is least if
    there is no such solution and the sequence is not eventually zero.

    >>> verdict(Recurrence([[-1], [0, -1], [1]], [0, 1])).least_order
    True
    """
    solutions = hypergeometric_solutions(recurrence.operator)
    search = closed_form(recurrence, solutions)
    endless = search.status == "none" or (
        search.form is not None and search.form.kind == "interlaced"
    )
    least = recurrence.order == 2 and solutions.status == "none" and endless
    return Solution(solutions, search, least and not recurrence.guessed, guessed=recurrence.guessed)


def _equation(given: object) -> Equation:
    if isinstance(given, str):
        return parse_recurrence(given)
    if isinstance(given, ShiftOperator):
        return Equation(given)
    if isinstance(given, Equation):
        return given
    kind = type(given).__name__
    raise InputError(f"a recurrence is text, a Recurrence or a ShiftOperator, not a {kind}")
