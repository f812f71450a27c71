"""Products of a recurrence's companion matrices, by binary splitting."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from math import factorial
from typing import Any

from flint import fmpz, fmpz_mat, fmpz_poly

from dfinite.rings.polynomials import gcd

# Up to this degree, evaluating a product of matrices beats multiplying their values in Python.
_LEAF_DEGREE = 96
# Products of this many steps cancel their content. Fewer have little, and for more it costs more.
_BLOCK = 512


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
        return self.followed_by(self, variable)

    def followed_by(self, other: Stride, variable: Any) -> Stride:
        later = variable + self.length
        moved = [[p(later) for p in row] for row in other.rows]
        columns = list(zip(*self.rows, strict=True))
        rows = [[dot(row, column) for column in columns] for row in moved]
        return Stride(self.length + other.length, rows, self.denominator * other.denominator(later))

    def repeated(self, times: int, variable: Any) -> Stride:
        if times == 1:
            return self
        even = self.repeated(times // 2, variable).doubled(variable)
        return even.followed_by(self, variable) if times % 2 else even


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
        if stride := self._stride(high - low):
            return fmpz_mat([[p(low) for p in row] for row in stride.rows]), stride.denominator(low)
        middle = _middle(low, high, self.leaf.length)
        (first, d), (second, e) = self.product(low, middle), self.product(middle, high)
        return second * first, d * e

    def reduced_product(self, low: int, high: int) -> tuple[fmpz_mat, fmpz]:
        """The same with smaller numbers. Where the solutions have small denominators, as Apéry's
        do, L steps have most of a power of L! in common, and a gcd with that power is quick."""
        if high - low > _BLOCK:
            middle = _middle(low, high, _BLOCK)
            first, d = self.reduced_product(low, middle)
            second, e = self.reduced_product(middle, high)
            return _long_product(second, first), d * e
        matrix, d = self.product(low, high)
        power = fmpz(factorial(high - low)) ** self.single.denominator.degree()
        common, order = reduce(fmpz.gcd, [*matrix.entries(), d], power), matrix.nrows()
        return fmpz_mat(order, order, [x // common for x in matrix.entries()]), d // common

    def denominator(self, low: int, high: int) -> fmpz:
        """The d of `product`, alone."""
        if stride := self._stride(high - low):
            return fmpz(stride.denominator(low))
        middle = _middle(low, high, self.leaf.length)
        return self.denominator(low, middle) * self.denominator(middle, high)

    def _stride(self, length: int) -> Stride | None:
        return self.leaf if length == self.leaf.length else self.single if length == 1 else None


def _long_product(left: fmpz_mat, right: fmpz_mat) -> fmpz_mat:
    """For order 2, seven products of long numbers in place of eight (Strassen and Winograd)."""
    if left.nrows() != 2:
        return left * right
    (a, b, c, d), (e, f, g, h) = left.entries(), right.entries()
    s, t = c + d - a, h - f + e
    corner, edge = a * e, (c + d) * (f - e)
    upper = corner + s * t
    lower = upper + (a - c) * (h - f)
    entries = [corner + b * g, upper + edge + (b - s) * h, lower - d * (t - g), lower + edge]
    return fmpz_mat(2, 2, entries)


def _middle(low: int, high: int, unit: int) -> int:
    """Where to split a range, after a whole number of units if it has more than one."""
    unit = unit if high - low > unit else 1
    return low + max((high - low) // (2 * unit), 1) * unit
