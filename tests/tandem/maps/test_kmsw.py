import pickle
import random
from collections import Counter
from itertools import permutations, product

import pytest

from dfinite.budget import Limits, listening
from dfinite.errors import InputError, LimitError
from dfinite.tandem.maps.involutions import rho, sigma
from dfinite.tandem.maps.kmsw import to_orientation, to_walk
from dfinite.tandem.maps.orientation import BipolarOrientation
from dfinite.tandem.maps.triples import PathTriple
from dfinite.tandem.walk import TandemWalk
from tests.tandem.enumeration import step_weights, walks

STEPS = list(step_weights([2, 3, 4]))
SHORT = [TandemWalk(steps) for n in range(5) for steps in product(STEPS, repeat=n)]
_rng = random.Random(1)
LONG = [
    TandemWalk(_rng.choices([*step_weights([2, 5, 7]), *[(1, -1)] * 15], k=60)) for _ in range(30)
]


@pytest.fixture(scope="module")
def pairs():
    return [(walk, to_orientation(walk)) for walk in SHORT + LONG]


def test_round_trip_through_valid_and_distinct_maps(pairs):
    for walk, orientation in pairs:
        orientation.validate()
        assert to_walk(orientation) == walk
    assert len({orientation for _, orientation in pairs}) == len(pairs)


def test_statistics_correspond(pairs):
    for walk, orientation in pairs:
        assert orientation.signature == walk.signature
        assert len(orientation.edges) - len(orientation.dashed) == len(walk) + 1
        types = Counter((1 - len(f.left), len(f.right) - 1) for f in orientation.faces)
        assert types == Counter(step for step in walk.steps if step != (1, -1))
        assert orientation.face_degrees == walk.face_degrees
        white = {orientation.west, orientation.east}
        white.update(v for edge in orientation.dashed for v in orientation.edges[edge])
        assert len(orientation.outgoing) - len(white) == walk.steps.count((1, -1))


def test_involutions(pairs):
    for walk, orientation in (pair for pair in pairs if len(pair[0]) != 4):
        a, b, c, d = walk.signature
        for involution, signature in (rho, (d, c, b, a)), (sigma, (d, b, c, a)):
            image = involution(orientation)
            image.validate()
            assert image.signature == signature
            assert image.face_degrees == walk.face_degrees
            assert involution(image) == orientation
            assert involution(walk) == to_walk(image)
        assert rho(sigma(orientation)) == sigma(rho(orientation))


def _rotations(edges, vertices):
    """Every way to deal the edges, in order, to the vertices."""
    for owners in product(range(vertices), repeat=len(edges)):
        if list(owners) == sorted(owners):
            yield [
                [e for e, o in zip(edges, owners, strict=True) if o == v] for v in range(vertices)
            ]


@pytest.mark.parametrize(("size", "baxter"), [(1, 1), (2, 2), (3, 6), (4, 22)])
def test_the_validator_accepts_exactly_the_images(size, baxter):
    """Try all rotation systems with the source first and the sink last."""
    accepted = set()
    for vertices in range(1, size + 1):
        for out, order in product(_rotations(range(size), vertices), permutations(range(size))):
            for into in _rotations(order, vertices) if all(out) else ():
                try:
                    plain = BipolarOrientation([*out, []], [[], *into])
                except InputError:
                    continue
                for west, east in product(range(vertices + 1), repeat=2):
                    try:
                        accepted.add(BipolarOrientation(plain.outgoing, plain.incoming, west, east))
                    except InputError:
                        continue
    assert sum(not orientation.dashed for orientation in accepted) == baxter
    images = (to_orientation(walk) for walk in SHORT if len(walk) < size)
    assert accepted == {image for image in images if len(image.edges) == size}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([[0, 1], []], [[], [1, 0]]), "outer face"),
        (([[0, 1, 2], []], [[], [2, 1, 0]]), "not planar"),
        (([[0], [1], [2, 3], []], [[], [0, 2], [1], [3]]), "directed cycle"),
        (([[0], [1], []], [[], [], [0, 1]]), "one source"),
        (([[0, 0], []], [[], [0, 1]]), "once each"),
        (([[0], []], [[0]]), "every vertex"),
        (([[0], [1], []], [[], [0], [1]], 1), "west mark"),
        (([[0], []], [[], [0]], 0, 7), "east mark"),
        ((3, 4), "list of edges"),
    ],
)
def test_invalid_maps_are_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        BipolarOrientation(*arguments)


def test_digons_with_triangles_are_counted_by_tutte():
    found = walks(step_weights([3]), 9, (0, 0), (0, 0))
    maps = {to_orientation(TandemWalk(steps)) for steps, _ in found}
    assert len(maps) == 42
    assert {(len(m.left_boundary), len(m.right_boundary), len(m.outgoing)) for m in maps} == {
        (1, 1, 5)
    }


def test_deep_maps_need_no_recursion():
    walk = TandemWalk([(0, 1)] * 3000 + [(1, -1)] * 3000 + [(-1, 0)] * 3000)
    orientation = pickle.loads(pickle.dumps(to_orientation(walk)))
    orientation.validate()
    assert to_walk(sigma(sigma(orientation))) == walk


def test_networkx_sees_a_planar_acyclic_graph():
    networkx = pytest.importorskip("networkx")
    orientation = to_orientation(LONG[0])
    graph = orientation.to_networkx()
    assert networkx.is_directed_acyclic_graph(graph)
    assert networkx.is_planar(networkx.Graph(graph))
    assert graph.number_of_edges() == len(orientation.edges)
    assert [v for v, degree in graph.in_degree if not degree] == [graph.graph["source"]]


@pytest.mark.parametrize(
    "arguments",
    [([(1, 0)],), ([(0, -1)],), ([(0, 0.5)],), ([(1, -1)], (0, 0)), (5,), ([1],), (["01"],)],
)
def test_invalid_walks_are_refused(arguments):
    with pytest.raises(InputError):
        TandemWalk(*arguments)


@pytest.mark.parametrize("function", [to_orientation, PathTriple.from_walk])
def test_a_huge_face_is_refused_at_once(function):
    with pytest.raises(LimitError):
        function(TandemWalk([(0, 10**12)]), limits=Limits())


@pytest.mark.parametrize("function", [to_orientation, to_walk, rho, sigma, PathTriple.from_walk])
def test_a_bare_list_of_steps_is_refused(function):
    with pytest.raises(InputError, match="expected"):
        function([(0, 1)])


def test_a_long_walk_reports_and_comes_back(monkeypatch):
    monkeypatch.setattr("dfinite.tandem.walk._BATCH", 4)
    steps, heard = [(0, 1), (1, -1), (-1, 0)] * 3, []
    with listening(lambda *progress: heard.append(progress)):
        assert list(to_walk(to_orientation(TandemWalk(steps))).steps) == steps
    assert [done for stage, done, _ in heard if stage == "sewing the map"] == [0, 4, 8]
