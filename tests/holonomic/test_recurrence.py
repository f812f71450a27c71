import pickle
from fractions import Fraction
from random import Random

import pytest
from flint import fmpq, fmpz_poly

from dfinite.errors import InputError
from dfinite.holonomic.sequences import Recurrence
from dfinite.ore.operators import ShiftOperator
from tests.holonomic.samples import sequence

N, S = ShiftOperator.generators()
CATALAN = Recurrence([[-2, -4], [2, 1]], [1])
# (n - 2)·a(n+1) = (n - 2)·a(n) leaves a(3) open.
STEP = [[2, -1], [-2, 1]]


@pytest.mark.parametrize("seed", range(40))
def test_terms_agree_with_plain_unrolling(seed):
    a, terms = sequence(Random(seed), 30)
    assert a.terms(30) == list(terms.values())
    assert a[a.offset + 20] == terms[a.offset + 20]
    for copy in pickle.loads(pickle.dumps(a)), eval(repr(a)):  # noqa: S307
        assert copy == a
        assert hash(copy) == hash(a)
        assert copy.terms(30) == a.terms(30)


def test_terms_are_python_numbers():
    terms = Recurrence([[-3], [2]], [2]).terms(3)
    assert terms == [2, 3, Fraction(9, 2)]
    assert list(map(type, terms)) == [int, int, Fraction]


def test_a_singular_index_has_its_own_initial_value():
    assert Recurrence(STEP, {0: 1, 3: 7}).terms(6) == [1, 1, 1, 7, 7, 7]
    assert Recurrence(STEP, [1, 1, 1, 7, 7]).initial == {0: 1, 3: 7}
    assert Recurrence(STEP, [1]).regular_from == 3
    assert Recurrence(STEP, [1]).terms(3) == [1, 1, 1]
    with pytest.raises(InputError, match=r"a\(3\) needs an initial value"):
        Recurrence(STEP, [1]).terms(4)
    with pytest.raises(InputError, match=r"no value of a\(3\)"):
        Recurrence([[1], [-2, 1]], {0: 1, 3: 0}).terms(4)


def test_descriptions_compare_up_to_scale_and_redundant_terms():
    assert Recurrence([[1, 2], ["-1", "-1/2"]], [1, 1, 2, 5]) == CATALAN
    assert Recurrence((N + 2) * S - 4 * N - 2, [1]) == CATALAN
    assert Recurrence(CATALAN.coefficients, [2]) != CATALAN
    assert Recurrence(CATALAN.coefficients, [1], guessed=True) != CATALAN
    assert Recurrence(STEP, {0: 1, 3: 7}) != Recurrence(STEP, {0: 1, 3: 8})


def test_a_recurrence_is_stated_from_the_least_index():
    doubling = [fmpz_poly([-2]), fmpz_poly([1])]
    a = Recurrence.from_terms(doubling, lambda n: fmpq(2**n if n != 2 else 0), holds_from=9)
    assert (a.valid_from, a.initial) == (3, {0: 1, 1: 2, 2: 0, 3: 8})


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: Recurrence([[0], []]), "every coefficient"),
        (lambda: Recurrence([1, 1, 1], [1]), r"a\(1\) is not given"),
        (lambda: Recurrence([1, 1], [1, 1]), r"the given a\(1\)"),
        (lambda: Recurrence([1, 1], [0.5]), "not an exact"),
        (lambda: Recurrence([1, 1], {-1: 1, 0: 1}), "first index is 0"),
        (lambda: Recurrence([1, 1], [1], valid_from=-1), "before the first index"),
        (lambda: CATALAN.compare([1, 1, 2]), "a list is no operand"),
        (lambda: Recurrence(S - 1 / N, [1]), "must be polynomials"),
        (lambda: CATALAN[-1], "first index is 0"),
        (lambda: CATALAN[1:3], "must be an integer"),
        (lambda: CATALAN.terms(-1), "negative"),
    ],
)
def test_bad_input_is_refused(mistake, message):
    with pytest.raises(InputError, match=message):
        mistake()
