"""Telling variables from sequences: n(n+1) is a product, a(n+1) a term, and na(n) is both.

Each word or name becomes tokens of the kinds "variable", "sequence", "function", "sum" or "Eq".
"""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import islice, pairwise

from dfinite.errors import excerpt
from dfinite.syntax.place import Place
from dfinite.syntax.tokens import Token
from dfinite.syntax.vocabulary import (
    BRACKETS,
    CONSTANTS,
    FUNCTIONS,
    GREEK,
    NAMED,
    OPERATORS,
    RELATIONS,
)

_NAMES = ("word", "name")
_LETTER = re.compile(r"[^0-9_]_?[0-9]*")
_USUAL_VARIABLES = frozenset("xyzwtuv")
_CONSTANT = re.compile(r"[eE][0-9]*|[iIπ]|pi")
_LONGEST_PRODUCT = 16
_WITHOUT_BRACKETS = (
    "exp",
    "log",
    "sin",
    "cos",
    "tan",
    "sec",
    "sinh",
    "cosh",
    "tanh",
    "asin",
    "atan",
)
_SMALL_WORDS = ("the", "of", "is", "in", "to")

_IN_A_POINT = ("number", "+", "-", "*", "/", "^", "(", ")", "{", "}", r"\frac", r"\sqrt")
_AFTER_A_NAME = frozenset(["+", "-", "*", "/", "^", "!", ")", "}", "end", *RELATIONS])


def name_sequences(tokens: list[Token], *, series: bool = False) -> list[Token]:
    """A variable is a name that somewhere has no index. Any other name is a sequence.

    In a `series`, y and y(x) are one function.
    """
    tokens = [_operator(tokens, i) if t.text in OPERATORS else t for i, t in enumerate(tokens)]
    tokens = [known for i, t in enumerate(tokens) for known in _known(tokens, i, t)]
    _refuse_sentences(tokens)
    unnumbered = {t.text for i, t in _names(tokens) if _number_after(tokens, i, "(") is None}
    tokens = _with_numbers_joined(tokens, unnumbered)
    if series:
        tokens = [
            replace(t, kind="sequence") if _is_applied(tokens, i) else t
            for i, t in enumerate(tokens)
        ]
    bare = {t.text for i, t in _names(tokens) if not _is_called(tokens, i)}
    called = {t.text for _, t in _names(tokens)} - bare
    # Whatever its letters, a word is the name of a sequence if it has an initial value.
    whole = {t.text for i, t in _names(tokens) if t.kind == "name" or _is_given(tokens, i)}
    whole |= NAMED.keys() & called | CONSTANTS.keys()
    letters = {word for word in bare if len(word) == 1}
    resolved = []
    for i, token in enumerate(tokens):
        if token.kind not in _NAMES:
            resolved.append(token)
        elif token.text in FUNCTIONS:
            resolved.append(_function(token))
        elif token.text in whole or token.text[0] not in letters or len(token.text) == 1:
            resolved.append(replace(token, kind="variable" if token.text in bare else "sequence"))
        else:
            resolved += _product(token, letters, called, tokens[i + 1].kind == "^")
    return resolved


def _operator(tokens: list[Token], i: int) -> Token:
    """A word such as Product is still a name where nothing shows that it is an operator."""
    token, kind, following = tokens[i], OPERATORS[tokens[i].text], tokens[i + 1]
    inside = list(_inside(tokens, i + 1 + (following.kind == "_")))
    commas = inside.count(",")
    if kind == "piecewise":
        sure = commas > 1 and not following.spaced
    elif kind == "diff":
        sure = commas > 0 and following.kind == ("[" if token.text == "D" else "(")
    else:
        sure = commas > 0 or any(sign in inside for sign in ("..", "§d", *RELATIONS))
        sure = sure or (
            token.text == "Integral"
            and following.kind not in _AFTER_A_NAME
            and (following.kind != "(" or following.spaced)
        )
    return replace(token, kind=kind) if sure else token


def _inside(tokens: list[Token], i: int) -> Iterator[str]:
    """The kinds of the tokens in the bracket that opens here, without what others enclose."""
    depth = 0
    for token in islice(tokens, i, None) if tokens[i].kind in BRACKETS else ():
        depth += (token.kind in BRACKETS) - (token.kind in BRACKETS.values())
        if not depth:
            return
        if depth == 1:
            yield token.kind


