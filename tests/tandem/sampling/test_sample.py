import pickle
from collections import Counter
from fractions import Fraction
from itertools import islice
from math import exp, factorial, lcm
from random import Random

import mpmath
import pytest
from flint import fmpq

from dfinite.errors import InputError, LimitError, UndecidedError
from dfinite.reading.models import exact_counts
from dfinite.tandem.all_faces import AllFacesModel
from dfinite.tandem.model import TandemModel
from dfinite.tandem.sampling import free_end
from dfinite.tandem.sampling.free_end import Poisson
from dfinite.tandem.sampling.gluing import GluingSampler
from dfinite.tandem.sampling.sample import sample
from dfinite.tandem.sampling.table import WalkTable
from tests.tandem.enumeration import step_weights, weighted_walks


def p_value(drawn, weights):
    """Pearson's chi-square test, with the rare outcomes pooled."""
    seen = Counter(drawn)
    assert seen.keys() <= weights.keys()
    scale = seen.total() / sum(weights.values())
    cells = [(seen[outcome], float(weight * scale)) for outcome, weight in weights.items()]
    rare = [cell for cell in cells if cell[1] < 5]
    cells = [cell for cell in cells if cell[1] >= 5]
    cells += [tuple(map(sum, zip(*rare, strict=True)))] if rare else []
    assert len(cells) > 3
    statistic = sum((count - mean) ** 2 / mean for count, mean in cells)
    return mpmath.gammainc((len(cells) - 1) / 2, statistic / 2, regularized=True)


CASES = {
    "table": ({2: "1/2", 3: 2, 5: 3}, 5, (1, 0), (0, 1)),
    "triangles": ({3: 1}, 9, (0, 0), (0, 0)),
    "triangles to a point": ({3: 5}, 8, (0, 0), (2, 1)),
    "triangles from a point": ({3: 1}, 8, (1, 2), (0, 0)),
    "free end": ({3: 2, 4: "1/2"}, 4, (0, 0), None),
    "free end from inside": ({2: "1/2", 5: 2}, 3, (3, 1), None),
    "free end with digons": ({2: 2}, 5, (1, 3), None),
}


@pytest.mark.parametrize(("faces", "length", "start", "end"), CASES.values(), ids=CASES)
def test_chi_square_against_enumeration(faces, length, start, end, count=2500):
    weights = weighted_walks(faces, length, start, end)
    drawn = sample(TandemModel(faces, start, end), length, count, seed=1)
    assert drawn.exact and {walk.start for walk in drawn} == {start}
    assert p_value((walk.steps for walk in drawn), weights) > 0.001

    # The test has the power to reject the sampler that takes each possible step by its own weight.
    rng, steps = Random(1), step_weights(faces)
    prefixes = {walk[:k] for walk in weights for k in range(length + 1)}

    def myopic(walk):
        options = {step: float(z) for step, z in steps.items() if (*walk, step) in prefixes}
        return myopic((*walk, *rng.choices(list(options), options.values()))) if options else walk

    assert p_value((myopic(()) for _ in range(count)), weights) < 1e-6


@pytest.mark.parametrize(
    ("faces", "length", "start", "end"),
    [
        ({2: 2, 3: "1/2", 4: 1}, 5, (0, 1), (1, 0)),
        ({6: 2}, 6, (2, 0), (3, 1)),
        ({2: 3}, 4, (0, 2), (2, 0)),
        ({3: 2, 5: 1}, 4, (1, 0), None),
        ({3: 1}, 0, (1, 1), (1, 1)),
        ({3: 1}, 2, (0, 0), (0, 7)),
    ],
)
def test_each_walk_has_as_many_ranks_as_its_weight(faces, length, start, end):
    table = WalkTable(TandemModel(faces, start, end), length)
    scale = lcm(*(Fraction(z).denominator for z in faces.values())) ** length
    weights = {w: z * scale for w, z in weighted_walks(faces, length, start, end).items()}
    assert Counter(walk.steps for walk in table.unrank(range(table.total))) == weights


def test_all_face_degrees():
    table = WalkTable(AllFacesModel((1, 0), (1, 1)), 4)
    ranked = Counter(walk.steps for walk in table.unrank(range(table.total)))
    assert ranked == weighted_walks(range(2, 12), 4, (1, 0), (1, 1))
    assert WalkTable(AllFacesModel(), 11).total == 326240  # Baxter's b(10)


@pytest.mark.parametrize("mean", [fmpq(2, 3), fmpq(3), fmpq(101, 4)])
def test_poisson(mean):
    poisson, rng = Poisson(mean), Random(2)
    law = {k: float(mean) ** k / factorial(k) * exp(-float(mean)) for k in range(80)}
    assert p_value((poisson(rng) for _ in range(5000)), law) > 0.001


def test_the_table_takes_over_when_rejection_gives_up(monkeypatch):
    monkeypatch.setattr(free_end, "_ATTEMPTS", 1)
    drawn = sample(TandemModel([3, 4], end=None), 3, 2000, seed=3)
    assert len(drawn) == 2000
    assert p_value((walk.steps for walk in drawn), weighted_walks([3, 4], 3, (0, 0))) > 0.001


