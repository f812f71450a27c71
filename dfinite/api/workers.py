"""A user's `jobs`, `executor` and `checkpoint`, as the guesser takes them."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from dfinite._guess import Workers
from dfinite.budget import report
from dfinite.errors import InputError
from dfinite.rings.numbers import whole

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from dfinite.api.files import Path


def workers_of(jobs: int | None, executor: Executor | None, checkpoint: Path | None) -> Workers:
    """By default one prime is in hand at a time, or on an executor as many as there are cores."""
    if jobs is None:
        jobs = (os.cpu_count() or 1) if executor else 1
    if (jobs := whole(jobs, "jobs")) < 1:
        raise InputError("jobs must be at least 1")
    if checkpoint is None:
        return Workers(jobs, executor, None, report)
    from dfinite.api.checkpoint import Checkpoint

    return Workers(jobs, executor, Checkpoint(checkpoint), report)
