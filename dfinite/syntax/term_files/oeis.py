"""Entries in the internal format of the OEIS."""

import re

from dfinite.errors import InputError
from dfinite.syntax.term_files.cells import Found, Piece, index, number

_FIELD = re.compile(r"%([A-Za-z])(?:\s++(A[0-9]{6,7})\b)?(?:\s++|$)")


def is_entry(text: str) -> bool:
    """Whether the text has the line that starts an entry, or a line of its terms."""
    return "%" in text and bool(
        re.search(r"(?m)^[ \t]*+%(?:[ISTUVWX] +A[0-9]{6}|S +\S?[0-9])", text)
    )


def entry_cells(text: str) -> Found:
    """The terms of %S, %T and %U, or the signed ones of %V, %W and %X, and the offset of %O."""
    fields = _fields(text)
    cells = _terms(fields, "STU")
    if signed := _terms(fields, "VWX"):
        _require_same_sizes(cells, signed)
        cells = signed
    if "O" not in fields:
        return Found(cells)
    return Found(cells, stated_offset(fields["O"]))


def stated_offset(field: Piece) -> int:
    """The first number of an offset such as "0,3"; the second only sorts the encyclopedia."""
    return index(Piece(field.line, field.text.partition(",")[0].strip()))


def _fields(text: str) -> dict[str, Piece]:
    fields: dict[str, Piece] = {}
    name = None
    letter = "I"
    for position, physical in enumerate(text.split("\n"), 1):
        line = Piece(position, physical.strip())
        if not (match := _FIELD.match(line.text)):
            if letter in "ISTUVWX" and re.match(r"[-−,]?\s*+[0-9]", line.text):
                raise line.error("is outside the lines %S, %T and %U; join it to its line")
            continue
        letter = match[1]
        name = name or match[2]
        if letter in "ISTUVWXO":
            if letter in fields or match[2] not in (None, name):
                raise line.error("belongs to a second entry; keep one entry in the file")
            fields[letter] = Piece(position, line.text[match.end() :])
    return fields


def _terms(fields: dict[str, Piece], letters: str) -> list[Piece]:
    present = [letter for letter in letters if letter in fields]
    cells: list[Piece] = []
    for expected, letter in zip(letters, present, strict=False):
        field = fields[letter]
        if letter != expected:
            raise InputError(
                f"line {field.line}: %{letter} has no %{expected} before it; copy the whole entry"
            )
        if letter == present[-1] and field.text.endswith(","):
            raise Piece(field.line, field.text[-30:]).error(
                "ends in a comma, but no terms follow; copy the whole entry, or remove the comma"
            )
        if field.text:
            texts = field.text.removesuffix(",").split(",")
            cells.extend(Piece(field.line, text.strip()) for text in texts)
    return cells


def _require_same_sizes(unsigned: list[Piece], signed: list[Piece]) -> None:
    for size, term in zip(unsigned, signed, strict=False):
        if abs(number(size)) != abs(number(term)):
            raise term.error(f"differs from its unsigned term on line {size.line}; correct one")
    if len(signed) < len(unsigned):
        raise unsigned[len(signed)].error(
            "has no signed term in %V, %W or %X; copy the whole entry, or end %S, %T and %U here"
        )
