"""Where a parameter is not what it seems: excluded values, integers, constants and assumptions."""

import pickle
import random
from fractions import Fraction
from math import factorial, prod

import pytest
import sympy
from sympy.abc import a, m, n, t

from dfinite import (
    InputError,
    ShiftOperator,
    export,
    read_terms,
    sequence,
    series,
    solve_recurrence,
    verify,
)


def binomial(top, count):
    return Fraction(prod(top - j for j in range(count)), factorial(count)) if count >= 0 else 0


OPERATIONS = {
    "sum": lambda u: u + u.shift(),
    "difference": lambda u: 1 - u,
    "product": lambda u: u * (n + t),
    "power": lambda u: u**2,
    "partial sums": lambda u: u.partial_sums(),
    "convolution": lambda u: u.convolve(other=u),
    "subsequence": lambda u: u.subsequence(2, shift=1),
    "interlacing": lambda u: u.interlace(1),
    "image": lambda u: u.image_under(ShiftOperator([t, 1])),
    "series": lambda u: u.generating_function(),
}


@pytest.mark.parametrize("name", OPERATIONS)
def test_operations_keep_the_excluded_values(name):
    # At t = -2 the binomial is 0 by definition, though its general value is 1 - n there.
    u, j = [binomial(j - 2, -2) for j in range(9)], range(4)
    expected = {
        "difference": [1 - u[i] for i in j],
        "interlacing": [u[0], 1, u[1], 1],
    }.get(name, u[:4])
    result = OPERATIONS[name](sequence("C(n+t,t)"))
    assert "not claimed where n + t is a negative integer" in str(result)
    assert result.subs(t=-2).terms(4) == expected
    general = OPERATIONS[name](sequence("C(n+t,n)"))
    assert "not claimed" not in str(general)
    assert general.subs(t=-2).terms(4) != expected or name == "subsequence"
    assert result.subs(t=3).terms(4) == general.subs(t=3).terms(4)


def test_equality_of_sequences_names_the_excluded_values():
    u, v = sequence("C(n+t,t)"), sequence("C(n+t,n)")
    saved = pickle.loads(pickle.dumps(u)).compare(v)
    assert not u.subs(t=-2).compare(v.subs(t=-2))
    for result in (u.compare(v), v.compare(u), verify(u, "C(n+t,n)"), verify(v, u), saved):
        assert result
        assert "not claimed where n + t is a negative integer" in str(result)


def test_a_saved_sequence_keeps_its_caution_at_values():
    u = sequence("C(n+t,t)")
    for general in (u, u.generating_function()):
        saved = pickle.loads(pickle.dumps(general))
        for result in (saved.subs(t=-2), (saved + 1).subs(t=-2)):
            assert "n + t is a negative integer. Here t = -2" in str(result)


def test_a_series_keeps_its_caution_where_the_parameter_cancels():
    f = series("t/(t+x)")
    assert "not claimed where t is 0" in str(f * (1 + sympy.Symbol("x") / t))


def test_an_operand_given_by_its_name_takes_the_values_too():
    assert sequence("C(n+t,t)").convolve(other=t).subs(t=2).terms(3) == [2, 8, 20]
    x = sympy.Symbol("x")
    assert series("t/(t+x)").compose(inner=t * x).subs(t=2).terms(3) == [1, -1, 1]


def test_json_of_a_series_names_the_excluded_values():
    assert "not claimed where t is 0" in export(series("t/(t+x)"), "json")


def test_a_letter_that_became_the_variable_is_called_an_integer():
    claim = "(-1)^(2*a+n) = (-1)^n"
    assert str(verify(claim)).startswith("proved for all integers a >= 0")
    assert verify(claim, values={"a": "1/2"}).verdict == "refuted"


