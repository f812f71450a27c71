"""The least order of a recurrence that a sequence obeys from some index on, with proof.

Let a obey L = Σ p_i·S^i, of order r. The operators that kill a from some index on are the left
multiples of one M, so M is a right factor of L. Its coefficients may be taken rational, as the
terms are. `right_factors` lists the orders that M may have, each with a bound on its degree.

Let N be past `valid_from` and every integer root of p_0 and p_r. Then M holds from N on. Indeed,
take the rational rows u with u(n)·(a(n), …, a(n+r-1)) = 0 for large n. They have a finite basis, so
beyond some index each of them holds wherever it has no pole. If u has none at n ≥ N, then the
inverse of the companion matrix, whose denominator is p_0, moves it to such a row with none at n+1,
and with the same product. So it holds at n, by descent.

The coefficients of M therefore solve a linear system in the terms from N on. If that has full rank
modulo one prime, it has over Q, and the order is excluded. Otherwise the solutions give an image of
M, which is lifted and then proved by exact division.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from math import prod
from typing import Any

from flint import fmpq, fmpz_poly

from dfinite import budget
from dfinite._guess import (
    RECURRENCES,
    Image,
    Workers,
    image,
    lift,
    polynomials as modulo,
    residues,
    word_primes,
)
from dfinite.errors import DFiniteError, LimitError, UndecidedError
from dfinite.holonomic.sequences import Recurrence
from dfinite.holonomic.unrolling import require_reachable
from dfinite.ore.operators import ShiftOperator
from dfinite.rings.parameters import Parametric
from dfinite.rings.polynomials import primitive
from dfinite.solve.reduction import past_roots
from dfinite.solve.right_factors import degree_bounds

_PRIMES_TO_TRY = 4
_POINTS_TO_TRY = 2
_NEVER_ZERO = ("gamma", "power")
_SPARE_EQUATIONS = 8


@dataclass(frozen=True)
class LeastOrder:
    """The sequence by the `recurrence` of the least order found.

    The least order is that one, or else one of those `not_excluded`, and then `reason` says why
    they are open. `bounds` pairs each order that a factor may have with a bound on its degree.
    """

    recurrence: Recurrence
    not_excluded: tuple[int, ...] = ()
    reason: str = ""
    bounds: tuple[tuple[int, int], ...] = ()

    @property
    def least_order(self) -> bool:
        """Whether the order is proved least. Nothing is proved of a guessed sequence."""
        return not (self.not_excluded or self.recurrence.guessed)


def least_order(a: Recurrence) -> LeastOrder:
    """A limit on size ends the search with orders that are not excluded, and raises nothing.

    >>> found = least_order(Recurrence([[6], [-5], [1]], [1, 2]))
    >>> found.recurrence.coefficients, found.least_order
    (((-2,), (1,)), True)
    """
    if a.parameters:
        return _by_specialising(tidied(a))
    while True:
        search = _Search(a := tidied(a))
        try:
            smaller = search.smaller()
        except (LimitError, UndecidedError) as error:
            smaller, search.reason = None, str(error)
        if smaller is None:
            orders, bounds = tuple(sorted(search.open)), tuple(sorted(search.bounds.items()))
            return LeastOrder(a, orders, search.reason * bool(orders), bounds)
        a = smaller


def _by_specialising(a: Recurrence) -> LeastOrder:
    """For generic values of the parameters. A recurrence with no content stays one where a value
    is put in, so the least order at any values at which all terms are finite is a lower bound."""
    # A factor such as Γ(t) has no rational values, but it is not zero and so can be left out.
    term: Any = next((c for c in a.initial.values() if isinstance(c, Parametric)), None)
    factors = term.factor()[1] if term else []
    unit = prod(f**e for f, e in factors if len(f.top) == 1 and f.atoms[0].head in _NEVER_ZERO)
    known = a.known_terms()
    general, bound = (
        Recurrence.reduced(
            a.polynomials,
            lambda n: known(n) / fmpq(1) / unit,
            holds_from=a.valid_from,
            offset=a.offset,
        ),
        0,
    )
    for first in range(2, 2 + _POINTS_TO_TRY):
        values = {x: fmpq(first + i * i, 11 + 2 * i) for i, x in enumerate(general.parameters)}
        with suppress(DFiniteError):
            found = least_order(general.subs(values))
            bound = max(bound, min([found.recurrence.order, *found.not_excluded]))
        if bound >= a.order:
            return LeastOrder(a)
    reason = "with parameters, a lower order is not searched for"
    return LeastOrder(a, tuple(range(bound, a.order)), reason)


def tidied(a: Recurrence) -> Recurrence:
    """With no needless shift or common factor, and from the least index at which it holds."""
    with suppress(LimitError):
        b = _stated(a, list(a.polynomials), a.valid_from)
        if len(b.initial) <= len(a.initial):
            return b
    return a


def _stated(a: Recurrence, polynomials: list[fmpz_poly], start: int) -> Recurrence:
    term = a.known_terms()
    return Recurrence.reduced(
        polynomials, term, holds_from=start, offset=a.offset, guessed=a.guessed
    )


class _Search:
    """One recurrence against the orders below it. Those still `open` are not excluded."""

    def __init__(self, a: Recurrence) -> None:
        self.a, self.open, self.reason = a, set(range(a.order)), ""
        self.bounds: dict[int, int] = {}

    def smaller(self) -> Recurrence | None:
        if not (a := self.a).order:
            return None
        if not a.polynomials[0]:
            return _stated(a, list(a.polynomials), a.valid_from)
        start = past_roots([a.polynomials[0], a.polynomials[-1]], max(a.valid_from, 0))
        polynomials = primitive(a.polynomials)
        self.bounds = degree_bounds(polynomials)
        self.open = {0, *self.bounds}
        budget.require("terms", start - a.offset, "the index past all singularities")
        (window := a.window()).advance(start)
        if not any(first := window.terms()):
            return _stated(a, [fmpz_poly([1])], start)
        self.open.remove(0)
        for order, degree in self._trials(max(p.degree() for p in polynomials)):
            if smaller := self._within(_Ansatz(polynomials, start, first, order, degree)):
                return smaller
            self.open -= {s for s, bound in self.bounds.items() if s <= order and bound <= degree}
        for s in self.open:
            what = f"the number of unknowns at order {s} and degree {self.bounds[s]}"
            budget.require("unknowns", (s + 1) * (self.bounds[s] + 1), what)
        return None

    def _trials(self, degree: int) -> Iterator[tuple[int, int]]:
        """Orders with degrees. A true factor is often far below its bound, so that comes first."""

        def reach(order: int) -> int:
            return budget.limits().unknowns // (order + 1) - 1

        if not self.open:
            return
        top, largest = max(self.open), max(self.bounds.values())
        likely = min(reach(top), 2 * degree + 2 * top + 8)
        if likely >= 0 and largest > min(2 * likely, reach(top)):
            yield top, likely
        for order in sorted(self.open, reverse=True):
            if order in self.open and self.bounds[order] <= reach(order):
                bounds = (self.bounds[s] for s in self.open if s <= order)
                yield order, max(bound for bound in bounds if bound <= reach(order))

    def _within(self, ansatz: _Ansatz) -> Recurrence | None:
        """None proves that no recurrence of that order and degree holds from its start on."""
        for prime in islice(word_primes(), _PRIMES_TO_TRY):
            if (found := ansatz(prime)) == []:
                return None
            if found and (smaller := self._lifted(ansatz, prime, found)):
                return smaller
        raise UndecidedError("a relation shows modulo primes, but is not proved")

    def _lifted(self, ansatz: _Ansatz, prime: int, found: Image) -> Recurrence | None:
        a, proved = self.a, list[Recurrence]()

        def accept(polynomials: list[fmpz_poly]) -> bool:
            if len(polynomials) > a.order or a.operator % ShiftOperator(polynomials):
                return False
            require_reachable((start := past_roots(polynomials[-1:], ansatz.start)) - a.offset)
            first = map(a.known_terms(), range(start, start + len(polynomials) - 1))
            if Recurrence(polynomials, first, offset=start).compare(a):
                proved.append(_stated(a, polynomials, start))
            return bool(proved)

        task = replace(ansatz, order=len(found) - 1, degree=max(map(len, found)) - 1, needed=True)
        lift(task, (prime, found), accept, Workers(progress=budget.report))
        return proved[0] if proved else None


@dataclass(frozen=True)
class _Ansatz:
    """Relations of at most this `order` and `degree` among the terms of a recurrence, which are
    `first` at `start` and meet no singularity."""

    polynomials: list[fmpz_poly]
    start: int
    first: list[fmpq]
    order: int
    degree: int
    needed: bool = False

    def identity(self) -> object:
        return [str(self)]

    def __call__(self, prime: int) -> Image | None:
        """The gcrd of the relations and the recurrence. It is empty if there is no relation, unless
        one is `needed`; and None if the prime is of no use."""
        ring, r = modulo(prime), len(self.first)
        own = [ring(p.coeffs()) for p in self.polynomials]
        moved = [p.compose(ring([self.start, 1])) for p in own]
        terms: list[Any] | None = residues(self.first, prime)
        # Where most terms are zero, or a period hides in them, an equation meets few unknowns.
        for width in (self.order + 1, self.order + 1 + r, 2 * (self.order + 1 + r)):
            length = width * (self.degree + 1) + self.order + 2 * r + _SPARE_EQUATIONS
            if (
                terms is None
                or len(terms := RECURRENCES.extended(moved, terms, length, ring)) < length
            ):
                return None
            basis = RECURRENCES.basis(terms, self.start, self.order, ring)
            rows = zip(basis.rows(budget.report), basis.degrees, strict=True)
            if not (low := [row for row, degree in rows if degree <= self.degree]):
                return None if self.needed else []
            divisor = RECURRENCES.common_divisor(low, self.order, ring)
            if len(divisor) > 1 and len(divisor := RECURRENCES.gcrd(own, divisor, ring)) > 1:
                return image(divisor)
        return None
