"""What a tree is for all large n: a form on each residue class, and so a recurrence.

A rule here may cancel and simplify freely, because it also records the index from which it is
right. Below that index the values come from `values`, so that no simplification changes a value,
or where a value exists.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise
from math import factorial, lcm, prod
from typing import Any, cast

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly
from flint.utils.flint_exceptions import DomainError

from dfinite import budget
from dfinite.errors import (
    DFiniteError,
    LimitError,
    NumbersNeededError,
    UndecidedError,
    UnsupportedError,
)
from dfinite.holonomic.conversions import coefficient_recurrence
from dfinite.holonomic.forms import Annihilator, Form, Generator, Monomial
from dfinite.holonomic.sequences import Recurrence
from dfinite.ore.operators import ShiftOperator
from dfinite.reading.classical import FAMILIES
from dfinite.reading.far_sums import FarSum, annihilator_of_sums
from dfinite.reading.multiple_sums import form_of
from dfinite.reading.rational_series import coefficient, coefficient_chain
from dfinite.reading.series.differential import Equations, checked_expansion
from dfinite.reading.series.expansions import Expansion
from dfinite.reading.sizes import as_form, power_of, product_of
from dfinite.reading.summands import (
    GAMMAS,
    ClassesNeeded,
    Summands,
    definite_sums,
    gamma_constant,
    gamma_quotient,
)
from dfinite.reading.values import MissingTermError, NoValueError, Values
from dfinite.reading.weighted_sums import MixedSum
from dfinite.rings.atoms import integer_part, is_integer
from dfinite.rings.balls import distinct_roots, working_precision
from dfinite.rings.numbers import is_exact
from dfinite.rings.parameters import Scalar, is_parametric, parameters_of
from dfinite.rings.polynomials import integer_roots, polynomial_of, shifted
from dfinite.rings.rational_function import ONE, RationalFunction
from dfinite.sums.boundary import Weight
from dfinite.sums.definite import DefiniteSum
from dfinite.sums.plane import K, Line, N, restricted
from dfinite.sums.polyhedra import Horizon
from dfinite.syntax import tree
from dfinite.syntax.tree import Node, depends_on

# A polynomial, which is by far the commonest; any other form; or None for a pole of Γ.
_Value = fmpq_poly | Form | None

_MOST_CLASSES = 60
# A sum of no more terms is written out, unless that makes too many copies of a nested one.
_SHORT, _MOST_COPIES = 40, 2_000
# The same, inside a sum that is not.
_FEW = 8
# A longer stride through a sequence has its own recurrence, which is found by doubling.
_LONGEST_STRIDE = 6
# An index that is past the special cases of most sums.
_PROBE = 32
_DIFFERENCE = ShiftOperator([-1, 1])


@dataclass(frozen=True)
class Scope:
    """The variable of a formula, its least value, and the sequence whose terms it holds.

    If `formal`, a quotient of Γs is never taken for zero. That gives candidates, and no proof.
    """

    variable: str
    first: int = 0
    unknown: tree.Table | None = None
    formal: bool = False
    _cache: dict[Hashable, Any] = field(default_factory=dict, repr=False)

    def values(self, n: int) -> Values:
        """Those at n, with each far sum taken from its recurrence."""
        values = Values({self.variable: n}, shortcut=self._far_sum, coefficient=self._coefficient)
        return replace(values, term=self.unknown.term) if self.unknown else values

    def annihilator(self, node: Node) -> Annihilator:
        """From its start on, the tree has a value.

        `NoValueError` if it has none at infinitely many indices.
        """
        return Tail(self).by_classes(lambda tail: tail.annihilator(node))

    def regular_from(self, node: Node) -> int:
        """An index past the poles and changes of sign that show without a look into the sums."""
        starts = [self.first]

        def read(tail: Tail) -> None:
            try:
                tail(node)
            except ClassesNeeded:
                raise
            except (NoValueError, DFiniteError):
                pass
            starts.append(tail.index(tail.start - 1) + 1)

        with suppress(DFiniteError):
            list(Tail(self).classes(read))
        return max(starts)

    def sequence_of(self, node: Node, variable: str, first: int) -> Recurrence:
        """The values of a tree in another variable. A sequence is zero before its first term."""
        scope = Scope(variable, first, self.unknown)
        found = scope.annihilator(node)

        def term(n: int) -> Scalar:
            try:
                value = scope.values(n).number(node)
            except MissingTermError:
                return fmpq()
            if not is_exact(value):
                raise node.place.unsupported(f"at {variable} = {n} it is not a rational number")
            return value

        polynomials = found.operator.polynomials()
        return Recurrence.reduced(polynomials, term, holds_from=found.start, offset=first)

    def weight_of(self, node: Node, variable: str) -> Weight:
        """The same as a factor of a summand, which may have no value at some indices."""
        scope = Scope(variable, 0, self.unknown)

        def term(k: int) -> Scalar | None:
            try:
                return scope.values(k)(node)
            except NoValueError:
                return None

        return Weight(Generator(lambda: scope.annihilator(node).invertible()), term)

    def require_defined_sums(self, root: Node) -> None:
        """Refuse a sum that has no value at infinitely many indices, whatever it is compared to.

        A few values show whether the question needs asking; the answer is then proved.
        """
        probes = range(max(self.first, 0) + _PROBE, max(self.first, 0) + _PROBE + 6)
        for node in tree.walk(root, into_sums=False):
            if isinstance(node, tree.Sum) and not tree.parameters_in(node):
                with suppress(UndecidedError):
                    for _, part in self._far_parts(node):
                        if any(part.value(n) is None for n in probes):
                            part.require_values(self.first)

    def remembered(self, key: Hashable, make: Callable[[], Any]) -> Any:
        if key not in self._cache:
            self._cache[key] = make()
        return self._cache[key]

    def sums(
        self, node: tree.Sum, period: int = 1, residue: int = 0
    ) -> list[tuple[int, DefiniteSum]]:
        key, arguments = ("sums", node, period, residue), (self.variable, period, residue)
        return list(self.remembered(key, lambda: definite_sums(node, *arguments)))

    def _coefficient(self, node: tree.Operation, values: Values) -> Any:
        if len(coefficient_chain(node)[1]) > 1:
            return coefficient(node, values)

        def expansion() -> Expansion:
            return Expansion(node.body, node.variable, values)

        _require_numbers(node.argument, exponent := values.number(node.argument))
        if not isinstance(exponent, fmpq):
            raise NoValueError
        key = ("expansion", node.body, node.variable, values.term)
        alone = all(symbol.name == node.variable for symbol in tree.free_symbols(node.body))
        return (self.remembered(key, expansion) if alone else expansion()).coefficient(exponent)

    def _far_sum(self, node: tree.Sum, values: Values) -> fmpq | None:
        (_, n), *bound = values.point.items()
        if bound or n < FarSum.NEAR or not depends_on(node, self.variable):
            return None
        far: FarSum = self.remembered(("far", node), lambda: FarSum(lambda: self._far_parts(node)))
        return far(n)

    def _far_parts(self, node: tree.Sum) -> list[tuple[int, DefiniteSum]]:
        """The sum as it is at every index that is not near, if it is always the same there."""
        tail = Tail(Scope(self.variable, _PROBE))
        node = tail.last_cases(node)
        return self.sums(node) if tail.start == _PROBE else []


class Tail:
    """Reads trees at n = period·m + residue, as forms in m.

    Each form is right for m ≥ `settled`, except at the `poles`. `NoValueError` means that there is
    no value from there on, and `ClassesNeeded` that the period must be larger.
    """

    def __init__(self, scope: Scope, period: int = 1, residue: int = 0) -> None:
        self.scope, self.period, self.residue = scope, period, residue
        self.settled = -((residue - scope.first) // period)
        self.poles: set[int] = set()
        # Each term that was met must exist, even if it cancels.
        self.met: set[tuple[Generator, int, int]] = set()
        self._copies, self._nodes = 1, 0

    @property
    def start(self) -> int:
        return max([self.settled, *(m + 1 for m in self.poles)])

    def index(self, m: int) -> int:
        return self.period * m + self.residue

    def classes(self, job: Callable[[Tail], Any]) -> Iterator[tuple[Tail, Any]]:
        """The result of a job on each of the classes into which it needs this one split."""
        try:
            result = job(self)
        except ClassesNeeded as need:
            for tail in self._split(need):
                yield from tail.classes(job)
        else:
            yield self, result

    def by_classes(self, job: Callable[[Tail], Annihilator]) -> Annihilator:
        """The annihilator of the sequence that interlaces those of the classes."""
        first, *others = (
            found if tail is self else found.spread(*self._within(tail))
            for tail, found in self.classes(job)
        )
        total: Annihilator = sum(others, first)
        return total

    def _within(self, finer: Tail) -> tuple[int, int]:
        return finer.period // self.period, (finer.residue - self.residue) // self.period

    def _split(self, need: ClassesNeeded) -> list[Tail]:
        if (period := self.period * need.modulus) > _MOST_CLASSES:
            raise need.node.place.unsupported(
                f"it splits into over {_MOST_CLASSES} cases"
            ) from None
        return [Tail(self.scope, period, self.index(j)) for j in range(need.modulus)]

    def annihilator(self, node: Node) -> Annihilator:
        return self.annihilator_of(self.form(node))

    def annihilator_of(self, form: Form) -> Annihilator:
        self._settle_terms()
        return form.annihilator(self.start)

    def form(self, node: Node) -> Form:
        return as_form(self._finite(node))

    def rational(self, node: Node) -> RationalFunction | None:
        form = self.form(node)
        if _alternates(form):
            raise ClassesNeeded(node, 2)
        return form.rational()

    def polynomial(self, node: Node) -> fmpq_poly | None:
        if isinstance(value := self._finite(node), fmpq_poly):
            return value
        f = self.rational(node)
        return None if f is None or f.denominator.degree() else f.as_polynomial()

    def term(self, source: tree.Table | Generator, u: int, v: int) -> Form:
        """The term of index u·m + v."""
        generator = source
        if isinstance(source, tree.Table):
            generator = self._generator(source, lambda: _of_sequence(source.recurrence()))
        assert isinstance(generator, Generator)
        if u > _LONGEST_STRIDE:
            whole, step, shift = generator, u, v
            key = whole, step, shift
            generator, u, v = (
                self._generator(key, lambda: whole.annihilator.section(step, shift)),
                1,
                0,
            )
        self.met.add((generator, u, v))
        return Form.term(generator, u, v)

    def __call__(self, node: Node) -> _Value:
        self._nodes += 1
        if not self._nodes % 4096:
            budget.report("reading the formula", self._nodes)
        match node:
            case tree.Integer():
                return fmpq_poly([node.value])
            case tree.Symbol() if node.name == self.scope.variable:
                return fmpq_poly([self.residue, self.period])
            case tree.Add():
                return self._total(node, [self._finite(operand) for operand in node.operands])
            case tree.Negative():
                return None if (value := self(node.operand)) is None else -value
            case tree.Multiply():
                return self._multiply(node)
            case tree.Reciprocal():
                return self._inverse(node.operand, self(node.operand))
            case tree.Power():
                return self._power(node, node.base, node.exponent)
            case tree.Cases():
                return self(self._case(node))
            case tree.Term() | tree.Known():
                table = node.table if isinstance(node, tree.Known) else self.scope.unknown
                return self._indexed(node, node.index, table)
        if self._is_constant(node):
            return self._constant(node)
        if isinstance(node, tree.Sum):
            return self._sum(node)
        if isinstance(node, tree.Product):
            return self._opaque(node, lambda tail: tail._of_product(node))
        if isinstance(node, tree.Operation) and node.name == "coefficient":
            return self._coefficient(node)
        if isinstance(node, tree.Call):
            return self._call(node)
        raise node.place.unsupported("no recurrence is known for it here")

    def _finite(self, node: Node) -> fmpq_poly | Form:
        if (value := self(node)) is None:
            raise NoValueError
        return value

    def _settle(self, start: int) -> None:
        self.settled = max(self.settled, start)

    def _settle_terms(self) -> None:
        for generator, u, v in sorted(self.met):
            self._settle(-((v - generator.annihilator.start) // u))

    def _far_out(self) -> Values:
        """The values at an index from which all that was read so far is right."""
        return self.scope.values(self.index(self.start))

    def _generator(self, key: Hashable, find: Callable[[], Annihilator]) -> Generator:
        generator: Generator = self.scope.remembered(("generator", key), lambda: Generator(find))
        return generator

    def _opaque(self, node: Node, job: Callable[[Tail], Annihilator]) -> Form:
        """A part that is known only by the annihilator that `job` finds when it is needed."""
        place = self.period, self.residue
        found = self._generator((node, *place), lambda: Tail(self.scope, *place).by_classes(job))
        return self.term(found, 1, 0)

    # Constants

    def _is_constant(self, node: Node) -> bool:
        return not depends_on(node, self.scope.variable)

    def _constant(self, node: Node) -> _Value:
        """A part that does not vary from here on."""
        try:
            value = self._far_out().number(node)
        except NoValueError:
            if self._far_out().is_pole(node):
                return None
            raise
        if isinstance(value, fmpq):
            return fmpq_poly([value])
        if is_parametric(value):
            return Form.of(value)
        rational, rest = value.as_coeff_Mul()
        return Form.of(fmpq(rational.p, rational.q)) * self._irrational(rest)

    def _irrational(self, value: Any) -> Form:
        first = self.scope.first
        return Form.term(
            self._generator(value, lambda: Annihilator(_DIFFERENCE, min(first, 0))), 1, 0
        )

    # Arithmetic

    def _total(self, node: Node, parts: list[fmpq_poly | Form]) -> fmpq_poly | Form:
        polynomial = sum((p for p in parts if isinstance(p, fmpq_poly)), fmpq_poly())
        if not (forms := [form for form in parts if isinstance(form, Form)]):
            return polynomial
        denominators = {RationalFunction(f.denominator) for form in forms for f in form.values()}
        if len(denominators) > 2:
            degree = sum(f.numerator.degree() for f in denominators)
            node.place.require("degree", degree, "the degree")
        return Form.total([*forms, Form.of(polynomial)])

    def _multiply(self, node: tree.Multiply) -> _Value:
        values = [self(operand) for operand in node.operands]
        if len(finite := [value for value in values if value is not None]) == len(values):
            return product_of(node, *finite)
        # A pole stays one if the other factors are not zero, that is, if they have reciprocals.
        for operand, value in zip(node.operands, values, strict=True):
            self._inverse(operand, value)
        return None

    def _inverse(self, node: Node, value: _Value) -> fmpq_poly | Form:
        """The reciprocal of a node that has this value."""
        if value is None:
            return fmpq_poly()
        if not value:
            raise NoValueError
        if isinstance(value, fmpq_poly) and value.degree() < 1:
            return fmpq_poly([1 / value[0]])
        (monomial, f), *others = (form := as_form(value)).items()
        if not others and not monomial.terms:
            self.poles.update(integer_roots(f.numerator))
            return Form.of(f**-1, monomial**-1)
        if self._is_constant(reciprocal := tree.Reciprocal(node.place, node)):
            return self._finite_constant(reciprocal)
        match node:
            case tree.Negative():
                return -self._inverse(node.operand, -form)
            case tree.Multiply():
                inverses = (self._inverse(x, self(x)) for x in node.operands)
                return product_of(node, *inverses)
            case tree.Power() if not isinstance(node.exponent, tree.Negative):
                return self._finite(
                    replace(node, exponent=tree.Negative(node.place, node.exponent))
                )
            case tree.Power(exponent=tree.Negative(operand=exponent)):
                return self._finite(replace(node, exponent=exponent))
        if _alternates(form):
            raise ClassesNeeded(node, 2)
        return self._opaque(reciprocal, lambda tail: tail._of_reciprocal(node))

    def _finite_constant(self, node: Node) -> fmpq_poly | Form:
        if (value := self._constant(node)) is None:
            raise NoValueError
        return value

    def _of_reciprocal(self, node: Node) -> Annihilator:
        """A sequence of order 1 is in the end either always zero or never."""
        found = self.annihilator(node)
        polynomials = found.operator.polynomials()
        if len(polynomials) > 2:
            raise node.place.unsupported("only a hypergeometric term can divide")
        if len(polynomials) < 2 or not polynomials[0]:
            raise NoValueError
        inverse = Annihilator.of(ShiftOperator(polynomials[::-1]), found.start)
        self._settle(inverse.start)
        self._far_out().number(tree.Reciprocal(node.place, node))
        return inverse

    def _power(self, node: Node, base: Node, exponent: Node) -> _Value:
        if not isinstance(exponent, tree.Integer) and self._is_constant(node):
            return self._constant(node)
        value, p = self(base), self.polynomial(exponent)
        if isinstance(value, Form) and self._is_constant(base):
            value = self._constant(base)  # It may be 0 in disguise.
        if p is None:
            raise node.place.unsupported("its exponent is not a polynomial")
        if value is None or (not value and p.degree() > 0):
            sign = self._sign(RationalFunction(p))
            if (value is None and not sign) or (value is not None and sign < 0):
                raise NoValueError
            return None if value is None and sign > 0 else fmpq_poly()
        if p.degree() < 1 and is_integer(p[0]):
            if isinstance(value, Form) and self._is_constant(base):
                return self._constant(node)
            value = self._inverse(base, value) if p[0] < 0 else value
            return power_of(node, value, abs(int(p[0].p)))
        if self._is_constant(base) or _is_number(value):
            return self._geometric(node, self._far_out().number(base), p)
        return self._root(node, as_form(value), p)

    def _root(self, node: Node, form: Form, exponent: fmpq_poly) -> Form:
        """(c·bᵐ)^exponent, for positive numbers b and c; or the root of a square."""
        _require_numbers(
            node, exponent, *(p for f in form.values() for p in (f.numerator, f.denominator))
        )
        if (f := form.rational()) and exponent.degree() < 1 and exponent[0].q == 2:
            with suppress(DomainError):
                root = RationalFunction(f.numerator.sqrt(), f.denominator.sqrt())
                self.poles.update(integer_roots(f.numerator) if exponent[0] < 0 else ())
                return Form.of((root * self._sign(root)) ** int(exponent[0].p))
        (monomial, c), *others = form.items()
        plain = not (others or monomial.gammas or monomial.terms or exponent.degree())
        if not (plain and _is_number(Form.of(c)) and c(0) > 0 and monomial.base > 0):
            raise node.place.unsupported(
                "only a number can have a fraction or the variable in its exponent"
            )
        factor = self._geometric(node, c(0), exponent)
        ratio = Values().irrational().raised(node, monomial.base, exponent[0])
        return factor * self._geometric(node, ratio, fmpq_poly([0, 1]))

    def _geometric(self, node: Node, base: Any, exponent: fmpq_poly) -> Form:
        """base^exponent, for a number other than 0."""
        rational = isinstance(base, fmpq)
        if rational and base == 1:
            return Form.of(ONE)
        if rational and base == -1 and exponent.degree() > 1:
            exponent = fmpq_poly([2 * self._without_integers(node, exponent / 2)])
        if exponent.degree() > 1:
            raise node.place.unsupported("its exponent is not linear")
        if is_exact(base) and isinstance(exponent[1], fmpq) and exponent[1].q != 1:
            raise ClassesNeeded(node, int(exponent[1].q))
        number = (
            tree.number(node.place, base) if is_exact(base) else tree.Foreign(node.place, base, ())
        )
        constant, step = (
            tree.Power(node.place, number, tree.number(node.place, exponent[i])) for i in (0, 1)
        )
        factor = as_form(self._finite_constant(constant))
        if is_exact(ratio := Values().number(step)):
            return factor * Form.of(ONE, Monomial(ratio))

        def find() -> Annihilator:
            from dfinite.reading.constants import minimal_polynomial

            if not ratio.is_algebraic:
                raise node.place.unsupported("its base is not known to be algebraic")
            return Annihilator(ShiftOperator(minimal_polynomial(ratio)), min(self.scope.first, 0))

        return factor * self.term(self._generator(("powers", ratio), find), 1, 0)

    def _without_integers(self, node: Node, p: fmpq_poly) -> fmpq:
        """A number that differs from p(m) by an integer for every m."""
        if (modulus := lcm(*(int(c.q) for c in p.coeffs()[1:]))) > 1:
            raise ClassesNeeded(node, int(min(f for f, _ in fmpz(modulus).factor_smooth(10))))
        return p[0] - p[0].floor()

    # Cases

    def _sign(self, f: RationalFunction) -> int:
        """The sign that f has in the end."""
        if f.is_parametric:
            names = parameters_of(f.numerator, f.denominator)
            raise NumbersNeededError(names, "a sign or a condition")
        for p in (f.numerator, f.denominator):
            if p.degree() == 1:
                self._settle(int(-p[0] // p[1]) + 1)
            elif p.degree() > 1:
                with working_precision(64):
                    for root in distinct_roots(p):
                        if root.imag.contains(0):
                            self._settle(int(root.real.upper().floor().unique_fmpz() or 0) + 1)
        return (f and (1 if f.numerator.leading_coefficient() > 0 else -1)) or 0

    def _holds(self, condition: Node) -> bool:
        if self._is_constant(condition):
            return Values().holds(condition)
        match condition:
            case tree.Relation():
                if (gap := self.rational(tree.minus(condition.left, condition.right))) is None:
                    raise condition.place.unsupported(
                        f"its cases must depend on rational functions of {self.scope.variable}"
                    )
                sign = self._sign(gap)
                return {"=": not sign, "!=": bool(sign), ">": sign > 0, ">=": sign >= 0}[
                    condition.sign
                ]
            case tree.Call(function="and"):
                return all(map(self._holds, condition.arguments))
            case tree.Call(function="or"):
                return any(map(self._holds, condition.arguments))
            case tree.Call(function="not"):
                return not self._holds(condition.arguments[0])
        raise condition.place.unsupported("a condition must be an equation or an inequality")

    def _case(self, node: tree.Cases) -> Node:
        for value, condition in zip(node.values, node.conditions, strict=True):
            if self._holds(condition):
                return value
        raise NoValueError

    # Functions

    def _line(self, node: Node, argument: Node) -> Line:
        if (p := self.polynomial(argument)) is None or p.degree() > 1:
            raise node.place.unsupported(
                f"its argument is not a rational times {self.scope.variable} plus a rational"
            )
        _require_numbers(node, p[1])
        if p[1].q != 1:
            raise ClassesNeeded(node, int(p[1].q))
        node.place.require("degree", abs(int(p[1].p)) // self.period, "the slope of an argument")
        node.place.require("terms", abs(integer_part(p[0])), "the constant in an argument")
        return Line(int(p[1].p), 0, p[0])

    def _indexed(self, node: Node, index: Node, source: tree.Table | Generator | None) -> _Value:
        line = self._line(node, index)
        _require_numbers(node, line.c)
        if not line.a:
            return self._constant(node)
        if source is None:
            source = self._generator("unknown", _unknown)
        if line.a < 0 or not line.integral:
            if isinstance(node, tree.Call | tree.Operation):
                raise node.place.unsupported("its index must be an integer that increases")
            if line.integral and isinstance(source, tree.Table):
                self._settle(int((line.c.p - source.first) // -line.a) + 1)
            raise NoValueError
        return self.term(source, line.a, int(line.c.p))

    def _call(self, node: tree.Call) -> _Value:
        function, (x, *others) = node.function, node.arguments
        if function == "hypergeom":
            return self(self._terminating(node))
        if function == "sqrt":
            return self._power(node, x, tree.number(node.place, fmpq(1, 2)))
        if function == "exp":
            return self._power(node, tree.Call(node.place, "e", ()), x)
        if function in ("sin", "cos") and (turns := self._turns(x)) is not None:
            self._without_integers(node, turns)
            return self._constant(node)
        if all(_is_number(self._finite(argument)) for argument in node.arguments):
            return self._constant(node)
        if function == "floor":
            return self._floor(node, x)
        if function in GAMMAS:
            return self._gammas(node)
        if function in FAMILIES and all(_is_number(self._finite(z)) for z in others):
            parameters = [self._far_out()(z) for z in others]
            if function == "harmonic" and any(order.q != 1 for order in parameters):
                raise node.place.unsupported("its order must be an integer")

            def find() -> Annihilator:
                coefficients = FAMILIES[function].coefficients(fmpq_poly([0, 1]), *parameters)
                return Annihilator.of(ShiftOperator(coefficients), 0)

            return self._indexed(node, x, self._generator((function, *parameters), find))
        raise node.place.unsupported("no recurrence is known for it here")

    def _turns(self, angle: Node) -> fmpq_poly | None:
        """angle/2π, if that is a polynomial."""
        form = self.form(angle)
        [pi] = as_form(self._finite(tree.Call(angle.place, "pi", ())))
        if form.keys() <= {pi} and not (f := form.get(pi, ONE * 0)).denominator.degree():
            return f.as_polynomial() / 2
        return None

    def _floor(self, node: Node, argument: Node) -> fmpq_poly:
        if (f := self.rational(argument)) is None:
            raise node.place.unsupported("only a rational function can be rounded")
        _require_numbers(node, f.numerator, f.denominator)
        p = fmpq_poly(f.numerator) // fmpq_poly(f.denominator)
        fraction = self._without_integers(node, p)
        # What is left tends to `fraction`, so in the end it is between -1 and 1.
        rest = f - p + fraction
        self._sign(rest - 1)
        self._sign(rest + 1)
        return p - fraction - (self._sign(rest) < 0)

    def _gammas(self, node: tree.Call) -> _Value:
        *first, last = node.arguments
        if first and (product := self._progression(node, first[0], last)) is not None:
            return product
        factor, base, exponent = gamma_quotient(node, [self._line(node, x) for x in node.arguments])
        fractions: list[Node] = []
        general = any(is_parametric(line.c) for line, _ in factor.gammas)
        for line, sign in factor.gammas:
            if line.integral and line.a:
                self._settle(max(int((-line.c / line.a).floor()) + 1, line.a < 0))
            elif not line.integral and not general:
                gamma = tree.number(node.place, line.c - line.c.floor())
                gamma = tree.Call(node.place, "gamma", (gamma,))
                fractions.append(gamma if sign > 0 else tree.Reciprocal(node.place, gamma))
        order = factor.pole_order(lambda line: (line.a, line.c) > (0, 0))
        if order and not self.scope.formal:
            return None if order > 0 else fmpq_poly()
        form = self._geometric(node, fmpq(base), polynomial_of([exponent.c, exponent.a]))
        form *= Form.of(gamma_constant(factor) if general else ONE)
        for line, sign in factor.gammas:
            form *= Form.gamma(line.a, line.c, sign)
        for gamma in [x for x in fractions if isinstance(x, tree.Reciprocal)]:
            if gamma.operand in fractions:
                fractions.remove(gamma)
                fractions.remove(gamma.operand)
        return form * self.form(tree.times(*fractions)) if fractions else form

    def _progression(self, node: tree.Call, first: Node, last: Node) -> fmpq_poly | Form | None:
        """A binomial or a rising factorial with a fixed number of factors."""
        length, x = self.polynomial(last), self._finite(first)
        if length is None or length.degree() > 0 or not is_integer(length[0]):
            return None
        count, falls = int(length[0].p), node.function == "binomial"
        if count < 0:
            return fmpq_poly() if falls else None
        if isinstance(x, fmpq_poly) and x.degree() == 1 and count > 2 * _SHORT:
            return None
        node.place.require("degree", count, "the number of factors")
        factors = (self._total(node, [x, fmpq_poly([-j if falls else j])]) for j in range(count))
        return product_of(node, fmpq_poly([fmpq(1, factorial(count) if falls else 1)]), *factors)

    def _terminating(self, node: tree.Call) -> Node:
        """A hypergeometric series as the sum that it is from here on."""
        place, (*rows, z) = node.place, node.arguments
        upper, lower = (list(tree.children(row)) for row in rows)
        lines = sorted(
            ((line, x) for x in upper if (line := self._line(node, x)).integral),
            key=lambda pair: (pair[0].a, pair[0].c),
        )
        # No two of them, and none of them and 1/2, change places any more.
        for (low, _), (high, _) in pairwise(lines):
            self._sign(RationalFunction(fmpq_poly([high.c - low.c, high.a - low.a])))
        ends = [
            x for line, x in lines if self._sign(RationalFunction(fmpq_poly([line.c, line.a]))) <= 0
        ]
        if not ends:
            raise place.unsupported("the series does not end")
        k = tree.Symbol(place, tree.unused("k", {symbol.name for symbol in tree.symbols_in(node)}))
        above, below = (
            [tree.Call(x.place, "rising", (x, k)) for x in row] for row in (upper, lower)
        )
        term = tree.over(
            tree.times(*above, tree.Power(z.place, z, k)),
            tree.times(*below, tree.Call(place, "factorial", (k,))),
        )
        return tree.Sum(place, term, k.name, tree.Integer(place, 0), tree.Negative(place, ends[-1]))

    # Coefficients of series

    def _coefficient(self, node: tree.Operation) -> _Value:
        if len(coefficient_chain(node)[1]) > 1:
            return self._opaque(node, lambda tail: tail._of_constant_terms(node))
        if node.variable != self.scope.variable and depends_on(node.body, self.scope.variable):
            return self._opaque(node, lambda tail: tail._or_constant_terms(node, tail._of_powers))
        return self._indexed(node, node.argument, self._of_series(node.body, node.variable))

    def _of_series(self, series: Node, x: str) -> Generator:
        def find() -> Annihilator:
            values = self.scope.values(self.scope.first)
            operator = Equations(x, values, self.scope.sequence_of).operator(series)
            checked_expansion(Expansion(series, x, values), operator, poles=True)
            recurrence = ShiftOperator(coefficient_recurrence(operator.polynomials()))
            return Annihilator.of(recurrence, min(self.scope.first, 0))

        return self._generator(("series", series, x), find)

    def _of_powers(self, node: tree.Operation) -> Annihilator:
        """[x^(u·m+v)] g·fᵐ, for series f and g that are free of m.

        Write f = c·x^e·φ^d, with φ(0) = 1 and d = u - e. By Lagrange's theorem, [x^N] G·φ^N has
        the generating function G(X)·t·X'/X, where X = t·φ(X).
        """
        place, x, n = node.place, tree.Symbol(node.place, node.variable), self.scope.variable
        if isinstance(node.body, tree.Add):
            terms = tuple(replace(node, body=term) for term in node.body.operands)
            return self.annihilator(tree.Add(place, terms))

        def power(base: Node, exponent: int | fmpq) -> Node:
            return tree.Power(place, base, tree.number(place, exponent))

        index, outside = self._line(node, node.argument), Form.of(ONE)
        f, g = [power(x, 0)], [power(x, -index.c)]
        for part, sign in tree.factors_of(node.body):
            if not depends_on(part, x.name):
                outside *= self.form(power(part, sign))
            elif not depends_on(part, n):
                g.append(power(part, sign))
            elif isinstance(part, tree.Power) and not depends_on(part.base, n):
                exponent = self._line(part, part.exponent)
                f.append(power(part.base, sign * exponent.a))
                g.append(power(part.base, sign * exponent.c))
            else:
                raise part.place.unsupported(f"only an exponent may depend on {n} here")
        start = Expansion(tree.times(*f), x.name, self.scope.values(self.scope.first)).through(
            index.a
        )
        c, step = start[start.valuation] if start.parts else None, index.a - start.valuation
        if c is None or not is_exact(c) or step.q != 1 or step < 1 or not index.integral:
            raise place.unsupported("no recurrence is known for it here")
        unit = tree.times(*f, power(x, -start.valuation), tree.number(place, 1 / c))
        inverse = tree.operation("reversion", tree.times(x, power(unit, -1 / step)), x.name)
        inside = tree.substituted(tree.times(*g), x.name, inverse)
        series = tree.times(
            inside, x, tree.operation("derivative", inverse, x.name), power(inverse, -1)
        )
        term = self.term(self._of_series(series, x.name), int(step.p), 0)
        return self.annihilator_of(outside * Form.of(ONE, Monomial(c)) * term)

    # Products

    def _of_product(self, node: tree.Product) -> Annihilator:
        """Each linear factor of a rational function gives a rising factorial."""
        if (ends := self._range(node)) is None:
            return Annihilator(_DIFFERENCE, self.start)
        (below, top), place = ends, node.place
        n = tree.Symbol(place, self.scope.variable)
        m = tree.over(tree.plus(n, -self.residue), tree.Integer(place, self.period))

        def at(slope: int | fmpq, constant: fmpq) -> Node:
            return tree.plus(tree.times(tree.number(place, slope), m), tree.number(place, constant))

        variables = {n.name: self.period * N + self.residue, node.variable: K}
        term, *others = Summands(variables)(node.body)
        if others or term.factors or any(x != 1 for x in term.bases) or not term.rational.top:
            raise place.unsupported("only a product of rational functions has a recurrence here")
        count, factors, ratio = at(top.a - below.a, top.c - below.c), list[Node](), ONE
        for polynomial, sign in ((term.rational.top, 1), (term.rational.bottom, -1)):
            content, parts = polynomial.factor()
            pieces = [tree.Power(place, tree.number(place, content), count)]
            for p, e in parts:
                a, b, c = p[1, 0], p[0, 1], p[0, 0]
                if p.total_degree() == 1 and b:
                    _require_numbers(node, a / b)
                    first = at(below.a + a / b, below.c + 1 + c / b)
                    rising = tree.Call(place, "rising", (first, count))
                    piece = tree.times(tree.Power(place, tree.number(place, b), count), rising)
                    pieces.append(tree.Power(place, piece, tree.Integer(place, int(e))))
                elif p.degrees()[0] or below.a < 0:
                    raise place.unsupported("no recurrence is known for this product")
                else:
                    for line, side in ((top, sign), (below, -sign)):
                        steps = (
                            restricted(p, (0, 0), (line.a, int(line.c.p) + j))
                            for j in range(1, line.a + 1)
                        )
                        ratio *= prod(map(RationalFunction, steps), start=ONE) ** (side * int(e))
            factors.append(tree.Power(place, tree.times(*pieces), tree.Integer(place, sign)))
        rest = Generator(lambda: Annihilator.of(ShiftOperator([-ratio, 1]), self.settled))
        return self.annihilator_of(self.form(tree.times(*factors)) * self.term(rest, 1, 0))

    # Sums

    def written_out(self, node: tree.Sum, longest: int = _SHORT) -> Node | None:
        """A sum with a fixed number of terms, as those terms."""
        scratch = Tail(self.scope, self.period, self.residue)
        try:
            length = scratch.polynomial(
                tree.minus(tree.floor(node.upper), tree.ceiling(node.lower))
            )
        except (UnsupportedError, NoValueError):
            return None
        steady = not scratch.poles and scratch.settled <= self.settled
        if length is None or length.degree() > 0 or not steady:
            return None
        if abs(count := int(length[0].p) + 1) > min(longest, _MOST_COPIES // self._copies):
            return None
        offsets = range(count, 0) if node.signed and count < 0 else range(count)
        indices = (tree.plus(tree.ceiling(node.lower), j) for j in offsets)
        terms = [tree.substituted(node.body, node.variable, k) for k in indices]
        total = tree.Add(node.place, (*terms, tree.Integer(node.place, 0)))
        return tree.Negative(node.place, total) if count < 0 else total

    def _sum(self, node: tree.Sum) -> _Value:
        if (terms := self.written_out(node)) is None:
            return self._opaque(node, lambda tail: tail._of_sum(node))
        copies = self._copies
        self._copies *= max(len(tree.children(terms)), 1)
        try:
            return self(terms)
        finally:
            self._copies = copies

    def _of_sum(self, node: tree.Sum) -> Annihilator:
        node = self.last_cases(node)
        try:
            if self.period > 1:
                # Telescoping once for all classes is quicker, if the sum allows it.
                try:
                    whole = annihilator_of_sums(self.scope.sums(node))
                    return _later(whole.section(self.period, self.residue), self.start)
                except (ClassesNeeded, NoValueError):
                    pass
            return _later(
                annihilator_of_sums(self.scope.sums(node, self.period, self.residue)), self.start
            )
        except (ClassesNeeded, LimitError):
            raise
        except UndecidedError as cause:
            parts = tree.multiplicands(node.body)
            inside = [x for x in parts if depends_on(x, node.variable)]
            mixed = any(depends_on(x, self.scope.variable) for x in inside)
            if mixed and node.variable != self.scope.variable:
                return self._or_constant_terms(node, partial(self._of_mixed_sum, cause))
        if 0 < len(inside) < len(parts):
            # The factors that stand outside must have a value only if there is a term.
            inner = replace(node, body=tree.times(*inside))
            outside = [x for x in parts if not depends_on(x, node.variable)]
            if self._range(node) is not None:
                return self.annihilator(tree.times(*outside, inner))
        return self._of_partial_sums(node)

    def _of_mixed_sum(self, cause: UndecidedError, node: tree.Sum) -> Annihilator:
        """A summand with factors that are not hypergeometric. Failing that, the `cause` stands."""
        if (body := tree.rewritten(node.body, self._short_sum)) is not node.body:
            return self._of_sum(replace(node, body=body))
        n, k, outer = self.scope.variable, node.variable, self.scope
        tail = Tail(Scope(n, self.start, outer.unknown))
        if self.period > 1:
            index = tree.polynomial(
                tree.Symbol(node.place, n), fmpz_poly([self.residue, self.period])
            )
            node = cast(tree.Sum, tree.substituted(node, n, index))
        mixed = MixedSum(
            node,
            n,
            lambda b: outer.weight_of(b, k),
            lambda b, first: outer.sequence_of(b, k, first),
        )
        if factored := mixed.factored():
            return tail.annihilator(factored if tail._range(node) else tree.Integer(node.place, 0))
        if found := mixed.telescoped(n):
            return _later(found, self.start)
        if (hoisted := mixed.hoisted()) is not None:
            with suppress(NoValueError):
                return tail.annihilator(hoisted)
        if not (simpler := mixed.distributed() or mixed.convolution()):
            raise cause
        if isinstance(simpler, tree.Add):
            return tail.annihilator(simpler)
        return tail._checked(node, tail.annihilator(simpler))

    def _short_sum(self, node: Node) -> Node | None:
        if isinstance(node, tree.Sum) and not tree.free_symbols(tree.minus(node.upper, node.lower)):
            return self.written_out(node, _FEW)
        return None

    def _or_constant_terms(self, node: Any, job: Callable[[Any], Annihilator]) -> Annihilator:
        try:
            return job(node)
        except (ClassesNeeded, LimitError):
            raise
        except UndecidedError as cause:
            try:
                return self._of_constant_terms(node)
            except ClassesNeeded:
                raise
            except UnsupportedError:
                if any(isinstance(x, tree.Sum) for x in tree.walk(node.body)):
                    raise
                raise cause from None

    def _of_constant_terms(self, node: Node) -> Annihilator:
        far = Horizon(self.start)
        try:
            form = form_of(node, self.scope.variable, self.period, self.residue, far, self.form)
        except NoValueError:
            raise node.place.unsupported("a part of it has no value") from None
        self._settle(far.start)
        return self._checked(node, self.annihilator_of(form))

    def _checked(self, node: Node, found: Annihilator) -> Annihilator:
        """No certificate covers the rewriting of a sum, so its values are a second opinion."""
        polynomials = found.operator.polynomials()
        indices = range(found.start, found.start + len(polynomials) + 1)
        values = [self.scope.values(self.index(m)).number(node) for m in indices]
        if all(map(is_exact, values)):
            for j in (0, 1):
                if sum(
                    p(found.start + j) * x for p, x in zip(polynomials, values[j:], strict=False)
                ):
                    raise UndecidedError(
                        f"{node.place.subject} did not obey the recurrence found for it"
                    )
        return found

    def last_cases(self, node: tree.Sum) -> tree.Sum:
        """The sum as it is from here on, in so far as its cases depend on n alone."""

        def rule(part: Node, bound: tuple[str, ...] = ()) -> Node | None:
            if isinstance(part, tree.Sum):
                return part
            if not isinstance(part, tree.Cases):
                return None
            if any(depends_on(c, k) for c in part.conditions for k in bound):
                return None
            try:
                return tree.rewritten(self._case(part), lambda x: rule(x, bound))
            except NoValueError:
                return part

        summand = tree.rewritten(node.body, lambda part: rule(part, (node.variable,)))
        lower, upper = (tree.rewritten(x, rule) for x in (node.lower, node.upper))
        return replace(node, body=summand, lower=lower, upper=upper)

    def _range(self, node: tree.Sum | tree.Product) -> tuple[Line, Line] | None:
        """The lines lower - 1 and upper, in increasing order; None if the sum ends up empty."""
        below = self._line(node, tree.ceiling(node.lower)) + -1
        top = self._line(node, tree.floor(node.upper))
        sign = self._sign(RationalFunction(fmpq_poly([top.c - below.c, top.a - below.a])))
        if sign > 0 or (sign and isinstance(node, tree.Sum) and node.signed):
            return (below, top) if sign > 0 else (top, below)
        return None

    def _of_partial_sums(self, node: tree.Sum) -> Annihilator:
        """For a summand g(k) that is free of n, the sum is G(upper) - G(lower - 1), with ΔG = g."""
        if (ends := self._range(node)) is None:
            return Annihilator(ShiftOperator([1]), self.start)
        if (low := ends[0]).a < 0 or (
            node.variable != self.scope.variable and depends_on(node.body, self.scope.variable)
        ):
            raise node.place.unsupported("no recurrence is known for this sum")
        first = int(low(self.start, 0).p) + 1
        inner = Scope(node.variable, first, self.scope.unknown).annihilator(node.body)
        raised = ShiftOperator(shifted(p, 1) for p in inner.operator.polynomials())
        total = Generator(lambda: Annihilator.of(raised * _DIFFERENCE, inner.start - 1))
        # A fixed lower end gives the constant of G.
        signs = (Form.of(-ONE), Form.of(ONE))
        parts = [
            s * self.term(total, x.a, int(x.c.p)) for s, x in zip(signs, ends, strict=True) if x.a
        ]
        found = self.annihilator_of(Form.total(parts) if parts else self._irrational(node))
        if not low.a:
            self._settle(found.start)
            self._far_out().number(node)
        return found


def _unknown() -> Annihilator:
    raise UndecidedError("the sequence is not known")


def _of_sequence(a: Recurrence) -> Annihilator:
    return Annihilator(a.operator, a.regular_from)


def _later(found: Annihilator, start: int) -> Annihilator:
    return replace(found, start=max(found.start, start))


def _require_numbers(node: Node, *values: object) -> None:
    if names := parameters_of(*values):
        raise NumbersNeededError(names, node.place.subject)


def _alternates(form: Form) -> bool:
    return any(isinstance(monomial.base, fmpq) and monomial.base < 0 for monomial in form)


def _is_number(value: fmpq_poly | Form) -> bool:
    if isinstance(value, fmpq_poly):
        return value.degree() < 1
    f = value.rational()
    return f is not None and max(f.numerator.degree(), f.denominator.degree()) < 1
