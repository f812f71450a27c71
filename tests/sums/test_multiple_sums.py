"""No certificate covers the way from a multiple sum to a constant term, so it is tested here."""

import re
from fractions import Fraction
from itertools import product
from math import factorial, prod
from operator import mul
from random import Random

import pytest
import sympy
from flint import fmpq

from dfinite import InputError, UndecidedError, sequence, verify
from dfinite.reading.formulas import statement_of
from dfinite.reading.values import Values
from dfinite.sums.polyhedra import Affine, Horizon

STREHL = "sum(C(n,k)^2*C(n+k,k)^2, k=0..n) = sum(C(n,k)*C(n+k,k)*sum(C(k,j)^3, j=0..k), k=0..n)"
ANDREWS_PAULE = "sum(sum(C(i+j,i)^2*C(4n-2i-2j,2n-2i), j=0..n), i=0..n) = (2n+1)*C(2n,n)^2"
CALKIN = "sum(sum(C(n,j), j=0..k)^3, k=0..n) = (n/2+1)*8^n - 3n/4*2^n*C(2n,n)"


def choose(a, b):
    return Fraction(prod(a - i for i in range(b)), factorial(b)) if b >= 0 else 0


def assert_terms(source, direct, beyond=6):
    """Well past the terms that the recurrence was given."""
    a = sequence(source)
    count = max(a.initial, default=0) + beyond
    assert a.terms(count) == [direct(n) for n in range(count)], source


def linear(random, names, slopes=(-1, 0, 0, 1, 1)):
    """A random linear form, as text and as a function."""
    c, row = random.randint(-2, 2), {name: random.choice(slopes) for name in names}
    text = "(" + "".join(f"{s}*{name} + " for name, s in row.items() if s) + f"({c}))"
    return text, lambda at: c + sum(s * at[name] for name, s in row.items())


