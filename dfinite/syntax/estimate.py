"""The estimate that follows an exact formula in a display, as in a(n) = C(2n, n) ~ 4^n/√(πn)."""

import re

_SIGN = re.compile(r"\\(?:sim|simeq|approx)(?![A-Za-z])|[∼≈]")
_GROUP = re.compile(r"\([^(){}]*\)|\{[^(){}]*\}")
_MARK = re.compile(
    r"(?P<end>[,;]|\\q?quad\b|\\text|\bfor\b)|\\.|(?P<open>[({\[])|(?P<close>[)}\]])"
)


def without_estimate(text: str) -> str:
    r"""The text with spaces for what stands between ∼ and the end of its clause.

    An estimate that follows no equation stays, for the parser to refuse.

    >>> without_estimate(r"a(n) = 2^n + 1 \sim 2^n, n > 0")
    'a(n) = 2^n + 1         , n > 0'
    """
    sign = _SIGN.search(text)
    if sign is None:
        return text
    outside, groups = text[: sign.start()], 1
    while groups:  # The equals sign in the limit of a sum makes no equation.
        outside, groups = _GROUP.subn("", outside)
    if "=" not in outside:
        return text
    depth, end = 0, len(text)
    for mark in _MARK.finditer(text, sign.end()):
        depth += bool(mark["open"]) - bool(mark["close"])
        if depth < 0 or (mark["end"] and not depth):
            end = mark.start()
            break
    return text[: sign.start()] + re.sub(r"[^\n]", " ", text[sign.start() : end]) + text[end:]
