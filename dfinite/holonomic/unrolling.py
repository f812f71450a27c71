"""The terms of a recurrence, one after another."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import count
from operator import mul
from typing import TYPE_CHECKING

from flint import fmpq, fmpz, fmpz_poly

from dfinite.errors import InputError

if TYPE_CHECKING:
    from dfinite.holonomic.recurrence import Recurrence

_ZERO = fmpz()


def residual(polynomials: Sequence[fmpz_poly], term: Callable[[int], fmpq], n: int) -> fmpq:
    """Σ_i p_i(n)·a(n+i)."""
    return sum((p(n) * term(n + i) for i, p in enumerate(polynomials)), fmpq())


def unroll(recurrence: Recurrence, given: Mapping[int, fmpq]) -> Iterator[fmpz | fmpq]:
    """All terms from the offset on. Integers are fmpz, which spares a gcd for each operation."""
    *lower, leading = recurrence.polynomials
    order, start = recurrence.order, recurrence.valid_from
    window: deque[fmpz | fmpq] = deque(maxlen=order)
    for index in range(recurrence.offset, start + order):
        window.append(term := _narrowed(given[index]))
        yield term
    columns = (map(p, count(start)) for p in (-leading, *lower))
    for n, c, *row in zip(count(start), *columns):
        # Starting the sum from 0 would copy a large number once more for each term.
        products = map(mul, row, window)
        rest = sum(products, next(products, _ZERO))
        if not c:
            term = _narrowed(_free(n + order, rest, given))
        elif isinstance(rest, fmpz):
            quotient, remainder = divmod(rest, c)
            term = fmpq(rest, c) if remainder else quotient
        else:
            term = _narrowed(rest / c)
        window.append(term)
        yield term


def _narrowed(term: fmpq) -> fmpz | fmpq:
    return term.p if term.q == 1 else term


def _free(index: int, rest: fmpz | fmpq, given: Mapping[int, fmpq]) -> fmpq:
    """The term at a root of the leading coefficient, where the other terms must cancel."""
    if rest:
        raise InputError(
            f"no value of a({index}) satisfies the recurrence: its coefficient vanishes "
            "and the earlier terms do not cancel"
        )
    if index not in given:
        raise InputError(
            f"a({index}) needs an initial value of its own, because its coefficient vanishes"
        )
    return given[index]


def unroll_inhomogeneous(
    polynomials: Sequence[fmpz_poly],
    right: Callable[[int], fmpq],
    given: Mapping[int, fmpq],
    offset: int,
    valid_from: int,
) -> Iterator[fmpq]:
    """The terms with Σ_i p_i(n)·a(n+i) = right(n) for n ≥ valid_from; given ones are checked."""
    *lower, leading = polynomials
    window: deque[fmpq] = deque(maxlen=len(lower))
    for index in count(offset):
        if (n := index - len(lower)) < valid_from:
            if index not in given:
                raise InputError(f"a({index}) is not given, and the equation leaves it open")
            term = given[index]
        else:
            rest = sum((p(n) * a for p, a in zip(lower, window, strict=True)), -right(n))
            term = -rest / c if (c := leading(n)) else _free(index, rest, given)
            if given.get(index, term) != term:
                raise InputError(f"the value of a({index}) contradicts the equation")
        window.append(term)
        yield term
