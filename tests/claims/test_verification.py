"""Verdicts on published formulas, on misprints of them, and on formulas that fail late."""

import pickle
import re
import subprocess
import sys
from functools import cache
from math import comb, factorial
from random import Random

import pytest
import sympy

from dfinite import AllFacesModel, ConstantTermModel, Recurrence, TandemModel, derive, read_terms
from dfinite.api.exporting import export
from dfinite.api.verifying import verify
from dfinite.budget import Limits
from dfinite.claims.verification import Failure
from dfinite.errors import InputError
from tests.sums.test_definite import random_sum, sequence

TUTTE = r"a(k)= \frac {2(3k)!}{k!\,(k+1)!\,(k+2)!}"
BAXTER_SUM = (
    r"b(n)= \frac 2{n(n+1)^2}\sum_{m=1}^n\binom {n+1}{m-1}\binom {n+1}{ m}\binom {n+1}{ m+1}"
)
BAXTER = "(n+2)(n+3)b(n) = (7n^2+7n-2)b(n-1) + 8(n-1)(n-2)b(n-2)"
PRINTED = [
    ("all", BAXTER),
    (3, "(k+1)(k+2)a(k)= 3(3k-1)(3k-2)a(k-1),"),
    (3, "(k+3)(k+2)a(k+1)=3(3k+2)(3k+1)a(k)."),
    (4, "(k+2)(k+1)^2c(k)=4(2k-1)(k+1)(k-1)c(k-1)+12(2k-1)(2k-3)(k-1)c(k-2),"),
    (4, "(k+4)(k+3)^2a(k+2)=4(2k+3)(k+3)(k+1)a(k+1)+12(2k+3)(2k+1)(k+1)a(k),"),
    (
        5,
        r"""27(3k\!+\!8)(3k\!+\!4)(5k\!+\!3)(3k\!+\!5)^2(3k\!+\!7)^2(k\!+\!2)^2a(k\!+\!2)=\\
        60(5k\!+\!7)(3k\!+\!5)(5k\!+\!9)(5k\!+\!6)(3k\!+\!4)(8\!+\!5k)
        (145k^3\!+\!532k^2\!+\!626k\!+\!233)a(k\!+\!1)\\
        -800(5k+6)(5k+1)(5k+7)(5k+2)(5k+3)(5k+9)(5k+4)(8+5k)^2 a(k).""",
    ),
]
POWERS = Recurrence([-2, 1], [1])
FIBONACCI = "a(n) = a(n-1) + a(n-2), a(0) = 0, a(1) = 1"
CATALAN = [comb(2 * n, n) // (n + 1) for n in range(12)]


@cache
def counts(faces):
    if faces == "all":
        return derive(AllFacesModel()).recurrence.shift(1)
    return derive(TandemModel([faces]))


def summary(result):
    return result.verdict, result.start if result else result.counterexample


def hints(result):
    return [(hint.kind, hint.value, hint.start, hint.proved) for hint in result.hints]


@pytest.mark.parametrize(("faces", "formula"), [*PRINTED, (3, TUTTE), ("all", BAXTER_SUM)])
def test_printed_formulas_are_proved(faces, formula):
    assert verify(formula, counts(faces)).verdict == "proved"


def test_baxter_three_ways():
    model = AllFacesModel()
    assert summary(verify(BAXTER_SUM, model, shift=1)) == ("proved", 1)
    assert summary(verify(BAXTER, model, shift=1)) == ("proved", 2)
    assert summary(verify(BAXTER_SUM.replace("b(n)", "a(n+1)"), model)) == ("proved", 1)
    assert summary(verify(BAXTER_SUM, BAXTER + ", b(1) = 1, b(2) = 2")) == ("proved", 1)
    assert summary(verify(BAXTER, BAXTER_SUM)) == ("proved", 3)
    assert hints(verify(BAXTER_SUM, model)) == [("shift", 1, 1, True)]


@pytest.mark.parametrize(("faces", "formula"), PRINTED, ids=range(len(PRINTED)))
def test_a_misprint_is_refuted_and_repaired(faces, formula):
    for match in list(re.finditer(r"[0-9]+", formula))[:: 4 if faces == 5 else 1]:
        misprint = f"{formula[: match.start()]}{int(match[0]) + 1}{formula[match.end() :]}"
        result = verify(misprint, counts(faces))
        assert result.verdict == "refuted", misprint
        assert ("change", int(match[0]), True) in [(k, v, p) for k, v, _, p in hints(result)]


def test_a_large_recurrence_and_one_wrong_digit():
    model = TandemModel([3, 4, 5])
    text = export(derive(model).recurrence)
    assert verify(text, model)
    match = list(re.finditer(r"[0-9]{20,}", text))[150]
    result = verify(text.replace(match[0], str(int(match[0]) + 10**7)), model)
    assert hints(result) == [("change", int(match[0]), 0, True)]


def test_both_values_at_the_least_failure():
    result = verify("(k+1)(k+2)a(k) = 3(3k-1)(3k-2)a(k-1) + (k-1)(k-2)", counts(3))
    assert result.counterexample == 3
    assert (result.failure.left, result.failure.right) == (20 * 42, 3 * 8 * 7 * 5 + 2)
    assert (result.failure.index, result.failure.actual, 10 * result.failure.claimed) == (
        3,
        42,
        421,
    )


@pytest.mark.parametrize(
    ("formula", "index"),
    [
        ("2^n + C(n,1000)", 1000),
        ("2^n + floor(n/1000)", 1000),
        ("a(n+1) = 2a(n) + 1/(n-1000)!", 1000),
        ("a(n) = 2a(n-1) + " + "".join(f"(n-{j})" for j in range(1, 100)) + "*a(n)", 100),
        ("sum(C(n,k), k=0..100)", 101),
        ("sum(C(n,k), k=0..n) - sum(C(k,25), k=0..n/2)", 50),
        ("a(n)*a(n+1) = 2*4^n + C(floor(n/2),20)", 40),
    ],
    ids=range(7),
)
def test_late_failures(formula, index):
    assert summary(verify(formula, POWERS)) == ("refuted", index)


def test_a_late_change_in_the_reference():
    late = Recurrence([[1000, -2], [-500, 1]], {0: 1, 501: 7})
    for formula, index in [("2^n", 501), ("a(n+1) = 2a(n)", 500), ("sum(C(n,k), k=0..n)", 501)]:
        assert summary(verify(formula, late)) == ("refuted", index)
    assert hints(verify("a(n+1) = 2a(n)", late)) == [("from", 501, 501, True)]


def test_recurrences_that_are_not_least():
    assert verify("a(n+2) = a(n+1) + 2a(n)", POWERS)
    assert verify("a(n+1) = 3a(n) - 2^n", POWERS)
    # The reference's own recurrence does not divide this one.
    assert verify("a(n+1) = 2a(n)", Recurrence([6, -5, 1], [1, 2]))


def test_terms_alone_never_prove():
    result = verify("C(2n,n)/(n+1)", CATALAN)
    assert (result.verdict, result.reason) == ("undecided", "agrees on all 12 terms")
    assert summary(verify("C(2n,n)/(n+1)", [*CATALAN, 1])) == ("refuted", 12)
    assert summary(verify("(n+1)a(n) = (4n-2)a(n-1)", [*CATALAN, 1])) == ("refuted", 12)
    assert "too few" in verify("a(n+2) = a(n)", [1, 2]).reason
    assert hints(verify("C(2n,n)/(n+1)", CATALAN, offset=2)) == [("shift", 2, 0, False)]
    assert verify("a(n) = n", {5: 5, 6: 6}).checked == 2


def test_near_misses():
    assert hints(verify("sum((-1)^k*C(n,k), k=0..n) = 0")) == [("from", 1, 1, True)]
    in_length = "(n+6)(n+9)a(n+3) = 27(n+1)(n+2)a(n)"
    assert hints(verify(in_length, counts(3))) == [("length", 3, 0, True)]
    # These walks have length 3k+1.
    in_length = "(n+5)(n+11)a(n+3) = 27(n+1)(n+3)a(n)"
    assert hints(verify(in_length, TandemModel([3], (0, 0), (0, 1)))) == [("length", 3, 0, True)]
    assert hints(verify(TUTTE.replace("2(3k)", "(3k)"), counts(3))) == [("change", 2, 0, True)]
    assert hints(verify("a(n) = a(n-1) - a(n-2)", FIBONACCI)) == [("change", -1, 2, True)]
    assert hints(verify("a(n) = n^3 + 17", FIBONACCI)) == []


def test_ranges_and_initial_values():
    assert summary(verify("sum((-1)^k*C(n,k), k=0..n) = 0 for n > 0")) == ("proved", 1)
    assert summary(verify("sum((-1)^k*C(n,k), k=0..n) = 0", valid_from=3)) == ("proved", 3)
    wrong = verify("a(n) = 2a(n-1), a(0) = 3", POWERS)
    assert (wrong.counterexample, wrong.failure) == (0, Failure(None, None, 0, 3, 1))
    assert verify("a(n) = 2a(n-1), a(-1) = 7", POWERS).verdict == "undecided"


def test_missing_values():
    result = verify("sum(C(10,k)*(n-k)!/n!, k=0..10) = sum(C(10,k)/(k!*C(n,k)), k=0..10)")
    assert (summary(result), result.gaps) == (("proved", 10), tuple(range(10)))
    assert verify("2^n*(n-50)/(n-50)", POWERS).gaps == (50,)
    assert summary(verify("2^n*(n-50)/(n-50), n >= 0", POWERS)) == ("refuted", 50)
    with pytest.raises(InputError, match="no value for n >= 3"):
        verify("sum(C(n,k)/(k-3), k=0..n)", [1, 2, 3])


@pytest.mark.parametrize(
    "formula",
    [
        "(((1+sqrt(5))/2)^n - ((1-sqrt(5))/2)^n)/sqrt(5)",
        "a(n+1)*a(n-1) - a(n)^2 = (-1)^n",
        "sum(a(k), k=0..n) = a(n+2) - 1",
        r"a_{n+1} = \sum_{k \ge 0} \binom{n-k}{k}",
        "a(2n) = a(n)*(2a(n+1) - a(n))",
        "a(n+2) = p(n+1)*a(n+1) + a(n) - n*a(n+1) where p(m) = m",
    ],
)
def test_other_shapes(formula):
    assert verify(formula, FIBONACCI)
    assert verify(formula, FIBONACCI.replace("a(1) = 1", "a(1) = 2")).verdict == (
        "proved" if "p(m)" in formula else "refuted"
    )


@pytest.mark.parametrize(
    "identity",
    [
        r"\sum_k (-1)^k \binom{2n}{n+k}^3 = \frac{(3n)!}{n!^3}",
        r"\sum_{0 \le k \le n} \binom nk^3 = \sum_{k=-\infty}^{\infty} \binom nk^2 \binom{2k}{n}",
        "Sum[n!/(k!*(n-k)!), {k, 0, Infinity}] == 2^n",
        "sum(sum(1/j, j=1..k), k=1..n) = (n+1)*sum(1/k, k=1..n) - n",
    ],
)
def test_identities(identity):
    assert summary(verify(identity)) == ("proved", 0)
    assert summary(verify(identity + " + C(n,40)")) == ("refuted", 40)


def test_the_convention_for_a_negative_top_is_stated():
    result = verify("sum(C(-2,k), k=0..n) = (-1)^n*(floor(n/2)+1)")
    assert result and "negative top" in str(result)


@pytest.mark.parametrize(
    ("formula", "against", "limits"),
    [
        ("sum(a(k)*a(n+k), k=0..n) = sum(a(n-k)*a(2n-k), k=0..n)", "C(2n,n)/(n+1)", Limits()),
        ("n^n", "n^n", Limits()),
        ("sum(k^k, k=1..n) = sum(j^j, j=1..n)", None, Limits()),
        ("2^n*(n-10^9)/(n-10^9)", POWERS, Limits()),
        ("10^10^10", [1], Limits()),
        ("0^(45-n) = 0^(45-n)", None, Limits()),
        (PRINTED[5][1], TandemModel([5]), Limits(order=1)),
    ],
    ids=range(7),
)
def test_what_is_not_proved_is_undecided(formula, against, limits):
    assert verify(formula, against, limits=limits).verdict == "undecided"


@pytest.mark.parametrize(
    ("formula", "against", "message"),
    [
        ("a(n) = 2^n", None, "say what"),
        ("n = n", [1], "verified alone"),
        ("a(n) = x^n", [1, 2], "stray symbol"),
        ("a(n) = b(n)", [1], "only one"),
        ("a(3) = 8", [1], "no equation"),
        ("2^n", "a(n) = 2a(n-1)", "second formula"),
        ("2^n", Recurrence([-2, 1], [1], guessed=True), "guessed"),
        ("2^n", {0: 1, 2: 4}, "consecutive"),
        ("2^n", 5, "not a model"),
        (5, [1], "not text"),
        ("sum(1/k!, k=0..oo)", [1], "give its limits"),
    ],
)
def test_bad_input(formula, against, message):
    with pytest.raises(InputError, match=message):
        verify(formula, against)


def test_objects_as_formulas():
    n, k = sympy.symbols("n k")
    assert verify(sympy.Sum(sympy.binomial(n, k) ** 2, (k, 0, n)), ConstantTermModel("2+x+1/x"))
    assert verify(Recurrence([-2, 1], [1], guessed=True), 2**n)
    result = verify("n!", [factorial(3)])
    assert pickle.loads(pickle.dumps(result)) == result and hash(result)


@pytest.mark.parametrize("seed", range(101, 105))
def test_random_sums(seed):
    text = random_sum(Random(seed)).replace("sum(1", "sum(C(n,k)")
    try:
        a = sequence(text)
    except InputError:
        with pytest.raises(InputError):
            verify(text, POWERS)
    else:
        assert verify(text, a)
        assert verify(text + " + C(n,45)", a).counterexample == 45


def test_a_recurrence_needs_no_sympy():
    script = (
        "import sys; from dfinite.cli import run; "
        f"status = run(['verify', {PRINTED[3][1]!r}, '--faces', '4']); "
        "sys.exit(status or 'sympy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_terms_from_a_file_keep_their_offset(tmp_path):
    (path := tmp_path / "b.txt").write_text("3 8\n4 16\n5 33\n")
    assert verify("a(n) = 2^n", read_terms(path)).counterexample == 5
