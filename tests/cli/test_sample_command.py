import json
import shlex

import pytest

from dfinite.cli import run


@pytest.fixture
def sample(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda line: (run(["sample", *shlex.split(line)]), *capsys.readouterr())


def test_the_only_walk(sample):
    assert sample("--faces 3 --length 3 --seed 0") == (0, "(0,1) (1,-1) (-1,0)\n", "")
    _, out, _ = sample("--faces 3 --left 2 --length 2 --count 2 --seed 7 --format json")
    walks = [[[1, -1], [-1, 0]]] * 2
    assert json.loads(out) == {"walks": walks, "start": [0, 1], "seed": "7", "exact": True}


def test_the_reported_seed_repeats_the_sample(sample):
    _, out, err = sample("--faces all --length 30")
    assert sample(f"--faces all --length 30 --seed {err.split()[2]}") == (0, out, "")


def test_the_window_method_warns(sample):
    status, out, err = sample("--faces 3,4 --length 40 --method window --format json")
    assert status == 0 and "only asymptotically exact, by a heuristic argument" in err
    assert json.loads(out)["exact"] is False


def test_a_seed_gives_one_picture(sample, tmp_path):
    for name in "a.svg", "b.svg":
        assert sample(f"--faces 2-4 --end any --length 9 --seed 1 --draw {name}")[0] == 0
    assert (tmp_path / "a.svg").read_bytes() == (tmp_path / "b.svg").read_bytes()


@pytest.mark.parametrize(
    ("line", "status", "cause"),
    [
        ("--length 3", 2, "no model"),
        ("--faces 3", 2, "--length"),
        ("--faces 3 --length 4", 2, "to try is 6"),
        ("--constant-term x+1/x --length 4", 2, "only walks"),
        ("--faces 3 --length 3 --draw a.txt", 2, ".svg"),
        ("--faces 3 --length 3 --draw missing/a.svg", 2, "folder"),
        ("--faces 3 --length 3 --show map", 2, "--draw"),
        ("--faces 3,4 --length 50000", 3, "window"),
    ],
)
def test_refusals(sample, line, status, cause):
    found, out, err = sample(line)
    assert (found, out) == (status, "") and cause in err and err.count("\n") == 1
