"""Coupled sequences, sums over the unknown and cases, against terms computed in plain Python."""

import random
from fractions import Fraction
from math import comb, factorial

import pytest
import sympy as sp
from flint import fmpq

import dfinite
from dfinite import InputError, UnsupportedError
from dfinite.reading.systems import tables_of
from dfinite.syntax.clauses import parse_formula

COUNT = 60


def tables(text, starts=None, **initial):
    equations = parse_formula(text)
    given = {
        name: {i: fmpq(x.numerator, x.denominator) for i, x in values.items()}
        for name, values in initial.items()
    }
    return tables_of(
        list(zip(equations, starts or [None] * len(equations), strict=True)), given, "n"
    )


def unrolled(step, *first, count=COUNT):
    a = list(map(Fraction, first))
    while len(a) < count:
        a.append(Fraction(step(a, len(a))))
    return a


def assert_is(table, terms):
    assert [Fraction(str(table.term(table.first + i))) for i in range(12)] == terms[:12]
    assert table.recurrence().terms(len(terms)) == terms


PAIR = "a(n+1) = 5a(n) - 2b(n), b(n+1) = a(n) + 2b(n)"


def test_a_coupled_pair():
    a = tables(PAIR, a={1: 1}, b={1: -1})["a"]
    assert (a.first, a.recurrence().order) == (1, 2)
    assert_is(a, [4**n - 3**n for n in range(1, COUNT)])


def test_equations_that_give_their_last_terms_only_together():
    found = tables("a(n+1) + b(n+1) = 4a(n), a(n+1) - b(n+1) = 2b(n)", a={0: 1}, b={0: 0})
    pairs = [(1, 0)]
    for _ in range(COUNT):
        pairs.append((2 * pairs[-1][0] + pairs[-1][1], 2 * pairs[-1][0] - pairs[-1][1]))
    assert_is(found["b"], [b for _, b in pairs])


def test_a_sequence_that_needs_no_other_may_stand_in_a_power():
    text = "a(n) = a(n-1) + b(n)^2, b(n) = b(n-1) + b(n-2), c(n) = c(n-1)^2 + a(n)"
    found = tables(text, a={0: 0}, b={0: 0, 1: 1}, c={0: 1})
    f = unrolled(lambda a, n: a[-1] + a[-2], 0, 1)
    assert_is(found["a"], [f[n] * f[n + 1] for n in range(COUNT - 1)])
    assert found["c"].term(3) == 42
    with pytest.raises(UnsupportedError, match="no recurrence is known"):
        found["c"].recurrence()


def test_an_explicit_sequence_starts_where_it_has_values():
    found = tables("a(n) = a(n-1) + b(n), b(n) = 1/n", a={0: 0})
    assert_is(found["a"], unrolled(lambda a, n: a[-1] + Fraction(1, n), 0))
    assert found["b"].recurrence().offset == 1
    assert tables("b(n+1) = n", [3])["b"].first == 4


def test_given_values_come_before_an_equation_with_no_range():
    assert_is(
        tables("a(n) = 5n*a(n-1)", a={0: 1, 1: 4})["a"], unrolled(lambda a, n: 5 * n * a[-1], 1, 4)
    )


@pytest.mark.parametrize(
    ("text", "starts", "initial", "message"),
    [
        (PAIR, None, {"a": {1: 1}}, r"^b\(1\) is not given"),
        (PAIR, [1, 1], {"a": {1: 1, 2: 8}, "b": {1: -1}}, r"given a\(2\) contradicts .* n = 1$"),
        (PAIR, None, {"a": {1: 1, 4: 8}, "b": {1: -1}}, r"given a\(4\) contradicts"),
        ("(n-40)*a(n) = b(n-1), b(n) = a(n-1)", None, {"a": {0: 1}, "b": {0: 1}}, r"a\(40\)"),
        ("a(n) = b(n-1)/(n-40), b(n) = a(n-1)", None, {"a": {0: 1}, "b": {0: 1}}, r"a\(40\)"),
        ("a(n) = b(n-1)*(n-40)/(n-40), b(n) = a(n-1)", None, {"a": {0: 1}, "b": {0: 1}}, "40"),
    ],
)
def test_values_that_are_missing_or_wrong(text, starts, initial, message):
    with pytest.raises(InputError, match=message):
        tables(text, starts, **initial)["a"].recurrence()


def test_too_many_equations_give_no_recurrence():
    a = tables("a(n) = a(n-1), a(n) = a(n-1) + floor(n/1000)", a={0: 1})["a"]
    assert a.term(20) == 1
    with pytest.raises(UnsupportedError):
        a.recurrence()


