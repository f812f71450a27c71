"""Each operation against the same operation on truncated series."""

import pickle
from math import comb, factorial
from random import Random

import pytest
from flint import fmpq, fmpq_poly, fmpz_poly

from dfinite.errors import InputError, LimitError, UndecidedError
from dfinite.holonomic.algebraic_series import AlgebraicSeries
from dfinite.holonomic.sequences import Recurrence, Series
from dfinite.rings.rational_function import RationalFunction
from tests.holonomic.samples import coefficients, polynomial, series

seeds = pytest.mark.parametrize("seed", range(20))
X = fmpz_poly([0, 1])
SIN, COS, EXP = Series([1, 0, 1], [0, 1]), Series([1, 0, 1], [1, 0]), Series([-1, 1], [1])


def check(result, expected, count=36):
    """Also from the equation and the initial values alone."""
    assert result.terms(count) == coefficients(expected, count)
    assert Series(result.operator, result.initial).terms(count) == coefficients(expected, count)


@seeds
def test_arithmetic(seed):
    rng = Random(seed)
    (f, u), (g, v) = series(rng), series(rng)
    check(f + g, u + v)
    check(2 - f - g, 2 - u - v)
    check(f * g, u * v)
    check(f**2, u**2)
    check(f * X**3 / (X - X**2), u * X**2 * fmpq_poly([1] * 40))
    check(f.derivative(), u.derivative())
    check(f.integral(), u.integral())
    check(f.desingularized(), u)
    check(f.least_degree(3), u)


@seeds
def test_operations_on_coefficients(seed):
    rng = Random(seed)
    (f, u), (g, v) = series(rng), series(rng)
    check(f.hadamard(g), fmpq_poly([u[k] * v[k] for k in range(40)]))
    check(f.borel(), fmpq_poly([u[k] / factorial(k) for k in range(40)]))
    check(f.laplace(), fmpq_poly([u[k] * factorial(k) for k in range(40)]))


@seeds
def test_substitution(seed):
    rng = Random(seed)
    f, u = series(rng, 20)
    top, c = polynomial(rng, 1) * X, rng.randint(-2, 2)
    inner = (top * fmpq_poly([c**k for k in range(20)])).truncate(20)
    check(f.compose(RationalFunction(top, 1 - c * X)), u(inner), 20)
    # y = top + c·y², solved by iteration.
    root = fmpq_poly()
    for _ in range(20):
        root = (top + c * root**2).truncate(20)
    check(f.compose(AlgebraicSeries([top, -1, c], [0])), u(root), 20)
    check(f.compose(0), u.truncate(1))


@seeds
def test_comparison(seed):
    rng = Random(seed)
    (f, u), (g, v) = series(rng), series(rng)
    assert f.compare(g).index == next((k for k in range(40) if u[k] != v[k]), None)
    assert (f * g).derivative().compare(f.derivative() * g + f * g.derivative()).proved
    late = rng.randint(35, 60)
    assert (f + EXP * X**late).compare(f).index == late
    assert pickle.loads(pickle.dumps(f)) == f == eval(repr(f))  # noqa: S307


def test_pythagoras():
    assert (SIN**2 + COS**2).compare(1).proved
    assert (COS**2 - SIN**2).compare(1).index == 2


def test_a_guess_stays_a_guess():
    guess = Series([-1, 1], [1], guessed=True)
    tree = AlgebraicSeries([[0, 1], -1, 1], [0], guessed=True)
    results = [SIN + guess, SIN * guess, guess * 0, guess - guess, guess / 2, SIN.hadamard(guess)]
    results += [guess.derivative(), guess.integral(), guess.borel(), guess.laplace()]
    results += [guess.compose(X), SIN.compose(tree), SIN + tree, tree.series()]
    assert all(result.guessed and result.recurrence.guessed for result in results)
    assert EXP.compare(guess)
    assert not EXP.compare(guess).proved


def test_the_equation_of_1_2_3_converts():
    assert Series([-2, [1, -1]], [1, 2, 3]).recurrence == Recurrence([[-2, -1], [1, 1]], [1])


