"""Asymptotics with proved constants, by the transfer theorem of Flajolet and Odlyzko.

Divide the sequence by the power of n! in its largest formal solutions. Its generating function
then converges, and is singular at most at the 1/λ. If these points are regular, a term
u^β·log(u)^k there, with u = 1 - λx, adds λⁿ·(d/dβ)^k Γ(n-β)/(Γ(-β)·Γ(n+1)) to that of xⁿ.
A formal solution has the coefficient 0 at the first term of every other one. So its constant is the
coefficient of its own first term in that sum.

A ball cannot show that a constant is zero. A solution whose ball still holds 0 when it is very
narrow is left out, and if it is as large as the leading one the result is not proved.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import takewhile
from math import ceil, factorial, inf, prod
from typing import Any

from flint import acb, acb_poly, acb_series, arb, ctx, fmpq, fmpq_poly, fmpz_poly

from dfinite import budget
from dfinite.errors import LimitError, UndecidedError
from dfinite.holonomic.conversions import generating_operator
from dfinite.holonomic.sequences import Recurrence, Series
from dfinite.holonomic.unrolling import residual
from dfinite.rings.balls import bits_for, floor_of, working_precision
from dfinite.rings.polynomials import primitive
from dfinite.solve.asymptotics.algebraic_numbers import AlgebraicNumber, compare_moduli
from dfinite.solve.asymptotics.branches import exponential_series
from dfinite.solve.asymptotics.expansion import FAR, AsymptoticExpansion, Component, Weighing
from dfinite.solve.asymptotics.formal import Conjugate, compare_heads, compare_sizes
from dfinite.solve.asymptotics.tails import horizon
from dfinite.solve.connection.continuation import Continuation, SingularTerm
from dfinite.solve.lower_series import least_series

_GUARD_BITS = 16
_SMALL_ORDER, _MOST_DEGREE, _LARGEST_EXPONENTS = 6, 64, 8_000
_NEAR = 512
# Fitting gives an answer too, so the proof gets only this long for each 100 digits.
_MOST_SECONDS = 20


def best_expansion(a: Recurrence, digits: int, depth: int, spare: int) -> AsymptoticExpansion:
    """By singularity analysis where that applies within the limits, and else by fitting."""
    judge = Weighing(a, depth)
    if judge.tail.order and _is_within_reach(judge):
        limits = budget.limits()
        seconds = min(_MOST_SECONDS * max(digits / 100, 1), (limits.seconds or inf) / 2)
        with suppress(UndecidedError, LimitError), replace(limits, seconds=seconds):
            return _Analysis(judge).expansion(judge.kept(digits, spare))
    return judge.fitted(digits, spare)


def _is_within_reach(judge: Weighing) -> bool:
    """Whether the power of n! is whole, and the differential equation is not too large."""
    solutions = judge.basis.solutions
    if solutions[0].branch.head.factorial.q > 1 or judge.tail.degree > _MOST_DEGREE:
        return False
    with working_precision(64):
        return all(abs(y.exponent().ball()) < _LARGEST_EXPONENTS for y in solutions)


def _has_small_exponents(a: Recurrence) -> bool:
    """Those of its differential equation at 0 and at infinity are the roots of the outer
    coefficients. A series needs several terms and several bits for each unit of them."""
    with working_precision(64):
        roots: list[Any] = [z for i in (0, -1) for z in a.polynomials[i].complex_roots()]
        return sum((abs(z) * m for z, m in roots), arb(a.valid_from)) < _LARGEST_EXPONENTS


def _function_of(a: Recurrence) -> Continuation:
    """The generating function, by the equation that is the least work."""
    if not _has_small_exponents(a):
        # Far roots that affect no solution, as close growth rates bring, go with the least order.
        if horizon(a, _NEAR) < 2 * _NEAR:
            lower = least_series(_series_of(a))
            if _has_small_exponents(lower.recurrence):
                return Continuation(lower)
        raise UndecidedError("the singular points of the recurrence are too far out")
    function = Continuation(_series_of(a))
    # The work grows like the cube of the order, but a lower one brings apparent singular points.
    order = function.series.order
    least = function.least() if order > _SMALL_ORDER else None
    return least if least and 4 * least.series.order <= 3 * order else function


class _Analysis:
    """Raises `UndecidedError` where the method does not apply."""

    def __init__(self, judge: Weighing) -> None:
        self.judge, everything = judge, judge.basis.solutions
        power = everything[0].branch.head.factorial
        self.solutions = [*takewhile(lambda y: y.branch.head.factorial == power, everything)]
        self._require_regular(self.solutions[0])
        self.function = _function_of(_divided(judge.tail, int(power)))
        self._terms = cache(self._terms_at)
        self._bits: dict[AlgebraicNumber, int] = {}

    def _require_regular(self, y: Conjugate) -> None:
        """The points on the circle of y are regular exactly if no solution has an exp(c·n^s)."""
        if any(z.exponential and not compare_moduli(z.growth, y.growth) for z in self.solutions):
            raise UndecidedError("a dominant singular point is irregular")

    def expansion(self, digits: int) -> AsymptoticExpansion:
        judge, wanted = self.judge, bits_for(digits)
        while True:
            constants, lead = self._constants(wanted + _GUARD_BITS)
            with working_precision(64):
                negligible = constants[lead].abs_lower() / arb(10) ** judge.smallness
                missing = {y: _missing_bits(c, wanted, negligible) for y, c in constants.items()}
            if not any(missing.values()):
                break
            for point in {y.growth.normalised() for y, bits in missing.items() if bits}:
                more = max(bits for y, bits in missing.items() if y.growth.normalised() == point)
                self._bits[point] += min(more + _GUARD_BITS, 16 * self._bits[point])
        shown = {y: c for y, c in constants.items() if not c.contains(0)}
        absent = [y for y, c in constants.items() if y not in shown and not c.is_zero()]
        if any(compare_heads(y, lead) for y in absent):
            self._require_far_terms(shown)
        components = tuple(
            Component.enclosing(c, digits, judge.basis.expanded(y, judge.steps(y, lead)))
            for y, c in shown.items()
        )
        level = (y for y in self.solutions if not compare_heads(y, lead))
        logarithm = max(
            judge.logarithm(y, lead, judge.steps(y, lead))
            for y in level
            if y in shown or y not in constants
        )
        proved = all(compare_sizes(y, lead) < 0 for y in absent)
        return AsymptoticExpansion(
            components, judge.depth, logarithm, (), len(absent), judge.smallness, proved
        )

    def _constants(self, bits: int) -> tuple[dict[Conjugate, acb], Conjugate]:
        """Those of the solutions that could show, and the first that is proved not to be zero."""
        constants, lead = dict[Conjugate, acb](), None
        for y in self.solutions:
            if lead is None:
                self._require_regular(y)
            elif compare_heads(y, lead) or not self.judge.steps(y, lead):
                break
            growth = y.growth.normalised()
            terms = self._terms(growth, self._bits.setdefault(growth, bits))
            with working_precision(self._bits[growth] + 4 * _GUARD_BITS):
                constants[y] = sum((_share(term, y) for term in terms), acb())
            if lead is None and not constants[y].contains(0):
                lead = y
        if lead is None:
            raise UndecidedError("no constant can be told from zero")
        return constants, lead

    def _terms_at(self, growth: AlgebraicNumber, bits: int) -> list[SingularTerm]:
        own = [y.exponent().ball().real for y in self.solutions if y.growth.normalised() == growth]
        depth = 1 + ceil(float(max(x.mid() for x in own)) - float(min(x.mid() for x in own)))
        point = AlgebraicNumber(growth.value.inverse(), growth.place)
        return self.function.singular_terms(point, bits, depth)

    def _require_far_terms(self, shown: dict[Conjugate, acb]) -> None:
        """A constant that is tiny beside an exponential still shows in the far terms."""
        tail, basis = self.judge.tail, self.judge.basis
        window = tail.window()
        window.advance(index := horizon(tail, FAR))
        with working_precision(128):
            size = sum((abs(c * basis.values(y, index, 1, 0)[0]) for y, c in shown.items()), arb())
            lead = basis.values(next(iter(shown)), index, tail.order, 0)
            pairs = zip(window.terms(), lead, strict=True)
            if not all(abs(arb(term)) < 10 * size * abs(y / lead[0]) for term, y in pairs):
                raise UndecidedError("the far terms exceed the estimate")


def _missing_bits(constant: acb, wanted: int, negligible: arb) -> int:
    if not constant.contains(0):
        return max(wanted - constant.rel_accuracy_bits(), 0)
    excess = constant.abs_upper() / negligible
    return 0 if excess < 1 else floor_of(excess.log() / arb(2).log()) + 1


def _divided(a: Recurrence, power: int) -> Recurrence:
    """a(n)/n!^power, from an index on that is not negative."""
    a = a.starting_at(max(a.offset, 0))
    factors = [fmpz_poly([j + 1, 1]) ** abs(power) for j in range(a.order)]
    polynomials = [
        prod(factors[:i] if power > 0 else factors[i:], start=p)
        for i, p in enumerate(a.polynomials)
    ]
    terms = [x / fmpq(factorial(n)) ** power for n, x in enumerate(a.window().terms(), a.offset)]
    return Recurrence(primitive(polynomials), terms, offset=a.offset)


def _series_of(a: Recurrence) -> Series:
    """Σ a(n)·xⁿ, by an equation with no singular points but 0 and the 1/λ.

    A factor n - m makes the recurrence hold at an index m below its range.
    """
    term, below = a.known_terms(), range(a.offset - a.order, a.offset)
    failures = (fmpz_poly([-m, 1]) for m in below if residual(a.polynomials, term, m))
    factor = prod(failures, start=fmpz_poly([1]))
    operator = generating_operator([p * factor for p in a.polynomials], term, a.offset, 0)
    return Series.from_truncations(operator, lambda n: fmpq_poly([*map(term, range(n))]), False)


def _share(term: SingularTerm, y: Conjugate) -> acb:
    """The coefficient of the first term of y in the coefficients of a singular term."""
    power, k, logs = (
        AlgebraicNumber(-1 - term.exponent.value, term.exponent.place),
        term.logarithm,
        y.branch.logarithm,
    )
    with working_precision(128):
        j = floor_of((power.ball(128) - y.exponent().ball(128)).real + 0.5)
    if j < 0 or logs > k or power.normalised() != y.exponent(j).normalised():
        return acb()
    # With a = -β - ε, it is k! times the coefficient of ε^k in n^(a-1)·(1 + Σ e_j(a)/n^j)/Γ(a).
    rational = power.value.rational()
    a = 1 + (power.ball(ctx.prec) if rational is None else acb(rational))
    series = _reciprocal_gamma(a, k + 1) * acb_poly(_gamma_ratio(j))(acb_poly([a, -1]))
    return term.coefficient * series[k - logs] * fmpq((-1) ** logs * factorial(k), factorial(logs))


def _reciprocal_gamma(a: acb, length: int) -> acb_poly:
    """1/Γ(a - ε), modulo ε^length."""
    cap, ctx.cap = ctx.cap, length
    try:
        return acb_poly(acb_series([a, -1], prec=length).rgamma().coeffs())
    finally:
        ctx.cap = cap


@cache
def _gamma_ratio(j: int) -> fmpq_poly:
    """e_j(a), where Γ(n+a)/Γ(n+1) ~ n^(a-1)·Σ e_j(a)/n^j, from Stirling's series."""
    logarithm = [fmpq_poly()]
    for i in range(1, j + 1):
        bernoulli = fmpq_poly.bernoulli_poly(i + 1)
        logarithm.append((bernoulli - bernoulli(1)) * fmpq((-1) ** (i + 1), i * (i + 1)))
    ratio: fmpq_poly = exponential_series(logarithm)[j]
    return ratio
