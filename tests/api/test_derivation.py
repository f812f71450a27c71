import dataclasses
import pickle
import random
from collections import Counter
from fractions import Fraction
from itertools import islice, product
from math import comb

import pytest
from flint import fmpq, fmpz_poly

from dfinite import (
    AllFacesModel,
    ConstantTermModel,
    InputError,
    LimitError,
    Limits,
    Recurrence,
    TandemModel,
    UndecidedError,
    check,
    counts,
    derive,
    export,
    sequence,
)
from dfinite._guess import Workers
from dfinite.paper.enumeration import counts_by_length
from dfinite.proof.prover import Prover
from dfinite.proof.system import first_order_system
from dfinite.rings.numbers import python_number
from dfinite.tandem.solution import constant_term
from tests.digons import DIGONS

k = fmpz_poly([0, 1])
SHARED = (5 * k + 6) * (5 * k + 7) * (5 * k + 8) * (5 * k + 9)
PAPER = {
    3: [-3 * (3 * k + 1) * (3 * k + 2), (k + 2) * (k + 3)],
    4: [
        -12 * (2 * k + 3) * (2 * k + 1) * (k + 1),
        -4 * (2 * k + 3) * (k + 3) * (k + 1),
        (k + 4) * (k + 3) ** 2,
    ],
    5: [
        800 * SHARED * (5 * k + 1) * (5 * k + 2) * (5 * k + 3) * (5 * k + 4) * (5 * k + 8),
        -60 * SHARED * (3 * k + 5) * (3 * k + 4) * fmpz_poly([233, 626, 532, 145]),
        27 * (3 * k + 8) * (3 * k + 4) * (5 * k + 3) * ((3 * k + 5) * (3 * k + 7) * (k + 2)) ** 2,
    ],
}


def independent_counts(model, count):
    lengths = counts_by_length(model, model.period * count)
    assert not any(c for n, c in enumerate(lengths) if n % model.period != model.residue)
    return [python_number(c) for c in lengths[model.residue :: model.period]]


def random_model(rng):
    degrees = rng.sample(range(2, 6), rng.randint(1, 2))
    faces = {d: rng.choice([1, 1, 2, -1, Fraction(1, 2), Fraction(-2, 3)]) for d in degrees}
    start, end = ((rng.randrange(4), rng.randrange(4)) for _ in range(2))
    return TandemModel(faces, start, None if rng.random() < 0.2 else end)


@pytest.mark.parametrize("degree", PAPER)
def test_the_recurrences_of_the_paper(degree):
    printed = Recurrence(PAPER[degree], DIGONS[degree,][3])
    assert derive(TandemModel([degree])).recurrence == printed


@pytest.mark.parametrize("faces", DIGONS, ids=str)
def test_digons(faces):
    order, degree, _, first = DIGONS[faces]
    recurrence = derive(TandemModel(faces)).recurrence
    assert (recurrence.order, recurrence.degree, recurrence.guessed) == (order, degree, False)
    assert recurrence.terms(len(first)) == first


@pytest.mark.parametrize("seed", range(40))
def test_random_models_against_the_functional_equation(seed):
    model = random_model(random.Random(seed))
    count = 45 // model.period
    expected = independent_counts(model, count)
    assert list(islice(counts(model), count)) == expected
    assert derive(model).recurrence.terms(count) == expected


@pytest.mark.parametrize(
    "model",
    [TandemModel([3, 4]), TandemModel([7]), TandemModel({2: -1, 4: "1/2"}, (1, 2), (3, 0))],
    ids=str,
)
def test_both_routes_give_one_certificate(model):
    assert derive(model, route="terms").certificate == derive(model, route="system").certificate


def test_the_terms_show_an_order_that_the_system_does_not():
    franel = ConstantTermModel("(1+x)*(1+y)*(1+1/(x*y))")
    assert derive(franel).recurrence.order == 2 < derive(franel, route="system").recurrence.order


def test_an_initial_value_at_a_root_of_the_leading_coefficient():
    model = TandemModel([4], (0, 12), (12, 0))
    recurrence = derive(model).recurrence
    assert 4 + recurrence.order in recurrence.initial
    assert recurrence.terms(20) == independent_counts(model, 20)


def test_a_long_run_of_zeros_is_not_taken_for_the_answer():
    recurrence = derive(ConstantTermModel("x + 1/x + x^2/y + y", "x^30*y^30")).recurrence
    assert not any(recurrence.terms(60)) and any(recurrence.terms(200))


def test_a_weight_that_is_a_multiple_of_the_first_prime():
    model = TandemModel({3: 1, 4: 2**62 - 57})
    assert derive(model).recurrence.terms(25) == independent_counts(model, 25)


def test_plain_answers():
    nothing = derive(TandemModel([4], end=(1, 0)))
    assert nothing.recurrence == Recurrence([[1]])
    assert (nothing.model.period, nothing.model.residue) == (1, 0)
    assert derive(TandemModel([2])).recurrence == Recurrence([[-1], [1]], [1])
    assert derive(TandemModel([2], (0, 3), (2, 1))).recurrence.terms(6) == [0, 0, 1, 3, 6, 10]


def test_the_prover_refuses_a_false_recurrence():
    system = first_order_system(constant_term(TandemModel([4])))
    prover = Prover(system, Workers())
    assert prover.prove([PAPER[4][0] + 1, *PAPER[4][1:]]) is None
    assert prover.prove(PAPER[4]).recurrence.order == 2


def test_baxter_numbers():
    def baxter(n):
        terms = (comb(n + 1, j - 1) * comb(n + 1, j) * comb(n + 1, j + 1) for j in range(1, n + 1))
        return 2 * sum(terms) // (n * (n + 1) ** 2)

    assert derive(AllFacesModel()).recurrence.terms(30)[2:] == list(map(baxter, range(1, 29)))


