"""What is left when the telescoping relation is summed over k.

Extend F by zero outside the range of summation. The relation can fail only near a line on which
an argument of Γ changes sign, the range ends, or F or the certificate has a pole. For large n
these lines are far apart unless they are parallel. Between them the relation holds and telescopes.
Around each lies a strip of fixed width, whose terms are added up as they are. Each diagonal of a
strip is a hypergeometric term in one variable, perhaps times a term of the weight b(k).
So the total is known exactly.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from math import lcm, prod

from flint import fmpq

from dfinite import budget
from dfinite.budget import report
from dfinite.holonomic.forms import Annihilator, Form, Generator, Monomial
from dfinite.ore.operators import ShiftOperator
from dfinite.rings.parameters import Scalar
from dfinite.rings.polynomials import integer_roots
from dfinite.rings.rational_function import ONE, RationalFunction
from dfinite.sums.plane import Line, Quotient, restricted, zero_lines
from dfinite.sums.summand import Summand
from dfinite.sums.telescoping import Telescoper


@dataclass(frozen=True)
class Weight:
    """A factor b(k) of a summand. `term` gives its value, or None if it has none."""

    generator: Generator
    term: Callable[[int], Scalar | None]

    def along(self, slope: int, shift: int) -> Form | None:
        """b(slope·m + shift), for a slope that is not negative."""
        if slope:
            return Form.term(self.generator, slope, shift)
        return None if (value := self.term(shift)) is None else Form.of(value)


@dataclass(frozen=True)
class Remainder:
    """For n ≥ start, the telescoper maps the sum to a sequence that is `forms[j]` at m, where
    n = period·m + j.

    If not `defined`, then from `start` on there is a class of n on which the sum has no value.
    """

    forms: tuple[Form, ...]
    start: int
    defined: bool

    @property
    def period(self) -> int:
        return len(self.forms)

    def annihilator(self) -> Annihilator:
        found = Annihilator(ShiftOperator([1]), self.start)
        for j, form in enumerate(self.forms):
            for part in form.annihilators(-((j - self.start) // self.period)):
                found += part.spread(self.period, j)
                budget.require("order", found.operator.order, "the order of the sum's recurrence")
        return found


def remainder(
    term: Summand,
    inside: tuple[Line, Line],
    telescoper: Telescoper | None,
    weight: Weight | None = None,
) -> Remainder:
    """The range is where both lines of `inside` are positive.

    With no telescoper its ends must be parallel. It is then one strip, and the operator is 1.
    """
    polynomials = [RationalFunction(p) for p in telescoper.polynomials] if telescoper else [ONE]
    flux = telescoper.flux if telescoper else ()
    lines = list(inside)
    if telescoper:
        lines += [line for line, _ in term.gammas() if line.integral]
        lines += zero_lines(term.rational.bottom)
    bands = {_Band.of(line, len(polynomials) - 1) for line in lines if line.b}
    bands |= {_Band.of(line, 0) for c in flux for line in zero_lines(c.bottom) if line.b}
    least, greatest = sorted(_Band.of(line, 0).slope for line in inside)
    if weight:
        # Below this, b need not obey its recurrence.
        regular = fmpq(weight.generator.annihilator.start)
        first = regular if least else min(_Band.of(line, 0).low for line in inside)
        last = regular if telescoper or least else first
        bands.add(_Band(fmpq(), min(first, last), last))
    met = [band for band in bands if least <= band.slope <= greatest]
    period = lcm(*(int(band.slope.q) for band in met))
    budget.require("order", period, "the number of classes of n that the sum splits into")
    starts = [band.apart_from(other) for band in met for other in bands]
    totals = [_Total(term, inside, period, residue, weight) for residue in range(period)]
    for residue, total in enumerate(totals):
        for slope, low, high in _strips(met, period, residue, joined=not telescoper):
            for j in range(low, high + 1):
                report("boundary terms", j - low, high - low + 1)
                for i, p in enumerate(polynomials):
                    total.add(p.shifted(residue, period), term.rational, i, (slope, j))
            for t, c in enumerate(flux):
                total.add(ONE, c, 0, (slope, low), t)
                total.add(-ONE, c, 0, (slope, high + 1), t)
        starts.append(period * total.start + residue)
    forms = tuple(Form.total(total.parts) for total in totals)
    return Remainder(forms, max(starts), all(total.defined for total in totals))


@dataclass(frozen=True)
class _Band:
    """A line vanishes at n, n+1, …, n+order only for low ≤ k - slope·n ≤ high."""

    slope: fmpq
    low: fmpq
    high: fmpq

    @classmethod
    def of(cls, line: Line, order: int) -> _Band:
        return cls(fmpq(-line.a, line.b), *sorted(-line(i, 0) / line.b for i in (0, order)))

    def apart_from(self, other: _Band) -> int:
        """An n from which on the two strips do not touch, unless they are parallel."""
        if self.slope == other.slope:
            return 0
        below, above = sorted((self, other), key=lambda band: band.slope)
        return int(((below.high - above.low + 2) / (above.slope - below.slope)).ceil())


def _strips(
    bands: Sequence[_Band], period: int, residue: int, *, joined: bool
) -> list[tuple[int, int, int]]:
    """Disjoint strips low ≤ k - slope·m ≤ high, for n = period·m + residue.

    Neither k nor k+1 meets a band if k is in no strip, and nor do a strip's `low` and `high` + 1.
    """
    strips: list[tuple[int, int, int]] = []
    for band in sorted(bands, key=lambda band: (band.slope, band.low)):
        slope, shift = int((band.slope * period).p), band.slope * residue
        low, high = int((band.low + shift).ceil()) - 1, int((band.high + shift).floor())
        if strips and strips[-1][0] == slope and (joined or strips[-1][2] >= low):
            _, low, earlier = strips.pop()
            high = max(high, earlier)
        strips.append((slope, low, high))
    return strips


@dataclass
class _Total:
    """A sum of forms in m, valid for m ≥ start, where n = period·m + residue."""

    term: Summand
    inside: tuple[Line, Line]
    period: int
    residue: int
    weight: Weight | None
    parts: list[Form] = field(default_factory=list)
    start: int = 1
    defined: bool = True

    def add(
        self, scale: RationalFunction, rational: Quotient, i: int, k: tuple[int, int], t: int = 0
    ) -> None:
        """Add scale(m)·(rational·H)(n+i, k)·b(k+t) at k = k₀·m + k₁, if that is in the range."""
        n = self.period, self.residue + i

        def along(line: Line) -> tuple[int, fmpq]:
            return line.a * n[0] + line.b * k[0], line(n[1], k[1])

        def positive(line: Line) -> bool:
            return along(line) > (0, 0)

        for line in (*self.inside, *(line for line, _ in self.term.gammas())):
            u, v = along(line)
            if u and line.integral:
                self.start = max(self.start, int((-v / u).floor()) + 1)
        if not all(map(positive, self.inside)):
            return
        support, bottom = self.term.support(positive), restricted(rational.bottom, n, k)
        b = self.weight.along(k[0], k[1] + t) if self.weight else Form.of(ONE)
        if support is None or not bottom or b is None:
            self.defined = False
            return
        self.start = max([self.start, *(m + 1 for m in integer_roots(bottom.numer()))])
        if not support:
            return
        x, y = self.term.bases
        scale *= RationalFunction(restricted(rational.top, n, k) * x ** n[1] * y ** k[1], bottom)
        gammas = (
            Form.gamma(*along(line), e, budget.limits().degree) for line, e in self.term.gammas()
        )
        self.parts.append(prod(gammas, start=Form.of(scale, Monomial(x ** n[0] * y ** k[0]))) * b)
