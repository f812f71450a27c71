"""An equation and its initial values, against plain unrolling; and one language for every call."""

import random
from fractions import Fraction
from itertools import islice
from math import comb, factorial, prod

import pytest
import sympy
from sympy.abc import k, n

from dfinite import (
    InputError,
    LimitError,
    Limits,
    UnsupportedError,
    asymptotics,
    gosper,
    sequence,
    solve_recurrence,
    term,
    verify,
)
from dfinite.api.terms import source_of
from dfinite.cli import run

a = sympy.Function("a")


def test_a_right_side_is_removed():
    harmonic = sequence("a(n) = a(n-1) + 1/n", initial=[0])
    assert harmonic.terms(4) == [0, 1, Fraction(3, 2), Fraction(11, 6)]


def test_values_written_with_the_equation_set_the_offset():
    assert sequence("a(n+1) = 2a(n), a(3) = 5")[5] == 20
    assert sequence("a(n+1) = 2a(n), a(3) = 5", initial=[1], offset=1)[5] == 16


def test_a_contradiction_is_refused_unless_the_range_excludes_it():
    doubling = "a(n) = 2a(n-1)"
    with pytest.raises(InputError, match=r"a\(1\) contradicts the equation at n = 1.*n >= 2"):
        sequence(doubling, initial=[1, 1, 2])
    assert sequence(doubling, initial=[1, 1, 2], valid_from=2).terms(5) == [1, 1, 2, 4, 8]
    with pytest.raises(InputError, match="contradicts"):
        sequence(doubling, initial=[1, 1, 3], valid_from=2)
    with pytest.raises(InputError, match="contradicts"):
        sequence(f"{doubling}, a(0) = 1, a(5) = 31")


def test_values_written_with_the_equation_come_before_it():
    assert sequence("a(0)=1, a(1)=4, a(n) = 5*n*a(n-1).").terms(4) == [1, 4, 40, 600]
    assert sequence("a(n) = 2^n - 1, a(0) = 1").terms(4) == [1, 1, 3, 7]
    assert sequence("a(n) = 2a(n-1), a(0) = 1, a(1) = 2") == sequence("2^n")


def test_the_equation_says_nothing_at_a_pole():
    equation, half = "a(n+1) = a(n)/(n-2)", Fraction(1, 2)
    assert sequence(equation, initial={0: 1, 3: 7}).terms(6) == [1, -half, half, 7, 7, 7 * half]
    assert sequence(equation, initial=[1]).terms(3) == [1, -half, half]
    for text in (equation, "a(n+1) = a(n)*(n-2)/(n-2)"):
        with pytest.raises(InputError, match=r"a\(3\) needs an initial value"):
            sequence(text, initial=[1]).terms(4)


def test_the_equation_starts_where_its_factorials_exist():
    equation = "a(n+1) = a(n) + (n-2)!"
    with pytest.raises(InputError, match=r"a\(1\) needs an initial value"):
        sequence(equation, initial=[0])
    assert sequence(equation, initial=[9, 9, 0])[8] == sum(map(factorial, range(6)))


def test_a_distant_singularity_is_refused_at_once():
    with pytest.raises(LimitError):
        sequence("a(n+1) = a(n) + 1/(n - 10^12)", initial=[0])


@pytest.mark.parametrize("seed", range(150))
def test_random_equations_agree_with_plain_unrolling(seed):
    rng = random.Random(seed)

    def function():
        top, bottom = (rng.randint(-3, 6) if rng.random() < 0.4 else None for _ in range(2))
        c = rng.choice([-2, -1, 1, 3])
        text = f"({c})" + "".join(
            f"{sign}(n-({x}))" for sign, x in zip("*/", (top, bottom), strict=True) if x is not None
        )
        parts = lambda n: (1 if x is None else n - x for x in (top, bottom))  # noqa: E731
        return text, lambda n: c * Fraction(*parts(n))

    def product():
        (text, f), base = function(), rng.choice([1, -1, 2])
        u, v, e = rng.randint(1, 2), rng.randint(-5, 2), rng.choice([-1, 0, 1])

        def value(n):
            if u * n + v < 0 and e:
                return f(n) * 0 / Fraction(e < 0)
            return f(n) * base**n * Fraction(factorial(max(u * n + v, 0))) ** e

        return f"{text}*({base})^n" + ["", f"*({u}n+({v}))!", f"/({u}n+({v}))!"][e], value

    lower = [function() for _ in range(rng.randint(0, 2))]
    right = [product() for _ in range(rng.randint(0, 2))]
    parts = [f"{text}*a(n+{i})" for i, (text, _) in enumerate(lower)] + [text for text, _ in right]
    terms = [Fraction(rng.randint(-5, 5)) for _ in lower]
    given = dict(enumerate(terms))
    for m in range(35):
        try:
            value = sum(c(m) * terms[m + i] for i, (_, c) in enumerate(lower))
            terms.append(value + sum(t(m) for _, t in right))
        except ZeroDivisionError:
            terms.append(given.setdefault(len(terms), Fraction(rng.randint(-5, 5))))
    found = sequence(f"a(n+{len(lower)}) = {' + '.join(parts) or 0}", initial=given or None)
    assert found.terms(20) == terms[found.offset :][:20]


