import copy
import json
import random
import re
from fractions import Fraction
from functools import cache
from itertools import islice

import pytest
from flint import fmpz_poly

from dfinite import (
    AllFacesModel,
    Certificate,
    ConstantTermModel,
    DFiniteError,
    InputError,
    LimitError,
    TandemModel,
    check,
    counts,
    derive,
)

MODELS = {
    "digon": TandemModel([4]),
    "weighted": TandemModel({2: "1/2", 3: 2}, (1, 0), (0, 1)),
    "singular": TandemModel([4], (0, 12), (12, 0)),
    "free end": TandemModel([3, 4], (1, 1), None),
    "all faces": AllFacesModel((0, 1), (0, 0)),
    "franel": ConstantTermModel("(1+x)*(1+y)*(1+1/(x*y))"),
    "symbolic": TandemModel({2: "w", 3: "z"}, (0, 1)),
    "parameter": ConstantTermModel("(1+a*x)^2*(1+y)^2/(x*y)", parameters="a"),
}
SYSTEMS = {
    "system": TandemModel({3: "z", 4: "w"}),
    "system with a head": AllFacesModel((0, 1), (0, 0)),
    "system with a later value": ConstantTermModel("1+x", "1/x^3"),
}


@cache
def _text(name):
    if name in SYSTEMS:
        return derive(SYSTEMS[name], form="system").certificate.text
    return derive(MODELS[name]).certificate.text


def certificate(name="digon"):
    return json.loads(_text(name))


def checked(data):
    return check(Certificate(json.dumps(data)))


def places(node, path=()):
    yield path, node
    if isinstance(node, dict | list):
        for key, child in node.items() if isinstance(node, dict) else enumerate(node):
            yield from places(child, (*path, key))


def changed(data, path, value):
    data = parent = copy.deepcopy(data)
    for key in path[:-1]:
        parent = parent[key]
    parent[path[-1]] = value
    return data


def numbers(data):
    """Each number with its place, and the next one."""
    for path, node in places(data):
        if type(node) is int and path != ("format",):
            yield path, node + 1
        elif isinstance(node, str) and re.fullmatch("[-/0-9]+", node):
            yield path, str(Fraction(node) + 1)
        elif isinstance(node, str) and path[0] != "parameters" and path[-1] not in ("kind", "in"):
            yield from [(path, node + " + 1")] * (node != "any")


@pytest.mark.parametrize("name", MODELS)
def test_a_certificate_gives_back_its_model_and_recurrence(name):
    result = checked(certificate(name))
    assert result.valid and result.model == MODELS[name]
    assert result.recurrence == derive(MODELS[name]).recurrence


@pytest.mark.parametrize("name", sorted({*MODELS, *SYSTEMS} - {"singular"}))
def test_a_changed_number_is_caught(name):
    data = certificate(name)
    changes = list(numbers(data))
    for path, value in random.Random(0).sample(changes, min(400, len(changes))):
        if path != ("model", "variables"):
            result = checked(changed(data, path, value))
            assert not result.valid and result.step, path


@pytest.mark.parametrize(
    "path, value, step",
    [
        (("recurrence", "coefficients", 0, 0), "-35", "residual"),
        (("recurrence", "coefficients", 2), ["0"], "recurrence"),
        (("recurrence", "initial", "1"), "1", "initial values"),
        (("recurrence", "initial", "2"), "1", "initial values"),
        (("recurrence", "valid_from"), 10**15, "initial values"),
        (("recurrence", "valid_from"), -1, "range"),
        (("recurrence", "period"), 1, "period"),
        (("model", "faces", 0, "weight"), "2", "identities"),
        (("model", "faces", 0, "degree"), 1, "model"),
        (("proof", "multiplier"), [["0"]], "multiplier"),
        (("proof", "output", "denominator"), ["0"], "identities"),
        (("proof", "steps"), [], "system"),
        (("proof", "symmetries"), [], "identities"),
        (("proof", "symmetries", 0), [[0, 1], [1, 0]], "symmetries"),
    ],
)
def test_the_failing_step_is_named(path, value, step):
    assert checked(changed(certificate(), path, value)).step == step


