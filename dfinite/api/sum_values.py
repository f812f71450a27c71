"""The value of an infinite sum, or of a series at a point. Importing this imports SymPy."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from math import factorial
from typing import Any

import sympy
from flint import acb, fmpq, fmpz_poly

from dfinite import budget
from dfinite.api.generating_functions import closed_form_of
from dfinite.errors import DFiniteError, UndecidedError
from dfinite.holonomic.sequences import Recurrence
from dfinite.reading.constants import minimal_polynomial
from dfinite.reading.infinite_sums import Constants, PowerSum
from dfinite.rings.balls import bits_for, magnitude, working_precision
from dfinite.rings.constant_balls import ball_of
from dfinite.rings.number_fields import NumberField
from dfinite.rings.numbers import require_numbers
from dfinite.rings.rational_function import ZERO
from dfinite.rings.sympy_forms import number, polynomial
from dfinite.solve.asymptotics.algebraic_numbers import AlgebraicNumber
from dfinite.solve.closed_forms.functions import partial_fractions, starts_late
from dfinite.solve.connection.continuation import Continuation, DivergenceError
from dfinite.solve.connection.points import ExactPoint
from dfinite.solve.infinite_sums import (
    UNIT_RATE,
    Rate,
    Terms,
    converges_by_singularities,
    sum_of_fraction,
)
from dfinite.solve.values import balls_of_parts

_BITS, _CHECKED_DIGITS, _LARGEST_LIMIT, _MOST_PARTS, _FARTHEST_POLE = 512, 50, 80, 6, 1000
_X = sympy.Symbol("x")


def _algebraic(x: Any) -> AlgebraicNumber | None:
    if not x.is_algebraic:
        return None
    field = NumberField(fmpz_poly([int(c) for c in minimal_polynomial(x)]))
    with working_precision(_BITS):
        ball = ball_of(x, {})
    roots = (AlgebraicNumber(field.generator, place) for place in range(field.degree))
    found = [root for root in roots if root.ball(_BITS).overlaps(ball)]
    return found[0] if len(found) == 1 else None


def _polygamma(order: int, a: Any) -> Any:
    """With its argument in (0, 1], and in π and logarithms where that is short."""
    least = a + 1 - sympy.ceiling(a)
    low, high = sorted([least, a])
    steps = sympy.Add(*((low + i) ** -(order + 1) for i in range(int(high - low))))
    value = sympy.polygamma(order, least)
    if order == 1 and least.q == 4:
        value = sympy.pi**2 + 8 * (2 - least.p) * sympy.Catalan
    if not order and least.q <= _MOST_PARTS:
        value = sympy.expand_func(value)
    return value + sympy.sign(a - least) * (-1) ** order * factorial(order) * steps


@dataclass(frozen=True)
class Summed:
    """One sum. If `continued`, its series is followed from 0, whether it converges or not."""

    total: PowerSum
    continued: bool = False

    @cached_property
    def _x(self) -> Any:
        """A rational point is moved into the terms."""
        return sympy.S.One if self.total.point.is_Rational else self.total.point

    @cached_property
    def _a(self) -> Recurrence:
        """The terms from index 0 on. The power of the point that they share is `_front`."""
        a, point = self.total.a, self.total.point
        require_numbers(a.parameters, "a numerical value")
        a = a.subsequence(1, a.offset, start=0) if a.offset else a
        return a if point == self._x else a * Recurrence([[-point.p], [point.q]], [1])

    @cached_property
    def _front(self) -> Any:
        return self.total.point**self.total.a.offset

    @cached_property
    def _terms(self) -> Terms:
        return Terms(self._a)

    @cached_property
    def _function(self) -> Continuation:
        return Continuation(self._a.generating_function())

    @cached_property
    def _rate(self) -> Rate:
        if self._x == 1:
            return UNIT_RATE
        with working_precision(_BITS):
            ball = 1 / ball_of(self._x, {})
        if not ball.is_finite():
            raise UndecidedError("the point cannot be told from 0")
        return Rate(ball, _algebraic(1 / self._x), _algebraic(1 / abs(self._x)))

    @cached_property
    def elementary(self) -> Any:
        """The value, if the sum ends or telescopes. Any other must be seen to converge."""
        if not self._terms.tail.order:
            head = self._terms.head(self._terms.tail.offset)
            return sympy.Add(*(number(c) * self._x**n for n, c in enumerate(head))) * self._front
        if self._x == 1 and (value := self._terms.telescoped()) is not None:
            return number(value) * self._front
        if self.continued:
            return None
        if (converges := self._terms.converges(self._rate)) is None:
            converges = converges_by_singularities(self._function, self._rate)
        subject = f"{self.total.place.subject} sum" if self.total.place else "the series"
        if converges is None:
            raise UndecidedError(f"{subject} is not known to converge")
        if not converges:
            advice = "" if self.total.place else " there; --continued follows it past its disc"
            raise DivergenceError(f"{subject} is divergent{advice}")
        return None

    def ball(self, bits: int) -> acb:
        with working_precision(bits + 32):
            if self.elementary is not None:
                return ball_of(self.elementary, {})
            front = ball_of(self._front, {})
            if self._x == 1 and self._terms.fraction:
                return front * (sum_of_fraction(self._terms.fraction) + self._head)
        point = 1 if self._x == 1 else _algebraic(self._x) or ExactPoint.of(self._x)
        limit = self._function.limit(point, bits)
        with working_precision(bits + 32):
            return front * limit

    @cached_property
    def _head(self) -> fmpq:
        return sum(self._terms.head(self._terms.tail.offset), fmpq())

    @cached_property
    def exact(self) -> Any:
        """The value in SymPy, or None. A proved generating function gives it, by Abel's theorem."""
        if self.elementary is not None:
            return self.elementary
        with suppress(DFiniteError):
            is_rational = self._x == 1 and self._terms.fraction
            for value, form in self._by_polygamma() if is_rational else self._from_closed_form():
                if self._agrees(value * self._front, form):
                    return sympy.expand(value * self._front, power_base=False)
        return None

    def _agrees(self, value: Any, form: Any) -> bool:
        """Whether the principal branches of the form are the right ones at the point.

        The branch of a small part changes only late digits, so it takes that many more.
        """
        with working_precision(_BITS):
            known = {_X: ball_of(self._x, {})}
            parts = {*sympy.preorder_traversal(value), *sympy.preorder_traversal(form)}
            balls = [ball_of(part, known) for part in parts]
            sizes = [magnitude(abs(z)) for z in balls if z.is_finite() and not z.contains(0)]
        small, large = min([0, *sizes]), max([0, *sizes])
        if large - small > budget.limits().precision:
            return False
        bits = bits_for(_CHECKED_DIGITS + 20 + large - small)
        ball = self.ball(bits)
        with working_precision(bits + 64):
            gap = ball_of(value, {}) - ball
            return gap.contains(0) and gap.rad() < fmpq(1, 10 ** (_CHECKED_DIGITS - small))

    def _by_polygamma(self) -> Iterator[tuple[Any, Any]]:
        """As in `sum_of_fraction`, if the poles are rational and not far out."""
        f, n = self._terms.fraction or ZERO, sympy.Dummy()
        factors = [p for p, _ in f.denominator.factor()[1]]
        if all(p.degree() == 1 and abs(p[0]) <= _FARTHEST_POLE * abs(p[1]) for p in factors):
            term = polynomial(f.numerator, n) / polynomial(f.denominator, n)
            if triples := partial_fractions(term, n):
                parts = (
                    c * (-1) ** j * _polygamma(j - 1, a) / factorial(j - 1) for c, a, j in triples
                )
                yield sympy.Add(*parts, number(self._head)), sympy.S.One

    def _from_closed_form(self) -> Iterator[tuple[Any, Any]]:
        f = self._function.series
        if f.order > 1 and starts_late(f):
            return
        form = closed_form_of(f, _X.name)[0]
        if form is None or form.has(sympy.hyper):
            return
        value, t = form.subs(_X, self._x), sympy.Dummy(positive=True)
        if value.has(sympy.nan, sympy.zoo, sympy.oo) and sympy.count_ops(form) < _LARGEST_LIMIT:
            budget.require_time()
            with suppress(NotImplementedError, ValueError, sympy.PoleError):
                value = sympy.limit(form.subs(_X, self._x * (1 - t)), t, 0)
        yield sympy.expand_func(value), form


