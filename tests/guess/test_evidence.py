import json
import random
from fractions import Fraction
from math import comb, factorial, isqrt, pi

import pytest
from flint import fmpz

from dfinite import export, guess
from tests.guess.sequences import NOT_HOLONOMIC, apery, catalan, random_operator, unrolled

FACTORS = {
    "2^n": lambda n: 2**n,
    "(-2/3)^n": lambda n: Fraction(-2, 3) ** n,
    "10^30*1009^n": lambda n: 10**30 * 1009**n,
    "n!": factorial,
    "5^n*(n+1)!": lambda n: 5**n * factorial(n + 1),
    "1/n!^2": lambda n: Fraction(1, factorial(n) ** 2),
}
FIBONACCI = [0, 1, 1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144]


def times(factor, terms, offset=0):
    return [factor(n) * term for n, term in enumerate(terms, offset)]


def near_rational(length):
    """⌊nα⌋ + 1 for α = 4/3 + 1/(70√2), which repeats with period 3 below n = 33."""
    return [(4 * 140 * n + 3 * isqrt(2 * n * n)) // 420 + 1 for n in range(length)]


@pytest.mark.parametrize("name, base", [("floor(n*sqrt(2))", 2), ("floor(n*phi)", 3)])
@pytest.mark.parametrize("length", [14, 18, 22, 26, 30])
def test_a_power_makes_no_guess_of_a_beatty_sequence(name, base, length):
    terms = [NOT_HOLONOMIC[name](n) for n in range(length)]
    assert not guess(terms) and not guess(times(lambda n: base**n, terms))


@pytest.mark.parametrize("name", FACTORS)
def test_a_factor_adds_no_evidence(name):
    terms = near_rational(33)
    plain, scaled = guess(terms), guess(times(FACTORS[name], terms))
    assert plain.weak and (scaled.weak or not scaled)
    assert not scaled or scaled.evidence.confirmed <= plain.evidence.confirmed


@pytest.mark.parametrize("kind", ["recurrence", "differential", "algebraic"])
@pytest.mark.parametrize("name", ["2^n", "(-2/3)^n", "10^30*1009^n"])
def test_a_power_changes_nothing(name, kind):
    plain, scaled = (
        guess(near_rational(33), kind),
        guess(times(FACTORS[name], near_rational(33)), kind),
    )
    assert (scaled.status, scaled.weak, scaled.evidence) == (
        plain.status,
        plain.weak,
        plain.evidence,
    )


@pytest.mark.parametrize("factor", [lambda n: comb(2 * n, n), lambda n: comb(3 * n, n) * (-5) ** n])
def test_a_binomial_factor_makes_no_guess(factor):
    digit_sums = [sum(map(int, str(n))) for n in range(26)]
    for terms in (digit_sums, [isqrt(10 * n * n) for n in range(19)]):
        assert not guess(terms) and not guess(times(factor, terms))


def test_a_factorial_is_found_at_an_offset_and_between_zeros():
    assert guess(times(factorial, [1, 2] * 20, 50), offset=50).weak
    assert guess(times(factorial, [1, 0, 0] * 20)).weak


@pytest.mark.parametrize("factor", [lambda n: comb(2 * n, n), lambda n: n * n + 1])
def test_a_period_is_weak_under_any_hypergeometric_factor(factor):
    assert guess(times(factor, [1, 2, 2, 1, 2] * 20)).weak


@pytest.mark.parametrize(
    "terms",
    [
        [int(fmpz.fib_ui(n)) * int(n * pi) for n in range(63)],
        [sum(3**j * int(j * pi) for j in range(n)) for n in range(63)],
        [c + int(n * pi) for n, c in enumerate(catalan(60))],
        [factorial(n) + int(n * pi) for n in range(90)],
    ],
)
def test_a_period_is_weak_beside_other_solutions(terms):
    assert guess(terms).weak


def test_a_fit_to_half_of_a_sturmian_word_is_undecided():
    # The differences of ⌊n·(1 + √3)⌋ are 2 and 3, in a pattern that nearly repeats.
    terms = [1 + isqrt(3 * (n + 1) ** 2) - isqrt(3 * n * n) for n in range(86)]
    assert guess(terms).status == "undecided"


def test_a_smooth_part_does_not_make_a_long_run_strong():
    assert guess([3**n + int(n * pi) for n in range(80)]).weak


@pytest.mark.parametrize("seed", range(6))
def test_a_factor_takes_no_evidence_from_a_true_recurrence(seed):
    rng = random.Random(seed)
    terms = unrolled(random_operator(rng, 2, 1), [1, 3], 30)
    terms = times(rng.choice([*FACTORS.values()]), [Fraction(str(t)) for t in terms])
    result = guess(terms[:26])
    assert result.equation.terms(30) == terms and not result.weak


@pytest.mark.parametrize("terms", [catalan(20), apery(20), [comb(n, n // 2) for n in range(30)]])
def test_informative_terms_are_not_weak(terms):
    result = guess(terms)
    assert result and "weak" not in str(result)
    assert json.loads(export(result, "json"))["weak"] is False


def test_a_weak_guess_says_what_imitates_it():
    result = guess([int(n * pi) for n in range(63)])
    assert json.loads(export(result, "json"))["weak"] is True
    for form in ("text", "latex", "maple"):
        assert "weak" in export(result, form) and "irrational" in export(result, form)


def test_a_period_that_is_seen_three_times_is_only_a_candidate():
    # The differences of ⌊n·(2+√2)⌋.
    terms = [2 + isqrt(2 * (n + 1) ** 2) - isqrt(2 * n * n) for n in range(86)]
    result = guess(terms)
    assert result.status == "undecided" and result.candidate.order >= 29
    assert result.candidate.terms(86) == terms


@pytest.mark.parametrize(
    "terms, known, options",
    [
        (list(range(1, 20)), 6, {}),
        (FIBONACCI, 8, {}),
        (FIBONACCI[1:], 8, {}),
        (catalan(12), 6, {"offset": 3}),
        ([x for c in catalan(12) for x in (c, 0)], 12, {}),
        ([3, 1, 4, 1, 5] * 6, 13, {}),
        (catalan(20), 7, {"kind": "algebraic"}),
    ],
)
def test_the_further_terms_confirm_a_candidate(terms, known, options):
    result = guess(terms[:known], **options)
    assert result.status == "undecided" and result.equation is None
    assert result.candidate.terms(len(terms)) == terms
    assert guess(terms[: known + result.further_terms], **options).status == "guessed"


def test_a_candidate_in_json_and_in_words():
    result = guess([1, 2, 3, 4, 5, 6])
    found = json.loads(export(result, "json"))
    assert found["candidate"]["coefficients"] == [["-2", "-1"], ["1", "1"]]
    assert (found["status"], found["weak"], found["further_terms"]) == ("undecided", False, 2)
    assert "(n+1)*a(n+1) = (n+2)*a(n)" in str(result) and "2 more terms" in str(result)
    assert json.loads(export(guess([2, 3, 5, 7, 11, 13]), "json"))["candidate"] is None


def test_a_candidate_keeps_within_the_bounds():
    result = guess(FIBONACCI[:8], max_order=1, max_degree=1)
    assert result.status == "none" and result.candidate is None


def test_a_candidate_modulo_a_prime():
    result = guess([1, 2, 3, 4, 5, 6], modulus=10007)
    assert result.candidate.coefficients == ((10005, 10006), (1, 1))
    assert guess(range(1, 7 + result.further_terms), modulus=10007)
