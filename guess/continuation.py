"""More terms from a relation. One that is small may show where the one asked for does not.

A series with a short algebraic equation, for one, tends to have a long recurrence.
"""

from collections.abc import Iterator
from itertools import count
from math import factorial

from flint import fmpq, fmpq_poly, fmpz_poly

from .fields import Term
from .hermite_pade import series_coefficients
from .kinds import KINDS, substituted
from .results import Question, Relation

_BATCH = 32


def continued(terms: list[Term], relation: Relation, question: Question) -> Iterator[Term]:
    """The terms, and those that the answer to the question gives after them."""
    yield from terms
    known = [fmpq(c) for c in series_coefficients(terms, question)]
    for length in count(len(known), _BATCH):
        if question.kind == "algebraic":
            while len(known) < length + _BATCH:
                known = _newton(relation.coefficients, known)
        else:
            kind = KINDS[question.kind]
            known = kind.extended(relation.coefficients, known, length + _BATCH, fmpz_poly)
        for n, c in enumerate(known[length : length + _BATCH], length):
            yield c * factorial(n) if question.exponential else fmpq(c)
        if len(known) < length + _BATCH:
            return


def _newton(equation: list[fmpz_poly], terms: list[fmpq]) -> list[fmpq]:
    """f - P(f)/P′(f), which is right to 2N - v terms if P′(f) has the valuation v."""
    f, length, polynomial = fmpq_poly(terms), len(terms), list(map(fmpq_poly, equation))
    slope = substituted([p * i for i, p in enumerate(polynomial)][1:], f, length)
    valuation = next(v for v, c in enumerate(slope.coeffs()) if c)
    gain, slope = length - valuation, slope.right_shift(valuation)
    inverse, precision = fmpq_poly([1 / slope[0]]), 1
    while precision < gain:
        precision = min(2 * precision, gain)
        inverse = inverse.mul_low(2 - slope.mul_low(inverse, precision), precision)
    error = substituted(polynomial, f, 2 * length).right_shift(length + valuation)
    correction = error.mul_low(inverse, gain)
    return terms + [-correction[i] for i in range(gain)]
