"""The guesser's bare polynomials, made into objects with their initial values."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING

from flint import fmpq, fmpz_poly

from dfinite import budget
from dfinite._guess import RECURRENCES, Fit, Question, series_coefficients
from dfinite.errors import LimitError
from dfinite.holonomic.congruence import Congruence
from dfinite.holonomic.sequences import Recurrence
from dfinite.holonomic.unrolling import least_start, residual
from dfinite.ore.operators import ShiftOperator
from dfinite.rings.polynomials import integer_roots, shifted

if TYPE_CHECKING:
    from dfinite.holonomic.algebraic_series import AlgebraicSeries
    from dfinite.holonomic.sequences import Series

    GuessedEquation = Recurrence | Series | AlgebraicSeries | Congruence


def equation_of(found: Fit, terms: list[fmpq], offset: int, question: Question) -> GuessedEquation:
    """In the index of the terms, the first of which is a(offset)."""
    if question.modulus:
        return _congruence(found, terms, offset, question.kind, question.modulus)
    terms = terms + list(map(fmpq, found.continuation))
    if question.kind == "recurrence":
        return _recurrence(found, terms, offset)
    coefficients = series_coefficients(list(terms), question)
    if question.kind == "differential":
        from dfinite.holonomic.sequences import Series

        return Series(found.coefficients, coefficients, guessed=True)
    from dfinite.holonomic.algebraic_series import AlgebraicSeries

    return AlgebraicSeries(found.coefficients, coefficients, guessed=True)


def _congruence(found: Fit, terms: list[fmpq], offset: int, kind: str, p: int) -> Congruence:
    start = found.start
    while start and not residual(found.coefficients, terms.__getitem__, start - 1).p % p:
        start -= 1
    unit = pow(int(found.coefficients[-1].leading_coefficient()), -1, p)
    rows = (shifted(polynomial, -offset).coeffs() for polynomial in found.coefficients)
    coefficients = tuple(tuple(int(c) * unit % p for c in row) for row in rows)
    return Congruence(kind, coefficients, p, start + offset)


def _recurrence(found: Fit, terms: list[fmpq], offset: int) -> Recurrence:
    operator = found.coefficients
    start = least_start(operator, terms.__getitem__, found.start)
    singular = [n + found.order for n in integer_roots(operator[-1]) if n >= start]
    if (last := max(singular, default=0)) >= len(terms):
        with suppress(LimitError):
            terms = _across_singularities(operator, terms, min(last + 1, budget.limits().window))
    free = [n for n in [*range(start + found.order), *singular] if n < len(terms)]
    return Recurrence(
        [shifted(p, -offset) for p in operator],
        {n + offset: terms[n] for n in free},
        valid_from=start + offset,
        offset=offset,
        guessed=True,
    )


def _across_singularities(operator: list[fmpz_poly], terms: list[fmpq], length: int) -> list[fmpq]:
    """More terms, past the roots of the leading coefficient that a left multiple does not have.

    The first terms of (n - 100)·2ⁿ determine a(101), though their least recurrence does not.
    """
    multiple = ShiftOperator(operator).desingularized().polynomials()
    while len(terms := RECURRENCES.extended(operator, terms, length, fmpz_poly)) < length:
        n = len(terms) - len(operator) + 1
        longer = RECURRENCES.extended(multiple, terms, len(terms) + 1, fmpz_poly)
        if len(longer) == len(terms) or residual(operator, longer.__getitem__, n):
            break
        terms = longer
    return terms
