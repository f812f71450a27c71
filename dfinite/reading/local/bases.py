"""The local basis of an operator: each family of solutions, at each complex place of its field."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import count
from math import factorial
from typing import Any

import sympy
from flint import fmpq, fmpq_poly

from dfinite import budget
from dfinite.errors import NumbersNeededError, UnsupportedError
from dfinite.holonomic.sequences import Series
from dfinite.ore.formal import FormalFamily, at_infinity, formal_families
from dfinite.ore.frobenius import LocalOperator
from dfinite.ore.operators import DifferentialOperator
from dfinite.reading.local.generalised import Generalised, Monomial
from dfinite.reading.local.points import Point
from dfinite.reading.local.scalars import for_series, tidy
from dfinite.reading.series.puiseux import Puiseux
from dfinite.rings.atoms import is_free
from dfinite.rings.number_fields import Algebraic
from dfinite.rings.parameters import is_parametric
from dfinite.rings.polynomials import polynomial_of
from dfinite.rings.rational_function import RationalFunction
from dfinite.rings.sympy_forms import number, polynomial
from dfinite.solve.asymptotics.algebraic_numbers import AlgebraicNumber
from dfinite.solve.closed_forms.expressions import radicals

_X, _D = DifferentialOperator.generators()


@dataclass(frozen=True, eq=False)
class Branch:
    """A family in which the generator of the field is a number. Its row n is at first·t^(n/root).

    Solution j has the coefficient 1 at `starts[j]`, and 0 at the other starts of the operator.
    """

    formal: FormalFamily
    generator: Any
    first: Monomial
    rough_exponent: complex

    @property
    def starts(self) -> list[Monomial]:
        return [self.monomial(*start) for start in self.formal.family.starts]

    def monomial(self, n: int, k: int) -> Monomial:
        exponent = self.first.exponent + sympy.Rational(n, self.formal.root)
        return Monomial(exponent, k, self.first.exponential)

    def _row(self, j: int, n: int) -> list[Algebraic]:
        """On the powers of log(t), where the family has log(s)^k/k!."""
        root, own = self.formal.root, self.formal.family.starts[j][1]
        scale = factorial(own) * root**own
        return [
            c * fmpq(scale, factorial(k) * root**k) for k, c in enumerate(self.formal.row(j, n))
        ]

    def row(self, weights: Mapping[int, Any], n: int) -> dict[int, Any]:
        """That of Σ weights[j]·(solution j), by falling power of the logarithm, without zeros."""
        row: dict[int, Any] = {}
        for j, weight in weights.items():
            for k, c in enumerate(self._row(j, n)):
                row[k] = row.get(k, 0) + weight * polynomial(c.polynomial, self.generator)
        return {k: c for k in sorted(row, reverse=True) if (c := tidy(row[k])) != 0}

    def terms(self, weights: Mapping[int, Any]) -> Iterator[tuple[Monomial, Any]]:
        """All those of the rows, until they end."""
        last = max(self.formal.family.starts[j][0] for j in weights)
        for n in count():
            for k, c in self.row(weights, n).items():
                last = max(last, n)
                yield self.monomial(n, k), c
            if n >= last + self.formal.reach:
                return

    def truncation(self, j: int, size: int) -> Generalised:
        """Solution j, to `size` powers of t past its start."""
        root, family = self.formal.root, self.formal.family
        rows = [self._row(j, n) for n in range(family.starts[j][0] + size * root)]
        powers = [for_series(tidy(self.generator**i)) for i in range(family.exponent.field.degree)]

        def part(k: int) -> Puiseux:
            columns = (
                (
                    power,
                    polynomial_of([row[k].polynomial[i] if row[k:] else fmpq() for row in rows]),
                )
                for i, power in enumerate(powers)
            )
            return Puiseux.of(columns, 0, len(rows), root)

        return Generalised.of((self.monomial(0, k), part(k)) for k in range(family.logarithms[j]))

    def power_series(self, j: int) -> list[Series]:
        """The f_k with solution j = first·Σ log(t)^k·f_k(s), over Q.

        If P(θ + λ + S) = Σ P_u(θ)·S^u, the factors g_k of log(s)^k/k! solve Σ P_u(g_(k+u)) = 0.
        """
        family, root = self.formal.family, self.formal.root
        if family.exponent.field.degree > 1:
            raise UnsupportedError(
                "the parts are series over Q only where the point, the exponents and the "
                "exponential parts are rational"
            )
        images = [_D * 0] * family.logarithms[j]
        for i, c in reversed(list(enumerate(family.operator.coefficients))):
            theta = _X * _D + (family.exponent.polynomial[0] - i)
            images = [a * theta + b for a, b in zip(images, [_D * 0, *images], strict=False)]
            images[0] += DifferentialOperator([RationalFunction(c.parts[0])])
        found: list[Series] = []
        for k in reversed(range(len(images))):
            rest = sum((image(g) for image, g in zip(images[1:], found, strict=False)), Series([1]))

            def truncation(size: int, k: int = k) -> Any:
                rows = (self.formal.row(j, n) for n in range(size))
                return polynomial_of([row[k].polynomial[0] if row[k:] else fmpq() for row in rows])

            found.insert(0, Series.from_truncations(rest.operator * images[0], truncation, False))
        own = family.starts[j][1]
        return [
            g * fmpq(factorial(own) * root**own, factorial(k) * root**k)
            for k, g in enumerate(found)
        ]


@lru_cache(maxsize=64)
def branches(operator: DifferentialOperator, point: Point) -> tuple[Branch, ...]:
    """Those with no exponential part first, and then by the real part of the exponent."""
    polynomials = operator.polynomials()
    if not is_free(*polynomials):
        raise UnsupportedError("here an equation must be rational in its parameters")
    if point.is_infinite:
        local = at_infinity(polynomials, point.sign)
    else:
        local = LocalOperator.at(polynomials, point.algebraic.value, point.sign)
    found = [b for formal in formal_families(local) for b in _placed(formal, point, operator)]
    return tuple(sorted(found, key=_rank))


def _rank(branch: Branch) -> tuple[Any, ...]:
    exponential, z = branch.first.exponential, branch.rough_exponent
    return [(e, sympy.default_sort_key(c)) for e, c in exponential], round(z.real, 12), z.imag


def _placed(formal: FormalFamily, point: Point, operator: DifferentialOperator) -> Iterator[Branch]:
    field, exponent = formal.image.field, formal.family.exponent / formal.root
    budget.require("terms", max(formal.family.multiplicities), "the gap between two exponents")
    is_rational = point.is_infinite or point.value.is_Rational
    if field.is_parametric and (field.degree > 2 or not is_rational):
        raise NumbersNeededError(list(operator.parameters), "the root of a polynomial")
    for place in range(field.degree):
        if field.is_parametric or field.degree == 1:
            generator = radicals(field.coefficients)[place]
        elif is_rational:
            generator = _in_radicals(AlgebraicNumber(field.generator, place))
        elif AlgebraicNumber(formal.image, place).normalised() != point.algebraic:
            continue
        elif formal.image == field.generator:
            generator = point.value
        else:
            generator = _in_radicals(AlgebraicNumber(field.generator, place))

        def named(z: Algebraic, place: int = place, generator: Any = generator) -> Any:
            if _is_number(z) and field.degree > 2:
                own = _in_square_roots(AlgebraicNumber(z, place))
                if own is not None:
                    return own
            return tidy(polynomial(z.polynomial, generator))

        exponential = tuple((number(e), named(c)) for e, c in formal.exponential)
        rough = complex(AlgebraicNumber(exponent, place)) if _is_number(exponent) else 0j
        first = Monomial(sympy.expand(named(exponent)), 0, exponential)
        yield Branch(formal, generator, first, rough)


def _is_number(z: Algebraic) -> bool:
    return not z.field.is_parametric and not is_parametric(*z.polynomial.coeffs())


def _in_radicals(z: AlgebraicNumber) -> Any:
    """As far as that is short: in square roots, or for a binomial."""
    if (value := _in_square_roots(z)) is not None:
        return value
    value = z.sympy()
    return value.xreplace({r: sympy.rootof(r.poly, r.index) for r in value.atoms(sympy.CRootOf)})


def _in_square_roots(z: AlgebraicNumber) -> Any:
    """As m ± √u, or as m ± √u ± √v, a root of w⁴ - 2(u+v)·w² + (u-v)² for w = z - m. Or None."""
    minimal = z.minimal_polynomial()
    if minimal.degree() != 4:
        return z.sympy() if minimal.degree() < 3 else None
    mean = fmpq(-minimal[3], 4 * minimal[4])
    p = fmpq_poly(minimal)(fmpq_poly([mean, 1])) / minimal[4]
    if p[1] or not (gap := sympy.sqrt(number(p[0]))).is_Rational:
        return None
    u, v = (sympy.sqrt(-number(p[2]) / 4 + sign * gap / 2) for sign in (1, -1))
    digits = 30 + p.numer().height_bits() + p.denom().bit_length()
    target = sympy.sympify(AlgebraicNumber(z.value - mean, z.place).numerical(digits))
    nearest = min((u + v, u - v, v - u, -u - v), key=lambda w: abs(w.evalf(digits) - target))
    return number(mean) + nearest