def _known(tokens: list[Token], i: int, token: Token) -> list[Token]:
    """sin in sin x or sin^2(x), and sqrt in xsqrt(1-x)."""
    if token.kind not in _NAMES or len(token.text) < 2:
        return [token]
    following = tokens[i + 1]
    if NAMED.get(token.text, ("",))[0] in _WITHOUT_BRACKETS and not _is_called(tokens, i):
        applied = following.kind in (*_NAMES, "number", "^", "{", r"\frac", r"\sqrt")
        return [replace(token, kind="prefix") if applied else token]
    glued = token.text[1:] in ("sqrt", "exp", "log") and token.text[0] in "xztnk"
    if glued and following.kind == "(":
        return _split(token, [("word", token.text[0]), ("word", token.text[1:])])
    return [token]


def _refuse_sentences(tokens: list[Token]) -> None:
    """Two long words in a row are prose, unless one of them is used as a name elsewhere."""
    words = [i for i, t in _names(tokens) if len(t.text) > 1 and t.text.isalpha()]
    counts = Counter(tokens[i].text for i in words)
    for i, j in pairwise(words):
        pair = tokens[i].text, tokens[j].text
        alone = all(counts[w] == 1 or w in _SMALL_WORDS for w in pair)
        plain = j == i + 1 and not _is_called(tokens, j) and not CONSTANTS.keys() & pair
        if plain and alone and tokens[j].spaced and len("".join(pair)) > 4:
            raise tokens[i].place.error("these words are not understood; write them as a formula")


def _is_point(tokens: list[Token], i: int) -> bool:
    """Whether a number in brackets and a sign of equality follow, as in (-1/2) = …."""
    depth, rest = 0, islice(tokens, i + 1, None) if _follows(tokens, i, "(") else ()
    for j, token in enumerate(rest, i + 1):
        if token.kind not in _IN_A_POINT and token.text not in ("sqrt", *CONSTANTS):
            break
        if not (depth := depth + (token.kind == "(") - (token.kind == ")")):
            return _follows(tokens, j, "=")
    return False


def _is_applied(tokens: list[Token], i: int) -> bool:
    """Whether y(x), y'(x) or y(0) = … begins here, which nobody writes for a product."""
    if tokens[i].kind not in _NAMES or tokens[i].text in FUNCTIONS:
        return False
    j = _past_primes(tokens, i)
    if _follows(tokens, j, "(", "number", ")", "="):
        return not i or tokens[i].fresh or tokens[i - 1].kind in (",", ";", "=", "{")
    if i and tokens[i].text not in "xn" and _is_point(tokens, j):
        return tokens[i].fresh or tokens[i - 1].kind in (",", ";")
    letter = any(_follows(tokens, j, "(", kind, ")") for kind in _NAMES)
    return (
        letter
        and len(tokens[j + 2].text) == 1
        and tokens[j + 2].text != tokens[i].text
        and tokens[i].text not in "xn"
    )


def _past_primes(tokens: list[Token], i: int) -> int:
    """The last token of y, y'' or y^(4)."""
    for kinds in (["^", "(", "number", ")", "("], ["^", "{", "(", "number", ")", "}", "("]):
        if _follows(tokens, i, *kinds):
            return i + len(kinds) - 1
    while tokens[i + 1].kind in ("'", "''"):
        i += 1
    return i


def name_variables(
    formulas: Sequence[list[Token]], parameters: Collection[str] = ()
) -> list[list[Token]]:
    """In a Laurent polynomial a variable is a letter, perhaps numbered, and xy is a product.

    Only among the `parameters` is e or i not taken for a constant.
    """
    formulas = [_with_numbers_joined(tokens, ()) for tokens in formulas]
    known = set(_USUAL_VARIABLES)
    for tokens in formulas:
        for i, token in _names(tokens):
            single = token.kind == "name" or token.text in GREEK or _LETTER.fullmatch(token.text)
            if (single and not _is_called(tokens, i)) or re.fullmatch(r"._?[0-9]+", token.text):
                known.add(token.text)
    return [[v for t in tokens for v in _variables(t, known, parameters)] for tokens in formulas]


