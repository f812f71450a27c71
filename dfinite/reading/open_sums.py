"""Limits for a sum that is written without them, such as Σ_k C(n, k).

It runs over the k for which each binomial C(x, y) has 0 ≤ y ≤ x, and each factorial below the
line has an argument ≥ 0. Of several limits, the one that is tightest for large n is taken.

Authors differ on C(x, y) for x < 0. The wide reading has it x(x-1)···(x-y+1)/y!, and so ends a sum
only where the terms vanish for every n ≥ 0, if there is such a place.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from flint import fmpq

from dfinite.errors import UndecidedError
from dfinite.printing.dialects import TEXT
from dfinite.printing.formulas import linear, name
from dfinite.reading.sums import Summands
from dfinite.sums.plane import K, Line, N
from dfinite.syntax import tree
from dfinite.syntax.clauses import parse_formula
from dfinite.syntax.place import Place
from dfinite.syntax.tree import Node, rewritten


def closed(node: Node, variable: str, readings: list[str], wide: bool) -> Node:
    """The tree with both limits on each sum. `readings` gains a sentence for each new one."""

    def rule(part: Node) -> Node | None:
        if not isinstance(part, tree.Sum):
            return None
        reader = Summands({variable: N, part.variable: K})
        lines = list(_conditions(part.summand, 1, reader))

        def limit(given: Node, sign: int) -> Node:
            if not isinstance(given, tree.Open):
                return given
            ends = [(line, sure) for line, sure in lines if line.b * sign > 0]
            certain = [line for line, sure in ends if sure and wide]
            text = _limit(certain or [line for line, _ in ends], part)
            end = "starts" if sign > 0 else "ends"
            readings.append(f"The sum over {part.variable} {end} at {text.replace('n', variable)}.")
            return _placed(parse_formula(text)[0], given.place, variable)

        lower, upper = limit(part.lower, 1), limit(part.upper, -1)
        return replace(part, summand=rewritten(part.summand, rule), lower=lower, upper=upper)

    is_open = any(isinstance(part, tree.Open) for part in tree.walk(node))
    return rewritten(node, rule) if is_open else node


def _placed(node: Node, place: Place, variable: str) -> Node:
    """A limit in n as one in the variable, at the place of the sum that it is supplied to."""

    def rule(part: Node) -> Node | None:
        return None if part is node else _placed(part, place, variable)

    if isinstance(node, tree.Symbol):
        return tree.Symbol(place, variable)
    return replace(rewritten(node, rule), place=place)


def _conditions(node: Node, side: int, reader: Summands) -> Iterator[tuple[Line, bool]]:
    """Lines that are ≥ 0 on the range, and whether the term surely vanishes beyond each.

    `side` is 1 above the fraction bar and -1 below it.
    """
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
                yield reader.line(node.arguments[0]), True
            case tree.Call(function="binomial") if side > 0:
                yield (count := reader.line(node.arguments[1])), True
                top = reader.line(node.arguments[0])
                # A top that is plainly negative is meant as such.
                if top.a > 0 or top.b > 0 or (not top.a and top.c >= 0):
                    yield top - count, not top.b and top.c >= 0


def _limit(lines: list[Line], node: tree.Sum) -> str:
    """The tightest of the bounds a·n + b·k + c ≥ 0 on k, whose b all have one sign."""
    if not lines:
        raise node.place.error("no binomial or factorial ends this sum; give its limits")
    line = min(lines, key=lambda x: (fmpq(x.a, abs(x.b)), x.c / abs(x.b)))
    c, d = int(line.c.p), abs(line.b)
    u, v = (line.a, c) if line.b < 0 else (-line.a, d - 1 - c)
    if not u % d:
        return TEXT(linear(u // d, name("n"), v // d))
    top = TEXT(linear(u, name("n"), v))
    return f"floor(({top})/{d})" if v else f"floor({top}/{d})"