@pytest.mark.parametrize("degree", [2, 3, 4])
def test_trees_are_counted_by_fuss_catalan_numbers(degree):
    trees = AlgebraicSeries([1, -1, *[0] * (degree - 2), [0, 1]])
    expected = [comb(degree * k, k) // ((degree - 1) * k + 1) for k in range(30)]
    assert trees.terms(30) == trees.series().terms(30) == expected
    assert pickle.loads(pickle.dumps(trees)) == trees == eval(repr(trees))  # noqa: S307


@seeds
def test_branches_that_agree_for_a_while_are_told_apart(seed):
    """The roots of (y - p)² = x^(2k)·(1 + 4x) are p ± x^k·√(1 + 4x)."""
    rng = Random(seed)
    p, k, sign = polynomial(rng, 3), rng.randint(0, 5), rng.choice([1, -1])
    radical = [fmpq((-1) ** (j + 1) * comb(2 * j, j), 2 * j - 1) for j in range(40)]
    root = p + sign * X**k * fmpq_poly(radical)
    curve = [p**2 - X ** (2 * k) * (1 + 4 * X), -2 * p, 1]
    y = AlgebraicSeries(curve, coefficients(root, 12))
    assert len(y.initial) == k + 1
    check(y.series(), root)
    with pytest.raises(InputError, match="several branches"):
        AlgebraicSeries(curve, coefficients(root, k))


def test_an_algebraic_equation_is_cut_down_to_the_minimal_one():
    # (x·y² - y + 1)·(y - 1 - x)², and y·(y - 1).
    p, q = [fmpz_poly([1]), fmpz_poly([-1]), X], [(1 + X) ** 2, -2 * (1 + X), fmpz_poly([1])]
    product = [sum(p[i] * q[k - i] for i in range(3) if 0 <= k - i < 3) for k in range(5)]
    assert AlgebraicSeries(product, [1, 1, 2]) == AlgebraicSeries(p)
    assert AlgebraicSeries(product, [1, 1, 0]).series().terms(4) == [1, 1, 0, 0]
    assert AlgebraicSeries([0, -1, 1], [0]).series() == Series([1])
    assert AlgebraicSeries([0, -1, 1], [1]).series() == Series([0, 1], [1])


@pytest.mark.parametrize(
    ("mistake", "error", "message"),
    [
        (lambda: Series([0, 0]), InputError, "every coefficient"),
        (lambda: Series([-5, [0, 1]], [0]), InputError, r"x\^5 is not given"),
        (lambda: Series([-1, 1], [1, 2]), InputError, r"the given a\(1\)"),
        (lambda: Series([1, 0, [0, 1]], [1, 1]), InputError, "no value"),
        (lambda: Series([-1, 1], {-1: 1, 0: 1}), InputError, r"x\^-1"),
        (lambda: Series([-(10**9), [0, 1]], {10**9: 1}), LimitError, "limit terms=N"),
        (lambda: COS / X, InputError, "pole at 0"),
        (lambda: COS / 0, InputError, "zero"),
        (lambda: SIN / COS, UndecidedError, "not supported"),
        (lambda: SIN.compose(X + 1), InputError, "vanish at 0"),
        (lambda: SIN.compose(SIN), UndecidedError, "inner series"),
        (lambda: SIN + SIN.recurrence, InputError, "cannot be combined"),
        (lambda: SIN.recurrence + SIN, InputError, "cannot be combined"),
        (lambda: Recurrence([1, 1], [1], offset=-1).generating_function(), InputError, "-1"),
        (lambda: AlgebraicSeries([[0, 1]]), InputError, "does not involve"),
        (lambda: AlgebraicSeries([[0, -1], 0, 1], [0]), InputError, "no power series"),
        (lambda: AlgebraicSeries([1, -1, [0, 1]], [1, 1, 3]), InputError, r"x\^2 contradicts"),
    ],
)
def test_bad_input_is_refused(mistake, error, message):
    with pytest.raises(error, match=message):
        mistake()
