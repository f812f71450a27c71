"""Products of a recurrence's companion matrices, by binary splitting."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from flint import fmpz, fmpz_mat, fmpz_poly

from dfinite.algebra.polynomials import gcd

# Up to this degree, evaluating a product of matrices beats multiplying their values in Python.
_LEAF_DEGREE = 96


@dataclass(frozen=True)
class Stride:
    """w(n + length) = rows(n)·w(n)/denominator(n), where w(n) = (a(n), …, a(n+order-1)).

    The polynomials are over Z, or over Z/M.
    """

    length: int
    rows: list[list[Any]]
    denominator: Any

    @staticmethod
    def single(polynomials: Sequence[Any]) -> Stride:
        *lower, leading = polynomials
        order = len(lower)
        rows = [[leading * int(j == i + 1) for j in range(order)] for i in range(order - 1)]
        return Stride(1, [*rows, [-p for p in lower]], leading)

    def doubled(self, variable: Any) -> Stride:
        """Two strides as one; `variable` is the polynomial n."""
        later = variable + self.length
        moved = [[p(later) for p in row] for row in self.rows]
        columns = list(zip(*self.rows, strict=True))
        rows = [[dot(row, column) for column in columns] for row in moved]
        return Stride(2 * self.length, rows, self.denominator * self.denominator(later))


def dot(left: Sequence[Any], right: Sequence[Any]) -> Any:
    return sum(a * b for a, b in zip(left, right, strict=True))


class Transitions:
    """The transitions of a recurrence of positive order, between roots of its leading term."""

    def __init__(self, polynomials: Sequence[fmpz_poly]) -> None:
        self.single = Stride.single(polynomials)
        self.degree = max(p.degree() for p in polynomials)
        self._height = max(p.height_bits() for p in polynomials)

    @cached_property
    def leaf(self) -> Stride:
        """A few steps as one, with their common factor cancelled."""
        stride = self.single
        while 2 * stride.length * max(self.degree, 1) <= _LEAF_DEGREE:
            stride = stride.doubled(fmpz_poly([0, 1]))
        common = gcd([stride.denominator, *(p for row in stride.rows for p in row)])
        rows = [[p // common for p in row] for row in stride.rows]
        return Stride(stride.length, rows, stride.denominator // common)

    def steps_for(self, bits: int, n: int) -> int:
        """How many steps from n make a product whose entries have about that many bits."""
        return bits // (self.degree * (abs(n) + 2).bit_length() + self._height)

    def product(self, low: int, high: int) -> tuple[fmpz_mat, fmpz]:
        """M and d with w(high) = M·w(low)/d, for low < high."""
        leaf = self.leaf.length
        if high - low in (1, leaf):
            stride = self.leaf if high - low == leaf else self.single
            return fmpz_mat([[p(low) for p in row] for row in stride.rows]), stride.denominator(low)
        middle = self._middle(low, high)
        (first, d), (second, e) = self.product(low, middle), self.product(middle, high)
        return second * first, d * e

    def denominator(self, low: int, high: int) -> fmpz:
        """The d of `product`, alone."""
        if high - low in (1, self.leaf.length):
            stride = self.leaf if high - low == self.leaf.length else self.single
            return fmpz(stride.denominator(low))
        middle = self._middle(low, high)
        return self.denominator(low, middle) * self.denominator(middle, high)

    def _middle(self, low: int, high: int) -> int:
        unit = self.leaf.length if high - low > self.leaf.length else 1
        return low + max((high - low) // (2 * unit), 1) * unit
