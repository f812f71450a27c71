"""What may stand beside an operator, a sequence or a series in an arithmetic expression."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from flint import fmpq_poly

from dfinite.algebra.numbers import whole
from dfinite.algebra.rational_function import RationalFunction
from dfinite.errors import InputError, LimitError, excerpt
from dfinite.limits import DEFAULT_LIMITS

T = TypeVar("T")


def is_sympy(value: object) -> bool:
    """Whether this is a SymPy object, told without importing SymPy."""
    return hasattr(value, "free_symbols")


def rational_operand(value: object, variable: str) -> RationalFunction:
    """A number, a polynomial or a rational function, which SymPy must write in `variable`."""
    if isinstance(value, list | tuple):
        raise InputError("a list is no operand: it could hold terms or coefficients")
    if not is_sympy(value):
        return RationalFunction.of(value)
    from dfinite.algebra.sympy_forms import rational_function

    symbols = list(getattr(value, "free_symbols", ()))
    if [symbol.name for symbol in symbols] in ([], [variable]):
        function = rational_function(value, *symbols)
        if function is not None:
            return function
    raise InputError(
        f"{excerpt(value)} is not a rational function of {variable} over Q; "
        "dfinite.sequence and dfinite.series read other expressions"
    )


def coefficient(value: object, variable: str) -> RationalFunction:
    """A coefficient of an equation: an operand, or a polynomial as a list, constant term first."""
    if isinstance(value, RationalFunction | list | tuple):
        return RationalFunction.of(value)
    return rational_operand(value, variable)


def polynomial_coefficients(values: Iterable[object], variable: str) -> list[fmpq_poly]:
    """The coefficients of an equation that may have no denominators."""
    functions = [coefficient(value, variable) for value in values]
    if not all(f.denominator.is_constant() for f in functions):
        raise InputError(f"the coefficients must be polynomials in {variable}")
    return [fmpq_poly(f.numerator) / f.denominator[0] for f in functions]


def bounded_exponent(value: object) -> int:
    """An integer small enough for a polynomial to be raised to it."""
    exponent = whole(value, "the exponent")
    if abs(exponent) > DEFAULT_LIMITS.degree:
        raise LimitError(f"an exponent is past the limit of {DEFAULT_LIMITS.degree}")
    return exponent


def repeated(product: Callable[[T, T], T], base: T, exponent: int) -> T:
    """A positive power, by squaring."""
    if exponent == 1:
        return base
    half = repeated(product, base, exponent // 2)
    square = product(half, half)
    return product(square, base) if exponent % 2 else square
