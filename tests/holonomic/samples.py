"""Random operators, sequences and series, with their terms computed by other means."""

from fractions import Fraction
from math import prod

from flint import fmpq_poly, fmpz_poly

from dfinite.errors import InputError
from dfinite.holonomic.sequences import Recurrence, Series
from dfinite.rings.numbers import exact, python_number


def polynomial(rng, degree):
    return fmpz_poly([*(rng.randint(-3, 3) for _ in range(degree)), rng.choice([-2, -1, 1, 3])])


def operator(kind, rng, order, degree=1):
    return kind(polynomial(rng, rng.randint(0, degree)) for _ in range(order + 1))


def sequence(rng, count=120, offset=None):
    """A recurrence whose leading coefficient vanishes at small integers, and its terms by index.

    The term at such a root is arbitrary. If the others do not cancel there, either the whole
    equation gets the factor or its range starts later.
    """
    order = rng.choice([0, 1, 1, 1, 2, 2])
    offset = rng.choice([0, 0, 0, -2, 1, 3]) if offset is None else offset
    start = offset + rng.choice([0, 0, 2])
    roots = rng.sample(range(-1, 9), rng.choice([0, 1, 1, 2]))
    lower = [polynomial(rng, rng.randint(0, 1)) * (rng.random() > 0.1) for _ in range(order)]
    leading = prod((fmpz_poly([-r, 1]) for r in roots), start=fmpz_poly([rng.randint(1, 2)]))
    terms, given, factor, valid_from = {}, {}, fmpz_poly([1]), start
    for index in range(offset, offset + count):
        n = index - order
        rest = sum(int(p(n)) * terms[n + i] for i, p in enumerate(lower)) if n >= start else 0
        if n >= start and n not in roots:
            terms[index] = Fraction(-rest, int(leading(n)))
        else:
            terms[index] = Fraction(rng.randint(-4, 4))
        if rest and n in roots and rng.random() < 0.7:
            factor *= fmpz_poly([-n, 1])
        elif rest and n in roots:
            valid_from = n + 1
        if index < 14:
            given[index] = terms[index]
    polynomials = [p * factor for p in [*lower, leading]]
    return Recurrence(polynomials, given, valid_from=valid_from, offset=offset), terms


def series(rng, count=40):
    """A series, often at a singular point with exponents far apart, and its first coefficients."""
    while True:
        x = fmpz_poly([0, 1])
        a, b = rng.randint(-2, 7), rng.randint(0, 3)
        p, q = polynomial(rng, 1), polynomial(rng, 0)
        polynomials, free = rng.choice(
            [
                ([p, q, 1 + q * x], [0, 1]),
                ([-b + x * p, x + q * x**2], [b]),
                ([a * b + q * x ** rng.randint(1, 3), (1 - a - b) * x, x**2], [a, b]),
            ]
        )
        try:
            f = Series(polynomials, {k: rng.randint(-2, 3) for k in free if k >= 0})
        except InputError:
            continue
        y = fmpq_poly([exact(c) for c in f.terms(count + 2)])
        derivatives = [y, y.derivative(), y.derivative().derivative()]
        assert not sum(c * d for c, d in zip(polynomials, derivatives, strict=False)).truncate(
            count
        )
        return f, y.truncate(count)


def coefficients(y, count):
    return [python_number(y[k]) for k in range(count)]
