"""An equation of any kind in any format, and a paragraph on what is known of it."""

from __future__ import annotations

import json
import textwrap
from dataclasses import dataclass
from typing import TYPE_CHECKING

from dfinite.holonomic.recurrence import Recurrence
from dfinite.printing.equations.code import comment, recurrence_code
from dfinite.printing.equations.congruences import Congruence
from dfinite.printing.equations.json_objects import recurrence_object
from dfinite.printing.equations.latex import document, recurrence_latex
from dfinite.printing.equations.text import recurrence_text
from dfinite.printing.notation import Notation

if TYPE_CHECKING:
    from dfinite.holonomic.algebraic_series import AlgebraicSeries
    from dfinite.holonomic.series import Series

    Printable = Recurrence | Series | AlgebraicSeries | Congruence

_WIDTH = 96


@dataclass(frozen=True)
class Layout:
    """Whether LaTeX is a whole document, and whether text too long for a screen is summarised."""

    standalone: bool = False
    summarise: bool = False

    def page(self, latex: str) -> str:
        return document(latex) if self.standalone else latex


def report(
    equation: Printable, remarks: list[str], form: str, notation: Notation | None, layout: Layout
) -> str:
    """The remarks are LaTeX if the form is, and else text, whose dollar signs are dropped.

    The first begins with "Proved" or "Guessed", which tells the grammar that the equation is over.
    """
    if form == "json":
        return json.dumps(equation_object(equation))
    if remarks and form != "latex":
        remarks = paragraph(remarks).split("\n")
        remarks = remarks if form == "text" else [comment(line, form) for line in remarks]
    body = _written(equation, form, notation, layout.summarise)
    text = "\n".join([body, "", *remarks]) if remarks else body
    return layout.page(text) if form == "latex" else text


def paragraph(remarks: list[str]) -> str:
    """Sentences wrapped for a terminal. An indented line is a formula, which stays whole."""
    lines = "\n".join(remarks).replace("$", "").split("\n")
    wrapper = textwrap.TextWrapper(_WIDTH, break_long_words=False, break_on_hyphens=False)
    return "\n".join(line if line.startswith(" ") else wrapper.fill(line) for line in lines)


def equation_object(equation: Printable) -> dict[str, object]:
    if isinstance(equation, Recurrence):
        return recurrence_object(equation)
    if isinstance(equation, Congruence):
        return equation.as_object()
    from dfinite.printing.equations.series import series_object

    return series_object(equation)


def _written(equation: Printable, form: str, notation: Notation | None, summarise: bool) -> str:
    if isinstance(equation, Congruence):
        return equation.written(form, notation)
    if isinstance(equation, Recurrence):
        notation = notation or Notation()
        if form == "text":
            return recurrence_text(equation, notation, summarise=summarise)
        if form == "latex":
            return recurrence_latex(equation, notation)
        return recurrence_code(equation, form, notation)
    from dfinite.printing.equations.series import (
        SERIES_NOTATION,
        series_code,
        series_latex,
        series_text,
    )

    notation = notation or SERIES_NOTATION
    if form == "text":
        return series_text(equation, notation, summarise=summarise)
    if form == "latex":
        return series_latex(equation, notation)
    return series_code(equation, form, notation)
