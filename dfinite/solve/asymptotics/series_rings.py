"""Truncated power series over a number field, exactly or in balls at one place of the field."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from flint import acb, acb_poly, fmpq, fmpq_poly

from dfinite.rings.number_fields.field_polynomial import FieldPolynomial
from dfinite.rings.number_fields.number_field import Algebraic, NumberField
from dfinite.solve.asymptotics.algebraic_numbers import root_of


@dataclass(frozen=True)
class ExactSeries:
    field: NumberField

    def number(self, value: Algebraic | fmpq | int) -> Any:
        return self.field(value)

    def series(self, coefficients: Iterable[Any]) -> Any:
        return FieldPolynomial.of(self.field, coefficients)

    def rational(self, series: fmpq_poly) -> Any:
        return FieldPolynomial(self.field, [series])

    def cut(self, series: Any, low: int, high: int) -> Any:
        """The coefficients from `low` to `high`, moved down to start at the constant term."""
        return FieldPolynomial(
            self.field, (p.truncate(high).right_shift(low) for p in series.parts)
        )


@dataclass(frozen=True)
class BallSeries:
    place: int

    def number(self, value: Algebraic | fmpq | int) -> Any:
        if isinstance(value, Algebraic):
            return value.at(root_of(value.field, self.place))
        return acb(value)

    def series(self, coefficients: Iterable[Any]) -> Any:
        return acb_poly(list(coefficients))

    def rational(self, series: fmpq_poly) -> Any:
        return acb_poly(series)

    def cut(self, series: Any, low: int, high: int) -> Any:
        return series.truncate(high).right_shift(low)


Ring = ExactSeries | BallSeries


def binomial_series(exponent: Any, step: int, stride: int, length: int) -> list[Any]:
    """The first coefficients of (1 + step·t^stride)^exponent."""
    term = exponent * 0 + 1
    coefficients = [term * 0] * length
    for k, place in enumerate(range(0, length, stride)):
        coefficients[place] = term
        term = term * (exponent - k) * fmpq(step, k + 1)
    return coefficients


def exponential_series(argument: list[Any]) -> list[Any]:
    """The coefficients of exp(f), where f(0) = 0, from g′ = f′·g."""
    slopes, zero = [(j, c * j) for j, c in enumerate(argument) if j and c != 0], argument[0]
    result = [zero + 1]
    for k in range(1, len(argument)):
        result.append(sum((c * result[k - j] for j, c in slopes if j <= k), zero) * fmpq(1, k))
    return result
