"""From plain text to lines without comments, and from lines to rows of cells."""

import re
from dataclasses import dataclass
from itertools import pairwise

from dfinite.syntax.term_files.cells import ELLIPSIS, Excerpt, ascii_signs, is_grouped, not_a_number

_INVISIBLE = r"[\u200b-\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]"
_ODD_SPACE = r"[\xa0\u2000-\u200a\u202f\u205f\u3000]"

# What a spreadsheet shows for a failed formula starts like a comment, but stands for a term.
_CELL_ERROR = r"#(?:N/A|N/?[VDB]\b|[A-ZÀ-Ý¡][A-ZÀ-Ý/0]+[!?])"


def content_lines(text: str) -> list[Excerpt]:
    """The lines that are neither blank nor comments, each under its first line number."""
    if not text.isascii():
        text = _plain_spaces(re.sub(_INVISIBLE, "", ascii_signs(text)))
        text = re.sub("[“”„]", '"', text)
    lines = []
    for number, line in enumerate(text.split("\n"), 1):
        if "#" in line:
            line = _uncommented(Excerpt(number, line))
        if line := line.strip():
            lines.append(Excerpt(number, line))
    return _joined(lines) if "\\" in text else lines


def without_ellipsis(lines: list[Excerpt]) -> list[Excerpt]:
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
            raise Excerpt(last.line, tail).error(
                "may end in the middle of a term; remove that term, or put a comma after it"
            )
        return [*rest, Excerpt(last.line, text)]
    if re.search(r"[,;]\s*-?[0-9/]+\.$", last.text):
        return [*rest, Excerpt(last.line, last.text[:-1])]
    return lines


def _plain_spaces(text: str) -> str:
    """Ordinary spaces for the no-break and thin ones, except where those may group digits."""
    # Text copied from a web page may have them as its only separator.
    parts_terms = re.search(rf"[0-9]{_ODD_SPACE}(?![0-9]{{3}}\b)[0-9]", text)
    if parts_terms and not re.search(r"[0-9][ \t,;|]+-?[0-9]", text):
        return re.sub(_ODD_SPACE, " ", text)
    return re.sub(rf"(?<![0-9]){_ODD_SPACE}|{_ODD_SPACE}(?![0-9])", " ", text)


def _uncommented(line: Excerpt) -> str:
    start = line.text.index("#")
    before, comment = line.text[:start], line.text[start:]
    if re.match(_CELL_ERROR, comment):
        raise Excerpt(line.line, comment).error(
            "is a spreadsheet's error in place of a term; mend the cell and export it again"
        )
    if before[-1:].isdigit():
        return line.text
    # A spreadsheet quotes a comment that holds a comma.
    return "" if before.strip() == '"' else before


def _joined(lines: list[Excerpt]) -> list[Excerpt]:
    """Mathematica, Maple, GAP and bc break a long number with a backslash."""
    joined: list[Excerpt] = []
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
            joined.append(Excerpt(first, "".join([*parts, text])))
            parts = []
    if parts:
        raise lines[-1].error(
            "is continued, but the file ends; restore the rest or remove the term"
        )
    return [line for line in joined if line.text]


_SEPARATOR = re.compile(r"[,;|]|(?<=[^ \t])[ \t]++(?![,;|])")
_INDEX = re.compile(r"-?[0-9]{1,18}")
_QUOTED = re.compile(r'=?"([^"]*+)"')


@dataclass(slots=True)
class CellRow:
    """The cells of a line, empty ones included."""

    source: Excerpt
    separator: str
    """A comma, a semicolon, a bar, a tab or a space; empty if the line is one cell."""
    texts: list[str]

    @property
    def width(self) -> int:
        """How many cells are filled."""
        return len(self.texts) - self.texts.count("")

    def cell(self, column: int) -> Excerpt:
        """The cell in a column, which is empty past the end of the row."""
        return Excerpt(self.source.line, self.texts[column] if column < len(self.texts) else "")

    def filled(self) -> list[Excerpt]:
        """The cells that are not empty."""
        return [Excerpt(self.source.line, text) for text in self.texts if text]


def split(line: Excerpt) -> CellRow:
    """Split at one kind of separator, so that any other kind stays in a cell and is refused."""
    text = line.text
    if '"' in text:
        text = _QUOTED.sub(lambda quoted: _unquoted(Excerpt(line.line, quoted[1])), text).strip()
    if "/" in text:
        text = "/".join(part.strip(" ") for part in text.split("/"))
    if ";" in text.rstrip(";"):
        separator = ";"
    elif not (first := _SEPARATOR.search(text)):
        return CellRow(line, "", ["" if text == '""' else text])
    elif first[0].isspace():
        separator = "\t" if "\t" in text else " "
    else:
        separator = first[0]
    if separator != ";":
        text = text.rstrip(";")
    texts = [part.strip() for part in text.split(separator) if part or separator != " "]
    return CellRow(line, separator, ["" if part == '""' else part for part in texts])


def refuse_thousands(row: CellRow) -> None:
    """Refuse a row in which some separators are tighter than others and may group digits."""
    if row.separator not in (",", " "):
        return
    chunks = re.split(r",\s+" if row.separator == "," else r"  +", row.source.text)
    for chunk in chunks if len(chunks) > 1 else ():
        if is_grouped(chunk := chunk.strip(" ,")):
            raise Excerpt(row.source.line, chunk).error(
                "may be one number with thousands separators; "
                "remove them, or put a comma and a space after every term"
            )


def is_count(texts: list[str]) -> bool:
    """Whether the cells are consecutive integers."""
    if not _INDEX.fullmatch(texts[0]):
        return False
    return all(text == str(n) for n, text in enumerate(texts, int(texts[0])))


def counts_up(rows: list[CellRow]) -> bool:
    """Whether the rows start with what looks like an index, even one with gaps or a stride."""
    firsts = [next(filter(None, row.texts), "") for row in rows]
    starts = [int(text) for text in firsts if _INDEX.fullmatch(text)]
    steps = [after - before for before, after in pairwise(starts)]
    if 2 * (steps.count(1) + steps.count(-1)) >= max(len(rows) - 1, 1):
        return True
    return len(steps) > 1 and len(set(steps)) == 1 and steps[0] != 0


def _unquoted(cell: Excerpt) -> str:
    text = cell.text.strip()
    if re.search(r"[,;|]|[0-9]\s+[0-9]", text):
        raise not_a_number(cell)
    # The spaces keep two quoted cells from running together.
    return f" {text} " if text else '""'
