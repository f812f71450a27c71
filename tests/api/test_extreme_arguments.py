"""The public functions answer absurd arguments with the library's own errors."""

import pytest
import sympy
from sympy.abc import k, n

import dfinite
from dfinite.reading.constants import rational_value

HUGE = 10**5000
FACTORIAL = "a(n+1) = (n+1)*a(n)"


@pytest.mark.parametrize(
    "call",
    [
        lambda: dfinite.TandemModel(HUGE),
        lambda: dfinite.Notation(HUGE),
        lambda: dfinite.read_terms(None),
        lambda: dfinite.guess([1, 2, 4], []),
        lambda: dfinite.derive(dfinite.TandemModel([3]), checkpoint=1),
        lambda: dfinite.derive(dfinite.TandemModel([3]), checkpoint="a\0"),
        lambda: dfinite.rational_solutions(FACTORIAL),
        lambda: dfinite.zeilberger(sympy.binomial(n, k), None, k),
    ],
)
def test_bad(call):
    with pytest.raises(dfinite.InputError):
        call()


@pytest.mark.parametrize(
    "call",
    [
        lambda: dfinite.term(FACTORIAL, 5, [1], offset=HUGE),
        lambda: dfinite.verify("a(n) = 2^n", [1, 2], offset=HUGE),
        lambda: dfinite.Recurrence([1, -1], [1], valid_from=HUGE),
        lambda: dfinite.sequence(2**n, offset=-(10**30)),
    ],
)
def test_too_large(call):
    with pytest.raises(dfinite.LimitError):
        call()


def test_many_square_roots():
    assert rational_value(sum(sympy.sqrt(i) for i in range(-30, 30))) is None
    assert rational_value(sympy.sqrt(3 + 2 * sympy.sqrt(2)) - sympy.sqrt(2)) == 1
    with pytest.raises(dfinite.UndecidedError, match="too many roots"):
        rational_value(sum(sympy.cbrt(i) for i in range(30)))


def test_gamma_at_a_far_half_integer():
    result = dfinite.verify("binomial(10^30, n - 1/2) = 1")
    assert result.verdict == "undecided"
    assert "past the limit" in result.reason
