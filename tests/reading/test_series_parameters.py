"""Series with parameters, against SymPy's expansions and against formulas written with numbers."""

import pickle
import re
from fractions import Fraction
from itertools import islice
from math import comb
from random import Random

import pytest
import sympy
from sympy.abc import a, b, c, t, x

from dfinite import (
    AlgebraicSeries,
    DFiniteError,
    Formula,
    InputError,
    LocalSeries,
    UndecidedError,
    UnsupportedError,
    derive,
    sequence,
    series,
    verify,
)
from dfinite.reading.formulas import definition_of
from dfinite.rings.numbers import public_number

LEGENDRE = "1/sqrt(1-2*t*x+x^2)"
NARAYANA = [1] + [
    sum(comb(n, k) * comb(n, k - 1) // n * t**k for k in range(1, n + 1)) for n in range(1, 8)
]


def same(left, right):
    return all(sympy.cancel(p - q) == 0 for p, q in zip(left, right, strict=True))


@pytest.mark.parametrize(
    ("formula", "term"),
    [
        (f"G.f.: {LEGENDRE}", lambda n: sympy.legendre(n, t)),
        ("G.f.: (1-2*t*x+x^2)^(-a)", lambda n: sympy.gegenbauer(n, a, t)),
        ("G.f.: exp(-t*x/(1-x))/(1-x)^(a+1)", lambda n: sympy.assoc_laguerre(n, a, t)),
        ("E.g.f.: exp(t*x - x^2/2)", lambda n: sympy.hermite_prob(n, t)),
        ("G.f.: (1+x)^a", lambda n: sympy.ff(a, n) / sympy.factorial(n)),
        (
            "E.g.f.: hypergeom([a,b],[c],x)",
            lambda n: sympy.rf(a, n) * sympy.rf(b, n) / sympy.rf(c, n),
        ),
        ("E.g.f.: x*y'' + (c-x)*y' = a*y, y(0) = b", lambda n: b * sympy.rf(a, n) / sympy.rf(c, n)),
        ("E.g.f.: y'(x) = a*y(x) + b, y(0) = 1", lambda n: a ** (n - 1) * (a + b) if n else 1),
        ("G.f.: y(x) = 1 + t*Integral y(x) dx", lambda n: t**n / sympy.factorial(n)),
        ("G.f.: A = 1 + t*x*A^2", lambda n: sympy.catalan(n) * t**n),
        ("G.f.: A = 1 + x*A*(A-1+t)", NARAYANA.__getitem__),
        ("G.f.: (1-x*(t-1)-sqrt((1-x*(t-1))^2-4x))/(2x)", NARAYANA.__getitem__),
        ("G.f.: Series_Reversion(t*x - x^2)/x", lambda n: sympy.catalan(n) / t ** (2 * n + 1)),
        ("G.f.: Sum_{k>=0} C(2k,k)*t^k*x^k", lambda n: comb(2 * n, n) * t**n),
        ("[x^n] (1+t*x)^n", lambda n: t**n),
        ("[x^n] (t+x)^(2n)", lambda n: comb(2 * n, n) * t**n),
    ],
)
def test_classical_families(formula, term):
    assert same(sequence(formula).terms(6), map(term, range(6)))


def test_terms_of_a_series_with_no_equation():
    bell = definition_of("E.g.f.: exp(t*(exp(x)-1))").exact_terms()
    assert same(map(public_number, islice(bell, 8)), (sympy.bell(n, t) for n in range(8)))


@pytest.mark.parametrize(
    "f", [sympy.sin(a * x + b), sympy.erf(t * x), sympy.log(t + x), sympy.sqrt(t + x) + sympy.pi]
)
def test_constants_that_are_not_rational_in_the_parameters(f):
    taylor = [f.diff(x, k).subs(x, 0) / sympy.factorial(k) for k in range(5)]
    assert same(series(f).terms(5), taylor)
    values = {a: 3, b: 1, t: 2}
    assert same((series(f) * 1).subs(values).terms(5), (term.subs(values) for term in taylor))


def test_both_forms_of_a_derivation():
    recurrence = derive(f"G.f.: {LEGENDRE}", solve=False)
    assert str(recurrence).startswith("(n+2)*a(n+2) = (2*n+3)*t*a(n+1) - (n+1)*a(n)\n")
    equation = derive(f"G.f.: {LEGENDRE}", form="differential")
    assert str(equation).startswith("(x^2-2*t*x+1)*y'(x) + (x-t)*y(x) = 0\n")
    assert str(derive("G.f.: t/(t+x)", form="differential")).count("not claimed") == 1


@pytest.mark.parametrize(
    ("claim", "right", "wrong", "against"),
    [
        ("(n+1)*a(n+1) = (2n+1)*t*a(n) - {}*a(n-1)", "n", "(n+1)", f"G.f.: {LEGENDRE}"),
        ("G.f.: A = 1 + {}*x*A^2", "t", "t^2", "C(2n,n)/(n+1)*t^n"),
        ("G.f.: exp(x)*hypergeom([{}],[c],-x)", "c-b", "c+b", "G.f.: hypergeom([b],[c],x)"),
    ],
)
def test_proofs_and_refutations(claim, right, wrong, against):
    assert verify(claim.format(right), against).verdict == "proved"
    refutation = verify(claim.format(wrong), against)
    assert refutation.verdict == "refuted" and refutation.values


def test_a_branch_that_depends_on_a_sign_is_not_chosen():
    assert verify("G.f.: sqrt((t+x)^2)", "G.f.: t + x").verdict != "proved"
    with pytest.raises(InputError, match="-t or t"):
        series("A^2 = t^2 + x")
    f = series("A^2 = (t+x)^2*(1+x), A(0) = t")
    assert f.subs(t=-1).terms(2) == [-1, Fraction(1, 2)]
    with pytest.raises(InputError, match="-1 or 1"):
        f.subs(t=0)


@pytest.mark.parametrize(
    ("formula", "excluded"),
    [
        (LEGENDRE, None),
        ("polylog(2, t*x)", None),
        ("t/(t+x)", "t is 0"),
        ("log(a-b+x)", "a - b is 0"),
        ("Series_Reversion(t*x - x^2)", "t is 0"),
        ("A^2 = t^2 + x, A(0) = t", "t is 0"),
        ("hypergeom([a],[c],x)", "c is 0 or a negative integer"),
        ("x*y'' + (c-x)*y' = a*y, y(0) = 1", "c is 0 or a negative integer"),
        ("x*y'(x) = a*y(x)", "a is 0 or a positive integer"),
    ],
)
def test_the_values_that_are_excluded(formula, excluded):
    assert series(formula).remark == (excluded and f"It is not claimed where {excluded}")


def test_values_go_through_arithmetic():
    assert (series("t/(t+x)") + 1).subs(t=0).terms(2) == [1, 0]
    assert (series("exp(x)") * (t + x)).subs(t=0).terms(3) == [0, 1, 1]
    assert (2 * series("hypergeom([a],[2a],x)")).subs(a=-1).terms(5) == [2, 1, 0, 0, 0]
    assert ((series("(1+x)^a") - 1) / a).subs(a=0).compare(series("log(1+x)"))
    assert pickle.loads(pickle.dumps(series("1/(t+x)") * 2)).subs(t=2).terms(1) == [1]
    for f in (series("1/(a+b*x)"), sequence("G.f.: 1/(a+b*x)")):
        assert f.subs({a: b, b: 1}).terms(3) == [1, -1, 1]
    with pytest.raises(InputError, match="no value at t = 0"):
        (series("exp(x)") / (t + x)).subs(t=0)


def test_closure_and_equality():
    assert (series("(1+x)^a") * series("(1+x)^b")).compare(series("(1+x)^(a+b)"))
    assert not series("exp(a*x)").compare(series("exp(b*x)"))
    assert series("exp(a*x)").compose(t * x / (1 - x)).compare(series("exp(a*t*x/(1-x))"))
    clausen = series("hypergeom([2a,2b,a+b],[2a+2b,a+b+1/2],x)")
    assert (series("hypergeom([a,b],[a+b+1/2],x)") ** 2).compare(clausen)
    assert (series("erf(x)") * t).compare(series("t*erf(x)"))
    with pytest.raises(UndecidedError):
        (series("sin(t+x)") ** 2 + series("cos(t+x)") ** 2).compare(1)


def test_algebraic_series():
    narayana = AlgebraicSeries([1, [-1, t - 1], [0, 1]])
    assert narayana.parameters == ("t",) and same(narayana.terms(8), NARAYANA)
    assert narayana.subs(t=1) == AlgebraicSeries([1, -1, [0, 1]])
    assert narayana.subs(t=0) == AlgebraicSeries([-1, 1])
    assert same(narayana.series().terms(8), NARAYANA)
    inner = AlgebraicSeries([[0, 1], -1, t], [0])
    assert series("exp(x)").compose(inner).compare(series("exp((1-sqrt(1-4*t*x))/(2*t))"))
    with pytest.raises(InputError, match="no value at t = 0"):
        AlgebraicSeries([[-(t**2), -1], 0, 1], [t]).subs(t=0)


def test_sympy_both_ways():
    f, y = series(sympy.exp(t * x)), sympy.Function("y")
    assert series(f.as_holonomic()) == f == series(f.as_equation(), initial=f.initial_conditions())
    assert series(f.as_expr() ** 2).compare(f.subs(t=2 * t))
    assert series(y(t).diff(t) - x * y(t), initial={y(0): b}).terms(2) == [b, b * x]
    assert (series((1 + t) ** x, t) * x).terms(2) == [x, x**2]


@pytest.mark.parametrize(
    "formula",
    [
        "G.f. A(t) = 1/sqrt(1-2*x*t+t^2)",
        "Sum_{n>=0} a(n)*t^n = 1/sqrt(1-2*x*t+t^2)",
        "Expansion of 1/sqrt(1-2*x*t+t^2) in powers of t",
        "G.f.: (1-2*x*t+t^2)*y'(t) = (x-t)*y(t), y(0) = 1",
        Formula("G.f.: 1/sqrt(1-2*x*t+t^2)", values={"x": 3}),
        "G.f.: 1/sqrt(1-2*u*z+z^2)",
        "G.f. G(t,z) = 1/sqrt(1-2*t*z+z^2)",
        "G.f.: t*2*x*A^2 = (1+x^2)*A^2 - 1, A(0) = 1",
    ],
)
def test_the_written_form_shows_the_variable(formula):
    terms = sequence(formula)
    assert terms.subs(dict.fromkeys(terms.parameters, 3)).terms(4) == [1, 3, 13, 63]


@pytest.mark.parametrize(
    "f", ["1/sqrt(1-2*x*t+t^2)", "exp(2*x*t-t^2)", "1/(1-x*z)", "1/(1-q*t)", "1/(1-b*c)"]
)
def test_an_unclear_variable_is_asked_for(f):
    with pytest.raises(InputError, match="the variable may be"):
        sequence(f"G.f.: {f}")


def test_other_refusals():
    with pytest.raises(InputError, match="n is a stray symbol"):
        sequence("G.f.: (1+x)^n")
    with pytest.raises(UnsupportedError, match="exponent a"):
        sequence("G.f.: x^a*sin(x)")


PIECES = [
    "(1+P*x)^(P)",
    "1/(P+P*x+x^2)",
    "P/(P+x)",
    "sqrt(1+P*x+P*x^2)",
    "sqrt((P+x)^2)",
    "exp(P*x+P*x^2)",
    "hypergeom([P],[P],P*x)",
    "log(1+P*x)",
    "Series_Reversion(P*x+P*x^2)",
    "(P+P*x)^2",
]
EQUATIONS = [
    "A = 1 + P*x*A + P*x*A^2",
    "P*A = P + x*A^2",
    "A^2 = (a+x)^2*(1+P*x), A(0) = a",
    "x*y''(x) + (P-x)*y'(x) = P*y(x), y(0) = P",
    "(P+x)*y'(x) = P*y(x) + P, y(0) = 1",
]
# The last is a = b.
POINTS = [(0, 1), (1, 0), (0, 0), (-1, 2), (-2, -3), (1, -1), (2, 3), (-1, -1)]


def random_formula(random):
    pieces = random.choice("+*").join(random.sample(PIECES, random.randint(1, 2)))
    template = random.choice(EQUATIONS) if random.random() < 0.3 else pieces
    choices = ["a", "a", "b", "(a-b)", "(a+1)", "(2*a)", "2"]
    return "G.f.: " + re.sub("P", lambda _: random.choice(choices), template)


def is_excluded(remark, point):
    for left, what in re.findall(r"where (.+?) is (0 or a \w+ integer|0)", remark or ""):
        for value in (sympy.sympify(side).subs(point) for side in left.split(" or ")):
            if value == 0 or (what != "0" and (value < 0) == ("negative" in what)):
                return True
    return False


def first_terms(make):
    try:
        return None if isinstance(f := make(), LocalSeries) else f.terms(7)
    except DFiniteError:
        return None


@pytest.mark.parametrize("seed", range(10))
def test_special_values_agree_with_the_formula_written_with_numbers(seed):
    formula, agreed = random_formula(Random(seed)), 0
    f, terms = series(formula), sequence(formula)
    general = [*map(sympy.sympify, terms.terms(7))]
    for values in POINTS:
        point = dict(zip((a, b), values, strict=True))
        text = re.sub(r"\b[ab]\b", lambda m, at=point: f"({at[sympy.Symbol(m[0])]})", formula)
        direct = first_terms(lambda text=text: series(text))
        special = [first_terms(lambda g=g, at=point: g.subs(at)) for g in (f, terms, f * 1)]
        if direct is not None:
            agreed += 1
            assert special[0] == special[2] == direct, (formula, point)
            assert special[1] in (direct, None), (formula, point)
        # What was printed holds, unless it excludes the point.
        if not is_excluded(terms.remark, point):
            assert direct == special[1] == [term.subs(point) for term in general], (formula, point)
    assert agreed
