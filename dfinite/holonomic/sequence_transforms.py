"""Changes of index and of equation. These functions are methods of `Recurrence`."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from itertools import accumulate
from typing import TYPE_CHECKING

from flint import fmpq, fmpq_poly

from dfinite import budget
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import InputError
from dfinite.holonomic.known_terms import KnownTerms
from dfinite.holonomic.sequence_arithmetic import add, operand
from dfinite.ore.operators import ShiftOperator
from dfinite.rings.numbers import whole
from dfinite.rings.polynomials import integer_roots, shifted

if TYPE_CHECKING:
    from dfinite.holonomic.recurrence import Recurrence


def subsequence(
    a: Recurrence, step: int, shift: int = 0, *, start: int | None = None
) -> Recurrence:
    """a(step·n + shift), for n ≥ start.

    By default it starts at the same index as `a`, or as soon after that as its terms exist.
    """
    step, shift = whole(step, "the step"), whole(shift, "the shift")
    # Reducing S^(step·k) divides by the leading coefficient at the old index and above it.
    relation = a.operator.decimated(step, shift).polynomials()
    first = -((shift - a.offset) // step)
    start = max(a.offset, first) if start is None else whole(start, "the first index")
    if start < first:
        raise InputError(f"there is no a({step * start + shift}): the first index is {a.offset}")
    term, holds_from = a.known_terms(), -((shift - a.regular_from) // step)
    return a.reduced(
        relation,
        lambda n: term(step * n + shift),
        holds_from=holds_from,
        offset=start,
        guessed=a.guessed,
    )


def shift(a: Recurrence, by: int = 1) -> Recurrence:
    """a(n + by). A negative shift starts later, since it invents no term."""
    return subsequence(a, 1, by)


def starting_at(a: Recurrence, index: int) -> Recurrence:
    """The same terms at the same indices, from `index` on."""
    return subsequence(a, 1, start=index)


def partial_sums(a: Recurrence) -> Recurrence:
    """s(n) = a(offset) + … + a(n). Its difference s(n+1) - s(n) is a(n+1)."""
    operator = ShiftOperator(shifted(p, 1) for p in a.polynomials) * ShiftOperator([-1, 1])
    return _derived(a, operator, KnownTerms(accumulate(a.exact_terms()), a.offset))


def interlace(a: Recurrence, *others: object) -> Recurrence:
    """a(0), b(0), …, a(1), b(1), …: with m sequences, term m·n + j is term n of the j-th."""
    parts = [a, *(operand(a, b) for b in others)]
    period, first = len(parts), max(part.offset for part in parts)

    def spaced(residue: int, part: Recurrence) -> Recurrence:
        """One part with zeros between its terms, on which each of its equations is 0 = 0."""
        index, term = fmpq_poly([-residue, 1]) / period, part.known_terms()
        coefficients = [fmpq_poly()] * (period * part.order + 1)
        coefficients[::period] = [fmpq_poly(p)(index) for p in part.polynomials]
        return a.reduced(
            ShiftOperator(coefficients).polynomials(),
            lambda n: term(n // period) if n % period == residue else fmpq(),
            holds_from=period * part.regular_from,
            offset=period * first,
            guessed=part.guessed,
        )

    return reduce(add, (spaced(j, part) for j, part in enumerate(parts)))


@budget.scoped
def desingularized(a: Recurrence, *, limits: Limits = IN_FORCE) -> Recurrence:
    """The same sequence, by a recurrence whose leading coefficient has no removable factor."""
    return _derived(a, a.operator.desingularized(), a.known_terms())


@budget.scoped
def least_degree(a: Recurrence, order: int, *, limits: Limits = IN_FORCE) -> Recurrence:
    """The same sequence, by the left multiple of least degree among those of at most this order."""
    return _derived(a, a.operator.least_degree(order), a.known_terms())


def image_under(a: Recurrence, operator: ShiftOperator) -> Recurrence:
    """Σ c_i(n)·a(n+i), which is `operator(a)`."""
    if not isinstance(operator, ShiftOperator):
        raise InputError("only a shift operator acts on a sequence")
    poles = [n for c in operator.coefficients for n in integer_roots(c.denominator)]
    if poles and max(poles) >= a.offset:
        raise InputError(f"the operator has a pole at n = {max(poles)}")
    term = a.known_terms()
    return _derived(
        a,
        a.operator.annihilator_of(operator),
        lambda n: sum((c(n) * term(n + i) for i, c in enumerate(operator.coefficients)), fmpq()),
    )


def _derived(a: Recurrence, operator: ShiftOperator, term: Callable[[int], fmpq]) -> Recurrence:
    return a.reduced(
        operator.polynomials(), term, holds_from=a.regular_from, offset=a.offset, guessed=a.guessed
    )
