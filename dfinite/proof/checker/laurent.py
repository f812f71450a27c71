"""Laurent polynomials whose coefficients are polynomials in the parameters."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import add, sub
from typing import Any

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from dfinite.proof.checker.reading import Monomial

Terms = dict[Monomial, fmpq_mpoly]


@dataclass(frozen=True)
class Laurent:
    """x^corner times a polynomial in the x_i and then in the generators of `ring`."""

    ring: fmpq_mpoly_ctx
    corner: Monomial
    polynomial: fmpq_mpoly

    @staticmethod
    def of(ring: fmpq_mpoly_ctx, variables: int, terms: Mapping[Any, Any]) -> Laurent:
        corner = tuple(min((alpha[i] for alpha in terms), default=0) for i in range(variables))
        monomials = {
            (*map(sub, alpha, corner), *powers): number
            for alpha, c in terms.items()
            for powers, number in (ring.constant(1) * c).terms()
        }
        whole = fmpq_mpoly_ctx.get(("x", variables + ring.nvars()))
        return Laurent(ring, corner, whole.from_dict(monomials))

    @cached_property
    def terms(self) -> Terms:
        rows: dict[Monomial, dict[Monomial, Any]] = {}
        for exponents, number in self.polynomial.terms():
            alpha = tuple(map(add, map(int, exponents), self.corner))
            rows.setdefault(alpha, {})[exponents[len(alpha) :]] = number
        return {alpha: self.ring.from_dict(row) for alpha, row in rows.items()}

    def around(self, places: Sequence[Monomial]) -> Laurent:
        """Only the terms in the least box that holds these monomials."""
        p, corner = self.polynomial, []
        for i, exponents in enumerate(zip(*places, strict=True)):
            corner.append(low := max(min(exponents), self.corner[i]))
            x = p.context().gen(i)
            p = p // x ** (low - self.corner[i]) % x ** max(0, max(exponents) + 1 - low)
        return Laurent(self.ring, tuple(corner), p)

    def __add__(self, other: Laurent) -> Laurent:
        corner = tuple(map(min, self.corner, other.corner))
        return Laurent(self.ring, corner, self._from(corner) + other._from(corner))

    def __mul__(self, other: Laurent) -> Laurent:
        corner = tuple(map(add, self.corner, other.corner))
        return Laurent(self.ring, corner, self.polynomial * other.polynomial)

    def __pow__(self, n: int) -> Laurent:
        return Laurent(self.ring, tuple(n * e for e in self.corner), self.polynomial**n)

    def _from(self, corner: Monomial) -> fmpq_mpoly:
        shift = (*map(sub, self.corner, corner), *[0] * self.ring.nvars())
        return self.polynomial * self.polynomial.context().term(1, shift)
