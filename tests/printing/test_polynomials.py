from random import Random

import pytest
import sympy
from flint import fmpz_poly

from dfinite.printing.polynomials import (
    LATEX,
    PYTHON,
    combination,
    factored,
    polynomial,
    quotient,
)
from dfinite.rings.rational_function import RationalFunction


def random_product(random):
    p = fmpz_poly([random.choice([-6, -1, 1, 2])])
    for _ in range(random.randint(0, 3)):
        factor = fmpz_poly([random.randint(-2, 2) for _ in range(random.randint(1, 2))] + [1])
        p *= factor ** random.randint(1, 2)
    return p


def test_sympy_reads_the_same_values():
    random = Random(0)
    for _ in range(40):
        p, q = random_product(random), random_product(random)
        top, bottom = int(p(101)), int(q(101))
        for text, value in [
            (polynomial(p, "x", PYTHON), top),
            (factored(p, "x", PYTHON), top),
            (quotient(RationalFunction(p, q), "x", PYTHON), sympy.Rational(top, bottom)),
            (combination([(p, "y"), (fmpz_poly(), "z"), (q, "")], "x", PYTHON), 7 * top + bottom),
        ]:
            assert sympy.sympify(text).subs({"x": 101, "y": 7}) == value, text


@pytest.mark.parametrize(
    ("top", "bottom", "latex"),
    [
        ([], [1], "0"),
        ([-1], [1], "-1"),
        ([-1, -1], [1], "-(n+1)"),
        ([-1, -1], [0, 0, 2], r"-\frac{n+1}{2n^{2}}"),
        ([1], [2, 3, 1], r"\frac{1}{(n+1)(n+2)}"),
    ],
)
def test_latex_quotients(top, bottom, latex):
    assert quotient(RationalFunction(fmpz_poly(top), fmpz_poly(bottom)), "n", LATEX) == latex
