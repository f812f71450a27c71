"""A solution of a differential equation near a point, as a value.

The equation leaves open the coefficients of as many monomials as its order, and a formal solution
in which those are zero is zero. So they are its initial values, and they decide equality.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from heapq import merge
from itertools import islice, takewhile
from math import factorial
from typing import Any, ClassVar, NamedTuple

import sympy

from dfinite import budget
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import InputError, UndecidedError, UnsupportedError, excerpt
from dfinite.holonomic.base import Holonomic, holonomic_function
from dfinite.holonomic.equality import Comparison
from dfinite.holonomic.sequences import Recurrence, Series
from dfinite.holonomic.sympy_functions import LocalValue, NamedValue
from dfinite.ore.operands import indexed
from dfinite.ore.operators import DifferentialOperator
from dfinite.printable import Printable
from dfinite.reading.local.bases import Branch, branches
from dfinite.reading.local.expansions import LocalEquations, LocalExpander, local_value
from dfinite.reading.local.generalised import Generalised, Monomial, Truncations
from dfinite.reading.local.points import ORIGIN, Point
from dfinite.reading.local.scalars import for_series, is_zero, tidy
from dfinite.reading.parameters import Given, with_parameters
from dfinite.reading.scaled import ScaledSeries, operand_expression
from dfinite.reading.series.differential import SequenceReader
from dfinite.reading.series.expansions import SPARE
from dfinite.reading.series.puiseux import TooFewTermsError
from dfinite.reading.tails import Scope
from dfinite.reading.values import Values, with_values
from dfinite.rings.numbers import assignment, bounded_exponent, natural
from dfinite.rings.parameters import stated
from dfinite.rings.sympy_forms import expression_of, number
from dfinite.syntax import tree
from dfinite.syntax.sympy_trees import SympyReader

_D = DifferentialOperator([0, 1])
_Term = tuple[Monomial, Any]


class Part(NamedTuple):
    """factor·series(argument)."""

    factor: Any
    series: Series | ScaledSeries
    argument: Any


@dataclass(frozen=True, repr=False)
class LocalComparison(Comparison):
    """Of two expansions. If they differ, `index` is a monomial at which they do."""

    index: Any = None


@dataclass(frozen=True, init=False, repr=False)
class LocalSeries(Holonomic):
    """Σ c·exp(Q)·t^α·log(t)^k, a formal solution of a differential equation near a point.

    The local parameter t is x - at, or 1/x at infinity, and changes sign for `side="left"` and at
    -oo, so that it is positive.

    Args:
        operator: A `DifferentialOperator`, or the list of its coefficients.
        initial: A dict of coefficients. A key is an exponent of t, or a monomial in SymPy's x such
            as `x*log(x)`. A coefficient that the equation leaves open is 0 unless it is given.
        at: The point, an algebraic number, "oo" or "-oo".
        side: The side from which x tends to a finite point, "right" by default or "left".
        guessed: Whether the equation is only a guess. What is computed from it is marked so too.

    Example:
        >>> from dfinite import DifferentialOperator, LocalSeries
        >>> x, D = DifferentialOperator.generators()
        >>> LocalSeries(2*x*D - 1 - 2*x, {"1/2": 1}).as_series(3)
        sqrt(x) + x**(3/2) + x**(5/2)/2 + O(x**3)
    """

    kind: ClassVar[str] = "local"
    usual_letters: ClassVar[str] = "yx"
    operator: DifferentialOperator
    place: Point
    guessed: bool
    # In the order of `open_monomials`.
    _weights: tuple[Any, ...]

    @with_values()
    def __init__(
        self,
        operator: DifferentialOperator | Iterable[object],
        initial: Iterable[object] | Mapping[Any, object] = (),
        *,
        at: object = 0,
        side: str | None = None,
        guessed: bool = False,
    ) -> None:
        if not isinstance(operator, DifferentialOperator):
            operator = DifferentialOperator(operator)
        if not operator:
            raise InputError("every coefficient of the differential equation is zero")
        place = Point.of(at, side)
        blank = self._of(operator, place, [sympy.S.Zero] * operator.order, guessed)
        pairs = ((blank._monomial(key), _number(c)) for key, c in indexed(initial))
        given = [(m, c * m.sign_at(place)) for m, c in pairs]
        vars(self).update(vars(self.solving(operator, place, given, guessed)))

    @classmethod
    def _of(
        cls, operator: DifferentialOperator, place: Point, weights: Iterable[Any], guessed: bool
    ) -> LocalSeries:
        f = cls.__new__(cls)
        fields = {"operator": operator.primitive(), "place": place, "guessed": guessed}
        vars(f).update(fields, _weights=tuple(weights))
        return f

    @classmethod
    def solving(
        cls, operator: DifferentialOperator, place: Point, given: Sequence[_Term], guessed: bool
    ) -> LocalSeries:
        """The given coefficients that the equation does not leave open are checked."""
        weights = [
            next((tidy(c) for m, c in given if m.steps_from(start, 1) == 0), sympy.S.Zero)
            for start in open_monomials(operator, place)
        ]
        f = cls._of(operator, place, map(_cleaned, weights), guessed)
        for m, c in given:
            if not is_zero(tidy(f._coefficient(m) - c)):
                raise InputError(
                    f"the given coefficient of {f._written(m)} contradicts the equation"
                )
        return f

    @classmethod
    def from_truncations(
        cls, operator: DifferentialOperator, place: Point, truncation: Truncations, guessed: bool
    ) -> LocalSeries:
        """The function with these first terms, which is known to be a solution."""
        starts, size = open_monomials(operator, place), 4
        farthest = max((int(abs(m.split()[1])) for m in starts), default=0)
        budget.require("terms", farthest, "an exponent of the equation")
        while True:
            with suppress(TooFewTermsError):
                f = truncation(size)
                weights = [_cleaned(f[m]) for m in starts]
                break
            if size > 2 * farthest + SPARE:
                raise UnsupportedError("a divisor is zero as far as it was expanded")
            size *= 2
        # Numbers that are equal but were not seen to be would otherwise lose a part in silence.
        for key, g in f.parts.items():
            seen = Monomial(key.exponent + number(g.valuation), 0, key.exponential)
            families = branches(operator.primitive(), place)
            if g.parts and all(seen.steps_from(b.first, b.formal.root) is None for b in families):
                raise UnsupportedError("its expansion was not matched with its equation")
        if not any(weights):
            return cls._of(_D**0, place, (), guessed)
        return cls._of(operator, place, weights, guessed)

    @classmethod
    @with_values()
    def of_tree(
        cls, node: tree.Node, x: str, place: Point, sequence_of: SequenceReader
    ) -> LocalSeries:
        near = place.variable(tree.Symbol(node.place, x))
        operator = LocalEquations(x, Values(), sequence_of, near=near).operator(node)
        local = tree.substituted(node, x, near, placed=True)
        inner = (f for part in tree.walk(node) if (f := local_value(part)) is not None)
        return cls.from_truncations(
            operator,
            place,
            lambda size: LocalExpander(x, place, size, sequence_of, Values())(local),
            tree.is_guessed(node) or any(f.guessed for f in inner),
        )

    def simplest(self) -> Any:
        """The same function, as a `Series` or a `ScaledSeries` if it is a power series at 0."""
        if self.place != ORIGIN or not self.is_power_series:
            return self
        initial = {int(m.exponent): for_series(c) for m, c in self.starts if _is_natural(m)}
        return ScaledSeries.solving(self.operator, initial, self.guessed)

    # The description

    @property
    def point(self) -> Any:
        """The point of the expansion, as a SymPy number."""
        return self.place.value

    @property
    def side(self) -> str:
        """The side from which x tends to the point, "left" or "right"."""
        return self.place.side

    @property
    def polynomials(self) -> tuple[Any, ...]:
        return tuple(self.operator.polynomials())

    @property
    def order(self) -> int:
        """The highest derivative in the equation."""
        return self.operator.order

    @property
    def degree(self) -> int:
        """The highest degree of the coefficients of the equation."""
        return self.operator.degree

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of the parameters, in the equation or in the coefficients."""
        names = {symbol.name for c in self._weights for symbol in c.free_symbols}
        return tuple(sorted({*names, *self.operator.parameters}))

    @property
    def starts(self) -> list[_Term]:
        """Each monomial that the equation leaves open, with its coefficient."""
        return [*zip(open_monomials(self.operator, self.place), self._weights, strict=True)]

    @property
    def initial(self) -> dict[Any, Any]:
        """The coefficients that the equation leaves open, by exponent of t or else by monomial."""
        return {
            m.exponent if m.is_power else self._written(m): c * m.sign_at(self.place)
            for m, c in self.starts
        }

    @cached_property
    def _branches(self) -> list[tuple[Branch, dict[int, Any]]]:
        """Those that occur, with the weights of their solutions."""
        weights, found = iter(self._weights), []
        for branch in branches(self.operator, self.place):
            own = islice(weights, len(branch.formal.family.starts))
            if kept := {j: c for j, c in enumerate(own) if c != 0}:
                found.append((branch, kept))
        return found

    @property
    def is_power_series(self) -> bool:
        """Whether it has only the powers 1, t, t², …."""
        return all(_is_natural(m) for m, c in self.starts if c != 0) and not self.has_logarithms

    @property
    def has_logarithms(self) -> bool:
        return any(m.log for pair in self._branches for m in _up_to_the_last_start(*pair))

    # Terms

    def groups(self) -> dict[Monomial, Iterator[_Term]]:
        """The terms by rising exponent, for each exponential part and irrational power of t."""
        streams: dict[Monomial, list[Iterator[_Term]]] = {}
        for branch, weights in self._branches:
            streams.setdefault(branch.first.split()[0], []).append(branch.terms(weights))
        return {
            key: merge(*terms, key=lambda term: term[0].split()[1])
            for key, terms in streams.items()
        }

    def terms(self, count: int, variable: Any = None) -> list[tuple[Any, Any]]:
        """The first terms, the largest first, without the zeros.

        Args:
            count: The number of terms for each exponential part and each irrational power of t.
            variable: The SymPy symbol to use, by default x.

        Returns:
            A list of pairs (coefficient, monomial), in SymPy.

        Example:
            >>> from dfinite import series
            >>> series("exp(x)*log(x)").terms(3)
            [(1, log(x)), (1, x*log(x)), (1/2, x**2*log(x))]
        """
        count = natural(count, "the number of terms")
        return [
            (c * m.sign_at(self.place), self._written(m, variable))
            for terms in self.groups().values()
            for m, c in islice(terms, count)
        ]

    def __getitem__(self, key: object) -> Any:
        """The coefficient of t^key, or of a monomial in SymPy's x such as x*log(x)."""
        m = self._monomial(key)
        return self._coefficient(m) * m.sign_at(self.place)

    def __iter__(self) -> Iterator[Any]:
        raise InputError(
            "an expansion has no one list of coefficients; terms(count) gives its terms"
        )

    def _coefficient(self, m: Monomial) -> Any:
        for branch, weights in self._branches:
            steps = replace(m, log=0).steps_from(branch.first, branch.formal.root)
            if steps is not None and steps >= 0:
                return branch.row(weights, steps).get(m.log, sympy.S.Zero)
        return sympy.S.Zero

    def truncation(self, size: int) -> Generalised:
        solutions = (
            branch.truncation(j, size).scaled(c)
            for branch, weights in self._branches
            for j, c in weights.items()
        )
        return sum(solutions, Generalised({}))

    @property
    def parts(self) -> list[Part]:
        """Triples that add up as factor·series(argument). Each series has a recurrence."""
        parts = []
        for branch, weights in self._branches:
            columns = {j: branch.power_series(j) for j in weights}
            argument = self._written(Monomial(sympy.Rational(1, branch.formal.root)))
            for k in range(max(map(len, columns.values()))):
                m = branch.monomial(0, k)
                pairs = [
                    (c * m.sign_at(self.place), f)
                    for j, c in weights.items()
                    for f in columns[j][k : k + 1]
                ]
                f = ScaledSeries.of(pairs, self.guessed)
                parts += [Part(self._written(m), f, argument)] * any(f.initial.values())
        return parts

    def _written(self, m: Monomial, variable: Any = None) -> Any:
        return m.as_expr(self.place, self.place.base(self._own_variable(variable)[1]))

    def _monomial(self, key: object) -> Monomial:
        x, expression = self._own_variable(None)[1], _number(key)
        expression = expression.xreplace(
            {s: x for s in expression.free_symbols if s.name == x.name}
        )
        if x not in expression.free_symbols:
            return Monomial(sympy.expand(expression))
        f = self.operand(expression)
        terms = [term for terms in f.groups().values() for term in islice(terms, 2)]
        if len(terms) != 1 or terms[0][1] != terms[0][0].sign_at(self.place):
            raise InputError(f"{excerpt(key)} is not a monomial of an expansion at {self.place}")
        return terms[0][0]

    # Arithmetic

    def operand(self, other: object) -> LocalSeries:
        if isinstance(other, Recurrence):
            raise InputError("a sequence and a series cannot be combined")
        if isinstance(other, LocalSeries):
            if not other.place.is_same(self.place):
                raise InputError(
                    f"expansions at {self.place} and at {other.place} cannot be combined"
                )
            return other._at(self.place)
        x = self._free_letters()[1]
        node = with_parameters(
            SympyReader()(operand_expression(other, x)), [x], Given(), text=False
        )
        return self.of_tree(node, x, self.place, Scope(x).sequence_of)

    def _at(self, place: Point) -> LocalSeries:
        """At the same point, written in another way."""
        if place == self.place:
            return self
        return self.from_truncations(self.operator, place, self.truncation, self.guessed)

    def _derived(
        self, operator: DifferentialOperator, terms: Truncations, guessed: bool = False
    ) -> LocalSeries:
        return self.from_truncations(operator, self.place, terms, self.guessed or guessed)

    def _plus(self, g: LocalSeries) -> LocalSeries:
        operator = self.operator.lclm(g.operator)
        return self._derived(operator, lambda n: self.truncation(n) + g.truncation(n), g.guessed)

    def _negative(self) -> LocalSeries:
        return self._of(self.operator, self.place, (-c for c in self._weights), self.guessed)

    def __add__(self, other: object) -> Any:
        return self._plus(self.operand(other)).simplest()

    def __mul__(self, other: object) -> Any:
        g = self.operand(other)
        operator = self.operator.symmetric_product(g.operator)
        return self._derived(
            operator, lambda n: self.truncation(n) * g.truncation(n), g.guessed
        ).simplest()

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Any:
        return self._negative().simplest()

    def __sub__(self, other: object) -> Any:
        return self + self.operand(other)._negative()

    def __rsub__(self, other: object) -> Any:
        return self._negative() + other

    def __truediv__(self, other: object) -> Any:
        """By an algebraic expression, or by a solution of an equation of order 1."""
        return self * self.operand(1 / operand_expression(other, self._free_letters()[1]))

    def __rtruediv__(self, other: object) -> Any:
        return self.operand(1 / self.as_expr()) * other

    def __pow__(self, exponent: object) -> Any:
        """Any power if the equation has order 1, and otherwise a natural one."""
        if (exponent := _number(exponent)).is_Integer:
            bounded_exponent(exponent)
        return self.operand(self.as_expr() ** exponent).simplest()

    def _slope(self, f: Generalised, power: int) -> Generalised:
        """f·(dt/dx)^power."""
        if self.place.is_infinite:
            return f.scaled(-self.place.sign, 2 * power)
        return f.scaled(self.place.sign)

    def derivative(self) -> Any:
        """The derivative with respect to x.

        Returns:
            Its expansion at the same point.

        Example:
            >>> from dfinite import series
            >>> series("x*log(x)").derivative().as_series()
            log(x) + 1
        """
        return self.image_under(_D)

    def integral(self) -> Any:
        """The antiderivative whose expansion has no constant term.

        Returns:
            Its expansion at the same point.

        Example:
            >>> from dfinite import series
            >>> series("log(x)").integral().as_series()
            x*log(x) - x
        """
        return self._derived(
            self.operator * _D, lambda n: self._slope(self.truncation(n), -1).integral()
        ).simplest()

    def image_under(self, operator: DifferentialOperator) -> Any:
        """Σ c_i(x)·f^(i), which is `operator(f)`."""
        if not isinstance(operator, DifferentialOperator):
            raise InputError("only a differential operator acts on a series")
        factors = [self.operand(DifferentialOperator([c])) for c in operator.coefficients]

        def truncation(size: int) -> Generalised:
            f, total = self.truncation(size), Generalised({})
            for c in factors:
                total += c.truncation(size) * f
                f = self._slope(f.derivative(), 1)
            return total

        return self._derived(self.operator.annihilator_of(operator), truncation).simplest()

    @budget.scoped
    def compare(self, other: object, *, limits: Limits = IN_FORCE) -> Comparison:
        """Prove that two expansions are equal, or find a monomial at which they differ.

        Args:
            other: The second expansion, at the same point.
            limits: A `Limits` on time and size, in place of those in force.

        Returns:
            A `Comparison`, which is true if they are equal.

        Example:
            >>> from dfinite import series
            >>> series("sqrt(x)*sin(2x)").compare(series("2*sqrt(x)*sin(x)*cos(x)")).proved
            True
        """
        difference = self._plus(self.operand(other)._negative())
        for m, gap in sorted(difference.starts, key=lambda term: term[0].split()[1]):
            if not is_zero(gap):
                left, sign = self._coefficient(m), m.sign_at(self.place)
                sides = sign * left, sign * tidy(left - gap)
                return LocalComparison(0, difference.guessed, self._written(m), *sides)
        return LocalComparison(0, difference.guessed)

    def subs(self, values: Mapping[Any, object] | None = None, /, **named: object) -> Any:
        """Put values for parameters into each term, one after another.

        Args:
            values: A dict from parameters to their values.
            **named: The same as keywords, as in `subs(a=2)`.

        Returns:
            The expansion at those values.

        Example:
            >>> from dfinite import series
            >>> series("sqrt(x)*exp(a*x)", "x").subs(a=2).terms(3)
            [(1, sqrt(x)), (2, x**(3/2)), (2, x**(5/2))]
        """
        f = self
        for name, value in assignment(values, named).items():
            f = f._specialised({name: value}) if name in f.parameters else f
        return f.simplest()

    def _specialised(self, value: dict[str, Any]) -> LocalSeries:
        def truncation(size: int) -> Generalised:
            try:
                # If the indicial polynomial vanishes, a term past the last start may have a pole.
                spare = 16 + max(branch.formal.reach for branch, _ in self._branches)
                return self.truncation(size + spare).subs(value)
            except ZeroDivisionError:
                raise InputError(
                    f"a term has no value at {stated(value)}; put the value into the formula"
                ) from None

        return self._derived(self.operator.subs(value), truncation)

    # SymPy

    def as_series(self, precision: int = 6, variable: Any = None) -> Any:
        """The first terms in SymPy.

        An exponential part or an irrational power of t stands before a bracket of its own.

        Args:
            precision: The terms below t^precision are given.
            variable: The SymPy symbol to use, by default x.

        Returns:
            A SymPy expression, with an `O` term if more follow.

        Example:
            >>> from dfinite import series
            >>> series("exp(x)/x").as_series(2)
            1/x + 1 + x/2 + O(x**2)
        """
        x, bound = self._own_variable(variable)[1], number(precision)
        base, total = self.place.base(x), []
        for key, terms in self.groups().items():
            inside = []
            for m, c in terms:
                if (e := m.split()[1]) >= bound:
                    error = Monomial(bound, self._highest_logarithm(key))
                    inside.append(sympy.Order(error.as_expr(self.place, base), (x, self.point)))
                    break
                inside.append(
                    c * m.sign_at(self.place) * Monomial(e, m.log).as_expr(self.place, base)
                )
            total.append(key.as_expr(self.place, base) * sympy.Add(*inside))
        # Otherwise one `O` would swallow the other parts.
        return sympy.Add(*total, evaluate=not any(part.has(sympy.Order) for part in total))

    def _highest_logarithm(self, key: Monomial) -> int:
        own = (pair for pair in self._branches if pair[0].first.split()[0] == key)
        return max(m.log for branch, weights in own for m in _up_to_the_last_start(branch, weights))

    def derivatives(self) -> dict[int, Any] | None:
        """The values at the point of those that determine it, if it is a power series there."""
        if self.place.is_infinite or not self.is_power_series:
            return None
        orders = [int(m.exponent) for m, _ in self.starts if _is_natural(m)] or [0]
        return {k: self[k] * factorial(k) * self.place.sign**k for k in orders}

    def initial_conditions(self, variable: Any = None, name: str | None = None) -> dict[Any, Any]:
        """The values of the derivatives at the point, as `dsolve` takes them.

        Args:
            variable: The SymPy symbol to use, by default x.
            name: The name of the function, by default y.

        Returns:
            A dict from the derivatives to their values.

        Raises:
            UnsupportedError: If the function has no derivatives at its point.

        Example:
            >>> from dfinite import series
            >>> series("exp(x)", at=1).initial_conditions()
            {y(1): E}
        """
        if (values := self.derivatives()) is None:
            raise UnsupportedError("it has no derivatives at its point; `initial` has coefficients")
        y, x = self._own_variable(variable, name)
        return {y(x).diff(x, k).subs(x, self.point): c for k, c in values.items()}

    def as_holonomic(self, variable: Any = None) -> Any:
        """The same function for the module `sympy.holonomic`, whose conditions have no logarithms.

        Args:
            variable: The SymPy symbol to use, by default x.

        Returns:
            A `HolonomicFunction`.

        Example:
            >>> from dfinite import series
            >>> series("exp(x)", at=1).as_holonomic()
            HolonomicFunction((-1) + (1)*Dx, x, 1, [E])
        """
        x = self._own_variable(variable)[1]
        if (values := self.derivatives()) is not None:
            orders = range(max(self.order, max(values) + 1))
            conditions: Any = [self[k] * factorial(k) * self.place.sign**k for k in orders]
        elif (
            self.place.is_infinite
            or self.side == "left"
            or self.has_logarithms
            or any(branch.first.exponential for branch, _ in self._branches)
        ):
            raise UnsupportedError(
                "a HolonomicFunction holds only powers of x - x0, with no logarithm or exponential"
            )
        else:
            conditions = {}
            for branch, weights in self._branches:
                rows = [n for n, _ in branch.formal.family.starts]
                first = rows[min(weights)]
                conditions[branch.monomial(first, 0).exponent] = [
                    branch.row(weights, n).get(0, sympy.S.Zero) for n in range(first, rows[-1] + 1)
                ]
        return holonomic_function(self, x, self.point, conditions)

    def _sympy_function(self, name: str, variable: Any) -> Any:
        return LocalValue(NamedValue(self, name), variable)

    def _sympy_term(self, unknown: Any, variable: Any, i: int) -> Any:
        return unknown(variable).diff(variable, i)

    def _pretty(self, printer: Any) -> Any:
        return printer._print(self.as_series())

    def __getstate__(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in ("operator", "place", "guessed", "_weights")}

    def __repr__(self) -> str:
        initial = {key: c for key, c in self.initial.items() if c != 0}
        options = f"at={self.point}, side={self.side!r}, guessed={self.guessed}"
        return f"LocalSeries({self.operator!r}, {initial}, {options})"


