"""Initial conditions as `rsolve` and `dsolve` take them."""

from collections.abc import Callable
from math import factorial
from typing import Any

import sympy

from dfinite.errors import InputError, excerpt
from dfinite.holonomic.initial_values import InitialValues
from dfinite.ore.operands import indexed
from dfinite.reading.refusals import require_exact
from dfinite.rings.numbers import bounded_exponent, whole
from dfinite.rings.sympy_forms import number


def exact_constant(value: Any) -> Any:
    if isinstance(value, sympy.Expr) and value.is_number and value.is_finite is not False:
        require_exact(value, None)
        return value
    return number(value)


def given_values(
    initial: InitialValues, offset: int, read: Callable[[Any, Any], tuple[int, Any]]
) -> dict[int, Any]:
    """Terms by index, from a list or a dict. `read` takes the keys that are not integers."""
    return dict(
        read(key, exact_constant(value))
        if isinstance(key, sympy.Expr) and not key.is_Number
        else (whole(key, "an index"), exact_constant(value))
        for key, value in indexed(initial, offset)
    )


def term_at(unknown: Any, key: Any, value: Any) -> tuple[int, Any]:
    if key.func != unknown:
        raise InputError(f"{excerpt(key)} is not a term of {unknown}")
    return whole(key.args[0], "an index"), value


def derivative_at(unknown: Any, key: Any, value: Any) -> tuple[int, Any]:
    """The coefficient that y(0) or y(x).diff(x, k).subs(x, 0) gives."""
    if key == unknown(0):
        return 0, value
    if isinstance(key, sympy.Subs) and key.point == (0,) and key.expr.is_Derivative:
        k = bounded_exponent(key.expr.derivative_count)
        if key.expr == unknown(*key.variables).diff(*key.variables, k):
            return k, value / factorial(k)
    raise InputError(f"{excerpt(key)} is not the value at 0 of {unknown} or of a derivative")
