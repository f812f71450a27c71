"""The grammar of a statement: equations and inequalities, parted by punctuation or prose."""

from dfinite.errors import InputError
from dfinite.syntax.expressions import Expressions
from dfinite.syntax.names import name_sequences
from dfinite.syntax.tokens import tokenize
from dfinite.syntax.tree import Node, Relation, Term, symbols_in
from dfinite.syntax.vocabulary import BRACKETS, RELATIONS


def parse_formula(text: str) -> tuple[Node, ...]:
    r"""The tree of each clause: a `Relation`, or an expression that stands alone.

    >>> parse_formula(r"\sum_{k=0}^n \binom nk^2") == parse_formula("sum(C(n,k)^2, k=0..n)")
    True
    """
    clauses = _clauses(Expressions(name_sequences(tokenize(text))), "end")
    if not clauses:
        raise InputError("the formula is empty")
    return tuple(clauses)


def _clauses(parser: Expressions, closing: str) -> list[Node]:
    clauses: list[Node] = []
    while not parser.take(closing):
        if parser.take(",", ";"):
            continue
        if parser.opens_relation():
            with parser.nested():
                clauses += _clauses(parser, BRACKETS[parser.expect(*BRACKETS).kind])
        else:
            clauses += _chain(parser)
        following = parser.peek()
        if not (following.kind in (",", ";", closing) or following.fresh or parser.sees("(")):
            raise parser.unexpected("an operator or the end of the clause")
    return clauses


def _chain(parser: Expressions) -> list[Node]:
    """a(0) = a(1) = 1 stands for a(0) = 1 and a(1) = 1."""
    parser.has_relation = False
    if word := parser.take("Eq"):
        if len(pair := parser.arguments()) != 2:
            raise word.place.error("Eq takes two arguments")
        return [Relation(word.place, pair[0], "=", pair[1])]
    sides, signs = [parser.expression()], []
    while sign := parser.take(*RELATIONS):
        parser.has_relation = True
        signs.append(sign)
        sides.append(parser.expression())
    if not signs:
        return sides
    for middle, sign in zip(sides[1:], signs[1:], strict=False):
        if signs[0].kind != "=" or sign.kind != "=" or not isinstance(middle, Term):
            raise sign.place.error("a clause has one relation, and a range no upper bound")
    *others, last = sides
    if (kind := signs[0].kind).startswith("<"):
        return [Relation(sides[0].place, last, kind.replace("<", ">"), sides[0])]
    # Mathematica's a[n_] := a[n] = … says the same thing twice.
    if len(others) == 2 and others[0] == others[1] and symbols_in(others[0]):
        del others[0]
    return [Relation(side.place, side, kind, last) for side in others]
