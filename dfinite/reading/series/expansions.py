"""The first terms of a tree at x = 0, straight from the definitions.

The branches are the principal ones for small positive x. Each part carries the precision to which
it is known, so a term that is given is right.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import reduce
from math import factorial, prod
from operator import add, mul
from typing import Any

from flint import fmpq, fmpq_poly

from dfinite import budget
from dfinite.errors import NumbersNeededError, excerpt
from dfinite.reading.series.functions import simpler, slope
from dfinite.reading.series.orders import last_needed, power_sum
from dfinite.reading.series.puiseux import Puiseux, TooFewTermsError
from dfinite.reading.values import MissingTermError, Values, constants
from dfinite.rings.atoms import is_integer
from dfinite.rings.numbers import is_exact
from dfinite.rings.parameters import Parametric, parameters_of
from dfinite.rings.polynomials import polynomial_of
from dfinite.syntax import tree
from dfinite.syntax.tree import Node, depends_on

_ONE = fmpq_poly([1])
# How many more terms than are wanted may be spent on those that cancel.
SPARE = 1_100


class Expansion:
    """A tree as a series in x. `values` gives the parts that are free of x."""

    def __init__(self, node: Node, x: str, values: Values) -> None:
        self.node, self.x, self.values = node, x, values
        self._series: Puiseux | None = None

    def through(self, exponent: int | fmpq) -> Puiseux:
        """The series, up to and with that exponent."""
        wanted = int(fmpq(exponent).floor()) + 1
        budget.require("terms", wanted, "the number of terms of a series")
        size = (
            max(wanted, 0 if self._series is None else 2 * int(self._series.precision.floor())) + 4
        )
        while self._series is None or self._series.precision <= exponent:
            reader = Expander(self.x, self.values, size)
            with suppress(TooFewTermsError):
                self._series = reader(self.node)
            if self._series is not None and self._series.precision > exponent:
                break
            if reader.ended:
                raise reader.ended[0]
            if size > 2 * wanted + SPARE:
                raise self.node.place.unsupported(
                    "a divisor in it is zero as far as it was expanded"
                )
            size *= 2
        return self._series

    def coefficient(self, exponent: fmpq) -> Any:
        series = self.through(exponent)
        if series.root > 1 and (stray := [e for e in series.exponents() if e.q != 1]):
            raise self.node.place.unsupported(
                f"its expansion at 0 has a term of exponent {stray[0]}"
            )
        return series[exponent]


@dataclass
class Expander:
    """Each leaf is taken to `size` terms. `bound` gives the series that unknown functions are.

    `ended` holds the error of any list of terms that was too short.
    """

    x: str
    values: Values
    size: int
    bound: Mapping[str, Puiseux] = field(default_factory=dict)
    ended: list[Exception] = field(default_factory=list)

    def __call__(self, node: Node) -> Puiseux:
        budget.require_time()
        if isinstance(node, tree.Term) and node.name in self.bound:
            return self._substituted(self.bound[node.name], node, node.index)
        if not depends_on(node, self.x) and not self._has_bound(node):
            return Puiseux.of([(self.values.number(node), _ONE)], 0, self.size, 1)
        if (other := simpler(node, self.x)) is not None:
            if isinstance(node, tree.Operation) and node.name == "integral":
                self._small(node, node.argument)
            return self(other)
        match node:
            case tree.Symbol():
                return Puiseux({1: _ONE}, 1, self.size)
            case tree.Add():
                return reduce(add, map(self, node.operands))
            case tree.Multiply():
                return reduce(mul, map(self, node.operands))
            case tree.Negative():
                return self(node.operand).scaled(-1)
            case tree.Reciprocal():
                return self._power(node, self(node.operand), fmpq(-1))
            case tree.Power() if is_exact(exponent := self.values.number(node.exponent)):
                return self._power(node, self(node.base), exponent)
            case tree.Power():
                logarithm = tree.Call(node.place, "log", (node.base,))
                return self(tree.Call(node.place, "exp", (tree.times(node.exponent, logarithm),)))
            case tree.Cases() if not any(depends_on(c, self.x) for c in node.conditions):
                return self(self.values.case(node))
            case tree.Composite():
                return self._inside(node, node.argument, node.function.term)
            case tree.Sum() | tree.Product():
                return self._repeated(node)
            case tree.Operation():
                return self._operation(node)
            case tree.Call():
                return self._call(node)
        raise node.place.unsupported(_UNKNOWN)

    def _has_bound(self, node: Node) -> bool:
        return bool(self.bound) and any(term.name in self.bound for term in tree.terms_in(node))

    def _power(self, node: Node, base: Puiseux, exponent: Any) -> Puiseux:
        """(c·x^e·(1 + w))^α = c^α·x^(eα)·(1 + w)^α, since x and 1 + w are positive."""
        if not exponent:
            return Puiseux.polynomial(_ONE, self.size)
        general = isinstance(exponent, Parametric)
        if not general and not base.parts and exponent > 0:
            return Puiseux({}, 0, 0).scaled(1, base.valuation * exponent)
        c, unit = base.unit()
        if not is_integer(exponent):
            self._require_branch(node, c, unit)
        if not general:
            node.place.require("expansion", int(abs(exponent).floor()), "the exponent")
        elif base.low:
            raise node.place.unsupported(
                f"it starts with the exponent {base.valuation * exponent}, so it is no power series"
            )
        factor = self.values.irrational().raised(node, c, exponent)
        return unit.unit_power(exponent).scaled(factor, base.valuation * exponent)

    def _require_branch(self, node: Node, c: Any, unit: Puiseux) -> None:
        """On the negative axis, the side from which a complex series comes decides the branch."""
        real = all(d == 1 or d.is_real for d in unit.parts)
        if not real and (c < 0 if is_exact(c) else c.is_negative is not False):
            raise node.place.unsupported("its argument starts on the cut of the principal branch")

    def _split(self, node: Node, argument: Node) -> tuple[Any, Puiseux]:
        """The value of an argument at 0, and the rest."""
        series = self(argument)
        if series.parts and series.valuation < 0:
            raise node.place.unsupported(
                "its argument has a pole at 0, so it is not a power series"
            )
        c = series[0]
        parts = ((d, p - p[0]) for d, p in series.parts.items())
        return c, series if series.low else Puiseux.of(parts, 0, series.known, series.root)

    def _small(self, node: Node, argument: Node) -> Puiseux:
        c, rest = self._split(node, argument)
        if c != 0:
            raise node.place.unsupported("its argument does not vanish at 0")
        return rest

    def _inside(self, node: Node, argument: Node, term: Callable[[int], Any]) -> Puiseux:
        def watched(k: int) -> Any:
            try:
                return term(k)
            except MissingTermError as end:
                self.ended.append(end)
                raise

        return self._small(node, argument).inside(watched)

    def _substituted(self, series: Puiseux, node: Node, argument: Node) -> Puiseux:
        """A power series at an argument."""
        if argument == tree.Symbol(node.place, self.x):
            return series
        if series.valuation < 0 or any(e.q != 1 for e in series.exponents()):
            raise node.place.unsupported("only a power series can take another argument")

        def term(k: int) -> Any:
            if k >= series.precision:
                raise MissingTermError
            return series[k]

        return self._small(node, argument).inside(term)

    def _at(self, node: tree.Call, function: str, c: Any) -> Any:
        number = tree.number(node.place, c) if is_exact(c) else tree.Foreign(node.place, c, ())
        return self.values.number(tree.Call(node.place, function, (number,)))

    def _call(self, node: tree.Call) -> Puiseux:
        *parameters, argument = node.arguments
        if node.function == "hypergeom":
            return self._hypergeometric(node)
        if parameters:
            raise node.place.unsupported(_UNKNOWN)
        if node.function in ("exp", "sin", "cos"):
            c, rest = self._split(node, argument)
            if node.function == "exp":
                return rest.inside(lambda k: fmpq(1, factorial(k))).scaled(self._at(node, "exp", c))
            sine, cosine = (self._at(node, name, c) for name in ("sin", "cos"))
            cycle = [sine, cosine, -sine, -cosine, sine][node.function == "cos" :]
            even, odd = (
                rest.inside(lambda k, j=j: fmpq((-1) ** (k // 2) * (k % 2 == j), factorial(k)))  # type: ignore[misc]
                for j in (0, 1)
            )
            return even.scaled(cycle[0]) + odd.scaled(cycle[1])
        if (derivative := slope(node, self.x)) is None:
            raise node.place.unsupported(_UNKNOWN)
        c, rest = self._split(node, argument)
        if node.function == "log":
            if c == 0:
                rest.unit()
                raise node.place.unsupported("it has a logarithmic singularity at 0")
            self._require_branch(node, c, rest.plus(c).unit()[1])
        elif isinstance(c, Parametric) and node.function in ("asin", "acos", "atanh"):
            raise NumbersNeededError(parameters_of(c), node.place.subject)
        elif c != 0 and node.function[0] == "a" and not is_regular(node.function, c):
            raise node.place.unsupported(f"its argument is {excerpt(c)} at 0, on or near a cut")
        start = self._at(node, node.function, c)
        return (self(derivative).integral() if rest.parts else _remainder(rest)).plus(start)

    def _hypergeometric(self, node: tree.Call) -> Puiseux:
        *rows, argument = node.arguments
        if any(depends_on(row, self.x) for row in rows):
            raise node.place.unsupported(f"its parameters must be free of {self.x}")
        upper, lower = ([self.values.number(x) for x in tree.children(row)] for row in rows)
        if not all(map(is_exact, upper + lower)):
            raise node.place.unsupported("its parameters must be rational numbers")
        end, pole = (
            min((-c for c in row if is_integer(c) and c <= 0), default=None)
            for row in (upper, lower)
        )
        if pole is not None and (end is None or end > pole):
            raise node.place.unsupported("a lower parameter is zero or a negative integer")
        terms = [fmpq(1)]

        def term(k: int) -> fmpq:
            for j in range(len(terms) - 1, k):
                above = terms[-1] * prod(a + j for a in upper)
                terms.append(above and above / (prod(b + j for b in lower) * (j + 1)))
            return terms[k]

        if end is None:
            return self._small(node, argument).inside(term)
        node.place.require("degree", int(end.p), "the degree")
        z, total = self(argument), Puiseux({}, self.size, 0)
        for k in reversed(range(int(end.p) + 1)):
            total = (total * z).plus(term(k))
        return total

    def _operation(self, node: tree.Operation) -> Puiseux:
        if node.name == "derivative":
            return self(node.body).derivative()
        if node.name == "integral":
            if (integrand := self(node.body)).valuation > -1:
                return integrand.integral()
            integrand.unit()
            raise node.place.unsupported("its integrand is not a power series")
        if node.name != "reversion" or (node.variable != self.x and depends_on(node.body, self.x)):
            raise node.place.unsupported("a series in two variables is not read")
        f = replace(self, x=node.variable)(node.body)
        c, unit = f.unit()
        if f.valuation != 1 or not f.is_rational or any(e.q != 1 for e in f.exponents()):
            raise node.place.unsupported(
                f"only a series c*{node.variable} + ... over Q, with c not 0, has a reversion"
            )
        # Lagrange: the coefficient of x^k is that of x^(k-1) in (x/f)^k, over k.
        power = ratio = unit.unit_power(fmpq(-1)).scaled(1 / c)
        terms = [fmpq()]
        for k in range(1, int(ratio.precision.floor()) + 1):
            budget.report("reverting a series", k, ratio.known)
            terms.append(power[k - 1] / k)
            power *= ratio
        return self._substituted(
            Puiseux.polynomial(polynomial_of(terms), len(terms)), node, node.argument
        )

    def _repeated(self, node: tree.Sum | tree.Product) -> Puiseux:
        """A sum or a product. If it is infinite, its far terms must be of ever higher order."""
        is_sum, k = isinstance(node, tree.Sum), node.variable
        lower = 0 if isinstance(node.lower, tree.Open) else int(self.values(node.lower).ceil())
        if not isinstance(node.upper, tree.Open):
            upper, precision = int(self.values(node.upper).floor()), None
        elif (
            isinstance(node, tree.Sum)
            and (found := power_sum(node, self.x, self.values))
            and self(found.argument).low > 0
        ):
            term = found.terms(self.values)
            return self(found.factor) * self._inside(node, found.argument, term)
        else:
            upper, precision = (
                last_needed(node, lower, self.x, self.values, self.size, self),
                self.size,
            )
        node.place.require("terms", upper - lower, "the number of terms")
        total = Puiseux.polynomial(fmpq_poly([not is_sum]), self.size)
        for j in range(lower, upper + 1):
            budget.report("expanding a sum", j - lower, upper - lower)
            part = replace(self, values=self.values.at(k, j))(node.body)
            total = total + part if is_sum else total * part
        return (
            total
            if precision is None
            else total.cut(precision + (0 if is_sum else total.valuation))
        )


_UNKNOWN = "no series is known for it here"


def is_regular(function: str, c: Any) -> bool:
    """Whether the slope of an inverse function is right from this value of its argument on."""
    if not is_exact(c) and not c.is_real:
        return False
    if function in ("atan", "asinh"):
        return True
    room = 1 - c * c if isinstance(c, fmpq) else constants().sign(1 - c * c, real=True)
    return bool(room > 0 or (not room and function != "atanh"))


def _remainder(rest: Puiseux) -> Puiseux:
    """f(c + w) - f(c) for w = O(x^e), which is O(√w) even at a branch point."""
    return Puiseux({}, 0, 0).scaled(1, rest.valuation / 2)
