"""A recurrence for a sum of rational constant terms, with no terms of the sequence."""

from collections.abc import Iterable, Iterator, Sequence

from flint import fmpz_poly

from dfinite import budget
from dfinite.errors import UndecidedError
from dfinite.proof.identities import add_multiple, times
from dfinite.proof.rational.reduction import MOST_VARIABLES, reduction
from dfinite.proof.rational.residues import Part, fewer_variables
from dfinite.proof.transfer import Row
from dfinite.rings.dependence import first_relation
from dfinite.rings.polynomials import integer_roots
from dfinite.rings.rational_function import RationalFunction
from dfinite.rings.ratios import Ratio


def annihilator(
    terms: Iterable[tuple[Ratio | Sequence[Ratio], Ratio]],
) -> tuple[list[fmpz_poly], int]:
    """Polynomials p_j, and an index from which Σ p_j(n)·a(n+j) = 0 is proved for a = Σ CT[P·Sⁿ].

    The `terms` are the pairs (P, S), where a list P stands for Σ P[k]·n^k. The order need not be
    least. Every identity is multiplied out, and the rest is exact linear algebra.

    >>> x, y = Ratio.variables(2)
    >>> annihilator([(1 / (1 - x - y), 1 / (x * y))])
    ([(-4)*x + (-2), x + 1], 1)
    """
    parts, start = fewer_variables(Part([p] if isinstance(p, Ratio) else [*p], s) for p, s in terms)
    if (size := max((part.steps.size for part in parts), default=0)) > MOST_VARIABLES:
        raise UndecidedError(f"the constant term has {size} variables, more than {MOST_VARIABLES}")
    systems, outputs = [], []
    for weights, steps in parts:
        found = reduction(steps, weights)
        systems.append({beta: Row.of(identity) for beta, identity in found.steps.items()})
        total = Row({}, fmpz_poly([1]))
        for k, identity in enumerate(found.outputs):
            entries = times(identity.denominator, total.entries)
            add_multiple(entries, total.denominator.left_shift(k), identity.row)
            total = Row(entries, total.denominator * identity.denominator)
        outputs.append(total)
    for row in (*outputs, *(row for system in systems for row in system.values())):
        start = max([start, *(root + 1 for root in integer_roots(row.denominator))])

    def vectors() -> Iterator[list[RationalFunction]]:
        rows = outputs
        for order in range(1 + sum(map(len, systems))):
            budget.require("order", order, "the order of the recurrence")
            yield [
                RationalFunction(row.entries.get(beta, 0), row.denominator)
                for row, system in zip(rows, systems, strict=True)
                for beta in system
            ]
            rows = [row.after(system) for row, system in zip(rows, systems, strict=True)]

    return first_relation(vectors()), start
