"""Polynomials in n over a number field."""

from __future__ import annotations

from collections.abc import Iterable
from math import prod
from typing import Any

from flint import fmpq_poly, fmpz_poly

from dfinite.rings.number_fields.number_field import Algebraic, NumberField, Rational

Operand = Algebraic | Rational | fmpz_poly | fmpq_poly


class FieldPolynomial:
    """Σ_j θ^j·parts[j](n), so that each operation is a few on polynomials over Q."""

    __slots__ = ("field", "parts")

    def __init__(self, field: NumberField, parts: Iterable[fmpq_poly | fmpz_poly]) -> None:
        reduced = [p if isinstance(p, fmpq_poly) else fmpq_poly(p) for p in parts]
        degree = field.degree
        reduced += [fmpq_poly()] * (degree - len(reduced))
        while len(reduced) > degree:
            if top := reduced.pop():
                top = top / field.coefficients[-1]
                for j, c in enumerate(field.coefficients[:-1], -degree):
                    reduced[j] = reduced[j] - top * c if c else reduced[j]
        self.field, self.parts = field, tuple(reduced)

    @staticmethod
    def of(field: NumberField, coefficients: Iterable[Algebraic | Rational]) -> FieldPolynomial:
        """The polynomial with these coefficients, constant term first."""
        rows = [field(c).polynomial for c in coefficients]
        return FieldPolynomial(
            field, (fmpq_poly([row[j] for row in rows]) for j in range(field.degree))
        )

    def _lifted(self, other: FieldPolynomial | Operand) -> FieldPolynomial:
        if isinstance(other, FieldPolynomial):
            return other
        if isinstance(other, Algebraic):
            return FieldPolynomial.of(self.field, [other])
        return FieldPolynomial(self.field, [fmpq_poly(other)])

    def degree(self) -> int:
        return max(part.degree() for part in self.parts)

    def __getitem__(self, power: int) -> Algebraic:
        return Algebraic(self.field, fmpq_poly([part[power] for part in self.parts]))

    def coeffs(self) -> list[Algebraic]:
        return [self[power] for power in range(self.degree() + 1)]

    def leading_coefficient(self) -> Algebraic:
        return self[self.degree()]

    def rational(self) -> fmpq_poly | None:
        """The same polynomial over Q, or None if a coefficient is irrational."""
        return None if any(self.parts[1:]) else self.parts[0]

    def __bool__(self) -> bool:
        return any(self.parts)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, FieldPolynomial):
            return NotImplemented
        return self.field == other.field and self.parts == other.parts

    def __hash__(self) -> int:
        return hash(tuple(tuple(part.coeffs()) for part in self.parts))

    def __reduce__(self) -> tuple[Any, ...]:
        return FieldPolynomial.of, (self.field, self.coeffs())

    def __repr__(self) -> str:
        terms = [f"({c})*n^{power}" for power, c in enumerate(self.coeffs()) if c]
        return " + ".join(reversed(terms)) or "0"

    def __neg__(self) -> FieldPolynomial:
        return FieldPolynomial(self.field, (-part for part in self.parts))

    def __add__(self, other: FieldPolynomial | Operand) -> FieldPolynomial:
        pairs = zip(self.parts, self._lifted(other).parts, strict=True)
        return FieldPolynomial(self.field, (a + b for a, b in pairs))

    def __sub__(self, other: FieldPolynomial | Operand) -> FieldPolynomial:
        return self + -other

    def __mul__(self, other: FieldPolynomial | Operand) -> FieldPolynomial:
        if isinstance(other, Rational | fmpz_poly | fmpq_poly):
            return FieldPolynomial(self.field, (part * other for part in self.parts))
        product = [fmpq_poly()] * (2 * self.field.degree - 1)
        mine = [(i, a) for i, a in enumerate(self.parts) if a]
        for j, b in enumerate(self._lifted(other).parts):
            for i, a in mine if b else ():
                product[i + j] = product[i + j] + a * b
        return FieldPolynomial(self.field, product)

    def __pow__(self, exponent: int) -> FieldPolynomial:
        return prod([self] * exponent, start=self._lifted(1))

    def __divmod__(self, other: FieldPolynomial) -> tuple[FieldPolynomial, FieldPolynomial]:
        if (divisor := other.rational()) is not None:
            quotients, rests = zip(*(divmod(part, divisor) for part in self.parts), strict=True)
            return FieldPolynomial(self.field, quotients), FieldPolynomial(self.field, rests)
        inverse, rest, digits = other.leading_coefficient().inverse(), self, []
        for power in range(self.degree() - other.degree(), -1, -1):
            digits.append(rest[power + other.degree()] * inverse)
            rest -= other * digits[-1] * fmpq_poly([1]).left_shift(power)
        return FieldPolynomial.of(self.field, reversed(digits)), rest

    def __floordiv__(self, other: FieldPolynomial) -> FieldPolynomial:
        return divmod(self, other)[0]

    def __call__(self, n: int) -> Algebraic:
        return Algebraic(self.field, fmpq_poly([part(n) for part in self.parts]))

    def shifted(self, by: int | Algebraic) -> FieldPolynomial:
        """p(n + by)."""
        if isinstance(by, int):
            return FieldPolynomial(self.field, (part(fmpq_poly([by, 1])) for part in self.parts))
        linear, result = FieldPolynomial.of(self.field, [by, 1]), self._lifted(0)
        for c in reversed(self.coeffs()):
            result = result * linear + c
        return result

    def monic(self) -> FieldPolynomial:
        return self * self.leading_coefficient().inverse() if self else self

    def derivative(self) -> FieldPolynomial:
        return FieldPolynomial(self.field, (part.derivative() for part in self.parts))

    def gcd(self, other: FieldPolynomial) -> FieldPolynomial:
        """The monic greatest common divisor."""
        if self.field.degree == 1:
            return self._lifted(self.parts[0].gcd(other.parts[0]))
        if 0 in (self.degree(), other.degree()):
            return self._lifted(1)
        a, b = self.monic(), other.monic()
        while b:
            a, b = b, divmod(a, b)[1].monic()
        return a

    def rational_factor(self) -> fmpq_poly:
        """The greatest divisor with rational coefficients."""
        common = fmpq_poly()
        for part in self.parts:
            common = common.gcd(part)
        return common

    def embedded(self, image: Algebraic) -> FieldPolynomial:
        """The same polynomial over a larger field, in which θ is `image`."""
        result = FieldPolynomial(image.field, [])
        for part in reversed(self.parts):
            result = result * image + part
        return result
