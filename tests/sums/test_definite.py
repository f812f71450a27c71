"""Each proved recurrence is held against the sum's terms, added up from the definitions."""

from fractions import Fraction
from math import comb, factorial
from random import Random

import pytest

from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import InputError, LimitError, UndecidedError
from dfinite.reading.definitions import Definition
from dfinite.reading.formulas import statement_of
from dfinite.reading.values import Values
from dfinite.syntax.clauses import parse_formula


def sequence(text, offset=0, limits=IN_FORCE):
    with limits:
        a = Definition(statement_of(text), offset=offset)
        a.scope.require_defined_sums(a.statement.right)
        return a.recurrence(late=True)


def direct(text, indices):
    [node] = parse_formula(text)
    return [Values({"n": n}).rational(node) for n in indices]


def assert_agrees(text, a):
    stop = a.regular_from + a.order + 8
    terms = a.known_terms()
    assert [terms(n) for n in range(a.offset, stop)] == direct(text, range(a.offset, stop)), text
    assert not a.offset or direct(text, [a.offset - 1]) == [None], text


def test_apery():
    a = sequence("sum(C(n,k)^2*C(n+k,k)^2, k=0..n)")
    assert a.coefficients == ((1, 3, 3, 1), (-117, -231, -153, -34), (8, 12, 6, 1))
    assert a.terms(4) == [1, 5, 73, 1445]


def test_a_huge_certificate_gives_way_to_a_higher_order():
    # The antidifference in k has a numerator of degree 200.
    a = sequence("sum(C(200-n,k)*C(n,k), k=0..n)")
    assert a.order == 1 and a.terms(210) == [comb(200, n) for n in range(210)]


@pytest.mark.parametrize(
    ("text", "order"),
    [
        ("sum(C(n,k), k=0..n)", 1),
        ("sum((-1)^k*C(n,k), k=0..n)", 0),
        ("sum(C(n,k)^5, k=0..n)", 3),
        ("sum((-1)^k*C(2n,k)^3, k=0..2n)", 1),
        ("sum(C(n-k,k), k=0..floor(n/2))", 2),
        ("sum(C(n-k,k), k=0..n)", 2),
        ("sum(C(2n,k), k=0..n)", 2),
        ("sum(k*k!, k=0..n)", 2),
        ("sum(1/k, k=1..n)", 2),
        ("sum(1/(n+k), k=1..n)", 2),
        ("sum(C(n,k)/(k^2+1), k=0..n)", 3),
        ("sum(C(1/2,k)*C(-1/2,n-k), k=0..n)", 0),
        ("sum(C(-n,k), k=0..3)", 1),
        ("sum(n!/(k!*(n-2k)!), k=0..n)", 2),
        ("sum((2k-1)!!*C(n,2k), k=0..n/2)", 2),
        ("sum(1/C(n,k), k=0..n)", 2),
        ("sum(k, k=n..5)", 0),
    ],
)
def test_known_orders(text, order):
    assert_agrees(text, a := sequence(text))
    assert a.order == order


@pytest.mark.parametrize(
    "text",
    [
        "sum((C(n,k)-C(n,k-1))^2, k=0..floor(n/2))",
        "sum(C(n,k), k=n-floor(n/3)..n)",
        "sum(C(n,k), k=floor((n+1)/2)+1..2n)",
        "sum(C(k-n,k+2)*2^k, k=-n..2n)",
        "sum(rf(-n,k)*rf(1/3,k)/(k!*rf(2/3,k)), k=0..n)",
        "sum(C(n,k), k=0..70)",
        "sum(C(n,k)/(2k-2n+1), k=0..n)",
        "sum(C(n,k)/(n-7), k=0..n)",
    ],
)
def test_unnatural_boundaries(text):
    assert_agrees(text, sequence(text))


def test_no_claim_where_the_summand_has_poles():
    a = sequence("sum(C(10,k)*(n-k)!/n!, k=0..10)")
    assert a.offset == 10
    assert a.terms(20) == [
        sum(Fraction(comb(10, k) * factorial(n - k), factorial(n)) for k in range(11))
        for n in range(10, 30)
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sum(C(n,k)/(k-3), k=0..n)", "no value for n >= 3$"),
        ("sum((k-40)/(k-40), k=0..n)", "no value at n = 40, nor at infinitely many"),
        ("sum((n-2k)!, k=0..n)", "no value for n >= 1$"),
        ("sum(C(n,k)/(2k-n-5), k=0..n)", "no value at n = 5, nor at infinitely many"),
    ],
)
def test_undefined_sums_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        sequence(text)


@pytest.mark.parametrize(
    "text",
    [
        "sum(1/(n^2+k^2+1), k=0..n)",
        "sum(k^k, k=0..n)",
        "sum(k, k=0..n^2)",
        "sum(C(n*k,k), k=0..n)",
        "sum(1/(2^k+1), k=0..n)",
        "sum(sum(C(n,j)/(j+k+1), j=0..k), k=0..n)",
    ],
)
def test_other_sums_are_undecided(text):
    with pytest.raises(UndecidedError):
        sequence(text)


def test_the_order_is_limited():
    with pytest.raises(LimitError, match="order"):
        sequence("sum(C(n,k)^5, k=0..n)", limits=Limits(order=2))


def random_sum(rng):
    def line():
        return f"({rng.randint(-1, 2)}*n+({rng.randint(-1, 1)})*k+({rng.randint(-3, 3)}))"

    def factor():
        return rng.choice(
            [
                *[f"*C({line()},{line()})"] * 4,
                f"*C({line()}+1/2,{line()})",
                f"*rf({line()},{line()})",
                f"*{line()}!",
                f"/{line()}!",
                f"*{line()}",
                f"/({line()}+4)",
                f"*(-2)^{line()}",
            ]
        )

    lower = rng.choice(["0", "0", "-2", "3", "-n", "n-2", "floor(n/2)"])
    upper = rng.choice(["n", "n", "n-2", "n+3", "2n+1", "4", "floor((n+1)/2)"])
    return f"sum(1{''.join(factor() for _ in range(rng.randint(1, 2)))}, k={lower}..{upper})"


@pytest.mark.parametrize("seed", range(40))
def test_random_sums(seed):
    text = random_sum(Random(seed))
    try:
        a = sequence(text)
    except InputError:
        assert None in direct(text, range(30, 36)), text
    else:
        assert_agrees(text, a)
