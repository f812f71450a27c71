"""Infinite sums and products of series: their shape, and how far they must be taken."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from flint import fmpq, fmpq_poly

from dfinite.reading.series.puiseux import Puiseux
from dfinite.reading.values import MissingTermError, NoValueError, PastTheEndError, Values
from dfinite.syntax import tree
from dfinite.syntax.tree import Node, depends_on


@dataclass(frozen=True)
class PowerSum:
    """factor·Σ coefficient·argument^(k - first), over k ≥ first. The coefficient is free of x."""

    factor: Node
    coefficient: Node
    argument: Node
    variable: str
    first: int

    def terms(self, values: Values) -> Callable[[int], Any]:
        """The coefficients from 0 on. A sequence is zero before its first term."""

        def term(j: int) -> Any:
            try:
                return values.at(self.variable, self.first + j).number(self.coefficient)
            except PastTheEndError:
                raise
            except MissingTermError:
                return fmpq()

        return term


def power_sum(node: tree.Sum, x: str, values: Values) -> PowerSum | None:
    """An infinite sum in which k meets x only in powers with a linear exponent."""
    k, one = node.variable, tree.Integer(node.place, 1)
    first = 0 if isinstance(node.lower, tree.Open) else int(values(node.lower).ceil())
    rows: list[list[Node]] = [[one], [one], [one]]
    factors, coefficients, arguments = rows
    for part, sign in tree.factors_of(node.body):
        signed = part if sign > 0 else tree.Reciprocal(part.place, part)
        if not depends_on(part, x) or not depends_on(part, k):
            (factors if depends_on(part, x) else coefficients).append(signed)
            continue
        if not isinstance(part, tree.Power) or depends_on(part.base, k):
            return None
        if (p := _polynomial(part.exponent, k, values)) is None or p.degree() > 1:
            return None
        for row, exponent in ((factors, p(first)), (arguments, p[1])):
            row.append(tree.Power(part.place, part.base, tree.number(part.place, sign * exponent)))
    if len(arguments) == 1:
        return None
    return PowerSum(
        tree.times(*factors), tree.times(*coefficients), tree.times(*arguments), k, first
    )


def _polynomial(node: Node, k: str, values: Values) -> fmpq_poly | None:
    """An exponent that is written as a polynomial in k."""
    if not depends_on(node, k):
        free = {symbol.name for symbol in tree.free_symbols(node)} <= values.point.keys()
        return fmpq_poly([c]) if free and isinstance(c := values.rational(node), fmpq) else None
    if isinstance(node, tree.Symbol):
        return fmpq_poly([0, 1])
    parts = [p for child in tree.children(node) if (p := _polynomial(child, k, values)) is not None]
    if len(parts) < len(tree.children(node)):
        return None
    first, *others = parts
    if isinstance(node, tree.Add | tree.Multiply | tree.Negative):
        for p in others:
            first = first + p if isinstance(node, tree.Add) else first * p
        return -first if isinstance(node, tree.Negative) else first
    if others and others[0].degree() < 1 and (e := others[0][0]).q == 1 and 0 <= e < 20:
        if isinstance(node, tree.Power):
            return first ** int(e.p)
        if isinstance(node, tree.Call) and node.function == "binomial":
            product = fmpq_poly([1])
            for j in range(int(e.p)):
                product *= (first - j) / (j + 1)
            return product
    return None


def last_needed(
    node: tree.Sum | tree.Product,
    lower: int,
    x: str,
    values: Values,
    precision: int,
    expand: Callable[[Node], Puiseux],
) -> int:
    """An index past which each term is O(x^precision), or each factor 1 + O(x^precision)."""
    k = node.variable

    def bounds(part: Node) -> list[fmpq_poly]:
        """Polynomials in k, the least of which is at most the order of the part."""
        if not depends_on(part, x):
            return [fmpq_poly()]
        if not depends_on(part, k) and _is_closed(part, x, values):
            return [fmpq_poly([expand(part).valuation])]
        match part:
            case tree.Negative():
                return bounds(part.operand)
            case tree.Add():
                return [p for operand in part.operands for p in bounds(operand)]
            case tree.Multiply():
                total = [fmpq_poly()]
                for operand in part.operands:
                    total = [p + q for p in total for q in bounds(operand)]
                return total
            case tree.Power() if not depends_on(part.base, k) and _is_closed(part.base, x, values):
                (base := expand(part.base)).unit()
                if not base.low:
                    return [fmpq_poly()]
                if (exponent := _polynomial(part.exponent, k, values)) is not None:
                    return [exponent * base.valuation]
            case tree.Reciprocal(operand=tree.Multiply(operands=operands)):
                return bounds(tree.times(*(tree.Reciprocal(y.place, y) for y in operands)))
            case tree.Power(exponent=tree.Integer(value=power)) if power > 0:
                return [p * power for p in bounds(part.base)]
        if starts_with_one(part, {k: lower}):
            return [fmpq_poly()]
        raise part.place.unsupported(f"it is not seen that the far terms in {k} are of high order")

    def starts_with_one(part: Node, least: dict[str, int]) -> bool:
        """Whether the part is 1 + O(x^ε), at all values of the indices from `least` on."""
        if isinstance(part, tree.Product) and (start := values.rational(part.lower)) is not None:
            return starts_with_one(part.body, {**least, part.variable: int(start.ceil())})
        if isinstance(part, tree.Multiply):
            return all(starts_with_one(operand, least) for operand in part.operands)
        if isinstance(part, tree.Power | tree.Reciprocal):
            return starts_with_one(tree.children(part)[0], least)
        rest = _besides_one(part)
        return rest is not None and all(_vanishes(term, x, least, values) for term in rest)

    def distances(part: Node) -> Iterator[fmpq_poly]:
        """The same bounds for the part less 1, provided that they are positive."""
        if isinstance(part, tree.Multiply):
            for operand in part.operands:
                yield from distances(operand)
        elif isinstance(part, tree.Power | tree.Reciprocal) and not (
            isinstance(part, tree.Power) and depends_on(part.exponent, x)
        ):
            yield from distances(tree.children(part)[0])
        elif (rest := _besides_one(part)) is not None:
            yield from (p for term in rest for p in bounds(term))
        else:
            raise part.place.unsupported(f"it is not seen that the far factors in {k} tend to 1")

    last = lower
    for p in bounds(node.body) if isinstance(node, tree.Sum) else distances(node.body):
        if p.degree() < 1 or p.leading_coefficient() < 0:
            raise node.place.unsupported(f"it does not converge as a power series in {x}")
        # Past Cauchy's bound on the roots, the polynomial stays above the precision.
        gap = (p - precision) / p.leading_coefficient()
        end = int(max(map(abs, gap.coeffs())).ceil()) + 1
        node.place.require("terms", end, "the number of terms")
        last = max([last, *(j for j in range(lower, end + 1) if gap(j) < 0)])
    return last


def _is_closed(node: Node, x: str, values: Values) -> bool:
    return {symbol.name for symbol in tree.free_symbols(node)} <= {x, *values.point}


def _besides_one(node: Node) -> list[Node] | None:
    """The other terms, if one of the terms is the number 1."""
    terms = list(node.operands) if isinstance(node, tree.Add) else [node]
    if (one := tree.Integer(node.place, 1)) not in terms:
        return None
    terms.remove(one)
    return terms


def _vanishes(term: Node, x: str, least: dict[str, int], values: Values) -> bool:
    """Whether a term is a positive power of x, times what is free of x."""
    powers = [(part, sign) for part, sign in tree.factors_of(term) if depends_on(part, x)]
    if len(powers) != 1 or powers[0][1] < 0:
        return False
    if (part := powers[0][0]) == (symbol := tree.Symbol(term.place, x)):
        return True
    if not isinstance(part, tree.Power) or part.base != symbol:
        return False
    for name, start in least.items():
        try:
            p = _polynomial(part.exponent, name, values)
        except NoValueError:
            return False
        if p is not None:
            moved = p(fmpq_poly([start, 1]))
            return bool(moved[0] > 0) and all(c >= 0 for c in moved.coeffs())
    return False
