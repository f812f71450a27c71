"""Whether Σ a(n)·xⁿ converges, and its exact value if it ends or telescopes."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from math import factorial
from typing import Any

from flint import acb, acb_poly, fmpq

from dfinite.errors import UndecidedError
from dfinite.holonomic.sequences import Recurrence
from dfinite.ore.operators import ShiftOperator
from dfinite.rings.balls import working_precision
from dfinite.rings.echelon import minor
from dfinite.rings.number_fields import RATIONALS
from dfinite.rings.polynomials import integer_roots, shifted
from dfinite.rings.rational_function import ZERO, RationalFunction
from dfinite.solve.asymptotics.algebraic_numbers import (
    AlgebraicNumber,
    compare_moduli,
    compare_real_parts,
)
from dfinite.solve.asymptotics.formal import Conjugate, FormalBasis
from dfinite.solve.asymptotics.tails import tail_of
from dfinite.solve.connection.continuation import Continuation
from dfinite.solve.rational import rational_solutions
from dfinite.solve.singularities import without_low_zeros

_BITS = 512


def _rational(value: fmpq | int) -> AlgebraicNumber:
    return AlgebraicNumber(RATIONALS(value))


@dataclass(frozen=True)
class Rate:
    """1/x, the growth rate at which the terms a(n)·xⁿ neither rise nor fall.

    The number and its modulus are exact if they are algebraic, and otherwise None.
    """

    ball: acb
    number: AlgebraicNumber | None
    modulus: AlgebraicNumber | None

    def compare(self, growth: AlgebraicNumber) -> int | None:
        """The sign of |growth| - |1/x|."""
        if self.modulus:
            return compare_moduli(growth, self.modulus)
        with working_precision(_BITS):
            gap = abs(growth.ball(_BITS)) - abs(self.ball)
        return None if gap.contains(0) else 1 if gap > 0 else -1

    def equals(self, growth: AlgebraicNumber) -> bool | None:
        if self.number:
            return self.number.normalised() == growth.normalised()
        return None if growth.ball(_BITS).overlaps(self.ball) else False


UNIT_RATE = Rate(acb(1), _rational(1), _rational(1))


def _size(y: Conjugate, rate: Rate) -> int | None:
    """1 or -1 if y·xⁿ rises or falls faster than any power of n, and else 0."""
    if kappa := y.branch.head.factorial:
        return 1 if kappa > 0 else -1
    if (sign := rate.compare(y.growth)) != 0:
        return sign
    parts = (
        compare_real_parts(y.exponential[s], _rational(0)) for s in sorted(y.exponential)[::-1]
    )
    return next(filter(None, parts), 0)


def _is_below(y: Conjugate, exponent: int) -> bool:
    return compare_real_parts(y.exponent(), _rational(exponent)) < 0


def is_summable(y: Conjugate, rate: Rate) -> bool | None:
    """Σ λⁿ·n^α converges on |λ| = 1 if Re α < -1, or by Dirichlet's test if λ ≠ 1 and Re α < 0."""
    if (size := _size(y, rate)) != 0:
        return None if size is None else size < 0
    if _is_below(y, -1) or not _is_below(y, 0):
        return _is_below(y, -1)
    steady = rate.equals(y.growth)
    return None if steady is None or (steady and any(y.exponential.values())) else not steady


