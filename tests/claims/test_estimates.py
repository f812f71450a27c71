"""Estimates, against published constants and seeded changes to them."""

import json
import random
from fractions import Fraction
from math import comb, factorial, pi, sqrt

import pytest

from dfinite import InputError, TandemModel, sequence, verify
from dfinite.printing.verdicts import verification_object

CATALAN = "C(2n,n)/(n+1)"
MOTZKIN = "(n+2)*a(n) = (2n+1)*a(n-1) + 3(n-1)*a(n-2), a(0) = 1, a(1) = 1"
INVOLUTIONS = "a(n) = a(n-1) + (n-1)*a(n-2), a(0) = 1, a(1) = 1"
AERATED = "(n+2)*a(n) = 4(n-1)*a(n-2), a(0) = 1, a(1) = 0"
LEGENDRE = "sqrt(2/(Pi*n*sin(acos(1/3))))*3^n*cos((n+1/2)*acos(1/3) {} Pi/4)"
# Flajolet and Sedgewick; Cohen, for Apéry's numbers; Moser and Wyman, for the involutions.
PUBLISHED = [
    (CATALAN, "4^n/(sqrt(Pi)*n^(3/2))"),
    (MOTZKIN, "3^(n+3/2)/(2*sqrt(Pi)*n^(3/2))"),
    ("sum(C(n,k)^2*C(n+k,k)^2, k=0..n)", "(1+sqrt(2))^(4n+2)/(2^(9/4)*(Pi*n)^(3/2))"),
    ("sum(C(n,k)^3, k=0..n)", "2^(3n+1)/(sqrt(3)*Pi*n)"),
    (INVOLUTIONS, "n^(n/2)*exp(sqrt(n) - n/2 - 1/4)/sqrt(2)"),
    ("subfactorial(n)", "n!/e"),
    ("harmonic(n)", "log(n)"),
    ("fibonacci(n)", "((1+sqrt(5))/2)^n/sqrt(5)"),
]


def differences(result):
    return {x.kind: x for estimate in result.estimates for x in estimate.differences}


def agrees(result, digits=15):
    quantities = [x for estimate in result.estimates for x in estimate.quantities]
    return (
        result.verdict == "undecided"
        and result.reason.startswith("agrees to")
        and not any(estimate.obstacle for estimate in result.estimates)
        and all(x.agrees and x.digits >= digits for x in quantities)
    )


@pytest.mark.parametrize(("formula", "estimate"), PUBLISHED)
def test_a_change_to_a_published_estimate_is_found_and_measured(formula, estimate):
    a, rng = sequence(formula), random.Random(formula)
    assert agrees(verify(f"a(n) ~ {estimate}", a))
    for kind, change in (("growth", "({})^n"), ("exponent", "n^({})"), ("constant", "({})")):
        small = Fraction(rng.choice([-1, 1]) * rng.randint(1, 9), 10 ** rng.randint(1, 12))
        wrong = change.format(small if kind == "exponent" else 1 + small)
        result = verify(f"a(n) ~ {wrong}*{estimate}", a)
        assert (result.verdict, result.counterexample) == ("refuted", None)
        [(found, x)] = differences(result).items()
        size = -Fraction(x.difference) if kind == "exponent" else 1 / Fraction(x.factor) - 1
        assert found == kind and abs(size / small - 1) < 1e-2


@pytest.mark.parametrize(
    ("claim", "against"),
    [
        ("a(2n) ~ 16^n/sqrt(8*Pi*n^3)", CATALAN),
        ("a(n+1) ~ 4^(n+1)*sqrt(8/Pi)/(2n+1)^(3/2)", CATALAN),
        ("a(n/2) ~ 2^n*sqrt(8/Pi/n^3) for n even", CATALAN),
        ("a(n) ~ C(2n,n)/n*(1 + 7/sqrt(n))", CATALAN),
        ("a(n+1)/a(n) ~ 4", CATALAN),
        ("log(a(n)) ~ n*log(4)", CATALAN),
        ("4*a(n) - a(n+1) ~ 6*4^n/sqrt(Pi*n^5)", CATALAN),
        ("Sum_{k=0..n} a(k) ~ 4^(n+1)/(3*sqrt(Pi*n^3))", CATALAN),
        ("a(n) ~ (-1)^(n^2+n)*4^n/sqrt(Pi*n^3)", CATALAN),
        ("a(n)/n! ~ exp(-1)", "subfactorial(n)"),
        ("a(n) ~ 3^n*Gamma(n+1/3)/Gamma(1/3)", "product(3k+1, k=0..n-1)"),
        ("a(n) ~ (1+(-1)^n)*2^(n+1/2)/sqrt(Pi*n^3)", AERATED),
        ("a(n) ~ 2^(n+3/2)/sqrt(Pi*n^3) if n is even", AERATED),
        ("For nonzero terms, a(n) ~ 2^(n+3/2)/sqrt(Pi*n^3).", AERATED),
        ("a(n) ~ 4^n/sqrt(Pi*n^3)*(1 + O(1/n))*(1 + o(1))", CATALAN),
        ("a(n) ~ n^2 for n odd", "(1+(-1)^n)*2^n + n^2"),
        ("a(n) ~ " + LEGENDRE.format("-"), "3^n*legendre(n, 1/3)"),
        ("n! ~ sqrt(2*Pi*n)*(n/e)^n", None),
        ("(1+1/n)^(n^2) ~ exp(n-1/2)", None),
        ("C(n, floor(n/2)) ~ 2^n*sqrt(2/(Pi*n))", None),
        ("sum(1/k^2, k=1..n) ~ Pi^2/6", None),
    ],
)
def test_a_true_estimate_agrees_and_its_double_is_refuted(claim, against):
    assert agrees(verify(claim, against))
    result = verify(claim.replace("~ ", "~ 2*"), against)
    assert result.verdict == "refuted" and set(differences(result)) == {"constant"}
    assert float(differences(result)["constant"].factor.replace("1/2", "0.5")) == 0.5


