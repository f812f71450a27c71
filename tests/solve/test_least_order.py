"""A planted smaller recurrence is found, and its multiple is never called least."""

import json
import pickle
from itertools import islice
from math import comb
from random import Random

import pytest
from flint import fmpq_mat

from dfinite import (
    InputError,
    Limits,
    Recurrence,
    TandemModel,
    derive,
    export,
    minimal_recurrence,
    sequence,
)
from dfinite._guess import word_primes
from dfinite.solve import least_order, right_factors
from tests.digons import DIGONS
from tests.solve.planted import S, factor_and_multiple, n, simple


def has_relation(a, order, degree, start):
    """By a dense exact rank, which shares nothing with the product's."""
    count = 3 * (order + 1) * (degree + 1) + 10
    terms = list(islice(a.exact_terms(), start - a.offset, start - a.offset + count + order))
    rows = [
        [terms[k + i] * k**j for i in range(order + 1) for j in range(degree + 1)]
        for k in range(count)
    ]
    return fmpq_mat(rows).rank() < len(rows[0])


@pytest.mark.parametrize("crossing", [False, True])
def test_a_planted_factor_is_within_its_bound_and_often_meets_it(crossing, monkeypatch):
    monkeypatch.setattr(right_factors, "_WORTH_LOWERING", 0 if crossing else 10**9)
    slacks = []
    for seed in range(70):
        factor, multiple = factor_and_multiple(Random(2 * seed + crossing))
        if 0 < factor.order < multiple.order and multiple.coefficients[0]:
            bounds = right_factors.degree_bounds(multiple.polynomials())
            slacks.append(bounds[factor.order] - factor.degree)
    assert min(slacks) == 0 and slacks.count(0) > 10


@pytest.mark.parametrize("seed", range(40))
def test_a_left_multiple_gives_way_to_its_factor(seed):
    random = Random(1000 + seed)
    factor, multiple = factor_and_multiple(random)
    a = Recurrence(factor, [random.randint(1, 9) for _ in range(factor.order)], offset=60)
    found = minimal_recurrence(Recurrence(multiple, a.terms(multiple.order), offset=60))
    assert found.least_order and found.recurrence.order <= factor.order
    assert found.recurrence.terms(80) == a.terms(80)


@pytest.mark.parametrize("seed", range(20))
def test_a_part_that_is_zero_or_ends_is_dropped(seed):
    random = Random(seed)
    operator, last = simple(random), random.randint(30, 70)
    a = Recurrence(operator, [random.randint(1, 9) for _ in range(operator.order)])
    ending = Recurrence((n + 1) * S - random.choice([1, -1, 2]) * (last - n), [1])
    total = a + ending
    padded = total.operator.lclm(simple(random))
    found = minimal_recurrence(
        Recurrence.from_terms(padded.polynomials(), total.known_terms(), holds_from=last + 9)
    )
    assert found.least_order and found.recurrence.order <= a.order
    assert found.recurrence.terms(100) == total.terms(100)
    assert not has_relation(a, found.recurrence.order - 1, 3, 80)


@pytest.mark.parametrize(
    ("operator", "term", "order"),
    [
        ((S - 1) ** 31, lambda k: k**30 + 1, 1),
        ((S - 2) ** 5 * (S + 2) ** 3, lambda k: (k**4 + 7) * 2**k + k * (-2) ** k, 2),
        ((S**7 - 1) ** 2, lambda k: k * (k % 7 == 3), 7),
        ((S**6 - 1) ** 3, lambda k: (k * k + 1) * (k % 3 == 1), 3),
        ((S - 3) * S**2, lambda k: 3**k + (k == 1), 1),
        ((S - 1) ** 2, lambda k: k - 300, 1),
        ((S - 2) * (S - 3), lambda k: 0, 0),
    ],
)
def test_repeated_growth_rates_and_zeros(operator, term, order):
    found = minimal_recurrence(Recurrence(operator, map(term, range(operator.order))))
    assert (found.recurrence.order, found.least_order) == (order, True)
    assert found.recurrence.terms(320) == [*map(term, range(320))]


def test_a_factor_of_far_higher_degree_than_its_multiple():
    # The polynomial solution of degree 60 shows in the exponents alone.
    a = Recurrence((n + 1) * (S - 1) ** 2 + (n + 2) * (S - 1) - 60, [1, 2])
    assert minimal_recurrence(a).recurrence.order == 2
    delannoy = [sum(comb(60, j) * comb(k, j) * 2**j for j in range(3)) for k in range(2)]
    found = minimal_recurrence(Recurrence((n + 2) * S**2 - 121 * S - (n + 1), delannoy))
    assert (found.recurrence.order, found.recurrence.degree, found.least_order) == (1, 60, True)


def test_an_unlucky_prime_changes_nothing():
    prime = next(word_primes())
    for initial in ([1 + prime, 2 + 3 * prime], [prime, prime], [f"1/{prime}", 1]):
        found = minimal_recurrence(Recurrence((S - 2) * (S - 3), initial))
        assert (found.recurrence.order, found.least_order) == (2, True)


