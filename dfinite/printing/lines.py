"""Breaking mathematics into lines that fit a page.

TeX does not break displays, so widths are estimated here, in ems of Computer Modern and from
above. The text of the article class is 34.5, 32.9 and 33.2 ems wide at 10, 11 and 12 points.
"""

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import accumulate
from math import inf
from typing import NamedTuple

from dfinite.printing.dialects import LATEX, RELATIONS
from dfinite.printing.formulas import ONE, PRODUCTS, SUMS, Formula, literal, node, product

# This leaves half an em for the punctuation or the backslash that may end a line.
LINE = 32.0
# What is left of a line after an indent and a sign.
ROOM = 28.0
CONTINUED = r"\backslash"

_TIMES = r"\qquad \times "
_GAP = r" \quad "
_DIGITS_ON_A_LINE = 50
_MOST_PARTS_ON_A_LINE = 30

_TOKEN = re.compile(r"[_^]\{[^{}]*\}|\\[A-Za-z]+|\\.|[0-9]+|\S")
_STACK = re.compile(r"\\(frac|binom)(?=\{)")
_WIDTHS = {
    **dict.fromkeys(["{", "}", r"\mathit", r"\text", r"\bigl", r"\bigr"], 0.0),
    **dict.fromkeys([r"\Bigl", r"\Bigr"], 0.2),
    **dict.fromkeys("abcdefghijklnopqrstuvxyz", 0.61),
    **dict.fromkeys("()", 0.4),
    **dict.fromkeys(["+", "-", r"\times"], 1.23),
    **dict.fromkeys(["=", r"\ge", r"\sim", r"\approx"], 1.34),
    **dict.fromkeys(["/", ",", ".", CONTINUED], 0.5),
    **dict.fromkeys([r"\left", r"\right", "!"], 0.35),
    **dict.fromkeys([r"\sum", r"\prod", r"\log"], 1.8),
    r"\,": 0.17,
    r"\quad": 1.0,
    r"\qquad": 2.0,
}
_WIDEST_LETTER = 1.09


class Piece(NamedTuple):
    """Mathematics that stays on one line.

    If a line breaks just before it, `before` ends the old line and `after` begins the new one.
    A `fresh` piece always begins a line.
    """

    text: str
    before: str = ""
    after: str = r"\quad "
    fresh: bool = False


def width(mathematics: str) -> float:
    if mathematics.isdigit():
        return 0.5 * len(mathematics)
    return _width(mathematics)


# Breaking a formula measures each of its pieces several times.
@lru_cache(maxsize=4096)
def _width(mathematics: str) -> float:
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


def extent(x: Formula, context: str = "") -> float:
    """The width of a formula; infinite, without writing it, if it is far too long for a line."""
    return width(LATEX(x, context)) if _is_small(x) else inf


def _is_small(x: Formula) -> bool:
    few = len(x.text) <= 2 * ROOM and len(x.parts) <= _MOST_PARTS_ON_A_LINE
    return few and all(map(_is_small, x.parts))


def lines_of(parts: Iterable[Formula | str]) -> list[str]:
    """A display of formulas, between words and punctuation that are already LaTeX."""
    row: list[Piece] = []
    lead, broken = "", False
    for part in parts:
        if isinstance(part, str):
            mark = part[0] * (part[0] in ",." and bool(row))
            words = part[len(mark) :].lstrip() if mark else part
            if mark:
                row[-1] = row[-1]._replace(text=row[-1].text + mark)
            lead = _GAP * bool(mark) + rf"\text{{{words}}}" * bool(words)
            continue
        first, *rest = _pieces(lead, part)
        if lead.startswith(_GAP):
            # In a list, a formula of several lines shares none of them.
            first = first._replace(after=r"\quad " * (lead != _GAP), fresh=broken or bool(rest))
        row += [first, *rest]
        lead, broken = "", bool(rest)
    return _filled([*row, Piece(lead)] if lead not in ("", _GAP) else row)


def _filled(pieces: Iterable[Piece]) -> list[str]:
    """As many pieces on each line as fit."""
    lines: list[str] = []
    used = 0.0
    for text, before, after, fresh in pieces:
        needed = width(text)
        if not lines:
            lines, used = [text], needed
        elif fresh or used + needed > LINE:
            lines[-1] += before
            lines.append(after + text.removeprefix(_GAP).lstrip())
            used = width(after) + needed - text.startswith(_GAP)
        else:
            lines[-1] += text
            used += needed
    return lines


