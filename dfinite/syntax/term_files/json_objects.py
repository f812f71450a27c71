"""JSON objects: the output of ``dfinite terms``, the OEIS's entries, and maps from index to term.

A bare JSON array is read like any other list in brackets.
"""

import json
import re

from dfinite.errors import InputError, excerpt
from dfinite.syntax.term_files.cells import Found, Piece, index
from dfinite.syntax.term_files.damage import refuse_rounded
from dfinite.syntax.term_files.oeis import stated_offset
from dfinite.syntax.term_files.tables import indexed

_KEYS = ("terms", "data", "values", "sequence")
_FORM = 'write {"offset": 0, "terms": ["1", "1/2"]}'


class _Numeral(str):
    """A JSON number as it was written, since `int` refuses long ones and `float` rounds."""


class _Cursor:
    """Finds the lines of values that are asked for in order; `json` does not keep them."""

    def __init__(self, text: str, key: str) -> None:
        self._text = text
        self._position = max(text.find(f'"{key}"'), 0)
        self._line = text.count("\n", 0, self._position) + 1

    def piece(self, value: object) -> Piece:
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
        return Piece(self._line, text)


def is_json_object(text: str) -> bool:
    """Whether the text starts like an object, or an array of objects."""
    return re.match(r'\s*+(?:\[\s*+)?\{\s*+"[^"]*+"\s*+:', text) is not None


def json_cells(text: str) -> Found:
    """The terms and the offset of the one sequence in a JSON document."""
    entry = _entry(_load(text))
    if entry and all(re.fullmatch(r"-?[0-9]+", key) for key in entry):
        return _mapped(entry, _Cursor(text, next(iter(entry))))
    keys = [key for key in _KEYS if isinstance(entry.get(key), list | dict)]
    # The OEIS gives its terms as one string, whereas other strings are names.
    keys = keys or [key for key in _KEYS[:2] if isinstance(entry.get(key), str)]
    if len(keys) != 1:
        fault = f"both {keys[0]!r} and {keys[1]!r}" if keys else "no list under 'terms' or 'data'"
        raise InputError(f"line 1: the JSON object has {fault}; {_FORM}")
    found = _listed(entry[keys[0]], _Cursor(text, keys[0]))
    if entry.get("offset") is None:
        return found
    field = _Cursor(text, "offset").piece(entry["offset"])
    offset = stated_offset(field)
    if found.offset not in (None, offset):
        raise field.error(f"is the offset, but the first index is {found.offset}; correct one")
    return Found(found.cells, offset)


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


def _entry(document: object) -> dict[str, object]:
    """The object itself, or the only result of an OEIS search."""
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


def _listed(terms: object, cursor: _Cursor) -> Found:
    if isinstance(terms, dict):
        return _mapped(terms, cursor)
    values = terms if isinstance(terms, list) else str(terms).split(",")
    cells = [cursor.piece(value) for value in values]
    # Whoever writes numbers as strings does so to keep them exact.
    if all(isinstance(value, _Numeral) for value in values):
        refuse_rounded(cells)
    return Found(cells)


def _mapped(terms: dict[str, object], cursor: _Cursor) -> Found:
    pairs = [(cursor.piece(key), cursor.piece(value)) for key, value in terms.items()]
    # The order of keys means nothing in JSON, and sorted text has "10" before "2".
    return indexed(sorted(pairs, key=lambda pair: index(pair[0])))
