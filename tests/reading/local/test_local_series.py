"""Expansions at a point, against the numerical values of their formulas."""

import json
import pickle
from random import Random

import mpmath
import pytest
import sympy
from sympy import Function, I, Rational, atan, besselj, cos, erf, exp, log, oo, pi, sin, sqrt
from sympy.abc import a, t, x
from sympy.holonomic import expr_to_holonomic

from dfinite import (
    DifferentialOperator,
    InputError,
    LocalSeries,
    Notation,
    ScaledSeries,
    Series,
    UnsupportedError,
    export,
    series,
)

X, D = DifferentialOperator.generators()
y = Function("y")
HALF = Rational(1, 2)
POINTS = [(p, side) for p in (0, 1, -2) for side in ("left", "right")]
POINTS += [(oo, "left"), (-oo, "right")]


def nearby(point, side, distance):
    sign = 1 if side == "right" else -1
    return -sign / distance if point in (oo, -oo) else point + sign * distance


def value(expression, at):
    def number(z):
        return mpmath.mpc(*(str(part) for part in sympy.N(z, 100).as_real_imag()))

    z = number(at)
    expression = expression.xreplace(
        {r: r.eval_approx(100) for r in expression.atoms(sympy.CRootOf)}
    )
    return sympy.lambdify(x, expression, "mpmath")(z if z.imag else z.real)


def assert_expands(f, expression, point=0, side="right", count=16):
    """The last terms are at least t^3 times the first, so 15 digits are the least that agree."""
    terms = f.terms(count)
    if not isinstance(f, LocalSeries):
        terms = [(c, x**k) for k, c in enumerate(terms)]
    with mpmath.workdps(100):
        at = nearby(point, side, Rational(1, 10**6))
        found = mpmath.fsum(value(c * m, at) for c, m in terms)
        wanted = value(expression, at)
        assert abs(found - wanted) <= abs(wanted) * 1e-15 + (1e-80 if not found else 0), expression


def random_expression(draw):
    arguments = [x, 1 / x, x - 1, 1 + 1 / x, x**2 - x, 2 - x, (x + 2) / (x - 1), -3 * x]
    outer = [sqrt, log, exp, sin, atan, sympy.asinh, sympy.asin, sympy.atanh, erf]
    outer += [lambda u: u, lambda u: u ** Rational(-2, 3), lambda u: cos(sqrt(u))]
    f, g = (draw.choice(outer)(draw.choice(arguments)) for _ in range(2))
    return draw.choice([f + g, f * g, f - 2 * g])


@pytest.mark.parametrize("seed", range(25))
def test_random_expressions_agree_with_their_values(seed):
    draw = Random(seed)
    expression, (point, side) = random_expression(draw), draw.choice(POINTS)
    assert_expands(series(expression, x, at=point, side=side), expression, point, side)


@pytest.mark.parametrize(
    ("expression", "point"),
    [
        (sqrt(x) + sqrt(x**2 - x), 0),
        (sqrt(x**2 - 2 * x + 1) + x, 1),
        (sqrt(x**2 - 2 * x + 1) + x, HALF),
        (exp((x**2 * (x + 1)) ** Rational(1, 3)), 0),
        (besselj(HALF, x), 0),
        (x ** sqrt(2) * sin(log(x)), 0),
        (log(x * exp(1 / x)), 0),
        (exp((1 + 2 ** Rational(1, 3)) / x), 0),
        (atan(x), I),
        (log(x**2 - 2) * sqrt(x), sqrt(2)),
        (log(x**2 - 2), -sqrt(2)),
        (besselj(Rational(1, 3), x**2), 1),
        (sympy.hyper([HALF, 1], [3], x), -2),
        (besselj(1, x), oo),
        (sympy.Si(x) + pi / 2, -oo),
        (sympy.airyai(x), oo),
        (sympy.erfc(x), oo),
    ],
    ids=str,
)
def test_branches_and_special_functions(expression, point):
    side = "left" if point == oo else "right"
    assert_expands(series(expression, at=point), expression, point, side)


def test_a_power_series_at_0_is_still_a_series():
    assert series("sqrt(x)*sin(sqrt(x))", at=0) == series("sqrt(x)*sin(sqrt(x))")
    assert isinstance(series("log(x+x^2) - log(x)"), Series)
    assert isinstance(series("atan(1/x)"), ScaledSeries)
    assert (series("sqrt(x)*cos(x)") / sqrt(x)).terms(3) == series("cos(x)").terms(3)
    # It starts as one, but its equation forces a logarithm later.
    assert LocalSeries(X * D**2 - 1, {0: 1}).derivative().terms(1) == [(1, log(x))]


