"""Tell the titles of plain text from its terms, and a list from a column or a table."""

import re
from itertools import pairwise

from dfinite.syntax.term_files.cells import (
    ELLIPSIS,
    CellRow,
    Excerpt,
    TermCells,
    content_lines,
    counts_up,
    is_count,
    split,
    without_ellipsis,
)
from dfinite.syntax.term_files.damage import refuse_cut, refuse_folded, refuse_rounded
from dfinite.syntax.term_files.lists import (
    AS_A_LIST,
    bracketed_cells,
    list_cells,
    loosely_wrapped_cells,
    refuse_grouped_lines,
    refuse_padding,
)
from dfinite.syntax.term_files.tables import (
    INDEX_NAMES,
    assignment_cells,
    column_cells,
    is_assignment,
    refuse_empty_cells,
    table_cells,
)


def plain_cells(text: str, *, inline: bool) -> TermCells:
    """The cells of any text but JSON objects and OEIS entries."""
    lines = content_lines(text)
    titles, body = split_titles(lines)
    if not body and titles and (inline or re.search("[0-9]", titles[-1].text)):
        # With nothing under it, the last title is likelier a faulty list.
        titles, body = [], titles[-1:]
    if not body:
        return TermCells([])
    if body[0].text[0] in "[{(":
        found = bracketed_cells(body)
    elif is_assignment(body[0].text):
        found = assignment_cells(without_ellipsis(body))
    elif inline and len(lines) == 1:
        found = TermCells(list_cells([split(line) for line in without_ellipsis(lines)]))
    else:
        found = _bare_cells(without_ellipsis(body), titles, text)
        refuse_cut(found.cells, text)
    refuse_terms_in_titles(titles, found.offset)
    refuse_rounded(found.cells)
    return found


def _bare_cells(lines: list[Excerpt], titles: list[Excerpt], text: str) -> TermCells:
    rows = [split(line) for line in lines]
    while rows and not rows[-1].width:
        rows.pop()
    filled = [row for row in rows if row.width]
    if not filled:
        return TermCells([])
    first = filled[0]
    names = column_names(titles, first.separator)
    headed = len(names) == len(first.texts) and sum(map(bool, names)) > 1
    if len(rows) == 1 and not (headed and first.width == 2):
        return TermCells(_single_row(first))
    if headed and (first.width <= 2 or counts_up(filled)) and not _is_wrapped(rows, strictly=True):
        return table_cells(filled, names)
    if any(row.width > 1 for row in rows):
        if _is_wrapped(rows, strictly=False):
            return _wrapped(rows)
        if first.width == 2:
            return _table(filled, names)
        if first.width > 2:
            return TermCells(loosely_wrapped_cells(rows))
    if first.texts[0] and all(not row.texts[0] for row in rows[1:]):
        return TermCells(list_cells(rows))
    cells = column_cells(rows)
    refuse_indices_alone(titles, cells)
    refuse_folded(cells)
    if titles or lines[0].text[0] == '"':
        refuse_empty_cells(lines[: len(rows)], text)
    return TermCells(cells)


def _single_row(row: CellRow) -> list[Excerpt]:
    refuse_grouped_lines([row])
    if row.width == 2 and row.separator.isspace():
        raise row.source.error(
            "may be two terms, or an index and a term; put a comma between terms, "
            "or a header such as 'n a(n)' above a table"
        )
    while not row.texts[-1]:
        row.texts.pop()
    return list_cells([row])


def _is_wrapped(rows: list[CellRow], *, strictly: bool) -> bool:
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


def _wrapped(rows: list[CellRow]) -> TermCells:
    first = rows[0]
    if first.width == 2 and len({(len(row.texts), not row.texts[0]) for row in rows}) == 1:
        return _table(rows, [])
    if counts_up(rows) and (len(rows) > 2 or first.width == 2):
        raise first.source.error(
            f"may start a table or a list; keep two full columns in a table, or, {AS_A_LIST}"
        )
    return TermCells(list_cells(rows))


def _table(rows: list[CellRow], names: list[str]) -> TermCells:
    """A table with no header to vouch for its two columns."""
    # With spaces it is a b-file, which is far commoner than thousands that count up by one.
    if rows[0].separator == "," or not counts_up(rows):
        refuse_grouped_lines(rows)
    found = table_cells(rows, names)
    if all(len(cell.text) == 3 for cell in found.cells):
        refuse_padding(found.cells)
    return found


