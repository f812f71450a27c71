"""The reduced echelon form of a matrix over Q, or over Q(a, b, …)."""

from collections.abc import Sequence

from flint import fmpq, fmpq_mat

from dfinite.budget import report
from dfinite.rings.parameters import Scalar, is_parametric


def echelon_rows(matrix: Sequence[Sequence[Scalar]]) -> dict[int, list[Scalar]]:
    """The non-zero rows, each under the column of its leading 1, in increasing order.

    >>> echelon_rows([[0, 2, 4], [0, 1, 2]])
    {1: [0, 1, 2]}
    """
    if not (matrix and matrix[0]):
        return {}
    if not any(is_parametric(*row) for row in matrix):
        echelon, rank = fmpq_mat([list(row) for row in matrix]).rref()
        return {_leading(row): row for row in echelon.tolist()[:rank]}
    rows: dict[int, list[Scalar]] = {}
    for i, row in enumerate(matrix):
        report("elimination", i, len(matrix))
        if any(row := _reduced(row, rows)):
            column = _leading(row)
            pivot = {column: [x * (fmpq(1) / row[column]) for x in row]}
            rows = {j: _reduced(other, pivot) for j, other in rows.items()} | pivot
    return dict(sorted(rows.items()))


def minor(matrix: Sequence[Sequence[Scalar]]) -> Scalar:
    """Up to sign, a non-zero minor of the largest size. The rank is the same wherever it is not 0.

    >>> minor([[0, 2, 4], [0, 1, 2], [3, 1, 1]])
    6
    """
    rows: dict[int, list[Scalar]] = {}
    product: Scalar = fmpq(1)
    for row in matrix:
        if any(row := _reduced(row, rows)):
            product *= (pivot := row[column := _leading(row)])
            rows[column] = [x * (fmpq(1) / pivot) for x in row]
    return product


def _reduced(row: Sequence[Scalar], echelon: dict[int, list[Scalar]]) -> list[Scalar]:
    """The row, less the combination of the echelon's rows that clears their leading columns."""
    for column, pivot in echelon.items():
        if scale := row[column]:
            row = [x - scale * y for x, y in zip(row, pivot, strict=True)]
    return list(row)


def _leading(row: Sequence[Scalar]) -> int:
    return next(j for j, x in enumerate(row) if x)
