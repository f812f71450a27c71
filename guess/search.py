"""The search for a relation modulo one prime, and what to believe of what it finds."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial

from .approximants import StableRow
from .evidence import Information, Panel, Tally, repeats_a_period
from .fields import Polynomial, Ring, polynomials
from .kinds import RECURRENCES, Kind, Operator

# Above this many equations, a cheaper way to the same operator is worth looking for.
_WORTH_PLANNING = 300
_CANDIDATES = 3

Choice = Callable[[list[StableRow]], list[StableRow]]


@dataclass(frozen=True)
class Stage:
    """Fit `equations` equations at `order` to the first `terms` terms, and keep these `rows`."""

    terms: int
    order: int
    equations: int
    rows: tuple[int, ...]

    def window(self, kind: Kind) -> range:
        # One more equation tells a relation from a mere fit.
        length = self.equations + 1 + kind.overhead(self.order)
        return kind.window(self.terms, min(length, self.terms))

    def replay(self, kind: Kind, terms: list[int], ring: Ring) -> list[Polynomial] | None:
        """The rows, unless they are not relations in this field."""
        window = self.window(kind)
        if len(terms) < window.stop:
            return None
        basis = kind.basis(terms[window.start : window.stop], window.start, self.order, ring)
        rows = basis.rows()
        settled = all(basis.fitted[i] <= self.equations for i in self.rows)
        return [rows[i] for i in self.rows] if settled else None


@dataclass(frozen=True)
class ModularFit:
    """An operator modulo the prime that holds from `start`, and how it was found.

    The first `fitted` terms determined it. `row_degree` is that of the rows of the last stage.
    """

    operator: Operator
    start: int
    fitted: int
    stages: tuple[Stage, ...]
    row_degree: int

    @property
    def degree(self) -> int:
        return max(map(len, self.operator)) - 1

    @property
    def order(self) -> int:
        return len(self.operator) - 1


class Search:
    """`excluded[r] = d` records that no relation of order ≤ r and degree ≤ d fits the terms.

    That is a theorem, since a relation over Q would reduce to one modulo the prime. `partial` is
    the operator that came nearest, among those that hold only on a tail of the terms.
    """

    def __init__(
        self, kind: Kind, terms: list[int], prime: int, information: Information | Panel
    ) -> None:
        self.kind, self.terms, self.prime, self.information = kind, terms, prime, information
        self.ring = polynomials(prime)
        self.excluded: dict[int, int] = {}
        self.partial: ModularFit | None = None
        self._unconfirmed: list[tuple[int, int, int, list[StableRow]]] = []
        self._grace = kind.grace(len(terms))
        # Where n runs through the whole field, rows such as (n^p - n)·a(n) hold on any terms, and
        # soon no equation is left that some row fails.
        self._periodic = kind is RECURRENCES and prime <= len(terms)
        self._margin = 0 if self._periodic else 2

    def attempt(self, order: int, length: int) -> ModularFit | None:
        """The least convincing relation that shows at `order` on a window of `length` terms."""
        if rows := self.rows(self.terms, order, length):
            fitted = rows[0].fitted + self.kind.overhead(order)
            if not self.information.tally(fitted).missing:
                found = self._fit(rows, order, self.terms, fitted)
                if self._believed(found) and self._believed(least := self._lowered(found)):
                    return least
            self._unconfirmed.append((-length, fitted, order, rows))
        return None

    def candidates(self, most_fitted: int) -> Iterator[ModularFit]:
        """What showed without convincing, from the longest windows and the fewest terms first."""
        for _, fitted, order, rows in sorted(self._unconfirmed, key=lambda u: u[:3])[:_CANDIDATES]:
            if fitted <= most_fitted:
                found = self._fit(rows, order, self.terms, fitted)
                if found.order and found.start <= min(self._grace, len(self.terms) - fitted - 1):
                    yield found

    def rows(self, terms: list[int], order: int, length: int) -> list[StableRow]:
        """The rows that look true on a window of the terms. What it excludes is recorded."""
        equations = length - self.kind.overhead(order)
        if equations <= 0 or self.kind.is_trivial(order, self.prime):
            return []
        window = self.kind.window(len(terms), length)
        basis = self.kind.basis(terms[window.start : window.stop], window.start, order, self.ring)
        rows = basis.stable_rows(self._margin, not_before=equations + window.start - self._grace)
        if terms is self.terms and min(basis.degrees) > self.excluded.get(order, -1) + 1:
            self.excluded[order] = min(basis.degrees) - 1
        if rows and self._periodic:
            least = min(self.prime - 1, *(row.degree for row in rows))
            return [row for row in rows if row.degree == least]
        return rows

    def tally(self, found: ModularFit) -> Tally:
        """The terms that were fitted determine it; so do as many equations as it has unknowns."""

        def terms_for(order: int, degree: int) -> int:
            return (order + 1) * (degree + 1) - 1 + self.kind.overhead(order)

        needed = terms_for(found.order, found.degree)
        enough = needed < found.fitted and self.information.fills(needed)
        return self.information.tally(
            needed if enough else found.fitted,
            found.start,
            least=min(needed, terms_for(found.stages[-1].order, found.row_degree)),
        )

    def scrutinised(self, found: ModularFit) -> Tally:
        """The tally, marked weak if the relation is long enough to follow a period, and does."""
        tally, recurrence = self.tally(found), self.kind is RECURRENCES
        span = found.order if recurrence else found.degree
        weak = (
            tally.weak
            or (recurrence and repeats_a_period(found.operator, self.prime))
            or (
                span >= 4
                and self.information.hides_a_pattern(tally.determined - found.start, found.start)
            )
        )
        return replace(tally, weak=weak)

    def quickened(self, known: ModularFit) -> ModularFit:
        """The same operator by a cheaper stage, if one at a lower order finds it."""
        last, order = known.stages[-1], _comfortable(known.order)
        if last.equations >= _WORTH_PLANNING and 6 * order <= 5 * last.order:
            found = self._again(known, order, 3 * last.equations // 2)
            if found and found.operator == known.operator:
                return found
        return known

    def earliest(self, known: ModularFit) -> ModularFit:
        """The same operator from the first terms, which are the smallest, if they give it."""
        last = known.stages[-1]
        own = (known.order + 1) * (known.degree + 2)
        for length, order in sorted(
            [(own, known.order), (len(last.window(self.kind)), last.order)]
        ):
            head = self.terms[: known.start + length + 2 * self._margin]
            if len(head) < len(self.terms) and (
                rows := self.rows(head, order, len(head) - known.start)
            ):
                found = self._fit(rows, order, head, known.fitted)
                if found.operator == known.operator:
                    return found
        return known

    def of_degree(self, known: ModularFit, degree: int, orders: range) -> ModularFit | None:
        """A multiple of the operator of at most this degree, at the least of the `orders`."""

        @cache
        def at(order: int) -> ModularFit | None:
            length = (order + 1) * (degree + 2) + order + self._margin
            found = self._again(known, order, length, partial(_first_within, degree))
            return found if found and found.start <= self._grace else None

        # High orders are dear, so they are reached by doubling.
        for count in (2**i for i in range(len(orders).bit_length() + 1)):
            if orders and at((first := orders[:count])[-1]):
                return at(first[bisect_left(first, True, key=lambda order: bool(at(order)))])
        return None

    def _believed(self, found: ModularFit) -> bool:
        if found.start <= self._grace:
            return not self.tally(found).missing
        if found.order and not self.tally(found).missing:
            self.partial = min(found, self.partial or found, key=lambda s: s.start)
        return False

    def _lowered(self, known: ModularFit) -> ModularFit:
        """The least order that shows once the operator has supplied enough terms to see it.

        A relation of lower order has multiples of a degree close to the one at hand. If it fails
        on the terms, they are in pieces, and the known operator merely vanishes at the joints.
        """
        while known.order > 1 and known.start <= self._grace:
            order = max(known.stages[-1].order, _comfortable(known.order))
            length = (order + 1) * (5 * known.row_degree // 4 + 3) + order + self._margin
            found = self._again(known, order, length, partial(_unless, order - known.order + 1))
            if found is None or found.order >= known.order:
                break
            known = found
        return known

    def _again(
        self, known: ModularFit, order: int, length: int, choose: Choice = list
    ) -> ModularFit | None:
        """What shows on the terms as the known operator continues them, in the chosen rows."""
        terms, stages = self.terms, known.stages[:0]
        if length + known.start > len(terms):
            longer = self.kind.extended(known.operator, terms, length + known.start, self.ring)
            terms, stages = list(map(int, longer)), known.stages
        if not (rows := choose(self.rows(terms, order, min(length, len(terms) - known.start)))):
            return None
        found = self._fit(rows, order, terms, known.fitted)
        return replace(found, stages=stages + found.stages)

    def _fit(self, rows: list[StableRow], order: int, terms: list[int], fitted: int) -> ModularFit:
        """The gcrd of the rows, with a stage that takes as few of them as give it."""

        def stage(count: int) -> Stage:
            indices = tuple(row.index for row in rows[:count])
            return Stage(len(terms), order, rows[count - 1].fitted, indices)

        count = len(rows)
        packed = stage(count).replay(self.kind, terms, self.ring)
        assert packed, "the rows outlived these equations"
        operator = self.kind.common_divisor(packed, order, self.ring)
        for fewer in range(1, min(3, count)):
            if len(self.kind.common_divisor(packed[:fewer], order, self.ring)) == len(operator):
                count = fewer
                break
        start = self.kind.start(operator, self.terms, self.ring)
        return ModularFit(operator, start, fitted, (stage(count),), rows[count - 1].degree)


def _first_within(degree: int, rows: list[StableRow]) -> list[StableRow]:
    return [row for row in rows[:1] if row.degree <= degree]


def _unless(multiples: int, rows: list[StableRow]) -> list[StableRow]:
    """No row is of interest if there are just as many as the known operator has multiples."""
    return [] if len(rows) == multiples else rows


def _comfortable(order: int) -> int:
    """An order at which multiples of an operator have lost most of its apparent singularities."""
    return order + 1 + order // 3
