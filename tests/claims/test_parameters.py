"""Claims with parameters. What is proved holds at each value that is not excluded, and what is
refuted fails at the values that are given. Both are held against sums of fractions."""

import random
import re
from fractions import Fraction
from itertools import product
from math import factorial, prod

import pytest
import sympy
from sympy.abc import a, b, k, n, x

from dfinite import InputError, gosper, sequence, verify, zeilberger
from tests.claims.identities import IDENTITIES


def binomial(top, count):
    return Fraction(prod(top - j for j in range(count)), factorial(count)) if count >= 0 else 0


@pytest.mark.parametrize("name", IDENTITIES)
def test_classical_identities_are_proved(name):
    result = verify(IDENTITIES[name])
    assert (result.verdict, result.start, result.gaps) == ("proved", 0, ())
    assert result.parameters


@pytest.mark.parametrize("name", IDENTITIES)
def test_one_changed_number_is_refuted_with_values_that_show_it(name):
    text = IDENTITIES[name].replace("C(a+b,n)", "C(a+b+0,n)").replace("(a+b)^n", "(1*a+b)^n")
    # A sum that runs on over zeros is the same.
    numbers = [
        m for m in re.finditer(r"\d", text) if not re.search(r"\.\.\(n\+$", text[: m.start()])
    ]
    for match in random.Random(name).sample(numbers, min(len(numbers), 2)):
        changed = f"{text[: match.start()]}{int(match[0]) + 1}{text[match.end() :]}"
        result = verify(changed)
        assert result.verdict == "refuted", changed
        assert set(result.values) == set(result.parameters)
        assert result.failure.left != result.failure.right
        at_numbers = verify(changed, values=result.values, variable=result.variable)
        assert at_numbers.counterexample <= result.counterexample


@pytest.mark.parametrize(
    ("text", "variable", "origin", "start"),
    [
        ("sum(C(k,m), k=m..n) = C(n+1,m+1)", "n", "m", -1),
        ("sum(C(k,m), k=0..n) = C(n+1,m+1)", "n", "m", -1),
        ("sum(C(k,m)*C(n-k,r), k=0..n) = C(n+1,m+r+1)", "n", "m + r", -1),
        ("sum((-1)^(k+m), k=m..n) = (1+(-1)^(n-m))/2", "n", "m", -1),
        ("sum(C(n,k)*C(k-1,j)*(-1)^(k-j-1), k=j+1..n) = 1", "n", "j", 1),
        ("sum(C(m,k)*C(n,r-k), k=0..r) = C(m+n,r)", "r", "None", 0),
        ("Sum_k C(m,k)*C(n,r-k) = C(m+n,r)", "m", "None", 0),
        ("sum((-1)^k*C(n,k), k=0..m) = (-1)^m*C(n-1,m)", "m", "None", 0),
        ("C(n,k) = C(n-1,k) + C(n-1,k-1)", "k", "None", 0),
    ],
)
def test_the_variable_and_the_range_are_found(text, variable, origin, start):
    result = verify(text)
    assert result
    assert (result.variable, str(result.origin), result.start) == (variable, origin, start)


def test_the_variable_can_be_chosen():
    assert verify("C(n,k) = C(n-1,k) + C(n-1,k-1)", variable="n").variable == "n"


def test_a_range_that_the_proof_does_not_reach_is_not_proved():
    # At m = 3 and n = 0 the sum is empty, and its formula is not 0.
    result = verify("sum(k, k=m..n) = (n+m)*(n-m+1)/2 for n >= 0")
    assert result.verdict == "refuted"
    assert result.counterexample < result.values["m"] - 1


@pytest.mark.parametrize(
    ("text", "excluded"),
    [
        ("hypergeom([-n,b],[c],1) = Pochhammer(c-b,n)/Pochhammer(c,n)", "c is 0 or a negative"),
        ("sum(C(m,k)*C(n,k), k=0..n) = C(m+n,m)", "m + n is a negative integer"),
        ("sum(C(k,m), k=m..n) = C(n+1,m+1)", "m or n + 1 is a negative integer"),
        ("C(a,b) = C(a,a-b) + 0*n", "a is a negative integer"),
    ],
)
def test_values_at_which_a_function_changes_its_meaning_are_excluded(text, excluded):
    result = verify(text, variable="n")
    assert result
    assert any(excluded in note for note in result.notes)


def test_nothing_is_said_of_a_top_that_cannot_be_negative():
    assert verify("C(n,k) = C(n,n-k)").notes == ()


def test_special_values_are_computed_again():
    geometric = "sum(a^k, k=0..n) = (a^(n+1)-1)/(a-1)"
    assert verify(geometric, values={"a": 0})
    assert not verify(geometric, values={"a": 1})
    assert verify("hypergeom([-3,a],[2a],2) = 0*n")
    assert verify("hypergeom([-3,a],[2a],2) = 0*n", values={"a": -1}).failure.left == -2


