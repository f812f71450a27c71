"""Terms in a column or with their indices: tables, ``a(0) = 1`` and ``{{0, 1}, {1, 3}}``."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from operator import itemgetter

from dfinite.errors import InputError
from dfinite.syntax.term_files.cells import (
    CellRow,
    Excerpt,
    TermCells,
    index,
    is_grouped,
    not_a_number,
    number,
)

INDEX_NAMES = ("n", "k", "index")


def indexed(pairs: Iterable[tuple[Excerpt, Excerpt]]) -> TermCells:
    """The terms of (index, term) pairs in any order, whose indices must be consecutive."""
    rows = sorted(((index(label), label.line, cell) for label, cell in pairs), key=itemgetter(0))
    for count, ((previous, _, _), (n, line, _)) in enumerate(pairwise(rows), 1):
        if n != previous + 1:
            number(rows[0][2])  # If the terms are words, that is the fault to name.
            raise _out_of_step(line, n, previous, count)
    return TermCells([cell for _, _, cell in rows], rows[0][0] if rows else None)


def column_cells(rows: list[CellRow]) -> list[Excerpt]:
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
    if right < len(names) and names[right] in INDEX_NAMES and names[left] not in INDEX_NAMES:
        left, right = right, left
    return indexed((row.cell(left), row.cell(right)) for row in rows)


def refuse_empty_cells(lines: list[Excerpt], text: str) -> None:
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


def _out_of_step(line: int, n: int, previous: int, count: int) -> InputError:
    if n == previous:
        fault, fix = f"index {n} is repeated", "keep one of the two"
    else:
        fault = f"index {n} follows {previous}, which leaves a gap"
        fix = f"supply the terms from index {previous + 1}, or end the table before the gap"
    if count < 3:
        fix += "; if these are not indices, write one flat list with commas, in brackets"
    return InputError(f"line {line}: {fault}; {fix}")


_LEFT_SIDE = r"([^\W\d_]*+)(?:[(\[]|_\{?)\s*+(-?[0-9]++)\s*+[)\]}]?\s*+:?=\s*+"
_PAIR = r"[(\[{]\s*+([^\s,()\[\]{}]++)\s*+,\s*+([^\s,()\[\]{}]++)\s*+[)\]}]"


def is_assignment(text: str) -> bool:
    """Whether a line starts like ``a(0) = 1``."""
    return re.match(_LEFT_SIDE + r"[-+]?[0-9]", text) is not None


def assignment_cells(lines: list[Excerpt]) -> TermCells:
    """The right sides of ``a(0) = 1, a(1) = 3``."""
    pairs = []
    name = None
    for line, match in _tiles(lines, _LEFT_SIDE + r"([^\s,;]++)", "a(0) = 1"):
        if name not in (None, match[1]):
            raise Excerpt(line, match[0]).error("belongs to another sequence; keep only one")
        name = match[1]
        pairs.append((Excerpt(line, match[2]), Excerpt(line, match[3])))
    return indexed(pairs)


def pair_cells(lines: list[Excerpt]) -> TermCells:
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
