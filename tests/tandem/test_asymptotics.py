import math
import pickle
import subprocess
import sys
from itertools import islice

import pytest
import sympy
from flint import arb, ctx, fmpq, fmpq_poly
from sympy import Rational, pi, sqrt

from dfinite.errors import InputError, LimitError, UndecidedError
from dfinite.reading.models import exact_counts
from dfinite.tandem.all_faces import AllFacesModel
from dfinite.tandem.asymptotics import exact_asymptotics
from dfinite.tandem.constants import Constant, positive_root
from dfinite.tandem.model import TandemModel

MODELS = [
    TandemModel([3, 4]),
    TandemModel([3], (2, 1), (1, 1)),
    TandemModel([4], (3, 0), (1, 2)),
    TandemModel([5], (0, 1), (2, 0)),
    TandemModel([6], (1, 0), (0, 1)),
    TandemModel([3, 6], (2, 0), (0, 1)),
    TandemModel({2: "1/3", 3: 2, 4: "1/2"}, (2, 1), (0, 3)),
    TandemModel({2: 1, 4: 3}, (1, 1), (0, 0)),
    TandemModel([3], end=None),
    TandemModel([6], (3, 1), None),
    TandemModel({2: 5, 3: "1/2", 5: 2}, (2, 4), None),
]


def limit(points):
    """Richardson's extrapolation: the value at 1/k = 0 of the polynomial through the points."""
    total = arb(0)
    for k, value in points.items():
        for other in points.keys() - {k}:
            value = value * fmpq(k, k - other)
        total += value
    return total


@pytest.mark.parametrize("model", MODELS, ids=str)
def test_twenty_digits_against_exact_terms(model):
    found = exact_asymptotics(model)
    terms = list(islice(exact_counts(model), 1202))
    indices = range(600, 1201, 25)
    with ctx.workprec(500):
        growth = limit({k: arb(terms[k + 1] / terms[k]) for k in indices})
        power = -arb(fmpq(found.exponent.numerator, found.exponent.denominator))
        constant = limit({k: terms[k] / growth**k * arb(k) ** power for k in indices})
        lengths = {model.period * k + model.residue: terms[k] for k in indices}
        gamma = growth.root(model.period)
        kappa = limit({n: term / gamma**n * arb(n) ** power for n, term in lengths.items()})
        exact_values = found.growth, found.constant, found.gamma, found.kappa
        for exact, value in zip(exact_values, (growth, constant, gamma, kappa), strict=True):
            assert abs(arb(exact.decimal(30)) / value - 1) < 1e-22
            assert abs(arb(str(exact.sympy().evalf(30))) / value - 1) < 1e-22
        assert abs(limit({k: terms[k] / found.estimate(k, 200) for k in indices}) - 1) < 1e-22


def test_published_estimates():
    k = sympy.Symbol("k")
    assert exact_asymptotics(TandemModel([3])).sympy() == sqrt(3) / pi * 27**k / k**4
    # Quadrangulations have period 2, and Motzkin numbers count the walks that end anywhere.
    assert exact_asymptotics(TandemModel([4])).sympy() == 9 / (4 * sqrt(3) * pi) * 12**k / k**4
    motzkin = exact_asymptotics(TandemModel([3], end=None))
    assert motzkin.sympy(k) == 3 * sqrt(3) / (2 * sqrt(pi)) * 3**k / k ** Rational(3, 2)
    assert exact_asymptotics(TandemModel([3, 4])).text(25) == (
        "a(k) ~ 3.588632121717620018500440 * 4.908657722725511416864637^k * k^(-4)"
    )


@pytest.mark.parametrize("d", range(3, 9))
def test_the_closed_form_for_one_face_degree(d, b=2, c=4):
    found = exact_asymptotics(TandemModel([d], (0, b), (c, 0)))
    base, ratio = sympy.binomial(d - 1, 2), Rational(d, d - 2)
    kappa = 9 * (b + 1) * (b + 2) * (c + 1) * (c + 2) / (4 * sqrt(3) * pi * d) * ratio**4
    assert sympy.simplify(found.kappa.sympy() / kappa * base ** Rational(b + c, d)) == 1
    assert sympy.simplify(found.gamma.sympy() / base ** Rational(2, d)) == ratio
    assert found.walk.variance.sympy() == Rational(d - 2, 3)


def test_many_digits_survive_cancellation():
    found = exact_asymptotics(TandemModel({3: 10**12, 4: "1/999983", 7: 5}, (9, 0), (0, 9)))
    with ctx.workprec(20_000):
        assert abs(arb(found.kappa.decimal(5)) / arb(found.kappa.decimal(5000)) - 1) < 1e-4
    assert len(found.growth.decimal(5000)) == 5001
    with pytest.raises(InputError):
        found.kappa.decimal(0)


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        (TandemModel({3: 1, 4: -1}), "non-negative"),
        (TandemModel({3: -1}, end=None), "non-negative"),
        (TandemModel([2]), "above 2"),
        (TandemModel([2], end=None), "above 2"),
        (TandemModel([4], end=(1, 0)), "no walk"),
        (AllFacesModel(), "finite set"),
    ],
)
def test_models_outside_the_theorem(model, cause):
    with pytest.raises(UndecidedError, match=cause):
        exact_asymptotics(model)


def test_results_are_values():
    found = exact_asymptotics(MODELS[0])
    assert {pickle.loads(pickle.dumps(found))} == {exact_asymptotics(MODELS[0])}
    assert "4.90865772273" in found._repr_latex_() and "CRootOf" in found.gamma._repr_latex_()


def test_decimals_need_no_sympy():
    code = (
        "import sys; from dfinite.tandem.asymptotics import *;"
        "exact_asymptotics(TandemModel([3, 5])).text(); sys.exit('sympy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize(
    "model",
    [
        TandemModel({3: 100, 4: 1}, (30, 0), (0, 30)),
        TandemModel({3: 10**20, 4: 1}, (9, 0), None),
        TandemModel({4: 10**20, 6: 1}, (20, 0), (0, 20)),
    ],
    ids=str,
)
def test_sympy_can_evaluate_the_constants_of_uneven_weights(model):
    for constant in exact_asymptotics(model).constants.values():
        assert float(constant.sympy()) == pytest.approx(float(constant), rel=1e-13, abs=0)


def test_a_constant_that_cancels_and_whose_inverse_does():
    root = positive_root(fmpq_poly([-1, -3, 0, 1]))
    x = 2 * math.cos(math.pi / 9)
    value = Constant(root**100 / (root + 1) ** 60).sympy()
    assert isinstance(value, sympy.CRootOf)
    assert float(value) == pytest.approx(x**100 / (x + 1) ** 60, rel=1e-12)


def test_the_constants_by_name():
    found = exact_asymptotics(TandemModel([3])).constants
    values = {"alpha": 1, "gamma": 3, "sigma^2": Rational(1, 3), "kappa": 81 * sqrt(3) / pi}
    assert {name: constant.sympy() for name, constant in found.items()} == values


def test_huge_constants_show_and_endless_digits_are_refused():
    model = TandemModel({3: f"1/{10**23 - 1}", 4: 10**29 + 1, 9: 7}, (30, 0), (0, 30))
    kappa = exact_asymptotics(model).kappa
    assert kappa._repr_latex_().startswith(r"$\approx")
    with pytest.raises(LimitError):
        kappa.decimal(10**10)
