"""Rational functions of several variables over Q."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from flint import fmpq, fmpq_mpoly, fmpz, fmpz_mpoly, fmpz_mpoly_ctx

from dfinite.rings.laurent import Exponent, minus
from dfinite.rings.numbers import over_common_integer


def integer_ring(variables: int) -> fmpz_mpoly_ctx:
    return fmpz_mpoly_ctx.get(("x", variables))


def support(p: fmpz_mpoly) -> list[Exponent]:
    return [tuple(map(int, alpha)) for alpha in p.monoms()]


def terms_of(p: fmpz_mpoly) -> dict[Exponent, int]:
    return dict(zip(support(p), map(int, p.coeffs()), strict=True))


@dataclass(frozen=True, eq=False)
class Ratio:
    """top/bottom in lowest terms, in the `integer_ring`, with the bottom led by a positive number.

    >>> x, y = Ratio.variables(2)
    >>> f = (x**2 - y**2) / (2 * x + 2 * y)
    >>> f.top, f.bottom
    (x0 - x1, 2)
    """

    top: fmpz_mpoly
    bottom: fmpz_mpoly

    @staticmethod
    def of(top: fmpz_mpoly | fmpq_mpoly, bottom: fmpz_mpoly | fmpq_mpoly) -> Ratio:
        """From polynomials of any one context, whose variables keep their order."""
        size = top.context().nvars()
        above, below = (Ratio.of_terms(p.to_dict(), size) for p in (top, bottom))
        return above / below

    @staticmethod
    def of_terms(terms: Mapping[Exponent, fmpq | fmpz | int], variables: int) -> Ratio:
        """The Laurent polynomial Σ terms[α]·x^α."""
        ring = integer_ring(variables)
        corner = tuple(min([0, *(alpha[i] for alpha in terms)]) for i in range(variables))
        numbers, common = over_common_integer([*map(fmpq, terms.values())])
        top = ring.from_dict({minus(a, corner): c for a, c in zip(terms, numbers, strict=True)})
        return _reduced(top, ring.term(common, tuple(-e for e in corner)))

    @staticmethod
    def variables(number: int) -> list[Ratio]:
        return [Ratio(x, x**0) for x in integer_ring(number).gens()]

    @property
    def size(self) -> int:
        """The number of variables of its ring."""
        return self.top.context().nvars()

    def has(self, i: int) -> bool:
        return bool(max(self.top.degrees()[i], self.bottom.degrees()[i]) > 0)

    def _lifted(self, other: Operand) -> Ratio:
        if isinstance(other, Ratio):
            return other
        one = self.bottom**0
        if isinstance(other, fmpq):
            return Ratio(one * other.p, one * other.q)
        return Ratio(one * other, one)

    def __bool__(self) -> bool:
        return bool(self.top)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Ratio) and (self.top, self.bottom) == (other.top, other.bottom)

    def __hash__(self) -> int:
        return hash((*self.top.coeffs(), *self.bottom.coeffs()))

    def __neg__(self) -> Ratio:
        return Ratio(-self.top, self.bottom)

    def __add__(self, other: Operand) -> Ratio:
        that = self._lifted(other)
        common = self.bottom.gcd(that.bottom)
        mine, theirs = self.bottom / common, that.bottom / common
        return _reduced(self.top * theirs + that.top * mine, self.bottom * theirs)

    __radd__ = __add__

    def __sub__(self, other: Operand) -> Ratio:
        return self + -other

    def __rsub__(self, other: Operand) -> Ratio:
        return -self + other

    def __mul__(self, other: Operand) -> Ratio:
        that = self._lifted(other)
        return _reduced(self.top * that.top, self.bottom * that.bottom)

    __rmul__ = __mul__

    def __truediv__(self, other: Operand) -> Ratio:
        return self * self._lifted(other) ** -1

    def __rtruediv__(self, other: Operand) -> Ratio:
        return self**-1 * other

    def __pow__(self, exponent: int) -> Ratio:
        base = _reduced(self.bottom, self.top) if exponent < 0 else self
        return Ratio(base.top ** abs(exponent), base.bottom ** abs(exponent))

    def derivative(self, i: int) -> Ratio:
        top, bottom = self.top, self.bottom
        return _reduced(top.derivative(i) * bottom - top * bottom.derivative(i), bottom**2)

    def at(self, i: int, value: Operand) -> Ratio:
        """With a value for x_i; ZeroDivisionError at a pole."""
        x, that = self.top.context().gen(i), self._lifted(value)
        degree = int(max(self.top.degrees()[i], self.bottom.degrees()[i]))

        def homogeneous(p: fmpz_mpoly) -> fmpz_mpoly:
            total = 0 * p
            for k in range(degree + 1):
                p, c = divmod(p, x)
                total += c * that.top**k * that.bottom ** (degree - k)
            return total

        return _reduced(homogeneous(self.top), homogeneous(self.bottom))

    def in_variables(self, order: Sequence[int]) -> Ratio:
        """With x_order[j] as the variable j of a new ring. It must be free of the others."""
        ring = integer_ring(len(order))
        top, bottom = (
            ring.from_dict({tuple(alpha[i] for i in order): c for alpha, c in p.terms()})
            for p in (self.top, self.bottom)
        )
        return _reduced(top, bottom)


Operand = Ratio | fmpz_mpoly | fmpq | fmpz | int


def _reduced(top: fmpz_mpoly, bottom: fmpz_mpoly) -> Ratio:
    if not bottom:
        raise ZeroDivisionError("the denominator of a rational function is zero")
    common = top.gcd(bottom) * (-1 if bottom.leading_coefficient() < 0 else 1)
    return Ratio(top / common, bottom / common)
