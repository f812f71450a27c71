"""The modular ways to the roots and factors of long polynomials, against FLINT's own."""

import random
from math import prod

import pytest
from flint import fmpz_poly

from dfinite.rings.polynomials import factorisation, integer_roots

PRIME = 2**31 - 1


@pytest.mark.parametrize("seed", range(20))
def test_long_polynomials(seed):
    rng = random.Random(seed)
    roots = [0, 1, -1, 7, 40_000, -(2**20), *rng.choice([[], [PRIME + 7, -(10**12)]])]
    linear = [fmpz_poly([-rng.choice(roots), rng.choice([1, 1, 3, 2000])]) for _ in range(8)]
    degrees = rng.choice([[85], [2, 83], [40, 45]])
    others = [fmpz_poly([rng.randint(-99, 99) for _ in range(d)] + [101]) for d in degrees]
    p = prod([*linear, *others], start=fmpz_poly([rng.choice([1, -6, PRIME])]))
    (content, factors), (expected, irreducibles) = factorisation(p), p.factor()
    assert (content, sorted(map(str, factors))) == (expected, sorted(map(str, irreducibles)))
    assert integer_roots(p) == sorted(root for root, _ in p.roots())


def test_a_long_product_of_linear_factors():
    p = prod(fmpz_poly([j, 1]) ** 2 for j in range(50))
    assert sorted(map(str, factorisation(p)[1])) == sorted(map(str, p.factor()[1]))
    assert integer_roots(p) == [*range(-49, 1)]
