"""The meaning of a sum: its summand as hypergeometric terms, and its bounds."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import reduce
from math import prod

from flint import fmpq, fmpq_mpoly

from dfinite.errors import UnsupportedError
from dfinite.reading.values import Values
from dfinite.rings.atoms import gamma, integer_part
from dfinite.rings.parameters import Scalar, is_parametric
from dfinite.sums.definite import Bound, DefiniteSum
from dfinite.sums.plane import UNIT, K, Line, N, Quotient
from dfinite.sums.summand import Factor, Summand
from dfinite.syntax import tree
from dfinite.syntax.tree import Node, free_symbols, terms_in, walk

GAMMAS = ("binomial", "rising", "factorial", "gamma", "double_factorial", "catalan")
_MOST_CLASSES_OF_K, _LONGEST_SHORTCUT = 12, 20


class ClassesNeeded(UnsupportedError):
    """A part has one formula on each residue class of n, or of k, modulo `modulus`."""

    def __init__(self, node: Node, modulus: int, *, of_k: bool = False) -> None:
        super().__init__(str(node.place.unsupported("it splits into cases by residue classes")))
        self.node, self.modulus, self.of_k = node, modulus, of_k


def gamma_quotient(node: tree.Call, lines: list[Line]) -> tuple[Factor, int, Line]:
    """A function of `GAMMAS` at these arguments, as factor·base^exponent."""
    x, zero = lines[-1], Line(0, 0, fmpq())
    match node.function:
        case "binomial":
            return Factor.binomial(*lines), 1, zero
        case "rising":
            return Factor.rising(*lines), 1, zero
        case "catalan":
            half = Line(0, 0, fmpq(1, 2))
            return Factor(((x + half, 1), (half, -1), (x + 2, -1))), 4, x
        case "double_factorial":
            if x.a % 2 or x.b % 2:
                raise ClassesNeeded(node, 2, of_k=not x.a % 2)
            if not x.integral:
                raise node.place.unsupported("a double factorial is that of an integer")
            # (2m)!! = 2^m·m! and (2m-1)!! = 2^m·(1/2)_m.
            m = Line(x.a // 2, x.b // 2, fmpq((x.c / 2).ceil()))
            return Factor.rising(Line(0, 0, fmpq(1, 2 if x.c.p % 2 else 1)), m), 2, m
    return Factor.factorial(x + -(node.function == "gamma")), 1, zero


def gamma_constant(factor: Factor) -> Scalar:
    """The factor over its product of Γ*s, in atoms."""
    origins = ((x.c - integer_part(x.c), sign) for x, sign in factor.gammas if not x.integral)
    return prod((gamma(c) ** sign for c, sign in origins), start=fmpq(1))


def definite_sums(
    node: tree.Sum,
    variable: str,
    period: int = 1,
    residue: int = 0,
    weighted: Callable[[DefiniteSum, int, int], DefiniteSum] = lambda part, _step, _shift: part,
) -> list[tuple[int, DefiniteSum]]:
    """A sum at variable = period·n + residue, as sums of hypergeometric terms with their signs.

    Each is passed through `weighted`, with the step and the shift that give the index from its k.
    """
    outer = {variable: period * N + residue}
    bound = Summands(outer).bound
    lower = bound(node.lower if has_floor(node.lower) else tree.ceiling(node.lower))
    upper = bound(node.upper, True)
    ranges = [(1, lower, upper)]
    if node.signed:
        ranges.append((-1, upper + 1, lower + -1))

    def on_class(step: int, shift: int) -> list[tuple[int, DefiniteSum]]:
        try:
            terms = Summands({**outer, node.variable: step * K + shift})(node.body)
        except ClassesNeeded as need:
            if not need.of_k:
                raise
            if (finer := step * need.modulus) > _MOST_CLASSES_OF_K:
                raise _unsupported(node, f"{node.variable} has too many cases") from None
            return [part for j in range(shift, finer, step) for part in on_class(finer, j)]
        found = []
        for sign, low, high in ranges:
            ends = (low + (step - 1 - shift)) // step, (high + -shift) // step
            found.append((sign, weighted(DefiniteSum(terms, *ends, variable), step, shift)))
        return found

    return on_class(1, 0)


@dataclass(frozen=True)
class Summands:
    """Reads a tree as a sum of hypergeometric terms. Nothing is cancelled, so no pole is lost."""

    variables: dict[str, fmpq_mpoly]

    def __call__(self, node: Node) -> list[Summand]:
        # A constant factorial may be a pole, whose reciprocal is zero.
        constant = not free_symbols(node) and not terms_in(node)
        if constant and (value := Values().rational(node)) is not None:
            return [_polynomial(UNIT * value)]
        match node:
            case tree.Symbol() if node.name in self.variables:
                return [_polynomial(self.variables[node.name])]
            case tree.Symbol():
                raise _unsupported(node, f"{node.name} is the index of another sum")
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
            case tree.Cases():
                for branch, condition in zip(node.values, node.conditions, strict=True):
                    if self._holds(condition):
                        return self(branch)
            case tree.Call(function="floor"):
                line = self.line(node.arguments[0], whole=False)
                return [_polynomial(replace(line, c=fmpq(line.c.floor())).polynomial())]
            case tree.Call() if node.function in GAMMAS:
                *first, last = node.arguments
                whole = node.function not in ("factorial", "gamma")
                lines = [*(self.line(x, whole=False) for x in first), self.line(last, whole=whole)]
                factor, base, exponent = gamma_quotient(node, lines)
                term = replace(
                    _geometric(node, fmpq(base), exponent.polynomial()), factors=(factor,)
                )
                return self._collected(node, [term * _polynomial(UNIT * gamma_constant(factor))])
        raise _unsupported(node, "this is not a hypergeometric term")

    def _holds(self, condition: Node) -> bool:
        """A condition that is the same on the whole class, such as one on the parity of k."""
        if isinstance(condition, tree.Call) and condition.function in ("and", "or"):
            return (all if condition.function == "and" else any)(
                map(self._holds, condition.arguments)
            )
        if isinstance(condition, tree.Relation):
            gap = self._as_polynomial(tree.minus(condition.left, condition.right))
            if gap.total_degree() < 1:
                zero = tree.Integer(condition.place, 0)
                return Values().holds(
                    replace(condition, left=tree.number(zero.place, gap[0, 0]), right=zero)
                )
        raise _unsupported(condition, "a condition may depend only on residue classes")

    def bound(self, node: Node, rounded: bool = False) -> Bound:
        """An integer line, plus or minus one floor. With `rounded`, a fraction is rounded down."""
        match node:
            case tree.Call(function="floor"):
                return self.bound(node.arguments[0], True)
            case tree.Negative() if has_floor(node):
                inner = self.bound(node.operand)
                return Bound(-inner.u, inner.d - 1 - inner.v, inner.d)
            case tree.Add() if has_floor(node):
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
        exponent = self._as_polynomial(node.exponent)
        # A parameter may also multiply n or k here.
        slopes = [c for c in (exponent[1, 0], exponent[0, 1]) if is_parametric(c)]
        if not slopes or exponent.total_degree() > 1:
            line = self.line(node.exponent)
            if not line.a and not line.b and line.integral:
                return self._raised(node, self(node.base), int(line.c.p))
        base = self._as_polynomial(node.base)
        if base.total_degree() or not base:
            raise _unsupported(node, "only a non-zero number can have a variable in its exponent")
        return [_geometric(node, base[0, 0], exponent)]

    def _raised(self, node: Node, terms: list[Summand], exponent: int) -> list[Summand]:
        node.place.require("degree", abs(exponent) * max(map(_degree, terms)), _SIZE)
        if not exponent:
            return self._collected(node, [Summand(), *(t * _polynomial(0 * K) for t in terms)])
        if len(terms) == 1:
            if exponent < 0 and not terms[0].rational.top:
                raise _unsupported(node, "this divides by zero")
            # A pole of Γ is none once something is added to it, so its reciprocal is not zero.
            added = exponent < 0 and any(map(_adds_gammas, walk(node)))
            guards = tuple(guard for f in terms[0].factors if added for guard in f.guards())
            return [terms[0] ** exponent * Summand(factors=guards)]
        if exponent < 0:
            raise _unsupported(node, "the reciprocal of this sum is not hypergeometric")
        return reduce(lambda x, y: self._product(node, x, y), [terms] * exponent)

    def _product(self, node: Node, x: list[Summand], y: list[Summand]) -> list[Summand]:
        return self._collected(node, [s * t for s in x for t in y])

    def _collected(self, node: Node, terms: list[Summand]) -> list[Summand]:
        like: dict[object, Summand] = {}
        for term in terms:
            node.place.require("degree", _degree(term), _SIZE)
            key = term.bases, tuple(sorted(term.factors, key=repr))
            rational = like[key].rational + term.rational if key in like else term.rational
            like[key] = replace(term, rational=rational)
        node.place.require("order", len(like), "the number of unlike terms")
        return list(like.values())

    def _linear(self, node: Node) -> fmpq_mpoly | None:
        """A shortcut for what most arguments are: a sum of multiples of symbols."""
        match node:
            case tree.Integer() | tree.Parameter():
                return UNIT * node.value
            case tree.Symbol():
                return self.variables.get(node.name)
            case tree.Negative() | tree.Multiply(operands=[tree.Integer(), _]):
                scale = -1 if isinstance(node, tree.Negative) else node.operands[0].value  # type: ignore[attr-defined]
                return None if (p := self._linear(tree.children(node)[-1])) is None else p * scale
            case tree.Add() if len(node.operands) < _LONGEST_SHORTCUT:
                parts = [p for p in map(self._linear, node.operands) if p is not None]
                return sum(parts[1:], parts[0]) if len(parts) == len(node.operands) > 0 else None
        return None

    def _as_polynomial(self, node: Node) -> fmpq_mpoly:
        if (p := self._linear(node)) is not None:
            return p
        term, *others = self(node)
        geometric = any(base != 1 for base in term.bases)
        if others or term.factors or geometric or term.rational.bottom.total_degree():
            raise _unsupported(node, "this must be linear in the variables")
        return term.rational.top / term.rational.bottom

    def line(self, node: Node, *, whole: bool = True) -> Line:
        """An argument a·n + b·k + c. The c may hold parameters, or if not `whole` a fraction."""
        p = self._as_polynomial(node)
        for slope, of_k in ((p[1, 0], False), (p[0, 1], True)):
            if slope.q != 1 and p.total_degree() == 1:
                raise ClassesNeeded(node, int(slope.q), of_k=of_k)
        if (line := Line.of(p)) is None or (whole and not (line.integral or is_parametric(line.c))):
            raise _unsupported(node, "this must be linear, with integer coefficients")
        node.place.require("degree", abs(integer_part(line.c)), "the constant")
        return line


_SIZE = "the degree of the summand"


def _degree(term: Summand) -> int:
    """A factorial counts for its degree in the ratios of the term, and no term for less than 1."""
    rational = max(term.rational.top.total_degree(), term.rational.bottom.total_degree(), 1)
    return int(rational) + sum((abs(x.a) + abs(x.b)) * abs(e) for x, e in term.gammas())


def _geometric(node: Node, base: Scalar, exponent: fmpq_mpoly) -> Summand:
    x, y, c = (Values().raised(node, base, exponent[m]) for m in ((1, 0), (0, 1), (0, 0)))
    return Summand(Quotient(UNIT * c, UNIT), (x, y))


def _polynomial(p: fmpq_mpoly) -> Summand:
    return Summand(Quotient(p, UNIT))


def has_floor(node: Node) -> bool:
    return any(isinstance(n, tree.Call) and n.function == "floor" for n in tree.walk(node))


def _adds_gammas(node: Node) -> bool:
    calls = (part.function for part in walk(node) if isinstance(part, tree.Call))
    return isinstance(node, tree.Add) and any(function in GAMMAS for function in calls)


def _unsupported(node: Node, cause: str) -> UnsupportedError:
    return node.place.unsupported(f"in a sum, {cause}")
