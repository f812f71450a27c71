"""Each proved ball must hold the constant that a closed form or a theorem gives."""

import json
import random
import subprocess
import sys
from fractions import Fraction

import mpmath
import pytest
from flint import fmpq, fmpq_poly, fmpz_poly

from dfinite import (
    ConstantTermModel,
    InputError,
    Limits,
    Recurrence,
    TandemModel,
    asymptotics,
    derive,
    export,
    guess,
    verify,
)
from dfinite.rings.polynomials import cleared
from dfinite.solve.asymptotics.expansion import expansion_of
from dfinite.solve.singularity_analysis import best_expansion
from dfinite.tandem.asymptotics import exact_asymptotics
from tests.benchmarks.asymptotics import quadrant_walks

mp = mpmath.mp.clone()
mp.dps = 80


def real(x):
    return mp.mpf(int(x.p)) / int(x.q)


def holds(component, value, digits=15):
    """Both the number and its printed form, with a radius that is no larger than it need be."""
    printed = mp.mpc(*component.constant.parts())
    radius = mp.mpf(component.radius)
    errors = [abs(x - value) for x in (printed, mp.mpmathify(component.constant.mpmath()))]
    return max(errors) <= radius < abs(value) * mp.mpf(10) ** (1 - digits)


def gamma_quotient(growth, upper, lower):
    """growthⁿ·Π (a)_n/Π (b)_n, and its constant beside a power of n!, growthⁿ and a power of n."""
    top, bottom = fmpq_poly([growth]), fmpq_poly([1])
    for a in upper:
        top *= fmpq_poly([a, 1])
    for b in lower:
        bottom *= fmpq_poly([b, 1])
    constant = mp.gammaprod([*map(real, lower)], [*map(real, upper)])
    return Recurrence(cleared([-top, bottom]), [1]), constant


def fractions(rng, count, size=4):
    return [fmpq(6 * rng.randint(-size, size) + rng.randint(1, 5), 6) for _ in range(count)]


@pytest.mark.parametrize("seed", range(8))
def test_quotients_of_gamma_functions(seed):
    rng = random.Random(seed)
    growth = fmpq(rng.choice([-5, -1, 2, 7]), rng.randint(1, 3))
    a, constant = gamma_quotient(growth, *(fractions(rng, rng.randint(0, 3)) for _ in "ab"))
    expansion = best_expansion(a, 30, 1, 0)
    assert expansion.proved and holds(*expansion.components, constant, 30)


@pytest.mark.parametrize("seed", range(4))
def test_far_singularities(seed):
    rng = random.Random(seed)
    far = fmpq(2 * rng.randint(100, 250) + 1, 2)
    if seed % 2:
        a, constant = gamma_quotient(fmpq(3), [fmpq(1, 3) - far], [-far])
    else:
        a = Recurrence(cleared([fmpq_poly([-far, 1]) ** 2 * -1, fmpq_poly([1 - far, 1]) ** 2]), [1])
        a, constant = a.partial_sums(), real(far) ** 2 * mp.psi(1, -real(far))
    expansion = best_expansion(a, 15, 1, 0)
    assert expansion.proved and holds(*expansion.components, constant)


@pytest.mark.parametrize("seed", range(6))
def test_nearly_equal_growth_rates(seed):
    """The larger part is far the smaller for thousands of terms."""
    rng = random.Random(seed)
    close = rng.choice([-2, 2]) * (1 + fmpq(1, 10 ** rng.randint(3, 9)))
    a, constant = gamma_quotient(close, fractions(rng, 1, 1), fractions(rng, 1, 1))
    b, _ = gamma_quotient(fmpq(2), fractions(rng, 1, 1), fractions(rng, 1, 1))
    expansion = best_expansion(a + b * 10**12, 15, 1, 0)
    [lead] = expansion.components
    assert expansion.proved and holds(lead, constant)
    assert lead.solution.growth.value == close


@pytest.mark.parametrize("seed", range(6))
def test_initial_values_that_remove_the_dominant_solution(seed):
    rng = random.Random(seed)
    (large, c), (small, d) = (
        gamma_quotient(fmpq(g), fractions(rng, 1, 1), fractions(rng, 1, 1)) for g in (3, 2)
    )
    operator = large.operator.lclm(small.operator)
    for share, constant in ((0, d), (Fraction(1, 10**60), c / 10**60)):
        terms = [x * share + y for x, y in zip(large.terms(30), small.terms(30), strict=True)]
        expansion = best_expansion(Recurrence(operator, terms), 15, 1, 0)
        assert expansion.proved and holds(*expansion.components, constant)


def test_a_dominant_solution_that_only_balls_remove_is_not_proved():
    result = asymptotics(ConstantTermModel("1/x + 10*x + x^2"))
    x = mp.findroot(lambda x: 10 + 2 * x - 1 / x**2, 0.3)
    variance = (1 / x + 10 * x + 4 * x**2) / (1 / x + 10 * x + x**2)
    assert holds(result.simple, 1 / mp.sqrt(2 * mp.pi * variance))
    assert (result.status, result.radius) == ("numerical", None)
    assert json.loads(export(result, "json"))["radius"] is None


@pytest.mark.parametrize("faces", [[4], [5], [3, 4]])
def test_the_constants_of_the_paper_from_the_recurrences_alone(faces):
    model = TandemModel(faces)
    result = asymptotics(derive(model).recurrence, digits=40)
    assert (result.status, result.theorem, result.exponent) == ("proved", None, -4)
    assert holds(result.simple, mp.mpf(exact_asymptotics(model).constant.decimal(70)), 40)


