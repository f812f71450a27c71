import re
from fractions import Fraction

import pytest

from dfinite import sequence, series
from dfinite.budget import Limits
from dfinite.errors import InputError, LimitError
from tests.reading.written import parse_recurrence


@pytest.mark.parametrize(
    ("marked", "cause"),
    [
        # ▸ marks the place that the message must name.
        ("a(n+1) = a(n)*▸a(n-1)", "nonlinear"),
        ("a(n+1) = ▸a(n)^2", "nonlinear"),
        ("a(n+1) = 1/▸a(n)", "nonlinear"),
        ("a(n+1) = a(▸a(n))", "nonlinear"),
        ("a(n+1) = 2^▸a(n)", "nonlinear"),
        ("a(n+1) = ▸xy*a(n)", "'xy' is a stray symbol"),
        ("a(n+1) = a(n) ▸% 2", "stray symbol"),
        ("▸a(n+1) != a(n)", "an inequality is not checked"),
        ("a(n+1) = ▸__import__", "expected a number"),
        ("a(n+1) = a(n) + ▸nn2", "stray symbol"),
        ("a(n+1) = a(n) + ▸sine(n)", "'sine' is not defined"),
        ("a(n+1) = ▸a + 1", "no index"),
        ("a(n+1) = ▸a(2n)", "an index must be n plus or minus"),
        ("▸T(n,k) = T(n-1,k)", "one index"),
        ("a(n+1) = sqrt(2) ▸a(n)", "over Q"),
        ("a(n+1) = a(n) + sum(k, k=0..n) + ▸k^n", "outside its sum"),
        ("a(n+1) = b*a(n) + ▸b(n)", "a sequence or a parameter"),
        ("a(n+1) = a(n) + ▸n^(n+1)", "only a number"),
        ("a(n+1) = a(n) + 1/(▸1+2^n)", "can divide"),
        ("a(n+1) = ▸Sum_{k=0..n} C(n,k) a(k)", "sum"),
        ("a(n+1) = a(n)/(▸n-n)", "divides by zero"),
        ("a(n+1) = ▸0.5 a(n)", "decimal"),
        ("a(n+1) = a(n) + ▸... + a(0)", "dots"),
        (r"a(n+1) = ▸\input{x} a(n)", r"\input is not known"),
        ("a(n+1) = ▸(n+1 a(n)", "never closed"),
        ("a(n+1) = n+1▸) a(n)", "never opened"),
        ("a(n+1) = a[n▸)", "closed by"),
        ("▸a(n+1)^2", "say what this equals"),
        ("▸a(n) = a(n)", "cancel"),
        ("▸n = 3", "no term"),
        ("▸a(0) = 1", "no equation"),
        ("a(n+1) = a(n) for ▸k > 5", "stray symbol"),
        ("a(n+1) = a(n) for n > 0, ▸n > 5", "second range"),
        ("a(n+1) = a(n), a(0) = 1, ▸a(0) = 2", "another value"),
        ("a(n+1) = a(n), ▸b(0) = 1", "the sequence is 'a'"),
        ("a(n+1) = a(n), a(0) = ▸sqrt(2)", "rational number"),
        ("a(n+1) = a(n), a(n) = ▸2, a(0) = 1", "second equation"),
        # Two readings.
        ("a(n+1) = a(n)/2▸n", "above or below"),
        ("a(n+1) = a(n)/n▸(n+1)", "above or below"),
        ("a(n+1) = 1/2 a(n) ▸n", "above or below"),
        ("a(n+1) = a(n) + 2^▸2n", "exponent may end"),
        ("a(n+1) = a(n) + 2^n▸!", "in the exponent or not"),
        (r"a(n+1) = n^▸23 \cdot a(n)", "first digit"),
        ("a(n+1) = (n+1)▸2 a(n)", "operator is missing"),
        ("a(n+1) = 1 ▸000 a(n)", "operator is missing"),
        ("a(n+1) = a(n) + 1,▸000", "stands alone"),
        ("a(n+1) = a(n) + n   ▸(3)", "equation's number"),
        (r"a(n+1) = 2▸\frac{1}{2} a(n)", "mixed number"),
        (r"a(n+1) = n a(n) - \\ ▸- a(n-1)", "both sides"),
        ("a_n▸+1 = 2a_n", "part of the index"),
        ("a(n+1) = a(n) + ▸[n/2]", "integer or fractional part"),
        ("a(n+1) = a(n) + n(n▸>2)", "expected ')'"),
        ("a_{n+1} = 2▸{n+1} a_n", "does not show"),
        ("▸na(n+1) = 2na(n) + 1", "a name or a product"),
    ],
)
def test_the_message_names_the_place_and_the_cause(marked, cause):
    with pytest.raises(
        InputError, match=f"^at column {marked.index('▸') + 1}, .*{re.escape(cause)}"
    ):
        sequence(marked.replace("▸", ""), initial=[1])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" $ $ ", "the formula is empty"),
        (None, "not a SymPy expression"),
        ("a(n+1) =", "at the end of the formula: .* is missing"),
        ("a(n+1) = a(n)\n + yes + 1", r"at line 2, column 4, 'yes \+ 1'"),
    ],
)
def test_other_places(text, message):
    with pytest.raises(InputError, match=message):
        parse_recurrence(text)


@pytest.mark.parametrize(
    "right",
    [
        "a(n+10^9)",
        "n^999999999",
        "9^9^9^9",
        "((n+1)^1000)^1000",
        "(n+10^1000)^1000",
        "(10^9)!",
        "(10^9*n)!",
        "(n+10^9)!",
        "n!^99999",
        "2^(10^12*n)",
        "binomial(n, 10^9)",
        "rf(n, 10^9)",
        "(2^n+3^n+5^n)^30",
        "(1+(-1)^n)^(10^9)",
        "(" * 5000 + "n" + ")" * 5000,
        "a(" * 5000 + "n" + ")" * 5000,
        r"\frac{1}{" * 5000 + "n" + "}" * 5000,
        "2^" * 5000 + "2",
        "Sum_{k=0..n}" * 5000 + "k",
    ],
    ids=lambda text: text[:20],
)
def test_absurd_sizes(right):
    with pytest.raises(LimitError, match=r"^at column"):
        sequence(f"a(n) = {right}", initial=[])


def test_a_limit_can_be_raised():
    with Limits(shift=1001):
        assert parse_recurrence("a(n+1001) = a(n)").operator.order == 1001


def test_a_long_sum_of_fractions():
    fractions = [f"1/(n+{i})" for i in range(1, 400)]
    terms = sequence(f"a(n+1) = a(n) + {'+'.join(fractions[:60])}", initial=[0]).terms(3)
    assert terms[2] - 2 * terms[1] == Fraction(1, 61) - 1
    with pytest.raises(LimitError, match="the degree"), Limits(degree=300):
        sequence(f"a(n+1) = a(n) + {'+'.join(fractions)}", initial=[0])


@pytest.mark.parametrize(
    "text", ["y' = y, y(t) = 1", "1/(1-x) = 1 + x + 2x^2 + ...", "exp(x) = 1/(1-x)"]
)
def test_a_series_with_two_formulas_that_differ_is_refused(text):
    with pytest.raises(InputError, match="contradicts"):
        series(text)
