"""Which walks, or which plane bipolar orientations, are counted."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import gcd
from typing import Any

from flint import fmpq

from dfinite import budget
from dfinite.errors import InputError, excerpt
from dfinite.rings.laurent import polynomial_scalar, require_short
from dfinite.rings.numbers import (
    Number,
    assignment,
    decimal,
    exact,
    python_number,
    require_numbers,
    scalar,
    whole,
)
from dfinite.rings.parameters import Scalar, parameter, parameters_of, specialised

Point = tuple[int, int]
_LETTER = re.compile(r"[^\W\d_](_?[0-9]+)?")
Faces = Iterable[int] | Mapping[int, Any]


@dataclass(frozen=True, init=False)
class TandemModel:
    """Weighted tandem walks in the quadrant from `start` to `end`.

    The steps are (1,-1) and, for each allowed face degree r+2, the steps (-i,j) with i+j = r. Walks
    of length n from (0,b) to (c,0) are the plane bipolar orientations with n+1 edges, those inner
    faces, and outer boundaries of lengths b+1 and c+1 (Kenyon, Miller, Sheffield, Wilson).

    Args:
        faces: A list of face degrees, or a dict from degrees to weights. A weight is a rational
            number, a letter, or a SymPy polynomial, and 0 leaves the degree out. The model keeps
            the pairs (degree, weight).
        start: The point at which the walks start.
        end: The point at which they end, or None for walks that end anywhere.

    Example:
        >>> from itertools import islice
        >>> from dfinite import TandemModel, counts
        >>> list(islice(counts(TandemModel([3, 4])), 8))
        [1, 0, 0, 1, 1, 5, 7, 42]
        >>> TandemModel({3: 2, 4: "1/2"}).period, TandemModel([3], end=(1, 0)).residue
        (1, 2)
    """

    faces: tuple[tuple[int, Number], ...]
    start: Point
    end: Point | None

    def __init__(self, faces: Faces, start: Point = (0, 0), end: Point | None = (0, 0)) -> None:
        vars(self).update(faces=_faces(faces), start=point(start, "start"))
        vars(self)["end"] = None if end is None else point(end, "end")

    @classmethod
    def with_boundaries(cls, faces: Faces, left: int = 1, right: int = 1) -> TandemModel:
        """The orientations whose outer boundaries have `left` and `right` edges.

        Args:
            faces: The face degrees, as for `TandemModel`.
            left: The number of edges on the left outer boundary.
            right: The number on the right one.

        Returns:
            The model of the walks from (0, left-1) to (right-1, 0).

        Example:
            >>> from dfinite import TandemModel
            >>> print(TandemModel.with_boundaries([3, 4], left=2, right=3))
            faces 3, 4; walks from (0, 1) to (2, 0)
        """
        return cls(faces, *endpoints(left, right))

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of those in the weights."""
        return tuple(parameters_of(*(z for _, z in self.faces)))

    def subs(self, values: Mapping[Any, object] | None = None, /, **named: object) -> TandemModel:
        """With values for parameters. A weight that becomes 0 may lengthen the period.

        Args:
            values: A dict from parameters, or their names, to values.
            **named: The same as keywords.

        Returns:
            The model with these weights.

        Example:
            >>> from dfinite import TandemModel
            >>> TandemModel({3: "z", 4: 1}).subs(z=0) == TandemModel([4])
            True
        """
        given = assignment(values, named)
        return TandemModel({d: specialised(z, given) for d, z in self.faces}, self.start, self.end)

    @property
    def general_weights(self) -> dict[int, Scalar]:
        """z_r, by the level r = degree - 2."""
        return {degree - 2: scalar(weight) for degree, weight in self.faces}

    @property
    def weights(self) -> dict[int, fmpq]:
        """The same for a method that needs numbers."""
        require_numbers(self.parameters, "this")
        return {degree - 2: exact(weight) for degree, weight in self.faces}

    @property
    def steps(self) -> dict[Point, fmpq]:
        """The weight of each step."""
        faces = {(i - r, i): z for r, z in self.general_weights.items() for i in range(r + 1)}
        return {(1, -1): fmpq(1), **faces}

    @property
    def iota(self) -> int:
        """The gcd ι of the face degrees. Each step adds 2 to x - y, modulo ι."""
        return gcd(*(degree for degree, _ in self.faces))

    @property
    def is_empty(self) -> bool:
        """Whether there is no walk of any length."""
        if self.end is None:
            return False
        (a, b), (c, d) = self.start, self.end
        if self.faces[-1][0] == 2:
            return not c - a == b - d >= 0
        return self.iota % 2 == 0 and (a + b + c + d) % 2 == 1

    @property
    def period(self) -> int:
        """a(k) counts the walks of length period·k + residue; no other length has any."""
        return 1 if self.is_empty or self.end is None else self.iota // gcd(2, self.iota)

    @property
    def residue(self) -> int:
        """The remainder, modulo `period`, of the length of every walk."""
        if self.is_empty or self.end is None:
            return 0
        (a, b), (c, d) = self.start, self.end
        gain = (c - d) - (a - b)
        return _half(gain, self.iota) % self.period

    @property
    def expected_order(self) -> int:
        """The order of the recurrence for generic weights: the number of moments in play."""
        p = self.faces[-1][0] - 2
        if self.end is None:
            return p + 1
        moments = (p + 2) ** 2 // 4 if self.iota % 2 == 0 else (p + 1) * (p + 2) // 2
        return 0 if self.is_empty else moments // self.period

    def require(self) -> None:
        """Refuse a model that is past the limits."""
        budget.require("face", self.faces[-1][0], "the largest face degree")
        budget.require(
            "endpoint", max(self.start + (self.end or ())), "a coordinate of an endpoint"
        )
        for _, z in self.faces:
            require_short(z, "a weight")

    def __str__(self) -> str:
        faces = ", ".join(
            str(degree) if weight == 1 else f"{degree} (weight {decimal(weight)})"
            for degree, weight in self.faces
        )
        return f"faces {faces}; walks from {self.start} to {self.end or 'anywhere'}"