@pytest.mark.parametrize(
    "text",
    [
        "Gamma(2a)*sqrt(Pi) = 2^(2a-1)*Gamma(a)*Gamma(a+1/2) + 0*n",
        "sum(C(n,k)*x*(x+k)^(k-1)*(y+n-k)^(n-k), k=0..n) = (x+y+n)^n",
    ],
)
def test_a_true_identity_that_is_out_of_reach_is_not_refuted(text):
    assert verify(text, variable="n").verdict == "undecided"


def test_gamma_at_fractions_in_a_sum():
    assert verify("sum(C(n,k)*Gamma(k+1/2)*Gamma(n-k+1/2), k=0..n) = Pi*n!")
    late = verify("sum((k+1/2)!/k!, k=0..n) = 2/3*(n+3/2)!/n! + C(n,50)")
    assert late.counterexample == 50


def test_a_value_must_be_for_a_parameter():
    with pytest.raises(InputError, match="not a parameter"):
        verify(IDENTITIES["Vandermonde"], values={"c": 1})


SPECIAL = [0, 1, -1, -3, 2, Fraction(1, 2)]


@pytest.mark.parametrize("seed", range(12))
def test_random_sums_at_special_values(seed):
    rng = random.Random(seed)
    u, v, w, shift = (rng.randint(-2, 2) for _ in range(4))
    factors = rng.sample(
        [
            (f"C(a+({u}),k)", lambda n, k, a, b: binomial(a + u, k)),
            (f"C(b+({v}),n-k)", lambda n, k, a, b: binomial(b + v, n - k)),
            ("C(a+k,k)", lambda n, k, a, b: binomial(a + k, k)),
            ("C(n-b,k)", lambda n, k, a, b: binomial(n - b, k)),
            ("C(n,k)", lambda n, k, a, b: binomial(n, k)),
            ("(a-b)^k", lambda n, k, a, b: Fraction(a - b) ** k),
            (f"(k+a+({w}))", lambda n, k, a, b: k + a + w),
        ],
        3,
    )
    generic = sequence(f"sum({'*'.join(text for text, _ in factors)}, k=0..n+{abs(shift)})")
    for values in product(SPECIAL, repeat=2):
        direct = [
            sum(prod(f(n, k, *values) for _, f in factors) for k in range(n + abs(shift) + 1))
            for n in range(9)
        ]
        given = {
            name: x for name, x in zip("ab", values, strict=True) if name in generic.parameters
        }
        assert generic.subs(given).terms(9) == direct, values


@pytest.mark.parametrize("seed", range(8))
def test_proved_ranges_hold_for_integers_in_the_limits(seed):
    rng = random.Random(seed)
    u, v = rng.randint(0, 2), rng.randint(-1, 2)
    text = f"sum(C(k+{u},m), k=0..n+({v})) = C(n+({v})+{u}+1,m+1)"
    result = verify(text)
    assert result
    [least] = (int(x) for note in result.notes for x in re.findall(r"m >= (-?\d+)", note))
    for m in range(least, least + 4):
        first = int(result.origin.subs({"m": m})) + result.start
        for top in range(first, first + 5):
            total = sum(binomial(k + u, m) for k in range(top + v + 1))
            assert total == binomial(top + v + u + 1, m + 1)
    # Just below that, the terms which were left out are not all 0.
    assert not u or verify(text, values={"m": least - 1}).verdict == "refuted"


@pytest.mark.parametrize(
    "term",
    [
        k**2 * a**k,
        (k - a / 2) * sympy.binomial(a, k),
        k * (k + a + b) * (a * b) ** k / (sympy.factorial(k + a) * sympy.factorial(k + b)),
        sympy.factorial(k + 1) - sympy.factorial(k),
        sympy.binomial(a + k + 1, k + 1) - sympy.binomial(a + k, k),
    ],
    ids=str,
)
def test_gosper_certificates(term):
    total = gosper(term, k) * term
    for at in range(2, 6):
        point = {a: 13, b: 4}
        step = total.subs(point).subs(k, at + 1) - total.subs(point).subs(k, at)
        assert step == term.subs(point).subs(k, at)


def test_gosper_says_no_for_general_values():
    assert gosper(sympy.binomial(a, k), k) is None
    assert gosper(x**k / k, k) is None


def test_a_telescoper_with_parameters():
    term = sympy.binomial(n, k) * sympy.binomial(a + k, k) * x**k
    found = zeilberger(term, n, k)
    assert found.operator.order == 2
    flux, point = found.certificate * term, {n: 9, k: 3, a: 5, x: 7}
    left = sum(
        sympy.sympify(str(c)).subs(point) * term.subs(n, n + i).subs(point)
        for i, c in enumerate(found.operator.coefficients)
    )
    assert left == flux.subs(k, k + 1).subs(point) - flux.subs(point)
