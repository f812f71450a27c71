"""A formula with no variable, as one of SymPy's constants in which each infinite sum is a symbol.

Importing this imports SymPy.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import sympy

from dfinite.errors import NumbersNeededError, UndecidedError
from dfinite.holonomic.sequences import Recurrence
from dfinite.reading.constants import is_zero, to_sympy, value_at
from dfinite.reading.open_sums import closed
from dfinite.reading.tails import Scope
from dfinite.reading.values import MissingTermError, NoValueError, PastTheEndError, Values
from dfinite.rings.numbers import is_exact
from dfinite.syntax import tree
from dfinite.syntax.place import Place
from dfinite.syntax.tree import Node

# So many terms are looked at for an irrational factor that they share, or for one with no value.
_PROBES = 12


@dataclass(frozen=True)
class PowerSum:
    """Σ a(n)·pointⁿ over all the terms of a, for a constant of SymPy's."""

    a: Recurrence
    point: Any = sympy.S.One
    place: Place | None = None


@dataclass
class Constants:
    """Reads trees, and keeps the `sums` that its symbols stand for.

    Each of the `parts` must be finite, even if SymPy has cancelled it.
    """

    unknown: tree.Table | None = None
    parts: list[Any] = field(default_factory=list)
    sums: dict[Any, PowerSum] = field(default_factory=dict)

    def symbol(self, total: PowerSum) -> Any:
        """Sums that are written alike share one."""
        for symbol, other in self.sums.items():
            if (other.a, other.point) == (total.a, total.point):
                return symbol
        self.sums[symbol := sympy.Dummy()] = total
        return symbol

    def __call__(self, node: Node) -> Any:
        if names := tree.parameters_in(node):
            raise NumbersNeededError(names, "a numerical value")
        if not tree.has_open_limit(node):
            return self._finite(node)
        match node:
            case tree.Add() | tree.Multiply():
                kind = sympy.Add if isinstance(node, tree.Add) else sympy.Mul
                return kind(*map(self, node.operands))
            case tree.Negative():
                return -self(node.operand)
            case tree.Reciprocal():
                return self._applied(node, [self(node.operand), -1])
            case tree.Call(function="sqrt"):
                return self._applied(node, [self(node.arguments[0]), sympy.S.Half])
            case tree.Power() | tree.Call():
                return self._applied(node, [*map(self, tree.children(node))])
            case tree.Sum() if tree.Open in (type(node.lower), type(node.upper)):
                return self._sum(node)
            case tree.Sum():
                indices = range(self._end(node.lower, -1), self._end(node.upper, 1) + 1)
                node.place.require("order", len(indices), "the number of infinite sums")
                numbers = (tree.Integer(node.place, k) for k in indices)
                if indices or not node.signed:
                    return sympy.Add(
                        *(self(tree.substituted(node.body, node.variable, k)) for k in numbers)
                    )
        raise node.place.unsupported("of what is infinite, only a sum has a value here")

    def _applied(self, node: Node, arguments: list[Any]) -> Any:
        if (value := value_at(node, arguments)) is None:
            raise node.place.error("this has no value")
        self.parts.append(to_sympy(value))
        return self.parts[-1]

    def _finite(self, node: Node) -> Any:
        try:
            return to_sympy(
                replace(Scope("", 0, self.unknown).values(0), point={}, shortcut=None).number(node)
            )
        except MissingTermError:
            raise node.place.unsupported("it needs a term that is not known") from None
        except NoValueError:
            raise node.place.error("this has no value") from None

    def _end(self, limit: Node, sign: int) -> int:
        return sign * int(sympy.floor(sign * self._finite(limit)))

    def _sum(self, node: tree.Sum) -> Any:
        place, k = node.place, tree.Symbol(node.place, node.variable)
        if not isinstance(node.lower, tree.Open):
            return self._from(node, node.body, self._end(node.lower, -1))
        if not node.lower.written and self.unknown and tree.terms_in(node.body):
            raise place.error("say where this sum starts")
        reflected = tree.substituted(node.body, k.name, tree.Negative(place, k))
        if not isinstance(node.upper, tree.Open):
            return self._from(node, reflected, -self._end(node.upper, 1))
        below = self._from(node, reflected, 1)
        if not node.lower.written and any(self.sums[x].a.order for x in below.free_symbols):
            raise place.error("say where this sum starts")
        return below + self._from(node, node.body, 0)

    def _from(self, node: tree.Sum, body: Node, first: int) -> Any:
        """An irrational factor goes before the sum, and an irrational cᵏ into the point."""
        k, scale, point, kept = node.variable, sympy.S.One, sympy.S.One, []
        for factor in tree.multiplicands(body):
            if not tree.depends_on(factor, k):
                scale *= self(factor)
            elif pair := self._irrational_power(factor, k):
                scale, point = scale * pair[0], point * pair[1]
            else:
                kept.append(factor)
        if not scale.free_symbols and is_zero(scale):
            # The sum converges then, whatever the other factors are.
            kept.append(tree.Integer(node.place, 0))
        summand = closed(tree.times(tree.Integer(node.place, 1), *kept), k, [], False, 0)
        if tree.has_open_limit(summand):
            raise node.place.unsupported("an infinite sum inside another is not read")
        scope = Scope(k, first, self.unknown)
        values = (self._term(node, scope.values(j), summand) for j in range(first, first + _PROBES))
        if irrational := [x for x in values if not is_exact(x)]:
            common = irrational[0].as_coeff_Mul()[1]
            scale, summand = (
                scale * common,
                tree.times(summand, tree.Foreign(node.place, 1 / common, ())),
            )
        try:
            a = scope.sequence_of(summand, k, first)
        except NoValueError:
            raise node.place.error("a term of this sum has no value") from None
        total = self.symbol(PowerSum(a, point, node.place))
        return scale * total

    @staticmethod
    def _term(node: tree.Sum, values: Values, summand: Node) -> Any:
        try:
            return values.number(summand)
        except PastTheEndError:
            raise UndecidedError("a list of terms does not settle an infinite sum") from None
        except NoValueError:
            index = values.point[node.variable]
            raise node.place.error(f"this sum has no term at {node.variable} = {index}") from None

    def _irrational_power(self, factor: Node, k: str) -> tuple[Any, Any] | None:
        """The c and x of a factor c·xᵏ, if x is not rational."""
        sign = -1 if isinstance(factor, tree.Reciprocal) else 1
        power = factor.operand if isinstance(factor, tree.Reciprocal) else factor
        if isinstance(power, tree.Call) and power.function == "exp":
            power = tree.Power(power.place, tree.Call(power.place, "e", ()), power.arguments[0])
        if not isinstance(power, tree.Power) or tree.depends_on(power.base, k):
            return None
        if tree.has_open_limit(power):
            return None
        if (slope := _slope(power.exponent, k)) is None:
            return None
        base = self._finite(power.base)
        if base == 0 or (x := base ** (sign * self._finite(slope))).is_Rational:
            return None
        zero = tree.substituted(power.exponent, k, tree.Integer(power.place, 0))
        return base ** (sign * self._finite(zero)), x


def _slope(node: Node, k: str) -> Node | None:
    """That of a tree that is written as linear in k."""
    if not tree.depends_on(node, k):
        return tree.Integer(node.place, 0)
    if isinstance(node, tree.Symbol):
        return tree.Integer(node.place, 1)
    parts = tree.children(node)
    slopes = [slope for part in parts if (slope := _slope(part, k))]
    varying = [i for i, part in enumerate(parts) if tree.depends_on(part, k)]
    if len(slopes) < len(parts):
        return None
    if isinstance(node, tree.Add):
        return tree.Add(node.place, tuple(slopes))
    if isinstance(node, tree.Negative):
        return tree.Negative(node.place, slopes[0])
    if isinstance(node, tree.Multiply) and len(varying) == 1:
        return tree.times(*(slopes[i] if i in varying else x for i, x in enumerate(parts)))
    return None
