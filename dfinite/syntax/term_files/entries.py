"""Files that name their fields: JSON objects, and entries in the internal format of the OEIS.

A bare JSON array is read like any other list in brackets.
"""

import json
import re

from dfinite.errors import InputError, excerpt
from dfinite.syntax.term_files.cells import (
    Excerpt,
    TermCells,
    index,
    indexed,
    number,
    refuse_rounded,
)

_KEYS = ("terms", "data", "values", "sequence")
_FORM = 'write {"offset": 0, "terms": ["1", "1/2"]}'


class _Numeral(str):
    """A JSON number as it was written, since `int` refuses long ones and `float` rounds."""


class _LineFinder:
    """Finds the lines of values that are asked for in order; `json` does not keep them."""

    def __init__(self, text: str, key: str) -> None:
        self._text = text
        self._position = max(text.find(f'"{key}"'), 0)
        self._line = text.count("\n", 0, self._position) + 1

    def excerpt(self, value: object) -> Excerpt:
        if isinstance(value, str):
            text = value.strip()
        elif isinstance(value, list | dict):
            text = "[" if isinstance(value, list) else "{"
        else:
            text = json.dumps(value)
        if (start := self._text.find(text, self._position)) < 0:
            # Searching to the end again for each later value would take quadratic time.
            self._position = len(self._text)
        else:
            self._line += self._text.count("\n", self._position, start)
            self._position = start + len(text)
        return Excerpt(self._line, text)


def json_document(text: str) -> str | None:
    """The object, or array of objects, without a title above it or lines of comment.

    The line ends stay, and with them the line numbers.
    """
    text = re.sub(r"(?m)^[ \t]*+(?:#|//).*", "", text)
    if start := re.match(
        r'((?:\s*+[^\W\d][^\n{\[]*+\n)*+)\s*+(?:\[\s*+)?\{\s*+"[^"]*+"\s*+:', text
    ):
        return "\n" * start[1].count("\n") + text[start.end(1) :]
    return None


def json_cells(text: str) -> TermCells:
    """The terms and the offset of the one sequence in a JSON document."""
    entry = json_entry(text)
    if entry and all(re.fullmatch(r"-?[0-9]+", key) for key in entry):
        return _mapped(entry, _LineFinder(text, next(iter(entry))))
    keys = [key for key in _KEYS if isinstance(entry.get(key), list | dict)]
    # The OEIS gives its terms as one string, whereas other strings are names.
    keys = keys or [key for key in _KEYS[:2] if isinstance(entry.get(key), str)]
    if len(keys) != 1:
        fault = f"both {keys[0]!r} and {keys[1]!r}" if keys else "no list under 'terms' or 'data'"
        raise InputError(f"line 1: the JSON object has {fault}; {_FORM}")
    found = _listed(entry[keys[0]], _LineFinder(text, keys[0]))
    if entry.get("offset") is None:
        return found
    field = _LineFinder(text, "offset").excerpt(entry["offset"])
    offset = stated_offset(field)
    if found.offset not in (None, offset):
        raise field.error(f"is the offset, but the first index is {found.offset}; correct one")
    return TermCells(found.cells, offset)


def _load(text: str) -> object:
    try:
        return json.loads(
            text,
            parse_int=_Numeral,
            parse_float=_Numeral,
            parse_constant=_Numeral,
            object_pairs_hook=_object,
        )
    except json.JSONDecodeError as error:
        near = excerpt(text[max(error.pos - 15, 0) : error.pos + 15].strip())
        raise InputError(
            f"line {error.lineno}: the JSON is damaged or cut short near {near} "
            f"({error.msg.removesuffix(' at')}); mend it there"
        ) from None
    except RecursionError:
        raise InputError(f"line 1: the JSON is nested too deeply; {_FORM}") from None


def _object(members: list[tuple[str, object]]) -> dict[str, object]:
    entry: dict[str, object] = {}
    for written, value in members:
        key = written.strip().lower()
        if key not in (*_KEYS, "offset"):
            key = written
        if key in entry:
            raise InputError(f"the JSON key {excerpt(key)} is repeated; keep one of the two")
        entry[key] = value
    return entry


