import json

import pytest

from dfinite.cli import run

TRIANGULATIONS = "(k+1)(k+2)a(k) = 3(3k-1)(3k-2)a(k-1)"


@pytest.mark.parametrize(
    ("arguments", "status", "verdict", "counterexample"),
    [
        ([TRIANGULATIONS, "--faces", "3"], 0, "proved", None),
        ([TRIANGULATIONS, "--faces", "4"], 1, "refuted", 1),
        ([TRIANGULATIONS, "--terms", "1,1,5,42"], 3, "undecided", None),
        ([TRIANGULATIONS, "--terms", "1,5,42,463", "--offset", "1"], 1, "refuted", 4),
        ([TRIANGULATIONS, "--against", "2*(3n)!/(n!*(n+1)!*(n+2)!)"], 0, "proved", None),
        (["2^(n+1)", "--constant-term", "2", "--shift", "1"], 0, "proved", None),
        (["sum((-1)^k*C(n,k), k=0..n) = 0"], 1, "refuted", 0),
        (["sum((-1)^k*C(n,k), k=0..n) = 0", "--valid-from", "1"], 0, "proved", None),
    ],
)
def test_verdicts(arguments, status, verdict, counterexample, capsys):
    assert run(["verify", *arguments, "--format", "json"]) == status
    result = json.loads(capsys.readouterr().out)
    assert (result["verdict"], result["counterexample"]) == (verdict, counterexample)
    assert run(["verify", *arguments]) == status
    assert capsys.readouterr().out.startswith(verdict)


def test_a_file_and_a_huge_value(tmp_path, capsys):
    (path := tmp_path / "formula.tex").write_text(r"\[ a_n = 10^{5000} \]")
    assert run(["verify", f"@{path}", "--terms", "1", "--format", "json"]) == 1
    assert json.loads(capsys.readouterr().out)["failure"]["claimed"] == "1" + "0" * 5000


@pytest.mark.parametrize(
    "arguments",
    [["2^n"], ["2^n", "--faces", "3", "--terms", "1"], ["2^n", "--faces", "3", "--offset", "1"]],
)
def test_bad_input(arguments, capsys):
    assert run(["verify", *arguments]) == 2
    out, err = capsys.readouterr()
    assert not out and err.count("\n") == 1
