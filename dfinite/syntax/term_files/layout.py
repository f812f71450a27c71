"""Tell the titles of plain text from its terms, and a list from a column or a table."""

import re
from collections.abc import Iterator
from itertools import pairwise

from dfinite.errors import InputError
from dfinite.syntax.term_files.cells import (
    ELLIPSIS,
    Excerpt,
    TermCells,
    indexed,
    is_grouped,
    not_a_number,
    refuse_cut,
    refuse_folded,
    refuse_padding,
    refuse_rounded,
)
from dfinite.syntax.term_files.rows import (
    CellRow,
    content_lines,
    counts_up,
    is_count,
    refuse_thousands,
    split,
    without_ellipsis,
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
        found = _bracketed_cells(body)
    elif _is_assignment(body[0].text):
        found = _assignment_cells(without_ellipsis(body))
    elif inline and len(lines) == 1:
        found = TermCells(_list_cells([split(line) for line in without_ellipsis(lines)]))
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
            return TermCells(_loosely_wrapped_cells(rows))
    if first.texts[0] and all(not row.texts[0] for row in rows[1:]):
        return TermCells(_list_cells(rows))
    cells = _column_cells(rows)
    _refuse_indices_alone(titles, cells)
    refuse_folded(cells)
    if titles or lines[0].text[0] == '"':
        _refuse_empty_cells(lines[: len(rows)], text)
    return TermCells(cells)


def _single_row(row: CellRow) -> list[Excerpt]:
    _refuse_grouped_lines([row])
    if row.width == 2 and row.separator.isspace():
        raise row.source.error(
            "may be two terms, or an index and a term; put a comma between terms, "
            "or a header such as 'n a(n)' above a table"
        )
    while not row.texts[-1]:
        row.texts.pop()
    return _list_cells([row])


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
            f"may start a table or a list; keep two full columns in a table, or, {_AS_A_LIST}"
        )
    return TermCells(_list_cells(rows))


def _table(rows: list[CellRow], names: list[str]) -> TermCells:
    """A table with no header to vouch for its two columns."""
    # With spaces it is a b-file, which is far commoner than thousands that count up by one.
    if rows[0].separator == "," or not counts_up(rows):
        _refuse_grouped_lines(rows)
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
NO_VALUE = r"(?i:nan|na|n/a|null|none|nil|inf|infinity|undefined|indeterminate|missing)|[OlI]"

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


def _refuse_indices_alone(titles: list[Excerpt], cells: list[Excerpt]) -> None:
    """Refuse a column that is headed like an index and counts like one: the terms are lost."""
    if not titles or _words(titles[-1].text)[0].lower() not in _INDEX_NAMES:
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
    if not words or _is_assignment(text) or re.fullmatch(NO_VALUE, words[0].strip("<>-")):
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


# Lists: terms one after another, on one line or wrapped over several.

_CLOSING = {"[": "]", "{": "}", "(": ")"}

_AS_A_LIST = "if it is one list, part the terms with commas and put brackets around it"


def _bracketed_cells(lines: list[Excerpt]) -> TermCells:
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
        return _pair_cells(inner)
    for line in inner:
        if closing in line.text:
            raise line.error("closes the list, but more follows; keep one flat list and no more")
    rows = [split(line) for line in inner]
    if len(rows) > 2 and all(row.separator.isspace() for row in rows) and counts_up(rows):
        raise first.error(f"may start a table; if so, remove the brackets; {_AS_A_LIST}")
    return TermCells(_list_cells(rows))


def _list_cells(rows: list[CellRow]) -> list[Excerpt]:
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
        _refuse_grouped_lines(rows)
    refuse_padding(cells)
    return cells


def _loosely_wrapped_cells(rows: list[CellRow]) -> list[Excerpt]:
    """The cells of long rows with nothing at their ends to say that they are one list."""
    first = rows[0]
    _refuse_grouped_lines(rows)
    if counts_up(rows) or len({row.width for row in rows}) == 1 or is_count(first.texts):
        raise first.source.error(
            f"starts a table of {first.width} columns; "
            f"keep only the columns of indices and terms, or, {_AS_A_LIST}"
        )
    # A terminal breaks its lines at a fixed length, even in the middle of a number.
    lengths = {len(row.source.text) for row in rows[:-1]}
    length = max(lengths)
    if length - min(lengths) <= 1 and (length == 80 or (length >= 40 and len(rows) > 3)):
        raise Excerpt(first.source.line, first.texts[-1]).error(
            f"ends a line of fixed length, so the next may continue it; join the lines, or, "
            f"{_AS_A_LIST}"
        )
    cells = []
    for row in rows:
        if row.width > 1 and row.separator != first.separator:
            raise _mixed(row)
        if "" in row.texts[:-1] or (row is not rows[-1] and not row.texts[-1]):
            raise row.source.error(f"has an empty cell, or ends unlike other lines; {_AS_A_LIST}")
        cells.extend(_list_cells([row]))
    return cells


