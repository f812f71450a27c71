"""What a reduction proves: identities between Laurent polynomials, as a certificate holds them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from flint import fmpq_poly, fmpz_poly

from dfinite.rings.laurent import Exponent
from dfinite.rings.polynomials import cleared, primitive

Source = tuple[Exponent, int]
Key = TypeVar("Key")


def add_multiple(vector: dict[Key, Any], factor: Any, other: Mapping[Key, Any]) -> None:
    """vector += factor·other in place, dropping the zeros."""
    for key, entry in other.items():
        value = factor * entry
        if (old := vector.get(key)) is not None:
            value += old
        if value:
            vector[key] = value
        else:
            vector.pop(key, None)


def times(factor: Any, vector: Mapping[Key, Any]) -> dict[Key, Any]:
    return {key: factor * entry for key, entry in vector.items()}


@dataclass(frozen=True)
class Identity:
    """denominator·F = Σ row[β]·b_β + Σ multipliers[α, i]·R(α, i), up to symmetry, for some F.

    The b_β are the basis, and R(α, i) is the relation that comes from x_i·∂/∂x_i and x^α.
    """

    denominator: fmpz_poly
    row: dict[Exponent, fmpz_poly]
    multipliers: dict[Source, fmpz_poly]

    @staticmethod
    def of(
        denominator: fmpq_poly,
        row: Mapping[Exponent, fmpq_poly],
        multipliers: Mapping[Source, fmpq_poly],
    ) -> "Identity":
        """With coprime integers."""
        *entries, last = primitive(cleared([*row.values(), *multipliers.values(), denominator]))
        return Identity(
            last,
            dict(zip(row, entries, strict=False)),
            dict(zip(multipliers, entries[len(row) :], strict=True)),
        )
