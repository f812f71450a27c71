"""derive, check and guess, and the manners that all commands share."""

import io
import json
import os
import pty
import signal
import subprocess
import sys
from dataclasses import asdict

import pytest

from dfinite import Limits
from dfinite.api.files import write_whole
from dfinite.cli import run

CATALAN = "1,1,2,5,14,42,132,429,1430,4862"
COMMAND = [sys.executable, "-m", "dfinite"]


@pytest.fixture
def dfinite(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda line: (run(line.split()), *capsys.readouterr())


def test_the_json_of_derive(dfinite):
    status, out, err = dfinite("derive --faces 3 --format json")
    expected = {
        "status": "proved",
        "order": 1,
        "degree": 2,
        "coefficients": [["-6", "-27", "-27"], ["6", "5", "1"]],
        "valid_from": 0,
        "initial": {"0": "1"},
        "period": 3,
        "residue": 0,
        "hypergeometric": ["3*(3*n+1)*(3*n+2)/((n+2)*(n+3))"],
    }
    assert (status, err) == (0, "") and json.loads(out).items() >= expected.items()
    assert "hypergeometric" not in dfinite("derive --faces 3 --no-solve --format json")[1]


def test_spellings_of_one_model(dfinite):
    outputs = {
        dfinite(f"derive {model}")
        for model in (
            "--faces 3,4 --left 2 --right 3",
            "--faces 3-4 --start 0,1 --end 2,0",
            "--faces 4:2/2,3,5:0 --left 2 --end (2,0)",
        )
    }
    assert len(outputs) == 1 and "boundaries of lengths 2 and 3" in outputs.pop()[1]


def test_derive_then_check(dfinite, tmp_path):
    assert dfinite("derive --faces 3,4 --format latex --certificate proof.json")[0] == 0
    assert dfinite("check proof.json")[0] == 0
    text = (path := tmp_path / "proof.json").read_text()
    path.write_text(text.replace('"0": "1"', '"0": "2"'))
    status, out, _ = dfinite("check proof.json --format json")
    assert (status, json.loads(out)["step"]) == (1, "initial values")
    path.write_text(text[:500])
    assert dfinite("check proof.json")[0] == 2


def test_the_exits_of_guess(dfinite, monkeypatch):
    assert dfinite("guess --terms 2,3,5,7,11,13,17,19")[0] == 3
    assert dfinite("guess --terms 2,3,5,7,11,13,17,19 --max-order 1 --max-degree 1")[0] == 1
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(CATALAN.encode("utf-16"))))
    status, out, _ = dfinite("guess - --format json")
    assert (status, json.loads(out)["coefficients"]) == (0, [["-2", "-4"], ["2", "1"]])


@pytest.mark.parametrize(
    "line, status, cause",
    [
        ("derive", 2, "no model"),
        ("derive --faces 1", 2, "at least 2"),
        ("derive --faces 3:1/0", 2, "divides by zero"),
        ("derive --faces 3,3", 2, "twice"),
        ("derive --faces 6-3", 2, "empty"),
        ("derive --faces three", 2, "three"),
        ("derive --faces 3 --end -1,0", 2, "negative"),
        ("derive --faces 3 --left 0", 2, "at least one edge"),
        ("derive --faces 3 --left 2 --start 0,1", 2, "give one"),
        ("derive --faces all --end any", 2, "infinite"),
        ("derive --faces 3 --standalone", 2, "--format latex"),
        ("derive --faces 3 --name \\input", 2, "cannot be called"),
        ("derive --faces 3 --certificate nowhere/proof.json", 2, "folder does not exist"),
        ("derive --faces 3 --limit size=3", 2, "no limit"),
        ("derive --faces 3 --limit seconds=soon", 2, "needs a number"),
        ("derive --faces 3 --limit seconds=0", 3, "--limit seconds="),
        ("derive --faces 3 --colour", 2, "--colour"),
        ("derive --faces 100000", 3, "--limit face="),
        ("derive --faces 3-99999999999", 3, "--limit face="),
        ("derive --faces 3 --end 99999999,0", 3, "--limit endpoint="),
        ("derive --faces 3-6 --start 30,30 --end 30,30", 3, "--limit megabytes="),
        ("derive --faces 3-12", 3, "--limit order="),
        ("derive --faces 5 --limit face=4", 3, "limit of 4"),
        ("check missing.json", 2, "missing.json"),
        ("guess", 2, "--terms"),
        ("guess --terms 1,2,x", 2, "x"),
    ],
)
def test_one_line_names_the_cause(dfinite, line, status, cause):
    result, out, err = dfinite(line)
    assert (result, out, err.count("\n")) == (status, "", 1) and cause in err


