"""The meaning of a sum: its summand as hypergeometric terms, and its bounds."""

from dataclasses import dataclass, replace
from functools import reduce

from flint import fmpq, fmpq_mpoly

from dfinite.errors import UndecidedError
from dfinite.reading.sizes import require
from dfinite.reading.values import Values
from dfinite.sums.definite import Bound, DefiniteSum
from dfinite.sums.plane import UNIT, K, Line, N, Quotient
from dfinite.sums.summand import Factor, Summand
from dfinite.syntax import tree
from dfinite.syntax.tree import Node, symbols_in, terms_in


def definite_sum(node: tree.Sum, variable: str) -> DefiniteSum:
    """A sum in which `variable` is the only free one. `UndecidedError` if it is of another kind."""
    outer = Summands({variable: N})
    terms = Summands({variable: N, node.variable: K})(node.summand)
    lower = outer.bound(node.lower if _has_floor(node.lower) else tree.ceiling(node.lower))
    return DefiniteSum(terms, lower, outer.bound(node.upper, True), variable)


@dataclass(frozen=True)
class Summands:
    """Reads a tree as a sum of hypergeometric terms. Nothing is cancelled, so no pole is lost."""

    variables: dict[str, fmpq_mpoly]

    def __call__(self, node: Node) -> list[Summand]:
        # A constant factorial may be a pole, whose reciprocal is zero.
        constant = not symbols_in(node) and not terms_in(node)
        if constant and (value := Values().rational(node)) is not None:
            return [_polynomial(UNIT * value)]
        match node:
            case tree.Symbol() if node.name in self.variables:
                return [_polynomial(self.variables[node.name])]
            case tree.Symbol():
                raise _unsupported(node, "a parameter needs a value")
            case tree.Add():
                return self._collected(node, [t for part in node.operands for t in self(part)])
            case tree.Negative():
                return [term * _polynomial(-UNIT) for term in self(node.operand)]
            case tree.Multiply():
                return reduce(lambda x, y: self._product(node, x, y), map(self, node.operands))
            case tree.Reciprocal():
                return self._raised(node, self(node.operand), -1)
            case tree.Power():
                return self._power(node)
            case tree.Call() if node.function not in ("sqrt", "floor", "bar"):
                return self._collected(node, [self._call(node)])
        raise _unsupported(node, "this is not a hypergeometric term")

    def bound(self, node: Node, rounded: bool = False) -> Bound:
        """An integer line, plus or minus one floor. With `rounded`, a fraction is rounded down."""
        match node:
            case tree.Call(function="floor"):
                return self.bound(node.arguments[0], True)
            case tree.Negative() if _has_floor(node):
                inner = self.bound(node.operand)
                return Bound(-inner.u, inner.d - 1 - inner.v, inner.d)
            case tree.Add() if _has_floor(node):
                *whole, last = sorted(map(self.bound, node.operands), key=lambda part: part.d)
                if whole[-1].d == 1:
                    u, v = sum(part.u for part in whole), sum(part.v for part in whole)
                    return Bound(last.u + last.d * u, last.v + last.d * v, last.d)
        p = self._as_polynomial(node)
        slope, constant = p[1, 0], p[0, 0]
        d = slope.q.lcm(constant.q)
        if p.total_degree() > 1 or (d != 1 and not rounded):
            raise _unsupported(node, "a bound must be linear, or the floor of something linear")
        return Bound(int((slope * d).p), int((constant * d).p), int(d))

    def _power(self, node: tree.Power) -> list[Summand]:
        exponent = self.line(node.exponent)
        if not exponent.a and not exponent.b:
            return self._raised(node, self(node.base), int(exponent.c.p))
        base = self._as_polynomial(node.base)
        if base.total_degree():
            raise _unsupported(node, "only a non-zero number can have a variable in its exponent")
        return [self._geometric(node, base[0, 0], exponent)]

    def _geometric(self, node: Node, base: fmpq, exponent: Line) -> Summand:
        x, y, c = (
            Values().power(node, base, e) for e in (exponent.a, exponent.b, int(exponent.c.p))
        )
        return Summand(Quotient(UNIT * c, UNIT), (x, y))

    def _call(self, node: tree.Call) -> Summand:
        last = self.line(node.arguments[-1])
        match node.function:
            case "binomial":
                factor = Factor.binomial(self.line(node.arguments[0], whole=False), last)
            case "rising":
                factor = Factor.rising(self.line(node.arguments[0], whole=False), last)
            case "double_factorial":
                if last.a % 2 or last.b % 2:
                    raise _unsupported(node, "the parity of this double factorial changes")
                # (2m)!! = 2^m·m! and (2m-1)!! = 2^m·(1/2)_m.
                m = Line(last.a // 2, last.b // 2, fmpq((last.c / 2).ceil()))
                factor = Factor.rising(Line(0, 0, fmpq(1, 2 if last.c.p % 2 else 1)), m)
                return replace(self._geometric(node, fmpq(2), m), factors=(factor,))
            case _:
                factor = Factor.factorial(last + -(node.function == "gamma"))
        return Summand(factors=(factor,))

    def _raised(self, node: Node, terms: list[Summand], exponent: int) -> list[Summand]:
        require(node.place, "degree", abs(exponent) * max(map(_degree, terms)), _SIZE)
        if not exponent:
            return self._collected(node, [Summand(), *(t * _polynomial(0 * K) for t in terms)])
        if len(terms) == 1:
            if exponent < 0 and not terms[0].rational.top:
                raise node.place.error("this divides by zero")
            return [terms[0] ** exponent]
        if exponent < 0:
            raise _unsupported(node, "the reciprocal of this sum is not hypergeometric")
        return reduce(lambda x, y: self._product(node, x, y), [terms] * exponent)

    def _product(self, node: Node, x: list[Summand], y: list[Summand]) -> list[Summand]:
        return self._collected(node, [s * t for s in x for t in y])

    def _collected(self, node: Node, terms: list[Summand]) -> list[Summand]:
        like: dict[object, Summand] = {}
        for term in terms:
            require(node.place, "degree", _degree(term), _SIZE)
            key = term.bases, tuple(sorted(term.factors, key=repr))
            rational = like[key].rational + term.rational if key in like else term.rational
            like[key] = replace(term, rational=rational)
        require(node.place, "order", len(like), "the number of unlike terms")
        return list(like.values())

    def _as_polynomial(self, node: Node) -> fmpq_mpoly:
        term, *others = self(node)
        geometric = any(base != 1 for base in term.bases)
        if others or term.factors or geometric or term.rational.bottom.total_degree():
            raise _unsupported(node, "this must be linear in the variables")
        return term.rational.top / term.rational.bottom

    def line(self, node: Node, *, whole: bool = True) -> Line:
        """An argument a·n + b·k + c. Unless `whole`, c may be a fraction."""
        line = Line.of(self._as_polynomial(node))
        if line is None or (whole and not line.integral):
            raise _unsupported(node, "this must be linear, with integer coefficients")
        require(node.place, "degree", int(abs(line.c).floor()), "the constant")
        return line


_SIZE = "the degree of the summand"


def _degree(term: Summand) -> int:
    """A factorial counts for its degree in the ratios of the term, and no term for less than 1."""
    rational = max(term.rational.top.total_degree(), term.rational.bottom.total_degree(), 1)
    return int(rational) + sum((abs(x.a) + abs(x.b)) * abs(e) for x, e in term.gammas())


def _polynomial(p: fmpq_mpoly) -> Summand:
    return Summand(Quotient(p, UNIT))


def _has_floor(node: Node) -> bool:
    return any(isinstance(n, tree.Call) and n.function == "floor" for n in tree.walk(node))


def _unsupported(node: Node, cause: str) -> UndecidedError:
    return UndecidedError(f"{node.place}: in a sum, {cause}")