@pytest.mark.parametrize(
    ("claim", "against", "kind"),
    [
        ("a(n) ~ (-4)^n/sqrt(Pi*n^3)", CATALAN, "growth"),
        ("a(n) ~ n!*4^n/sqrt(Pi*n^3)", CATALAN, "factorial"),
        ("a(n) ~ log(n)*4^n/sqrt(Pi*n^3)", CATALAN, "logarithm"),
        ("a(n) ~ (1+(-1)^n)/2*4^n/sqrt(Pi*n^3)", CATALAN, "constant"),
        ("a(n) ~ n^(n/2)*exp(2*sqrt(n) - n/2 - 1/4)/sqrt(2)", INVOLUTIONS, "exponential"),
        ("a(n) ~ 2^(n+3/2)/sqrt(Pi*n^3)", AERATED, "constant"),
        ("a(n) ~ " + LEGENDRE.format("+"), "3^n*legendre(n, 1/3)", "constant"),
        ("a(n) ~ 3^n/sqrt(n)", "3^n*legendre(n, 1/3)", "oscillation"),
    ],
)
def test_what_differs_is_named(claim, against, kind):
    result = verify(claim, against)
    assert result.verdict == "refuted" and set(differences(result)) == {kind}
    assert str(result).startswith(("refuted (numerical): ", "refuted (proved): "))


@pytest.mark.parametrize("places", range(2, 13))
def test_a_decimal_is_good_to_its_last_place(places):
    scaled = 10**places / sqrt(pi)

    def verdict(digits):
        return verify(f"a(n) ~ c*4^n/n^(3/2), where c = 0.{digits}...", CATALAN)

    assert agrees(verdict(int(scaled)), places - 1) and agrees(verdict(round(scaled)), places - 1)
    assert verdict(int(scaled) - 1).verdict == verdict(round(scaled) + 1).verdict == "refuted"


def test_a_decimal_growth():
    claim = "a(n) ~ c*d^n, where c = 0.4472..., d = {}"
    assert agrees(verify(claim.format("1.61803..."), "fibonacci(n)"), 3)
    assert set(differences(verify(claim.format("1.61813..."), "fibonacci(n)"))) == {"growth"}


@pytest.mark.parametrize(
    ("claim", "against", "words"),
    [
        ("a(n^2) ~ 4^n", CATALAN, "a(n^2)"),
        ("a(n) ~ 2^(2^n)", CATALAN, "2^(2^n)"),
        ("a(n) ~ 3^n + O(4^n)", CATALAN, "not known closely enough"),
        ("a(n) ~ exp(exp(exp(100)))", CATALAN, "too large"),
        ("(1+10^(-250))^n ~ exp(n*log(1+10^(-250)))", None, "agrees"),
        ("a(n) ~ 1/0", CATALAN, "no value"),
        ("a(n) ~ 2^n", "a(n) = a(n-1)^2 + 1, a(0) = 1", "nonlinear"),
        ("a(n) ~ n", [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37], "no recurrence can be guessed"),
        ("a(n) ~ 3^n", [1, 1, 2, 5, 14, 42], "no recurrence can be guessed"),
        ("a(n) ~ Pi*n", [int(n * pi) for n in range(63)], "weak guess"),
        ("a(n) ~ (1+(-1)^n)*2^n", "(1+(-1)^n)*2^n + 1", "others are not compared"),
    ],
)
def test_what_is_not_sure_is_not_refuted(claim, against, words):
    result = verify(claim, against)
    assert result.verdict == "undecided" and words in result.reason


