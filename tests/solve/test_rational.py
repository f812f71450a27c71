import random
from math import prod

import pytest
from flint import fmpq_mat, fmpz_poly

from dfinite.errors import InputError, LimitError
from dfinite.ore.operators import ShiftOperator
from dfinite.rings.rational_function import ZERO, RationalFunction
from dfinite.solve.rational import polynomial_solutions, rational_solutions
from tests.solve import petkovsek

N = fmpz_poly([0, 1])
DIFFERENCE = ShiftOperator([-1, 1])


def rank(functions):
    return fmpq_mat([[f(n) for n in range(100, 110)] for f in functions]).rank() if functions else 0


def function(rng, poles):
    top = fmpz_poly([rng.randint(1, 5) for _ in range(rng.randint(1, 4))])
    factors = [N + rng.randint(-4, 4), 2 * N + 1, N**2 + 1, (N + 3) ** 2 + 1]
    return RationalFunction(top, prod(rng.choices(factors, k=poles)))


@pytest.mark.parametrize("seed", range(40))
def test_planted_solutions_are_found(seed):
    rng = random.Random(seed)
    solver, poles = (polynomial_solutions, 0) if seed % 2 else (rational_solutions, 3)
    f, g, particular = (function(rng, poles) for _ in range(3))
    operator = ShiftOperator([-f.shifted(1), f]).lclm(ShiftOperator([-g.shifted(1), g]))
    operator = ShiftOperator([0] * rng.randint(0, 1) + [N + 1, 3]) * operator
    solutions = solver(operator, operator(particular))
    assert operator(solutions.particular) == operator(particular)
    assert all(operator(y) == ZERO for y in solutions.basis)
    assert len(solutions.basis) == rank(solutions.basis) == rank([*solutions.basis, f, g])


@pytest.mark.parametrize("seed", range(40))
def test_polynomial_solutions_agree_with_linear_algebra(seed):
    rng = random.Random(seed)
    parts = [
        fmpz_poly([rng.randint(-2, 2) for _ in range(s)] + [rng.choice([-1, 1])]) for s in range(3)
    ]
    operator = sum(ShiftOperator([p]) * DIFFERENCE**s for s, p in enumerate(parts))
    expected = petkovsek.polynomial_solutions([c.numerator for c in operator.coefficients], 12)
    assert len(polynomial_solutions(operator).basis) == len(expected)


def test_no_solution_is_an_answer():
    assert rational_solutions(DIFFERENCE, RationalFunction(1, N)).particular is None
    telescoping = RationalFunction(1, N * (N + 5))
    assert polynomial_solutions(DIFFERENCE, telescoping).particular is None
    assert DIFFERENCE(rational_solutions(DIFFERENCE, telescoping).particular) == telescoping


def test_order_zero_is_division():
    assert rational_solutions(ShiftOperator([N**2]), 1).particular == RationalFunction(1, N**2)


def test_refusals():
    with pytest.raises(LimitError, match="polynomial"):
        polynomial_solutions(ShiftOperator([-N - 10**30, N]))
    with pytest.raises(LimitError, match="denominator"):
        rational_solutions(ShiftOperator([-N, N + 10**30]))
    with pytest.raises(InputError):
        rational_solutions(ShiftOperator([]))
