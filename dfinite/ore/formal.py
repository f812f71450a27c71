"""All the formal solutions of a differential operator at a point (Fabry).

Each is exp(Q)·s^λ times a series with logarithms, where s is a root of the local parameter t and Q
a polynomial in 1/s. If θy/y ~ z·s^-σ, the terms on the edge of slope σ of the Newton polygon must
cancel, which gives σ and z. Dividing by the exponential leaves smaller slopes, and at last none.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from flint import fmpq, fmpq_poly, fmpz_poly

from dfinite import budget
from dfinite.ore.frobenius import Family, LocalOperator, Row
from dfinite.rings.number_fields import (
    RATIONALS,
    Algebraic,
    FieldPolynomial,
    adjoin,
    embedded,
    factor,
)
from dfinite.rings.polynomials import polynomial_of, rational_polynomial

_Exponential = tuple[tuple[fmpq, Algebraic], ...]


@dataclass(frozen=True)
class FormalFamily:
    """exp(Σ c·t^e) over the (e, c) of `exponential`, times a `Family` in s = t^(1/root).

    It stands for all its conjugates over the field of the point, whose generator is `image`.
    """

    family: Family
    root: int
    exponential: _Exponential
    image: Algebraic
    _rows: list[list[Row]] = field(default_factory=list, compare=False)

    def row(self, solution: int, n: int) -> Row:
        if not self._rows or n >= len(self._rows[0]):
            self._rows[:] = self.family.rows(max(n + 4, min(2 * n, budget.limits().terms)))
        return self._rows[solution][n]

    @property
    def reach(self) -> int:
        """How many earlier rows a row depends on."""
        return max(c.degree() for c in self.family.operator.coefficients)


def at_infinity(polynomials: Sequence[fmpz_poly], sign: int) -> LocalOperator:
    """Σ polynomials[i](x)·D^i in t, where x = sign/t, and so x·D = -θ."""
    top, coefficients = max(p.degree() for p in polynomials), []
    for i, p in enumerate(map(rational_polynomial, polynomials)):
        mirrored = polynomial_of([p[j] * sign ** (i + j) for j in range(top, -1, -1)])
        coefficients.append(FieldPolynomial(RATIONALS, [mirrored.left_shift(i)]))
    return _substituted(coefficients, -1, 0, RATIONALS(0))


def formal_families(operator: LocalOperator) -> list[FormalFamily]:
    """With their conjugates, they hold as many solutions as the order."""
    return list(_families(operator, 1, (), operator.coefficients[-1].field.generator, None))


def _families(
    operator: LocalOperator, root: int, known: _Exponential, image: Algebraic, bound: int | None
) -> Iterator[FormalFamily]:
    """Those whose exponential part begins with `known`, and goes on with slopes below `bound`."""
    budget.require_time()
    for family in operator.families():
        moved = tuple((e, embedded(c, family.image)) for e, c in known)
        yield FormalFamily(family, root, moved, embedded(image, family.image))
    for slope, edge in _edges(operator):
        if bound is not None and slope >= bound:
            return
        p, q = int(slope.p), int(slope.q)
        for f, _ in factor(edge):
            old, z = adjoin(f)
            inflated = [_inflated(c.embedded(old), q) for c in operator.coefficients]
            exponential = (*((e, embedded(c, old)) for e, c in known), (-slope / root, -z / slope))
            divided = _substituted(inflated, q, p, z)
            yield from _families(divided, root * q, exponential, embedded(image, old), p)


def _edges(operator: LocalOperator) -> Iterator[tuple[fmpq, FieldPolynomial]]:
    """The positive slopes from the least up, each with the polynomial whose roots are its z."""
    coefficients = operator.coefficients
    heights = {i: c.valuation() for i, c in enumerate(coefficients) if c}
    left = max(i for i, height in heights.items() if not height)
    while left < operator.order:
        slopes = {i: fmpq(h - heights[left], i - left) for i, h in heights.items() if i > left}
        slope = min(slopes.values())
        on_edge = [left, *(i for i in slopes if slopes[i] == slope)]
        row = (
            coefficients[i][heights[i]] if i in on_edge else 0 for i in range(left, on_edge[-1] + 1)
        )
        yield slope, FieldPolynomial.of(coefficients[-1].field, row)
        left = on_edge[-1]


def _inflated(p: FieldPolynomial, q: int) -> FieldPolynomial:
    return FieldPolynomial(p.field, (part(fmpz_poly([0, 1]) ** q) for part in p.parts))


def _substituted(
    coefficients: Sequence[FieldPolynomial], q: int, p: int, z: Algebraic
) -> LocalOperator:
    """Σ c_i·θ(θ-1)…(θ-i+1), with θ/q + z·s^-p for θ, times a power of s."""
    order, zero = len(coefficients) - 1, FieldPolynomial(z.field, [])
    s, raised = fmpq_poly([0, 1]), fmpq_poly([1]).left_shift(p)
    budget.require("degree", p * order, "the degree of the equation without its exponential part")
    # The image of the i-th falling power, times s^(p·i), on the falling powers of the new θ.
    falling, total = [zero + 1], [zero] * (order + 1)
    for i, c in enumerate(coefficients):
        for j, a in enumerate(falling):
            total[j] += c * a * raised ** (order - i)
        falling = [
            ((a.derivative() * s + a * (j - p * i) + below) * fmpq(1, q) - a * i) * raised + a * z
            for j, (a, below) in enumerate(zip([*falling, zero], [zero, *falling], strict=True))
        ]
    common = min(c.valuation() for c in total if c)
    return LocalOperator(tuple(c.right_shift(common) for c in total))
