"""What the arithmetic of operators, sequences and series accepts from a caller."""

from collections.abc import Iterable, Mapping, Set
from typing import Any

from flint import fmpq_poly

from dfinite.errors import InputError, excerpt
from dfinite.rings.rational_function import RationalFunction


def is_sympy(value: object) -> bool:
    """Whether this is a SymPy object, told without importing SymPy."""
    return hasattr(value, "free_symbols")


def is_scaled(value: object) -> bool:
    """Whether this is a `ScaledSeries`, which does its own arithmetic, a layer above this one."""
    return getattr(value, "kind", None) == "scaled"


def is_local(value: object) -> bool:
    """Whether this is a `LocalSeries`, which does its own arithmetic too."""
    return getattr(value, "kind", None) == "local"


def is_solution(value: Any) -> bool:
    """Whether this is a sequence or a series, which does its own arithmetic with operators."""
    return hasattr(value, "image_under")


def listed(values: object, what: str) -> Iterable[Any]:
    """Values in a definite order and number, which text, a set and a whole sequence are not."""
    if isinstance(values, str | bytes | Set | Mapping) or not isinstance(values, Iterable):
        raise InputError(f"{what} must be a list, not a {type(values).__name__}")
    if hasattr(values, "as_equation"):
        raise InputError(f"{what} must be finitely many; terms(count) gives a list")
    return values


def indexed(initial: object, offset: int = 0) -> Iterable[tuple[Any, object]]:
    """Initial values with their keys, from a mapping or from a list that starts at `offset`."""
    if isinstance(initial, Mapping):
        return initial.items()
    return enumerate(listed(initial, "the initial values"), offset)


def rational_operand(value: object, variable: str) -> RationalFunction:
    """A number, a polynomial or a rational function, which SymPy must write in `variable`.

    Any other symbol is a parameter.
    """
    if isinstance(value, list | tuple):
        raise InputError("a list is no operand: it could hold terms or coefficients")
    if hasattr(value, "as_rational"):
        return RationalFunction.of(value.as_rational(variable))
    if not is_sympy(value):
        return RationalFunction.of(value)
    from dfinite.rings.sympy_forms import rational_function

    symbols = [x for x in getattr(value, "free_symbols", ()) if x.name == variable]
    if not symbols[1:] and (function := rational_function(value, *symbols)) is not None:
        return function
    raise InputError(
        f"{excerpt(value)} is not a rational function of {variable}; "
        "dfinite.sequence and dfinite.series read other expressions"
    )


def coefficient(value: object, variable: str) -> RationalFunction:
    """A coefficient of an equation: an operand, or a polynomial as a list, constant term first."""
    if isinstance(value, RationalFunction | list | tuple):
        return RationalFunction.of(value)
    return rational_operand(value, variable)


def polynomial_coefficients(values: Iterable[object], variable: str) -> list[fmpq_poly]:
    """The coefficients of an equation that may have no denominators."""
    functions = [coefficient(value, variable) for value in listed(values, "the coefficients")]
    if not all(f.denominator.is_constant() for f in functions):
        raise InputError(f"the coefficients must be polynomials in {variable}")
    return [f.as_polynomial() for f in functions]
