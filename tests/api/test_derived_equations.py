import json
import pickle
import shlex
from fractions import Fraction
from itertools import islice
from math import comb, factorial
from random import Random

import pytest
import sympy
from flint import fmpq_poly

from dfinite import (
    Formula,
    InputError,
    Recurrence,
    ShiftOperator,
    TandemModel,
    counts,
    derive,
    export,
    guess,
    sequence,
    verify,
)
from dfinite.cli import run
from dfinite.rings.numbers import exact
from dfinite.solve import lower_series
from tests.printing.test_latex import needs_tex, tex_log

FRANEL = "a(n) = Sum_{k=0..n} C(n,k)^3"
GENERAL = "y'' + (t-1)y' + (2t-3)y = 0"
KINDS = [
    (FRANEL, "recurrence"),
    (FRANEL, "differential"),
    ("E.g.f.: exp(x+x^2/2)", "differential"),
    (GENERAL, "recurrence"),
    (GENERAL, "differential"),
    ("b(m) = 2b(m-1) + m", "recurrence"),
    ("1/(n*(n-1))", "recurrence"),
    ("G.f.: sin(x)", "recurrence"),
    (TandemModel([4]), "differential"),
]


def data(source, **options):
    return json.loads(export(derive(source, **options), "json"))


def residuals(found, terms):
    rows = [fmpq_poly([*map(int, p)]) for p in found["coefficients"]]
    indices = range(found["valid_from"], len(terms) - found["order"])
    return {int(sum(p(n) * exact(terms[n + i]) for i, p in enumerate(rows)) != 0) for n in indices}


def kills(found, coefficients):
    y, total = fmpq_poly([*map(exact, coefficients)]), fmpq_poly()
    for row in found["coefficients"]:
        total, y = total + fmpq_poly([*map(int, row)]) * y, y.derivative()
    return not total.truncate(len(coefficients) - found["order"])


def test_franels_recurrence_is_the_published_one():
    result = derive(FRANEL)
    published = "(n+1)^2*a(n+1) = (7n^2+7n+2)*a(n) + 8n^2*a(n-1), a(0)=1, a(1)=2"
    assert result.recurrence == sequence(published)
    assert (result.status, result.least_order) == ("proved", True)
    assert pickle.loads(pickle.dumps(result)) == result


@pytest.mark.parametrize(
    ("formula", "order", "least"),
    [
        ("n - n", 0, True),
        ("C(2n,n)", 1, True),
        ("C(10,n)", 1, False),
        ("fibonacci(n)^2 + fibonacci(n+1)^2", 2, True),
        ("fibonacci(n+1)*fibonacci(n-1) - fibonacci(n)^2 for n > 0", 1, True),
        ("1 + 2^n + n!", 3, True),
        ("fibonacci(n) + 1", 3, True),
        ("harmonic(n)", 2, True),
        ("G.f.: sin(x)", 2, True),
        ("G.f.: 1/(1-x)^3", 1, True),
        ("G.f. A(x) satisfies A(x) = 1 + x*A(x)^3", 1, True),
        ("sum((-1)^k*C(n,k)*C(3k,n), k=0..n)", 1, True),
        ("sum(C(n,k)^5, k=0..n)", 3, True),
        ("a(n) = 5a(n-1) - 6a(n-2), a(0)=1, a(1)=2", 1, True),
        ("a(n) = 5a(n-1) - 6a(n-2), a(0)=7, a(1)=1, a(2)=2", 1, True),
        ("a(n+1) = a(n) + b(n), b(n+1) = 2a(n), a(0)=1, b(0)=1", 1, True),
    ],
)
def test_the_order_is_lowered_and_least_only_if_proved(formula, order, least):
    result = derive(formula)
    assert (result.recurrence.order, result.least_order) == (order, least)
    assert result.recurrence.terms(60) == sequence(formula).terms(60)


@pytest.mark.parametrize("seed", range(12))
def test_a_planted_factor_is_found(seed):
    random = Random(seed)
    small, left = (
        ShiftOperator([[random.randint(1, 5), random.randint(0, 3)] for _ in range(size)])
        for size in (random.randint(2, 3), 2)
    )
    offset = random.randint(0, 4)
    a = Recurrence(small, [random.randint(1, 9) for _ in range(small.order)], offset=offset)
    result = derive(Recurrence(left * small, a.terms(small.order + 1), offset=offset), solve=False)
    assert result.recurrence.order <= small.order
    assert (result.recurrence.offset, result.recurrence.terms(200)) == (offset, a.terms(200))


