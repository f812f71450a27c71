"""How the formal solutions of a recurrence start (Birkhoff and Trjitzinsky), by Newton polygons.

Each is n!^κ·λⁿ·exp(Σ c·n^s)·n^α·log(n)^l·(1 + …), with 0 < s < 1 and a series in t = n^(-1/ρ) and
log n. Dividing by the first three factors leaves an equation Σ q_i(t)·y(n+i) = 0. With the shift
written as exp(d/dn) it is Σ b_k(t)·y^(k) = 0, where b_k = Σ q_i·i^k/k!, and the Newton polygon of
that differential equation gives the next term c·n^s, or else the exponents α.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import factorial, lcm
from typing import Any

from flint import fmpq, fmpq_poly, fmpz_poly

from dfinite.rings.number_fields.field_extensions import adjoin, embedded, factor
from dfinite.rings.number_fields.field_polynomial import FieldPolynomial
from dfinite.rings.number_fields.number_field import Algebraic, NumberField
from dfinite.solve.asymptotics.series_rings import (
    ExactSeries,
    Ring,
    binomial_series,
    exponential_series,
)
from dfinite.solve.hypergeometric.infinity import edges


@dataclass(frozen=True)
class Head:
    """n!^factorial·growthⁿ·exp(Σ c·n^s), for the pairs (s, c) by decreasing s. ρ = ramification."""

    factorial: fmpq
    growth: Algebraic
    exponential: tuple[tuple[fmpq, Algebraic], ...]
    ramification: int

    def embedded(self, image: Algebraic) -> Head:
        exponential = tuple((s, embedded(c, image)) for s, c in self.exponential)
        return replace(self, growth=embedded(self.growth, image), exponential=exponential)

    def twisted(self, polynomials: Sequence[fmpz_poly], ring: Ring, length: int) -> list[Any]:
        """The q_i modulo t^length: p_i(n)·head(n+i)/head(n), over the highest power of n."""
        rho, growth = self.ramification, ring.number(self.growth)
        top = max(p.degree() + self.factorial * i for i, p in enumerate(polynomials) if p)
        rising, twisted = fmpq_poly([1]), []
        for i, p in enumerate(polynomials):
            rising *= fmpq_poly(binomial_series(self.factorial, i, rho, length))
            rising = rising.truncate(length)
            drop = int(((top - p.degree() - self.factorial * i) * rho).p) if p else 0
            reverse = fmpq_poly(p.coeffs()[::-1][:length])(fmpq_poly([1]).left_shift(rho))
            q = ring.rational((reverse * rising).left_shift(drop).truncate(length)) * growth**i
            if self.exponential and p:
                q = ring.cut(q * ring.series(self._increase(i, ring, length)), 0, length)
            twisted.append(q)
        return twisted

    def _increase(self, i: int, ring: Ring, length: int) -> list[Any]:
        """exp(Σ c·((n+i)^s - n^s)), as a series in t."""
        argument = [ring.number(0)] * length
        for s, c in self.exponential:
            rise, coefficient = int((s * self.ramification).p), ring.number(c)
            power = binomial_series(s, i, self.ramification, length + rise)[rise:]
            argument = [a + coefficient * b for a, b in zip(argument, power, strict=True)]
        return exponential_series(argument)


@dataclass(frozen=True)
class Branch:
    """The solutions head·n^exponent·log(n)^logarithm·(1 + …), one at each place of their field.

    `resonances` holds the pairs (j, m) for which exponent - j/ρ is an indicial root of multiplicity
    m, with j > 0. The equation takes n^β to the order n^β·t^height.
    """

    head: Head
    exponent: Algebraic
    logarithm: int
    resonances: tuple[tuple[int, int], ...]
    height: int

    def highest_logarithm(self, steps: int) -> int:
        """A bound on the power of log n beside t^j, for j < steps."""
        return self.logarithm + sum(m for j, m in self.resonances if j < steps)


def branches(polynomials: Sequence[fmpz_poly]) -> Iterator[Branch]:
    """A basis of formal solutions, up to conjugation. The first and last p_i are not zero."""
    for slope, characteristic in edges(polynomials):
        for minimal, multiplicity in characteristic.factor()[1]:
            head = Head(slope, NumberField(minimal).generator, (), int(slope.q))
            yield from _refined(polynomials, head, multiplicity)


def _refined(polynomials: Sequence[fmpz_poly], head: Head, count: int) -> Iterator[Branch]:
    """The `count` solutions that start with `head`. Only b_0, …, b_count lie on their edges."""
    field, rho = head.growth.field, head.ramification
    # The point of b_count is at most as high as the multiplicity of λ, itself at most the order.
    length = rho * (len(polynomials) - 1 if head.exponential else count) + 1
    twisted = head.twisted(polynomials, ExactSeries(field), length)
    heights: dict[int, fmpq] = {}
    leading: dict[int, Algebraic] = {}
    for k in range(count + 1):
        b = sum((q * fmpq(i**k, factorial(k)) for i, q in enumerate(twisted)), twisted[0] * 0)
        if b:
            valuation = next(j for j in range(length) if b[j])
            heights[k], leading[k] = fmpq(valuation, rho) + k, b[valuation]
    # y = exp(c·n^s) gives b_k·y^(k)/y the degree k·s - heights[k].
    k = count
    while slopes := {
        j: s for j in heights if j < k and (s := (heights[k] - heights[j]) / (k - j)) > 0
    }:
        s = max(slopes.values())
        edge = [*(j for j in slopes if slopes[j] == s), k]
        terms = [leading[j] * s**j if j in edge else 0 for j in range(edge[0], k + 1)]
        for irreducible, multiplicity in factor(FieldPolynomial.of(field, terms)):
            image, c = adjoin(irreducible)
            moved = head.embedded(image)
            longer = replace(
                moved, exponential=(*moved.exponential, (s, c)), ramification=lcm(rho, int(s.q))
            )
            yield from _refined(polynomials, longer, multiplicity)
        k = edge[0]
    indicial, falling = FieldPolynomial(field, []), fmpq_poly([1])
    for j in range(k + 1):
        if heights.get(j) == heights[k]:
            indicial += FieldPolynomial(field, [falling]) * leading[j]
        falling *= fmpq_poly([-j, 1])
    if k:
        yield from _exponents(head, indicial, int((heights[k] * rho).p))


def _exponents(head: Head, indicial: FieldPolynomial, height: int) -> Iterator[Branch]:
    factors, field = factor(indicial), indicial.field
    for f, multiplicity in factors:
        resonances = []
        for g, m in factors:
            # The roots of g are those of f less the gap, if they differ by a constant at all.
            gap = ((g[f.degree() - 1] - f[f.degree() - 1]) / f.degree()).rational() or fmpq()
            steps = gap * head.ramification
            if gap > 0 and steps.q == 1 and f.shifted(field(gap)) == g:
                resonances.append((int(steps.p), m))
        image, exponent = adjoin(f)
        for logarithm in range(multiplicity):
            yield Branch(head.embedded(image), exponent, logarithm, tuple(resonances), height)
