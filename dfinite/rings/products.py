"""Long products."""

from collections.abc import Sequence
from typing import Any, TypeVar

_Factor = TypeVar("_Factor")


def balanced_product(factors: Sequence[_Factor]) -> _Factor:
    """The product of one or more polynomials, by halves, so that fast multiplication pays."""
    if not (half := len(factors) // 2):
        return factors[0]
    left: Any = balanced_product(factors[:half])
    product: _Factor = left * balanced_product(factors[half:])
    return product
