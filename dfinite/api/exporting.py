"""Any result in any format: what the command line prints."""

import json
from collections.abc import Callable
from typing import Any

from dfinite.errors import InputError, excerpt
from dfinite.printing.equations.reports import Layout, report
from dfinite.printing.notation import Notation

Writer = Callable[[Any, str, Notation | None, Layout], str]

_PLAIN = ("text", "json")
_ALL = (*_PLAIN, "latex", "sympy", "maple", "mathematica", "sage")


def export(
    result: object,
    format: str = "text",
    notation: Notation | None = None,
    *,
    standalone: bool = False,
    summarise: bool = False,
) -> str:
    r"""A result, sequence or series as "text", "json", "latex", "sympy", "maple", "mathematica"
    or "sage".

    `notation` chooses the letters. `standalone` makes LaTeX a whole document, and `summarise`
    describes an equation whose text would not fit on a screen.

    >>> from dfinite import Recurrence
    >>> print(export(Recurrence([[-2, -4], [2, 1]], [1]), "text", Notation("c", "k")))
    (k+2)*c(k+1) = 2*(2*k+1)*c(k)
    for k >= 0, with c(0) = 1
    """
    # Classes go by name, so that none is imported for the sake of another.
    kind = type(result).__name__
    if kind not in _WRITERS or not type(result).__module__.startswith("dfinite."):
        raise InputError(f"a {kind} cannot be exported, only a result, a sequence or a series")
    write, formats = _WRITERS[kind]
    if format not in formats:
        raise InputError(f"the format of a {kind} is {', '.join(formats)}; not {excerpt(format)}")
    if not isinstance(notation, Notation | None):
        raise InputError(f"the notation must be a Notation, not {excerpt(notation)}")
    if notation and "sympy" not in formats:
        raise InputError(f"a {kind} takes no notation")
    if standalone and format != "latex":
        raise InputError("only LaTeX can be a standalone document")
    return write(result, format, notation, Layout(standalone, summarise))


def _equation(equation: Any, form: str, notation: Notation | None, layout: Layout) -> str:
    return report(equation, [], form, notation, layout)


def _derivation(result: Any, form: str, notation: Notation | None, layout: Layout) -> str:
    from dfinite.api.derivation_report import derivation_report

    return derivation_report(result, form, notation, layout)


def _guess(result: Any, form: str, notation: Notation | None, layout: Layout) -> str:
    from dfinite.api.guessing.report import guess_report

    return guess_report(result, form, notation, layout)


def _solution(result: Any, form: str, notation: Notation | None, layout: Layout) -> str:
    from dfinite.printing.solutions.code import verdict_code
    from dfinite.printing.solutions.verdict import verdict_latex, verdict_object, verdict_text

    letters = notation or result.notation
    if form == "json":
        return json.dumps(verdict_object(result, letters))
    if form == "latex":
        return layout.page(verdict_latex(result, letters))
    return verdict_text(result, letters) if form == "text" else verdict_code(result, form, letters)


def _asymptotics(result: Any, form: str, notation: Notation | None, layout: Layout) -> str:
    from dataclasses import replace

    from dfinite.printing.asymptotics.latex import report_paragraph
    from dfinite.printing.asymptotics.writers import report_code, report_object, report_text

    result = replace(result, notation=notation or result.notation)
    if form == "json":
        return json.dumps(report_object(result))
    if form == "latex":
        return layout.page(report_paragraph(result))
    return report_text(result) if form == "text" else report_code(result, form)


def _verdict(result: Any, form: str, _notation: Notation | None, layout: Layout) -> str:
    if form == "latex":
        return str(result.latex(standalone=layout.standalone))
    return json.dumps(result.as_json()) if form == "json" else str(result)


_WRITERS: dict[str, tuple[Writer, tuple[str, ...]]] = {
    **dict.fromkeys(["Recurrence", "Series", "AlgebraicSeries", "Congruence"], (_equation, _ALL)),
    "Derivation": (_derivation, _ALL),
    "Guess": (_guess, _ALL),
    "Solution": (_solution, _ALL),
    "Asymptotics": (_asymptotics, _ALL),
    "Check": (_verdict, _PLAIN),
    "Verification": (_verdict, _PLAIN),
    "Table": (_verdict, (*_PLAIN, "latex")),
}
