"""Every ball must hold the value that Arb's own special functions give."""

import random
from fractions import Fraction

import mpmath
import pytest
import sympy
from flint import acb, arb, fmpq, fmpz_poly

from dfinite import InputError, Recurrence, Series, UndecidedError, evaluate, series, value
from dfinite.rings.balls import working_precision
from dfinite.rings.number_fields import NumberField
from dfinite.solve.asymptotics.algebraic_numbers import AlgebraicNumber
from dfinite.solve.connection import continuation, summation
from dfinite.solve.connection.continuation import Continuation, NoLimitError

LOGARITHM = Series([0, 1, [1, 1]], [0, 1])
# Closed walks of length 2n on the cubic lattice.
CUBIC = Recurrence(
    [[108, 396, 432, 144], [-138, -272, -180, -40], [8, 12, 6, 1]], [1, 6]
).generating_function()


@pytest.fixture(autouse=True)
def _precision():
    with working_precision(1200):
        yield


def hypergeometric(a, b, c):
    a, b, c = (Fraction(int(fmpq(x).p), int(fmpq(x).q)) for x in (a, b, c))
    return Series([-a * b, [c, -a - b - 1], [0, 1, -1]], [1])


def parameters(rng):
    return [fmpq(7 * rng.randrange(-6, 6) + rng.randrange(1, 7), 7) for _ in range(3)]


def holds(ball, value, bits):
    return ball.overlaps(acb(value)) and ball.rad() < abs(value).max(arb(1)) * arb(2) ** -bits


def watson():
    gammas = [arb(fmpq(k, 24)).gamma() for k in (1, 5, 7, 11)]
    return arb(6).sqrt() / (32 * arb.pi() ** 3) * gammas[0] * gammas[1] * gammas[2] * gammas[3]


@pytest.mark.parametrize("seed", range(12))
def test_gauss_sum_or_no_limit(seed):
    a, b, c = parameters(random.Random(seed))
    f = Continuation(hypergeometric(a, b, c))
    if any(x.q == 1 for x in (c - a, c - b)):
        c += fmpq(1, 2)
        f = Continuation(hypergeometric(a, b, c))
    if c - a - b > 0:
        gauss = arb(c).gamma() * arb(c - a - b).gamma() * arb(c - a).rgamma() * arb(c - b).rgamma()
        assert holds(f.limit(1, 100), gauss, 100)
    else:
        with pytest.raises(NoLimitError):
            f.limit(1, 100)


@pytest.mark.parametrize("seed", range(16))
def test_coarse_balls_hold_the_value_too(seed, monkeypatch):
    """With no guard bits the bound on the tails is all of the radius."""
    monkeypatch.setattr(continuation, "_GUARD_BITS", 4)
    rng = random.Random(seed)
    a, b, c = parameters(rng)
    z = complex(rng.uniform(-3, 3), rng.uniform(-2, 2)) / rng.choice([1, 4])
    ball = Continuation(hypergeometric(a, b, c)).limit(z, 4)
    assert ball.contains(acb(z).hypgeom_2f1(a, b, c))


@pytest.mark.parametrize("offset", [1, -1, 1j, -1j, 1 + 1j, 1 - 1j])
def test_points_very_near_a_singular_point_take_few_discs(offset):
    f, step = Continuation(hypergeometric(fmpq(1, 2), fmpq(1, 2), 1)), 2.0**-200
    z = 1 + sympy.nsimplify(offset) * sympy.Rational(1, 2**200)
    expected = (1 + acb(offset) * step).elliptic_k() * 2 / arb.pi()
    assert holds(f.limit(z, 80), expected, 80)
    assert not f._chain((continuation.point_of(z),)).ordinary


def test_a_path_that_winds_close_around_a_singular_point():
    loop = [-1 + 0.01j, -1.01, -1 - 0.01j, -0.99]
    ball = Continuation(LOGARITHM).limit(fmpq(-999, 1000), 80, loop * 2)
    assert holds(ball, acb(-arb(1000).log(), 4 * arb.pi()), 80)


def test_a_corner_at_a_pole():
    assert evaluate(Series([-1, [1, -1]], [1]), 3, path=[1]) == -0.5