def _pieces(lead: str, x: Formula, context: str = "") -> list[Piece]:
    """`lead` and a formula. Lines break at relations, then between terms, then between factors,
    and as a last resort between digits."""
    if _is_small(x) and x.head != "stack":
        text = LATEX(x, context)
        if width(text) <= ROOM and "stack" not in (part.head for part in x.parts):
            return _led(lead, [Piece(text)])
    # A fraction that is broken has a slash, which must not seem to divide by the next factor.
    slashed = x.head == "quotient" and context == "product"
    if slashed or LATEX.needs_brackets(x, context):
        size = "big" if x.head == "polynomial" else "Big"
        return _closed(_pieces(rf"{lead}\{size}l(", x), rf"\{size}r)")
    if x.head in ("integer", "literal"):
        step = _DIGITS_ON_A_LINE
        first, *rest = (x.text[i : i + step] for i in range(0, len(x.text), step))
        continued = (Piece(digits, CONTINUED, r"\qquad\quad ") for digits in rest)
        return _led(lead, [Piece(first), *continued])
    if not x.parts:
        return _led(lead, [Piece(LATEX(x))])
    if x.head in RELATIONS:
        return _relation(lead, x)
    if x.head in SUMS:
        return _sum(lead, x)
    if x.head in PRODUCTS:
        return _product(lead, x)
    if x.head in ("quotient", "fraction", "ratio"):
        return _quotient(lead, *x.parts)
    if x.head == "sqrt":
        return _pieces(lead, node("power", *x.parts, node("ratio", 1, 2)))
    if x.head == "exp":
        return _closed(_pieces(rf"{lead}\exp\Bigl(", x.parts[0]), r"\Bigr)")
    # Anything else breaks inside its first part, unless that stands in braces.
    opening, _, closing = LATEX(x._replace(parts=(literal("\0"), *x.parts[1:]))).partition("\0")
    if opening.count("{") > opening.count("}"):
        return _led(lead, [Piece(LATEX(x))])
    [inner] = re.findall(r"\{(?:0|all):?([a-z]*)", LATEX.template(x.head))
    pieces = _pieces(lead + opening.replace(r"\left", r"\Bigl"), x.parts[0], inner)
    return _closed(pieces, closing.replace(r"\right", r"\Bigr"))


def _relation(lead: str, x: Formula) -> list[Piece]:
    left = _pieces(lead, x.parts[0])
    first, *rest = _pieces(LATEX.template(x.head).format("", ""), x.parts[1])
    # The right side begins a line, unless the left is short enough to be a mere heading for it.
    heading = extent(x.parts[0]) <= LINE / 3
    fresh = not heading and extent(x) > LINE and x.parts[1].head != "integer"
    return [*left, first._replace(fresh=fresh), *rest]


def _sum(lead: str, x: Formula) -> list[Piece]:
    pieces: list[Piece] = []
    broken = False
    for sign, term, context in LATEX.operands(x):
        first, *rest = _pieces(sign if pieces else lead + sign, term, context)
        if x.head == "polynomial":
            first = first._replace(after=r"\qquad ")
        elif pieces:
            # A term that takes several lines shares none of them.
            first = first._replace(fresh=broken or bool(rest) or x.head == "stack")
        pieces += [first, *rest]
        broken = bool(rest)
    return pieces


def _product(lead: str, x: Formula) -> list[Piece]:
    pieces: list[Piece] = []
    for joint, factor, context in LATEX.operands(x):
        if not pieces:
            pieces = _pieces(lead, factor, context)
            continue
        first, *rest = _pieces(joint, factor, context)
        pieces += [first._replace(after=r"\qquad {} " if "cdot" in joint else _TIMES), *rest]
    if x.head == "multiple" and len(pieces) > 2 and not pieces[-2].before:
        # The symbol takes the last factor with it if it can, so as not to be alone on a line.
        return _closed(pieces[:-1], pieces[-1].text, _TIMES)
    return pieces


def _quotient(lead: str, top: Formula, bottom: Formula) -> list[Piece]:
    """The short factors of the numerator stay over a short denominator."""
    if top.head != "integer" and extent(bottom) <= ROOM - 3:
        factors = list(top.parts if top.head in PRODUCTS else [top])
        over = [ONE]
        while len(factors) > 1 and extent(product([*over, factors[0]])) <= ROOM - 3:
            over.append(factors.pop(0))
        return _pieces(lead, product([node("quotient", product(over), bottom), *factors]))
    ends_open = top.head in PRODUCTS and LATEX.binding.get(top.parts[-1].head) == "operator"
    return _pieces(lead, top, "power" if ends_open else "product") + _pieces("/", bottom, "power")


def _led(lead: str, pieces: list[Piece]) -> list[Piece]:
    first, *rest = pieces
    # A sign takes the place of the × that would begin the line.
    if lead.strip() and width(lead + first.text) > ROOM + (0.5 if "(" in lead else 1.5):
        return [Piece(lead), *pieces]
    return [first._replace(text=lead + first.text), *rest]


def _closed(pieces: list[Piece], closing: str, after: str = r"\qquad ") -> list[Piece]:
    *body, last = pieces
    # A first piece may yet be given any indent.
    if width((last.after if body else _TIMES) + last.text + closing) > LINE - 0.5:
        return [*pieces, Piece(closing, after=after)]
    return [*body, last._replace(text=last.text + closing)]