def bound(random, names, floors):
    text, value = linear(random, names)
    kind = random.uniform(0 if floors else 0.15, 1)
    if kind < 0.1:
        return f"floor({text}/2)", lambda at: value(at) // 2
    if kind < 0.15:
        return f"ceiling({text}/2)", lambda at: -(-value(at) // 2)
    if kind < 0.25:
        (other, second), pick = linear(random, names), random.choice([min, max])
        return f"{pick.__name__}({text}, {other})", lambda at: pick(value(at), second(at))
    return text, value


def random_sum(random, depth, binomials):
    names = "nkji"[: depth + 1]
    factors = [linear(random, names)] * (random.random() < 0.3)
    for _ in range(binomials):
        (a, top), (b, bottom) = linear(random, names), linear(random, names)
        factors.append((f"C({a},{b})", lambda at, x=top, y=bottom: choose(x(at), y(at))))
    base, (e, exponent) = random.choice([1, 1, -1, 2]), linear(random, names)
    factors.append((f"({base})^{e}", lambda at: Fraction(base) ** exponent(at)))
    text, limits = "*".join(t for t, _ in factors), {}
    for level in range(depth, 0, -1):
        ends = [bound(random, names[:level], depth < 3) for _ in range(2)]
        if level == 1 and random.random() < 0.7:
            ends = ("0", lambda _: 0), ("n", lambda at: at["n"])
        text = f"sum({text}, {names[level]}={ends[0][0]}..{ends[1][0]})"
        limits[names[level]] = ends[0][1], ends[1][1]

    def direct(at):
        if len(at) > depth:
            return prod(value(at) for _, value in factors)
        lower, upper = limits[name := names[len(at)]]
        return sum(direct({**at, name: x}) for x in range(lower(at), upper(at) + 1))

    return f"a(n) = {text}", lambda n: direct({"n": n})


@pytest.mark.parametrize("seed", range(80))
def test_random_sums_with_empty_and_crossed_ranges_and_negative_tops(seed):
    depth, binomials = [(2, 0), (2, 1), (2, 1), (2, 2), (3, 0), (3, 1)][seed % 6]
    assert_terms(*random_sum(Random(seed), depth, binomials))


@pytest.mark.parametrize("claim", [STREHL, ANDREWS_PAULE, CALKIN])
def test_theorems_and_their_misprints(claim):
    assert verify(claim).verdict == "proved"
    assert verify(re.sub(r"\^[23]", "^4", claim, count=1)).verdict == "refuted"


def test_a_range_that_crosses_is_empty_in_text_and_negative_in_sympy():
    assert sequence("Sum_{k=0..n} Sum_{j=k..n-k} 1").terms(7) == [1, 2, 4, 6, 9, 12, 16]
    n, k, j = sympy.symbols("n k j", integer=True)
    crossed = sympy.Sum(sympy.binomial(n, j), (j, k, n - k), (k, 0, n))
    assert_terms(crossed, lambda m: sum(crossing(m, i) for i in range(m + 1)))


def crossing(n, k):
    return sum(choose(n, j) * ((j <= n - k) - (j < k)) for j in range(n + 1))


def catalan(k):
    return choose(2 * k, k) / (k + 1)


@pytest.mark.parametrize(
    ("summand", "value"),
    [
        (
            "n!/(k!*j!*(n-k-j)!)*C(k,j)",
            lambda n, k, j: choose(n, k) * choose(n - k, j) * choose(k, j),
        ),
        ("(2k)!/(k!*(k+1)!)*C(n-k,j)", lambda n, k, j: catalan(k) * choose(n - k, j)),
        ("1/(j!*k!*(n-k-j)!)", lambda n, k, j: choose(n, k) * choose(n - k, j) / factorial(n)),
        ("catalan(j)*C(n-j,k)", lambda n, k, j: catalan(j) * choose(n - j, k)),
        (
            "C(3j,j)/(2j+1)*C(n-j,k)",
            lambda n, k, j: choose(3 * j, j) / (2 * j + 1) * choose(n - j, k),
        ),
        (
            "C(n,j)*C(n-j,j+k)/(j+k+1)*[2j+k <= n]",
            lambda n, k, j: choose(n, j) * choose(n - j, j + k) / (j + k + 1) * (2 * j + k <= n),
        ),
        (
            "C(k-1/2,j)*C(n,k)",
            lambda n, k, j: choose(k - Fraction(1, 2), j) * choose(n, k),
        ),
        ("fibonacci(j+k)*C(n-k,j)", lambda n, k, j: sympy.fibonacci(j + k) * choose(n - k, j)),
        ("abs(k-j)*C(n,j)", lambda n, k, j: abs(k - j) * choose(n, j)),
        ("C(n-k,floor(j/2))", lambda n, k, j: choose(n - k, j // 2)),
        ("0^(j)*C(n+k,k)", lambda n, k, j: 0**j * choose(n + k, k)),
        (
            "C(k,(k-j)/2)*(1+(-1)^(k-j))/2",
            lambda n, k, j: 0 if (k - j) % 2 else choose(k, (k - j) // 2),
        ),
        (
            "[x^j] (1+x+x^2)^k",
            lambda n, k, j: sum(choose(k, i) * choose(i, j - i) for i in range(k + 1)),
        ),
    ],
)
def test_summands(summand, value):
    def direct(n):
        return sum(value(n, k, j) for k, j in product(range(n + 1), repeat=2))

    assert_terms(f"a(n) = sum(sum({summand}, j=0..n), k=0..n)", direct)


@pytest.mark.parametrize(
    "summand", ["C(n,j)/(k-j-30)", "C(n,j)*0*(30-j+k)!", "C(n,j)/(j-k-30)^(-1)", "0^(30+k-j)"]
)
def test_a_term_with_no_value_far_out_is_not_passed_over(summand):
    with pytest.raises((UndecidedError, InputError)):
        sequence(f"a(n) = sum(sum({summand}, j=0..n), k=0..n)")


def test_a_late_change_of_the_region_is_seen():
    late = "sum(sum(C(n,j), j=0..min(k, 25)), k=0..n) = sum(sum(C(n,j), j=0..k), k=0..n)"
    assert verify(late).counterexample == 26


def test_coefficients_in_several_variables():
    delannoy = "sum(C(n,k)*C(n+k,k), k=0..n)"
    for monomial in ("[x^n y^n]", "[x^n*y^n]", "[x^n][y^n]", "coefficient of x^n*y^n in"):
        assert verify(f"a(n) = {monomial} 1/(1-x-y-x*y)", against=delannoy).verdict == "proved"
    assert verify("[x^n y^(2n+1) z] 1/(1-x-y-z) = (3n+2)!/(n!*(2n+1)!)").verdict == "proved"
    assert verify("[x^n y^n] ((1+x)*(1+y)*(1+x*y))^n = sum(C(n,k)^3, k=0..n)").verdict == "proved"
    assert verify("[x^n y^n] 1/(1-x-y) = C(2n,n+1)").verdict == "refuted"
    with pytest.raises(UndecidedError, match="order of the variables"):
        sequence("[x^n y^n] 1/(x-y)")


def test_a_coefficient_whose_index_falls():
    assert_terms("[x^(3-n)] (1/x^2+1+x)^n/(1-x)", lambda n: partial_trinomial(n, 3 - n))


def partial_trinomial(n, top):
    pairs = product(range(n + 1), repeat=2)
    return sum(choose(n, i) * choose(n - i, j) for i, j in pairs if j - 2 * i <= top)


@pytest.mark.parametrize("seed", range(40))
def test_an_empty_region_has_no_point(seed):
    random = Random(seed)
    rows = [[fmpq(random.randint(-4, 4), 2) for _ in range(4)] for _ in range(4)]
    region = [sum((Affine.variable(i) * row[i] for i in range(3)), Affine(row[3])) for row in rows]
    far, box = Horizon(0), range(-8, 9)
    is_empty = far.is_empty(region)
    points = product(range(far.start, far.start + 5), box, box, [1])
    inside = (all(sum(map(mul, row, x)) >= 0 for row in rows) for x in points)
    assert not (is_empty and any(inside))


@pytest.mark.parametrize(
    "limits",
    [
        "{i,j=0..n}",
        "{0<=i,j<=n}",
        "{i,j=0}^n",
        "{i=0..n, j=0..n}",
        "{i,j, 0<=i<=j<=n} 0 + sum_{-1<i,j<n+1}",
    ],
)
def test_two_indices_under_one_sign(limits):
    assert verify(f"sum_{limits} C(i+j,i) = C(2n+2,n+1) - 1").verdict == "proved"


@pytest.mark.parametrize(
    "claim",
    [
        "sum(sum(C(n,k)*C(k,j)*t^j, j=0..k), k=0..n) = (2+t)^n",
        "sum(sum(C(n,k)/j, j=1..k), k=1..n) = sum(C(n,k)*harmonic(k), k=0..n)",
    ],
)
def test_a_factor_that_is_free_of_the_inner_index(claim):
    assert verify(claim).verdict == "proved"


def test_such_a_factor_needs_no_value_where_the_inner_sum_is_empty():
    claim = "sum(sum(C(n,k)*(k+1)/k, j=1..k)*k, k=0..n) = n*(n+3)*2^(n-2)"
    assert verify(claim).verdict == "undecided"


@pytest.mark.parametrize(
    "claim",
    [
        "Sum_k Sum_j C(n,k)*C(k,j)*t^j = (2+t)^n",
        "Sum_{j,k} C(n,k)*C(k,2j) = (3^n+1)/2",
        "Sum_k C(n,k)*C(n+k,k)*Sum_j C(k,j)^3 = Sum_k C(n,k)^2*C(n+k,k)^2",
        "Sum_{i,j} n!/(i!*j!*(n-i-j)!) = 3^n",
        "Sum_{i,j>=0, i+j<n} 1 = C(n+1,2)",
        "Sum_{0<=k<=n, 0<j<=k} C(k,j) = 2^(n+1) - n - 2",
        "[n=3] + 2*[n=0] = C(n,3)*C(3,n) + 2*0^n",
    ],
)
def test_open_limits_and_other_notations(claim):
    assert verify(claim).verdict == "proved"


@pytest.mark.parametrize("seed", range(40))
def test_supplied_limits_leave_out_no_term(seed):
    random, box = Random(seed), range(-25, 26)
    (a, top), (b, bottom) = linear(random, "nk", (0, 1, 1, 2)), linear(random, "nkj", (-1, 1, 2))
    text = f"Sum_{{{random.choice(['k,j', 'j,k'])}}} C(n,k)*C({a}+2,{b})"

    def direct(n):
        points = ({"n": n, "k": k, "j": j} for k in range(n + 1) for j in box)
        return sum(choose(n, at["k"]) * choose(top(at) + 2, bottom(at)) for at in points)

    values = statement_of(f"a(n) = {text}").right
    assert [Values({"n": n})(values) for n in range(4)] == [int(direct(n)) for n in range(4)]


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("Sum_{k=0..n} Sum_j C(k-1,j)", "no binomial or factorial ends"),
        ("Sum_{k,j} C(n,k)", "no binomial or factorial ends"),
        ("Sum_{i+j=n, i>=-1} 1", "start at 0"),
        ("[x^2n] 1/(1-2x)", "may belong to the exponent"),
        ("[x^n y^2n] 1/(1-x-y)", "may belong to the exponent"),
        ("[x^n] x + 1 + x^2", "outside its coefficient"),
        ("[x^0 y^0] (x+y)^(40-n)*y^(n-40)", "order of the variables"),
    ],
)
def test_what_has_no_one_reading_is_refused(formula, cause):
    with pytest.raises((InputError, UndecidedError), match=cause):
        sequence(formula)


def test_the_index_of_a_product_hides_an_outer_one():
    # The inner k is -2, so that its binomial ends no sum.
    with pytest.raises(UndecidedError, match="no binomial or factorial ends"):
        statement_of("a(n) = Sum_{k=0..n} Product_{k=-2..-2} Sum_j C(k,j)/2^j")
    values = statement_of("a(n) = Product_{m=0..n} Sum_j Sum_i C(m,j)*C(j,i)").right
    assert [Values({"n": n})(values) for n in range(4)] == [1, 3, 27, 729]


def test_a_congruence_may_have_an_index_for_its_modulus():
    divisors = [sum(n % k == 0 for k in range(1, n + 1)) for n in range(13)]
    for sign, expected in ("=", divisors), ("!=", [n - d for n, d in enumerate(divisors)]):
        values = statement_of(f"a(n) = Sum_{{k=1..n, n {sign} 0 mod k}} 1").right
        assert [Values({"n": n})(values) for n in range(13)] == expected
    with pytest.raises(InputError, match="a congruence or a remainder"):
        statement_of("a(n) = Sum_{k=0..n, k = n mod 2} 1")
    for condition in ("(k - n) mod 2 = 0", "k mod 2 = n mod 2"):
        values = statement_of(f"a(n) = Sum_{{k=0..n, {condition}}} 1").right
        assert [Values({"n": n})(values) for n in range(5)] == [1, 1, 2, 2, 3]
