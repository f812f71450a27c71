"""Closed forms and estimates that people have asked other systems for."""

import json

import pytest
import sympy
from sympy import I, Rational, factorial, log, pi, sqrt

from dfinite import asymptotics, export, sequence, solve_recurrence

n = sympy.Symbol("n", integer=True)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("sum(C(n,k)/(k+1), k=0..n)", (2 ** (n + 1) - 1) / (n + 1)),
        ("a(n) = n + 2*sum(a(k), k=0..n-1), a(0) = 0", (3**n - 1) / 2),
        ("a(n+1) = 5a(n) - 2b(n), b(n+1) = a(n) + 2b(n), a(1) = 1, b(1) = -1", 4**n - 3**n),
    ],
)
def test_closed_forms(formula, expected):
    assert solve_recurrence(formula).closed_form() == expected


def test_the_call_that_rsolve_takes():
    y = sympy.Function("y")
    found = solve_recurrence(y(n + 1) - y(n) - (n + 1) ** 2, {y(0): 0}).closed_form()
    assert found == n * (n + 1) * (2 * n + 1) / 6


@pytest.mark.parametrize(
    ("formula", "constant", "growth", "exponent"),
    [("sum(1/k, k=n..2n)", log(2), 1, 0), ("sum(C(n,k)^3, k=0..n)", 2 / (pi * sqrt(3)), 8, -1)],
)
def test_the_growth_of_a_sum(formula, constant, growth, exponent):
    found = asymptotics(formula)
    assert (found.growth, found.exponent, found.status) == (growth, exponent, "proved")
    assert found.components[0].closed_form == constant


def test_the_sine_goes_by_parity():
    solution = solve_recurrence("G.f.: sin(x)")
    assert "I^" not in str(solution)
    assert solution.closed_form().subs(n, 2 * n + 1) == (-1) ** n / factorial(2 * n + 1)


@pytest.mark.parametrize(
    ("formula", "period"),
    [
        ("G.f.: sin(x) + cos(2x)", 2),
        ("G.f.: exp(x)*sin(x)", 4),
        ("G.f.: atan(x)", 2),
        ("G.f.: sin(x)/(1-x)", 2),
        ("G.f.: 1/(1+x+x^2)", 3),
        ("G.f.: 1/(1-2x^3)", 3),
        ("G.f.: 1/((1-x)*(1-x^2)*(1-x^3)*(1-x^4))", 6),
        ("G.f.: 1/(1+x^2) + 1/(1-x-x^2)", 2),
        ("a(n+2) = -a(n), a(-3) = 1, a(-2) = 5", 2),
    ],
)
def test_roots_of_unity_give_way_to_residues(formula, period):
    solution, a = solve_recurrence(formula), sequence(formula)
    written = sympy.sympify(json.loads(export(solution, "json"))["closed_form"], {"n": n})
    assert solution.search.form.period == period
    assert not written.has(I, sympy.CRootOf)
    assert solution.valid_from <= a.offset + 1
    for m in range(solution.valid_from, 14):
        assert sympy.expand(written.subs(n, m).doit()) == Rational(a[m])


def test_other_complex_numbers_stay():
    assert solve_recurrence("a(n+2) = 2a(n+1) - 5a(n)", [1, 1]).closed_form().has(I)