def test_a_quadrant_model():
    a = guess(quadrant_walks("W S E NW NE", 170)).equation
    expansion = best_expansion(a, 15, 1, 0)
    assert expansion.proved and holds(*expansion.components, mp.sqrt(5 / mp.pi / 8))


def test_logarithms_and_solutions_whose_exponents_differ_by_integers():
    squares = asymptotics("a(n) = harmonic(n)^2", depth=2)
    expected = {(0, 2): 1, (0, 1): 2 * mp.euler, (0, 0): mp.euler**2}
    found = {(c.solution.exponent.rational(), c.solution.logarithm): c for c in squares.components}
    assert squares.status == "proved" and found.keys() == expected.keys()
    assert all(holds(found[key], value) for key, value in expected.items())
    first, second = asymptotics(
        "a(n) = C(2n,n)/4^n + C(2n,n)/4^n*harmonic(n)/(n+1)^2", depth=3
    ).components[:2]
    assert holds(first, 1 / mp.sqrt(mp.pi)) and holds(
        second, (mp.euler + mp.mpf(1) / 128) / mp.sqrt(mp.pi)
    )


@pytest.mark.parametrize("seed", range(12))
def test_random_recurrences_agree_with_fitting(seed):
    """These have irrational growth rates and exponents, real or not."""
    rng = random.Random(seed)
    rows = [
        [rng.randint(1, 5) * rng.choice([-1, 1]) for _ in range(3)] for _ in range(seed % 2 + 2)
    ]
    # A repeated growth rate would make an irregular point.
    while not fmpz_poly([*(row[-1] for row in rows), 1]).discriminant():
        rows[0][-1] += 7
    a = Recurrence([*rows, [2, 3, 1]], [rng.randint(1, 9) for _ in rows], offset=6)
    proved, fitted = best_expansion(a, 15, 2, 0), expansion_of(a, 25, 2, 0)
    assert proved.proved and proved.logarithm == fitted.logarithm
    for c, other in zip(proved.components, fitted.components, strict=True):
        assert c.solution == other.solution and holds(c, mp.mpmathify(other.constant.mpmath()))


def test_an_irregular_point_is_left_to_fitting():
    result = asymptotics("a(n) = (2n-1)a(n-1) - (n-1)(n-2)a(n-2)", [1, 1], digits=5)
    assert result.status == "numerical" and result.components[0].radius is None


def test_a_proof_past_a_limit_is_left_to_fitting():
    result = asymptotics("C(2n,n)", limits=Limits(terms=50))
    assert result.status == "numerical" and str(result.simple.constant) == "0.564189583547756"


def test_a_proved_constant_is_not_an_exact_one():
    result = asymptotics("C(2n,n)", digits=6)
    data = json.loads(export(result, "json"))
    assert (data["status"], data["constant"], data["radius"]) == ("proved", "0.564190", "4.2e-7")
    assert data["components"][0]["guessed_constant"] == "1/sqrt(pi)"
    assert data["components"][0]["exact_constant"] is None
    assert "Guess:" in str(result) and "pi" not in str(result.sympy())
    assert abs(result.constant - 1 / mp.sqrt(mp.pi)) < result.radius


@pytest.mark.parametrize(
    ("estimate", "against", "numerical"),
    [
        ("4^n/sqrt(3*n)", "C(2n,n)", False),
        ("4^n/sqrt(Pi*n+1)*(1+1/10^15)", "C(2n,n)", False),
        ("(4^n + 4^n)/sqrt(Pi*n)", "C(2n,n)", True),
        ("n^(n/2)", "a(n) = a(n-1) + (n-1)*a(n-2), a(0) = 1, a(1) = 1", True),
    ],
)
def test_a_refutation_is_a_proof_only_with_proved_balls(estimate, against, numerical):
    result = verify(f"a(n) ~ {estimate}", against)
    assert (result.verdict, result.numerical) == ("refuted", numerical)
    assert str(result).startswith("refuted (numerical)" if numerical else "refuted (proved)")


def test_numbers_too_close_for_balls_give_no_proof():
    assert verify("a(n) ~ 2^n*2^floor(1-1/10^400)", "2^n").verdict == "undecided"
    result = verify("a(n) ~ 2^n*log((n*(1+1/10^400)+1)/n)*10^400", "2^n")
    assert result.verdict == "undecided" or result.numerical


def test_the_picture_has_the_terms_and_the_estimate():
    both, ratio = asymptotics("C(2n,n)").draw(50).figure.axes
    dots, line = both.lines
    assert (dots.get_xdata()[0], dots.get_ydata()[0], len(dots.get_xdata())) == (2, 6 / 16, 50)
    assert line.get_ydata()[0] == pytest.approx((2 * mp.pi) ** -0.5)
    assert ratio.lines[0].get_ydata()[-1] == pytest.approx(1 - 1 / (8 * 51), abs=1e-4)
    _, error = asymptotics("3^n*legendre(n, 1/3)").draw().figure.axes
    assert max(map(abs, error.lines[0].get_ydata()[-20:])) < 2e-3
    assert asymptotics(TandemModel([3])).draw(20).render("svg")
    with pytest.raises(InputError, match="no estimate to draw"):
        asymptotics("a(n+1) = (n-7)*a(n)", [1]).draw()


def test_the_command_draws_or_refuses_the_name(tmp_path):
    def run(name):
        command = [sys.executable, "-m", "dfinite", "asymptotics", "2^n", "--draw", tmp_path / name]
        return subprocess.run(command, capture_output=True, text=True, check=False)

    assert run("a.svg").returncode == 0 and "<svg" in (tmp_path / "a.svg").read_text()
    assert (refused := run("a.gif")).returncode == 2 and not refused.stdout
