"""Whole processes that run out of time or memory, are stopped, or have nowhere to write."""

import os
import pty
import select
import signal
import subprocess
import sys
import time

import pytest

# The command `paper` is replaced by work that misbehaves. A spawned child does not see such a
# change in its parent, so Python makes it as it starts.
SITE = """
import os, click
from dfinite.cli import options, paper

def deaf(prime=0):
    from flint import fmpz
    with open("pids", "a") as file:
        print(os.getpid(), file=file)
    pow(fmpz(3), fmpz(2) ** 10**6, fmpz(2) ** 10**6 + 1)  # One call of FLINT, for hours.

@click.command()
@click.argument("how")
@options.with_limits
def command(how):
    from dfinite.api.workers import workers_of
    from dfinite.budget import report
    from flint import fmpz, fmpz_mat

    if how == "flint":
        fmpz_mat(10**5, 10**4)
    if how == "gmp":
        fmpz(1) << 10**10
    if how == "python":
        bytes(10**10)
    if how.isdigit():
        os.kill(os.getpid(), int(how))
    if how == "exit":
        os._exit(1)
    if how == "workers":
        next(workers_of(2, None, None).images(deaf, without=0))
    print("first line")
    report("squaring", 1, 4)
    deaf()

paper.command = command
if os.environ["FORK"] == "no":
    os.__dict__.pop("fork")
    import multiprocessing
    multiprocessing.set_start_method("spawn")
"""

with_and_without_fork = pytest.mark.parametrize("fork", ["yes", "no"])


@pytest.fixture
def start(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(SITE)
    started = []

    def start(line, fork="yes", before="", **streams):
        path = os.pathsep.join([str(tmp_path), *sys.path])
        child = subprocess.Popen(
            ["sh", "-c", f'{before} exec "$0" -m dfinite {line}', sys.executable],
            env=os.environ | {"PYTHONPATH": path, "FORK": fork},
            cwd=tmp_path,
            text=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
            **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams,
        )
        started.append(child)
        return child

    yield start
    for child in started:
        child.kill()


def ended(child):
    out, err = child.communicate(timeout=60)
    return child.returncode, out, err


def eventually(condition):
    for _ in range(1200):
        if condition():
            return True
        time.sleep(0.05)
    return False


def at_work(folder):
    """The processes that have entered the long call, and still run."""
    pids = (folder / "pids").read_text().split() if (folder / "pids").exists() else []
    listing = ["ps", "-o", "stat=", "-p", ",".join(pids)]
    states = subprocess.run(listing, capture_output=True, text=True).stdout.split() if pids else []
    return sum(not state.startswith("Z") for state in states)


@with_and_without_fork
def test_seconds_are_a_hard_bound(start, fork, tmp_path):
    status, out, err = ended(start("paper deaf --limit seconds=2", fork))
    assert (status, err.count("\n")) == (3, 1) and "limit of 2 s" in err
    assert out in ("", "first line\n") and not at_work(tmp_path)


@pytest.mark.parametrize(
    "how, fork, number, status, message",
    [
        ("deaf", "yes", signal.SIGINT, 130, "dfinite: interrupted\n"),
        ("deaf", "no", signal.SIGINT, 130, "dfinite: interrupted\n"),
        ("deaf", "yes", signal.SIGTERM, 143, ""),
        ("deaf", "yes", signal.SIGKILL, -9, ""),
        ("workers", "yes", signal.SIGINT, 130, "dfinite: interrupted\n"),
        ("workers", "yes", signal.SIGKILL, -9, ""),
        ("workers", "no", signal.SIGKILL, -9, ""),
    ],
)
def test_nothing_outlives_a_stopped_command(start, tmp_path, how, fork, number, status, message):
    child = start(f"paper {how}", fork)
    assert eventually(lambda: at_work(tmp_path) == (2 if how == "workers" else 1))
    child.send_signal(number)
    assert ended(child) == (status, "first line\n" * (how == "deaf"), message)
    assert eventually(lambda: not at_work(tmp_path))


@pytest.mark.parametrize(
    "line, fork",
    [
        ("terms 'a(n)=a(n-1)+a(n-2)' --initial 0,1 --at 10^9", "yes"),
        *((f"paper {how}", "yes") for how in ("flint", "gmp", "python", "9")),
        ("paper flint", "no"),
    ],
)
def test_little_memory(start, line, fork):
    status, out, err = ended(start(line, fork, before="ulimit -v 400000;"))
    assert (status, out, err.count("\n")) == (3, "", 1) and "memory" in err


@pytest.mark.parametrize("how", ["exit", int(signal.SIGSEGV)])
def test_a_crash_is_no_answer(start, how):
    status, out, err = ended(start(f"paper {how}"))
    assert (status, out) == (70, "") and "internal error" in err


@pytest.mark.parametrize(
    "line, status",
    [
        ("derive --faces 4 >&-", 2),
        ("derive --faces 4 --no-solve >/dev/full", 2),
        ("--help >/dev/full", 2),
        ("derive --faces 1 2>/dev/full", 2),
        ("derive --faces 1 2>&-", 2),
        ("check - <&-", 2),
        ("terms --faces 3 -n 3 <&- 2>&-", 0),
    ],
)
def test_closed_and_full_streams(start, line, status):
    result, out, err = ended(start(line))
    assert (result, out) == (status, "" if status else "0 1\n1 1\n2 5\n")
    assert err.count("\n") == ("2>" not in line)


@with_and_without_fork
def test_streams_and_statuses_pass_through(start, fork):
    child = start("guess - --max-order 1 --max-degree 1", fork, stdin=subprocess.PIPE)
    out, err = child.communicate("2 3 5 7 11 13 17 19 23 29", timeout=60)
    assert (child.returncode, err) == (1, "") and out


def test_a_terminal_sees_the_time_and_the_last_stage(start):
    screen, terminal = pty.openpty()
    child, shown = start("paper deaf", stderr=terminal), b""
    while b"] squaring: 1 of 4 (25%)" not in shown:
        assert select.select([screen], [], [], 60)[0]
        shown += os.read(screen, 1000)
    child.send_signal(signal.SIGINT)
    assert ended(child)[:2] == (130, "first line\n")
    while not shown.endswith(b"\n"):
        shown += os.read(screen, 1000)
    os.close(screen), os.close(terminal)
    assert shown.endswith(b" " * 25 + b"\rdfinite: interrupted\r\n")
