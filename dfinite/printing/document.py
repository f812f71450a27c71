"""What every result becomes, and how that is laid out as text, LaTeX, a notebook's cell or code."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, groupby
from typing import NamedTuple

from dfinite.errors import InputError, excerpt
from dfinite.printing.dialects import LATEX, SYSTEMS, TEXT, Dialect, escaped
from dfinite.printing.formulas import Formula, nodes, parameter, with_leaves
from dfinite.printing.lines import CONTINUED, lines_of
from dfinite.printing.names import substitutes
from dfinite.printing.notation import Notation

_TERMINAL_WIDTH = 96
_NOTEBOOK_WIDTH = 80
# A display with more lines than this may run over pages.
_LINES_KEPT_TOGETHER = 8
# TeX holds a whole display in memory, twice.
_LINES_IN_A_DISPLAY = 400


class Style(NamedTuple):
    """`form` is "text", "json", "latex", "notebook", or one of the systems.

    Without a `notation`, a result is in its own letters. With `summarise`, an equation that is too
    long for a screen is described instead. `standalone` makes LaTeX a whole document.
    """

    form: str = "text"
    notation: Notation | None = None
    summarise: bool = False
    standalone: bool = False

    @property
    def system(self) -> Dialect | None:
        """The dialect, if code is asked for."""
        return SYSTEMS.get(self.form)

    @property
    def typeset(self) -> bool:
        return self.form in ("latex", "notebook")


class Sentence(NamedTuple):
    """Words and formulas; in code, a comment. Words are escaped, so they may be a user's.

    `place` is "inline" in a paragraph; "display" or "flush" on lines of its own, which text indents
    or not; or "aside", in a comment in LaTeX too, so that the grammar does not read it.
    """

    parts: tuple[Formula | str, ...]
    place: str = "inline"


class Assignment(NamedTuple):
    """A statement of code, under its comment."""

    name: str
    value: Formula
    comment: Sentence | None = None


class Declaration(NamedTuple):
    """The names that code uses: each an "index", a "variable" or a "function".

    Only with `special` does it use more of the system than equations and fractions.
    """

    names: dict[str, str]
    special: bool = True


class Verbatim(NamedTuple):
    """Lines that are already in the format asked for."""

    text: str


Block = Sentence | Assignment | Declaration | Verbatim


class Document(NamedTuple):
    """The `remarks` follow the body as a paragraph. `preamble` is what its LaTeX needs.

    A name that is among the `parameters` is typeset and declared as one.
    """

    body: Sequence[Block]
    remarks: Sequence[Block] = ()
    preamble: str = r"\usepackage{amsmath}"
    parameters: Sequence[str] = ()


def say(template: str, *values: object) -> Sentence:
    """A sentence with a value for each {}: a formula, another sentence, or words."""
    first, *others = template.split("{}")
    parts: list[Formula | str] = [first]
    for value, words in zip(values, others, strict=True):
        inserted = value.parts if isinstance(value, Sentence) else [value]
        for part in (*inserted, words):
            if isinstance(part, Formula):
                parts += [part, ""]
            else:
                parts[-1] = f"{parts[-1]}{part}"
    return Sentence(tuple(part for part in parts if part))


def show(template: str, *values: object, place: str = "display") -> Sentence:
    """The same, set apart."""
    return say(template, *values)._replace(place=place)


def listed(values: Sequence[object], last: str = ", ") -> Sentence:
    """The values between commas, with `last` before the last."""
    *others, final = ["{}"] * len(values)
    return say(last.join(filter(None, [", ".join(others), final])), *values)


def renamings(*pairs: tuple[str, str]) -> list[Block]:
    return [
        say("{} stands for {}, a name that the system may reserve.", used, wanted)
        for used, wanted in pairs
        if used != wanted
    ]


def _with_parameters(document: Document, style: Style) -> Document:
    names = {name: name for name in document.parameters}
    body = list(document.body)
    if system := style.system:
        names = _names_in_code(document, system)
        if (i := next((i for i, x in enumerate(body) if isinstance(x, Declaration)), -1)) >= 0:
            own = body[i]
            assert isinstance(own, Declaration)
            others = {x: kind for x, kind in own.names.items() if x not in names}
            declared = Declaration(dict.fromkeys(names.values(), "variable") | others)
            pairs = ((used, TEXT(parameter(name))) for name, used in names.items())
            body[i : i + 1] = [*renamings(*pairs), declared]
        else:
            names = {name: name for name in names}
    elif style.typeset:
        seen: dict[str, str] = {}
        for name in names:
            if (other := seen.setdefault(LATEX(parameter(name)), name)) != name:
                raise InputError(f"{excerpt(other)} and {excerpt(name)} look alike when typeset")

    def leaf(x: Formula) -> Formula:
        return (
            parameter(names[x.text]) if x.head in ("name", "parameter") and x.text in names else x
        )

    return document._replace(
        body=[_changed(x, leaf) for x in body],
        remarks=[_changed(x, leaf) for x in document.remarks],
    )


def _names_in_code(document: Document, system: Dialect) -> dict[str, str]:
    taken = set(document.parameters)
    functions = set()
    for block in document.body:
        if isinstance(block, Declaration):
            taken.update(block.names)
        elif isinstance(block, Assignment):
            functions |= {block.name, *(x.head for x in nodes(block.value))}
            taken.update(x.text for x in nodes(block.value) if x.head == "name")
    names = {}
    for name in document.parameters:
        choices = chain([name], (x for x in substitutes(name) if x not in taken))
        names[name] = next(x for x in choices if system.leaves_free(x) and x not in functions)
        taken.add(names[name])
    return names


def _changed(block: Block, leaf: Callable[[Formula], Formula]) -> Block:
    if isinstance(block, Assignment):
        return block._replace(value=with_leaves(block.value, leaf))
    if isinstance(block, Sentence):
        parts = (x if isinstance(x, str) else with_leaves(x, leaf) for x in block.parts)
        return block._replace(parts=tuple(parts))
    return block


def rendered(document: Document, style: Style) -> str:
    body, remarks, preamble, _ = (
        _with_parameters(document, style) if document.parameters else document
    )
    if style.form == "notebook":
        first, *rows = (row for block in (*body, *remarks) for row in _rows(block))
        if rows:
            first = r"\begin{aligned} &" + r" \\ &".join([first, *rows]) + r" \end{aligned}"
        return rf"$\displaystyle {first}$"
    if style.form != "latex":
        parts = _plain(body, style.system, None), _plain(remarks, style.system, _TERMINAL_WIDTH)
        return "\n\n".join(filter(None, map("\n".join, parts)))
    page = "\n\n".join(filter(None, map(_paragraph, (body, remarks))))
    if not style.standalone:
        return page
    opening = f"\\documentclass{{article}}\n{preamble}\n\\begin{{document}}\n\\noindent"
    return f"{opening}\n{page}\n\\end{{document}}"


def plain(sentence: Sentence) -> str:
    """A sentence as text. The terms of a stack stand under its relation."""
    text = "".join(
        part if isinstance(part, str) else _aligned(TEXT(part)) for part in sentence.parts
    )
    return "  " + text if sentence.place == "display" else text


def _aligned(text: str) -> str:
    return text.replace("\n", "\n" + " " * (text.find(" = ") + 1))


def _plain(blocks: Sequence[Block], system: Dialect | None, width: int | None) -> Iterator[str]:
    for block in blocks:
        if isinstance(block, Verbatim):
            yield block.text
        elif isinstance(block, Sentence):
            lines = [plain(block)]
            if width and block.place == "inline":
                lines = _wrapped(lines[0], width)
            yield from (_comment(line, system) for line in lines) if system else lines
        elif system:
            yield from _code(block, system)


def _wrapped(text: str, width: int) -> list[str]:
    return textwrap.wrap(text, width, break_long_words=False, break_on_hyphens=False)


def _code(block: Assignment | Declaration, system: Dialect) -> Iterator[str]:
    forms = system.forms
    if isinstance(block, Assignment):
        name = block.name
        if "camel case" in forms:
            name = re.sub("_(.)", lambda match: match[1].upper(), name)
        if block.comment:
            yield _comment(plain(block.comment), system)
        yield forms["assignment"].format(name, system(block.value))
    elif "imports" in forms:
        yield from (forms["all imports" if block.special else "imports"], "")
        yield from (forms[f"new {kind}"].format(name) for name, kind in block.names.items())


def _comment(line: str, dialect: Dialect) -> str:
    """Nothing in the line can end the comment, or carry it over to the next line."""
    line = line.encode("unicode_escape").decode() + "." * line.endswith("\\")
    return dialect.forms["comment"].format(line.replace("(*", "( *").replace("*)", "* )"))


def _paragraph(blocks: Sequence[Block]) -> str:
    parts = []
    for place, run in groupby(blocks, _place):
        if place == "display":
            parts.append(_display([line for block in run for line in _lines(block)]))
            continue
        for block in run:
            if isinstance(block, Verbatim):
                parts.append(block.text)
            elif isinstance(block, Sentence):
                words = (escaped(x) if isinstance(x, str) else f"${LATEX(x)}$" for x in block.parts)
                parts.append(_comment(plain(block), LATEX) if place == "aside" else "".join(words))
    if any(CONTINUED in part for part in parts):
        kind = "a number" if any(re.search(r"\d\.\d", part) for part in parts) else "an integer"
        parts.append(f"A line that ends with ${CONTINUED}$ breaks {kind}: its digits go on.")
    return "\n".join(parts)


def _place(block: Block) -> str:
    return block.place.replace("flush", "display") if isinstance(block, Sentence) else ""


def _lines(block: Block) -> list[str]:
    assert isinstance(block, Sentence)
    return lines_of(escaped(x) if isinstance(x, str) else x for x in block.parts)


def _display(lines: list[str]) -> str:
    if len(lines) == 1:
        return f"\\[\n{lines[0]}\n\\]"
    shown = "\n".join(
        "\\begin{align*}\n&"
        + " \\\\\n&".join(lines[i : i + _LINES_IN_A_DISPLAY])
        + "\n\\end{align*}"
        for i in range(0, len(lines), _LINES_IN_A_DISPLAY)
    )
    if len(lines) <= _LINES_KEPT_TOGETHER:
        return shown
    return f"\\begingroup\\allowdisplaybreaks\n{shown}\n\\endgroup"


def _rows(block: Block) -> list[str]:
    """Rows of mathematics, which is all that Jupyter and SymPy's `latex` take."""
    if not isinstance(block, Sentence):
        return []
    if _place(block) == "display":
        return [r"\quad " * (block.place == "display") + line for line in _lines(block)]
    formulas = (LATEX(x) for x in block.parts if isinstance(x, Formula))
    # MathJax takes the other signs in \text literally.
    words = "".join(
        re.sub(r"[$\{}]", r"\\\g<0>", x.replace("\\", "/")) if isinstance(x, str) else "\0" * 8
        for x in block.parts
    )
    rows = (rf"\text{{{line}}}" for line in _wrapped(words, _NOTEBOOK_WIDTH))
    filled = (re.sub("\0{8}", lambda _: rf"}}{next(formulas)}\text{{", row) for row in rows)
    return [row.replace(r"\text{}", "") for row in filled]
