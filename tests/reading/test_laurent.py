from itertools import product
from math import comb

import pytest
from flint import fmpq

from dfinite.errors import InputError, LimitError
from dfinite.reading.laurent import parse_laurent


@pytest.mark.parametrize(
    "text",
    [
        "x + y/2 + 1/(x*y)",
        "x + y/2 + x**-1*y**(-1)",
        "(2x^2y + xy^2 + 2)/(2xy)",
        r"$x + \frac y2 + \bar x \bar{y}$.",
        "x(1 + x^-2y^-1) + 2^-1*y",
        "(x^2 - 1)/(x + 1) + 1 + y/2 + (xy)⁻¹",
        "x + y/2 + 1/((1 + xy) - 1)",
    ],
)
def test_styles(text):
    names, [polynomial] = parse_laurent(text)
    assert names == ("x", "y")
    assert polynomial.terms() == {(1, 0): 1, (0, 1): fmpq(1, 2), (-1, -1): 1}


def test_the_texts_share_their_variables():
    names, polynomials = parse_laurent("x_{10} + 1/x_2", "x_1(1+x_2)", "0")
    assert names == ("x_1", "x_2", "x_10")
    assert [p.terms() for p in polynomials] == [
        {(0, 0, 1): 1, (0, -1, 0): 1},
        {(1, 0, 0): 1, (1, 1, 0): 1},
        {},
    ]


def test_a_number_has_one_variable():
    names, [polynomial] = parse_laurent("3")
    assert (names, polynomial.terms()) == (("x",), {(0,): 3})


def test_powers_are_multiplied_out():
    _, [polynomial] = parse_laurent("(1+a)^5 (1+1/b)^3")
    box = product(range(6), range(4))
    assert polynomial.terms() == {(i, -j): comb(5, i) * comb(3, j) for i, j in box}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1/(1+x)", "not give a Laurent"),
        ("(1+x)^-1", "not give a Laurent"),
        ("x/(y-y)", "zero"),
        ("x^(1/2)", "integer"),
        ("x^y", "integer"),
        ("x + 1/xy", "above or below"),
        ("sin(x)", "not a variable"),
        ("f(x)", "not a variable"),
        ("sqrt(x)", "only sums"),
        ("x + I/x", "constant"),
        ("1e5*x", "constant"),
        ("x+y+z+w+t", "too many"),
        ("x2 + 1/x", "a power or another variable"),
        ("x = 1", "end of the polynomial"),
        ("", "missing"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_laurent(text)


@pytest.mark.parametrize(
    "text",
    ["x^(10^9)", "(x^1000)^1000", "(1+x+y+z+w)^500", "(1+x)^99(1+y)^99(1+z)^99(1+w)^99", "9^9^9^9"],
)
def test_absurd_sizes(text):
    with pytest.raises(LimitError):
        parse_laurent(text)
