"""Many steps of Frobenius's recurrence at once, by binary splitting (Chudnovsky and Chudnovsky).

A step is a matrix over a denominator. Where the entries are short, a product of steps is exact
until it is as long as the working precision, and only then does it meet the long numbers.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import comb

from flint import acb, acb_mat, acb_poly

from dfinite.ore.frobenius import Frobenius
from dfinite.rings.products import balanced_product


@dataclass(frozen=True)
class _Steps:
    """From row a on: the residuals after the steps, and Σ C(n,m)·y[n][k]·z^(n-a) for each point z.

    Both are linear in the residuals before them. `powers` has z to the number of steps.
    """

    residuals: acb_mat
    sums: list[acb_mat]
    powers: Sequence[acb]
    denominator: acb

    def __mul__(self, later: _Steps) -> _Steps:
        sums = [
            first * later.denominator + second * self.residuals * power
            for first, second, power in zip(self.sums, later.sums, self.powers, strict=True)
        ]
        powers = [a * b for a, b in zip(self.powers, later.powers, strict=True)]
        denominator = self.denominator * later.denominator
        return _Steps(later.residuals * self.residuals, sums, powers, denominator)


def leap(series: Frobenius, steps: int, points: Sequence[acb], count: int) -> list[acb_mat]:
    """Take steps that meet no indicial root. For each point, Σ C(n,m)·y[n][k]·zⁿ over those rows
    is in the row k·count + m of a matrix with one column for each solution."""
    logs, width = max(series.logarithms), max(c.degree() for c in series.coefficients)
    start, nothing = series.n, acb_poly()
    product = balanced_product(
        [_step(series, n, logs, width, points, count) for n in range(start, start + steps)]
    )
    padded = [[*r, *[nothing] * (logs - len(r))] for r in series.residuals]
    before = acb_mat([[p[j] for p in r for j in range(width)] for r in padded]).transpose()
    before *= 1 / product.denominator
    after = (product.residuals * before).transpose().tolist()
    for residual, column in zip(series.residuals, after, strict=True):
        residual[:] = [acb_poly(column[k * width : (k + 1) * width]) for k in range(len(residual))]
    series.n += steps
    return [sums * before * z**start for sums, z in zip(product.sums, points, strict=True)]


def _step(
    series: Frobenius, n: int, logs: int, width: int, points: Sequence[acb], count: int
) -> _Steps:
    images = series.images(n, logs)
    lead, size = images[0][0], logs * width
    # The row is Σ inverse[u]·S^u/denominator times the constant terms of the residuals.
    denominator, inverse = lead**logs, [-(lead ** (logs - 1))]
    for u in range(1, logs):
        inverse.append(-sum((images[v][0] * inverse[u - v] for v in range(1, u + 1)), acb()) / lead)
    residuals, sums = acb_mat(size, size), acb_mat(logs * count, size)
    for u in range(logs):
        pushed = sum((images[v] * inverse[u - v] for v in range(u)), images[u] * inverse[0])
        for k in range(logs - u):
            for j in range(width):
                residuals[k * width + j, (k + u) * width] = pushed[j + 1]
            for m in range(count):
                sums[k * count + m, (k + u) * width] = inverse[u] * comb(n, m)
        for j in range(u * width + 1, (u + 1) * width):
            residuals[j - 1, j] = denominator
    return _Steps(residuals, [sums] * len(points), points, denominator)
