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

With parameters the order is that over Q(a, b, …). Numbers for them at which no term has a pole can
only lower it: restrict M to a line through them, and cancel the power of the line's coordinate that
divides it. So the least order at such numbers bounds it from below.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count, islice
from typing import Any

from flint import fmpq, fmpz, fmpz_poly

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
from dfinite.errors import LimitError, UndecidedError
from dfinite.holonomic.sequences import Recurrence
from dfinite.holonomic.unrolling import require_reachable
from dfinite.ore.operators import ShiftOperator
from dfinite.rings.atoms import is_free
from dfinite.rings.dependence import first_relation
from dfinite.rings.parameters import Parametric, Scalar, parameters_of, specialised
from dfinite.rings.polynomials import (
    cleared,
    integer_polynomial,
    integer_roots,
    polynomial_of,
    primitive,
    shifted,
)
from dfinite.rings.rational_function import RationalFunction
from dfinite.solve.reduction import past_roots
from dfinite.solve.right_factors import degree_bounds

_PRIMES_TO_TRY = 4
_SPARE_EQUATIONS = 8
_SAMPLES = 3
# Elimination over the parameters swells, and the recurrence at hand is already an answer.
_MOST_GENERIC_UNKNOWNS, _MOST_GENERIC_SECONDS = 60, 10


@dataclass(frozen=True)
class LeastOrder:
    """The sequence by the `recurrence` of the least order found.

    The least order is that one, or else one of those `not_excluded`, and then `reason` says why
    they are open. `bounds` pairs each order that a factor may have with a bound on its degree.
    With parameters, all this is about their generic values.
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
    while True:
        search = _Search(a := tidied(a))
        try:
            smaller = search.smaller_for_generic_values() if a.parameters else search.smaller()
        except (LimitError, UndecidedError) as error:
            smaller, search.reason = None, str(error)
        if smaller is None:
            orders, bounds = tuple(sorted(search.open)), tuple(sorted(search.bounds.items()))
            return LeastOrder(a, orders, search.reason * bool(orders), bounds)
        a = smaller


def tidied(a: Recurrence) -> Recurrence:
    """With no needless shift or common factor, and from the least index at which it holds."""
    with suppress(LimitError):
        b = _stated(a, list(a.polynomials), a.valid_from)
        if len(b.initial) <= len(a.initial):
            return b
    return a


def _stated(a: Recurrence, polynomials: list[fmpz_poly], start: int) -> Recurrence:
    b = Recurrence.reduced(
        polynomials, a.known_terms(), holds_from=start, offset=a.offset, guessed=a.guessed
    )
    if a.parameters:
        b.read_from(a.subs, a.remark)
    return b


def _proved(a: Recurrence, polynomials: list[fmpz_poly], start: int) -> Recurrence | None:
    """The same sequence by a lower order, if these polynomials kill it from `start` on."""
    if len(polynomials) > a.order or a.operator % ShiftOperator(polynomials):
        return None
    require_reachable((start := _past(polynomials[-1:], start)) - a.offset)
    first = map(a.known_terms(), range(start, start + len(polynomials) - 1))
    if not Recurrence(polynomials, first, offset=start).compare(a):
        return None
    return _stated(a, polynomials, start)


def _past(polynomials: list[fmpz_poly], start: int) -> int:
    return max([start, *(n + 1 for p in polynomials for n in integer_roots(p))])


def _without_atoms(terms: list[Scalar]) -> list[Scalar]:
    """The terms over a product of powers and values of Γ, which is not zero."""
    if isinstance(x := next(filter(None, terms)), Parametric):
        for atom in x.atoms:
            if atom.head in ("gamma", "power"):
                top, bottom = (
                    dict(y.factor()[1]) if isinstance(y, Parametric) else {}
                    for y in (x.numer(), x.denom())
                )
                unit = atom.value ** (bottom.get(atom.value, 0) - top.get(atom.value, 0))
                terms = [term * unit for term in terms]
    return terms


def _samples(polynomials: list[fmpz_poly], start: int, first: list[Scalar]) -> Iterator[Recurrence]:
    """The sequence at fractions with distinct prime denominators, which are seldom special."""
    names = parameters_of(*polynomials, *first)
    primes = (p for p in count(7) if fmpz(p).is_prime())
    for _ in range(_SAMPLES):
        values = {x: fmpq(2 * p + 3, p) for x, p in zip(names, primes, strict=False)}
        rows = [polynomial_of([specialised(c, values) for c in p.coeffs()]) for p in polynomials]
        if rows[-1] and past_roots([rows[-1].numer()], start) == start:
            with suppress(ZeroDivisionError):
                yield Recurrence(
                    cleared(rows), [specialised(x, values) for x in first], offset=start
                )


def _generic_relation(a: Recurrence, start: int, order: int, degree: int) -> list[fmpz_poly] | None:
    """One that some terms obey, from `start` on."""
    term, width = a.known_terms(), degree + 1
    equations = []
    for k in range((order + 1) * width + a.order + 2):
        window = [term(start + k + i) for i in range(order + 1)]
        scale = fmpq(1) / next(filter(None, window), 1)
        equations.append([x * scale * k**j for x in window for j in range(width)])
    columns = ([RationalFunction.of(x) for x in column] for column in zip(*equations, strict=True))
    try:
        numbers = [p[0] for p in first_relation(columns)]
    except ValueError:
        return None
    rows = (numbers[i : i + width] for i in range(0, len(numbers), width))
    return [shifted(integer_polynomial(row), -start) for row in rows]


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

    def smaller_for_generic_values(self) -> Recurrence | None:
        if not (a := self.a).order:
            return None
        if not a.polynomials[0]:
            return _stated(a, list(a.polynomials), a.valid_from)
        polynomials = primitive(a.polynomials)
        start = _past([a.polynomials[0], a.polynomials[-1]], max(a.valid_from, 0))
        budget.require("singularity", start - a.offset, "the index past all singularities")
        if not any(first := [*map(a.known_terms(), range(start, start + a.order))]):
            return _stated(a, [fmpz_poly([1])], start)
        if not is_free(*polynomials, *(first := _without_atoms(first))):
            raise UndecidedError("the functions of the parameters may not be independent")
        self.reason, shapes = "the terms have poles at the values tried", []
        for found in map(least_order, _samples(polynomials, start, first)):
            b = found.recurrence
            self.open -= set(range(min((b.order, *found.not_excluded))))
            self.reason = found.reason or f"an order {b.order} shows at the values tried"
            if b.order == a.order:
                return None
            shapes.append((b.order, b.degree))
        if shapes and (max(shapes)[0] + 1) * (max(shapes)[1] + 1) <= _MOST_GENERIC_UNKNOWNS:
            with suppress(LimitError), replace(budget.limits(), seconds=_MOST_GENERIC_SECONDS):
                if relation := _generic_relation(a, start, *max(shapes)):
                    return _proved(a, relation, start)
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
        proved: list[Recurrence] = []

        def accept(polynomials: list[fmpz_poly]) -> bool:
            if (b := _proved(self.a, polynomials, ansatz.start)) is not None:
                proved.append(b)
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
