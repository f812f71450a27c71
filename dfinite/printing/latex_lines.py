"""Breaking mathematics into lines that fit a page.

TeX does not break displays, so widths are estimated here, in ems of Computer Modern and from
above. The text of the article class is 34.5, 32.9 and 33.2 ems wide at 10, 11 and 12 points.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import accumulate

# This leaves half an em for the punctuation or the backslash that may end a line.
LINE = 32.0
# What is left of a line after an indent and a sign.
ROOM = 28.0
CONTINUED = r"\backslash"
TIMES = r"\qquad \times "

_DIGITS_ON_A_LINE = 50
# TeX holds a whole display in memory, twice.
_LINES_IN_A_DISPLAY = 400

_TOKEN = re.compile(r"[_^]\{[^{}]*\}|\\[A-Za-z]+|\\.|[0-9]+|\S")
_STACK = re.compile(r"\\(frac|binom)(?=\{)")
_WIDTHS = {
    **dict.fromkeys(["{", "}", r"\mathit", r"\bigl", r"\bigr"], 0.0),
    **dict.fromkeys([r"\Bigl", r"\Bigr"], 0.2),
    **dict.fromkeys("abcdefghijklnopqrstuvxyz", 0.61),
    **dict.fromkeys("()", 0.4),
    **dict.fromkeys(["+", "-", r"\times"], 1.23),
    **dict.fromkeys(["=", r"\ge"], 1.34),
    **dict.fromkeys(["/", ",", ".", CONTINUED], 0.5),
    **dict.fromkeys([r"\left", r"\right", "!"], 0.35),
    **dict.fromkeys([r"\sum", r"\prod"], 1.8),
    r"\,": 0.17,
    r"\quad": 1.0,
    r"\qquad": 2.0,
}
_WIDEST_LETTER = 1.09


@dataclass(frozen=True)
class Piece:
    """Mathematics that stays on one line.

    If a line breaks just before it, `before` ends the old line and `after` begins the new one.
    A `fresh` piece always begins a line.
    """

    text: str
    before: str = ""
    after: str = r"\quad "
    fresh: bool = False


def width(mathematics: str) -> float:
    total = 0.0
    while stack := _STACK.search(mathematics):
        top, rest = _group(mathematics[stack.end() :])
        bottom, rest = _group(rest)
        total += max(width(top), width(bottom)) + (0.25 if stack[1] == "frac" else 1.5)
        mathematics = f"{mathematics[: stack.start()]} {rest}"
    for token in _TOKEN.findall(mathematics):
        if token[0].isdigit():
            total += 0.5 * len(token)
        elif token[0] in "_^" and len(token) > 1:
            total += 0.05 + sum(0.4 if c.isdigit() else 0.8 for c in token[2:-1])
        else:
            total += _WIDTHS.get(token, _WIDEST_LETTER)
    return total


def _group(text: str) -> tuple[str, str]:
    """The group in braces that begins the text, and what follows it."""
    depths = accumulate((c == "{") - (c == "}") for c in text)
    end = next(i for i, depth in enumerate(depths) if not depth)
    return text[1:end], text[end + 1 :]


def fill(pieces: Iterable[Piece]) -> list[str]:
    """As many pieces on each line as fit."""
    lines: list[str] = []
    used = 0.0
    for piece in pieces:
        needed = width(piece.text)
        if not lines:
            lines.append(piece.text.lstrip())
            used = needed
        elif piece.fresh or used + needed > LINE:
            lines[-1] += piece.before
            lines.append(piece.after + piece.text.lstrip())
            used = width(piece.after) + needed
        else:
            lines[-1] += piece.text
            used += needed
    return lines


def display(lines: list[str]) -> str:
    """The lines as unnumbered displayed mathematics, which may run over pages."""
    if len(lines) == 1:
        return f"\\[\n{lines[0]}\n\\]"
    displays = [
        "\\begin{align*}\n&"
        + " \\\\\n&".join(lines[i : i + _LINES_IN_A_DISPLAY])
        + "\n\\end{align*}"
        for i in range(0, len(lines), _LINES_IN_A_DISPLAY)
    ]
    return "\n".join(displays)


def product(lead: str, factors: list[str]) -> list[Piece]:
    """The pieces of `lead` and of factors as `printing.factors` gives them.

    Lines break between factors, then between monomials, and as a last resort between digits.
    """
    pieces = _factor(lead, factors[0])
    for factor in factors[1:]:
        first, *rest = _factor("", factor)
        pieces += [replace(first, after=TIMES), *rest]
    return pieces


def _factor(lead: str, factor: str) -> list[Piece]:
    if width(factor) <= ROOM:
        return [Piece(lead + factor)]
    if not factor.startswith("("):
        return list(number(lead, factor))
    inside, _, power = factor[1:].rpartition(")")
    pieces = [piece for monomial in re.split(r"(?=[+-])", inside) for piece in _monomial(monomial)]
    pieces[0] = replace(pieces[0], text=rf"{lead}\bigl({pieces[0].text}")
    pieces[-1] = replace(pieces[-1], text=rf"{pieces[-1].text}\bigr){power}")
    return pieces


def _monomial(monomial: str) -> Iterator[Piece]:
    """An optional sign, digits and a power of the variable."""
    if width(monomial) <= ROOM:
        yield Piece(monomial, after=r"\qquad ")
        return
    sign, digits, power = re.split(r"([0-9]+)", monomial, maxsplit=1)
    yield from number(sign, digits)
    if power:
        yield Piece(power, after=TIMES)


def number(lead: str, digits: str) -> Iterator[Piece]:
    """`lead` and an integer. A line that ends inside the integer ends with a backslash."""
    yield Piece(lead + digits[:_DIGITS_ON_A_LINE], after=r"\qquad ")
    for i in range(_DIGITS_ON_A_LINE, len(digits), _DIGITS_ON_A_LINE):
        yield Piece(digits[i : i + _DIGITS_ON_A_LINE], before=CONTINUED, after=r"\qquad\quad ")
