"""Each operation against the same operation on terms, far past every singular index."""

from fractions import Fraction
from math import factorial, prod
from random import Random

import pytest
import sympy
from flint import fmpz_poly, nmod_mat

from dfinite.budget import Limits
from dfinite.errors import InputError, LimitError, UndecidedError
from dfinite.holonomic.sequences import Recurrence
from dfinite.ore.operators import ShiftOperator
from tests.holonomic.samples import operator, sequence

seeds = pytest.mark.parametrize("seed", range(25))
FIBONACCI = Recurrence([1, 1, -1], [0, 1])
ONES = Recurrence([1, -1], [1])
FACTORIAL = Recurrence([[1, 1], -1], [1])


def check(result, offset, term, count=36):
    assert result.offset == offset
    assert result.terms(count) == [term(n) for n in range(offset, offset + count)]


@seeds
def test_termwise_arithmetic(seed):
    rng = Random(seed)
    (a, u), (b, v) = sequence(rng), sequence(rng)
    offset = max(a.offset, b.offset)
    check(a + b, offset, lambda n: u[n] + v[n])
    check(a - b, offset, lambda n: u[n] - v[n])
    check(a * b, offset, lambda n: u[n] * v[n])
    check(3 - a**2 / 2, a.offset, lambda n: 3 - u[n] ** 2 / 2)
    check((sympy.Symbol("n") - 4) * a, a.offset, lambda n: (n - 4) * u[n])


@seeds
def test_cauchy_product_and_partial_sums(seed):
    rng = Random(seed)
    (a, u), (b, v) = sequence(rng), sequence(rng)
    check(
        a.convolve(b),
        a.offset + b.offset,
        lambda n: sum(u[k] * v[n - k] for k in range(a.offset, n - b.offset + 1)),
        60,
    )
    check(a.partial_sums(), a.offset, lambda n: sum(u[k] for k in range(a.offset, n + 1)))


