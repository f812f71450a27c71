import pickle
import random
from dataclasses import replace
from fractions import Fraction

import mpmath
import pytest
import sympy
from flint import fmpz_poly

from dfinite import ConstantTermModel, InputError, Limits, Recurrence, TandemModel, UndecidedError
from dfinite.api.asymptotics import asymptotics, formal_solutions
from dfinite.ore.operators import ShiftOperator
from dfinite.rings.number_fields import NumberField
from dfinite.solve.asymptotics.algebraic_numbers import AlgebraicNumber, compare_moduli
from dfinite.solve.asymptotics.expansion import expansion_of

mp = mpmath.mp.clone()
mp.dps = 130
n = sympy.Symbol("n")
HALF = sympy.Rational(1, 2)

APERY = "n^3 a(n) = (34n^3-51n^2+27n-5)a(n-1) - (n-1)^3 a(n-2)"


def number(x):
    if isinstance(x, AlgebraicNumber):
        x = x.numerical(120)
    return (
        mp.mpf(x.numerator) / x.denominator if isinstance(x, int | Fraction) else mp.mpc(x.mpmath())
    )


def value(y, index):
    """A formal solution at an index, by mpmath alone."""
    x = mp.mpf(index)
    series = sum(
        number(m.coefficient) * mp.log(x) ** m.logarithm / x ** number(m.order) for m in y.series
    )
    inner = sum(number(c) * x ** number(s) for s, c in y.exponential)
    head = mp.factorial(x) ** number(y.factorial) * number(y.growth) ** index * mp.exp(inner)
    return head * x ** number(y.exponent) * series


def assert_digits(constant, expected, digits):
    assert constant.digits == digits
    assert abs(mp.mpf(str(constant)) / expected - 1) < mp.mpf(10) ** (1 - digits)


def test_apery_numbers():
    result = asymptotics(APERY, [1, 5], digits=100)
    assert (result.growth, result.exponent) == (17 + 12 * sympy.sqrt(2), -3 * HALF)
    [component] = result.components
    expected = (1 + mp.sqrt(2)) ** 2 / (2 * mp.pi * mp.sqrt(2)) ** 1.5
    assert_digits(component.constant, expected, 100)
    assert abs(mp.mpf(component.closed_form.evalf(120)) / expected - 1) < 1e-115
    assert pickle.loads(pickle.dumps(result)) == result and hash(result)
    assert mpmath.mp.dps == 15


def test_derangements():
    [c] = asymptotics("a(n) = n*a(n-1) + (-1)^n", [1], digits=30, depth=5).components
    assert (c.solution.sympy(n), c.closed_form) == (sympy.factorial(n), sympy.exp(-1))
    assert_digits(c.constant, 1 / mp.e, 30)


def test_involutions():
    [c] = asymptotics("a(n) = a(n-1) + (n-1)*a(n-2)", [1, 1], digits=30).components
    head = sympy.sqrt(sympy.factorial(n)) * sympy.exp(sympy.sqrt(n)) / n ** (HALF / 2)
    assert c.solution.sympy(n) == head * (1 + 7 / (24 * sympy.sqrt(n)))
    assert_digits(c.constant, (8 * mp.pi * mp.e) ** -0.25, 30)


def test_harmonic_numbers():
    result = asymptotics("H(n) = H(n-1) + 1/n", [0], digits=30, depth=5)
    first, second = result.components
    assert first.solution.sympy(n) == sympy.log(n) + 1 / (2 * n) - 1 / (12 * n**2) + 1 / (
        120 * n**4
    )
    assert (first.closed_form, second.closed_form) == (1, sympy.EulerGamma)
    assert_digits(second.constant, mp.euler, 30)
    assert result.growth is result.constant is None


def test_central_binomials_spaced_by_zeros():
    result = asymptotics("n*a(n) = 4(n-1)*a(n-2)", [1, 0])
    solutions = [c.solution.sympy(n) for c in result.components]
    assert solutions == [2**n / sympy.sqrt(n), (-2) ** n / sympy.sqrt(n)]
    for c in result.components:
        assert_digits(c.constant, 1 / mp.sqrt(2 * mp.pi), 15)
    assert result.growth is None


@pytest.mark.parametrize("depth", [1, 2])
def test_faces_3_and_4_by_the_theorem_and_by_the_recurrence(depth):
    result = asymptotics(TandemModel([3, 4]), digits=25, depth=depth)
    assert (result.status, result.exponent) == ("proved", -4)
    assert str(result.simple.constant) == "3.588632121717620018500440"
    assert result.simple.solution.growth.decimal(25) == "4.908657722725511416864637"


@pytest.mark.parametrize("model", [TandemModel({3: 10, 4: 1}), TandemModel([5], (1, 2), None)])
def test_the_recurrence_agrees_with_the_theorem(model):
    exact, numerical = (asymptotics(model, depth=depth).simple for depth in (1, 2))
    assert str(exact.constant) == str(numerical.constant)
    assert exact.solution.growth.normalised() == numerical.solution.growth.normalised()