@pytest.mark.parametrize(
    ("model", "length"),
    [
        (TandemModel({3: 1, 4: "2/3"}, (2, 1), (0, 3)), 100),
        (TandemModel([3]), 30_000),
        (TandemModel({2: 10**20, 9: f"1/{10**20}"}, (7, 9), None), 3000),
        (TandemModel(range(2, 25), (30, 30), None), 1000),
        (TandemModel([5], end=None), 0),
        (AllFacesModel(), 40),
    ],
    ids=str,
)
def test_long_walks_belong_to_their_model(model, length):
    [walk] = sample(model, length, seed=4)
    assert (len(walk), walk.start) == (length, model.start) and model.end in (None, walk.end)
    assert isinstance(model, AllFacesModel) or set(walk.steps) <= model.steps.keys()


@pytest.mark.parametrize(
    ("end", "method"), [((0, 0), "exact"), (None, "exact"), ((1, 0), "window")]
)
def test_a_seed_repeats_the_sample(end, method):
    model = TandemModel([3, 4], end=end)
    first = sample(model, 30, 2, method=method)
    assert pickle.loads(pickle.dumps(first)) == sample(model, 30, 2, seed=first.seed, method=method)
    assert sample(model, 30, 2, seed=1, method=method) != sample(
        model, 30, 2, seed=2, method=method
    )


def test_the_window_method_says_what_it_is():
    model = TandemModel({4: 2, 8: "1/3"}, (1, 2), (3, 0))
    drawn = sample(model, 200, 3, seed=5, method="window")
    assert not drawn.exact and "approximate" in repr(drawn)
    for walk in drawn:
        assert 200 <= len(walk) <= 300 and (walk.start, walk.end) == (model.start, model.end)
        assert set(walk.steps) <= model.steps.keys()


def test_the_window_method_when_walks_hardly_move():
    [walk] = sample(TandemModel({2: 10**12, 3: 1}), 100, seed=1, method="window")
    assert set(walk.steps) == {(0, 0)}


def test_uneven_weights_are_named_when_the_table_is_too_large(monkeypatch):
    monkeypatch.setattr(free_end, "_ATTEMPTS", 10)
    with pytest.raises(LimitError, match="too uneven"):
        sample(TandemModel({3: f"1/{10**20}"}, end=None), 1001, seed=1)


@pytest.mark.parametrize("point", [(1, 0), (2, 9), (12, 20)])
def test_the_brownian_survival_probability(point, n=1000):
    """With faces {4}, a step (1,-1) has probability 1/2 and each other step 1/6."""
    [weight] = islice(exact_counts(TandemModel({4: "1/3"}, point, None)), n, n + 1)
    sampler = GluingSampler(TandemModel([4]), (0, 0), n)
    assert sampler._survival(point, n) == pytest.approx(float(weight / 2**n), rel=0.06)


def test_the_window_method_is_close_to_exact_at_each_length():
    faces = {3: 2, 4: 1}
    drawn = [walk.steps for walk in sample(TandemModel(faces), 6, 300, seed=6, method="window")]
    weights = {}
    for length, count in Counter(map(len, drawn)).items():
        walks = weighted_walks(faces, length, (0, 0), (0, 0))
        total = sum(walks.values())
        for walk, weight in walks.items():
            weights[length, walk[:3]] = weights.get((length, walk[:3]), 0) + weight * count / total
    assert p_value(((len(walk), walk[:3]) for walk in drawn), weights) > 0.001


@pytest.mark.parametrize(
    ("model", "options", "error", "cause"),
    [
        (TandemModel([3]), {"length": 10}, InputError, "to try is 12"),
        (TandemModel([3], end=(6, 0)), {"length": 3}, InputError, "no walk has length 3"),
        (TandemModel([4]), {"length": 2}, InputError, "no walk has length 2"),
        (TandemModel([4], end=(1, 0)), {"length": 2}, InputError, "any length"),
        (TandemModel({3: -1}), {"length": 3}, InputError, "negative weight"),
        (TandemModel([3]), {"length": -3}, InputError, "length"),
        (TandemModel([3]), {"length": 3, "seed": 0.5}, InputError, "seed"),
        (TandemModel([3]), {"length": 3, "method": "fast"}, InputError, "method"),
        (TandemModel([3], end=None), {"length": 3, "method": "window"}, InputError, "fixed end"),
        (TandemModel([9]), {"length": 2, "method": "window"}, UndecidedError, "halves"),
        (TandemModel([3]), {"length": 3 * 10**9}, LimitError, "steps"),
        (TandemModel([3, 4]), {"length": 10**5}, LimitError, "memory"),
        ([3, 4], {"length": 3}, InputError, "only walks"),
    ],
)
def test_refusals(model, options, error, cause):
    with pytest.raises(error, match=cause):
        sample(model, **options)
