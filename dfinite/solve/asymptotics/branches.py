"""How the formal solutions of a recurrence start (Birkhoff and Trjitzinsky), by Newton polygons.

Each is n!^κ·λⁿ·exp(Σ c·n^s)·n^α·log(n)^l·(1 + …), with 0 < s < 1 and a series in t = n^(-1/ρ) and
log n. Dividing by the first three factors leaves an equation Σ q_i(t)·y(n+i) = 0. With the shift
written as exp(d/dn) it is Σ b_k(t)·y^(k) = 0, where b_k = Σ q_i·i^k/k!, and the Newton polygon of
that differential equation gives the next term c·n^s, or else the exponents α.
Frobenius's method then gives the series, exactly or in balls.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from math import factorial, lcm
from typing import Any

from flint import acb, acb_poly, fmpq, fmpq_poly, fmpz_poly

from dfinite.budget import report
from dfinite.rings.number_fields import (
    Algebraic,
    FieldPolynomial,
    NumberField,
    adjoin,
    embedded,
    factor,
)
from dfinite.solve.asymptotics.algebraic_numbers import root_of
from dfinite.solve.hypergeometric.infinity import edges


@dataclass(frozen=True)
class ExactSeries:
    field: NumberField

    def number(self, value: Algebraic | fmpq | int) -> Any:
        return self.field(value)

    def series(self, coefficients: Iterable[Any]) -> Any:
        return FieldPolynomial.of(self.field, coefficients)

    def rational(self, series: fmpq_poly) -> Any:
        return FieldPolynomial(self.field, [series])

    def cut(self, series: Any, low: int, high: int) -> Any:
        """The coefficients from `low` to `high`, moved down to start at the constant term."""
        return FieldPolynomial(
            self.field, (p.truncate(high).right_shift(low) for p in series.parts)
        )


@dataclass(frozen=True)
class BallSeries:
    place: int

    def number(self, value: Algebraic | fmpq | int) -> Any:
        if isinstance(value, Algebraic):
            return value.at(root_of(value.field, self.place))
        return acb(value)

    def series(self, coefficients: Iterable[Any]) -> Any:
        return acb_poly(list(coefficients))

    def rational(self, series: fmpq_poly) -> Any:
        return acb_poly(series)

    def cut(self, series: Any, low: int, high: int) -> Any:
        return series.truncate(high).right_shift(low)


SeriesRing = ExactSeries | BallSeries


def binomial_series(exponent: Any, step: int, stride: int, length: int) -> list[Any]:
    """The first coefficients of (1 + step·t^stride)^exponent."""
    term = exponent * 0 + 1
    coefficients = [term * 0] * length
    for k, place in enumerate(range(0, length, stride)):
        coefficients[place] = term
        term = term * (exponent - k) * fmpq(step, k + 1)
    return coefficients


def exponential_series(argument: list[Any]) -> list[Any]:
    """The coefficients of exp(f), where f(0) = 0, from g′ = f′·g."""
    slopes, zero = [(j, c * j) for j, c in enumerate(argument) if j and c != 0], argument[0]
    result = [zero + 1]
    for k in range(1, len(argument)):
        result.append(sum((c * result[k - j] for j, c in slopes if j <= k), zero) * fmpq(1, k))
    return result


@dataclass(frozen=True)
class ExponentialPart:
    """n!^factorial·growthⁿ·exp(Σ c·n^s), for the pairs (s, c) by decreasing s. ρ = ramification."""

    factorial: fmpq
    growth: Algebraic
    exponential: tuple[tuple[fmpq, Algebraic], ...]
    ramification: int

    def embedded(self, image: Algebraic) -> ExponentialPart:
        exponential = tuple((s, embedded(c, image)) for s, c in self.exponential)
        return replace(self, growth=embedded(self.growth, image), exponential=exponential)

    def twisted(self, polynomials: Sequence[fmpz_poly], ring: SeriesRing, length: int) -> list[Any]:
        """The q_i modulo t^length: p_i(n)·head(n+i)/head(n), over the highest power of n."""
        rho, growth = self.ramification, ring.number(self.growth)
        top = max(p.degree() + self.factorial * i for i, p in enumerate(polynomials) if p)
        rising, twisted = fmpq_poly([1]), []
        for i, p in enumerate(polynomials):
            report("dividing by the exponential part", i, len(polynomials))
            rising *= fmpq_poly(binomial_series(self.factorial, i, rho, length))
            rising = rising.truncate(length)
            drop = int(((top - p.degree() - self.factorial * i) * rho).p) if p else 0
            reverse = fmpq_poly(p.coeffs()[::-1][:length])(fmpq_poly([1]).left_shift(rho))
            q = ring.rational((reverse * rising).left_shift(drop).truncate(length)) * growth**i
            if self.exponential and p:
                q = ring.cut(q * ring.series(self._increase(i, ring, length)), 0, length)
            twisted.append(q)
        return twisted

    def _increase(self, i: int, ring: SeriesRing, length: int) -> list[Any]:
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

    head: ExponentialPart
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
            head = ExponentialPart(slope, NumberField(minimal).generator, (), int(slope.q))
            yield from _refined(polynomials, head, multiplicity, multiplicity)


def _refined(
    polynomials: Sequence[fmpz_poly], head: ExponentialPart, count: int, room: int
) -> Iterator[Branch]:
    """The `count` solutions that start with `head`. Only b_0, …, b_count lie on their edges."""
    field, rho = head.growth.field, head.ramification
    # The point of b_count is at most as high as `room`, the multiplicity of λ.
    length = rho * room + 1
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
            yield from _refined(polynomials, longer, multiplicity, room)
        k = edge[0]
    indicial, falling = FieldPolynomial(field, []), fmpq_poly([1])
    for j in range(k + 1):
        if heights.get(j) == heights[k]:
            indicial += FieldPolynomial(field, [falling]) * leading[j]
        falling *= fmpq_poly([-j, 1])
    if k:
        yield from _exponents(head, indicial, int((heights[k] * rho).p))


def _exponents(head: ExponentialPart, indicial: FieldPolynomial, height: int) -> Iterator[Branch]:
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


def series_of(
    polynomials: Sequence[fmpz_poly], branch: Branch, ring: SeriesRing, steps: int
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
    polynomials: Sequence[fmpz_poly], branch: Branch, ring: SeriesRing, length: int, logarithms: int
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
