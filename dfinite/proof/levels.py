"""The first-order system of any constant term, by integration by parts over Q[n].

The derivative x_i·∂/∂x_i of x^α·S^(n+1) has no constant term. So the Laurent polynomial

    R(α, i) = Σ_s c_s·(α_i + (n+1)·s_i)·x^(α+s),      where S = Σ_s c_s·x^s,

has CT[R(α, i)·Sⁿ] = 0 for every n ≥ 0. Eliminating outer monomials with these relations is the
reduction of Griffiths and Dwork, here on a torus and with the exponent n kept as a parameter.
It needs no hypothesis on S, and is the way for those that have no `normal_form`.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import chain, product

from flint import fmpq, fmpq_poly

from dfinite import budget
from dfinite.budget import report
from dfinite.proof.constant_term import ConstantTerm, Terms
from dfinite.proof.identities import Identity, Source, add_multiple, times
from dfinite.rings.laurent import Exponent, plus
from dfinite.rings.polynomials import common_factor


@dataclass(frozen=True)
class LevelSystem:
    """A basis of monomials x^β, with the identity of P and that of each x^β·S.

    In terms of the moments m_β(n) = CT[x^β·Sⁿ], the identities say
    e(n)·CT[P·Sⁿ] = w(n)·m(n) and d_β(n)·m_β(n+1) = M_β(n)·m(n).
    """

    problem: ConstantTerm
    output: Identity
    steps: dict[Exponent, Identity]

    @property
    def basis(self) -> dict[Exponent, dict[Exponent, fmpq]]:
        return {beta: {beta: fmpq(1)} for beta in self.steps}


def level_system(problem: ConstantTerm) -> LevelSystem:
    """Reduce P, then the monomials that are left times S, until no new monomial turns up."""
    relations = _Relations(problem)
    while (system := _closure(problem, relations)) is None:
        budget.require("levels", relations.levels + 1, "the number of levels of relations")
        relations.add_level()
    return system


def levels(problem: ConstantTerm) -> Iterator[set[Exponent]]:
    """The folded monomials that 0, 1, 2, … steps of S first reach from 1 or from those of P."""
    steps = problem.steps.terms()
    frontier = set(map(problem.fold, [(0,) * problem.variables, *problem.weight.terms()]))
    seen: set[Exponent] = set()
    while True:
        yield frontier
        seen |= frontier
        frontier = set(map(problem.fold, {plus(a, s) for a in frontier for s in steps})) - seen


@dataclass(frozen=True)
class EchelonRow:
    """Σ terms[γ]·x^γ, which equals Σ sources[α, i]·R(α, i) up to symmetry."""

    terms: dict[Exponent, fmpq_poly]
    sources: dict[Source, fmpq_poly]


class _Relations:
    """For some monomials, a relation in which that monomial is of the highest level."""

    def __init__(self, problem: ConstantTerm) -> None:
        self.steps = problem.steps.terms()
        self.fold = cache(problem.fold)
        self.pivots: dict[Exponent, EchelonRow] = {}
        self.levels = 0
        self._variables = problem.variables
        self._frontiers = levels(problem)
        self._frontier = next(self._frontiers)
        self.ranks = dict.fromkeys(self._frontier, 0)

    def position(self, alpha: Exponent) -> tuple[int, Exponent]:
        return self.ranks[alpha], alpha

    def add_level(self) -> None:
        inner, self._frontier = sorted(self._frontier), next(self._frontiers)
        self.levels += 1
        self.ranks |= dict.fromkeys(self._frontier, self.levels)
        for (done, alpha), i in product(enumerate(inner), range(self._variables)):
            terms: dict[Exponent, fmpq_poly] = {}
            for s, c in self.steps.items():
                monomial = {self.fold(plus(alpha, s)): fmpq_poly([alpha[i] + s[i], s[i]])}
                add_multiple(terms, c, monomial)
            row = EchelonRow(terms, {(alpha, i): fmpq_poly([1])})
            while row.terms:
                report(f"relations of level {self.levels}", done, len(inner))
                row = _normalised(row, lead := max(row.terms, key=self.position))
                pivot = self.pivots.setdefault(lead, row)
                if pivot is row:
                    break
                if _size(row, lead) < _size(pivot, lead):
                    self.pivots[lead], row, pivot = row, pivot, row
                row = _eliminated(row, pivot, lead)


def _size(row: EchelonRow, lead: Exponent) -> tuple[int, int]:
    return row.terms[lead].degree(), len(row.terms)


def _eliminated(row: EchelonRow, pivot: EchelonRow, lead: Exponent) -> EchelonRow:
    common = common_factor(row.terms[lead], pivot.terms[lead])
    scale, factor = pivot.terms[lead] // common, -row.terms[lead] // common
    result = EchelonRow(times(scale, row.terms), times(scale, row.sources))
    add_multiple(result.terms, factor, pivot.terms)
    add_multiple(result.sources, factor, pivot.sources)
    return result


def _normalised(row: EchelonRow, lead: Exponent) -> EchelonRow:
    common = row.terms[lead]
    for entry in chain(row.sources.values(), row.terms.values()):
        common = common_factor(common, entry)
        if common.is_one():
            break
    unit = common.leading_coefficient() / row.terms[lead].leading_coefficient()
    return EchelonRow(
        {gamma: entry // common * unit for gamma, entry in row.terms.items()},
        {source: entry // common * unit for source, entry in row.sources.items()},
    )


def _closure(problem: ConstantTerm, relations: _Relations) -> LevelSystem | None:
    """The system, or None if it needs a monomial beyond the relations at hand."""
    output = _reduce(problem.weight.terms(), relations)
    steps: dict[Exponent, Identity] = {}
    pending = set(output.row)
    while pending:
        beta = pending.pop()
        if relations.ranks[beta] >= relations.levels:
            return None
        steps[beta] = _reduce({plus(beta, s): c for s, c in relations.steps.items()}, relations)
        pending |= steps[beta].row.keys() - steps.keys()
    return LevelSystem(problem, output, dict(sorted(steps.items())))


def _reduce(polynomial: Terms, relations: _Relations) -> Identity:
    """Eliminate from the outside in, scaling only when a pivot does not divide its entry."""
    one = fmpq_poly([1])
    vector: dict[Exponent, fmpq_poly] = {}
    for alpha, c in polynomial.items():
        add_multiple(vector, c, {relations.fold(alpha): one})
    denominator = one
    row: dict[Exponent, fmpq_poly] = {}
    used = []
    while vector:
        gamma = max(vector, key=relations.position)
        if (pivot := relations.pivots.get(gamma)) is None:
            row[gamma] = vector.pop(gamma)
            continue
        common = common_factor(vector[gamma], pivot.terms[gamma])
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
    return Identity.of(denominator, row, multipliers)
