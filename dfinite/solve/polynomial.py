"""Polynomial solutions over a number field (Abramov, 1989; Petkovšek, 1992).

A short equation is solved in the falling factorials F_d = n(n-1)···(n-d+1), where it is a band
matrix (Abramov, Bronstein and Petkovšek, 1995).
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import comb, prod
from typing import TypeVar

from flint import fmpq, fmpq_poly, fmpz_poly

from dfinite import budget
from dfinite.budget import report
from dfinite.rings.number_fields import Algebraic, FieldPolynomial, NumberField
from dfinite.rings.polynomials import integer_roots, polynomial_of
from dfinite.rings.products import balanced_product
from dfinite.rings.rational_function import RationalFunction

# With more coefficients than this, the equation is no cheaper in falling factorials.
_WIDEST_BAND = 100


@dataclass(frozen=True)
class FallingPolynomial:
    """Σ_d terms[d]·F_d, with no zero coefficient, so that a short sum costs little."""

    field: NumberField
    terms: dict[int, Algebraic]

    @staticmethod
    def of(p: FieldPolynomial) -> FallingPolynomial:
        columns = [_split(part, 0, p.degree() + 1) for part in p.parts] if p else []
        numbers = (p.field(polynomial_of(list(row))) for row in zip(*columns, strict=True))
        return FallingPolynomial(p.field, {d: c for d, c in enumerate(numbers) if c})

    def expanded(self) -> FieldPolynomial:
        rows = [self[d].polynomial for d in range(self.degree() + 1)]
        columns = ([row[j] for row in rows] for j in range(self.field.degree))
        return FieldPolynomial(self.field, (_joined(column, 0) for column in columns))

    def degree(self) -> int:
        return max(self.terms, default=-1)

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __getitem__(self, d: int) -> Algebraic:
        return self.field(self.terms.get(d, 0))

    def __mul__(self, scale: Algebraic) -> FallingPolynomial:
        return FallingPolynomial(self.field, {d: c * scale for d, c in self.terms.items() if scale})

    def __sub__(self, other: FallingPolynomial) -> FallingPolynomial:
        terms = dict(self.terms)
        for d, c in other.terms.items():
            if difference := terms.pop(d, 0) - c:
                terms[d] = difference
        return FallingPolynomial(self.field, terms)


def falling_images(
    coefficients: Sequence[FieldPolynomial], degree: int
) -> Iterator[tuple[FallingPolynomial, FallingPolynomial]]:
    """F_d and L(F_d), for d from `degree` down to 0.

    Write L = Σ_s Q_s·Δ^s. Then Δ·F_d = d·F_(d-1), and Q·F_m = Σ_j Δ^j Q(m)/j!·F_(m+j) (Newton).
    """
    zero, field = coefficients[0] * 0, coefficients[0].field
    tables = [
        _differences(sum((q * comb(i, s) for i, q in enumerate(coefficients)), zero))
        for s in range(len(coefficients))
    ]
    for d in range(degree, -1, -1):
        image: dict[int, Algebraic] = {}
        scale = 1
        for s, differences in enumerate(tables[: d + 1]):
            for j, q in enumerate(differences, d - s):
                image[j] = q(d - s) * scale + image.get(j, 0)
            scale *= d - s
        yield (
            FallingPolynomial(field, {d: field(1)}),
            FallingPolynomial(field, {j: c for j, c in image.items() if c}),
        )


def _differences(q: FieldPolynomial) -> list[FieldPolynomial]:
    """Δ^j q/j!, for j up to the degree."""
    differences = []
    while q:
        differences.append(q)
        q = (q.shifted(1) - q) * fmpq(1, len(differences))
    return differences


def _product(low: int, high: int) -> fmpq_poly:
    return balanced_product([fmpq_poly([-j, 1]) for j in range(low, high)])


def _split(p: fmpq_poly, low: int, high: int) -> list[fmpq]:
    """The coordinates of p in the basis 1, n - low, (n - low)(n - low - 1), …"""
    if high - low == 1:
        return [p[0]]
    middle = (low + high) // 2
    quotient, remainder = divmod(p, _product(low, middle))
    return _split(remainder, low, middle) + _split(quotient, middle, high)


def _joined(numbers: list[fmpq], low: int) -> fmpq_poly:
    """The inverse of `_split`."""
    if len(numbers) == 1 or not any(numbers):
        return polynomial_of(numbers[:1])
    half = len(numbers) // 2
    upper = _joined(numbers[half:], low + half)
    return _joined(numbers[:half], low) + upper * _product(low, low + half)


_P = TypeVar("_P", FieldPolynomial, FallingPolynomial)
# A polynomial y, and what is left of the equation when y is put into it.
_Trial = tuple[_P, _P]


@dataclass(frozen=True)
class Ratio:
    """t(n+1)/t(n) = numerator/denominator, in lowest terms: one t for each root θ of the field."""

    numerator: FieldPolynomial
    denominator: FieldPolynomial

    @staticmethod
    def of(top: FieldPolynomial, bottom: FieldPolynomial) -> Ratio:
        common = top.gcd(bottom) * bottom.leading_coefficient()
        return Ratio(top // common, bottom // common)

    @property
    def field(self) -> NumberField:
        return self.numerator.field

    def rational(self) -> RationalFunction | None:
        """The ratio, if its coefficients are rational."""
        top, bottom = self.numerator.rational(), self.denominator.rational()
        return None if top is None or bottom is None else RationalFunction(top, bottom)

    def solves(self, coefficients: Sequence[fmpz_poly]) -> bool:
        terms = twisted(coefficients, self.numerator, self.denominator)
        return bool(self.numerator) and not sum(terms, self.numerator * 0)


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
        images, start = falling_images(coefficients, degree), FallingPolynomial.of(-right)
        found, others = eliminated(
            images, (FallingPolynomial(right.field, {}), start), free, rise, degree
        )
        basis: list[FieldPolynomial] = []
        for y in others:
            basis.append(_simplest(y.expanded(), basis))
        return None if found is None else _simplest(found.expanded(), basis), basis
    budget.require("dense", degree, "the degree of a possible polynomial solution")
    return eliminated(_images(coefficients, degree), (right * 0, -right), free, rise, degree)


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


def eliminated(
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
