"""Sums against SymPy's own values, and certificates against SymPy's own simplification."""

import pytest
import sympy as sp
from sympy import Sum, binomial, factorial
from sympy.abc import j, k, n, x

from dfinite.api.conversion import sequence
from dfinite.api.telescoping import gosper, zeilberger
from dfinite.errors import InputError, UndecidedError


@pytest.mark.parametrize(
    "expression",
    [
        Sum(binomial(n, k) ** 3, (k, 0, n)),
        Sum(k * 2**k, (k, 5, n)),
        Sum(binomial(n, k), (k, n, 3)),
        Sum(sp.harmonic(k), (k, 1, n)),
        Sum(sp.fibonacci(k), (k, 4, n)),
        Sum(n * sp.harmonic(k), (k, n, 2 * n)),
        Sum(sp.lucas(k), (k, 2 * n, 3)),
        Sum(binomial(n, sp.floor(k / 2)) * binomial(sp.floor(n / 2), k), (k, 0, n)),
        Sum(sp.catalan(k) * binomial(n, 2 * k), (k, 0, sp.floor(n / 2))) / (n + 1),
        Sum(j, (j, 0, k), (k, 0, n)) - n * Sum(sp.ff(n, k), (k, 0, 3)),
    ],
    ids=str,
)
def test_values_are_sympys(expression):
    assert sequence(expression, n).terms(14) == [expression.subs(n, i).doit() for i in range(14)]


def test_sums_without_values():
    late = Sum(binomial(10, k) * factorial(n - k) / factorial(n), (k, 0, 10))
    with pytest.raises(InputError, match="offset=10"):
        sequence(late)
    assert sequence(late, offset=10)[25] == late.subs(n, 25).doit()
    with pytest.raises(InputError, match="no value at n = 3, nor at infinitely many"):
        sequence(Sum(binomial(n, k) / (k - 3), (k, 0, n)))


@pytest.mark.parametrize(
    "expression",
    [
        Sum(sp.harmonic(n + k) * sp.harmonic(k), (k, 0, n)),
        Sum(x ** (k * k), (k, 0, n)),
    ],
    ids=str,
)
def test_other_sums_are_undecided(expression):
    with pytest.raises(UndecidedError):
        sequence(expression, n)


@pytest.mark.parametrize(
    "term", [binomial(n, k) ** 2, (k**2 + n) * binomial(n, k), binomial(n + k, k) / 2**k], ids=str
)
def test_certificates(term):
    result = zeilberger(term, n, k)
    g = result.certificate * term
    for a, b in [(7, 2), (11, 5), (20, 3)]:
        polynomials = enumerate(result.operator.polynomials())
        left = sum(int(p(a)) * term.subs({n: a + i, k: b}) for i, p in polynomials)
        assert left == g.subs({n: a, k: b + 1}) - g.subs({n: a, k: b})


@pytest.mark.parametrize(
    "term",
    [
        k**3,
        1 / (k * (k + 5)),
        (-1) ** k * binomial(n, k),
        (4 * k + 1) * factorial(k) / factorial(2 * k + 1),
        binomial(2 * k, k) / 4**k,
        binomial(2 * k, k) ** 2 / ((k + 1) * 4 ** (2 * k)),
        1 / k,
        factorial(k),
        binomial(n, k),
        2**k / (k + 1),
    ],
    ids=str,
)
def test_gosper_against_sympy(term):
    ratio = gosper(term, k)
    assert (ratio is None) == (sp.concrete.gosper.gosper_term(term, k) is None)
    if ratio is not None:
        assert sp.cancel(ratio.subs(k, k + 1) * sp.hypersimp(term, k) - ratio) == 1
