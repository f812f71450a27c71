"""Systems and symbolic weights, against walks that are counted step by step."""

import json
import pickle
import random
import re
from collections import Counter
from fractions import Fraction
from itertools import islice, product
from math import comb, factorial

import pytest
import sympy
from sympy import QQ, Rational, Symbol, cancel, expand, sympify

from dfinite import (
    AllFacesModel,
    ConstantTermModel,
    InputError,
    LimitError,
    Limits,
    TandemModel,
    UndecidedError,
    check,
    counts,
    derive,
    export,
    verify,
)
from dfinite.cli import run
from tests.api.test_derivation import random_model
from tests.printing.test_latex import needs_tex, tex_log
from tests.tandem.enumeration import walk_counts

z, w = sympy.symbols("z w")
MODELS = [
    TandemModel([3, 4, 5]),
    TandemModel({3: z, 4: w}),
    TandemModel({4: z}, (1, 2), (3, 0)),
    TandemModel({2: "1/2", 3: z + 1}, (1, 1), None),
    TandemModel({2: z}, (0, 3), (2, 1)),
    TandemModel([5], end=(1, 0)),
]


def counted(model, count):
    ring = QQ[z, w]
    faces = {d: ring(sympify(weight)) for d, weight in model.faces}
    totals = walk_counts(faces, model.period * count, model.start, model.end)
    return [ring.to_sympy(ring(x)) for x in totals[model.residue :: model.period]]


def expanded(terms):
    return [expand(cancel(sympify(term))) for term in terms]


def terms_of_text(text, count):
    """What a reader would do with the printed equations, and nothing else."""
    lines, _, rest = text.partition("for n >= 0")
    rest, n = " ".join(rest.split("Proved")[0].split()), Symbol("n")
    known = {sympify(f): sympify(x) for f, x in re.findall(r"(m\d+\(\d+\)) = ([^\s,]+)", rest)}
    *steps, (_, total) = (sympify(line.split(" = ")) for line in lines.splitlines())
    index = sympify(match[1]) if (match := re.search(r"a\(n\) = c\((.*?)\)", rest)) else n
    for left, _ in steps:
        known.setdefault(left.atoms(sympy.Function).pop().subs(n, -1), 0)
    reach = max(f.args[0] - n for f in total.atoms(sympy.Function))
    for k, (left, right) in product(range(index.subs(n, count - 1) + reach), steps):
        (moment,) = left.atoms(sympy.Function)
        if pivot := (left / moment).subs(n, k):
            value = right.xreplace({n: sympy.S(k)}).xreplace(known) / pivot
            known[moment.subs(n, k)] = cancel(value)
    return expanded(total.xreplace({n: index.subs(n, k)}).xreplace(known) for k in range(count))


def text_of_latex(latex):
    body, _, rest = latex.partition(r"\end{align*}")
    body = re.sub(
        r"\\begin(group|\{align\*\})|\\allowdisplaybreaks|\\(left|right|[Bb]ig+[lr]?)", "", body
    )
    body = re.sub(r"\\\\|&|\\q?quad|\\times|\\,|[{}]\s*[{}](?=\s*[-+])", " ", body.split("$,")[1])
    body = re.sub(r"m_\{(\d+)\}", r"m\1", re.sub(r"\^\{(\d+)\}", r"^\1 ", body))
    body = re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", r"((\1)/(\2))", " ".join(body.split()))
    body = re.sub(
        r"(m\d+|[ac])\(|([\d)!nzw]) ?(?=[(mnzw])", lambda x: x[0] if x[1] else x[2] + "*", body
    )
    rest = re.sub(r"m_\{(\d+)\}", r"m\1", rest).replace("$", "").replace("c(2n", "c(2*n")
    return "\n".join(filter(None, map(str.strip, body.split(",")))) + "\nfor n >= 0" + rest


def terms_of_tables(step, output, initial, later, lengths):
    """By m(n+1) = A0·m(n) + A1·m(n+1)/(n+1), and Σ w_k·m(n+k)·n!/(n+k)!."""
    (a0, a1), m = map(sympy.Matrix, sympify(step)), [sympy.Matrix(sympify(initial))]
    assert a1.is_diagonal()
    for n in range(1, lengths[-1] + len(output)):
        column = (n * a0 * m[-1]).expand()
        following = [
            later[i, n] if a1[i, i] == n else x / (n - a1[i, i]) for i, x in enumerate(column)
        ]
        m.append(sympy.Matrix(sympify(following)))
    rows = list(enumerate(sympy.Matrix(sympify(row)) for row in output))
    return expanded(
        sum(row.dot(m[n + k]) * Rational(factorial(n), factorial(n + k)) for k, row in rows)
        for n in lengths
    )


