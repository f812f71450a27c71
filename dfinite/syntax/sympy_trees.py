"""From SymPy to the tree and back, node by node. Import this module only when needed."""

from dataclasses import replace
from typing import Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from dfinite.errors import InputError
from dfinite.holonomic.sympy_functions import SequenceTerm, SeriesValue
from dfinite.syntax import tree
from dfinite.syntax.functions import orthogonal
from dfinite.syntax.place import Subexpression
from dfinite.syntax.tree import Node

_FUNCTIONS = {
    "binomial": sympy.binomial,
    "rising": sympy.rf,
    "falling": sympy.ff,
    "factorial": sympy.factorial,
    "double_factorial": sympy.factorial2,
    "mod": sympy.Mod,
    "abs": sympy.Abs,
    "heaviside": sympy.Heaviside,
    "max": sympy.Max,
    "min": sympy.Min,
    "and": sympy.And,
    "or": sympy.Or,
    "not": sympy.Not,
    "hypergeom": sympy.hyper,
    **{
        name: getattr(sympy, name)
        for name in """gamma catalan floor ceiling sign sqrt exp log sin cos fibonacci lucas
        tribonacci subfactorial harmonic legendre chebyshevt chebyshevu hermite laguerre
        tan cot sec csc sinh cosh tanh coth sech csch asin acos atan asinh atanh erf erfc erfi sinc
        uppergamma Si Shi airyai airybi LambertW besselj besseli polylog
        elliptic_k elliptic_e zeta digamma polygamma""".split()  # noqa: SIM905
    },
}
_NAMES = {function: name for name, function in _FUNCTIONS.items()}
_CONSTANTS = {"pi": sympy.pi, "e": sympy.E, "i": sympy.I}
_CONSTANTS |= {"Catalan": sympy.Catalan, "EulerGamma": sympy.EulerGamma}
_CONSTANT_NAMES = {value: name for name, value in _CONSTANTS.items()}


