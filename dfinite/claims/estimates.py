"""An estimate, left ~ right: the leading terms of the two sides are found and compared.

A closed form is expanded as it is written. A sequence or a sum is expanded from its recurrence,
and its constants are proved or numerical as they are there. Where the index matters modulo some
number, each class is compared by itself.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import reduce
from operator import add, mul
from typing import TypeGuard

from flint import acb, arb, fmpq

from dfinite.claims.scales import (
    BITS,
    EXPONENT,
    FACTORIAL,
    GROWTH,
    LOGARITHM,
    Germ,
    Key,
    Monomial,
    PeriodicError,
    Progression,
    ball,
    compare,
    gaps,
    is_nonzero,
    logarithm,
    rational,
)
from dfinite.claims.verification import Estimate, Quantity, QuantityKind
from dfinite.errors import InputError, LimitError, UndecidedError
from dfinite.holonomic.sequences import Recurrence
from dfinite.reading.definitions import Definition
from dfinite.reading.equations import line_of
from dfinite.reading.statements import Statement
from dfinite.reading.values import NoValueError, Values, constants
from dfinite.rings.balls import Numerical, magnitude, working_precision
from dfinite.rings.numbers import exact
from dfinite.solve.asymptotics.expansion import AsymptoticExpansion
from dfinite.solve.singularity_analysis import best_expansion
from dfinite.syntax import tree
from dfinite.syntax.tree import Node
from dfinite.tandem.asymptotics import ExactAsymptotics

# Constants are compared to this many digits, or to as many as a decimal has, up to the most.
_DIGITS, _MOST_DIGITS = 20, 100
_SHOWN_DIGITS = 12
_LARGEST_LOGARITHM = 10_000
# Beyond 10^±60, numbers may differ by less than the width at which balls are taken for equal.
_PROVED_LOGARITHM = 138
_INEXACT = ("decimal", "O", "o")
_KINDS: dict[Key, QuantityKind] = {
    FACTORIAL: "factorial",
    GROWTH: "growth",
    EXPONENT: "exponent",
    LOGARITHM: "logarithm",
}
# FLINT's methods, for a constant argument.
_FUNCTIONS = ("tan", "cot", "tanh", "asin", "acos", "atan", "asinh", "acosh", "atanh", "erf")


class _NamedError(UndecidedError):
    """Its message already names the part of the formula."""


def digits_for(*sides: Node) -> int:
    lengths = (x.arguments[0] for side in sides for x in tree.walk(side) if _is_decimal(x))
    longest = (x.value.bit_length() * 3 // 10 + 3 for x in lengths if isinstance(x, tree.Integer))
    return min(max([_DIGITS, *longest]), _MOST_DIGITS)


def _is_decimal(node: Node) -> TypeGuard[tree.Call]:
    return isinstance(node, tree.Call) and node.function == "decimal"


def _is_exact(node: Node) -> bool:
    return not any(isinstance(x, tree.Call) and x.function in _INEXACT for x in tree.walk(node))


@dataclass
class Expander:
    """The germs of the parts of a formula. Those of sequences may be known beforehand.

    They are `proved` while each constant has a proved ball, and no leading term depends on two
    balls being taken for equal.
    """

    variable: str
    digits: int
    expansions: dict[tuple[tree.Table, int, int], AsymptoticExpansion] = field(default_factory=dict)
    proved: bool = True
    _tables: dict[Node, tree.Table] = field(default_factory=dict)

    def germ(self, node: Node, on: Progression) -> Germ:
        try:
            found = self._as_written(node, on)
        except (_NamedError, LimitError):
            raise
        except UndecidedError as error:
            if (other := self._otherwise(node, on)) is None:
                raise _NamedError(f"{node.place}: {error}") from None
            return other
        sizes = [abs(abs(c).log()) for c, _ in found.terms]
        if any(size > _LARGEST_LOGARITHM for size in sizes):
            raise _NamedError(f"{node.place}: it holds too large or too small a number")
        self.proved &= not any(size > _PROVED_LOGARITHM for size in sizes)
        return (found.is_lost and self._otherwise(node, on)) or found

    def holds(self, condition: Node, on: Progression) -> bool:
        """For all large n."""
        match condition:
            case tree.Relation(sign=sign):
                gap = self.germ(tree.minus(condition.left, condition.right), on)
                if ">" in sign:
                    return gap.sign() >= (sign == ">")
                return (gap.is_zero or not gap.lead()) == (sign == "=")
            case tree.Call(function="and" | "or" | "not" as word):
                truths = (self.holds(x, on) for x in condition.arguments)
                return all(truths) if word == "and" else any(truths) == (word == "or")
        raise condition.place.unsupported("a condition must be an equation or an inequality")

    def _as_written(self, node: Node, on: Progression) -> Germ:
        match node:
            case tree.Integer():
                return on.number(node.value)
            case tree.Symbol():
                return on.index()
            case tree.Add():
                return self._sum([self.germ(x, on) for x in node.operands])
            case tree.Multiply():
                return reduce(mul, (self.germ(x, on) for x in node.operands))
            case tree.Negative():
                return self.germ(node.operand, on) * -1
            case tree.Reciprocal():
                return self.germ(node.operand, on).power(acb(-1))
            case tree.Power():
                base, exponent = self.germ(node.base, on), self.germ(node.exponent, on)
                if (p := exponent.constant()) is not None:
                    return base.power(p)
                return (base.log() * exponent).exp()
            case tree.Cases():
                for value, condition in zip(node.values, node.conditions, strict=True):
                    if self.holds(condition, on):
                        return self.germ(value, on)
                raise UndecidedError("none of its cases applies")
            case tree.Known() if tree.depends_on(node, self.variable):
                return self._term(node.table, self.germ(node.index, on))
            case tree.Call(
                function="decimal", arguments=[tree.Integer() as x, tree.Integer() as k]
            ):
                # It was rounded or cut: from half a unit of the last place below, to one above.
                return on.number((x.value + arb(0.25, 0.75)) / arb(10) ** k.value)
            case tree.Call(function="floor") if not tree.depends_on(node, self.variable):
                # A ball cannot tell on which side of an integer it lies; the exact value can.
                raise UndecidedError("an integer part in it is not known")
            case tree.Call() if node.function != "hypergeom":
                return _applied(node.function, [self.germ(x, on) for x in node.arguments], on)
        raise UndecidedError("no estimate of it was found")

    def _sum(self, parts: list[Germ]) -> Germ:
        total, sizes = reduce(add, parts), [x.size for x in parts if x.size is not None]
        if all(x.constant() is not None for x in parts):
            self.proved &= not total.is_zero
        elif self.proved:
            self.proved = False
            with suppress(UndecidedError):
                ties = (compare(x, total.size) >= 0 for x in sizes if total.size is not None)
                self.proved = sum(ties) == 1
        return total

    def _otherwise(self, node: Node, on: Progression) -> Germ | None:
        """From the exact value of a constant, and else from a recurrence."""
        if isinstance(node, tree.Known) and tree.depends_on(node, self.variable):
            return None
        if not _is_exact(node):
            return None
        try:
            if not tree.depends_on(node, self.variable):
                self.proved = False
                return on.number(_number(node))
            if node not in self._tables:
                term = tree.Term(node.place, "a", tree.Symbol(node.place, self.variable))
                written = tree.Relation(node.place, term, "=", node)
                a = Definition(Statement(written, "a", self.variable))
                self._tables[node] = tree.Table.of(a.recurrence(late=True))
        except LimitError:
            raise
        except (InputError, UndecidedError, NoValueError):
            return None
        return self._term(self._tables[node], on.index())

    def _term(self, table: tree.Table, index: Germ) -> Germ:
        on = index.on
        if (line := index.line()) is None or line[0] <= 0:
            raise UndecidedError("its index is not of the form u*n + v with u > 0")
        step, first = line[0] * on.modulus, line[0] * on.residue + line[1]
        if step.denominator > 1 or first.denominator > 1:
            raise UndecidedError("its index is not always an integer; say for which n it holds")
        found = _germ_of(self._expansion(table, 1, 0), index)
        if not found.is_lost or step == 1:
            return found
        # The leading terms cancel on this class, so it has an expansion of its own.
        residue = int(first % step)
        section = self._expansion(table, int(step), residue)
        return _germ_of(section, (index + -residue) * ball(1 / step))

    def _expansion(self, table: tree.Table, step: int, residue: int) -> AsymptoticExpansion:
        if (table, step, residue) not in self.expansions:
            a: Recurrence = table.recurrence()
            if step > 1:
                a = a.subsequence(step, residue, start=-((residue - a.offset) // step))
            self.expansions[table, step, residue] = best_expansion(a, self.digits, 1, 0)
        expansion = self.expansions[table, step, residue]
        self.proved &= expansion.proved and not expansion.absent
        return expansion


def _number(node: Node) -> acb:
    if isinstance(value := Values().number(node), fmpq):
        return acb(value)
    parts = value.evalf(BITS // 3).as_real_imag()
    if not all(x.is_Float or x.is_zero for x in parts):
        raise NoValueError
    return acb(*(arb(str(x)) for x in parts)) * arb(1, 2.0 ** (32 - BITS))


def _applied(function: str, arguments: list[Germ], on: Progression) -> Germ:
    match function, arguments:
        case "pi", []:
            return on.number(arb.pi())
        case "e" | "i", []:
            return on.number(acb(1).exp() if function == "e" else acb(0, 1))
        case "sqrt", [x]:
            return x.power(acb(0.5))
        case "exp" | "log" | "gamma" | "floor", [x]:
            found: Germ = getattr(x, function)()
            return found
        case "O" | "o", [x]:
            return x.bound(strict=function == "o")
        case "factorial", [x]:
            return (x + 1).gamma()
        case "binomial", [x, k]:
            return (x + 1).gamma() * ((k + 1).gamma() * (x - k + 1).gamma()).power(acb(-1))
        case "rising", [x, k]:
            return (x + k).gamma() * x.gamma().power(acb(-1))
        case "cos" | "sin" | "cosh" | "sinh", [x]:
            unit = acb(1) if function.endswith("h") else acb(0, 1)
            up, down = (x * unit).exp(), (x * -unit).exp()
            return (up + down) * fmpq(1, 2) if "cos" in function else (up - down) * (1 / (2 * unit))
        case _, [x] if function in _FUNCTIONS and (c := x.constant()) is not None:
            if not c.rad() < 2.0 ** (-BITS // 2):
                return on.number(getattr(c, function)())
    raise UndecidedError("no estimate of it was found")


def _germ_of(expansion: AsymptoticExpansion, x: Germ) -> Germ:
    """The expansion at the index x."""
    on, total, log = x.on, x.on.number(0), x.log()
    for component in expansion.components:
        y, c = component.solution, component.constant
        power = x * logarithm(y.growth.ball(BITS)) + log * y.exponent.ball(BITS)
        for s, b in y.exponential:
            power += x.power(acb(exact(s))) * b.ball(BITS)
        head = power.exp()
        if y.factorial:
            head *= (x + 1).gamma().power(acb(exact(y.factorial)))
        series = on.number(0)
        for m in y.series:
            monomial = x.power(-acb(exact(m.order))) * log.power(acb(m.logarithm))
            series += monomial * m.coefficient.ball(BITS)
        if component is expansion.components[0]:
            remainder = x.power(acb(-expansion.depth)) * log.power(acb(expansion.logarithm))
            total = Germ(on, (), (head * remainder).size)
        doubt = arb(0, 2 * abs(c.ball()) / arb(10) ** c.digits)
        total += head * series * (c.ball() + acb(doubt, doubt))
    return total


def compared(left: Node, right: Node, condition: Node | None, expand: Expander) -> list[Estimate]:
    """The comparison on each class of indices that meets the condition, or why there is none."""
    found, pending, classes = list[Estimate](), [Progression()], []
    with working_precision(BITS):
        while pending:
            with _noting(on := pending.pop(0), found):
                try:
                    if condition is None or expand.holds(condition, on):
                        actual, claimed = (_dominant(x, on, expand) for x in (left, right))
                        classes.append((on, actual, claimed))
                except PeriodicError as periodic:
                    pending += on.parts(periodic.factor)
        sizes = [claimed[0][1] for _, _, claimed in classes if claimed]
        for on, actual, claimed in classes:
            with _noting(on, found):
                # People write a factor 1 + (-1)^n for terms that are only smaller at odd n.
                if actual and not claimed and all(compare(actual[0][1], x) < 0 for x in sizes):
                    raise UndecidedError("the right side is 0 and the left side is not")
                quantities = tuple(_quantities(actual, claimed, on, expand.digits))
                found.append(Estimate(quantities, on.modulus, on.residue))
    return sorted(found, key=lambda x: (x.modulus, x.residue))


@contextmanager
def _noting(on: Progression, found: list[Estimate]) -> Iterator[None]:
    """An obstacle on one class does not keep another from refuting the estimate."""
    try:
        yield
    except LimitError:
        raise
    except UndecidedError as error:
        found.append(Estimate((), on.modulus, on.residue, str(error)))


def _dominant(side: Node, on: Progression, expand: Expander) -> list[Monomial]:
    germ = expand.germ(side, on)
    try:
        return germ.dominant()
    except UndecidedError as error:
        raise UndecidedError(f"{side.place}: {error}") from None


def _quantities(
    actual: list[Monomial], claimed: list[Monomial], on: Progression, most: int
) -> Iterator[Quantity]:
    if not actual or not claimed:
        for term in (actual or claimed)[:1]:
            c = _with_factorial(term)[0]
            yield _quantity("constant", c * bool(actual), c * bool(claimed), most)
        return
    actual, claimed = ([_with_factorial(term) for term in side] for side in (actual, claimed))
    single = len(actual) == len(claimed) == 1
    if single:
        claimed = [on.turned(claimed[0], actual[0][1])]
    x, y = actual[0][1], claimed[0][1]
    for key in gaps(x | {GROWTH: acb(), EXPONENT: acb()}, y):
        a, b = (z.get(key, acb()) if single else acb(z.get(key, acb()).real) for z in (x, y))
        if key == GROWTH:
            yield _quantity("growth", a.exp(), b.exp(), most)
        elif key == EXPONENT or not (a.contains(0) and b.contains(0)):
            yield _quantity(_KINDS.get(key, "exponential"), a, b, most, key)
    if single:
        yield _quantity("constant", actual[0][0], claimed[0][0], most)
        return
    partners = []
    for c, scale in actual:
        turned = enumerate(on.turned(term, scale) for term in claimed)
        like = [(j, d, z) for j, (d, z) in turned if _in_phase(scale, z)]
        if like[1:] or (like and like[0][0] in partners):
            raise UndecidedError("the decimals are too short to tell the oscillating terms apart")
        for j, d, z in like:
            partners.append(j)
            # The terms agree to no more digits than their angles do.
            angles = (_digits(arb(1), abs(x.imag).upper(), most) for x in gaps(scale, z).values())
            found = _quantity("constant", c, d, most)
            yield replace(found, digits=min([found.digits, *angles])) if found.agrees else found
    if not len(partners) == len(actual) == len(claimed):
        yield Quantity("oscillation", _angles(claimed), _angles(actual), False, most)


def _in_phase(x: dict[Key, acb], y: dict[Key, acb]) -> bool:
    return all(gap.imag.contains(0) for gap in gaps(x, y).values())


def _angles(terms: list[Monomial]) -> str:
    """The arguments of the growth rates."""
    angles = sorted((x.get(GROWTH, acb()).imag for _, x in terms), key=float)
    return ", ".join(_text(acb(angle), _SHOWN_DIGITS) for angle in angles)


def _with_factorial(term: Monomial) -> Monomial:
    """With n!^κ in the place of n^(κn), which is how `asymptotics` writes it."""
    c, scale = term
    k = scale.get(FACTORIAL, acb()).real
    return c / (2 * arb.pi()) ** (k / 2), gaps(scale, {GROWTH: acb(-k), EXPONENT: acb(k / 2)})


def _quantity(
    kind: QuantityKind, actual: acb, claimed: acb, most: int, key: Key = GROWTH
) -> Quantity:
    gap = actual - claimed
    agrees = not is_nonzero(gap)
    is_factor = kind in ("growth", "constant")
    unit = abs(actual) if is_factor else 1 + abs(actual)
    close = _digits(unit, abs(gap).upper(), most if agrees else BITS)
    shown = _SHOWN_DIGITS if agrees else max(_SHOWN_DIGITS, close + 4)
    has_factor = is_factor and not agrees and is_nonzero(claimed)
    s, j = key
    of = (f"n^({s})" * bool(s) + "*" * bool(s and j) + f"log(n)^({j})" * bool(j)).replace(
        "^(1)", ""
    )
    return Quantity(
        kind,
        _text(claimed, shown),
        _text(actual, shown),
        agrees=agrees,
        digits=close if agrees else _digits(unit, actual.rad(), most),
        factor=_text(actual / claimed, shown, close + 2) if has_factor else None,
        difference=None if is_factor or agrees else _text(gap, shown),
        of=of if kind == "exponential" else None,
    )


def _digits(size: arb, error: arb, most: int) -> int:
    if error.is_zero():
        return most
    ratio = size.mid() / error
    return min(most, magnitude(ratio)) if ratio.is_finite() and ratio > 1 else 0


def _text(x: acb, digits: int, least: int = 1) -> str:
    """A small fraction as such, and else the digits that are known."""
    if (q := rational(x)) is not None and q.denominator < 1000:
        return str(q)
    if not is_nonzero(x):
        return "0"
    x = acb(*(arb() if part.contains(0) else part for part in (x.real, x.imag)))
    return str(Numerical.of(x, min(digits, max(least, _digits(abs(x), x.rad(), digits) + 1))))


def follows(theorem: ExactAsymptotics, left: Node, right: Node, variable: str) -> bool:
    """Whether a(u·n + v) ~ right is the theorem, exactly.

    If both are of the form C·gⁿ·n^α, their values at n = 1, 2 and 4 determine them.
    """
    line = line_of(left.index, variable) if isinstance(left, tree.Known) else None
    if line is None or not _is_monomial(right, variable):
        return False
    (u, v), growth = line, theorem.growth.sympy()
    with suppress(UndecidedError, NoValueError, NotImplementedError):
        for n in (1, 2, 4):
            claimed = constants().to_sympy(Values({variable: n}).irrational()(right))
            if constants().rational_value(claimed / (theorem.sympy(u * n) * growth**v)) != 1:
                return False
        return True
    return False


def _is_monomial(node: Node, variable: str) -> bool:
    if not tree.depends_on(node, variable):
        return _is_exact(node) and not any(isinstance(x, tree.Known) for x in tree.walk(node))
    match node:
        case tree.Power() if tree.depends_on(node.exponent, variable):
            base = not tree.depends_on(node.base, variable) and _is_monomial(node.base, variable)
            return base and _is_linear(node.exponent, variable)
        case tree.Power() | tree.Multiply() | tree.Reciprocal() | tree.Call(function="sqrt"):
            return all(_is_monomial(x, variable) for x in tree.children(node))
    return isinstance(node, tree.Symbol)


def _is_linear(node: Node, variable: str) -> bool:
    parts = [x for x in tree.children(node) if tree.depends_on(x, variable)]
    fits = isinstance(node, tree.Symbol | tree.Add | tree.Negative) or (
        isinstance(node, tree.Multiply) and len(parts) == 1
    )
    return fits and _is_exact(node) and all(_is_linear(x, variable) for x in parts)
