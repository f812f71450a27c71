"""Polynomial and rational solutions of differential operators that are built to have them."""

from functools import reduce
from random import Random

import pytest
from flint import fmpz_poly
from sympy.abc import t

from dfinite import DifferentialOperator, polynomial_solutions, rational_solutions
from dfinite.rings.dependence import first_relation
from dfinite.rings.rational_function import RationalFunction

x, D = DifferentialOperator.generators()


def fraction(random):
    factors = [fmpz_poly(p) for p in ([0, 1], [1, 1], [-1, 2], [1, 0, 1], [-2, 0, 0, 1])]
    powers = (RationalFunction(p) ** random.randint(-3, 2) for p in random.sample(factors, 2))
    return reduce(RationalFunction.__mul__, powers) * fmpz_poly([random.randint(1, 5), 1])


def annihilator(f):
    return D - f.derivative() / f


def spans(basis, f):
    """By the first dependence over Q among values."""
    rows = [[RationalFunction(g(point)) for point in range(3, 12)] for g in (*basis, f)]
    return len(first_relation(rows)) == len(basis) + 1


@pytest.mark.parametrize("seed", range(25))
def test_planted_solutions_are_found_and_no_others(seed):
    random = Random(seed)
    f, g = fraction(random), fraction(random)
    other = random.choice([D - 1, 2 * x * D - 1, x * D**2 + D + x, (x * x + 1) * D - 1])
    operator = annihilator(f).lclm(annihilator(g)).lclm(other)
    basis = rational_solutions(operator).basis
    assert len(basis) == 2 and spans(basis, f) and spans(basis, g)
    h = fraction(random)
    assert other(rational_solutions(other, other(h)).particular) == other(h)


def test_polynomials():
    found = polynomial_solutions((x * D - 19).lclm(x * D - 4).lclm(x * D + 1))
    assert [*map(str, found.basis)] == ["x^4", "x^19"]
    assert polynomial_solutions(x * D - 3, [0, 0, 0, 1]).particular is None
    assert rational_solutions(x * (x * D - 5), 1).particular(7) * 42 == -1
    assert rational_solutions(x * D, 1).particular is None


def test_a_parameter_is_generic():
    assert not polynomial_solutions(x * D - t).basis
    [f] = rational_solutions((x - t) * D + 2).basis
    assert f.denominator.degree() == 2 and not ((x - t) * D + 2)(f)
