import random
from itertools import count, islice
from math import comb, factorial

import pytest
from flint import fmpz, fmpz_poly

from dfinite import TandemModel, counts
from dfinite._guess import Fit, NoFit, Question, guess, guesses
from dfinite._guess.fields import word_primes
from dfinite._guess.lattice import short_recurrence
from dfinite._guess.workers import ALONE
from tests.guess.sequences import (
    NOT_HOLONOMIC,
    apery,
    catalan,
    obeys,
    proportional,
    random_operator,
    unrolled,
)

n = fmpz_poly([0, 1])
APERY = [(n + 1) ** 3, -(2 * n + 3) * (17 * n**2 + 51 * n + 39), (n + 2) ** 3]


def walks(faces, length):
    return list(islice(counts(TandemModel(faces)), length))


@pytest.mark.parametrize("seed", range(25))
def test_terms_and_back(seed):
    rng = random.Random(seed)
    order, degree = rng.randint(1, 5), rng.randint(0, 5)
    operator = random_operator(rng, order, degree, size=10 ** rng.choice([1, 1, 30]))
    first = [rng.randint(1, 10**6) for _ in range(order)]
    found = guess(unrolled(operator, first, (order + 1) * (degree + 2) + 4))
    assert proportional(found.coefficients, operator) and found.start == 0


@pytest.mark.parametrize("length", [190, 230, 289, 320, 500])
def test_the_least_order_at_every_length_that_suffices(length):
    found = guess(walks([4, 6], length))
    assert (found.order, found.degree) == (9, 27)
    assert obeys(found, walks([4, 6], 600))


def test_a_lower_order_that_the_terms_do_not_show():
    terms = [(j**9 + j + 1) * 2**j for j in range(24)]
    found = guess(terms)
    assert (found.order, found.degree) == (1, 9)


def test_zeros():
    late = guess([0] * 5 + catalan(12))
    assert proportional(late.coefficients, [-(4 * n - 18), n - 3]) and late.start == 5
    finite = guess([0, 1] + [0] * 28)
    assert (finite.coefficients, finite.start) == ([1], 2)
    spaced = [x for c in catalan(10) for x in (0, 0, c)]
    found = guess([7, *spaced[1:]])
    assert (found.order, found.degree) == (3, 1) and obeys(found, spaced)
    assert guess([comb(10, j) for j in range(30)]).order == 1


def test_a_late_start():
    found = guess([5, -3, 8, 100, 2, 1, *apery(40)[6:]])
    assert proportional(found.coefficients, APERY) and found.start == 6


