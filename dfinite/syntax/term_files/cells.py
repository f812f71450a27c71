"""Pieces of text that know their line, and the numbers that they spell."""

import re
from dataclasses import dataclass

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
class Piece:
    """A line, or a cell of one."""

    line: int
    text: str

    def error(self, complaint: str) -> InputError:
        """The error that quotes this piece and goes on with `complaint`."""
        return InputError(f"line {self.line}: {excerpt(self.text)} {complaint}")


@dataclass(frozen=True)
class Found:
    """The cells that hold the terms, and the index of the first where it is stated."""

    cells: list[Piece]
    offset: int | None = None


def ascii_signs(text: str) -> str:
    """The same text with "-" for every minus sign and "/" for the fraction slash."""
    return text if text.isascii() else text.translate(_MINUS)


def is_grouped(text: str) -> bool:
    """Whether `text` could be one number with thousands separators, such as 1,430 or 1 430."""
    return _GROUPED.fullmatch(text) is not None


def number(cell: Piece) -> fmpq:
    """The integer or fraction in a cell."""
    if cell.text.isascii() and cell.text.isdigit():
        return fmpq(fmpz(cell.text))
    if not (match := _NUMBER.fullmatch(ascii_signs(cell.text))):
        raise not_a_number(cell)
    if not (denominator := fmpz(match[3] or "1")):
        raise cell.error("divides by zero; correct the term")
    return fmpq(fmpz((match[1] or "") + (match[2] or match[4])), denominator)


def index(cell: Piece) -> int:
    """The index or offset in a cell."""
    value = number(cell)
    if value.q != 1 or value.p.bit_length() > 63:
        raise cell.error("cannot be an index; an index is an integer of at most 18 digits")
    return int(value.p)


def not_a_number(cell: Piece) -> InputError:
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
