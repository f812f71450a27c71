"""Series with irrational coefficients, against SymPy's expansions and mpmath's values."""

import pickle

import pytest
import sympy as sp
from mpmath import mp
from sympy import cos, erf, exp, log, pi, sin, sqrt
from sympy.abc import t, x
from sympy.holonomic import expr_to_holonomic

from dfinite.api.conversion import series
from dfinite.api.values import evaluate
from dfinite.errors import InputError, UndecidedError
from dfinite.holonomic.sequences import Series
from dfinite.ore.operators import DifferentialOperator
from dfinite.reading.scaled import ScaledSeries

ERF, ERFC, SINE = series(erf(x)), series(sp.erfc(x)), series(sin(x))


def assert_expands(f, expression):
    z = sp.Rational(1, 10**4)
    total = sum(c * z**k for k, c in enumerate(f.terms(10)))
    assert abs(sp.N(total, 50) - sp.N(expression.subs(x, z), 50)) < 1e-32


@pytest.mark.parametrize(
    "expression",
    [
        erf(x) * sp.acos(x),
        sp.elliptic_k(x),
        log(2 + x) + sqrt(2 + x),
        log(x - 3),
        exp(pi + sqrt(1 + x)),
        sin(1 + x) + cos(pi / 3 - x**2),
        sp.sinh(2 / (1 - x)) - sp.cosh(x - 1),
        sp.airyai(x) + 2 * sp.airybi(-x),
        sp.airyai(1) * exp(x),
        (x - 1) ** sp.Rational(1, 3),
    ],
    ids=str,
)
def test_expansions(expression):
    f = series(expression)
    assert isinstance(f, ScaledSeries)
    assert_expands(f, expression)


def test_operations():
    assert_expands(
        SINE * ERFC - ERF**2 / (pi + pi * x), sin(x) * sp.erfc(x) - erf(x) ** 2 / (pi + pi * x)
    )
    assert_expands(exp(x) - (SINE - ERF), exp(x) - sin(x) + erf(x))
    assert_expands(ERFC.compose(x / (1 - x)).derivative(), sp.erfc(x / (1 - x)).diff(x))
    assert_expands(ERF.integral(), x * erf(x) + (exp(-(x**2)) - 1) / sqrt(pi))
    pairs = zip(SINE.terms(8), ERFC.terms(8), strict=True)
    assert SINE.hadamard(ERFC).terms(8) == [a * b for a, b in pairs]
    assert ERFC.borel().laplace().compare(ERFC).proved
    with pytest.raises(InputError, match="not a power series"):
        ERFC / x


def test_operators_act_and_multiply():
    z, d = DifferentialOperator.generators()
    assert (d**2 + 2 * z * d)(ERFC).compare(0).proved
    assert_expands((1 + z) * ERF / z, (1 + x) * erf(x) / x)


def test_constants_that_cancel_leave_a_series():
    for f in (ERF * sqrt(pi), ERF + ERFC, series(log(4 + x) - 2 * log(2 + x))):
        assert isinstance(f, Series)


def test_integrals_keep_the_branch_on_the_side_of_their_bound():
    assert series(sp.Integral(sqrt(t**2), (t, 0, -x))).terms(4) == [0, 0, sp.Rational(-1, 2), 0]
    assert_expands(
        series(sp.Integral(exp(-(t**2)), (t, 0, x**2 - x))), sqrt(pi) * erf(x**2 - x) / 2
    )


def test_equality():
    assert ERF.derivative().compare(2 * exp(-(x**2)) / sqrt(pi)).proved
    assert series(sin(1 + x) ** 2 + cos(1 + x) ** 2).compare(1).proved
    late = ERF.compare(erf(x) + pi * x**50)
    assert (late.index, late.left, late.right) == (50, 0, pi)
    assert repr(SINE.compare(ERF)) == "first different at index 1: 1 against 2/sqrt(pi)"
    assert series(exp(pi * sqrt(163)) * exp(x)).compare((640320**3 + 744) * exp(x)).index == 0
    machin = series(4 * sp.atan(sp.Rational(1, 5)) - sp.atan(sp.Rational(1, 239)) + x)
    with pytest.raises(UndecidedError, match="is zero"):
        machin.compare(pi / 4 + x)


def test_a_guess_stays_marked():
    guess = SINE.marked(True)
    for f in (ERF * guess, series(pi * guess.as_expr(x)), guess - guess + ERF):
        assert "guessed" in str(f)
        assert f.derivative().guessed and (f * 0).guessed and series(sp.sympify(f)).guessed
        assert not f.compare(f).proved


def test_round_trips():
    assert series(ERFC.as_equation(), initial=ERFC.initial_conditions()).compare(ERFC).proved
    for source in (ERF.as_holonomic(), sp.sympify(ERF), expr_to_holonomic(erf(x))):
        assert series(source).compare(ERF).proved
    assert ERFC.as_series(6) == sp.erfc(x).series(x, 0, 6)
    assert r"\frac{2}{\sqrt{\pi}}" in sp.latex(ERF) and "√π" in sp.pretty(ERF, use_unicode=True)
    assert len({ERFC, pickle.loads(pickle.dumps(ERFC))}) == 1


@pytest.mark.parametrize("point", [1, -3, 2 + 1j, 12])
def test_values_survive_cancellation(point):
    for f, function in [(ERF, mp.erf), (ERFC, mp.erfc), (series(sp.airyai(x)), mp.airyai)]:
        value = evaluate(f, point, digits=100)
        with mp.workdps(120):
            assert abs(value / function(point) - 1) < mp.mpf(10) ** -100


def test_a_value_that_is_zero():
    f = series(log(2 + x))
    assert evaluate(ERF, 0) == 0 == evaluate(f, -1, absolute=True)
    with pytest.raises(UndecidedError, match="may be zero"):
        evaluate(f, -1)