class SympyReader:
    """Two different symbols of one name get different names in the tree."""

    def __init__(self) -> None:
        self._names: dict[Any, str] = {}
        self._tables: dict[Any, tree.Table] = {}

    def name(self, symbol: Any) -> str:
        if symbol not in self._names:
            self._names[symbol] = tree.unused(str(symbol.name), self._names.values())
        return self._names[symbol]

    def __call__(self, x: Any) -> Node:
        place = Subexpression.of(x)
        if x.is_Rational:
            top = tree.Integer(place, int(x.p))
            return top if x.q == 1 else tree.over(top, tree.Integer(place, int(x.q)))
        if x.is_Float:
            raise InputError(f"{x} is a float; write an exact number such as Rational(1, 2)")
        if x.is_Symbol:
            return tree.Symbol(place, self.name(x))
        if x in (sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
            return tree.Reciprocal(place, tree.Integer(place, 0))
        if x in _CONSTANT_NAMES:
            return tree.Call(place, _CONSTANT_NAMES[x], ())
        if x is sympy.true or x is sympy.false:
            return tree.Call(place, "and" if x else "or", ())
        if isinstance(x, Relational) and any(side.is_infinite for side in x.args):
            return self(x.func(*(side if side.is_infinite else 0 for side in x.args)))
        if isinstance(x, sympy.re | sympy.im) and x.args[0].is_Symbol:
            return self(x.args[0] if isinstance(x, sympy.re) else sympy.S.Zero)
        if isinstance(x, sympy.KroneckerDelta):
            return tree.call(place, "delta", tuple(map(self, x.args[:2])))
        if isinstance(x, sympy.jacobi | sympy.gegenbauer | sympy.assoc_laguerre):
            family = type(x).__name__.removeprefix("assoc_")
            return orthogonal(place, family, tuple(map(self, x.args)))
        if isinstance(x, SequenceTerm):
            definition, index = x.args
            if definition not in self._tables:
                self._tables[definition] = tree.Table.of(definition.value)
            return tree.Known(place, definition.name, self(index), self._tables[definition])
        if isinstance(x, SeriesValue):
            definition, argument = x.args
            function = tree.Function.of(definition.value)
            return tree.Composite(place, definition.name, self(argument), function)
        if isinstance(x, sympy.Derivative):
            node = self(x.expr)
            for variable in x.variables:
                node = replace(tree.operation("derivative", node, self.name(variable)), place=place)
            return node
        if isinstance(x, sympy.Integral) and x.free_symbols:
            if [bounds[1:-1] for bounds in x.limits] != [(0,)]:
                raise place.unsupported("an integral must run from 0")
            [(t, _, upper)] = x.limits
            return tree.Operation(place, self(x.function), self.name(t), "integral", self(upper))
        if isinstance(x, sympy.Product) and not x.has(sympy.oo):
            node = self(x.function)
            for k, lower, upper in x.limits:
                forward = tree.Product(place, node, self.name(k), self(lower), self(upper))
                # Where the bounds cross, SymPy divides by the factors between them.
                between = replace(forward, lower=self(upper + 1), upper=self(lower - 1))
                node = tree.over(forward, between)
            return node
        if isinstance(x, sympy.Sum):
            return self._sum(place, x)
        if isinstance(x, sympy.Piecewise):
            values, conditions = zip(*((self(v), self(c)) for v, c in x.args), strict=True)
            return tree.Cases(place, values, conditions)
        # A constant such as an integral or a root of a polynomial has symbols of its own.
        if not x.free_symbols and x.has(sympy.Symbol) and not x.has(AppliedUndef, sympy.Sum):
            return tree.Foreign(place, x, ())
        return self._compound(place, x, tuple(map(self, x.args)))

    def _compound(self, place: Subexpression, x: Any, parts: tuple[Node, ...]) -> Node:
        if x.is_Add or x.is_Mul:
            return (tree.Add if x.is_Add else tree.Multiply)(place, parts)
        if x.is_Pow:
            if x.exp == -1:
                return tree.Reciprocal(place, parts[0])
            return tree.Power(place, *parts)
        if isinstance(x, Relational):
            left, right = parts[::-1] if x.rel_op.startswith("<") else parts
            return tree.Relation(place, left, x.rel_op.replace("<", ">").replace("==", "="), right)
        if isinstance(x, sympy.Tuple):
            return tree.Vector(place, parts)
        if isinstance(x, AppliedUndef):
            if len(parts) != 1:
                raise InputError("the equation must have one unknown function, of one variable")
            return tree.Term(place, str(x.func), parts[0])
        if isinstance(x, sympy.Indexed) and len(x.indices) == 1:
            return tree.Term(place, str(x.base), parts[1])
        if x.func in _NAMES:
            return tree.call(place, _NAMES[x.func], parts)
        return tree.Foreign(place, x.func if parts else x, parts)

    def _sum(self, place: Subexpression, total: Any) -> Node:
        node = self(total.function)
        for k, *bounds in total.limits:
            lower, upper = (
                tree.Open(Subexpression.of(bound), written=True) if bound == end else self(bound)
                for bound, end in zip(bounds, (-sympy.oo, sympy.oo), strict=True)
            )
            finite = not any(bound.is_infinite for bound in bounds)
            node = tree.Sum(place, node, self.name(k), lower, upper, signed=finite)
        return node


def applied(node: Node, parts: list[Any]) -> Any:
    """SymPy's value of a `Call` or a `Foreign` node at these arguments."""
    if isinstance(node, tree.Foreign):
        return node.head(*parts) if parts else node.head
    assert isinstance(node, tree.Call)
    if node.function in _CONSTANTS:
        return _CONSTANTS[node.function]
    if node.function not in _FUNCTIONS:
        raise node.place.unsupported("its value is not known here")
    return _FUNCTIONS[node.function](*parts)
