"""Random formulas with negative arguments, poles and cancelling factors, read in three ways.

Each is built at once as text, as a SymPy expression that SymPy has not simplified, and as a plain
function of Python's fractions. All three must give the same terms, and lack the same ones.
"""

from fractions import Fraction
from math import comb, factorial, floor, prod
from random import Random
from typing import NamedTuple

import pytest
import sympy

from dfinite import InputError, sequence, verify
from dfinite.api.terms import source_of
from dfinite.rings.numbers import python_number

COUNT = 34
POLE = "a pole of Gamma"


class Missing(Exception):
    pass


class Formula(NamedTuple):
    text: str
    expression: object
    value: object


def finite(x):
    if x is POLE:
        raise Missing
    return x


def inverse(x):
    if x == 0:
        raise Missing
    return Fraction(0) if x is POLE else 1 / Fraction(x)


def times(x, y):
    if POLE not in (x, y):
        return x * y
    if 0 in (x, y):
        raise Missing
    return POLE


def binomial(x, k):
    return Fraction(prod(x - j for j in range(k)), factorial(k)) if k >= 0 else 0


def rising(x, k):
    if k >= 0:
        return prod(x + j for j in range(k))
    return Fraction(1, below) if (below := prod(x - j for j in range(1, 1 - k))) else POLE


def line(rng, names):
    slopes = {name: rng.choice([-1, 0, 1, 1, 1, 2]) for name in names}
    c = rng.randint(-5, 5)
    return Formula(
        "(" + "".join(f"{u}*{name}+" for name, u in slopes.items()) + f"({c}))",
        sum(u * sympy.Symbol(name) for name, u in slopes.items()) + sympy.Integer(c),
        lambda at: sum(u * at[name] for name, u in slopes.items()) + c,
    )


def applied(template, function, value, *parts):
    return Formula(
        template.format(*(part.text for part in parts)),
        function(*(part.expression for part in parts), evaluate=False),
        lambda at: value(*(part.value(at) for part in parts)),
    )


def power(x, e, evaluate=False):
    return sympy.Pow(x, e, evaluate=evaluate)


def reciprocal(x):
    return applied("(1/{})", lambda x, **_: power(x, -1), inverse, x)


def product(x, y):
    return applied("({}*{})", sympy.Mul, times, x, y)


def factor(rng, names):
    x, y = line(rng, names), line(rng, names)
    match rng.randrange(9):
        case 0 | 1:
            return applied("binomial({},{})", sympy.binomial, binomial, x, rng.choice([x, y, y]))
        case 2:
            value = lambda x: POLE if x < 0 else factorial(x)  # noqa: E731
            return applied("({}!)", sympy.factorial, value, x)
        case 3:
            return applied("rf({},{})", sympy.rf, rising, x, y)
        case 4:
            base = rng.choice([-1, 2, -3])
            value = lambda x: Fraction(base) ** x  # noqa: E731
            return applied(f"(({base})^{{}})", lambda x, **_: power(base, x), value, x)
        case 5:
            d = rng.choice([2, 3])
            half = lambda x, **_: sympy.floor(x / d, evaluate=False)  # noqa: E731
            return applied(f"floor({{}}/{d})", half, lambda x: floor(Fraction(x, d)), x)
    return x


def formula(rng, names, depth):
    if not depth:
        return factor(rng, names)
    x, y = (formula(rng, names, rng.randrange(depth)) for _ in range(2))
    match rng.randrange(7):
        case 0:
            return applied("({}+{})", sympy.Add, lambda x, y: finite(x) + finite(y), x, y)
        case 1:
            return product(x, reciprocal(factor(rng, names)))
        case 2:
            cancelled = factor(rng, names)
            return product(product(x, cancelled), reciprocal(cancelled))
        case 3:
            return reciprocal(reciprocal(factor(rng, names)))
        case 4 if len(names) == 1:
            return total(rng, formula(rng, "nk", rng.randrange(2)))
    return product(x, y)


def total(rng, summand):
    low, extra = rng.randint(-2, 1), rng.randint(0, 2)
    n, k = sympy.symbols("n k")
    return Formula(
        f"sum({summand.text}, k={low}..n+{extra})",
        sympy.Sum(summand.expression, (k, low, n + extra)),
        lambda at: sum(
            finite(summand.value({**at, "k": k})) for k in range(low, at["n"] + extra + 1)
        ),
    )


def values_of(function):
    values = []
    for n in range(COUNT):
        try:
            values.append(finite(function(n)))
        except (Missing, InputError):
            values.append(None)
    return values


@pytest.mark.parametrize("seed", range(120))
def test_text_sympy_and_direct_evaluation_agree(seed):
    text, expression, value = formula(Random(seed), "n", 2)
    expected = values_of(lambda n: value({"n": n}))
    first = max((n + 1 for n, x in enumerate(expected) if x is None), default=0)
    for source in (text, expression):
        assert values_of(lambda n, source=source: direct(source, n)) == expected, text
        if first:
            with pytest.raises(InputError, match="no value"):
                sequence(source, offset=first - 1)
        if first < COUNT - 8:
            assert sequence(source, offset=first).terms(COUNT - first) == expected[first:], text
    if first < COUNT - 8:
        assert verify(text, expression, valid_from=first).verdict == "proved", text


def direct(source, n):
    return python_number(source_of(source, offset=n).required_term(n))


def test_cancelling_changes_no_value():
    late = "a(n) = a(n-1) + binomial(n-3,n-3), a(0)=0"
    assert sequence(late).terms(5) == [0, 0, 0, 1, 2]
    assert verify("a(n) = n", late).counterexample == 1
    with pytest.raises(InputError, match="no value at n = 39"):
        sequence("1/binomial(n-40,n-40)")
    assert verify("a(n) = 1", "1/binomial(n-40,n-40)").gaps == tuple(range(40))
    assert verify("1/binomial(n-40,n-40) = 1, n >= 0").counterexample == 0


def test_rewriting_adds_no_pole():
    n, k = sympy.symbols("n k")
    catalans = [Fraction(-1, 2), *(comb(2 * m, m) // (m + 1) for m in range(30))]
    sums = sequence(sympy.Sum(sympy.catalan(k - 1), (k, 0, n)))
    assert sums.terms(30) == [sum(catalans[: m + 1]) for m in range(30)]


def test_a_summand_is_read_only_within_its_range():
    n, k = sympy.symbols("n k")
    assert sequence(n * sympy.Sum(sympy.harmonic(k) / (3 - k), (k, 0, 2))).terms(4) == [0, 2, 4, 6]


def test_a_terminating_hypergeometric_series():
    n = sympy.Symbol("n")
    found = sequence(sympy.factorial(n) * sympy.hyper([-sympy.floor(n / 2)], [-n], -1))
    assert found.terms(30) == [
        sum((-1) ** j * comb(m // 2, j) * factorial(m - j) for j in range(m // 2 + 1))
        for m in range(30)
    ]


def test_polynomials_whose_parameters_hold_the_degree():
    n = sympy.Symbol("n")
    for f in (sympy.gegenbauer(n, 3, 2), sympy.assoc_laguerre(n, n, 3), sympy.jacobi(n, n, 2, 3)):
        assert sequence(f).terms(8) == [Fraction(str(f.subs(n, i))) for i in range(8)]
