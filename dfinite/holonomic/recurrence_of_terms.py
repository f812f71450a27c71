"""From an equation and a way to compute terms, to a `Recurrence` with its range and values."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from flint import fmpq, fmpz_poly

from dfinite.holonomic.known_terms import require_reachable
from dfinite.holonomic.unrolling import residual
from dfinite.rings.polynomials import integer_roots, primitive, shifted

if TYPE_CHECKING:
    from dfinite.holonomic.recurrence import Recurrence


def least_start(
    polynomials: Sequence[fmpz_poly], term: Callable[[int], fmpq], start: int, offset: int = 0
) -> int:
    """The least index from which a recurrence holds, given that it does from `start` on."""
    while start > offset and not residual(polynomials, term, start - 1):
        start -= 1
    return start


def from_terms(
    polynomials: Sequence[fmpz_poly],
    term: Callable[[int], fmpq],
    *,
    holds_from: int,
    offset: int = 0,
    guessed: bool = False,
) -> Recurrence:
    """The recurrence of the sequence `term`, which is known to obey it from `holds_from` on.

    It is stated from the least index from which it holds.
    """
    from dfinite.holonomic.recurrence import Recurrence

    start = max(holds_from, offset)
    require_reachable(start - offset)
    start = least_start(polynomials, term, start, offset)
    order = len(polynomials) - 1
    free = [*range(offset, start + order)]
    free += [n + order for n in integer_roots(polynomials[-1]) if n >= start]
    initial = {n: term(n) for n in free}
    return Recurrence(polynomials, initial, valid_from=start, offset=offset, guessed=guessed)


def reduced(
    polynomials: Sequence[fmpz_poly],
    term: Callable[[int], fmpq],
    *,
    holds_from: int,
    offset: int = 0,
    guessed: bool = False,
) -> Recurrence:
    """As `from_terms`, with common factors cancelled, and of order 0 if that is shorter."""
    lowest = next(i for i, p in enumerate(polynomials) if p)
    polynomials = [shifted(p, -lowest) for p in polynomials[lowest:]]
    # Past the roots of the leading coefficient, so past those of the factor that is cancelled.
    start = max([offset, holds_from + lowest, *(n + 1 for n in integer_roots(polynomials[-1]))])
    candidates = [primitive(polynomials)]
    if not any(term(start + i) for i in range(len(polynomials) - 1)):
        candidates.insert(0, [fmpz_poly([1])])
    stated = (
        from_terms(p, term, holds_from=start, offset=offset, guessed=guessed) for p in candidates
    )
    return min(stated, key=lambda recurrence: len(recurrence.initial))
