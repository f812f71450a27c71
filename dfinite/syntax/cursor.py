"""A position in a list of tokens whose brackets are known to match."""

from collections.abc import Iterator
from contextlib import contextmanager

from dfinite.errors import InputError, LimitError, excerpt
from dfinite.syntax.tokens import Token
from dfinite.syntax.vocabulary import BRACKETS, RELATIONS, is_tex

# Each level takes up to ten of Python's thousand stack frames.
DEEPEST = 50


class Cursor:
    def __init__(self, tokens: list[Token]) -> None:
        self.tokens = tokens
        self.position = 0
        self.in_tex = is_tex(tokens[0].place.text)
        self._closing = _matched(tokens)
        self._depth = 0

    def peek(self, ahead: int = 0) -> Token:
        try:
            return self.tokens[self.position + ahead]
        except IndexError:
            return self.tokens[-1]

    @property
    def previous(self) -> Token:
        return self.tokens[self.position - 1]

    def sees(self, *kinds: str) -> bool:
        """Whether the next tokens are of these kinds, in turn."""
        return all(self.peek(i).kind == kind for i, kind in enumerate(kinds))

    def take(self, *kinds: str) -> Token | None:
        """Pass the next token if it is of one of these kinds."""
        if (token := self.peek()).kind not in kinds:
            return None
        self.position += 1
        return token

    def expect(self, *kinds: str, what: str = "") -> Token:
        if token := self.take(*kinds):
            return token
        raise self.unexpected(what or f"'{kinds[0]}'")

    def unexpected(self, what: str) -> InputError:
        token = self.peek()
        if token.kind == "end":
            return token.place.error(f"{what} is missing")
        if token.kind == "dots":
            return token.place.error("dots cannot be filled in; write every term")
        if token.kind == "decimal":
            return token.place.error("a decimal may have been rounded; write a fraction")
        found = excerpt(token.text, 20).replace("\\\\", "\\")
        return token.place.error(f"expected {what}, not {found}")

    def ahead(self, skip: int = 0) -> Iterator[Token]:
        """The tokens from here to the end of the enclosing bracket, without what others enclose."""
        i = self.position + skip
        while (token := self.tokens[i]).kind != "end" and token.kind not in BRACKETS.values():
            yield token
            i = self._closing.get(i, i) + 1

    def opens_relation(self) -> bool:
        """Whether the next token is a bracket around an equation or an inequality."""
        return self.peek().kind in BRACKETS and any(t.kind in RELATIONS for t in self.ahead(1))

    @contextmanager
    def nested(self) -> Iterator[None]:
        self._depth += 1
        if self._depth > DEEPEST:
            raise LimitError(f"{self.peek().place}: the formula is nested over {DEEPEST} deep")
        yield
        self._depth -= 1


def _matched(tokens: list[Token]) -> dict[int, int]:
    """The position of the bracket that closes each opening one."""
    closing: dict[int, int] = {}
    opened: list[int] = []
    for i, token in enumerate(tokens):
        if token.kind in BRACKETS:
            opened.append(i)
        elif token.kind in BRACKETS.values():
            if not opened:
                raise token.place.error("this bracket was never opened")
            if BRACKETS[kind := tokens[opened[-1]].kind] != token.kind:
                raise token.place.error(f"'{kind}' is closed by '{token.kind}'")
            closing[opened.pop()] = i
    if opened:
        raise tokens[opened[-1]].place.error("this bracket is never closed")
    return closing
