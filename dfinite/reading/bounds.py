"""Sums with parameters in their limits. Such a parameter is an integer, and moves the boundary.

Shifting the index of the sum takes it out of the lower limit. If the length of the sum still holds
it, as for k = m..n, the variable is shifted too: n = N + m.
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from flint import fmpq

from dfinite.errors import DFiniteError
from dfinite.reading.summands import Summands
from dfinite.reading.values import NoValueError, Values
from dfinite.rings.atoms import integer_part, is_integer
from dfinite.rings.parameters import Parametric, Scalar, is_parametric, parameter
from dfinite.sums.plane import Line, N
from dfinite.syntax import tree
from dfinite.syntax.tree import Node

Ranged = tree.Sum | tree.Product
ARITHMETIC = tree.Integer | tree.Symbol | tree.Parameter | tree.Add | tree.Multiply | tree.Negative


def _line(node: Node, variable: str | None = None) -> Line | None:
    """u·n + c, if c is a polynomial over Z in the parameters. There is at most one variable."""
    names = {variable} if variable else {symbol.name for symbol in tree.free_symbols(node)}
    try:
        line = Summands(dict.fromkeys(sorted(names)[:1], N)).line(node)
    except DFiniteError:
        return None
    return line if line.integral or line.c.denom() == 1 else None


def _general(c: Scalar) -> Scalar:
    """Without its constant term."""
    return c - integer_part(c) - 1


def in_limits(root: Node) -> list[str]:
    """The parameters in the limits of its sums and products."""
    limits = (y for x in tree.walk(root) if isinstance(x, Ranged) for y in (x.lower, x.upper))
    return sorted({name for limit in limits for name in tree.parameters_in(limit)})


def from_zero(root: Node) -> Node:
    """With no parameter in the limits of a sum whose length has none."""

    def rule(node: Node) -> Node | None:
        if not isinstance(node, Ranged):
            return None
        node = replace(node, body=tree.rewritten(node.body, rule))
        if not any(map(tree.parameters_in, (node.lower, node.upper))):
            return node
        ends = [_line(bound) for bound in (node.lower, node.upper)]
        if not (ends[0] and ends[1]) or is_parametric(ends[1].c - ends[0].c):
            return node
        shift = _general(ends[0].c)
        k, step = tree.Symbol(node.place, node.variable), tree.number(node.place, shift)
        lower, upper = (tree.minus(x, step) for x in (node.lower, node.upper))
        body = tree.substituted(node.body, k.name, tree.plus(k, step))
        return replace(node, body=body, lower=lower, upper=upper)

    return tree.rewritten(root, rule) if tree.parameters_in(root) else root


def origin_of(root: Node, variable: str) -> tuple[Parametric, int] | None:
    """The d for which n = N + d leaves no parameter in the length of a sum, if one has some; and
    the least N at which each of those sums has a term."""
    origins: dict[Parametric, list[int]] = {}
    for node in (x for x in tree.walk(root, into_sums=False) if isinstance(x, Ranged)):
        length = _line(tree.minus(node.upper, node.lower), variable)
        if length and is_parametric(length.c):
            if length.a < 1 or (d := -_general(length.c) / length.a).denom() != 1:
                return None
            origins.setdefault(d, []).append(-(int(length.c - _general(length.c)) // length.a))
    return (
        next(((d, max(firsts)) for d, firsts in origins.items()), None)
        if len(origins) == 1
        else None
    )


def from_support(root: Node) -> tuple[Node, list[tuple[Scalar, fmpq]]]:
    """With each sum of C(k + u, m)·f(k) from k = m - u on, and each of C(u - k, m)·f(k) up to
    k = u - m. The pairs (m, c) say for which integers m ≥ c only zeros are left out."""
    ranges = []

    def trimmed(node: tree.Sum, binomial: tree.Call) -> tree.Sum:
        top, count = binomial.arguments
        slope, size = slope_of(top, node.variable), _line(count)
        if (
            slope not in (1, -1)
            or not size
            or tree.free_symbols(count)
            or not is_parametric(size.c)
        ):
            return node
        end = node.lower if slope == 1 else node.upper
        if (least := _constant(tree.substituted(top, node.variable, end))) is None or least < 0:
            return node
        ranges.append((_general(size.c), least - size.c + _general(size.c)))
        end = tree.plus(end, tree.number(end.place, slope * (size.c - least)))
        return replace(node, lower=end) if slope == 1 else replace(node, upper=end)

    def rule(node: Node) -> Node | None:
        if not isinstance(total := node, tree.Sum):
            return None
        for factor, sign in tree.factors_of(total.body):
            if isinstance(factor, tree.Call) and factor.function == "binomial" and sign > 0:
                total = trimmed(total, factor)
        return total

    return tree.rewritten(root, rule), ranges


def by_parity(root: Node, integers: Iterable[str]) -> list[Node]:
    """One tree for each parity of those of the `integers` that are in the exponent of a sign.

    For an indeterminate m, (-1)²ᵐ is not 1.
    """

    def signed(node: Node, name: str) -> bool:
        base = _line(node.base) if isinstance(node, tree.Power) else None
        if not base or base.a or is_parametric(base.c) or base.c >= 0:
            return False
        assert isinstance(node, tree.Power)
        ends = (tree.at_values(node.exponent, {name: parameter(name) + j}) for j in (1, 0))
        return bool(_constant(tree.minus(*ends)))

    def case(node: Node, name: str, parity: int) -> Node | None:
        if not isinstance(node, tree.Power) or not signed(node, name):
            return None
        exponent = tree.at_values(node.exponent, {name: fmpq(parity)})
        sign = replace(node, base=tree.Integer(node.place, -1), exponent=exponent)
        return tree.times(sign, replace(node, base=tree.times(sign.base, node.base)))

    cases = [from_zero(root)]
    for name in integers:
        if any(signed(node, name) for node in tree.walk(cases[0])):
            rules = [partial(case, name=name, parity=parity) for parity in (0, 1)]
            cases = [tree.rewritten(x, rule) for x in cases for rule in rules]
    return cases


def lowest(node: Node, ranges: Iterable[Ranged]) -> Node:
    """At the end of each range, the innermost first, at which it is least, if it is linear."""
    for total in ranges:
        if slope := slope_of(node, total.variable):
            node = tree.substituted(node, total.variable, total.lower if slope > 0 else total.upper)
    return node


def slope_of(node: Node, variable: str) -> int | None:
    k = tree.Symbol(node.place, variable)
    return _constant(tree.minus(tree.substituted(node, variable, tree.plus(k, 1)), node))


def _constant(node: Node) -> int | None:
    """The integer that a tree is for all values of its symbols, if it is a polynomial in them."""
    if not all(isinstance(x, ARITHMETIC) for x in tree.walk(node)):
        return None
    for name in {symbol.name for symbol in tree.free_symbols(node)}:
        node = tree.substituted(node, name, tree.number(node.place, parameter(name)))
    with suppress(DFiniteError, NoValueError):
        if is_integer(value := Values()(node)):
            return int(value)
    return None
