from math import comb
from random import Random

import pytest

from dfinite import Limits
from dfinite.errors import LimitError, UndecidedError
from dfinite.proof.rational.expansion import RationalTerm
from dfinite.proof.rational.operators import annihilator
from dfinite.proof.rational.residues import Part, fewer_variables
from dfinite.rings.ratios import Ratio
from tests.proof.rational.expanding import constant_term, random_term


def annihilates(found, term, count=4):
    operator, start = found
    terms = [term(start + n) for n in range(count + len(operator))]
    sums = (sum(p(start + n) * terms[n + j] for j, p in enumerate(operator)) for n in range(count))
    return operator[-1] and not any(sums)


def test_the_order_of_expansion_matters():
    x, y = Ratio.variables(2)
    assert RationalTerm(x / y, y / (y - x)).term(2) == 0
    assert RationalTerm(y / x, y / (y - x)).term(2) == 1
    assert RationalTerm(y / x, x / (x - y)).term(2) == -1


@pytest.mark.parametrize("seed", range(90))
def test_random_terms(seed):
    weight, steps = random_term(Random(seed), 1 + seed % 3)
    term = RationalTerm(steps, weight).term
    assert [*map(term, range(4))] == [constant_term(weight * steps**n) for n in range(4)]
    parts, start = fewer_variables([Part([weight], steps)])
    for n in range(start, start + 4):
        values = (n**k * RationalTerm(s, p).term(n) for ps, s in parts for k, p in enumerate(ps))
        assert sum(values) == term(n)
    assert annihilates(annihilator([(weight, steps)]), term)


def test_a_sum_of_terms_with_a_factor_n():
    x, y, z = Ratio.variables(3)
    (t,) = Ratio.variables(1)
    franel = (x**0, (1 + x) * (1 + y) * (1 + 1 / (x * y)))
    found = annihilator([franel, ([0 * t, 1 / (1 - t)], (1 + t) ** 2 / t), (z, 0 * z)])

    def term(n):
        return sum(comb(n, k) ** 3 + n * comb(2 * n, k) for k in range(n + 1))

    assert annihilates(found, term, 10)


def test_four_variables_give_the_apery_numbers():
    x, y, z, w = Ratio.variables(4)
    found = annihilator([(1 / ((1 - x - y) * (1 - z - w) - x * y * z * w), 1 / (x * y * z * w))])
    assert len(found[0]) == 3
    assert annihilates(
        found, lambda n: sum((comb(n, k) * comb(n + k, k)) ** 2 for k in range(n + 1))
    )


def test_what_does_not_close_within_the_limits_is_refused():
    x, y = Ratio.variables(2)
    with Limits(unknowns=20), pytest.raises(LimitError):
        annihilator([(1 / (1 + x + x * x), x + y + 1 / x + 1 / y)])
    variables = Ratio.variables(5)
    with pytest.raises(UndecidedError, match="5 variables"):
        annihilator([(variables[0] ** 0, sum(v + 1 / v for v in variables))])
