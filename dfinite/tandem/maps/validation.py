"""The definition of a marked bipolar orientation, checked on a bare rotation system."""

from collections.abc import Sequence

from dfinite.errors import InputError

Rotations = Sequence[Sequence[int]]


def validate(outgoing: Rotations, incoming: Rotations, west: int, east: int) -> None:
    """Raise InputError unless the edges form a planar map, oriented without a cycle, whose only
    source and only sink lie on the outer face, with lawful marks `west` and `east`.
    """
    if len(outgoing) != len(incoming):
        raise InputError("every vertex needs a list of outgoing edges and one of incoming edges")
    tails, heads = _owners(outgoing, "outgoing"), _owners(incoming, "incoming")
    if len(tails) != len(heads) or not tails:
        raise InputError("an orientation has at least one edge, each with a tail and a head")
    source, sink = _pole(incoming, "source"), _pole(outgoing, "sink")
    _require_acyclic(outgoing, incoming, heads, source)

    # Dart 2e runs along the edge e and dart 2e+1 against it. The next dart around a face is the
    # clockwise neighbour of the opposite dart.
    following = [0] * (2 * len(tails))
    for out, into in zip(outgoing, incoming, strict=True):
        clockwise = [2 * e for e in out] + [2 * e + 1 for e in reversed(into)]
        for k, dart in enumerate(clockwise):
            following[clockwise[k - 1] ^ 1] = dart
    unseen = [True] * len(following)
    outer = _contour(following, unseen, 2 * outgoing[source][0])
    faces = 1 + sum(bool(_contour(following, unseen, d)) for d in range(len(unseen)) if unseen[d])
    if len(outgoing) - len(tails) + faces != 2:
        raise InputError("the map is not planar: it fails Euler's formula")
    if 2 * incoming[sink][-1] + 1 not in outer:
        raise InputError("the source and the sink are not both on the outer face")

    left = [dart // 2 for dart in outer if dart % 2 == 0]
    right_downwards = [dart // 2 for dart in outer if dart % 2]
    bridges = set(left) & set(right_downwards)
    _require_mark("west", west, left, tails, incoming, bridges)
    _require_mark("east", east, right_downwards, heads, outgoing, bridges)


def _owners(rotations: Rotations, kind: str) -> list[int]:
    """The vertex at which each edge is listed."""
    owners = [-1] * sum(map(len, rotations))
    for vertex, edges in enumerate(rotations):
        for edge in edges:
            if not 0 <= edge < len(owners) or owners[edge] >= 0:
                raise InputError(f"the {kind} edges must be 0 to {len(owners) - 1}, once each")
            owners[edge] = vertex
    return owners


def _pole(rotations: Rotations, name: str) -> int:
    poles = [vertex for vertex, edges in enumerate(rotations) if not edges]
    if len(poles) != 1:
        raise InputError(f"a bipolar orientation has one {name}, not {len(poles)}")
    return poles[0]


def _require_acyclic(
    outgoing: Rotations, incoming: Rotations, heads: list[int], source: int
) -> None:
    """Kahn's topological sort. With one source, it also shows that the map is connected."""
    waiting = list(map(len, incoming))
    ready = [source]
    while ready:
        for edge in outgoing[ready.pop()]:
            waiting[heads[edge]] -= 1
            if not waiting[heads[edge]]:
                ready.append(heads[edge])
    if any(waiting):
        raise InputError("the orientation has a directed cycle")


def _contour(following: list[int], unseen: list[bool], dart: int) -> list[int]:
    darts = []
    while unseen[dart]:
        unseen[dart] = False
        darts.append(dart)
        dart = following[dart]
    return darts


def _require_mark(
    name: str, mark: int, side: list[int], near: list[int], back: Rotations, bridges: set[int]
) -> None:
    """Follow an outer `side` from its pole: until the mark, each edge borders an inner face and
    is the only way `back` from the vertex that it leads to.
    """
    for edge in side:
        behind = back[near[edge]]
        if len(behind) > 1 or bridges.intersection(behind):
            break
        if near[edge] == mark:
            return
    raise InputError(
        f"the {name} mark must be joined to its pole by outer edges that border inner faces "
        "and that no other edge merges with"
    )