@dataclass(frozen=True)
class Constant:
    """One of SymPy's, in which each symbol stands for one of the `sums`."""

    expression: Any
    sums: dict[Any, Summed]

    @staticmethod
    def of(expression: Any, read: Constants, continued: bool = False) -> Constant:
        """Each sum must converge and each part have a value, even those that have cancelled."""
        sums = {x: Summed(total, continued) for x, total in read.sums.items()}
        # Those with no place in the text are the parts of one series.
        if (parts := [total for total in sums.values() if not total.total.place])[1:]:
            balls_of_parts(lambda total: total.ball(50), parts)
        for total in sums.values():
            total.elementary  # noqa: B018
        for part in read.parts:
            Constant(part, sums).settled(50, 0)
        return Constant(expression, sums)

    @property
    def guessed(self) -> bool:
        return any(total.total.a.guessed for total in self.sums.values())

    def _own(self) -> dict[Any, Summed]:
        return {x: total for x, total in self.sums.items() if self.expression.has(x)}

    def ball(self, bits: int) -> acb:
        balls = {x: total.ball(bits) for x, total in self._own().items()}
        with working_precision(bits + 32):
            return ball_of(self.expression, balls)

    def exact(self) -> Any:
        values = {}
        for x, total in self._own().items():
            if (value := total.exact) is None:
                return None
            values[x] = value
        return self.expression.xreplace(values)

    def settled(self, bits: int, tries: int = 3) -> acb:
        """A ball with that many bits, or else one around 0 whose radius is below 4^-bits."""
        for doublings in range(6):
            ball = self.ball((bits + 32) << doublings)
            if ball.is_finite() and (ball.is_zero() or ball.rel_accuracy_bits() >= bits):
                return ball
            if doublings >= tries and ball.contains(0) and ball.rad() < fmpq(1, 4**bits):
                return ball
        raise UndecidedError("no bound on its error was found; it may divide by zero")
