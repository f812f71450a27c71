from itertools import combinations, product

import pytest

from dfinite.errors import InputError
from dfinite.tandem.maps.triples import PathTriple
from dfinite.tandem.walk import TandemWalk
from tests.tandem.enumeration import step_weights, walks


def words(east, north):
    for places in combinations(range(east + north), east) if north >= 0 else ():
        yield "".join("NE"[i in places] for i in range(east + north))


@pytest.mark.parametrize(("a", "b", "c", "d"), list(product(range(2), repeat=4)))
def test_walks_correspond_to_all_the_disjoint_triples(a, b, c, d, n=4):
    images = set()
    for steps, _ in walks(step_weights(range(2, 11)), n, (a, b), (c, d)):
        walk = TandemWalk(steps, (a, b))
        triple, k = PathTriple.from_walk(walk), n - steps.count((1, -1))
        assert triple.to_walk() == walk
        ends = [path[-1] for path in triple.points]
        assert ends == [(k, n - k - c - 1), (k, n - k), (k - 1, n - k + d + 1)]
        images.add(triple)
    accepted = set()
    for k in range(1, n + 1):
        paths = words(k - 1, n - k - c + a), words(k, n - k), words(k - 1, n - k + d - b)
        for triple in product(*paths):
            try:
                accepted.add(PathTriple(*triple, (a, b)))
            except InputError:
                continue
    assert images == accepted != set()


def test_what_has_no_triple():
    with pytest.raises(InputError, match="no face step"):
        PathTriple.from_walk(TandemWalk([(1, -1)]))
    with pytest.raises(InputError, match="word in N and E"):
        PathTriple("S", "E", "")
    with pytest.raises(InputError, match="one east step more"):
        PathTriple("E", "E", "")