def test_a_sequence_that_avoids_the_dominant_solution():
    """The constant term grows like the least value of S on the positive axis."""
    result = asymptotics(ConstantTermModel("1/x + 10*x + x^2"))
    saddle = mp.findroot(lambda x: 10 + 2 * x - 1 / x**2, 0.3)
    assert (
        abs(number(result.simple.solution.growth) - (1 / saddle + 10 * saddle + saddle**2)) < 1e-50
    )
    assert result.expansion.absent == 1 and "Taken to be absent: 1" in str(result)


def test_a_lower_order_is_proved_instead_of_estimated():
    result = asymptotics("a(n+2) = 5a(n+1) - 6a(n)", [1, 2])
    assert (result.growth, result.expansion.absent) == (2, 0)


@pytest.mark.parametrize("zeros", [30, 3000])
def test_a_tiny_dominant_component(zeros):
    tiny = Fraction(1, 10**zeros)
    [c] = asymptotics("a(n+2) = 5a(n+1) - 6a(n)", [1 + tiny, 2 + 3 * tiny]).components
    assert c.solution.growth.rational() == 3
    assert_digits(c.constant, number(tiny), 15)


def test_a_tiny_component_of_the_same_modulus():
    tiny = Fraction(1, 10**150)
    _, c = asymptotics("a(n+2) = 4a(n)", [1 + tiny, 2 - 2 * tiny]).components
    assert_digits(c.constant, number(tiny), 15)


def test_a_tiny_constant_from_small_numbers():
    [c] = asymptotics("a(n) = n*a(n-1) + (-1100)^n", [1]).components
    assert_digits(c.constant, mp.exp(-1100), 15)


def test_a_late_index_that_is_nearly_singular():
    """The factors all but cancel, so that the series converges long before the jump."""
    root = 1100 + Fraction(1, 10**40)
    a = Recurrence([[2 * root - 1100, -1], [-root, 1]], [1])
    assert_digits(asymptotics(a, digits=8).components[0].constant, 2, 8)


def test_sequences_that_end():
    result = asymptotics("a(n+1) = (n-700)*a(n)", [1])
    assert (result.components, result.expansion.indices, result.sympy()) == ((), (701,), 0)


def test_growth_rates_too_close_to_separate():
    formula = "(n+1)a(n+2) = (2n+2+n/10^6)a(n+1) - (n+1/3+n/10^6)a(n)"
    with pytest.raises(UndecidedError, match="do not settle"):
        asymptotics(formula, [1, 2], limits=Limits(terms=1000))


def test_a_guess_stays_a_guess():
    result = asymptotics(Recurrence([[-2], [1]], [1], guessed=True))
    assert result.status == "guessed" and "not proved" in str(result)


def test_no_closed_form_for_a_near_miss():
    near = Fraction(1, 3) + Fraction(1, 10**70)
    assert asymptotics("a(n+1) = a(n)", [near], digits=80).components[0].closed_form is None
    assert asymptotics("a(n+1) = a(n)", [near]).components[0].closed_form is None
    assert asymptotics("a(n) = a(n-1) + 1/n!/10^70", [1]).components[0].closed_form is None


def test_a_closed_form_beside_a_stretched_exponential():
    [c] = asymptotics("a(n) = (2n-1)a(n-1) - (n-1)(n-2)a(n-2)", [1, 1]).components
    assert c.closed_form == 1 / (2 * sympy.sqrt(sympy.pi * sympy.E))


def test_the_error_has_a_logarithm_only_if_a_term_has():
    assert asymptotics("H(n) = H(n-1) + 1/n", [0]).expansion.logarithm == 0
    assert asymptotics("a(n) = a(n-1) + 1/n^2", [0], depth=3).expansion.logarithm == 0
    # (n+1)·H(n) = n·log n + γ·n + log n + …
    assert asymptotics("n a(n) = (n+1) a(n-1) + n + 1", [0]).expansion.logarithm == 1


def random_polynomials(rng):
    """Repeated roots of the characteristic polynomial bring exp(c·n^s) and logarithms."""
    order, degree = rng.randint(1, 3), rng.randint(1, 3)
    if rng.random() < 0.3:
        rows = [
            [rng.randint(1, 4) * rng.choice([-1, 1]) for _ in range(rng.randint(1, 3))]
            for _ in range(order)
        ]
        return [*map(fmpz_poly, rows), fmpz_poly([1, 1]) ** rng.randint(0, 2)]
    index, shift = ShiftOperator.generators()
    theta = index * (shift - 1)
    operator = (
        theta**order
        + rng.randint(-2, 2) * theta ** (order - 1)
        + rng.choice([0, 0, 1, -2]) * index ** (degree - 2)
    )
    return [p(fmpz_poly([1, 1])) for p in operator.polynomials()]