def test_a_refutation_respects_the_assumptions_of_symbols():
    p = sympy.Symbol("p", positive=True)

    def claim(x):
        return sympy.Eq(sympy.Abs(x**3 - x + 1) * n, (x**3 - x + 1) * n, evaluate=False)

    assert verify(claim(a)).values["a"] < 0
    assert verify(claim(p)).verdict == "undecided"
    even = sympy.Symbol("q", even=True)
    assert verify(sympy.Eq((a + even) ** n, a**n)).values["q"] % 2 == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sequence(n**2, sympy.Symbol("n", integer=True)), "two different symbols"),
        (lambda: sequence(a**n + sympy.Symbol("a", positive=True), n), "two different symbols"),
        (lambda: verify("a*n = n^2", values={a: n}), "cannot hold the variable n"),
        (lambda: verify("sum(C(d,k)*C(e,n-k), k=0..n) = C(d+e,n)"), "e may be a constant"),
        (lambda: sequence("(phi+psi)^n"), "phi may be a constant"),
        (lambda: sequence("(beta+gamma)^n"), "write a parameter as γ"),
        (lambda: sequence("a(n+2) = x(2n+3)a(n+1) - a(n)"), r"a product is written x\*"),
    ],
)
def test_a_doubtful_letter_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_a_letter_that_is_not_in_doubt_is_read():
    assert sequence("E.g.f.: e^(t*x)").terms(3) == [1, t, t**2]
    assert sequence("(d+e)^n", values={"e": 2}).subs(d=1).terms(3) == [1, 3, 9]
    assert (
        verify("t*GoldenRatio^(n+2) = t*GoldenRatio^(n+1) + t*GoldenRatio^n").verdict != "refuted"
    )


def test_a_form_that_fails_at_the_integers_in_the_limits_is_no_answer():
    solution = solve_recurrence("sum(C(n+k,k+m), k=0..n+m)")
    assert solution.status == "undecided"
    assert "no value at large integers m" in str(solution)


@pytest.mark.parametrize("seed", range(10))
def test_closed_forms_of_sums_hold_wherever_they_are_not_excluded(seed):
    factors = {
        "a^k": lambda k, a: a**k,
        "(k+a)": lambda k, a: k + a,
        "(-1)^k": lambda k, a: Fraction(-1) ** k,
        "(a-2*k)": lambda k, a: a - 2 * k,
        "1/((k+a)*(k+a+1))": lambda k, a: 1 / ((k + a) * (k + a + 1)),
    }
    rng = random.Random(seed)
    chosen, lower = rng.sample(sorted(factors), 2), rng.choice([0, m, m + 1])
    solution = solve_recurrence(f"sum({'*'.join(chosen)}, k={lower}..n)")
    form, excluded, compared = solution.closed_form(n), solution.excluded(n), 0
    for x in (-2, -1, 0, 1, 2, Fraction(1, 2)):
        point = {a: sympy.Rational(x), m: rng.randint(-1, 2)}
        if any(y.subs(point).subs(n, j) == 0 for y in excluded for j in range(9)):
            continue
        first, start = (int(sympy.S(y).subs(point)) for y in (lower, solution.valid_from))
        for index in range(start, start + 3):
            terms = (
                prod(factors[f](k, Fraction(x)) for f in chosen) for k in range(first, index + 1)
            )
            try:
                total = sum(terms)
            except ZeroDivisionError:
                continue
            assert form.subs(point).subs(n, index).doit() == total
            compared += 1
    assert compared


@pytest.mark.parametrize("layout", ["N,A(N)\n", "a(n),n\n"])
def test_headers_over_polynomials(layout, tmp_path):
    rows = [(j, f"t^{j}+1")[:: 1 if layout[0] == "N" else -1] for j in range(1, 5)]
    (file := tmp_path / "terms.csv").write_text(layout + "".join(f"{x},{y}\n" for x, y in rows))
    terms = read_terms(file)
    assert (terms.offset, terms.values) == (1, tuple(t**j + 1 for j in range(1, 5)))


def test_terms_in_n_are_no_header(tmp_path):
    (file := tmp_path / "terms.txt").write_text("n, n^2,\nn^3, n^4,\nn^5, n^6")
    assert read_terms(file).values == tuple(n**j for j in range(1, 7))