@pytest.mark.parametrize(
    "name, path, value, step",
    [
        ("system", ("system", "initial", 0, "value"), "z", "initial values"),
        ("system", ("system", "initial"), [], "initial values"),
        ("system", ("model", "faces", 0, "weight"), "w", "identities"),
        ("system", ("proof", "steps", 1, "polynomial", 0, "coefficient"), "z", "identities"),
        ("system", ("proof", "output", "denominator"), ["0", "1"], "identities"),
        ("system with a head", ("system", "head"), [], "initial values"),
        ("system with a later value", ("system", "initial", 1, "index"), 0, "initial values"),
        ("symbolic", ("recurrence", "initial", "2"), "z**2", "initial values"),
        ("symbolic", ("recurrence", "coefficients", 0, 0), "w", "residual"),
    ],
)
def test_the_failing_step_of_format_2_is_named(name, path, value, step):
    assert checked(changed(certificate(name), path, value)).step == step


@pytest.mark.parametrize(
    "path, value",
    [
        (("parameters",), ["z"]),
        (("parameters",), ["w", "z", "z"]),
        (("format",), 1),
        (("proof", "in"), "n"),
        (("model", "faces", 0, "weight"), "1/z"),
        (("model", "faces", 0, "weight"), "abs(z)"),
    ],
)
def test_a_malformed_system(path, value):
    with pytest.raises(InputError, match="must be"):
        checked(changed(certificate("system"), path, value))


def test_a_true_identity_with_u_off_the_diagonal_is_no_system():
    # For S = x + 1/x, x·S = x² + 1 ≡ 2 - u·x. With x + 1 for x, u comes to stand before 1 too.
    def identity(row, relations):
        return {
            "denominator": ["1"],
            "row": [{"monomial": [e], "coefficient": c} for e, c in row.items()],
            "relations": [
                {"monomial": [e], "variable": 0, "coefficient": [c]} for e, c in relations.items()
            ],
        }

    def step(e, polynomial, *parts):
        terms = [{"monomial": [i], "coefficient": 1} for i in polynomial]
        return {"monomial": [e], "polynomial": terms, "identity": identity(*parts)}

    data = json.loads(derive(ConstantTermModel("x+1/x"), form="system").certificate.text)
    first = step(0, [0], {0: [-2], 1: [2]}, {0: -1})
    second = step(1, [0, 1], {0: [0, 1], 1: [2, -1]}, {0: -1, 1: 1})
    data["proof"] |= {"symmetries": [], "steps": [first, second]}
    assert "elsewhere than on the diagonal" in checked(data).reason


def forged(
    steps, times, coefficients, initial, output, system=(), symmetries=(), multiplier=([1],)
):
    """A certificate in one variable, written from scratch."""

    def terms(polynomial):
        return [{"monomial": [e], "coefficient": c} for e, c in polynomial.items()]

    def identity(denominator, row, relations):
        relations = [{**term, "variable": 0} for term in terms(relations)]
        return {"denominator": denominator, "row": terms(row), "relations": relations}

    model = {"kind": "constant-term", "variables": 1, "steps": terms(steps), "times": terms(times)}
    claim = {"coefficients": coefficients, "valid_from": 0, "initial": initial}
    proof = {
        "symmetries": list(symmetries),
        "output": identity(*output),
        "steps": [{"monomial": [e], "identity": identity(*row)} for e, row in system],
        "multiplier": list(multiplier),
    }
    recurrence = {**claim, "period": 1, "residue": 0}
    return checked({"format": 1, "model": model, "recurrence": recurrence, "proof": proof})


def test_a_singular_symmetry_cannot_prove_that_one_is_zero():
    result = forged({0: 1}, {0: 1, 1: -1}, [[1]], {}, ([1], {}, {}), symmetries=[[[0]]])
    assert result.step == "symmetries"


def test_a_root_of_a_denominator_is_checked_on_exact_terms():
    # CT[x^(-25)·xⁿ] = 0 follows from a true identity, except at n = 25.
    result = forged({1: 1}, {-25: 1}, [[1]], {}, ([-25, 1], {}, {-26: [1]}))
    assert (result.step, result.reason) == ("range", "the recurrence fails at the index 25")


