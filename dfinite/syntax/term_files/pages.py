"""The web page of an OEIS entry, as it is copied from a browser or saved as text or HTML."""

import html
import re
from typing import NamedTuple

from dfinite.errors import InputError
from dfinite.syntax.term_files.cells import Excerpt, TermCells
from dfinite.syntax.term_files.entries import stated_offset

_HEADING = re.compile(
    r"(OFFSET|COMMENTS?|REFERENCES|LINKS|FORMULAS?|EXAMPLES?|MAPLE|MATHEMATICA|PROG|CROSSREFS"
    r"|KEYWORDS?|AUTHOR|EXTENSIONS|STATUS)(?::\s*+|\s++|$)"
)
_TERMS = re.compile(r"(?:DATA:?\s++)?([-−–]?[0-9][-−–0-9,\s]*+)")
_MENU = re.compile(r"\(\s*+list\b.*")


class Page(NamedTuple):
    """`title` holds the lines above the terms, and `sections` those under each heading."""

    title: list[str]
    terms: TermCells
    sections: dict[str, list[Excerpt]]


def is_page(text: str) -> bool:
    return "OFFSET" in text and bool(
        re.search(r"(?m)^[^\S\n]*+OFFSET:?\s++[-−–]?[0-9]", visible(text))
        and re.search(r"A[0-9]{6}|FORMULA|KEYWORD|\(\s*+list\b", text)
    )


def visible(text: str) -> str:
    """Without the tags of HTML, or the addresses that a browser writes after links."""
    if not re.search(r"(?i)<(?:!doctype html|html|body)\b", text[:2000]):
        return re.sub(r"[ \n]?<(?:https?://|/)[^<>\s]*+>", "", text)
    text = re.sub(r"(?is)<(script|style|head)\b.*?(?:</\1>|\Z)|<!--.*?(?:-->|\Z)", "", text)
    text = re.sub(r"(?i)</?(?:div|p|br|t[dr]|pre)\b[^<>]*+>", "\n", " ".join(text.split()))
    return html.unescape(re.sub(r"</?[A-Za-z!][^<>]*+>", "", text))


def page_of(text: str) -> Page:
    above: list[Excerpt] = []
    sections: dict[str, list[Excerpt]] = {}
    current = above
    for position, physical in enumerate(visible(text).split("\n"), 1):
        line = Excerpt(position, physical.strip())
        if (heading := _HEADING.match(line.text)) and (sections or heading[1] == "OFFSET"):
            if heading[1] == "OFFSET" and sections:
                raise line.error("belongs to a second entry; keep one entry in the file")
            current = sections.setdefault(heading[1].removesuffix("S"), [])
            line.text = line.text[heading.end() :]
        if line.text:
            current.append(line)
    menu = next((i for i, line in enumerate(above) if _MENU.search(line.text)), len(above))
    above = [Excerpt(line.line, _MENU.sub("", line.text).strip()) for line in above[: menu + 1]]
    above = [line for line in above if line.text]
    cells: list[Excerpt] = []
    # The number of references stands just above the terms, with no comma after it.
    while above and (row := _TERMS.fullmatch(above[-1].text)) and (not cells or row[1][-1] == ","):
        position = above.pop().line
        cells[:0] = (Excerpt(position, x.strip()) for x in row[1].removesuffix(",").split(","))
    if not cells:
        raise InputError("there are no terms above OFFSET; copy the whole page")
    if above and re.search(r"[0-9],\s*+[-−–]?[0-9]++,$", above[-1].text):
        raise above[-1].error("runs into the terms; start them on a line of their own")
    terms = TermCells(cells, stated_offset(sections["OFFSET"][0]))
    return Page([line.text for line in above], terms, sections)
