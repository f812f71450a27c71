"""Prime fields: which primes, rationals reduced into them, polynomials and interpolation."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import count
from operator import mul
from typing import Any

from flint import fmpq, fmpz, fmpz_mod_poly_ctx, nmod_poly

Term = fmpz | fmpq

# nmod_poly or fmpz_mod_poly, which have the same methods and no common base.
Polynomial = Any
Ring = Callable[[list[Any]], Polynomial]


def word_primes() -> Iterator[int]:
    """The primes below 2⁶², downward."""
    prime = 2**62 + 1
    while True:
        yield (prime := _previous_prime(prime))


@cache
def _previous_prime(odd: int) -> int:
    return next(n for n in count(odd - 2, -2) if fmpz(n).is_prime())


def polynomials(prime: int) -> Ring:
    """The constructor of F_p[x], from coefficients with the constant term first."""
    return partial(nmod_poly, mod=prime) if prime < 2**63 else fmpz_mod_poly_ctx(prime)


def residues(terms: Iterable[Term], prime: int) -> list[int] | None:
    """The terms modulo a prime, or None if it divides a denominator."""
    try:
        return [
            int(t % prime)
            if isinstance(t, fmpz)
            else int(t.p % prime) * pow(int(t.q % prime), -1, prime) % prime
            for t in terms
        ]
    except ValueError:
        return None


class Nodes:
    """Distinct points with their product tree (von zur Gathen and Gerhard, chapter 10)."""

    def __init__(self, points: Sequence[int], ring: Ring) -> None:
        self._ring = ring
        self._tree = [[ring([-x, 1]) for x in points]]
        while len(level := self._tree[-1]) > 1:
            pairs = zip(level[::2], level[1::2], strict=False)
            self._tree.append([a * b for a, b in pairs] + level[len(level) // 2 * 2 :])
        slope = self._tree[-1][0].derivative()
        self._weights = [1 / slope(x) for x in points]

    def polynomial(self, values: Sequence[Any]) -> Polynomial:
        """Lagrange's Σ_i v_i·w_i·Π_{j≠i} (x - x_j), added up along the tree."""
        return self._summed([v * w for v, w in zip(values, self._weights, strict=True)])

    def polynomials(self, rows: Sequence[Sequence[Any]], scales: Sequence[Any]) -> list[Polynomial]:
        """One for each column. The values at a point are its row times its scale."""
        weights = [c * w for c, w in zip(scales, self._weights, strict=True)]
        return [self._summed([*map(mul, column, weights)]) for column in zip(*rows, strict=True)]

    def _summed(self, sums: list[Any]) -> Polynomial:
        for level in self._tree[:-1]:
            pairs = range(0, len(level) - 1, 2)
            joined = [level[i + 1] * sums[i] + level[i] * sums[i + 1] for i in pairs]
            sums = joined + sums[2 * len(joined) :]
        return self._ring([]) + sums[0]

    def fraction(self, values: Sequence[Any]) -> tuple[Polynomial, Polynomial] | None:
        """A numerator and monic denominator that fit the values with two of them to spare.

        Each spare value raises the degree of one quotient in Euclid's algorithm (Monagan, 2004).
        """
        before, remainder = self._tree[-1][0], self.polynomial(values)
        previous, cofactor = self._ring([]), self._ring([1])
        while before.degree() - remainder.degree() < 3:
            if remainder.is_zero():
                return None
            quotient, following = divmod(before, remainder)
            before, remainder = remainder, following
            previous, cofactor = cofactor, previous - quotient * cofactor
        unit = 1 / cofactor.leading_coefficient()
        return remainder * unit, cofactor * unit
