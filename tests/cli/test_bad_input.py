"""Arguments that are awkward, damaged or too large."""

import os
import subprocess
import sys
from random import Random

import pytest

from dfinite.cli import run
from tests.reading.test_fuzz import mutated


@pytest.mark.parametrize(
    "line",
    [
        "terms -n*a(n)=a(n+1) --initial -1 --offset 1 -n 4",
        "terms -n4 --initial -1 --offset 1 -a(n+1)=n*a(n)",
        "terms --initial=-1 -h(n+1)=n*h(n) --offset 1 -n 4",
        "terms --initial -1 --offset 1 -n 4 -- -a(n+1)=n*a(n)",
    ],
)
def test_a_formula_may_begin_with_a_minus_sign(line, capsys):
    assert run(line.split()) == 0
    assert capsys.readouterr().out == "1 -1\n2 1\n3 -2\n4 6\n"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("solve -x a(n+1)=a(n)", "No such option"),
        ("solve -a(n+1)=a(n) --initial", "requires an argument"),
        (f"solve a(n+1)=a(n) --offset {'9' * 5000}", "not a valid integer"),
        (f"check {'x' * 5000}", "cannot be read"),
        ("guess 1,1,2,5,14", "goes after --terms"),
    ],
    ids=lambda text: text[:30],
)
def test_one_short_line(line, cause, capsys):
    assert run(line.split()) == 2
    [message] = capsys.readouterr().err.splitlines()
    assert cause in message
    assert len(message) < 250


def test_damaged_formulas_end_with_a_status(capsys):
    random, statuses = Random(3), set()
    for _ in range(150):
        formula = mutated(random, "(n+2)a(n+1) = 2(2n+1)a(n) + 2^n, a(0) = 1")
        command = random.choice(["solve", "terms -n 5", "verify --terms 1,2,5"])
        statuses.add(status := run([*command.split(), formula]))
        assert len(capsys.readouterr().err.splitlines()) == 1 or status != 2, formula
    assert {0, 1, 2} <= statuses <= {0, 1, 2, 3}


@pytest.mark.parametrize(
    ("line", "status"), [("derive --help", 0), ("paper --list", 0), ("solve aₙ₊₁=⌊", 2)]
)
def test_a_console_without_unicode(line, status):
    command = [sys.executable, "-m", "dfinite", *line.split()]
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    done = subprocess.run(command, env=environment, capture_output=True, check=False)
    assert done.returncode == status
    assert b"Traceback" not in done.stderr
