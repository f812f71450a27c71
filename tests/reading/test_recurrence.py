from fractions import Fraction
from math import comb, factorial, prod

import pytest

from dfinite import sequence
from dfinite.ore.operators import ShiftOperator
from dfinite.rings.numbers import python_number
from tests.reading.written import parse_recurrence

CATALAN = ShiftOperator([[-2, -4], [2, 1]])

# As printed by Bousquet-Mélou, Fusy and Raschel.
PENTAGULATIONS = r"""\begin{multline*}
27(3k\!+\!8)(3k\!+\!4)(5k\!+\!3)(3k\!+\!5)^2(3k\!+\!7)^2(k\!+\!2)^2a(k\!+\!2)=\\
60(5k\!+\!7)(3k\!+\!5)(5k\!+\!9)(5k\!+\!6)(3k\!+\!4)(8\!+\!5k)(145k^3\!+\!532k^2\!+\!626k\!+\!233)a(k\!+\!1)\\
-800(5k+6)(5k+1)(5k+7)(5k+2)(5k+3)(5k+9)(5k+4)(8+5k)^2 a(k).
\end{multline*}"""


@pytest.mark.parametrize(
    "text",
    [
        "(n+2)*a(n+1) = (4*n+2)*a(n)",
        "(n+2)a(n+1)=2(2n+1)a(n).",
        "(n + 1) a (n) − (4n − 2) a (n − 1) = 0",
        "a[n+1] == (4*n+2)/(n+2)*a[n]",
        "a(n+1) = (4n+2)/(n+2) a(n)",
        "a(n+1) = 2*(2*n+1)*(n+2)**-1*a(n)",
        "Eq((n + 2)*a(n + 1), (4*n + 2)*a(n))",
        "rec := {(n+2)*u(n+1) = (4*n+2)*u(n), u(0) = 1};",
        "{(2 + n) a[1 + n] == (2 + 4 n) a[n], a[0] == 1}",
        "a[0] = 1; a[n_] := a[n] = (4 n - 2)/(n + 1) a[n - 1]",
        "(n+2) a[n+1] == (4n+2) a[n] && a[0] == 1",
        "%F A000108 D-finite with recurrence: (n+1)*a(n) +2*(-2*n+1)*a(n-1)=0. - _X_, Jan 01 2000",
        "A000108(n) = 2*(2*n-1)*A000108(n-1)/(n+1)",
        "na(n) + a(n) = 4na(n-1) - 2a(n-1)",
        "na_{n+1} + 2a_{n+1} = 4na_n + 2a_n",
        "(n+2)·num(n+1) = 2×(2n+1)·num(n)",
        "(idx+2)*cat(idx+1) = (4 idx+2)*cat(idx)",
        r"\begin{eqnarray} (n+2)\gamma_{n+1} &=& 4n\gamma_n \\ && + 2\gamma_n \end{eqnarray}",
        "(n+2)aₙ₊₁ = (4n+2)aₙ",
        "(n+2)²a_(n+1) = (4n²+10n+4)a_(n)",
        "(n+2)a_1(n+1) = [4n+2]a_1(n)",
        r"$C_{n+1} = \frac{2(2n+1)}{n+2} C_n$",
        r"\[ \frac12 \left(\ell+2\right) \cdot \alpha_{\ell+1} = \bigl(2\ell+1\bigr)\alpha_\ell \]",
        r"\left(n + 2\right) a{\left(n + 1 \right)} = \left(4 n + 2\right) a{\left(n \right)}",
        r"{n+2 \over 2}\,\mathrm{Cat}(n+1) = \binom{2n+1}{1} \mathrm{Cat}(n)",
        "\\begin{align}\\label{eq:c}\n(n+2)c_{n+1} &={} 4n c_n \\nonumber\\\\[2pt] % - c_n\n"
        "&\\quad {}+ 2c_n.\n\\end{align}",
        "p(n) a(n+1) = q(n+1) a(n) where p(n) = n+2, q(m) = 4m-2",
        "0*a(n+5) + (n+2)a(n+1) + a(n-1) = (4n+2)a(n) + a(n-1)",
    ],
)
def test_every_style_gives_the_catalan_recurrence(text):
    equation = parse_recurrence(text)
    assert equation.operator.polynomials() == CATALAN.polynomials()
    assert equation.right(9) == 0


