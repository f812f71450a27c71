"""Solutions of high degree, and formulas too long for a line."""

import random
import re
from math import comb, factorial

import pytest
import sympy
from flint import fmpq_poly, fmpz_poly

from dfinite.api.exporting import export
from dfinite.api.solving import solve_recurrence
from dfinite.budget import Limits
from dfinite.ore.operators import ShiftOperator
from dfinite.printing.formulas import name, node
from dfinite.printing.from_sympy import formula_of
from dfinite.printing.lines import lines_of
from dfinite.rings.number_fields import FieldPolynomial, NumberField
from dfinite.rings.rational_function import RationalFunction
from dfinite.solve.polynomial import solve_polynomial
from dfinite.solve.rational import polynomial_solutions
from tests.printing.test_latex import document, needs_tex, tex_log

n = sympy.Symbol("n", integer=True)
N = fmpz_poly([0, 1])


def test_power_sums_are_bernoulli_polynomials():
    found = polynomial_solutions(ShiftOperator([-1, 1]), 601 * N**600).particular
    assert found == RationalFunction(fmpq_poly.bernoulli_poly(601))


@pytest.mark.parametrize("seed", range(10))
def test_a_planted_polynomial_over_a_number_field(seed):
    rng, field = random.Random(seed), NumberField(N**2 - 2)

    def polynomial(degree):
        return FieldPolynomial(
            field, [fmpz_poly([rng.randint(1, 9) for _ in range(degree + 1)]) for _ in range(2)]
        )

    def image(y):
        return sum((q * y.shifted(i) for i, q in enumerate(coefficients)), y * 0)

    coefficients = [polynomial(rng.randint(0, 2)) for _ in range(3)]
    right = image(planted := polynomial(30))
    assert solve_polynomial(coefficients, right) == (planted, [])


def test_a_kernel_of_high_degree():
    charlier = ShiftOperator([N + 1, 598 - N, 1])
    [y] = polynomial_solutions(charlier).basis
    assert y.numerator.degree() == 600 and not charlier(y)


def test_a_run_of_factors_is_a_binomial():
    assert solve_recurrence("n*a(n+1) = (n+700)a(n)", {1: 1}).closed_form() == sympy.binomial(
        n + 699, 700
    )
    form = solve_recurrence("(n+12)a(n+1) = (n+1)a(n)", [1]).closed_form()
    assert [1 / form.subs(n, i) for i in range(4)] == [comb(i + 11, 11) for i in range(4)]
    form = solve_recurrence("a(n+1) = (n+300)a(n)", [factorial(299)]).closed_form()
    assert form == sympy.factorial(n + 299)


def test_a_ratio_too_large_to_factor_is_undecided():
    solution = solve_recurrence(
        "a(n+2) + (58-n)a(n+1) + (n+1)a(n) = 0", [1, 1], limits=Limits(dense=50)
    )
    assert (solution.hypergeometric.status, solution.search.status) == ("basis", "undecided")
    assert "dense" in solution.search.reason


def read_back(lines):
    """Broken LaTeX of a rational function in n, through a translation of its own."""
    text = re.sub(r"\\backslash|\\q?quad|\\left|\\right|\\Big[lr]", "", "".join(lines))
    text = re.sub(r"\^\{(-?\d+)\}", r"**(\1)", text.partition("=")[2]).replace(" ", "")
    text = re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", r"((\1)/(\2))", text).replace(r"\times", "*")
    text = text.replace("{}", "").replace(r"\cdot", "*")
    return sympy.sympify(re.sub(r"(?<=[\dn)])(?=[n(])", "*", text), {"n": n})


@pytest.mark.parametrize("seed", range(8))
def test_broken_lines_keep_their_value(seed):
    rng = random.Random(seed)

    def number():
        return sympy.Integer(rng.choice([-1, 1]) * rng.randint(1, 10 ** rng.choice([1, 9, 70])))

    def factor():
        return sum(number() * n**i for i in range(rng.choice([2, 2, 8]))) ** rng.choice([1, -1, 2])

    formula = sum(sympy.Mul(number() / number(), *(factor() for _ in range(4))) for _ in range(2))
    lines = lines_of([node("=", name("a"), formula_of(formula))])
    assert len(lines) > 1 and read_back(lines).subs(n, 17) == formula.subs(n, 17)


@needs_tex
def test_long_formulas_fit_the_page(tmp_path):
    questions = [
        ("a(n+1) = a(n) + n^30", [0]),
        ("a(n+2) + (18-n)a(n+1) + (n+1)a(n) = 0", [1, 1]),
        ("a(n+9) = " + " + ".join(f"{100 + i * i}a(n+{i})" for i in range(9)), [1] * 9),
        ("a(n+1) = 2a(n) + 1/(n+1)", [7**150]),
        ("(7k+1)(11k+2)(k^2+3)A1(k+1) = (5k+1)(5k+2)(7k+3)(k^2+1)(k^3+2)A1(k)", [3]),
        ("a(n+2) = 123456a(n+1) + 789a(n) + n^4*3^n", [1, 2]),
        ("a(n+2) = n*a(n+1) + a(n)", [0, 1]),
    ]
    solutions = [solve_recurrence(*question) for question in questions]
    body = "\n\n".join(export(s, "latex") for s in solutions)
    assert r"Overfull \hbox" not in tex_log(document(body), tmp_path)
