"""The equations of a tree in x: algebraic by resultants, and differential by closure.

An equation holds for every branch, so none is chosen here. Where a resultant factors, the
expansion says on which factor the function lies.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import reduce
from math import lcm, prod
from operator import add, mul
from typing import Any

from flint import fmpq, fmpq_poly, fmpz_mpoly, fmpz_poly

from dfinite import budget
from dfinite.errors import DFiniteError, InputError, NotDFiniteError, UnsupportedError
from dfinite.holonomic.branches import by_powers_of_y
from dfinite.holonomic.conversions import coefficient_recurrence, free_indices
from dfinite.holonomic.function_field import substituted
from dfinite.holonomic.sequences import Recurrence, Series
from dfinite.ore.operators import DifferentialOperator
from dfinite.reading.series import curves
from dfinite.reading.series.curves import W, X, Y, Z, at, curve_of, eliminated
from dfinite.reading.series.expansions import Expansion
from dfinite.reading.series.functions import derivative, simpler, slope
from dfinite.reading.series.orders import power_sum
from dfinite.reading.series.puiseux import Puiseux
from dfinite.reading.sizes import power_of
from dfinite.reading.values import NoValueError, Values, constants
from dfinite.rings import atoms
from dfinite.rings.numbers import is_exact, scalar
from dfinite.rings.parameters import is_parametric
from dfinite.rings.polynomials import rational_polynomial, shifted
from dfinite.rings.rational_function import ONE, RationalFunction
from dfinite.syntax import tree
from dfinite.syntax.tree import Node, depends_on, terms_in

_X, D = DifferentialOperator.generators()
_HIGHEST_DEGREE = 64
# Up to this degree, a whole algebraic part is treated at once, which gives the least order.
_LOW_DEGREE = 6

# The recurrence of a tree in k, for k from some index on.
SequenceReader = Callable[[Node, str, int], Recurrence]


class Equations:
    """Those of trees in x. `unknown` names a function that stands for w.

    Branches are those near 0, or else where x is `near`, a tree in a small positive x.
    """

    def __init__(
        self,
        x: str,
        values: Values,
        sequence_of: SequenceReader,
        unknown: str | None = None,
        near: Node | None = None,
    ) -> None:
        self.near = near
        self.x, self.values, self.sequence_of, self.unknown = x, values, sequence_of, unknown
        self._functions: dict[Node, tree.Function] = {}
        self._curves: dict[Node, fmpz_mpoly | None] = {}

    def _is_constant(self, node: Node) -> bool:
        return not depends_on(node, self.x)

    def _expansion(self, node: Node) -> Expansion:
        local = node if self.near is None else tree.substituted(node, self.x, self.near)
        return Expansion(local, self.x, self.values)

    def _polynomial(self, p: fmpz_poly, size: int) -> Puiseux:
        if self.near is None:
            return Puiseux.polynomial(rational_polynomial(p), size)
        return self._expansion(tree.polynomial(tree.Symbol(self.near.place, self.x), p)).through(
            size
        )

    def _has_unknown(self, node: Node) -> bool:
        return any(term.name == self.unknown for term in terms_in(node))

    def _exponent(self, node: tree.Power) -> fmpq | None:
        constant = self._is_constant(node.exponent)
        return c if constant and isinstance(c := self.values.number(node.exponent), fmpq) else None

    def rational(self, node: Node) -> RationalFunction | None:
        """The tree as an element of Q(x), if it is written as one."""
        if self._is_constant(node) and not self._has_unknown(node):
            return ONE * c if is_exact(c := self.values.number(node)) else None
        match node:
            case tree.Symbol() if node.name == self.x:
                return RationalFunction(fmpz_poly([0, 1]))
            case tree.Add() | tree.Multiply():
                parts = []
                for operand in node.operands:
                    if (part := self.rational(operand)) is None:
                        return None
                    parts.append(part)
                return reduce(add if isinstance(node, tree.Add) else mul, parts)
            case tree.Negative():
                return None if (f := self.rational(node.operand)) is None else -f
            case tree.Reciprocal():
                return self._raised(node, node.operand, -1)
            case tree.Power() if (exponent := self._exponent(node)) is not None and exponent.q == 1:
                return self._raised(node, node.base, int(exponent.p))
            case tree.Operation(name="derivative") if simpler(node, self.x) is None:
                return None if (f := self.rational(node.body)) is None else f.derivative()
        return None

    def _raised(self, node: Node, base: Node, exponent: int) -> RationalFunction | None:
        if (f := self.rational(base)) is None:
            return None
        if not f and exponent < 0:
            raise base.place.error("this divides by zero")
        if f.is_parametric:
            return f**exponent
        top, bottom = (
            power_of(node, fmpq_poly(p), abs(exponent)) for p in (f.numerator, f.denominator)
        )
        assert isinstance(top, fmpq_poly) and isinstance(bottom, fmpq_poly)
        return RationalFunction(top, bottom) if exponent >= 0 else RationalFunction(bottom, top)

    def curve(self, node: Node) -> fmpz_mpoly | None:
        """A polynomial that vanishes at y = node, if that is seen to be algebraic.

        Unless it holds the unknown, it is the minimal one.
        """
        if node not in self._curves:
            budget.report("eliminating radicals", len(self._curves))
            found = self._relation(node)
            self._curves[node] = found and self._least_factor(node, found)
        return self._curves[node]

    def _relation(self, node: Node) -> fmpz_mpoly | None:
        if (f := self.rational(node)) is not None:
            return curve_of([-f.numerator, f.denominator])
        if isinstance(node, tree.Term) and node.name == self.unknown:
            return Y - W if node.index == tree.Symbol(node.place, self.x) else None
        if self._is_constant(node):
            if self._has_unknown(node) or not (number := self.values.number(node)).is_algebraic:
                return None
            return curve_of([fmpz_poly([int(c)]) for c in constants().minimal_polynomial(number)])
        if (other := simpler(node, self.x) or self._as_composite(node)) is not None:
            return self.curve(other)
        match node:
            case tree.Add() | tree.Multiply():
                first, *others = sorted(node.operands, key=lambda x: self.rational(x) is not None)
                if (a := self.curve(first)) is None or not others:
                    return a
                rest = others[0] if len(others) == 1 else type(node)(node.place, tuple(others))
                if (b := self.curve(rest)) is None:
                    return None
                _require_low(node, a.degrees()[1] * b.degrees()[1])
                is_sum = isinstance(node, tree.Add)
                return eliminated(a, at(b, X, Y - Z, Z, W) if is_sum else curves.of_quotient(b))
            case tree.Negative():
                return (a := self.curve(node.operand)) and at(a, X, -Y, Z, W)
            case tree.Reciprocal():
                return self._of_power(node, node.operand, fmpq(-1))
            case tree.Power() if (exponent := self._exponent(node)) is not None:
                return self._of_power(node, node.base, exponent)
            case tree.Composite():
                return self._composed(node, node.function.curve(), node.argument)
            case tree.Call(function="sin" | "cos"):
                return self._of_angle(node)
            case tree.Operation(name="derivative"):
                return self._of_derivative(node.body)
            case tree.Operation(name="reversion") if not self._has_unknown(node.body):
                inner = Equations(node.variable, self.values, self.sequence_of).curve(node.body)
                swapped = inner and by_powers_of_y(at(inner, Y, X, Z, W))
                return self._composed(node, swapped, node.argument) if swapped else None
        return None

    def _of_power(self, node: Node, base: Node, exponent: fmpq) -> fmpz_mpoly | None:
        if (a := self.curve(base)) is None:
            return None
        if curves.is_zero(a) and exponent < 0:
            raise base.place.error("this divides by zero")
        p, q = int(exponent.p), int(exponent.q)
        _require_low(node, q * a.degrees()[1])
        node.place.require("degree", abs(p) * max(a.degrees()[0], 1), "the degree")
        return eliminated(a, Y**q - Z**p if p >= 0 else Y**q * Z**-p - 1)

    def _composed(self, node: Node, outer: Any, argument: Node) -> fmpz_mpoly | None:
        if outer is None or (inner := self.curve(argument)) is None:
            return None
        _require_low(node, (len(outer) - 1) * inner.degrees()[1])
        return eliminated(inner, at(curve_of(outer), Z, Y, Z, W))

    def _of_derivative(self, body: Node) -> fmpz_mpoly | None:
        if (known := slope(body, self.x)) is not None:
            return self.curve(known)
        if (a := None if self._has_unknown(body) else self.curve(body)) is not None:
            return curves.of_derivative(a)
        if (other := simpler(body, self.x)) is not None:
            return self._of_derivative(other)
        varying = [part for part in tree.children(body) if not self._is_constant(part)]
        if isinstance(body, tree.Operation) and body.name == "integral":
            return self.curve(body.body)
        if isinstance(body, tree.Add):
            return self.curve(tree.Add(body.place, tuple(derivative(x, self.x) for x in varying)))
        if isinstance(body, tree.Multiply | tree.Negative) and len(varying) == 1:
            return self.curve(tree.replaced(body, varying[0], derivative(varying[0], self.x)))
        return None

    def _of_angle(self, node: tree.Call) -> fmpz_mpoly | None:
        """For the sine or cosine y of (p·A + r·π)/q, Chebyshev's T_2q(y) is ±T_p(cos 2A)."""
        multiples, turns = [], [fmpq()]
        for scale, part in self._combination(node.arguments[0], fmpq(1)):
            if isinstance(part, tree.Call) and part.function == "pi":
                turns.append(scale)
            elif isinstance(part, tree.Call) and part.function in ("asin", "acos", "atan"):
                multiples.append((scale, part))
            else:
                return None
        if (
            len(multiples) != 1
            or (u := self.curve((angle := multiples[0][1]).arguments[0])) is None
        ):
            return None
        q = lcm(int(multiples[0][0].q), int(sum(turns, fmpq()).q))
        _require_low(node, 2 * q)
        p = abs(int((multiples[0][0] * q).p))
        node.place.require("degree", 4 * p, "the degree")
        top, bottom = (1 - Z**2, 1 + Z**2) if angle.function == "atan" else (1 - 2 * Z**2, Z**0)
        left = sum((c * Y**i for i, c in enumerate(fmpz_poly.chebyshev_t(2 * q).coeffs())), 0 * Y)
        row = enumerate(fmpz_poly.chebyshev_t(p).coeffs())
        right = sum((c * top**i * bottom ** (p - i) for i, c in row), 0 * Y)
        return eliminated(u, left * bottom**p - right) * eliminated(u, left * bottom**p + right)

    def _combination(self, node: Node, scale: fmpq) -> list[tuple[fmpq, Node]]:
        """The node as a sum of rational multiples of others."""
        if isinstance(node, tree.Add):
            return [pair for part in node.operands for pair in self._combination(part, scale)]
        if isinstance(node, tree.Multiply | tree.Negative):
            numbers = [
                self._is_constant(x) and not tree.parameters_in(x) and self.values.rational(x)
                for x in tree.children(node)
            ]
            others = [x for x, c in zip(tree.children(node), numbers, strict=True) if not c]
            if len(others) == 1:
                sign = -scale if isinstance(node, tree.Negative) else scale
                return self._combination(others[0], prod((c for c in numbers if c), start=sign))
        return [(scale, node)]

    def _least_factor(self, node: Node, relation: fmpz_mpoly) -> fmpz_mpoly:
        factors = [f for f, _ in relation.factor()[1] if f.degrees()[1]]
        if self._has_unknown(node):
            return prod(factors, start=relation**0)
        expansion, size = self._expansion(node), 4
        while len(factors) > 1:
            series = expansion.through(size := 2 * size)
            factors = [
                f for f in factors if _may_vanish(by_powers_of_y(f), series, self._polynomial)
            ]
        if not factors:
            raise node.place.unsupported("its expansion does not match its equation")
        return factors[0]

    def _as_composite(self, node: Node) -> Node | None:
        """A finite sum or product as its terms; an infinite sum as a function at an argument."""
        if not isinstance(node, tree.Sum | tree.Product):
            return None
        if not isinstance(node.upper, tree.Open):
            if isinstance(node.lower, tree.Open):
                return None
            lower, upper = int(self.values(node.lower).ceil()), int(self.values(node.upper).floor())
            node.place.require("degree", upper - lower, "the number of terms")
            indices = (tree.Integer(node.place, k) for k in range(lower, upper + 1))
            terms = tuple(tree.substituted(node.body, node.variable, k) for k in indices)
            kind = tree.Add if isinstance(node, tree.Sum) else tree.Multiply
            return kind(node.place, (*terms, tree.Integer(node.place, kind is tree.Multiply)))
        if (
            isinstance(node, tree.Product)
            or (found := power_sum(node, self.x, self.values)) is None
        ):
            return None
        key = tree.Vector(node.place, (found.coefficient, tree.Integer(node.place, found.first)))

        def series() -> Series:
            a = self.sequence_of(found.coefficient, found.variable, found.first)
            return a.subsequence(1, found.first, start=a.offset - found.first).generating_function()

        functions = self._functions
        if key not in functions:
            functions[key] = tree.Function.lazy(found.terms(self.values), series)
        return tree.times(
            found.factor, tree.Composite(node.place, "sum", found.argument, functions[key])
        )

    def linear(self, node: Node, y: Node) -> tuple[DifferentialOperator, Node | None] | None:
        """The L and g of a node that is L(y) + g, where only y holds the terms of an unknown."""
        if not terms_in(node):
            return D * 0, node
        if node == y:
            return D**0, None
        if isinstance(node, tree.Add):
            parts = [self.linear(operand, y) for operand in node.operands]
            if not all(parts):
                return None
            operators, rests = zip(*filter(None, parts), strict=True)
            total = tree.Add(node.place, tuple(filter(None, rests)))
            return sum(operators, D * 0), total if any(rests) else None
        if not isinstance(node, tree.Multiply | tree.Negative | tree.Operation):
            return None
        inner, *others = (part for part in tree.children(node) if terms_in(part))
        if others or (found := self.linear(inner, y)) is None:
            return None
        operator, rest = found
        if isinstance(node, tree.Multiply | tree.Negative):
            factor = self.rational(tree.replaced(node, inner, tree.Integer(node.place, 1)))
            if factor is None:
                return None
            operator = operator.scaled(factor)
        elif (
            isinstance(node, tree.Operation)
            and node.name == "derivative"
            and not simpler(node, self.x)
        ):
            operator = D * operator
        else:
            return None
        return operator, rest and tree.replaced(node, inner, rest)

    def operator(self, node: Node) -> DifferentialOperator:
        """An operator over Q(x) that kills the tree."""
        try:
            return self._operator(node)
        except UnsupportedError as error:
            raise _explained(node, self.x, error) from None

    def _operator(self, node: Node) -> DifferentialOperator:
        if (f := self.rational(node)) is not None:
            return _hyperexponential(f.derivative() / f) if f else DifferentialOperator([1])
        if self._is_constant(node):
            return D
        if (other := simpler(node, self.x) or self._as_composite(node)) is not None:
            return self._operator(other)
        y = next((x for x in tree.walk(node) if isinstance(x, tree.Sum) and terms_in(x)), None)
        if y and isinstance(node, tree.Add) and (found := self.linear(node, y)) and found[0]:
            image = self._operator(y).annihilator_of(found[0])
            return image.lclm(self._operator(found[1])) if found[1] else image
        whole = isinstance(node, tree.Add | tree.Multiply) and self._degree(node) <= _LOW_DEGREE
        if whole and (curve := self.curve(node)) is not None:
            return _of_curve(curve)
        if (known := slope(node, self.x)) is not None:
            return self._operator(known) * D
        match node:
            case tree.Add():
                return reduce(DifferentialOperator.lclm, map(self._operator, self._grouped(node)))
            case tree.Multiply():
                return reduce(
                    DifferentialOperator.symmetric_product, map(self._operator, node.operands)
                )
            case tree.Negative():
                return self._operator(node.operand)
            case tree.Cases():
                return self._operator(self.values.case(node))
            case tree.Reciprocal():
                return self._of_powers(node, node.operand, fmpq(-1))
            case tree.Power() if (exponent := self._exponent(node)) is not None:
                return self._of_powers(node, node.base, exponent)
            case tree.Power():
                logarithm = tree.Call(node.place, "log", (node.base,))
                return self._operator(
                    tree.Call(node.place, "exp", (tree.times(node.exponent, logarithm),))
                )
            case tree.Composite():
                return self._at(node, node.function.series().operator, node.argument)
            case tree.Call(function="hypergeom", arguments=[upper, lower, argument]):
                return self._at(node, self._hypergeometric(upper, lower), argument)
            case tree.Call(function="exp" | "sin" | "cos", arguments=[angle]):
                if (curve := self.curve(derivative(angle, self.x))) is None:
                    raise node.place.unsupported("its argument is not written with radicals alone")
                outer = D - 1 if node.function == "exp" else D**2 + 1
                return (
                    substituted(outer, by_powers_of_y(curve), integrated=True)
                    if not curves.is_zero(curve)
                    else D
                )
            case tree.Operation(name="derivative"):
                return self._operator(node.body).annihilator_of(D)
            case tree.Operation(name="integral"):
                return self._operator(node.body) * D
        if (curve := self.curve(node)) is None:
            raise node.place.unsupported("no differential equation is known for it here")
        return _of_curve(curve)

    def _degree(self, node: Node) -> int:
        """A bound on the degree of the tree over Q(x), if it is written with radicals."""
        degrees = {}
        for part in tree.walk(node):
            if isinstance(part, tree.Call) and part.function == "sqrt":
                degrees[part.arguments[0]] = 2
            elif isinstance(part, tree.Power) and not isinstance(part.exponent, tree.Integer):
                exponent = None if tree.free_symbols(part.exponent) else self._exponent(part)
                degrees[part.base] = lcm(
                    degrees.get(part.base, 1), int(exponent.q) if exponent else 1
                )
        return prod(degrees.values())

    def _grouped(self, node: tree.Add) -> list[Node]:
        """The terms, with those added up that are one constant times a rational function."""
        groups: dict[Any, list[Node]] = {}
        for term in node.operands:
            fixed: list[Node] = [tree.Integer(term.place, 1)]
            varying = fixed.copy()
            for part, sign in tree.factors_of(term):
                signed = part if sign > 0 else tree.Reciprocal(part.place, part)
                (fixed if self._is_constant(part) else varying).append(signed)
            if self.rational(rest := tree.times(*varying)) is None:
                groups[id(term), term] = [term]
                continue
            c = self.values.number(tree.times(*fixed))
            scale, key = (c, 1) if is_exact(c) else c.as_coeff_Mul()
            groups.setdefault(key, []).append(
                tree.times(tree.number(term.place, scalar(scale)), rest)
            )
        return [
            terms[0] if len(terms) == 1 else tree.Add(node.place, tuple(terms))
            for terms in groups.values()
        ]

    def _of_powers(self, node: Node, base: Node, exponent: fmpq) -> DifferentialOperator:
        natural = exponent.q == 1 and exponent >= 0
        if exponent.q == 1 and isinstance(base, tree.Multiply | tree.Reciprocal) and not natural:
            pairs = (
                (x, tree.number(x.place, sign * exponent)) for x, sign in tree.factors_of(base)
            )
            return self._operator(tree.times(*(tree.Power(x.place, x, e) for x, e in pairs)))
        if isinstance(base, tree.Power) and self._exponent(base) is None:
            return self._operator(
                replace(base, exponent=tree.times(base.exponent, tree.number(node.place, exponent)))
            )
        if isinstance(base, tree.Call) and base.function == "exp":
            return self._operator(
                replace(
                    base,
                    arguments=(tree.times(*base.arguments, tree.number(node.place, exponent)),),
                )
            )
        if not natural and (other := simpler(base, self.x)) is not None:
            return self._of_powers(node, other, exponent)
        if exponent == 1:
            return self._operator(base)
        try:
            inner = self._operator(base)
        except UnsupportedError:
            if natural or self.curve(base) is None:
                raise
            inner = D**2
        if not inner.order:
            if exponent < 0:
                raise base.place.error("this divides by zero")
            return inner if exponent else D
        if inner.order == 1:
            low, high = inner.coefficients
            return _hyperexponential(-low / high * exponent)
        if natural and (self._degree(base) > _LOW_DEGREE or self.curve(base) is None):
            return inner.symmetric_power(int(exponent.p)) if exponent else D
        for plain in (base, self._without_constant(base)):
            if curve := self.curve(
                tree.Power(node.place, plain, tree.number(node.place, exponent))
            ):
                return _of_curve(curve)
        raise node.place.unsupported("only an algebraic function can divide or have a root taken")

    def _without_constant(self, node: Node) -> Node:
        """A multiple of the node that may be algebraic though the node is not, as for π + π·√x."""
        c = self._expansion(node).through(0)
        if not c.parts or is_exact(first := c[c.valuation]):
            return node

        def divided(part: Node) -> Node:
            if isinstance(part, tree.Add):
                return tree.Add(part.place, tuple(map(divided, part.operands)))
            pairs = [
                (x if sign > 0 else tree.Reciprocal(x.place, x))
                for x, sign in tree.factors_of(part)
            ]
            fixed = [x for x in pairs if self._is_constant(x)]
            scale = tree.times(tree.Foreign(part.place, 1 / first, ()), *fixed)
            return tree.times(scale, *(x for x in pairs if not self._is_constant(x)))

        return divided(node)

    def _at(self, node: Node, outer: DifferentialOperator, argument: Node) -> DifferentialOperator:
        if argument == tree.Symbol(node.place, self.x) or not outer.order:
            return outer
        if (curve := self.curve(argument)) is None:
            raise node.place.unsupported("its argument is not written with radicals alone")
        return substituted(outer, by_powers_of_y(curve)) if curve.degrees()[0] else D

    def _hypergeometric(self, upper: Node, lower: Node) -> DifferentialOperator:
        """θ·Π(θ+b-1) - x·Π(θ+a), with θ = x·D."""
        theta = _X * D
        above, below = (
            [self.values.number(x) for x in tree.children(row)] for row in (upper, lower)
        )
        left = prod((theta + b - 1 for b in below), start=theta)
        return left - prod((theta + a for a in above), start=_X)


