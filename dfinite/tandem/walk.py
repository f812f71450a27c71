"""One tandem walk."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, chain
from typing import TypeVar

from dfinite.budget import report
from dfinite.errors import InputError, excerpt
from dfinite.rings.numbers import whole
from dfinite.tandem.model import Point

Signature = tuple[int, int, int, int]

SOUTH_EAST = (1, -1)

_Item = TypeVar("_Item")
_BATCH = 2**16


@dataclass(frozen=True, init=False, repr=False)
class TandemWalk:
    """A walk in the quadrant with steps (1,-1) and face steps (-i,j), where i, j ≥ 0.

    Args:
        steps: The steps, as pairs of integers.
        start: The first point. By default the walk is placed so that it touches both axes.

    Example:
        >>> from dfinite.tandem import TandemWalk
        >>> walk = TandemWalk([(0, 1), (1, -1), (-2, 0)])
        >>> walk.start, walk.end, walk.face_degrees
        ((1, 0), (0, 0), {3: 1, 4: 1})
    """

    steps: tuple[Point, ...]
    start: Point

    def __init__(self, steps: Iterable[Iterable[int]], start: Point | None = None) -> None:
        if not isinstance(steps, Iterable):
            raise InputError(f"a walk is a list of steps, not {excerpt(steps)}")
        # Equal steps share one tuple, so a long walk costs a pointer a step.
        shared: dict[Point, Point] = {}
        pairs = (_pair(step, "a step") for step in in_progress(steps, "steps"))
        vars(self)["steps"] = tuple(shared.setdefault(pair, pair) for pair in pairs)
        for dx, dy in shared:
            if (dx, dy) != SOUTH_EAST and not dx <= 0 <= dy:
                raise InputError(f"a step is (1, -1) or (-i, j) with i, j ≥ 0, not {(dx, dy)}")
        a, b, _, _ = self.signature
        x, y = (a, b) if start is None else _pair(start, "the start")
        if x < a or y < b:
            raise InputError(f"the walk leaves the quadrant when it starts at {(x, y)}")
        vars(self)["start"] = (x, y)

    @property
    def points(self) -> list[Point]:
        """The points visited, from the start to the end."""
        return list(
            accumulate(self.steps, lambda p, s: (p[0] + s[0], p[1] + s[1]), initial=self.start)
        )

    @property
    def end(self) -> Point:
        """The last point."""
        a, b, c, d = self.signature
        return self.start[0] + c - a, self.start[1] + d - b

    @cached_property
    def signature(self) -> Signature:
        """The start (a, b) and the end (c, d) as one tuple, once the walk touches both axes."""
        return signature(self.steps)

    @property
    def face_degrees(self) -> dict[int, int]:
        """The number of face steps (-i,j) of each degree i+j+2."""
        degrees = Counter(dy - dx + 2 for dx, dy in self.steps if dx <= 0)
        return dict(sorted(degrees.items()))

    def __len__(self) -> int:
        return len(self.steps)

    def __repr__(self) -> str:
        if len(self) > 50:
            return f"<TandemWalk of {len(self)} steps from {self.start} to {self.end}>"
        return f"TandemWalk({list(self.steps)}, start={self.start})"


def in_progress(items: Iterable[_Item], stage: str) -> Iterable[_Item]:
    """The items of a long walk or map, with a report for each batch, which costs a loop nothing."""
    if not isinstance(items, list | tuple | range) or len(items) <= _BATCH:
        return items

    def batch(done: int) -> Iterable[_Item]:
        report(stage, done, len(items))
        return items[done : done + _BATCH]

    return chain.from_iterable(map(batch, range(0, len(items), _BATCH)))


def signature(steps: Iterable[Point]) -> Signature:
    """(x₀ - min x, y₀ - min y, xₙ - min x, yₙ - min y) along the steps."""
    x = y = west = south = 0
    for dx, dy in steps:
        x += dx
        y += dy
        if x < west:
            west = x
        if y < south:
            south = y
    return -west, -south, x - west, y - south


def require_a_walk(given: object) -> None:
    """Refuse anything else, such as a bare list of steps or a whole sample."""
    if not isinstance(given, TandemWalk):
        raise InputError(f"expected one TandemWalk, not {excerpt(given)}")


def _pair(given: Iterable[int], what: str) -> Point:
    try:
        x, y = given
    except (TypeError, ValueError):
        raise InputError(f"{what} is a pair of integers, not {excerpt(given)}") from None
    if type(x) is type(y) is int:
        return x, y
    if isinstance(given, str):
        raise InputError(f"{what} is a pair of integers, not the text {excerpt(given)}")
    return whole(x, f"a coordinate of {what}"), whole(y, f"a coordinate of {what}")
