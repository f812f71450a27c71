"""`dfinite paper`, and the three forms of its table."""

import json
import shutil
import subprocess
from dataclasses import replace

import pytest

from dfinite.cli import run
from dfinite.paper import contents


@pytest.fixture
def paper(capsys):
    return lambda line: (run(["paper", *line.split()]), *capsys.readouterr())


def test_json(paper):
    status, out, _ = paper("prop:count_marked --format json")
    result = json.loads(out)
    assert (status, result["totals"]) == (0, {"proved": 0, "checked": 4, "refuted": 1})
    wrong, right = result["statements"][1:3]
    assert (wrong["label"], wrong["number"]) == ("prop:count_marked", "Proposition 9.1")
    assert wrong["evidence"].startswith("n = 1, k = 0, from (0, 1) to (1, 0): it gives 0,")
    assert (wrong["verdict"], right["verdict"], right["corrected"]) == ("refuted", "checked", True)


def test_text_is_plain_and_fits(table):
    text = str(table)
    assert text.isascii() and "`" not in text + json.dumps(table.as_json())
    assert max(map(len, text.splitlines())) <= 100


def test_a_refutation_without_a_correction_is_a_no(paper, monkeypatch):
    wrong = replace(contents.STATEMENTS[0], printed="a(k) = k!")
    monkeypatch.setattr(contents, "STATEMENTS", [wrong])
    status, out, _ = paper("")
    assert status == 1 and "k = 2, term 2: it gives 2, but the true value is 5" in out


def test_the_list(paper):
    status, out, _ = paper("--list")
    assert status == 0 and ["Theorem", "3.2", "thm:Q0"] in map(str.split, out.splitlines())


@pytest.mark.parametrize("line", ["thm:none", "--standalone", "--list tri", "--format maple"])
def test_bad_input(paper, line):
    status, out, err = paper(line)
    assert (status, out, err.count("\n")) == (2, "", 1)


def test_latex_is_a_fragment_or_a_document(paper):
    fragment, whole = (paper(f"tri --format latex {more}")[1] for more in ("", "--standalone"))
    assert fragment in whole and "documentclass" in whole and "documentclass" not in fragment


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles_within_the_margins(table, tmp_path):
    (tmp_path / "table.tex").write_text(table.latex(standalone=True))
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "table.tex"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert result.returncode == 0 and "Overfull" not in result.stdout, result.stdout
