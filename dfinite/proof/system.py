"""The first-order system of a constant term, with an identity to prove each row."""

from collections.abc import Mapping
from dataclasses import dataclass

from flint import fmpq, fmpq_poly, fmpz_poly

from dfinite import budget
from dfinite.budget import report
from dfinite.proof.constant_term import ConstantTerm
from dfinite.proof.relations import (
    GradedRelations,
    LevelRelations,
    Relations,
    Source,
    add_multiple,
    times,
)
from dfinite.rings.laurent import Exponent, plus
from dfinite.rings.polynomials import cleared, primitive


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