@pytest.mark.parametrize("model", MODELS, ids=str)
def test_a_printed_system_gives_the_counts(model):
    system, count = derive(model, form="system"), 14 // model.period
    expected, lengths = counted(model, count), range(model.residue, 14, model.period)[:count]
    assert any(expected[1:]) and expanded(system.terms(count)) == expected
    assert terms_of_text(export(system, "text"), count) == expected

    data = json.loads(export(system, "json"))
    assert data.get("parameters", []) == list(model.parameters)
    later = {(x["moment"], x["index"]): x["value"] for x in data["later"]}
    assert (
        terms_of_tables(data["step"], data["output"], data["initial"], later, lengths) == expected
    )

    exec(export(system, "sympy"), code := {})  # noqa: S102
    later = {(i, n): x for i, n, x in code.get("later", [])}
    assert (
        terms_of_tables(code["step"], code["output"], code["initial"], later, lengths) == expected
    )


@pytest.mark.parametrize("model", MODELS[:3], ids=str)
def test_the_latex_gives_the_counts(model):
    text = text_of_latex(export(derive(model, form="system"), "latex"))
    assert terms_of_text(text, 7) == counted(model, 7)


@pytest.mark.parametrize("form", ["maple", "mathematica", "sage"])
def test_other_systems_get_the_same_tables(form):
    system = derive(MODELS[1], form="system")
    code, data = export(system, form), json.loads(export(system, "json"))
    for key in ("step", "output", "initial"):
        table = re.search(rf"^{key} :?= (.*?);?\n(?=[#(])", code, re.M | re.S)[1]
        table = re.sub(r"QQ\((\d+)\)", r"\1", table).translate(str.maketrans("{}", "[]"))
        assert sympify(table) == sympify(data[key])


@needs_tex
def test_the_latex_compiles(tmp_path):
    latex = export(derive(MODELS[1], form="system"), "latex", standalone=True)
    assert "Overfull" not in tex_log(latex, tmp_path)


def test_the_moments_are_what_the_json_says():
    data = json.loads(export(derive(TandemModel({3: z, 4: 2}), form="system"), "json"))
    x, y = sympy.symbols("x y")
    steps, (a0, a1) = sympify(data["S"]), map(sympy.Matrix, sympify(data["step"]))
    powers = [expand(steps**n) for n in range(5)]
    m = [
        sympy.Matrix([expand(b * p).coeff(x, 0).coeff(y, 0) for b in sympify(data["basis"])])
        for p in powers
    ]
    assert list(m[0]) == sympify(data["initial"])
    for n in range(4):
        assert m[n + 1] == (a0 * m[n] + a1 * m[n + 1] / (n + 1)).expand()


@pytest.mark.parametrize("seed", range(100, 125))
def test_any_weights_and_endpoints_have_a_system(seed):
    model = random_model(random.Random(seed))
    system, count = derive(model, form="system"), 20 // model.period
    assert system.terms(count) == counted(model, count)


def test_all_faces():
    many = TandemModel(range(2, 14), (0, 2), (1, 0))
    assert derive(AllFacesModel((0, 2), (1, 0)), form="system").terms(10) == counted(many, 10)


def test_a_degenerate_polynomial_has_a_recurrence_but_no_system():
    model = ConstantTermModel("(1+x)^2*(1+y)^2/(x*y)")
    assert derive(model).recurrence.terms(9) == [comb(2 * n, n) ** 2 for n in range(9)]
    with pytest.raises(UndecidedError, match="degenerate"):
        derive(model, form="system")


def test_a_system_is_a_value():
    system = derive(MODELS[1], form="system")
    assert pickle.loads(pickle.dumps(system)) == system == check(system.certificate).system
    assert system.degrees == [0, Fraction(1, 2), 1, 1, Fraction(3, 2), 2]


@pytest.mark.parametrize("model", [*MODELS[1:5], TandemModel({3: z, 6: w}, end=(1, 0))], ids=str)
def test_symbolic_recurrences_hold_at_special_values(model):
    a, expected = derive(model).recurrence, counted(model, 12)
    assert expanded(a.terms(12)) == expanded(islice(counts(model), 12)) == expected
    for pair in [(0, 1), (1, 0), (0, 0), (1, 1), (-1, 1), (-2, -2), (2, -1), (3, 1), (1, "1/3")]:
        values = {x: Rational(c) for x, c in zip((z, w), pair, strict=True)}
        values = {x: c for x, c in values.items() if x.name in model.parameters}
        assert a.subs(values).terms(12) == [term.subs(values) for term in expected], values


