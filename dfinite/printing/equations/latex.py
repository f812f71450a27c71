"""Recurrences as LaTeX for a paper. Only amsmath is needed."""

from collections.abc import Iterable

from dfinite.holonomic.recurrence import Recurrence
from dfinite.printable import GUESSED
from dfinite.printing.equations.latex_equation import BrokenEquation, break_equation
from dfinite.printing.latex_lines import CONTINUED, ROOM, Piece, display, fill, number, width
from dfinite.printing.notation import DEFAULT_NOTATION, Notation
from dfinite.printing.statement import Statement
from dfinite.rings.numbers import Number, exact

# A display with more lines than this may run over pages.
_LINES_KEPT_TOGETHER = 8


def recurrence_latex(recurrence: Recurrence, notation: Notation = DEFAULT_NOTATION) -> str:
    r"""A sentence that states the recurrence, its range and its initial values.

    Lines fit the article class at 10 to 12 points. A coefficient that is too long is named after
    the size of its shift, and set below.

    >>> print(recurrence_latex(Recurrence([[-2, -4], [2, 1]], [1])))
    For $n \ge 0$,
    \[
    (n+2)\,a(n+1) = 2(2n+1)\,a(n),
    \]
    with $a(0) = 1$.
    """
    variable = letters(notation.variable)
    statement = Statement(recurrence, letters(notation.name), variable, notation.backward)
    shifts = range(recurrence.order + 1)
    labels = coefficient_labels(notation, shifts if notation.backward else shifts[::-1])
    caveat = f" ({GUESSED})" if recurrence.guessed else ""
    return sentence(
        rf"For ${variable} \ge {statement.start}${caveat},",
        break_equation(*statement.sides(), variable, labels),
        statement.initial(),
    )


def coefficient_labels(notation: Notation, indices: Iterable[int]) -> list[str]:
    """Names for the coefficients that are set below an equation, in a letter that is free."""
    letter = next(c for c in "pqc" if c not in (notation.name[0], notation.variable[0]))
    return [f"{letter}_{{{i}}}({letters(notation.variable)})" for i in indices]


def sentence(opening: str, equation: BrokenEquation, values: list[tuple[str, Number]]) -> str:
    """The opening words, the equation, its initial values, and the coefficients that it names."""
    parts = [opening, _display(equation.lines, "," if values or equation.definitions else ".")]
    if values:
        parts.append(_initial_values(values, "," if equation.definitions else "."))
    if equation.definitions:
        *others, last = equation.definitions
        lines = [line for *body, end in others for line in (*body, end + ",")]
        parts += ["where", _display([*lines, *last], ".")]
    return "\n".join(parts + continuation_note(parts))


def continuation_note(parts: list[str]) -> list[str]:
    """A sentence on broken integers, if there are any."""
    note = rf"A line that ends with ${CONTINUED}$ breaks an integer: its digits go on."
    return [note] if any(CONTINUED in part for part in parts) else []


def document(body: str) -> str:
    """A whole document that pdflatex compiles."""
    preamble = "\\documentclass{article}\n\\usepackage{amsmath}\n"
    return f"{preamble}\\begin{{document}}\n\\noindent\n{body}\n\\end{{document}}"


def letters(name: str) -> str:
    """A longer name is set as one word, which cannot be taken for a product."""
    return name if len(name) == 1 else rf"\mathit{{{name}}}"


def _display(lines: list[str], punctuation: str) -> str:
    return pageable([*lines[:-1], lines[-1] + punctuation])


def pageable(lines: list[str]) -> str:
    """A display, which may run over pages if it is long."""
    shown = display(lines)
    if len(lines) <= _LINES_KEPT_TOGETHER:
        return shown
    return f"\\begingroup\\allowdisplaybreaks\n{shown}\n\\endgroup"


def _initial_values(values: list[tuple[str, Number]], punctuation: str) -> str:
    """In the text if they fit on its line, and displayed otherwise."""
    equations = [f"{symbol} = {exact(value)}" for symbol, value in values]
    if sum(width(equation) + 1 for equation in equations) <= ROOM - 2:
        *others, last = (f"${equation}$" for equation in equations)
        return f"with {', '.join(others)}{' and ' if others else ''}{last}{punctuation}"
    if all(width(equation) <= ROOM for equation in equations):
        lines = fill(Piece(rf" \quad {equation},", after="") for equation in equations)
        lines = [line.removeprefix(r"\quad ") for line in lines]
    else:
        lines = [line for symbol, value in values for line in _long_value(symbol, value)]
    return "with\n" + _display([*lines[:-1], lines[-1].removesuffix(",")], punctuation)


def _long_value(symbol: str, value: Number) -> list[str]:
    fraction = exact(value)
    pieces = [Piece(f"{symbol} ="), *number(" -" if fraction < 0 else " ", str(abs(fraction.p)))]
    if fraction.q != 1:
        pieces += number("/", str(fraction.q))
    *lines, last = fill(pieces)
    return [*lines, last + ","]
