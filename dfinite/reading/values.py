"""What a tree means: its exact value at a point, straight from the definitions.

This is the one definition of each function. It uses no recurrence of the prover's, so it is also
the second opinion on all that is proved.

- A binomial is x(x-1)···(x-k+1)/k!, and zero for k < 0.
- The reciprocal of a pole of Γ is zero. No other division by zero has a value, and nothing
  cancels: zero times what has no value has none.
- A sum with no term is zero, and its bounds are rounded inwards.
- A parameter is an indeterminate. Under a factorial, or at the bottom of a binomial, it is read
  through Γ.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from math import prod
from typing import Any

from flint import fmpq, fmpz

from dfinite import budget
from dfinite.errors import InputError, NumbersNeededError, UndecidedError
from dfinite.reading.classical import FAMILIES, classical_value
from dfinite.rings import atoms
from dfinite.rings.numbers import is_exact
from dfinite.rings.parameters import Parametric, Scalar, is_parametric, parameters_of
from dfinite.rings.products import balanced_product
from dfinite.syntax import tree
from dfinite.syntax.tree import Node

# A rational number, an irrational one of SymPy's, or None for a pole of Γ.
_Extended = Any
_ZERO, _ONE, _HALF = fmpq(), fmpq(1), fmpq(1, 2)
# Numbers of fewer bits are not worth a look at the limits.
_SMALL = 1 << 12


class NoValueError(ArithmeticError):
    """A division by zero, the factorial of a negative integer, or a term that does not exist."""


class MissingTermError(NoValueError):
    """A sequence has no such term, which is no fault of the formula."""


class PastTheEndError(MissingTermError):
    """A list of terms ends before this one."""


class EndlessSumError(MissingTermError):
    """The terms of an infinite sum do not end here, so that adding them up does not give it."""


class IrrationalError(UndecidedError):
    """A part of the formula is not a rational number, though the whole may be."""


@contextmanager
def with_values() -> Iterator[None]:
    """Around work on a part that must have a value, such as a constant in a series."""
    try:
        yield
    except NoValueError:
        raise InputError("a part of the formula has no value") from None


def _no_term(_index: int) -> fmpq:
    raise MissingTermError


@dataclass(frozen=True)
class Values:
    """Values at a point. `term` gives those of the sequence that the formula speaks of.

    Each node with a negative integer at the top of a binomial is added to `negative_tops`.
    A sum is added up, unless `shortcut` knows its value. `coefficient` expands a series.
    """

    point: Mapping[str, int] = field(default_factory=dict)
    term: Callable[[int], fmpq] = _no_term
    negative_tops: list[Node] = field(default_factory=list)
    shortcut: Callable[[tree.Sum, Values], fmpq | None] | None = None
    coefficient: Callable[[tree.Operation, Values], Any] | None = None
    _with_sympy: bool = False

    def __call__(self, node: Node) -> Any:
        """The value, as an fmpq or a `Parametric`. `IrrationalError` if a part is not rational."""
        if (value := _RULES[type(node)](self, node)) is None:
            raise NoValueError
        return value

    def number(self, node: Node) -> Any:
        """The value, as an fmpq if it is seen to be rational and otherwise as SymPy's number."""
        try:
            return self(node)
        except IrrationalError:
            return _simplified(self.irrational()(node))

    def irrational(self) -> Values:
        """The same, going on in SymPy where a part is not rational."""
        return replace(self, _with_sympy=True)

    def rational(self, node: Node) -> fmpq | None:
        """The value, or None if there is none or a part is not rational."""
        try:
            value: fmpq = self(node)
        except (NoValueError, IrrationalError):
            return None
        return value

    def is_pole(self, node: Node) -> bool:
        return self.irrational()._extended(node) is None

    def holds(self, condition: Node) -> bool:
        match condition:
            case tree.Relation():
                gap = _simplified(self(tree.minus(condition.left, condition.right)))
                if isinstance(gap, Parametric):
                    raise _numbers_needed(condition, gap)
                if not isinstance(gap, fmpq):
                    gap = constants().sign(gap, real=">" in condition.sign)
                return bool({"=": not gap, "!=": gap, ">": gap > 0, ">=": gap >= 0}[condition.sign])
            case tree.Call(function="and"):
                return all(map(self.holds, condition.arguments))
            case tree.Call(function="or"):
                return any(map(self.holds, condition.arguments))
            case tree.Call(function="not"):
                return not self.holds(condition.arguments[0])
        raise condition.place.unsupported("a condition must be an equation or an inequality")

    def at(self, variable: str, value: int) -> Values:
        return replace(self, point={**self.point, variable: value})

    def _extended(self, node: Node) -> _Extended:
        return _RULES[type(node)](self, node)

    def _symbol(self, node: tree.Symbol) -> fmpq:
        if node.name not in self.point:
            raise node.place.refusal(f"{node.name} is a stray symbol")
        return fmpq(self.point[node.name])

    def _add(self, node: tree.Add) -> _Extended:
        return sum(self._alike([self(operand) for operand in node.operands]))

    def _multiply(self, node: tree.Multiply) -> _Extended:
        factors = [_RULES[type(operand)](self, operand) for operand in node.operands]
        finite = [x for x in factors if x is not None]
        if len(finite) == len(factors):
            return prod(self._alike(finite))
        if any(map(_is_zero, finite)):
            raise NoValueError
        return None

    def _negative(self, node: tree.Negative) -> _Extended:
        return None if (x := self._extended(node.operand)) is None else -x

    def _reciprocal(self, node: tree.Reciprocal) -> _Extended:
        return self.raised(node, self._extended(node.operand), -1)

    def _power(self, node: tree.Power) -> _Extended:
        return self.raised(node, self._extended(node.base), _simplified(self(node.exponent)))

    def raised(self, node: Node, base: _Extended, exponent: Any) -> _Extended:
        if isinstance(exponent, fmpq) and exponent.q == 1:
            exponent = int(exponent.p)
        if base is None:
            if isinstance(exponent, Parametric):
                raise _numbers_needed(node, exponent)
            if not isinstance(exponent, int | fmpq) or not exponent:
                raise NoValueError
            return _ZERO if exponent < 0 else None
        if is_parametric(base, exponent):
            if isinstance(exponent, int | fmpq) and exponent < 0 and _is_zero(base):
                raise NoValueError
            return atoms.power(
                *self._alike([base, fmpq(exponent) if isinstance(exponent, int) else exponent])
            )
        if not isinstance(exponent, int | fmpq):
            return self._by_sympy(node, base, exponent)
        size = int(abs(fmpq(exponent)).floor())
        if exponent < 0 and _is_zero(base):
            raise NoValueError
        if not isinstance(base := base if isinstance(exponent, int) else _simplified(base), fmpq):
            # SymPy multiplies out a power at once, so its size is bounded first.
            node.place.require("terms", size, "the exponent of a root")
            return self._by_sympy(node, base, fmpq(exponent))
        _admit(node, (base.height_bits() - 1) * size)
        if isinstance(exponent, int):
            return base ** (2 - exponent % 2 if base.height_bits() < 2 and exponent else exponent)
        if base >= 0 and exponent.q < _SMALL:
            root = fmpq(base.p.root(int(exponent.q)), base.q.root(int(exponent.q)))
            if root ** int(exponent.q) == base:
                return self.raised(node, root, int(exponent.p))
        return self._by_sympy(node, base, exponent)

    def _term(self, node: tree.Term | tree.Known) -> fmpq:
        if isinstance(index := _simplified(self(node.index)), Parametric):
            raise _numbers_needed(node, index)
        if not isinstance(index, fmpq) or index.q != 1:
            raise NoValueError
        if isinstance(node, tree.Term):
            return self.term(int(index.p))
        if index < node.table.first:
            raise MissingTermError
        return node.table.term(int(index.p))

    def case(self, node: tree.Cases) -> Node:
        for value, condition in zip(node.values, node.conditions, strict=True):
            if self.holds(condition):
                return value
        raise NoValueError

    def _sum(self, node: tree.Sum) -> _Extended:
        if self.shortcut and (known := self.shortcut(node, self)) is not None:
            return known
        lower, upper = -_floor(node, -self(node.lower)), _floor(node, self(node.upper))
        if node.signed and self(node.lower) != lower:
            raise node.place.unsupported("its lower bound is not an integer")
        if crossed := node.signed and upper < lower:
            lower, upper = upper + 1, lower - 1
        node.place.require("terms", upper - lower, "the length of the sum")
        point = dict(self.point)
        inner, parts = replace(self, point=point), [_ZERO]
        for k in range(lower, upper + 1):
            point[node.variable] = k
            parts.append(inner(node.body))
            if not len(parts) % 256:
                budget.report("summing", k - lower, upper - lower)
        total = sum(self._alike(parts))
        return -total if crossed else total

    def _product(self, node: tree.Product) -> _Extended:
        lower, upper = -_floor(node, -self(node.lower)), _floor(node, self(node.upper))
        node.place.require("terms", upper - lower, "the length of the product")
        factors, bits = [_ONE], 0
        for k in range(lower, upper + 1):
            factors.append(factor := self.at(node.variable, k)(node.body))
            _admit(node, bits := bits + (factor.height_bits() if isinstance(factor, fmpq) else 64))
            budget.require_time()
        return balanced_product(self._alike(factors))

    def _operation(self, node: tree.Operation) -> _Extended:
        if node.name != "coefficient" or self.coefficient is None:
            raise node.place.unsupported("a series is not a number")
        if not is_exact(value := self.coefficient(node, self)) and not self._with_sympy:
            raise IrrationalError(f"{node.place}: this is not a rational number")
        return value

    def _open(self, _node: tree.Open) -> _Extended:
        raise EndlessSumError

    def _call(self, node: tree.Call) -> _Extended:
        if node.function == "hypergeom":
            return self._hypergeometric(node)
        if node.function in ("decimal", "O", "o"):
            raise node.place.error("this is not exact, so it may stand only in an estimate")
        arguments = [_simplified(self(argument)) for argument in node.arguments]
        if arguments and isinstance(x := arguments[0], fmpq) and (node.function, x) in _ORIGINS:
            return fmpq(_ORIGINS[node.function, x])
        if node.function == "floor":
            return fmpq(_floor(node, arguments[0]))
        if node.function == "sqrt":
            return self.raised(node, arguments[0], _HALF)
        if is_parametric(*arguments):
            return self._of_parameters(node, *self._alike(arguments))
        if all(isinstance(x, fmpq) for x in arguments):
            if node.function in _PRODUCTS and arguments[-1].q == 1:
                return _PRODUCTS[node.function](self, node, *arguments[:-1], int(arguments[-1].p))
            if node.function in _OF_INTEGERS:
                if node.function in ("gcd", "lcm") and any(x.q != 1 for x in arguments):
                    raise NoValueError
                return fmpq(_OF_INTEGERS[node.function](*arguments))
            if node.function in FAMILIES and _is_classical(node.function, *arguments):
                value = classical_value(node.function, int(arguments[0].p), tuple(arguments[1:]))
                if value is None:
                    raise NoValueError
                return value
        return self._by_sympy(node, *arguments)

    def _of_parameters(self, node: tree.Call, *arguments: Scalar) -> _Extended:
        match node.function, arguments:
            case "binomial", [x, k] if atoms.is_integer(k):
                return _ZERO if k < 0 else atoms.rising(x - k + 1, int(k)) / fmpz.fac_ui(k.p)
            case "binomial", [x, k]:
                return _gamma_quotient(x + 1, k + 1, x - k + 1)
            case "rising", [x, k]:
                return atoms.rising(x, int(k)) if atoms.is_integer(k) else _gamma_quotient(x + k, x)
            case "factorial" | "gamma", [x]:
                return atoms.gamma(x + (node.function == "factorial"))
            case "exp", [x]:
                return atoms.power(atoms.E, x)
            case name, [index, *rest] if name in FAMILIES and name != "harmonic":
                if atoms.is_integer(index) and _is_classical(name, index):
                    if (value := classical_value(name, int(index), tuple(rest))) is None:
                        raise NoValueError
                    return value
            case name, _ if name in _ANALYTIC:
                return atoms.applied(name, *arguments)
        raise _numbers_needed(node, *arguments)

    def _binomial(self, node: Node, x: fmpq, k: int) -> fmpq:
        if x.q == 1:
            if x < 0:
                self.negative_tops[:1] = [node]
                return (-1) ** (k % 2) * self._binomial(node, k - x - 1, k) if k >= 0 else _ZERO
            if not 0 <= k <= x:
                return _ZERO
            if x < _SMALL:
                return fmpq(fmpz.bin_uiui(int(x.p), k))
            k = min(k, int(x.p) - k)
        return _ZERO if k < 0 else _product(node, x - k + 1, k) / fmpz.fac_ui(fmpz(k))

    def _rising(self, node: Node, x: fmpq, count: int) -> fmpq | None:
        if count >= 0:
            return _product(node, x, count)
        return 1 / below if (below := _product(node, x + count, -count)) else None

    def _double_factorial(self, node: Node, k: int) -> fmpq | None:
        rising = self._rising(node, fmpq(1, 1 + k % 2), m := (k + 1) // 2)
        return None if rising is None else rising * fmpq(2) ** m

    def _catalan(self, node: Node, k: int) -> fmpq:
        """4ᵏ·Γ(k+1/2)/(Γ(1/2)·Γ(k+2)), which is -1/2 at -1."""
        return -_HALF if k == -1 else self._binomial(node, fmpq(max(2 * k, 0)), k) / (k + 1)

    def _hypergeometric(self, node: tree.Call) -> _Extended:
        """The series ends with the first upper parameter that reaches 0."""
        *rows, argument = node.arguments
        upper, lower = ([_simplified(self(x)) for x in tree.children(row)] for row in rows)
        z = self(argument)
        ends = [-int(x.p) for x in upper if isinstance(x, fmpq) and x.q == 1 and x <= 0]
        if not ends:
            if is_parametric(*upper, *lower, z):
                raise _numbers_needed(node, *upper, *lower, z)
            return self._by_sympy(node, upper, lower, z)
        node.place.require("terms", min(ends), "the length of the sum")
        total, z, *parameters = self._alike([_ONE, z, *upper, *lower])
        upper, lower, term = parameters[: len(upper)], parameters[len(upper) :], total
        for k in range(min(ends)):
            if _is_zero(below := prod(b + k for b in lower) * (k + 1)):
                raise NoValueError
            term = term * z * prod(a + k for a in upper) / below
            total += term
        return total

    def _foreign(self, node: tree.Foreign) -> _Extended:
        return self._by_sympy(node, *map(self, node.arguments))

    def _composite(self, node: tree.Composite) -> fmpq:
        if not _is_zero(self(node.argument)):
            raise node.place.unsupported("a power series is read only near 0")
        return node.function.term(0)

    def _stray(self, node: Node) -> _Extended:
        raise node.place.refusal("this is not a number")

    def _alike(self, numbers: list[Any]) -> list[Any]:
        """FLINT's numbers and SymPy's do not mix."""
        if self._with_sympy and not all(map(is_exact, numbers)):
            if is_parametric(*numbers):
                return [x if is_exact(x) else atoms.scalar_of(x) for x in numbers]
            return list(map(constants().to_sympy, numbers))
        return numbers

    def _by_sympy(self, node: Node, *arguments: Any) -> _Extended:
        if is_parametric(*arguments):
            raise _numbers_needed(node, *arguments)
        if not self._with_sympy:
            raise IrrationalError(f"{node.place}: this is not a rational number")
        value = constants().value_at(node, arguments)
        if value is None and not (isinstance(node, tree.Call) and node.function in _POLES):
            raise NoValueError
        return value


def constants() -> Any:
    """SymPy is imported by the first irrational number."""
    from dfinite.reading import constants

    return constants


def _numbers_needed(node: Node, *values: object) -> NumbersNeededError:
    return NumbersNeededError(parameters_of(*values), node.place.subject)


def _gamma_quotient(top: Scalar, *bottoms: Scalar) -> _Extended:
    """Γ(top)/Π Γ(bottom), where at most one argument is a number."""
    if atoms.is_integer(top) and top < 1:
        return None
    if any(atoms.is_integer(x) and x < 1 for x in bottoms):
        return _ZERO
    return atoms.gamma(top) / prod(map(atoms.gamma, bottoms))


def _simplified(x: Any) -> Any:
    if isinstance(x, fmpq | Parametric):
        return x
    return x if (rational := constants().rational_value(x)) is None else rational


def _floor(node: Node, x: Any) -> int:
    if isinstance(x, Parametric):
        raise _numbers_needed(node, x)
    return int(x.floor() if isinstance(x, fmpq) else constants().floor(x))


def _is_zero(x: Any) -> bool:
    if isinstance(x, Parametric):
        return atoms.vanishes(x)
    return not x if isinstance(x, int | fmpq) else bool(constants().is_zero(x))


def _is_classical(name: str, index: fmpq, *parameters: fmpq) -> bool:
    """Whether the recurrence of the family gives this value. The others are SymPy's."""
    if name == "harmonic" and parameters and (parameters[0].q != 1 or parameters[0] < 1):
        return bool(parameters[0].q == 1 and index.q == 1 and index >= 0)
    return bool(index.q == 1 and (index >= 0 or name != "laguerre"))


def _product(node: Node, x: fmpq, count: int) -> fmpq:
    """x(x+1)···(x+count-1)."""
    _admit(node, count * (x.height_bits() + count.bit_length()))
    if x.q == 1:
        return fmpq(x.p.rising(count))
    return fmpq(prod((x.p + j * x.q for j in range(count)), start=fmpz(1)), x.q**count)


def _admit(node: Node, bits: int) -> None:
    if bits > _SMALL:
        node.place.require("expansion", bits * 3 // 10, "the number of digits")


# The functions that are finite products when their last argument is an integer.
_PRODUCTS: dict[str, Callable[..., fmpq | None]] = {
    "binomial": Values._binomial,
    "rising": Values._rising,
    "factorial": lambda values, node, k: values._rising(node, _ONE, k),
    "gamma": lambda values, node, k: values._rising(node, _ONE, k - 1),
    "double_factorial": Values._double_factorial,
    "catalan": Values._catalan,
}
# Most series start at these values, which are not worth importing SymPy for.
_ORIGINS = {
    **{(f, _ZERO): 0 for f in ("sin", "asin", "atan", "asinh", "atanh")},
    **{(f, _ZERO): 1 for f in ("exp", "cos")},
    ("log", _ONE): 0,
}
_OF_INTEGERS: dict[str, Callable[..., fmpz]] = {
    "numerator": lambda x: x.p,
    "denominator": lambda x: x.q,
    "gcd": lambda x, y: x.p.gcd(y.p),
    "lcm": lambda x, y: x.p.lcm(y.p),
}
# SymPy's functions whose value at a parameter is an atom.
_ANALYTIC = ("sin", "cos", "tan", "sinh", "cosh", "tanh", "log", "asin", "atan", "erf")
_POLES = _PRODUCTS.keys() - {"double_factorial"}
_RULES: dict[type, Callable[[Values, Any], _Extended]] = {
    tree.Integer: lambda _, node: fmpq(node.value),
    tree.Symbol: Values._symbol,
    tree.Parameter: lambda _, node: node.value,
    tree.Add: Values._add,
    tree.Multiply: Values._multiply,
    tree.Negative: Values._negative,
    tree.Reciprocal: Values._reciprocal,
    tree.Power: Values._power,
    tree.Term: Values._term,
    tree.Known: Values._term,
    tree.Cases: lambda values, node: values._extended(values.case(node)),
    tree.Sum: Values._sum,
    tree.Open: Values._open,
    tree.Call: Values._call,
    tree.Foreign: Values._foreign,
    tree.Composite: Values._composite,
    tree.Product: Values._product,
    tree.Operation: Values._operation,
    tree.Vector: Values._stray,
    tree.Relation: Values._stray,
}
