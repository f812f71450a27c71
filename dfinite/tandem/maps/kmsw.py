"""The bijection of Kenyon, Miller, Sheffield and Wilson between tandem walks of n steps and marked
bipolar orientations with n+1 plain edges. Both directions take linear time.

A step (1,-1) is a plain vertex. A step (-i,j) is an inner face with i+1 edges on its left side and
j+1 on its right. The walk and the orientation have the same signature.
"""

from collections.abc import Iterator
from itertools import accumulate, count, pairwise

from dfinite import budget
from dfinite.budget import IN_FORCE, Limits
from dfinite.tandem.maps.orientation import BipolarOrientation, require_an_orientation
from dfinite.tandem.walk import SOUTH_EAST, TandemWalk, in_progress, require_a_walk

BYTES_PER_EDGE = 600


@budget.scoped
def to_orientation(walk: TandemWalk, *, limits: Limits = IN_FORCE) -> BipolarOrientation:
    """The bijection Φ of Kenyon, Miller, Sheffield and Wilson, from a walk to its map.

    It sews one vertex or one face for each step onto the right boundary.

    Args:
        walk: A `TandemWalk`.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        The `BipolarOrientation`, with one plain edge more than the walk has steps.

    Example:
        >>> from dfinite.tandem import TandemWalk, to_orientation
        >>> to_orientation(TandemWalk([(0, 1), (1, -1), (-1, 0)]))
        <BipolarOrientation: vertices 3, edges 4, inner faces 2, signature (0, 0, 0, 0)>
    """
    require_a_walk(walk)
    a, _, _, d = walk.signature
    size = len(walk) + 1 + a + d
    budget.require("megabytes", size * BYTES_PER_EDGE // 10**6, "the memory for the map, in MB,")
    # Each edge is made to the right of all the earlier ones at its two ends.
    tails, heads, vertices = [0], [1], count(2)
    # The right boundary as two stacks that meet at the east mark, which tops the lower one.
    lower: list[int] = [0, 1]
    upper: list[int] = []
    for dx, dy in in_progress(walk.steps, "sewing the map"):
        top = lower[-1]
        if dx > 0 and upper:
            lower.append(upper.pop())
            continue
        if dx > 0:
            top = next(vertices)
        for _ in range(1 - dx):
            if len(lower) > 1:
                lower.pop()
            else:  # The face reaches below the source, by a dashed edge.
                heads.append(lower[0])
                lower[0] = next(vertices)
                tails.append(lower[0])
        for _ in range(dy):
            upper.append(top)
            heads.append(top)
            tails.append(top := next(vertices))
        tails.append(lower[-1])
        heads.append(top)
        lower.append(top)
    order = next(vertices)
    return BipolarOrientation.unchecked(
        _by_vertex(tails, order), _by_vertex(heads, order), west=0, east=lower[-1]
    )


def _by_vertex(ends: list[int], order: int) -> Iterator[list[int]]:
    """The edges at each vertex, by a counting sort.

    A list for each vertex, all alive at once, would keep the garbage collector rescanning them.
    """
    degrees = [0] * order
    for vertex in in_progress(ends, "edges of the map"):
        degrees[vertex] += 1
    free, edges = list(accumulate(degrees, initial=0)), [0] * len(ends)
    for edge, vertex in enumerate(in_progress(ends, "edges of the map")):
        edges[free[vertex]] = edge
        free[vertex] += 1
    return (edges[stop - degree : stop] for stop, degree in zip(free, degrees, strict=False))


def to_walk(orientation: BipolarOrientation) -> TandemWalk:
    """The inverse of `to_orientation`.

    The plain edges are read from `west` to `east`. From the top left edge of a face, cross the face
    to its bottom right edge; from any other edge, cross its head to the leftmost edge above.

    Args:
        orientation: A `BipolarOrientation`.

    Returns:
        The `TandemWalk` Φ⁻¹(orientation), placed so that it touches both axes.

    Example:
        >>> from dfinite.tandem import BipolarOrientation, to_walk
        >>> to_walk(BipolarOrientation([[0, 2], [1], []], [[], [0], [1, 2]]))
        TandemWalk([(1, -1), (-1, 0)], start=(0, 1))
    """
    require_an_orientation(orientation)
    outgoing, incoming, ends = orientation.outgoing, orientation.incoming, orientation.edges
    neighbour = {left: right for edges in outgoing for left, right in pairwise(edges)}
    edge, steps = outgoing[orientation.west][0], []
    for _ in in_progress(range(len(ends) - len(orientation.dashed) - 1), "reading the map"):
        tail, head = ends[edge]
        if edge == incoming[head][-1]:
            steps.append(SOUTH_EAST)
            edge = outgoing[head][0]
            continue
        dx = dy = 0
        while edge not in neighbour:
            edge, dx = incoming[tail][-1], dx - 1
            tail = ends[edge][0]
        edge = neighbour[edge]
        vertex = ends[edge][1]
        while vertex != head:
            vertex, dy = ends[outgoing[vertex][0]][1], dy + 1
        steps.append((dx, dy))
    return TandemWalk(steps)
