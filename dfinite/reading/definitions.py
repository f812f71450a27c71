"""The sequence that a statement defines, with its initial values."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache, cached_property
from itertools import count, islice
from math import prod
from typing import Any

from flint import fmpq, fmpz, fmpz_poly

from dfinite import budget
from dfinite.errors import (
    DFiniteError,
    InputError,
    NotDFiniteError,
    UndecidedError,
    UnsupportedError,
    excerpt,
)
from dfinite.holonomic.forms import Annihilator
from dfinite.holonomic.sequences import Recurrence
from dfinite.holonomic.unrolling import (
    KnownTerms,
    Letters,
    least_start,
    require_reachable,
    residual,
    unroll,
    widened,
)
from dfinite.ore.operands import indexed, is_sympy
from dfinite.ore.operators import ShiftOperator
from dfinite.reading.equations import Equation, line_of
from dfinite.reading.parameters import Given
from dfinite.reading.series.expansions import Expansion
from dfinite.reading.statements import Statement
from dfinite.reading.systems import System, lone_shift
from dfinite.reading.tails import Scope, Tail
from dfinite.reading.values import MissingTermError, NoValueError
from dfinite.rings.atoms import vanishes
from dfinite.rings.numbers import decimal, is_exact, position, scalar
from dfinite.rings.parameters import Assignment, Scalar, parameters_of
from dfinite.rings.polynomials import integer_roots, primitive
from dfinite.rings.rational_function import over_common_denominator
from dfinite.syntax import tree
from dfinite.syntax.tree import Node, terms_in

InitialValues = Iterable[object] | Mapping[Any, object]

# So many terms come sooner from the definition than from a recurrence that is still to be found.
_FEW = 24
# Many residue classes can take minutes to eliminate.
_FEW_OF_A_SYSTEM = 5_000


class Definition:
    """The terms a(offset), a(offset+1), … that a statement gives.

    `initial` is a list that starts at `offset`, or a mapping from indices to terms, and the
    equation must agree with it. Without it, the values written in the formula are used, and they
    come before the equation. `valid_from` overrides the formula's range. With no range, the
    equation holds from the first index at which all its terms exist. At a pole it says nothing,
    so the term that it would give there needs a value of its own.
    """

    def __init__(
        self,
        statement: Statement,
        initial: InitialValues | None = None,
        offset: int = 0,
        valid_from: int | None = None,
    ) -> None:
        if valid_from is not None:
            statement = replace(statement, start=position(valid_from, "valid_from"))
        left, right = statement.written.left, statement.written.right
        if isinstance(right, tree.Term) and not terms_in(left):
            statement = replace(
                statement, written=replace(statement.written, left=right, right=left)
            )
        self.statement, self.name, self.variable = statement, statement.name, statement.variable
        offset = position(offset, "the offset")
        self.written = initial is None
        self.given = dict(statement.initial) if initial is None else self._given(initial, offset)
        self.offset = min(self.given, default=offset)
        self.parameters = tuple(
            sorted({*statement.parameters, *parameters_of(*self.given.values())})
        )
        if self.variable in self.parameters:
            raise InputError(f"an initial value cannot hold the variable {self.variable}")
        # What is no linear recurrence over Q(n) is a system of one equation.
        self.system: tree.Table | None = None
        if statement.equation is None:
            shift = lone_shift(statement.difference, self.variable)
            self.shift, self.order = shift or 0, 0
            if statement.start is not None and shift is not None and not self.given:
                self.offset = max(self.offset, statement.start + shift)
            self.system = self._as_system()
        else:
            self.shift = statement.equation.lowest_shift
            self.order = statement.equation.operator.order
        # The least index of the lowest term at which the equation is claimed.
        self.start = self.offset
        if statement.start is not None:
            self.start = max(self.offset, statement.start + self.shift)
        elif self.written and not self.is_explicit:
            while self.start + self.order in self.given:
                self.start += 1
        if self.is_explicit and not self.given:
            self.offset = self.start
        self.scope = Scope(self.variable, self.start - self.shift)
        self.right = cache(self._right)

    @property
    def is_explicit(self) -> bool:
        """Whether each term is given without the others."""
        return not self.order and self.system is None

    @property
    def _few(self) -> int:
        """So many terms come sooner from the definition than from its recurrence."""
        if self.parameters:
            return _FEW // 4
        summed = any(isinstance(x, tree.Sum) for x in tree.walk(self.statement.difference))
        return _FEW_OF_A_SYSTEM if self.system and not summed else _FEW

    def is_near(self, index: int) -> bool:
        """Whether this term is not worth an elimination."""
        return bool(self.system) and index < self.offset + self._few

    def _as_system(self) -> tree.Table:
        statement = self.statement
        equation = replace(statement.written, left=statement.left, right=statement.right)
        ahead = None if self.written else [(self.offset, self.name)]
        given = {self.name: self.given}
        system = System([(equation, statement.start)], given, self.variable, self.offset, ahead)
        if not (_has_last_term_alone(statement) or _hides_terms(statement.difference)):
            # Such an equation is more often a slip, unless it is linear on each residue class.
            try:
                system.elimination  # noqa: B018
            except UnsupportedError:
                statement.linear()
        return system.tables[self.name]

    def _given(self, initial: InitialValues, offset: int) -> dict[int, fmpq]:
        if isinstance(initial, str) or not isinstance(initial, Iterable):
            raise InputError(
                "the initial values are a list of terms, or a dict from indices to terms"
            )

        def index(key: Any) -> int:
            if is_sympy(key) and not key.is_Number:
                if str(key.func) != self.name or len(key.args) != 1:
                    raise InputError(f"{excerpt(key)} is not a term of {self.name}")
                key = key.args[0]
            return position(key, "an index")

        return {index(key): scalar(term) for key, term in indexed(initial, offset)}

    def subs(self, values: Assignment) -> Definition:
        """The same definition, read with values for parameters."""
        given = Given(values)
        initial = {m: given.put(x) for m, x in self.given.items()}
        statement = self.statement.subs(values)
        if self.order and initial:
            # A coefficient may vanish, which must not move the first index of the equation.
            return Definition(statement, initial, self.offset, self.start - self.shift)
        return Definition(statement, None if self.written else initial, self.offset)

    def _value(self, node: Node, scope: Scope, n: int) -> Scalar:
        if is_exact(value := scope.values(n).number(node)):
            return value
        where = f"at {self.variable} = {decimal(n)}"
        if value.is_algebraic:
            raise node.place.unsupported(f"{where} it is {excerpt(value)}, not a rational number")
        raise node.place.unsupported(f"{where} it is {excerpt(value)}, not known to be rational")

    def _right(self, m: int) -> Scalar | None:
        """The right side when the lowest term is a(m), or None if the equation says nothing."""
        equation = self.statement.linear()
        if m - self.shift in equation.poles or self._is_overruled(m):
            return None
        with suppress(NoValueError):
            return self._value(self._side, self.scope, m - self.shift)
        return None

    def _is_overruled(self, m: int) -> bool:
        return self.is_explicit and self.written and m in self.given

    @cached_property
    def _side(self) -> Node:
        """The right side, as it was written if it stands alone."""
        statement = self.statement
        alone = self.system or statement.terms == [statement.left]
        return statement.right if alone else statement.linear().right

    @cached_property
    def _polynomials(self) -> tuple[list[fmpz_poly], fmpz_poly]:
        """The coefficients over their common denominator, with no factor cancelled."""
        return over_common_denominator(self.statement.linear().operator.coefficients)

    def cleared(self) -> tuple[list[fmpz_poly], Callable[[int], Scalar | None]]:
        """The equation over its common denominator. The right side is None at a pole."""
        polynomials, common = self._polynomials
        return polynomials, lambda m: None if (x := self.right(m)) is None else x * common(m)

    @cached_property
    def regular_from(self) -> int:
        """From this index of its lowest term on, the equation gives each next term."""
        roots = integer_roots(self._polynomials[0][-1])
        silent = (m for m in range(self.start, self._annihilator.start) if self.right(m) is None)
        return max([self.start, *(m + 1 for m in (*roots, *silent))])

    def term(self, index: int) -> Scalar:
        """`MissingTermError` if an explicit formula has no value there."""
        if index < self.offset:
            raise MissingTermError
        if not self.is_explicit:
            return self._known(index)
        if index in self.given:
            return self.given[index]
        [leading], common = self._polynomials
        if index < self.start or not leading(index) or (value := self.right(index)) is None:
            raise MissingTermError
        return value * common(index) / leading(index)

    def required_term(self, index: int) -> fmpq:
        """The same, with an error for the user."""
        if index < self.offset:
            raise InputError(
                f"there is no {self.name}({decimal(index)}): the first index is {self.offset}"
            )
        try:
            return self.system.term(index) if self.system else self.term(index)
        except MissingTermError:
            raise self._no_value(index) from None

    @cached_property
    def _known(self) -> KnownTerms:
        return KnownTerms(self._direct(), self.offset)

    def _direct(self) -> Iterator[fmpz | fmpq]:
        """The terms, straight from the equation as it was written."""
        if self.system:
            return map(self.required_term, count(self.offset))
        polynomials, common = self._polynomials

        def right(m: int) -> Scalar | None:
            if (value := self.right(m)) is not None:
                return value * common(m)
            if self.is_explicit and m not in self.given:
                raise self._no_value(m)
            return None

        letters = Letters(self.name, self.variable, self.shift)
        return unroll(polynomials, self.given, self.offset, self.start, right, letters)

    def _no_value(self, m: int, advice: str = "") -> InputError:
        place = self._side.place
        formula = excerpt(getattr(place, "source", place.text), 60)
        return InputError(
            f"{formula} has no value at {self.variable} = {decimal(m - self.shift)}{advice}"
        )

    def exact_terms(self) -> Iterator[fmpq]:
        """All terms from the offset on, whether or not a recurrence can be found for them."""
        self._known(max(self.given, default=self.offset - 1))
        yield from map(self._known, range(self.offset, self.offset + self._few))
        try:
            stream = self.recurrence().exact_terms()
        except DFiniteError:
            stream = map(widened, self._direct())
        yield from islice(stream, self._few, None)

    @cached_property
    def _annihilator(self) -> Annihilator:
        """That of the right side, in the index of the lowest term."""
        if obstacle := _obstacle(self._side, self.variable):
            raise NotDFiniteError(f"{self._side.place.subject} is not D-finite: {obstacle}")
        try:
            found = self.scope.annihilator(self._side)
        except NoValueError:
            raise self._never_regular() from None
        operator = ShiftOperator(c.shifted(-self.shift) for c in found.operator.coefficients)
        poles = [n + self.shift for n in self.statement.linear().poles]
        silent = [*poles, *filter(self._is_overruled, self.given)]
        start = max([self.start, found.start + self.shift, *(m + 1 for m in silent)])
        require_reachable(start - self.offset)
        return Annihilator(operator, start)

    def _never_regular(self) -> InputError:
        for m in count(max(self.start, self.scope.regular_from(self._side) + self.shift - 2)):
            budget.report("looking for a missing value", m - self.start)
            require_reachable(m - self.start)
            if m + self.order not in self.given and self.right(m) is None:
                break
        return self._no_value(m, ", nor at infinitely many other indices")

    def right_side(self) -> Recurrence | None:
        """The sequence on the right, from where it has all its values; None if plainly zero."""
        found = self._annihilator
        missing = (m for m in reversed(range(self.start, found.start)) if self.right(m) is None)
        right = Recurrence.reduced(
            found.operator.polynomials(),
            lambda m: self.right(m) or fmpq(),
            holds_from=found.start,
            offset=next(missing, self.start - 1) + 1,
            guessed=self.statement.guessed,
        )
        written = any(isinstance(part, tree.Call) for part in tree.walk(self._side))
        return right if written or any(right.initial.values()) else None

    def recurrence(self, *, late: bool = False) -> Recurrence:
        """The homogeneous recurrence: an annihilator of the right side, applied to both sides.

        With `late`, an explicit formula starts after the last index at which it has no value.
        """
        a = self._recurrence(late)
        if self.parameters:
            proviso = " ".join(self.statement.provisos).removesuffix(".")
            a.read_from(lambda values: self.subs(values).recurrence(late=late), proviso or None)
        return a

    def _recurrence(self, late: bool) -> Recurrence:
        if self.system:
            try:
                a = self.system.recurrence()
            except UnsupportedError:
                if not _hides_terms(self.statement.difference):
                    self.statement.linear()
                raise
            if a.offset > self.offset and not late:
                raise self._no_value(a.offset - 1)
            return a
        equation, found = self.statement.linear(), self._annihilator
        polynomials, _ = self._polynomials
        silent = [m for m in range(self.start, found.start) if self.right(m) is None]
        silent += [m for m in integer_roots(polynomials[-1]) if m >= self.start]
        gaps = sorted(m + self.order for m in silent if m + self.order not in self.given)
        if self.is_explicit:
            gaps = [*(m for m in range(self.offset, self.start) if m not in self.given), *gaps]
            if gaps and late:
                return self._through(equation, found, gaps[-1] + 1)
            if gaps and (self.statement.bare or gaps[0] < self.offset + found.operator.order + 1):
                after = decimal(gaps[-1] + 1)
                advice = f"; it is a sequence with --offset {after}, or offset={after} in Python"
                raise self._no_value(gaps[-1], "" if self.given else advice)
        checked = [m for m in self.given if m - self.order not in silent]
        self._known(max([self.start + self.order - 1, *checked]))
        early = map(self.right, range(self.start, found.start))
        if self.order and not found.operator.order and all(value == 0 for value in early):
            start = self.start
            if self.statement.start is None:
                start = least_start(polynomials, self._known, start, self.offset)
            return Recurrence(polynomials, self.given, valid_from=start, offset=self.offset)
        if gaps:
            return self._up_to(gaps[0], equation, found)
        self._known(max(self.given, default=self.offset))
        return self._through(equation, found, self.offset)

    def _through(self, equation: Equation, found: Annihilator, offset: int) -> Recurrence:
        polynomials, _ = over_common_denominator((found.operator * equation.operator).coefficients)
        a = Recurrence.reduced(
            polynomials,
            self.term,
            holds_from=found.start,
            offset=offset,
            guessed=self.statement.guessed,
        )
        if not a.order and len(a.initial) > 2:
            a = min(a, self._before_the_end(a), key=lambda b: len(b.initial))
        # The values from the definitions are a second opinion on the recurrence.
        if not vanishes(residual(a.polynomials, self.term, max(a.regular_from, found.start))):
            raise UndecidedError("the formula's recurrence does not match its values")
        return a

    def _before_the_end(self, a: Recurrence) -> Recurrence:
        """Any operator kills the zeros of a sequence that ends, and its own may kill the rest."""
        with suppress(DFiniteError, NoValueError):
            formal = Scope(self.variable, self.scope.first, formal=True).annihilator(self._side)
            operator = ShiftOperator(c.shifted(-self.shift) for c in formal.operator.coefficients)
            polynomials = (operator * self.statement.linear().operator).polynomials()
            return Recurrence.from_terms(
                polynomials,
                a.known_terms(),
                holds_from=a.valid_from,
                offset=a.offset,
                guessed=a.guessed,
            )
        return a

    def _up_to(self, gap: int, equation: Equation, found: Annihilator) -> Recurrence:
        """A recurrence that is silent where the equation is, and so asks for a(gap) in time."""
        numerators, _ = over_common_denominator((found.operator * equation.operator).coefficients)
        polynomials, kills = primitive(numerators), found.operator.polynomials()
        order = len(polynomials) - 1

        def fails(m: int) -> bool:
            if any(self.right(m + i) is None for i in range(len(kills))):
                return True
            return bool(residual(kills, lambda i: self.right(i) or fmpq(), m))

        doubtful = {*filter(fails, range(self.start, found.start))}
        doubtful.update(integer_roots(numerators[-1] // polynomials[-1]))
        start = max([self.start, *(m + 1 for m in doubtful if m + order < gap)])
        silence = prod(fmpz_poly([-m, 1]) for m in doubtful if m + order >= gap)
        free = [m + order for m in integer_roots(polynomials[-1]) if start <= m < gap - order]
        initial = {m: self._known(m) for m in [*range(self.offset, start + order), *free]}
        return Recurrence(
            [p * silence for p in polynomials],
            initial,
            valid_from=start,
            offset=self.offset,
            guessed=self.statement.guessed,
        )


def _has_last_term_alone(statement: Statement) -> bool:
    """Whether it is a(n + shift) = side, and no later term stands in the open."""
    sides = (x for x in (statement.left, statement.right) if isinstance(x, tree.Term))
    lines = (line_of(term.index, statement.variable) for term in sides)
    return any(line and line[0] == 1 and line == statement.lines[-1] for line in lines)


def _hides_terms(root: Node) -> bool:
    """Whether the sequence stands in a sum or in cases."""
    return any(isinstance(x, tree.Sum | tree.Cases) and terms_in(x) for x in tree.walk(root))


def _obstacle(node: Node, variable: str) -> str | None:
    """Why a sequence is not D-finite, for those where that is a theorem."""
    n = tree.Symbol(node.place, variable)
    match node:
        case tree.Foreign(arguments=[x]) if x == n and str(node.head) in _WILD:
            return "its generating function has infinitely many singularities or grows too fast"
        case tree.Power() if node.base == node.exponent == n:
            return "a theorem of Gerhold (2004)"
        case tree.Call(function="log" | "sqrt", arguments=[x]) if x == n:
            return "a theorem of Flajolet, Gerhold and Salvy (2005)"
        case tree.Power() if not terms_in(node):
            with suppress(DFiniteError, NoValueError):
                tail = Tail(Scope(variable))
                base, exponent = tail.polynomial(node.base), tail.polynomial(node.exponent)
                if base is None or exponent is None:
                    return None
                if node.base == n and exponent.degree() < 1 and exponent[0].q != 1:
                    return "a theorem of Flajolet, Gerhold and Salvy (2005)"
                grows = exponent.degree() > 1 and exponent.leading_coefficient() > 0
                if grows and base.degree() < 1 and abs(base[0]) > 1:
                    return "it grows faster than every power of n!"
    return None


_WILD = ("bell", "bernoulli", "euler", "partition")


def lowest_exponent(statement: Statement, unknown: tree.Table | None = None) -> int:
    """That of the generating function in a statement if it has a pole, and otherwise 0."""
    values, lowest = Scope("n", 0, unknown).values(0), 0
    for node in tree.walk(statement.difference, into_sums=False) if statement.heading else ():
        if isinstance(node, tree.Operation):
            with suppress(NoValueError, UndecidedError):
                series = Expansion(node.body, node.variable, values).through(-1)
                lowest = min(lowest, int(series.valuation.floor()))
    return lowest


def own_offset(statement: Statement) -> int:
    """The index of the first term, as the formula itself has it."""
    if statement.offset is not None:
        return statement.offset
    if (pole := lowest_exponent(statement)) and statement.heading != "gf":
        raise statement.written.right.place.error("this generating function has a pole at 0")
    return pole
