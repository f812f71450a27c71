"""Terms that each carry their index: ``a(0) = 1, a(1) = 3`` and ``{{0, 1}, {1, 3}}``."""

import re
from collections.abc import Iterator

from dfinite.syntax.term_files.cells import Found, Piece
from dfinite.syntax.term_files.tables import indexed

_LEFT_SIDE = r"([^\W\d_]*+)(?:[(\[]|_\{?)\s*+(-?[0-9]++)\s*+[)\]}]?\s*+:?=\s*+"
_PAIR = r"[(\[{]\s*+([^\s,()\[\]{}]++)\s*+,\s*+([^\s,()\[\]{}]++)\s*+[)\]}]"


def is_assignment(text: str) -> bool:
    """Whether a line starts like ``a(0) = 1``."""
    return re.match(_LEFT_SIDE + r"[-+]?[0-9]", text) is not None


def assignment_cells(lines: list[Piece]) -> Found:
    """The right sides of ``a(0) = 1, a(1) = 3``."""
    pairs = []
    name = None
    for line, match in _tiles(lines, _LEFT_SIDE + r"([^\s,;]++)", "a(0) = 1"):
        if name not in (None, match[1]):
            raise Piece(line, match[0]).error("belongs to another sequence; keep only one")
        name = match[1]
        pairs.append((Piece(line, match[2]), Piece(line, match[3])))
    return indexed(pairs)


def pair_cells(lines: list[Piece]) -> Found:
    """The second members of ``{0, 1}, {1, 3}``."""
    return indexed(
        (Piece(line, match[1].strip('"')), Piece(line, match[2].strip('"')))
        for line, match in _tiles(lines, _PAIR, "[index, term]")
    )


def _tiles(lines: list[Piece], pattern: str, form: str) -> Iterator[tuple[int, re.Match[str]]]:
    """Matches of `pattern` that cover the lines but for separators, each with its line."""
    tile = re.compile(pattern + r"[\s,;]*+")
    text = "\n".join(line.text for line in lines)
    position = row = 0
    while position < len(text):
        if not (match := tile.match(text, position)):
            rest = text[position:].partition("\n")[0]
            raise Piece(lines[row].line, rest).error(
                f"is not of the form {form}; write every term so, or give a flat list of terms"
            )
        yield lines[row].line, match
        row += match[0].count("\n")
        position = match.end()