def test_a_multiplier_needs_its_first_values():
    # a(n) = 1 is not zero, though a(n+1) - a(n) is.
    row = [1], {0: [1]}, {}
    result = forged({0: 1}, {0: 1}, [[1]], {}, row, [(0, row)], multiplier=[[-1], [1]])
    assert result.step == "range"
    assert forged({0: 1}, {0: 1}, [[-1], [1]], {"0": 1}, row, [(0, row)]).valid


def test_a_root_of_the_multiplier_is_checked_on_exact_terms():
    # a(n) = C(n, 5) starts with zeros, and (n-4)·a(n+1) = (n+1)·a(n).
    data = json.loads(derive(ConstantTermModel("1+x", "x^(-5)")).certificate.text)
    data["proof"]["multiplier"] = data["recurrence"]["coefficients"]
    data["recurrence"] |= {"coefficients": [["1"]], "initial": {}}
    assert checked(data).reason == "the recurrence fails at the index 5"


def test_the_value_at_a_root_of_the_leading_coefficient_is_needed():
    data = certificate("singular")
    del data["recurrence"]["initial"]["6"]
    assert checked(data).step == "initial values"


def test_a_range_that_starts_too_early_or_too_late():
    data = certificate("all faces")
    claim = data["recurrence"]
    start, terms = claim["valid_from"], derive(MODELS["all faces"]).recurrence.terms(20)
    assert start > 0
    for other in (start - 1, start + 1):
        initial = {str(n): str(terms[n]) for n in range(other + 2)}
        data["recurrence"] = claim | {"valid_from": other, "initial": initial}
        assert checked(data).step == "range"


def test_a_far_root_is_past_the_limits():
    data = certificate()
    factor = fmpz_poly([-(10**9), 1])
    rows = (fmpz_poly(list(map(int, p))) * factor for p in data["recurrence"]["coefficients"])
    data["recurrence"]["coefficients"] = [list(map(str, p.coeffs())) for p in rows]
    with pytest.raises(LimitError, match="megabytes"):
        checked(data)


@pytest.mark.parametrize(
    "text, cause",
    [
        (lambda t: t[: len(t) // 2], "cut short"),
        (lambda t: "For $n \\ge 0$,", "not a certificate"),
        (lambda t: "[" * 100_000, "nested"),
        (lambda t: "[]", "a JSON object"),
        (lambda t: t.replace('"format": 2', '"format": 3'), "version"),
        (lambda t: t.replace('"format": 2', '"format": true'), "integer"),
        (lambda t: t.replace('"format": 2', '"format": 1, "format": 1'), "twice"),
        (lambda t: t.replace('"format": 2', '"format": 2, "note": "proved"'), "just the keys"),
        (lambda t: t.replace('"weight": "1"', '"weight": 1.0'), "exact number"),
        (lambda t: t.replace('"weight": "1"', '"weight": "1/0"'), "exact number"),
    ],
)
def test_what_is_not_a_certificate(text, cause):
    with pytest.raises(InputError, match=cause):
        check(Certificate(text(_text("digon"))))


@pytest.mark.parametrize("name", [*MODELS, *SYSTEMS])
def test_no_damage_proves_a_falsehood(name):
    rng, data, refused = random.Random(name), certificate(name), 0
    nodes = list(places(data))[1:]
    junk = [None, True, 0, -1, 2, 10**30, "0", "-1", "x", [], {}, [[]], 1.5]
    for _ in range(120):
        path, node = rng.choice(nodes)
        value = rng.choice([rng.choice(junk), rng.choice(nodes)[1]])
        if isinstance(node, list) and rng.random() < 0.5:
            value = rng.choice([node[1:], node + node[:1], node[::-1]])
        try:
            result = checked(changed(data, path, value))
        except DFiniteError:
            result = None
        refused += not result
        if result:
            claim, count = result.system or result.recurrence, 9 if result.parameters else 25
            assert claim.terms(count) == list(islice(counts(result.model), count))
    assert refused > 60


def test_denominators_count_toward_the_memory():
    data = json.loads(derive(ConstantTermModel("1/10^29")).certificate.text)
    data["proof"]["multiplier"] = [["-1000000000", "1"]]
    with pytest.raises(LimitError, match="megabytes"):
        checked(data)