def test_a_failed_write_leaves_the_file_as_it_was(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    write_whole(path := tmp_path / "proof.json", "old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(ValueError, match="No space"):
        write_whole(path, "new")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_a_failed_write_keeps_the_result(dfinite, monkeypatch):
    expected = dfinite("derive --faces 3,4 --no-solve")[1]
    status, out, err = dfinite("derive --faces 3,4 --no-solve --certificate /dev/full")
    assert (status, out, err.count("\n")) == (2, expected, 1) and "No space" in err

    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    status, out, err = dfinite("derive --faces 3,4 --no-solve --route system --checkpoint kept")
    assert (status, out, err.count("\n")) == (0, expected, 1) and "checkpoint is incomplete" in err
    assert os.listdir("kept") == []


def test_a_check_in_latex_and_code(dfinite):
    dfinite("derive --faces 3 --no-solve --certificate proof.json")
    status, out, _ = dfinite("check proof.json --format latex --standalone")
    assert status == 0 and out.startswith(r"\documentclass") and r"for every $n \ge 0$" in out
    assert dfinite("check proof.json --format maple")[1].endswith('verdict := "valid";\n')
    assert dfinite("check proof.json --standalone")[0] == 2


def test_a_certificate_goes_through_a_pipe(dfinite, monkeypatch):
    status, out, err = dfinite("derive --faces 4 --no-solve --certificate -")
    assert (status, err, os.listdir()) == (0, dfinite("derive --faces 4 --no-solve")[1], [])
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(out.encode())))
    status, out, _ = dfinite("check -")
    assert status == 0 and "order 2 and degree 3" in out
    monkeypatch.setattr(sys, "stdin", None)
    assert dfinite("check -") == (2, "", "dfinite: error: standard input is closed\n")


@pytest.mark.parametrize(
    "page, status, words",
    [
        ("```json\n@\n```\n", 0, "Valid"),
        ("Run\r\n```sh\r\ndfinite check\r\n```\r\non:\r\n~~~\r\n@\r\n~~~\r\nBye", 0, "Valid"),
        ("```\n@", 0, "Valid"),
        ("# From the appendix\n@", 0, "Valid"),
        ("\n", 2, "empty"),
        ("```\n@\n```\n```\n@\n```", 2, "one certificate at a time"),
        ("Here:\n\n```\n@,\n```", 2, "line 4"),
    ],
)
def test_a_certificate_among_other_text(dfinite, tmp_path, page, status, words):
    text = dfinite("derive --faces 4 --no-solve --certificate -")[1].strip()
    (tmp_path / "proof.md").write_bytes(page.replace("@", text).encode())
    result, out, err = dfinite("check proof.md")
    assert result == status and words in out + err


def test_an_unexpected_exception_is_no_answer(dfinite, monkeypatch):
    monkeypatch.setattr("dfinite.api.derivation.derive", lambda *_, **__: 1 / 0)
    status, out, err = dfinite("derive --faces 3")
    assert (status, out) == (70, "") and "ZeroDivisionError" in err


def test_the_help_leads_to_every_limit(dfinite):
    for line in ("--help", "derive --help"):
        shown = " ".join(dfinite(line)[1].split())
        assert "seconds" in shown and "`dfinite limits`" in shown and "singularity" not in shown
    listed = json.loads(dfinite("limits --limit seconds=2.5 --format json")[1])
    assert listed == asdict(Limits(seconds=2.5))
    assert [line.split()[0] for line in dfinite("limits")[1].splitlines()] == list(listed)


def test_a_terminal_gets_a_summary():
    reader, writer = pty.openpty()
    subprocess.run([*COMMAND, "derive", "--faces", "3,4,5"], stdout=writer, check=True, timeout=60)
    shown = os.read(reader, 10_000).decode()
    os.close(reader), os.close(writer)
    assert "order 10 and degree 38" in shown and "--format json" in shown


@pytest.mark.parametrize("stop, status", [("interrupt", 130), ("close", 141)])
def test_a_run_that_is_stopped_ends_cleanly(stop, status):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    child = subprocess.Popen(
        [*COMMAND, "terms", "--faces", "3,4", "-n", "50000"],
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
        **pipes,
    )
    assert child.stdout.readline() == b"0 1\n"
    if stop == "interrupt":
        child.send_signal(signal.SIGINT)
        child.stdout.read()
    child.stdout.close()
    assert b"Traceback" not in child.stderr.read() and child.wait(60) == status


@pytest.mark.parametrize("line", ["--help", f"guess --terms {CATALAN}", "derive --faces 4"])
def test_sympy_is_not_imported_in_vain(line):
    timed = [sys.executable, "-X", "importtime", "-m", "dfinite", *line.split()]
    imported = subprocess.run(timed, capture_output=True, text=True, check=True).stderr
    assert "click" in imported and " sympy" not in imported
