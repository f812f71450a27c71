"""The recurrence of a sum over k, between bounds that are linear in n."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

from flint import fmpq

from dfinite import budget
from dfinite.budget import report
from dfinite.errors import InputError
from dfinite.holonomic.forms import Annihilator
from dfinite.ore.operators import ShiftOperator
from dfinite.sums.boundary import Remainder, Weight, remainder
from dfinite.sums.plane import Line
from dfinite.sums.summand import Summand
from dfinite.sums.telescoping import zeilberger

# A fixed number of terms, up to this, is added up as it stands, which gives a lower order.
_SHORT = 64


@dataclass(frozen=True)
class Bound:
    """⌊(u·n + v)/d⌋, with d > 0."""

    u: int
    v: int
    d: int = 1

    def __call__(self, n: int) -> int:
        return (self.u * n + self.v) // self.d

    def __add__(self, steps: int) -> Bound:
        return Bound(self.u, self.v + steps * self.d, self.d)

    def __floordiv__(self, divisor: int) -> Bound:
        return Bound(self.u, self.v, self.d * divisor)


@dataclass(frozen=True)
class DefiniteSum:
    """The sum of the `terms` over lower(n) ≤ k ≤ upper(n); zero if there is no such k.

    `variable` is the name of n in messages. A `weight` multiplies each term; k must then be bounded
    below, and only the annihilator is given.
    """

    terms: Sequence[Summand]
    lower: Bound
    upper: Bound
    variable: str = "n"
    weight: Weight | None = None

    def value(self, n: int) -> fmpq | None:
        """The sum at n, or None if one of its terms has no value."""
        farthest = max(abs(n), abs(self.lower(n)), abs(self.upper(n)))
        budget.require("terms", farthest, "the size of an index in the sum")
        report("summing", n)
        rows = [term.row_sum(n, self.lower(n), self.upper(n)) for term in self.terms]
        values = [row for row in rows if row is not None]
        return sum(values, fmpq()) if len(values) == len(rows) else None

    @cached_property
    def _parts(self) -> list[tuple[ShiftOperator, Remainder]]:
        return [self._telescoped(term) for term in self.terms]

    @cached_property
    def annihilator(self) -> Annihilator | None:
        """From its start on, every value exists. None if infinitely many do not."""
        if not all(rest.defined for _, rest in self._parts):
            return None
        pairs = ((operator, rest.annihilator()) for operator, rest in self._parts)
        first, *others = (Annihilator.of(left.operator * op, left.start) for op, left in pairs)
        return sum(others, first)

    def require_values(self, offset: int) -> None:
        """Refuse a sum that has no value at infinitely many indices."""
        for _, rest in self._parts:
            if not rest.defined:
                stop = max(offset, rest.start) + rest.period
                budget.require("terms", stop - offset, "the index from which the sum is regular")
                raise self._undefined(cache(self.value), range(offset, stop), rest.period)

    def _telescoped(self, term: Summand) -> tuple[ShiftOperator, Remainder]:
        """An operator over Z[n], and what it makes of the sum of one term."""
        low, high = self.lower, self.upper
        inside = Line(-low.u, low.d, fmpq(low.d - low.v)), Line(high.u, -high.d, fmpq(high.v + 1))
        short = low.u * high.d == high.u * low.d and high(0) - low(0) <= _SHORT
        weight = self.weight.generator.annihilator.operator.polynomials() if self.weight else None
        telescoper = None if short else zeilberger(term, least=False, weight=weight)
        rest = remainder(term, inside, telescoper, self.weight)
        return ShiftOperator(telescoper.polynomials if telescoper else [1]), rest

    def _undefined(
        self, value: Callable[[int], fmpq | None], indices: range, period: int
    ) -> InputError:
        """The last `period` indices stand for all later ones."""
        since = next((n + 1 for n in reversed(indices) if value(n) is not None), indices.start)
        if since <= indices.stop - period:
            return InputError(f"the sum has no value for {self.variable} >= {since}")
        first = next(n for n in indices if value(n) is None)
        return InputError(
            f"the sum has no value at {self.variable} = {first}, nor at infinitely many others"
        )
