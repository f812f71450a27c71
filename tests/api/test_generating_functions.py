"""Closed forms of series, held against SymPy's own expansions and against mpmath's values."""

import json
from random import Random

import pytest
import sympy
from sympy import Rational, besselj, cos, cosh, exp, log, sin, sqrt
from sympy.abc import t, x

from dfinite import (
    InputError,
    Recurrence,
    Series,
    TandemModel,
    export,
    generating_function,
    sequence,
    series,
)
from dfinite.cli import run
from dfinite.solve.closed_forms.functions import Candidates
from tests.printing.test_latex import needs_tex, tex_log

KNOWN = [
    ("C(2n,n)/(n+1)", (1 - sqrt(1 - 4 * x)) / (2 * x)),
    ("1/(n+1)!", (exp(x) - 1) / x),
    ("n-1", (2 * x - 1) / (1 - x) ** 2),
    ("harmonic(n)", -log(1 - x) / (1 - x)),
    ("legendre(n,t)", 1 / sqrt(1 - 2 * t * x + x**2)),
    ("C(t,n)", (1 + x) ** t),
    ("C(2n,n)^2", 2 * sympy.elliptic_k(16 * x) / sympy.pi),
    ("1/(2n+1)/n!", sqrt(sympy.pi / x) * sympy.erfi(sqrt(x)) / 2),
    ("sum((-1)^k*x^(2k+1)/(2k+1)!, k=3..oo)", sin(x) - x + x**3 / 6 - x**5 / 120),
    ("sum(-(-1)^k*x^(2k)/k, k=1..oo)", log(1 + x**2)),
    ("y'' - 2y' + 2y = 0, y(0) = 1, y'(0) = 1", exp(x) * cos(x)),
    ("(1+x^2)*y' = y, y(0) = 1", exp(sympy.atan(x))),
    (
        "G.f. A(x) satisfies A(x) = 1 + x*A(x) + x^2*A(x)^2",
        (1 - x - sqrt(1 - 2 * x - 3 * x**2)) / (2 * x**2),
    ),
    ("E.g.f. y satisfies y' = (1+x)*y, y(0) = 1", exp(x + x**2 / 2)),
    (Series([[0, 1], 1, [0, 1]], [1]), besselj(0, x)),
    (Series([-1, 0, 1], [1, 0]), cosh(x)),
    (Recurrence([1], []), sympy.S.Zero),
]


def near_zero(form):
    return form.subs({x: Rational(1, 1000), t: Rational(2, 7)}).evalf(40, chop=True)


@pytest.mark.parametrize(("source", "expected"), KNOWN, ids=range(len(KNOWN)))
def test_known_forms(source, expected):
    found = generating_function(source)
    assert found.status == "solved" and not found.expression.has(sympy.hyper, sympy.I)
    assert abs(near_zero(found.expression) - near_zero(expected)) < 1e-30
    for form in ("latex", "maple", "mathematica", "sage"):
        assert export(found, form)
    code = {}
    exec(export(found, "sympy"), code)  # noqa: S102
    assert abs(near_zero(sympy.sympify(code["generating_function"])) - near_zero(expected)) < 1e-30
    assert series(str(found).splitlines()[0].partition("=")[2], "x").compare(found.series).equal


@pytest.mark.parametrize("seed", range(16))
def test_random_sequences_sum_to_their_form(seed):
    random = Random(seed)
    pieces = [
        "2^n",
        "1/n!",
        "C(2n,n)",
        "(-1)^n/(n+2)",
        "1/(2n)!",
        "C(3n,n)",
        "1/C(2n,n)",
        "n mod 2",
    ]
    parts = (f"({random.randint(-3, 3)}*n + 2)*({p})" for p in random.sample(pieces, 1 + seed % 2))
    a = sequence(" + ".join(parts), offset=seed % 3)
    total = sum(Rational(c) / 1000**n for n, c in enumerate(a.terms(25), a.offset))
    assert abs(near_zero(generating_function(a).expression) - total) < 1e-30


def test_an_algebraic_series_with_no_radicals_is_given_by_its_equation():
    found = generating_function("G.f. A(x) satisfies A(x) = 1 + x*A(x)^2 + x^2*A(x)^3")
    assert (found.status, found.expression) == ("solved", None)
    assert found.algebraic.terms(5) == [1, 1, 3, 10, 38]
    assert generating_function("C(4n,n)").algebraic.terms(3) == [1, 4, 28]


def test_a_wrong_candidate_is_not_returned(monkeypatch):
    monkeypatch.setattr(
        Candidates, "of_first_order", lambda self, _: sympy.exp(self.x) + self.x**90
    )
    assert generating_function("1/n!").expression == exp(x)


def test_the_command(capsys):
    assert run(["solve", "sum(C(n,k)^3, k=0..n)", "--generating-function", "--format=json"]) == 3
    assert json.loads(capsys.readouterr().out)["generating_function"] is None
    assert run(["solve", "n!", "--generating-function"]) == 0
    assert "diverges" in capsys.readouterr().out
    assert run(["solve", "n*n!", "--exponential", "--format=json"]) == 0
    data = json.loads(capsys.readouterr().out)
    assert data["exponential"] and sympy.sympify(data["generating_function"]) == x / (1 - x) ** 2
    with pytest.raises(InputError, match="index -1"):
        generating_function("2^n", offset=-1)


@needs_tex
def test_a_hypergeometric_series_compiles(tmp_path):
    found = generating_function(TandemModel([3]))
    assert found.expression == sympy.hyper([Rational(1, 3), Rational(2, 3), 1], [2, 3], 27 * x)
    assert "Overfull" not in tex_log(export(found, "latex", standalone=True), tmp_path)


def test_large_numbers_in_a_short_formula():
    assert generating_function("1/(n+1000)").expression == sympy.hyper([1, 1000], [1001], x) / 1000
    rational = generating_function("n^16").expression
    assert rational.subs(x, sympy.S.Half) == 2 * 5315654681981355  # twice a Fubini number