def checked_expansion(
    expansion: Expansion, operator: DifferentialOperator, *, poles: bool
) -> Puiseux:
    """The terms up to the last exponent of the operator, which show any that is not an integer.

    The terms on each class of exponents modulo 1 solve the equation by themselves.
    """
    *lower, leading = coefficient_recurrence(operator.polynomials())
    roots = (
        root
        for root, _ in rational_polynomial(shifted(leading, -len(lower))).roots()
        if isinstance(root, fmpq)
    )
    series = expansion.through(max([fmpq(), *roots]))
    for exponent in series.exponents():
        if exponent.q != 1 or (exponent < 0 and not poles):
            raise expansion.node.place.unsupported(
                f"its expansion at 0 has a term of exponent {exponent}"
            )
    return series


def initial_value_problem(
    node: Node, x: str, sequence_of: SequenceReader
) -> tuple[DifferentialOperator, dict[int, Any]]:
    """The operator of a power series, and the coefficients that it leaves open."""
    try:
        operator = Equations(x, Values(), sequence_of).operator(node)
        series = checked_expansion(Expansion(node, x, Values()), operator, poles=False)
    except NoValueError:
        raise InputError(f"{node.place.subject} has no value") from None
    return operator, {
        k: series[k] for k in free_indices(coefficient_recurrence(operator.polynomials()))
    }


