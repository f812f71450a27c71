"""An upward drawing of a bipolar orientation without crossings.

Each vertex gets a level, and each edge a bend on every level that it passes. The points of a level
keep their left-to-right order in the map, so no two edges cross, wherever the points are moved.
They are relaxed towards their neighbours, as in the layered drawings of Sugiyama, Tagawa and Toda.
"""

from itertools import accumulate, pairwise

from dfinite import budget
from dfinite.budget import report
from dfinite.tandem.maps.orientation import BipolarOrientation

Polyline = list[tuple[float, float]]

_FEWEST_LEVELS = 120
_MOST_SWEEPS = 120
_MOST_MOVES = 4_000_000
_BYTES_PER_BEND = 1000


def upward_layout(orientation: BipolarOrientation) -> list[Polyline]:
    """For each edge, a polyline from its tail up to its head."""
    order = orientation.edges_from_the_left()
    ys = _levels(orientation, order)
    bends = sum(ys[head] - ys[tail] for tail, head in orientation.edges)
    budget.require("megabytes", bends * _BYTES_PER_BEND >> 20, "the memory in MB for the picture")
    rows: list[dict[int, None]] = [{} for _ in range(max(ys) + 1)]
    paths: list[list[int]] = [[] for _ in order]
    for edge in order:
        tail, head = orientation.edges[edge]
        first = len(ys)
        ys.extend(range(ys[tail] + 1, ys[head]))
        paths[edge] = [tail, *range(first, len(ys)), head]
        for point in paths[edge]:
            rows[ys[point]].setdefault(point)
    # Each face claims a lens, so the points on its left side need that much room on their right.
    room = [0.0] * len(ys)
    for face in orientation.faces:
        side = [point for edge in face.left for point in paths[edge][1:]][:-1]
        height = len(side) + 1
        for rise, point in enumerate(side, 1):
            room[point] = (rise * (height - rise)) ** 0.8 / height**1.4
    xs = _relaxed([list(row) for row in rows], paths, room)
    return [[(xs[point], ys[point]) for point in path] for path in paths]


def _levels(orientation: BipolarOrientation, order: list[int]) -> list[int]:
    """The longest path from the source less the longest to the sink.

    Every edge then spans two levels or more, so that parallel edges bend apart.
    """
    below, above = [0] * len(orientation.outgoing), [0] * len(orientation.outgoing)
    edges = [orientation.edges[edge] for edge in order]
    for tail, head in edges:
        below[head] = max(below[head], below[tail] + 1)
    for tail, head in reversed(edges):
        above[tail] = max(above[tail], above[head] + 1)
    height = below[orientation.sink]
    stretch = max(1, _FEWEST_LEVELS // (2 * height))
    return [stretch * (height + down - up) for down, up in zip(below, above, strict=True)]


def _relaxed(rows: list[list[int]], paths: list[list[int]], room: list[float]) -> list[float]:
    size = len(room)
    xs = [0.0] * size
    neighbours: list[list[int]] = [[] for _ in range(size)]
    for path in paths:
        for lower, upper in pairwise(path):
            neighbours[lower].append(upper)
            neighbours[upper].append(lower)
    packed = [list(accumulate((room[point] for point in row[:-1]), initial=0.0)) for row in rows]
    for row, offsets in zip(rows, packed, strict=True):
        for point, offset in zip(row, offsets, strict=True):
            xs[point] = offset - offsets[-1] / 2
    # The poles stay where they are, on one vertical.
    inner = list(zip(rows, packed, strict=True))[1:-1]
    sweeps = min(_MOST_SWEEPS, _MOST_MOVES // size)
    for sweep in range(sweeps):
        report("drawing", sweep, sweeps)
        inner.reverse()
        for row, offsets in inner:
            wishes = [sum([xs[q] for q in neighbours[p]]) / len(neighbours[p]) for p in row]
            for point, x in zip(row, _spread(wishes, offsets), strict=True):
                xs[point] = x
    return xs


def _spread(wishes: list[float], offsets: list[float]) -> list[float]:
    """The nearest positions as far apart as the offsets, by pooling adjacent violators."""
    pools: list[tuple[float, int]] = []
    for wish, offset in zip(wishes, offsets, strict=True):
        total, count = wish - offset, 1
        while pools and pools[-1][0] * count > total * pools[-1][1]:
            more, others = pools.pop()
            total, count = total + more, count + others
        pools.append((total, count))
    means = (total / count for total, count in pools for _ in range(count))
    return [mean + offset for mean, offset in zip(means, offsets, strict=True)]