def json_entry(text: str) -> dict[str, object]:
    """The object itself, or the only result of an OEIS search."""
    document = _load(text)
    if isinstance(document, dict) and "results" in document and "terms" not in document:
        document = document["results"] or []
    if isinstance(document, list):
        if len(document) != 1:
            raise InputError(
                f"line 1: the JSON has {len(document)} entries; keep one sequence, or {_FORM}"
            )
        document = document[0]
    if not isinstance(document, dict):
        raise InputError(f"line 1: the JSON has no sequence; {_FORM}")
    return document


def _listed(terms: object, finder: _LineFinder) -> TermCells:
    if isinstance(terms, dict):
        return _mapped(terms, finder)
    values = terms if isinstance(terms, list) else str(terms).split(",")
    cells = [finder.excerpt(value) for value in values]
    # Whoever writes numbers as strings does so to keep them exact.
    if all(isinstance(value, _Numeral) for value in values):
        refuse_rounded(cells)
    return TermCells(cells)


def _mapped(terms: dict[str, object], finder: _LineFinder) -> TermCells:
    return indexed((finder.excerpt(key), finder.excerpt(value)) for key, value in terms.items())


_FIELD = re.compile(r"%([A-Za-z])(?:\s++(A[0-9]{6,7})\b)?(?:\s++|$)")


def is_entry(text: str) -> bool:
    """Whether the text has the line that starts an entry, or a line of its terms."""
    return "%" in text and bool(
        re.search(r"(?m)^[ \t]*+%(?:[ISTUVWX] +A[0-9]{6}|S +\S?[0-9])", text)
    )


def entry_cells(text: str) -> TermCells:
    """The terms of %S, %T and %U, or the signed ones of %V, %W and %X, and the offset of %O."""
    fields = _fields(text)
    cells = _terms(fields, "STU")
    if signed := _terms(fields, "VWX"):
        _require_same_sizes(cells, signed)
        cells = signed
    return TermCells(cells, stated_offset(fields["O"]) if "O" in fields else None)


def stated_offset(field: Excerpt) -> int:
    """The first number of an offset such as "0,3"; the second only sorts the encyclopedia."""
    return index(Excerpt(field.line, field.text.partition(",")[0].strip()))


def _fields(text: str) -> dict[str, Excerpt]:
    fields: dict[str, Excerpt] = {}
    name = None
    letter = "I"
    for position, physical in enumerate(text.split("\n"), 1):
        line = Excerpt(position, physical.strip())
        if not (match := _FIELD.match(line.text)):
            if letter in "ISTUVWX" and re.match(r"[-−,]?\s*+[0-9]", line.text):
                raise line.error("is outside the lines %S, %T and %U; join it to its line")
            continue
        letter = match[1]
        name = name or match[2]
        if letter in "ISTUVWXO":
            if letter in fields or match[2] not in (None, name):
                raise line.error("belongs to a second entry; keep one entry in the file")
            fields[letter] = Excerpt(position, line.text[match.end() :])
    return fields


def _terms(fields: dict[str, Excerpt], letters: str) -> list[Excerpt]:
    present = [letter for letter in letters if letter in fields]
    cells: list[Excerpt] = []
    for expected, letter in zip(letters, present, strict=False):
        field = fields[letter]
        if letter != expected:
            raise InputError(
                f"line {field.line}: %{letter} has no %{expected} before it; copy the whole entry"
            )
        if letter == present[-1] and field.text.endswith(","):
            raise Excerpt(field.line, field.text[-30:]).error(
                "ends in a comma, but no terms follow; copy the whole entry, or remove the comma"
            )
        if field.text:
            texts = field.text.removesuffix(",").split(",")
            cells.extend(Excerpt(field.line, text.strip()) for text in texts)
    return cells


def _require_same_sizes(unsigned: list[Excerpt], signed: list[Excerpt]) -> None:
    for size, term in zip(unsigned, signed, strict=False):
        if abs(number(size)) != abs(number(term)):
            raise term.error(f"differs from its unsigned term on line {size.line}; correct one")
    if len(signed) < len(unsigned):
        raise unsigned[len(signed)].error(
            "has no signed term in %V, %W or %X; copy the whole entry, or end %S, %T and %U here"
        )
