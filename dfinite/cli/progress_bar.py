"""A bar on standard error for work that has taken two seconds, if that is a terminal."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from dfinite.budget import listening

_PATIENCE = 2.0


class _Bar:
    def __init__(self) -> None:
        self._due = time.monotonic() + _PATIENCE
        self._bar: Any = None

    def __call__(self, stage: str, done: int, total: int | None) -> None:
        if time.monotonic() < self._due:
            return
        if self._bar is None or (self._bar.desc, self._bar.total) != (stage, total):
            from tqdm import tqdm

            self.close()
            self._bar = tqdm(desc=stage, total=total, initial=done, leave=False, unit="")
        self._bar.update(done - self._bar.n)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None


_shown: list[_Bar] = []


@contextmanager
def progress_bars() -> Iterator[None]:
    if not sys.stderr.isatty():
        yield
        return
    _shown.append(bar := _Bar())
    try:
        with listening(bar):
            yield
    finally:
        _shown.pop().close()


def clear_bar() -> None:
    """Wipe the bar, so that what is printed next starts on a clean line."""
    for bar in _shown:
        bar.close()
