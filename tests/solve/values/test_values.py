import random
from decimal import Decimal
from fractions import Fraction
from math import factorial

import mpmath
import pytest
import sympy

from dfinite import InputError, LimitError, Recurrence, UndecidedError
from dfinite.api.values import evaluate
from dfinite.holonomic.algebraic_series import AlgebraicSeries
from dfinite.holonomic.sequences import Series

mp = mpmath.mp.clone()
mp.dps = 130

EXP = Series([-1, 1], [1])
SINE = Series([1, 0, 1], [0, 1])
LOGARITHM = Series([0, 1, [1, 1]], [0, 1])
ARCTANGENT = Series([0, [0, 2], [1, 0, 1]], [0, 1])
GAUSS_INTEGRAL = Series([0, [0, 2], 1], [0, 1])


def bessel(k):
    return Series([[-k * k, 0, 1], [0, 1], [0, 0, 1]], {k: Fraction(1, 2**k * factorial(k))})


def hypergeometric(a, b, c):
    return Series([-a * b, [c, -a - b - 1], [0, 1, -1]], [1])


def number(x):
    return mp.mpf(x.numerator) / x.denominator if isinstance(x, Fraction) else mp.mpmathify(x)


def assert_close(value, expected, digits=100):
    assert abs(mp.mpmathify(value) - expected) < abs(expected) * mp.mpf(10) ** -digits


@pytest.mark.parametrize("x", [Fraction(1, 3), 7, -250, 3 + 40j])
def test_bessel_and_erf(x):
    for k in (0, 3):
        assert_close(evaluate(bessel(k), x, digits=100), mp.besselj(k, number(x)))
    x = x / 8
    assert_close(evaluate(GAUSS_INTEGRAL, x, digits=100), mp.erf(number(x)) * mp.sqrt(mp.pi) / 2)


@pytest.mark.parametrize("x", [0.25, Fraction(999, 1000), -1, -30, 5, 2 + 1j, 2 + 2**-12 * 1j])
def test_hypergeometric_inside_and_outside_the_disc(x):
    parameters = Fraction(1, 3), Fraction(2, 5), Fraction(7, 4)
    expected = mp.hyp2f1(*map(number, parameters), number(x))
    assert_close(evaluate(hypergeometric(*parameters), x, digits=100), expected)


@pytest.mark.parametrize("seed", range(5))
def test_random_hypergeometric_functions(seed):
    rng = random.Random(seed)
    a, b, c = (Fraction(7 * rng.randrange(-9, 9) + rng.randrange(1, 7), 7) for _ in range(3))
    x = complex(rng.uniform(-4, 4), rng.uniform(-4, 4))
    expected = mp.hyp2f1(number(a), number(b), number(c), x)
    assert_close(evaluate(hypergeometric(a, b, c), x, digits=30), expected, 30)


def test_points_on_a_cut_get_the_principal_branch():
    assert_close(evaluate(LOGARITHM, -3, digits=40), mp.log(-2), 40)
    assert_close(evaluate(ARCTANGENT, 2j, digits=40), mp.atan(2j), 40)
    assert_close(evaluate(ARCTANGENT, -2j, digits=40), mp.atan(-2j), 40)


def test_paths_choose_the_branch():
    assert_close(evaluate(LOGARITHM, -3, digits=40, path=[-1j]), mp.log(2) - mp.pi * 1j, 40)
    twice = [-1 + 1j, -2, -1 - 1j, 0] * 2
    assert_close(evaluate(LOGARITHM, 1, digits=40, path=twice), mp.log(2) + 4j * mp.pi, 40)


def test_an_algebraic_series():
    catalan = AlgebraicSeries([1, -1, [0, 1]], [1])
    assert_close(evaluate(catalan, -2, digits=50), mp.mpf(1) / 2, 50)


def test_apparent_singularities_are_no_obstacle():
    x = Series([-1, [0, 1]], [0, 1])
    assert_close(evaluate(EXP + x, 1, digits=50), mp.e + 1, 50)
    f = EXP + Series([2, [2, 1]], [1])
    for point in (-1, -3, -4, -5, 3):
        value = evaluate(f, point, digits=30)
        assert isinstance(value, mpmath.mpf)
        assert_close(value, mp.exp(point) + mp.mpf(4) / (2 + point) ** 2, 30)


def test_kinds_of_point():
    assert_close(evaluate(EXP, "0.1", digits=60), mp.exp(mp.mpf(1) / 10), 60)
    assert_close(evaluate(EXP, 0.1, digits=60), mp.exp(0.1), 60)
    assert_close(evaluate(EXP, mp.mpc(mp.pi, 1), digits=60), mp.exp(mp.pi + 1j), 60)
    assert_close(evaluate(ARCTANGENT, sympy.sqrt(3), digits=60), mp.pi / 3, 60)
    assert_close(evaluate(EXP, sympy.I * sympy.pi, digits=60), -1, 60)
    assert_close(
        evaluate(EXP, sympy.Rational(1, 3) + sympy.I, digits=60), mp.exp(mp.mpc(1, 3) / 3), 60
    )
    assert_close(evaluate(ARCTANGENT, 2 * sympy.I, digits=60), mp.atan(2j), 60)
    assert_close(evaluate(EXP, mpmath.pi, digits=60), mp.exp(mp.pi), 60)
    assert_close(evaluate(ARCTANGENT, mpmath.e, digits=60), mp.atan(mp.e), 60)
    assert_close(evaluate(EXP, Decimal("0.1"), digits=60), mp.exp(mp.mpf(1) / 10), 60)
    assert evaluate(EXP, 0) == 1
    assert mpmath.mp.dps == 15


def test_cancellation_and_zeros():
    assert_close(evaluate(EXP, -1000, digits=20), mp.exp(-1000), 20)
    assert_close(evaluate(SINE, mp.mpf(mp.pi), digits=20), mp.sin(+mp.pi), 20)
    with pytest.raises(UndecidedError, match="may be zero"):
        evaluate(SINE, sympy.pi)
    assert evaluate(SINE, sympy.pi, absolute=True) == 0


def test_polynomials_and_zero():
    assert evaluate(hypergeometric(-2, 1, 1), 5) == 16
    assert evaluate(Series([1]), 3) == 0


def test_refusals():
    with pytest.raises(InputError, match="diverges"):
        evaluate(Recurrence([[-1, -1], [1]], [1]).generating_function(), "0.01")
    with pytest.raises(InputError, match="no finite limit"):
        evaluate(LOGARITHM, -1)
    with pytest.raises(UndecidedError, match="irregular singular point"):
        evaluate(Series([1, [1, -2, 1]], [1]), 1)
    with pytest.raises(UndecidedError, match="a corner"):
        evaluate(LOGARITHM, -2, path=[-1])
    with pytest.raises(LimitError):
        evaluate(EXP, 10**12)
    for point in (float("inf"), mpmath.nan, "x", sympy.Symbol("x"), sympy.oo, None):
        with pytest.raises(InputError, match="not a point"):
            evaluate(EXP, point)


@pytest.mark.parametrize("side", [1, -1])
def test_a_path_that_grazes_a_singular_point(side):
    z = 2 + side * sympy.I / 1000
    w = mp.mpc(2, mp.mpf(side) / 1000)
    assert_close(evaluate(Series([-1, [1, -2, 1]], [1]), z, digits=30), mp.exp(w / (1 - w)), 30)
    assert_close(evaluate(LOGARITHM, -z, digits=30), mp.log(1 - w), 30)
