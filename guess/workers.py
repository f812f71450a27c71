"""Who computes the modular images: this process, a few processes, or any executor."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from .fields import word_primes

if TYPE_CHECKING:
    from concurrent.futures import Executor

Result = TypeVar("Result")
Image = list[list[int]]
Progress = Callable[[str, int, int | None], None]


class Task(Protocol):
    """A picklable function from a prime to an image, or to None if the prime is of no use."""

    def __call__(self, prime: int, /) -> Image | None: ...

    def identity(self) -> object:
        """Nested lists of numbers and text that determine the images."""


class Store(Protocol):
    """Where images outlive the process."""

    def load(self, task: Task) -> dict[int, Image]: ...

    def save(self, task: Task, prime: int, image: Image) -> None: ...


@dataclass(frozen=True)
class Workers:
    """`jobs` primes are in hand at once, on `executor` if there is one, or else in processes.

    `pack` prepares a task for another thread or process. `waiting` is called several times a
    second while others work. It and `progress` may raise, to stop the work.
    """

    jobs: int = 1
    executor: Executor | None = None
    store: Store | None = None
    progress: Progress = lambda stage, done, total: None
    pack: Callable[[Task], Callable[[int], Image | None]] = lambda task: task
    waiting: Callable[[], None] = lambda: None

    def images(self, task: Task, without: int) -> Generator[tuple[int, Image | None], None, None]:
        """Pairs (p, task(p)) without end, the stored ones first."""
        stored = self.store.load(task) if self.store else {}
        yield from ((p, image) for p, image in stored.items() if p != without)
        primes = (p for p in word_primes() if p != without and p not in stored)
        computed = self._computed(task, primes)
        try:
            for prime, image in computed:
                if self.store and image is not None:
                    self.store.save(task, prime, image)
                yield prime, image
        finally:
            computed.close()

    def beside(self, task: Any, work: Callable[[], Result]) -> tuple[object, Result]:
        """task(1) from another process, or None if that fails, and `work` from this one."""
        from .parallel import beside

        return beside(self.pack(task), work, self.waiting)

    def _computed(
        self, task: Task, primes: Iterator[int]
    ) -> Generator[tuple[int, Image | None], None, None]:
        if self.jobs > 1 or self.executor:
            from .parallel import spread

            yield from spread(
                lambda: self.pack(task), primes, self.jobs, self.executor, self.waiting
            )
        yield from ((prime, task(prime)) for prime in primes)


ALONE = Workers()