@pytest.mark.parametrize(
    ("formulas", "value"),
    [
        (
            ["sum(C(n,k)^2, k=0..n)", sympy.Sum(sympy.binomial(n, k) ** 2, (k, 0, n))],
            lambda n: comb(2 * n, n),
        ),
        (["a(n) = floor(n/2)", sympy.Eq(a(n), sympy.floor(n / 2))], lambda n: n // 2),
        (["n!!", sympy.factorial2(n)], lambda n: prod(range(n, 0, -2))),
        (["a(n) = a(n-1) + floor(n/2), a(0) = 0"], lambda n: n * n // 4),
        (["a(n) = a(n-1) + sum(C(n,k), k=0..n), a(0) = 1"], lambda n: 2 ** (n + 1) - 1),
        (["a(n) = sum(a(n-k), k=1..2) - a(n-2) + 1, a(0) = 0, a(1) = 1"], lambda n: n),
    ],
    ids=range(6),
)
def test_every_call_reads_the_same_language(formulas, value, capsys):
    expected = [value(m) for m in range(30)]
    for formula in formulas:
        assert sequence(formula).terms(30) == expected
        assert term(formula, 29) == expected[-1]
        assert verify(sequence(formula), formula).verdict == "proved"
        form = solve_recurrence(formula).closed_form(n)
        assert [sympy.simplify(form.subs(n, m)) for m in (8, 9)] == expected[8:10]
        assert asymptotics(formula).growth == asymptotics(sequence(formula)).growth
    assert run(["terms", formulas[0], "-n", "30"]) == 0
    assert capsys.readouterr().out.split()[1::2] == list(map(str, expected))


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("n^n", lambda n: n**n),
        ("sum(sum(C(n,j)*k^j, j=0..n)/(k+1)^n, k=0..n)", lambda n: n + 1),
        ("a(0) = 1, a(n+1) = sum(a(k)*a(n-k), k=0..n)", lambda n: comb(2 * n, n) // (n + 1)),
    ],
)
def test_terms_need_no_recurrence(formula, value):
    assert list(islice(source_of(formula).exact_terms(), 30)) == [value(m) for m in range(30)]
    assert term(formula, 30) == value(30)
    with pytest.raises(InputError):
        sequence(formula)


def test_advice_can_be_followed():
    with pytest.raises(LimitError, match=r"Limits\(shift=N\)"):
        sequence("a(n+1001) = a(n)")
    assert sequence("a(n+1001) = a(n)", initial=range(1001), limits=Limits(shift=1001))[1003] == 2
    with pytest.raises(InputError, match=r"no value at n = 0.*offset=1"):
        sequence("sum(1/k, k=n..2n)")
    assert sequence("sum(1/k, k=n..2n)", offset=1)[1] == Fraction(3, 2)
    assert abs(float(asymptotics("sum(1/k, k=n..2n)").constant) - 0.6931471805599453) < 1e-13


def test_messages_use_the_letters_that_were_written():
    x, j, m = sympy.symbols("x j m")
    nested = sympy.Sum(
        sympy.Sum(sympy.binomial(m + k, j) * sympy.harmonic(j), (j, 0, k)), (k, 0, m)
    )
    with pytest.raises(UnsupportedError, match=r"harmonic\(j\)"):
        sequence(nested)
    with pytest.raises(UnsupportedError, match=r"'k\*\*x'"):
        gosper(k**x, k)
    with pytest.raises(InputError, match=r"u\(3\) needs .* at m = 3"):
        list(source_of("u(m) = u(m-1)/(m-3), u(0) = 1").exact_terms())


def test_the_term_may_stand_on_either_side():
    assert sequence("2^n = a(n)") == sequence(sympy.Eq(2**n, a(n))) == sequence("2^n")
    assert verify("a(n) = -2^n", "2^n = a(n)").counterexample == 0


def test_a_fault_in_the_initial_values_is_told_each_time():
    for arguments in (("a(n) = a(n-1) + a(n-2), a(0) = 1", 5), ("a(n) = 2a(n-1)", 5, [1, 3])):
        with pytest.raises(InputError, match=r"a\(1\)"):
            term(*arguments)
    assert verify("a(n) = 3^n", "(n-3)a(n) = 2(n-3)a(n-1), a(0) = 1").counterexample == 1


def test_a_sequence_that_ends_keeps_its_short_recurrence():
    assert dict(sequence("binomial(10, n)").initial) == {0: 1}
    assert sequence("binomial(10, n) + 1/(5-n)!").terms(14)[5:] == [
        253,
        210,
        120,
        45,
        10,
        1,
        0,
        0,
        0,
    ]


def test_a_far_pole_leaves_the_near_terms():
    assert term("a(n+1) = a(n) + 1/(n-10^9), a(0) = 1", 1) == 1 - Fraction(1, 10**9)
    assert term("C(10^6, n)", 2) == comb(10**6, 2)


def test_a_base_that_is_zero_in_disguise():
    assert sequence("(sqrt(2)*sqrt(2) - 2)^n").terms(3) == [1, 0, 0]
    with pytest.raises(InputError, match="no value"):
        sequence("1/(sqrt(2)*sqrt(2) - 2)^n")


def test_an_infinite_sum_has_one_reading_or_is_refused():
    term = sympy.binomial(n, k) * sympy.binomial(2 * n - 3 * k, n)
    assert sequence(sympy.Sum(term, (k, 0, sympy.oo))).terms(4) == [1, 1, 9, 13]
    assert sequence("sum(C(n-k,k), k=0..oo)").terms(6) == [1, 1, 2, 3, 5, 8]
    with pytest.raises(InputError, match="depends on whether"):
        sequence("sum(C(n,k)*C(2n-3k,n), k=0..oo)")
    with pytest.raises(UnsupportedError, match="negative top"):
        sequence(sympy.Sum(sympy.binomial(n - k, n) / 2**k, (k, 0, sympy.oo)))
    with pytest.raises(InputError, match="no value at n = -1"):
        sequence("sum(C(n,k)/3^k, k=0..oo)", offset=-3)
    with pytest.raises(UnsupportedError, match="not an integer"):
        sequence(sympy.Sum(1, (k, -n / 2, n / 2)))
