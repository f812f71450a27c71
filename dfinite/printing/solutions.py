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
    listed,
    renamings,
    say,
    show,
)
from dfinite.printing.equations import constant, sympifiable_constant
from dfinite.printing.formulas import (
    ZERO,
    Formula,
    linear,
    name,
    node,
    parameter,
    polynomial,
    quotient,
    rational_function,
    total,
)
from dfinite.printing.notation import DEFAULT_NOTATION, letters_of, spare_letters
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
        self.general = verdict.general and verdict.general.solution
        self.constants = self.general.constants if self.general else ()
        names = map(parameter, verdict.parameters)
        self.generic = say(" for generic {}", listed([*names])) if verdict.parameters else say("")
        self.proviso = ", if the guessed recurrence is right" * verdict.guessed
        if self.n in verdict.parameters:
            self.n = next(x for x in spare_letters("km") if x not in verdict.parameters)
        terms = verdict.particular
        self.particular = None if terms is None else ClosedForm((terms,), 0)

    @cached_property
    def _forms(self) -> SpeltForms:
        from dfinite.printing.spelt_forms import SpeltForms

        taken = (*self.verdict.parameters, self.notation.name) if self.verdict.parameters else ()
        return SpeltForms(self.style, self.n, self.verdict.origin, taken)

    @cached_property
    def _excluded(self) -> list[Any]:
        if not self.verdict.parameters:
            return []
        from dfinite.solve.exclusions import excluded

        return excluded(self.verdict, self._forms.variable)

    def _index(self, index: int) -> Formula:
        return constant(self.verdict.origin + index)

    def conditions(self) -> Iterator[Sentence]:
        """For which values of the parameters the formulas above are claimed."""
        verdict = self.verdict
        closed = verdict.search and verdict.search.form
        if not verdict.parameters or not (closed or self.general or self.particular):
            return
        names, what = (
            listed([*map(parameter, verdict.parameters)]),
            "sequence" if closed else "equation",
        )
        cases = [*map(self._case, self._excluded)]
        but = say(", except where {}", listed(cases, ", or ")) if cases else ""
        yield say("This holds for all {} at which the {} is defined{}.", names, what, but)
        yield from (say("{}", proviso) for proviso in verdict.provisos)

    def _case(self, x: Any) -> Sentence:
        """That an exclusion vanishes, solved for a parameter if that is plain."""
        n = self._forms.variable
        if (slope := x.diff(n)).is_Rational and slope:
            first = x.subs(n, 0) / slope
            if first.as_coeff_Add()[1].could_extract_minus_sign():
                return say("{} is 0 or a positive integer", constant(-first))
            return say("{} is 0 or a negative integer", constant(first))
        if slope:
            return say(
                "{} for an integer {}", node("=", constant(x), ZERO), node(">=", name(self.n), ZERO)
            )
        for a in sorted(x.free_symbols, key=str):
            if (slope := x.diff(a)).is_Rational and slope:
                return say("{}", node("=", constant(a), constant(-x.subs(a, 0) / slope)))
        return say("{}", node("=", constant(x), ZERO))

    def _general(self) -> Iterator[Sentence]:
        search, a, n = self.verdict.general, name(self.notation.name), name(self.n)
        if self.general:
            scope = " with these values" * self.verdict.partial
            yield say(
                "General solution{}, from index {} on{}:",
                scope,
                self.general.valid_from,
                self.proviso,
            )
            for j in range(period := self.general.period):
                right = constant(self._forms.general(self.general, j))
                yield show("{}", node("=", node("apply", a, linear(period, n, j)), right))
            yield from (show("{}", node("=", x, p)) for p, x in self._forms.labels.items())
        elif search:
            free = listed([node("apply", a, constant(m)) for m in search.free], " and ")
            yield say("The given values leave {} free.", free)
            if search.status == "none":
                yield say("It is proved{} that {}.", self.generic, search.reason)
            else:
                yield say("The general solution is undecided: {}.", search.reason)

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
        form = search and search.form
        spared = verdict.of_formula and form and (form.period > 1 or verdict.parameters)
        spared = spared and (solutions.status == "basis" or verdict.parameters)
        neither = solutions.status == "none" and not scope and search and search.status == "none"
        if spared:
            pass
        elif neither:
            hence = "so the sequence is not a sum of hypergeometric terms"
            yield say(
                "There is no hypergeometric solution{}, {}{}.", self.generic, hence, self.proviso
            )
        elif solutions.status == "none":
            there = "With the right side left out, there" if scope else "There"
            yield say("{} is no hypergeometric solution{}.", there, self.generic)
        elif solutions.status == "basis":
            yield say(
                "Hypergeometric solutions{}{} (a basis of {}):",
                scope,
                self.generic,
                solutions.dimension,
            )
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
        elif verdict.inhomogeneous and not (search or verdict.partial):
            yield say(
                "No linear combination of hypergeometric terms solves the whole equation{}.",
                self.generic,
            )
        yield from self._general()
        if search and search.form:
            yield say(
                "Closed form, from index {} on{}:",
                self._index(search.form.valid_from),
                self.proviso,
            )
            yield from self.displayed(search.form)
        elif search and search.status == "undecided":
            yield say("The closed form is undecided: {}.", search.reason)
        elif search and not neither:
            lead = "If the guessed recurrence is right," if verdict.guessed else "It is proved that"
            yield say("{} {}{}.", lead, search.reason, self.generic)
        yield from self.conditions()
        if verdict.least_order:
            yield say("The order 2 is proved least{}.", self.generic)

    def _solution(self, term: Ratio) -> Iterator[Sentence]:
        from dfinite.printing.spelt_forms import THETA, minimal_polynomial

        t, n = (
            name(
                next(
                    c
                    for c in spare_letters("tuv")
                    if c not in (self.notation.name, self.n, *letters_of(self.verdict.parameters))
                )
            ),
            name(self.n),
        )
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
            index = linear(form.period, name(n), j)
            if form.period > 1 and self.verdict.origin:
                right = constant(self._forms.section(form, form.period, j))
                index = total([index, self._index(0)])
            else:
                right = constant(self._expression(replace(form, parts=(part,)), a))
            left = node("apply", name(a), index)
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
        if verdict.parameters:
            remark += " That is for generic values of the parameters."
        ratios = [r for term in solutions.terms for r in self._forms.ratios(term)]
        values = [Assignment("ratios", node("list", *map(constant, ratios)), say(remark))]
        if self.particular:
            comment = say("A solution of the whole equation, {}.", self._particular_range())
            value = constant(self._expression(self.particular))
            values.append(Assignment("particular", value, comment))
        if form := search and search.form:
            remark = (
                f"The sequence, from index {form.valid_from + verdict.origin} on{self.proviso}."
            )
            if form.period == 1 or "Piecewise" in system.forms:
                value = constant(self._expression(form))
            else:
                first = f"{form.period}*{n} + {verdict.origin}, {verdict.origin + 1}"
                remark += f" The entries are its terms of index {first}, ..."
                parts = (self._section(form, j) for j in range(form.period))
                value = node("list", *map(constant, parts))
            values.append(Assignment("closed_form", value, say(remark)))
        if general := self.general:
            remark = f"The general solution, from index {general.valid_from} on{self.proviso}."
            if general.period == 1 or "Piecewise" in system.forms:
                value = constant(self._forms.general(general))
            else:
                remark += f" The entries are its terms of index {general.period}*{n} + 0, 1, ..."
                value = node(
                    "list",
                    *(constant(self._forms.general(general, j)) for j in range(general.period)),
                )
            values.append(Assignment("general_solution", value, say(remark)))
        indices = sorted({n}.union(*(_names(x.value) for x in values)))
        blocks = [
            *renamings((n, self.notation.variable)),
            Declaration(dict.fromkeys(indices, "index")),
            *values,
            *self.conditions(),
            *(() if self.general else self._general()),
        ]
        if verdict.particular_doubt or (search and search.status == "undecided"):
            blocks.append(say("The search for a closed form is past a limit: undecided."))
        return blocks

    def _section(self, form: ClosedForm, j: int) -> Any:
        if self.verdict.origin:
            return self._forms.section(form, form.period, j)
        return self._expression(ClosedForm((form.parts[j],), 0))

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
        if verdict.inhomogeneous and not (verdict.search or verdict.partial):
            result["particular"] = written(self.particular)
            result["particular_status"] = "found" if self.particular else "none"
            if doubt := verdict.particular_doubt:
                result.update(particular_status="undecided", particular_reason=doubt)
            if verdict.particular_from is not None:
                result["particular_from"] = verdict.particular_from
        if search := verdict.search:
            result.update(closed_form=written(search.form), closed_form_status=search.status)
            if search.form:
                start = search.form.valid_from + verdict.origin
                result["closed_form_from"] = (
                    sympifiable_constant(start) if verdict.origin else start
                )
            else:
                result["closed_form_reason"] = search.reason
            result["least_order"] = verdict.least_order
        if general := verdict.general:
            result.update(general_solution=None, general_solution_status=general.status)
            if self.general:
                result.update(
                    general_solution=sympifiable_constant(self._forms.general(self.general)),
                    general_solution_from=self.general.valid_from,
                    constants=list(self.constants),
                )
            else:
                result["general_solution_reason"] = general.reason
        if verdict.parameters:
            result["excluded"] = [*map(sympifiable_constant, self._excluded)]
            result["provisos"] = list(verdict.provisos)
        return result

    def _ratios(self, term: Ratio) -> list[str]:
        n = name(self.n)
        if self.verdict.parameters or not (ratio := term.rational()):
            return list(map(sympifiable_constant, self._forms.ratios(term)))
        if max(term.numerator.degree(), term.denominator.degree()) <= budget.limits().dense:
            return [PYTHON(rational_function(ratio, n))]
        sides = (node("group", polynomial(p, n)) for p in (ratio.numerator, ratio.denominator))
        return [PYTHON(quotient(*sides))]


def _names(x: Formula) -> set[str]:
    return {x.text} if x.head == "name" else set().union(*map(_names, x.parts))