@pytest.mark.parametrize("splitting_bits", [0, 10**6])
def test_polyas_constant_with_and_without_binary_splitting(splitting_bits, monkeypatch):
    monkeypatch.setattr(summation, "SPLITTING_BITS", splitting_bits)
    assert holds(Continuation(CUBIC).limit(fmpq(1, 36), 1000), watson(), 1000)
    elliptic = Continuation(hypergeometric(fmpq(1, 2), fmpq(-1, 2), 1))
    assert holds(elliptic.limit(1, 500), 2 / arb.pi(), 500)
    assert holds(elliptic.limit(3 + 1j, 500), acb(3, 1).elliptic_e() * 2 / arb.pi(), 500)
    a, b, c = fmpq(1, 3), fmpq(2, 5), fmpq(7, 4)
    near = Continuation(hypergeometric(a, b, c)).limit(0.96875, 500)
    assert holds(near, acb(0.96875).hypgeom_2f1(a, b, c), 500)


def test_limits_at_irrational_points_and_with_complex_exponents():
    arcsine = Series([0, [0, 2], [-1, 0, 2]], [0, 1])  # arcsin(√2·x)/√2
    assert abs(evaluate(arcsine, 1 / sympy.sqrt(2)) - mpmath.pi / 8**0.5) < 1e-14
    assert abs(evaluate(Series([0, [0, 1], [1, 0, 1]], [0, 1]), 1j) - mpmath.pi * 0.5j) < 1e-14
    # The exponents at 1 are 0 and (3 ± i√3)/2, so the values nearby are within 10^-20 of it.
    f = Series([1, 1, 0, [1, -2, 1]], [1, 0, 0])
    assert abs(evaluate(f, 1) - evaluate(f, 1 - Fraction(1, 10**20))) < 1e-14
    # cos(log(1-x)) is bounded, and has no limit.
    with pytest.raises(NoLimitError):
        evaluate(Series([1, [-1, 1], [1, -2, 1]], [1, 0]), 1)


@pytest.mark.parametrize("formula", ["(exp(x)-E)/(1-x)", "(atan(x)-pi/4)/(1-x)"])
def test_poles_of_the_parts_may_cancel(formula):
    f = series(formula)
    for call in (lambda: evaluate(f, 1), lambda: value(f, 1), lambda: value(f, 1, continued=True)):
        with pytest.raises(UndecidedError, match="may cancel") as caught:
            call()
        assert not isinstance(caught.value, InputError)


@pytest.mark.parametrize("formula", ["log(1-x)", "sqrt(2)/(1-x) + exp(x)"])
def test_no_limit_is_caught_in_both_ways_and_is_bad_input(formula):
    with pytest.raises(UndecidedError, match="no finite limit") as caught:
        evaluate(series(formula), 1)
    assert isinstance(caught.value, InputError)
    with pytest.raises(InputError, match="divergent"):
        value(series(formula), 1)


def test_a_limit_that_is_exactly_zero():
    assert evaluate(Series([1, [2, -2]], [1]), 1) == 0


def test_an_unbounded_solution_that_a_smaller_equation_removes():
    pole, root = Series([-1, [1, -1]], [1]), Series([1, [2, -2]], [1])
    operator = pole.operator.lclm((root + 1).operator)
    f = Series.from_truncations(operator, (root + 1).truncation, False)
    assert f.order == 3
    assert abs(evaluate(f, 1) - 1) < 1e-14


def test_a_point_that_cannot_be_told_from_a_singular_one():
    with pytest.raises(UndecidedError, match="cannot be told"):
        evaluate(LOGARITHM, -(sympy.sin(1) ** 2) - sympy.cos(1) ** 2)


def test_the_terms_at_a_singular_point():
    f = Continuation(hypergeometric(fmpq(1, 2), fmpq(1, 2), 1))
    terms = f.singular_terms(1, 80, depth=2)
    assert [(t.exponent.rational(), t.logarithm) for t in terms] == [(0, 1), (1, 1)]
    assert holds(terms[0].coefficient, -1 / arb.pi(), 80)
    assert holds(terms[1].coefficient, -1 / arb.pi() / 4, 80)
    [term] = Continuation(CUBIC).singular_terms(fmpq(1, 36), 80)
    assert term.exponent.rational() == Fraction(1, 2)
    assert holds(term.coefficient, -arb(27).sqrt() / 2 / arb.pi(), 80)
    assert f.singular_terms(-1, 80) == []


def test_the_terms_at_conjugate_points_with_irrational_exponents():
    # ((√2 - x)/(√2 + x))^(√2/4)
    f, field = Continuation(Series([-1, [-2, 0, 1]], [1])), NumberField(fmpz_poly([-2, 0, 1]))
    assert set(f.singular_points()) == {AlgebraicNumber(field.generator, i) for i in (0, 1)}
    for point in f.singular_points():
        [term] = f.singular_terms(point, 80)
        exponent = point.ball(200) / 4
        assert term.exponent.ball().overlaps(exponent)
        assert holds(term.coefficient, 2**-exponent, 80)
