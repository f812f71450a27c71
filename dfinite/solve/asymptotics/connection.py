"""The constants of a sequence on the formal solutions, as estimated at one far index."""

from __future__ import annotations

from dataclasses import dataclass
from math import ceil, log10

from flint import acb, acb_mat, acb_poly, arb, ctx, fmpq

from dfinite.errors import UndecidedError
from dfinite.solve.asymptotics.formal import Basis, Placed
from dfinite.solve.asymptotics.frobenius import series_of
from dfinite.solve.asymptotics.series_rings import BallSeries
from dfinite.solve.values.numerical import bits_for

_DOUBLINGS = 7
_LEAST_GAP = 10


@dataclass(frozen=True)
class Fit:
    """a(n) ≈ Σ constants[j]·y_j(n) near `index`, where summand j has the share weights[j] of a.

    The balls hold the rounding errors, and not the error of cutting the series.
    """

    index: int
    constants: list[acb]
    weights: list[arb]


def fit(basis: Basis, index: int, terms: list[fmpq], digits: int) -> Fit:
    """Solve for the constants from a(index), …, a(index+order-1), aiming at that many digits."""
    with ctx.workprec(64):
        depths = [_depth(y, basis.solutions, index, digits) for y in basis.solutions]
    if all(p.degree() < 1 for p in basis.polynomials):
        # With constant coefficients the solutions are λⁿ·n^k exactly.
        depths = [0] * len(depths)
    bits = bits_for(digits + ceil(max(depths) * log10(len(terms) + 1))) + 32 * len(terms)
    for doublings in range(_DOUBLINGS):
        with ctx.workprec(bits << doublings):
            if found := _solved(basis, index, terms, depths, arb(10) ** -digits):
                return found
    raise UndecidedError("the formal solutions are too close to each other to be told apart")


def _depth(y: Placed, solutions: list[Placed], index: int, digits: int) -> int:
    """The power of 1/n at which to cut the series of y.

    Where the logarithms of two solutions differ by X = c·n^s, the term n^(-m·s) is about m!/X^m.
    So X bounds both the useful depth and the digits that it gives (Dingle's singulant).
    """
    gaps = [(1.0, float(index))]
    for z in solutions:
        if z.branch.head.factorial == y.branch.head.factorial:
            logarithms = {fmpq(1): (y.growth.ball() / z.growth.ball()).log()}
            for s in y.exponential.keys() | z.exponential.keys():
                here, there = (w.exponential[s].ball() if s in w.exponential else 0 for w in (y, z))
                logarithms[s] = acb(here - there)
            if powers := [s for s, c in logarithms.items() if abs(c) > 0]:
                power = float(s := max(powers))
                gaps.append((power, min(float(abs(logarithms[s])) * index**power, index)))
    # If so small a gap made the series diverge, no depth would help.
    gaps = [(s, x) for s, x in gaps if x > _LEAST_GAP]
    needed = (
        s * next((m for m in range(2, int(x)) if m * log10(x / m) >= digits), min(x, 3 * digits))
        for s, x in gaps
    )
    return ceil(min(max(needed), *(s * x for s, x in gaps)))


def _solved(
    basis: Basis, index: int, terms: list[fmpq], depths: list[int], noise: arb
) -> Fit | None:
    """A solution with no share in the terms needs no series, so they are expanded one at a time,
    the heaviest first. None means that the working precision is too low."""
    order, solutions = len(terms), basis.solutions
    columns = [_column(basis, y, index, order, 0) for y in solutions]
    size, shallow = sum((abs(arb(term)) for term in terms), arb()), set(range(order))
    while True:
        scales = [sum((abs(x).mid() for x in column), arb()) for column in columns]
        rows = [[c[i] / s for c, s in zip(columns, scales, strict=True)] for i in range(order)]
        right = acb_mat(order, 1, [acb(term) / size for term in terms])
        shares = acb_mat(rows).solve(right, nonstop=True).entries()
        weights = [abs(x).upper() for x in shares]
        if not all(x.is_finite() and x.rad() < noise * (1 + abs(x.mid())) for x in shares):
            return None
        heavy = [j for j in shallow if weights[j] > noise]
        if not heavy:
            constants = [x * size / s for x, s in zip(shares, scales, strict=True)]
            return Fit(index, constants, weights)
        shallow.remove(j := max(heavy, key=weights.__getitem__))
        columns[j] = _column(basis, solutions[j], index, order, depths[j])


def _column(basis: Basis, y: Placed, index: int, count: int, depth: int) -> list[acb]:
    """y(index), …, y(index+count-1), with the series cut after n^-depth."""
    head, ring = y.branch.head, BallSeries(y.place)
    rows = series_of(basis.polynomials, y.branch, ring, depth * head.ramification + 1)
    by_logarithm = [acb_poly(list(column)) for column in zip(*rows, strict=True)]
    growth, exponent = ring.number(head.growth), ring.number(y.branch.exponent)
    values = []
    for n in range(index, index + count):
        t, logarithm = 1 / arb(n).root(head.ramification), arb(n).log()
        power = arb(n + 1).lgamma() * head.factorial + exponent * logarithm
        power += sum(ring.number(c) * (logarithm * s).exp() for s, c in head.exponential)
        series = acb_poly([p(t) for p in by_logarithm])(logarithm)
        values.append(growth**n * power.exp() * series)
    return values
