"""Local bases, by substitution into the equation."""

import json
from random import Random

import pytest
import sympy
from sympy import I, Rational, exp, log, oo, sqrt
from sympy.abc import a, x

from dfinite import DifferentialOperator, InputError, LimitError, export, local_solutions, series

X, D = DifferentialOperator.generators()


def rounded(z):
    return z.xreplace({root: root.eval_approx(200) for root in z.atoms(sympy.CRootOf)})


def assert_solves(operator, point, side=None, count=14):
    """The terms of the equation cancel to 12 digits, and the solutions are independent."""
    basis = local_solutions(operator, at=point, side=side)
    assert len(basis) == operator.order
    sign, distance = (1 if basis[0].side == "right" else -1), Rational(1, 10**30)
    at = -sign / distance if point in (oo, -oo) else point + sign * distance
    factors = [
        (DifferentialOperator([c]))(sympy.S.One, x).subs(x, at) for c in operator.coefficients
    ]
    for i, y in enumerate(basis):
        terms = [(rounded(c), rounded(m)) for c, m in y.terms(count)]
        [scale] = {sympy.Mul(*m.atoms(exp)) for _, m in terms}
        # Dividing by the exponential keeps the numbers small.
        slope = sympy.Add(*(e.args[0].diff(x) for e in scale.atoms(exp)))
        f, parts = sum(c * (m / scale) for c, m in terms), []
        for factor in factors:
            parts.append((factor * f.subs(x, sympy.N(at, 200))).evalf(200))
            f = f.diff(x) + slope * f
        assert abs(sum(parts).evalf(200)) <= 1e-12 * max(abs(part) for part in parts)
        assert [c != 0 for c in y.initial.values()] == [j == i for j in range(len(basis))]
    assert len(basis[0].initial) == len(basis)


def random_operator(draw):
    order = draw.randint(1, 3)
    rows = (
        [0] * draw.randint(0, i + 2) + [draw.choice([-2, -1, 1, 3]), draw.randint(-2, 2)]
        for i in range(order + 1)
    )
    return DifferentialOperator(rows)


@pytest.mark.parametrize("seed", range(9))
def test_random_operators(seed):
    draw = Random(seed)
    point, side = draw.choice([(0, "left"), (0, "right"), (oo, None), (-oo, None)])
    assert_solves(random_operator(draw), point, side, count=5)


@pytest.mark.parametrize(
    ("operator", "point"),
    [
        (X**3 * D**4 + 3 * X**2 * D**3 + X * D**2 + X * D + 1, 0),
        (9 - 49 * X - 2 * X**2 + 6 * X**2 * (7 + 5 * X) * D + 36 * (X - 1) * X**3 * D**2, 0),
        ((X**2 + 1) * D**2 + 2 * X * D, I),
        ((X**2 - 2) ** 3 * D**2 - 1, -sqrt(2)),
        ((X**2 - 2) ** 3 * D**4 + D - X, sqrt(2)),
    ],
    ids=str,
)
def test_logarithms_ramification_and_algebraic_points(operator, point):
    assert_solves(operator, point, count=5)


def test_planted_solutions_are_found():
    """The two exponential parts agree in their first term, and one solution has a logarithm."""
    planted = [exp(1 / x + 2 / sqrt(x)) * x ** Rational(1, 3), exp(1 / x) * log(x) / x]
    operator = series(sum(planted)).operator
    firsts = {y.terms(2)[0][1] for y in local_solutions(operator)}
    assert {sympy.expand(m) for m in planted} <= {sympy.expand(m) for m in firsts}
    assert_solves(operator, 0)


def test_solutions_are_values():
    u, v = local_solutions("y'' = x*y", at=oo)
    assert (u * v.derivative() - v * u.derivative()).compare(2).proved
    assert (u / (2 * sqrt(sympy.pi))).compare(sympy.airyai(x)).proved
    first, second = local_solutions("x^2*y'' + x*y' + (x^2 - a^2)*y = 0")
    assert {first.terms(1)[0][1], second.terms(1)[0][1]} == {x**a, x**-a}


def test_roots_with_no_radicals_in_every_format():
    basis, names = local_solutions(X**3 * D**3 - 2), {}
    exec(export(basis, "sympy"), names)  # noqa: S102
    assert names["solutions"] == [y.terms(1)[0][1] for y in basis]
    data = json.loads(export(basis, "json"))["solutions"]
    assert [sympy.sympify(y["terms"][0][1]) for y in data] == names["solutions"]
    for form in "text", "latex", "maple", "mathematica", "sage":
        assert "2.521" in export(basis, form)


@pytest.mark.parametrize("source", ["y' = y + 1", "y' = y^2", "exp(x)", "y' = y, y(0) = 1"])
def test_only_a_homogeneous_linear_equation_has_a_basis(source):
    with pytest.raises(InputError, match="no right side"):
        local_solutions(source)


def test_exponents_too_far_apart_are_refused_at_once():
    with pytest.raises(LimitError, match="gap between two exponents"):
        local_solutions(X**2 * D**2 - 10**9 * X * D + X)


def test_a_doubtful_variable_is_asked_for():
    with pytest.raises(InputError, match="which letter"):
        local_solutions("y'' = a*y", at=oo)
