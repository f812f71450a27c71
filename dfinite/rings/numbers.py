"""Exact rationals: users' numbers in, Python's numbers out, FLINT's in between."""

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import reduce
from numbers import Rational

from flint import fmpq, fmpz

from dfinite import budget
from dfinite.errors import InputError, LimitError, NumbersNeededError, excerpt
from dfinite.rings.atoms import scalar_of
from dfinite.rings.parameters import Parametric, Scalar, parameters_of

Number = int | Fraction

_RATIONAL = re.compile(r"\s*\+?(-?[0-9]+)\s*(?:/\s*([0-9]+)\s*)?")
_POSITION_DIGITS = 100
_SLOW_BITS = 10**7


def exact(value: object) -> fmpq:
    """An int, a fraction, a FLINT, SymPy or NumPy rational, or text such as "-3/4".

    Floats are refused, since they may have been rounded.
    """
    if isinstance(value, fmpq):
        return value
    if isinstance(value, int | fmpz):
        return fmpq(value)
    if isinstance(value, Rational):
        return fmpq(int(value.numerator), int(value.denominator))
    if isinstance(value, str) and (match := _RATIONAL.fullmatch(value.replace("−", "-"))):
        if not (denominator := fmpz(match[2] or "1")):
            raise InputError(f"{excerpt(value)} divides by zero")
        return fmpq(fmpz(match[1]), denominator)
    if isinstance(value, Parametric):
        raise NumbersNeededError(parameters_of(value) or [str(value)])
    raise InputError(f"{excerpt(value)} is not an exact integer or fraction, such as 3 or -1/2")


def scalar(value: object) -> Scalar:
    """What `exact` reads, or an expression in parameters, of ours or of SymPy's."""
    if isinstance(value, fmpq | Parametric):
        return value
    if getattr(value, "free_symbols", None):
        return scalar_of(value)
    return exact(value)


def is_exact(value: object) -> bool:
    """Whether a value that was computed is one of ours, and not an irrational one of SymPy's."""
    return isinstance(value, fmpq | Parametric)


def assignment(values: object, named: Mapping[str, object]) -> dict[str, Scalar]:
    """The arguments of a `subs`: a dict whose keys are names or SymPy's symbols, and keywords."""
    if not isinstance(values := {} if values is None else values, Mapping):
        raise InputError("the values of the parameters are a dict, such as {'a': 2}")
    return {str(name): scalar(value) for name, value in {**values, **named}.items()}


def require_numbers(names: Sequence[str], what: str) -> None:
    """Refuse a user's input that has these parameters."""
    if names:
        raise InputError(str(NumbersNeededError(list(names), what)))


def public_number(value: Scalar) -> Number:
    """An int or a Fraction; or with parameters, a SymPy expression."""
    number: Number = value.as_expr() if isinstance(value, Parametric) else python_number(value)
    return number


def whole(value: object, what: str) -> int:
    """An integer given in any form that `exact` reads; `what` names it in the message."""
    try:
        number = exact(value)
    except (InputError, NumbersNeededError):
        number = None
    if number is None or number.q != 1:
        raise InputError(f"{what} must be an integer, not {excerpt(value)}")
    return int(number.p)


def natural(value: object, what: str) -> int:
    """Like `whole`, for an integer that is not negative."""
    if (number := whole(value, what)) < 0:
        raise InputError(f"{what} must not be negative")
    return number


def position(value: object, what: str) -> int:
    """Like `whole`, for an index at which a sequence or a range starts."""
    if abs(number := whole(value, what)) >= 10**_POSITION_DIGITS:
        raise LimitError(f"{what} has over {_POSITION_DIGITS} digits; number the terms from 0")
    return number


def bounded_exponent(value: object) -> int:
    """An integer small enough for a polynomial to be raised to it."""
    exponent = whole(value, "the exponent")
    budget.require("degree", abs(exponent), "an exponent")
    return exponent


def over_common_integer(numbers: Sequence[fmpq]) -> tuple[list[fmpz], fmpz]:
    """The numerators over the least common denominator, and that denominator."""
    common = reduce(fmpz.lcm, (x.q for x in numbers), fmpz(1))
    return [x.p * (common // x.q) for x in numbers], common


def python_number(value: fmpq) -> Number:
    """The same number as an int or a Fraction. One with parameters stays as it is."""
    if isinstance(value, Parametric):
        return value
    return int(value.p) if value.q == 1 else Fraction(int(value.p), int(value.q))


def decimal(value: Number | fmpz | fmpq) -> str:
    """The digits of a number, however many: Python's own `str` stops at 4,300."""
    if isinstance(value, Parametric):
        return str(value)
    if (number := exact(value)).height_bits() > _SLOW_BITS:
        budget.report("writing the digits", 0)
    return str(number)
