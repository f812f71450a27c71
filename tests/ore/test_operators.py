import pickle
from fractions import Fraction
from random import Random

import pytest
import sympy
from flint import fmpz_poly

from dfinite.budget import Limits
from dfinite.errors import InputError, LimitError
from dfinite.ore.operators import DifferentialOperator, ShiftOperator
from dfinite.rings.rational_function import RationalFunction
from tests.holonomic.samples import operator, polynomial

n, S = ShiftOperator.generators()
x, D = DifferentialOperator.generators()
both_kinds = pytest.mark.parametrize("kind", [ShiftOperator, DifferentialOperator])
seeds = pytest.mark.parametrize("seed", range(8))


def function(rng):
    return RationalFunction(polynomial(rng, 3), polynomial(rng, 2))


def killer(kind, f):
    """The operator of order 1 that kills a rational function."""
    generator = kind([0, 1])
    return generator - generator(f) / f


def test_operators_read_as_on_paper():
    assert S * n == (n + 1) * S
    assert D * x - x * D == DifferentialOperator([1])
    assert repr((n + 2) * S**2 - 1 / (n + 1) * S + Fraction(1, 2)) == "(n+2)*S**2 - 1/(n+1)*S + 1/2"
    assert sympy.latex(1 - x * D**2) == r"-x\,D^{2} + 1"
    assert (sympy.Symbol("n") + 1) * S == S * n


@pytest.mark.parametrize(
    "mistake",
    [lambda: S * D, lambda: 1 / S, lambda: sympy.sqrt(sympy.Symbol("n")) * S, lambda: S * 0.5],
)
def test_meaningless_arithmetic_is_refused(mistake):
    with pytest.raises(InputError):
        mistake()


@both_kinds
@seeds
def test_product_is_composition_and_division_undoes_it(kind, seed):
    rng = Random(seed)
    a, b, rest, f = *(operator(kind, rng, order) for order in (2, 3, 2)), function(rng)
    assert (a * b)(f) == a(b(f))
    assert divmod(a * b + rest, b) == (a, rest)
    assert pickle.loads(pickle.dumps(a)) == a


@both_kinds
@seeds
def test_a_planted_factor_is_found(kind, seed):
    rng = Random(seed)
    factor = operator(kind, rng, 2)
    a, b = operator(kind, rng, 2) * factor, operator(kind, rng, 1) * factor
    divisor, multiple = a.gcrd(b), a.lclm(b)
    assert not any([divisor % factor, a % divisor, b % divisor, multiple % a, multiple % b])
    assert divisor.order + multiple.order == a.order + b.order


@both_kinds
@seeds
def test_symmetric_product_kills_exactly_the_products(kind, seed):
    rng = Random(seed)
    f, g, h, k = (function(rng) for _ in range(4))
    a, b = killer(kind, f).lclm(killer(kind, g)), killer(kind, h).lclm(killer(kind, k))
    product = a.symmetric_product(b)
    assert product.order == 4
    assert not any(product(u * v) for u in (f, g) for v in (h, k))
    assert a.symmetric_product(a).order == 3


@seeds
def test_adjoints_reverse_products(seed):
    rng = Random(seed)
    a, b = (operator(DifferentialOperator, rng, 2, 2) for _ in range(2))
    assert (a * b).adjoint() == b.adjoint() * a.adjoint()
    assert (x * D).adjoint() == -x * D - 1
    # Summation by parts, for a sequence u that vanishes near both ends.
    shift = operator(ShiftOperator, rng, 2, 2)
    u, v = [0, 0, 3, -1, 4, 1, 0, 0], [rng.randint(-9, 9) for _ in range(8)]
    left = sum(p * q for p, q in zip(shift.on_terms(u), v, strict=False))
    assert left == sum(p * q for p, q in zip(u[2:], shift.adjoint().on_terms(v), strict=True))


def test_application_to_terms_and_expressions():
    k, t = sympy.symbols("k t")
    assert (S**2 - S - 1)([0, 1, 1, 2, 4]) == [0, 0, 1]
    assert (n * S).on_terms([5, 7], offset=3) == [21]
    assert (x * D - 2).on_terms([1, 1, 1, 1]) == [-2, -1, 0]
    assert (n * S - 1)(2**k) == k * 2 ** (k + 1) - 2**k
    assert (D**2 + 1)(sympy.sin(k * t), t) == sympy.sin(k * t) - k**2 * sympy.sin(k * t)
    with pytest.raises(InputError, match="pole at n = 1"):
        (1 / (n - 1) * S).on_terms([1, 2, 3])


def test_apparent_singularities_go_and_true_ones_stay():
    # The solutions are (n² + 1)·n! and (x² + 1)³/(1 - x).
    shift = (n**2 + 1) * S - (n + 1) * (n**2 + 2 * n + 2)
    differential = (x**2 + 1) * (1 - x) * D - 6 * x * (1 - x) - (x**2 + 1)
    for original, leading in (shift, [1]), (differential, [-1, 1]):
        multiple = original.desingularized()
        assert not multiple % original
        top = multiple.polynomials()[-1]
        assert top // top.content() == fmpz_poly(leading)
    assert ((n + 1) * S - 1).desingularized() == (n + 1) * S - 1
    with pytest.raises(LimitError):
        ((n + 1) * S - n - 1000).desingularized()


@both_kinds
@seeds
def test_a_planted_multiple_of_low_degree_is_matched(kind, seed):
    rng = Random(seed)
    f = RationalFunction(polynomial(rng, 5))
    planted = kind([0, 1]) ** 6 if kind is DifferentialOperator else (S - 1) ** 6
    assert killer(kind, f).least_degree(6) == planted
    large = operator(kind, rng, 2, 2).lclm(operator(kind, rng, 2, 2))
    multiples = [large.least_degree(order) for order in (4, 5, 8)]
    assert multiples[0] == large
    assert not any(multiple % large for multiple in multiples)
    assert large.degree >= multiples[1].degree >= multiples[2].degree


def test_least_degree_refuses_what_it_cannot_do():
    with pytest.raises(InputError, match="at least 2"):
        (S**2 - n).least_degree(1)
    with pytest.raises(LimitError):
        (S**2 - n).least_degree(50, limits=Limits(degree=10))
