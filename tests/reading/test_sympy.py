"""SymPy in, against SymPy's own values and numerical evaluation."""

from fractions import Fraction
from random import Random

import pytest
import sympy as sp
from sympy import Eq, Function, Rational, binomial, cos, exp, factorial, fibonacci, pi, sin, sqrt
from sympy.abc import k, n, t, x
from sympy.holonomic import expr_to_holonomic

from dfinite.api.conversion import sequence, series
from dfinite.errors import InputError, LimitError, NotDFiniteError, UnsupportedError
from dfinite.holonomic.sequences import Recurrence, Series

a, y = Function("a"), Function("y")
HALF, THIRD = Rational(1, 2), Rational(1, 3)
CATALAN = (1 - sqrt(1 - 4 * x)) / (2 * x)


@pytest.mark.parametrize(
    "term",
    [
        sp.S.Zero,
        (n - 3) * (n - 5) * 2**n + factorial(n),
        sp.harmonic(2 * n + 1, 2) * sp.catalan(n),
        sp.harmonic(n) ** 2 - fibonacci(3 * n - 4),
        sp.catalan(n - 3) + sp.lucas(n) + sp.tribonacci(n),
        1 / factorial(n - 3) + 0**n + sp.KroneckerDelta(n, 9),
        binomial(HALF, n) + sp.rf(-4, n) + sp.ff(2 * n, n),
        sp.factorial2(n) + sp.subfactorial(n),
        binomial(n, sp.floor(n / 2)),
        (-1) ** (n * (n + 1) / 2) + sp.Mod(n, 2),
        n * cos(pi * n / 3),
        sp.legendre(n, 3) + sp.laguerre(n, 2),
        sp.hermite(n, HALF) + sp.chebyshevt(n, 2) - sp.chebyshevu(n, 3),
        1 / (2**n + 2 ** (n + 1)),
        sp.Piecewise((1, Eq(n, 0)), (2**n, (n > 4) & (n**2 < 200)), (1 / n, True)),
        sp.Piecewise((n, Eq(sp.Mod(n, 2), 0)), (factorial(n), (n < 11) | (n > 20)), (0, True)),
        sp.Abs(17 - 2 * n) * fibonacci(n) + sp.sign(n - 9) + sp.Heaviside(12 - n),
        sp.Piecewise((1, n < sp.oo), (2, True)) + sp.KroneckerDelta(n, 3, (0, 5)),
        sp.Abs((-1) ** n * n) + sqrt(9**n) + sqrt((n - 4) ** 2),
        sp.Max(n**2, 15 * n, 20) - sp.Min(n, 21),
    ],
    ids=str,
)
def test_terms_are_those_of_the_expression(term):
    assert sequence(term).terms(28) == [term.subs(n, i) for i in range(28)]


@pytest.mark.parametrize("seed", range(60))
def test_factorials_whose_arguments_change_sign(seed):
    rng = Random(seed)

    def linear():
        return rng.randint(-2, 2) * n + rng.randint(-6, 6)

    term = rng.choice([binomial, binomial, sp.rf, sp.ff])(linear(), linear())
    term *= rng.choice([1, 1 / factorial(linear()), linear(), binomial(linear(), linear())])
    offset = rng.randint(-3, 3)
    values = [term.subs(n, i) for i in range(offset, offset + 24)]
    if all(value.is_Rational for value in values):
        assert sequence(term, n, offset=offset).terms(24) == values
    else:
        with pytest.raises(InputError, match="no value"):
            sequence(term, n, offset=offset)


