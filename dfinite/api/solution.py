"""What the solvers say of a recurrence, as users get it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Literal

from dfinite.errors import InputError, UndecidedError
from dfinite.holonomic.sequences import Recurrence
from dfinite.printable import Printable
from dfinite.printing.document import Document, Style
from dfinite.printing.notation import DEFAULT_NOTATION, Notation
from dfinite.printing.solutions import SolutionWriter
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


def verdict(
    recurrence: Recurrence, notation: Notation = DEFAULT_NOTATION, *, of_formula: bool = False
) -> Solution:
    """The hypergeometric solutions, the closed form if any, and whether order 2 is proved least."""
    found = replace(verdict_on(recurrence.operator, sequence=recurrence), of_formula=of_formula)
    return Solution(**vars(found), notation=notation)
