"""Prime fields: which primes, their polynomials, and rationals reduced into them."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from itertools import count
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