def solution_of(node: Node, x: str, sequence_of: SequenceReader) -> Series:
    """A tree that must be a power series over Q."""
    operator, initial = initial_value_problem(node, x, sequence_of)
    for c in (c for c in initial.values() if not is_exact(c)):
        raise node.place.unsupported(f"its coefficients involve {c}, and must be rational here")
    return Series(
        operator if any(initial.values()) else [1], initial, guessed=tree.is_guessed(node)
    )


def _hyperexponential(slope: RationalFunction) -> DifferentialOperator:
    return DifferentialOperator([-slope.numerator, slope.denominator])


def _of_curve(curve: fmpz_mpoly) -> DifferentialOperator:
    """The least equation of an algebraic function (Comtet, 1964): it is f(y) for x·f' = f."""
    if not curve.degrees()[0]:
        return DifferentialOperator([1]) if not by_powers_of_y(curve)[0] else D
    return substituted(_X * D - 1, by_powers_of_y(curve))


def _require_low(node: Node, degree: int) -> None:
    node.place.require("power_order", degree, "the degree that an algebraic function may have")


def _may_vanish(
    rows: list[fmpz_poly], y: Puiseux, expanded: Callable[[fmpz_poly, int], Puiseux]
) -> bool:
    """False if the known terms of y show that it is no root."""
    size = y.known + abs(y.low) * len(rows) + max(map(len, rows))
    total = expanded(rows[-1], size)
    for p in reversed(rows[:-1]):
        total = total * y + expanded(p, size)
    return not total.parts or (is_parametric(c := total[total.valuation]) and atoms.is_zero(c))


