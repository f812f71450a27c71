import random
from math import prod

import pytest
import sympy
from flint import fmpq_poly, fmpz_poly

from dfinite.rings.number_fields import (
    FieldPolynomial,
    NumberField,
    adjoin,
    embedded,
    factor,
    in_least_field,
)

N = fmpz_poly([0, 1])


@pytest.mark.parametrize("seed", range(12))
def test_division_and_factoring_undo_products(seed):
    rng = random.Random(seed)
    field = NumberField(rng.choice([3 * N - 1, N**2 + 1, 2 * N**3 - 3]))

    def monic(degree):
        numbers = [field(fmpq_poly([rng.randint(-3, 3) for _ in range(3)])) for _ in range(degree)]
        return FieldPolynomial.of(field, [*numbers, 1])

    a, b, c = monic(1), monic(2), monic(3)
    assert divmod(a * c + b, c) == (a, b)
    factors = dict(factor(a**2 * b * c * 5))
    assert factors[a] >= 2
    assert prod((f**e for f, e in factors.items()), start=a**0) == a**2 * b * c


@pytest.mark.parametrize("polynomial", [N**4 + 1, N**4 - 2, N**4 - 10 * N**2 + 1, N**2 - 3])
def test_factor_degrees_agree_with_sympy(polynomial):
    x = sympy.Symbol("x")
    theirs = sympy.Poly([int(c) for c in polynomial.coeffs()[::-1]], x, extension=sympy.sqrt(2))
    ours = factor(FieldPolynomial(NumberField(N**2 - 2), [polynomial]))
    assert sorted(f.degree() for f, _ in ours) == sorted(
        f.degree() for f, _ in theirs.factor_list()[1]
    )


def test_going_up_and_down():
    small = NumberField(N**2 - 2)
    image, root = adjoin(FieldPolynomial.of(small, [-1 - small.generator, 0, 1]))
    assert (image.field.degree, image**2, root**2) == (4, 2, 1 + image)
    assert embedded(small.generator + 1, image) == root**2
    assert in_least_field([image, 3 * image]) == [small.generator, 3 * small.generator]
    assert in_least_field([root, image]) == in_least_field([-root, image])
