"""Integration by parts with no polynomial for a pivot.

Write u for the map that takes a sequence m(n) to m(n+1)/(n+1). It is the division by t of the
series Σ m(n)·tⁿ/n!. The derivative x_i·∂/∂x_i of x^α·S^(n+1) has no constant term, so

    R(α, i) = x^α·x_i·∂S/∂x_i + α_i·u·x^α

has the moments 0, and so has its product with any power of u. Its outermost part is free of u and
n. So this reduction of Griffiths and Dwork eliminates over the field of the coefficients of S.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, Generic, NamedTuple, TypeVar

from flint import fmpq_poly

from dfinite.budget import report
from dfinite.proof.constant_term import ConstantTerm, Terms
from dfinite.proof.identities import Source, add_multiple, times
from dfinite.rings.laurent import Exponent, minus, plus
from dfinite.rings.parameters import Scalar

Column = TypeVar("Column")
Label = TypeVar("Label")
# A polynomial in u for each monomial.
Vector = dict[Exponent, Any]

U = fmpq_poly([0, 1])


class _Pivot(NamedTuple):
    """row = unit·(the row called `label` - Σ used[lead]·the pivot of that lead)."""

    age: int
    row: dict[Any, Scalar]
    label: Any
    unit: Scalar
    used: dict[Any, Scalar]


class Echelon(Generic[Column, Label]):
    """The LU factorisation of sparse rows over a field. A row leads with its last column."""

    def __init__(self, order: Callable[[Column], Any]) -> None:
        self._order = order
        self._pivots: dict[Column, _Pivot] = {}

    def insert(self, label: Label, row: Mapping[Column, Scalar]) -> None:
        rest, used = self._reduced(row)
        if rest:
            unit = 1 / rest[lead := max(rest, key=self._order)]
            self._pivots[lead] = _Pivot(len(self._pivots), times(unit, rest), label, unit, used)

    def divide(self, vector: Mapping[Column, Any]) -> tuple[dict[Label, Any], dict[Column, Any]]:
        """The multiple of each inserted row, and a remainder that has no lead in it."""
        rest, used = self._reduced(vector)
        multiples = {}
        while used:
            pivot = self._pivots[lead := max(used, key=lambda x: self._pivots[x].age)]
            multiples[pivot.label] = factor = used.pop(lead) * pivot.unit
            add_multiple(used, -factor, pivot.used)
        return multiples, rest

    def _reduced(self, given: Mapping[Column, Any]) -> tuple[dict[Column, Any], dict[Column, Any]]:
        vector, rest, used = dict(given), {}, {}
        while vector:
            if pivot := self._pivots.get(lead := max(vector, key=self._order)):
                used[lead] = vector[lead]
                add_multiple(vector, -used[lead], pivot.row)
            else:
                rest[lead] = vector.pop(lead)
        return rest, used


class Reduction:
    """Monomials are eliminated one rank at a time, and within a rank from the last in `order`.

    A step of S raises the rank by at most `height`. If the rank is the Newton degree and S is
    non-degenerate, the outermost parts of the x_i·∂S/∂x_i form a regular sequence (Kouchnirenko,
    1976), so a combination whose outermost part cancels is redundant.
    """

    def __init__(
        self,
        problem: ConstantTerm,
        rank: Callable[[Exponent], int],
        height: int,
        order: Callable[[Exponent], Any],
    ) -> None:
        self.steps, self.variables = problem.steps.terms(), problem.variables
        self.fold, self.rank, self.height = cache(problem.fold), cache(rank), height
        self._echelon = Echelon[Exponent, Source](cache(order))
        self._covered: set[Exponent] = set()
        self._inner: dict[Source, dict[int, Vector]] = {}

    def times(self, f: Mapping[Exponent, Any], g: Terms) -> Vector:
        """The folded product. One of the factors must be fixed by the symmetries, or alone."""
        product: Vector = {}
        for alpha, c in f.items():
            for s, z in g.items():
                add_multiple(product, c, {self.fold(plus(alpha, s)): z})
        return product

    def derivative(self, alpha: Exponent, i: int) -> Terms:
        """x^α·x_i·∂S/∂x_i, folded."""
        return self.times({alpha: 1}, {s: c * s[i] for s, c in self.steps.items() if s[i]})

    def reduce(self, f: Mapping[Exponent, Any]) -> tuple[Vector, dict[Source, Any]]:
        """What is left of f, and the multiple of each relation that was taken from it."""
        ranks: dict[int, Vector] = defaultdict(dict)
        for alpha, c in f.items():
            add_multiple(ranks[self.rank(alpha)], c, {self.fold(alpha): fmpq_poly([1])})
        left, multipliers = Vector(), dict[Source, Any]()
        while ranks:
            outer = ranks.pop(max(ranks))
            for gamma in outer:
                if gamma not in self._covered:
                    self._cover(gamma)
            multiples, rest = self._echelon.divide(outer)
            left |= rest
            for source, factor in multiples.items():
                report("eliminating monomials", len(multipliers))
                multipliers[source] = factor
                for rank, part in self._inner[source].items():
                    add_multiple(ranks[rank], -factor, part)
        return left, multipliers

    def _cover(self, gamma: Exponent) -> None:
        """Insert the relations that reach the rank of γ and are linked to γ at that rank."""
        rank = self.rank(gamma)
        block: set[Exponent] = set()
        pending = {gamma}
        while pending:
            self._covered |= pending
            inner = {self.fold(minus(g, s)) for g in pending for s in self.steps}
            inner = {a for a in inner - block if self.rank(a) == rank - self.height}
            outer = {self.fold(plus(a, s)) for a in inner for s in self.steps}
            block |= inner
            pending = {g for g in outer - self._covered if self.rank(g) == rank}
        for done, alpha in enumerate(sorted(block)):
            report("relations", done, len(block))
            for i in range(self.variables):
                relation = self.derivative(alpha, i)
                add_multiple(relation, alpha[i], {alpha: U})
                parts: dict[int, Vector] = defaultdict(dict)
                for beta, c in relation.items():
                    parts[self.rank(beta)][beta] = c
                self._echelon.insert((alpha, i), parts.pop(rank, {}))
                self._inner[alpha, i] = parts