def _explained(whole: Node, x: str, error: UnsupportedError) -> DFiniteError:
    """That a part is not D-finite settles nothing about the whole: tan(x)·cos(x) is."""
    for part in tree.walk(whole):
        if obstacle := _obstacle(part, x):
            if part is whole:
                return NotDFiniteError(f"{part.place.subject} is not D-finite: {obstacle}")
            return whole.place.unsupported(f"its part {part.place.subject} is not D-finite")
    return error


def _obstacle(node: Node, x: str) -> str | None:
    """Why a function is not D-finite, for those where that is a theorem."""
    match node:
        case tree.Call(function="exp", arguments=[tree.Call(function="exp", arguments=[u])]):
            return "it is entire and of infinite order" if u == tree.Symbol(u.place, x) else None
        case (
            tree.Reciprocal(
                operand=tree.Call(function="sin" | "cos" | "sinh" | "cosh", arguments=[u])
            )
            | tree.Call(
                function="tan"
                | "cot"
                | "sec"
                | "csc"
                | "tanh"
                | "coth"
                | "sech"
                | "csch"
                | "gamma",
                arguments=[u],
            )
        ):
            names = {symbol.name for symbol in tree.free_symbols(u)}
            if len(names) == 1 and not terms_in(u) and not tree.parameters_in(u):
                f = Equations(names.pop(), Values(), _no_sequence).rational(u)
                if f is not None and not f.denominator.degree() and f.numerator.degree() > 0:
                    return "it has infinitely many singularities"
    return None


def _no_sequence(node: Node, _variable: str, _first: int) -> Recurrence:
    raise node.place.unsupported("no recurrence is known for it here")
