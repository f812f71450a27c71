"""Notation that has two readings. It is refused, with the ways to write either one."""

from itertools import takewhile

from dfinite.syntax.cursor import Cursor
from dfinite.syntax.tokens import Token
from dfinite.syntax.tree import Add, Call, Multiply, Node, Reciprocal, depends_on, symbols_in, walk
from dfinite.syntax.vocabulary import SERIES_VARIABLES


def check_juxtaposition(cursor: Cursor, after_slash: bool) -> None:
    """Before a factor that no * announces."""
    token = cursor.peek()
    # In 1/2 a(n) the other reading divides by a term, which no linear equation does.
    if after_slash and token.kind != "sequence":
        raise token.place.error(
            "this factor may be above or below the / before it; write x/(y*z) or (x/y)*z"
        )
    # In 1 000^n the digits may be one number. In n^2 3^n they are not.
    grouped = cursor.previous.kind == "number" and (
        cursor.peek(-2).kind not in ("^", "**") or token.text.startswith("0")
    )
    # Text copied from a PDF turns (n+1)² into (n+1)2.
    if token.kind == "number" and (grouped or cursor.peek(1).kind not in ("^", "**", "!", "!!")):
        raise token.place.error("an operator is missing before this number")
    if token.spaced and cursor.sees("(", "number", ")") and cursor.peek(3).kind in ("end", ";"):
        raise token.place.error("this may be a factor or an equation's number; use * or remove it")
    if cursor.previous.kind == "number" and (
        cursor.sees(r"\frac", "number", "number")
        or cursor.sees(r"\frac", "{", "number", "}", "{", "number", "}")
    ):
        raise token.place.error(r"this may be a mixed number or a product; write + or \cdot")


def check_sign(cursor: Cursor) -> None:
    """Before the sign of a factor. Some journals repeat a sign on both sides of a line break."""
    if cursor.position and cursor.peek().fresh and cursor.previous.kind in ("+", "-"):
        raise cursor.peek().place.error("there is a sign on both sides of the line break; keep one")


def check_exponent(cursor: Cursor, base: Node) -> None:
    """Before an exponent."""
    token, following = cursor.peek(), cursor.peek(1)
    if token.kind != "number":
        return
    if cursor.in_tex and cursor.previous.kind == "^" and len(token.text) > 1:
        raise token.place.error("LaTeX raises only the first digit; put the exponent in braces")
    if following.kind == "variable" and not following.spaced and not symbols_in(base):
        raise token.place.error(
            "the exponent may end at the number or go on; write 2^(3n) or 2^3*n"
        )


def check_subscript(cursor: Cursor) -> None:
    """After a subscript without braces, whose author may not be writing LaTeX."""
    sign, number = cursor.peek(), cursor.peek(1)
    glued = sign.kind in ("+", "-") and number.kind == "number" and not sign.spaced
    if glued and cursor.previous.kind == "variable" and "_{" not in sign.place.text:
        raise sign.place.error("this may be part of the index; write a_{n+1} or a_n + 1")


def check_group(bracket: Token, inside: Node, *, series: bool) -> None:
    """After brackets that may be more, or less, than parentheses."""
    if bracket.kind == "{" and isinstance(inside, Add):
        raise bracket.place.error("LaTeX does not show these braces; put the sum in parentheses")
    fraction = bracket.kind in ("[", r"\{") and any(isinstance(x, Reciprocal) for x in walk(inside))
    if fraction and not (series and any(x.name in SERIES_VARIABLES for x in symbols_in(inside))):
        raise bracket.place.error(
            "these brackets may mean an integer or fractional part; use parentheses"
        )


def check_reach(cursor: Cursor, body: Node, variable: str, *, enclosed: bool) -> None:
    """After the factor of a product, as in Product_{k=1..n} 2*k - 1 or Product_{k=1..n} k/2^n."""
    cause = "this may be in the product or after it; add parentheses"
    if cursor.peek().kind in ("+", "-") and cursor.previous.kind not in (")", "]", "}", "!"):
        raise cursor.peek().place.error(cause)
    if isinstance(body, Multiply) and not enclosed:
        last = body.operands[-1]
        if symbols_in(last) and not depends_on(last, variable):
            raise last.place.error(cause)


def check_derivative(cursor: Cursor, variable: str) -> None:
    """Before what d/dx is taken of, which may be (F)*G."""
    first = cursor.peek()
    if first.kind == "(" and not first.place.text[first.place.offset - 1].isspace():
        _, *after = takewhile(
            lambda t: t.kind not in ("+", "-", ",", ";", "§.", "="), cursor.ahead()
        )
        if any(token.text == variable or token.kind == "(" for token in after):
            raise after[0].place.error("this may be under the derivative or not; add parentheses")


def check_connectives(cursor: Cursor, condition: Node, word: str) -> None:
    """After a condition that `word` joins to another."""
    if isinstance(condition, Call) and {condition.function, word} == {"and", "or"}:
        raise cursor.previous.place.error("'and' beside 'or' has two readings; part the cases")
