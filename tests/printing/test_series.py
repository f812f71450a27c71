import json

import pytest
import sympy

from dfinite.api.conversion import series
from dfinite.api.exporting import export
from dfinite.errors import InputError
from dfinite.holonomic.algebraic_series import AlgebraicSeries
from dfinite.holonomic.sequences import Series
from dfinite.printing.dialects import SYSTEMS
from dfinite.printing.lines import LINE, width
from dfinite.printing.notation import Notation

TREES = AlgebraicSeries([1, -1, [0, 1]], guessed=True)
FOURTH = Series([1, 0, 0, 0, [2, 1]], [1, 2, "1/5", 4])
LARGE = Series([[7**90 + k for k in range(30)], [3**50, 1], 1], [1, 2])


def test_text():
    assert export(FOURTH, "text", Notation("f", "t")).splitlines() == [
        "(t+2)*f^(4)(t) + f(t) = 0",
        "for the power series with f(0) = 1, f'(0) = 2, [t^2]f(t) = 1/5, [t^3]f(t) = 4",
    ]
    assert export(LARGE, summarise=True).startswith("A differential equation of order 2")


@pytest.mark.parametrize("value", [TREES, FOURTH, LARGE])
def test_json_and_sympy_code_give_the_series_back(value):
    data = json.loads(export(value, "json"))
    initial = data["initial"] if data["kind"] == "differential" else data["initial"].values()
    assert type(value)(data["coefficients"], initial, guessed="status" in data) == value
    names = {}
    exec(export(value, "sympy"), names)  # noqa: S102
    assert isinstance(names["equation"], sympy.Eq)
    assert series(names["equation"], initial=names["initial"]).terms(9) == value.terms(9)


def test_other_systems_get_derivatives():
    assert "(D@@3)(y)(0) = 24" in export(FOURTH, "maple")
    assert "(x+2)*Derivative[4][y][x] + y[x] == 0" in export(FOURTH, "mathematica")
    assert "y(x).diff(x, 2).subs({x: 0}): QQ(2)/5" in export(FOURTH, "sage")
    assert "y stands for D" in export(FOURTH, "maple", Notation("D", "x"))
    with pytest.raises(InputError, match="not 'maxima'"):
        export(FOURTH, "maxima")


def test_every_format_marks_a_guess():
    texts = [str(TREES), TREES._repr_latex_(), export(TREES), export(TREES, "latex")]
    texts += [export(TREES, system) for system in SYSTEMS]
    assert all("guessed, not proved" in text for text in texts)


def test_long_coefficients_are_named_and_broken():
    latex = export(LARGE, "latex")
    lines = [line[1:].removesuffix(r"\\") for line in latex.splitlines() if line.startswith("&")]
    assert "p_{0}(x) =" in latex
    assert len(lines) > 30
    assert max(map(width, lines)) <= LINE + 1