# "a = ", "Out[3]= ", "%1 = ", "a(n): ", and an A-number as in the OEIS's file of all sequences.
_LABEL = re.compile(
    r"(?:A[0-9]{6}\s++,?|(?:[^\W\d][\w ]*+(?:\[[0-9]+\]|\([a-z]\))?|%[0-9]+)\s*+(?::?=|:|<-))"
    r"\s*+(?=[-+]?[0-9]|[(\[{])"
)

# Words that stand for a term which is unknown, and letters that get typed for 0 and 1.
_NO_VALUE = r"(?i:nan|na|n/a|null|none|nil|inf|infinity|undefined|indeterminate|missing)|[OlI]"

# "Ð5" is -5 in the wrong code page, "2-Jan" and "Jan-02" are what a spreadsheet makes of 1/2,
# and "x^2" and "sqrt(2)" are terms that are not rational.
_SPOILT_TERM = (
    r"[^ -~]++\W?[0-9/]+|[0-9]{1,2}[-./][^\W\d_]{3,4}\.?|[^\W\d_]{3,4}[-./][0-9]+"
    r"|.*[\^+].*|.*[a-z]\([0-9/]++\).*"
)

_FREE_NUMBER = r"[-+]?[0-9][0-9/]*+(?:\.[0-9]++)?(?:[eE][-+]?[0-9]++)?\.?"


def split_titles(lines: list[Excerpt]) -> tuple[list[Excerpt], list[Excerpt]]:
    """The lines of words at the top, and the rest without the name of its list."""
    titles: list[Excerpt] = []
    for position, line in enumerate(lines):
        if label := _LABEL.match(line.text):
            rest = line.text[label.end() :]
            if rest[0] in "([{" or rest[-1] == "," or line is lines[-1]:
                return titles, [Excerpt(line.line, rest), *lines[position + 1 :]]
        if _is_title(line.text):
            titles.append(line)
        elif line.text == '""' and line is not lines[-1] and _is_title(lines[position + 1].text):
            continue  # Above a header an empty cell is spacing; under it, a missing term.
        elif not _is_ruling(line.text, bool(titles)):
            return titles, lines[position:]
    return titles, []


def column_names(titles: list[Excerpt], separator: str) -> list[str]:
    """The names in the last title, taken as a header."""
    if not titles or not separator:
        return []
    cells = titles[-1].text.split(None if separator == " " else separator)
    return [cell.strip(' "').lower() for cell in cells]


def refuse_terms_in_titles(titles: list[Excerpt], offset: int | None) -> None:
    """Refuse a title that might hold the first of the terms."""
    for title in titles:
        if offset is None:
            free = [re.fullmatch(_FREE_NUMBER, word) is not None for word in _words(title.text)]
            suspect = free[0] or free[-1] or (True, True) in pairwise(free)
        else:
            before = rf"^\W*{offset - 1}[\s,;|]|(?<![0-9.]){offset - 1}[)\]\s,;|=:]++[-+]?[0-9]"
            suspect = re.search(before, title.text) is not None
        if suspect:
            raise title.error(
                "may be a title or may hold terms; put # before a title, or remove the words"
            )


def refuse_indices_alone(titles: list[Excerpt], cells: list[Excerpt]) -> None:
    """Refuse a column that is headed like an index and counts like one: the terms are lost."""
    if not titles or _words(titles[-1].text)[0].lower() not in INDEX_NAMES:
        return
    if is_count([cell.text for cell in cells]):
        raise titles[-1].error(
            "heads a column of indices with no terms beside it; "
            "add the terms, or remove the header if these are the terms"
        )


def _words(text: str) -> list[str]:
    return [word for word in re.split(rf"(?:[\s,;|:=\"'\[\]{{}}]|{ELLIPSIS}$)+", text) if word]


def _is_title(text: str) -> bool:
    words = _words(text)
    if not words or is_assignment(text) or re.fullmatch(_NO_VALUE, words[0].strip("<>-")):
        return False
    if re.fullmatch(_SPOILT_TERM, words[0]) and len(words) == 1:
        return False
    if re.match(r"[\W_]*+[0-9]", text):
        # "3-connected maps" is a title, but "1, 2, x" and "1e5" are faulty data.
        return re.match(r"[^\w(\[{]*+[0-9][-0-9./:]*+[-\s]?[^\W\d_]{3}", text) is not None
    if text[0] in "[{(" and re.search(r",\s*+-?[0-9]", text):
        return False
    return any(character.isalpha() for character in text)


def _is_ruling(text: str, under_title: bool) -> bool:
    """An empty row of a spreadsheet, or the line that is drawn under a title."""
    if not under_title:
        return re.fullmatch(r"[,;\s]+|[-=+*]{4,}", text) is not None
    return re.fullmatch(r"[,;\s]+|[-=+*_|:\s]{3,}", text) is not None
