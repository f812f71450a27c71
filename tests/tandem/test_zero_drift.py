from itertools import islice, product

import mpmath
import pytest
import sympy
from flint import arb, fmpq
from sympy import Rational, sqrt

from dfinite.errors import InputError
from dfinite.reading.models import exact_counts
from dfinite.tandem.model import TandemModel
from dfinite.tandem.zero_drift import ZeroDriftWalk

FACES = [[3], [5], [3, 4], {2: 3, 4: "1/2", 7: 2}]


@pytest.mark.parametrize("faces", FACES, ids=str)
def test_moments_of_a_step(faces):
    walk = ZeroDriftWalk(faces)

    def moment(i, j):
        return sum(x**i * y**j * float(z) for (x, y), z in walk.probabilities.items())

    assert [moment(0, 0), moment(1, 0), moment(0, 1)] == pytest.approx([1, 0, 0])
    second = [moment(2, 0), moment(1, 1), moment(1, 1), moment(0, 2)]
    assert second == pytest.approx([float(entry) for entry in walk.covariance])


@pytest.mark.parametrize("faces", FACES, ids=str)
def test_v_is_harmonic(faces):
    walk = ZeroDriftWalk(faces)
    for a, b in product(range(4), range(3)):
        steps = walk.probabilities.items()
        inside = [(a + x, b + y, z) for (x, y), z in steps if min(a + x, b + y) >= 0]
        mean = sum(z.factor * walk.harmonic(x, y).factor for x, y, z in inside)
        assert mean == walk.harmonic(a, b).factor


def test_the_printed_harmonic_functions():
    triangles, squares = ZeroDriftWalk([3]), ZeroDriftWalk([4])
    for a, b in product(range(4), repeat=2):
        assert triangles.harmonic(a, b).sympy() == 3 * sqrt(3) * (a + 1) * (b + 1) * (a + b + 2)
        smooth = (a + 1) * (a + b + 2) + Rational(4 * a + 2 * b + 5, 8)
        ripple = Rational(2 * b + 1, 8) * Rational(-1, 3) ** (a + 1)
        assert squares.harmonic(a, b).sympy() == 3 * sqrt(6) / 4 * (b + 1) * (smooth - ripple)


def test_the_generating_function_has_the_values_as_coefficients():
    walk, (u, v) = ZeroDriftWalk({3: 2, 5: 1}), sympy.symbols("u v")
    series = sympy.lambdify((u, v), walk.harmonic_series().evalf(20), "mpmath")
    for a, b in (0, 0), (3, 1), (1, 2):
        derivative = mpmath.diff(series, (0, 0), (a, b))
        value = derivative / mpmath.factorial(a) / mpmath.factorial(b)
        assert float(value) == pytest.approx(float(walk.harmonic(a, b)))


def test_survival_against_exact_probabilities():
    """With faces {4}, a step (1,-1) has probability 1/2 and each other step 1/6."""
    counts = list(islice(exact_counts(TandemModel({4: "1/3"}, (2, 1), None)), 2001))
    scaled = {n: float(arb(counts[n] / fmpq(2) ** n)) * n**1.5 for n in (1000, 2000)}
    extrapolated = 2 * scaled[2000] - scaled[1000]
    assert extrapolated == pytest.approx(float(ZeroDriftWalk([4]).survival(2, 1)), rel=1e-4)


def test_the_limit_density_has_mass_one():
    density = sympy.lambdify(sympy.symbols("x y"), ZeroDriftWalk.limit_density(), "math")
    assert mpmath.fp.quad(density, [0, 12], [0, 12]) == pytest.approx(1)


def test_bad_points():
    with pytest.raises(InputError, match="negative"):
        ZeroDriftWalk([3]).harmonic(-1, 0)
    with pytest.raises(InputError, match="no walk"):
        ZeroDriftWalk([4]).local_limit((0, 0), (1, 0))
