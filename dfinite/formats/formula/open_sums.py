"""Limits for a sum that is written without them, such as Σ_k C(n, k).

It runs over the k for which each binomial C(x, y) has 0 ≤ y ≤ x, and each factorial below the
line has an argument ≥ 0. Of several limits, the one that is tightest for large n is taken.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from flint import fmpq, fmpz_poly

from dfinite.algebra.printing import polynomial
from dfinite.errors import UndecidedError
from dfinite.formats.formula import tree
from dfinite.formats.formula.clauses import parse_formula
from dfinite.formats.formula.sums import Summands
from dfinite.formats.formula.tree import Node, rewritten
from dfinite.limits import Limits
from dfinite.solve.sums.plane import K, Line, N


def closed(node: Node, variable: str, limits: Limits, readings: list[str]) -> Node:
    """The tree with both limits on each sum. `readings` gains a sentence for each new one."""

    def rule(part: Node) -> Node | None:
        if not isinstance(part, tree.Sum):
            return None
        reader = Summands({variable: N, part.variable: K}, limits)
        lines = list(_conditions(part.summand, 1, reader))

        def limit(given: Node, sign: int) -> Node:
            if not isinstance(given, tree.Open):
                return given
            text = _limit([line for line in lines if line.b * sign > 0], part)
            end = "starts" if sign > 0 else "ends"
            readings.append(f"The sum over {part.variable} {end} at {text.replace('n', variable)}.")
            symbol = tree.Symbol(given.place, variable)
            return rewritten(
                parse_formula(text)[0], lambda x: symbol if isinstance(x, tree.Symbol) else None
            )

        lower, upper = limit(part.lower, 1), limit(part.upper, -1)
        return replace(part, summand=rewritten(part.summand, rule), lower=lower, upper=upper)

    is_open = any(isinstance(part, tree.Open) for part in tree.walk(node))
    return rewritten(node, rule) if is_open else node


def _conditions(node: Node, side: int, reader: Summands) -> Iterator[Line]:
    """Lines that are ≥ 0 on the range. `side` is 1 above the fraction bar and -1 below it."""
    with suppress(UndecidedError):
        match node:
            case tree.Multiply() | tree.Negative():
                for child in tree.children(node):
                    yield from _conditions(child, side, reader)
            case tree.Reciprocal():
                yield from _conditions(node.operand, -side, reader)
            case tree.Power(exponent=tree.Integer(value=exponent)) if exponent > 0:
                yield from _conditions(node.base, side, reader)
            case tree.Call(function="factorial") if side < 0:
                yield reader.line(node.arguments[0])
            case tree.Call(function="binomial") if side > 0:
                yield (count := reader.line(node.arguments[1]))
                top = reader.line(node.arguments[0])
                # A top that is plainly negative is meant as such.
                if top.a > 0 or top.b > 0 or (not top.a and top.c >= 0):
                    yield top - count


def _limit(lines: list[Line], node: tree.Sum) -> str:
    """The tightest of the bounds a·n + b·k + c ≥ 0 on k, whose b all have one sign."""
    if not lines:
        raise node.place.error("no binomial or factorial ends this sum; give its limits")
    line = min(lines, key=lambda x: (fmpq(x.a, abs(x.b)), x.c / abs(x.b)))
    c, d = int(line.c.p), abs(line.b)
    u, v = (line.a, c) if line.b < 0 else (-line.a, d - 1 - c)
    if not u % d:
        return polynomial(fmpz_poly([v // d, u // d]))
    top = polynomial(fmpz_poly([v, u]))
    return f"floor(({top})/{d})" if v else f"floor({top}/{d})"
