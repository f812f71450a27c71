"""The cells of a file whose terms are expressions, such as t^2 + 3 t.

A space may be a product here, and a term may run over several lines. So only a comma, a semicolon,
a tab, a bar or the end of a line parts two terms.
"""

import re

from dfinite.errors import InputError
from dfinite.syntax.term_files.cells import Excerpt, TermCells, indexed
from dfinite.syntax.term_files.entries import json_cells, json_document
from dfinite.syntax.term_files.layout import (
    NO_VALUE,
    column_names,
    refuse_terms_in_titles,
    table_cells,
)
from dfinite.syntax.term_files.rows import (
    CellRow,
    content_lines,
    counts_up,
    is_count,
    without_ellipsis,
)
from dfinite.syntax.vocabulary import GREEK

_WORD = r"[^\W\d_²³¹⁰-⁹]++"
_NAME = re.compile(r"(?:[^\W\d][\w ]*+(?:\[[0-9]+\]|\([a-z]\))?|%[0-9]+)\s*+(?::?=|:)\s*+(?=[\[{])")
# "a(3) =", "P_3(t) =", "P[3] :=", "P(3, t) =" and "n = 3:".
_LEFT_SIDE = re.compile(
    r"(?:[^\W\d_]++(?:[(\[]|_\{?)\s*+(-?[0-9]++)[^=]{0,12}=|(?:n\s*+=\s*+)?(-?[0-9]++)\s*+:)\s*+"
)
# "n, a(n)" in either order. With an operator, as in "n, n^2", these are terms.
_COLUMN, _GAP = r"[^\W\d][^-+*/^\s]*", r'"?[\s,;|]+"?'
_HEADER = re.compile(rf'(?i)\W*(?:n{_GAP}{_COLUMN}|\w(?:\(n\)|_n){_GAP}n"?)[\s,;|]*')
_INDEX = re.compile(r"(-?[0-9]++)\s++(.*)")
_OPERATORS = tuple("+-*/^(")


def expression_cells(text: str) -> TermCells | None:
    """None if few terms have a letter, which is then more likely a slip than a parameter."""
    document = json_document(text)
    found = json_cells(document) if document else _plain_cells(text)
    return found if found and _is_symbolic([cell.text for cell in found.cells], 3) else None


def _plain_cells(text: str) -> TermCells | None:
    lines = content_lines(text)
    titles = []
    while lines and _is_title(lines[0].text):
        titles.append(lines.pop(0))
    if lines and (name := _NAME.match(lines[0].text)):
        lines[0] = Excerpt(lines[0].line, lines[0].text[name.end() :])
    # Indices are among these parts. Faults in a file of numbers are left to its own reader.
    parts = [x.rpartition("=")[2] for line in lines for x in _parts(line.text, any_depth=True)]
    if not _is_symbolic(parts, 6):
        return None
    lines = _continued(without_ellipsis(lines))
    found = _bracketed(lines) if lines[0].text[0] in "[{" else _bare(lines, titles)
    refuse_terms_in_titles(titles, found.offset)
    return found


def _is_symbolic(texts: list[str], one_in: int) -> bool:
    texts = [text for text in texts if text.strip('0" ')]
    symbolic = sum(
        bool(re.search(_WORD, text)) and not _has_words(text) and not is_scientific(text)
        for text in texts
    )
    return symbolic > 1 and one_in * symbolic >= len(texts)


def is_scientific(text: str) -> bool:
    return re.search(r"[0-9.][eE][-+]?[0-9]", text) is not None


def _has_words(text: str) -> bool:
    words = re.findall(_WORD, re.sub(r"\\[a-z]+", " ", text))
    return any(len(word) > 1 and word not in GREEK for word in words)


def _is_title(text: str) -> bool:
    if _NAME.match(text) or _LEFT_SIDE.match(text) or text[0] in "[{":
        return False
    if re.fullmatch(r'[-=+*_|:,;"\s]+', text) or _HEADER.fullmatch(text):
        return True
    if re.fullmatch(r'"?[^\W\d](?:\(n(?:, ?\w)?\)|_n(?:\(\w\))?)"?', text):
        return True
    # A first term with a fault in it, such as "t + xy" or "sqrt(t)", must not pass for a title.
    if re.match(rf"\W*+(?:[0-9]++(?![-.\s]?\w{{3}})|\w++\(|(?:{NO_VALUE})\W*+(?:$|[0-9]))", text):
        return False
    return _has_words(text) and re.match(r"\W*+\w{3}|.*\w{3} \w|[^+^*]*$", text) is not None


