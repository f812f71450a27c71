"""The rows of a triangle of numbers: one a line, as a list of lists, or all in one list."""

import re
from dataclasses import dataclass
from itertools import pairwise
from math import isqrt
from typing import TypeVar

from dfinite.errors import InputError
from dfinite.syntax.term_files.cells import (
    Excerpt,
    indexed,
    is_grouped,
    refuse_padding,
    refuse_rounded,
)
from dfinite.syntax.term_files.layout import refuse_terms_in_titles, split_titles
from dfinite.syntax.term_files.rows import (
    content_lines,
    is_count,
    refuse_thousands,
    split,
    without_ellipsis,
)

# "3:", "n=3:", "row 3:", "[3]" and "3 |".
_INDEX = re.compile(
    r"(?i)(?:(?:n\s*+=|row)\s*+)?(?:(-?[0-9]++)\s*+(?::|\|(?!.*\|))|\[\s*+([0-9]++)\](?=\s++-?[0-9]))"
)
_CORNER = re.compile(
    r'(?i)\W*+n\s*+[\\/]\s*+[a-z]\b|\W*+n"?[\s,;|]++(?:k\s*+=\s*+)?"?[01]"?[\s,;|]'
)
_ROW = re.compile(r"[\[{(]([^\[\]{}()]*+)[\]})][\s,;]*+")
_Entry = TypeVar("_Entry")
_SAY_SO = "if each line is a whole row of a triangle, say so with --triangle"


@dataclass(frozen=True)
class Triangle:
    """Rows of cells, and the index of the first where it is stated."""

    rows: list[list[Excerpt]]
    offset: int | None = None

    @property
    def cells(self) -> list[Excerpt]:
        return [cell for row in self.rows for cell in row]

    @property
    def widens(self) -> bool:
        """Whether its rows have three or more lengths, and hardly any is shorter than the last."""
        widths = [*map(len, self.rows)]
        return len(set(widths)) > 2 and 4 * sum(b < a for a, b in pairwise(widths)) < len(widths)

    def require_plain(self) -> None:
        """Refuse rows that may be something else, or may have lost an entry."""
        first = self.rows[0][0]
        counts = is_count([row[0].text for row in self.rows])
        if counts and self.offset is None and len(self.rows[0]) > 1:
            raise first.error(
                "may be the index of a row of a triangle, or its first entry; "
                "put a colon after each index, or say with --triangle that there are none"
            )
        # The row of index 0 is often an exception, and rows may grow at every second step only.
        steps = [len(b) - len(a) for a, b in pairwise(self.rows)]
        for i in range(2, len(steps)):
            if steps[i] not in ([steps[i - 2]] if i > 2 else [steps[0], steps[1]]):
                row = self.rows[i + 1]
                raise InputError(
                    f"line {row[0].line}: a row of {len(row)} after one of {len(self.rows[i])} "
                    f"breaks the shape of the triangle; mend it, or, {_SAY_SO}"
                )


def triangle_of(text: str, *, certain: bool) -> Triangle | None:
    """None if the text is not laid out in rows. Unless it is `certain` to be a triangle, its rows
    have to grow longer in a regular way."""
    lines = content_lines(text)
    corner = next((i for i, line in enumerate(lines[:8]) if _CORNER.match(line.text)), None)
    start = next((i for i, line in enumerate(lines) if _INDEX.match(line.text)), len(lines))
    titles, body = split_titles(lines[0 if corner is None else corner + 1 : start])
    if not (body := without_ellipsis(body + lines[start:])):
        return None
    try:
        if nested := re.fullmatch(r"(?s)[\[{(]\s*+([\[{(].*)[\]})][\s;:$.]*+", _joined(body)):
            found = _nested(nested, body)
        else:
            found = _by_lines(body, numbered=corner is not None)
    except InputError:
        if certain:
            raise
        return None
    if len(found.rows) < 2 or max(map(len, found.rows)) < 2:
        return None
    if not certain:
        several = [line.text.strip(" ,;") for line in body if split(line).width > 1]
        if not found.widens or all(map(is_grouped, several)):
            return None
        found.require_plain()
    refuse_terms_in_titles(titles, found.offset)
    refuse_padding(found.cells)
    refuse_rounded(found.cells)
    return found


def cut_into_rows(cells: list[_Entry]) -> list[list[_Entry]]:
    """Rows of 1, 2, 3, … entries, as the OEIS lists them. An incomplete last row is left out."""
    count = (isqrt(8 * len(cells) + 1) - 1) // 2
    return [cells[n * (n + 1) // 2 : (n + 1) * (n + 2) // 2] for n in range(count)]


def _joined(lines: list[Excerpt]) -> str:
    return "\n".join(line.text for line in lines)


def _nested(whole: re.Match[str], lines: list[Excerpt]) -> Triangle:
    rows, position = [], whole.start(1)
    while position < whole.end(1):
        line = lines[whole.string.count("\n", 0, position)].line
        if not (row := _ROW.match(whole.string, position, whole.end(1))):
            raise Excerpt(line, whole.string[position:].partition("\n")[0]).error(
                "is not a row such as [1, 2, 1]; write every row so"
            )
        rows.append(_entries(Excerpt(line, row[1].replace("\n", " ").strip())))
        position = row.end()
    return Triangle(rows)


def _by_lines(lines: list[Excerpt], *, numbered: bool) -> Triangle:
    """Under a header such as n\\k, the rows are `numbered` even with no mark after the index."""
    rows, labels = list[list[Excerpt]](), list[Excerpt]()
    for line in lines:
        text = line.text
        if label := _INDEX.match(text):
            labels.append(Excerpt(line.line, label[1] or label[2]))
            text = text[label.end() :].strip()
        elif not text.strip('-=+_|:,;" \t'):
            continue
        bracketed = _ROW.fullmatch(text)
        row = _entries(Excerpt(line.line, bracketed[1].strip() if bracketed else text))
        if numbered and not label:
            labels.append(row.pop(0))
        if labels and len(labels) != len(rows) + 1:
            raise line.error("is not numbered like the rows above it; give every row its index")
        rows.append(row)
    if not labels:
        return Triangle(rows)
    order = indexed((label, Excerpt(label.line, str(i))) for i, label in enumerate(labels))
    return Triangle([rows[int(cell.text)] for cell in order.cells], order.offset)


def _entries(line: Excerpt) -> list[Excerpt]:
    """Without the empty cells that a spreadsheet has beside the diagonal."""
    row = split(Excerpt(line.line, line.text.removesuffix(".").strip("| ")))
    refuse_thousands(row)
    while len(row.texts) > 1 and not row.texts[-1]:
        row.texts.pop()
    return [row.cell(column) for column in range(len(row.texts))]
