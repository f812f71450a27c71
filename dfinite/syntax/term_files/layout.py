"""Tell whether plain text is a list, a column or a table."""

import re
from itertools import pairwise

from dfinite.syntax.term_files.cells import Found, Piece
from dfinite.syntax.term_files.damage import refuse_cut, refuse_folded, refuse_rounded
from dfinite.syntax.term_files.lines import content_lines, without_ellipsis
from dfinite.syntax.term_files.lists import (
    AS_A_LIST,
    bracketed_cells,
    list_cells,
    loosely_wrapped_cells,
    refuse_grouped_lines,
    refuse_padding,
)
from dfinite.syntax.term_files.pairs import assignment_cells, is_assignment
from dfinite.syntax.term_files.rows import Row, counts_up, split
from dfinite.syntax.term_files.tables import column_cells, refuse_empty_cells, table_cells
from dfinite.syntax.term_files.titles import (
    column_names,
    refuse_indices_alone,
    refuse_terms_in_titles,
    split_titles,
)


def plain_cells(text: str, *, inline: bool) -> Found:
    """The cells of any text but JSON objects and OEIS entries."""
    lines = content_lines(text)
    titles, body = split_titles(lines)
    if not body and titles and (inline or re.search("[0-9]", titles[-1].text)):
        # With nothing under it, the last title is likelier a faulty list.
        titles, body = [], titles[-1:]
    if not body:
        return Found([])
    if body[0].text[0] in "[{(":
        found = bracketed_cells(body)
    elif is_assignment(body[0].text):
        found = assignment_cells(without_ellipsis(body))
    elif inline and len(lines) == 1:
        found = Found(list_cells([split(line) for line in without_ellipsis(lines)]))
    else:
        found = _bare_cells(without_ellipsis(body), titles, text)
        refuse_cut(found.cells, text)
    refuse_terms_in_titles(titles, found.offset)
    refuse_rounded(found.cells)
    return found


def _bare_cells(lines: list[Piece], titles: list[Piece], text: str) -> Found:
    rows = [split(line) for line in lines]
    while rows and not rows[-1].width:
        rows.pop()
    filled = [row for row in rows if row.width]
    if not filled:
        return Found([])
    first = filled[0]
    names = column_names(titles, first.separator)
    headed = len(names) == len(first.texts) and sum(map(bool, names)) > 1
    if len(rows) == 1 and not (headed and first.width == 2):
        return Found(_single_row(first))
    if headed and (first.width <= 2 or counts_up(filled)) and not _is_wrapped(rows, strictly=True):
        return table_cells(filled, names)
    if any(row.width > 1 for row in rows):
        if _is_wrapped(rows, strictly=False):
            return _wrapped(rows)
        if first.width == 2:
            return _table(filled, names)
        if first.width > 2:
            return Found(loosely_wrapped_cells(rows))
    if first.texts[0] and all(not row.texts[0] for row in rows[1:]):
        return Found(list_cells(rows))
    cells = column_cells(rows)
    refuse_indices_alone(titles, cells)
    refuse_folded(cells)
    if titles or lines[0].text[0] == '"':
        refuse_empty_cells(lines[: len(rows)], text)
    return Found(cells)


def _single_row(row: Row) -> list[Piece]:
    refuse_grouped_lines([row])
    if row.width == 2 and row.separator.isspace():
        raise row.source.error(
            "may be two terms, or an index and a term; put a comma between terms, "
            "or a header such as 'n a(n)' above a table"
        )
    while not row.texts[-1]:
        row.texts.pop()
    return list_cells([row])


def _is_wrapped(rows: list[Row], *, strictly: bool) -> bool:
    """Whether a comma or a semicolon stands at every line break.

    A table with an empty last column has one at the very end as well, which `strictly` rules out.
    """
    if len(rows) < 2 or (strictly and not rows[-1].texts[-1]):
        return False
    return all(
        (not above.texts[-1] or not below.texts[0])
        and above.width >= len(above.texts) - 1
        and {above.separator, below.separator} <= {",", ";", ""}
        for above, below in pairwise(rows)
    )


def _wrapped(rows: list[Row]) -> Found:
    first = rows[0]
    if first.width == 2 and len({(len(row.texts), not row.texts[0]) for row in rows}) == 1:
        return _table(rows, [])
    if counts_up(rows) and (len(rows) > 2 or first.width == 2):
        raise first.source.error(
            f"may start a table or a list; keep two full columns in a table, or, {AS_A_LIST}"
        )
    return Found(list_cells(rows))


def _table(rows: list[Row], names: list[str]) -> Found:
    """A table with no header to vouch for its two columns."""
    # With spaces it is a b-file, which is far commoner than thousands that count up by one.
    if rows[0].separator == "," or not counts_up(rows):
        refuse_grouped_lines(rows)
    found = table_cells(rows, names)
    if all(len(cell.text) == 3 for cell in found.cells):
        refuse_padding(found.cells)
    return found
