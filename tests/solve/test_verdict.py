import random
from fractions import Fraction

import pytest

from dfinite import Recurrence, ShiftOperator, solve_recurrence
from dfinite.rings.numbers import exact
from dfinite.solve.closed_forms.explicit import total
from dfinite.solve.verdict import verdict_on

DIFFERENCE = ShiftOperator([-1, 1])
FIBONACCI = Recurrence([-1, -1, 1], [0, 1])
SIDES = [
    FIBONACCI,
    Recurrence([1, 0, 1], [1, 2]),
    Recurrence([[-2, -4], [2, 1]], [1]),
    Recurrence([[-1, -1], [2, 1]], [1]),
    # The products of k + √2 and of k - √2, added.
    Recurrence([[-2, 0, 1], [-1, -2], 1], [2, 0]),
]


def solves(terms, left, right, n):
    values = (c(n) * total(terms, n + i) for i, c in enumerate(left.coefficients))
    return sum(values) == exact(right[n])


@pytest.mark.parametrize("seed", range(12))
def test_a_planted_particular_solution_is_found(seed):
    rng = random.Random(seed)
    left = ShiftOperator([[rng.randint(1, 4), rng.randint(0, 2)] for _ in range(rng.randint(2, 3))])
    first, second = rng.sample(SIDES, 2)
    right = (first * SIDES[3] + second).image_under(left)
    verdict = verdict_on(left, right)
    assert all(solves(verdict.particular, left, right, n) for n in range(5, 15))


def test_right_sides_with_no_such_solution():
    for right in (FIBONACCI * SIDES[3], Recurrence([-1, [0, -1], 1], [0, 1])):
        verdict = verdict_on(DIFFERENCE, right)
        assert (verdict.particular, verdict.particular_doubt) == (None, "")


def test_a_right_side_that_has_its_form_only_later():
    late = Recurrence([-1, 1], [0, 0, 0, 1], valid_from=3)
    verdict = verdict_on(DIFFERENCE, late)
    assert verdict.particular_from == 3
    assert [solves(verdict.particular, DIFFERENCE, late, n) for n in (2, 3)] == [False, True]
    assert verdict_on(DIFFERENCE, FIBONACCI).particular_from is None


def test_a_polynomial_factor_of_high_degree_is_not_factored():
    form = solve_recurrence("a(n) = a(n-1) + 1/(n*(n+400))", [0]).search.form
    assert form(7) == exact(sum(Fraction(1, k * (k + 400)) for k in range(1, 8)))
