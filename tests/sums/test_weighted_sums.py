"""Sums with a factor that is D-finite but not hypergeometric, against direct summation."""

from fractions import Fraction
from functools import cache
from math import comb
from random import Random

import pytest

from dfinite import InputError, UndecidedError, sequence, verify
from tests.sums.test_multiple_sums import assert_terms, choose, linear


@cache
def fibonacci(k):
    return k if k in (0, 1) else fibonacci(k - 1) + fibonacci(k - 2)


WEIGHTS = {
    "harmonic({0})": lambda k: sum(Fraction(1, j) for j in range(1, k + 1)),
    "fibonacci({0})": fibonacci,
    "sum(C({0},j)^3, j=0..{0})": lambda k: sum(comb(k, j) ** 3 for j in range(k + 1)),
    "max({0}, 7)": lambda k: max(k, 7),
    "[{0} = 9]": lambda k: k == 9,
    "fibonacci(floor(({0})/2))": lambda k: fibonacci(k // 2),
}
INDICES = {
    "k": lambda n, k: k,
    "n-k+2": lambda n, k: n - k + 2,
    "n+k": lambda n, k: n + k,
    "2k+1": lambda n, k: 2 * k + 1,
    "2n-k": lambda n, k: 2 * n - k,
}
RANGES = {
    "0..n": lambda n: range(n + 1),
    "2..n-1": lambda n: range(2, n),
    "0..floor(n/2)": lambda n: range(n // 2 + 1),
    "ceiling(n/2)..n": lambda n: range(-(-n // 2), n + 1),
}


def random_weighted(random):
    (weight, b), (index, at), (ends, indices) = (
        random.choice([*table.items()]) for table in (WEIGHTS, INDICES, RANGES)
    )
    (a, top), (c, bottom), base = linear(random, "nk"), linear(random, "nk"), random.choice([1, -2])

    def term(n, k):
        point = {"n": n, "k": k}
        return choose(top(point), bottom(point)) * base**k * b(at(n, k))

    text = f"a(n) = sum(C({a},{c})*({base})^k*{weight.format(index)}, k={ends})"
    return text, lambda n: sum(term(n, k) for k in indices(n))


@pytest.mark.parametrize("seed", range(36))
def test_random_transforms(seed):
    assert_terms(*random_weighted(Random(seed)), beyond=12)


@pytest.mark.parametrize("seed", range(19))
def test_random_convolutions(seed):
    random = Random(seed)
    (left, f), (right, g) = random.sample([*WEIGHTS.items()][:4], 2)
    step, low, high = random.choice([1, 1, 2]), random.randint(0, 2), random.randint(0, 2)
    kernel, h = random.choice(
        [("1", lambda n, k: 1), ("2^(n-k)", lambda n, k: 2 ** (n - k))]
        + [("C(n,k)", comb), ("(n+k)", lambda n, k: n + k)] * (step == 1)
    )
    summand = f"{kernel}*{left.format('k')}*{right.format(f'n-{step}k')}"
    assert_terms(
        f"a(n) = sum({summand}, k={low}..floor((n-{high})/{step}))",
        lambda n: sum(h(n, k) * f(k) * g(n - step * k) for k in range(low, (n - high) // step + 1)),
    )


@pytest.mark.parametrize(
    "claim",
    [
        "sum(C(n,k)^2*harmonic(k), k=0..n) = C(2n,n)*(2*harmonic(n) - harmonic(2n))",
        "sum(C(n,k)*fibonacci(k)*fibonacci(n-k), k=0..n) = (2^n*lucas(n) - 2)/5",
        "sum(C(n,k)^2*(1 + 2k*(harmonic(n-k) - harmonic(k))), k=0..n) = [n = 0]",
        "sum(C(n,2k)*catalan(k)*2^(n-2k), k=0..n) = catalan(n+1)",
        "sum(C(n,k)*t^k*(lucas(k)+fibonacci(k)),k=0..n) = 2sum(C(n,k)*t^k*fibonacci(k+1),k=0..n)",
    ],
)
def test_identities_and_their_misprints(claim):
    assert verify(claim).verdict == "proved"
    assert verify(claim.replace("2", "3", 1)).verdict == "refuted"


def test_a_transform_of_the_reference():
    motzkin = "G.f. A(x) satisfies A(x) = 1 + x*A(x) + x^2*A(x)^2"
    assert verify("sum(C(n,k)*a(k), k=0..n) = catalan(n+1)", against=motzkin).verdict == "proved"
    square = "a(n) = a(n-1) + sum(a(k)*a(n-2-k), k=0..n-2), n >= 1"
    assert verify(square, against=motzkin).verdict == "proved"


def test_a_weight_that_changes_or_fails_late():
    claim = "sum(C(n,k)*(harmonic(k) + [k = 45]), k=0..n) = sum(C(n,k)*harmonic(k), k=0..n)"
    assert verify(claim).counterexample == 45
    for summand in ("C(n,k)*(harmonic(k) + 1/(k-45))", "fibonacci(n-k)*fibonacci(k)/(k-45)"):
        with pytest.raises((InputError, UndecidedError)):
            sequence(f"sum({summand}, k=0..n)")


def test_half_a_convolution_is_undecided():
    with pytest.raises(UndecidedError):
        sequence("sum(harmonic(k)*harmonic(2n-k), k=0..n)")
