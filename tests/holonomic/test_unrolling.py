"""The one kernel that steps a recurrence, and what every value promises."""

import copy
import pickle
from itertools import islice
from random import Random

import pytest
from flint import fmpq, fmpz_poly

from dfinite import AlgebraicSeries, DifferentialOperator, Recurrence, Series, ShiftOperator
from dfinite.errors import InputError
from dfinite.holonomic.unrolling import Letters, residual, unroll

n, S = ShiftOperator.generators()
x, D = DifferentialOperator.generators()


@pytest.mark.parametrize("seed", range(20))
def test_the_terms_satisfy_the_equation(seed):
    rng = Random(seed)
    order, start = rng.randrange(4), rng.randrange(3)
    polynomials = [fmpz_poly([rng.randint(-3, 3), rng.randint(-2, 2)]) for _ in range(order)]
    polynomials.append(fmpz_poly([rng.randint(1, 3), rng.randrange(2)]))
    given = {k: fmpq(rng.randint(-5, 5), rng.randint(1, 2)) for k in range(start + order)}
    right = [fmpq(rng.randint(-5, 5), rng.randint(1, 2)) for _ in range(20)]
    terms = [*islice(unroll(polynomials, given, 0, start, right.__getitem__), 12 + order)]
    assert terms[: start + order] == [*given.values()]
    assert [residual(polynomials, terms.__getitem__, k) for k in range(start, 12)] == right[
        start:12
    ]


@pytest.mark.parametrize(
    "leading, given, right, message",
    [
        ([1], {}, 0, r"u\(0\) is not given"),
        ([1], {0: 1, 1: 5}, 0, r"u\(1\) contradicts the equation at k = 1.*'for k >= 2'"),
        ([1], {0: 1}, None, r"u\(1\) needs an initial value of its own: .* pole at k = 1"),
        ([0, 1], {0: 0}, 0, r"u\(1\) needs an initial value of its own: .* vanishes at k = 1"),
        ([0, 1], {0: 0}, 1, r"no value of u\(1\) satisfies the equation at k = 1"),
    ],
)
def test_messages_use_the_letters_of_the_author(leading, given, right, message):
    polynomials, letters = [fmpz_poly([-1]), fmpz_poly(leading)], Letters("u", "k", -1)
    given = {k: fmpq(term) for k, term in given.items()}
    with pytest.raises(InputError, match=message):
        [*islice(unroll(polynomials, given, 0, 0, lambda _: right, letters), 3)]


@pytest.mark.parametrize(
    "value, field",
    [
        (n * S - 1, "coefficients"),
        (D - 1 / x, "coefficients"),
        ((D - 1 / x).coefficients[0], "numerator"),
        (Recurrence(S - 2, [1]), "coefficients"),
        (Series(D - 1, [1]), "operator"),
        (AlgebraicSeries([1, -1, [0, 1]]), "coefficients"),
    ],
)
def test_values_are_immutable(value, field):
    with pytest.raises(AttributeError):
        setattr(value, field, ())
    with pytest.raises(AttributeError):
        delattr(value, field)
    for twin in pickle.loads(pickle.dumps(value)), copy.deepcopy(value):
        assert twin == value and hash(twin) == hash(value) and repr(twin) == repr(value)


def test_coefficients_show_the_variable_of_their_operator():
    low, high = ((x + 1) * D + 1 / x).coefficients
    assert (str(low), str(high), str(-high * high)) == (
        "(1)/(x)",
        "x + 1",
        "(-1)*x^2 + (-2)*x + (-1)",
    )
    assert str(ShiftOperator([high]).coefficients) == "(n + 1,)"
    assert high == (n + 1).coefficients[0]


@pytest.mark.parametrize(
    "operator, cause",
    [
        (2 * x**2 * D**2 + 3 * x * D - x**2 - 1, "the exponents at 0 are 1/2 and -1"),
        (x * D + 2, "the only exponent at 0 is -2"),
        ((x * D) ** 2 - 2, "the exponents at 0 are the roots of r^2 - 2"),
        (x**2 * D - 1, "there is no exponent at 0"),
    ],
)
def test_the_zero_series_is_remarked(operator, cause):
    assert Series(operator).remark == f"0 is the only power series solution: {cause}"


def test_no_remark_where_there_is_a_choice():
    assert Series(D - 1, [0]).remark is Series(D - 1, [1]).remark is Series([1]).remark is None
