"""What a parameter is called in each format. Its name is a user's, and may be any text."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import count

_SMALL = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega varepsilon varphi vartheta ell"
)
_CAPITAL = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
_GREEK = frozenset(f"{_SMALL} {_CAPITAL}".split())
# What `sympify` would not take for a symbol.
_SYMPY_WORDS = frozenset([*"CEINOQS", "E1", "beta", "gamma", "lambda", "pi", "zeta"])


def letter_and_subscript(name: str) -> tuple[str, str] | None:
    """For a Latin or a Greek letter, with or without a subscript.

    >>> [letter_and_subscript(name) for name in ("a", "λ_k", "beta12", "rate")]
    [('a', ''), ('lambda', 'k'), ('beta', '12'), None]
    """
    if not (match := re.fullmatch(r"([A-Za-z]+|[Α-ω])(?:([0-9]*)|_([A-Za-z0-9]+))", name)):
        return None
    letter, subscript = match[1], match[2] or match[3] or ""
    if not letter.isascii():
        words = unicodedata.name(letter, "none").replace("LAMDA", "LAMBDA").split()
        if len(words) != 4:
            return None
        letter = words[-1].lower() if letter.islower() else words[-1].capitalize()
    return (letter, subscript) if len(letter) == 1 or letter in _GREEK else None


def is_short(name: str) -> bool:
    """Whether it is too simple to be one of the thousands of words that a system defines."""
    parts = letter_and_subscript(name) if name.isascii() else None
    if parts is None or parts[0] in _CAPITAL.split():
        return False
    return len(parts[1]) < 2 or parts[1].isdigit()


def for_sympify(name: str) -> str:
    return name if is_short(name) and name not in _SYMPY_WORDS else f"Symbol({name!a})"


def substitutes(name: str) -> Iterator[str]:
    """Endless names of letters and digits that recall this one, the best first."""
    stem = "".join(letter_and_subscript(name) or ())
    if not is_short(stem):
        stem = next(iter(re.findall("[a-z]", name.lower())), "p")
    yield stem
    yield from (f"{stem}{i}" for i in count())
