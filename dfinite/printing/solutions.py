"""What the solvers found. SymPy is imported only if there is a formula to show."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from dfinite import budget
from dfinite.errors import LimitError
from dfinite.printing.dialects import PYTHON, Dialect
from dfinite.printing.document import (
    Assignment,
    Block,
    Declaration,
    Sentence,
    Style,
    renamings,
    say,
    show,
)
from dfinite.printing.equations import constant, sympifiable_constant
from dfinite.printing.formulas import (
    Formula,
    linear,
    name,
    node,
    polynomial,
    quotient,
    rational_function,
)
from dfinite.printing.notation import DEFAULT_NOTATION
from dfinite.solve.closed_forms.explicit import ClosedForm
from dfinite.solve.polynomial import Ratio
from dfinite.solve.verdict import Verdict

if TYPE_CHECKING:
    from dfinite.printing.spelt_forms import SpeltForms


class SolutionWriter:
    """One verdict in one style: as `sentences`, as `code` or as `data` for JSON."""

    def __init__(self, verdict: Verdict, style: Style) -> None:
        self.verdict, self.style = verdict, style
        self.notation = style.notation or DEFAULT_NOTATION
        for_programs = style.system or style.form == "json"
        self.n = self.notation.portable_variable if for_programs else self.notation.variable
        self.proviso = ", if the guessed recurrence is right" * verdict.guessed
        terms = verdict.particular
        self.particular = None if terms is None else ClosedForm((terms,), 0)

    @cached_property
    def _forms(self) -> SpeltForms:
        from dfinite.printing.spelt_forms import SpeltForms

        return SpeltForms(self.style, self.n)

    def _expression(self, form: ClosedForm, *taken: str) -> Any:
        return self._forms.closed_form(form, frozenset(taken)) if any(form.parts) else 0

    def _particular_range(self) -> str:
        start = self.verdict.particular_from
        return "wherever both sides are defined" if start is None else f"from index {start} on"

    def sentences(self) -> Iterator[Sentence]:
        verdict = self.verdict
        solutions, search = verdict.hypergeometric, verdict.search
        scope = " with the right side left out" * verdict.inhomogeneous
        # The formula by residues is there to spare the reader the complex terms.
        spared = verdict.of_formula and search and search.form and search.form.period > 1
        spared = spared and solutions.status == "basis"
        neither = solutions.status == "none" and not scope and search and search.status == "none"
        if neither:
            hence = "so the sequence is not a sum of hypergeometric terms"
            yield say("There is no hypergeometric solution, {}{}.", hence, self.proviso)
        elif solutions.status == "none":
            there = "With the right side left out, there" if scope else "There"
            yield say("{} is no hypergeometric solution.", there)
        elif solutions.status == "basis" and not spared:
            yield say("Hypergeometric solutions{} (a basis of {}):", scope, solutions.dimension)
        elif solutions.status == "undecided":
            yield say("The hypergeometric solutions{} are undecided: {}.", scope, solutions.reason)
            yield from [say("Those found:")] if solutions.terms else []
        for term in () if spared else solutions.terms:
            yield from self._solution(term)
        if self.particular:
            yield say("A solution of the whole equation, {}:", self._particular_range())
            yield from self.displayed(self.particular)
        elif verdict.particular_doubt:
            yield say(
                "A solution of the whole equation is undecided: {}.", verdict.particular_doubt
            )
        elif verdict.inhomogeneous and not search:
            yield say("No linear combination of hypergeometric terms solves the whole equation.")
        if search and search.form:
            yield say("Closed form, from index {} on{}:", search.form.valid_from, self.proviso)
            yield from self.displayed(search.form)
        elif search and search.status == "undecided":
            yield say("The closed form is undecided: {}.", search.reason)
        elif search and not neither:
            lead = "If the guessed recurrence is right," if verdict.guessed else "It is proved that"
            yield say("{} {}.", lead, search.reason)
        if verdict.least_order:
            yield say("The order 2 is proved least.")

    def _solution(self, term: Ratio) -> Iterator[Sentence]:
        from dfinite.printing.spelt_forms import THETA, minimal_polynomial

        t, n = name(next(c for c in "tuv" if c not in (self.notation.name, self.n))), name(self.n)
        this, following = (node("apply", t, linear(1, n, i)) for i in (0, 1))
        ratios = map(constant, self._forms.ratios(term))
        rows = [say("{}", node("=", quotient(following, this), r)) for r in ratios]
        with suppress(LimitError):
            pairs = zip(self._forms.solutions(term), rows, strict=True)
            rows = [say("{}, with {}", node("=", this, constant(x)), row) for x, row in pairs]
        where = say("")
        if term.field.degree > 2:
            where = say(", for each root {} of {}", THETA, minimal_polynomial(term.field, THETA))
        yield from (show("{}{}", row, where) for row in rows)

    def displayed(self, form: ClosedForm) -> Iterator[Sentence]:
        a, n = self.notation.name, self.n
        for j, part in enumerate(form.parts):
            right = constant(self._expression(replace(form, parts=(part,)), a))
            left = node("apply", name(a), linear(form.period, name(n), j))
            yield show("{}", node("=", left, right))
        for minimal, label in self._forms.labels.items() if any(form.parts) else ():
            yield show("{}", node("=", label, minimal))

    def code(self, system: Dialect) -> list[Block]:
        """It defines `ratios`, and `particular` or `closed_form` if there is one."""
        verdict, n = self.verdict, self.n
        solutions, search = verdict.hypergeometric, verdict.search
        scope = ", with the right side left out" * verdict.inhomogeneous
        remark = {
            "basis": f"t({n}+1)/t({n}), for a basis of the hypergeometric solutions{scope}.",
            "none": f"There is no hypergeometric solution{scope}.",
            "undecided": f"t({n}+1)/t({n}), for the solutions found{scope}. There may be others.",
        }[solutions.status]
        ratios = [r for term in solutions.terms for r in self._forms.ratios(term)]
        values = [Assignment("ratios", node("list", *map(constant, ratios)), say(remark))]
        if self.particular:
            comment = say("A solution of the whole equation, {}.", self._particular_range())
            value = constant(self._expression(self.particular))
            values.append(Assignment("particular", value, comment))
        if form := search and search.form:
            remark = f"The sequence, from index {form.valid_from} on{self.proviso}."
            if form.period == 1 or "Piecewise" in system.forms:
                value = constant(self._expression(form))
            else:
                remark += f" The entries are its terms of index {form.period}*{n} + 0, 1, ..."
                parts = (self._expression(ClosedForm((part,), 0)) for part in form.parts)
                value = node("list", *map(constant, parts))
            values.append(Assignment("closed_form", value, say(remark)))
        indices = sorted({n}.union(*(_names(x.value) for x in values)))
        blocks = [
            *renamings((n, self.notation.variable)),
            Declaration(dict.fromkeys(indices, "index")),
            *values,
        ]
        if verdict.particular_doubt or (search and search.status == "undecided"):
            blocks.append(say("The search for a closed form is past a limit: undecided."))
        return blocks

    def data(self) -> dict[str, object]:
        """Formulas in SymPy's syntax. If the search was incomplete, `hypergeometric` is null.

        No key is one of a recurrence's, so the two objects can be merged.
        """
        verdict, solutions = self.verdict, self.verdict.hypergeometric
        ratios = [ratio for term in solutions.terms for ratio in self._ratios(term)]
        undecided = solutions.status == "undecided"

        def written(form: ClosedForm | None) -> str | None:
            return sympifiable_constant(self._expression(form)) if form else None

        result: dict[str, object] = {
            "hypergeometric": None if undecided else ratios,
            "hypergeometric_status": solutions.status,
            **({"hypergeometric_found": ratios} if undecided else {}),
            **({"hypergeometric_reason": solutions.reason} if solutions.reason else {}),
        }
        if verdict.inhomogeneous and not verdict.search:
            result["particular"] = written(self.particular)
            result["particular_status"] = "found" if self.particular else "none"
            if doubt := verdict.particular_doubt:
                result.update(particular_status="undecided", particular_reason=doubt)
            if verdict.particular_from is not None:
                result["particular_from"] = verdict.particular_from
        if search := verdict.search:
            result.update(closed_form=written(search.form), closed_form_status=search.status)
            if search.form:
                result["closed_form_from"] = search.form.valid_from
            else:
                result["closed_form_reason"] = search.reason
            result["least_order"] = verdict.least_order
        return result

    def _ratios(self, term: Ratio) -> list[str]:
        n = name(self.n)
        if not (ratio := term.rational()):
            return list(map(sympifiable_constant, self._forms.ratios(term)))
        if max(term.numerator.degree(), term.denominator.degree()) <= budget.limits().dense:
            return [PYTHON(rational_function(ratio, n))]
        sides = (node("group", polynomial(p, n)) for p in (ratio.numerator, ratio.denominator))
        return [PYTHON(quotient(*sides))]


def _names(x: Formula) -> set[str]:
    return {x.text} if x.head == "name" else set().union(*map(_names, x.parts))
