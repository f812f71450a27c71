"""The bijection Ψ of Bousquet-Mélou, Fusy and Raschel between quadrant tandem walks with at least
one face step and non-intersecting triples of paths with north and east steps.
"""

from __future__ import annotations

from dataclasses import dataclass

from dfinite import budget
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import InputError, excerpt
from dfinite.tandem.model import Point
from dfinite.tandem.walk import SOUTH_EAST, TandemWalk, require_a_walk

_BYTES_PER_POINT = 200


@dataclass(frozen=True)
class PathTriple:
    """Three disjoint paths, as words in N and E, from (1,-a-1), (0,0) and (0,b+1).

    Args:
        lower: The path from (1,-a-1).
        middle: The path from (0,0). It has one east step more than each of the others.
        upper: The path from (0,b+1).
        start: The point (a,b), at which the corresponding walk starts.

    Example:
        >>> from dfinite.tandem import PathTriple, TandemWalk
        >>> triple = PathTriple.from_walk(TandemWalk([(0, 1), (1, -1), (-1, 0)]))
        >>> triple
        PathTriple(lower='EN', middle='ENE', upper='NE', start=(0, 0))
        >>> triple.to_walk().steps
        ((0, 1), (1, -1), (-1, 0))
    """

    lower: str
    middle: str
    upper: str
    start: Point = (0, 0)

    def __post_init__(self) -> None:
        for word in (self.lower, self.middle, self.upper):
            if not isinstance(word, str) or set(word) - {"N", "E"}:
                raise InputError(f"a path is a word in N and E, not {excerpt(word)}")
        if not self.lower.count("E") == self.upper.count("E") == self.middle.count("E") - 1:
            raise InputError("the middle path needs one east step more than each of the others")
        vars(self)["start"] = TandemWalk((), self.start).start
        lower, middle, upper = self.points
        # An outer path that ends on the wrong side has passed the middle one without meeting it.
        if (
            not set(middle).isdisjoint(lower + upper)
            or not lower[-1][1] < middle[-1][1] < upper[-1][1]
        ):
            raise InputError("the lower and upper paths must stay below and above the middle one")

    @classmethod
    @budget.scoped
    def from_walk(cls, walk: TandemWalk, *, limits: Limits = IN_FORCE) -> PathTriple:
        """The three paths that encode a walk.

        A step (1,-1) adds N to the middle path; a step (-i,j) adds ENⁱ, E and NʲE to the three. The
        first step of the lower path and the last of the upper one, always E, are dropped.

        Args:
            walk: A `TandemWalk` with at least one face step.
            limits: A `Limits` on time and size, in place of those in force.

        Returns:
            The `PathTriple`.

        Example:
            >>> from dfinite.tandem import PathTriple, TandemWalk
            >>> PathTriple.from_walk(TandemWalk([(0, 2), (1, -1)]))
            PathTriple(lower='', middle='EN', upper='NN', start=(0, 0))
        """
        require_a_walk(walk)
        faces = [step for step in walk.steps if step != SOUTH_EAST]
        if not faces:
            raise InputError("a walk with no face step has no triple of paths")
        size = len(walk) + sum(dy - dx + 2 for dx, dy in faces)
        budget.require("megabytes", size * _BYTES_PER_POINT >> 20, "the memory in MB for the paths")
        return cls(
            "E".join("N" * -dx for dx, _ in faces),
            "".join("N" if step == SOUTH_EAST else "E" for step in walk.steps),
            "E".join("N" * dy for _, dy in faces),
            walk.start,
        )

    def to_walk(self) -> TandemWalk:
        """The inverse of `from_walk`.

        Returns:
            The `TandemWalk` whose coordinates are the gaps between the paths, less one.

        Example:
            >>> from dfinite.tandem import PathTriple
            >>> PathTriple("EN", "ENE", "NE").to_walk()
            TandemWalk([(0, 1), (1, -1), (-1, 0)], start=(0, 0))
        """
        runs = zip(self.lower.split("E"), self.upper.split("E"), strict=True)
        faces = ((-len(below), len(above)) for below, above in runs)
        steps = [SOUTH_EAST if letter == "N" else next(faces) for letter in self.middle]
        return TandemWalk(steps, self.start)

    @property
    def points(self) -> tuple[list[Point], list[Point], list[Point]]:
        """The points of the lower, middle and upper paths."""
        a, b = self.start
        return (
            _trace(self.lower, 1, -a - 1),
            _trace(self.middle, 0, 0),
            _trace(self.upper, 0, b + 1),
        )


def _trace(word: str, x: int, y: int) -> list[Point]:
    points = [(x, y)]
    for letter in word:
        x, y = (x + 1, y) if letter == "E" else (x, y + 1)
        points.append((x, y))
    return points
