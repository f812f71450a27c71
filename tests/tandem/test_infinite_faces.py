import pickle
from collections import Counter
from fractions import Fraction
from itertools import islice
from random import Random

import pytest
from sympy import sympify

from dfinite import (
    AllFacesModel,
    InfiniteFacesModel,
    InputError,
    LimitError,
    TandemModel,
    UndecidedError,
    asymptotics,
    counts,
    derive,
)
from dfinite.tandem.asymptotics import exact_asymptotics


def walked(faces, start, end, lengths):
    """Step by step. Only (1,-1) goes down, so a walk that arrives never rises far."""

    def weight(degree):
        pairs = ((d if isinstance(d, tuple) else (d, 10**6), z) for d, z in faces.items())
        return next((z for (d, k), z in pairs if degree >= d and (degree - d) % k == 0), 0)

    layer, totals = Counter({start: 1}), []
    for left in reversed(range(lengths)):
        totals.append(layer[end])
        earlier, layer = layer, Counter()
        for (x, y), count in earlier.items():
            if y:
                layer[x + 1, y - 1] += count
            for i in range(x + 1):
                for j in range(end[1] + left - y):
                    layer[x - i, y + j] += count * weight(i + j + 2)
    return totals


@pytest.mark.parametrize("seed", range(24))
def test_random_sets_weights_and_endpoints(seed):
    random = Random(seed)
    first, step = random.choice([(2, 1), (3, 1), (2, 2), (3, 2), (4, 2), (4, 1), (3, 3), (4, 4)])
    faces = {(first, step): random.choice([1, 1, 2, -1, Fraction(1, 2)])}
    if first > 2 and step < 3 and seed % 2:
        faces[2] = random.choice([1, 3])
    start, end = ((random.randrange(3), random.randrange(3)) for _ in range(2))
    model = InfiniteFacesModel(faces, start, end)
    expected = walked(faces, start, end, 11)
    terms = expected[model.residue :: model.period]
    assert sum(map(bool, terms)) == sum(map(bool, expected))
    assert [*islice(counts(model), len(terms))] == terms
    if (seed < 12 and step < 3) or seed % 12 == 0:
        assert derive(model, form="system").terms(len(terms)) == terms


@pytest.mark.parametrize("start, end", [((0, 0), (0, 0)), ((1, 2), (2, 0))])
def test_every_degree_agrees_with_the_determinant(start, end):
    rational, binomial = InfiniteFacesModel([(2, 1)], start, end), AllFacesModel(start, end)
    assert derive(rational).recurrence == derive(binomial).recurrence
    assert [*islice(counts(rational), 50)] == [*islice(counts(binomial), 50)]


def test_symbolic_weights():
    model = InfiniteFacesModel({2: "w", (3, 1): "z"}, end=(1, 0))
    terms = derive(model, form="system").terms(8)
    assert terms == [*islice(counts(model), 8)]
    numbers = [sympify(term).subs({"w": 2, "z": 5}) for term in terms]
    assert numbers == walked({2: 2, (3, 1): 5}, (0, 0), (1, 0), 8)


def test_a_period_and_a_residue():
    model = InfiniteFacesModel([(3, 3)], end=(1, 0))
    assert (model.period, model.residue) == (3, 2)
    terms = walked({(3, 3): 1}, (0, 0), (1, 0), 15)[2::3]
    assert derive(model, form="system").terms(5) == terms


def test_one_set_has_one_model():
    even = InfiniteFacesModel([(4, 2)])
    assert even == InfiniteFacesModel([4, 6, (8, 4), (10, 4)]) == pickle.loads(pickle.dumps(even))
    assert InfiniteFacesModel([(4, 2), (3, 2)]) == InfiniteFacesModel([(3, 1)])
    assert InfiniteFacesModel([2, (4, 2)]) == InfiniteFacesModel([(2, 2)]) != even
    assert InfiniteFacesModel({3: "z", (4, 2): "w"}).subs(z=0, w=1) == even
    assert InfiniteFacesModel({3: 1, (4, 2): "w"}).subs(w=0) == TandemModel([3])


@pytest.mark.parametrize(
    "faces", ["even", [3, 4], [(1, 2)], [(4, 0)], [(4, 2, 1)], {(4, 2): 0}, {(4, 2): 1, 6: 2}]
)
def test_bad_faces(faces):
    with pytest.raises(InputError):
        InfiniteFacesModel(faces)


def test_a_large_set_has_terms_but_no_recurrence():
    model = InfiniteFacesModel([(12, 1)])
    with pytest.raises(LimitError, match="order"):
        derive(model)
    assert [*islice(counts(model), 35)][:15] == walked({(12, 1): 1}, (0, 0), (0, 0), 15)


def test_the_theorem_for_finite_sets_is_not_applied():
    model = InfiniteFacesModel([(2, 1)])
    with pytest.raises(UndecidedError, match="finite"):
        exact_asymptotics(model)
    found = asymptotics(model, digits=8)
    assert (found.theorem, found.growth, found.exponent) == (None, 8, -4)
    assert derive(model).estimate is None
