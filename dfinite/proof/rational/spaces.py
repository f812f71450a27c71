"""Finite-dimensional spaces of rational functions with bounded poles.

A function N/Π f_j^(k_j) is bounded by the orders k_j, and by its degree in each direction w: the
largest ⟨w,α⟩ in the numerator less that in the denominator. No x_i·∂/∂x_i raises such a degree.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from heapq import heappop, heappush
from itertools import product
from math import prod

from flint import fmpz_mpoly

from dfinite import budget
from dfinite.rings.laurent import Exponent, dot
from dfinite.rings.ratios import Ratio, support

Degrees = list[int]


class Divisors:
    """The irreducible factors of S and of the denominators of the P, other than the variables."""

    def __init__(self, steps: Ratio, weights: Sequence[Ratio], size: int) -> None:
        """The first `size` generators are the variables, and any others are parameters."""
        self.size = size
        self.directions = [w for w in product((-1, 0, 1), repeat=self.size) if any(w)]
        self.factors: list[fmpz_mpoly] = []
        for p in (steps.bottom, *(f.bottom for f in weights), steps.top):
            for f, _ in p.factor()[1]:
                if len({alpha[:size] for alpha in support(f)}) > 1 and f not in self.factors:
                    self.factors.append(f)
        self._degrees = [self.degrees(f) for f in self.factors]
        self._one = steps.bottom**0

    def degrees(self, p: fmpz_mpoly) -> Degrees:
        monomials = support(p)
        return [max(dot(w, alpha) for alpha in monomials) for w in self.directions]

    def space(self, f: Ratio) -> Space:
        """The least that holds f and 1."""
        factors = f.bottom.factor()[1]
        orders = [sum(int(k) for g, k in factors if g == factor) for factor in self.factors]
        pairs = zip(self.degrees(f.top or f.bottom), self.degrees(f.bottom), strict=True)
        return Space(self, orders, [max(0, a - b) for a, b in pairs])

    def product(self, orders: Sequence[int]) -> fmpz_mpoly:
        return prod((f**k for f, k in zip(self.factors, orders, strict=True)), start=self._one)

    def product_degrees(self, orders: Sequence[int]) -> Degrees:
        pairs = [*zip(orders, self._degrees, strict=True)]
        return [sum(k * d[i] for k, d in pairs) for i in range(len(self.directions))]


@dataclass(frozen=True)
class Space:
    divisors: Divisors
    orders: list[int]
    degrees: Degrees

    def __or__(self, other: Space) -> Space:
        orders, degrees = map(max, self.orders, other.orders), map(max, self.degrees, other.degrees)
        return Space(self.divisors, [*orders], [*degrees])

    def widened(self, poles: int, reach: int) -> Space:
        """With higher poles, and with `reach` more simplices, by turns upward and downward."""
        up, down = (reach + 1) // 2, reach // 2
        pairs = zip(self.degrees, self.divisors.directions, strict=True)
        degrees = [e + up * max(0, *w) - down * min(0, *w) for e, w in pairs]
        return Space(self.divisors, [k + poles for k in self.orders], degrees)

    @cached_property
    def monomials(self) -> dict[Exponent, tuple[int, int]]:
        """Those of the numerators, each with the largest degree it gives, and then their sum."""
        directions, size = self.divisors.directions, self.divisors.size
        below = dict(zip(directions, self.divisors.product_degrees(self.orders), strict=True))
        bounds = {w: e + below[w] for w, e in zip(directions, self.degrees, strict=True)}
        points: list[Exponent] = [()]
        for i in range(size):
            budget.require("unknowns", len(points), "the number of monomials in the reduction")
            ends = [(w, h) for w, h in bounds.items() if w[i] and not any(w[i + 1 :])]
            rooms = ((a, [(w[i], h - dot(w, a)) for w, h in ends]) for a in points)
            points = [
                (*a, e)
                for a, room in rooms
                for e in range(
                    max(-h for s, h in room if s < 0), 1 + min(h for s, h in room if s > 0)
                )
            ]
        budget.require("unknowns", len(points), "the number of monomials in the reduction")
        excess = {a: [max(0, dot(w, a) - h) for w, h in below.items()] for a in points}
        return {a: (max(e), sum(e)) for a, e in excess.items()}


def growing(least: Space) -> Iterator[Space]:
    """Spaces around this one, by size, until they are past the limits."""
    queue = [(0, 0, 0, least)]
    while True:
        _, poles, reach, space = heappop(queue)
        budget.require("levels", poles + reach // 4, "the number of levels of relations")
        yield space
        for more in [(poles, reach + 1), *[(poles + 1, 0)] * bool(least.orders and not reach)]:
            space = least.widened(*more)
            heappush(queue, (len(space.monomials), *more, space))
