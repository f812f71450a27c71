"""Limits for a sum that is written without them, such as Σ_k C(n, k).

It runs over the k for which each binomial C(x, y) has 0 ≤ y ≤ x, and each factorial below the
line has an argument ≥ 0. Of several limits, the one that is tightest for large n is taken.

Authors differ on C(x, y) for x < 0. If x is free of k it is x(x-1)···(x-y+1)/y!, so at the n where
x is negative this binomial does not end the sum. If x depends on k the sum ends there, except in
the wide reading, which goes on to where the terms vanish for every n ≥ 0 if there is such a place.

Where no factor in n and k alone ends the sum, its limits are those of `supports`.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from flint import fmpq

from dfinite.errors import UndecidedError
from dfinite.reading.summands import Summands
from dfinite.reading.supports import Nest
from dfinite.sums.plane import K, Line, N
from dfinite.sums.polyhedra import Affine
from dfinite.syntax import tree
from dfinite.syntax.place import Place
from dfinite.syntax.tree import Node, rewritten


class Supplied(NamedTuple):
    """A limit that was supplied to a sum."""

    total: Node
    words: str
    by_convention: bool


class _End(NamedTuple):
    """The terms stop where `line` turns negative, provided that `top` is not."""

    line: Line
    top: Line | None = None

    @property
    def is_sure(self) -> bool:
        """Whether they do for every n ≥ 0."""
        return self.top is None or (not self.top.b and self.top.a >= 0 and self.top.c >= 0)


def closed(node: Node, variable: str, supplied: list[Supplied], wide: bool, first: int) -> Node:
    """The tree with both limits on each sum. Each new one is added to `supplied`.

    A sum over the terms of the sequence starts with that of index `first`.
    """

    def rule(nest: Nest, part: Node) -> Node | None:
        if isinstance(part, tree.Operation):
            return part  # In a series, the powers of its variable end a sum.
        if isinstance(part, tree.Product) and tree.Open in (type(part.lower), type(part.upper)):
            raise part.place.unsupported("the value of an infinite product is not checked")
        if not isinstance(part, tree.Sum | tree.Product):
            return None

        def with_summand(total: tree.Sum | tree.Product) -> Node:
            return replace(total, body=rewritten(total.body, partial(rule, nest.inside(total))))

        if isinstance(part, tree.Product):
            lower, upper = (rewritten(x, partial(rule, nest)) for x in (part.lower, part.upper))
            return with_summand(replace(part, lower=lower, upper=upper))
        if not isinstance(part.lower, tree.Open) and not isinstance(part.upper, tree.Open):
            return with_summand(part)
        reader = Summands({variable: N, part.variable: K})
        found = [end for end in _ends(part.body, 1, reader) if end.line.integral]

        def limit(given: Node, sign: int) -> Node:
            if not isinstance(given, tree.Open):
                return given
            ends = sorted((end for end in found if end.line.b * sign > 0), key=_tightness)
            k = tree.Symbol(part.place, part.variable)
            if not ends and sign > 0 and any(term.index == k for term in tree.terms_in(part.body)):
                supplied.append(Supplied(part, f"The sum over {k.name} starts at {first}.", False))
                return tree.Integer(given.place, first)
            word = "starts" if sign > 0 else "ends"
            if not ends and (support := nest.limit(part, sign)):
                end, text = _written(support[0], sign, nest.names, given.place)
                supplied.append(Supplied(part, f"The sum over {k.name} {word} at {text}.", False))
                n, zero = tree.Symbol(given.place, variable), tree.Integer(given.place, 0)
                natural = tree.Relation(given.place, n, ">=", zero)
                return tree.either(natural, end, given) if support[1] else end
            if not ends:
                raise part.place.unsupported(
                    "no binomial or factorial ends this sum, and an infinite one has a value "
                    "only if it holds no variable; give its limits"
                )
            ends = [end for end in ends if wide and end.is_sure] or ends
            u, v, d = _bound(ends[0].line)
            text = _words({variable: u}, v, d)
            words = f"The sum over {part.variable} {word} at {text}."
            supplied.append(Supplied(part, words, bool(ends[0].top and ends[0].top.b)))
            return _limit(ends, given, tree.Symbol(given.place, variable))

        return with_summand(replace(part, lower=limit(part.lower, 1), upper=limit(part.upper, -1)))

    is_open = tree.has_open_limit(node)
    return rewritten(node, partial(rule, Nest.of(variable))) if is_open else node


def _ends(node: Node, side: int, reader: Summands) -> Iterator[_End]:
    """`side` is 1 above the fraction bar and -1 below it."""
    with suppress(UndecidedError):
        match node:
            case tree.Multiply() | tree.Negative():
                for child in tree.children(node):
                    yield from _ends(child, side, reader)
            case tree.Reciprocal():
                yield from _ends(node.operand, -side, reader)
            case tree.Power(exponent=tree.Integer(value=exponent)) if exponent > 0:
                yield from _ends(node.base, side, reader)
            case tree.Call(function="factorial") if side < 0:
                yield _End(reader.line(node.arguments[0]))
            case tree.Call(function="binomial") if side > 0:
                yield _End(count := reader.line(node.arguments[1]))
                top = reader.line(node.arguments[0])
                # A top that is plainly negative is meant as such.
                if not top.integral:
                    yield _End(top - count)
                elif top.a > 0 or top.b > 0 or (not top.a and top.c >= 0):
                    yield _End(top - count, top if top.a or top.b else None)


def _tightness(end: _End) -> tuple[fmpq, fmpq]:
    return fmpq(end.line.a, abs(end.line.b)), end.line.c / abs(end.line.b)


def _bound(line: Line) -> tuple[int, int, int]:
    """The u, v and d of the last k, ⌊(u·n + v)/d⌋, at which the line is not negative."""
    c, d = int(line.c.p), abs(line.b)
    u, v = (line.a, c) if line.b < 0 else (-line.a, d - 1 - c)
    return (u, v, d) if u % d else (u // d, v // d, 1)


def _limit(ends: list[_End], endless: Node, n: Node) -> Node:
    def linear(u: int, v: int) -> Node:
        return (
            tree.plus(tree.times(tree.Integer(n.place, u), n), v) if u else tree.Integer(n.place, v)
        )

    if not ends:
        return endless
    top, (u, v, d) = ends[0].top, _bound(ends[0].line)
    limit = linear(u, v)
    limit = limit if d == 1 else tree.floor(tree.over(limit, tree.Integer(n.place, d)))
    if top is None or top.b:
        return limit
    natural = tree.Relation(n.place, linear(top.a, int(top.c.p)), ">=", tree.Integer(n.place, 0))
    return tree.either(natural, limit, _limit(ends[1:], endless, n))


def _written(x: Affine, sign: int, names: tuple[str, ...], place: Place) -> tuple[Node, str]:
    """A lower limit for the sign 1, or an upper one, rounded inwards, as a tree and in words."""
    d = x.denominator
    slopes = {names[i]: int(c * d) for i, c in x.slopes}
    v = int(x.constant * d) + (d - 1) * (sign > 0)
    terms = (tree.times(tree.Integer(place, u), tree.Symbol(place, k)) for k, u in slopes.items())
    limit: Node = (
        tree.Add(place, (*terms, tree.Integer(place, v))) if slopes else tree.Integer(place, v)
    )
    limit = limit if d == 1 else tree.floor(tree.over(limit, tree.Integer(place, d)))
    return limit, _words(slopes, v, d)


def _words(slopes: dict[str, int], v: int, d: int) -> str:
    terms = [{1: f"+{n}", -1: f"-{n}"}.get(u, f"{u:+}*{n}") for n, u in slopes.items() if u]
    slope = "".join(terms).removeprefix("+")
    text = f"{slope}{v:+}" if slope and v else slope or str(v)
    return text if d == 1 else f"floor(({text})/{d})" if v or terms[1:] else f"floor({text}/{d})"
