import random

import pytest
from flint import fmpq_poly, nmod_mat

from dfinite._guess.approximants import unpacked
from dfinite._guess.fields import Nodes, polynomials
from dfinite._guess.kinds import KINDS, RECURRENCES, primitive, series_root


@pytest.mark.parametrize("seed", range(30))
def test_the_degrees_of_the_basis_give_every_kernel_of_dense_algebra(seed):
    rng = random.Random(seed)
    prime, order, first = rng.choice([3, 7, 10007]), rng.randint(0, 4), rng.randrange(9)
    terms = [rng.choice([0, 1, rng.randrange(prime)]) for _ in range(rng.randint(8, 30))]
    ring, equations = polynomials(prime), range(len(terms) - order)
    basis = RECURRENCES.basis(terms, first, order, ring)
    rows = basis.rows()
    for degree in range(6):
        matrix = [
            [(first + n) ** j * terms[n + i] for i in range(order + 1) for j in range(degree + 1)]
            for n in equations
        ]
        nullity = len(matrix[0]) - nmod_mat(matrix, prime).rank()
        assert nullity == sum(max(0, degree + 1 - d) for d in basis.degrees)
    for packed in rows:
        row = unpacked(packed, order + 1, ring)
        assert not any(
            sum(p(first + n) * terms[n + i] for i, p in enumerate(row)) for n in equations
        )


@pytest.mark.parametrize("kind", KINDS.values(), ids=list(KINDS))
@pytest.mark.parametrize("prime", [2**61 - 1, 2**127 - 1])
def test_a_planted_right_factor_is_the_gcrd(kind, prime):
    rng, ring = random.Random(1), polynomials(prime)

    def operator(order):
        return [ring([rng.randrange(prime) for _ in range(3)]) for _ in range(order + 1)]

    def times(left, right):
        product = [ring([])] * (len(left) + len(right) - 1)
        for c in left:
            product[: len(right)] = [p + c * q for p, q in zip(product, right, strict=False)]
            right = kind.raised(right, ring)
        return product

    factor = operator(2)
    a, b = times(operator(3), factor), times(operator(2), factor)
    assert kind.gcrd(a, b, ring) == primitive(factor)


def test_a_fraction_is_found_only_with_values_to_spare():
    ring = polynomials(2**61 - 1)
    top, bottom = ring([3, 1, 4, 1]), ring([5, 9, 2, 6, 1])
    for count, expected in [(9, None), (10, (top, bottom)), (15, (top, bottom))]:
        points = range(100, 100 + count)
        assert Nodes(points, ring).fraction([top(x) / bottom(x) for x in points]) == expected


@pytest.mark.parametrize("shared", range(5))
def test_newton_finds_a_planted_root_beside_a_close_one(shared):
    rng = random.Random(shared)
    root = fmpq_poly([rng.randint(1, 9) for _ in range(30)])
    other = root + fmpq_poly([0] * shared + [1, 5])
    equation = [root * other, -root - other, fmpq_poly([1])]
    for precision in (shared + 1, 11, 37):
        found = series_root(equation, root.coeffs()[: shared + 1], precision)
        assert found == root.truncate(precision)
