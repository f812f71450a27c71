"""Formulas whose verdict depends on where they have a value, or on how they are read."""

import pytest
import sympy
from sympy.abc import j, k, n

from dfinite import ConstantTermModel, Limits, Recurrence, sequence
from dfinite.api.verifying import verify
from dfinite.errors import InputError
from tests.claims.test_verification import POWERS, TUTTE, counts, hints, summary


@pytest.mark.parametrize(
    ("formula", "against"),
    [
        ("a(n)/a(n) = 1", "n - 200"),
        ("(2^n - 2^200)/(2^n - 2^200) = 1", None),
        ("a(n) = 2^n + a(200-n) - a(200-n)", POWERS),
        ("sum(a(k)*(k-100)/(k-100), k=0..n) = 2^(n+1) - 1", POWERS),
        ("sum(floor(k/2)*(k-100)/(k-100), k=0..n) = floor(n^2/4)", None),
        ("floor((150-n)/2)!/floor((150-n)/2)! = 1", None),
        ("(9000-n^2)! - (9000-n^2)! = 0", None),
        ("C(n^2-10000,1)/C(n^2-10000,1) = 1", None),
        ("(n-99)*a(n)/((n-99)*a(n)) = 1", POWERS),
        ("sqrt(n-99)/sqrt(n-99) = 1", None),
    ],
    ids=range(10),
)
def test_a_missing_value_does_not_cancel(formula, against):
    assert not verify(formula, against, valid_from=0)


def test_a_late_pole_is_a_counterexample():
    assert summary(verify("(2^n-2^200)/(2^n-2^200) = 1, n >= 0")) == ("refuted", 200)
    assert verify("(n-99)*a(n)/((n-99)*a(n)) = 1", POWERS).gaps == (99,)
    assert "missing at every index" in verify("a(n) = 1/0", POWERS).reason


@pytest.mark.parametrize(
    ("formula", "against"),
    [
        ("a(k+1)/a(k) = 3(3k+2)(3k+1)/((k+2)(k+3))", TUTTE),
        ("n!/(floor(n/2)!*ceil(n/2)!)", "C(n,floor(n/2))"),
        ("4^n*gamma(n+1/2)/(gamma(1/2)*n!)", "C(2n,n)"),
    ],
)
def test_divisors_that_never_vanish(formula, against):
    assert summary(verify(formula, against)) == ("proved", 0)


def test_partial_sums_whose_bounds_cross():
    assert summary(verify("sum(a(k), k=0..n-100) = 0", POWERS)) == ("refuted", 100)
    assert summary(verify("a(n) = 2^n + sum(a(k), k=150..n)", POWERS)) == ("refuted", 150)
    assert summary(verify("sum(a(k), k=0..50-n) = 0, n > 50", POWERS)) == ("proved", 51)


def test_a_sum_without_limits_in_either_convention():
    # The n-th difference of a polynomial, which needs the binomials with a negative top.
    difference = r"\sum_k (-1)^k \binom nk \binom{n-2k}{n}"
    assert "The sum over k ends at n." in verify(f"{difference} = 2^n").notes
    assert verify(f"{difference} = 2^n") and verify("2^n", difference)
    assert summary(verify(f"{difference} = 2^n + C(n,9)")) == ("refuted", 9)
    assert verify(r"\sum_k \binom nk \binom{n-1}{k} = \binom{2n-1}{n}")
    # A coefficient of (1-x³)ⁿ/(1-x)ⁿ, which needs them to be zero.
    trinomial = r"\sum_{k \ge 0} (-1)^k \binom nk \binom{2n-3k-1}{n-1}, n \ge 1"
    assert verify(trinomial, ConstantTermModel("x+1+1/x"))


def test_a_repair_moves_the_limits_that_were_supplied():
    # With the limits 3 and n+3 kept, 2 in place of 3 would seem to repair this.
    assert hints(verify(r"\sum_k \binom{n}{k-3} = 2^n - 1, n \ge 0")) == [("change", 0, 0, True)]
    assert hints(verify(r"\sum_k \binom{5}{k} \binom{k}{1} = 75 + 0n"))[0][1] == 80


@pytest.mark.parametrize(
    "identity",
    [
        r"\sum_{0 \le k < n} 2^k = 2^n - 1",
        r"\sum_{0 < k < n+1} \binom nk = 2^n - 1",
        r"\sum_{k > 0} \binom nk = 2^n - 1",
        r"\sum_{0 \le k < n/2} 1 = \lceil n/2 \rceil",
        r"\sum_{k=\lceil n/2 \rceil}^n \binom nk^2 \binom{2k}{n} = \sum_{k=0}^n \binom nk^3",
        "sum(1, k=n/3..n) = floor(2n/3) + 1",
    ],
)
def test_strict_and_fractional_limits(identity):
    assert summary(verify(identity)) == ("proved", 0)


def test_a_display_with_its_estimate():
    result = verify(TUTTE + r"\sim \frac {\sqrt 3}\pi  27^k k^{-4}, \quad k \ge 2.", counts(3))
    assert summary(result) == ("proved", 2) and "estimate is not checked" in str(result)
    assert verify(r"a(n) = 2^n \sim 2^n with a(0) = 7", POWERS).counterexample == 0
    assert summary(verify(r"a(n) = 2^n + 0^n \sim 2^n (n > 0)", POWERS)) == ("proved", 1)
    with pytest.raises(InputError, match="no precise claim"):
        verify("sum(C(n,k), k=0..n) ≈ 3^n", POWERS)


