"""The titles and headers above the terms, and the name in front of a list."""

import re
from itertools import pairwise

from dfinite.syntax.term_files.cells import ELLIPSIS, Piece
from dfinite.syntax.term_files.pairs import is_assignment
from dfinite.syntax.term_files.rows import is_count
from dfinite.syntax.term_files.tables import INDEX_NAMES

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


def split_titles(lines: list[Piece]) -> tuple[list[Piece], list[Piece]]:
    """The lines of words at the top, and the rest without the name of its list."""
    titles: list[Piece] = []
    for position, line in enumerate(lines):
        if label := _LABEL.match(line.text):
            rest = line.text[label.end() :]
            if rest[0] in "([{" or rest[-1] == "," or line is lines[-1]:
                return titles, [Piece(line.line, rest), *lines[position + 1 :]]
        if _is_title(line.text):
            titles.append(line)
        elif line.text == '""' and line is not lines[-1] and _is_title(lines[position + 1].text):
            continue  # Above a header an empty cell is spacing; under it, a missing term.
        elif not _is_ruling(line.text, bool(titles)):
            return titles, lines[position:]
    return titles, []


def column_names(titles: list[Piece], separator: str) -> list[str]:
    """The names in the last title, taken as a header."""
    if not titles or not separator:
        return []
    cells = titles[-1].text.split(None if separator == " " else separator)
    return [cell.strip(' "').lower() for cell in cells]


def refuse_terms_in_titles(titles: list[Piece], offset: int | None) -> None:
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


def refuse_indices_alone(titles: list[Piece], cells: list[Piece]) -> None:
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
