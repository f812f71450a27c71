from itertools import product

import pytest

from dfinite.proof.constant_term import symmetries
from dfinite.reading.laurent import parse_laurent


def found(text):
    names, [steps] = parse_laurent(text)
    return steps.terms(), symmetries(steps.terms(), len(names))


@pytest.mark.parametrize(
    "text",
    ["x+1/x+y+1/y", "(1+x)*(1+y)*(1+1/(x*y))", "x+y+1/(x*y)", "x+2*y+3/(x*y)", "x^2+1/x^2+y+1/y"],
)
def test_against_all_small_matrices(text):
    terms, group = found(text)
    expected = {
        ((a, b), (c, d))
        for a, b, c, d in product(range(-2, 3), repeat=4)
        if {(a * i + b * j, c * i + d * j): z for (i, j), z in terms.items()} == terms
    }
    assert {*group, ((1, 0), (0, 1))} == expected


def test_the_hyperoctahedral_group():
    assert len(found("x+1/x+y+1/y+z+1/z+w+1/w")[1]) + 1 == 2**4 * 24
