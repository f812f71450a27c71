"""The bijection of Kenyon, Miller, Sheffield and Wilson between tandem walks of n steps and marked
bipolar orientations with n+1 plain edges. Both directions take linear time.

A step (1,-1) is a plain vertex. A step (-i,j) is an inner face with i+1 edges on its left side and
j+1 on its right. The walk and the orientation have the same signature.
"""

from dfinite.limits import DEFAULT_LIMITS, Limits
from dfinite.tandem.maps.orientation import BipolarOrientation
from dfinite.tandem.walk import SOUTH_EAST, TandemWalk

BYTES_PER_EDGE = 600


def to_orientation(walk: TandemWalk, limits: Limits = DEFAULT_LIMITS) -> BipolarOrientation:
    """Φ(walk): sew one vertex or one face for each step onto the right boundary.

    >>> to_orientation(TandemWalk([(0, 1), (1, -1), (-1, 0)]))
    <BipolarOrientation: vertices 3, edges 4, inner faces 2, signature (0, 0, 0, 0)>
    """
    a, _, _, d = walk.signature
    size = len(walk) + 1 + a + d
    limits.require("megabytes", size * BYTES_PER_EDGE // 10**6, "the memory for the map, in MB,")
    outgoing: list[list[int]] = [[0], []]
    incoming: list[list[int]] = [[], [0]]
    numbers = iter(range(1, size))

    def vertex() -> int:
        outgoing.append([])
        incoming.append([])
        return len(outgoing) - 1

    def join(tail: int, head: int) -> None:
        outgoing[tail].append(edge := next(numbers))
        incoming[head].append(edge)

    # The right boundary as two stacks that meet at the east mark, which tops the lower one.
    lower: list[int] = [0, 1]
    upper: list[int] = []
    for dx, dy in walk.steps:
        if dx > 0:
            if not upper:
                upper.append(vertex())
                join(lower[-1], upper[-1])
            lower.append(upper.pop())
            continue
        top = lower[-1]
        for _ in range(1 - dx):
            if len(lower) > 1:
                lower.pop()
            else:  # The face reaches below the source, by a dashed edge.
                join(source := vertex(), lower[0])
                lower[0] = source
        for _ in range(dy):
            upper.append(top)
            join(top := vertex(), upper[-1])
        join(lower[-1], top)
        lower.append(top)
    return BipolarOrientation.unchecked(outgoing, incoming, west=0, east=lower[-1])


def to_walk(orientation: BipolarOrientation) -> TandemWalk:
    """Φ⁻¹(orientation), placed so that it touches both axes.

    The plain edges are read from `west` to `east`. From the top left edge of a face, cross the face
    to its bottom right edge; from any other edge, cross its head to the leftmost edge above.
    """
    topped = {face.left[-1]: face for face in orientation.faces}
    edge, last = (
        orientation.outgoing[orientation.west][0],
        orientation.incoming[orientation.east][-1],
    )
    steps = []
    while edge != last:
        if face := topped.get(edge):
            steps.append((1 - len(face.left), len(face.right) - 1))
            edge = face.right[0]
        else:
            steps.append(SOUTH_EAST)
            edge = orientation.outgoing[orientation.edges[edge][1]][0]
    return TandemWalk(steps)
