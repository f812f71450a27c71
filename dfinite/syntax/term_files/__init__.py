"""Term files as people have them. What is certain is read; what is not is an `InputError`."""

import re
from dataclasses import dataclass, field

from flint import fmpq

from dfinite.errors import InputError
from dfinite.syntax.decoding import Path, read_file, unify_newlines
from dfinite.syntax.term_files.cells import TermCells, number
from dfinite.syntax.term_files.entries import entry_cells, is_entry, json_cells, json_document
from dfinite.syntax.term_files.layout import plain_cells
from dfinite.syntax.term_files.pages import is_page, page_of

# A block of code copied from Markdown. The line ends stay, and with them the line numbers.
_FENCED = re.compile(r"(\s*+)```\w*+(\n.*\n)```\s*+", re.DOTALL)


@dataclass(frozen=True)
class Terms:
    """Consecutive terms of a sequence: rationals, or rational functions of parameters."""

    values: tuple[fmpq, ...]
    offset: int | None
    """The index of the first value, or None where the text states none."""
    triangle: bool = field(default=False, repr=False)
    """Whether the values are the row polynomials of a triangle."""
    like_a_triangle: bool = field(default=False, repr=False, compare=False)
    """Whether they are numbers in lines that grow longer, or those of an entry marked `tabl`."""

    def first_index(self, offset: int | None) -> int:
        """The offset that the user asks for or the one that the text states; both must agree."""
        if None not in (offset, self.offset) and offset != self.offset:
            raise InputError(
                f"the offset is {offset}, but the terms are numbered from {self.offset}"
            )
        return offset or self.offset or 0


def parse_terms(text: str, *, inline: bool = False) -> Terms:
    """The terms, one or more, in a b-file, an OEIS entry, a table, a list or JSON.

    With `inline`, one line of text is known to be a list, as on the command line. So "1,120,340"
    is three terms, whereas in a file it might be one.

    >>> parse_terms("n;a(n)\\n1;1\\n2;−1/2\\n")
    Terms(values=(1, -1/2), offset=1)
    >>> parse_terms("1,120,340", inline=True)
    Terms(values=(1, 120, 340), offset=None)
    """
    found = term_cells(text, inline=inline)
    return Terms(tuple(map(number, found.cells)), found.offset)


def term_cells(text: str, *, inline: bool) -> TermCells:
    text = unfenced(text)
    if document := json_document(text):
        found = json_cells(document)
    elif is_entry(text):
        found = entry_cells(text)
    elif is_page(text):
        found = page_of(text).terms
    else:
        found = plain_cells(text, inline=inline)
    if not found.cells:
        raise InputError("there are no terms; give a list such as 1, 1, 2, 5, or one term a line")
    return found


def unfenced(text: str) -> str:
    """With plain line ends, and without the marks of a block of code."""
    text = unify_newlines(text).lstrip("\ufeff")
    return fenced[1] + fenced[2] if (fenced := _FENCED.fullmatch(text)) else text


def read_terms(path: Path) -> Terms:
    """The numbers in the file at `path`. Every message begins with the path."""
    return read_file(path, parse_terms)
