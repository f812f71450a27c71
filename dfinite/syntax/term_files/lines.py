"""The lines of a plain file, without comments, continuations and a final "..."."""

import re

from dfinite.syntax.term_files.cells import ELLIPSIS, Piece, ascii_signs

_INVISIBLE = r"[\u200b-\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]"
_ODD_SPACE = r"[\xa0\u2000-\u200a\u202f\u205f\u3000]"

# What a spreadsheet shows for a failed formula starts like a comment, but stands for a term.
_CELL_ERROR = r"#(?:N/A|N/?[VDB]\b|[A-ZÀ-Ý¡][A-ZÀ-Ý/0]+[!?])"


def content_lines(text: str) -> list[Piece]:
    """The lines that are neither blank nor comments, each under its first line number."""
    if not text.isascii():
        text = _plain_spaces(re.sub(_INVISIBLE, "", ascii_signs(text)))
        text = re.sub("[“”„]", '"', text)
    lines = []
    for number, line in enumerate(text.split("\n"), 1):
        if "#" in line:
            line = _uncommented(Piece(number, line))
        if line := line.strip():
            lines.append(Piece(number, line))
    return _joined(lines) if "\\" in text else lines


def without_ellipsis(lines: list[Piece]) -> list[Piece]:
    """The same lines without the "..." or the full stop that ends them."""
    if not lines:
        return lines
    *rest, last = lines
    if re.fullmatch(rf'[\s,;|"]*+(?:{ELLIPSIS}[\s,;|"]*+)++', last.text):
        return rest
    tail = last.text[-20:]
    if dots := re.search(rf'([,;]?\s*)"?{ELLIPSIS}"?$', tail):
        text = last.text[: -len(dots[0])]
        ending = " ".join(line.text for line in lines[-2:])
        lengths = [len(digits) for digits in re.findall("[0-9]+", ending)]
        if not dots[1] and len(lengths) > 1 and lengths[-1] < lengths[-2]:
            raise Piece(last.line, tail).error(
                "may end in the middle of a term; remove that term, or put a comma after it"
            )
        return [*rest, Piece(last.line, text)]
    if re.search(r"[,;]\s*-?[0-9/]+\.$", last.text):
        return [*rest, Piece(last.line, last.text[:-1])]
    return lines


def _plain_spaces(text: str) -> str:
    """Ordinary spaces for the no-break and thin ones, except where those may group digits."""
    # Text copied from a web page may have them as its only separator.
    parts_terms = re.search(rf"[0-9]{_ODD_SPACE}(?![0-9]{{3}}\b)[0-9]", text)
    if parts_terms and not re.search(r"[0-9][ \t,;|]+-?[0-9]", text):
        return re.sub(_ODD_SPACE, " ", text)
    return re.sub(rf"(?<![0-9]){_ODD_SPACE}|{_ODD_SPACE}(?![0-9])", " ", text)


def _uncommented(line: Piece) -> str:
    start = line.text.index("#")
    before, comment = line.text[:start], line.text[start:]
    if re.match(_CELL_ERROR, comment):
        raise Piece(line.line, comment).error(
            "is a spreadsheet's error in place of a term; mend the cell and export it again"
        )
    if before[-1:].isdigit():
        return line.text
    # A spreadsheet quotes a comment that holds a comma.
    return "" if before.strip() == '"' else before


def _joined(lines: list[Piece]) -> list[Piece]:
    """Mathematica, Maple, GAP and bc break a long number with a backslash."""
    joined: list[Piece] = []
    parts: list[str] = []
    first = 0
    for line in lines:
        # Mathematica's terminal starts each further line with ">".
        text = line.text.removeprefix(">").lstrip() if joined or parts else line.text
        if not parts:
            first = line.line
        if text.endswith("\\") and not text[-2:-1].isalpha():
            parts.append(text[:-1])
        else:
            joined.append(Piece(first, "".join([*parts, text])))
            parts = []
    if parts:
        raise lines[-1].error(
            "is continued, but the file ends; restore the rest or remove the term"
        )
    return [line for line in joined if line.text]