class LocalBasis(Printable, tuple[LocalSeries, ...]):
    """The solutions of an operator near a point, as a tuple that prints their first terms."""

    __slots__ = ()

    @staticmethod
    def of(operator: DifferentialOperator, place: Point, guessed: bool) -> LocalBasis:
        starts = open_monomials(operator, place)
        return LocalBasis(
            LocalSeries._of(operator, place, (sympy.Integer(m is start) for m in starts), guessed)
            for start in starts
        )

    @property
    def parameters(self) -> tuple[str, ...]:
        return self[0].parameters if self else ()

    def __repr__(self) -> str:
        return str(self)


def open_monomials(operator: DifferentialOperator, place: Point) -> list[Monomial]:
    """Those whose coefficients the equation leaves open."""
    return [m for branch in branches(operator.primitive(), place) for m in branch.starts]


def _up_to_the_last_start(branch: Branch, weights: Mapping[int, Any]) -> list[Monomial]:
    """The monomials that occur. No higher power of the logarithm begins later."""
    last = branch.starts[-1].split()[1]
    terms = takewhile(lambda term: term[0].split()[1] <= last, branch.terms(weights))
    return [m for m, c in terms if not m.log or _cleaned(c) != 0]


def _is_natural(m: Monomial) -> bool:
    return bool(m.is_power and m.exponent.is_Integer and m.exponent >= 0)


def _cleaned(c: Any) -> Any:
    """0 for a number that is proved to be."""
    with suppress(UndecidedError):
        return sympy.S.Zero if is_zero(c) else c
    return c


def _number(value: object) -> Any:
    """In SymPy, with plain symbols."""
    expression = expression_of(value) if hasattr(value, "free_symbols") else number(value)
    if not isinstance(expression, sympy.Expr) or expression.has(
        sympy.Float, sympy.nan, sympy.zoo, sympy.oo, -sympy.oo
    ):
        raise InputError(f"{excerpt(value)} is not an exact number")
    return expression.xreplace({s: sympy.Symbol(s.name) for s in expression.free_symbols})
