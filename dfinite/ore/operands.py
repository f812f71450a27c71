"""What may stand beside an operator, a sequence or a series in an arithmetic expression."""

from collections.abc import Callable, Iterable, Mapping, Set
from typing import Any, TypeVar

from flint import fmpq_poly

from dfinite import budget
from dfinite.errors import InputError, LimitError, excerpt
from dfinite.ore.operator_face import OperatorFace
from dfinite.ore.power_sizes import require_low_order
from dfinite.rings.numbers import whole
from dfinite.rings.rational_function import ZERO, RationalFunction

T = TypeVar("T")

_LARGEST_SQUARED_ORDER = 4


def is_sympy(value: object) -> bool:
    """Whether this is a SymPy object, told without importing SymPy."""
    return hasattr(value, "free_symbols")


def is_scaled(value: object) -> bool:
    """Whether this is a `ScaledSeries`, which does its own arithmetic, a layer above this one."""
    return getattr(value, "kind", None) == "scaled"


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
    """A number, a polynomial or a rational function, which SymPy must write in `variable`."""
    if isinstance(value, list | tuple):
        raise InputError("a list is no operand: it could hold terms or coefficients")
    if isinstance(value, OperatorFace):
        if len(value.coefficients) > 1 or value.variable != variable:
            raise InputError(
                f"the operator {excerpt(value)} is not a rational function of {variable}; "
                "A(f) applies an operator"
            )
        return next(iter(value.coefficients), ZERO)
    if not is_sympy(value):
        return RationalFunction.of(value)
    from dfinite.rings.sympy_forms import rational_function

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
    functions = [coefficient(value, variable) for value in listed(values, "the coefficients")]
    if not all(f.denominator.is_constant() for f in functions):
        raise InputError(f"the coefficients must be polynomials in {variable}")
    return [fmpq_poly(f.numerator) / f.denominator[0] for f in functions]


def bounded_exponent(value: object) -> int:
    """An integer small enough for a polynomial to be raised to it."""
    exponent = whole(value, "the exponent")
    if abs(exponent) > budget.limits().degree:
        raise LimitError(f"an exponent is past the limit of {budget.limits().degree}")
    return exponent


def repeated(product: Callable[[T, T], T], base: T, exponent: int, order: Callable[[T], int]) -> T:
    """A positive power. A product costs the product of the orders, so only low ones are squared."""
    if exponent == 1:
        return base
    power = repeated(product, base, done := exponent // 2, order)
    if order(power) <= max(order(base), _LARGEST_SQUARED_ORDER):
        power, done = product(power, power), 2 * done
    for _ in range(exponent - done):
        require_low_order(order(power))
        power = product(power, base)
    return power