@seeds
def test_changes_of_index(seed):
    rng = Random(seed)
    (a, u), (b, v), (c, w) = sequence(rng), sequence(rng), sequence(rng)
    step, shift = rng.randint(1, 3), rng.randint(-4, 4)
    first = next(n for n in range(a.offset, 20) if step * n + shift >= a.offset)
    check(a.subsequence(step, shift), first, lambda n: u[step * n + shift], 30)
    check(a.shift(shift), a.offset + max(-shift, 0), lambda n: u[n + shift])
    check(a.starting_at(5), 5, u.get)
    check(a.interlace(b), 2 * max(a.offset, b.offset), lambda n: (u, v)[n % 2][n // 2], 50)
    if a.order + b.order + c.order < 5:
        first = 3 * max(a.offset, b.offset, c.offset)
        check(a.interlace(b, c), first, lambda n: (u, v, w)[n % 3][n // 3], 70)


@seeds
def test_other_equations_for_the_same_sequence(seed):
    a, u = sequence(Random(seed))
    check(a.desingularized(), a.offset, u.get)
    check(a.least_degree(a.order + 2), a.offset, u.get)
    if a.offset >= 0:
        f = a.generating_function()
        check(f.recurrence, 0, lambda n: u.get(n, 0))
        check(type(f)(f.operator, f.initial).recurrence, 0, lambda n: u.get(n, 0))


@seeds
def test_comparison_finds_the_first_difference(seed):
    rng = Random(seed)
    (a, u), (b, v) = sequence(rng), sequence(rng)
    first = next((n for n in sorted(u.keys() & v.keys()) if u[n] != v[n]), None)
    assert a.compare(b).index == first
    assert (a + b - b).compare(a).proved
    assert (a + b).compare(a + a + b - a).proved
    late = rng.randint(40, 60)
    spike = Recurrence([[-late, 1]], {late: 1})
    assert (a + b + spike).compare(a + b).index == late


@seeds
def test_a_left_multiple_may_leave_the_sequence_at_a_singular_index(seed):
    rng = Random(seed)
    a, u = sequence(rng)
    late = rng.randint(40, 60)
    n, _ = ShiftOperator.generators()
    multiple = (
        (n - late) * (operator(ShiftOperator, rng, 0, 0) + ShiftOperator([0, 1])) * a.operator
    )
    index, polynomials = late + multiple.order, [c.numerator for c in multiple.coefficients]
    given = {k: term for k, term in u.items() if k <= index}
    options = {"valid_from": a.valid_from, "offset": a.offset}
    assert Recurrence(polynomials, given, **options).compare(a).proved
    other = Recurrence(polynomials, given | {index: u[index] + 1}, **options)
    assert (other.compare(a).index, a.compare(other).index) == (index, index)


def test_a_difference_that_only_the_common_multiple_announces():
    """Both are of order 1 and regular from 0 on; b(n+1)/b(n) = 1 + n(n-1)…(n-49)."""
    b = Recurrence([1 + prod(fmpz_poly([-k, 1]) for k in range(50)), -1], [1])
    assert b.regular_from == 0
    assert (b.compare(ONES).index, ONES.compare(b).index) == (51, 51)
    assert (b - ONES).terms(52)[50:] == [0, factorial(50)]


def test_cassini():
    left = FIBONACCI.shift(2) * FIBONACCI - FIBONACCI.shift(1) ** 2
    assert repr(left.compare(Recurrence([1, 1], [-1]))) == "proved equal from index 0 on"
    refutation = left.compare(-1)
    assert not refutation
    assert repr(refutation) == "first different at index 1: 1 against -1"


def test_a_guess_stays_a_guess():
    guess = Recurrence([1, 1, -1], [0, 1], guessed=True)
    results = [guess + ONES, ONES * guess, ONES - guess, guess - guess, guess * 0, -guess, guess**2]
    results += [ONES.convolve(guess), ONES.interlace(guess), guess.partial_sums(), guess.shift(1)]
    results += [guess / FACTORIAL, guess.desingularized(), guess.generating_function().recurrence]
    assert all(result.guessed for result in results)
    comparison = FIBONACCI.compare(guess)
    assert comparison.equal
    assert not comparison.proved
    assert repr(comparison) == "equal from index 0 on (guessed, not proved)"


def test_division_by_a_hypergeometric_sequence():
    assert (FIBONACCI / FACTORIAL).terms(5) == [
        0,
        1,
        Fraction(1, 2),
        Fraction(1, 3),
        Fraction(1, 8),
    ]
    assert (FACTORIAL**-2).compare(1 / (FACTORIAL * FACTORIAL)).proved
    with pytest.raises(InputError, match="zero at index 41"):
        ONES / Recurrence([[-40, 1], [1, 1]], [1])
    with pytest.raises(UndecidedError, match="order 2"):
        ONES / FIBONACCI


def test_an_open_singular_index_is_never_passed_over():
    open_at_51 = Recurrence([[50, -1], [-50, 1]], [1])
    for operation in ONES.__add__, ONES.__mul__, ONES.convolve, ONES.compare, Recurrence.shift:
        with pytest.raises(InputError, match=r"a\(51\) needs an initial value"):
            operation(open_at_51)


def test_a_far_singular_index_is_past_the_limit():
    far = Recurrence([[10**9, -1], [-(10**9), 1]], [1])
    assert far.compare(FIBONACCI).index == 0
    for operation in ONES.__add__, ONES.compare:
        with pytest.raises(LimitError):
            operation(far)
    with pytest.raises(LimitError):
        ONES.compare(Recurrence([[50, -1], [-50, 1]], {0: 1, 51: 1}), limits=Limits(terms=40))


@pytest.mark.parametrize("order", [5, 6, 9])
def test_no_recurrence_of_lower_degree_fits_the_terms(order):
    apery = Recurrence([[1, 3, 3, 1], [-117, -231, -153, -34], [8, 12, 6, 1]], [1, 5])
    a = apery + Recurrence([[1, 1], [1, 1], -1], [1, 0])
    degree, terms = a.least_degree(order).degree, a.terms(200)
    rows = [
        [n**j * terms[n + i] for i in range(order + 1) for j in range(degree)] for n in range(180)
    ]
    assert degree < a.degree
    assert nmod_mat(rows, 2**61 - 1).rank() == (order + 1) * degree