def test_irrational_parts_with_rational_values():
    binet = (((1 + sqrt(5)) / 2) ** n - ((1 - sqrt(5)) / 2) ** n) / sqrt(5)
    assert sequence(binet) == sequence(fibonacci(n))
    assert sequence(sp.gamma(n + HALF) / sqrt(pi)).compare(sequence(sp.rf(HALF, n))).proved
    assert sequence(sp.floor(n / 3), offset=-4).terms(8) == [i // 3 for i in range(-4, 4)]


@pytest.mark.parametrize(
    "function",
    [
        sin(x) / x + sp.sinc(2 * x),
        cos(sqrt(x)) * sp.cosh(x),
        sqrt(pi) * (sp.erf(x) + sp.erfi(2 * x) - sp.erfc(x**2) + 1),
        CATALAN**3,
        1 / (1 + sqrt(1 - 4 * x)),
        exp(2 - sqrt(1 - 2 * x)) / sp.E,
        sp.log(2 * CATALAN) - sp.log(2),
        sp.besselj(3, 2 * x) + sp.besseli(1, 2 * sqrt(x)) / sqrt(x),
        sqrt(pi * x / 2) * sp.besselj(HALF, x),
        sp.hyper([THIRD, 2], [HALF], x / (1 - x)),
        sp.asin(x) ** 2 + sp.acos(x) - pi / 2,
        sp.atan(x / (1 + x)) + sp.atanh(x) + sp.asinh(x),
        (sp.elliptic_k(x) + sp.elliptic_e(2 * x)) / pi,
        sp.polylog(3, x) + sp.Si(x) - sp.Shi(2 * x) + sp.sinh(x),
        (8 + x) ** THIRD + sqrt(2 + x) * sqrt(2 - x),
        sqrt(1 + sqrt(1 + x)) / sqrt(2),
        sqrt(x**2 + x**3),
        exp(sp.atan(x)) + cos(3 * sp.asinh(x)),
        1 / (1 - 2 * sin(sp.asin(3 * sqrt(3) * x / 2) / 3) / sqrt(3)),
        cos(sp.acos(1 - 27 * x / 2) / 3),
        sp.atan(1 + x) - pi / 4,
        sp.besseli(0, sqrt(6) * x) * exp(x),
        (1 + x) ** sqrt(2) + (1 + x) ** -sqrt(2),
        pi / (pi + pi * sqrt(1 - x)),
        sp.Sum(binomial(2 * k, k) ** 2 * x**k * (1 - 4 * x) ** k, (k, 0, sp.oo)),
        sp.hyper([-3, 2], [5], 1 / (1 - x)),
    ],
    ids=str,
)
def test_series_sum_to_the_function(function):
    point = Rational(1, 1000)
    total = sum(c * point**i for i, c in enumerate(series(function).terms(30)))
    assert abs(function.subs(x, point).replace(sp.oo, 60).doit().evalf(50) - total) < 1e-45


def test_integrals_and_derivatives():
    integral = series(sp.Integral(exp(-(t**2)), (t, 0, x)))
    assert integral.compare(series(sqrt(pi) * sp.erf(x) / 2)).proved
    assert series(sp.Derivative(sin(x), x)) == series(cos(x))


def test_clausen():
    p, q = THIRD, Rational(1, 5)
    square = series(sp.hyper([p, q], [p + q + HALF], x) ** 2)
    upper = [2 * p, 2 * q, p + q]
    assert square.compare(series(sp.hyper(upper, [2 * p + 2 * q, p + q + HALF], x))).proved
    assert square.compare(series(sp.hyper(upper, [2 * p + 2 * q, p + q + 1], x))).index == 1


@pytest.mark.parametrize(
    ("equation", "initial", "solution"),
    [
        (Eq(a(n + 2), a(n + 1) + a(n)), {a(0): 0, a(1): 1}, fibonacci(n)),
        (a(n) - n * a(n - 2), [1, 1], sp.factorial2(n)),
        (Eq(a(n), 2 * a(n - 1) + 3 * n**2), [1], 19 * 2**n - 3 * n**2 - 12 * n - 18),
        (Eq(a(n), 2 * a(n - 1) + n * 3**n), {0: 1}, 7 * 2**n + 3 ** (n + 1) * (n - 2)),
        (Eq(a(n), a(n - 1) + sp.harmonic(n)), [0], (n + 1) * sp.harmonic(n) - n),
        (Eq(a(n + 1) / (n + 1), a(n) / (n + 1) + 1), [0], n * (n + 1) / 2),
        (Eq((n - 3) * (a(n + 1) - a(n)), n - 3), {0: 0, 4: 4}, n),
    ],
    ids=str,
)
def test_recurrence_equations(equation, initial, solution):
    assert sequence(equation, initial=initial).compare(sequence(solution)).proved


def test_an_equation_that_starts_late():
    equation = Eq(a(n), a(n - 1) + 1 / (n - 2))
    late = sequence(equation, initial=[5, 6, 7], valid_from=3)
    assert late.terms(6) == [5, 6, 7, 8, Fraction(17, 2), Fraction(53, 6)]
    with pytest.raises(InputError, match=r"a\(2\) needs an initial value"):
        sequence(equation, initial=[5]).terms(3)


@pytest.mark.parametrize(
    ("equation", "initial", "solution"),
    [
        (y(x).diff(x, 2) + y(x), {y(0): 0, y(x).diff(x).subs(x, 0): 1}, sin(x)),
        (y(x).diff(x, 3), {0: 0, 1: 0, y(x).diff(x, 2).subs(x, 0): 6}, 3 * x**2),
        (y(x).diff(x, 2) + y(x).diff(x) / x + y(x), [1], sp.besselj(0, x)),
        (Eq(y(x).diff(x), y(x) + exp(x)), [2], (x + 2) * exp(x)),
        (Eq(x * y(x).diff(x) - 3 * y(x), x**5), {3: 1}, x**3 + x**5 / 2),
        (Eq(x**2 * y(x), 1 - cos(x)), [], (1 - cos(x)) / x**2),
        (Eq(sp.Derivative(x * y(x), x), cos(x)), [], sin(x) / x),
        (Eq(y(x), 1 + x * y(x) ** 2), [], CATALAN),
    ],
    ids=str,
)
def test_equations_of_series(equation, initial, solution):
    assert series(equation, initial=initial).compare(series(solution)).proved


def test_holonomic_functions():
    for function in exp(x) * sin(x), sp.log(1 + x), x**2 * exp(x):
        assert series(expr_to_holonomic(function, x)).compare(series(function)).proved
    assert series(expr_to_holonomic(sp.log(x), x)).compare(sp.log(x)).proved


def test_a_guess_stays_a_guess_inside_an_expression():
    guess = Recurrence([1, 1, -1], [0, 1], guessed=True)
    assert sequence(guess.as_expr(2 * n) + 1).guessed
    assert sequence(Eq(a(n + 1), a(n) + guess.as_expr(n)), initial=[0]).guessed
    assert series(Series([1], guessed=True).as_expr(x) * sin(x)).guessed


@pytest.mark.parametrize(
    ("read", "source", "error", "message"),
    [
        (sequence, n**n, NotDFiniteError, "not D-finite"),
        (sequence, 2 ** (n**2), NotDFiniteError, "grows faster"),
        (sequence, sqrt(n), NotDFiniteError, "not D-finite"),
        (sequence, sin(n), UnsupportedError, "not supported"),
        (sequence, 2 ** (n / 2), UnsupportedError, "not a rational"),
        (sequence, 1 / fibonacci(n + 1), UnsupportedError, "can divide"),
        (sequence, sp.floor(n / 1000), UnsupportedError, "cases"),
        (sequence, 1 / (n - 30), InputError, "no value at n = 30"),
        (sequence, (n**2 - 900) / (n - 30), InputError, "no value at n = 30"),
        (sequence, factorial(30 - n), InputError, "no value at n = 31"),
        (sequence, n / 2.0, InputError, "float"),
        (series, [1, 2], InputError, "not a SymPy"),
        (sequence, factorial(n + 10**12), LimitError, "limit terms=N"),
        (sequence, n ** (10**9), LimitError, "exponent"),
        (sequence, a(n + 1) - a(n) ** 2, UnsupportedError, "nonlinear"),
        (sequence, a(2 * n) - a(n), UnsupportedError, "plus or minus an integer"),
        (sequence, a(n + 1) - 2**n * a(n), UnsupportedError, "rational function"),
        (sequence, a(n + 1) - a(n) - 1, InputError, r"a\(0\) is not given"),
        (series, sp.tan(x), NotDFiniteError, "infinitely many"),
        (series, 1 / cos(x), NotDFiniteError, "infinitely many"),
        (series, exp(exp(x)), NotDFiniteError, "infinite order"),
        (series, sp.tan(x) * cos(x), UnsupportedError, "its part"),
        (series, exp(sin(x)), UnsupportedError, "radicals"),
        (series, Eq(y(x).diff(x), y(x) + sp.erf(x)), UnsupportedError, "must be rational here"),
        (series, sp.bessely(0, x), UnsupportedError, "no differential equation"),
        (
            series,
            sp.Integral(sp.tan(t), (t, 0, x)) - sp.Integral(sp.tan(k), (k, 0, x)),
            UnsupportedError,
            "its part",
        ),
        (series, y(x).diff(x) - sp.Subs(y(x), x, 0), UnsupportedError, "not linear"),
        (
            sequence,
            a(n + 1) - a(n) - sp.Piecewise((0, a(n) > 3), (1, True)),
            UnsupportedError,
            "nonlinear",
        ),
        (sequence, sp.Abs(2**n - 9), UnsupportedError, "rational functions"),
        (series, sp.polylog(2, 1 - x), UnsupportedError, "no expansion is known"),
        (series, sp.hyper([1], [-2], x), UnsupportedError, "lower parameter"),
        (series, Eq(x * y(x), 1), InputError, "contradicts|no value"),
        (series, Eq(x * y(x).diff(x), 1), InputError, "no value"),
    ],
    ids=lambda value: getattr(value, "__name__", str(value)),
)
def test_refusals_say_which_kind_they_are(read, source, error, message):
    with pytest.raises(error, match=message):
        read(source)


def test_an_algebraic_equation_may_have_the_unknown_in_a_denominator():
    assert series(Eq(y(x), 1 / (1 - x * y(x)))).compare(series(CATALAN)).proved
