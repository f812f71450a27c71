"""Each dialect writes a formula so that another reader finds the same value."""

import re
from random import Random

import pytest
import sympy
from flint import fmpz_poly
from sympy.parsing.mathematica import parse_mathematica

from dfinite.errors import InputError
from dfinite.printing.dialects import LATEX, MAPLE, MATHEMATICA, PYTHON, SAGE, SYMPY, TEXT
from dfinite.printing.formulas import combination, factored, name, polynomial, rational_function
from dfinite.printing.from_sympy import formula_of
from dfinite.rings.rational_function import RationalFunction

n, k = sympy.symbols("n k", integer=True)


def random_product(random):
    p = fmpz_poly([random.choice([-6, -1, 1, 2])])
    for _ in range(random.randint(0, 3)):
        factor = fmpz_poly([random.randint(-2, 2) for _ in range(random.randint(1, 2))] + [1])
        p *= factor ** random.randint(1, 2)
    return p


def test_polynomials_keep_their_values():
    random, x = Random(0), name("x")
    for _ in range(40):
        p, q = random_product(random), random_product(random)
        top, bottom = int(p(101)), int(q(101))
        terms = [(p, "y"), (fmpz_poly(), "z"), (q, "x")]
        for formula, value in [
            (polynomial(p, x), top),
            (factored(p, x), top),
            (rational_function(RationalFunction(p, q), x), sympy.Rational(top, bottom)),
            (combination((factored(c, x), name(y)) for c, y in terms), 7 * top + 101 * bottom),
        ]:
            assert sympy.sympify(PYTHON(formula)).subs({"x": 101, "y": 7}) == value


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
    f = RationalFunction(fmpz_poly(top), fmpz_poly(bottom))
    assert LATEX(rational_function(f, name("n"))) == latex


def test_latex_keeps_numerals_and_operators_apart():
    assert LATEX(formula_of(3 * 2**n)) == r"3 \cdot 2^{n}"
    two = sympy.Product(k + 1, (k, 0, n)) * sympy.Sum(k**2, (k, 0, n))
    assert LATEX(formula_of(two)) == (
        r"\left(\prod_{k=0}^{n} \left(k + 1\right)\right) \sum_{k=0}^{n} k^{2}"
    )


def random_expression(random, depth):
    if not depth:
        ratio = sympy.Rational(random.choice([-7, -1, 2, 5]), random.choice([1, 1, 3]))
        atoms = [n, ratio, ratio**n, 2**-n, sympy.sqrt(5), sympy.pi, sympy.factorial(n + 1)]
        return random.choice([*atoms, sympy.binomial(2 * n, n), sympy.log(n), n**ratio])
    x, y = (random_expression(random, random.randrange(depth)) for _ in "xy")
    return random.choice([x + y, x - y, x * y, x / (y or 1), (x or n) ** -2, -x, sympy.sqrt(x**2)])


def in_python(text, **names):
    return sympy.sympify(eval(text, {**vars(sympy), "n": n, **names}))  # noqa: S307


def from_text(text):
    return sympy.sympify(re.sub(r"\((n \+ 1)\)!", r"factorial(\1)", text))


def from_mathematica(text):
    unknown = parse_mathematica(text)
    for function in (sympy.binomial, sympy.factorial):
        unknown = unknown.replace(sympy.Function(function.__name__.capitalize()), function)
    return unknown


READERS = [
    (TEXT, from_text),
    (SYMPY, in_python),
    (SAGE, lambda text: in_python(text, QQ=sympy.Integer)),
    (MAPLE, lambda text: sympy.sympify(text, {"Pi": sympy.pi})),
    (MATHEMATICA, from_mathematica),
]


@pytest.mark.parametrize(("dialect", "read"), READERS, ids=[d.name for d, _ in READERS])
def test_random_expressions_keep_their_values(dialect, read):
    random = Random(1)
    for _ in range(40):
        if (x := random_expression(random, 4)).has(sympy.Abs):
            continue
        found = read(text := dialect(formula_of(x)))
        assert not found.has(sympy.Float), text
        at = dict.fromkeys([*found.free_symbols, n], sympy.Integer(3))
        assert abs((found.xreplace(at) - x.xreplace(at)).evalf(40, chop=1e-25)) < 1e-20, text


def test_a_function_that_a_system_spells_otherwise_is_refused():
    with pytest.raises(InputError, match="hankel1 cannot be written for Maple"):
        MAPLE(formula_of(sympy.hankel1(0, 1)))