def test_pentagulations():
    equation = parse_recurrence(PENTAGULATIONS)
    assert (equation.name, equation.variable) == ("a", "k")
    assert [c(1) for c in equation.operator.coefficients] == [
        800 * 11 * 6 * 12 * 7 * 8 * 14 * 9 * 13**2,
        -60 * 12 * 8 * 14 * 11 * 7 * 13 * (145 + 532 + 626 + 233),
        27 * 11 * 7 * 8 * 8**2 * 10**2 * 3**2,
    ]


def test_no_factor_is_cancelled():
    assert parse_recurrence("n a(n+1) = 2n a(n)").operator == ShiftOperator([[0, -2], [0, 1]])


@pytest.mark.parametrize(
    "text",
    [
        "a(n) = a(n-1) + a(n-2) for n >= 3, with a(1) = a(2) = 1",
        "a(1)=1, a(2)=1; for all n > 2, a(n) = a(n-1) + a(n-2).",
        "a(n) = a(n-1) + a(n-2) (3 ≤ n), a(2) = 1 and a(1) = 2/2",
        "a(n) = a(n-1) + a(n-2)\nn >= 3\na(1) = 1\na(2) = 1\n",
        r"a_n = a_{n-1} + a_{n-2} \quad (n \geqslant 3) \qquad a_1 = 1 \\ a_2 = 1",
        r"a_n = a_{n-1} + a_{n-2} \text{ for $n>2$, where } a_1 = a_2 = 1",
    ],
)
def test_range_and_initial_values(text):
    equation = parse_recurrence(text)
    assert equation.operator == ShiftOperator([-1, -1, 1])
    assert (equation.lowest_shift, equation.valid_from) == (-2, 1)
    assert equation.initial == ((1, 1), (2, 1))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("3n^2 - n(n+1)^2", lambda n: 3 * n**2 - n * (n + 1) ** 2),
        ("-n^2 + 2^3^2 - 1/2/n", lambda n: -(n**2) + 512 - Fraction(1, 2 * n)),
        ("n2^n + 2^nn! + 3ⁿ⁺¹", lambda n: n * 2**n + 2**n * factorial(n) + 3 ** (n + 1)),
        ("(-1)^n/n! + 2^-n", lambda n: Fraction((-1) ** n, factorial(n)) + Fraction(1, 2**n)),
        ("(1 + (-1)^n)^3 * 2^(2n-1)", lambda n: (1 + (-1) ** n) ** 3 * 2 ** (2 * n - 1)),
        (
            "binomial(2n, n-3) + C(n, 2) + C(n, -1)",
            lambda n: (n > 2 and comb(2 * n, n - 3)) + comb(n, 2),
        ),
        (r"\binom{3n}{n}^2 + {n \choose 3}", lambda n: comb(3 * n, n) ** 2 + comb(n, 3)),
        (
            "(2n)!! - (2n+1)!! + 5!!",
            lambda n: prod(range(2 * n, 0, -2)) - prod(range(2 * n + 1, 0, -2)) + 15,
        ),
        ("Pochhammer[3, n] + (n)_3", lambda n: prod(range(3, n + 3)) + n * (n + 1) * (n + 2)),
        (r"\Gamma(n) + rf(n+1, n)", lambda n: factorial(n - 1) + prod(range(n + 1, 2 * n + 1))),
    ],
)
def test_right_side(text, value):
    equation = parse_recurrence(f"a(n) = 2a(n-1) + {text}")
    assert equation.operator == ShiftOperator([-2, 1])
    terms = sequence(f"a(n) = 2a(n-1) + {text}", initial=[0]).terms(20)
    for n in range(1, 20):
        assert python_number(equation.right(n)) == terms[n] - 2 * terms[n - 1] == value(n)


def test_an_integer_may_be_longer_than_python_reads():
    equation = parse_recurrence(f"a(n+1) = 1{'0' * 5000}\\\n000 a(n)")
    assert equation.operator == ShiftOperator([-(10**5003), 1])
