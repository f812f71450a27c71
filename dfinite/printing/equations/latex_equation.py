"""An equation between sums of polynomial·symbol, set to fit the page."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from dfinite.printing.latex_lines import LINE, ROOM, TIMES, Piece, fill, product, width
from dfinite.printing.polynomials import LATEX, Term, factors, is_negative, multiple

_MOST_LINES_IN_A_COEFFICIENT = 3


@dataclass(frozen=True)
class BrokenEquation:
    """The lines of an equation, and the lines that define each coefficient named in it."""

    lines: list[str]
    definitions: list[list[str]]


def break_equation(
    left: Sequence[Term], right: Sequence[Term], variable: str, labels: Sequence[str]
) -> BrokenEquation:
    """Σ left = Σ right. `labels` has a name for each coefficient in turn, in case it is too long.

    A sign stays in the equation, so every named coefficient is led by a positive number.
    """
    coefficients = [factors(p, variable, LATEX) if p else [] for p, _ in (*left, *right)]
    definitions = []
    if not all(map(_can_stay, coefficients)):
        # Once one coefficient has a name, so has each that would not fit on a line.
        for i, parts in enumerate(coefficients):
            if sum(map(width, parts)) > ROOM - 2:
                definitions.append(fill([Piece(f"{labels[i]} ="), *product(" ", parts)]))
                coefficients[i] = [labels[i]]
    sides = _side("", left, coefficients), _side(" = ", right, coefficients[len(left) :])
    first, *rest = sides[1]
    # The right side begins a line, unless the left is short enough to be a mere heading for it.
    left_width, right_width = (sum(width(piece.text) for piece in side) for side in sides)
    if left_width + right_width > LINE and left_width > LINE / 3:
        first = replace(first, fresh=True)
    return BrokenEquation(fill([*sides[0], first, *rest]), definitions)


def _side(relation: str, terms: Sequence[Term], coefficients: list[list[str]]) -> list[Piece]:
    side: list[Piece] = []
    broken = False
    for (p, symbol), parts in zip(terms, coefficients, strict=False):
        if not p:
            continue
        if side:
            lead = " - " if is_negative(p) else " + "
        else:
            lead = relation + ("-" if is_negative(p) else "")
        first, *rest = _term(lead, parts, symbol)
        # A term that takes several lines shares none of them.
        side += [replace(first, fresh=broken or bool(rest)), *rest]
        broken = bool(rest)
    return side or [Piece(relation + "0")]


def _can_stay(parts: list[str]) -> bool:
    """Whether a coefficient can be read in place: no factor is broken, and it is a few lines."""
    widths = [width(part) for part in parts]
    return max(widths, default=0) <= ROOM - 2 and sum(widths) <= _MOST_LINES_IN_A_COEFFICIENT * ROOM


def _term(lead: str, parts: list[str], symbol: str) -> list[Piece]:
    whole = Piece(lead + multiple(parts, symbol, LATEX))
    if not parts or width(whole.after + whole.text) <= LINE:
        return [whole]
    first, *rest = parts
    pieces = [Piece(lead + first), *(Piece(part, after=TIMES) for part in rest)]
    if not symbol:
        return pieces
    # The symbol takes the last factor with it if it can, so as not to be alone on a line.
    last = replace(pieces[-1], text=pieces[-1].text + LATEX.times_symbol + symbol)
    if width(last.after + last.text) <= LINE:
        return [*pieces[:-1], last]
    return [*pieces, Piece(LATEX.times_symbol + symbol, after=TIMES)]
