"""Powers of sequences, series and operators, refused before the work if they are out of reach."""

from collections.abc import Callable, Sequence
from math import ceil, log2
from typing import TypeVar

from dfinite import budget
from dfinite.rings.rational_function import RationalFunction, over_common_denominator

T = TypeVar("T")

_LARGEST_SQUARED_ORDER = 4


def require_low_order(order: int) -> None:
    budget.require("power_order", order, "the order that the power needs")


def require_low_degree(of_square: int, of_fourth: int, exponent: int) -> None:
    """The degree of a sequence's recurrence grows about as a power of the exponent."""
    if of_square:
        degree = ceil(of_fourth * (of_fourth / of_square) ** log2(exponent / 4))
        budget.require("power_degree", degree, "the degree that the power would need")


def require_small_power(coefficients: Sequence[RationalFunction], exponent: int) -> None:
    """Estimate the digits in a power of the operator with these coefficients."""
    if not coefficients or exponent < 2:
        return
    numerators, common = over_common_denominator(coefficients)
    order, degree = len(numerators) - 1, max(p.degree() for p in [common, *numerators])
    norm = max(
        sum(abs(c) for p in part for c in getattr(p, "top", p).coeffs())
        for part in (numerators, [common])
    )
    # Passing ∂^k multiplies the coefficients of a polynomial by up to k^degree.
    bits = int(norm - 1).bit_length() + degree * (order * exponent).bit_length()
    count = (order * exponent + 1) * (degree * exponent + 1)
    digits = count * (bits * exponent * 3 // 10 + 1)
    budget.require("power_digits", digits, "the number of digits in the power of the operator")


def repeated(product: Callable[[T, T], T], base: T, exponent: int, order: Callable[[T], int]) -> T:
    """A positive power. A product costs the product of the orders, so only low ones are squared."""
    if exponent == 1:
        return base
    power = repeated(product, base, done := exponent // 2, order)
    if order(power) <= max(order(base), _LARGEST_SQUARED_ORDER):
        power, done = product(power, power), 2 * done
    for k in range(done, exponent):
        require_low_order(order(power))
        budget.report("factors of a power", k, exponent)
        power = product(power, base)
    return power
