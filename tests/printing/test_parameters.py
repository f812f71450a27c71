"""What is printed with parameters is loaded or read again, and held against direct sums."""

import json
import re
from fractions import Fraction
from itertools import product
from math import comb
from random import Random

import pytest
import sympy
from sympy.abc import k, n, t

from dfinite import (
    InputError,
    Notation,
    Recurrence,
    asymptotics,
    derive,
    evaluate,
    export,
    formal_solutions,
    sequence,
    term,
    verify,
)
from dfinite.cli import run
from tests.printing.test_latex import document, needs_tex, tex_log

LEGENDRE = "sum(C(n,k)*C(n+k,k)*((t-1)/2)^k, k=0..n)"
FORMULAS = [
    LEGENDRE,
    "sum(C(n,k)*x^k/(k+a), k=0..n)",
    "sum(C(n+a,n-k)*C(n+b,k)*((x-1)/2)^k*((x+1)/2)^(n-k), k=0..n)",
    "C(a,n+b)",
    "hypergeom([-n,a],[c],z)",
    "b(m) = sum(C(n,k), k=0..m)",
    r"\alpha^n + n*\beta_1^n",
    "sum(C(n,k)*x_1^k*x_2^(n-k), k=0..n)",
    "(a+b)^n + a^n/(a-b)",
]
NAMES = [*"anuktxyeiCDEINS", "lambda", "gamma", "beta", "x_1", "α", "rate", "exit()", "*)\n$%"]
RESERVED = {"maple": "D I gamma", "mathematica": "C D E I N", "sage": "e i I N gamma lambda"}


@pytest.fixture
def dfinite(capsys):
    return lambda line: (run(line.split()), *capsys.readouterr())


def test_legendre_as_a_mathematician_writes_it():
    a = sequence(LEGENDRE)
    assert str(a).splitlines()[0] == "(n+2)*a(n+2) = (2*n+3)*t*a(n+1) - (n+1)*a(n)"
    assert r"(n+2)\,a(n+2) = (2n+3)t\,a(n+1) - (n+1)\,a(n)," in export(a, "latex")
    assert json.loads(export(a[2], "json")) == {"value": "(3*t**2-1)/2", "parameters": ["t"]}


@pytest.mark.parametrize("form", ["text", "latex"])
@pytest.mark.parametrize("formula", FORMULAS)
def test_it_reads_back(formula, form):
    a = sequence(formula)
    assert sequence(export(a, form)).compare(a).proved


@pytest.mark.parametrize("seed", range(20))
def test_no_name_is_taken_for_another_thing(seed):
    p, q = map(sympy.Symbol, names := Random(seed).sample(NAMES, 2))
    index = sympy.Symbol("j")
    a = sequence(p**index + (index + 1) * q**index / (q + 1), index)
    loaded = {}
    exec(export(a, "sympy"), loaded)  # noqa: S102
    equation, initial = loaded["recurrence"], loaded["initial"]
    [variable] = [x for x in equation.free_symbols if x.is_integer]
    letters = equation.free_symbols - {variable}
    gap = (equation.lhs - equation.rhs).subs(variable, 0).xreplace(initial)
    [last] = gap.atoms(sympy.core.function.AppliedUndef)
    assert last.func.name not in map(str, equation.free_symbols)
    truth = {2**2 + Fraction(3 * 5**2, 6), 5**2 + Fraction(3 * 2**2, 3)}
    points = (dict(zip(letters, pair, strict=True)) for pair in [(2, 5), (5, 2)])
    assert {sympy.solve(gap.xreplace(point), last)[0] for point in points} == set(
        map(sympy.Rational, truth)
    )
    data = json.loads(export(a, "json"))
    assert data["parameters"] == sorted(names)
    assert sympy.cancel(sympy.sympify(data["initial"]["1"]) - p - 2 * q / (q + 1)) == 0
    for system, reserved in RESERVED.items():
        code = re.sub(r"(?m)^(#|\(\*).*", "", export(a, system))
        assert not {*re.findall(r"\w+", code)} & {*reserved.split(), "exit", "α"}
    compile(export(a, "sage"), "sage", "exec")


