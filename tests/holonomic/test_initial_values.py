import random
from fractions import Fraction
from math import factorial

import pytest
from flint import fmpq, fmpz_poly

from dfinite.errors import InputError, LimitError
from dfinite.holonomic.equation import Equation
from dfinite.holonomic.factorial_term import FactorialTerm
from dfinite.holonomic.initial_values import recurrence_of
from dfinite.ore.operators import ShiftOperator
from dfinite.rings.numbers import python_number
from dfinite.rings.rational_function import ONE, RationalFunction

N = fmpz_poly([0, 1])
DIFFERENCE = ShiftOperator([-1, 1])


def test_a_right_side_is_removed():
    harmonic = Equation(DIFFERENCE, (FactorialTerm(RationalFunction(1, N + 1)),))
    assert recurrence_of(harmonic, [0]).terms(4) == [0, 1, Fraction(3, 2), Fraction(11, 6)]


def test_values_written_with_the_equation_set_the_offset():
    equation = Equation(ShiftOperator([-2, 1]), initial=((3, fmpq(5)),))
    assert recurrence_of(equation)[5] == 20
    assert recurrence_of(equation, [1], offset=1)[5] == 16


def test_a_contradiction_is_refused_unless_the_range_excludes_it():
    doubling = Equation(ShiftOperator([-2, 1]), lowest_shift=-1)
    with pytest.raises(InputError, match=r"a\(1\) contradicts the equation at n = 1.*n >= 2"):
        recurrence_of(doubling, [1, 1, 2])
    assert recurrence_of(doubling, [1, 1, 2], valid_from=2).terms(5) == [1, 1, 2, 4, 8]
    with pytest.raises(InputError, match="contradicts"):
        recurrence_of(doubling, [1, 1, 3], valid_from=2)


def test_the_equation_says_nothing_at_a_pole():
    equation = Equation(ShiftOperator([RationalFunction(-1, N - 2), 1]))
    half = Fraction(1, 2)
    assert recurrence_of(equation, {0: 1, 3: 7}).terms(6) == [1, -half, half, 7, 7, 7 * half]
    assert recurrence_of(equation, [1]).terms(3) == [1, -half, half]
    with pytest.raises(InputError, match=r"a\(3\) needs an initial value"):
        recurrence_of(equation, [1]).terms(4)


def test_the_equation_starts_where_its_factorials_exist():
    equation = Equation(DIFFERENCE, (FactorialTerm(ONE, factorials=((1, -2, 1),)),))
    with pytest.raises(InputError, match=r"a\(1\) is not given"):
        recurrence_of(equation, [0])
    assert recurrence_of(equation, [9, 9, 0])[8] == sum(map(factorial, range(6)))


def test_a_distant_singularity_is_refused_at_once():
    equation = Equation(DIFFERENCE, (FactorialTerm(RationalFunction(N - 10**12)),))
    with pytest.raises(LimitError):
        recurrence_of(equation, [0])


@pytest.mark.parametrize("seed", range(150))
def test_random_equations_agree_with_plain_unrolling(seed):
    rng = random.Random(seed)

    def function():
        top, bottom = (N - rng.randint(-3, 6) if rng.random() < 0.4 else 1 for _ in range(2))
        return RationalFunction(top * rng.choice([-2, -1, 1, 3]), bottom)

    def term():
        factorials = [(rng.randint(1, 2), rng.randint(-5, 2), rng.choice([-1, 1]))]
        base = fmpq(rng.choice([1, -1, 2]))
        return FactorialTerm(function(), base, tuple(factorials[: rng.randint(0, 1)]))

    lower = [function() for _ in range(rng.randint(0, 2))]
    right = tuple(term() for _ in range(rng.randint(0, 2)))
    terms = [fmpq(rng.randint(-5, 5)) for _ in lower]
    given = dict(enumerate(terms))
    for n in range(35):
        values = [t(n) for t in right]
        if None in values or not all(c.denominator(n) for c in lower):
            terms.append(given.setdefault(len(terms), fmpq(rng.randint(-5, 5))))
        else:
            terms.append(
                sum(values, fmpq()) - sum(c(n) * terms[n + i] for i, c in enumerate(lower))
            )
    recurrence = recurrence_of(Equation(ShiftOperator([*lower, 1]), right), given or None)
    assert recurrence.terms(20) == [python_number(t) for t in terms[recurrence.offset :][:20]]
