"""Primes spread over processes. A worker that dies costs its prime and nothing else."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from typing import TypeVar

Result = TypeVar("Result")

_MOST_LOSSES_IN_A_ROW = 4


def spread(
    task: Callable[[int], Result], primes: Iterator[int], jobs: int, executor: Executor | None
) -> Iterator[tuple[int, Result]]:
    """Pairs (p, task(p)) as they are finished. They end only if the workers keep failing."""
    # One death breaks a whole ProcessPoolExecutor, so each worker has its own.
    lanes = [executor or _process() for _ in range(jobs)]
    running: dict[Future[Result], tuple[int, int]] = {}
    idle, losses = list(range(jobs)), 0
    try:
        while losses < _MOST_LOSSES_IN_A_ROW * jobs:
            while idle:
                lane, prime = idle.pop(), next(primes)
                running[_submitted(lanes[lane], task, prime)] = lane, prime
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                lane, prime = running.pop(future)
                idle.append(lane)
                if future.cancelled() or future.exception():
                    losses += 1
                    if executor is None:
                        lanes[lane].shutdown()
                        lanes[lane] = _process()
                else:
                    losses = 0
                    yield prime, future.result()
    finally:
        for future in running:
            future.cancel()
        if executor is None:
            for pool in lanes:
                pool.shutdown()


def _submitted(executor: Executor, task: Callable[[int], Result], prime: int) -> Future[Result]:
    try:
        return executor.submit(task, prime)
    except (RuntimeError, OSError) as error:
        failed: Future[Result] = Future()
        failed.set_exception(error)
        return failed


def _process() -> Executor:
    return ProcessPoolExecutor(1, initializer=_follow_parent)


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and do not outlive it if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if parent := multiprocessing.parent_process():

        def leave() -> None:
            parent.join()
            os._exit(1)

        threading.Thread(target=leave, daemon=True).start()
