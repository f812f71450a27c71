import pickle
import random
from functools import reduce
from math import prod

import pytest
import sympy
from flint import fmpq, fmpz_poly

from dfinite.budget import Limits
from dfinite.holonomic.sequences import Recurrence
from dfinite.ore.operators import ShiftOperator
from dfinite.printing.document import Style
from dfinite.printing.from_sympy import sympifiable
from dfinite.printing.spelt_forms import SpeltForms
from dfinite.solve.closed_forms.search import closed_form
from tests.solve.published import APERY

N = fmpz_poly([0, 1])


def step(rng, order=1):
    def side():
        choices = [N + rng.randint(-2, 4), 2 * N + rng.choice([-1, 1, 3]), 3 * N + 1, N**2 + 1]
        return prod(rng.choices(choices, [5, 3, 1, 1], k=rng.randint(0, 2)), start=N**0)

    return ShiftOperator([rng.choice([-1, -1, 1, -2]) * side(), *[0] * (order - 1), side()])


def sequence_of(operator, rng):
    """A random solution, from an index past the singularities."""
    polynomials = operator.polynomials()
    start = max([0, *(int(root) + 1 for root, _ in polynomials[-1].roots())])
    return Recurrence(polynomials, [rng.randint(1, 9) for _ in range(operator.order)], offset=start)


def written_out(expression):
    """From the outside in, since SymPy's `doit` tries inner sums in closed form."""
    if isinstance(expression, sympy.Sum | sympy.Product):
        *inner, (k, low, high) = expression.limits
        body = expression.func(expression.function, *inner) if inner else expression.function
        join = sympy.Add if isinstance(expression, sympy.Sum) else sympy.Mul
        return join(*(written_out(body.subs(k, i)) for i in range(low, high + 1)))
    return expression.func(*map(written_out, expression.args)) if expression.args else expression


def check(recurrence, *, printed):
    form = closed_form(recurrence).form
    terms = dict(zip(range(recurrence.offset, 45), recurrence.exact_terms(), strict=False))
    assert all(form(n) == terms[n] for n in range(form.valid_from, 45))
    assert (
        form.valid_from == recurrence.offset
        or form(form.valid_from - 1) != terms[form.valid_from - 1]
    )
    assert pickle.loads(pickle.dumps(form)) == form
    if printed:
        n = sympy.Symbol("n")
        expression = sympy.sympify(sympifiable(SpeltForms(Style("json"), n).closed_form(form)))
        for index in range(form.valid_from, form.valid_from + 4):
            value = sympy.simplify(written_out(expression.subs(n, index)))
            assert value == sympy.Rational(str(terms[index]))
    return form


@pytest.mark.parametrize("seed", range(40))
def test_combinations_of_terms(seed):
    rng = random.Random(seed)
    operator = reduce(ShiftOperator.lclm, [step(rng) for _ in range(1 + seed % 3)])
    assert check(sequence_of(operator, rng), printed=seed < 15).kind == "hypergeometric"


@pytest.mark.parametrize("seed", range(30))
def test_products_of_first_order_operators_have_nested_sums(seed):
    rng = random.Random(seed)
    operator = prod(step(rng) for _ in range(2 + seed % 2))
    assert check(sequence_of(operator, rng), printed=seed < 6).period == 1


@pytest.mark.parametrize("seed", range(20))
def test_interlaced_terms(seed):
    rng = random.Random(seed)
    operator = step(rng, 2 + seed % 2)
    if seed % 4 == 0:
        operator = operator.annihilator_of(ShiftOperator([N, 1]))
    check(sequence_of(operator, rng), printed=seed < 6)


def test_two_periods_at_once():
    operator = ShiftOperator([-N - 1, 0, 1]).lclm(ShiftOperator([-N - 1, 0, 0, 1]))
    assert check(sequence_of(operator, random.Random(0)), printed=False).period == 6


def test_only_some_solutions_have_a_form():
    operator = ShiftOperator(APERY) * ShiftOperator([-2, 1])
    assert closed_form(Recurrence(operator.polynomials(), [1, 2, 4])).form(30) == 2**30
    assert closed_form(Recurrence(operator.polynomials(), [1, 2, 5])).status == "none"


def test_a_sequence_that_becomes_hypergeometric_late():
    # a(n+1) - 2a(n) is multiplied by n - 20 at each step, so it vanishes from n = 21 on.
    operator = ShiftOperator([20 - N, 1]) * ShiftOperator([-2, 1])
    form = check(Recurrence(operator.polynomials(), [1, 1]), printed=True)
    assert (form.kind, form.valid_from) == ("hypergeometric", 21)


def test_a_free_term_restarts_the_sequence():
    form = check(Recurrence([-(N - 4) * 2, N - 4], {0: 1, 5: 7}), printed=True)
    assert (form.valid_from, form(6)) == (5, 14)


def test_negative_indices():
    form = check(Recurrence([-2, 1], [1], offset=-5), printed=True)
    assert (form.valid_from, form(-6)) == (-5, fmpq(1, 2))


def test_a_limit_is_not_a_no():
    charlier = Recurrence([N + 1, 58 - N, 1], [1, 1])
    with Limits(degree=30):
        assert closed_form(charlier).status == "undecided"


@pytest.mark.parametrize("seed", range(15))
def test_sums_over_irrational_terms(seed):
    rng = random.Random(seed)
    irrational = [[-1, -1, 1], [N**2 - 2, -2 * N - 1, 1], [N + 1, 0, N + 3], [-1, -1, 0, 1]]
    operator = prod(step(rng) for _ in range(1 + seed % 2)) * ShiftOperator(irrational[seed % 4])
    operator *= step(rng) if seed % 3 == 2 else 1
    # A sum over the powers of i is given by parity.
    period = 2 if seed % 4 == 2 else 1
    assert check(sequence_of(operator, rng), printed=seed in (0, 1, 6)).period == period
