"""What the solvers say of a recurrence, as users get it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Literal

from flint import fmpq

from dfinite.errors import InputError, UndecidedError, excerpt
from dfinite.holonomic.sequences import Recurrence
from dfinite.printable import Printable
from dfinite.printing.document import Document, Style
from dfinite.printing.notation import DEFAULT_NOTATION, Notation
from dfinite.printing.solutions import SolutionWriter
from dfinite.rings.numbers import assignment, public_number
from dfinite.rings.parameters import Assignment
from dfinite.solve.verdict import Verdict, verdict_on


@dataclass(frozen=True)
class Solution(Verdict, Printable):
    """The answer of `solve_recurrence`, which gives its formulas to SymPy.

    A sequence t is hypergeometric if t(n+1)/t(n) is a rational function of n.

    Attributes:
        hypergeometric: The hypergeometric solutions, of the equation without its right side. Their
            `status` is "basis", "none" or "undecided", and `reason` explains the last two.
        least_order: Whether the order of the recurrence is proved least. False says nothing.
        parameters: The other letters. The answer is that for their generic values.

    Example:
        >>> from dfinite import solve_recurrence
        >>> solution = solve_recurrence("a(n) = 5a(n-1) - 6a(n-2)", [2, 5])
        >>> solution.status, solution.closed_form(), solution.valid_from
        ('solved', 2**n + 3**n, 0)
    """

    notation: Notation = DEFAULT_NOTATION
    again: Callable[[Assignment], Solution] | None = field(default=None, compare=False, repr=False)

    @property
    def status(self) -> Literal["solved", "none", "undecided"]:
        """One of "solved", "none" and "undecided".

        It says whether there is a closed form or, without initial values, any solution.
        """
        status = (self.search or (self.partial and self.general) or self.hypergeometric).status
        if status == "undecided" or self.particular_doubt:
            return "undecided"
        return "none" if status == "none" and self.particular is None else "solved"

    def ratios(self, n: Any = None) -> list[Any]:
        """t(n+1)/t(n) for a basis of the hypergeometric solutions t.

        Args:
            n: The SymPy symbol of the index, by default the letter of the question.

        Returns:
            A list of SymPy expressions. The empty list means that there is no such solution.

        Raises:
            UndecidedError: If the search was not complete.

        Example:
            >>> from dfinite import solve_recurrence
            >>> solve_recurrence("(n+2)*a(n+1) = (4n+2)*a(n)").ratios()
            [2*(2*n + 1)/(n + 2)]
            >>> solve_recurrence("a(n) = a(n-1) + (n-1)*a(n-2)").ratios()
            []
        """
        if self.hypergeometric.status == "undecided":
            raise UndecidedError(self.hypergeometric.reason)
        return [r for term in self.hypergeometric.terms for r in self._in(n).ratios(term)]

    def closed_form(self, n: Any = None) -> Any:
        """The sequence as a formula, for n ≥ `valid_from`.

        If the initial values leave terms free, it is the general solution, in the `constants`.

        Args:
            n: The SymPy symbol of the index, by default the letter of the question.

        Returns:
            A SymPy expression, or None if no form was found.

        Raises:
            UndecidedError: If the search was not complete.

        Example:
            >>> from dfinite import solve_recurrence
            >>> solve_recurrence("a(n) = 2a(n-1) + 1", [0]).closed_form()
            2**n - 1
        """
        if (search := self.search or self.general) is None:
            raise InputError("no general solution was found, so a closed form needs initial values")
        if search.status == "undecided":
            raise UndecidedError(search.reason)
        if self.general and self.general.solution:
            return self._in(n).general(self.general.solution)
        form = self.search and self.search.form
        return form and self._in(n).closed_form(form)

    @property
    def constants(self) -> tuple[Any, ...]:
        """The free constants of the general solution, as SymPy's symbols."""
        from sympy import Symbol

        solution = self.general and self.general.solution
        return tuple(map(Symbol, solution.constants)) if solution else ()

    def excluded(self, n: Any = None) -> list[Any]:
        """The values of the parameters for which the closed form is not claimed.

        Args:
            n: The SymPy symbol of the index, by default the letter of the question.

        Returns:
            A list of SymPy expressions. The closed form is not claimed where one of them is zero,
            for some integer n ≥ 0.

        Example:
            >>> from dfinite import solve_recurrence
            >>> solve_recurrence("sum(x^k, k=0..n)").excluded()
            [x - 1]
        """
        from dfinite.solve.exclusions import excluded

        return excluded(self, self._in(n).variable)

    def subs(self, values: Mapping[Any, object] | None = None, /, **named: object) -> Solution:
        """Solve again with values for parameters. So any value is allowed, even an excluded one.

        Args:
            values: A dict from parameters to their values.
            **named: The same as keywords, as in `subs(a=2)`.

        Returns:
            The `Solution` at those values.

        Example:
            >>> from dfinite import solve_recurrence
            >>> solve_recurrence("sum(x^k, k=0..n)").subs(x=1).closed_form()
            n + 1
        """
        given = assignment(values, named)
        for name in sorted(given.keys() - {*self.parameters}):
            raise InputError(f"a value is given for {excerpt(name)}, which is not a parameter here")
        return self.again(given) if self.again else self

    @property
    def valid_from(self) -> Any:
        """The index from which the closed form holds. For k = m..n it is an expression in m."""
        form = (self.search and self.search.form) or (self.general and self.general.solution)
        return public_number(fmpq(form.valid_from) + self.origin) if form else None

    def _in(self, n: Any) -> Any:
        from dfinite.solve.closed_forms.expressions import SympyForms

        return SympyForms(self.notation.variable if n is None else n, self.origin, self.parameters)

    def _writer(self, style: Style) -> SolutionWriter:
        notation = (style.notation or self.notation).apart_from(self.parameters)
        return SolutionWriter(self, style._replace(notation=notation))

    def _document(self, style: Style) -> Document:
        writer = self._writer(style)
        body = writer.code(style.system) if style.system else list(writer.sentences())
        return Document(body, parameters=writer.constants)

    def _data(self, style: Style) -> dict[str, object]:
        return self._writer(style).data()


def verdict(
    recurrence: Recurrence, notation: Notation = DEFAULT_NOTATION, *, of_formula: bool = False
) -> Solution:
    """The hypergeometric solutions, the closed form if any, and whether order 2 is proved least."""
    found = replace(verdict_on(recurrence.operator, sequence=recurrence), of_formula=of_formula)
    if not (names := recurrence.parameters):
        return Solution(**vars(found), notation=notation)
    found = replace(
        found,
        parameters=names,
        provisos=(f"{recurrence.remark}.",) if recurrence.remark else (),
        divisors=() if of_formula else ((recurrence.polynomials[-1], recurrence.valid_from),),
    )
    again = partial(_again, recurrence, notation)
    return Solution(**vars(found), notation=notation.apart_from(names), again=again)


def _again(recurrence: Recurrence, notation: Notation, values: Assignment) -> Solution:
    return verdict(recurrence.subs(values), notation)
