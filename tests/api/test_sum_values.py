"""Infinite sums, against mpmath and against known values."""

import json
from fractions import Fraction
from random import Random

import mpmath
import pytest
import sympy
from sympy.abc import k

from dfinite import (
    ConstantTermModel,
    InputError,
    Recurrence,
    UndecidedError,
    export,
    value,
    verify,
)
from dfinite.cli import run
from tests.printing.test_latex import needs_tex, tex_log

mp = mpmath.mp.clone()
mp.dps = 70


def contains(found, number):
    real, imaginary = map(mp.mpf, found.numerical.parts())
    return abs(mp.mpc(real, imaginary) - number) <= mp.mpf(found.radius) + abs(number) * 1e-60


@pytest.mark.parametrize(
    ("formula", "exact"),
    [
        ("sum(n/((n+2)*(n+4)*(n+8)), n=1..oo)", "4/35"),
        ("Sum_{k>=0} C(1,k)", "2"),
        ("sum(sin(pi)/k, k=1..oo)", "0"),
        ("sum(1/k^31, k=1..oo)", "zeta(31)"),
        ("sum(k*fibonacci(k-1)/2^k, k=1..oo)", "6"),
        ("sum(catalan(k)/4^k, k=0..oo)", "2"),
        ("sum((1-k)/k!, k=0..oo)", "0"),
        ("sum((-1)^k*(2k+1)/(k*(k+1)), k=1..oo)", "-1"),
        ("sum((-1)^k*C(2k,k)/4^k, k=0..oo)", "sqrt(2)/2"),
        ("sum(1/((k-5/2)*(k+1)), k=0..oo)", "4*log(2)/7 - 92/105"),
        ("sum(1/(2k+1)^2, k=-oo..oo)", "pi**2/4"),
        ("sqrt(6*sum(1/k^2, k=1..oo))", "pi"),
        ("sum(pi^k/k!, k=0..oo)", "exp(pi)"),
        ("sum(I^k/k, k=1..oo)", "-log(2)/2 + I*pi/4"),
        ("sum(gamma(k+1/2)/k!/2^k, k=0..oo)", "sqrt(2*pi)"),
        (sympy.Sum(sympy.harmonic(k) / 2**k, (k, 1, sympy.oo)), "2*log(2)"),
    ],
    ids=str,
)
def test_exact_values(formula, exact):
    found = value(formula, digits=40)
    assert (found.status, found.exact) == ("exact", sympy.sympify(exact))
    assert contains(found, mp.mpmathify(sympy.N(exact, 70)))


@pytest.mark.parametrize("seed", range(24))
def test_random_hypergeometric_sums_in_and_on_the_circle(seed):
    random = Random(seed)
    a, b, c = (Fraction(random.randint(1, 12), random.choice([2, 3, 4])) for _ in range(3))
    x = random.choice([1, 1, -1, Fraction(9, 10), Fraction(-1, 3)])
    terms = f"rf({a},n)*rf({b},n)/(rf({c},n)*n!)"
    if abs(x) == 1 and c - a - b <= (0 if x == 1 else -1):
        with pytest.raises(InputError, match="divergent"):
            value(terms, x)
    else:
        expected = mp.hyp2f1(*(mp.mpf(z.numerator) / z.denominator for z in (a, b, c, x)))
        assert contains(value(terms, x, digits=30), expected)


@pytest.mark.parametrize("seed", range(8))
def test_random_rational_sums(seed):
    random = Random(seed)
    a, b, c, i, j = (random.randint(1, top) for top in (9, 9, 5, 3, 2))
    sign = random.choice([1, -1])
    found = value(f"sum(({sign})^k*(k-{c})/((3k+{a})^{i}*(k^2+{b})^{j}), k=0..oo)", digits=25)

    def term(k):
        return (k - c) / ((3 * k + a) ** i * (k * k + b) ** j)

    def pair(k):
        return term(2 * k) + sign * term(2 * k + 1)

    assert contains(
        found, mp.fsum(pair(mp.mpf(k)) for k in range(60)) + mp.sumem(pair, [60, mp.inf])
    )