@pytest.mark.parametrize("start, end", [((0, 2), (1, 0)), ((2, 0), (0, 3)), ((1, 3), (4, 1))])
def test_all_faces_against_enough_faces(start, end):
    many = TandemModel(range(2, 28), start, end)
    assert derive(AllFacesModel(start, end)).recurrence.terms(12) == independent_counts(many, 12)


def binomial_sum(summand):
    return [sum(summand(n, j) for j in range(n + 1)) for n in range(20)]


def closed_walks(dimension):
    walks = [1] + [0] * 19
    line = [comb(n, n // 2) * (1 - n % 2) for n in range(20)]
    for _ in range(dimension):
        walks = binomial_sum(lambda n, j, walks=walks: comb(n, j) * walks[j] * line[n - j])
    return walks


CLASSICS = {
    "(1+x)*(1+y)*(1+1/(x*y))": (2, binomial_sum(lambda n, j: comb(n, j) ** 3)),
    "(1+x)*(1+y)*(1+x+y)/(x*y)": (2, binomial_sum(lambda n, j: comb(n, j) ** 2 * comb(n + j, j))),
    "(1+x)*(1+y)*(1+z)*(1+y+z+y*z+x*y*z)/(x*y*z)": (
        2,
        binomial_sum(lambda n, j: (comb(n, j) * comb(n + j, j)) ** 2),
    ),
    "(1+x+y+z)*(1+1/x+1/y+1/z)": (
        2,
        binomial_sum(lambda n, j: comb(n, j) ** 2 * comb(2 * j, j) * comb(2 * n - 2 * j, n - j)),
    ),
    "x+1/x+y+1/y+z+1/z": (4, closed_walks(3)),
    "x+1/x+y+1/y+z+1/z+w+1/w": (4, closed_walks(4)),
}


@pytest.mark.parametrize("steps", CLASSICS)
def test_classical_constant_terms(steps):
    recurrence = derive(ConstantTermModel(steps)).recurrence
    assert (recurrence.order, recurrence.terms(20)) == CLASSICS[steps]


@pytest.mark.parametrize("seed", range(30))
def test_random_constant_terms_against_expansion(seed):
    rng = random.Random(seed)
    box = list(product(range(-1, 2), repeat=2))
    steps, power = (
        {alpha: Fraction(rng.choice([1, 1, 2, -1, 3]), rng.choice([1, 1, 2])) for alpha in support}
        for support in (rng.sample(box, rng.randint(1, 6)), rng.sample(box, rng.randint(1, 3)))
    )
    texts = (
        " + ".join(f"({c})*x^({i})*y^({j})" for (i, j), c in f.items()) for f in (steps, power)
    )
    model, expected = ConstantTermModel(*texts), []
    for _ in range(16):
        expected.append(power.get((0, 0), 0))
        following = Counter()
        for ((i, j), c), ((di, dj), z) in product(power.items(), steps.items()):
            following[i + di, j + dj] += c * z
        power = following
    result = derive(model)
    assert result.recurrence.terms(16) == expected
    assert check(result.certificate).recurrence == result.recurrence


def test_a_system_that_does_not_close_is_undecided():
    with pytest.raises(LimitError, match="levels"):
        derive(ConstantTermModel("x+y+z+1/(x*y*z)+x*y"), limits=Limits(levels=1))


@pytest.mark.parametrize("form", ["text", "latex"])
def test_a_whole_report_reads_back(form):
    result = derive(TandemModel({3: 2, 4: fmpq(1, 2)}, (0, 1)))
    text = export(result, form, standalone=form == "latex")
    assert sequence(text) == result.recurrence


def test_results_are_values():
    result = derive(TandemModel([4]))
    assert result.solution.least_order and result.estimate.exponent == -4
    assert pickle.loads(pickle.dumps(result)) == result
    assert len({result, derive(TandemModel({4: 1}))}) == 1
    assert "a(n+2)" in result._repr_latex_()


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda: derive([3, 4]), "not a model"),
        (lambda: derive(TandemModel([3]), route="fast"), "route"),
        (lambda: derive(TandemModel([3]), jobs=0), "jobs"),
        (lambda: export(derive(TandemModel([3])), "html"), "html"),
        (lambda: AllFacesModel(end=None), "infinite"),
        (lambda: TandemModel({3: 0.5}), "exact"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


@pytest.mark.parametrize("route", ["auto", "terms"])
@pytest.mark.parametrize("steps", ["x", "x+x/y+1/y"])
def test_a_sequence_that_ends_in_zeros(steps, route):
    recurrence = derive(ConstantTermModel(steps), route=route).recurrence
    assert recurrence == Recurrence([[1]], [1], valid_from=1)


def test_a_far_singularity_of_the_least_recurrence():
    model = ConstantTermModel("y/x - y + 1/x + 59049", "1 - x")
    with pytest.raises(LimitError, match="megabytes"):
        derive(model, route="terms")
    assert derive(model).recurrence.terms(9) == [
        59049**n * Fraction(59049 - n, 59049) for n in range(9)
    ]


def test_a_second_process_checks_a_large_recurrence(monkeypatch):
    model = TandemModel([3, 4, 5])
    assert derive(model, jobs=2).certificate == derive(model).certificate
    honest = Prover.first_recurrence

    def with_a_wrong_term(self, route):
        proof, _ = honest(self, route)
        a = proof.recurrence
        wrong = Recurrence(a.coefficients, {**a.initial, 3: 2})
        return dataclasses.replace(proof, recurrence=wrong), True

    monkeypatch.setattr(Prover, "first_recurrence", with_a_wrong_term)
    with pytest.raises(UndecidedError, match="did not pass its check"):
        derive(model, jobs=2, solve=False)
