"""The formal solutions of a recurrence at infinity, exact and in order of size."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property, cmp_to_key
from typing import Any

from flint import acb, acb_poly, arb, ctx, fmpq, fmpz_poly

from dfinite.printable import shown
from dfinite.rings.balls import working_precision
from dfinite.rings.number_fields import RATIONALS
from dfinite.rings.numbers import Number, python_number
from dfinite.solve.asymptotics.algebraic_numbers import (
    AlgebraicNumber,
    compare_moduli,
    compare_real_parts,
)
from dfinite.solve.asymptotics.branches import BallSeries, Branch, ExactSeries, branches, series_of

_ZERO = AlgebraicNumber(RATIONALS(0))


@dataclass(frozen=True)
class SeriesTerm:
    """coefficient·log(n)^logarithm/n^order."""

    order: Number
    logarithm: int
    coefficient: AlgebraicNumber


@dataclass(frozen=True, repr=False)
class FormalSolution:
    """n!^factorial·growthⁿ·exp(Σ c·n^s)·n^exponent·(Σ series + …), for (s, c) in `exponential`.

    The series starts with a power of log n, whose coefficient is 1. In general it diverges.
    """

    factorial: Number
    growth: AlgebraicNumber
    exponential: tuple[tuple[Number, AlgebraicNumber], ...]
    exponent: AlgebraicNumber
    series: tuple[SeriesTerm, ...]

    @property
    def logarithm(self) -> int:
        return self.series[0].logarithm

    def sympy(self, n: Any = "n") -> Any:
        """The truncated solution, in a SymPy symbol or one of that name."""
        import sympy

        n = sympy.Symbol(n) if isinstance(n, str) else n
        inner = sympy.Add(*(c.sympy() * n ** sympy.Rational(s) for s, c in self.exponential))
        series = (
            m.coefficient.sympy() * sympy.log(n) ** m.logarithm / n ** sympy.Rational(m.order)
            for m in self.series
        )
        head = sympy.factorial(n) ** sympy.Rational(self.factorial) * self.growth.sympy() ** n
        return head * sympy.exp(inner) * n ** self.exponent.sympy() * sympy.Add(*series)

    def _sympy_(self) -> Any:
        return self.sympy()

    def _repr_latex_(self) -> str:
        return shown(self, "notebook")

    def __repr__(self) -> str:
        return str(self.sympy())


@dataclass(frozen=True)
class Conjugate:
    """The solution of a branch at one place of its field, before its series is known."""

    branch: Branch
    place: int

    @property
    def growth(self) -> AlgebraicNumber:
        return AlgebraicNumber(self.branch.head.growth, self.place)

    @property
    def exponential(self) -> dict[fmpq, AlgebraicNumber]:
        return {s: AlgebraicNumber(c, self.place) for s, c in self.branch.head.exponential}

    def exponent(self, plus: fmpq | int = 0) -> AlgebraicNumber:
        return AlgebraicNumber(self.branch.exponent + plus, self.place)

    @cached_property
    def balls(self) -> dict[fmpq, acb]:
        """λ under the key 1, each c of the exponential under its s, and α under 0."""
        numbers = {fmpq(1): self.growth, **self.exponential, fmpq(): self.exponent()}
        return {s: number.ball() for s, number in numbers.items()}

    def gaps(self, other: Conjugate) -> dict[fmpq, acb]:
        """The c ≠ 0 by decreasing s, where the quotient is n!^κ·exp(Σ c·n^s), or n^c for s = 0."""
        ratio = self.balls[fmpq(1)] / other.balls[fmpq(1)]
        # A ball on the cut of the logarithm would lose its argument, whose sign does not matter.
        gaps = {fmpq(1): acb(ratio.real, ratio.imag.abs_lower()).log()}
        for s in sorted(self.balls.keys() | other.balls.keys(), reverse=True)[1:]:
            gaps[s] = self.balls.get(s, acb()) - other.balls.get(s, acb())
        return {s: c for s, c in gaps.items() if abs(c) > 0}

    def turns_into(self, other: Conjugate, turns: int) -> bool:
        """Whether the balls allow that `other` starts as this does after n circles round 0."""
        factorial = self.branch.head.factorial
        if (factorial, self.balls.keys()) != (other.branch.head.factorial, other.balls.keys()):
            return False
        return all(
            other.balls[s].overlaps(c * acb(2 * turns * (factorial if s == 1 else s)).exp_pi_i())
            for s, c in self.balls.items()
        )


def compare_heads(y: Conjugate, z: Conjugate) -> int:
    """1 or -1 if |y/z| or |z/y| grows faster than any power of n, and else 0."""
    if (gap := y.branch.head.factorial - z.branch.head.factorial) != 0:
        return 1 if gap > 0 else -1
    if sign := compare_moduli(y.growth, z.growth):
        return sign
    for s in sorted(y.exponential.keys() | z.exponential.keys(), reverse=True):
        if sign := compare_real_parts(y.exponential.get(s, _ZERO), z.exponential.get(s, _ZERO)):
            return sign
    return 0


def compare_sizes(y: Conjugate, z: Conjugate) -> int:
    """Positive if |y/z| tends to infinity, negative if it tends to zero, and else 0."""
    sign = compare_heads(y, z) or compare_real_parts(y.exponent(), z.exponent())
    return sign or y.branch.logarithm - z.branch.logarithm


class FormalBasis:
    """The formal solutions, the largest first. Those of one size go by the argument of λ."""

    def __init__(self, polynomials: Sequence[fmpz_poly]) -> None:
        self.polynomials = polynomials
        placed = [
            Conjugate(branch, place)
            for branch in branches(polynomials)
            for place in range(branch.exponent.field.degree)
        ]
        if len(placed) != len(polynomials) - 1:
            raise AssertionError("a recurrence has as many formal solutions as its order")
        placed.sort(key=lambda y: (abs(turn := _argument(y.growth)), -turn))
        self.solutions = sorted(placed, key=cmp_to_key(compare_sizes), reverse=True)
        self._rows = cache(self._exact_rows)
        self._series: dict[Conjugate, tuple[int, int, list[acb_poly]]] = {}

    def values(self, y: Conjugate, index: int, count: int, depth: int) -> list[acb]:
        """y(index), …, y(index+count-1), with the series cut after n^-depth."""
        head, ring = y.branch.head, BallSeries(y.place)
        source, turns = self._sources[y] if depth else (y, 0)
        by_logarithm = self._ball_series(source, depth * head.ramification + 1)
        rotation = acb(fmpq(-2 * turns, head.ramification)).exp_pi_i()
        growth, exponent = ring.number(head.growth), ring.number(y.branch.exponent)
        exponential = [(s, ring.number(c)) for s, c in head.exponential]
        values = []
        for n in range(index, index + count):
            t, logarithm = rotation / arb(n).root(head.ramification), arb(n).log()
            power = arb(n + 1).lgamma() * head.factorial + exponent * logarithm
            power += sum(c * (logarithm * s).exp() for s, c in exponential)
            series = acb_poly([p(t) for p in by_logarithm])(logarithm)
            values.append(growth**n * power.exp() * series)
        return values

    def _ball_series(self, y: Conjugate, steps: int) -> list[acb_poly]:
        """The series modulo t^steps beside each power of log n. The last long one is kept."""
        bits, length, series = self._series.get(y, (0, 0, []))
        if bits < ctx.prec or length < steps:
            rows = series_of(self.polynomials, y.branch, BallSeries(y.place), steps)
            series = [acb_poly(list(column)) for column in zip(*rows, strict=True)]
            if steps > 1:
                self._series[y] = ctx.prec, steps, series
        return [p.truncate(steps) for p in series]

    @cached_property
    def _sources(self) -> dict[Conjugate, tuple[Conjugate, int]]:
        """Circling round 0 permutes the solutions, so one series in n^(-1/ρ) serves ρ of them."""
        sources: dict[Conjugate, tuple[Conjugate, int]] = {}
        for y in self.solutions:
            if y not in sources:
                sources[y] = y, 0
                for turns in range(1, 1 if y.branch.resonances else y.branch.head.ramification):
                    if len(images := [z for z in self.solutions if y.turns_into(z, turns)]) == 1:
                        sources.setdefault(images[0], (y, turns))
        return sources

    def _exact_rows(self, branch: Branch, steps: int) -> list[list[Any]]:
        return series_of(self.polynomials, branch, ExactSeries(branch.exponent.field), steps)

    def expanded(self, y: Conjugate, steps: int) -> FormalSolution:
        """The solution with its series modulo t^steps."""
        head = y.branch.head
        series = tuple(
            SeriesTerm(python_number(fmpq(j, head.ramification)), e, AlgebraicNumber(c, y.place))
            for j, row in enumerate(self._rows(y.branch, steps))
            for e, c in reversed(list(enumerate(row)))
            if c
        )
        exponential = tuple((python_number(s), c) for s, c in y.exponential.items())
        return FormalSolution(
            python_number(head.factorial), y.growth, exponential, y.exponent(), series
        )


def _argument(z: AlgebraicNumber) -> float:
    """Only for the order of display."""
    with working_precision(64):
        return round(float(z.numerical().ball().arg()), 9)
