import json
import shlex
from math import comb
from runpy import run_path

import pytest

from dfinite.cli import run

CATALAN = "'(n+2)*a(n+1) = (4*n+2)*a(n)' --initial 1"


@pytest.fixture
def dfinite(capsys):
    return lambda line: (run(shlex.split(line)), *capsys.readouterr())


def test_first_terms(dfinite):
    assert dfinite(f"terms {CATALAN} -n 4") == (0, "0 1\n1 1\n2 2\n3 5\n", "")
    assert dfinite("terms 'a(n) = a(n-1)/n; a(2) = 1' -n 3 --modulus 7")[1] == "2 1\n3 5\n4 3\n"
    assert dfinite(f"terms {CATALAN} -n 0") == (0, "", "")


def test_a_model_is_counted_by_period(dfinite):
    _, out, _ = dfinite("terms --faces 3 --end 1,0 -n 3 --format json")
    assert json.loads(out) == {"offset": 0, "terms": ["1", "5", "42"], "period": 3, "residue": 2}
    last = dfinite("terms --faces 3,4 -n 701")[1].splitlines()[-1]
    assert dfinite("terms --faces 3,4 --at 700")[1] == last + "\n"


def test_a_far_term(dfinite):
    _, out, _ = dfinite(f"terms {CATALAN} --at 10^4")
    expected = comb(20_000, 10_000) // 10_001
    assert len(out) > 6000 and out.endswith(f"{expected % 10**50:050}\n")
    _, out, _ = dfinite(f"terms {CATALAN} --at 10000 --modulus 10^9+7 --format json")
    residue = str(expected % (10**9 + 7))
    assert json.loads(out) == {"offset": 10_000, "terms": [residue], "modulus": "1000000007"}


@pytest.mark.parametrize(
    ("line", "status", "cause"),
    [
        ("terms -n 3", 2, "no sequence is given"),
        (f"terms {CATALAN}", 2, "say how many"),
        (f"terms {CATALAN} -n 3 --at 3", 2, "give one"),
        (f"terms {CATALAN} --faces 3 -n 3", 2, "two sequences"),
        ("terms --faces 3 --initial 1 -n 3", 2, "--initial goes with a formula"),
        ("terms --faces 3 --valid-from 0 -n 3", 2, "--valid-from goes with a formula"),
        ("terms 'a(n) = 2a(n-1)' -n 3", 2, "a(0) is not given"),
        (f"terms {CATALAN} --at -1", 2, "the first index is 0"),
        (f"terms {CATALAN} --at 1e6", 2, "--at takes an integer"),
        (f"terms {CATALAN} --at 5 --modulus 0", 2, "must be positive"),
        ("terms 'a(n) = a(n-1)/n' --initial 1 --at 900 --modulus 7", 2, "a(900) has no residue"),
        (f"terms {CATALAN} --at 10^9", 3, "megabytes"),
        (f"terms {CATALAN} --at 10^99 --modulus 7", 3, "--limit index"),
        ("asymptotics", 2, "no sequence is given"),
        ("asymptotics --faces 3 --digits 100000", 3, "--limit precision"),
    ],
)
def test_refusals(dfinite, line, status, cause):
    code, out, err = dfinite(line)
    assert (code, out, err.count("\n")) == (status, "", 1) and cause in err


def test_asymptotics_in_json(dfinite):
    result = json.loads(dfinite("asymptotics --faces 3 --digits 6 --format json")[1])
    keys = "status", "growth", "exponent", "constant", "period"
    assert [result[key] for key in keys] == ["proved", "27", "-4", "0.551329", 3]
    result = json.loads(dfinite(f"asymptotics {CATALAN} --digits 6 --format json")[1])
    assert [result[key] for key in keys] == ["proved", "4", "-1.5", "0.564190", 1]
    result = json.loads(dfinite("asymptotics --faces 3,4:-1 --format json")[1])
    assert result["growth"] is None and len(result["components"]) == 2


@pytest.mark.parametrize("source", [CATALAN, "--faces 3,4:-1", "'a(n) = -n*a(n-2)' --initial 1,2"])
def test_the_code_for_sympy_estimates_the_terms(dfinite, source, tmp_path):
    path = tmp_path / "estimate.py"
    path.write_text(dfinite(f"asymptotics {source} --depth 4 --format sympy")[1])
    names = run_path(str(path))
    term = int(dfinite(f"terms {source} --at 1000")[1].split()[1])
    assert abs((names["estimate"].subs(names["n"], 1000) / term).evalf(20) - 1) < 1e-6


def test_the_latex_of_asymptotics_may_stand_alone(dfinite):
    paragraph = dfinite(f"asymptotics {CATALAN} --format latex")[1]
    document = dfinite(f"asymptotics {CATALAN} --format latex --standalone")[1]
    assert paragraph in document and r"\documentclass" in document.replace(paragraph, "")
    assert dfinite(f"asymptotics {CATALAN} --standalone")[0] == 2


def test_only_settled_digits_are_shown(dfinite):
    """With exp(3·n^(1/3)) among the solutions, an index gives few digits."""
    formula = "n^2 (a(n+3) - 3a(n+2) + 3a(n+1) - a(n)) = -a(n)"
    line = f"asymptotics '{formula}' --initial 1,2,4 --offset 1 --format json"
    status, out, err = dfinite(f"{line} --digits 50 --limit terms=1000")
    assert status == 3 and "fewer than 50 digits" in err
    partial = json.loads(out)["components"][0]
    assert 10 < partial["digits"] < 50
    rough = json.loads(dfinite(f"{line} --digits 10")[1])["components"][0]
    x, y = (complex(c["constant"].replace(" ", "").replace("*I", "j")) for c in (partial, rough))
    assert abs(x / y - 1) < 1e-9


def test_a_power_of_a_number_may_follow_an_exponent(dfinite):
    out = dfinite("terms 'n^2 3^n' -n 5")[1]
    assert out.split()[1::2] == [str(n**2 * 3**n) for n in range(5)]
    for text in ("n^1 000^n", "2 3^n", "n^2 3"):
        assert "operator is missing" in dfinite(f"terms '{text}' -n 1")[2]


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("terms '[x^n y^n] 1/(1-x-t*y)' -n 3", "--diagonal and --parameters"),
        ("terms 'M = 1 + z M^2' -n 3", "start with 'G.f.:'"),
        ("terms 'M(z) = 1 + z M(z) + z^2 M(z) (M(z)-1)' -n 3", "start with 'G.f.:'"),
        ("terms --faces even:0,3 -n 3", "list them as a finite set"),
        ("verify 'H_n = H_{n-1} + 1/n'", '--against "harmonic(n)"'),
    ],
)
def test_a_refusal_says_what_to_write_and_prints_nothing_else(dfinite, line, advice):
    status, out, error = dfinite(line)
    assert (status, out) == (2, "") and advice in error


def test_from_a_file_of_terms_to_an_estimate(dfinite, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "terms.txt").write_text(",".join(str(comb(2 * n, n)) for n in range(20)))
    assert "`dfinite guess` first" in dfinite("asymptotics terms.txt")[2]
    (tmp_path / "guess.txt").write_text(dfinite("guess terms.txt")[1])
    _, out, error = dfinite("asymptotics @guess.txt")
    assert "4^n" in out and "marked as a guess" in error
    assert "marked as a guess" in dfinite("verify 'a(n) = C(2n,n)' --against @guess.txt")[2]
    assert dfinite("verify @guess.txt --against 'C(2n,n)'")[::2] == (0, "")