@dataclass(frozen=True)
class Terms:
    """A sequence, as the terms of a sum."""

    a: Recurrence

    @cached_property
    def tail(self) -> Recurrence:
        return tail_of(self.a)

    @cached_property
    def solutions(self) -> list[Conjugate]:
        return FormalBasis(self.tail.polynomials).solutions if self.tail.order else []

    def converges(self, rate: Rate) -> bool | None:
        """As far as the recurrence tells. The sequence is a combination of solutions that behave as
        the formal ones do (Birkhoff and Trjitzinsky)."""
        answers = {is_summable(y, rate) for y in self.solutions}
        if answers <= {True} or answers == {False}:
            return False not in answers
        return False if False in answers and self._has_every_solution() else None

    def _has_every_solution(self) -> bool:
        """The shifts of a sequence of constant coefficients and least order span all solutions."""
        if self.tail.degree:
            return False
        terms, order = [*islice(self.tail.exact_terms(), 2 * self.tail.order)], self.tail.order
        return bool(minor([terms[i : i + order] for i in range(order)]))

    def head(self, stop: int) -> list[fmpq]:
        return [*islice(self.a.exact_terms(), stop - self.a.offset)]

    @cached_property
    def fraction(self) -> RationalFunction | None:
        """An f = O(1/n²) for which the sum of the tail is f(0) + f(1) + …, if its terms are
        rational. Those of an alternating sum are taken in pairs."""
        tail = self.tail
        for sign in (1, -1) if tail.order == 1 else ():
            first, second = tail.polynomials
            for f in rational_solutions(ShiftOperator([first, second * sign])).basis:
                if f.denominator.degree() - f.numerator.degree() > (sign > 0):
                    f = f.shifted(tail.offset) * (next(tail.exact_terms()) / f(tail.offset))
                    return f if sign > 0 else f.shifted(0, 2) - f.shifted(1, 2)
        return None

    def telescoped(self) -> fmpq | None:
        """Σ a(n), if a(n) = B(n) - B(n+1) for a combination B of its shifts whose limit is plain.

        Lagrange's identity gives B from a rational r with Σ_i (p_i·r)(n-i) = 1, where the p_i are
        the coefficients of the recurrence (Abramov and van Hoeij, 1999).
        """
        tail, d = self.tail, self.tail.order
        if not d:
            return sum(self.head(tail.offset), fmpq())
        adjoint = ShiftOperator(shifted(p, j) for j, p in enumerate(reversed(tail.polynomials)))
        if (r := rational_solutions(adjoint, 1).particular) is None:
            return None
        products = [r * RationalFunction(p) for p in tail.polynomials]
        c = [sum((products[i].shifted(j - i) for i in range(j + 1, d + 1)), ZERO) for j in range(d)]
        poles = (m + 1 for m in integer_roots(r.denominator))
        start = max([tail.offset, *poles]) + d
        terms = self.head(start + d)
        first = sum((f(start) * x for f, x in zip(c, terms[-d:], strict=True)), fmpq())
        limit = _limit(tail.operator.annihilator_of(ShiftOperator(c)), first, start)
        return None if limit is None else sum(terms[:-d], first - limit)


def sum_of_fraction(f: RationalFunction) -> acb:
    """f(0) + f(1) + … at the working precision, by partial fractions.

    Σ 1/(n - ρ)^j is (-1)^j·ψ^(j-1)(-ρ)/(j-1)!, less a constant that cancels if j = 1.
    """
    total = acb()
    roots: list[Any] = f.denominator.complex_roots()
    for root, order in roots:
        top, bottom = (acb_poly(p)(acb_poly([root, 1])) for p in (f.numerator, f.denominator))
        laurent: list[acb] = []
        for i in range(order):
            known = sum((c * bottom[order + i - m] for m, c in enumerate(laurent)), acb())
            laurent.append((top[i] - known) / bottom[order])
        for j, c in enumerate(reversed(laurent)):
            total -= c * (-1) ** j * (-root).polygamma(acb(j)) / factorial(j)
    return total


def _limit(operator: ShiftOperator, first: Any, start: int) -> fmpq | None:
    """That of the solution that is `first` at `start`, if all tend to 0 or it is rational."""
    solutions = FormalBasis(without_low_zeros(operator.polynomials())).solutions
    sizes = [_size(y, UNIT_RATE) for y in solutions]
    if all(
        size == -1 or (size == 0 and _is_below(y, 0))
        for size, y in zip(sizes, solutions, strict=True)
    ):
        return fmpq()
    for f in rational_solutions(operator).basis if operator.order == 1 else ():
        roots = integer_roots(operator.polynomials()[0] * operator.polynomials()[1])
        if f.numerator.degree() == f.denominator.degree() and all(m < start for m in roots):
            ends = fmpq(f.numerator.leading_coefficient(), f.denominator.leading_coefficient())
            return fmpq(first * ends / f(start))
    return None


def converges_by_singularities(f: Continuation, rate: Rate) -> bool | None:
    """By the transfer theorem, a term (1 - x/ρ)^α of the series gives ρ⁻ⁿ·n^(-α-1) in a(n).

    A ball shows that such a term is there, and only the equation can show that it is not.
    """
    answer: bool | None = True
    for point in f.singular_points():
        growth = AlgebraicNumber(1 / point.value, point.place)
        if (sign := rate.compare(growth)) == -1:
            break
        if sign is None or (steady := rate.equals(growth)) is None:
            return None
        try:
            terms = f.singular_terms(point, _BITS // 2)
        except UndecidedError:
            answer = None
            continue
        bound = _rational(steady - 1)
        large = [t for t in terms if sign or compare_real_parts(t.exponent, bound) <= 0]
        # Past a singularity that is left in doubt, the series diverges all the same.
        if any(not term.coefficient.contains(0) for term in large):
            return False
        answer = None if large else answer
    if answer is None and (least := f.least()):
        return converges_by_singularities(least, rate)
    return answer
