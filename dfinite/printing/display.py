"""Values on a screen and in a notebook."""

from typing import Any

from dfinite.holonomic.recurrence import Recurrence
from dfinite.ore.operators import OreOperator
from dfinite.printing.polynomials import (
    LATEX,
    PYTHON,
    Syntax,
    factors,
    is_negative,
    multiple,
    quotient,
)
from dfinite.printing.series_statement import SeriesStatement
from dfinite.printing.statement import Statement


def shown(value: Any, medium: str) -> str:
    notebook = medium == "notebook"
    if isinstance(value, OreOperator):
        return rf"$\displaystyle {_written(value, LATEX)}$" if notebook else _written(value, PYTHON)
    if isinstance(value, Recurrence):
        statement = Statement(value)
        if notebook:
            return statement.notebook_latex()
        return statement.brief_text() or "\n".join(
            [*statement.summary(), "dfinite.export gives it in full."]
        )
    if hasattr(value, "parts"):
        import sympy

        series = SeriesStatement(value, spell=sympy.latex if notebook else str)
    else:
        series = SeriesStatement(value)
    return series.notebook_latex() if notebook else series.screen_text()


def _written(operator: OreOperator, syntax: Syntax) -> str:
    text = ""
    for i, c in reversed(list(enumerate(operator.coefficients))):
        if not c:
            continue
        negative = is_negative(c.numerator)
        if c.denominator.is_one():
            parts = factors(c.numerator, operator.variable, syntax)
        else:
            parts = [quotient(-c if negative else c, operator.variable, syntax)]
        power = syntax.power.format(operator.letter, i) if i > 1 else operator.letter * i
        text += (" - " if negative else " + ") if text else "-" * negative
        text += multiple(parts, power, syntax)
    return text or "0"
