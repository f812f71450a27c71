"""High powers and long strides are quick, or refused before the work."""

from functools import reduce
from operator import mul

import pytest

from dfinite.errors import LimitError
from dfinite.holonomic.recurrence import Recurrence
from dfinite.holonomic.series import Series
from dfinite.ore.operators import DifferentialOperator, ShiftOperator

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
