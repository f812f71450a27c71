"""Sequences with and without a recurrence, from their definitions."""

from math import comb, isqrt

from flint import fmpq, fmpz, fmpz_poly


def catalan(count):
    return [comb(2 * n, n) // (n + 1) for n in range(count)]


def apery(count):
    return [sum((comb(n, j) * comb(n + j, j)) ** 2 for j in range(n + 1)) for n in range(count)]


def random_operator(rng, order, degree, size=9):
    """Its leading and trailing coefficients have no root n ≥ 0."""
    rows = [[rng.randint(-size, size) for _ in range(degree + 1)] for _ in range(order + 1)]
    for i in (0, -1):
        rows[i] = [abs(c) + 1 for c in rows[i]]
    return list(map(fmpz_poly, rows))


def unrolled(operator, first, count):
    terms = list(map(fmpq, first))
    for n in range(count - len(first)):
        rest = sum((p(n) * a for p, a in zip(operator[:-1], terms[n:], strict=True)), fmpq())
        terms.append(-rest / operator[-1](n))
    return terms


def obeys(relation, terms):
    return not any(
        sum(p(n) * terms[n + i] for i, p in enumerate(relation.coefficients))
        for n in range(relation.start, len(terms) - relation.order)
    )


def proportional(a, b):
    return len(a) == len(b) and all(p * b[-1] == q * a[-1] for p, q in zip(a, b, strict=True))


NOT_HOLONOMIC = {
    "Thue-Morse": lambda n: n.bit_count() % 2,
    "floor(n*sqrt(2))": lambda n: isqrt(2 * n * n),
    "floor(n*phi)": lambda n: (n + isqrt(5 * n * n)) // 2,
    "squares": lambda n: int(isqrt(n) ** 2 == n),
    "floor(sqrt(n))": isqrt,
    "2-adic valuation": lambda n: ((n + 1) & -(n + 1)).bit_length() - 1,
    "Moebius": lambda n: fmpz(n + 1).moebius_mu(),
    "partitions": lambda n: fmpz(n).partitions_p(),
    "n^n": lambda n: n**n,
    "floor(1.5^n)": lambda n: 3**n >> n,
    "n!*floor(log n)": lambda n: fmpz.fac_ui(n) * n.bit_length(),
}
