"""The normal form in which a `Recurrence` keeps its coefficients and its initial values."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from flint import fmpq

from dfinite.errors import InputError
from dfinite.holonomic.unrolling import unroll
from dfinite.ore.operands import polynomial_coefficients
from dfinite.ore.operators import ShiftOperator
from dfinite.rings.numbers import Number, plain
from dfinite.rings.polynomials import cleared

if TYPE_CHECKING:
    from dfinite.holonomic.recurrence import Recurrence


def normal_coefficients(
    coefficients: ShiftOperator | Iterable[object],
) -> tuple[tuple[int, ...], ...]:
    """Coprime integer polynomials, the last with a positive leading coefficient."""
    if isinstance(coefficients, ShiftOperator):
        coefficients = coefficients.coefficients
    polynomials = polynomial_coefficients(coefficients, "n")
    while polynomials and not polynomials[-1]:
        polynomials.pop()
    if not polynomials:
        raise InputError("every coefficient of the recurrence is zero")
    sign = 1 if polynomials[-1].leading_coefficient() > 0 else -1
    return tuple(tuple(sign * int(c) for c in p.coeffs()) for p in cleared(polynomials))


def essential_terms(a: Recurrence, given: dict[int, fmpq]) -> tuple[tuple[int, Number], ...]:
    """The given terms that the recurrence does not determine; the others must agree with it."""
    if given and min(given) < a.offset:
        raise InputError(f"a({min(given)}) is given, but the first index is {a.offset}")
    first = a.valid_from + a.order
    for n in range(a.offset, first):
        if n not in given:
            raise InputError(
                f"a({n}) is not given: the recurrence needs {first - a.offset} "
                f"initial values, from index {a.offset} on"
            )
    leading = a.polynomials[-1]
    free = {n for n in given if n < first or not leading(n - a.order)}
    last = max(given.keys() - free, default=a.offset - 1)
    for n, term in zip(range(a.offset, last + 1), unroll(a, given), strict=False):
        if given.get(n, term) != term:
            raise InputError(f"the given a({n}) is not the value that the recurrence gives it")
    return tuple((n, plain(given[n])) for n in sorted(free))
