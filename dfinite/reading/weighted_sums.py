"""Sums Σ_k h(n,k)·b(αn + βk) and Σ_k f(k)·g(αn - βk), where only h need be hypergeometric."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from math import gcd

from flint import fmpq

from dfinite.errors import LimitError, UndecidedError
from dfinite.holonomic.forms import Annihilator
from dfinite.holonomic.sequences import Recurrence
from dfinite.reading.bounds import slope_of
from dfinite.reading.far_sums import annihilator_of_sums
from dfinite.reading.summands import ClassesNeeded, Summands, definite_sums
from dfinite.sums.boundary import Weight
from dfinite.sums.definite import DefiniteSum
from dfinite.sums.plane import K, N
from dfinite.syntax import tree
from dfinite.syntax.tree import Node, depends_on

# A factor depends on n and k only through αn + βk. Here β is not negative.
Direction = tuple[int, int]
_OF_N, _OF_K = (1, 0), (0, 1)


@dataclass(frozen=True)
class MixedSum:
    """A sum in the variable `n`, whose index has another name.

    `weight_of` reads a tree in the index alone, and `sequence_of` does so from a first index on.
    """

    node: tree.Sum
    n: str
    weight_of: Callable[[Node], Weight]
    sequence_of: Callable[[Node, int], Recurrence]

    @cached_property
    def _factors(self) -> list[Node]:
        return tree.multiplicands(self.node.body)

    @cached_property
    def _weights(self) -> list[Node]:
        return [x for x in self._factors if not self._is_hypergeometric(x)]

    def _is_hypergeometric(self, factor: Node) -> bool:
        try:
            Summands({self.n: N, self.node.variable: K})(factor)
        except ClassesNeeded:
            pass
        except LimitError:
            raise
        except UndecidedError:
            return False
        return True

    def _directions(self, node: Node) -> Iterator[Direction | None]:
        names = self.n, self.node.variable
        if not any(depends_on(node, name) for name in names):
            return
        alpha, beta = (slope_of(node, name) for name in names)
        if alpha is not None and beta is not None and (common := gcd(alpha, beta)):
            common *= 1 if (beta, alpha) > (0, 0) else -1
            yield alpha // common, beta // common
        elif isinstance(node, tree.Binder) and node.variable in names:
            yield None
        else:
            for child in tree.children(node):
                yield from self._directions(child)

    def _direction(self, *nodes: Node) -> Direction | None:
        """That of k for a constant, and None if there are several."""
        first, *others = {d for node in nodes for d in self._directions(node)} or {_OF_K}
        return None if others else first

    def _with(self, parts: list[Node]) -> tree.Sum:
        return replace(self.node, body=tree.times(tree.Integer(self.node.place, 1), *parts))

    def _integer(self, value: int) -> Node:
        return tree.Integer(self.node.place, value)

    def _line(self, alpha: int, beta: int, constant: int = 0) -> Node:
        n, k = (tree.Symbol(self.node.place, name) for name in (self.n, self.node.variable))
        slopes = (tree.times(self._integer(alpha), n), tree.times(self._integer(beta), k))
        terms = (x for x, c in zip(slopes, (alpha, beta), strict=True) if c)
        return tree.Add(n.place, (*terms, self._integer(constant)))

    def _along(self, node: Node, beta: int) -> Node:
        """A function of αn + βk, for β = ±1, as one of the index."""
        at_zero = tree.substituted(node, self.n, self._integer(0))
        return tree.substituted(at_zero, self.node.variable, self._line(0, beta))

    # Ways to simpler sums

    def factored(self) -> Node | None:
        """With the weights that are free of k before the sum, which is right if it has a term."""
        if not (outside := [x for x in self._weights if not depends_on(x, self.node.variable)]):
            return None
        return tree.times(*outside, self._with([x for x in self._factors if x not in outside]))

    def hoisted(self) -> Node | None:
        """With the factors of an inner sum before it, where they are free of its index.

        They then need a value even where that sum is empty.
        """
        body = tree.rewritten(self.node.body, _hoisted)
        return None if body == self.node.body else replace(self.node, body=body)

    def distributed(self) -> Node | None:
        """As several sums, if that may part weights of different directions."""
        return None if self._direction(*self._weights) else self._expanded(self._weights)

    def _expanded(self, candidates: list[Node]) -> Node | None:
        for i, factor in enumerate(self._factors):
            if factor in candidates and isinstance(factor, tree.Add):
                others = self._factors[:i] + self._factors[i + 1 :]
                sums = (self._with([*others, term]) for term in factor.operands)
                return tree.Add(factor.place, tuple(sums))
        return None

    # One direction

    def telescoped(self, variable: str) -> Annihilator | None:
        """With j = ±(αn + βk) as the index, the weight is b(j). The sign keeps j bounded below."""
        if not self._weights or not (direction := self._direction(*self._weights)):
            return None
        (alpha, beta), node = direction, self.node
        if beta > 1:
            raise ClassesNeeded(node, beta)
        bound = Summands({self.n: N}).bound
        ends = bound(tree.ceiling(node.lower)), bound(node.upper, True)
        slopes = [fmpq(end.u, end.d) + alpha for end in ends]
        if not beta or min(slopes) < 0 < max(slopes):
            return None
        sign = 1 if min(slopes) >= 0 else -1
        weight = self._along(tree.times(*self._weights), sign)
        rest = self._with([x for x in self._factors if x not in self._weights]).body
        lower, upper = (tree.plus(end, self._line(alpha, 0)) for end in (node.lower, node.upper))
        if sign < 0:
            lower, upper = (tree.Negative(end.place, end) for end in (upper, lower))
        body = tree.substituted(rest, node.variable, self._line(-alpha, sign))
        moved = replace(node, body=body, lower=lower, upper=upper)

        def weighted(part: DefiniteSum, step: int, shift: int) -> DefiniteSum:
            on_class = tree.substituted(weight, node.variable, self._line(0, step, shift))
            return replace(part, weight=self.weight_of(on_class), variable=variable)

        return annihilator_of_sums(definite_sums(moved, self.n, weighted=weighted))

    # Two directions

    def convolution(self) -> Node | None:
        """As a term of the Cauchy product, if k and αn - βk both run from fixed values."""
        node, place = self.node, self.node.place
        directions = {self._direction(x) for x in self._weights} - {_OF_K}
        if len(directions) != 1 or not (direction := directions.pop()) or direction[0] >= 0:
            return None
        alpha, beta = -direction[0], direction[1]
        bound = Summands({self.n: N}).bound
        lower, upper = bound(tree.ceiling(node.lower)), bound(node.upper, True)
        if lower.u or upper.u * beta != upper.d * alpha or beta % upper.d:
            return None
        sides: dict[Direction | None, list[Node]] = {_OF_K: [], direction: [], _OF_N: []}
        for factor in self._factors:
            parts = [*self._separated(factor)]
            if not all(self._direction(part) in sides for part in parts):
                return self._expanded([factor])
            for part in parts:
                sides[self._direction(part)].append(part)
        f, g, outside = (self._with(side).body for side in sides.values())
        # At this multiple of (n, k), αn - βk is the index.
        s = pow(alpha, -1, beta)
        g = tree.substituted(g, node.variable, self._line(0, (alpha * s - 1) // beta))
        g = tree.substituted(g, self.n, self._line(0, s))
        left = self.sequence_of(f, lower(0))
        left = left.interlace(*[0 * left] * (beta - 1)) if beta > 1 else left
        product = left.convolve(self.sequence_of(g, -upper.v * beta // upper.d))
        return tree.times(
            outside, tree.Known(place, "", self._line(alpha, 0), tree.Table.of(product))
        )

    def _separated(self, factor: Node) -> Iterator[Node]:
        """Factors that each have one direction, with the same product for large n."""
        place = factor.place
        if isinstance(factor, tree.Reciprocal) and self._is_power(factor.operand):
            yield from (tree.Reciprocal(place, x) for x in self._separated(factor.operand))
        elif isinstance(factor, tree.Power) and self._is_power(factor):
            beta = slope_of(factor.exponent, self.node.variable) or 0
            free = tree.substituted(factor.exponent, self.node.variable, self._integer(0))
            yield from (replace(factor, exponent=e) for e in (free, self._line(0, beta)))
        elif self._direction(factor):
            yield factor
        elif isinstance(factor, tree.Power) and isinstance(factor.exponent, tree.Integer):
            parts = [*self._separated(factor.base)] if factor.exponent.value > 0 else [factor.base]
            yield from (replace(factor, base=part) for part in parts)
        elif isinstance(factor, tree.Call) and factor.function == "binomial":
            a, b = factor.arguments
            if self._direction(a) != _OF_N or (slope_of(a, self.n) or 0) < 1:
                yield factor
                return
            top, *below = (tree.Call(place, "factorial", (x,)) for x in (a, b, tree.minus(a, b)))
            yield from (top, *(tree.Reciprocal(place, x) for x in below))
        else:
            yield factor

    def _is_power(self, node: Node) -> bool:
        """Whether it is cᵉ, for a number c other than 0 and an integer slope of e in k."""
        return (
            isinstance(node, tree.Power)
            and not tree.free_symbols(node.base)
            and slope_of(node.exponent, self.node.variable) is not None
            and self._is_hypergeometric(node)
        )


def _hoisted(node: Node) -> Node | None:
    if not isinstance(node, tree.Sum):
        return None
    parts = tree.multiplicands(tree.rewritten(node.body, _hoisted))
    outside = [x for x in parts if tree.free_symbols(x) and not depends_on(x, node.variable)]
    if not outside:
        return node
    inside = [x for x in parts if x not in outside] or [tree.Integer(node.place, 1)]
    return tree.times(*outside, replace(node, body=tree.times(*inside)))
