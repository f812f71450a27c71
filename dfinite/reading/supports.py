"""Where the terms of nested sums can be other than zero, as linear inequalities.

No convention enters. A binomial C(x, y) gives y ≥ 0, and y ≤ x only where x ≥ 0 is proved.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from flint import fmpq

from dfinite.reading.bounds import ARITHMETIC, slope_of
from dfinite.reading.values import Values
from dfinite.sums.polyhedra import Affine, Horizon, Region, bounds_on, without
from dfinite.syntax import tree
from dfinite.syntax.tree import Node

# The variable of the formula. It has not the number 0, for which inequalities hold only in the end.
_N = Affine.variable(1)
# A constraint, and perhaps another that must be proved before it counts.
_Rule = tuple[Affine, Affine | None]


@dataclass(frozen=True)
class Nest:
    """The variable and the indices of the sums and products around, outermost first, and limits.

    `names` has an entry for each number, so the last of equal names is the one in sight.
    """

    names: tuple[str, ...]
    region: Region = ()

    @staticmethod
    def of(variable: str) -> Nest:
        return Nest(("", variable))

    def inside(self, node: tree.Sum | tree.Product) -> Nest:
        k = Affine.variable(len(self.names))
        lower, upper = map(self._affine, (node.lower, node.upper))
        # A sum of SymPy's also has terms where its limits cross.
        signed = isinstance(node, tree.Sum) and node.signed
        ends = [] if signed else [lower and k - lower, upper and upper - k]
        return Nest((*self.names, node.variable), (*self.region, *filter(None, ends)))

    def limit(self, node: tree.Sum, sign: int) -> tuple[Affine, bool] | None:
        """A lower limit for the sign 1, or an upper one, and whether it needs the variable ≥ 0."""
        inner, own = self.inside(node), len(self.names)
        rules = [*inner._rules(node.body, 1, [own + 1])]
        for assumed in [(), *[(_N,)] * self._in_sight(_N)]:
            rows = _proved([*inner.region, *assumed], rules)
            for i in sorted({i for x in rows for i in x.indices if i > own}):
                rows = without(i, rows)
            bounds = [x for x in bounds_on(own, rows)[sign < 0] if self._in_sight(x)]
            if bounds:
                x = min(bounds, key=lambda x: (abs(x.slope(own)), len(x.slopes), x.constant))
                return Affine.variable(own) - x * (1 / x.slope(own)), bool(assumed)
        return None

    def _in_sight(self, x: Affine) -> bool:
        names = self.names
        return all(names[i] not in names[i + 1 :] for i in x.indices if i < len(names))

    def _affine(self, node: Node) -> Affine | None:
        numbers = {name: i for i, name in enumerate(self.names)}
        slopes = {x.name: slope_of(node, x.name) for x in tree.free_symbols(node)}
        if isinstance(node, tree.Open) or None in slopes.values() or slopes.keys() - numbers:
            return None
        if not all(isinstance(x, ARITHMETIC) for x in tree.walk(node)):
            return None
        constant = Values(dict.fromkeys(slopes, 0)).rational(node)
        if not isinstance(constant, fmpq) or constant.q != 1:
            return None
        terms = (Affine.variable(numbers[name]) * (c or 0) for name, c in slopes.items())
        return sum(terms, Affine(constant))

    def _rules(self, node: Node, side: int, free: list[int]) -> Iterator[_Rule]:
        """`side` is -1 below the line. The next inner index takes the number in `free`."""
        match node:
            case tree.Multiply() | tree.Negative():
                for child in tree.children(node):
                    yield from self._rules(child, side, free)
            case tree.Reciprocal():
                yield from self._rules(node.operand, -side, free)
            case tree.Power(exponent=tree.Integer(value=exponent)) if exponent > 0:
                yield from self._rules(node.base, side, free)
            case tree.Call(function="factorial") if side < 0:
                if x := self._affine(node.arguments[0]):
                    yield x, None
            case tree.Call(function="binomial") if side > 0:
                top, bottom = map(self._affine, node.arguments)
                if bottom:
                    yield bottom, None
                if top and bottom:
                    yield top - bottom, top
            case tree.Cases(values=(value, tree.Integer(value=0))) if side > 0:
                yield from ((x, None) for x in self._constraints(node.conditions[0]))
                yield from self._rules(value, side, free)
            case tree.Sum() if side > 0:
                inner = Nest(self.names + ("",) * (free[0] - len(self.names))).inside(node)
                free[0] += 1
                yield from ((x, None) for x in inner.region)
                yield from inner._rules(node.body, side, free)

    def _constraints(self, condition: Node) -> Iterator[Affine]:
        match condition:
            case tree.Call(function="and"):
                for part in condition.arguments:
                    yield from self._constraints(part)
            case tree.Relation():
                if gap := self._affine(tree.minus(condition.left, condition.right)):
                    yield from {">": [gap - 1], ">=": [gap], "=": [gap, -gap], "!=": []}[
                        condition.sign
                    ]


def _proved(rows: list[Affine], rules: list[_Rule]) -> list[Affine]:
    while ready := [(x, need) for x, need in rules if not need or Horizon(0).implies(rows, need)]:
        rows, rules = rows + [x for x, _ in ready], [rule for rule in rules if rule not in ready]
    return rows