def test_a_lower_order_that_only_the_first_terms_obey_is_not_taken(monkeypatch):
    formula = "2^n + C(n,40)"
    monkeypatch.setattr(lower_series, "_MOST_TERMS", 30)
    assert derive(formula, solve=False).recurrence[50] == 2**50 + comb(50, 40)
    assert derive(formula, form="differential").equation[50] == 2**50 + comb(50, 40)


def test_sympy_and_options():
    n, k, y = sympy.Symbol("n"), sympy.Symbol("k"), sympy.Function("y")
    franel = sympy.Sum(sympy.binomial(n, k) ** 3, (k, 0, n))
    assert derive(franel).recurrence == derive(FRANEL).recurrence
    assert derive(y(n + 1) - 2 * y(n), initial={y(1): 3}).recurrence[4] == 24
    late = derive("a(n) = 2a(n-1)", initial=[5, 1], offset=3, valid_from=5).recurrence
    assert (late.offset, late.terms(4)) == (3, [5, 1, 2, 4])


@pytest.mark.parametrize("form", ["recurrence", "differential"])
@pytest.mark.parametrize("formula", ["b(n) + 1", "a(n) = a(n-1) + b(n), a(0) = 1", "0*b(n) + 1"])
def test_a_guess_stays_a_guess(formula, form):
    source = Formula(formula, {"b": guess([2**n for n in range(20)]).equation})
    result = derive(source, form=form)
    assert (result.status, result.least_order) == ("guessed", False)
    assert data(source, form=form)["status"] == "guessed"
    assert "Proved" not in export(result)


def test_a_formula_with_no_first_values_starts_later():
    result = derive("1/(n*(n-1))")
    assert dict(result.recurrence.initial) == {2: Fraction(1, 2)}
    assert "starts at 2" in str(result)


def test_a_term_that_is_left_open_is_named():
    result = derive("(n-5)*a(n+1) = a(n), a(0) = 0")
    assert "index 6 needs an initial value" in str(result)
    assert not result.least_order


@pytest.mark.parametrize(
    ("formula", "kind", "order", "coefficient"),
    [
        (FRANEL, "gf", 2, lambda n: sum(comb(n, k) ** 3 for k in range(n + 1))),
        ("G.f.: 1/sqrt(1-4x)", "gf", 1, lambda n: comb(2 * n, n)),
        ("E.g.f.: exp(2x)", "egf", 1, lambda n: Fraction(2**n, factorial(n))),
        ("L.g.f.: -log(1-2x)", "lgf", 2, lambda n: n and Fraction(2**n, n)),
        ("n^5", "gf", 1, lambda n: n**5),
        ("a(n) = 2a(n-1), a(-2) = 1", "gf", 1, lambda n: 4 * 2**n),
    ],
)
def test_the_differential_equation_is_of_the_series_that_it_names(
    formula, kind, order, coefficient
):
    found, expected = data(formula, form="differential"), [*map(coefficient, range(30))]
    assert (found["series"], found["order"], found["status"]) == (kind, order, "proved")
    assert found["least_order"] == (order == 1)
    assert kills(found, expected)
    assert derive(formula, form="differential").equation.terms(30) == expected


def test_the_differential_equation_of_a_model():
    found = data(model := TandemModel([4]), form="differential")
    assert (found["kind"], found["period"]) == ("differential", 2)
    assert kills(found, list(islice(counts(model), 40)))


def test_an_equation_with_no_initial_values_converts():
    first, scope, *_, relation = str(derive(GENERAL)).splitlines()
    assert first == "(n+2)*(n+3)*a(n+3) = (n+2)*a(n+2) - (n-2)*a(n+1) - 2*a(n)"
    assert (scope, relation.strip()) == ("for n >= 0", "2*a(2) = a(1) + 3*a(0)")


