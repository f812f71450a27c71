"""Primes spread over processes or an executor. A worker that dies costs its prime and no more."""

import multiprocessing
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Generator, Iterator
from concurrent import futures
from contextlib import closing, suppress
from multiprocessing.connection import wait
from types import ModuleType
from typing import Any, TypeVar

Result = TypeVar("Result")
Outcomes = Generator[tuple[int, Result] | BaseException | None, None, None]
"""A finished prime, a lost one, or None after a moment of waiting."""

_MOST_LOSSES_IN_A_ROW = 4
_MOMENT = 0.1
_starting = threading.Lock()


def spread(
    packed: Callable[[], Callable[[int], Result]],
    primes: Iterator[int],
    jobs: int,
    executor: futures.Executor | None,
    waiting: Callable[[], None],
) -> Iterator[tuple[int, Result]]:
    """Pairs (p, packed()(p)) as they are finished. They end only if the workers keep failing."""
    if getattr(multiprocessing.current_process(), "_inheriting", False):
        raise RuntimeError(
            "a new process is running your script again; "
            "put the script's work under `if __name__ == '__main__':`"
        )
    outcomes = (
        _on_executor(packed, primes, jobs, executor)
        if executor
        else _in_processes(packed, primes, jobs)
    )
    losses = 0
    with closing(outcomes):
        for outcome in outcomes:
            waiting()
            if isinstance(outcome, tuple):
                losses = 0
                yield outcome
            elif outcome is not None and (losses := losses + 1) >= _MOST_LOSSES_IN_A_ROW * jobs:
                cause = " ".join(str(outcome).split())[:200] or type(outcome).__name__
                message = f"the workers keep failing, so this process goes on alone: {cause}"
                warnings.warn(message, RuntimeWarning, stacklevel=1)
                return


def beside(
    task: Callable[[int], object], work: Callable[[], Result], waiting: Callable[[], None]
) -> tuple[object, Result]:
    """The worker has its task by the first outcome, and leaves when it is sent 0."""
    with closing(_in_processes(lambda: task, iter([1, 0]), 1)) as outcomes:
        outcome, result = next(outcomes), work()
        while outcome is None:
            waiting()
            outcome = next(outcomes)
    return outcome[1] if isinstance(outcome, tuple) else None, result


def _on_executor(
    packed: Callable[[], Callable[[int], Result]],
    primes: Iterator[int],
    jobs: int,
    executor: futures.Executor,
) -> Outcomes[Result]:
    running: dict[futures.Future[Result], int] = {}
    try:
        while True:
            if len(running) < jobs:
                prime = next(primes)
                try:
                    running[executor.submit(packed(), prime)] = prime
                except Exception as error:  # Each kind of executor has its own.
                    yield error
                continue
            yield None
            futures.wait(running, _MOMENT, futures.FIRST_COMPLETED)
            for future in [future for future in running if future.done()]:
                prime = running.pop(future)
                if future.cancelled():
                    yield futures.CancelledError("the executor cancelled the work")
                else:
                    yield future.exception() or (prime, future.result())
    finally:
        for future in running:
            future.cancel()


def _in_processes(
    packed: Callable[[], Callable[[int], Result]], primes: Iterator[int], jobs: int
) -> Outcomes[Result]:
    """A ProcessPoolExecutor would break at one death, and could not be stopped within a prime."""
    processes: dict[Any, multiprocessing.Process] = {}

    def dismiss(pipe: Any) -> None:
        if (process := processes.pop(pipe)).pid:
            process.kill()
            process.join()
        pipe.close()

    try:
        while True:
            if len(processes) < jobs:
                pipe, far_end = multiprocessing.Pipe()
                processes[pipe] = multiprocessing.Process(
                    target=_work, args=(packed(), far_end), daemon=True
                )
                try:
                    with far_end:
                        _start(processes[pipe])
                    pipe.send(next(primes))
                except Exception as error:
                    dismiss(pipe)
                    yield error
                continue
            yield None
            ready = wait(list(processes), _MOMENT)
            for pipe in [pipe for pipe in processes if pipe in ready]:
                try:
                    outcome = pipe.recv()
                    pipe.send(next(primes))
                except (EOFError, OSError):
                    dismiss(pipe)
                    outcome = ChildProcessError("a worker died, perhaps for lack of memory")
                yield outcome
    finally:
        for pipe in list(processes):
            dismiss(pipe)


def _start(process: multiprocessing.Process) -> None:
    if multiprocessing.get_start_method() == "fork":
        return process.start()
    # A spawned process runs the user's script again if it can find it. Ours need nothing from it.
    with _starting:
        script, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
        try:
            return process.start()
        finally:
            sys.modules["__main__"] = script


def _work(task: Callable[[int], object], pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to answer.
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # FLINT prints there as it aborts.
    _follow_parent()
    with suppress(EOFError, OSError):
        while prime := pipe.recv():
            try:
                pipe.send((prime, task(prime)))
            except Exception as error:
                pipe.send(RuntimeError(str(error) or type(error).__name__))


def _follow_parent() -> None:
    """End with the parent, even if that is killed."""
    parent = multiprocessing.parent_process()
    assert parent
    if sys.platform == "linux":
        import fcntl

        # The kernel kills us as the parent's pipe closes. A thread would have to wait for FLINT.
        fcntl.fcntl(parent.sentinel, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(parent.sentinel, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(parent.sentinel, fcntl.F_SETFL, os.O_ASYNC)

    def leave() -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=leave, daemon=True).start()
