"""A sum over an unknown sequence, written with the partial sums of further unknowns.

Σ_{k=l..u} f(n)·g(k) = f(n)·G(u), where G(k) - G(k-1) = g(k), G(l-1) = 0, and g holds the unknown.
Only polynomials and powers are multiplied out, so the two sides have values at the same indices.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from math import factorial, prod

from flint import fmpq, fmpq_mpoly

from dfinite.errors import UnsupportedError
from dfinite.reading.equations import line_of, written_out
from dfinite.reading.summands import Summands
from dfinite.sums.plane import K, N
from dfinite.syntax import tree
from dfinite.syntax.tree import Node, depends_on, terms_in


def without_sums(zeros: Sequence[Node], variable: str) -> tuple[list[Node], list[str]]:
    """The equations zero = 0 followed by one for each G, and the names of the Gs."""
    sums = _PartialSums(variable, list(zeros))
    # The list grows while it is read, since a summand may hold a sum.
    return [tree.rewritten(zero, sums.rule) for zero in sums.zeros], list(sums.names.values())


class _PartialSums:
    def __init__(self, n: str, zeros: list[Node]) -> None:
        self.n, self.zeros = n, zeros
        self.k = tree.unused(n, {x.name for zero in zeros for x in tree.symbols_in(zero)})
        self.k = tree.unused(self.k, {n})
        self.names: dict[tuple[Node, int], str] = {}

    def rule(self, node: Node) -> Node | None:
        if not isinstance(node, tree.Sum) or not terms_in(node):
            return None
        if (terms := written_out(node, self.n)) is None:
            body = tree.substituted(node.body, node.variable, tree.Symbol(node.place, self.k))
            terms = self._total(replace(node, body=body, variable=self.k))
        return tree.rewritten(terms, self.rule)

    def _is_mixed(self, node: Node) -> bool:
        return depends_on(node, self.n) and depends_on(node, self.k)

    def _total(self, node: tree.Sum, *, turned: bool = False) -> Node:
        """With the sum split and turned until the index of each unknown is free of n."""
        lower, upper = (line_of(x, self.n) for x in (node.lower, node.upper))
        if not lower or not upper:
            raise _refusal(node)
        if not terms_in(node.body):
            return node
        factors = tree.multiplicands(node.body)
        holder = next((x for x in factors if terms_in(x) and self._is_mixed(x)), None)
        if holder is None:
            if lower[0] or upper[0] != 1:
                raise _refusal(node)
            return self._separated(node, factors, lower[1])
        if isinstance(holder, tree.Add):
            bodies = (tree.replaced(tree.times(*factors), holder, x) for x in holder.operands)
            parts = (self._total(replace(node, body=x), turned=turned) for x in bodies)
            return tree.Add(node.place, tuple(parts))
        p = self._polynomial(terms_in(holder)[0].index)
        if turned or p is None or p.total_degree() != 1 or abs(p[0, 1]) != 1:
            raise _refusal(node)
        # The index is s·k + rest, and becomes the new k.
        s, rest = p[0, 1], p - p[0, 1] * K
        if p[1, 0].q != 1 or p[0, 0].q != 1:
            raise _refusal(node)
        body = tree.substituted(node.body, self.k, self._tree(node, s * (K - rest)))
        ends = [self._tree(node, s * (u * N + v) + rest) for u, v in (lower, upper)][:: int(s.p)]
        body = tree.rewritten(body, self._collected)
        return self._total(replace(node, body=body, lower=ends[0], upper=ends[1]), turned=True)

    def _separated(self, node: tree.Sum, factors: list[Node], lower: int) -> Node:
        place, n = node.place, tree.Symbol(node.place, self.n)
        parts: list[Node] = []
        for flat in self._multiplied(node, factors):
            outside = [x for x in flat if depends_on(x, self.n)]
            g = tree.times(tree.Integer(place, 1), *(x for x in flat if not depends_on(x, self.n)))
            if (g, lower) not in self.names:
                self.names[g, lower] = name = f"sum {len(self.names)}"
                step = tree.minus(*(tree.Term(place, name, x) for x in (n, tree.plus(n, -1))))
                self.zeros.append(tree.minus(step, tree.substituted(g, self.k, n)))
            parts.append(tree.times(*outside, tree.Term(place, self.names[g, lower], node.upper)))
        ordered = tree.Relation(place, node.upper, ">=", node.lower)
        return tree.Cases(place, (tree.Add(place, tuple(parts)),), (ordered,))

    def _multiplied(self, total: tree.Sum, factors: list[Node]) -> list[list[Node]]:
        choices = [self._products(total, x) for x in factors]
        total.place.require("order", prod(map(len, choices)), "the number of unlike terms")
        return [[x for group in choice for x in group] for choice in product(*choices)]

    def _products(self, total: tree.Sum, node: Node) -> list[list[Node]]:
        """The node as a sum of products whose factors each hold only one of n and k."""
        if not self._is_mixed(node):
            return [[node]]
        if (terms := self._exponential(node)) is not None:
            return [
                [
                    self._tree(node, sum(c * N**i for (i, d), c in p.terms() if d == j)),
                    self._tree(node, K**j),
                    *self._powers(node, bases),
                ]
                for p, bases in terms
                for j in range(p.degrees()[1] + 1)
            ] or [[tree.Integer(node.place, 0)]]
        factors = tree.multiplicands(node)
        match node:
            case tree.Add():
                return [row for x in node.operands for row in self._products(total, x)]
            case tree.Call(function="binomial", arguments=[x, tree.Integer(value=d)]) if d < 32:
                falling = (tree.plus(x, -j) for j in range(d))
                factors = [tree.times(tree.number(x.place, fmpq(1, factorial(d))), *falling)]
            case tree.Power(exponent=tree.Integer(value=e)) if (
                e and len(tree.multiplicands(node.base)) > 1
            ):
                factors = [replace(node, base=x) for x in tree.multiplicands(node.base)]
        if factors == [node]:
            raise _refusal(total)
        return self._multiplied(total, factors)

    def _powers(self, at: Node, bases: Sequence[fmpq]) -> list[Node]:
        pairs = zip(bases, (self.n, self.k), strict=True)
        return [
            tree.Power(at.place, tree.number(at.place, base), tree.Symbol(at.place, name))
            for base, name in pairs
            if base != 1
        ]

    def _exponential(self, node: Node) -> list[tuple[fmpq_mpoly, Sequence[fmpq]]] | None:
        """The node as Σ p(n, k)·xⁿ·yᵏ, by the polynomials p and the bases (x, y)."""
        try:
            terms = Summands({self.n: N, self.k: K})(node)
        except UnsupportedError:
            return None
        if any(t.factors or t.rational.bottom.total_degree() for t in terms):
            return None
        return [(t.rational.top / t.rational.bottom, t.bases) for t in terms]

    def _polynomial(self, node: Node) -> fmpq_mpoly | None:
        match self._exponential(node):
            case [(p, bases)] if all(base == 1 for base in bases):
                return p
        return None

    def _collected(self, node: Node) -> Node | None:
        p = self._polynomial(node) if isinstance(node, tree.Add) and self._is_mixed(node) else None
        return None if p is None else self._tree(node, p)

    def _tree(self, at: Node, p: fmpq_mpoly | int) -> Node:
        n, k = (tree.Symbol(at.place, name) for name in (self.n, self.k))
        terms = (
            tree.times(tree.number(at.place, c), *[n] * i, *[k] * j)
            for (i, j), c in (p + 0 * K).terms()
        )
        return tree.Add(at.place, (tree.Integer(at.place, 0), *terms))


def _refusal(node: tree.Sum) -> UnsupportedError:
    return node.place.unsupported("no recurrence is known for this sum over the sequence")
