"""From cells to numbers, unless a typist, floating point or a download may have changed them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from operator import itemgetter

from flint import fmpq, fmpz

from dfinite.errors import InputError, excerpt

# The minus sign, and the hyphens and short dashes that word processors put in its place.
_MINUS = str.maketrans(dict.fromkeys("−‐‑‒–﹣－", "-") | {"⁄": "/"})

# "1.000" may be a thousand, and a float of 16 digits may have been rounded.
_NUMBER = re.compile(r"'?(?:\+|(-))?(?:([0-9]++)(?:/([0-9]++))?|([0-9]{1,15})\.(?!000$)0+)'?")

_GROUPED = re.compile(r"[-+−]?[1-9][0-9]{0,2}(?:(?:[,.'’_\s][0-9]{2})*[,.'’_\s][0-9]{3})+")

ELLIPSIS = r"(?:\.{2,}+|\. \. \.|[…⋯⋮]|\\[lcv]?dots|etc\.?)"

_FAULTS = (
    (
        r"[-+]?[0-9]++[.,]?[0-9]*+(?:[eE]|\*\^|\s?[*x×]\s?10\^)[-+]?[0-9]+",
        "is in scientific notation, so it may have been rounded; write every digit "
        "(in a spreadsheet, format the cells as text before filling them)",
    ),
    (
        r"[-+]?[0-9]{16,}+\.0*",
        "is a floating-point number, so it may have been rounded; compute it as an integer",
    ),
    (
        r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}",
        "has a thousands separator or is a decimal; "
        "write the digits alone, or a fraction such as 5/4",
    ),
    (_GROUPED.pattern, "has thousands separators; write the digits alone"),
    (
        r"[-+]?[0-9]*+[.,][0-9]+",
        "is a decimal, so it may have been rounded; write a fraction such as 5/4",
    ),
    (
        rf".*(?:{ELLIPSIS}|<<).*",
        "leaves terms out; fill them in, or keep only those before the gap",
    ),
    (
        r"[-+0-9/]++(?:[\s,;|]++[-+0-9/]++)++",
        "is neither one number nor parted like its neighbours; "
        "use one kind of separator between terms, and none inside them",
    ),
)


@dataclass(slots=True)
class Excerpt:
    """A line, or a cell of one."""

    line: int
    text: str

    def error(self, complaint: str) -> InputError:
        """The error that quotes this text and goes on with `complaint`."""
        return InputError(f"line {self.line}: {excerpt(self.text)} {complaint}")


@dataclass(frozen=True)
class TermCells:
    """The cells that hold the terms, and the index of the first where it is stated."""

    cells: list[Excerpt]
    offset: int | None = None


def ascii_signs(text: str) -> str:
    """The same text with "-" for every minus sign and "/" for the fraction slash."""
    return text if text.isascii() else text.translate(_MINUS)


def is_grouped(text: str) -> bool:
    """Whether `text` could be one number with thousands separators, such as 1,430 or 1 430."""
    return _GROUPED.fullmatch(text) is not None


def number(cell: Excerpt) -> fmpq:
    """The integer or fraction in a cell."""
    if cell.text.isascii() and cell.text.isdigit():
        return fmpq(fmpz(cell.text))
    if not (match := _NUMBER.fullmatch(ascii_signs(cell.text))):
        raise not_a_number(cell)
    if not (denominator := fmpz(match[3] or "1")):
        raise cell.error("divides by zero; correct the term")
    return fmpq(fmpz((match[1] or "") + (match[2] or match[4])), denominator)


def index(cell: Excerpt) -> int:
    """The index or offset in a cell."""
    value = number(cell)
    if value.q != 1 or value.p.bit_length() > 63:
        raise cell.error("cannot be an index; an index is an integer of at most 18 digits")
    return int(value.p)


def not_a_number(cell: Excerpt) -> InputError:
    """The error that names the likeliest reason why a cell holds no exact number."""
    if not cell.text:
        return InputError(
            f"line {cell.line}: a value is missing; fill it in, or keep only the terms before it"
        )
    for pattern, complaint in _FAULTS:
        if re.fullmatch(pattern, ascii_signs(cell.text[:200])):
            return cell.error(complaint)
    return cell.error(
        "is not an integer or a fraction such as -1/2; correct it, or put # before a comment"
    )


def indexed(pairs: Iterable[tuple[Excerpt, Excerpt]]) -> TermCells:
    """The terms of (index, term) pairs in any order, whose indices must be consecutive."""
    rows = sorted(((index(label), label.line, cell) for label, cell in pairs), key=itemgetter(0))
    for count, ((previous, _, _), (n, line, _)) in enumerate(pairwise(rows), 1):
        if n != previous + 1:
            number(rows[0][2])  # If the terms are words, that is the fault to name.
            raise _out_of_step(line, n, previous, count)
    return TermCells([cell for _, _, cell in rows], rows[0][0] if rows else None)


def _out_of_step(line: int, n: int, previous: int, count: int) -> InputError:
    if n == previous:
        fault, fix = f"index {n} is repeated", "keep one of the two"
    else:
        fault = f"index {n} follows {previous}, which leaves a gap"
        fix = f"supply the terms from index {previous + 1}, or end the table before the gap"
    if count < 3:
        fix += "; if these are not indices, write one flat list with commas, in brackets"
    return InputError(f"line {line}: {fault}; {fix}")


# No float has more digits.
_FLOAT_DIGITS = 309
_NARROWEST_MARGIN = 60


def refuse_rounded(cells: list[Excerpt]) -> None:
    """Refuse integers whose digits turn to zeros just where floating point runs out.

    A spreadsheet keeps 15 digits, JavaScript prints up to 17, and a double holds 53 bits.
    """
    texts = [cell.text.lstrip("+-'0") for cell in cells]
    if not 15 < max(map(len, texts), default=0) <= _FLOAT_DIGITS:
        return
    if not all(text.isdecimal() for text in texts if text):
        return
    bits = (f"{int(text):b}" if text else "" for text in texts)
    for numerals, precision, slack, enough in (
        (texts, 15, 3, 5),
        (texts, 17, 4, 8),
        (bits, 53, 8, 40),
    ):
        if (first := _first_rounded(numerals, precision, slack, enough)) is not None:
            raise cells[first].error(
                "and the longer terms seem rounded by a spreadsheet or floating point; "
                "keep only the terms before it, or, if they are exact, write /1 after it"
            )


def refuse_padding(cells: list[Excerpt]) -> None:
    """Refuse the 024 of 1,024, which gives away a thousands separator however it is parted."""
    for cell in cells:
        if len(cell.text) == 3 and cell.text[0] == "0" and cell.text.isdigit():
            raise cell.error(
                "looks like the end of a number with thousands separators; "
                "remove them, or the leading zero"
            )


def refuse_cut(cells: list[Excerpt], text: str) -> None:
    """Refuse a last term that breaks a steady growth at the very end of a file."""
    if len(cells) < 10 or not text[-1].isdigit() or not text.endswith(cells[-1].text):
        return
    *lengths, last = (len(cell.text.lstrip("-")) for cell in cells[-10:])
    steady = lengths == sorted(lengths) and lengths[0] < lengths[-1]
    if steady and last < lengths[-1] - 1 and cells[-1].text != "0":
        raise cells[-1].error(
            "is shorter than the terms before it and has no line end, so it may be cut short; "
            "remove it, or end the line if it is whole"
        )


def refuse_folded(cells: list[Excerpt]) -> None:
    """Refuse a column whose long terms a terminal or a mail program has broken at its margin."""
    margin = max(len(cell.text) for cell in cells)
    full = [(a, b) for a, b in pairwise(cells) if len(a.text) == margin]
    # What is left over varies in length, unlike the zeros between the terms of a sequence.
    rests = {len(b.text) for _, b in full} - {margin}
    if margin >= _NARROWEST_MARGIN and len(rests) >= 3:
        raise full[0][0].error(
            "fills a line of fixed length, so the next may continue it; "
            "join the lines, or put a comma after every term"
        )


def _first_rounded(numerals: Iterable[str], precision: int, slack: int, enough: int) -> int | None:
    """Where rounding to `precision` places sets in, if `enough` zeros have no other cause.

    Exact sequences such as n! and 10ⁿ end in zeros too, but they do so before that length, and
    their other digits do not stop within `slack` of the precision.
    """
    first = None
    recent = [0]
    surplus = 0
    for position, numeral in enumerate(numerals):
        significant = len(numeral.rstrip("0"))
        if significant > precision:
            return None
        if len(numeral) <= precision:
            if numeral:
                recent = [*recent[-2:], len(numeral) - significant]
        elif significant >= precision - slack:
            first = position if first is None else first
            surplus += max(0, len(numeral) - precision - max(recent))
        elif first is None:
            return None
    return first if surplus >= enough else None
