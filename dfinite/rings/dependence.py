"""Linear dependence over Q(n), the step that every closure property comes down to."""

from collections.abc import Iterable, Sequence
from itertools import zip_longest

from flint import fmpz_poly

from dfinite.budget import report
from dfinite.rings.polynomials import common_factor, primitive
from dfinite.rings.rational_function import RationalFunction, over_common_denominator


def first_relation(vectors: Iterable[Sequence[RationalFunction]]) -> list[fmpz_poly]:
    """Coprime polynomials with Σ c_k·v_k = 0 and c_m ≠ 0, for the least possible m.

    The elimination is fraction-free, and each row carries the combination that it stands for.
    """
    echelon: list[tuple[int, list[fmpz_poly]]] = []
    zero = fmpz_poly()
    for k, vector in enumerate(vectors):
        width = len(vector)
        numerators, common = over_common_denominator(vector)
        row = [*numerators, *[zero] * k, common]
        for column, pivot_row in echelon:
            report("elimination", k, width + 1)
            if row[column]:
                shared = common_factor(row[column], pivot_row[column])
                mine, theirs = pivot_row[column] // shared, row[column] // shared
                pairs = zip_longest(row, pivot_row, fillvalue=zero)
                row = primitive([mine * a - theirs * b for a, b in pairs])
        if not (columns := [j for j in range(width) if row[j]]):
            return primitive(row[width:])
        echelon.append((min(columns, key=lambda j: row[j].degree()), row))
    raise ValueError("the vectors are independent")