def test_a_letter_that_is_asked_for_must_be_free():
    with pytest.raises(InputError, match="there is a parameter 't'"):
        export(sequence("t^n"), "text", Notation("a", "t"))


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("(a+b)^n + a^n/(a-b)", "where a-b = 0."),
        ("a^n/(2a+1)/a", "a = -1/2"),
        ("hypergeom([-n,a],[c],z)", "where c is 0 or a negative integer"),
        ("C(a,n+b)", "where a is a negative integer"),
    ],
)
def test_values_that_are_left_out_are_named(formula, words):
    for form in ("recurrence", "differential"):
        result = derive(formula, form=form, solve=False)
        assert all(words in export(result, x) for x in ("text", "json", "maple", "sympy"))


def test_a_derived_recurrence_holds_at_special_values():
    result = derive("sum(C(n,k)*C(k+b,k)*x^k/(k+a), k=0..n)", solve=False)
    data = json.loads(export(result, "json"))
    rows = [[*map(sympy.sympify, row)] for row in data["coefficients"]]
    for a, b, x in product([1, 2, Fraction(-1, 2)], [-2, -1, 0, 1], [-1, 0, 1]):
        point = {sympy.Symbol(name): sympy.S(c) for name, c in zip("abx", (a, b, x), strict=True)}
        weights = [sympy.binomial(j + b, j) * x**j / sympy.S(j + a) for j in range(9)]
        direct = [sum(comb(m, j) * weights[j] for j in range(m + 1)) for m in range(9)]
        for index, value in data["initial"].items():
            assert sympy.sympify(value).xreplace(point) == direct[int(index)]
        for m in range(data["valid_from"], 4):
            p = [sum(c.xreplace(point) * m**j for j, c in enumerate(row)) for row in rows]
            assert sum(c * direct[m + i] for i, c in enumerate(p)) == 0


@pytest.mark.parametrize("factor", ["(a-1)", "(n-a)"])
def test_a_factor_that_can_vanish_stays_in_the_equation_of_every_solution(factor):
    equation = derive(f"{factor}*u(n+1) = {factor}*u(n)").equation
    assert str(equation).startswith(f"{factor}*u(n+1) = {factor}*u(n)")


def test_the_least_order_is_claimed_only_if_it_is_true():
    assert derive(LEGENDRE, solve=False).least_order
    assert derive("C(a,n+b)", solve=False).least_order
    power = derive(Recurrence([2 * t, -2 - t, 1], [1, t]), solve=False)
    assert power.equation.order == 1 or not power.least_order


def test_verdicts():
    result = verify("sum(k, k=m..n) = (n+m)*(n-m+1)/2")
    assert str(result).startswith("proved for all n >= m-1, and all values of m at which")
    assert json.loads(export(result, "json"))["valid_from"] == "m-1"
    assert "sum, $m$ is an integer" in export(result, "latex")
    loaded = {}
    exec(export(result, "sympy"), loaded)  # noqa: S102
    assert loaded["valid_from"] == sympy.Symbol("m") - 1
    result = verify("sum(C(a,k)*C(b,n-k), k=0..n) = C(a+b,n+1)")
    assert str(result).startswith("refuted at n = 0, a = 2, b = 3: the left side is 1")
    assert json.loads(export(result, "json"))["values"] == {"a": "2", "b": "3"}


@needs_tex
def test_latex_compiles_and_fits(tmp_path):
    results = [derive(formula, solve=False) for formula in FORMULAS]
    results += [sequence(sympy.Symbol(name) ** k, k) for name in NAMES if name != "k"]
    page = document("\n\n".join(export(x, "latex") for x in results))
    assert "Overfull" not in tex_log(page, tmp_path)


