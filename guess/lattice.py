"""Recurrences from too few equations (Kauers and Koutschan, "Guessing with little data", 2022).

The integer solutions of the equations form a lattice, in which a true recurrence is a vector much
shorter than the others. It is believed only if it then satisfies equations that it has not seen.
"""

from collections.abc import Iterator, Sequence

from flint import fmpq_poly, fmpz, fmpz_mat, fmpz_poly

from .evidence import Information
from .fields import Term, residues, word_primes
from .kinds import RECURRENCES
from .questions import Fit
from .workers import Progress

# The first equations say little, and often fail.
_DROPPED = 2
_WITHHELD = 2
_LEAST_LUCK = 24
_MOST_UNKNOWNS = 64
# Unknowns for each equation, in the order tried.
_EXCESS = (1.25, 1.6, 2.1)
# Σ unknowns²·bits over all the lattices, which is about proportional to the time.
_BUDGET = 25 * 10**6

Vector = list[fmpz]


def short_recurrence(terms: Sequence[Term], indices: range, progress: Progress) -> Fit | None:
    """The first recurrence that predicts the last terms, among shapes of growing size."""
    bits = sum(int((t.numerator * t.denominator).bit_length()) for t in terms)
    prime = next(p for p in word_primes() if residues(terms, p) is not None)
    information, spent = Information(terms, prime, indices), 0
    for done, (order, degree) in enumerate(_shapes(len(terms))):
        progress("lattices", done, None)
        unknowns = (order + 1) * (degree + 1)
        spent += unknowns**2 * (bits + len(terms) ** 2)
        if spent > _BUDGET:
            break
        if bits >= 4 * unknowns and (found := _fitted(terms, order, degree, information)):
            return found
    return None


def _shapes(terms: int) -> Iterator[tuple[int, int]]:
    """Orders and degrees with a few more unknowns than equations, then with many more."""
    tried: set[tuple[int, int]] = set()
    for excess in _EXCESS:
        degrees = {}
        for order in range(1, terms // 2 + 1):
            equations = terms - order - _WITHHELD
            degrees[order] = min(int(excess * equations), _MOST_UNKNOWNS) // (order + 1) - 1
        for order, degree in degrees.items():
            beyond_linear_algebra = (order + 1) * (degree + 1) >= terms - order - _DROPPED
            if degree > max(0, degrees.get(order + 1, 0)) and beyond_linear_algebra:
                if (order, degree) not in tried:
                    yield order, degree
                tried.add((order, degree))


def _fitted(terms: Sequence[Term], order: int, degree: int, information: Information) -> Fit | None:
    centre = order // 2 + 1
    equations = [
        _equation(terms[n : n + order + 1], n + centre, degree)
        for n in range(_DROPPED, len(terms) - order)
    ]
    unknowns = (order + 1) * (degree + 1)
    basis = [[fmpz(i == j) for j in range(unknowns)] for i in range(unknowns)]
    shortest, luck, confirmed, fitted = basis[0], 0, 0, 0
    for number, equation in enumerate(equations, 1):
        residuals = (fmpz_mat(basis) * fmpz_mat(unknowns, 1, equation)).entries()
        if not (content := fmpz_poly(residuals).content()):
            continue
        if sum(x * y for x, y in zip(shortest, equation, strict=True)):
            if number > len(equations) - _WITHHELD:
                return None
            luck, confirmed, fitted = 0, 0, number
        else:
            # An arbitrary short vector passes once in about this many bits.
            luck += (sorted(map(abs, residuals))[len(basis) // 2] // content).bit_length()
            confirmed += 1
        if not (basis := _kernel(basis, [x // content for x in residuals])):
            return None
        if not confirmed or (basis[0] != shortest and _norm(basis[0]) < _norm(shortest)):
            shortest, luck, confirmed, fitted = basis[0], 0, 0, number
    if confirmed < _WITHHELD or luck < _LEAST_LUCK:
        return None
    rows = (shortest[i * (degree + 1) : (i + 1) * (degree + 1)] for i in range(order + 1))
    coefficients = [fmpz_poly(row)(fmpz_poly([centre, 1])) for row in rows]
    while not coefficients[-1]:
        coefficients.pop()
    # With a lower order than was tried, the last terms were in no equation.
    if RECURRENCES.start(coefficients, terms, fmpz_poly) > _DROPPED:
        return None
    tally = information.tally(_DROPPED + order + fitted)
    return None if tally.weak else Fit(coefficients, _DROPPED, tally)


def _equation(window: Sequence[Term], n: int, degree: int) -> Vector:
    """The values of n^j·a(n+i), scaled to integers."""
    integers = fmpq_poly(list(window)).numer()
    return [integers[i] * n**j for i in range(len(window)) for j in range(degree + 1)]


def _kernel(basis: list[Vector], residuals: Vector) -> list[Vector]:
    """A reduced basis of the vectors with residual 0. A heavy column forces them to the front."""
    size = max(map(abs, basis[-1])).bit_length() + max(map(abs, residuals)).bit_length() // len(
        basis
    )
    weight = fmpz(2) ** (size + 30)
    rows = [[*vector, weight * x] for vector, x in zip(basis, residuals, strict=True)]
    return [row[:-1] for row in fmpz_mat(rows).lll(False, 0.9, 0.55).tolist() if not row[-1]]


def _norm(vector: Vector) -> fmpz:
    return sum((x * x for x in vector), fmpz())