@pytest.mark.parametrize("seed", range(25))
def test_formal_solutions_solve_the_recurrence(seed):
    polynomials, index = random_polynomials(random.Random(seed)), 10**9
    solutions = formal_solutions(ShiftOperator(polynomials), 4)
    assert len(set(solutions)) == len(polynomials) - 1 - (not polynomials[0])

    def residual(y):
        return abs(sum(int(p(index)) * value(y, index + i) for i, p in enumerate(polynomials)))

    for y in solutions:
        # Either the first term alone is exact, or the series gains several powers of n on it.
        rough = residual(replace(y, series=y.series[:1]))
        scale = max(abs(int(p(index)) * value(y, index + i)) for i, p in enumerate(polynomials))
        assert residual(y) < scale * 1e-30
        assert len(y.series) == 1 or residual(y) < max(rough * 1e-3, scale * 1e-100)


@pytest.mark.parametrize("seed", range(25))
def test_the_expansion_predicts_a_far_term(seed):
    rng = random.Random(seed)
    polynomials, index = random_polynomials(rng), 5003
    a = Recurrence(polynomials, [rng.randint(1, 9) for _ in polynomials[1:]], offset=5)
    expansion = expansion_of(a, 20, 6, 20)
    parts = [number(c.constant) * value(c.solution, index) for c in expansion.components]
    assert abs(sum(parts) - number(a[index])) <= sum(map(abs, parts)) * 1e-11


def test_equal_moduli_are_decided_exactly():
    def roots(*coefficients):
        field = NumberField(fmpz_poly(list(coefficients)))
        return [AlgebraicNumber(field.generator, place) for place in range(field.degree)]

    assert {compare_moduli(x, y) for x in roots(4, 0, 2, 0, 1) for y in roots(-2, 0, 1)} == {0}
    [above] = roots(-(5 * 10**200 + 1), 10**200)
    assert [compare_moduli(x, above) for x in roots(25, -6, 1)] == [-1, -1]
    for x in roots(-1, -1, 0, 1):
        assert abs(complex(x.sympy().evalf(15)) - complex(x)) < 1e-12


@pytest.mark.parametrize("options", [{"digits": 0}, {"depth": 0}, {"digits": 1.5}])
def test_bad_options(options):
    with pytest.raises(InputError):
        asymptotics("a(n+1) = a(n)", [1], **options)


def test_a_far_real_singular_point():
    result = asymptotics("a(n+1) = a(n) + 1/(2n-20001)^8", [1])
    assert str(result.simple.constant) == "3.00031035805059"


def test_a_far_complex_singular_point():
    result = asymptotics("a(n+1) = a(n) + 1/((n-8000)^2+1)^10", [1])
    assert str(result.simple.constant) == "2.00195333000101"


@pytest.mark.parametrize(
    ("formula", "limit"),
    [
        ("a(n) = a(n-1) + 5000^n/n!/10^2171", 1 + mp.exp(5000) / mp.mpf(10) ** 2171),
        (
            "a(n+1) = a(n)*(1 + 1/(2n-2401)^30)",
            mp.fprod(1 + mp.mpf(k) ** -30 for k in (1, 3, 5)) ** 2,
        ),
    ],
)
def test_a_solution_that_shows_late(formula, limit):
    assert_digits(asymptotics(formula, [1]).simple.constant, limit, 15)


@pytest.mark.parametrize(
    "formula",
    [
        "a(n+1) = a(n) + 10^30/(n+10^30)^2",
        "a(n+1) = a(n) + 10^40/(n^2+10^80)",
        "a(n+1) = a(n) + 20000^n/n!/10^8685",
    ],
)
def test_a_change_beyond_the_limit_is_undecided(formula):
    """Each sequence is 1 to twenty places as far as the terms go, and its limit is not."""
    with pytest.raises(UndecidedError, match="terms=N"):
        asymptotics(formula, [1], limits=Limits(terms=1000))


def test_a_change_that_no_term_within_reach_shows():
    """The sum is about 9!·10^80, and gathers near n = 10^9."""
    result = asymptotics("a(n+1) = a(n) + n^10/(n+1)*(1-1/10^8)^n/10^85", [1], digits=5)
    assert (result.status, str(result.simple.constant)) == ("proved", "4.6288")


def test_far_points_that_change_nothing():
    linear = Recurrence([[-(10**9) - 1, -1], [10**9, 1]], [10**9])
    scaled = asymptotics(linear * Recurrence([[-1, -1], 1], [1])).components[0]
    assert (scaled.solution.sympy(n), scaled.closed_form) == (n * sympy.factorial(n), 1)
    # n + (1 + 10^-6)^n, whose two parts cross near n = 10^7.
    interest = linear + Recurrence([-(10**6) - 1, 10**6], [1])
    assert asymptotics(interest).components[0].closed_form == 1


def test_conjugate_solutions_share_a_series():
    a = Recurrence([[-5, -1], 0, 0, 0, -1, 1], [1] * 5)
    [c] = expansion_of(a, 20, 4, 20).components
    assert abs(number(c.constant) * value(c.solution, 9000) / a[9000] - 1) < 1e-12
