import json
from fractions import Fraction

import pytest
from flint import fmpz_poly

from dfinite.api.exporting import export
from dfinite.errors import InputError
from dfinite.holonomic.sequences import Recurrence
from dfinite.printing.notation import Notation

BAXTER = Recurrence([[0, -8, -8], [-40, -35, -7], [20, 9, 1]], [1, 2], offset=1)
HUGE = Recurrence([[10**5000, 1], fmpz_poly([1, 1]) ** 2 * fmpz_poly([1, 0, 1])], [1])


def test_forward_and_backward():
    assert export(BAXTER).splitlines() == [
        "(n+4)*(n+5)*a(n+2) = (7*n^2+35*n+40)*a(n+1) + 8*n*(n+1)*a(n)",
        "for n >= 1, with a(1) = 1, a(2) = 2",
    ]
    assert export(BAXTER, "text", Notation("b", "m", backward=True)).splitlines() == [
        "(m+2)*(m+3)*b(m) = (7*m^2+7*m-2)*b(m-1) + 8*(m-2)*(m-1)*b(m-2)",
        "for m >= 3, with b(1) = 1, b(2) = 2",
    ]


def test_the_zero_sequence():
    assert export(Recurrence([[1]])) == "a(n) = 0\nfor n >= 0"


def test_only_a_huge_recurrence_is_summarised():
    assert export(BAXTER, summarise=True) == export(BAXTER)
    assert "0" * 5000 in export(HUGE)
    summary = export(HUGE, summarise=True)
    assert len(summary) < 400
    for fact in ["order 1 and degree 4", "5,001", "2 linear factors and 1 irreducible", "--format"]:
        assert fact in summary


@pytest.mark.parametrize("coefficients", [[[-2], [1]], HUGE.coefficients], ids=["short", "huge"])
@pytest.mark.parametrize("guessed", [False, True])
def test_a_guess_is_always_called_one(coefficients, guessed):
    recurrence = Recurrence(coefficients, [1], guessed=guessed)
    for shown in [
        str(recurrence),
        recurrence._repr_latex_(),
        export(recurrence),
        export(recurrence, "json"),
    ]:
        assert ("guessed" in shown) == guessed


def test_jupyter():
    assert Recurrence([[-2], [1]], [1])._repr_latex_() == (
        r"$\displaystyle \begin{aligned} &a(n+1) = 2\,a(n) \\ "
        r"&\text{for }n \ge 0\text{, with }a(0) = 1 \end{aligned}$"
    )


def test_json():
    recurrence = Recurrence([[10**5000, -1], [], [1]], [Fraction(-1, 2), 3], offset=-1)
    assert json.loads(export(recurrence, "json")) == {
        "order": 2,
        "degree": 1,
        "coefficients": [["1" + "0" * 5000, "-1"], ["0"], ["1"]],
        "valid_from": -1,
        "initial": {"-1": "-1/2", "0": "3"},
        "offset": -1,
    }


@pytest.mark.parametrize(
    "name", ["", "n", "2a", "a b", "a\n", r"\input", 'a");x("', "a_1", "é", "abcdefghi", "sum", 3]
)
def test_a_name_is_plain_text(name):
    with pytest.raises(InputError, match="called"):
        Notation(name)
