import pickle
import random
from functools import reduce
from math import prod

import pytest
from flint import fmpz_poly

from dfinite.budget import IN_FORCE, Limits
from dfinite.ore.operators import ShiftOperator
from dfinite.rings.dependence import first_relation
from dfinite.rings.number_fields import FieldPolynomial, NumberField, adjoin
from dfinite.rings.rational_function import RationalFunction
from dfinite.solve.hypergeometric.infinity import behaviours, modular_degree
from dfinite.solve.hypergeometric.local_types import search
from dfinite.solve.hypergeometric.solutions import hypergeometric_solutions
from dfinite.solve.polynomial import twisted
from dfinite.solve.reduction import PRIME, past_roots
from dfinite.solve.singularities import singularities
from tests.solve import petkovsek
from tests.solve.published import APERY, PENTAGULATIONS, QUADRANGULATIONS

N = fmpz_poly([0, 1])


def solved(operator, limits=IN_FORCE):
    with limits:
        result = hypergeometric_solutions(operator)
    assert all(term.solves(operator.polynomials()) for term in result.terms)
    return result


def polynomial(rng, factors):
    choices = [N + rng.randint(-3, 3), 2 * N + rng.randint(-3, 3), N**2 + rng.randint(-2, 2)]
    return prod(rng.choices(choices, [4, 2, 1], k=rng.randint(0, factors)), start=N**0)


def first_order(rng, factors=2):
    return ShiftOperator(
        [rng.choice([-1, -1, 1, -2]) * polynomial(rng, factors), polynomial(rng, factors)]
    )


def rational_ratios(result):
    return [(r.numerator, r.denominator) for t in result.terms if (r := t.rational())]


def is_in_span(factor, result):
    found, (p0, p1) = rational_ratios(result), factor.polynomials()
    return petkovsek.rank([*found, (-p0, p1)]) == len(found)


def with_conjugates(top, bottom):
    """The operator over Q whose solutions are the conjugates of a term."""
    vectors = twisted([N**0] * (top.field.degree + 1), top, bottom)
    return ShiftOperator(first_relation([RationalFunction(p) for p in v.parts] for v in vectors))


@pytest.mark.parametrize(
    ("coefficients", "dimension"),
    [
        ([-1, -1, 1], 2),
        ([N**2 - 2, -2 * N - 1, 1], 2),
        ([-1, -1, 0, 0, 0, 1], 5),
        ([-5, 2, 3, 23], 3),
        ([2, -3, 0, 1], 3),
        ([1, 0, 2, 0, 1], 4),
        ([N + 1, -2 * N - 3, N + 2], 1),
        ([0, 0, -1, -1, 1], 2),
        # Petkovšek's example, with the solutions 2^n and n!.
        ([2 * N * (N + 1), -(N**2) - 3 * N + 2, N - 1], 2),
    ],
)
def test_known_dimensions(coefficients, dimension):
    result = solved(ShiftOperator(coefficients))
    assert (result.status, result.dimension) == ("basis", dimension)
    assert pickle.loads(pickle.dumps(result)) == result


@pytest.mark.parametrize(
    "coefficients", [QUADRANGULATIONS, PENTAGULATIONS, APERY, [-N - 2, 0, 1], [N]]
)
def test_known_to_have_none(coefficients):
    result = solved(ShiftOperator(coefficients))
    assert (result.status, result.terms) == ("none", ())
    assert result.reason


@pytest.mark.parametrize("seed", range(90))
def test_agrees_with_the_plain_algorithm(seed):
    rng = random.Random(seed)
    left = ShiftOperator([rng.choice([-2, -1, 1]) * polynomial(rng, 1) for _ in range(3)])
    operator = [
        left,
        first_order(rng, 1) * first_order(rng, 1),
        left * first_order(rng, 1),
        first_order(rng, 1) * left,
        first_order(rng, 1).lclm(first_order(rng, 1)),
    ][seed % 5]
    result, expected = solved(operator), petkovsek.hyper(operator.polynomials())
    found = rational_ratios(result)
    assert result.status != "undecided"
    assert len(found) == petkovsek.rank(expected) == petkovsek.rank(found + expected)


@pytest.mark.parametrize("seed", range(45))
def test_a_planted_factor_is_found(seed):
    rng = random.Random(seed)
    dense = [fmpz_poly([rng.randint(1, 99) for _ in range(9)]) for _ in range(rng.randint(2, 5))]
    left = ShiftOperator([dense, QUADRANGULATIONS, PENTAGULATIONS][seed % 3])
    factor = first_order(rng, 4)
    result = solved(left * factor)
    assert result.status == "basis"
    assert is_in_span(factor, result)


@pytest.mark.parametrize("seed", range(15))
def test_terms_that_look_alike_at_infinity_are_told_apart(seed):
    rng = random.Random(seed)

    def alike():
        a, b, c = (rng.randint(-7, 7) for _ in range(3))
        return ShiftOperator([-(3 * N + a) * (3 * N + b), (3 * N + c) * (3 * N + a + b - c + 3)])

    factors = [alike() for _ in range(3)]
    operator = reduce(ShiftOperator.lclm, factors)
    result = solved(operator)
    assert (result.status, result.dimension) == ("basis", operator.order)
    assert all(is_in_span(factor, result) for factor in factors)


