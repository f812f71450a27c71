"""An equation in any format but JSON, followed by a paragraph on what is known of it."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING

from dfinite.algebra.recurrence import Recurrence
from dfinite.formats.congruences import Congruence
from dfinite.formats.notation import Notation

if TYPE_CHECKING:
    from dfinite.algebra.algebraic_series import AlgebraicSeries
    from dfinite.algebra.series import Series

    Printable = Recurrence | Series | AlgebraicSeries | Congruence

_WIDTH = 96


def report(
    equation: Printable,
    remarks: list[str],
    form: str,
    notation: Notation,
    *,
    standalone: bool = False,
    summarise: bool = False,
) -> str:
    """The remarks are LaTeX if the form is, and else text, whose dollar signs are dropped.

    The first begins with "Proved" or "Guessed", which tells the grammar that the equation is over.
    """
    body = _equation(equation, form, notation, summarise)
    if form == "latex":
        from dfinite.formats.latex import document

        text = "\n".join([body, "", *remarks])
        return document(text) if standalone else text
    lines = paragraph(remarks).split("\n")
    if form != "text":
        from dfinite.formats.exports import comment

        lines = [comment(line, form) for line in lines]
    return "\n".join([body, "", *lines])


def paragraph(remarks: list[str]) -> str:
    """Sentences wrapped for a terminal. An indented line is a formula, which stays whole."""
    lines = "\n".join(remarks).replace("$", "").split("\n")
    wrapper = textwrap.TextWrapper(_WIDTH, break_long_words=False, break_on_hyphens=False)
    return "\n".join(line if line.startswith(" ") else wrapper.fill(line) for line in lines)


def _equation(equation: Printable, form: str, notation: Notation, summarise: bool) -> str:
    if isinstance(equation, Congruence):
        return equation.written(form, notation)
    if not isinstance(equation, Recurrence):
        from dfinite.formats.series import series_code, series_latex, series_text

        if form == "text":
            return series_text(equation, notation, summarise=summarise)
        return (
            series_latex(equation, notation)
            if form == "latex"
            else series_code(equation, form, notation)
        )
    if form == "text":
        from dfinite.formats.text import recurrence_text

        return recurrence_text(equation, notation, summarise=summarise)
    from dfinite.formats.exports import recurrence_code
    from dfinite.formats.latex import recurrence_latex

    if form == "latex":
        return recurrence_latex(equation, notation)
    return recurrence_code(equation, form, notation)