def _parts(text: str, *, any_depth: bool = False) -> list[str]:
    """What the separators outside all brackets part."""
    parts, depth, start = [], 0, 0
    for mark in re.finditer(r"[(\[{}\])]|[,;|\t]", text):
        if mark[0] in "()[]{}":
            depth += 1 if mark[0] in "([{" else -1
        elif any_depth or not depth:
            parts.append(text[start : mark.start()])
            start = mark.end()
    return [part.strip().strip("\"'$").strip() for part in [*parts, text[start:]]]


def _continued(lines: list[Excerpt]) -> list[Excerpt]:
    """A line that ends with an operator goes on in the next, as does one before a plus."""
    joined: list[Excerpt] = []
    for line in lines:
        if joined and (joined[-1].text.endswith(_OPERATORS) or line.text[0] in "+*/^)"):
            joined[-1] = Excerpt(joined[-1].line, f"{joined[-1].text} {line.text}")
        elif line.text.strip(",;"):
            joined.append(line)
    return joined


def _bracketed(lines: list[Excerpt]) -> TermCells:
    first, last = lines[0], lines[-1]
    closing = {"[": "]", "{": "}"}[first.text[0]]
    if not (ending := last.text.rstrip(" ;:$.")).endswith(closing):
        raise Excerpt(last.line, last.text[-30:]).error(
            f"ends the list without {closing!r}, so it may be cut short; "
            "check the last term and close the bracket"
        )
    inner = [*lines[:-1], Excerpt(last.line, ending[:-1].rstrip())]
    inner[0] = Excerpt(first.line, inner[0].text[1:].lstrip())
    return _listed(without_ellipsis([line for line in inner if line.text]))


def _bare(lines: list[Excerpt], titles: list[Excerpt]) -> TermCells:
    rows = [CellRow(line, _separator(line.text), _parts(line.text)) for line in lines]
    if any(row.width > 1 for row in rows):
        names = column_names(titles, next(row.separator for row in rows if row.width > 1))
        wrapped = lines[0].text.endswith(",") and not lines[-1].text.endswith(",")
        if len(rows) > 1 and not wrapped and (counts_up(rows) or "n" in names):
            return table_cells(rows, names)
        return _listed(lines)
    cells = [cell for row in rows for cell in row.filled()]
    matches = [match for cell in cells if (match := _INDEX.fullmatch(cell.text))]
    # No product has a space between two numbers, so that marks a b-file.
    if any(match[2][0].isdigit() for match in matches):
        return indexed(map(_with_index, cells))
    if len(cells) > 1 and len(matches) == len(cells) and is_count([match[1] for match in matches]):
        raise cells[0].error(
            "may be an index and a term, or one term; "
            "put a comma after each index, or write the terms with no space"
        )
    return _labelled(cells)


def _separator(text: str) -> str:
    return next((mark for mark in ";|\t," if mark in text), "")


def _with_index(cell: Excerpt) -> tuple[Excerpt, Excerpt]:
    if not (match := _INDEX.fullmatch(cell.text)):
        raise cell.error("has no index, but other lines have; give every term its index")
    return Excerpt(cell.line, match[1]), Excerpt(cell.line, match[2])


def _listed(lines: list[Excerpt]) -> TermCells:
    cells: list[Excerpt] = []
    commas = any("," in line.text for line in lines)
    for line in lines:
        if commas and ";" in (line.text.rstrip(";") if line is lines[-1] else line.text):
            raise line.error("has a semicolon in a list with commas; use one kind of separator")
        first, *rest = (Excerpt(line.line, text) for text in _parts(line.text))
        if cells and cells[-1].text and first.text:
            raise cells[-1].error(
                "ends its line without a separator, so the next line may continue it; "
                "add the separator, or join the lines"
            )
        if not (cells and cells[-1].text):
            cells[-1:] = [first]
        cells += rest
    return _labelled(cells if not cells or cells[-1].text else cells[:-1])


def _labelled(cells: list[Excerpt]) -> TermCells:
    if not cells or not _LEFT_SIDE.match(cells[0].text):
        return TermCells(cells)
    pairs = []
    for cell in cells:
        if not (left := _LEFT_SIDE.match(cell.text)):
            raise cell.error("is not of the form a(2) = t^2; write every term so")
        if left[1] and cell.text[0] != cells[0].text[0]:
            raise InputError(f"line {cell.line}: this term is of another sequence; keep only one")
        pairs.append(
            (Excerpt(cell.line, left[1] or left[2]), Excerpt(cell.line, cell.text[left.end() :]))
        )
    return indexed(pairs)
