"""An equation with no initial values, which speaks of all its solutions."""

from dataclasses import dataclass

from flint import fmpz_poly

from dfinite.ore.operators import DifferentialOperator, OreOperator, ShiftOperator
from dfinite.printable import Printable
from dfinite.rings.parameters import parameters_of
from dfinite.rings.polynomials import integer_polynomial


@dataclass(frozen=True)
class GeneralEquation(Printable):
    """Σ p_i(n)·a(n+i) = 0 for n ≥ valid_from, or for the `kind` "differential" Σ p_i(x)·y^(i) = 0.

    Each row c of `relations` says that Σ c_k·a(k) = 0 too.
    """

    kind: str
    coefficients: tuple[tuple[int, ...], ...]
    valid_from: int = 0
    offset: int = 0
    relations: tuple[tuple[int, ...], ...] = ()
    guessed: bool = False

    @property
    def polynomials(self) -> tuple[fmpz_poly, ...]:
        return tuple(map(integer_polynomial, self.coefficients))

    @property
    def parameters(self) -> tuple[str, ...]:
        return tuple(parameters_of(*self.polynomials, *(c for row in self.relations for c in row)))

    @property
    def operator(self) -> OreOperator:
        ring = ShiftOperator if self.kind == "recurrence" else DifferentialOperator
        return ring(self.polynomials)

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    @property
    def degree(self) -> int:
        return max(map(len, self.coefficients)) - 1
