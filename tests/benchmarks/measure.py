"""Clocks shared by the benchmarks. Each benchmark runs as `python -m tests.benchmarks.NAME`."""

import os
import random
import subprocess
import sys
import time
from dataclasses import dataclass

from flint import nmod_mat


def cpu(job, repeat=1):
    """The least CPU seconds of `repeat` calls, and the last result."""
    best = float("inf")
    for _ in range(repeat):
        start = time.process_time()
        result = job()
        best = min(best, time.process_time() - start)
    return best, result


def yardstick():
    """CPU seconds for the rank of a random 1000×1000 matrix modulo 2⁶²-57."""
    prime, rng = 2**62 - 57, random.Random(0)
    matrix = nmod_mat(1000, 1000, [rng.randrange(prime) for _ in range(10**6)], prime)
    return cpu(matrix.rank, repeat=3)[0]


@dataclass(frozen=True)
class Process:
    wall: float
    cpu: float
    megabytes: float


def command(*arguments):
    """Run `dfinite ARGUMENTS` as a whole process. The memory is that of its largest process."""
    start = time.perf_counter()
    child = subprocess.Popen(
        [sys.executable, "-m", "dfinite", *map(str, arguments)], stdout=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        raise subprocess.CalledProcessError(child.returncode, child.args)
    wall = time.perf_counter() - start
    return Process(wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)