def endpoints(left: int, right: int) -> tuple[Point, Point]:
    """The start and end of the walks of orientations with these outer boundary lengths."""
    left, right = whole(left, "a boundary length"), whole(right, "a boundary length")
    if min(left, right) < 1:
        raise InputError("an outer boundary has at least one edge")
    return (0, left - 1), (right - 1, 0)


def _half(gain: int, iota: int) -> int:
    """An n with 2n ≡ gain (mod ι), where there is one."""
    return (gain + iota * (gain % 2)) // 2


def _faces(faces: Faces) -> tuple[tuple[int, Number], ...]:
    if isinstance(faces, str) or not isinstance(faces, Iterable):
        raise InputError(f"faces are a list of degrees or a dict of weights, not {excerpt(faces)}")
    weights: dict[int, fmpq] = {}
    for given, weight in faces.items() if isinstance(faces, Mapping) else ((f, 1) for f in faces):
        degree = whole(given, "a face degree")
        if degree < 2:
            raise InputError(f"a face degree is at least 2, not {decimal(degree)}")
        if degree in weights:
            raise InputError(f"the face degree {decimal(degree)} is given twice")
        is_letter = isinstance(weight, str) and _LETTER.fullmatch(weight.strip())
        if isinstance(weight, str) and not is_letter and _LETTER.search(weight):
            raise InputError(
                f"the weight {excerpt(weight)} is not an exact number or a letter; "
                "give a polynomial as a SymPy expression"
            )
        weights[degree] = polynomial_scalar(
            parameter(is_letter[0]) if is_letter else weight, "a weight"
        )
    if not any(weights.values()):
        raise InputError("at least one face degree with a non-zero weight is needed")
    return tuple((degree, python_number(z)) for degree, z in sorted(weights.items()) if z)


def point(given: Point, name: str) -> Point:
    """A point of the quadrant; `name` names it in a message."""
    if isinstance(given, str) or not isinstance(given, Iterable) or len(pair := tuple(given)) != 2:
        raise InputError(f"the {name} is a pair of coordinates, not {excerpt(given)}")
    x, y = (whole(coordinate, f"a coordinate of the {name}") for coordinate in pair)
    if min(x, y) < 0:
        raise InputError(f"the {name} has a negative coordinate, so it is outside the quadrant")
    return x, y
