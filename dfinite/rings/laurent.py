"""Laurent polynomials over Q in several variables."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from operator import add, mul, sub

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

Exponent = tuple[int, ...]


def plus(alpha: Exponent, beta: Exponent) -> Exponent:
    return tuple(map(add, alpha, beta))


def minus(alpha: Exponent, beta: Exponent) -> Exponent:
    return tuple(map(sub, alpha, beta))


def dot(row: Exponent, alpha: Exponent) -> int:
    return sum(map(mul, row, alpha))


@dataclass(frozen=True, eq=False)
class Laurent:
    """x^corner times an ordinary polynomial."""

    polynomial: fmpq_mpoly
    corner: Exponent

    @staticmethod
    def of(terms: Mapping[Exponent, fmpq | int], variables: int) -> Laurent:
        """Σ terms[α]·x^α."""
        corner = tuple(min((alpha[i] for alpha in terms), default=0) for i in range(variables))
        ring = fmpq_mpoly_ctx.get(("x", variables))
        return Laurent(ring.from_dict({minus(a, corner): c for a, c in terms.items()}), corner)

    def terms(self) -> dict[Exponent, fmpq]:
        return {plus(tuple(map(int, a)), self.corner): c for a, c in self.polynomial.terms()}

    def __getitem__(self, alpha: Exponent) -> fmpq:
        """The coefficient of x^α."""
        offset = minus(alpha, self.corner)
        return self.polynomial[offset] if min(offset) >= 0 else fmpq()

    def __add__(self, other: Laurent) -> Laurent:
        corner = tuple(map(min, self.corner, other.corner))
        return Laurent(self._from(corner) + other._from(corner), corner)

    def __sub__(self, other: Laurent) -> Laurent:
        return self + Laurent(-other.polynomial, other.corner)

    def __mul__(self, other: Laurent) -> Laurent:
        return Laurent(self.polynomial * other.polynomial, plus(self.corner, other.corner))

    def __pow__(self, n: int) -> Laurent:
        return Laurent(self.polynomial**n, tuple(n * e for e in self.corner))

    def _from(self, corner: Exponent) -> fmpq_mpoly:
        """The polynomial part, seen from a lower corner."""
        return self.polynomial * self.polynomial.context().term(1, minus(self.corner, corner))
