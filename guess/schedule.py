"""Which orders to try on how many terms, cheapest first."""

from collections.abc import Iterator
from itertools import chain
from math import isqrt

from .kinds import KINDS, Kind
from .results import Question

# The most that order·terms² may be in one run of the closing sweep.
_BUDGET = 3 * 10**8
_DENSE_SWEEP = 400
_LONGEST_FOR_HIGH_ORDERS = 1_000

Attempt = tuple[int, int]


def windows(most: int) -> Iterator[int]:
    """Growing numbers of terms, up to `most`."""
    length = 32
    while 5 * length < 4 * most:
        yield length
        length += length if length < 128 else length // 2
    yield most


def schedule(terms: int, question: Question) -> list[Attempt]:
    """Likely orders on growing windows, and on the last every order that could show more."""
    most = min(terms, question.window)
    if question.max_order is not None and question.max_degree is not None:
        most = min(most, 2 * (question.max_order + 3) * (question.max_degree + 3) + 32)
    growing = [likely(length, question) for length in windows(most)]
    sweep = [(_capped(order, question), most) for order in _corners(most, KINDS[question.kind])]
    # Long recurrences of degree 0 or 1 show in short windows, where they are affordable.
    short = (
        length for length in windows(most) if 256 < length < min(most, _LONGEST_FOR_HIGH_ORDERS)
    )
    sweep += [
        (_capped(length // parts - 2, question), length) for length in short for parts in (2, 3)
    ]
    bound = [(question.max_order, most)] if question.max_order else []
    favourites = {attempts[0] for attempts in growing}

    def price(attempt: Attempt) -> int:
        """The time of a run, doubled where it is less likely to find something."""
        order, length = attempt
        return (order + 3) * length * (length + 500) * (1 if attempt in favourites else 2)

    attempts = {
        (order, length) for order, length in chain(*growing, sweep, bound) if order < length
    }
    return sorted(sorted(attempts), key=price)


def likely(length: int, question: Question) -> list[Attempt]:
    """Three orders that between them cover most shapes of relation that so many terms can show."""
    balanced = max(1, isqrt(length) * 3 // 4)
    orders = [balanced, max(1, balanced // 3), 3 * balanced]
    return [*dict.fromkeys((_capped(order, question), length) for order in orders)]


def _capped(order: int, question: Question) -> int:
    """A relation within the bound may show first through its multiples of higher order."""
    return order if question.max_order is None else min(order, 2 * question.max_order + 2)


def _corners(length: int, kind: Kind) -> list[int]:
    """For each degree the greatest order that leaves two equations over; fewer if that is slow."""

    def degrees(order: int) -> int:
        return (length - kind.overhead(order) - 1) // (order + 1)

    orders: list[int] = []
    for order in range(1, min(length, _BUDGET // max(1, length) ** 2 + 1)):
        spaced = not orders or length <= _DENSE_SWEEP or 2 * order >= 3 * orders[-1]
        if degrees(order) > max(0, degrees(order + 1)) and spaced:
            orders.append(order)
    return orders