def _refuse_grouped_lines(rows: list[CellRow]) -> None:
    """Refuse rows that could as well be one term a line, with thousands separators."""
    several = [row.source for row in rows if row.width > 1]
    if several and all(is_grouped(line.text.strip(" ,;")) for line in several):
        raise several[0].error(
            "may be one number with thousands separators; remove them, or put a comma and "
            "a space between the numbers"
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


# Terms in a column or with their indices: tables, a(0) = 1 and {{0, 1}, {1, 3}}.

_INDEX_NAMES = ("n", "k", "index")


def _column_cells(rows: list[CellRow]) -> list[Excerpt]:
    """The cells of rows that hold one term each. An empty row gives an empty cell."""
    column = next((i for i, text in enumerate(rows[0].texts) if text), 0)
    for row in rows:
        if row.width > 1:
            raise _crowded(row, 0, "the first line has one number")
    return [row.cell(column) for row in rows]


def table_cells(rows: list[CellRow], names: list[str]) -> TermCells:
    """The terms of rows with an index and a term each, under the column names `names`."""
    columns = sorted({i for row in rows for i, text in enumerate(row.texts) if text})
    # pandas and R write their own row numbers first, in a column with no name.
    if len(names) == 3 and not names[0] and all(names[1:]) and columns == [0, 1, 2]:
        columns = [1, 2]
    left, right = [*columns, columns[-1] + 1][:2]
    for row in rows:
        if any(row.texts[right + 1 :]):
            raise _crowded(row, right, "a table has an index and a term")
        if row.width == 1:
            raise _alone(row)
        if row.separator.strip() != rows[0].separator.strip():
            raise row.source.error("is not parted like the first row; use one kind of separator")
    if right < len(names) and names[right] in _INDEX_NAMES and names[left] not in _INDEX_NAMES:
        left, right = right, left
    return indexed((row.cell(left), row.cell(right)) for row in rows)


def _refuse_empty_cells(lines: list[Excerpt], text: str) -> None:
    """Refuse blank lines inside a spreadsheet's column: that is how it writes empty cells."""
    if len({below.line - above.line for above, below in pairwise(lines)}) == 1 and len(lines) > 2:
        return
    physical = text.split("\n")
    for line in range(lines[0].line, lines[-1].line):
        if not physical[line - 1].strip():
            raise InputError(
                f"line {line}: a blank line in a column may be a missing term; "
                "fill it in, or remove the line"
            )


def _alone(row: CellRow) -> InputError:
    (cell,) = row.filled()
    if not cell.text.lstrip("-").isdigit():
        return not_a_number(cell)
    return cell.error(
        "stands alone, so an index or a term is missing; fill it in, or end the table"
    )


def _crowded(row: CellRow, column: int, expected: str) -> InputError:
    rest = Excerpt(row.source.line, row.separator.join(row.texts[column:]).strip(row.separator))
    if is_grouped(rest.text):
        return not_a_number(rest)
    for cell in row.filled():
        # A word after the term is a column too many; anything else may be a faulty term.
        is_remark = column and cell.text.isalpha() and cell.text not in row.texts[: column + 1]
        if not is_remark and not cell.text.lstrip("-").replace("/", "").isdigit():
            return not_a_number(cell)
    return row.source.error(
        f"has {row.width} values, but {expected}; keep only the indices and terms, "
        "or write one list with commas, in brackets"
    )


_LEFT_SIDE = r"([^\W\d_]*+)(?:[(\[]|_\{?)\s*+(-?[0-9]++)\s*+[)\]}]?\s*+:?=\s*+"
_PAIR = r"[(\[{]\s*+([^\s,()\[\]{}]++)\s*+,\s*+([^\s,()\[\]{}]++)\s*+[)\]}]"


def _is_assignment(text: str) -> bool:
    """Whether a line starts like ``a(0) = 1``."""
    return re.match(_LEFT_SIDE + r"[-+]?[0-9]", text) is not None


def _assignment_cells(lines: list[Excerpt]) -> TermCells:
    """The right sides of ``a(0) = 1, a(1) = 3``."""
    pairs = []
    name = None
    for line, match in _tiles(lines, _LEFT_SIDE + r"([^\s,;]++)", "a(0) = 1"):
        if name not in (None, match[1]):
            raise Excerpt(line, match[0]).error("belongs to another sequence; keep only one")
        name = match[1]
        pairs.append((Excerpt(line, match[2]), Excerpt(line, match[3])))
    return indexed(pairs)


def _pair_cells(lines: list[Excerpt]) -> TermCells:
    """The second members of ``{0, 1}, {1, 3}``."""
    return indexed(
        (Excerpt(line, match[1].strip('"')), Excerpt(line, match[2].strip('"')))
        for line, match in _tiles(lines, _PAIR, "[index, term]")
    )


def _tiles(lines: list[Excerpt], pattern: str, form: str) -> Iterator[tuple[int, re.Match[str]]]:
    """Matches of `pattern` that cover the lines but for separators, each with its line."""
    tile = re.compile(pattern + r"[\s,;]*+")
    text = "\n".join(line.text for line in lines)
    position = row = 0
    while position < len(text):
        if not (match := tile.match(text, position)):
            rest = text[position:].partition("\n")[0]
            raise Excerpt(lines[row].line, rest).error(
                f"is not of the form {form}; write every term so, or give a flat list of terms"
            )
        yield lines[row].line, match
        row += match[0].count("\n")
        position = match.end()
