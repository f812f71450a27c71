"""Marked plane bipolar orientations, as planar maps, and the check of their definition."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

from dfinite.errors import InputError, excerpt
from dfinite.rings.numbers import whole
from dfinite.tandem.extras import import_extra

Edges = tuple[int, ...]
Rotations = Sequence[Edges]


@dataclass(frozen=True, slots=True)
class Face:
    """An inner face: the edges of its two sides, each from the bottom up."""

    left: Edges
    right: Edges

    @property
    def degree(self) -> int:
        return len(self.left) + len(self.right)


@dataclass(frozen=True, init=False, eq=False, repr=False)
class BipolarOrientation:
    """A planar map with an acyclic orientation, one source and one sink, both on the outer face.

    Vertices and edges are numbered from 0, and all edges point up. The outer edges from the source
    to the mark `west`, and from the mark `east` to the sink, are called dashed; the others are
    plain. The constructor checks the definition. Orientations are equal when only their numbering
    differs.

    Args:
        outgoing: For each vertex, the edges that leave it, from left to right.
        incoming: For each vertex, the edges that enter it, from left to right.
        west: A marked vertex on the left boundary, by default the source.
        east: A marked vertex on the right boundary, by default the sink.

    Example:
        >>> from dfinite.tandem import BipolarOrientation
        >>> triangle = BipolarOrientation(outgoing=[[0, 2], [1], []], incoming=[[], [0], [1, 2]])
        >>> triangle.faces, triangle.signature
        ((Face(left=(0, 1), right=(2,)),), (0, 1, 0, 0))
    """

    outgoing: tuple[Edges, ...]
    incoming: tuple[Edges, ...]
    west: int
    east: int

    def __init__(
        self,
        outgoing: Iterable[Iterable[int]],
        incoming: Iterable[Iterable[int]],
        west: int | None = None,
        east: int | None = None,
    ) -> None:
        out, into = _rotations(outgoing), _rotations(incoming)
        west, east = _mark(west, into), _mark(east, out)
        _validate(out, into, west, east)
        vars(self).update(outgoing=out, incoming=into, west=west, east=east)

    @classmethod
    def unchecked(
        cls,
        outgoing: Iterable[Iterable[int]],
        incoming: Iterable[Iterable[int]],
        west: int,
        east: int,
    ) -> BipolarOrientation:
        """An orientation that is valid by construction."""
        self = object.__new__(cls)
        out, into = tuple(map(tuple, outgoing)), tuple(map(tuple, incoming))
        vars(self).update(outgoing=out, incoming=into, west=west, east=east)
        return self

    def validate(self) -> None:
        """Check the definition of a marked plane bipolar orientation.

        Raises:
            InputError: If it fails.

        Example:
            >>> from dfinite.tandem import TandemWalk, to_orientation
            >>> to_orientation(TandemWalk([(0, 1), (1, -1), (-1, 0)])).validate()
        """
        _validate(self.outgoing, self.incoming, self.west, self.east)

    @cached_property
    def source(self) -> int:
        """The vertex that no edge enters."""
        return self.incoming.index(())

    @cached_property
    def sink(self) -> int:
        """The vertex that no edge leaves."""
        return self.outgoing.index(())

    @cached_property
    def edges(self) -> tuple[tuple[int, int], ...]:
        """The tail and the head of each edge."""
        heads = {e: v for v, edges in enumerate(self.incoming) for e in edges}
        ends = [(0, 0)] * len(heads)
        for tail, edges in enumerate(self.outgoing):
            for edge in edges:
                ends[edge] = (tail, heads[edge])
        return tuple(ends)

    @cached_property
    def faces(self) -> tuple[Face, ...]:
        """The inner faces, each with the edges of its `left` and `right` side, bottom up."""
        return tuple(
            Face(self._side(left, -1), self._side(right, 0))
            for edges in self.outgoing
            for left, right in pairwise(edges)
        )

    @property
    def face_degrees(self) -> dict[int, int]:
        """The number of inner faces of each degree."""
        return dict(sorted(Counter(face.degree for face in self.faces).items()))

    @property
    def left_boundary(self) -> Edges:
        """The left outer edges, from the source to the sink."""
        return self._side(self.outgoing[self.source][0], 0)

    @property
    def right_boundary(self) -> Edges:
        """The right outer edges, from the source to the sink."""
        return self._side(self.outgoing[self.source][-1], -1)

    @property
    def signature(self) -> tuple[int, int, int, int]:
        """The numbers (a, b, c, d) that say where the marks are.

        `west` cuts the left boundary into a and b+1 edges from the bottom up, and `east` cuts the
        right boundary into c+1 and d edges.
        """
        left, right = self.left_boundary, self.right_boundary
        a = left.index(self.outgoing[self.west][0])
        c = right.index(self.incoming[self.east][-1])
        return a, len(left) - a - 1, c, len(right) - c - 1

    @cached_property
    def dashed(self) -> frozenset[int]:
        """The edges below `west` and above `east`."""
        a, _, c, _ = self.signature
        return frozenset(self.left_boundary[:a] + self.right_boundary[c + 1 :])

    def edges_from_the_left(self) -> list[int]:
        """The edges, each after all those below it or to its left."""
        order = []
        waiting = list(reversed(self.outgoing[self.source]))
        while waiting:
            order.append(edge := waiting.pop())
            head = self.edges[edge][1]
            if self.incoming[head][-1] == edge:
                waiting.extend(reversed(self.outgoing[head]))
        return order

    def to_networkx(self) -> Any:
        """The underlying graph, for networkx, which the extra `graphs` installs.

        Returns:
            A `networkx.MultiDiGraph` whose edge keys are the edges' numbers. Vertices carry
            `outgoing` and `incoming`, and edges `dashed`; the graph carries the poles and the
            marks.

        Example:
            >>> from dfinite.tandem import BipolarOrientation
            >>> triangle = BipolarOrientation([[0, 2], [1], []], [[], [0], [1, 2]])
            >>> sorted(triangle.to_networkx().edges)
            [(0, 1, 0), (0, 2, 2), (1, 2, 1)]
        """
        graph = import_extra("networkx", "graphs").MultiDiGraph(
            source=self.source, sink=self.sink, west=self.west, east=self.east
        )
        for vertex, out in enumerate(self.outgoing):
            graph.add_node(vertex, outgoing=out, incoming=self.incoming[vertex])
        for edge, (tail, head) in enumerate(self.edges):
            graph.add_edge(tail, head, key=edge, dashed=edge in self.dashed)
        return graph

    def _side(self, edge: int, flank: int) -> Edges:
        """Climb the face on the left (`flank` 0) or on the right (-1) of `edge`, to its top."""
        edges, outgoing, incoming = self.edges, self.outgoing, self.incoming
        side = [edge]
        while incoming[head := edges[edge][1]][flank] == edge and outgoing[head]:
            side.append(edge := outgoing[head][flank])
        return tuple(side)

    @cached_property
    def _shape(self) -> tuple[Edges, ...]:
        """The map renumbered from the left, which forgets the numbering it came with."""
        order = self.edges_from_the_left()
        rank = {edge: k for k, edge in enumerate(order)}
        vertices = dict.fromkeys(vertex for edge in order for vertex in self.edges[edge])
        rotations = (edges[v] for v in vertices for edges in (self.outgoing, self.incoming))
        return self.signature, *(tuple(rank[edge] for edge in edges) for edges in rotations)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, BipolarOrientation) and self._shape == other._shape

    def __hash__(self) -> int:
        return hash(self._shape)

    def __repr__(self) -> str:
        vertices, edges = len(self.outgoing), sum(map(len, self.outgoing))
        return (
            f"<BipolarOrientation: vertices {vertices}, edges {edges}, "
            f"inner faces {edges - vertices + 1}, signature {self.signature}>"
        )


def require_an_orientation(given: object) -> None:
    if not isinstance(given, BipolarOrientation):
        raise InputError(f"expected a BipolarOrientation, not {excerpt(given)}")


def _rotations(given: Iterable[Iterable[int]]) -> tuple[Edges, ...]:
    try:
        return tuple(tuple(whole(edge, "an edge") for edge in edges) for edges in given)
    except TypeError:
        raise InputError(
            f"expected a list of edges for each vertex, not {excerpt(given)}"
        ) from None


def _mark(given: int | None, rotations: Sequence[Edges]) -> int:
    """The marked vertex, or else the pole. Validation refuses a map that has no pole."""
    if given is None:
        return rotations.index(()) if () in rotations else 0
    return whole(given, "a marked vertex")


def _validate(outgoing: Rotations, incoming: Rotations, west: int, east: int) -> None:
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