def test_more_digits_than_python_prints():
    assert len(value("1/7", digits=4500).decimal) == 4502
    assert value("10^5000").exact == 10**5000


def test_sums_that_start_late():
    assert contains(value("sum(1/k^2, k=100000..oo)"), mp.zeta(2, 100000))
    assert contains(value("sum(1/k!, k=300..oo)"), mp.hyp1f1(1, 301, 1) / mp.factorial(300))


def test_the_branch_of_a_small_part_is_checked():
    series, x = "G.f.: 1 + sqrt(1-3x+2x^2)/10^100", sympy.Rational(1, 4)
    assert value(series, x).exact == 1 + sympy.sqrt(6) / 4 / 10**100
    assert value(series, 2, continued=True).exact in (None, 1 - sympy.sqrt(3) / 10**100)


def test_what_has_two_readings():
    assert value("n", "1e-1").exact == sympy.Rational(10, 81)
    assert value("E.g.f.: exp(x)", 1, offset=2).first == 2
    with pytest.raises(InputError, match="function or the terms"):
        value("1/(1+x)", "1/2")
    with pytest.raises(InputError, match="offset"):
        value("exp(x)", 1, offset=2)


def test_polya():
    found = value(ConstantTermModel("x+1/x+y+1/y+z+1/z"), "1/6", digits=55)
    gammas = mp.fprod(mp.gamma(mp.mpf(j) / 24) for j in (1, 5, 7, 11))
    assert found.status == "proved" and contains(found, mp.sqrt(6) / (32 * mp.pi**3) * gammas)


@pytest.mark.parametrize(
    "formula",
    [
        "sum(1/k, k=1..oo)",
        "sum((-1)^k, k=0..oo)",
        "sum(k!*(-1/1000)^k, k=0..oo)",
        "sum(fibonacci(k)*(-2/3)^k, k=0..oo)",
        "sum(1/2^k + (1 + 1/10^9)^k/10^40, k=0..oo)",
        "sum((-1)^k*C(2k,k)/4^k + 1/k, k=1..oo)",
        "sum(1/k, k=1..oo) - sum(1/k, k=1..oo)",
        "sum(subfactorial(k)/k! - 1/3, k=0..oo)",
        "sum(fibonacci(k)/phi^k, k=0..oo)",
    ],
)
def test_divergent_sums(formula):
    with pytest.raises(InputError, match="divergent"):
        value(formula)


def test_initial_values_that_remove_the_divergent_solution():
    assert value(Recurrence([[2], [-5], [2]], [2, 1])).exact == 4


def test_what_has_no_value():
    for formula in (
        "sum(1/k^2, k=0..oo)",
        "sum(1/(k-50)^2, k=0..oo)",
        "Sum_k 1/2^k",
        "G.f.: exp(x)",
    ):
        with pytest.raises(InputError):
            value(formula)
    zero = "(sum(1/2^k, k=1..oo) - 1)"
    assert verify(f"{zero}/{zero} = 1").verdict == "undecided"
    with pytest.raises(UndecidedError, match="not known to converge"):
        value("G.f.: exp(x/(1-x))", 1)


def test_series_at_points():
    assert contains(value("erf(x)", "0.5", digits=30), mp.erf(0.5))
    assert contains(value("E.g.f.: exp(x)/(1-x)", "1/2"), 2 * mp.exp(0.5))
    assert contains(
        value("y'' = x*y, y(0) = 0, y'(0) = 1", "1+I"),
        (1 + 1j) * mp.hyp0f1(mp.mpf(4) / 3, mp.mpc(1, 1) ** 3 / 9),
    )
    assert value("G.f. A(x) satisfies A(x) = 1 + x*A(x)^3", "4/27").exact == sympy.Rational(3, 2)
    assert contains(value("G.f.: log(1+x)", -3, continued=True), mp.log(-2))
    assert "starts at the index 51" in str(value("1/(n-50)^2"))


