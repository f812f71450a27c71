import json
import pickle
import shutil
import subprocess
from collections import Counter
from itertools import islice

import pytest
import sympy

from dfinite import InputError, Limits, RationalModel, Recurrence, counts, derive, export
from dfinite.cli import run
from dfinite.cli.options import FORMULA_FORMATS
from tests.proof.rational.known import EXCURSIONS, ROOK, TABLE


@pytest.fixture
def dfinite(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *words: (run([*words]), *capsys.readouterr())


@pytest.fixture
def derived(dfinite):
    def data(*words):
        status, out, err = dfinite("derive", *words, "--format=json", "--no-solve")
        assert (status, err) == (0, "")
        return json.loads(out)

    return data


def terms_in(data, count):
    a = Recurrence(data["coefficients"], data["initial"], valid_from=data["valid_from"])
    return a.terms(count)


@pytest.mark.parametrize("option, order, degree, terms", TABLE, ids=[row[0] for row in TABLE])
def test_the_known_models(derived, option, order, degree, terms):
    data = derived(option)
    assert (data["status"], data["order"], data["degree"]) == ("proved", order, degree)
    assert data["least_order"] and terms_in(data, len(terms)) == terms


@pytest.mark.parametrize("number", EXCURSIONS)
def test_excursions_in_the_quadrant(derived, number):
    steps, times = EXCURSIONS[number]
    u, v = sympy.symbols("u v")
    moves = [
        (int(m.as_coeff_exponent(u)[1]), int(m.as_coeff_exponent(v)[1]))
        for m in sympy.sympify(steps).args
    ]
    layer, expected = Counter({(0, 0): 1}), []
    for _ in range(16):
        expected.append(layer[0, 0])
        earlier, layer = layer, Counter()
        for (x, y), count in earlier.items():
            layer.update({(x + i, y + j): count for i, j in moves if min(x + i, y + j) >= 0})
    assert terms_in(derived("--constant-term", steps, "--times", times), 16) == expected


@pytest.mark.parametrize(
    "spellings",
    [
        ("even", "4,6,...", "4,6,8,…", "{4, 6, 8, \\ldots}", "4,even", "6,8,10,...,4"),
        ("3-", "even,odd", "3,4-", "3..", "3-5,..."),
        ("2:3,even:2", "2:3,4:2,6:2,8:2,..."),
        ("3,6,...,12", "3,6,9,12"),
        ("3,6,...,12-13", "3,6,9,12,13"),
    ],
)
def test_spellings_of_one_set(dfinite, spellings):
    outputs = {dfinite("terms", "--faces", faces, "-n", "14") for faces in spellings}
    assert len(outputs) == 1 and outputs.pop()[0] == 0


@pytest.mark.parametrize(
    "words, status, message",
    [
        ("--faces 2,4,8,...", 2, "equal steps"),
        ("--faces 3,...", 2, "equal steps"),
        ("--faces 3,6,...,20", 2, "do not reach 20"),
        ("--faces 3:2,6,9,...", 2, "same weight"),
        ("--faces even,6:2", 2, "two weights"),
        ("--faces even,even", 2, "twice"),
        ("--faces 1-", 2, "at least 2"),
        ("--faces prime", 2, "infinite sets"),
        ("--faces even --end any", 2, "infinite"),
        ("--faces 9-", 3, "order"),
        ("--faces 99-", 3, "face degree"),
        ("--diagonal 1/(x+y)", 2, "origin"),
        ("--diagonal sqrt(1-x)", 2, "rational function"),
        ("--diagonal 1/(x-x)", 2, "zero"),
        ("--diagonal 1/(1-x) --faces 3", 2, "two models"),
        ("--diagonal 1/(1-x) --constant-term x", 2, "two models"),
        ("--diagonal 1/(1-x) --times x", 2, "--times needs"),
        ("--diagonal 1/(1-x) --expand x", 2, "--expand needs"),
        ("--diagonal 1/(a-x-y) --parameters a", 3, "--set a"),
        ("--diagonal 1/(a-x-y) --set a=0", 2, "origin"),
        ("--diagonal 1/(1-x^99-y)", 3, "exponent"),
        ("--diagonal 1/(1-x-y-z)^1000", 3, "limit"),
        ("--constant-term 0 --times 1/(1-x)", 2, "S is zero"),
        ("--constant-term 1/x --times 1/(a+a*x) --set a=0", 2, "denominator"),
        ("--constant-term 1/(x-y) --expand x", 2, "x, y once"),
        ("--constant-term x+y --expand x,z", 2, "x, y once"),
        ("--diagonal 1/(1-x-y-z) --limit unknowns=5", 3, "limit"),
    ],
)
def test_refusals(dfinite, words, status, message):
    found, out, err = dfinite("derive", *words.split())
    assert (found, out) == (status, "") and message in err


def test_values_and_the_order_of_expansion(derived):
    assert terms_in(derived("--diagonal=1/(1-x-y-a*x*y)", "--set=a=1"), 5) == [1, 3, 13, 63, 321]
    model = "--constant-term=y/x", "--times=(x+y)/(y-x)"
    assert terms_in(derived(*model), 3) == [1, 2, 2]
    assert terms_in(derived(*model, "--expand=y,x"), 3) == [-1, 0, 0]


def test_the_other_commands(dfinite):
    binomial = "--diagonal=1/(1-x-y)"
    assert dfinite("verify", binomial, "a(n) = C(2n,n)")[0] == 0
    assert dfinite("verify", "--faces=even", "a(n) = a(n-1)")[0] == 1
    assert "4^n" in dfinite("asymptotics", binomial)[1]
    assert "(4*x-1)*y'(x)" in dfinite("derive", binomial, "--form=differential")[1]
    assert dfinite("sample", "--faces=even", "--length=6")[0] == 2


@pytest.mark.parametrize("form", ["recurrence", "system", "theorem"])
@pytest.mark.parametrize(
    "model",
    [
        "--faces=2,3-",
        "--constant-term=(1+x_1)/(x_1*(1-x_1))",
        "--diagonal=1/(1-a*x/(1-x)-y/2) --parameters=a",
    ],
)
def test_every_format(dfinite, model, form):
    for system in FORMULA_FORMATS:
        words = (
            "derive",
            *model.split(),
            "--form",
            form,
            "--format",
            system,
            "--certificate=proof.json",
        )
        status, out, _ = dfinite(*words, "--no-solve")
        assert status == 0 and out
        if system == "sympy":
            exec(out, {})  # noqa: S102
    assert dfinite("check", "proof.json")[0] == 0


def test_a_reader_can_run_the_system_and_expand_its_moments(derived):
    data = derived("--constant-term=(1+x+x^2)/(x*(1-x))", "--times=1/(2-x)", "--form=system")
    n, x = sympy.symbols("n x")
    step, output = sympy.Matrix(data["step"][0]), sympy.Matrix(data["output"])
    moments, steps = sympy.Matrix(data["initial"]), sympy.sympify(data["S"])

    def constant(f, k):
        top, bottom = (sympy.Poly(p, x) for p in sympy.fraction(sympy.cancel(f * steps**k * x**9)))
        return (top * bottom.to_field().invert(sympy.Poly(x**10, domain="QQ"))).nth(9)

    for k in range(data["valid_from"], data["valid_from"] + 3):
        assert [*moments] == [constant(sympy.sympify(b), k) for b in data["basis"]]
        assert (output.subs(n, k) * moments)[0] == constant(1 / (2 - x), k)
        moments = step.subs(n, k) * moments


def test_python_values():
    x, y = sympy.symbols("x y")
    model = RationalModel.diagonal(1 / (1 - x / (1 - x) - y / (1 - y)))
    assert model == RationalModel("1/(x*y)", ROOK) == pickle.loads(pickle.dumps(model))
    names = {}
    exec(export(model, "sympy"), names)  # noqa: S102
    assert RationalModel(names["steps"], names["times"]) == model
    system = pickle.loads(pickle.dumps(derive(model, form="system")))
    assert system.matrix[0] == [([5, 13], [1, 1]), ([0, -12], [1, 1])]
    assert system.output == [([1], [3]), ([-1], [3])]
    assert (system.valid_from, system.initial, system.head) == (1, [10, 4], [1])
    with Limits(unknowns=5):
        assert [*islice(counts(model), 40)] == system.terms(40)
    with pytest.raises(InputError, match="list of names"):
        RationalModel("1/(x-y)", expand=3)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("form", ["system", "theorem"])
def test_latex_compiles(dfinite, tmp_path, form):
    words = "derive", "--faces=3-", "--form", form, "--format=latex", "--standalone"
    (tmp_path / "page.tex").write_text(dfinite(*words)[1])
    subprocess.run(["pdflatex", "-halt-on-error", "page.tex"], check=True, capture_output=True)


def test_a_system_with_no_moment_in_latex(dfinite):
    status, out, _ = dfinite(
        "derive", "--faces=even", "--end=1,0", "--form=system", "--format=latex"
    )
    assert status == 0 and "a(n) = 0." in out
