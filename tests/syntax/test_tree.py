import pytest

from dfinite.errors import InputError
from dfinite.syntax.clauses import parse_formula
from dfinite.syntax.tree import Call, Integer, Multiply, Power, Sum, Symbol


@pytest.mark.parametrize(
    "styles",
    [
        [
            "Sum_{k=0..n} C(n,k)^2*binomial(n+k,k)",
            "sum(binomial(n,k)^2*binomial(n+k,k), k=0..n);",
            "Sum(binomial(n, k)**2*binomial(n + k, k), (k, 0, n))",
            "Sum[Binomial[n, k]^2 Binomial[n + k, k], {k, 0, n}]",
            r"\sum\limits_{k=0}^{n} \binom nk^2 {n+k \choose k}",
        ],
        ["(2n-1)!!", "factorial2(2*n - 1)", "doublefactorial(2*n-1)", "Factorial2[2 n - 1]"],
        ["(1/2)_n", "rf(1/2, n)", "pochhammer(1/2,n)", r"\left(\frac12\right)_{n}"],
        ["a(k) = (3k)!/(k!*(k+1)!)", r"a_k = \frac {(3k)!}{k!\,(k+1)!}"],
        ["floor(n/2) + sqrt(5)", r"\lfloor n/2 \rfloor + \sqrt 5", "Floor[n/2] + Sqrt[5]"],
    ],
)
def test_styles_give_one_tree(styles):
    assert len({parse_formula(text) for text in styles}) == 1


def test_a_summand_is_one_product():
    [total] = parse_formula(r"\sum_{k=1}^n k!^2 n + 1")
    k, n, one, two = Symbol(None, "k"), Symbol(None, "n"), Integer(None, 1), Integer(None, 2)
    summand = Multiply(None, (Power(None, Call(None, "factorial", (k,)), two), n))
    assert total.operands == (Sum(None, summand, "k", one, n), one)


@pytest.mark.parametrize("text", [r"\sum_{k=0} k", r"\sum k", "sum(k)", "binomial(n)", "n!!!"])
def test_incomplete_forms_are_refused(text):
    with pytest.raises(InputError):
        parse_formula(text)
