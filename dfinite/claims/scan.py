"""A walk through the indices, and what it finds."""

from collections.abc import Callable
from dataclasses import dataclass

from dfinite.budget import report
from dfinite.reading.formulas import TERMS_ALONE


@dataclass(frozen=True)
class Outcome:
    """The least index at which the claim fails, or else why it is not proved, or neither."""

    start: int
    checked: int
    gaps: tuple[int, ...]
    failure: int | None = None
    obstacle: str | None = None

    @property
    def proved(self) -> bool:
        return self.failure is None and self.obstacle is None

    @property
    def exhausted(self) -> bool:
        """Whether it held to the end of a list of terms."""
        return self.obstacle == TERMS_ALONE

    @property
    def first_checked(self) -> int:
        return min(set(range(self.start, self.start + len(self.gaps) + 1)).difference(self.gaps))


class Scan:
    """It stops for good at the first failure, which is then its position."""

    def __init__(self, start: int) -> None:
        self.start = self.position = start
        self.gaps: list[int] = []
        self.failed = False

    def passes(self, stop: int, holds: Callable[[int], bool | None]) -> bool:
        while self.position < stop and not self.failed:
            report("comparing terms", self.position - self.start, stop - self.start)
            status = holds(self.position)
            self.gaps += [self.position] if status is None else []
            self.failed = status is False
            self.position += not self.failed
        return not self.failed

    def outcome(self, obstacle: str | None = None) -> Outcome:
        checked = self.position - self.start - len(self.gaps)
        failure = self.position if self.failed else None
        return Outcome(self.start, checked, tuple(self.gaps), failure, obstacle)