def test_a_long_symbolic_recurrence_is_printed_rightly():
    a = derive(model := TandemModel({3: z, 6: 1})).recurrence
    exec(export(a, "sympy"), code := {})  # noqa: S102
    terms = {code["a"](k): term.subs(z, 2) for k, term in enumerate(counted(model, 7))}
    left, right = (
        x.xreplace({code["n"]: sympy.S.One, z: sympy.S(2)}) for x in code["recurrence"].args
    )
    assert left.xreplace(terms) == right.xreplace(terms) != 0


def test_a_lower_order_with_parameters_gets_the_certificate():
    model = ConstantTermModel("z + 2/x + 1/x^2", "x", parameters="z")
    lowered = derive(model)
    assert derive(model, route="system").recurrence.order > lowered.recurrence.order == 1
    assert check(lowered.certificate).recurrence.terms(6) == [
        2 * k * z ** (k - 1) for k in range(6)
    ]


def test_the_exponent_of_a_single_weight_takes_no_memory():
    assert check(derive(TandemModel({9: z})).certificate, limits=Limits(megabytes=1))


def test_a_system_names_the_values_at_which_it_divides_by_zero():
    system = derive(TandemModel({3: z, 4: w - 2}), form="system")
    assert "It is not claimed where w = 2." in export(system, "text")
    assert "not claimed" not in export(derive(TandemModel({3: z, 4: 1}), form="system"), "text")


@pytest.mark.parametrize("seed", range(16))
def test_constant_terms_with_parameters_against_expansion(seed):
    rng, box, ring = random.Random(seed), list(product(range(-1, 2), repeat=2)), QQ[z, w]
    steps, power = (
        {alpha: rng.choice([1, 1, 1, -2, z, w, z - 1]) for alpha in rng.sample(box, size)}
        for size in (rng.randint(2, 5), rng.randint(1, 2))
    )
    steps[next(iter(steps))] = z
    x, y = sympy.symbols("x y")
    s, p = (sum(c * x**i * y**j for (i, j), c in f.items()) for f in (steps, power))
    model, expected = ConstantTermModel(s, p, (s + p * x**9).free_symbols - {x, y}), []
    for _ in range(10):
        expected.append(ring.to_sympy(ring(power.get((0, 0), 0))))
        power, before = Counter(), power
        for ((i, j), c), ((di, dj), d) in product(before.items(), steps.items()):
            power[i + di, j + dj] += ring(c) * ring(d)
    a = (result := derive(model)).recurrence
    assert expanded(a.terms(10)) == expected and check(result.certificate).recurrence == a
    assert result.least_order
    for value in (0, 1, -1):
        values = dict.fromkeys(a.parameters, value)
        assert a.subs(values).terms(10) == [term.subs(values) for term in expected]


@pytest.mark.parametrize("letter", ["z", "e", "I", "a", "n"])
def test_verifying_against_a_symbolic_weight(letter):
    model = TandemModel({4: letter})
    text = str(derive(model).recurrence)
    assert verify(text, model).verdict == "proved"
    wrong = verify(text.replace(f"{letter}^2", f"{letter}^3"), model)
    assert wrong.verdict == "refuted" and wrong.values[letter] not in (0, 1)


def test_a_weight_called_e(capsys):
    assert run(["terms", "--faces", "3:i,4:2e", "-n", "6"]) == 0
    assert capsys.readouterr().out.endswith("4 4*e^2\n5 10*e*i^2\n")
    assert run(["terms", "--constant-term", "x+e/x", "--parameters", "e", "-n", "3"]) == 0
    assert capsys.readouterr().out.endswith("2 2*e\n")


@pytest.mark.parametrize("form", ["recurrence", "differential"])
def test_the_sequence_gives_way_to_a_parameter_everywhere(form):
    text = export(derive(ConstantTermModel("x+a/x", parameters="a"), form=form), "text")
    assert "u(n)" in text and not re.search(r"\ba\(", text)


@pytest.mark.parametrize("faces", [{3: z, 4: 1, 5: 1}, {d: f"z{d}" for d in range(3, 9)}], ids=str)
def test_a_large_symbolic_recurrence_is_refused(faces):
    with pytest.raises(LimitError, match="--form system"):
        derive(TandemModel(faces))


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda: TandemModel({3: 1 / z}), "polynomial"),
        (lambda: ConstantTermModel("x + 1/(a*x)", parameters="a"), "polynomials in the parameters"),
        (lambda: ConstantTermModel("x + 1/x", parameters="a"), "neither"),
        (lambda: derive("2^n", form="system"), "goes with a model"),
        (lambda: derive(TandemModel([3]), form="system", jobs=2), "not with a system"),
        (lambda: derive(TandemModel({3: z}), route="terms"), "needs a number"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_a_polynomial_weight_as_text_is_told_what_to_use():
    with pytest.raises(InputError, match="SymPy expression"):
        TandemModel({3: "1-z"})
