"""Refusing a power that is out of reach, before the work on it."""

from collections.abc import Sequence
from math import log2

from dfinite.errors import LimitError
from dfinite.rings.rational_function import RationalFunction, over_common_denominator

_LARGEST_ORDER = 64
_LARGEST_DEGREE = 400
_MOST_DIGITS = 20_000_000


def require_low_order(order: int) -> None:
    if order > _LARGEST_ORDER:
        raise LimitError(f"the power needs an order above {_LARGEST_ORDER}")


def require_low_degree(of_square: int, of_fourth: int, exponent: int) -> None:
    """The degree of a sequence's recurrence grows about as a power of the exponent."""
    if of_square and of_fourth * (of_fourth / of_square) ** log2(exponent / 4) > _LARGEST_DEGREE:
        raise LimitError(f"the power would need a degree above {_LARGEST_DEGREE}")


def require_small_power(coefficients: Sequence[RationalFunction], exponent: int) -> None:
    """Estimate the digits in a power of the operator with these coefficients."""
    if not coefficients or exponent < 2:
        return
    numerators, common = over_common_denominator(coefficients)
    order, degree = len(numerators) - 1, max(p.degree() for p in [common, *numerators])
    norm = max(sum(abs(c) for p in part for c in p.coeffs()) for part in (numerators, [common]))
    # Passing ∂^k multiplies the coefficients of a polynomial by up to k^degree.
    bits = int(norm - 1).bit_length() + degree * (order * exponent).bit_length()
    count = (order * exponent + 1) * (degree * exponent + 1)
    if count * (bits * exponent * 3 // 10 + 1) > _MOST_DIGITS:
        raise LimitError(f"the power of the operator would have over {_MOST_DIGITS:,} digits")
