"""The irrational numbers that stand in front of series over Q."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import sympy
from flint import fmpq
from sympy.core.evalf import PrecisionExhausted

from dfinite.errors import UndecidedError, excerpt
from dfinite.reading.terms import expanded, rational_value
from dfinite.rings.numbers import exact


def summands(constant: Any) -> list[tuple[Any, Any]]:
    """A number as Σ rational·monomial. The monomials need not be independent over Q."""
    if not constant.is_Rational:
        constant = expanded(constant)
    return [term.as_coeff_Mul() for term in sympy.Add.make_args(constant)]


def by_monomial(values: Mapping[int, Any]) -> dict[Any, dict[int, fmpq]]:
    """The rational values v_m, with all the given keys, for which values = Σ m·v_m."""
    split: dict[Any, dict[int, fmpq]] = defaultdict(lambda: dict.fromkeys(values, fmpq()))
    for key, value in values.items():
        for rational, monomial in summands(value):
            split[monomial][key] += exact(rational)
    return dict(split)


def is_zero(constant: Any) -> bool:
    """Zero by exact algebra, or not zero by twenty digits that two precisions share."""
    if (rational := rational_value(constant)) is not None:
        return not rational
    try:
        # Inside most functions `evalf` tracks no error, and noise changes with the precision.
        rough, fine = (constant.evalf(digits, strict=True, maxn=1000) for digits in (30, 120))
        if (abs(fine) - 10**20 * abs(rough - fine)).is_positive:
            return False
    except PrecisionExhausted:
        pass
    if sympy.simplify(constant) == 0:
        return True
    raise UndecidedError(f"it is not known whether {excerpt(constant, 60)} is zero")