def _coefficient(rng):
    j, c = rng.randrange(1, 14), rng.choice([-2, -1, 1, 2, 3])
    return rng.choice(
        [
            *[(f"({c})", lambda n: c)] * 4,
            (f"(n-{j})", lambda n: n - j),
            (f"(1/(n-{j}))", lambda n: Fraction(1, n - j)),
            (f"((n-{j})/(n-{j}))", lambda n: Fraction(n - j, n - j)),
            (f"binomial(n-{j},n-{j})", lambda n: n >= j),
            ("((-1)^n)", lambda n: (-1) ** n),
            ("floor(n/2)", lambda n: n // 2),
        ]
    )


@pytest.mark.parametrize("seed", range(40))
def test_random_systems_with_poles_and_late_ranges(seed):
    rng = random.Random(seed)
    names, start = "abc"[: rng.choice([1, 2, 2, 3])], rng.choice([2, 2, 7])
    sides = [("0", lambda n: 0), ("2^n", lambda n: 2**n), ("n", lambda n: n)]
    rows = [
        (
            _coefficient(rng),
            [
                (_coefficient(rng), rng.choice(names), rng.choice([1, 1, 2]))
                for _ in range(2 if len(names) < 3 else 1)
            ],
            rng.choice(sides),
        )
        for _ in names
    ]
    text = ", ".join(
        f"{lead[0]}*{x}(n) = " + "".join(f"{c[0]}*{y}(n-{i}) + " for c, y, i in terms) + side[0]
        for x, (lead, terms, side) in zip(names, rows, strict=True)
    )
    needs = {x: {y for _, y, _ in terms} for x, (_, terms, _) in zip(names, rows, strict=True)}
    for _ in names:
        needs = {x: row.union(*map(needs.get, row)) for x, row in needs.items()}
    given = {x: {n: Fraction(rng.randrange(1, 5)) for n in range(start)} for x in names}
    a, contradiction = {x: dict(given[x]) for x in names}, False
    for n in range(start, COUNT):
        for x, (lead, terms, side) in zip(names, rows, strict=True):
            try:
                divisor = lead[1](n)
                right = sum(c[1](n) * a[y][n - i] for c, y, i in terms) + side[1](n)
            except ZeroDivisionError:
                divisor = right = 0
            # A given value overrules the formula of a sequence that does not depend on itself.
            contradiction |= bool(right and not divisor) and x in needs[x]
            a[x][n] = Fraction(right) / divisor if divisor else given[x].setdefault(n, Fraction(n))
    found = tables(text, [start] * len(names), **given)
    if contradiction:
        with pytest.raises(InputError, match="contradicts"):
            [table.recurrence() for table in found.values()]
    else:
        for x in names:
            assert_is(found[x], list(a[x].values()))


@pytest.mark.parametrize(
    ("right", "step"),
    [
        ("n + 2*sum(a(k), k=0..n-1)", lambda a, n: n + 2 * sum(a)),
        ("1 + sum(k*a(k), k=0..n-1)", lambda a, n: 1 + sum(k * a[k] for k in range(n))),
        ("sum((n-k)^2*a(k), k=0..n-1)", lambda a, n: sum((n - k) ** 2 * a[k] for k in range(n))),
        ("sum(2^(n-k)*a(k), k=0..n-1)", lambda a, n: sum(2 ** (n - k) * a[k] for k in range(n))),
        (
            "sum(n!/k!*a(k), k=0..n-1)",
            lambda a, n: sum(factorial(n) * a[k] / factorial(k) for k in range(n)),
        ),
        (
            "sum((n!/(n-k)!)^2*a(n-k), k=1..n)",
            lambda a, n: sum((factorial(n) // factorial(k)) ** 2 * a[k] for k in range(n)),
        ),
        ("n - 1 + (1/n)*sum(a(k) + a(n-1-k), k=0..n-1)", lambda a, n: n - 1 + 2 * sum(a) / n),
        ("n + sum(a(k), k=0..n)/3", lambda a, n: (3 * n + sum(a)) / 2),
        ("a(n-1) + n*a(0)", lambda a, n: a[-1] + n * a[0]),
        ("1 + sum(a(k), k=9..n-3)", lambda a, n: 1 + sum(a[k] for k in range(9, n - 2))),
        (
            "n + sum((-1)^k*a(k), k=0..n-1)",
            lambda a, n: n + sum((-1) ** k * a[k] for k in range(n)),
        ),
        (
            "sum(sum(a(j), j=0..k), k=0..n-1)",
            lambda a, n: sum(sum(a[: k + 1]) for k in range(n)),
        ),
        (
            "sum(C(k+1,2)*a(n-k) + C(n,k), k=1..n)",
            lambda a, n: sum(comb(k + 1, 2) * a[n - k] + comb(n, k) for k in range(1, n + 1)),
        ),
        ("(-1)^n*a(n-1) + n", lambda a, n: (-1) ** n * a[-1] + n),
        ("floor(n/3)*a(n-1) + 1", lambda a, n: n // 3 * a[-1] + 1),
    ],
)
def test_one_sequence(right, step):
    terms = unrolled(step, 1)
    assert dfinite.sequence(f"a(n) = {right}, a(0) = 1").terms(COUNT) == terms
    assert dfinite.sequence(f"a(n) = {right}", initial=[1]).terms(COUNT) == terms


@pytest.mark.parametrize("seed", range(25))
def test_random_sums_over_the_unknown(seed):
    rng = random.Random(seed)
    j, lower, gap = rng.randrange(1, 12), rng.choice([0, 0, 1, 6]), rng.choice([1, 1, 2, 5])
    weights = [
        (f"(n-k-{j})", lambda n, k: n - k - j),
        (f"(k-{j})", lambda n, k: k - j),
        (f"(1/(n-{j}))", lambda n, k: Fraction(1, n - j)),
        (f"binomial(k-{j},k-{j})", lambda n, k: k >= j),
        ("((-2)^(n-k))", lambda n, k: (-2) ** (n - k)),
        ("((-1)^k)", lambda n, k: (-1) ** k),
        ("(k!/n!)", lambda n, k: Fraction(factorial(k), factorial(n))),
        ("floor(k/2)", lambda n, k: k // 2),
    ]
    (u, f), (v, g) = rng.sample(weights, 2)
    given, a = {0: 1}, [1]
    for n in range(1, 45):
        try:
            a.append(n + sum(f(n, k) * g(n, k) * a[k] for k in range(lower, n - gap + 1)))
        except ZeroDivisionError:
            a.append(given.setdefault(n, 7))
    body = rng.choice([f"{u}*{v}*a(k)", f"({u}*a(k))*{v}"])
    if rng.randrange(2):
        total = f"sum({body.replace('k', '(n-i)')}, i={gap}..n-{lower})"
    else:
        total = f"sum({body}, k={lower}..n-{gap})"
    assert_is(tables(f"a(n) = n + {total}", [1], a=given)["a"], a)


def test_a_sum_over_the_unknown_is_solved_and_compared():
    text, n = "a(n) = n + 2*sum(a(k), k=0..n-1), a(0) = 0", sp.Symbol("n")
    closed = dfinite.solve_recurrence(text).closed_form()
    assert sp.expand(closed.subs(closed.free_symbols.pop(), n) - (3**n - 1) / 2) == 0
    assert dfinite.term(text, 1000) == (3**1000 - 1) // 2
    assert dfinite.asymptotics(text).growth == 3
    assert dfinite.verify("a(n) = (3^n - 1)/2", against=text).verdict == "proved"


def test_a_sum_on_the_left():
    a = dfinite.sequence("sum(a(k), k=1..n) = n^2*a(n), a(1) = 1")
    assert a.terms(COUNT) == [Fraction(2, n * (n + 1)) for n in range(1, COUNT + 1)]


def test_a_pole_in_the_weight_is_not_lost():
    with pytest.raises(InputError, match=r"a\(31\) is not given"):
        dfinite.sequence("a(n) = sum((k-30)*a(k)/(k-30), k=0..n-1), a(0) = 1")


@pytest.mark.parametrize(
    ("summand", "fifth"), [("a(k)*a(n-1-k)", 42), ("C(n,k)*a(k)", 541), ("C(n-1,k)*a(k)", 52)]
)
def test_a_convolution_has_terms_only(summand, fifth):
    text = f"a(n) = sum({summand}, k=0..n-1), a(0) = 1"
    assert dfinite.term(text, 5) == fifth
    with pytest.raises(UnsupportedError, match="no recurrence is known"):
        dfinite.sequence(text)


def test_a_formula_with_a_periodic_coefficient_and_a_pole():
    assert dfinite.term("(-1)^n*a(n) = 1/n", 5) == Fraction(-1, 5)
    with pytest.raises(InputError, match="no value at n = 0"):
        dfinite.sequence("(-1)^n*a(n) = 1/n")


def test_cases():
    n, a = sp.Symbol("n"), sp.Function("a")
    even = sp.Eq(sp.Mod(n, 2), 0)

    def defined(*cases):
        return sp.Eq(a(n), sp.Piecewise(*cases))

    small = defined((1, n < 2), (a(n - 1) + a(n - 2), True))
    assert dfinite.sequence(small).terms(COUNT) == unrolled(lambda a, n: a[-1] + a[-2], 1, 1)
    parity = defined((n * a(n - 1), even), (a(n - 1) + 1, True))
    terms = unrolled(lambda a, n: a[-1] + 1 if n % 2 else n * a[-1], 1)
    assert dfinite.sequence(parity, initial=[1]).terms(COUNT) == terms
    gauged = defined((2**n * a(n - 1), even), (a(n - 1) / 2**n, True))
    terms = unrolled(lambda a, n: a[-1] / 2**n if n % 2 else 2**n * a[-1], 1)
    assert dfinite.sequence(gauged, initial=[1]).terms(COUNT) == terms
    halved = defined((a(n / 2), even), (a(n - 1) + 1, True))
    assert dfinite.term(halved, 1000, [0]) == (1000).bit_count()
    with pytest.raises(UnsupportedError, match="no recurrence is known"):
        dfinite.sequence(halved, initial=[0])
