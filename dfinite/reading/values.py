"""The exact value of a tree, straight from the definitions."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from math import prod

from flint import fmpq, fmpz

from dfinite.errors import UndecidedError, excerpt
from dfinite.reading.sizes import require
from dfinite.syntax import tree
from dfinite.syntax.tree import Node


class NoValueError(ArithmeticError):
    """A division by zero, the factorial of a negative integer, or a term that does not exist."""


class IrrationalError(UndecidedError):
    """A part of the formula is not a rational number, though the whole may be."""


def _no_term(_index: int) -> fmpq:
    raise NoValueError


@dataclass(frozen=True)
class Values:
    """Values at a point. `term` gives those of the one sequence that the formula may name.

    A binomial is x(x-1)···(x-k+1)/k!, and zero for k < 0. The reciprocal of the factorial of a
    negative integer is zero. A sum with no term is zero, and its bounds are rounded inwards.
    Each node with a negative integer at the top of a binomial is added to `negative_tops`.
    A sum is added up, unless `shortcut` knows its value.
    """

    point: Mapping[str, int] = field(default_factory=dict)
    term: Callable[[int], fmpq] = _no_term
    negative_tops: list[Node] = field(default_factory=list)
    shortcut: Callable[[tree.Sum, Values], fmpq | None] | None = None

    def __call__(self, node: Node) -> fmpq:
        if (value := self._extended(node)) is None:
            raise NoValueError
        return value

    def rational(self, node: Node) -> fmpq | None:
        """The value, or None if there is no rational one."""
        try:
            return self(node)
        except (NoValueError, IrrationalError):
            return None

    def integer(self, node: Node) -> int:
        if (value := self(node)).q != 1:
            raise IrrationalError(f"{node.place}: this is {excerpt(value)}, not an integer")
        return int(value.p)

    def power(self, node: Node, base: fmpq, exponent: int) -> fmpq:
        if not base and exponent < 0:
            raise NoValueError
        if base.height_bits() < 2 and exponent:
            return base ** (2 - exponent % 2)
        self._admit(node, base.height_bits() * abs(exponent))
        return base**exponent

    def indices(self, node: tree.Sum) -> range:
        lower, upper = int(self(node.lower).ceil()), int(self(node.upper).floor())
        require(node.place, "terms", upper - lower, "the length of the sum")
        return range(lower, upper + 1)

    def at(self, variable: str, value: int) -> Values:
        return replace(self, point={**self.point, variable: value})

    def _extended(self, node: Node) -> fmpq | None:
        """None is a pole of Γ, which a product or a power passes on to a reciprocal."""
        match node:
            case tree.Integer():
                return fmpq(node.value)
            case tree.Symbol() if node.name in self.point:
                return fmpq(self.point[node.name])
            case tree.Add():
                return sum(map(self, node.operands), fmpq())
            case tree.Multiply():
                factors = [self._extended(operand) for operand in node.operands]
                finite = prod((x for x in factors if x is not None), start=fmpq(1))
                if all(x is not None for x in factors):
                    return finite
                if not finite:
                    raise NoValueError
                return None
            case tree.Negative():
                return None if (x := self._extended(node.operand)) is None else -x
            case tree.Reciprocal():
                return (
                    fmpq()
                    if (x := self._extended(node.operand)) is None
                    else self.power(node, x, -1)
                )
            case tree.Power():
                base, exponent = self._extended(node.base), self.integer(node.exponent)
                if base is None:
                    return fmpq() if exponent < 0 else None
                return self.power(node, base, exponent)
            case tree.Term():
                if (index := self(node.index)).q != 1:
                    raise NoValueError
                return self.term(int(index.p))
            case tree.Sum():
                if self.shortcut and (known := self.shortcut(node, self)) is not None:
                    return known
                parts = (self.at(node.variable, k)(node.summand) for k in self.indices(node))
                return sum(parts, fmpq())
            case tree.Call() if node.function != "bar":
                return self._call(node)
        raise node.place.error("this is a stray symbol")

    def _call(self, node: tree.Call) -> fmpq | None:
        x = self(node.arguments[0])
        if node.function == "floor":
            return fmpq(x.floor())
        if node.function == "sqrt":
            if x >= 0 and (root := fmpq(x.p.isqrt(), x.q.isqrt())) ** 2 == x:
                return root
            raise IrrationalError(f"{node.place}: this root is not rational")
        k = self.integer(node.arguments[-1]) - (node.function == "gamma")
        if node.function == "binomial":
            return self._binomial(node, x, k)
        if node.function == "rising":
            return self._rising(node, x, k)
        if node.function == "double_factorial":
            rising = self._rising(node, fmpq(1, 1 + k % 2), m := (k + 1) // 2)
            return None if rising is None else rising * fmpq(2) ** m
        return self._rising(node, fmpq(1), k)

    def _binomial(self, node: Node, x: fmpq, k: int) -> fmpq:
        if x.q == 1 and x < 0:
            self.negative_tops.append(node)
        if x.q == 1 and x >= 0:
            k = min(k, int(x.p) - k)
        if k < 0:
            return fmpq()
        return self._product(node, x - k + 1, k) / fmpz.fac_ui(fmpz(k))

    def _rising(self, node: Node, x: fmpq, count: int) -> fmpq | None:
        if count >= 0:
            return self._product(node, x, count)
        return 1 / below if (below := self._product(node, x + count, -count)) else None

    def _product(self, node: Node, x: fmpq, count: int) -> fmpq:
        """x(x+1)···(x+count-1)."""
        self._admit(node, count * (x.height_bits() + count.bit_length()))
        if x.q == 1:
            return fmpq(x.p.rising(count))
        return fmpq(prod((x.p + j * x.q for j in range(count)), start=fmpz(1)), x.q**count)

    def _admit(self, node: Node, bits: int) -> None:
        require(node.place, "expansion", bits * 3 // 10, "the number of digits")
