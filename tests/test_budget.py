"""The deadline in Python, the default for memory, and what workers inherit."""

import multiprocessing
import os
import subprocess
import sys
import time
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import closing
from itertools import count, islice
from math import comb

import pytest

from dfinite import (
    InputError,
    LimitError,
    Limits,
    TandemModel,
    budget,
    counts,
    derive,
    sequence,
    solve_recurrence,
    verify,
)
from dfinite.api.workers import workers_of

CENTRAL = "(n+1)*a(n+1) = (4*n+2)*a(n), a(0) = 1"


@pytest.fixture
def clock(monkeypatch):
    """Each look at the clock takes a second, so `seconds=k` stops the work at its k-th check."""
    ticks = count()
    monkeypatch.setattr(budget, "monotonic", lambda: next(ticks))
    return ticks


def product():
    return (sequence(CENTRAL) * sequence("a(n) = 2*a(n-1) + n, a(0) = 1")).terms(9)


@pytest.mark.parametrize(
    "work",
    [
        lambda: verify("sum(C(n,k)^2, k=0..n) = C(2n,n)").verdict,
        lambda: verify("a(n) = 2^n + 1", "a(n) = 2*a(n-1), a(0) = 1").hints,
        lambda: str(solve_recurrence("a(n) = n*a(n-1) + (-1)^n", [1])),
        lambda: str(derive(TandemModel([4]))),
        product,
    ],
)
def test_a_deadline_gives_the_whole_answer_or_an_error(work, clock):
    """No fallback may turn it into another answer, and no cache may keep a trace of it."""
    expected, start = work(), next(clock)
    work()
    checks, stopped = next(clock) - start, 0
    for seconds in range(0, checks, 1 + checks // 25):
        try:
            with Limits(seconds=seconds):
                assert work() == expected
        except LimitError as error:
            assert "Limits(seconds=N)" in str(error)
            stopped += 1
    assert stopped and work() == expected


def test_a_value_survives_a_deadline(clock):
    a = sequence(CENTRAL)
    for seconds in range(1, 12):
        with pytest.raises(LimitError), Limits(seconds=seconds):
            while True:
                (a * a).terms(30)
                budget.require_time()
    assert (a * a).terms(30) == [comb(2 * n, n) ** 2 for n in range(30)]


def test_a_public_function_raises_the_error_inside_a_block():
    with Limits(seconds=0), pytest.raises(LimitError, match="limit of 0 s"):
        derive(TandemModel([3]), limits=Limits(seconds=1000))
    assert budget.limits() == Limits()


def test_each_call_has_its_own_time_and_a_stream_keeps_its_deadline(clock):
    limits = Limits(seconds=200)
    for _ in range(2):
        stream = counts(TandemModel([3]), limits=limits)
        assert list(islice(stream, 4)) == [1, 1, 5, 42]
        list(islice(clock, 200))
        for _ in range(2):
            with pytest.raises(LimitError):
                next(stream)


@pytest.mark.parametrize("seconds", [-1, "3", float("nan")])
def test_seconds_are_a_number(seconds):
    with pytest.raises(InputError, match="seconds"):
        Limits(seconds=seconds)


def python(*arguments):
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, env=environment, timeout=120)


@pytest.mark.parametrize("kind", ["AS", "DATA"])
def test_the_default_memory_follows_ulimit(kind):
    limit = f"import resource as r; r.setrlimit(r.RLIMIT_{kind}, (400 << 20,) * 2)"
    assert (
        python("-c", f"{limit}; import dfinite; print(dfinite.Limits().megabytes)").stdout
        == "300\n"
    )


def test_control_groups_of_both_versions(tmp_path):
    for name, text in {
        "groups": "3:cpu:/job\n2:memory:/job\n0::/batch/job\n",
        "memory/job/memory.limit_in_bytes": "500\n",
        "batch/job/memory.max": "max\n",
        "batch/memory.max": "700\n",
        "other/memory.max": "1\n",
    }.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert list(budget._control_group_bytes(tmp_path / "groups", tmp_path)) == [500, 700]


def budget_seen(_prime):
    return budget.limits().degree, budget.limits().seconds


def endless(_prime):
    time.sleep(1000)


@pytest.mark.parametrize("threads", [False, True])
def test_workers_get_the_budget(threads):
    with ThreadPoolExecutor(1) as pool, Limits(degree=7, seconds=1000):
        workers = workers_of(2, pool if threads else None, None)
        with closing(workers.images(budget_seen, without=0)) as images:
            _, (degree, seconds) = next(images)
    assert degree == 7 and 0 < seconds < 1000


class Unanswering(Executor):
    def submit(self, *_):
        return Future()


@pytest.mark.parametrize("executor", [None, Unanswering()])
def test_a_deadline_does_not_wait_for_workers(executor):
    before = multiprocessing.active_children()
    with pytest.raises(LimitError), Limits(seconds=0.3):
        next(workers_of(2, executor, None).images(endless, without=0))
    assert multiprocessing.active_children() == before


def test_executors_that_cannot_work():
    model = TandemModel([3, 4])
    (closed := ThreadPoolExecutor(1)).shutdown()
    with pytest.warns(RuntimeWarning, match="alone: cannot schedule") as caught:
        assert derive(model, route="system", executor=closed) == derive(model, route="system")
    assert len({str(warning.message) for warning in caught}) == 1
    for executor in (2, "threads", ThreadPoolExecutor):
        with pytest.raises(InputError, match="executor takes"):
            derive(model, executor=executor)


SCRIPT = """
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from dfinite import TandemModel, derive

multiprocessing.set_start_method({method!r}, force=True)
print(derive(TandemModel([3, 4]), route="system", {workers}).recurrence.order)
"""


@pytest.mark.parametrize("method", ["spawn", "forkserver"])
def test_a_script_without_a_guard_runs_once(method, tmp_path):
    (path := tmp_path / "script.py").write_text(SCRIPT.format(method=method, workers="jobs=2"))
    done = python(path)
    assert (done.returncode, done.stdout, done.stderr) == (0, "6\n", "")


def test_a_script_with_its_own_pool_is_told_to_add_a_guard(tmp_path):
    script = SCRIPT.format(method="spawn", workers="executor=ProcessPoolExecutor(1)")
    (path := tmp_path / "script.py").write_text(script)
    done = python(path)
    assert done.stdout == "6\n" and "if __name__ == '__main__':" in done.stderr
