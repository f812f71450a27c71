"""The solution of (A + n·B)·X = C when the entries are polynomials in parameters.

It is by sparse Gauss-Jordan elimination with no fractions, in a ring whose first generator is n.
Each pivot is the one that promises the least fill (Markowitz, 1957).
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import reduce
from typing import Any

from flint import fmpz_mpoly

from dfinite import budget
from dfinite.proof.identities import add_multiple, times

Column = Mapping[int, Any]
_Equation = dict[int, fmpz_mpoly]


def solve_exactly(
    columns: Sequence[tuple[Column, Column]], targets: Sequence[Column], n: fmpz_mpoly
) -> list[list[fmpz_mpoly]] | None:
    """For each target the numerators and then their denominator, or None if there is no solution.

    The `columns` of A and B must be independent.
    """
    size, rows = len(columns), defaultdict[int, _Equation](dict)
    for j, (constant, slope) in enumerate([*columns, *((target, {}) for target in targets)]):
        for i in {*constant, *slope}:
            add_multiple(rows[i], 1, {j: constant.get(i, 0) + n * slope.get(i, 0)})
    pending = [*filter(None, rows.values())]
    solved: list[tuple[int, _Equation]] = []
    for done in range(size):
        budget.report("eliminating with parameters", done, size)
        _require_room([*pending, *(row for _, row in solved)])
        heights = Counter(j for row in pending for j in row)
        _, i, j = min(
            ((p.total_degree(), len(p), (len(row) - 1) * (heights[j] - 1)), i, j)
            for i, row in enumerate(pending)
            for j, p in row.items()
            if j < size
        )
        solved.append((j, pivot := pending.pop(i)))
        pending = [row for other in pending if (row := _without(j, other, pivot))]
    if pending:
        return None
    final: dict[int, _Equation] = {}
    for j, row in reversed(solved):
        for k in row.keys() & final.keys():
            row = _without(k, row, final[k])
        final[j] = row
        _require_room([*final.values()])
    solutions = []
    for t in range(size, size + len(targets)):
        pairs = [_primitive({0: final[j].get(t, 0 * n), 1: final[j][j]}) for j in range(size)]
        common = reduce(lambda f, g: f * (g / f.gcd(g)), (pair[1] for pair in pairs), n**0)
        solutions.append([*(pair[0] * (common / pair[1]) for pair in pairs), common])
    return solutions


def _without(j: int, row: _Equation, pivot: _Equation) -> _Equation:
    if j not in row:
        return row
    budget.require_time()
    common = row[j].gcd(pivot[j])
    result = times(pivot[j] / common, row)
    add_multiple(result, -row[j] / common, pivot)
    return result and _primitive(result)


def _primitive(row: _Equation) -> _Equation:
    common, *others = sorted(row.values(), key=len)
    for p in others:
        if (common := common.gcd(p)).is_one():
            return row
    return {j: p / common for j, p in row.items()}


def _require_room(rows: Sequence[_Equation]) -> None:
    largest = max((len(p) for row in rows for p in row.values()), default=0)
    budget.require("unknowns", largest, "the number of monomials in an identity with parameters")
