import json
import pickle
from fractions import Fraction
from itertools import count
from math import comb, factorial

import numpy
import pytest
import sympy
from flint import fmpq, fmpz

from dfinite import InputError, LimitError, export, guess
from tests.guess.sequences import apery, catalan


@pytest.mark.parametrize("number", [Fraction, fmpz, fmpq, sympy.Integer, numpy.int64, str])
def test_every_exact_number_gives_the_same_guess(number):
    assert guess(map(number, catalan(15))) == guess(catalan(15))


def test_containers():
    assert guess(numpy.array(catalan(15))) == guess(str(catalan(15))) == guess(tuple(catalan(15)))


@pytest.mark.parametrize("offset", [-3, 0, 7])
def test_the_recurrence_is_in_the_index_of_the_terms(offset):
    terms = [0, 0, 0, *apery(40)]
    recurrence = guess(terms[:30], offset=offset).equation
    assert recurrence.guessed and recurrence.offset == offset
    assert recurrence.terms(43) == terms


def test_a_value_beyond_the_terms_at_an_apparent_singularity():
    terms = [(n - 100) * 2**n for n in range(120)]
    result = guess(terms[:20])
    assert result.equation.order == 1 and result.equation.terms(120) == terms


def test_a_value_that_no_term_determines_is_reported():
    result = guess([Fraction(1, n - 50) for n in range(20)])
    assert json.loads(export(result, "json"))["undetermined"] == [50]


def test_the_differential_equation_of_the_integers_converts():
    series = guess(range(1, 13), "differential").equation
    assert series.guessed and series.recurrence.terms(40) == list(range(1, 41))


def test_series_with_an_offset_and_exponential_ones():
    assert guess(catalan(14), "algebraic", offset=2).equation.terms(30) == [0, 0, *catalan(28)]
    involutions = [1, 1]
    for n in range(1, 29):
        involutions.append(involutions[-1] + n * involutions[-2])
    series = guess(involutions[:12], "differential", exponential=True).equation
    assert [c * factorial(n) for n, c in enumerate(series.terms(30))] == involutions


def test_residues_with_an_offset():
    terms = [comb(2 * n, n) % 10007 for n in range(5, 25)]
    assert guess(terms, offset=5, modulus=10007).equation.coefficients == ((10005, 10003), (1, 1))


def test_none_and_too_few_terms_are_different_answers():
    primes = list(sympy.primerange(1000))
    assert guess(primes).status == "none"
    assert guess(primes[:12]).status == "undecided"
    assert guess(primes[:12], max_order=1, max_degree=2).status == "none"
    assert guess(primes, max_order=20, max_degree=20).status == "undecided"
    assert not guess(primes[:1]) and "too few" in str(guess(primes[:12]))


def test_results_pickle():
    for result in (guess(catalan(14)), guess(catalan(14), "algebraic"), guess([2, 3, 5])):
        assert pickle.loads(pickle.dumps(result)) == result


@pytest.mark.parametrize(
    "terms, options, cause",
    [
        ([], {}, "no terms"),
        ([1, 2.0], {}, "exact"),
        ({0: 1}, {}, "dict"),
        ([1], {"kind": "linear"}, "kind"),
        ([1], {"modulus": 10}, "prime"),
        (["1/7"], {"modulus": 7}, "denominator"),
        ([1] * 9, {"kind": "algebraic", "modulus": 7, "exponential": True}, "7! is zero"),
        ([1], {"kind": "algebraic", "offset": -1}, "power series"),
        ([1], {"max_order": -1}, "order"),
    ],
)
def test_bad_input(terms, options, cause):
    with pytest.raises(InputError, match=cause):
        guess(terms, **options)


def test_a_stream_without_end_is_refused():
    with pytest.raises(LimitError):
        guess(count())
