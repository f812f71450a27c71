"""High powers and long strides are quick, or refused before the work."""

from functools import reduce
from operator import mul

import pytest

from dfinite import AllFacesModel, ConstantTermModel, derive
from dfinite.budget import Limits, listening
from dfinite.errors import LimitError
from dfinite.holonomic.sequences import Recurrence, Series
from dfinite.ore.operators import DifferentialOperator, ShiftOperator
from dfinite.rings.numbers import decimal

n, S = ShiftOperator.generators()
x, D = DifferentialOperator.generators()
APERY = Recurrence(
    (n + 2) ** 3 * S**2 - (2 * n + 3) * (17 * n**2 + 51 * n + 39) * S + (n + 1) ** 3, [1, 5]
)
SINE = Series([1, 0, 1], [0, 1])


@pytest.mark.parametrize(
    "call",
    [
        lambda: APERY**12,
        lambda: APERY.subsequence(1000),
        lambda: SINE**300,
        lambda: (S + n) ** 2000,
        lambda: (D + 1 / x) ** 2000,
        lambda: (n + 10**1000) ** 2000,
    ],
)
def test_refused(call):
    with pytest.raises(LimitError):
        call()


@pytest.mark.parametrize(
    "call, limit",
    [
        (lambda: SINE**5, "power_order"),
        (lambda: Recurrence(S**2 - S - n, [1, 1]) ** 9, "power_degree"),
        (lambda: (S + n) ** 3, "power_digits"),
        (lambda: n**5, "degree"),
        (lambda: APERY.subsequence(9), "degree"),
        (lambda: APERY + Recurrence([[9, -1], [-9, 1]], {0: 1, 10: 2}), "terms"),
    ],
)
def test_arithmetic_obeys_the_limits_in_force(call, limit):
    with Limits(**{limit: 3}), pytest.raises(LimitError, match=f"{limit}=N"):
        call()
    assert call()


def test_a_raised_limit_lets_a_power_through():
    with Limits(degree=3000):
        assert (S**2001).order == 2001


class Heard(Exception):
    pass


@pytest.mark.parametrize(
    "call, stage",
    [
        (lambda: derive(ConstantTermModel("(1+x+y)^30/(x*y)^10")), "relations of level 2"),
        (lambda: derive(AllFacesModel.with_boundaries(30, 30)), "relations"),
        (lambda: Recurrence(S - 2, [1])[10**9], "steps to the term"),
        (lambda: decimal(1 << 10**8), "writing the digits"),
    ],
)
def test_slow_work_reports_before_it_starts(call, stage):
    def listener(heard, *_):
        if heard == stage:
            raise Heard

    with listening(listener), pytest.raises(Heard):
        call()


@pytest.mark.parametrize(
    "base", [SINE, Series([[0, 1], 1, [0, 1]], [1]), Series([[2, 1], [0, 3], [1, -1]], [1, 2])]
)
def test_a_power_of_a_series_is_the_repeated_product(base):
    assert base**5 == reduce(mul, [base] * 5)


@pytest.mark.parametrize("base", [S / 3 - 2, D * D + 1, S - S])
def test_a_power_with_constant_coefficients(base):
    assert base**7 == reduce(mul, [base] * 7)


def test_a_high_power_of_low_degree_is_not_refused():
    a = Recurrence([[-1, -1], 0, 1], [1, 2])
    assert (a**20).terms(12) == [term**20 for term in a.terms(12)]


@pytest.mark.parametrize(
    "a",
    [
        APERY,
        Recurrence([[2, -1], [-2, 1]], {0: 1, 3: 7}),
        Recurrence([[1, 1], 0, -1, 2], [1, 0, 2]),
        Recurrence([0, [1, 1], -1], [5, 1]),
    ],
)
def test_a_long_stride(a):
    assert a.subsequence(13, 2).terms(8) == a.terms(104)[2::13]


def test_a_far_initial_value_among_huge_terms():
    far = Recurrence([[90_000, -1], [-90_000, 1]], {0: 1, 90_001: 2})
    with pytest.raises(LimitError, match="megabytes"):
        far * Recurrence([-(10**30), 1], [1])
