"""Files as they were written in each released format. Every later version must open them whole."""

import shutil
from pathlib import Path

import pytest

from dfinite import (
    AllFacesModel,
    ConstantTermModel,
    InfiniteFacesModel,
    RationalModel,
    TandemModel,
    check,
    derive,
)

FOLDER = Path(__file__).parent
STORED = {
    "digon": (TandemModel([4]), [1, 0, 1, 2, 14, 72, 495]),
    "weighted": (TandemModel({2: "1/2", 3: 2}, (0, 1)), [0, 0, 2, 3, 3, "85/2"]),
    "free-end": (TandemModel([3, 4], (1, 1), None), [1, 5, 21, 88, 376, 1639]),
    "all-faces": (AllFacesModel(), [1, 1, 1, 2, 6, 22, 92, 422]),
    "no-walk": (TandemModel([4], end=(1, 0)), [0, 0, 0]),
    "constant-term": (ConstantTermModel("(1+x)*(1+y)*(1+1/(x*y))"), [1, 2, 10, 56, 346]),
}

RECURRENCES = {
    "weighted": STORED["weighted"],
    "symbolic": (TandemModel({4: "z"}), [1, 0, "z**2", "2*z**3", "14*z**4"]),
    "degenerate": (
        ConstantTermModel("(1+a*x)^2*(1+y)^2/(x*y)", parameters="a"),
        [1, "4*a", "36*a**2", "400*a**3"],
    ),
}
SYSTEMS = {
    "system-symbolic": (TandemModel({3: "z", 4: "w"}), [1, 0, 0, "z**2", "w**2", "5*w*z**2"]),
    "system-free-end": STORED["free-end"],
    "system-all-faces": STORED["all-faces"],
    "system-later-value": (ConstantTermModel("1+x", "1/x^3"), [0, 0, 0, 1, 4, 10]),
}


@pytest.mark.parametrize("name", STORED)
def test_certificates_of_format_1(name):
    model, terms = STORED[name]
    result = check(FOLDER / "certificates-1" / f"{name}.json")
    assert result.valid and result.model == model
    assert list(map(str, result.recurrence.terms(len(terms)))) == list(map(str, terms))


@pytest.mark.parametrize("name", RECURRENCES | SYSTEMS)
def test_certificates_of_format_2(name):
    model, terms = (RECURRENCES | SYSTEMS)[name]
    result = check(FOLDER / "certificates-2" / f"{name}.json")
    assert result.valid and result.model == model
    claim = result.system if name in SYSTEMS else result.recurrence
    assert list(map(str, claim.terms(len(terms)))) == list(map(str, terms))


@pytest.mark.parametrize(
    "name, model, terms",
    [
        ("infinite-faces", InfiniteFacesModel([(3, 1)]), [1, 0, 0, 1, 1, 6, 20, 85, 371, 1708]),
        ("rational", RationalModel("(1+x+x^2)/x", "1/(1-x)"), [1, 2, 6, 17, 50, 147]),
        ("rational-system", RationalModel.diagonal("1/(1-x/(1-x)-y/(1-y))"), [1, 2, 14, 106, 838]),
    ],
)
def test_rational_certificates_of_format_2(name, model, terms):
    result = check(FOLDER / "certificates-2" / f"{name}.json")
    assert result.valid and result.model == model
    assert (result.system or result.recurrence).terms(len(terms)) == terms


def test_a_checkpoint_of_format_1_leaves_nothing_to_compute(tmp_path, monkeypatch):
    folder = shutil.copytree(FOLDER / "checkpoint-1", tmp_path / "checkpoint")
    monkeypatch.setattr("dfinite._guess.workers.word_primes", lambda: iter(()))
    assert derive(TandemModel([3, 4]), route="system", checkpoint=folder).recurrence.order == 6
