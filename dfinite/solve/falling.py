"""The basis of falling factorials F_d = n(n-1)···(n-d+1), in which a recurrence is a band matrix.

After Abramov, Bronstein and Petkovšek (1995).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import comb

from flint import fmpq, fmpq_poly

from dfinite.rings.number_fields.field_polynomial import FieldPolynomial
from dfinite.rings.number_fields.number_field import Algebraic, NumberField
from dfinite.rings.polynomials import balanced_product


@dataclass(frozen=True)
class Falling:
    """Σ_d terms[d]·F_d, with no zero coefficient, so that a short sum costs little."""

    field: NumberField
    terms: dict[int, Algebraic]

    @staticmethod
    def of(p: FieldPolynomial) -> Falling:
        columns = [_split(part, 0, p.degree() + 1) for part in p.parts] if p else []
        numbers = (p.field(fmpq_poly(list(row))) for row in zip(*columns, strict=True))
        return Falling(p.field, {d: c for d, c in enumerate(numbers) if c})

    def expanded(self) -> FieldPolynomial:
        rows = [self[d].polynomial for d in range(self.degree() + 1)]
        columns = ([row[j] for row in rows] for j in range(self.field.degree))
        return FieldPolynomial(self.field, (_joined(column, 0) for column in columns))

    def degree(self) -> int:
        return max(self.terms, default=-1)

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __getitem__(self, d: int) -> Algebraic:
        return self.field(self.terms.get(d, 0))

    def __mul__(self, scale: Algebraic) -> Falling:
        return Falling(self.field, {d: c * scale for d, c in self.terms.items() if scale})

    def __sub__(self, other: Falling) -> Falling:
        terms = dict(self.terms)
        for d, c in other.terms.items():
            if difference := terms.pop(d, 0) - c:
                terms[d] = difference
        return Falling(self.field, terms)


def falling_images(
    coefficients: Sequence[FieldPolynomial], degree: int
) -> Iterator[tuple[Falling, Falling]]:
    """F_d and L(F_d), for d from `degree` down to 0.

    Write L = Σ_s Q_s·Δ^s. Then Δ·F_d = d·F_(d-1), and Q·F_m = Σ_j Δ^j Q(m)/j!·F_(m+j) (Newton).
    """
    zero, field = coefficients[0] * 0, coefficients[0].field
    tables = [
        _differences(sum((q * comb(i, s) for i, q in enumerate(coefficients)), zero))
        for s in range(len(coefficients))
    ]
    for d in range(degree, -1, -1):
        image: dict[int, Algebraic] = {}
        scale = 1
        for s, differences in enumerate(tables[: d + 1]):
            for j, q in enumerate(differences, d - s):
                image[j] = q(d - s) * scale + image.get(j, 0)
            scale *= d - s
        yield Falling(field, {d: field(1)}), Falling(field, {j: c for j, c in image.items() if c})


def _differences(q: FieldPolynomial) -> list[FieldPolynomial]:
    """Δ^j q/j!, for j up to the degree."""
    differences = []
    while q:
        differences.append(q)
        q = (q.shifted(1) - q) * fmpq(1, len(differences))
    return differences


def _product(low: int, high: int) -> fmpq_poly:
    return balanced_product([fmpq_poly([-j, 1]) for j in range(low, high)])


def _split(p: fmpq_poly, low: int, high: int) -> list[fmpq]:
    """The coordinates of p in the basis 1, n - low, (n - low)(n - low - 1), …"""
    if high - low == 1:
        return [p[0]]
    middle = (low + high) // 2
    quotient, remainder = divmod(p, _product(low, middle))
    return _split(remainder, low, middle) + _split(quotient, middle, high)


def _joined(numbers: list[fmpq], low: int) -> fmpq_poly:
    """The inverse of `_split`."""
    if len(numbers) == 1 or not any(numbers):
        return fmpq_poly(numbers[:1])
    half = len(numbers) // 2
    upper = _joined(numbers[half:], low + half)
    return _joined(numbers[:half], low) + upper * _product(low, low + half)
