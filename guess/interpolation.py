"""Interpolation over a prime field, of polynomials and of rational functions."""

from collections.abc import Sequence
from typing import Any

from .fields import Polynomial, Ring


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
        sums = [value * weight for value, weight in zip(values, self._weights, strict=True)]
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
