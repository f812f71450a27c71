import json
import pickle
import subprocess
import sys

import pytest
import sympy
from sympy import Sum, binomial, factorial, factorial2, rf, sqrt

from dfinite import TandemModel, derive
from dfinite.api.solution import verdict
from dfinite.api.solving import solve_recurrence
from dfinite.budget import Limits
from dfinite.cli import run
from dfinite.errors import InputError, UndecidedError
from dfinite.holonomic.sequences import Recurrence
from dfinite.ore.operators import ShiftOperator
from tests.solve.published import PENTAGULATIONS, QUADRANGULATIONS

n, k = sympy.symbols("n k", integer=True)
CHARLIER = "a(n+2) + (58-n)a(n+1) + (n+1)a(n) = 0"


def answer(capsys, *arguments, form="json"):
    status = run(["solve", *arguments, "--format", form])
    output = capsys.readouterr().out
    return status, json.loads(output) if form == "json" else output


@pytest.mark.parametrize(
    ("formula", "initial", "expected", "start"),
    [
        (
            "(k+3)(k+2)a(k+1) = 3(3k+2)(3k+1)a(k)",
            [1],
            2 * factorial(3 * k) / (factorial(k) * factorial(k + 1) * factorial(k + 2)),
            0,
        ),
        ("a(n+3) = 3a(n+1) - 2a(n)", {1: 0, 2: 8, 3: -2}, 2 * n + (-2) ** n, 1),
        ("a(n) = 2a(n-1) + 3n^2", [1], 19 * 2**n - 3 * n**2 - 12 * n - 18, 0),
        ("a(n) = 2a(n-1) + n*3^n", [1], 7 * 2**n + 3 ** (n + 1) * (n - 2), 0),
        ("a(n) = n*a(n-2)", [1, 1], factorial2(n), 0),
        (
            "a(n) = n*a(n-1) + (-1)^n",
            [1],
            factorial(n) * Sum((-1) ** k / factorial(k), (k, 0, n)),
            0,
        ),
        ("a(n) = a(n-1) + 1/n", [0], Sum(1 / k, (k, 1, n)), 0),
        ("(n+1)a(n+1) = (4n+2)a(n)", [1], binomial(2 * n, n), 0),
        ("(n+1)a(n+1) = (10-n)a(n)", [1], binomial(10, n), 0),
        ("a(n+1) = (3n+4)a(n)", [1], 3**n * rf(sympy.Rational(4, 3), n), 0),
        (
            "a(n+1) = (4n+42)a(n)",
            [factorial(20) // factorial(10)],
            factorial(2 * n + 20) / factorial(n + 10),
            0,
        ),
        ("a(n+1) = 3a(n) for n >= 2", [5, 5, 9], 3**n, 2),
        ("a(n+1) = n*a(n)", [7], 0, 1),
    ],
)
def test_forms_are_those_a_person_writes(formula, initial, expected, start):
    solution = solve_recurrence(formula, initial)
    assert (solution.closed_form(), solution.valid_from) == (expected, start)
    assert str(pickle.loads(pickle.dumps(solution))) == str(solution)


def test_irrational_ratios():
    assert set(solve_recurrence("F(n) = F(n-1) + F(n-2)").ratios()) == {
        (1 - sqrt(5)) / 2,
        (1 + sqrt(5)) / 2,
    }


@pytest.mark.parametrize(
    ("formula", "minimal"),
    [
        ("a(n+5) = a(n+1) + a(n)", [1, 0, 0, 0, -1, -1]),
        ("23a(n+3)+3a(n+2)+2a(n+1) = 5a(n)", [23, 3, 2, -5]),
    ],
)
def test_roots_without_radicals(capsys, formula, minimal):
    ratios = [sympy.sympify(r) for r in answer(capsys, formula)[1]["hypergeometric"]]
    assert ratios == sympy.Poly(minimal, sympy.Symbol("x")).all_roots(radicals=False)


def test_a_form_in_roots_without_radicals():
    perrin = solve_recurrence("a(n+3) = a(n+1) + a(n)", [3, 0, 2]).closed_form()
    roots = {root: root.eval_approx(20) for root in perrin.atoms(sympy.CRootOf)}
    assert abs(complex(perrin.xreplace({**roots, n: 17})) - 119) < 1e-9


def test_order_two_is_least_only_when_that_is_proved():
    assert verdict(Recurrence(QUADRANGULATIONS, [1, 0])).least_order
    assert verdict(Recurrence(PENTAGULATIONS, [1, 1])).least_order
    assert not verdict(Recurrence(QUADRANGULATIONS, [0, 0])).least_order
    assert not verdict(Recurrence(QUADRANGULATIONS, [1, 0], guessed=True)).least_order
    assert not solve_recurrence("a(n+2) = 3a(n+1) - 2a(n)", [1, 2]).least_order
    # The sequence 1, 0, -4, 0, 8, 0, 0, … ends, although the equation has no such solution.
    ending = solve_recurrence("a(n+2) = (n-4)a(n)", [1, 0])
    assert (ending.hypergeometric.status, ending.least_order, ending.valid_from) == (
        "none",
        False,
        5,
    )


def test_the_three_answers_differ(capsys):
    assert answer(capsys, "a(n+1) = 2a(n)")[0] == 0
    status, result = answer(capsys, "a(n+2) = n*a(n+1) + a(n)", "--initial", "0,1")
    assert (status, result["hypergeometric"], result["closed_form"]) == (1, [], None)
    status, result = answer(capsys, CHARLIER, "--limit", "degree=30")
    assert (status, result["hypergeometric"]) == (3, None)
    with pytest.raises(UndecidedError):
        solve_recurrence(CHARLIER, limits=Limits(degree=30)).ratios()


def test_like_terms_on_the_right_are_added(capsys):
    assert answer(capsys, "a(n+1) - a(n) = (n+1)! - n!")[1]["particular"] == "factorial(n)"
    assert answer(capsys, "a(n+1) - a(n) = n!")[1]["particular"] is None


@pytest.mark.parametrize(
    ("formula", "initial", "index", "value"),
    [
        ("a(n) = n*a(n-1) + (-1)^n", "1", 5, 44),
        ("2a(n+1) = (2n+1)(n^2+1)a(n)", "8", 3, 150),
        ("a(n) = (n-1)a(n-2)", "1,0", 6, 15),
        ("a(E+1) = 3a(E)", "1", 2, 9),
    ],
)
def test_sympy_code_runs(capsys, formula, initial, index, value):
    names = {}
    exec(answer(capsys, formula, "--initial", initial, form="sympy")[1], names)  # noqa: S102
    assert names["closed_form"].subs(n, index).doit() == value


@pytest.mark.parametrize(
    ("form", "expected"),
    [
        ("text", "a(n) = n!*sum((-1)^k/k!, k = 0..n)"),
        ("latex", r"a(n) = n! \sum_{k=0}^{n} \frac{\left(-1\right)^{k}}{k!}"),
        ("maple", "closed_form := factorial(n)*Sum((-1)^k/factorial(k), k = 0..n);"),
        ("mathematica", "closedForm = Factorial[n]*Sum[(-1)^k/Factorial[k], {k, 0, n}];"),
        ("sage", "closed_form = factorial(n)*sum((-1)**k/factorial(k), k, 0, n, hold=True)"),
    ],
)
def test_formats(capsys, form, expected):
    assert expected in answer(capsys, "a(n) = n*a(n-1) + (-1)^n", "--initial", "1", form=form)[1]


@pytest.mark.parametrize("form", ["text", "latex", "maple"])
def test_numbers_of_any_length_are_printed(capsys, form):
    huge = "7" * 5000
    shown = answer(capsys, "a(n+1) = 2a(n) + 1/(n+1)", "--initial", huge, form=form)[1]
    assert huge in shown.replace("\\backslash \\\\\n&\\qquad\\quad ", "")


def test_bad_input():
    with pytest.raises(InputError, match="needs initial values"):
        solve_recurrence("a(n+2) = n*a(n+1) + a(n)").closed_form()
    with pytest.raises(InputError, match="its own initial values"):
        solve_recurrence(Recurrence([-2, 1], [1]), [1])
    with pytest.raises(InputError, match="not a float"):
        solve_recurrence(1.5)


def test_none_does_not_import_sympy():
    code = """if True:
        import sys
        from dfinite import export
        from dfinite.api.solving import solve_recurrence
        solution = solve_recurrence("a(n+2) = n*a(n+1) + a(n)", [0, 1])
        [export(solution, form) for form in ("text", "latex", "json")]
        sys.exit("sympy" in sys.modules)
    """
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_derived_recurrences():
    tutte = verdict(derive(TandemModel([3])).recurrence).closed_form()
    assert tutte == 2 * factorial(3 * n) / (factorial(n) * factorial(n + 1) * factorial(n + 2))
    for faces in ([4], [5], [7], [3, 4]):
        recurrence = derive(TandemModel(faces)).recurrence
        solution = verdict(recurrence)
        assert (solution.ratios(), solution.least_order) == ([], recurrence.order == 2)
        planted = recurrence.operator * ShiftOperator([[-1, -2], [3, 1]])
        assert solve_recurrence(planted).ratios() == [(2 * n + 1) / (n + 3)]


@pytest.mark.parametrize(
    ("formula", "status", "particular"),
    [
        ("a(n+1) - a(n) = n!", "none", None),
        ("a(n+1) - a(n) = (n+1)! - (n+1)*n!", "found", "0"),
        ("a(n+1) - a(n) = 1/n - 1/(n+3000)", "undecided", None),
    ],
)
def test_a_right_side_has_three_answers(capsys, formula, status, particular):
    exit_status, result = answer(capsys, formula)
    assert (result["particular_status"], result["particular"]) == (status, particular)
    assert (exit_status == 3) == (status == "undecided")
    assert ("No linear combination" in str(solve_recurrence(formula))) == (status == "none")


def test_code_takes_no_factorial_of_a_negative_number(capsys):
    question = "(n-2)a(n+1) = a(n)", "--initial", "0,0,0,1"
    assert (
        "piecewise(n - 3 < 0, 0, 1/factorial(n - 3))" in answer(capsys, *question, form="maple")[1]
    )
    assert "1/gamma(n - 3 + 1)" in answer(capsys, *question, form="sage")[1]


def test_an_index_of_summation_is_not_the_sequence():
    assert "k(n) = sum(1/j, j = 1..n)" in str(solve_recurrence("k(n) = k(n-1) + 1/n", [0]))


def test_an_explicit_formula_is_solved_through_its_own_recurrence():
    assert solve_recurrence("2^n").ratios() == [2]
    assert set(solve_recurrence("floor(n/2) + 3^n").ratios()) >= {-1, 3}
    apery = solve_recurrence("sum(C(n,k)^2*C(n+k,k)^2, k=0..n)")
    assert (apery.status, apery.least_order, apery.inhomogeneous) == ("none", True, False)
