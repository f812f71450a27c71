"""Equations modulo a prime."""

from dataclasses import dataclass

from flint import fmpz_poly

from dfinite.printable import Printable


@dataclass(frozen=True)
class Congruence(Printable):
    """A guessed equation of the given kind that holds modulo a prime.

    `coefficients[i]` is p_i, constant term first, and the last of them all is 1. The leading
    coefficient of a recurrence may vanish periodically, so no initial values go with it.
    """

    kind: str
    coefficients: tuple[tuple[int, ...], ...]
    modulus: int
    valid_from: int
    guessed = True

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    @property
    def degree(self) -> int:
        return max(map(len, self.coefficients)) - 1

    @property
    def polynomials(self) -> list[fmpz_poly]:
        """The coefficients, with the residues that are least in size."""
        p = self.modulus
        return [fmpz_poly([c - p * (c > p // 2) for c in row]) for row in self.coefficients]
