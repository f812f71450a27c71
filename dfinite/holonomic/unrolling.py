"""The terms of a recurrence, one after another."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import count
from operator import mul
from typing import NamedTuple

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from dfinite import budget
from dfinite.budget import report
from dfinite.errors import InputError
from dfinite.rings.numbers import decimal
from dfinite.rings.parameters import Parametric, Scalar

Terms = Callable[[int], fmpq]

_ZERO = fmpz()
# A prime, so that periodic zeros do not hide the size of the terms.
_STRIDE = 251


class Letters(NamedTuple):
    """How an author wrote an equation: its lowest term was name(variable + lowest_shift)."""

    name: str = "a"
    variable: str = "n"
    lowest_shift: int = 0


def unroll(
    polynomials: Sequence[fmpz_poly],
    given: Mapping[int, fmpq],
    offset: int,
    valid_from: int,
    right: Callable[[int], fmpq | None] | None = None,
    letters: Letters | None = None,
) -> Iterator[fmpz | fmpq]:
    """a(offset), a(offset+1), … with Σ_i p_i(n)·a(n+i) = right(n) for n ≥ valid_from.

    Without `right` that side is 0. Where it is None the equation has a pole, and says nothing.
    A term that the equation leaves open must be given, and other given terms are checked, each
    when it is reached. Integers come as fmpz, which spares a gcd for each operation.
    """
    *lower, leading = polynomials
    order, (name, variable, lowest_shift) = len(lower), letters or Letters()

    def symbol(n: int) -> str:
        return f"{name}({decimal(n + order)})"

    def place(n: int, sign: str = "=") -> str:
        return f"{variable} {sign} {decimal(n - lowest_shift)}"

    def free(n: int, cause: str) -> fmpz | fmpq:
        if n + order not in given:
            raise InputError(
                f"{symbol(n)} needs an initial value of its own: {cause} at {place(n)}"
            )
        return _narrowed(given[n + order])

    window: deque[fmpz | fmpq] = deque(maxlen=order)
    for index in range(offset, valid_from + order):
        if index not in given:
            raise InputError(
                f"{symbol(index - order)} is not given: the recurrence needs "
                f"{decimal(valid_from + order - offset)} initial values, from index {offset} on"
            )
        window.append(term := _narrowed(given[index]))
        yield term
    last = max(given, default=offset) - order
    columns = (map(p, count(valid_from)) for p in (-leading, *lower))
    for n, c, *row in zip(count(valid_from), *columns):
        # Starting the sum from 0 would copy a large number once more for each term.
        products = map(mul, row, window)
        rest = sum(products, next(products, _ZERO))
        if right:
            rest = None if (value := right(n)) is None else rest - _narrowed(value)
        if rest is None:
            term = free(n, "the equation has a pole")
        elif not c:
            if rest:
                raise InputError(
                    f"no value of {symbol(n)} satisfies the equation at {place(n)}: "
                    "its coefficient vanishes and the other terms do not cancel"
                )
            term = free(n, "its coefficient vanishes")
        elif isinstance(rest, fmpz) and isinstance(c, fmpz):
            quotient, remainder = divmod(rest, c)
            term = fmpq(rest, c) if remainder else quotient
        else:
            term = _narrowed(rest / c)
        if n <= last and given.get(n + order, term) != term:
            later = (
                f"; if the equation starts later, give its range, as in 'for {place(n + 1, '>=')}'"
            )
            where = f" at {place(n)}{later}" if letters else ""
            raise InputError(f"the given {symbol(n)} contradicts the equation{where}")
        window.append(term)
        yield term


def _narrowed(term: fmpq) -> fmpz | fmpq:
    return term.numerator if isinstance(term, fmpq) and term.denominator == 1 else term


def widened(term: Scalar) -> Scalar:
    return term if isinstance(term, Parametric) else fmpq(term)


def residual(polynomials: Sequence[fmpz_poly], term: Terms, n: int) -> fmpq:
    """Σ_i p_i(n)·a(n+i)."""
    return sum((p(n) * term(n + i) for i, p in enumerate(polynomials)), fmpq())


def least_start(polynomials: Sequence[fmpz_poly], term: Terms, start: int, offset: int = 0) -> int:
    """The least index from which a recurrence holds, given that it does from `start` on."""
    while start > offset and not residual(polynomials, term, start - 1):
        start -= 1
    return start


class KnownTerms:
    """The terms of a stream that starts at `offset`, kept as they come; zero before the offset."""

    def __init__(self, stream: Iterator[fmpz | fmpq], offset: int = 0) -> None:
        self._stream, self._offset = stream, offset
        self._terms: list[fmpq] = []
        self._error: Exception | None = None

    def __call__(self, index: int) -> fmpq:
        position = index - self._offset
        require_reachable(position)
        while len(self._terms) <= position:
            if self._error:
                raise self._error
            try:
                self._terms.append(term := widened(next(self._stream)))
            except Exception as error:
                # The stream has ended with this, so whoever asks again gets the same answer.
                self._error = error
                raise
            report("terms", known := len(self._terms))
            if known % _STRIDE == 0:
                # Terms grow at least linearly in size, and are copied as they are used.
                megabytes = term.height_bits() * position**2 // known >> 22
                budget.require("megabytes", megabytes, f"the memory in MB for {index} terms")
        return self._terms[position] if position >= 0 else fmpq()


def coefficients_of(truncation: Callable[[int], fmpq_poly]) -> Iterator[fmpq]:
    """All coefficients of the series that is truncation(N) modulo x^N."""
    known = 0
    while True:
        start = truncation(precision := 2 * known + 8)
        yield from (start[n] for n in range(known, precision))
        known = precision


def require_reachable(count: int) -> None:
    """Refuse an initial value that lies too far out, as one at a large singular index does."""
    budget.require("terms", count, "the distance to an initial value that the result needs")
