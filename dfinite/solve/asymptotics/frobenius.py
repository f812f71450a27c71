"""The series of a formal solution, by Frobenius's method."""

from collections.abc import Sequence
from math import factorial
from typing import Any

from flint import fmpq, fmpq_poly, fmpz_poly

from dfinite.budget import report
from dfinite.solve.asymptotics.branches import Branch
from dfinite.solve.asymptotics.series_rings import Ring, binomial_series


def series_of(
    polynomials: Sequence[fmpz_poly], branch: Branch, ring: Ring, steps: int
) -> list[list[Any]]:
    """Row j, entry l is the coefficient of t^j·log(n)^l, for j < steps.

    The equation takes n^β·log(n)^l/l! to n^β·Σ_u G_u·log(n)^(l-u)/(l-u)!, where
    G_u = Σ_i q_i·(1+i/n)^β·log(1+i/n)^u/u!. At an indicial root β of multiplicity m the leading
    terms of G_0, …, G_(m-1) vanish, so m coefficients are free; they are set to zero.
    """
    rho, height, zero = branch.head.ramification, branch.height, ring.number(0)
    logarithms, resonances = branch.highest_logarithm(steps) + 1, dict(branch.resonances)
    first = [ring.number(factorial(e) * (e == branch.logarithm)) for e in range(logarithms)]
    rows = [first]
    if steps > 1:
        length = height + steps
        summands = _summands(polynomials, branch, ring, length, logarithms)
        lowering = {i: binomial_series(fmpq(-1, rho), i, rho, length) for i in summands}
        factors = {i: ring.rational(fmpq_poly(series)) for i, series in lowering.items()}
        residuals = [ring.series([])] * logarithms
        for j in range(steps):
            images = [
                ring.cut(sum(column[1:], column[0]), height, length - j)
                for column in zip(*summands.values(), strict=True)
            ]
            if j:
                rows.append(_row(residuals, images, resonances.get(j, 0), zero))
            for e in range(logarithms):
                for image, c in zip(images, rows[j][e:], strict=False):
                    residuals[e] = residuals[e] + image * c
            residuals = [ring.cut(residual, 1, steps - j) for residual in residuals]
            for i, row in summands.items():
                lower = ring.cut(factors[i], 0, length - j)
                row[:] = [ring.cut(w * lower, 0, length - j - 1) for w in row]
            report("expanding a solution at infinity", j + 1, steps)
    return [[c * fmpq(1, factorial(e)) for e, c in enumerate(row)] for row in rows]


def _summands(
    polynomials: Sequence[fmpz_poly], branch: Branch, ring: Ring, length: int, logarithms: int
) -> dict[int, list[Any]]:
    """The summands of G_0, G_1, … at β = α, for each shift i that occurs."""
    rho, exponent = branch.head.ramification, ring.number(branch.exponent)
    summands = {}
    for i, q in enumerate(branch.head.twisted(polynomials, ring, length)):
        if polynomials[i]:
            terms = [
                fmpq(-((-i) ** (k // rho)) * rho, k) * (k % rho == 0) for k in range(1, length)
            ]
            logarithm = ring.rational(fmpq_poly([0, *terms]))
            row = [ring.cut(q * ring.series(binomial_series(exponent, i, rho, length)), 0, length)]
            for u in range(1, logarithms):
                row.append(ring.cut(row[-1] * logarithm, 0, length) * ring.number(fmpq(1, u)))
            summands[i] = row
    return summands


def _row(residuals: list[Any], images: list[Any], multiplicity: int, zero: Any) -> list[Any]:
    """The coefficients that cancel the first term of each residual, highest logarithm first."""
    row = [zero] * len(residuals)
    for e in reversed(range(len(row) - multiplicity)):
        higher = (row[e + u] * images[u][0] for u in range(multiplicity + 1, len(row) - e))
        row[e + multiplicity] = -sum(higher, residuals[e][0]) / images[multiplicity][0]
    return row
