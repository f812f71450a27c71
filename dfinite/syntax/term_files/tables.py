"""Tables: one term a line, with or without a column of indices."""

from collections.abc import Iterable
from itertools import pairwise

from dfinite.errors import InputError
from dfinite.syntax.term_files.cells import Found, Piece, index, is_grouped, not_a_number
from dfinite.syntax.term_files.rows import Row

INDEX_NAMES = ("n", "k", "index")


def indexed(pairs: Iterable[tuple[Piece, Piece]]) -> Found:
    """The terms of (index, term) pairs, whose indices must go up by one."""
    cells: list[Piece] = []
    offset = None
    for label, cell in pairs:
        n = index(label)
        if offset is None:
            offset = n
        elif n != offset + len(cells):
            raise _out_of_step(label.line, n, offset + len(cells) - 1, len(cells))
        cells.append(cell)
    return Found(cells, offset)


def column_cells(rows: list[Row]) -> list[Piece]:
    """The cells of rows that hold one term each. An empty row gives an empty cell."""
    column = next((i for i, text in enumerate(rows[0].texts) if text), 0)
    for row in rows:
        if row.width > 1:
            raise _crowded(row, 0, "the first line has one number")
    return [row.cell(column) for row in rows]


def table_cells(rows: list[Row], names: list[str]) -> Found:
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


def refuse_empty_cells(lines: list[Piece], text: str) -> None:
    """Refuse blank lines inside a spreadsheet's column: that is how it writes empty cells."""
    if len({below.line - above.line for above, below in pairwise(lines)}) == 1 and len(lines) > 2:
        return
    physical = text.split("\n")
    for number in range(lines[0].line, lines[-1].line):
        if not physical[number - 1].strip():
            raise InputError(
                f"line {number}: a blank line in a column may be a missing term; "
                "fill it in, or remove the line"
            )


def _alone(row: Row) -> InputError:
    (cell,) = row.filled()
    if not cell.text.lstrip("-").isdigit():
        return not_a_number(cell)
    return cell.error(
        "stands alone, so an index or a term is missing; fill it in, or end the table"
    )


def _crowded(row: Row, column: int, expected: str) -> InputError:
    rest = Piece(row.source.line, row.separator.join(row.texts[column:]).strip(row.separator))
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
    elif n < previous:
        fault, fix = f"index {n} follows {previous}", "sort the rows by increasing index"
    else:
        fault = f"index {n} follows {previous}, which leaves a gap"
        fix = f"supply the terms from index {previous + 1}, or end the table before the gap"
    if count < 3:
        fix += "; if these are not indices, write one flat list with commas, in brackets"
    return InputError(f"line {line}: {fault}; {fix}")
