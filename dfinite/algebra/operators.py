"""Shift operators over Q(n) and differential operators over Q(x)."""

from __future__ import annotations

from math import comb
from typing import Self

from dfinite.algebra.ore import OreOperator
from dfinite.algebra.rational_function import ZERO, RationalFunction

__all__ = ["DifferentialOperator", "OreOperator", "ShiftOperator"]


class ShiftOperator(OreOperator):
    """Σ c_i(n)·S^i, which maps a(n) to Σ c_i(n)·a(n+i)."""

    __slots__ = ()
    variable, letter = "n", "S"

    def _raised(self) -> Self:
        return type(self)([ZERO, *(c.shifted(1) for c in self.coefficients)])

    @staticmethod
    def _leibniz(k: int) -> list[tuple[int, int, int]]:
        return [(1, k, k)]

    def __call__(self, function: RationalFunction) -> RationalFunction:
        return sum((c * function.shifted(i) for i, c in enumerate(self.coefficients)), ZERO)


class DifferentialOperator(OreOperator):
    """Σ c_i(x)·D^i, which maps y to Σ c_i(x)·y^(i)."""

    __slots__ = ()
    variable, letter = "x", "D"

    def _raised(self) -> Self:
        derived = type(self)(c.derivative() for c in self.coefficients)
        return derived + type(self)([ZERO, *self.coefficients])

    @staticmethod
    def _leibniz(k: int) -> list[tuple[int, int, int]]:
        return [(comb(k, i), i, k - i) for i in range(k + 1)]
