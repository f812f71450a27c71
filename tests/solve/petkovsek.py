"""Petkovšek's algorithm Hyper (1992) as he gave it: every pair of divisors, by linear algebra.

It is the oracle for small operators, and shares no code with the solver.
"""

from itertools import product
from math import prod

from flint import fmpq_mat, fmpq_poly

N = fmpq_poly([0, 1])


def divisors(polynomial):
    factors = fmpq_poly(polynomial).factor()[1]
    for powers in product(*(range(e + 1) for _, e in factors)):
        divisor = prod((f**e for (f, _), e in zip(factors, powers, strict=True)), start=N**0)
        yield divisor / divisor.leading_coefficient()


def polynomial_solutions(coefficients, degree):
    images = [sum(q * (N + i) ** d for i, q in enumerate(coefficients)) for d in range(degree + 1)]
    rows = range(max(1, *(len(image) for image in images)))
    matrix = fmpq_mat([[image[i] for image in images] for i in rows])
    kernel, nullity = matrix.numer_denom()[0].nullspace()
    return [fmpq_poly([kernel[d, j] for d in range(degree + 1)]) for j in range(nullity)]


def hyper(coefficients, degree=14):
    """Ratios over Q, as pairs, that span the solutions whose C has at most this degree."""
    order, ratios = len(coefficients) - 1, []
    for a, b in product(divisors(coefficients[0]), divisors(coefficients[-1](N - order + 1))):
        moved = [
            fmpq_poly(p) * prod(a(N + j) if j < i else b(N + j) for j in range(order))
            for i, p in enumerate(coefficients)
        ]
        top = max(q.degree() for q in moved)
        for z, _ in fmpq_poly([q[top] for q in moved]).roots():
            if z:
                for c in polynomial_solutions([q * z**i for i, q in enumerate(moved)], degree):
                    ratios.append((z * a * c(N + 1), b * c))
    return ratios


def rank(ratios, start=1000, length=8):
    """The dimension of the span of the terms, from their values far out."""
    rows = []
    for top, bottom in ratios:
        rows.append([1])
        for n in range(start, start + length):
            rows[-1].append(rows[-1][-1] * fmpq_poly(top)(n) / bottom(n))
    return fmpq_mat(rows).rank() if rows else 0
