"""A user's `jobs`, `executor` and `checkpoint`, as the guesser takes them."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from dfinite import budget
from dfinite._guess import Workers
from dfinite.errors import InputError, excerpt
from dfinite.rings.numbers import whole

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from dfinite.syntax.decoding import Path


def workers_of(jobs: int | None, executor: Executor | None, checkpoint: Path | None) -> Workers:
    """By default one prime is in hand at a time, or on an executor as many as there are cores."""
    if executor is not None:
        if isinstance(executor, type) or not callable(getattr(executor, "submit", None)):
            raise InputError(
                "executor takes a concurrent.futures.Executor or a Dask client, "
                f"not {excerpt(executor)}"
            )
        if hasattr(executor, "get_executor"):  # A Dask client has futures of its own kind.
            executor = executor.get_executor(pure=False)
    if jobs is None:
        jobs = (os.cpu_count() or 1) if executor else 1
    if (jobs := whole(jobs, "jobs")) < 1:
        raise InputError("jobs must be at least 1")
    store = None
    if checkpoint is not None:
        from dfinite.api.checkpoint import Checkpoint

        store = Checkpoint(checkpoint)
    return Workers(jobs, executor, store, budget.report, budget.portable, budget.require_time)
