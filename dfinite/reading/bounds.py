"""Sums with parameters in their limits. Such a parameter is an integer, and moves the boundary.

Shifting the index of the sum takes it out of the lower limit. If the length of the sum still holds
it, as for k = m..n, the variable is shifted too: n = N + m.
"""

from __future__ import annotations

from dataclasses import replace

from flint import fmpq

from dfinite.errors import DFiniteError
from dfinite.reading.summands import Summands
from dfinite.rings.atoms import integer_part
from dfinite.rings.parameters import Parametric, Scalar, is_parametric
from dfinite.sums.plane import Line, N
from dfinite.syntax import tree
from dfinite.syntax.tree import Node

_Ranged = tree.Sum | tree.Product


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
    limits = (y for x in tree.walk(root) if isinstance(x, _Ranged) for y in (x.lower, x.upper))
    return sorted({name for limit in limits for name in tree.parameters_in(limit)})


def from_zero(root: Node) -> Node:
    """With no parameter in the limits of a sum whose length has none."""

    def rule(node: Node) -> Node | None:
        if not isinstance(node, _Ranged):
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
    for node in (x for x in tree.walk(root, into_sums=False) if isinstance(x, _Ranged)):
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
    """With each sum of C(k + u, m)·f(k) from k = m - u on. The pairs (m, c) say for which integers
    m ≥ c that is the same sum, since the terms that it leaves out are 0."""
    ranges = []

    def rule(node: Node) -> Node | None:
        if not isinstance(node, tree.Sum):
            return None
        lower = _line(node.lower)
        for factor, sign in tree.factors_of(node.body) if lower and not lower.a else ():
            if isinstance(factor, tree.Call) and factor.function == "binomial" and sign > 0:
                top, count = (_line(x, node.variable) for x in factor.arguments)
                if not (lower and top and count and top.a == 1 and not count.a):
                    continue
                if (
                    is_parametric(count.c)
                    and not is_parametric(top.c, lower.c)
                    and lower.c + top.c >= 0
                ):
                    ranges.append(
                        (_general(count.c), lower.c + top.c - count.c + _general(count.c))
                    )
                    return replace(node, lower=tree.number(node.lower.place, count.c - top.c))
        return node

    return tree.rewritten(root, rule), ranges
