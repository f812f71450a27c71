import random

import pytest
import sympy
from flint import acb, acb_poly, fmpq, fmpz_poly

from dfinite.ore.frobenius import Frobenius, LocalOperator
from dfinite.rings.number_fields import RATIONALS, NumberField

t, log = sympy.symbols("t log")


def local(coefficients, point=None, scale=1):
    return LocalOperator.at([*map(fmpz_poly, coefficients)], point or RATIONALS(0), scale)


def rational(x):
    return sympy.Rational(str(x.rational()))


def test_bessel_of_order_zero():
    [family] = local([[0, 1], [1], [0, 1]]).families()
    assert (family.starts, family.logarithms) == ([(0, 0), (0, 1)], [1, 2])
    first, second = family.rows(5)
    assert first == [[1], [], [fmpq(-1, 4)], [], [fmpq(1, 64)]]
    assert second[4] == [fmpq(-3, 128), fmpq(1, 64)]


def test_a_gap_between_exponents_may_or_may_not_bring_a_logarithm():
    [bessel] = local([[-1, 0, 1], [0, 1], [0, 0, 1]]).families()
    assert (bessel.exponent, bessel.multiplicities, bessel.logarithms) == (-1, {0: 1, 2: 1}, [2, 1])
    [spherical] = local([[-1, 0, 4], [0, 4], [0, 0, 4]]).families()
    assert (spherical.exponent, spherical.logarithms) == (fmpq(-1, 2), [1, 1])


def test_algebraic_points_and_exponents():
    root = NumberField(fmpz_poly([-2, 0, 1])).generator
    # ((x - √2)/(x + √2))^(√2/4) = (-u/2)^(√2/4)·(1 - u/2)^(-√2/4), with x = √2·(1 - u).
    [family] = local([[-1], [-2, 0, 1]], root, -root).families()
    assert family.exponent == root / 4
    assert family.rows(2) == [[[1], [root / 8]]]
    [family] = local([[1], [0, 1], [0, 0, 1]]).families()
    assert family.exponent**2 == -1


def test_an_irregular_point_has_too_few_exponents():
    euler = local([[1], [-1, 3], [0, 0, 1]])
    [family] = euler.families()
    assert not euler.is_regular
    assert family.rows(5) == [[[1], [1], [2], [6], [24]]]


@pytest.mark.parametrize("seed", range(12))
def test_the_solutions_satisfy_the_equation_exactly_and_in_balls(seed):
    rng = random.Random(seed)
    indicial = sympy.prod(2 * t - rng.choice([-2, 0, 0, 1, 2, 3, 4]) for _ in range(3))
    coefficients = []
    for i in range(4):
        indicial, constant = sympy.div(indicial, t - i, t)
        coefficients.append([0] * i + [int(constant), rng.randint(-3, 3), rng.randint(-3, 3)])
    operator = local(coefficients)
    assert sum(len(family.starts) for family in operator.families()) == 3
    for family in operator.families():
        exponent, solutions = rational(family.exponent), family.rows(7)
        assert family.logarithms == [max(map(len, rows)) for rows in solutions]
        for rows in solutions:
            y = sum(
                rational(c) * t**n * log**k / sympy.factorial(k)
                for n, row in enumerate(rows)
                for k, c in enumerate(row)
            )
            total = 0
            for i, q in enumerate(coefficients):
                total += sum(c * t**j for j, c in enumerate(q[i:])) * y
                y = sympy.expand((exponent - i) * y + t * y.diff(t) + y.diff(log))
            assert all(sympy.expand(total).coeff(t, n) == 0 for n in range(7))
        balls = Frobenius(
            [acb_poly(c.rational()) for c in operator.coefficients],
            acb(int(exponent.p)),
            family.multiplicities,
            [{start: 1} for start in family.starts],
            family.logarithms,
            int(exponent.q),
        )
        for n in range(7):
            for rows, row in zip(solutions, balls.step(), strict=True):
                exact = [c.rational() for c in rows[n]] + [0] * (len(row) - len(rows[n]))
                assert all(x.overlaps(acb(c)) for x, c in zip(row, exact, strict=True))
