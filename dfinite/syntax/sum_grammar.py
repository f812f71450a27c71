"""The ways to write a sum and its limits."""

from abc import ABC, abstractmethod

from dfinite.syntax import tree
from dfinite.syntax.cursor import Cursor
from dfinite.syntax.tokens import Token
from dfinite.syntax.tree import Node
from dfinite.syntax.vocabulary import BRACKETS


class SumGrammar(Cursor, ABC):
    @abstractmethod
    def expression(self) -> Node: ...

    @abstractmethod
    def _product(self) -> Node: ...

    @abstractmethod
    def _argument(self) -> Node: ...

    def _sum_with_limits(self, sign: Token) -> Node:
        """Sum_{k=0..n} f, \\sum_{k=0}^n f, \\sum_{0≤k≤n} f, \\sum_{k≥0} f or \\sum_k f.

        The summand is one product.
        """
        if self.sees("{", "variable", "="):
            variable, lower, upper = self._from_to()
        else:
            variable, lower, upper = self._condition(tree.Open(sign.place))
        return tree.Sum(sign.place, self._product(), variable, lower, upper)

    def _from_to(self) -> tuple[str, Node, Node]:
        self.expect("{")
        variable, lower = self._lower_limit("=")
        if not self.take(".."):
            self.expect("}")
            self.expect("^", what="the upper limit of the sum")
            if not self.take("{"):
                return variable, lower, self._limit() if self.sees("∞") else self._argument()
        upper = self._limit()
        self.expect("}")
        return variable, lower, upper

    def _condition(self, unbounded: Node) -> tuple[str, Node, Node]:
        if not self.take("{"):
            return self._bound_variable(), unbounded, unbounded
        if any(self.sees("variable", sign) for sign in ("}", ">=", ">")):
            variable, lower, upper = self._bound_variable(), unbounded, unbounded
            if sign := self.take(">=", ">"):
                lower = _least(self.expression(), sign)
        else:
            first, hint = self.expression(), "'<=', as in 0 <= k <= n"
            lower = _least(first, self.expect("<=", "<", what=hint))
            variable = self._bound_variable()
            sign = self.expect("<=", "<", what=hint)
            upper = _greatest(self.expression(), sign)
        self.expect("}")
        return variable, lower, upper

    def _sum_call(self, sign: Token) -> Node:
        """Maple's sum(f, k=0..n), SymPy's Sum(f, (k, 0, n)) or Mathematica's Sum[f, {k, 0, n}]."""
        outer = self.expect("(", "[", what="the limits of the sum")
        summand = self.expression()
        self.expect(",")
        inner = self.take("(", "{")
        variable, lower = self._lower_limit("," if inner else "=")
        self.expect("," if inner else "..")
        upper = self._limit()
        for bracket in filter(None, (inner, outer)):
            self.expect(BRACKETS[bracket.kind])
        return tree.Sum(sign.place, summand, variable, lower, upper)

    def _bound_variable(self) -> str:
        return self.expect("variable", what="the variable of the sum").text

    def _lower_limit(self, separator: str) -> tuple[str, Node]:
        variable = self._bound_variable()
        self.expect(separator)
        return variable, self._limit("-")

    def _limit(self, sign: str = "+") -> Node:
        if self.sees(sign, "∞") or (sign == "+" and self.sees("∞")):
            self.take(sign)
            return tree.Open(self.expect("∞").place)
        return self.expression()


def _least(limit: Node, sign: Token) -> Node:
    """The least k above a limit. A sum rounds a fractional limit inwards."""
    if sign.kind not in ("<", ">"):
        return limit
    below = tree.Call(limit.place, "floor", (limit,))
    return tree.Add(limit.place, (below, tree.Integer(sign.place, 1)))


def _greatest(limit: Node, sign: Token) -> Node:
    if sign.kind != "<":
        return limit
    one = tree.Negative(sign.place, tree.Integer(sign.place, 1))
    return tree.Add(limit.place, (tree.ceiling(limit), one))
