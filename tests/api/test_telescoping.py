import pytest
from sympy import Symbol, binomial, factorial
from sympy.abc import j, k, n, t

from dfinite import InputError, gosper, series, zeilberger


def test_text_gives_what_sympy_gives():
    assert zeilberger("C(n,k)^2 t^k", "n", "k") == zeilberger(binomial(n, k) ** 2 * t**k, n, k)
    assert gosper("j*j!") == gosper(j * factorial(j)) == 1 / j
    assert gosper(r"(-1)^k \binom{n}{k}") == -k / n
    assert gosper("1/k") is None


def test_a_symbol_stands_for_the_letter_of_its_name():
    m = Symbol("m", integer=True)
    assert gosper("m*m!", m) == 1 / m


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("k if k is even", "not one hypergeometric term"),
        ("G.f.: 1/(1-k)", "not one hypergeometric term"),
        ("a(k)", "not one hypergeometric term"),
        ("a*b", "say which is the variable"),
        ("phi^k", "constant or a parameter"),
    ],
)
def test_text_that_is_more_than_a_term_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        gosper(text)


def test_compose_says_that_it_takes_no_text():
    with pytest.raises(InputError, match="takes no text"):
        series("exp(x)").compose("x+x^2")


def test_another_spelling_of_the_variable_is_no_parameter():
    with pytest.raises(InputError, match="does not hold the variable alpha"):
        gosper("α^2", "alpha")
    with pytest.raises(InputError, match="does not hold the variable nu"):
        zeilberger("C(ν,k)", "nu", "k")
