import json
import re
from fractions import Fraction

import pytest
import sympy

from dfinite import TandemModel
from dfinite.api.asymptotics import asymptotics
from dfinite.api.exporting import export
from tests.printing.test_latex import document, needs_tex, tex_log


def test_the_constants_of_triangulations():
    """Tutte's formula gives √3/π·27^k/k⁴ at the length n = 3k."""
    for depth in (1, 2):
        result = asymptotics(TandemModel([3]), digits=6, depth=depth)
        assert str(result).count("\n  ") == 4 + (depth > 1)
        for line in ("alpha = 1", "gamma = 3", "sigma^2 = 1/3 = 0.333333", "kappa = 81*sqrt(3)/pi"):
            assert f"\n  {line}" in str(result)
        assert r"\kappa = \frac{81 \sqrt{3}}{\pi} \approx 44.6576" in export(result, "latex")
        constants = json.loads(export(result, "json"))["constants"]
        assert constants["sigma^2"] == {"value": "0.333333", "exact": "1/3", "polynomial": "3*x-1"}


@pytest.mark.parametrize(
    "model",
    [TandemModel([3, 4]), TandemModel({4: 2, 10: 1}, (1, 1)), TandemModel([3, 5], end=None)],
)
def test_each_exact_form_has_its_decimals(model):
    result = asymptotics(model, digits=30)
    root = re.search(r"(alpha|tau) = (\S+), the positive root of (.*)", str(result))
    letter, value = sympy.Symbol(root[1], positive=True), sympy.Float(root[2], 30)
    assert abs(sympy.sympify(root[3]).subs("x", value)) < 1e-25
    for name, entry in json.loads(export(result, "json"))["constants"].items():
        line = re.search(rf"\n  {re.escape(name)} = (.*?)(?: = |,)", str(result))[1]
        shown = sympy.sympify(line, {letter.name: value})
        for form in (shown, sympy.sympify(entry["exact"])):
            assert abs(form.evalf(30) / sympy.Float(entry["value"], 30) - 1) < 1e-22


def test_a_formula_has_no_model_constants():
    result = asymptotics("a(n+1) = 3a(n)", [2], digits=1)
    assert str(result).startswith("a(n) ~ 2 * 3^n\n") and "constants" not in json.loads(
        export(result, "json")
    )


@needs_tex
def test_no_line_is_overfull(tmp_path):
    results = [
        asymptotics(TandemModel([3, 4]), digits=120),
        asymptotics(TandemModel(range(3, 13), (1, 2))),
        asymptotics(TandemModel({3: Fraction(10**20, 7)}, end=None)),
        asymptotics("(n+2)*a(n+1) = (4*n+2)*a(n)", [10**30], digits=70, depth=25),
        asymptotics("(n+1) Leg(n) = n Leg(n-1) - n Leg(n-3)", [1, 2, 3], digits=60, depth=3),
        asymptotics("a(n) = a(n-1) - 2a(n-2)", [1, 1], digits=30),
        asymptotics("a(n) = a(n-1) + (n-1)*a(n-2)", [1, 1], depth=4),
        asymptotics("a(n+2) = a(n) + (-1)^n/(n+1)", [1, 1], depth=3),
        asymptotics("a(n+1) = (10^80+1)/7*a(n)", [-1], depth=2),
        asymptotics("a(n+1) = (n-7)*a(n)", [1]),
    ]
    assert "Overfull" not in tex_log(
        document("\n\n".join(export(r, "latex") for r in results)), tmp_path
    )
    notebook = results[0]._repr_latex_()
    assert notebook.count("$") == 2 and tex_log(document(notebook), tmp_path)
