import pickle
import random

import pytest
from flint import fmpq, fmpq_poly, fmpz_poly

from dfinite.rings.number_fields import RATIONALS, NumberField

FIELDS = [RATIONALS, *(NumberField(fmpz_poly(p)) for p in ([1, 0, 1], [5, -2, -3, -23]))]


@pytest.mark.parametrize("field", FIELDS)
@pytest.mark.parametrize("seed", range(5))
def test_arithmetic_agrees_with_the_complex_values(field, seed):
    rng = random.Random(seed)
    a, b = (field(fmpq_poly([rng.randint(1, 9) for _ in range(4)], 7)) for _ in range(2))
    result = (2 - a) * b**-3 + fmpq(1, 3) / a
    for root in field.roots():
        x, y = a.at(root), b.at(root)
        assert result.at(root).overlaps((2 - x) / y**3 + 1 / (3 * x))
        assert a.minimal_polynomial()(x).contains(0)
    assert sum(a.at(root) for root in field.roots()).real.contains(a.trace())


def test_numbers_are_values():
    i = FIELDS[1].generator
    assert {i * i, -1, pickle.loads(pickle.dumps(i)), i} == {-1, i}
    assert i.rational() is None
    with pytest.raises(ZeroDivisionError):
        1 / (i * i + 1)
    with pytest.raises(ValueError, match="different fields"):
        i + FIELDS[2].generator
