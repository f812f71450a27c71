"""The solutions Σ y[n][k]·t^(λ+n)·log(t)^k/k! of a differential equation at t = 0 (Frobenius).

Write the operator as P(t, θ) = Σ c_i(t)·θ(θ-1)…(θ-i+1), with θ = t·d/dt. On row n, θ acts as
λ + n + S, where S lowers k. So P(0, λ+n+S)·y[n] must cancel what the earlier rows leave at t^(λ+n).
Where λ + n is a root of multiplicity m of the indicial polynomial P(0, θ), the first m entries of
the row are free, and up to m more powers of the logarithm appear (Heffter, Poole).
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from flint import fmpq, fmpq_poly, fmpz_poly

from dfinite import budget
from dfinite.rings.number_fields import Algebraic, FieldPolynomial, adjoin, factor
from dfinite.rings.polynomials import rational_polynomial

Row = list[Any]


class Frobenius:
    """Solutions with λ = exponent/denominator, row by row, over exact numbers or balls.

    Each mapping in `given` holds the free entries (n, k) of one solution that are not zero. Balls
    cannot show that a logarithm is absent, so `logarithms` may give the greatest length of a row
    of each. The rows so far leave t^(λ+n)·Σ residuals[solution][k]·log(t)^k/k! in the equation.
    """

    def __init__(
        self,
        coefficients: Sequence[Any],
        exponent: Any,
        multiplicities: Mapping[int, int],
        given: Sequence[Mapping[tuple[int, int], Any]],
        logarithms: Sequence[int] | None = None,
        denominator: int = 1,
    ) -> None:
        # With the denominator cleared, short integers stay short as balls.
        order = len(coefficients) - 1
        self.coefficients = [c * denominator ** (order - i) for i, c in enumerate(coefficients)]
        self.exponent, self.denominator = exponent, denominator
        self.multiplicities, self.given = multiplicities, given
        self.logarithms = logarithms or [sum(multiplicities.values())] * len(given)
        self.residuals: list[list[Any]] = [[] for _ in given]
        self.n = 0
        self._nothing, self._zero = coefficients[-1] * 0, exponent * 0

    def images(self, n: int, length: int) -> list[Any]:
        """The coefficients of 1, S, …, S^(length-1) in P(t, λ+n+S)."""
        *lower, leading = self.coefficients
        images, scale = [leading, *[self._nothing] * (length - 1)], self.denominator
        for i in reversed(range(len(lower))):
            factor = self.exponent + (n - i) * scale
            for u in range(length - 1, 0, -1):
                images[u] = images[u] * factor + images[u - 1] * scale
            images[0] = images[0] * factor + lower[i]
        return images

    def step(self) -> list[Row]:
        """The next row of each solution, without zeros at its end."""
        n, free = self.n, self.multiplicities.get(self.n, 0)
        pairs = zip(self.residuals, self.logarithms, strict=True)
        lengths = [min(len(residual) + free, most) for residual, most in pairs]
        images = self.images(n, max(lengths))
        indicial, rows = [image[0] for image in images], []
        for residual, given, length in zip(self.residuals, self.given, lengths, strict=True):
            row = [self._zero] * length
            for k in range(min(free, length)):
                row[k] = self._zero + given.get((n, k), 0)
            for k in reversed(range(length - free)):
                total = residual[k][0]
                for u in range(free + 1, length - k):
                    total = total + indicial[u] * row[k + u]
                row[k + free] = -total / indicial[free]
            while row and row[-1] == 0:
                row.pop()
            residual += [self._nothing] * (len(row) - len(residual))
            for k, total in enumerate(residual):
                for image, y in zip(images, row[k:], strict=False):
                    total = total + image * y
                residual[k] = total.right_shift(1)
            rows.append(row)
        self.n += 1
        return rows


@dataclass(frozen=True)
class LocalOperator:
    """Σ coefficients[i](t)·t^i·D^i, where some coefficient is not zero at t = 0."""

    coefficients: tuple[FieldPolynomial, ...]

    @staticmethod
    def of(polynomials: Sequence[FieldPolynomial]) -> LocalOperator:
        """Σ polynomials[i](t)·D^i, times a power of t."""
        order = len(polynomials) - 1
        raised = [q * fmpq_poly([1]).left_shift(order - i) for i, q in enumerate(polynomials)]
        common = min(c.valuation() for c in raised if c)
        return LocalOperator(tuple(c.right_shift(common) for c in raised))

    @staticmethod
    def at(
        polynomials: Sequence[fmpz_poly], point: Algebraic, scale: Algebraic | int = 1
    ) -> LocalOperator:
        """Σ polynomials[i](x)·D^i in the variable t, where x = point + scale·t."""
        field, order = point.field, len(polynomials) - 1
        powers, moved = [field(1)], []
        for _ in range(order + max(q.degree() for q in polynomials)):
            powers.append(powers[-1] * scale)
        for i, q in enumerate(map(rational_polynomial, polynomials)):
            taylor = []
            for j in range(q.degree() + 1):
                taylor.append(field(q(point.polynomial)) * powers[order - i + j])
                q = q.derivative() / (j + 1)
            moved.append(FieldPolynomial.of(field, taylor))
        return LocalOperator.of(moved)

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    @property
    def is_regular(self) -> bool:
        """Whether the point is ordinary or regular singular, so that `families` gives a basis."""
        return bool(self.coefficients[-1][0])

    def indicial(self) -> FieldPolynomial:
        total = self.coefficients[-1] * 0
        for i, c in reversed(list(enumerate(self.coefficients))):
            total = total * fmpq_poly([-i, 1]) + c[0]
        return total

    def families(self) -> list[Family]:
        """The classes of exponents modulo 1, up to conjugation over the field of the point."""
        factors, families = factor(self.indicial()), []
        for f, _ in factors:
            gaps = {n: m for g, m in factors if (n := _gap(f, g)) is not None}
            if min(gaps) == 0:
                image, exponent = adjoin(f)
                coefficients = self.coefficients
                if f.degree() > 1:
                    coefficients = tuple(c.embedded(image) for c in coefficients)
                multiplicities = dict(sorted(gaps.items()))
                families.append(
                    Family(LocalOperator(coefficients), image, exponent, multiplicities)
                )
        return families


def _gap(f: FieldPolynomial, g: FieldPolynomial) -> int | None:
    """The integer by which the roots of g exceed those of f, if there is one. Both are monic."""
    degree = f.degree()
    gap = ((f[degree - 1] - g[degree - 1]) / degree).rational()
    return (
        int(gap.p) if isinstance(gap, fmpq) and gap.q == 1 and g.shifted(int(gap.p)) == f else None
    )


@dataclass(frozen=True)
class Family:
    """The solutions whose exponents are `exponent` + n, for the n in `multiplicities`.

    The operator is over the field of the exponent, where the point's generator is `image`.
    """

    operator: LocalOperator
    image: Algebraic
    exponent: Algebraic
    multiplicities: dict[int, int]

    @property
    def starts(self) -> list[tuple[int, int]]:
        """The free entries (n, k). Each solution has a 1 at one of them, and 0 at the others."""
        return [(n, k) for n, m in self.multiplicities.items() for k in range(m)]

    def rows(self, count: int) -> list[list[Row]]:
        """The first rows of each solution."""
        budget.require("terms", count, "the number of terms of a local solution")
        field, coefficients = self.exponent.field, self.operator.coefficients
        given = [{start: 1} for start in self.starts]
        if field.degree == 1:
            rational = [c.rational() for c in coefficients]
            solutions = Frobenius(rational, self.exponent.rational(), self.multiplicities, given)
        else:
            solutions = Frobenius(coefficients, self.exponent, self.multiplicities, given)
        rows: list[list[Row]] = [[] for _ in given]
        for n in range(count):
            budget.report("expanding the local solutions", n, count)
            for known, row in zip(rows, solutions.step(), strict=True):
                known.append([*map(field, row)])
        return rows

    @cached_property
    def logarithms(self) -> list[int]:
        """The greatest length of a row of each solution."""
        if self.exponent == 0 and len(self.starts) <= self._power_series():
            return [1] * len(self.starts)
        return [max(map(len, rows)) for rows in self.rows(max(self.multiplicities) + 1)]

    def _power_series(self) -> int:
        """A number of power series that are sure to be solutions (Perron).

        If t^(m-i) divides each c_i, the operator is t^m times one with polynomial coefficients, so
        it leaves at least m of the coefficients of a power series free.
        """
        return min(i + c.valuation() for i, c in enumerate(self.operator.coefficients) if c)
