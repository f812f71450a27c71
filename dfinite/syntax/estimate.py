"""The estimate that follows an exact formula in a display, as in a(n) = C(2n, n) ~ 4^n/√(πn)."""

import re

from dfinite.syntax.place import Place
from dfinite.syntax.tokens import is_tex

_SIGN = re.compile(r"\\(?:sim|simeq|approx)(?![A-Za-z])|[∼≈]")
# Next to punctuation or a sign of equality, a tilde can only be LaTeX's space.
_TILDE = re.compile(r"(?<=[\w)\]}!])(\s*)~(\s*)(?=[\w(\\-])(?!(?:for|if|with|and|where)\b)")
_TERM = re.compile(r"(?<![A-Za-z\\])[A-Za-z](?:_|\s*[(\[][^,()]*[)\]])|[=<>≥≤]|\\[gl]eq?(?![a-z])")
_GROUP = re.compile(r"\([^(){}]*\)|\{[^(){}]*\}")
_MARK = re.compile(
    r"(?P<end>[,;]|\\q?quad\b|\\text|\b(?:for|with|where|if|when|and)\b|\s\([^()]*(?:[<>≥≤]|\\[gl]e))|\\.|(?P<open>[({\[])|(?P<close>[)}\]])"
)


def without_estimate(text: str) -> str:
    r"""The text with spaces for what stands between ∼ and the end of its clause.

    An estimate that follows no equation is refused.

    >>> without_estimate(r"a(n) = 2^n + 1 \sim 2^n, n > 0")
    'a(n) = 2^n + 1         , n > 0'
    """
    signs = filter(None, [_SIGN.search(text), _estimating_tilde(text)])
    if (sign := min(signs, key=lambda match: match.start(), default=None)) is None:
        return text
    outside, groups = text[: sign.start()], 1
    while groups:  # The equals sign in the limit of a sum makes no equation.
        outside, groups = _GROUP.subn("", outside)
    if "=" not in outside:
        raise Place(text, sign.start()).error("an estimate is not an equation; leave it out")
    end = _end_of_clause(text, sign.end())
    return text[: sign.start()] + re.sub(r"[^\n]", " ", text[sign.start() : end]) + text[end:]


def _end_of_clause(text: str, start: int) -> int:
    depth = 0
    for mark in _MARK.finditer(text, start):
        depth += bool(mark["open"]) - bool(mark["close"])
        if depth < 0 or (mark["end"] and not depth):
            return mark.start()
    return len(text)


def _estimating_tilde(text: str) -> re.Match[str] | None:
    """In 2~a(n-1) the tilde is a space, and in n^2+n ~ n^2 it starts an estimate."""
    for tilde in _TILDE.finditer(text):
        spaced, tex = bool(tilde[1] or tilde[2]), is_tex(text)
        goes_on = _TERM.search(text, tilde.end(), _end_of_clause(text, tilde.end()))
        if goes_on and (tex or not spaced or "=" not in text[: tilde.start()]):
            continue
        if tex and not (tilde[1] and tilde[2]):
            continue
        if not tex and not goes_on and (spaced or "=" not in text[: tilde.start()]):
            return tilde
        raise Place(text, tilde.end(1)).error(
            r"this ~ may be a space or begin an estimate; write * or \sim"
        )
    return None
