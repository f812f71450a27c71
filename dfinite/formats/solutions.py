"""A verdict as text, LaTeX, JSON or code. SymPy is imported only if there is a formula to show."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

from dfinite.algebra.printing import PYTHON, quotient
from dfinite.errors import LimitError
from dfinite.formats.notation import DEFAULT_NOTATION, Notation
from dfinite.limits import DEFAULT_LIMITS
from dfinite.solve.explicit import ClosedForm, Term
from dfinite.solve.hypergeometric import HypergeometricTerm
from dfinite.solve.normal_form import normal_form, tidied
from dfinite.solve.verdict import Verdict

if TYPE_CHECKING:
    from dfinite.formats.dialects import Dialect
    from dfinite.formats.expressions import Expr


@dataclass(frozen=True)
class _Display:
    """An equation on a line of its own, and the polynomial of its θ if it has one."""

    equation: str
    minimal: str = ""


def verdict_text(verdict: Verdict, notation: Notation = DEFAULT_NOTATION) -> str:
    """Sentences, with each formula indented on a line of its own."""
    lines = []
    for item in _statement(verdict, notation, "text"):
        if isinstance(item, str):
            lines.append(item)
        else:
            where = f", for each root theta of {item.minimal}" if item.minimal else ""
            lines.append(f"  {item.equation}{where}")
    return "\n".join(lines)


def verdict_latex(verdict: Verdict, notation: Notation = DEFAULT_NOTATION) -> str:
    """A paragraph for a paper. Only amsmath is needed."""
    items = _statement(verdict, notation, "latex")
    return "\n".join(_prose(i) if isinstance(i, str) else f"\\[\n{_math(i)}\n\\]" for i in items)


def verdict_notebook(verdict: Verdict, notation: Notation = DEFAULT_NOTATION) -> str:
    """What Jupyter displays."""
    rows = [
        rf"\text{{{item}}}" if isinstance(item, str) else rf"\quad {_math(item)}"
        for item in _statement(verdict, notation, "latex")
    ]
    return r"$\displaystyle \begin{aligned} &" + r" \\ &".join(rows) + r" \end{aligned}$"


def verdict_object(verdict: Verdict, notation: Notation = DEFAULT_NOTATION) -> dict[str, object]:
    """Formulas in SymPy's syntax. If the search was incomplete, `hypergeometric` is null.

    No key is one of a recurrence's, so the two objects can be merged.
    """
    solutions, variable = verdict.hypergeometric, usable_variable(notation)
    ratios = [r for term in solutions.terms for r in ratio_code(term, variable, "json")]
    undecided = solutions.status == "undecided"
    result: dict[str, object] = {
        "hypergeometric": None if undecided else ratios,
        "hypergeometric_status": solutions.status,
        **({"hypergeometric_found": ratios} if undecided else {}),
        **({"hypergeometric_reason": solutions.reason} if solutions.reason else {}),
    }
    if verdict.inhomogeneous and not verdict.search:
        terms = verdict.particular
        result["particular"] = terms and form_code(ClosedForm((terms,), 0), variable, "json")
    if search := verdict.search:
        result["closed_form"] = search.form and form_code(search.form, variable, "json")
        result["closed_form_status"] = search.status
        if search.form:
            result["closed_form_from"] = search.form.valid_from
        else:
            result["closed_form_reason"] = search.reason
        result["least_order"] = verdict.least_order
    return result


def usable_variable(notation: Notation) -> str:
    """The variable, unless a program might take it for something else, such as I, E or e."""
    return notation.variable if re.fullmatch(r"[a-df-hj-wyz][0-9]*", notation.variable) else "n"


def ratio_code(term: HypergeometricTerm, variable: str, system: str) -> list[str]:
    if system == "json" and (ratio := term.rational()):
        return [quotient(ratio, variable, PYTHON)]
    dialect, n = _dialect(system, variable)
    return [dialect(ratio) for ratio in dialect.ratios(term, n)]


def form_code(form: ClosedForm, variable: str, system: str) -> str:
    if not any(form.parts):
        return "0"
    dialect, n = _dialect(system, variable)
    return dialect(dialect.closed_form(form, n))


def _dialect(name: str, variable: str) -> tuple[Dialect, Expr]:
    from dfinite.formats.dialects import Dialect
    from dfinite.formats.expressions import index_symbol

    return Dialect(name), index_symbol(variable)


def _statement(verdict: Verdict, notation: Notation, syntax: str) -> Iterator[str | _Display]:
    solutions, search = verdict.hypergeometric, verdict.search
    scope = " with the right side left out" if verdict.inhomogeneous else ""
    if solutions.status == "none":
        yield f"There is no hypergeometric solution{scope}: {solutions.reason}."
    elif solutions.status == "basis":
        yield f"Hypergeometric solutions{scope} (a basis of {solutions.dimension}):"
    else:
        yield f"The hypergeometric solutions{scope} are undecided: {solutions.reason}."
        yield from ["Those found:"] if solutions.terms else []
    for term in solutions.terms:
        yield from _solution(term, notation, syntax)
    if verdict.particular:
        yield "A solution of the whole equation, wherever both sides are defined:"
        yield from _form(ClosedForm((verdict.particular,), 0), notation, syntax)
    if verdict.least_order:
        yield "The sequence is not eventually zero, so the order 2 is proved least."
    if search and search.form:
        proviso = ", if the guessed recurrence is right" if verdict.guessed else ""
        yield f"Closed form, from index {search.form.valid_from} on{proviso}:"
        yield from _form(search.form, notation, syntax)
    elif search and search.status == "undecided":
        yield f"The closed form is undecided: {search.reason}."
    elif search:
        proviso = "if the guessed recurrence is right, " if verdict.guessed else ""
        yield f"No closed form was found; {proviso}{search.reason}."


def _solution(term: HypergeometricTerm, notation: Notation, syntax: str) -> Iterator[_Display]:
    dialect, n = _dialect(syntax, notation.variable)
    t = next(letter for letter in "tuv" if letter not in (notation.name, notation.variable))
    minimal = dialect.minimal(term.field) if term.field.degree > 2 else ""
    ratios = [f"{t}({n}+1)/{t}({n}) = {dialect(ratio)}" for ratio in dialect.ratios(term, n)]
    with suppress(LimitError):
        formulas = dialect.conjugates(_monic(tidied(normal_form(term, DEFAULT_LIMITS))), n)
        joint = r",\qquad " if syntax == "latex" else ", with "
        ratios = [
            f"{t}({n}) = {dialect(f)}{joint}{r}" for f, r in zip(formulas, ratios, strict=True)
        ]
    yield from (_Display(line, minimal) for line in ratios)


def _monic(term: Term) -> Term:
    """The multiple of a solution that has no constant in front."""
    top, bottom = (p.monic() for p in (term.numerator, term.denominator))
    top, bottom = (p * p.rational_factor().denom() for p in (top, bottom))
    return Term(top, bottom, term.base, term.factorials, term.products)


def _form(form: ClosedForm, notation: Notation, syntax: str) -> Iterator[_Display]:
    name, variable = notation.name, notation.variable
    if form.period == 1:
        yield _Display(f"{name}({variable}) = {form_code(form, variable, syntax)}")
        return
    for j, part in enumerate(form.parts):
        index = f"{form.period}{'*' * (syntax == 'text')}{variable}" + (f"+{j}" if j else "")
        yield _Display(f"{name}({index}) = {form_code(ClosedForm((part,), 0), variable, syntax)}")


def _math(display: _Display) -> str:
    return display.equation + (rf",\qquad {display.minimal} = 0" if display.minimal else "")


def _prose(sentence: str) -> str:
    """The letters k and Z, and words with a power or a quotient in them, are mathematics."""
    sentence = re.sub(r"\^(-?[0-9]+)", r"^{\1}", sentence).replace("--", "-{}-")
    return re.sub(r"\S*[\^/]\S*[^\s.,]|\b[kZ]\b", lambda m: f"${m[0].replace('*', ' ')}$", sentence)
