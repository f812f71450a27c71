"""The meaning of a multiple sum, or of a coefficient of a rational series, as binomial terms."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import count

from flint import fmpq

from dfinite import budget
from dfinite.errors import UnsupportedError
from dfinite.holonomic.forms import Form
from dfinite.reading.rational_series import coefficient_chain, require_one_inverse, series_ratio
from dfinite.reading.summands import ClassesNeeded, has_floor
from dfinite.reading.values import Values
from dfinite.rings.ratios import Ratio
from dfinite.sums.binomial_terms import UNIT, ZERO, Binomial, BinomialTerm, X, in_binomials
from dfinite.sums.multiple import ResiduesNeededError, forms_of
from dfinite.sums.polyhedra import Affine, Horizon, M, Region
from dfinite.syntax import tree
from dfinite.syntax.tree import Node

_MOST_CLASSES, _MOST_TERMS = 12, 2000
_MINUS = BinomialTerm(factors=(-UNIT,))
_SERIES = {"fibonacci": X / (1 - X - X**2), "lucas": (2 - X) / (1 - X - X**2)}
Terms = list[BinomialTerm]


def form_of(
    node: Node, variable: str, period: int, residue: int, far: Horizon, read: Callable[[Node], Form]
) -> Form:
    """The tree at variable = period·m + residue. What has no index in it is left to `read`."""
    reader = _Reader({variable: M * period + residue}, far)
    try:
        terms = []
        for term in reader.structure(node):
            if any(binomial.bottom.denominator > 1 for binomial in term.binomials):
                raise _unsupported(node, "the lower argument of a binomial must be an integer")
            if (converted := in_binomials(term, far)) is None:
                raise _unsupported(node, "its factorials and divisors must make up binomials")
            terms.append(converted)
        forms = forms_of(terms, far)
    except ResiduesNeededError as need:
        raise ClassesNeeded(node, need.modulus) from None
    # Each must have a value, even if it is multiplied by zero.
    outside: dict[object, Form] = {part: read(part) for part in reader.outside}
    return Form.total(
        reduce(Form.__mul__, (outside[part] for part in parts), form)
        for parts, form in forms.items()
    )


class _CutNeededError(Exception):
    """A constraint holds on only a part of the region."""

    def __init__(self, constraint: Affine) -> None:
        self.constraint = constraint


@dataclass(frozen=True)
class _Reader:
    """It accepts only what has a value at every point of the `region` of the enclosing sums.

    `letters` are the variables of the series whose coefficient is being read.
    """

    variables: dict[str, Affine]
    far: Horizon
    region: Region = ()
    letters: tuple[str, ...] = ()
    outside: list[Node] = field(default_factory=list)
    serials: Iterator[int] = field(default_factory=lambda: count(1))

    def __call__(self, node: Node) -> Terms:
        budget.require_time()
        if (x := self._affine(node)) is not None:
            return [BinomialTerm(factors=(x,))] * (x != ZERO)
        names = {symbol.name for symbol in tree.free_symbols(node)}
        if names and names <= {*self.letters}:
            return self._series_power(node, UNIT)
        alone = all(name in self.variables and not self.variables[name].indices for name in names)
        if alone and not (isinstance(node, tree.Power) and self._geometric(node)):
            self.outside.append(node)
            return [BinomialTerm(outside=(node,))]
        return self.structure(node)

    def structure(self, node: Node) -> Terms:
        match node:
            case tree.Add():
                return [term for operand in node.operands for term in self(operand)]
            case tree.Negative():
                return [_MINUS * term for term in self(node.operand)]
            case tree.Multiply():
                return _product(node, [*map(self, node.operands)])
            case tree.Reciprocal():
                return self._reciprocal(node.operand)
            case tree.Power():
                return self._power(node)
            case tree.Cases():
                return self(self._case(node))
            case tree.Sum():
                return self._sum(node)
            case tree.Operation(name="coefficient"):
                return self._coefficient(node)
            case tree.Call():
                return [self._call(node)]
        raise _unsupported(node, "this is not made of binomials")

    # Linear parts and conditions

    def _affine(self, node: Node) -> Affine | None:
        match node:
            case tree.Symbol():
                return self.variables.get(node.name)
            case tree.Negative():
                return None if (x := self._affine(node.operand)) is None else -x
            case tree.Add() | tree.Multiply():
                parts = [x for x in map(self._affine, node.operands) if x is not None]
                if len(parts) < len(node.operands):
                    return None
                if isinstance(node, tree.Add):
                    return sum(parts, ZERO)
                *numbers, last = sorted(parts, key=lambda x: len(x.slopes))
                if not any(x.slopes for x in numbers):
                    return reduce(Affine.__mul__, (x.constant for x in numbers), last)
            case tree.Cases():
                return self._affine(self._case(node))
            case tree.Call(function="floor") if (x := self._affine(node.arguments[0])) is not None:
                return replace(_on_classes(x), constant=fmpq(x.constant.floor()))
            case tree.Power() if self._affine(node.base) == -UNIT:
                x = self._affine(node.exponent)
                if x is not None and x.denominator == 1 and not any(c.p % 2 for _, c in x.slopes):
                    return -UNIT if x.constant.p % 2 else UNIT
            case _ if not tree.free_symbols(node) and not tree.terms_in(node):
                return Affine(c) if isinstance(c := Values().rational(node), fmpq) else None
        return None

    def _linear(self, node: Node) -> Affine:
        if (x := self._affine(node)) is None:
            raise _unsupported(node, "this must be linear, with rational coefficients")
        return x

    def _integer(self, node: Node) -> Affine:
        if (x := _on_classes(self._linear(node))).denominator > 1:
            raise _unsupported(node, "this must be an integer")
        return x

    def _satisfied(self, constraint: Affine) -> bool:
        if self.far.implies(self.region, constraint):
            return True
        if self.far.implies(self.region, constraint.negation()):
            return False
        raise _CutNeededError(constraint)

    def _holds(self, condition: Node) -> bool:
        match condition:
            case tree.Relation():
                gap = self._linear(tree.minus(condition.left, condition.right))
                if condition.sign == ">":
                    return not self._satisfied(-gap)
                if condition.sign == ">=":
                    return self._satisfied(gap)
                return (self._satisfied(gap) and self._satisfied(-gap)) == (condition.sign == "=")
            case tree.Call(function="and" | "or"):
                holds = map(self._holds, condition.arguments)
                return all(holds) if condition.function == "and" else any(holds)
            case tree.Call(function="not"):
                return not self._holds(condition.arguments[0])
        raise _unsupported(condition, "a condition must be an equation or an inequality")

    def _case(self, node: tree.Cases) -> Node:
        for value, condition in zip(node.values, node.conditions, strict=True):
            if self._holds(condition):
                return value
        raise _unsupported(node, "none of these cases holds for some terms")

    def _natural(self, node: Node, x: Affine) -> Affine:
        if not self.far.implies(self.region, x):
            raise _unsupported(node, "its argument may be negative")
        return x

    # Factors

    def _call(self, node: tree.Call) -> BinomialTerm:
        match node.function, node.arguments:
            case "binomial", [upper, lower]:
                a, b = self._linear(upper), _on_classes(self._linear(lower))
                # A fraction below is read through Γ, and is of use only if zero multiplies it.
                if b.denominator > 1:
                    self._natural(node, (-a - 1).negation())
                return BinomialTerm(binomials=(Binomial(a, b),))
            case "factorial" | "gamma", [argument]:
                x = self._integer(argument) - (node.function == "gamma")
                return BinomialTerm(factorials=((self._natural(node, x), 1),))
            case "rising", [first, length]:
                x, k = self._linear(first), self._natural(node, self._integer(length))
                return BinomialTerm(factorials=((k, 1),), binomials=(Binomial(x + k - 1, k),))
            case "catalan", [argument]:
                k = self._natural(node, self._integer(argument))
                return BinomialTerm(extractions=(Binomial(k * 2, k).extraction(1 - X),))
            case name, [argument] if name in _SERIES:
                k = self._natural(node, self._integer(argument))
                return BinomialTerm(extractions=(((_SERIES[name], UNIT), (X, -k)),))
        raise _unsupported(node, "this is not made of binomials")

    def _reciprocal(self, node: Node) -> Terms:
        match node:
            case tree.Negative():
                return [_MINUS * term for term in self._reciprocal(node.operand)]
            case tree.Multiply():
                return self(tree.times(*(tree.Reciprocal(x.place, x) for x in node.operands)))
            case tree.Power():
                if not isinstance(node.exponent, tree.Integer) or node.exponent.value < 1:
                    self(node)  # Its poles are not zeros of its reciprocal.
                return self(replace(node, exponent=tree.Negative(node.place, node.exponent)))
            case tree.Call(function="factorial" | "gamma"):
                y = self._integer(node.arguments[0]) - (node.function == "gamma")
                is_zero = not y.indices and not self._satisfied(y)
                return [] if is_zero else [BinomialTerm(factorials=((y, -1),))]
        if (x := self._affine(node)) is None or not self.far.never_zero(self.region, x):
            raise _unsupported(node, "a divisor must be linear, and never zero")
        return [BinomialTerm(divisors=(x,))]

    def _geometric(self, node: tree.Power) -> fmpq | None:
        """The base, if it is a number other than 0 and the exponent is linear."""
        base, exponent = self._affine(node.base), self._affine(node.exponent)
        if base is None or exponent is None or base.slopes or not base.constant:
            return None
        return base.constant

    def _power(self, node: tree.Power) -> Terms:
        exponent = self._integer(node.exponent)
        if base := self._geometric(node):
            return [BinomialTerm(powers=((base, exponent),))]
        names = {symbol.name for symbol in tree.free_symbols(node.base)}
        if names and names <= {*self.letters}:
            return self._series_power(node.base, exponent)
        if exponent.slopes:
            if self._affine(node.base) != ZERO:
                raise _unsupported(node, "only a number can have an index in its exponent")
            return [BinomialTerm()] * self._satisfied(-self._natural(node, exponent))
        node.place.require("degree", abs(size := int(exponent.constant)), "the exponent")
        if not size:
            self(node.base)
        factor = node.base if size > 0 else tree.Reciprocal(node.place, node.base)
        # Each copy of a sum has indices of its own.
        return _product(node, [self(factor) for _ in range(abs(size))])

    # Coefficients of series

    def _series_power(self, node: Node, exponent: Affine) -> Terms:
        if not (f := series_ratio(node, self.letters, Values())):
            raise _unsupported(node, "this is zero")
        if not self.far.implies(self.region, exponent):
            require_one_inverse(node, f)
        return [BinomialTerm(powers=((f, exponent),))]

    def _coefficient(self, node: tree.Operation) -> Terms:
        body, exponents = coefficient_chain(node)
        if any(tree.depends_on(node, letter) for letter in self.letters):
            raise _unsupported(node, "the variables of a coefficient must be named together")
        xs = Ratio.variables(len(exponents))
        monomial = [(x, -self._integer(e)) for x, e in zip(xs, exponents.values(), strict=True)]
        variables = {name: x for name, x in self.variables.items() if name not in exponents}
        terms = []
        for term in replace(self, variables=variables, letters=tuple(exponents))(body):
            series = [(f, e) for f, e in term.powers if isinstance(f, Ratio)]
            numbers = tuple(pair for pair in term.powers if not isinstance(pair[0], Ratio))
            extraction = BinomialTerm(extractions=((*monomial, *series),))
            terms.append(replace(term, powers=numbers) * extraction)
        return terms

    # Sums

    def _rounded(self, node: Node, sign: int) -> Affine:
        """What has the same floor as sign·node. This way a floor in a bound needs no classes."""
        match node:
            case tree.Negative():
                return self._rounded(node.operand, -sign)
            case tree.Cases():
                return self._rounded(self._case(node), sign)
            case tree.Call(function="floor"):
                x = self._rounded(node.arguments[0], 1)
                return x if sign > 0 else -x + (1 - fmpq(1, x.denominator))
            case tree.Add():
                *others, last = sorted(node.operands, key=has_floor)
                if (rest := sum(map(self._linear, others), ZERO)).denominator == 1:
                    return rest * sign + self._rounded(last, sign)
        return self._linear(node) * sign

    def _sum(self, node: tree.Sum) -> Terms:
        if node.variable in self.letters:
            raise _unsupported(node, f"{node.variable} is also the variable of a series")
        k = Affine.variable(i := next(self.serials))
        if node.signed:
            self._integer(node.lower)
        ends = k + self._rounded(node.lower, -1), self._rounded(node.upper, 1) - k

        def within(index: Affine, own: Region) -> Terms:
            if self.far.is_empty(region := self.region + own):
                return []
            inner = replace(self, variables=self.variables | {node.variable: index}, region=region)
            try:
                return [BinomialTerm(own) * term for term in inner(node.body)]
            except _CutNeededError as need:
                sides = need.constraint, need.constraint.negation()
                return [term for side in sides for term in within(index, (*own, side))]
            except ResiduesNeededError as need:
                if need.i != i:
                    raise
                if index.slope(i) * need.modulus > _MOST_CLASSES:
                    raise _unsupported(node, f"{node.variable} has too many cases") from None
                classes = [k * need.modulus + residue for residue in range(need.modulus)]
            parts = (within(index.at(i, j), tuple(x.at(i, j) for x in own)) for j in classes)
            return [term for part in parts for term in part]

        crossed = within(k, tuple(x.negation() for x in ends)) if node.signed else []
        return within(k, ends) + [_MINUS * term for term in crossed]


def _on_classes(x: Affine) -> Affine:
    """The same, once its slopes are integers."""
    for i, slope in reversed(x.slopes):
        if slope.q > 1:
            raise ResiduesNeededError(i, int(slope.q))
    return x


def _product(node: Node, factors: list[Terms]) -> Terms:
    terms = [BinomialTerm()]
    for factor in factors:
        if len(terms) * len(factor) > _MOST_TERMS:
            raise _unsupported(node, f"this has over {_MOST_TERMS} terms once multiplied out")
        terms = [x * y for x in terms for y in factor]
    return terms


def _unsupported(node: Node, cause: str) -> UnsupportedError:
    return node.place.unsupported(f"in a multiple sum, {cause}")
