"""One line, split into cells."""

import re
from dataclasses import dataclass
from itertools import pairwise

from dfinite.syntax.term_files.cells import Piece, is_grouped, not_a_number

_SEPARATOR = re.compile(r"[,;|]|(?<=[^ \t])[ \t]++(?![,;|])")
_INDEX = re.compile(r"-?[0-9]{1,18}")
_QUOTED = re.compile(r'=?"([^"]*+)"')


@dataclass(slots=True)
class Row:
    """The cells of a line, empty ones included."""

    source: Piece
    separator: str
    """A comma, a semicolon, a bar, a tab or a space; empty if the line is one cell."""
    texts: list[str]

    @property
    def width(self) -> int:
        """How many cells are filled."""
        return len(self.texts) - self.texts.count("")

    def cell(self, column: int) -> Piece:
        """The cell in a column, which is empty past the end of the row."""
        return Piece(self.source.line, self.texts[column] if column < len(self.texts) else "")

    def filled(self) -> list[Piece]:
        """The cells that are not empty."""
        return [Piece(self.source.line, text) for text in self.texts if text]


def split(line: Piece) -> Row:
    """Split at one kind of separator, so that any other kind stays in a cell and is refused."""
    text = line.text
    if '"' in text:
        text = _QUOTED.sub(lambda quoted: _unquoted(Piece(line.line, quoted[1])), text).strip()
    if "/" in text:
        text = "/".join(part.strip(" ") for part in text.split("/"))
    if ";" in text.rstrip(";"):
        separator = ";"
    elif not (first := _SEPARATOR.search(text)):
        return Row(line, "", ["" if text == '""' else text])
    elif first[0].isspace():
        separator = "\t" if "\t" in text else " "
    else:
        separator = first[0]
    if separator != ";":
        text = text.rstrip(";")
    texts = [part.strip() for part in text.split(separator) if part or separator != " "]
    return Row(line, separator, ["" if part == '""' else part for part in texts])


def refuse_thousands(row: Row) -> None:
    """Refuse a row in which some separators are tighter than others and may group digits."""
    if row.separator not in (",", " "):
        return
    chunks = re.split(r",\s+" if row.separator == "," else r"  +", row.source.text)
    for chunk in chunks if len(chunks) > 1 else ():
        if is_grouped(chunk := chunk.strip(" ,")):
            raise Piece(row.source.line, chunk).error(
                "may be one number with thousands separators; "
                "remove them, or put a comma and a space after every term"
            )


def is_count(texts: list[str]) -> bool:
    """Whether the cells are consecutive integers."""
    if not _INDEX.fullmatch(texts[0]):
        return False
    return all(text == str(n) for n, text in enumerate(texts, int(texts[0])))


def counts_up(rows: list[Row]) -> bool:
    """Whether the rows start with what looks like an index, even one with gaps or a stride."""
    firsts = [next(filter(None, row.texts), "") for row in rows]
    starts = [int(text) for text in firsts if _INDEX.fullmatch(text)]
    steps = [after - before for before, after in pairwise(starts)]
    if 2 * (steps.count(1) + steps.count(-1)) >= max(len(rows) - 1, 1):
        return True
    return len(steps) > 1 and len(set(steps)) == 1 and steps[0] != 0


def _unquoted(cell: Piece) -> str:
    text = cell.text.strip()
    if re.search(r"[,;|]|[0-9]\s+[0-9]", text):
        raise not_a_number(cell)
    # The spaces keep two quoted cells from running together.
    return f" {text} " if text else '""'
