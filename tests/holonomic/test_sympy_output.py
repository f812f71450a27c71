"""Out to SymPy, checked by SymPy's own solvers and by reading back."""

import pickle
import subprocess
import sys
from random import Random

import pytest
import sympy as sp
from sympy.abc import n, x

from dfinite.api.conversion import sequence, series
from dfinite.holonomic.algebraic_series import AlgebraicSeries
from dfinite.holonomic.sequences import Recurrence, Series
from tests.holonomic import samples

FIBONACCI, SIN = Recurrence([1, 1, -1], [0, 1]), Series([1, 0, 1], [0, 1])


@pytest.mark.parametrize("seed", range(15))
def test_round_trips(seed):
    rng = Random(seed)
    (a, _), (f, _) = samples.sequence(rng, 20), samples.series(rng, 5)
    options = {"offset": a.offset, "valid_from": a.valid_from}
    assert sequence(a.as_equation(), initial=a.initial_conditions(), **options).compare(a).proved
    assert sequence(sp.sympify(a), offset=a.offset).compare(a).proved
    assert series(f.as_equation(), initial=f.initial_conditions()) == f
    assert series(f.as_holonomic()) == f
    assert series(sp.sympify(f)).compare(f).proved


def test_sympy_solves_the_equations():
    a, y = sp.Function("a"), sp.Function("y")
    doubling = Recurrence([2, -1], [3])
    assert sp.rsolve(doubling.as_equation(), a(n), doubling.initial_conditions()) == 3 * 2**n
    assert sp.dsolve(SIN.as_equation(), ics=SIN.initial_conditions()) == sp.Eq(y(x), sp.sin(x))
    assert SIN.as_holonomic().to_expr() == sp.sin(x)


def test_a_sequence_is_a_function_that_knows_its_terms():
    f = FIBONACCI.as_expr(n, "F")
    assert (str(f**2), sp.latex(f**2)) == ("F(n)**2", r"F{\left(n \right)}^{2}")
    assert f.subs(n, 10) == 55
    assert sp.Sum(f, (n, 0, 10)).doit() == 143
    assert pickle.loads(pickle.dumps(f)) == f
    assert f != (FIBONACCI * 2).as_expr(n, "F")
    assert sp.Rational(1, 2) * FIBONACCI == FIBONACCI / 2


def test_a_series_is_a_function_that_sympy_expands():
    f = sp.sympify(SIN)
    assert f.diff(x).subs(x, 0) == 1
    assert sp.series(f * sp.exp(x), x, 0, 5) == sp.series(sp.sin(x) * sp.exp(x), x, 0, 5)
    assert SIN.as_series(8) == sp.series(sp.sin(x), x, 0, 8)
    trees = AlgebraicSeries([1, -1, [0, 1]])
    assert trees.as_series(3) == 1 + x + 2 * x**2 + sp.O(x**3)
    assert series(trees.as_equation()) == trees.series()


def test_printers_show_the_range_and_the_guess():
    guess = Recurrence([2, -1], [3], guessed=True)
    assert [line.rstrip() for line in sp.pretty(guess, use_unicode=False).splitlines()] == [
        "-2*a(n) + a(n + 1) = 0",
        "for n >= 0 (guessed, not proved), a(0) = 3",
    ]
    assert "guessed, not proved" in sp.latex(guess)
    assert "y''(x) + y(x) = 0" in sp.latex(SIN)


def test_arithmetic_does_not_import_sympy():
    script = (
        "import sys; from dfinite import Series; f = Series([-1, 1], [1]);"
        "str((f * f + 1).compare(f.borel())); sys.exit('sympy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