@pytest.mark.parametrize("seed", range(8))
def test_arithmetic_is_that_of_the_formulas(seed):
    draw = Random(seed)
    pieces = [sqrt(x) * cos(x), x * log(x), exp(1 / x) / x, log(1 + 1 / x), (x + x**2) ** HALF]
    u, v = draw.sample(pieces, 2)
    point = draw.choice([0, 1, oo])
    f, g = series(u, at=point), series(v, at=point)
    side = "left" if point == oo else "right"
    assert_expands(f * g, u * v, point, side)
    assert (f - 3 * g).compare(u - 3 * v).proved
    assert (X * D - 2)(f).compare(x * u.diff(x) - 2 * u).proved
    assert f.integral().derivative().compare(f).proved
    assert not (f + g).compare(u + v + x**7 * log(x) ** 2)


def test_operands_of_every_kind():
    f = series("sqrt(x)")
    for other, written in [(series("exp(x)"), exp(x)), (series("erf(x)"), erf(x)), (X, x), (2, 2)]:
        assert (other * f).compare(written * sqrt(x)).proved
        assert (other - f).compare(written - sqrt(x)).proved
        assert (other / f).compare(written / sqrt(x)).proved
    assert (f ** Rational(2, 3)).compare(x ** Rational(1, 3)).proved
    assert (series("log(x)") ** 3).terms(2) == [(1, log(x) ** 3)]


def test_equality_is_decided_past_the_first_terms():
    assert series("besselj(1/2,x)").compare(sqrt(2 / pi / x) * sin(x)).proved
    assert series("besselj(1/2,x)", at=oo).compare(sqrt(2 / pi / x) * sin(x)).proved
    far = series("sqrt(x)*exp(x)").compare(sqrt(x) * (exp(x) + x**40))
    assert (far.index, far.right - far.left) == (x ** Rational(81, 2), 1)
    flat = series("exp(x)").compare(series("exp(x) + exp(-1/x)"))
    assert (flat.index, flat.left, flat.right) == (exp(-1 / x), 0, 1)
    assert not series("sqrt(x^2)", side="left").compare(x)


def test_a_guess_stays_a_guess():
    guess = Series([-1, 1], [1], guessed=True)
    f = series("log(x)") * guess
    assert f.guessed and series(f.as_expr() + 1).guessed and "guessed" in str(f)
    assert f.compare(log(x) * exp(x)).equal and not f.compare(log(x) * exp(x)).proved


@pytest.mark.parametrize(
    ("source", "initial", "solution"),
    [
        ("y'' + y = 0, y(1) = 0, y'(1) = 1", None, sin(x - 1)),
        ("y'' = y, y(-1/2) = 1, y'(-1/2) = -1", None, exp(-x - HALF)),
        ("y' = x*y, y(sqrt(2)) = e", None, exp(x**2 / 2)),
        ("y'' = y, y(I) = I, y'(I) = I", None, I * exp(x - I)),
        ("y' + y = exp(x), y(1) = 0", None, (exp(x) - exp(2 - x)) / 2),
        ("x*y'' + y' = 1/x, y(1) = 0, y'(1) = 0", None, log(x) ** 2 / 2),
        ("y^2 = x, y(4) = -2", None, -sqrt(x)),
        (y(x).diff(x, 2) + y(x), {y(2): a, y(x).diff(x).subs(x, 2): 0}, a * cos(x - 2)),
    ],
    ids=str,
)
def test_conditions_at_another_point(source, initial, solution):
    for side in "right", "left":
        f = series(source, initial=initial, side=side)
        assert f.compare(solution).proved and not f.compare(solution + (x - f.point) ** 5)
        again = series(f.as_equation(), x, initial=f.initial_conditions(), side=side)
        assert again.compare(f).proved


@pytest.mark.parametrize(
    ("expression", "point"),
    [(sin(x) + 1 / x, 1), (sqrt(x), 1), ((x + 1) ** 3 * exp(-x), -1), (3 * x + 2 * sqrt(x), 0)],
    ids=str,
)
def test_holonomic_functions_both_ways(expression, point):
    f = series(expression, at=point)
    assert series(f.as_holonomic()).compare(f).proved
    assert_expands(series(expr_to_holonomic(expression, x, x0=point)), expression, point)