@pytest.mark.parametrize(
    ("equation", "values", "relations"),
    [
        (GENERAL, ["y(0)=1, y'(0)=0", "y(0)=0, y'(0)=1"], 1),
        ("E.g.f.: y'' = x*y + x^2*y'", ["y(0)=1, y'(0)=0", "y(0)=2, y'(0)=1"], 1),
        ("E.g.f.: y' = (1+x+x^2)*y", ["y(0)=1"], 2),
        ("y' = y + 1", ["y(0)=1", "y(0)=4"], 0),
        ("E.g.f.: y' = x*y + exp(x)", ["y(0)=1", "y(0)=4"], 1),
        ("x*y' = 2*y", ["y''(0)=2"], 0),
        ("x*y' = (2+x)*y", ["y''(0)=2"], 1),
        ("a(n) = n*a(n-1) + (-1)^n", ["a(0)=1", "a(0)=5"], 0),
        ("a(n) = a(n-1) + 1/(n-1) for n > 1", ["a(1)=3"], 0),
        ("(n-3)*a(n+1) = (n-3)*2*a(n)", ["a(0)=1, a(4)=7"], 0),
        ("a(n) = a(n-1)/(n-3)", ["a(0)=1, a(3)=7"], 0),
    ],
)
def test_each_solution_obeys_the_general_recurrence(equation, values, relations):
    found = data(equation)
    assert (found["initial"], len(found["relations"])) == ({}, relations)
    for given in values:
        a = sequence(f"{equation}, {given}")
        terms = [0] * a.offset + a.terms(30)
        assert residuals(found, terms) == {0}
        for row in found["relations"]:
            assert sum(int(c) * term for c, term in zip(row, terms, strict=False)) == 0


@pytest.mark.parametrize(("source", "form"), KINDS)
def test_every_format(source, form):
    result = derive(source, form=form)
    scope = {}
    exec(export(result, "sympy"), scope)  # noqa: S102
    assert isinstance(scope["recurrence" if form == "recurrence" else "equation"], sympy.Eq)
    for system in ("maple", "mathematica", "sage"):
        assert "Proved for every" in export(result, system)
    assert result._repr_latex_().startswith("$")


@pytest.mark.parametrize("form", ["text", "latex"])
def test_what_is_printed_reads_back(form):
    assert verify(export(derive(FRANEL), form), FRANEL).verdict == "proved"


@needs_tex
def test_the_latex_compiles(tmp_path):
    bodies = "\n\n".join(export(derive(source, form=form), "latex") for source, form in KINDS)
    page = export(derive(FRANEL), "latex", standalone=True)
    assert "Overfull" not in tex_log(page.replace(r"\end{doc", bodies + r"\end{doc"), tmp_path)


@pytest.mark.parametrize(
    ("line", "start"),
    [
        ("'b(m) = 2^m' --backward", "b(m) = 2*b(m-1)"),
        ("'b(m) = 2^m' --name c", "c(m+1) = 2*c(m)"),
        ("'c(n)^2' --define 'c(n) = 3^n'", "a(n+1) = 9*a(n)"),
        ("'y(x) = 2^x' --form differential", "(2*t-1)*f'(t) + 2*f(t) = 0"),
        ("'2^n' --form differential --name a --variable n", "(2*n-1)*a'(n) + 2*a(n) = 0"),
    ],
)
def test_letters(line, start, capsys):
    assert run(["derive", *shlex.split(line)]) == 0
    assert capsys.readouterr().out.startswith(start)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("2^n --certificate proof.json", "--certificate goes with a model"),
        ("2^n --route auto", "--route goes with a model"),
        ("2^n --jobs 2", "--jobs goes with a model"),
        ("2^n --checkpoint folder", "--checkpoint goes with a model"),
        ("2^n --faces 3", "two sequences"),
        ("--faces 3 --initial 1", "--initial goes with a formula"),
        ("--faces 3 --define b(n)=1", "--define goes with a formula"),
        ("2^n --form differential --backward", "--backward"),
        ("a(n)=2a(n-1) --form differential", "depends on the first terms"),
        ("", "no formula"),
    ],
)
def test_options_that_do_not_fit(line, cause, capsys):
    assert run(["derive", *line.split()]) == 2
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize(
    ("source", "options"),
    [("2^n", {"jobs": 2}), ("2^n", {"form": "other"}), (TandemModel([3]), {"initial": [1]})],
)
def test_arguments_that_do_not_fit(source, options):
    with pytest.raises(InputError, match=next(iter(options))):
        derive(source, **options)


@pytest.mark.parametrize("polynomial", ["1+x+x^2", "1-x+x^2", "(1+x+x^2)^3", "1+x+x^2+x^3"])
def test_a_sequence_that_ends_has_no_least_order_above_zero(polynomial):
    result = derive(f"G.f.: {polynomial}")
    assert result.least_order == (result.equation.order == 0)
    assert "proved least" not in str(result) and "No lower order" not in str(result)
