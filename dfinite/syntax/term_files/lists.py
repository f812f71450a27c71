"""Lists: terms one after another, on one line or wrapped over several."""

from itertools import pairwise

from dfinite.errors import InputError
from dfinite.syntax.term_files.cells import (
    CellRow,
    Excerpt,
    TermCells,
    counts_up,
    is_count,
    is_grouped,
    not_a_number,
    refuse_thousands,
    split,
    without_ellipsis,
)
from dfinite.syntax.term_files.tables import pair_cells

_CLOSING = {"[": "]", "{": "}", "(": ")"}

AS_A_LIST = "if it is one list, part the terms with commas and put brackets around it"


def bracketed_cells(lines: list[Excerpt]) -> TermCells:
    """The cells of a list whose first line starts with a bracket."""
    first, last = lines[0], lines[-1]
    closing = _CLOSING[first.text[0]]
    # What ends a statement in Maple, Maxima, PARI and the like.
    ending = last.text.rstrip(" ;:$.")
    if not ending.endswith(closing):
        for line in reversed(lines):
            if closing in line.text:
                raise last.error(
                    f"goes on after the {closing!r} on line {line.line}; keep one list and no more"
                )
        raise Excerpt(last.line, last.text[-30:]).error(
            f"ends the list without {closing!r}, so it may be cut short; "
            "check the last term and close the bracket"
        )
    inner = [*lines[:-1], Excerpt(last.line, ending[:-1].rstrip())]
    inner[0] = Excerpt(first.line, inner[0].text[1:].lstrip())
    inner = without_ellipsis([line for line in inner if line.text])
    if inner and inner[0].text[:1] in _CLOSING:
        return pair_cells(inner)
    for line in inner:
        if closing in line.text:
            raise line.error("closes the list, but more follows; keep one flat list and no more")
    rows = [split(line) for line in inner]
    if len(rows) > 2 and all(row.separator.isspace() for row in rows) and counts_up(rows):
        raise first.error(f"may start a table; if so, remove the brackets; {AS_A_LIST}")
    return TermCells(list_cells(rows))


def list_cells(rows: list[CellRow]) -> list[Excerpt]:
    """The cells of rows that are known to be one list."""
    marks = {row.separator for row in rows if row.separator.strip()}
    cells: list[Excerpt] = []
    for row in rows:
        refuse_thousands(row)
        if marks and row.width > 1 and {row.separator} != marks:
            raise _mixed(row)
        cells.extend(Excerpt(row.source.line, text) for text in _inner_texts(row, row is rows[0]))
    for above, below in pairwise(rows) if marks else ():
        if not above.texts[-1] and not below.texts[0]:
            raise not_a_number(below.cell(0))
        if above.texts[-1] and below.texts[0]:
            raise Excerpt(above.source.line, above.texts[-1]).error(
                "ends its line without a separator, so the next line may continue it; "
                "add the separator, or join the lines"
            )
    if len(rows) > 1:
        refuse_grouped_lines(rows)
    refuse_padding(cells)
    return cells


def loosely_wrapped_cells(rows: list[CellRow]) -> list[Excerpt]:
    """The cells of long rows with nothing at their ends to say that they are one list."""
    first = rows[0]
    refuse_grouped_lines(rows)
    if counts_up(rows) or len({row.width for row in rows}) == 1 or is_count(first.texts):
        raise first.source.error(
            f"starts a table of {first.width} columns; "
            f"keep only the columns of indices and terms, or, {AS_A_LIST}"
        )
    # A terminal breaks its lines at a fixed length, even in the middle of a number.
    lengths = {len(row.source.text) for row in rows[:-1]}
    length = max(lengths)
    if length - min(lengths) <= 1 and (length == 80 or (length >= 40 and len(rows) > 3)):
        raise Excerpt(first.source.line, first.texts[-1]).error(
            f"ends a line of fixed length, so the next may continue it; join the lines, or, "
            f"{AS_A_LIST}"
        )
    cells = []
    for row in rows:
        if row.width > 1 and row.separator != first.separator:
            raise _mixed(row)
        if "" in row.texts[:-1] or (row is not rows[-1] and not row.texts[-1]):
            raise row.source.error(f"has an empty cell, or ends unlike other lines; {AS_A_LIST}")
        cells.extend(list_cells([row]))
    return cells


def refuse_grouped_lines(rows: list[CellRow]) -> None:
    """Refuse rows that could as well be one term a line, with thousands separators."""
    several = [row.source for row in rows if row.width > 1]
    if several and all(is_grouped(line.text.strip(" ,;")) for line in several):
        raise several[0].error(
            "may be one number with thousands separators; remove them, or put a comma and "
            "a space between the numbers"
        )


def refuse_padding(cells: list[Excerpt]) -> None:
    """Refuse the 024 of 1,024, which gives away a thousands separator however it is parted."""
    for cell in cells:
        if len(cell.text) == 3 and cell.text[0] == "0" and cell.text.isdigit():
            raise cell.error(
                "looks like the end of a number with thousands separators; "
                "remove them, or the leading zero"
            )


def _inner_texts(row: CellRow, is_first: bool) -> list[str]:
    """The cells without the empty one that a separator leaves at a line break."""
    texts = row.texts if row.texts[0] or is_first else row.texts[1:]
    return texts[:-1] if row.separator and texts and not texts[-1] else texts


def _mixed(row: CellRow) -> InputError:
    return row.source.error(
        "is not parted like the other lines; "
        "use one kind of separator between terms, and none inside them"
    )
