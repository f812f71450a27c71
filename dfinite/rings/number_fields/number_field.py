"""Number fields Q(θ), as polynomials in θ modulo its minimal polynomial."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from flint import acb, acb_poly, fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_poly

from dfinite.rings.balls import distinct_roots
from dfinite.rings.polynomials import cleared

Rational = int | fmpz | fmpq


@dataclass(frozen=True, init=False)
class NumberField:
    """Q(θ) for a root θ of a polynomial that the caller knows to be irreducible over Q.

    No root is singled out, so what is computed here holds for each of them.

    >>> golden = NumberField(fmpz_poly([-1, -1, 1])).generator
    >>> golden**10, 1 / golden
    (55*θ + 34, θ + (-1))
    """

    coefficients: tuple[int, ...]

    def __init__(self, polynomial: fmpz_poly | fmpq_poly) -> None:
        if polynomial.degree() < 1:
            raise ValueError("a constant polynomial defines no number field")
        [integral] = cleared([fmpq_poly(polynomial) / polynomial.leading_coefficient()])
        vars(self)["coefficients"] = tuple(map(int, integral.coeffs()))

    @cached_property
    def modulus(self) -> fmpq_poly:
        """The minimal polynomial of θ, in coprime integers."""
        return fmpq_poly(list(self.coefficients))

    @property
    def degree(self) -> int:
        return len(self.coefficients) - 1

    @property
    def generator(self) -> Algebraic:
        return self(fmpq_poly([0, 1]))

    def __call__(self, value: Algebraic | Rational | fmpz_poly | fmpq_poly) -> Algebraic:
        """A rational number, or the value of a polynomial at θ."""
        if not isinstance(value, Algebraic):
            return Algebraic(self, fmpq_poly(value) % self.modulus)
        if value.field is not self and value.field != self:
            raise ValueError("the numbers lie in different fields")
        return value

    def roots(self) -> list[acb]:
        """Balls around the complex values of θ, at FLINT's working precision."""
        return distinct_roots(self.modulus.numer())

    def __getstate__(self) -> dict[str, object]:
        return {"coefficients": self.coefficients}


class Algebraic:
    """An element of a number field. Call the field to make one."""

    __slots__ = ("field", "polynomial")

    def __init__(self, field: NumberField, reduced: fmpq_poly) -> None:
        self.field, self.polynomial = field, reduced

    def __bool__(self) -> bool:
        return bool(self.polynomial)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Algebraic):
            return self.field == other.field and self.polynomial == other.polynomial
        return self.rational() == other if isinstance(other, Rational) else NotImplemented

    def __hash__(self) -> int:
        rational = self.rational()
        return hash(tuple(self.polynomial.coeffs()) if rational is None else rational)

    def __reduce__(self) -> tuple[Any, ...]:
        return _from_coefficients, (self.field, self.polynomial.coeffs())

    def __repr__(self) -> str:
        return self.polynomial.str(var="t").replace("t", "θ")

    def __neg__(self) -> Algebraic:
        return Algebraic(self.field, -self.polynomial)

    def __add__(self, other: Algebraic | Rational) -> Algebraic:
        return Algebraic(self.field, self.polynomial + self.field(other).polynomial)

    def __sub__(self, other: Algebraic | Rational) -> Algebraic:
        return self + -other

    def __rsub__(self, other: Rational) -> Algebraic:
        return -self + other

    def __mul__(self, other: Algebraic | Rational) -> Algebraic:
        return self.field(self.polynomial * self.field(other).polynomial)

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, other: Algebraic | Rational) -> Algebraic:
        return self * self.field(other).inverse()

    def __rtruediv__(self, other: Rational) -> Algebraic:
        return self.inverse() * other

    def __pow__(self, exponent: int) -> Algebraic:
        base, power = self if exponent >= 0 else self.inverse(), self.field(1)
        for bit in f"{abs(exponent):b}":
            power = power * power * base if bit == "1" else power * power
        return power

    def inverse(self) -> Algebraic:
        if not self:
            raise ZeroDivisionError("division by zero in a number field")
        return self.field(self.polynomial.xgcd(self.field.modulus)[1])

    def rational(self) -> fmpq | None:
        """The same number in Q, or None if it is irrational."""
        return self.polynomial[0] if self.polynomial.degree() < 1 else None

    def matrix(self) -> fmpq_mat:
        """Multiplication by this number: column j holds its product with θ^j."""
        degree = self.field.degree
        columns = [self.polynomial.left_shift(j) % self.field.modulus for j in range(degree)]
        return fmpq_mat([[column[i] for column in columns] for i in range(degree)])

    def trace(self) -> fmpq:
        """The sum of the values at all the roots θ (Euler's formula)."""
        modulus = self.field.modulus
        residues = self.polynomial * modulus.derivative() % modulus
        return residues[self.field.degree - 1] / modulus.leading_coefficient()

    def minimal_polynomial(self) -> fmpz_poly:
        return self.matrix().minpoly().numer()

    def at(self, root: acb) -> acb:
        """The complex value when θ is `root`, one of `field.roots()`."""
        return acb_poly(self.polynomial)(root)


def _from_coefficients(field: NumberField, coefficients: list[fmpq]) -> Algebraic:
    return field(fmpq_poly(coefficients))


RATIONALS = NumberField(fmpz_poly([0, 1]))
