"""Polynomial solutions over a number field (Abramov, 1989; Petkovšek, 1992)."""

from collections.abc import Iterable, Iterator, Sequence
from math import comb, prod
from typing import TypeVar

from flint import fmpz_poly

from dfinite import budget
from dfinite.budget import report
from dfinite.rings.number_fields.field_polynomial import FieldPolynomial
from dfinite.rings.polynomials import integer_roots
from dfinite.solve.falling import Falling, falling_images

_P = TypeVar("_P", FieldPolynomial, Falling)
# A polynomial y, and what is left of the equation when y is put into it.
_Trial = tuple[_P, _P]

# With more coefficients than this, the equation is no cheaper in falling factorials.
_WIDEST_BAND = 100


def twisted(
    coefficients: Sequence[fmpz_poly], top: FieldPolynomial, bottom: FieldPolynomial
) -> list[FieldPolynomial]:
    """The equation of y, if t·y solves the given one and t(n+1)/t(n) = top/bottom.

    It is Σ_i p_i(n)·t(n+i)/t(n)·y(n+i), times bottom(n)···bottom(n+r-1).
    """
    above, below, order = [top**0], [top**0], len(coefficients) - 1
    for i in range(order):
        above.append(above[-1] * top.shifted(i))
        below.append(below[-1] * bottom.shifted(order - 1 - i))
    return [a * b * p for a, b, p in zip(above, reversed(below), coefficients, strict=True)]


def indicial(coefficients: Sequence[FieldPolynomial]) -> tuple[int, FieldPolynomial]:
    """The integer b and the polynomial I ≠ 0 with L(n^d) = I(d)·n^(d+b) + lower powers.

    In terms of differences L = Σ_s Q_s·Δ^s, and Δ^s(n^d) starts with d(d-1)···(d-s+1)·n^(d-s).
    """
    zero, top = coefficients[0] * 0, max(q.degree() for q in coefficients)
    rise, polynomial = -len(coefficients), zero
    for s in range(len(coefficients)):
        if top - s < rise:
            break
        part = sum((q * comb(i, s) for i, q in enumerate(coefficients) if q), zero)
        if part and part.degree() - s > rise:
            rise, polynomial = part.degree() - s, zero
        if part and part.degree() - s == rise:
            falling = prod(fmpz_poly([-j, 1]) for j in range(s))
            polynomial += (zero + part.leading_coefficient()) * falling
    return rise, polynomial


def solve_polynomial(
    coefficients: Sequence[FieldPolynomial], right: FieldPolynomial
) -> tuple[FieldPolynomial | None, list[FieldPolynomial]]:
    """One polynomial solution of L(y) = right, if any, and a basis of those of L(y) = 0.

    The degree d of a solution has I(d) = 0 or d + b = deg(right). From the top down, the
    coefficient of n^d is free where I(d) = 0, and elsewhere it must cancel that of n^(d+b).
    The same holds of falling factorials, which are faster for a short equation.
    """
    rise, polynomial = indicial(coefficients)
    free = integer_roots(polynomial.rational_factor().numer())
    degree = max([-1, *free, right.degree() - rise if right else -1])
    budget.require("degree", degree, "the degree of a possible polynomial solution")
    band = len(coefficients) * (max(q.degree() for q in coefficients) + 1)
    if band <= min(degree // 2, _WIDEST_BAND):
        images, start = falling_images(coefficients, degree), Falling.of(-right)
        found, others = _eliminated(images, (Falling(right.field, {}), start), free, rise, degree)
        basis: list[FieldPolynomial] = []
        for y in others:
            basis.append(_simplest(y.expanded(), basis))
        return None if found is None else _simplest(found.expanded(), basis), basis
    budget.require("dense", degree, "the degree of a possible polynomial solution")
    return _eliminated(_images(coefficients, degree), (right * 0, -right), free, rise, degree)


def _images(
    coefficients: Sequence[FieldPolynomial], degree: int
) -> Iterator[tuple[FieldPolynomial, FieldPolynomial]]:
    """n^d and L(n^d), for d from `degree` down to 0."""
    zero = coefficients[0] * 0
    steps = [zero + fmpz_poly([i, 1]) for i in range(len(coefficients))]
    images = [q * fmpz_poly([i, 1]) ** max(degree, 0) for i, q in enumerate(coefficients)]
    for d in range(degree, -1, -1):
        yield zero + fmpz_poly([1]).left_shift(d), sum(images, zero)
        images = [q // step for q, step in zip(images, steps, strict=True)]


def _eliminated(
    images: Iterable[_Trial[_P]], start: _Trial[_P], free: list[int], rise: int, degree: int
) -> tuple[_P | None, list[_P]]:
    """Cancel the remainder of `start`, and find the kernel: monic, in increasing degree."""
    trials = [start]
    for step in images:
        if (d := step[0].degree()) in free:
            trials.append(step)
        else:
            trials = [_cancelled(trial, step, d + rise) for trial in trials]
        report("solving for a polynomial", degree - d, degree)
    pivots: dict[int, _Trial[_P]] = {}
    basis = []
    for trial in reversed(trials[1:]):
        y, rest = _reduced(trial, pivots)
        if rest:
            pivots[rest.degree()] = y, rest
        else:
            basis.append(y)
    y, rest = _reduced(trials[0], pivots)
    return None if rest else y, basis


def _simplest(y: FieldPolynomial, basis: list[FieldPolynomial]) -> FieldPolynomial:
    """y without the leading powers of a monic basis, whose degrees increase."""
    for other in reversed(basis):
        y -= other * y[other.degree()]
    return y


def _reduced(trial: _Trial[_P], pivots: dict[int, _Trial[_P]]) -> _Trial[_P]:
    while (power := trial[1].degree()) in pivots:
        trial = _cancelled(trial, pivots[power], power)
    return trial


def _cancelled(trial: _Trial[_P], pivot: _Trial[_P], power: int) -> _Trial[_P]:
    if not trial[1][power]:
        return trial
    scale = trial[1][power] / pivot[1][power]
    return trial[0] - pivot[0] * scale, trial[1] - pivot[1] * scale