def test_set(dfinite):
    assert dfinite("terms sum(C(n,k)^2*t^k,k=0..n) -n 3")[1] == "0 1\n1 t+1\n2 t^2+4*t+1\n"
    assert dfinite("terms a(n+1)=t*a(n)+1 --initial s --at 2")[1] == "2 s*t^2+t+1\n"
    assert dfinite("terms a(n+1)=t*a(n)+1 --initial s --at 2 --set s=8,t=1/2")[1] == "2 7/2\n"
    assert dfinite("derive t^n --set t=3")[1].startswith("a(n+1) = 3*a(n)")
    assert "3^n" in dfinite("solve a(n+1)=t*a(n) --set t=3")[1]
    assert "3^n" in dfinite("asymptotics t^n --set t=3")[1]
    assert dfinite("verify a(n)=t^n --against 2^n --set t=2")[0] == 0
    assert dfinite("verify a(n)=t^n --against s^n --set t=2 --set s=3")[0] == 1
    assert "all integers m >= 0" in dfinite("verify sum(C(m,k)*n^k,k=0..m)=(1+n)^m --variable m")[1]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("terms t^n --at 10^6", "--set t="),
        ("terms t^n -n 3 --modulus 7", "--set t="),
        ("asymptotics t^n", "--set t="),
        ("verify a(n)~t^n --against 2^n", "--set t="),
        ("terms t^n -n 3 --set s=1", "'s'"),
        ("derive a(n)=t^n --set n=1", "no variable"),
        ("verify t^n=t^n --set s=1", "'s'"),
        ("terms --faces 3 -n 3 --set s=1", "'s'"),
        ("terms t^n -n 3 --set t", "such as a=2"),
        ("terms t^n -n 3 --set t=1,t=2", "twice"),
        ("terms t^n -n 3 --set t=0.5", "exact"),
    ],
)
def test_one_line_says_what_is_wrong(dfinite, line, words):
    status, out, err = dfinite(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert words in err


def test_values_in_python():
    a = sequence(LEGENDRE)
    for source in (a, LEGENDRE, a.as_expr(), sympy.legendre(n, t)):
        assert term(source, 3, values={t: 3}) == 63
        assert sequence(source, values={"t": 3}).terms(3) == [1, 3, 13]
        assert not derive(source, values={t: 3}).parameters
        with pytest.raises(InputError, match="'s'"):
            sequence(source, values={"s": 3, "t": 3})
    for call in (asymptotics, formal_solutions, lambda a: evaluate(a.generating_function(), 0.1)):
        with pytest.raises(InputError, match="needs a number for t"):
            call(a)


def test_to_sympy_and_back():
    a = sequence(LEGENDRE)
    assert sequence(a.as_equation(), initial=a.initial_conditions()) == a
    assert a.as_expr().subs(n, 3) == sympy.legendre(3, t) == a.as_expr(3)
    assert a.as_expr().subs(sympy.Symbol("t", positive=True), 3).subs(n, 3) == 63
    assert a.as_expr().diff(t) != 0
    assert a.operator(t) == sympy.Add(*(c * t for c in (n + 1, -2 * n * t - 3 * t, n + 2)))
    with pytest.raises(InputError, match="k is a parameter"):
        sequence(sympy.Sum(a.as_expr(k).subs(t, k), (k, 0, n)), n)


def test_a_symbol_is_never_a_constant():
    e, phi = sympy.symbols("e phi")
    assert sequence(e**n).parameters == ("e",)
    assert verify(sympy.Eq(phi ** (n + 2), phi ** (n + 1) + phi**n)).verdict == "refuted"


def test_a_parameter_n_is_not_the_variable():
    row = sequence(sympy.binomial(n, k), k)
    assert row.as_equation().free_symbols == {n, k}
    assert sequence(row).compare(row)
    for call in (row.as_equation, lambda x: row.operator(sympy.Function("f")(x))):
        with pytest.raises(InputError, match="n is a parameter"):
            call(n)