def test_a_closed_form_from_digits_is_a_guess():
    found = value("sum((-1)^(k-1)/(k^3*C(2k,k)), k=1..oo)")
    assert (found.exact, found.guess) == (None, 2 * sympy.zeta(3) / 5) and "not proved" in str(
        found
    )
    assert value("sum(1/(k^3+2), k=0..oo)").guess is None


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("sum(1/k^2, k=1..oo) = zeta(2) = pi^2/6", "proved"),
        ("log(2) = sum((-1)^(k+1)/k, k=1..oo)", "proved"),
        ("sqrt(2) + sqrt(3) = sqrt(5 + 2*sqrt(6))", "proved"),
        ("sum(x^k/k!, k=0..oo) = exp(x)", "proved"),
        ("sum(x^k/k!, k=1..oo) = exp(x)", "refuted"),
        ("sin(x)^2 + cos(x)^2 = 1", "proved"),
        ("sum(1/k^2, k=1..oo) = pi^2/6 + 10^(-70)", "refuted"),
        ("exp(pi*sqrt(163)) = 640320^3 + 744", "refuted"),
        ("sum(1/k^2, k=1..oo) = pi^2/6 + 10^(-400)", "refuted"),
        ("sum((-1)^k/(2k+1)^2, k=0..oo) = Catalan", "proved"),
        ("sum((-1)^k/(2k+1)^2, k=0..oo) = Catalan + 1", "refuted"),
        ("sum((42k+5)*C(2k,k)^3/2^(12k+4), k=0..oo) = 1/pi", "undecided"),
    ],
)
def test_identities_with_no_variable(claim, verdict):
    result = verify(claim)
    assert result.verdict == verdict and (verdict != "undecided" or result.digits >= 50)


def test_functions_that_differ_late_are_not_proved_equal():
    assert not verify("sin(x)^2 + cos(x)^2 = 1 + x^30/10^40")


def test_a_claim_about_integers_is_not_proved_for_series_instead():
    # It holds near 0, and fails at every x > 1.
    x = sympy.Symbol("x", integer=True)
    claim = sympy.Eq(sympy.sqrt(1 - 2 * x + x**2) * sympy.sin(x), (1 - x) * sympy.sin(x))
    assert not verify(claim)
    assert not verify("sqrt((1-x)^2)*sin(x) = (1-x)*sin(x)")
    assert not verify("((1-x)^2)^(1/2)*sin(x) = (1-x)*sin(x)")
    assert not verify("sqrt((1-x)^2)*sin(x^2) ~ (1-x)*sin(x^2)")


def test_a_sum_over_the_reference():
    claim = "Sum_{n>=0} 1/a(n) = 2 + 4*sqrt(3)*Pi/27"
    assert verify(claim, "catalan(n)").verdict == "proved"
    assert verify(claim, "C(2n,n)").verdict == "refuted"
    assert verify(claim, [1, 1, 2, 5, 14]).verdict == "undecided"


def test_the_command(capsys):
    assert run(["value", "C(2n,n)^3", "--at", "-1/64", "--digits=40", "--format=json"]) == 0
    data = json.loads(capsys.readouterr().out)
    expected = mp.hyp3f2(0.5, 0.5, 0.5, 1, 1, -1)
    assert abs(mp.mpf(data["value"]) - expected) <= mp.mpf(data["radius"]) < 1e-39
    assert run(["value", "sum(1/k, k=1..oo)"]) == 2
    assert run(["value", "sum(t^k, k=0..oo)", "--set", "t=1/3"]) == 0
    assert "3/2" in capsys.readouterr().out
    assert run(["verify", "1 + 1 = 3", "--format=json"]) == 1


@needs_tex
def test_every_format(tmp_path):
    found = value("sum(1/(5k+1)^2 + 1/k!, k=0..oo) + I*sum(1/(3k+1)^2, k=0..oo)", digits=200)
    assert all(export(found, form) for form in ("maple", "mathematica", "sage", "sympy"))
    assert "Overfull" not in tex_log(export(found, "latex", standalone=True), tmp_path)
