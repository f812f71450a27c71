"""Walks of any model at an exact length, by the recursive method of Nijenhuis and Wilf.

A layer of the table holds, for one time, the weight of the ways to finish from each point: a
polynomial in x for each height. About 2√n of the n layers are in memory at once.
"""

from collections.abc import Iterable, Iterator
from itertools import accumulate
from math import isqrt

from flint import fmpz, fmpz_poly

from dfinite import budget
from dfinite.budget import report
from dfinite.rings.numbers import over_common_integer
from dfinite.tandem.all_faces import AllFacesModel
from dfinite.tandem.model import Point, TandemModel
from dfinite.tandem.walk import SOUTH_EAST, TandemWalk

Layer = list[fmpz_poly]

_ZERO = fmpz_poly()


class WalkTable:
    """The walks of one length, ranked from 0 to `total` - 1.

    The weights are scaled to integers, and each walk has as many ranks as its weight.
    """

    def __init__(self, model: TandemModel | AllFacesModel, length: int) -> None:
        self._start, self._end, self._length = model.start, model.end, length
        # With all face degrees there is no list of levels.
        weights = model.weights if isinstance(model, TandemModel) else {}
        numerators, scale = over_common_integer([*weights.values()])
        self._scale, self._levels = (
            int(scale),
            dict(zip(weights, map(int, numerators), strict=True)),
        )
        self._stride = isqrt(length) + 1
        what = f"the memory in MB for an exact sample of length {length}"
        if self._levels and self._end:
            what += " (the window method needs little)"
        budget.require("megabytes", self._bytes() >> 20, what)
        self._kept = {length: (layer := self._last_layer())}
        for time in reversed(range(length)):
            layer = self._layer(time, layer)
            if time % self._stride == 0:
                self._kept[time] = layer
            report("counting walks", length - time, length)
        self.total = int(_entry(layer, *self._start))

    def unrank(self, ranks: Iterable[int]) -> list[TandemWalk]:
        """The walks of those ranks. They advance together, so that each layer is rebuilt once."""
        states = [(fmpz(rank), *self._start) for rank in ranks]
        walks: list[list[Point]] = [[] for _ in states]
        for time, layer in enumerate(self._layers_after_the_start(), 1):
            for k, (rank, x, y) in enumerate(states):
                for (dx, dy), weight in self._steps(x, len(layer) - y):
                    share = weight * _entry(layer, x + dx, y + dy)
                    if rank < share:
                        walks[k].append((dx, dy))
                        states[k] = rank // weight, x + dx, y + dy
                        break
                    rank -= share
            report("choosing steps", time, self._length)
        return [TandemWalk(steps, self._start) for steps in walks]

    def _steps(self, x: int, room: int) -> Iterator[tuple[Point, int]]:
        yield SOUTH_EAST, self._scale
        if self._levels:
            yield from (((j - r, j), z) for r, z in self._levels.items() for j in range(r + 1))
        else:
            yield from (((-i, j), 1) for j in range(room) for i in range(x + 1))

    def _layers_after_the_start(self) -> Iterator[Layer]:
        for first in range(0, self._length, self._stride):
            last = min(first + self._stride, self._length)
            block = [self._kept[last]]
            for time in range(last - 1, first, -1):
                block.append(self._layer(time, block[-1]))
            while block:
                yield block.pop()

    def _box(self, time: int) -> tuple[int, int]:
        """The width and height that hold the walks: only (1,-1) leads right or down."""
        a, b = self._start
        heights = [b + max(self._levels) * time] if self._levels else []
        heights += [self._end[1] + self._length - time] if self._end else []
        return a + time + 1, min(heights) + 1

    def _last_layer(self) -> Layer:
        width, height = self._box(self._length)
        if self._end is None:
            return [fmpz_poly([1] * width)] * height
        c, d = self._end
        return [_ZERO] * d + [fmpz_poly([1]).left_shift(c)]

    def _layer(self, time: int, later: Layer) -> Layer:
        width, height = self._box(time)
        faces = self._by_levels(later, height) if self._levels else _by_any_face(later, width)
        layer = []
        for y in range(height):
            if self._levels:
                # No step adds more than p to (p+1)·x + y.
                (a, b), p = self._start, max(self._levels)
                width = max(0, a + 1 + (p * time + b - y) // (p + 1))
            south_east = _times(self._scale, _row(later, y - 1).right_shift(1))
            layer.append((_row(faces, y) + south_east).truncate(width))
        return layer

    def _by_levels(self, later: Layer, height: int) -> Layer:
        """The steps of level r lead to r+1 neighbours on a diagonal: a difference of two sums."""
        p = max(self._levels)
        # diagonals[y] has at x+p the sum of the entries (x+s, y+s) over s ≥ 0, for x ≥ -p.
        rows = (row.left_shift(p) for row in reversed(later))
        diagonals = list(accumulate(rows, lambda above, row: row + above.right_shift(1)))[::-1]
        faces = []
        for y in range(min(height, len(later))):
            total = beyond = _ZERO
            for r, z in self._levels.items():
                total += _times(z, diagonals[y].right_shift(p - r))
                beyond += _times(z, _row(diagonals, y + r + 1))
            faces.append(total - beyond.right_shift(p + 1))
        return faces

    def _bytes(self) -> int:
        """The layers in memory, at their largest: half-way for a fixed end, else at the end."""
        n = self._length
        width, height = self._box(n // 2 if self._end else n)
        growth = self._scale + sum((r + 1) * z for r, z in self._levels.items())
        bits = n // 2 * (growth.bit_length() if self._levels else 4)
        return 2 * self._stride * width * height * (bits // 8 + 48)


def _by_any_face(later: Layer, width: int) -> Layer:
    """The sum of the entries to the left of each point and above it."""
    columns = accumulate(reversed(later))
    return [fmpz_poly(list(accumulate(row[x] for x in range(width)))) for row in columns][::-1]


def _times(z: int, row: fmpz_poly) -> fmpz_poly:
    return row if z == 1 else row * z


def _row(layer: Layer, y: int) -> fmpz_poly:
    return layer[y] if 0 <= y < len(layer) else _ZERO


def _entry(layer: Layer, x: int, y: int) -> fmpz:
    return _row(layer, y)[x] if x >= 0 else fmpz()
