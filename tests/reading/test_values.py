"""The conventions for values, against SymPy's at small integers and halves."""

from itertools import product

import pytest
import sympy

from dfinite.reading.values import Values
from dfinite.rings.numbers import exact
from dfinite.syntax.clauses import parse_formula


@pytest.mark.parametrize(
    ("text", "function"),
    [
        ("C(x,y)", sympy.binomial),
        ("C(x/2,y)", lambda x, y: sympy.binomial(x / 2, y)),
        ("rf(x/2,y)", lambda x, y: sympy.rf(x / 2, y)),
        ("x!/y!", lambda x, y: sympy.factorial(x) / sympy.factorial(y)),
        ("1/(x!*y!^2)", lambda x, y: 1 / (sympy.factorial(x) * sympy.factorial(y) ** 2)),
        ("(2x+1)!!*Gamma(y)", lambda x, y: sympy.factorial2(2 * x + 1) * sympy.gamma(y)),
        ("x^y + floor(x/3)", lambda x, y: x**y + sympy.floor(x / 3)),
    ],
)
def test_conventions(text, function):
    [node] = parse_formula(text)
    for x, y in product(range(-4, 6), repeat=2):
        expected = function(sympy.Integer(x), sympy.Integer(y))
        value = Values({"x": x, "y": y}).rational(node)
        assert value == (exact(expected) if expected.is_Rational else None), (x, y)