def test_a_list_is_continued_by_a_guess_and_the_verdict_says_so():
    terms = [comb(2 * n, n) for n in range(20)]
    assert agrees(verify("a(n) ~ 4^(n+2)/sqrt(Pi*n)", terms, shift=2))
    assert agrees(verify("a(n) ~ 4^(n-3)/sqrt(Pi*n)", terms, offset=3))
    assert agrees(verify("With offset 1, a(n) ~ 4^(n-1)/sqrt(Pi*n)", terms))
    result = verify("a(n) ~ 4^(n-1)/sqrt(Pi*n)", terms)
    assert str(result).startswith("refuted (numerical, from a guessed recurrence)")
    data = json.loads(json.dumps(verification_object(result)))
    assert (data["counterexample"], data["numerical"], data["guessed"]) == (None, True, True)
    assert float(data["estimates"][0]["quantities"][-1]["factor"]) == 4


def test_only_the_exact_estimate_of_the_theorem_is_proved():
    model, tutte = TandemModel([3]), "sqrt(3)/Pi*27^n/n^4"
    result = verify(f"a(n) ~ {tutte}", model)
    assert result and not result.numerical and verification_object(result)["valid_from"] is None
    assert verify(f"a(n) ~ 27*{tutte}", model, shift=1)
    assert verify(f"a(2n) ~ 27^n/16*{tutte}", model)
    for factor in ("(1 + 10^(-40))", "(1 + 10^(-300))^n", "n^(10^(-300))"):
        assert not verify(f"a(n) ~ {tutte}*{factor}", model)
    assert agrees(verify("a(n) ~ 0.55132889*27^n/n^4", model), 7)
    terms = [
        2 * factorial(3 * k) // (factorial(k) ** 3 * (k + 1) ** 2 * (k + 2)) for k in range(20)
    ]
    assert agrees(verify(f"a(n) ~ {tutte}", terms))


def test_a_line_with_several_claims():
    line = "a(n) = C(2n,n)/(n+1), a(n) ~ {}^n/sqrt(Pi*n^3)"
    result = verify(line.format(4), CATALAN)
    assert agrees(result) and "Claim 1 is proved for all n >= 0." in result.notes
    assert verify(line.format(3), CATALAN).verdict == "refuted"
    cases = "a(n) ~ 3*2^n if n is even, a(n) ~ {}*2^n if n is odd"
    assert agrees(verify(cases.format(1), "(2+(-1)^n)*2^n + n"))
    assert "for odd n" in str(verify(cases.format(3), "(2+(-1)^n)*2^n + n"))


@pytest.mark.parametrize("formula", ["0.5*2^(n+1)", "2^n + O(1)"])
def test_an_exact_claim_beside_an_estimate_has_to_be_exact(formula):
    with pytest.raises(InputError, match="only in an estimate"):
        verify(f"a(n) = {formula} for n >= 0, a(n) ~ 2^n", "2^n")


@pytest.mark.parametrize(
    "claim",
    [
        "a(n) ~ 2^n if n is even, {}*2^n if n is odd",
        "a(n) ~ 2^n if n is even, {}*2^n otherwise",
        "a(n) ~ 2^n if n is even, a(n) ~ {}*2^n otherwise",
        "a(n) = 2^n + 1 if n is even, a(n) ~ {}*2^n otherwise",
        "a(n) ~ 2^n if n is even, a(n) = {}*2^n + 1 otherwise",
        r"a_n \sim \begin{{cases}} 2^n & n \text{{ even}} \\ {}\cdot 2^n & n \text{{ odd}}"
        r"\end{{cases}}",
        "a(n) ~ {}*2^n for n != 0 mod 2",
        "a(n) ~ 2^n*Sum_{{k=1..{}}} 1 for n odd",
        "a(2n+1) ~ 6*4^n = {}*2^(2n+1)",
        "a(2n+1)~6*4^n = {}*2^(2n+1)",
    ],
)
def test_each_case_and_each_link_of_a_chain_is_an_estimate(claim):
    a = "2^n*(2 - (-1)^n) + 1"
    assert agrees(verify(claim.format(3), a))
    assert verify(claim.format(4), a).verdict == "refuted"


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ("a(n) ~ 1e-3*2^n", "an exponent or Euler's number"),
        ("a(n) ~ c*2^n, where c = 1.0e-3", "an exponent or Euler's number"),
        ("G.f.: A(x) ~ 1/(1000-2000x)", "an estimate of a generating function"),
        ("a(n) ~ 2^n for primes", "not understood"),
        ("G.f. for numerators: 1/(1-2x)", "not understood"),
    ],
)
def test_what_could_be_misread_is_refused(claim, message):
    with pytest.raises(InputError, match=message):
        verify(claim, "2^n/1000")


def test_a_short_angle_limits_the_digits():
    result = verify("a(n) ~ 5^(n/2)*cos(1.107*n)", "G.f.: (1-x)/(1-2x+5x^2)")
    assert result.reason.startswith("agrees to 3 digits")
