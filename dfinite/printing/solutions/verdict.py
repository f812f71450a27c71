"""A verdict as text, LaTeX, JSON or code. SymPy is imported only if there is a formula to show."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from textwrap import wrap
from typing import TYPE_CHECKING

from dfinite import budget
from dfinite.errors import LimitError
from dfinite.printing.equations.latex import continuation_note, letters, pageable
from dfinite.printing.latex_lines import LINE, fill, width
from dfinite.printing.notation import DEFAULT_NOTATION, Notation
from dfinite.printing.polynomials import PYTHON, polynomial, quotient
from dfinite.solve.closed_forms.explicit import ClosedForm, HypergeometricTerm, normal_form, tidied
from dfinite.solve.polynomial import Ratio
from dfinite.solve.verdict import Verdict

if TYPE_CHECKING:
    from dfinite.printing.solutions.dialects import Dialect
    from dfinite.printing.solutions.expressions import Expr

_NOTEBOOK_WIDTH = 100
_MEANING_OF_NONE = (
    "no solution has a quotient of consecutive terms that is eventually a rational function, "
    "even over the complex numbers"
)


@dataclass(frozen=True)
class _Display:
    """Equations set apart, and the polynomial of their θ. A side that is None is 0."""

    equations: list[tuple[str, Expr]]
    minimal: str = ""


def verdict_text(verdict: Verdict, notation: Notation = DEFAULT_NOTATION) -> str:
    """Sentences, with each formula indented on a line of its own."""
    lines = []
    for item in _statement(verdict, notation, "text"):
        if isinstance(item, str):
            lines.append(item)
        else:
            where = f", for each root theta of {item.minimal}" if item.minimal else ""
            lines.append(f"  {', with '.join(_equations(item, 'text'))}{where}")
    return "\n".join(lines)


def verdict_latex(verdict: Verdict, notation: Notation = DEFAULT_NOTATION) -> str:
    """A paragraph for a paper. Only amsmath is needed."""
    items = _statement(verdict, notation, "latex")
    parts = [_prose(i) if isinstance(i, str) else pageable(_lines(i)) for i in items]
    return "\n".join(parts + continuation_note(parts))


def verdict_notebook(verdict: Verdict, notation: Notation = DEFAULT_NOTATION) -> str:
    """What Jupyter displays."""
    rows = []
    for item in _statement(verdict, notation, "latex"):
        if isinstance(item, str):
            rows += [rf"\text{{{line}}}" for line in wrap(item, _NOTEBOOK_WIDTH)]
        else:
            rows.append(rf"\quad {_math(item)}")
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
        code = None if terms is None else form_code(ClosedForm((terms,), 0), variable, "json")
        result["particular"], result["particular_status"] = code, "found" if code else "none"
        if verdict.particular_doubt:
            result.update(particular_status="undecided", particular_reason=verdict.particular_doubt)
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


def ratio_code(term: Ratio, variable: str, system: str) -> list[str]:
    if system == "json" and (ratio := term.rational()):
        if max(term.numerator.degree(), term.denominator.degree()) <= budget.limits().dense:
            return [quotient(ratio, variable, PYTHON)]
        sides = (polynomial(p, variable, PYTHON) for p in (ratio.numerator, ratio.denominator))
        return ["({})/({})".format(*sides)]
    dialect, n = _dialect(system, variable)
    return [dialect(ratio) for ratio in dialect.ratios(term, n)]


def form_code(form: ClosedForm, variable: str, system: str) -> str:
    if not any(form.parts):
        return "0"
    dialect, n = _dialect(system, variable)
    return dialect(dialect.closed_form(form, n))


def _dialect(name: str, variable: str) -> tuple[Dialect, Expr]:
    from dfinite.printing.solutions.dialects import Dialect
    from dfinite.printing.solutions.expressions import index_symbol

    return Dialect(name), index_symbol(variable)


def _statement(verdict: Verdict, notation: Notation, syntax: str) -> Iterator[str | _Display]:
    solutions, search = verdict.hypergeometric, verdict.search
    scope = " with the right side left out" if verdict.inhomogeneous else ""
    if solutions.status == "none":
        there = "With the right side left out, there" if scope else "There"
        yield f"{there} is no hypergeometric solution: {_MEANING_OF_NONE}."
        yield f"Indeed, {solutions.reason}."
    elif solutions.status == "basis":
        yield f"Hypergeometric solutions{scope} (a basis of {solutions.dimension}):"
    else:
        yield f"The hypergeometric solutions{scope} are undecided: {solutions.reason}."
        yield from ["Those found:"] if solutions.terms else []
    for term in solutions.terms:
        yield from _solution(term, notation, syntax)
    if verdict.particular is not None:
        yield "A solution of the whole equation, wherever both sides are defined:"
        yield from _form(ClosedForm((verdict.particular,), 0), notation, syntax)
    elif verdict.particular_doubt:
        yield f"A solution of the whole equation is undecided: {verdict.particular_doubt}."
    elif verdict.inhomogeneous and not search:
        yield "No linear combination of hypergeometric terms solves the whole equation."
    if verdict.least_order:
        yield "The sequence is not eventually zero, so the order 2 is proved least."
    if search and search.form:
        proviso = ", if the guessed recurrence is right" if verdict.guessed else ""
        yield f"Closed form, from index {search.form.valid_from} on{proviso}:"
        yield from _form(search.form, notation, syntax)
    elif search and search.status == "undecided":
        yield f"The closed form is undecided: {search.reason}."
    elif search:
        lead = "If the guessed recurrence is right," if verdict.guessed else "It is proved that"
        yield f"{lead} {search.reason}."
        yield "No nested sum or interlaced form was found, but that search is not exhaustive."


def _solution(term: Ratio, notation: Notation, syntax: str) -> Iterator[_Display]:
    dialect, n = _dialect(syntax, notation.variable)
    t = next(letter for letter in "tuv" if letter not in (notation.name, notation.variable))
    minimal = dialect.minimal(term.field) if term.field.degree > 2 else ""
    index = dialect(n)
    rows = [[(f"{t}({index}+1)/{t}({index})", ratio)] for ratio in dialect.ratios(term, n)]
    with suppress(LimitError):
        formulas = dialect.conjugates(_monic(tidied(normal_form(term))), n)
        for row, formula in zip(rows, formulas, strict=True):
            # A run of factors written as a binomial leaves a factorial in front.
            bare = formula.as_coeff_Mul()[1] if formula.is_Mul else formula
            row.insert(0, (f"{t}({index})", bare))
    yield from (_Display(row, minimal) for row in rows)


def _monic(term: HypergeometricTerm) -> HypergeometricTerm:
    """The multiple of a solution that has no constant in front."""
    top, bottom = (p.monic() for p in (term.numerator, term.denominator))
    top, bottom = (p * p.rational_factor().denom() for p in (top, bottom))
    return HypergeometricTerm(top, bottom, term.base, term.factorials, term.products)


def _form(form: ClosedForm, notation: Notation, syntax: str) -> Iterator[_Display]:
    name = letters(notation.name) if syntax == "latex" else notation.name
    if form.period == 1 and not any(form.parts):
        variable = letters(notation.variable) if syntax == "latex" else notation.variable
        yield _Display([(f"{name}({variable})", None)])
        return
    dialect, n = _dialect(syntax, notation.variable)
    multiple = f"{form.period}{'*' * (syntax == 'text')}" if form.period > 1 else ""
    for j, part in enumerate(form.parts):
        index = multiple + dialect(n) + (f"+{j}" if j else "")
        formula = dialect.closed_form(replace(form, parts=(part,)), n, frozenset([notation.name]))
        yield _Display([(f"{name}({index})", formula)])


def _equations(shown: _Display, syntax: str) -> list[str]:
    return [
        f"{left} = {0 if right is None else _dialect(syntax, 'n')[0](right)}"
        for left, right in shown.equations
    ]


def _math(shown: _Display) -> str:
    roots = [f"{shown.minimal} = 0"] if shown.minimal else []
    return r",\qquad ".join(_equations(shown, "latex") + roots)


def _lines(shown: _Display) -> list[str]:
    """All on one line if it fits; else each equation begins a line."""
    if width(whole := _math(shown)) <= LINE:
        return [whole]
    from dfinite.printing.solutions.latex_formula import equation_lines, polynomial_pieces

    blocks = [equation_lines(*equation) for equation in shown.equations]
    blocks += [fill(polynomial_pieces("0 = ", shown.minimal))] if shown.minimal else []
    for block in blocks[:-1]:
        block[-1] += ","
    return [line for block in blocks for line in block]


def _prose(sentence: str) -> str:
    """The letters k and Z, and words with a power or a quotient in them, are mathematics."""
    sentence = re.sub(r"\^(-?[0-9]+)", r"^{\1}", sentence).replace("--", "-{}-")
    return re.sub(r"\S*[\^/]\S*[^\s.,]|\b[kZ]\b", lambda m: f"${m[0].replace('*', ' ')}$", sentence)
