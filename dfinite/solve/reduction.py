"""Algebraic numbers modulo a prime, where a linear system is cheap to refute.

A root modulo p of the minimal polynomial of θ maps Z_(p)[θ] to F_p, and the map extends to a place
of the algebraic numbers. A non-zero solution of a homogeneous linear system can be scaled to be
integral and not zero at that place. So if the image of the system has no such solution, then the
system has none over the complex numbers. No prime is bad for this, once the image exists.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count
from typing import Any

from flint import fmpq_poly, fmpz, fmpz_poly, nmod, nmod_poly

from dfinite.rings.number_fields import Algebraic, FieldPolynomial, NumberField
from dfinite.rings.parameters import is_parametric
from dfinite.rings.polynomials import integer_roots

PRIME = 2**61 - 1


@dataclass(frozen=True)
class Reduction:
    """θ ↦ root. A denominator that the prime divides raises ZeroDivisionError."""

    prime: int
    root: nmod

    def number(self, x: Algebraic) -> nmod:
        return self._rational(x.polynomial)(self.root)

    def polynomial(self, f: FieldPolynomial) -> nmod_poly:
        return self.ring([self.number(c) for c in f.coeffs()])

    def ring(self, coefficients: list[Any]) -> nmod_poly:
        return nmod_poly(coefficients, self.prime)

    def _rational(self, p: fmpq_poly) -> nmod_poly:
        return nmod_poly(p.numer(), self.prime) * (1 / nmod(p.denom(), self.prime))


def reductions(field: NumberField, least: int = PRIME) -> Iterator[Reduction]:
    """One for each prime from `least` on that has one: a positive share of them (Chebotarev)."""
    for prime in filter(lambda p: fmpz(p).is_prime(), count(least)):
        for root in modular_roots(nmod_poly(list(field.coefficients), prime))[:1]:
            yield Reduction(prime, root)


def modular_roots(p: nmod_poly) -> list[nmod]:
    """The distinct roots. FLINT would factor all of p, so it is given gcd(p, x^prime - x)."""
    if p.degree() < 1:
        return []
    x = nmod_poly([0, 1], p.modulus())
    return [root for root, _ in p.gcd(x.pow_mod(p.modulus(), p) - x).roots()]


def past_roots(polynomials: Iterable[fmpz_poly], start: int) -> int:
    """The least index from `start` ≥ 0 on that is beyond every integer root.

    Roots below the prime show modulo it, which spares factoring a large polynomial. By Fujiwara's
    bound there is no other root if each |c_(d-j)/c_d| is below 2^(59·j).
    """
    for p in polynomials:
        if is_parametric(p):
            start = max([start, *(n + 1 for n in integer_roots(p))])
            continue
        top, *others = (c.bit_length() for c in reversed(p.coeffs()))
        small = all(bits - top + 1 <= 59 * j for j, bits in enumerate(others, 1))
        if small and (image := nmod_poly(p, PRIME)):
            residues = map(int, modular_roots(image))
            candidates = sorted((n for n in residues if n <= 2**60), reverse=True)
        else:
            candidates = integer_roots(p)[::-1]
        start = next((n + 1 for n in candidates if n >= start and not p(n)), start)
    return start
