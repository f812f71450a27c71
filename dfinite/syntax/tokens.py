"""Cutting a formula into tokens. Layout is dropped."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace

from dfinite import budget
from dfinite.errors import excerpt
from dfinite.syntax.place import Place
from dfinite.syntax.prose import Prose
from dfinite.syntax.vocabulary import CONNECTIVES, GREEK, INFINITY, NAMED, RELATIONS, SIGNS


@dataclass(frozen=True, slots=True)
class Token:
    """`kind` is a sign of the vocabulary, a mark of `prose`, "number", "end", "word" or "name".

    A word may turn out to be a product, as in na(n); a name, as in \\mathit{na}, may not.
    `spaced` and `fresh` say that a space, or a line break or wide space, comes before it.
    """

    kind: str
    text: str
    place: Place
    spaced: bool = False
    fresh: bool = False


_WORD = r"[A-Za-zΑ-Ωα-ω][A-Za-z0-9]*"
_ENVIRONMENTS = (
    "equation|align|aligned|multline|multlined|gather|gathered|eqnarray|split|flalign"
    "|displaymath|math|dmath|document"
)
_BREAK = rf"""
    \n | \$ | \\\\\*?(?:\[-?[0-9.]+\ ?(?:pt|mm|cm|em|ex)\])? | \\[][()]
  | \\(?:begin|end)\{{(?:{_ENVIRONMENTS})\*?\}}
  | \\(?:label|tag\*?|hspace\*?|documentclass|usepackage)(?:\[[^][]*\])?\{{[^{{}}]*\}}
  | \\(?:q?quad|beq|eeq|begingroup|endgroup|allowdisplaybreaks|noindent)(?![A-Za-z])
"""
_SPACE = r"""
    [^\S\n] | [~\u200b\ufeff] | &(?!&) | \\[,;:!\ ] | \\(?=\r?\n) | \\(?:left|right)\.
  | \\(?:left|right|[bB]igg?[lr]?|(?:display|text)style|nonumber|notag|(?:no)?limits)(?![A-Za-z])
"""
# An integer goes on after a backslash at the end of a line, in our LaTeX and in Mathematica.
_CONTINUATION = re.compile(rf"\\backslash(?:{_BREAK}|{_SPACE})+ | \\\r?\n\ *", re.VERBOSE)
_TOKEN = re.compile(
    rf"""
    (?P<decimal> [0-9]+\.[0-9]+ (?:\.\.\.+|…)? )
  | (?P<number> [0-9]+ (?:(?:{_CONTINUATION.pattern})[0-9]+)* )
  | (?P<word> {_WORD} | (?<![\w)\]}}])_Z\b )
  | (?P<break> {_BREAK} )
  | (?P<space> {_SPACE} )
  | \\(?:math(?:it|rm|sf|bf|cal)|operatorname|text(?:it|rm)?|mbox) \s*\{{(?P<name> {_WORD} )\}}
  | \\(?:text(?:it|rm)?|mbox) \s*\{{(?P<prose> [^{{}}]* )\}}
  | (?P<superscript> [⁰¹²³⁴-⁹⁺⁻ⁿⁱᵏᵐ]+ )
  | (?P<subscript> [₀-₉₊₋ₙₖₘᵢ]+ )
  | (?P<sign> \\[A-Za-z]+ | \\. | \*\* | [=:<>]= | <> | (?<=\s)!= | !! | && | \.\.\.{{0,2}} | . )
    """,
    re.VERBOSE,
)
_SHORT_ARGUMENT = re.compile(r"\s*([0-9A-Za-z])")


def tokenize(text: str | Prose) -> list[Token]:
    """The tokens of `text`, and a last one of the kind "end"."""
    prose = Prose(text) if isinstance(text, str) else text
    text, tokens = prose.text, list[Token]()
    spaced = fresh = False
    for kind, spelling, offset in _with_insertions(prose):
        if kind in ("space", "break"):
            spaced, fresh = True, fresh or kind == "break"
            continue
        tokens.append(Token(kind, spelling, Place(text, offset), spaced, fresh))
        spaced = fresh = False
        if not len(tokens) % 8192:
            budget.report("reading the formula", offset, len(text))
    return _without_empty_groups([*tokens, Token("end", "", Place(text, len(text)))])


def _with_insertions(prose: Prose) -> Iterator[tuple[str, str, int]]:
    start = 0
    for place, words in sorted(prose.inserted.items()):
        yield from _scan(prose.visible, start, place, prose.text)
        for i, piece in enumerate(re.split(r"(§\S+)", words)):
            if i % 2:
                yield piece, piece[1:], place
            else:
                yield from ((k, s, place) for k, s, _ in _scan(piece, 0, len(piece), piece))
        start = place
    yield from _scan(prose.visible, start, len(prose.visible), prose.text)


def _scan(visible: str, at: int, end: int, text: str) -> Iterator[tuple[str, str, int]]:
    """The kind, the spelling and the offset of each token between `at` and `end`."""
    while match := _TOKEN.match(visible, at, end):
        kind, start, at = str(match.lastgroup), match.start(), match.end()
        spelling = match[kind]
        if kind == "prose":
            yield from _scan(visible, *match.span(kind), text)
        elif kind in ("superscript", "subscript"):
            script = "^{%s}" if kind == "superscript" else "_{%s}"
            script %= unicodedata.normalize("NFKC", spelling)
            yield from ((k, s, start) for k, s, _ in _scan(script, 0, len(script), text))
        elif kind == "number":
            yield kind, _CONTINUATION.sub("", spelling), start
        elif spelling in INFINITY:
            yield "∞", spelling, start
        elif kind != "sign":
            yield ";" if spelling in CONNECTIVES else kind, spelling, start
        elif spelling[1:] in GREEK:
            # The word gamma is Euler's function, but the small letter is not.
            yield "name", "γ" if spelling == r"\gamma" else spelling[1:], start
        elif spelling[0] == "\\" and spelling[1:] in NAMED:
            yield "name", spelling[1:], start
        elif spelling in SIGNS:
            yield SIGNS[spelling], spelling, start
            takes_two = SIGNS[spelling] in (r"\frac", r"\binom")
            if takes_two and (short := _SHORT_ARGUMENT.match(visible, at, end)):  # \frac12
                yield "number" if short[1].isdigit() else "name", short[1], short.start(1)
                at = short.end()
        else:
            raise Place(text, start).error(_unknown(spelling))


def _unknown(spelling: str) -> str:
    if spelling in (r"\begin", r"\end"):
        return "only the environments that display an equation are read"
    if spelling[1:].isalpha():
        return f"the command {spelling[:30]} is not known"
    return f"{excerpt(spelling)} is a stray symbol"


def _without_empty_groups(tokens: list[Token]) -> list[Token]:
    """Authors write ={} and {}+ for TeX's spacing."""
    operators = RELATIONS | {"+", "-", "*"}
    kept: list[Token] = []
    for token in tokens:
        if [t.kind for t in kept[-2:]] == ["{", "}"]:
            before = kept[-3].kind if len(kept) > 2 else ""
            if before in operators or (token.kind in operators and before not in ("^", "_")):
                token = replace(token, spaced=True, fresh=token.fresh or kept[-2].fresh)
                del kept[-2:]
        kept.append(token)
    return kept