def test_sympy_both_ways():
    f = series(cos(x) ** 2 / x**2)
    assert f.as_series(5) == (cos(x) ** 2 / x**2).series(x, 0, 5)
    assert series(atan(x), at=oo).as_series(6) == atan(x).series(x, oo, 6)
    assert series(erf(x), at=oo).as_series(4).has(exp(-(x**2)))
    g = series("x*log(x)")
    assert series(g.as_expr(x + x**2) / x).compare((1 + x) * log(x + x**2)).proved
    assert series(g.as_expr().diff(x)).compare(log(x) + 1).proved
    integral = series(sympy.Integral(log(t) / (1 + t), (t, 0, x)))
    assert integral.compare(log(x) * log(1 + x) + sympy.polylog(2, -x)).proved


@pytest.mark.parametrize("expression", [exp(sqrt(x)), log(1 + 1 / x) ** 2, x**a * erf(x)], ids=str)
def test_the_parts_add_up(expression):
    f = series(expression, x)
    total = sum(m * sum(c * s**k for k, c in enumerate(g.terms(9))) for m, g, s in f.parts)
    with mpmath.workdps(100):
        ratio = value((total / expression).subs(a, HALF), Rational(1, 1000))
    assert abs(ratio - 1) < 1e-20


def test_parameters():
    f = series("x^a*exp(x) + x^2")
    assert f[a + 3] == Rational(1, 6) and f[2] == 1
    assert f.subs(a=2).terms(4) == [0, 0, 2, 1]
    assert series("besselj(a,x)").subs(a=HALF).compare(besselj(HALF, x)).proved
    with pytest.raises(InputError, match="no value at a = 0"):
        series("a*sqrt(x)/(a-x)").subs(a=0)


def test_a_value_is_made_again_from_its_description():
    for f in series("log(1+1/x)*sqrt(x)"), series("log(1+x) + erf(x)", at=oo):
        assert LocalSeries(f.operator, f.initial, at=f.point) == f == pickle.loads(pickle.dumps(f))


@pytest.mark.parametrize("form", ["text", "latex", "maple", "mathematica", "sage", "sympy"])
def test_every_format_has_the_point_and_the_letters(form):
    for f in series("sqrt(x)*log(x)", at=7), series("log(x-7)*x^a", at=7):
        written = export(f, form, Notation("f", "z"))
        assert "7" in written and "z" in written and "x" not in written.replace("exp", "")


def test_a_value_of_a_special_function_is_written():
    assert "Catalan" in export(series("polylog(2,x)", at=I), "maple")
    assert "BesselJ[0, 1]" in export(series("besselj(0,x)", at=1), "mathematica")


def test_code_and_json_hold_the_same_function():
    f, names = series("log(1+x)*exp(1/x)", at=oo), {}
    exec(export(f, "sympy"), names)  # noqa: S102
    assert names["first_terms"] == sum(c * m for c, m in f.terms(6))
    initial = {m if m != 1 else 0: c for m, c in names["initial"]}
    assert LocalSeries(f.operator, initial, at=names["expansion_point"]) == f
    data = json.loads(export(f, "json"))
    assert [tuple(map(sympy.sympify, pair)) for pair in data["terms"]] == f.terms(6)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: series("x", at=pi), InputError, "algebraic number"),
        (lambda: series("x", at=0.5), InputError, "exact"),
        (lambda: series("x", at=oo, side="right"), InputError, "only from the left"),
        (lambda: series("x", side="up"), InputError, "'left' or 'right'"),
        (lambda: series("y' = y, y(pi) = 1"), InputError, "algebraic number"),
        (lambda: series("y'(x) = y(x), y(a) = 1"), InputError, "must be a number"),
        (lambda: series("y'' = y, y(1) = 1"), InputError, "leaves it open"),
        (lambda: series("y' = y, y(1) = 1, y'(1) = 2"), InputError, "contradicts"),
        (lambda: series("(x-1)*y'' = y, y(1) = 1, y'(1) = 0"), InputError, "logarithm"),
        (lambda: series("y'' = y, y(0) = 1, y'(1) = 2"), UnsupportedError, "one point"),
        (lambda: series("log(x)") + series("log(x)", at=1), InputError, "cannot be combined"),
        (lambda: 1 / series("log(x)"), UnsupportedError, "order 1"),
        (lambda: series("log(x)")[1 + x], InputError, "not a monomial"),
        (lambda: series("log(x)").as_holonomic(), UnsupportedError, "no logarithm"),
        (lambda: series(series("sqrt(x)").as_expr(-x)), UnsupportedError, "does not tend"),
        (lambda: series("erfi(x)", at=oo), UnsupportedError, "no expansion is known"),
        (lambda: series("sqrt(-1 + I*x)/x"), UnsupportedError, "on the cut"),
        (lambda: series(sympy.Integral(exp(t) / t, (t, 0, x))), UnsupportedError, "converge"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()
