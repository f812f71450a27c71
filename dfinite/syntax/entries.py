"""An entry of the OEIS: its number, its name, its terms and the lines of its formula section."""

import re
from dataclasses import dataclass

from flint import fmpq

from dfinite.errors import InputError
from dfinite.syntax.decoding import unify_newlines
from dfinite.syntax.term_files import parse_terms, unfenced
from dfinite.syntax.term_files.entries import is_entry, json_document, json_entry
from dfinite.syntax.term_files.pages import is_page, page_of, visible

_NUMBER = r"A[0-9]{6,7}\b"
# The number, the name and the formulas.
_Fields = tuple[str | None, str, list[str]]


@dataclass(frozen=True)
class Entry:
    """`number` is the A-number, if the text has it. The `terms` start at `offset`."""

    number: str | None
    name: str
    offset: int
    terms: tuple[fmpq, ...]
    formulas: tuple[str, ...]


def parse_entry(text: str) -> Entry:
    """An entry in the internal format, in JSON, or as its web page.

    >>> parse_entry("%S A999999 1,2,4\\n%F A999999 a(n) = 2^n.\\n%O A999999 0,2")
    Entry(number='A999999', name='', offset=0, terms=(1, 2, 4), formulas=('a(n) = 2^n.',))
    """
    text = unfenced(text)
    if document := json_document(text):
        number, name, formulas = _of_json(json_entry(document))
    elif is_page(text) and not is_entry(text):
        number, name, formulas = _of_page(text)
    elif is_entry(text := visible(text)):
        number, name, formulas = _of_fields(text)
    else:
        raise InputError(
            "this is not an entry of the OEIS; save its internal format (%S, %F, %O), its JSON, "
            "or the text of its page (OFFSET, FORMULA)"
        )
    terms = parse_terms(text)
    if terms.offset is None:
        raise InputError("the entry has no offset, so its terms have no indices; copy all of it")
    name, *formulas = (" ".join(line.split()) for line in (name, *formulas))
    return Entry(number, name, terms.offset, terms.values, tuple(filter(None, formulas)))


def _of_json(entry: dict[str, object]) -> _Fields:
    number = re.fullmatch(r"A?([0-9]{1,7})(?:\.0)?", str(entry.get("number")))
    name, formulas = entry.get("name") or "", entry.get("formula") or []
    formulas = [formulas] if isinstance(formulas, str) else formulas
    if not isinstance(formulas, list) or not all(isinstance(x, str) for x in (name, *formulas)):
        raise InputError("in the JSON, 'name' must be text and 'formula' a list of texts")
    lines = unify_newlines("\n".join(formulas)).split("\n")
    return f"A{number[1]:0>6}" if number else None, str(name), lines


def _of_page(text: str) -> _Fields:
    title, _, sections = page_of(text)
    formulas = [line.text for line in sections.get("FORMULA", [])]
    # A name may itself begin with an A-number, so one that stands apart is sought first.
    for after in (r"(?:$|\s*\t|\s\s)", r"[:\s]"):
        for i in reversed(range(len(title))):
            if found := re.match(rf"({_NUMBER}){after}", title[i]):
                lines = [title[i][found.end() :], *title[i + 1 :]]
                # Beside the name stand the score of a search and the number of references.
                name = " ".join(re.sub(r"(?:^|\t|(?<=\.)\s)\s*\+?[0-9]+$", "", x) for x in lines)
                return found[1], re.sub(r"\(Formerly [^()]*\)|^\s*NAME\b", "", name), formulas
    return None, "", formulas


def _of_fields(text: str) -> _Fields:
    """The site shows this format with the A-number on every line, or only in a title."""
    tagged = re.search(rf"(?m)^[ \t]*+%[SV] +({_NUMBER})", text)
    number = tagged or re.search(
        rf"(?m)^[ \t]*+(?:%I +)?({_NUMBER})", text[: max(text.find("%S"), 0)]
    )
    fields: dict[str, list[str]] = {"N": [], "F": []}
    current: list[str] = []
    for line in map(str.strip, text.split("\n")):
        if field := re.match(r"%([A-Za-z])(?:\s++|$)", line):
            current, rest = fields.setdefault(field[1], []), line[field.end() :]
            if tagged and (tag := re.match(rf"{_NUMBER}(?!\()", rest)):
                if tag[0] != tagged[1]:
                    raise InputError(f"{tag[0]} is a second entry; keep one entry in the file")
                rest = rest[tag.end() :]
            current.append(rest)
        elif not line or line.startswith(("#", "```")):
            current = []
        elif current:
            current[-1] += f" {line}"  # An editor or a mail program broke the line.
    return number[1] if number else None, " ".join(fields["N"]), fields["F"]
