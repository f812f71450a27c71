import json
from functools import cache
from itertools import islice
from random import Random

import pytest
from sympy import sympify

from dfinite import InfiniteFacesModel, InputError, Limits, RationalModel, counts, derive
from dfinite.errors import LimitError
from dfinite.rings.ratios import Ratio
from tests.proof.rational.expanding import constant_term, random_term
from tests.proof.rational.known import ROOK
from tests.proof.test_checker import changed, checked, places

MODELS = {
    "sums": RationalModel("(1+x+x^2)/x", "1/(1-x)"),
    "ordered": RationalModel("(1+x)*y/x", "y/(y-2*x)"),
    "rook": RationalModel.diagonal(ROOK),
    "weighted": RationalModel.diagonal("1/(1-x-y-z*x*y)", "z"),
    "faces": InfiniteFacesModel([(3, 1)]),
}


@cache
def _text(name, form):
    return derive(MODELS[name], form=form).certificate.text


def certificate(name, form="recurrence"):
    return json.loads(_text(name, form))


def numbers(data):
    """Each number or polynomial with its place, and the next one."""
    for path, node in places(data):
        if type(node) is int and path != ("format",):
            yield path, node + 1
        elif isinstance(node, str) and path[0] != "parameters" and path[-1] not in ("kind", "in"):
            yield path, str(sympify(node) + 1)


@pytest.mark.parametrize("seed", range(60))
def test_random_terms_are_proved_and_agree_with_nested_series(seed):
    size = 1 + seed % 3
    weight, steps = random_term(Random(1000 + seed), size)
    model = RationalModel.of_ratios(tuple("xyz"[:size]), steps, weight)
    terms = derive(model).recurrence.terms(12)
    assert [*map(str, terms[:5])] == [str(constant_term(weight * steps**n)) for n in range(5)]
    assert terms == derive(model, form="system").terms(12) == [*islice(counts(model), 12)]


@pytest.mark.parametrize("seed", range(20))
def test_random_terms_with_a_parameter(seed):
    random, (x, y, z) = Random(seed), Ratio.variables(3)

    def factor():
        monomials = random.sample([x, y, x * y, x / y], 2)
        return 1 + sum(m * random.choice([1, -1, z, z + 2]) for m in monomials)

    steps = factor() ** random.choice([-1, 1]) / random.choice([x, x * y])
    weight = random.choice([z, y, y**0]) / factor()
    model = RationalModel.of_ratios(("x", "y"), steps, weight, ("z",))
    terms = derive(model, form="system").terms(6)
    assert terms == [*islice(counts(model), 6)]
    for value in (0, -2, 3):
        s, p = (f.at(2, value) for f in (steps, weight))
        expected = [str(constant_term(p * s**n)) for n in range(4)]
        assert [str(sympify(t).subs("z", value)) for t in terms[:4]] == expected


def test_the_checker_does_not_divide_by_a_parameter():
    data = json.loads(derive(RationalModel("z/x", "1/(1-x)", "z")).certificate.text)
    # The same P as z/(z - z*x), for which the identities still hold.
    for term in (term for part in data["model"]["times"].values() for term in part):
        term["coefficient"] += "*z"
    assert checked(data).step == "model"


@pytest.mark.parametrize("form", ["recurrence", "system"])
@pytest.mark.parametrize("name", MODELS)
def test_no_altered_certificate_proves_a_falsehood(name, form):
    data = certificate(name, form)
    assert checked(data).model == MODELS[name]
    changes, refused = [*numbers(data)], 0
    claims = [change for change in changes if change[0][0] != "proof"]
    draw = Random(0).sample
    tried = draw(claims, min(40, len(claims))) + draw(changes, 30)
    for path, value in tried:
        if path == ("model", "variables"):
            with pytest.raises(InputError):
                checked(changed(data, path, value))
        elif result := checked(changed(data, path, value)):
            terms = (result.system or result.recurrence).terms(12)
            assert terms == [*islice(counts(result.model), 12)], path
        else:
            refused += 1
    assert refused > 0.9 * len(tried)


@pytest.mark.parametrize("form", ["recurrence", "system"])
def test_the_identities_hold_in_any_order_of_expansion_but_the_terms_do_not(form):
    data = certificate("ordered", form)
    for _, node in [*places(data)]:
        if isinstance(node, dict) and len(node.get("monomial", ())) == 2:
            node["monomial"].reverse()
            if "variable" in node:
                node["variable"] = 1 - node["variable"]
    assert checked(data).step == "initial values"


@pytest.mark.parametrize(
    "name, path, value, step",
    [
        ("rook", ("model", "steps", "numerator"), [], "model"),
        ("rook", ("model", "times", "denominator"), [], "model"),
        ("rook", ("model", "times", "numerator", 0, "monomial"), [-1, 0], "model"),
        ("rook", ("model", "times", "numerator", 0, "coefficient"), "2", "identities"),
        ("weighted", ("recurrence", "initial", "1"), "2*z", "initial values"),
        ("weighted", ("model", "times", "numerator", 0, "coefficient"), "z", "identities"),
        ("rook", ("proof", "factor", "numerator"), [], "identities"),
        ("rook", ("proof", "output", "denominator"), ["0"], "identities"),
        ("rook", ("proof", "steps"), [], "system"),
        ("rook", ("proof", "steps", 1, "monomial"), [0], "system"),
        ("rook", ("recurrence", "coefficients", 0, 0), "1", "residual"),
        ("rook", ("recurrence", "initial", "1"), "3", "initial values"),
        ("faces", ("model", "repeated"), [], "model"),
        ("faces", ("model", "step"), 0, "model"),
        ("faces", ("model", "step"), 2, "identities"),
        ("faces", ("model", "faces"), [{"degree": 3, "weight": "1"}], "model"),
        ("faces", ("model", "end"), [1, 0], "identities"),
        ("faces", ("recurrence", "period"), 3, "period"),
    ],
)
def test_the_failing_step_is_named(name, path, value, step):
    assert checked(changed(certificate(name), path, value)).step == step


def test_a_system_cannot_start_before_its_poles():
    data = certificate("rook", "system")
    assert data["system"]["head"] == ["1"]
    assert checked(changed(data, ("system", "head"), [])).step == "initial values"
    for item in data["system"]["initial"]:
        item["index"] = 0
    assert checked(data).step == "initial values"


def test_an_expansion_past_the_limits_is_refused_by_the_checker():
    # A factor n - 100000 in an identity asks for the terms there.
    data = certificate("rook")
    output = data["proof"]["output"]
    for holder, key in [
        (output, "denominator"),
        *((item, "coefficient") for item in output["row"] + output["relations"]),
    ]:
        p = [*map(int, holder[key])]
        holder[key] = [str(b - 100_000 * a) for a, b in zip([*p, 0], [0, *p], strict=True)]
    with Limits(megabytes=100), pytest.raises(LimitError, match="expand"):
        checked(data)