def _variables(token: Token, known: set[str], parameters: Collection[str]) -> list[Token]:
    if token.kind not in _NAMES:
        return [token]
    if token.text in FUNCTIONS:
        return [_function(token)]
    pieces = [token.text] if token.text in known else _LETTER.findall(token.text)
    if any(map(_CONSTANT.fullmatch, {*pieces} - {*parameters})) and known.issuperset(pieces):
        raise token.place.error(
            f"{excerpt(token.text)} may be a constant; the coefficients must be rational"
        )
    if not known.issuperset(pieces):
        raise token.place.error(
            f"{excerpt(token.text)} is not a variable; write * between the factors of a product"
        )
    return _split(token, [("variable", piece) for piece in pieces])


def _product(token: Token, letters: set[str], called: set[str], raised: bool) -> list[Token]:
    """A word that begins with a variable: nk, na in na(n), n2 in n2^n, or a name such as num."""
    word = token.text
    for length in range(1, min(len(word), _LONGEST_PRODUCT) + 1):
        if word[length - 1] not in letters:
            break
        pieces, rest = [("variable", letter) for letter in word[:length]], word[length:]
        if not rest:
            return _split(token, pieces)
        if rest in called and word in called:
            return _split(token, [*pieces, ("sequence", rest)])
        if rest.isdigit() and raised:
            return _split(token, [*pieces, ("number", rest)])
    if word in called and len(word) == 2 and word.isalpha():
        raise token.place.error(
            f"{word} may be a name or a product; write {word[0]}*{word[1]}, or use another name"
        )
    return [replace(token, kind="sequence" if word in called else "variable")]


def _split(token: Token, pieces: list[tuple[str, str]]) -> list[Token]:
    (kind, text), *others = pieces
    tokens = [replace(token, kind=kind, text=text)]
    for kind, text in others:
        offset = tokens[-1].place.offset + len(tokens[-1].text)
        tokens.append(Token(kind, text, Place(token.place.text, offset)))
    return tokens


def _function(token: Token) -> Token:
    function = FUNCTIONS[token.text]
    return replace(token, kind=function if function in ("sum", "Eq") else "function")


def _names(tokens: list[Token]) -> Iterator[tuple[int, Token]]:
    return ((i, t) for i, t in enumerate(tokens) if t.kind in _NAMES and t.text not in FUNCTIONS)


def _follows(tokens: list[Token], i: int, *kinds: str) -> bool:
    return tuple(token.kind for token in tokens[i + 1 : i + 1 + len(kinds)]) == kinds


def _is_called(tokens: list[Token], i: int) -> bool:
    """Whether an index or an argument follows."""
    # SymPy prints a{\left(n \right)}.
    while tokens[i + 1].kind in ("'", "''"):
        i += 1
    return tokens[i + 1].kind in ("(", "[", "_") or _follows(tokens, i, "{", "(")


def _is_given(tokens: list[Token], i: int) -> bool:
    """Whether a clause such as name(0) = … begins here."""
    begins = not i or tokens[i].fresh or tokens[i - 1].kind in (",", ";")
    indices = (["number"], ["-", "number"])
    return begins and any(_follows(tokens, i, "(", *index, ")", "=") for index in indices)


def _number_after(tokens: list[Token], i: int, *then: str) -> tuple[str, int] | None:
    """The digits of a subscript _1 or _{1}, and how many tokens it takes."""
    for kinds in (["_", "number"], ["_", "{", "number", "}"]):
        if _follows(tokens, i, *kinds, *then):
            return tokens[i + 1 + kinds.index("number")].text, len(kinds)
    return None


def _with_numbers_joined(tokens: list[Token], but: Collection[str]) -> list[Token]:
    """p_{2} as the one word p_2."""
    joined, i = [], 0
    while i < len(tokens):
        token = tokens[i]
        if token.kind in _NAMES and token.text not in but and (number := _number_after(tokens, i)):
            token = replace(token, text=f"{token.text}_{number[0]}")
            i += number[1]
        joined.append(token)
        i += 1
    return joined