@pytest.mark.parametrize("minimal", [[-2, 0, 1], [1, 1, 1], [-2, 0, 0, 1]])
def test_solutions_that_need_a_field_unseen_at_infinity(minimal):
    """Γ(n+θ)·Γ(n-θ+1/2)/(Γ(n)·Γ(n+1/2)) tends to 1 at every root θ."""
    field = NumberField(fmpz_poly(minimal))
    theta = field.generator
    top = FieldPolynomial.of(field, [theta, 1]) * FieldPolynomial.of(field, [1 - 2 * theta, 2])
    operator = with_conjugates(top, FieldPolynomial(field, [N * (2 * N + 1)]))
    result = solved(operator)
    assert (result.status, result.dimension) == ("basis", field.degree)
    cut_short = solved(operator, Limits(field=1))
    assert (cut_short.status, cut_short.terms) == ("undecided", ())
    assert "number field" in cut_short.reason


def test_an_exponent_over_a_field_larger_than_the_constants():
    root_2 = NumberField(N**2 - 2)
    base, exponent = adjoin(FieldPolynomial(root_2, [N**2 - 3]))
    top = FieldPolynomial.of(base.field, [exponent * base, base])
    operator = with_conjugates(top, FieldPolynomial(base.field, [N + 1]))
    assert solved(ShiftOperator(QUADRANGULATIONS) * operator).dimension == operator.order == 4


def test_a_solution_of_high_degree_is_found_or_left_undecided():
    # Its polynomial solution is Charlier's, of degree 60.
    operator = ShiftOperator([N + 1, -N - 2 + 60, 1])
    assert [term.numerator.degree() for term in solved(operator).terms] == [60]
    assert solved(operator, Limits(degree=59)).status == "undecided"


def test_distant_singularities_cost_nothing():
    far = 10**12
    assert solved(ShiftOperator([3 * N + far, N, 5 * N - far + 1])).status == "none"


@pytest.mark.parametrize("least", [2, 11, 23])
@pytest.mark.parametrize("seed", range(5))
def test_no_prime_refutes_a_true_solution(least, seed):
    """Small primes divide leading coefficients, pivots and denominators."""
    rng = random.Random(seed)
    factor = ShiftOperator([-(11 * N + rng.randint(1, 9)), 11 * N + 23])
    coefficients = (ShiftOperator([13 * N + 1, 23 * 11 * N + 2]) * factor).polynomials()
    [behaviour] = [b for b in behaviours(coefficients) if b.base == 1]
    assert modular_degree(behaviour, 2, least) is not None


@pytest.mark.parametrize("coefficients", [QUADRANGULATIONS, PENTAGULATIONS, APERY])
def test_the_search_through_types_confirms_none(coefficients):
    classes = [(c, c.growths(coefficients)) for c in singularities(coefficients)]
    for behaviour in behaviours(coefficients):
        assert not list(search(coefficients, behaviour, classes))


def test_an_apparent_singularity_allows_no_growth():
    apparent = (
        ShiftOperator(PENTAGULATIONS).annihilator_of(ShiftOperator([N**2 + 1, 1])).polynomials()
    )
    growths = [c.growths(apparent) for c in singularities(apparent) if c.factor.degree() > 1]
    assert growths == [range(1)]


def test_large_galois_groups_need_no_splitting_field():
    """The solutions are 1 and the sums of 1/f(k), for two sextics f."""
    sums = [
        ShiftOperator([-f, f(N + 1)]) * ShiftOperator([-1, 1])
        for f in (N**6 + N + 1, N**6 + 2 * N + 5)
    ]
    result = solved(sums[0].lclm(sums[1]))
    assert (result.status, result.dimension) == ("basis", 1)


def test_a_quartic_that_splits_over_a_quadratic_field():
    """Each solution takes two roots of n⁴ - 2, those of n² ± √2."""
    field = NumberField(N**2 - 2)
    top = FieldPolynomial.of(field, [field.generator, 0, 1])
    result = solved(with_conjugates(top, FieldPolynomial(field, [(N + 1) ** 2])))
    assert (result.status, [term.field.degree for term in result.terms]) == ("basis", [2])


def test_too_many_types_are_not_a_no():
    operator = ShiftOperator([-(3 * N + 1) * (3 * N + 2), (3 * N + 3) * (3 * N + 6)])
    operator = operator.lclm(ShiftOperator([-1, 1]))
    assert solved(operator).dimension == 2
    assert solved(operator, Limits(types=1)).status == "undecided"


@pytest.mark.parametrize("root", [-5, 0, 7, 2**59, 2**60, PRIME + 3, 10**40])
def test_no_integer_root_is_missed(root):
    assert past_roots([(N - root) * (2 * N - 101) * (N + 9), N**0], 0) == max(root + 1, 0)
    assert past_roots([PRIME * (N - root)], 0) == max(root + 1, 0)
