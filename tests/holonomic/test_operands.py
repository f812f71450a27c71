"""What users put beside a sequence or a series, or in place of a list."""

import pytest

from dfinite.errors import InputError, LimitError, UndecidedError
from dfinite.holonomic.algebraic_series import AlgebraicSeries
from dfinite.holonomic.sequences import Recurrence, Series
from dfinite.ore.operators import DifferentialOperator, ShiftOperator

n, S = ShiftOperator.generators()
x, D = DifferentialOperator.generators()
F, SINE = Recurrence([1, 1, -1], [0, 1]), Series([1, 0, 1], [0, 1])
STEP = Recurrence([[2, -1], [-2, 1]], {0: 1, 3: 7})
TREES = AlgebraicSeries([1, -1, [0, 1]])


@pytest.mark.parametrize("a", [F, STEP, STEP * F, F.starting_at(2)])
@pytest.mark.parametrize("operator", [S - 1, (n - 4) * S**2 + 1 / (n + 1), S**2 - S - 1, 0 * S])
def test_an_operator_acts_on_a_sequence_as_on_its_terms(operator, a):
    expected = operator.on_terms(a.terms(20), a.offset)
    assert operator(a).terms(len(expected)) == expected


@pytest.mark.parametrize("f", [SINE, TREES, STEP.generating_function()])
@pytest.mark.parametrize("operator", [D**2 + 1, x * D - 3, x**3 + 1, 0 * D])
def test_an_operator_acts_on_a_series_as_on_its_coefficients(operator, f):
    expected = operator.on_terms(f.terms(20))
    assert operator(f).terms(len(expected)) == expected


def test_poles_of_an_operator_may_cancel():
    assert (1 / x * D - 1 / x**2)(SINE).compare((x * SINE.derivative() - SINE) / x**2).proved


def test_the_variable_of_the_operators_is_an_operand():
    assert (n * F - n + F / (n + 1) * (n + 1)).terms(9) == [k * F[k] - k + F[k] for k in range(9)]


def test_an_algebraic_series_computes_as_a_series():
    assert TREES.compare(1 + x * TREES**2).proved
    assert (2 - TREES).compare(TREES).index == 1
    assert TREES[10] == 16796


def test_high_powers():
    assert (F**21).terms(30) == [a**21 for a in F.terms(30)]
    assert (SINE**11).truncation(30) == (SINE.truncation(30) ** 11).truncate(30)


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda: Recurrence([1, 1, -1], "12"), InputError),
        (lambda: Recurrence([1, 1, -1], {3, 1}), InputError),
        (lambda: Recurrence([1, 1, -1], 5), InputError),
        (lambda: Recurrence(F.operator, F), InputError),
        (lambda: Recurrence(D - 1, [1]), InputError),
        (lambda: Series(S - 1, [1]), InputError),
        (lambda: AlgebraicSeries([1, -1, [0, 1]], SINE), InputError),
        (lambda: 4 in F, InputError),
        (lambda: S * F, InputError),
        (lambda: x * F, InputError),
        (lambda: D(F), InputError),
        (lambda: S(SINE), InputError),
        (lambda: (1 / (n - 40) * S)(F), InputError),
        (lambda: S.decimated(0, 1), InputError),
        (lambda: 1 / SINE, UndecidedError),
        (lambda: F * (n - 10**7), LimitError),
    ],
)
def test_refusals(call, error):
    with pytest.raises(error):
        call()
