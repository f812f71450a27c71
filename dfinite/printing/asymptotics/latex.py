"""An asymptotic expansion in LaTeX that fits the page. Importing this imports SymPy."""

import re
from collections.abc import Iterator
from dataclasses import replace
from textwrap import wrap
from typing import Any

from dfinite.printing.asymptotics import model_constants
from dfinite.printing.asymptotics.estimates import Estimates
from dfinite.printing.asymptotics.report import Report, guesses, quadratic_growths, remarks_on
from dfinite.printing.equations.latex import letters, pageable
from dfinite.printing.latex_lines import CONTINUED, ROOM, Piece, fill, number, width
from dfinite.printing.polynomials import LATEX, polynomial
from dfinite.printing.solutions.latex_formula import expression_pieces, polynomial_pieces
from dfinite.solve.asymptotics.expansion import Component
from dfinite.tandem.asymptotics import ExactAsymptotics, decimal_latex

_PROSE_WIDTH = 60
# A sentence, or the lines of a display.
_Item = str | list[str]


def report_paragraph(report: Report) -> str:
    """A paragraph for a paper. Only amsmath is needed."""
    parts = (x if isinstance(x, str) else pageable(x) for x in _items(report))
    return "\n".join(parts).replace("é", r"\'e")


def report_rows(report: Report) -> list[str]:
    """The same as rows of one display, which is what Jupyter takes."""
    rows = []
    for item in _items(report):
        if isinstance(item, str):
            # A line may not end inside mathematics.
            glued = re.sub(r"\$.*?\$", lambda m: m[0].replace(" ", "\0"), item)
            lines = wrap(glued, _PROSE_WIDTH, break_on_hyphens=False, break_long_words=False)
            item = [rf"\text{{{line}}}".replace("\0", " ") for line in lines]
        rows += [re.sub(r"\$(.*?)\$", r"}\1\\text{", row) for row in item]
    return rows


def _items(report: Report) -> list[_Item]:
    write, digits = Estimates("latex", report.notation.variable, report.digits), report.digits
    items: list[_Item] = [_lines(_estimate(report, write))]
    roots = []
    for x, letter in write.letters.items():
        roots += _lines([Piece(write(letter)), _about(write.decimal(x.numerical(digits)))])
        roots += _root(r"\quad \text{a root of }", x.minimal_polynomial())
    for x in quadratic_growths(report):
        if x not in write.letters:
            roots += _lines([Piece(write(x.sympy())), _about(write.decimal(x.numerical(digits)))])
    items += ["where", roots] if roots else []
    if found := guesses(report):
        rows = [[Piece(write.decimal(x)), *expression_pieces(r" \approx ", f)] for x, f in found]
        items += ["Guessed closed forms:", [line for row in rows for line in _lines(row)]]
    if report.theorem:
        items += _theorem(report.theorem, digits)
    items += map(_prose, remarks_on(report))
    if any(CONTINUED in line for item in items if isinstance(item, list) for line in item):
        items.append(rf"A line that ends with ${CONTINUED}$ breaks a number: its digits go on.")
    return items


def _estimate(report: Report, write: Estimates) -> list[Piece]:
    left = f"{letters(report.notation.name)}({report.notation.variable})"
    if not report.components:
        return [Piece(f"{left} = 0")]
    pieces = [Piece(left + (r" \sim " if report.brief else " = "))]
    for place, c in enumerate(report.components):
        constant = write.constant(c.constant)
        signed = " " + write.total(["{}", constant]) if place else constant
        pieces += [Piece(signed, fresh=bool(place)), *_solution(c, write, report.brief)]
    if not report.brief:
        size = write.head(report.components[0].solution, report.expansion.depth)
        first, *rest = size + write.logarithm(report.expansion.logarithm) or ["1"]
        pieces += _closed([Piece(rf" {{}} + O\Bigl({first}"), *map(_times, rest)])
    return pieces


def _solution(c: Component, write: Estimates, brief: bool) -> list[Piece]:
    pieces, (first, *rest) = [*map(_times, write.head(c.solution))], c.solution.series
    if brief or not rest:
        return [*pieces, *map(_times, write.logarithm(first.logarithm))]
    pieces.append(_times(rf"\Bigl({write(write.monomial(first))}"))
    for term in map(write.monomial, rest):
        negative = term.as_coeff_Mul()[0] < 0
        pieces += expression_pieces(" - ", -term) if negative else expression_pieces(" + ", term)
    return _closed(pieces)


def _theorem(theorem: ExactAsymptotics, digits: int) -> list[_Item]:
    root, lines, hidden = model_constants.root_of(theorem), [], False
    for name, constant in model_constants.named_constants(theorem).items():
        symbol, about = Piece(f"\\{name}"), _about(decimal_latex(constant.decimal(digits)))
        if root and name == root[0]:
            lines += _lines([symbol, about]) + _root(r"\quad \text{the positive root of }", root[1])
        elif (form := model_constants.form_of(constant, theorem)) is None:
            lines, hidden = lines + _lines([symbol, about]), True
        else:
            exact = [symbol, *expression_pieces(" = ", form)]
            lines += _lines(exact if form.is_Integer else [*exact, about])
    law = rf"$\sim \kappa\,\gamma^n\,n^{{{theorem.exponent}}}$"
    items: list[_Item] = [f"At a length $n$ that has walks, their number is {law}. Exactly,", lines]
    if hidden:
        items.append(f"A missing exact form is {model_constants.TOO_LONG}.")
    if (form := model_constants.leading_form(theorem)) is not None:
        items += ["The constant of the first estimate is", _lines(expression_pieces("", form))]
    return items


def _root(words: str, minimal: Any) -> list[str]:
    shown = polynomial(minimal, "x", LATEX)
    return fill([Piece(words), *polynomial_pieces("", shown)])


def _about(decimal: str) -> Piece:
    return Piece(rf" \approx {decimal}")


def _times(factor: str) -> Piece:
    return Piece(rf" \cdot {factor}", after=r"\qquad {} ")


def _closed(pieces: list[Piece]) -> list[Piece]:
    return [*pieces[:-1], replace(pieces[-1], text=pieces[-1].text + r"\Bigr)")]


def _lines(pieces: list[Piece]) -> list[str]:
    return fill(part for piece in pieces for part in _narrow(piece))


def _narrow(piece: Piece) -> Iterator[Piece]:
    """A long decimal breaks between its parts, and then between its digits."""
    if width(piece.text) <= ROOM or re.search(r"\\(left|frac|sqrt)", piece.text):
        yield piece
        return
    first, *rest = re.split(r"(?<=[0-9])(?= [+-] | \\cdot )", piece.text)
    for part in [replace(piece, text=first), *map(Piece, rest)]:
        if not (long := re.search(r"[0-9.]{45,}", part.text)):
            yield part
            continue
        if opening := part.text[: long.start()]:
            yield replace(part, text=opening)
        yield from number("", long[0])
        if closing := part.text[long.end() :]:
            yield Piece(closing)


def _prose(remark: str) -> str:
    """The formulas of a remark become mathematics."""
    remark = re.sub(r"10\^(-[0-9]+)", r"$10^{\1}$", remark).replace("Melou", "Mélou")
    remark = re.sub(r"\w+\(\w+\)|\w+ >?= -?[0-9]+|[0-9]+\*\w+( \+ [0-9]+)?", r"$\g<0>$", remark)
    return remark.replace("*", "").replace(">=", r"\ge")
