"""The signs of an estimate, as in a(n) ~ 4^n/√(πn). In LaTeX a tilde is a space instead."""

import re
from collections.abc import Iterator

from dfinite import budget
from dfinite.syntax.place import Place
from dfinite.syntax.vocabulary import is_tex

_SIGN = re.compile(r"\\(?:sim|simeq|approx)(?![A-Za-z])|[∼≈]")
# Next to punctuation or a sign of equality, a tilde can only be LaTeX's space.
_TILDE = re.compile(r"(?<=[\w)\]}!])(\s*)~(\s*)(?=[\w(\\-])(?!(?:for|if|with|and|where)\b)")
_TERM = re.compile(r"(?<![A-Za-z\\])[A-Za-z](?:_|\s*[(\[][^,()]*[)\]])|[=<>≥≤]|\\[gl]eq?(?![a-z])")
_EXPONENT = re.compile(r"(?<![\w.^])[0-9]+(?:\.[0-9]+)?(?:\.\.\.|…)?[eE][-+]?[0-9]")
_MARK = re.compile(
    r"(?P<end>[,;]|\.\s|\\q?quad\b|\\text|\b(?:for|with|where|if|when|and)\b|\s\([^()]*(?:[<>≥≤]|\\[gl]e))|\\.|(?P<open>[({\[])|(?P<close>[)}\]])"
)


def estimate_signs(text: str, visible: str) -> Iterator[tuple[int, int, bool]]:
    """The start and end of the sign of each estimate that stands alone, with True.

    An estimate after an exact formula, as in a(n) = 2^n + 1 ~ 2^n, comes whole and with False.
    """
    signs = sorted([*_SIGN.finditer(visible), *_tildes(text, visible)], key=re.Match.start)
    end = 0
    for sign in (sign for sign in signs if sign.start() >= end):
        if _follows_equation(visible, sign.start()):
            yield sign.start(), (end := _end_of_clause(visible, sign.end())), False
        elif "approx" in sign[0] or "≈" in sign[0]:
            raise Place(text, sign.start()).error("this sign makes no precise claim; write ~")
        elif number := _EXPONENT.search(visible):
            raise Place(text, number.start()).error(
                "this e may be an exponent or Euler's number; write 2*10^(-3) or 2*e - 3"
            )
        else:
            yield sign.start(), sign.end(), True


def _follows_equation(text: str, place: int) -> bool:
    """Whether the clause has had its sign of equality. That in the limit of a sum is none."""
    budget.require_time()
    depth = 0
    for i in reversed(range(place)):
        depth += (text[i] in ")}") - (text[i] in "({")
        if depth <= 0 and (text[i] in "=,;" or text[i : i + 2] == ". "):
            return text[i] == "=" or (text[i - 1 : i] == "\\" and _follows_equation(text, i - 1))
    return False


def _end_of_clause(text: str, start: int) -> int:
    depth = 0
    for mark in _MARK.finditer(text, start):
        depth += bool(mark["open"]) - bool(mark["close"])
        if depth < 0 or (mark["end"] and not depth):
            return mark.start()
    return len(text)


def _starts_chain(before: str, rest: str) -> bool:
    """Whether it is as in a(n) ~ 2^n = 4^(n/2), where the sequence is only on the left."""
    term = re.search(r"(?<![A-Za-z])([A-Za-z])\([^(),]*\)$", before[-100:])
    return bool(term and not re.search(rf"(?<![A-Za-z]){term[1]}\(", rest))


def _tildes(text: str, visible: str) -> Iterator[re.Match[str]]:
    """In 2~a(n-1) the tilde is a space, and in n^2+n ~ n^2 it starts an estimate."""
    tex = is_tex(text)
    for tilde in _TILDE.finditer(visible) if "~" in visible else ():
        spaced, late = bool(tilde[1] or tilde[2]), _follows_equation(visible, tilde.start())
        rest = visible[tilde.end() : _end_of_clause(visible, tilde.end())]
        goes_on = _TERM.search(rest) if late else _follows_equation(rest, len(rest))
        if goes_on and not (late or tex) and _starts_chain(visible[: tilde.start()], rest):
            goes_on = False
        if goes_on and (tex or not spaced or not late):
            continue
        if tex and not (tilde[1] and tilde[2]):
            continue
        if tex or goes_on or (late and not spaced):
            raise Place(text, tilde.end(1)).error(
                r"this ~ may be a space or begin an estimate; write * or \sim"
            )
        yield tilde