def test_interlaced_and_periodic_sequences():
    terms = [x for c in catalan(40) for x in (c, c, 0)]
    assert obeys(guess(terms[:60]), terms)
    assert guess([3, 1, 4, 1, 5, 9, 2] * 5).order == 7
    assert obeys(guess([j // 12 for j in range(90)]), [j // 12 for j in range(500)])


@pytest.mark.parametrize("name", NOT_HOLONOMIC)
def test_evidence_that_repeats_is_no_evidence(name):
    found = guess([NOT_HOLONOMIC[name](j) for j in range(160)])
    assert isinstance(found, NoFit) and found.covers(3, 3)


@pytest.mark.parametrize("place", [40, 75, 110, 129])
def test_one_wrong_term_gives_no_recurrence(place):
    terms = apery(130)
    terms[place] += 1
    found = guess(terms)
    assert isinstance(found, NoFit)
    assert found.partial == (2, place + 1) or place > 100


def test_what_is_excluded_is_sharp():
    operator = random_operator(random.Random(0), 3, 4)
    terms = unrolled(operator, [1, 2, 3], 60)
    found = guess(terms, Question(max_order=3, max_degree=3))
    assert found.covers(3, 3) and not found.covers(3, 4)
    assert isinstance(guess(terms, Question(max_order=3, max_degree=4)), Fit)
    assert guess(terms, Question(max_order=2)).covers(2, 6)


def test_a_bound_on_the_degree_raises_the_order():
    terms = walks([3, 4], 200)
    found = guess(terms[:128], Question(max_degree=7))
    assert found.order > 6 and found.degree <= 7 and obeys(found, terms)
    assert not isinstance(guess(terms, Question(max_order=found.order - 1, max_degree=7)), Fit)


def test_unlucky_primes():
    p, q, r = islice(word_primes(), 3)
    for operator in (
        [-(p * n + 1), n + 1],
        [-(n + 1), q * r * n + 1],
        [-1 + 0 * n, -p * n - p, 1 + n],
    ):
        terms = unrolled(operator, [1, 3][: len(operator) - 1], 30)
        assert proportional(guess(terms).coefficients, operator)
    assert proportional(guess([p * a for a in apery(30)]).coefficients, APERY)


def test_a_stream_is_not_drawn_from_in_vain():
    drawn = count()
    stream = (comb(2 * j, j) for j in drawn)
    assert next(guesses(stream)).order == 1 and next(drawn) <= 32
    stream = zip(counts(TandemModel([3, 4, 5])), drawn := count(), strict=False)
    assert next(guesses(a for a, _ in stream)).order == 10 and next(drawn) < 470


def test_evidence_counts_the_terms_beyond_the_unknowns():
    evidence = guess(apery(30)).tally
    assert (evidence.determined, evidence.confirmed, evidence.repeated) == (13, 17, 0)
    assert guess([1] * 30).tally.repeated >= 26


def test_series():
    assert guess(catalan(12), Question("algebraic")).coefficients == [1, -1, n]
    fibonacci = unrolled([n**0, n**0, -(n**0)], [0, 1], 14)
    assert guess(fibonacci, Question("algebraic")).coefficients == [n, n**2 + n - 1]
    derangements = [
        sum((-1) ** i * factorial(j) // factorial(i) for i in range(j + 1)) for j in range(14)
    ]
    assert guess(derangements, Question("differential", exponential=True)).coefficients == [
        n,
        n - 1,
    ]
    found = guess(walks([3, 4], 200), Question("differential"))
    assert found.order >= 3
    assert guess(apery(60), Question("algebraic")).covers(6, 6)


def test_a_power_of_a_near_miss_is_no_algebraic_equation():
    terms = [0] * 20 + [NOT_HOLONOMIC["partitions"](j) for j in range(25)]
    assert isinstance(guess(terms, Question("algebraic")), NoFit)
    for kind in ("algebraic", "differential"):
        assert isinstance(guess([*catalan(39), 1], Question(kind)), NoFit)


@pytest.mark.parametrize("prime", [101, 2**61 - 1, 2**127 - 1])
def test_residues(prime):
    found = guess([a % prime for a in apery(60)], Question(modulus=prime))
    assert found.coefficients == [fmpz_poly([c % prime for c in p.coeffs()]) for p in APERY]


def test_thue_morse_is_algebraic_modulo_two():
    found = guess([j.bit_count() % 2 for j in range(200)], Question("algebraic", modulus=2))
    assert found.coefficients == [n, n**2 + 1, n**3 + n**2 + n + 1]


def test_a_lattice_finds_what_linear_algebra_cannot():
    terms = apery(13)
    assert proportional(
        short_recurrence([*map(fmpz, apery(14))], range(14), ALONE.progress).coefficients, APERY
    )
    assert obeys(guess(terms), apery(50))
    assert short_recurrence([*map(fmpz, apery(13)), fmpz(1)], range(14), ALONE.progress) is None


def test_an_algebraic_equation_leads_to_a_recurrence():
    terms = [
        comb(6 * j, j) // (5 * j + 1) + comb(6 * j + 1, j) * 2 // (5 * j + 2) for j in range(80)
    ]
    found = guess(terms[:20])
    assert obeys(found, terms) and (found.order + 1) * (found.degree + 1) >= 14


@pytest.mark.parametrize("name", ["floor(n*sqrt(2))", "floor(n*phi)", "floor(sqrt(n))"])
@pytest.mark.parametrize("smooth", [lambda j: 2**j, lambda j: 3**j + j, factorial])
def test_a_large_smooth_part_does_not_pass_for_evidence(name, smooth):
    for length in (16, 32):
        terms = [smooth(j) + NOT_HOLONOMIC[name](j) for j in range(length)]
        assert isinstance(guess(terms), NoFit)


def test_the_lattice_does_not_count_repeats_as_evidence():
    found = short_recurrence(
        [fmpz(j * 2718281828 // 10**9) for j in range(32)], range(32), ALONE.progress
    )
    assert found is None


@pytest.mark.parametrize("prime", [2, 3, 5, 7])
def test_small_primes(prime):
    rng = random.Random(prime)
    noise = [rng.randrange(prime) for _ in range(100)]
    for kind in ("recurrence", "differential", "algebraic"):
        assert isinstance(guess(noise, Question(kind, prime)), NoFit)
    assert guess([1] * 100, Question(modulus=prime)).coefficients == [prime - 1, 1]
    fibonacci = [int(fmpz.fib_ui(j)) % prime for j in range(200)]
    assert guess(fibonacci, Question(modulus=prime)).coefficients == [prime - 1, prime - 1, 1]


def test_constant_coefficients_at_whatever_order_it_takes():
    found = guess([j**40 for j in range(120)], Question(max_degree=0))
    assert (found.order, found.degree) == (41, 0)


@pytest.mark.parametrize("seed", range(60))
def test_the_least_order_in_a_small_field(seed):
    rng = random.Random(seed)
    prime, order = rng.choice([2, 3, 5, 7]), rng.randint(2, 6)
    weights, terms = ([1] + [rng.randrange(prime) for _ in range(order - 1)] for _ in range(2))
    while len(terms) < 80:
        terms.append(sum(c * a for c, a in zip(weights, terms[-order:], strict=True)) % prime)
    assert guess(terms, Question(modulus=prime)).order <= order


def test_more_terms_do_not_hide_a_long_recurrence():
    rng = random.Random(0)
    terms = [rng.randrange(100) for _ in range(130)]
    while len(terms) < 3000:
        terms.append(terms[-130] + terms[-77] - terms[-31])
    found = guess(terms)
    assert (found.order, found.degree) == (130, 0)