def test_a_relation_that_is_not_proved_leaves_its_order_open(monkeypatch):
    monkeypatch.setattr(least_order, "lift", lambda *_: None)
    found = minimal_recurrence(Recurrence((S - 2) * (S - 3), [1, 2]))
    assert (found.recurrence.order, found.not_excluded, found.least_order) == (2, (1,), False)


@pytest.mark.parametrize(
    ("a", "limits", "orders", "limit"),
    [
        (
            Recurrence((n + 2) * S**2 - 121 * S - (n + 1), [1, 121]),
            {"unknowns": 40},
            (1,),
            "unknowns",
        ),
        (Recurrence(S - (n - 10**9), [1]), {}, (0,), "terms"),
        (Recurrence((S - 1) ** 2, [-(10**9), 1 - 10**9]), {}, (1,), "terms"),
    ],
)
def test_what_is_out_of_reach_is_not_excluded(a, limits, orders, limit):
    found = minimal_recurrence(a, limits=Limits(**limits))
    assert (found.recurrence, found.not_excluded, found.least_order) == (a, orders, False)
    assert f"--limit {limit}=N" in found.reason and "not proved least" in str(found)
    data = json.loads(export(derive(a, solve=False, limits=Limits(**limits)), "json"))
    assert (data["least_order"], data["orders_not_excluded"]) == (False, [*orders])


def test_a_far_apparent_singularity_does_not_raise_the_bound():
    a = sequence("(n+10^7)*C(2n,n) + 3^n + fibonacci(n)")
    assert minimal_recurrence(a).least_order


@pytest.mark.parametrize("faces", [faces for faces, row in DIGONS.items() if row[1] < 16])
def test_digons_have_their_least_order(faces):
    result = derive(TandemModel(faces), solve=False)
    assert result.least_order and json.loads(export(result, "json"))["least_order"]
    a = result.recurrence
    assert not has_relation(a, a.order - 1, 4, 5)


def test_a_guess_is_made_smaller_and_stays_a_guess():
    found = minimal_recurrence(Recurrence((S - 2) * (S * S - S - 1), [0, 1, 1], guessed=True))
    assert (found.recurrence.order, found.recurrence.guessed, found.least_order) == (2, True, False)
    assert json.loads(export(found, "json"))["status"] == "guessed"
    assert "roved" not in str(found).replace("not proved", "")
    assert pickle.loads(pickle.dumps(found)) == found


def test_an_open_term_is_asked_for():
    with pytest.raises(InputError, match="needs an initial value"):
        minimal_recurrence("(n-5)*a(n+1) = a(n), a(0) = 0")


@pytest.mark.parametrize(
    ("formula", "order"),
    [
        ("sum(C(n,k)^3*z^k, k=0..n)", 3),
        ("a(n) = (x+y)*a(n-1) - x*y*a(n-2), a(0) = 1, a(1) = w", 2),
        ("a(n) = (x+y)*a(n-1) - x*y*a(n-2), a(0) = 1, a(1) = x", 1),
        ("a(n) = 3a(n-1) - 3a(n-2) + a(n-3), a(0) = b, a(1) = c, a(2) = d", 1),
        ("x^n + C(9,n)*y^n + fibonacci(n)", 3),
        # The first values that are tried lower the order, or meet a pole.
        ("2^n + (7z-17)*3^n", 2),
        ("2^n + 3^n/(7z-17)", 2),
    ],
)
def test_with_parameters_the_order_is_least_for_generic_values(formula, order):
    found = minimal_recurrence(formula)
    assert (found.recurrence.order, found.least_order) == (order, True)
    assert found.recurrence.terms(14) == sequence(formula).terms(14)
    assert json.loads(export(found, "json"))["least_order_generic"]
    assert ("proved least for generic values of" in str(found)) == (order > 1)


@pytest.mark.parametrize("seed", range(8))
def test_a_planted_factor_with_a_parameter_is_found(seed):
    random = Random(seed)
    a = sequence(f"a(n+1) = (n+{random.randint(1, 9)}*z)*a(n)/(n+{random.randint(1, 9)}), a(0) = z")
    padded = simple(random) * a.operator
    found = minimal_recurrence(
        Recurrence(padded.primitive(), a.terms(padded.order + 1)[1:], offset=1)
    )
    assert found.least_order and found.recurrence.polynomials == a.polynomials


def test_what_holds_only_at_the_values_tried_is_neither_taken_nor_excluded():
    found = minimal_recurrence("2^n + (7z-17)*(11z-25)*(13z-29)*3^n")
    assert (found.recurrence.order, found.not_excluded, found.least_order) == (2, (1,), False)


def test_functions_of_parameters_are_not_taken_for_independent():
    found = minimal_recurrence("2^n + (sin(b)^2 + cos(b)^2 - 1)*3^n")
    assert found.recurrence.order == 1 or not found.least_order
    assert minimal_recurrence("gamma(n+b)*(1+2^n)/gamma(c)").least_order