@pytest.mark.parametrize("shift", [-1, 1, 7])
def test_a_hint_names_the_shift_to_give(shift):
    result = verify(TUTTE, counts(3), shift=shift)
    assert hints(result) == [("shift", 0, 0, True)]
    assert "stands for the term of index k, it" in str(result)


def test_a_formula_for_the_terms_that_are_not_zero():
    odd = verify("C(2n+1,n)", ConstantTermModel("x+1/x", "x"))
    assert hints(odd) == [("section", 2, 0, True)] and "index 2n+1," in str(odd)
    assert hints(verify("2^n", [1, 0, 2, 0, 4, 0, 8, 0, 16, 0, 32])) == [("section", 2, 0, False)]


def test_sympy_formulas_keep_their_meaning():
    crossing = sympy.Sum(k, (k, 5, n))
    assert summary(verify(sympy.Eq(crossing, n * (n + 1) / 2 - 10))) == ("proved", 0)
    assert verify("n(n+1)/2 - 10", crossing)
    assert verify(sympy.Eq(sympy.Sum(1, (j, 1, k), (k, 0, n)), sympy.ff(n + 1, 2) / 2))
    convolution = sympy.Sum(sympy.catalan(k) * sympy.catalan(n - k), (k, 0, n))
    assert verify(convolution, Recurrence([[-2, -4], [2, 1]], [1]), shift=1)
    upper_half = sequence(sympy.Sum(k, (k, sympy.ceiling(n / 2), n)))
    assert upper_half.terms(20) == [sum(range((m + 1) // 2, m + 1)) for m in range(20)]


def test_sums_far_out():
    squares = "sum(C(n,k)^2, k=0..n)"
    assert summary(verify(f"{squares} = C(2n,n) + C(n,1000)")) == ("refuted", 1000)
    assert summary(verify("C(2n,n) + floor(n/1000)", squares)) == ("refuted", 1000)
    assert verify(f"{squares} = C(2n,n)*(n-2000)/(n-2000)").gaps == (2000,)
    double = verify("sum(sum(1000*C(n,j)*k^j, j=0..n)/(k+1)^n, k=0..n) = 1000*(n+1)")
    assert double.verdict == "undecided" and double.checked < 100


def test_an_infinite_sum_is_not_cut_off():
    result = verify("sum(C(n-1,k)/2^k, k=0..oo) = (3/2)^(n-1)")
    assert (summary(result), result.gaps) == (("proved", 1), (0,))
    assert verify("sum(C(n-3,k)/2^k, k=0..oo) = (3/2)^(n-3), n >= 0").counterexample is None
    assert summary(verify("sum(C(n-1,k)/2^k, k=0..oo) = (3/2)^n")) == ("refuted", 1)
    with pytest.raises(InputError, match="at n = 0"):
        sequence("sum(C(n-1,k)/2^k, k=0..oo)")
    assert sequence("sum(C(n,k)*C(n-1,k), k=0..oo)").terms(4) == [1, 1, 3, 10]


def test_a_tilde_is_an_estimate_or_a_space():
    result = verify("a(n) = n^2+n ~ n^2", "n^2+n")
    assert result and "estimate is not checked" in str(result)
    for space in ("a(n) = 2~a(n-1)", r"a_n ~=~ 2~a_{n-1},~n \ge 1", "a(n)~=~2^n~for n > 0"):
        assert verify(space, POWERS)
    for unclear in ("a(n) = 2^n+1~2^n", "a(n) = 2 ~ a(n-1)", r"a_n = \frac{2^n}{1} ~ 2^n"):
        with pytest.raises(InputError, match="may be a space or begin an estimate"):
            verify(unclear, POWERS)


def test_initial_values_come_before_the_equation():
    formula = "a(0)=1, a(1)=4, a(n) = 5*n*a(n-1)."
    assert verify(formula, [1, 4, 40, 600]).reason == "agrees on all 4 terms"
    assert summary(verify(formula, [1, 4, 40, 601])) == ("refuted", 3)
    assert summary(verify(formula, Recurrence([[-5, -5], [1]], [1, 4], valid_from=1))) == (
        "proved",
        2,
    )
    convolution = "a(0) = 1, a(n) = sum(a(k)*a(n-1-k), k=0..n-1)"
    assert verify(convolution, [1, 1, 2, 5, 14, 42]).reason == "agrees on all 6 terms"
    assert summary(verify("a(n) = 2a(n-1), a(0) = 1, a(1) = 2, a(2) = 4", POWERS)) == ("proved", 1)
    assert summary(verify("a(0)=1, a(1)=2, a(n) = 3a(n-1), n >= 1", POWERS)) == ("refuted", 1)


def test_a_limit_that_was_raised_is_used():
    assert verify("(-1)^(2001*n)*floor(n) = n*(-1)^n", limits=Limits(degree=10000))


def test_a_guess_inside_a_formula_proves_nothing():
    guess = Recurrence([-2, 1], [1], guessed=True).as_expr(n, "g")
    for right in (2**n, 3**n):
        assert verify(sympy.Eq(guess, right)).verdict == "undecided"
