"""The first-order system of a constant term, by integration by parts over Q[n].

The derivative x_i·∂/∂x_i of x^α·S^(n+1) has no constant term. So the Laurent polynomial

    R(α, i) = Σ_s c_s·(α_i + (n+1)·s_i)·x^(α+s),      where S = Σ_s c_s·x^s,

has CT[R(α, i)·Sⁿ] = 0 for every n ≥ 0. Eliminating outer monomials with these relations is the
reduction of Griffiths and Dwork, here on a torus and with the exponent n kept as a parameter.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from itertools import chain, product
from typing import TypeVar

from flint import fmpq, fmpq_poly, fmpz_poly

from dfinite import budget
from dfinite.budget import report
from dfinite.proof.constant_term import ConstantTerm
from dfinite.rings.laurent import Exponent, dot, minus, plus
from dfinite.rings.polynomials import cleared, primitive

Source = tuple[Exponent, int]
Key = TypeVar("Key")


@dataclass(frozen=True)
class EchelonRow:
    """Σ terms[γ]·x^γ, which equals Σ sources[α, i]·R(α, i) up to symmetry."""

    terms: dict[Exponent, fmpq_poly]
    sources: dict[Source, fmpq_poly]


def add_multiple(
    vector: dict[Key, fmpq_poly], factor: fmpq_poly, other: dict[Key, fmpq_poly]
) -> None:
    """vector += factor·other in place, dropping the zeros."""
    for key, entry in other.items():
        value = factor * entry
        if (old := vector.get(key)) is not None:
            value += old
        if value:
            vector[key] = value
        else:
            vector.pop(key, None)


def times(factor: fmpq_poly, vector: dict[Key, fmpq_poly]) -> dict[Key, fmpq_poly]:
    return {key: factor * entry for key, entry in vector.items()}


class Relations(ABC):
    """For some monomials, a relation in which that monomial is the outermost."""

    def __init__(self, problem: ConstantTerm) -> None:
        self.steps = problem.steps.terms()
        self._variables = len(problem.steps.corner)
        self._symmetries = problem.symmetries
        self._pivots: dict[Exponent, EchelonRow] = {}
        self.fold = cache(self._fold)
        self.position = cache(self._position)

    @abstractmethod
    def rank(self, alpha: Exponent) -> int:
        """How far out a monomial lies."""

    def pivot(self, gamma: Exponent) -> EchelonRow | None:
        return self._pivots.get(gamma)

    def _fold(self, alpha: Exponent) -> Exponent:
        """The monomial that stands for all of its orbit, since they have the same moments."""
        return min([alpha, *(tuple(dot(row, alpha) for row in g) for g in self._symmetries)])

    def _position(self, alpha: Exponent) -> tuple[int, Exponent]:
        return self.rank(alpha), alpha

    def _insert(self, exponents: list[Exponent], floor: int, stage: str) -> None:
        """Add the relations at each α, unless they reduce to monomials of a rank below `floor`."""
        for (done, alpha), i in product(enumerate(exponents), range(self._variables)):
            terms: dict[Exponent, fmpq_poly] = {}
            for s, c in self.steps.items():
                monomial = {self.fold(plus(alpha, s)): fmpq_poly([alpha[i] + s[i], s[i]])}
                add_multiple(terms, fmpq_poly([c]), monomial)
            row = EchelonRow(terms, {(alpha, i): fmpq_poly([1])})
            while row.terms and self.rank(lead := max(row.terms, key=self.position)) >= floor:
                report(stage, done, len(exponents))
                row = _normalised(row, lead)
                pivot = self._pivots.setdefault(lead, row)
                if pivot is row:
                    break
                if _size(row, lead) < _size(pivot, lead):
                    self._pivots[lead], row, pivot = row, pivot, row
                row = _eliminated(row, pivot, lead)


class GradedRelations(Relations):
    """Monomials ranked by the Newton polytope, and eliminated one rank at a time, on demand.

    For a non-degenerate S the outermost parts of the x_i·∂S/∂x_i form a regular sequence
    (Kouchnirenko, 1976), so a combination whose outermost part cancels is redundant.
    """

    def __init__(self, problem: ConstantTerm) -> None:
        super().__init__(problem)
        self._facets = problem.facets
        self._height = max(map(self.rank, self.steps))
        self._covered: set[Exponent] = set()

    def rank(self, alpha: Exponent) -> int:
        return max(dot(facet, alpha) for facet in self._facets)

    def pivot(self, gamma: Exponent) -> EchelonRow | None:
        if gamma not in self._covered:
            self._insert(sorted(self._block(gamma)), self.rank(gamma), "relations")
        return super().pivot(gamma)

    def _block(self, gamma: Exponent) -> set[Exponent]:
        """The α whose relations reach the rank of γ and are linked to γ at that rank."""
        rank = self.rank(gamma)
        block, pending = set(), {gamma}
        while pending:
            self._covered |= pending
            inner = {self.fold(minus(g, s)) for g in pending for s in self.steps}
            inner = {a for a in inner if self.position(a)[0] == rank - self._height}
            outer = {self.fold(plus(a, s)) for a in inner for s in self.steps}
            block |= inner
            pending = {g for g in outer - self._covered if self.position(g)[0] == rank}
        return block


class LevelRelations(Relations):
    """Monomials ranked by how many steps of S reach them from P; it works for any S."""

    def __init__(self, problem: ConstantTerm) -> None:
        super().__init__(problem)
        origin = (0,) * self._variables
        self._frontier = set(map(self.fold, [origin, *problem.weight.terms()]))
        self._ranks = dict.fromkeys(self._frontier, 0)
        self.levels = 0

    def rank(self, alpha: Exponent) -> int:
        return self._ranks[alpha]

    def add_level(self) -> None:
        inner = sorted(self._frontier)
        self.levels += 1
        self._frontier = {self.fold(plus(a, s)) for a in inner for s in self.steps}
        self._frontier -= self._ranks.keys()
        self._ranks |= dict.fromkeys(self._frontier, self.levels)
        self._insert(inner, 0, f"relations of level {self.levels}")


def _size(row: EchelonRow, lead: Exponent) -> tuple[int, int]:
    return row.terms[lead].degree(), len(row.terms)


def _eliminated(row: EchelonRow, pivot: EchelonRow, lead: Exponent) -> EchelonRow:
    common = row.terms[lead].gcd(pivot.terms[lead])
    scale, factor = pivot.terms[lead] // common, -row.terms[lead] // common
    result = EchelonRow(times(scale, row.terms), times(scale, row.sources))
    add_multiple(result.terms, factor, pivot.terms)
    add_multiple(result.sources, factor, pivot.sources)
    return result


def _normalised(row: EchelonRow, lead: Exponent) -> EchelonRow:
    common = row.terms[lead]
    for entry in chain(row.sources.values(), row.terms.values()):
        common = common.gcd(entry)
        if common.is_one():
            break
    common *= row.terms[lead].leading_coefficient()
    return EchelonRow(
        {gamma: entry // common for gamma, entry in row.terms.items()},
        {source: entry // common for source, entry in row.sources.items()},
    )


@dataclass(frozen=True)
class Identity:
    """denominator·F = Σ row[β]·x^β + Σ multipliers[α, i]·R(α, i), up to symmetry, for some F."""

    denominator: fmpz_poly
    row: dict[Exponent, fmpz_poly]
    multipliers: dict[Source, fmpz_poly]


@dataclass(frozen=True)
class MomentSystem:
    """A basis of monomials x^β, with the identity of P and that of each x^β·S.

    In terms of the moments m_β(n) = CT[x^β·Sⁿ], the identities say
    e(n)·CT[P·Sⁿ] = w(n)·m(n) and d_β(n)·m_β(n+1) = M_β(n)·m(n).
    """

    problem: ConstantTerm
    output: Identity
    steps: dict[Exponent, Identity]


def first_order_system(problem: ConstantTerm) -> MomentSystem:
    """Reduce P, then the monomials that are left times S, until no new monomial turns up."""
    relations = GradedRelations(problem) if problem.facets else LevelRelations(problem)
    while (system := _closure(problem, relations)) is None:
        assert isinstance(relations, LevelRelations)
        budget.require("levels", relations.levels + 1, "the number of levels of relations")
        relations.add_level()
    return system


def _closure(problem: ConstantTerm, relations: Relations) -> MomentSystem | None:
    """The system, or None if it needs a monomial beyond the relations at hand."""
    output = _reduce(problem.weight.terms(), relations)
    steps: dict[Exponent, Identity] = {}
    pending = set(output.row)
    while pending:
        beta = pending.pop()
        if isinstance(relations, LevelRelations) and relations.rank(beta) >= relations.levels:
            return None
        steps[beta] = _reduce({plus(beta, s): c for s, c in relations.steps.items()}, relations)
        pending |= steps[beta].row.keys() - steps.keys()
    return MomentSystem(problem, output, dict(sorted(steps.items())))


def _reduce(polynomial: Mapping[Exponent, fmpq], relations: Relations) -> Identity:
    """Eliminate from the outside in, scaling only when a pivot does not divide its entry."""
    one = fmpq_poly([1])
    vector: dict[Exponent, fmpq_poly] = {}
    for alpha, c in polynomial.items():
        add_multiple(vector, fmpq_poly([c]), {relations.fold(alpha): one})
    denominator = one
    row: dict[Exponent, fmpq_poly] = {}
    used = []
    while vector:
        gamma = max(vector, key=relations.position)
        if (pivot := relations.pivot(gamma)) is None:
            row[gamma] = vector.pop(gamma)
            continue
        common = vector[gamma].gcd(pivot.terms[gamma])
        factor, scale = vector[gamma] // common, pivot.terms[gamma] // common
        if not scale.is_one():
            vector, row, denominator = times(scale, vector), times(scale, row), scale * denominator
        add_multiple(vector, -factor, pivot.terms)
        used.append((pivot, factor, scale))
        report("eliminating monomials", len(used))
    multipliers: dict[Source, fmpq_poly] = {}
    later = one
    for pivot, factor, scale in reversed(used):
        add_multiple(multipliers, factor * later, pivot.sources)
        later *= scale
    *entries, last = primitive(cleared([*row.values(), *multipliers.values(), denominator]))
    return Identity(
        last,
        dict(zip(row, entries, strict=False)),
        dict(zip(multipliers, entries[len(row) :], strict=True)),
    )
