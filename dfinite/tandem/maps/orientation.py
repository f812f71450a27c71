"""Marked plane bipolar orientations, as planar maps."""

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
from dfinite.tandem.maps.validation import validate

Edges = tuple[int, ...]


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

    Vertices and edges are numbered from 0. With all edges pointing up, `outgoing[v]` and
    `incoming[v]` list the edges at the vertex v from left to right. The marks `west` and `east`
    are by default the source and the sink. The outer edges from the source to `west` and from
    `east` to the sink are dashed; the others are plain.

    The constructor checks the definition. Orientations are equal when only their numbering differs.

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
        validate(out, into, west, east)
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
        """Check the definition, raising InputError if it fails."""
        validate(self.outgoing, self.incoming, self.west, self.east)

    @cached_property
    def source(self) -> int:
        return self.incoming.index(())

    @cached_property
    def sink(self) -> int:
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
        """The inner faces: one opens between any two neighbouring outgoing edges."""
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
        """(a, b, c, d): `west` cuts the left boundary into a and b+1 edges from the bottom up,
        and `east` cuts the right boundary into c+1 and d edges.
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
        """A `networkx.MultiDiGraph` whose edge keys are the edges' numbers.

        Vertices carry `outgoing` and `incoming`, and edges `dashed`; the graph carries the poles
        and the marks.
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
