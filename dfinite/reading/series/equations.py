"""The power series that an equation in an unknown function defines."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from math import factorial
from typing import Any

from flint import fmpq, fmpq_poly, fmpz_poly

from dfinite import budget
from dfinite.errors import InputError, UnsupportedError
from dfinite.holonomic.algebraic_series import AlgebraicSeries
from dfinite.holonomic.branches import (
    by_powers_of_y,
    irreducible_curves,
    local_equation,
    ordered,
    rational_branches,
)
from dfinite.holonomic.conversions import coefficient_recurrence
from dfinite.holonomic.sequences import Series
from dfinite.holonomic.unrolling import KnownTerms, coefficients_of, unroll
from dfinite.ore.operators import DifferentialOperator
from dfinite.reading.series.curves import X, Y, Z, at, is_zero
from dfinite.reading.series.differential import Equations, SequenceReader, solution_of
from dfinite.reading.series.expansions import Expander
from dfinite.reading.series.puiseux import Puiseux, TooFewTermsError
from dfinite.reading.series.special_values import exceptions, resonances, zeros
from dfinite.reading.values import Values
from dfinite.rings.numbers import is_exact, scalar
from dfinite.rings.parameters import Assignment, parameters_of, specialised, stated
from dfinite.rings.polynomials import polynomial_of
from dfinite.rings.rational_function import ZERO, over_common_denominator
from dfinite.syntax import tree
from dfinite.syntax.tree import Node, terms_in


@dataclass(frozen=True)
class FunctionalEquation:
    """An equation in name(x), with the coefficients that were `given`, by exponent."""

    written: tree.Relation
    name: str
    x: str
    sequence_of: SequenceReader
    given: Mapping[int, Any] = field(default_factory=dict)

    @cached_property
    def _zero(self) -> Node:
        return tree.minus(self.written.left, self.written.right)

    @cached_property
    def _equations(self) -> Equations:
        return Equations(self.x, Values(), self.sequence_of, self.name)

    @cached_property
    def linear(self) -> tuple[DifferentialOperator, Node | None] | None:
        """The L and g of L(y) + g = 0, if it is linear over Q(x). A g that is zero is None."""
        y = tree.Term(self._zero.place, self.name, tree.Symbol(self._zero.place, self.x))
        if (found := self._equations.linear(self._zero, y)) is None:
            return None
        operator, rest = found
        if not operator:
            raise InputError("every coefficient of the equation is zero")
        return operator, rest if rest and self._equations.rational(rest) != ZERO else None

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        return tuple(
            sorted({*tree.parameters_in(self.written), *parameters_of(*self.given.values())})
        )

    def subs(self, values: Assignment) -> FunctionalEquation:
        try:
            given = {k: specialised(c, values) for k, c in self.given.items()}
            written = tree.at_values(self.written, values)
        except ZeroDivisionError:
            raise InputError(f"the equation has no value at {stated(values)}") from None
        assert isinstance(written, tree.Relation)
        return replace(self, written=written, given=given)

    def function(self) -> tree.Function:
        """The solution. One that is neither linear nor algebraic has terms, but no equation."""
        y = self._solution()
        if not self.parameters:
            return y

        def special() -> list[str]:
            known = tree.calling(self._zero, self.name, replace(y, parameters=self.parameters))
            return [*y.exceptions(), *self._resonances(), *exceptions(known, self.x)]

        return replace(
            y,
            parameters=self.parameters,
            again=lambda values: self.subs(values).function(),
            exceptions=cache(special),
        )

    @property
    def _count(self) -> int:
        """The first exponent whose coefficient is not given."""
        return next(k for k in range(len(self.given) + 1) if k not in self.given)

    @property
    def _field(self) -> str:
        return f"Q({', '.join(self.parameters)})" if self.parameters else "Q"

    def _resonances(self) -> list[str]:
        if not (found := self.linear or self._differentiated):
            return []
        return resonances(over_common_denominator(found[0].coefficients)[0], self._count)

    @cached_property
    def _differentiated(self) -> tuple[DifferentialOperator, Node | None] | None:
        """The L and g of a linear integral equation."""
        y = tree.Term(self._zero.place, self.name, tree.Symbol(self._zero.place, self.x))
        return self._equations.linear(_derivative(self._zero, self.x), y)

    def _solution(self) -> tree.Function:
        if not all(map(is_exact, self.given.values())):
            raise InputError(
                "only a homogeneous linear equation may have irrational initial values"
            )
        if self.linear:
            return tree.Function.of(self._of_linear(*self.linear))
        if (curve := self._equations.curve(self._zero)) is not None:
            rows = by_powers_of_y(at(curve, X, 0 * Y, Z, Y))
            if any(rows[1:]):
                return self._of_curve(rows)

        def series() -> Series:
            if not (found := self._differentiated):
                raise self.written.place.unsupported("the equation is not linear, nor algebraic")
            operator, rest = found
            if rest:
                operator = solution_of(rest, self.x, self.sequence_of).operator * operator
            return Series.from_truncations(
                operator,
                lambda n: polynomial_of([*map(terms, range(n))]),
                tree.is_guessed(self._zero),
            )

        terms = KnownTerms(coefficients_of(self._iterated))
        try:
            terms(0)
        except TooFewTermsError:
            series()
        return tree.Function(terms, series, lambda: None)

    def _of_linear(self, operator: DifferentialOperator, rest: Node | None) -> Series:
        polynomials, common = over_common_denominator(operator.coefficients)
        if rest is None:
            return Series(polynomials, self.given)
        side = tree.times(tree.polynomial(tree.Symbol(rest.place, self.x), -common), rest)
        g = solution_of(side, self.x, self.sequence_of)
        recurrence, forcing = coefficient_recurrence(polynomials), g.recurrence.known_terms()
        # The recurrence at n is the coefficient of x^(n - lowest) in the equation.
        lowest = min(i - q.degree() for i, q in enumerate(polynomials) if q)
        offset = min(lowest, 1 - len(recurrence))
        given = {**self.given, **dict.fromkeys(range(offset, 0), fmpq())}
        stream = unroll(recurrence, given, offset, offset, lambda n: forcing(n - lowest))
        term = KnownTerms(stream, offset)
        term(max(given, default=0))
        operator = g.operator * DifferentialOperator(polynomials)
        return Series.from_truncations(
            operator, lambda n: polynomial_of([*map(term, range(n))]), g.guessed
        )

    def _of_curve(self, rows: list[fmpz_poly]) -> tree.Function:
        """Clearing a root brings in the solutions of its conjugates, so each is put to the test."""
        size = max(self.given, default=0) + 1
        roots = [
            AlgebraicSeries(curve, start)
            for curve in irreducible_curves(rows)
            for start in rational_branches(curve)
        ]
        solutions = [root for root in roots if self._solves(root)]
        if not solutions:
            raise self.written.place.error(
                f"the equation has no power series solution over {self._field}"
            )
        kept = [
            y for y in solutions if all(y.truncation(size)[k] == c for k, c in self.given.items())
        ]
        if not kept:
            raise InputError("the given coefficients contradict the equation")
        if len(kept) == 1:
            return _function(kept[0])
        k = 0
        while len(values := ordered({y.truncation(k + 1)[k] for y in kept})) < 2:
            k += 1
        primes = "'" * k if k < 4 else f"^({k})"
        raise InputError(
            f"the coefficient of {self.x}^{k} is not given, and the equation has power series "
            f"solutions in which it is {' or '.join(map(str, values))}; "
            f"say which, as in {self.name}{primes}(0) = {values[-1] * factorial(k)}"
        )

    def _solves(self, root: AlgebraicSeries) -> bool:
        known = tree.calling(self._zero, self.name, _function(root))
        try:
            return is_zero(Equations(self.x, Values(), self.sequence_of).curve(known))
        except (InputError, UnsupportedError):
            return False

    def _iterated(self, precision: int) -> fmpq_poly:
        """For y = F(y), or a derivative of y on the left: each round must give a further term."""
        left, right = self.written.left, self.written.right
        if not terms_in(left) or (isinstance(right, tree.Term) and not isinstance(left, tree.Term)):
            left, right = right, left
        order = 0
        while isinstance(left, tree.Operation) and left.name == "derivative":
            left, order = left.body, order + 1
        if left != tree.Term(left.place, self.name, tree.Symbol(left.place, self.x)):
            raise TooFewTermsError
        count = self._count
        start = polynomial_of([self.given[k] for k in range(count)])
        y = Puiseux.polynomial(start, count)
        while y.precision < max(precision, *self.given, 0) + 1:
            budget.report("iterating the equation", int(y.precision.floor()), precision)
            size = int(y.precision.floor()) + 8
            try:
                image = Expander(self.x, Values(), size, {self.name: y})(right)
                for _ in range(order):
                    image = image.integral()
                image += Puiseux.polynomial(start.truncate(order), size + order)
            except TooFewTermsError:
                image = y
            if image.precision <= y.precision or count < order:
                raise self.written.place.unsupported(
                    f"the equation is not linear, and does not give the coefficient of "
                    f"{self.x}^{y.precision} from those before it; a first term may help, "
                    f"as in {self.name}(0) = 1"
                )
            y = image
            if not y.is_rational or any(e.q != 1 or e < 0 for e in y.exponents()):
                raise self.written.place.unsupported(
                    f"its solution is not a power series over {self._field}"
                )
            if any(y[k] != c for k, c in self.given.items() if k < y.precision):
                raise InputError("the given coefficients contradict the equation")
        return polynomial_of([y[k] for k in range(precision)])


def _derivative(node: Node, x: str) -> Node:
    """That of a sum, in which each addend that is an integral gives way to its integrand."""
    if isinstance(node, tree.Add):
        return tree.Add(node.place, tuple(_derivative(part, x) for part in node.operands))
    if isinstance(node, tree.Negative | tree.Multiply):
        varying = [part for part in tree.children(node) if tree.depends_on(part, x)]
        if len(varying) == 1:
            return tree.replaced(node, varying[0], _derivative(varying[0], x))
    if isinstance(node, tree.Operation) and node.name == "integral":
        symbol = tree.Symbol(node.place, x)
        if node.argument == symbol and (node.variable == x or not tree.depends_on(node.body, x)):
            return tree.substituted(node.body, node.variable, symbol)
    return tree.operation("derivative", node, x)


def _function(y: AlgebraicSeries) -> tree.Function:
    def special() -> list[str]:
        start = [*map(scalar, y.initial.values())]
        poles = (c.denom() for c in start)
        return [z for c in (local_equation(y.polynomials, start)[1][0], *poles) for z in zeros(c)]

    term = KnownTerms(coefficients_of(y.truncation))
    return tree.Function(
        term, cache(y.series), lambda: y.polynomials, parameters=y.parameters, exceptions=special
    )
