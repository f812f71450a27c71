import random
from fractions import Fraction
from math import comb, factorial, gcd, prod

import pytest
from flint import fmpz_poly

from dfinite import InputError, LimitError, Recurrence
from dfinite.api.terms import term
from dfinite.holonomic import far_residues
from dfinite.rings.numbers import python_number

APERY = Recurrence([[1, 3, 3, 1], [-117, -231, -153, -34], [8, 12, 6, 1]], [1, 5])
FIBONACCI = Recurrence([[-1], [-1], [1]], [0, 1])


def random_sequence(rng):
    """Its coefficients share roots at some indices, where the term is then a free one."""
    order, degree, offset = rng.randrange(5), rng.randrange(3), rng.randrange(-3, 4)
    rows = [fmpz_poly([rng.randrange(-5, 6) for _ in range(degree + 1)]) for _ in range(order)]
    rows.append(rng.choice([1, -1, 2, 6]) * fmpz_poly([rng.randrange(4, 9), 1]) ** degree)
    initial = {
        offset + i: Fraction(rng.randrange(-9, 9), rng.choice([1, 1, 7])) for i in range(order)
    }
    for root in rng.sample(range(offset, 300), rng.choice([0, 0, 1, 3])):
        rows = [p * fmpz_poly([-root, 1]) for p in rows]
        initial[root + order] = rng.randrange(-5, 6)
    return Recurrence(rows, initial, offset=offset)


@pytest.mark.parametrize("seed", range(25))
def test_against_one_term_after_another(seed):
    rng = random.Random(seed)
    a = random_sequence(rng)
    terms = a.terms(500)
    for position in [0, 499, *rng.sample(range(500), 3), *(n - a.offset for n in a.initial)]:
        value, index = Fraction(terms[position]), a.offset + position
        assert python_number(a.far_term(index)) == value
        for modulus in (1, 12, 97, 10**9 + 7, 1009 * 1013, 3**1500):
            if gcd(value.denominator, modulus) == 1:
                expected = value.numerator * pow(value.denominator, -1, modulus) % modulus
                assert a.far_residue(index, modulus) == expected
            else:
                with pytest.raises(InputError, match="no residue"):
                    a.far_residue(index, modulus)


@pytest.mark.parametrize("modulus", [2, 10**20, 1009, 7**5 * 1013, 2**61 - 1, 6**1000])
def test_integer_terms_have_every_residue(modulus):
    catalan, n = Recurrence([[-2, -4], [2, 1]], [1]), 20_001
    assert catalan.far_residue(n, modulus) == comb(2 * n, n) // (n + 1) % modulus
    assert APERY.far_residue(3000, modulus) == APERY.terms(3001)[-1] % modulus


def test_the_quicker_way_to_a_residue_is_taken(monkeypatch):
    by_leaps, calls = far_residues._by_leaps, []
    monkeypatch.setattr(far_residues, "_by_leaps", lambda *x: calls.append(x) or by_leaps(*x))
    assert APERY.far_residue(5000, 10**9) == APERY.far_term(5000).p % 10**9 and not calls
    assert APERY.far_residue(5000, 1009) == APERY.far_term(5000).p % 1009 and calls


def test_published_values():
    assert APERY[1100] == sum((comb(1100, k) * comb(1100 + k, k)) ** 2 for k in range(1101))
    assert APERY.far_residue(10**6, 10**9 + 7) == 80050173
    assert Recurrence([[-1, -1], [1]], [1]).far_residue(10**7 + 18, 10**7 + 19) == 10**7 + 18
    assert Recurrence([[-1], [1, 1]], [1]).far_term(5000).q == factorial(5000)


def test_constant_coefficients_reach_any_index():
    assert FIBONACCI.far_residue(60 * 10**30 + 7, 10) == 3
    assert Recurrence([[-1], [3], [-3], [1]], [0, 1, 4]).far_term(10**30) == 10**60
    assert Recurrence([[2], [-3], [1]], [5, 5]).far_term(10**30) == 5


def test_constant_coefficients_are_found_behind_polynomial_ones():
    n, prime = 10**18, 10**9 + 7
    assert term("a(n) = a(n-1) + n^2", n, [0]) == n * (n + 1) * (2 * n + 1) // 6
    assert term("a(n) = a(n-1) + n^2", n, [30], offset=4) == n * (n + 1) * (2 * n + 1) // 6
    expected = (pow(2, n + 1, prime) - n - 2) % prime
    assert term("a(n) = 2a(n-1) + n", n, [0], modulus=prime) == expected
    assert term("2a(n+2) = 7a(n+1) - 3a(n)", n, [1, 3], modulus=10) == pow(3, n, 10)
    assert term("a(n+1) = (n-7)*a(n)", n, [1], modulus=10) == 0


def test_constant_coefficients_that_fit_only_the_first_terms(monkeypatch):
    """The ratio of two terms is 1 up to the index 60, and the search sees no more than that."""
    monkeypatch.setattr("dfinite.holonomic.sequences._MOST_TO_FIT", 50)
    a = Recurrence([-1 - prod(fmpz_poly([-k, 1]) for k in range(60)), 1], [1])
    assert a.quickest_for(10**6) is a


def test_singular_indices_that_cannot_be_crossed():
    with pytest.raises(InputError, match=r"no value of a\(2001\)"):
        Recurrence([[-1], [-2000, 1]], [1]).far_term(3000)
    silent = Recurrence([[2000, -1], [-2000, 1]], [1])
    assert silent.far_term(2000) == silent.far_residue(2000, 7) == 1
    with pytest.raises(InputError, match="initial value of its own"):
        silent.far_residue(2001, 7)


@pytest.mark.parametrize(("a", "index"), [(APERY, 10**9), (APERY, 10**40), (FIBONACCI, 10**13)])
def test_a_term_too_large_is_refused(a, index):
    with pytest.raises(LimitError):
        a.far_term(index)


def test_leaps_of_many_blocks():
    involutions = Recurrence([[-1, -1], [-1], [1]], [1, 1])
    assert involutions.far_term(5000) == involutions.terms(5001)[-1]
    assert APERY.far_term(9000) == APERY.terms(9001)[-1]
