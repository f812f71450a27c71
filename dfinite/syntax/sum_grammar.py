"""The ways to write a sum, a product or an integral, with its limits."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from itertools import islice, pairwise

from dfinite.syntax import ambiguity, tree
from dfinite.syntax.cursor import Cursor
from dfinite.syntax.tokens import Token
from dfinite.syntax.tree import Node
from dfinite.syntax.vocabulary import BRACKETS, RELATIONS


@dataclass(frozen=True)
class _Range:
    variable: str
    lower: Node
    upper: Node
    alone: bool = False


class SumGrammar(Cursor, ABC):
    @abstractmethod
    def expression(self) -> Node: ...

    @abstractmethod
    def condition(self) -> Node: ...

    @abstractmethod
    def _product(self) -> Node: ...

    @abstractmethod
    def _argument(self) -> Node: ...

    def _repeated(self, sign: Token) -> Node:
        """A sum or a product. The outermost of its ranges comes first."""
        if self.take("_") or self.sees("{"):
            ranges, body = self._under_the_sign(sign)
        else:
            ranges, body = self._in_brackets()
        kind = tree.Sum if sign.kind == "sum" else tree.Product
        for limits in reversed(ranges):
            if limits.alone:
                body = tree.substituted(body, limits.variable, limits.lower)
            else:
                body = kind(sign.place, body, limits.variable, limits.lower, limits.upper)
        return body

    def _under_the_sign(self, sign: Token) -> tuple[list[_Range], Node]:
        """Sum_{k=0..n} f, \\sum_{k=0}^n f, Sum_{k=0..n, k odd} f or sum{k=0..n, f}.

        Outside the braces, the summand is one product.
        """
        unbounded, conditions, body = tree.Open(sign.place), [], None
        first = self.position
        if not self.take("{"):
            return [_Range(self._bound_variable(), unbounded, unbounded)], self._product()
        ranges = self._shared_ranges(unbounded)
        while self.take(",", ";"):
            if self.sees("variable", "=") and any(token.kind == ".." for token in self.ahead()):
                ranges += self._ranges(unbounded)
            elif self._item_is_relation(0):
                conditions.append(self.condition())
            else:
                body = self.expression()
                break
        self.expect("}")
        if ranges[0].upper is ranges[0].lower is not unbounded:
            self.expect("^", what=f"the upper limit of the {sign.kind}")
            upper = self._raised_limit()
            ranges = [replace(x, upper=upper) if x.upper is x.lower else x for x in ranges]
        if body is None:
            # A fraction takes its two arguments with it.
            after = next(islice(self.ahead(), 3 if self.sees(r"\frac") else 1, None), None)
            body = self._product()
            if sign.kind == "product":
                enclosed = after is None or after is self.peek()
                ambiguity.check_reach(self, body, ranges[-1].variable, enclosed=enclosed)
        for condition in [*conditions]:
            _require_natural_parts(condition, ranges)
            if further := self._further_range(condition, ranges, first):
                conditions.remove(condition)
                ranges.append(further)
        if conditions:
            neutral = tree.Integer(sign.place, int(sign.kind == "product"))
            body = tree.either(tree.Call(sign.place, "and", tuple(conditions)), body, neutral)
        return ranges, body

    def _further_range(self, condition: Node, ranges: list[_Range], first: int) -> _Range | None:
        """The second of 0 ≤ k ≤ n, 0 ≤ j ≤ k, if j stands neither in the first nor outside the sum.

        That is the one that was just read, from the position `first` on.
        """
        match condition:
            case tree.Call(function="and", arguments=(tree.Relation() as x, tree.Relation() as y)):
                low, high = (x, y) if x.left is y.right else (y, x)
            case _:
                return None
        j, signs = low.left, {low.sign, high.sign}
        if not isinstance(j, tree.Symbol) or j is not high.right or signs - {">", ">="}:
            return None
        limits = [low.right, high.left, *(end for x in ranges for end in (x.lower, x.upper))]
        taken = {"n", *(x.variable for x in ranges)}
        taken |= {token.text for token in (*self.tokens[:first], *self.tokens[self.position :])}
        if j.name in taken or any(tree.depends_on(end, j.name) for end in limits):
            return None
        return _Range(j.name, _least(low.right, low.sign), _greatest(high.left, high.sign))

    def _shared_ranges(self, unbounded: Node) -> list[_Range]:
        """Those that come first. In i, j = 0..n and in 0 ≤ i, j ≤ n, both have the one range."""
        names = self._names_before_a_relation()
        ranges = self._ranges(unbounded)
        if not names and ranges[0].upper is unbounded and self.sees(",", "variable"):
            position = self.position
            self.take(",")
            others = self._names_before_a_relation()
            is_bound = self.sees("variable", "<=") or self.sees("variable", "<")
            if is_bound and not ranges[1:] and self.peek().text != ranges[0].variable:
                last = self._ranges(unbounded)[0]
                names, ranges = (
                    [ranges[0].variable, *others],
                    [replace(last, lower=ranges[0].lower)],
                )
            else:
                self.position = position
        names = [name for name in names if all(name != x.variable for x in ranges)]
        if names and ranges[1:]:
            raise self.peek().place.error(f"the sum gives no range for {names[0]}")
        return [*(replace(ranges[0], variable=name) for name in names), *ranges]

    def _names_before_a_relation(self) -> list[str]:
        count = 0
        while self.peek(2 * count).kind == "variable" and self.peek(2 * count + 1).kind == ",":
            count += 1
        bare = (self.peek(2 * count).kind, self.peek(2 * count + 1).kind) == ("variable", "}")
        if not (bare or self._item_is_relation(2 * count)):
            return []
        names = [self.peek(2 * i).text for i in range(count)]
        self.position += 2 * count
        return names

    def _item_is_relation(self, skip: int) -> bool:
        kinds = (token.kind for token in self.ahead(skip))
        return next((kind for kind in kinds if kind in (*RELATIONS, ",", ";")), "") in RELATIONS

    def _raised_limit(self) -> Node:
        if not self.take("{"):
            return self._limit() if self.sees("∞") else self._argument()
        upper = self._limit()
        self.expect("}")
        return upper

    def _ranges(self, unbounded: Node) -> list[_Range]:
        """k, k = 0..n, k ≥ 0, k < n, 0 ≤ i ≤ j ≤ n or i + j = n. For k = 0, both limits are 0."""
        if self.sees("variable", "}"):
            return [_Range(self._bound_variable(), unbounded, unbounded)]
        if self.sees("variable", "="):
            variable, lower = self._lower_limit("=")
            return [_Range(variable, lower, self._limit() if self.take("..") else lower)]
        sides, signs = [self._limit("-")], [self.expect(*RELATIONS, what="'<=', as in 0 <= k <= n")]
        sides.append(self._limit())
        while sign := self.take(*RELATIONS):
            signs.append(sign)
            sides.append(self._limit())
        kinds = {sign.kind for sign in signs}
        if kinds == {"="} and len(sides) == 2 and isinstance(sides[0], tree.Add):
            return self._compositions(sides[0].operands, sides[1])
        if len(sides) == 2:  # The variable is on the left, if a symbol is.
            first = isinstance(sides[0], tree.Symbol)
            sides = [unbounded, *sides] if first else [*sides, unbounded]
            signs = signs * 2
        if kinds <= {">", ">="}:
            sides, signs = sides[::-1], signs[::-1]
        elif not kinds <= {"<", "<="}:
            raise signs[-1].place.error("the signs of a range must point one way")
        lower, ranges = _least(sides[0], signs[0].kind), []
        for (middle, above), sign in zip(pairwise(sides[1:]), signs[1:], strict=True):
            ranges.append(_Range(_name(middle), lower, _greatest(above, sign.kind)))
            lower = _least(lower, sign.kind)
        return ranges[::-1]

    def _compositions(self, parts: tuple[Node, ...], total: Node) -> list[_Range]:
        """The last part is what the others leave."""
        ranges = []
        for part in parts[:-1]:
            ranges.append(_Range(_name(part), tree.Integer(part.place, 0), total))
            total = tree.minus(total, part)
        return [*ranges, _Range(_name(parts[-1]), total, total, alone=True)]

    def _in_brackets(self) -> tuple[list[_Range], Node]:
        """sum(f, k=0..n), sum(k=0..n, f), sum(k=0, n, f), sum(f, k, 0, n), Sum(f, (k, 0, n)) or
        Sum[f, {k, 0, n}]."""
        outer = self.expect("(", "[", what="the limits of the sum")
        if self.sees("variable", "="):
            variable, lower = self._lower_limit("=")
            self.expect("..", ",")
            ranges = [_Range(variable, lower, self._limit())]
            self.expect(",")
            body = self.expression()
        else:
            body, ranges = self.expression(), []
            self.expect(",")
            ranges.append(self._listed_range())
            while self.take(","):
                # Mathematica puts the outermost range first, and SymPy last.
                ranges.insert(len(ranges) if outer.kind == "[" else 0, self._listed_range())
        self.expect(BRACKETS[outer.kind])
        return ranges, body

    def _listed_range(self) -> _Range:
        inner = self.take("(", "{")
        separator = "=" if self.sees("variable", "=") else ","
        variable, lower = self._lower_limit(separator)
        if inner and inner.kind == "{" and self.sees("}"):
            self.expect("}")
            return _Range(variable, tree.Integer(lower.place, 1), lower)
        self.expect(".." if separator == "=" else ",")
        upper = self._limit()
        if inner:
            self.expect(BRACKETS[inner.kind])
        return _Range(variable, lower, upper)

    def _integral(self, sign: Token) -> Node:
        """Integral f dx, Integral_{t=0..x} f dt, \\int_0^x f dt or int(f, t=0..x)."""
        variable, lower, upper = "", None, None
        if self.take("_"):
            if not (
                self.sees("{", "variable", "=")
                or self.sees("number")
                or self.sees("{", "number", "}")
            ):
                raise sign.place.error(_DEFINITE)
            if self.sees("{", "variable", "="):
                self.expect("{")
                [limits] = self._ranges(tree.Open(sign.place))
                self.expect("}")
                variable, lower, upper = limits.variable, limits.lower, limits.upper
            else:
                lower = self._argument()
            if self.take("^"):
                upper = self._raised_limit()
        inside = (
            {token.kind for token in self.ahead(1)} if self.peek().kind in ("(", "[") else set()
        )
        bracket = self.take("(", "[") if inside & {",", "§d"} else None
        closed = bracket or any(token.kind == "§d" for token in self.ahead())
        body = self.expression() if closed else self._product()
        if self.take("§d"):
            variable = self._bound_variable()
        elif bracket and self.take(","):
            if self.sees("variable", BRACKETS[bracket.kind]):
                variable = self._bound_variable()
            else:
                limits = self._listed_range()
                variable, lower, upper = limits.variable, limits.lower, limits.upper
        if bracket:
            self.expect(BRACKETS[bracket.kind])
        upper = upper or tree.Symbol(sign.place, variable)
        if (
            (lower and lower != tree.Integer(sign.place, 0))
            or not tree.symbols_in(upper)
            or upper is lower
        ):
            raise sign.place.error(_DEFINITE)
        return tree.Operation(sign.place, body, variable, "integral", upper)

    def _bound_variable(self) -> str:
        return self.expect("variable", what="the variable of the sum").text

    def _lower_limit(self, separator: str) -> tuple[str, Node]:
        variable = self._bound_variable()
        self.expect(separator)
        return variable, self._limit("-")

    def _limit(self, sign: str = "+") -> Node:
        if self.sees(sign, "∞") or (sign == "+" and self.sees("∞")):
            self.take(sign)
            return tree.Open(self.expect("∞").place, written=True)
        return self.expression()


_DEFINITE = "a definite integral is not read, only that of a series from 0 to its variable"


def _name(node: Node) -> str:
    if not isinstance(node, tree.Symbol):
        raise node.place.error("expected the variable of the sum")
    return node.name


def _least(limit: Node, sign: str) -> Node:
    """The least k above a limit. A sum rounds a fractional limit inwards."""
    strict = sign in ("<", ">") and not isinstance(limit, tree.Open)
    return tree.plus(tree.floor(limit), 1) if strict else limit


def _greatest(limit: Node, sign: str) -> Node:
    strict = sign in ("<", ">") and not isinstance(limit, tree.Open)
    return tree.minus(tree.ceiling(limit), tree.Integer(limit.place, 1)) if strict else limit


def _require_natural_parts(condition: Node, ranges: list[_Range]) -> None:
    """The parts of i + j = n start at 0, which i ≥ -1 would not change."""
    parts = [x.variable for x in ranges] if any(x.alone for x in ranges) else []
    for node in tree.walk(condition):
        match node:
            case tree.Relation(left=tree.Symbol(name=name), right=low) if name in parts:
                if any(isinstance(x, tree.Negative) for x in [low, *tree.children(low)][:2]):
                    raise node.place.error("these parts start at 0; give each index its limits")
