"""Solve a recurrence: its hypergeometric solutions, and the closed form of its sequence."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal

from dfinite import budget
from dfinite.api.terms import Source, recurrence_of, source_of
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import InputError, UndecidedError
from dfinite.holonomic.sequences import Recurrence
from dfinite.ore.operators import ShiftOperator
from dfinite.printable import Printable
from dfinite.printing.document import Document, Style
from dfinite.printing.notation import DEFAULT_NOTATION, Notation
from dfinite.printing.solutions import SolutionWriter
from dfinite.reading.definitions import Definition, InitialValues
from dfinite.reading.statements import statement_of
from dfinite.solve.verdict import Verdict, verdict_on


@dataclass(frozen=True)
class Solution(Verdict, Printable):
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
        if self.hypergeometric.status == "undecided":
            raise UndecidedError(self.hypergeometric.reason)
        return [r for term in self.hypergeometric.terms for r in self._in(n).ratios(term)]

    def closed_form(self, n: Any = None) -> Any:
        """The sequence in SymPy, for n ≥ `valid_from`; None if no form was found."""
        if self.search is None:
            raise InputError("a closed form is that of a sequence, so it needs initial values")
        if self.search.status == "undecided":
            raise UndecidedError(self.search.reason)
        return self.search.form and self._in(n).closed_form(self.search.form)

    @property
    def valid_from(self) -> int | None:
        """The least index from which the closed form holds."""
        return self.search.form.valid_from if self.search and self.search.form else None

    def _in(self, n: Any) -> Any:
        from dfinite.solve.closed_forms.expressions import SympyForms

        return SympyForms(self.notation.variable if n is None else n)

    def _writer(self, style: Style) -> SolutionWriter:
        return SolutionWriter(self, style._replace(notation=style.notation or self.notation))

    def _document(self, style: Style) -> Document:
        writer = self._writer(style)
        return Document(writer.code(style.system) if style.system else list(writer.sentences()))

    def _data(self, style: Style) -> dict[str, object]:
        return self._writer(style).data()


@budget.scoped
def solve_recurrence(
    recurrence: Source,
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
    if isinstance(recurrence, ShiftOperator):
        a = Definition(statement_of(recurrence), initial, offset, valid_from)
    elif isinstance(source := source_of(recurrence, initial, offset, valid_from), Definition):
        a = source
    else:
        return verdict(recurrence_of(source))
    notation = DEFAULT_NOTATION
    with suppress(InputError):
        notation = Notation(a.name, a.variable)
    operator = a.statement.linear().operator
    sequence = a.recurrence(late=True) if a.given or not a.written or a.is_explicit else None
    return Solution(**vars(verdict_on(operator, a.right_side(), sequence)), notation=notation)


def verdict(recurrence: Recurrence) -> Solution:
    """The hypergeometric solutions, the closed form if any, and whether order 2 is proved least."""
    return Solution(**vars(verdict_on(recurrence.operator, sequence=recurrence)))
