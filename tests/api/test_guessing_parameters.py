"""Guessing with parameters, against published recurrences and direct values."""

import json
import pickle
from math import comb, factorial, pi
from random import Random

import pytest
import sympy
from sympy.abc import a, b, c, q, t, x

from dfinite import AlgebraicSeries, InputError, Recurrence, export, guess
from dfinite.cli import run
from dfinite.rings.parameters import horner, parameter

T, A, B, Q = map(parameter, "tabq")


def narayana(count):
    return [
        [comb(n, k) * comb(n, k - 1) // n for k in range(1, n + 1)] for n in range(1, count + 1)
    ]


def triangle(count, weights):
    """T(n,k) = u·T(n-1,k) + v·T(n-1,k-1), for (u, v) = weights(n, k)."""
    rows = [[1]]
    for n in range(1, count):
        above = [*rows[-1], 0]
        pairs = (weights(n, k) for k in range(n + 1))
        rows.append([u * above[k] + v * above[k - 1] for k, (u, v) in enumerate(pairs)])
    return rows


def same(left, right):
    return all(sympy.cancel(u - v) == 0 for u, v in zip(left, right, strict=True))


def test_legendre_from_sympy_and_from_text():
    terms = [sympy.legendre(n, x) for n in range(12)]
    n = sympy.Symbol("n")
    bonnet = Recurrence([n + 1, -(2 * n + 3) * x, n + 2], [1, x], guessed=True)
    for given in (terms, [*map(str, terms)], str(terms)):
        result = guess(given)
        assert (result.equation, result.parameters, result.weak) == (bonnet, ("x",), False)
    assert pickle.loads(pickle.dumps(result)) == result


@pytest.mark.parametrize(("kind", "count"), [("recurrence", 10), ("differential", 22)])
def test_narayana_rows_are_continued(kind, count):
    rows = narayana(count + 4)
    result = guess(rows[:count], kind, offset=1)
    assert result.triangle and result.status == "guessed"
    expected = [sum(e * t**k for k, e in enumerate(row)) for row in rows]
    expected = expected if kind == "recurrence" else [0, *expected]
    assert same(result.equation.terms(len(expected)), expected)


def test_the_exponential_series_of_the_hermite_polynomials():
    found = guess([sympy.hermite(n, t) for n in range(10)], "differential", exponential=True)
    assert same(found.equation.terms(14), [sympy.hermite(n, t) / factorial(n) for n in range(14)])


def test_three_parameters():
    def term(n):
        return sympy.prod((a + k) * (b + k) / ((c + k) * (k + 1)) for k in range(n))

    n = sympy.Symbol("n")
    expected = Recurrence([-(n + a) * (n + b), (n + c) * (n + 1)], [1], guessed=True)
    assert guess([*map(term, range(10))]).equation == expected


def test_rational_functions_and_a_pole():
    terms = [1 / (n + T) + T**n for n in range(100)]
    found = guess(terms).equation
    assert found.order == 2 and found.known_terms()(104) == 1 / (104 + T) + T**104
    with pytest.raises(InputError, match="index 3 has no value at t = -3"):
        guess(terms, values={"t": -3})


@pytest.mark.parametrize("weights", [lambda n, k: (k + 1, n - k), lambda n, k: (k, 1)])
def test_eulerian_and_touchard_polynomials_have_none(weights):
    rows = triangle(60, weights)
    result = guess(rows)
    assert result.status == "none" and "general values of t" in str(result)
    assert guess(rows[:15]).status == "undecided"


def test_a_special_value_may_have_a_recurrence():
    eulerian = triangle(12, lambda n, k: (k + 1, n - k))
    result = guess(eulerian, values={t: 1})
    assert not result.parameters and result.equation.terms(15) == [*map(factorial, range(15))]


def test_q_analogues():
    factorials = [sympy.Integer(1)]
    for n in range(1, 22):
        factorials.append((1 - Q**n) / (1 - Q) * (factorials[-1] if n > 1 else 1))
    assert guess(factorials, max_order=2, max_degree=3).status == "none"
    integers = guess([(1 - Q**n) / (1 - Q) for n in range(12)]).equation
    assert integers.order == 2 and same([integers[20]], [(1 - q**20) / (1 - q)])


def test_a_parameter_is_no_evidence():
    beatty = [int(n * pi) for n in range(63)]
    for terms in ([e * T**n for n, e in enumerate(beatty)], [e * A + B for e in beatty]):
        result = guess(terms)
        assert result.weak or not result


def test_a_candidate_becomes_a_guess_with_the_terms_that_it_asks_for():
    few = next(r for count in range(5, 12) if (r := guess(narayana(count))).candidate)
    assert few.status == "undecided"
    assert guess(narayana(few.terms + few.further_terms)).equation == few.candidate


def test_an_error_that_vanishes_at_small_values_is_seen():
    terms = [horner(row, T) for row in narayana(20)]
    terms[-1] += sympy.prod(T - k for k in range(-12, 13))
    assert guess(terms).status != "guessed"


@pytest.mark.parametrize("seed", range(12))
def test_random_recurrences_come_back_and_hold_at_special_values(seed):
    random = Random(seed)

    def linear():
        return random.randint(1, 3) + random.randint(-2, 2) * A + random.randint(-1, 1) * A * B

    rows = [[linear(), linear()] for _ in range(2)]
    terms = [1, A + seed * B]
    for n in range(22):
        terms.append(sum(horner(p, n) * u for p, u in zip(rows, terms[-2:], strict=True)) / (n + 1))
    found = guess(terms[:18]).equation
    assert [*map(found.known_terms(), range(24))] == terms
    for values in ({"a": 0, "b": 0}, {"a": 1, "b": -1}, {"a": -2, "b": -2}):
        direct = [u.subs(values) if hasattr(u, "subs") else u for u in terms]
        assert [*map(found.subs(values).known_terms(), range(24))] == direct


def test_zeros_between_the_terms():
    terms = [0 if n % 2 else comb(n, n // 2) * (T + 1) ** (n // 2) for n in range(34)]
    assert [*map(guess(terms[:26]).equation.known_terms(), range(34))] == terms
    assert guess([T, T + 1, *[0] * 12]).equation.terms(16) == [t, t + 1, *[0] * 14]


@pytest.mark.parametrize(
    ("terms", "options", "cause"),
    [
        ([1, sympy.sqrt(t), t], {}, "rational function"),
        (["1", "2^t"], {}, "rational function"),
        (["1", "1e5"], {}, "not an exact"),
        ([1, t / 2.0], {}, "not an exact"),
        ([1, t], {"modulus": 7}, "needs a number for t"),
        ([1, t], {"values": {"s": 1}}, "no parameter 's', only t"),
        ([(0, 1), (1, 2)], {}, "triangle=True"),
    ],
)
def test_refusals(terms, options, cause):
    with pytest.raises(InputError, match=cause):
        guess(terms, **options)


def test_the_command(capsys, tmp_path):
    file = tmp_path / "rows.txt"
    file.write_text("".join(" ".join(map(str, row)) + "\n" for row in narayana(12)))
    assert run(["guess", str(file), "--format", "json"]) == 0
    data = json.loads(capsys.readouterr().out)
    assert data["parameters"] == ["t"] and data["triangle"] and data["order"] == 2
    assert run(["guess", str(file), "--set", "t=1", "--offset", "1"]) == 0
    assert capsys.readouterr().out.startswith("(n+2)*a(n+1) = 2*(2*n+1)*a(n)")
    assert run(["guess", "--terms", "1,t,t^2+t"]) == 3 and not capsys.readouterr().err
    file.write_text("".join(", ".join(map(str, row)) + ",\n" for row in narayana(10)))
    assert run(["guess", str(file)]) and "--triangle" in capsys.readouterr().err
    assert run(["guess", str(file), "--triangle"]) == 0


@pytest.mark.parametrize("form", ["text", "json", "latex", "sympy", "maple", "mathematica", "sage"])
def test_every_answer_prints_its_parameter(form):
    for count in (4, 8, 9, 12):
        terms = [horner(row, parameter("w")) for row in narayana(count)]
        assert any(w in export(guess(terms), form) for w in ('"w"', " w", "$w$", "*w", "(w"))


def test_a_few_terms_are_continued_by_another_equation():
    terms = [horner(row, T) for row in narayana(30)]
    result = guess(terms[:11], "differential")
    assert sum(vars(result.evidence).values()) == 11
    assert result.equation.truncation(30).coeffs() == terms
    assert guess([*terms[:10], terms[10] + T], "differential").status == "undecided"


def test_a_triangle_whose_entries_have_a_parameter():
    rows = [[comb(n, k) * a ** (n - k) for k in range(n + 1)] for n in range(8)]
    assert same([guess(rows).equation[9]], [(a + t) ** 9])
    with pytest.raises(InputError, match="no entry may have it"):
        guess([[1], [t, 1]])


def test_the_algebraic_equation_of_weighted_motzkin_paths():
    def paths(n, level, step):
        pairs = range(n // 2 + 1)
        return sum(
            comb(n, 2 * k) * comb(2 * k, k) // (k + 1) * level ** (n - 2 * k) * step**k
            for k in pairs
        )

    terms = [paths(n, a, b) for n in range(16)]
    found = guess(terms[:12], "algebraic").equation
    assert found == AlgebraicSeries([1, [-1, a], [0, 0, b]], [1], guessed=True)
    assert same(found.terms(16), terms)
    for level, step in ((0, 1), (1, 0), (-1, -1)):
        assert found.subs(a=level, b=step).terms(16) == [paths(n, level, step) for n in range(16)]
    assert guess([*terms[:11], terms[11] + a], "algebraic").status == "undecided"
