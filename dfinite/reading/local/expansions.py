"""The first terms of a tree at any point, straight from the definitions, and its equation there.

The branches are the principal ones while x tends to the point from its side. What is a series in a
root of t is left to `series.expansions`.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial, reduce
from itertools import islice
from math import factorial
from operator import add, mul
from typing import Any

import sympy
from flint import fmpq

from dfinite import budget
from dfinite.errors import UnsupportedError
from dfinite.holonomic.sympy_functions import LocalValue
from dfinite.ore.operators import DifferentialOperator
from dfinite.reading.constants import inverse
from dfinite.reading.local.generalised import PLAIN, Generalised, Monomial, constant
from dfinite.reading.local.points import ORIGIN, Point
from dfinite.reading.local.scalars import for_series, is_zero, tidy
from dfinite.reading.series.differential import Equations, SequenceReader
from dfinite.reading.series.expansions import Expander, is_regular
from dfinite.reading.series.functions import filled, simpler, slope
from dfinite.reading.series.puiseux import Puiseux, TooFewTermsError
from dfinite.reading.values import MissingTermError, Values
from dfinite.rings.atoms import is_integer
from dfinite.rings.numbers import is_exact
from dfinite.rings.parameters import Parametric
from dfinite.rings.sympy_forms import number, polynomial
from dfinite.syntax import tree
from dfinite.syntax.sympy_trees import applied
from dfinite.syntax.tree import Node, depends_on

# These define the principal branches, on the cuts too.
_BY_LOGARITHMS = {
    "asin": "-I*log(I*u + sqrt(1 - u^2))",
    "acos": "pi/2 - asin(u)",
    "atan": "I/2*(log(1 - I*u) - log(1 + I*u))",
    "asinh": "log(u + sqrt(1 + u^2))",
    "atanh": "(log(1 + u) - log(1 - u))/2",
}
# For u → +∞. The series diverge, but each is Borel summable to its function on the real axis, so
# equal expansions mean equal functions. That fails for erfi, besseli and airybi.
_HANKEL = "exp({0}*(u - (2*v+1)*pi/4))*hypergeom([1/2+v, 1/2-v], [], 1/(2*{0}*u))"
_ASYMPTOTIC = {
    "erf": "1 - exp(-u^2)/(u*sqrt(pi))*hypergeom([1/2, 1], [], -1/u^2)",
    "Si": "pi/2 - cos(u)/u*hypergeom([1/2, 1, 1], [], -4/u^2)"
    " - sin(u)/u^2*hypergeom([1, 1, 3/2], [], -4/u^2)",
    "besselj": f"({_HANKEL.format('I')} + {_HANKEL.format('(-I)')})/sqrt(2*pi*u)",
    "airyai": "exp(-2/3*u^(3/2))/(2*sqrt(pi)*u^(1/4))*hypergeom([1/6, 5/6], [], -3/(4*u^(3/2)))",
}
_ODD = ("erf", "Si")
# Those that are defined by their series at 0.
_SPECIAL = (
    "hypergeom",
    "besselj",
    "besseli",
    "airyai",
    "airybi",
    "elliptic_k",
    "elliptic_e",
    "polylog",
)


def local_value(node: Node) -> Any:
    """The `LocalSeries` f of a node that is f(argument), or None."""
    if isinstance(node, tree.Foreign) and node.head is LocalValue:
        return node.arguments[0].head.value  # type: ignore[attr-defined]
    return None


class LocalEquations(Equations):
    """Those of trees in which a `LocalSeries` may stand."""

    def _operator(self, node: Node) -> DifferentialOperator:
        if (f := local_value(node)) is not None and depends_on(node, self.x):
            return self._at(node, f.operator, tree.children(node)[1])
        return super()._operator(node)

    def _without_constant(self, node: Node) -> Node:
        if any(local_value(part) is not None for part in tree.walk(node)):
            raise node.place.unsupported(
                "only a solution of an equation of order 1 can divide or have a root taken"
            )
        return super()._without_constant(node)


@dataclass
class LocalExpander:
    """For a tree in which the letter `x` is already the local parameter t of the point.

    The tree must be known to have a differential equation. Then whatever stands in a function has
    one exponential part, and a part that is zero as far as it was expanded is zero.
    """

    x: str
    point: Point
    size: int
    sequence_of: SequenceReader
    values: Values

    def __call__(self, node: Node) -> Generalised:
        budget.require_time()
        if not depends_on(node, self.x):
            return Generalised.plain(constant(self.values.number(node), self.size))
        if (f := local_value(node)) is not None:
            return self._composed(node, f, tree.children(node)[1])
        if isinstance(node, tree.Call) and (special := self._special(node)) is not None:
            return special
        if isinstance(node, tree.Operation) and node.name == "integral":
            return self._integral(node)
        if (other := simpler(node, self.x)) is not None:
            return self(other)
        match node:
            case tree.Add():
                return reduce(add, map(self, node.operands))
            case tree.Multiply():
                return reduce(mul, map(self, node.operands))
            case tree.Negative():
                return self(node.operand).scaled(-1)
            case tree.Reciprocal():
                return self._power(node, self(node.operand), fmpq(-1))
            case tree.Power():
                return self._power(node, self(node.base), self.values.number(node.exponent))
            case tree.Cases() if not any(depends_on(c, self.x) for c in node.conditions):
                return self(self.values.case(node))
            case tree.Operation(name="derivative"):
                return self(node.body).derivative()
            case tree.Call(function="log", arguments=[u]):
                return self._log(node, self(u))
            case tree.Call(function="exp", arguments=[u]):
                return self._exp(node, self(u))
            case tree.Call(function="sin" | "cos", arguments=[u]):
                return self._circular(node, self(u))
        return Generalised.plain(self._regular(node))

    def _refusal(self, node: Node) -> UnsupportedError:
        return node.place.unsupported(f"no expansion is known for it at {self.point}")

    def _regular(self, node: Node, argument: Puiseux | None = None) -> Puiseux:
        """With `argument` for the term `_argument`."""
        bound = {} if argument is None else {" u": argument}
        try:
            return Expander(self.x, self.values, self.size, bound)(node)
        except UnsupportedError as error:
            if self.point != ORIGIN and " at 0" in str(error):
                raise self._refusal(node) from None
            raise

    def _argument(self, node: Node) -> Node:
        return tree.Term(node.place, " u", tree.Symbol(node.place, self.x))

    def _applied(self, node: Node, function: str, argument: Puiseux) -> Puiseux:
        return self._regular(tree.Call(node.place, function, (self._argument(node),)), argument)

    def _single(self, node: Node, u: Generalised) -> tuple[Monomial, Puiseux]:
        seen = [(m, f) for m, f in u.parts.items() if f.parts] or [*u.parts.items()]
        if not seen:
            return PLAIN, constant(0, self.size)
        if seen[1:] and not seen[0][1].parts:
            raise TooFewTermsError
        if seen[1:] or seen[0][0].log:
            raise self._refusal(node)
        return seen[0]

    def _plain(self, node: Node, u: Generalised) -> Puiseux:
        m, f = self._single(node, u)
        if m != PLAIN:
            raise self._refusal(node)
        return f

    def _require_real(self, node: Node, m: Monomial) -> None:
        if not all(c.is_real for c in (m.exponent, *(c for _, c in m.exponential))):
            raise node.place.unsupported("its argument may wind around 0, across the cut")

    def _power(self, node: Node, base: Generalised, exponent: Any) -> Generalised:
        if not is_exact(exponent):
            return self._exp(node, self._log(node, base).scaled(exponent))
        if is_integer(exponent) and exponent > 0 and base.parts.keys() != {PLAIN}:
            node.place.require("degree", int(exponent), "the exponent")
            return base ** int(exponent)
        m, f = self._single(node, base)
        if not is_integer(exponent):
            self._require_real(node, m)
        if isinstance(exponent, Parametric):
            f.unit()
            m, f = m * Monomial(number(f.valuation)), f.scaled(1, -f.valuation)
        e = number(exponent)
        exponential = tuple((k, tidy(c * e)) for k, c in m.exponential if e)
        power = tree.Power(node.place, self._argument(node), tree.number(node.place, exponent))
        raised = Monomial(sympy.expand(m.exponent * e), 0, exponential)
        return Generalised.of([(raised, self._regular(power, f))])

    def _log(self, node: Node, u: Generalised) -> Generalised:
        """log(e^Q·t^α·f) = Q + α·log(t) + log(f), since e^Q and t^α are positive."""
        m, f = self._single(node, u)
        self._require_real(node, m)
        f.unit()
        pairs = [(PLAIN, self._applied(node, "log", f.scaled(1, -f.valuation)))]
        pairs += [(Monomial(e), constant(c, self.size)) for e, c in m.exponential]
        if exponent := m.exponent + number(f.valuation):
            pairs.append((Monomial(log=1), constant(exponent, self.size)))
        return Generalised.of(pairs)

    def _exp(self, node: Node, u: Generalised) -> Generalised:
        logarithm = Monomial(log=1)
        for m, f in u.parts.items():
            if m != PLAIN and f.exponents() not in ([], [0] * (m == logarithm)):
                raise self._refusal(node)
        f = u.parts.get(PLAIN, constant(0, self.size))
        if f.precision <= 0:
            raise TooFewTermsError
        exponential = tuple((number(e), tidy(f[e])) for e in f.exponents() if e < 0)
        if exponential:
            parts = ((c, p.right_shift(-f.low)) for c, p in f.parts.items())
            f = Puiseux.of(parts, 0, f.known + f.low, f.root)
        monomial = Monomial(sympy.expand(u[logarithm]), 0, exponential)
        return Generalised.of([(monomial, self._applied(node, "exp", f))])

    def _circular(self, node: tree.Call, u: Generalised) -> Generalised:
        if u.parts.keys() == {PLAIN} and u.parts[PLAIN].valuation >= 0:
            return Generalised.plain(self._applied(node, node.function, u.parts[PLAIN]))
        up, down = (self._exp(node, u.scaled(s * sympy.I)) for s in (1, -1))
        if node.function == "cos":
            return (up + down).scaled(fmpq(1, 2))
        return (down + up.scaled(-1)).scaled(sympy.I / 2)

    def _special(self, node: tree.Call) -> Generalised | None:
        """A function whose expansion depends on where its argument tends. None if that is 0."""
        name = node.function
        if name == "log" or not (name in _SPECIAL or slope(node, self.x)):
            return None
        if name == "elliptic_e" and node.arguments[1:]:
            return None
        *rows, argument = node.arguments
        if any(depends_on(row, self.x) for row in rows) or self._ends(node):
            return None
        u = self._plain(node, self(argument))
        if u.valuation < 0:
            return self._at_infinity(node, u)
        c = u[0]
        if name in _BY_LOGARITHMS and not (
            c == 0 or isinstance(c, Parametric) or is_regular(name, c)
        ):
            return self(filled(_BY_LOGARITHMS[name], node))
        if name not in _SPECIAL:
            return Generalised.plain(self._applied(node, name, u))
        return None if c == 0 else self._taylor(node, number(c), u.plus(-c))

    def _ends(self, node: tree.Call) -> bool:
        """Whether it is a hypergeometric polynomial."""
        upper = tree.children(node.arguments[0]) if node.function == "hypergeom" else ()
        return any(is_integer(a := self.values.number(x)) and a <= 0 for x in upper)

    def _at_infinity(self, node: tree.Call, u: Puiseux) -> Generalised:
        c, name = number(u.unit()[0]), node.function
        if name in _BY_LOGARITHMS:
            return self(filled(_BY_LOGARITHMS[name], node))
        if name in _ASYMPTOTIC and _is_real(u):
            if c.is_positive:
                return self(filled(_ASYMPTOTIC[name], node))
            if c.is_negative and name in _ODD:
                mirrored = replace(node, arguments=(tree.Negative(node.place, *node.arguments),))
                return self(mirrored).scaled(-1)
        raise self._refusal(node)

    def _taylor(self, node: tree.Call, c: Any, rest: Puiseux) -> Generalised:
        """F(c + rest). SymPy names the first derivatives at c; the equation gives the others."""
        *rows, _ = node.arguments
        z, symbol = sympy.Dummy(), tree.Symbol(node.place, self.x)
        equations = Equations(self.x, self.values, self.sequence_of)
        operator = equations.operator(replace(node, arguments=(*rows, symbol))).primitive()
        parameters = [
            [number(self.values.number(a)) for a in row.entries]
            if isinstance(row, tree.Vector)
            else number(self.values.number(row))
            for row in rows
        ]
        diverges = node.function == "hypergeom" and len(parameters[0]) > len(parameters[1]) + 1
        # Every cut of these functions is on the real axis, outside (0, 1).
        may_cross = not _is_real(rest) and c.is_real is not False and not (c * (1 - c)).is_positive
        if diverges or may_cross or is_zero(tidy(polynomial(operator.polynomials()[-1], c))):
            raise self._refusal(node)
        function = applied(node, [*parameters, z])
        start = [function.diff(z, i).subs(z, c) for i in range(operator.order)]
        remainders, rows_seen = operator.remainders(), list[Any]()

        def term(i: int, k: int) -> Any:
            rows_seen.extend(islice(remainders, max(k + 1 - len(rows_seen), 0)))
            r = rows_seen[k][i]
            weight = polynomial(r.numerator, c) * inverse(tidy(polynomial(r.denominator, c)))
            return for_series(tidy(weight / factorial(k)))

        # The values of F come in last, since sums of them are slow to tell from zero.
        solutions = (Generalised.plain(rest.inside(partial(term, i))) for i in range(len(start)))
        return reduce(add, map(Generalised.scaled, solutions, start))

    def _integral(self, node: tree.Operation) -> Generalised:
        upper = self._plain(node, self(node.argument))
        if upper.valuation <= 0:
            upper.unit()
            raise self._refusal(node)
        body = tree.substituted(node.body, node.variable, node.argument)
        integrand = self(body) * Generalised.plain(upper.derivative())
        for m, f in integrand.parts.items():
            if m.exponential or m.exponent or f.valuation <= -1:
                f.unit()
                raise node.place.unsupported("it is not seen to converge at its lower limit")
        return integrand.integral()

    def _composed(self, node: Node, f: Any, argument: Node) -> Generalised:
        """f(argument), where the local parameter s of f must tend to 0 from above."""
        outer: Generalised = f.truncation(self.size)
        if f.place.is_same(self.point) and argument == self.point.variable(
            tree.Symbol(node.place, self.x)
        ):
            return outer
        s = self._plain(node, self(f.place.parameter(argument)))
        if not (number(s.unit()[0]).is_positive and s.valuation > 0 and _is_real(s)):
            raise node.place.unsupported(
                f"it is an expansion at {f.place}, and its argument does not tend there, "
                f"from that side, at {self.point}"
            )
        logarithm = self._log(node, Generalised.plain(s))

        def power(exponent: Any) -> Generalised:
            return self._exp(node, logarithm.scaled(exponent))

        total = Generalised({})
        for m, g in outer.parts.items():

            def term(k: int, g: Puiseux = g) -> Any:
                if k >= g.known:
                    raise MissingTermError
                return g[fmpq(g.low + k, g.root)]

            inside = sum((power(e).scaled(c) for e, c in m.exponential), Generalised({}))
            root = self._plain(node, power(fmpq(1, g.root)))
            factors = [self._exp(node, inside), power(m.exponent + number(g.valuation))]
            total += reduce(
                mul, [*factors, *[logarithm] * m.log], Generalised.plain(root.inside(term))
            )
        return total


def _is_real(f: Puiseux) -> bool:
    return all(c == 1 or c.is_real for c in f.parts) and all(
        isinstance(x, fmpq) or number(x).is_real for p in f.parts.values() for x in p.coeffs()
    )
