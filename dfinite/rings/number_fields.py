"""Algebraic numbers, exactly: Q(θ) modulo the minimal polynomial of θ, the polynomials over it,
their factors, and the passage to a larger or a smaller field (Trager, 1976).

With parameters, read Q(a, b, …) for Q throughout: "rational" then means free of θ.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from math import prod
from typing import Any

from flint import acb, acb_poly, fmpq, fmpq_mat, fmpq_mpoly_ctx, fmpq_poly, fmpz, fmpz_poly

from dfinite.rings.balls import distinct_roots
from dfinite.rings.echelon import echelon_rows
from dfinite.rings.parameters import (
    OverParameters,
    Parametric,
    ParametricPlanePolynomial,
    ParametricPolynomial,
    horner,
    is_parametric,
)
from dfinite.rings.polynomials import (
    bezout,
    cleared,
    common_factor,
    polynomial_of,
    rational_polynomial,
)

Rational = int | fmpz | fmpq | Parametric


def _polynomial(value: Any) -> fmpq_poly:
    """A number or a polynomial, in FLINT's type unless it has parameters."""
    return rational_polynomial(value) if isinstance(value, OverParameters) else fmpq_poly(value)


def _monic_gcd(p: fmpq_poly, q: fmpq_poly) -> fmpq_poly:
    common = common_factor(p, q)
    if isinstance(common, OverParameters) and common:
        common = common / common.leading_coefficient()  # type: ignore[attr-defined]
    return _polynomial(common)


@dataclass(frozen=True, init=False)
class NumberField:
    """Q(θ) for a root θ of a polynomial that the caller knows to be irreducible over Q.

    No root is singled out, so what is computed here holds for each of them.

    >>> golden = NumberField(fmpz_poly([-1, -1, 1])).generator
    >>> golden**10, 1 / golden
    (55*θ + 34, θ + (-1))
    """

    coefficients: tuple[int, ...]

    def __init__(self, polynomial: fmpz_poly | fmpq_poly) -> None:
        if polynomial.degree() < 1:
            raise ValueError("a constant polynomial defines no number field")
        [integral] = cleared([_polynomial(polynomial) / polynomial.leading_coefficient()])
        vars(self)["coefficients"] = tuple(
            c if isinstance(c, Parametric) else int(c) for c in integral.coeffs()
        )

    @cached_property
    def modulus(self) -> fmpq_poly:
        """The minimal polynomial of θ, in coprime integers."""
        return polynomial_of(list(self.coefficients))

    @property
    def is_parametric(self) -> bool:
        return is_parametric(self.modulus)

    @property
    def degree(self) -> int:
        return len(self.coefficients) - 1

    @property
    def generator(self) -> Algebraic:
        return self(fmpq_poly([0, 1]))

    def __call__(self, value: Algebraic | Rational | fmpz_poly | fmpq_poly) -> Algebraic:
        """A rational number, or the value of a polynomial at θ."""
        if not isinstance(value, Algebraic):
            p = _polynomial(value)
            return Algebraic(self, p % self.modulus if len(p) >= len(self.coefficients) else p)
        if value.field is not self and value.field != self:
            raise ValueError("the numbers lie in different fields")
        return value

    def roots(self) -> list[acb]:
        """Balls around the complex values of θ, at FLINT's working precision."""
        return distinct_roots(self.modulus.numer())

    def __getstate__(self) -> dict[str, object]:
        return {"coefficients": self.coefficients}


class Algebraic:
    """An element of a number field. Call the field to make one."""

    __slots__ = ("field", "polynomial")

    def __init__(self, field: NumberField, reduced: fmpq_poly) -> None:
        self.field, self.polynomial = field, reduced

    def __bool__(self) -> bool:
        return bool(self.polynomial)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Algebraic):
            return self.field == other.field and self.polynomial == other.polynomial
        return self.rational() == other if isinstance(other, Rational) else NotImplemented

    def __hash__(self) -> int:
        rational = self.rational()
        return hash(tuple(self.polynomial.coeffs()) if rational is None else rational)

    def __reduce__(self) -> tuple[Any, ...]:
        return _from_coefficients, (self.field, self.polynomial.coeffs())

    def __repr__(self) -> str:
        if isinstance(p := _polynomial(self.polynomial), OverParameters):
            return p.text(["θ"])
        return p.str(var="t").replace("t", "θ")

    def __neg__(self) -> Algebraic:
        return Algebraic(self.field, -self.polynomial)

    def __add__(self, other: Algebraic | Rational) -> Algebraic:
        return Algebraic(self.field, self.polynomial + self.field(other).polynomial)

    def __sub__(self, other: Algebraic | Rational) -> Algebraic:
        return self + -other

    def __rsub__(self, other: Rational) -> Algebraic:
        return -self + other

    def __mul__(self, other: Algebraic | Rational) -> Algebraic:
        return self.field(self.polynomial * self.field(other).polynomial)

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, other: Algebraic | Rational) -> Algebraic:
        return self * self.field(other).inverse()

    def __rtruediv__(self, other: Rational) -> Algebraic:
        return self.inverse() * other

    def __pow__(self, exponent: int) -> Algebraic:
        base, power = self if exponent >= 0 else self.inverse(), self.field(1)
        for bit in f"{abs(exponent):b}":
            power = power * power * base if bit == "1" else power * power
        return power

    def inverse(self) -> Algebraic:
        if not self:
            raise ZeroDivisionError("division by zero in a number field")
        if self.polynomial.degree() < 1:
            return self.field(1 / self.polynomial[0])
        return self.field(bezout(self.polynomial, self.field.modulus)[1])

    def rational(self) -> fmpq | None:
        """The same number in Q, or None if it is irrational."""
        return self.polynomial[0] if self.polynomial.degree() < 1 else None

    def matrix(self) -> fmpq_mat:
        """Multiplication by this number: column j holds its product with θ^j."""
        degree = self.field.degree
        columns = [self.polynomial.left_shift(j) % self.field.modulus for j in range(degree)]
        return fmpq_mat([[column[i] for column in columns] for i in range(degree)])

    def trace(self) -> fmpq:
        """The sum of the values at all the roots θ (Euler's formula)."""
        if self.field.degree == 1:
            return self.polynomial[0]
        modulus = self.field.modulus
        residues = self.polynomial * modulus.derivative() % modulus
        return residues[self.field.degree - 1] / modulus.leading_coefficient()

    def minimal_polynomial(self) -> fmpz_poly:
        if not is_parametric(_polynomial(self.polynomial), self.field.modulus):
            return self.field(self.polynomial).matrix().minpoly().numer()
        degree = self.field.degree
        rows = _coordinates([self**j for j in range(degree + 1)])
        return polynomial_of([*(-row[len(rows)] for row in rows.values()), 1]).numer()

    def at(self, root: acb) -> acb:
        """The complex value when θ is `root`, one of `field.roots()`."""
        return acb_poly(self.polynomial)(root)


def _from_coefficients(field: NumberField, coefficients: list[fmpq]) -> Algebraic:
    return field(polynomial_of(coefficients))


RATIONALS = NumberField(fmpz_poly([0, 1]))


_Plain = Rational | fmpz_poly | fmpq_poly | ParametricPolynomial
Operand = Algebraic | _Plain


class FieldPolynomial:
    """Σ_j θ^j·parts[j](n), so that each operation is a few on polynomials over Q."""

    __slots__ = ("field", "parts")

    def __init__(self, field: NumberField, parts: Iterable[fmpq_poly | fmpz_poly]) -> None:
        reduced = [p if isinstance(p, fmpq_poly) else _polynomial(p) for p in parts]
        degree = field.degree
        reduced += [fmpq_poly()] * (degree - len(reduced))
        while len(reduced) > degree:
            if top := reduced.pop():
                top = top / field.coefficients[-1]
                for j, c in enumerate(field.coefficients[:-1], -degree):
                    reduced[j] = reduced[j] - top * c if c else reduced[j]
        self.field, self.parts = field, tuple(reduced)

    @staticmethod
    def of(field: NumberField, coefficients: Iterable[Algebraic | Rational]) -> FieldPolynomial:
        """The polynomial with these coefficients, constant term first."""
        rows = [field(c).polynomial for c in coefficients]
        return FieldPolynomial(
            field, (polynomial_of([row[j] for row in rows]) for j in range(field.degree))
        )

    def _lifted(self, other: FieldPolynomial | Operand) -> FieldPolynomial:
        if isinstance(other, FieldPolynomial):
            return other
        if isinstance(other, Algebraic):
            return FieldPolynomial.of(self.field, [other])
        return FieldPolynomial(self.field, [_polynomial(other)])

    def degree(self) -> int:
        return max(part.degree() for part in self.parts)

    def valuation(self) -> int:
        return next(j for j in range(self.degree() + 1) if self[j])

    def __getitem__(self, power: int) -> Algebraic:
        return Algebraic(self.field, polynomial_of([part[power] for part in self.parts]))

    def coeffs(self) -> list[Algebraic]:
        return [self[power] for power in range(self.degree() + 1)]

    def leading_coefficient(self) -> Algebraic:
        return self[self.degree()]

    def rational(self) -> fmpq_poly | None:
        """The same polynomial over Q, or None if a coefficient is irrational."""
        return None if any(self.parts[1:]) else self.parts[0]

    def __bool__(self) -> bool:
        return any(self.parts)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, FieldPolynomial):
            return NotImplemented
        return self.field == other.field and self.parts == other.parts

    def __hash__(self) -> int:
        return hash(tuple(tuple(part.coeffs()) for part in self.parts))

    def __reduce__(self) -> tuple[Any, ...]:
        return FieldPolynomial.of, (self.field, self.coeffs())

    def __repr__(self) -> str:
        terms = [f"({c})*n^{power}" for power, c in enumerate(self.coeffs()) if c]
        return " + ".join(reversed(terms)) or "0"

    def __neg__(self) -> FieldPolynomial:
        return FieldPolynomial(self.field, (-part for part in self.parts))

    def __add__(self, other: FieldPolynomial | Operand) -> FieldPolynomial:
        pairs = zip(self.parts, self._lifted(other).parts, strict=True)
        return FieldPolynomial(self.field, (a + b for a, b in pairs))

    def __sub__(self, other: FieldPolynomial | Operand) -> FieldPolynomial:
        return self + -other

    def __mul__(self, other: FieldPolynomial | Operand) -> FieldPolynomial:
        if isinstance(other, _Plain):
            return FieldPolynomial(self.field, (part * other for part in self.parts))
        product = [fmpq_poly()] * (2 * self.field.degree - 1)
        mine = [(i, a) for i, a in enumerate(self.parts) if a]
        for j, b in enumerate(self._lifted(other).parts):
            for i, a in mine if b else ():
                product[i + j] = product[i + j] + a * b
        return FieldPolynomial(self.field, product)

    def __pow__(self, exponent: int) -> FieldPolynomial:
        return prod([self] * exponent, start=self._lifted(1))

    def __divmod__(self, other: FieldPolynomial) -> tuple[FieldPolynomial, FieldPolynomial]:
        if (divisor := other.rational()) is not None:
            parts: Any = self.parts
            if isinstance(divisor, OverParameters):
                parts = map(ParametricPolynomial.of, parts)
            quotients, rests = zip(*(divmod(part, divisor) for part in parts), strict=True)
            return FieldPolynomial(self.field, quotients), FieldPolynomial(self.field, rests)
        inverse, rest, digits = other.leading_coefficient().inverse(), self, []
        for power in range(self.degree() - other.degree(), -1, -1):
            digits.append(rest[power + other.degree()] * inverse)
            rest -= other * digits[-1] * fmpq_poly([1]).left_shift(power)
        return FieldPolynomial.of(self.field, reversed(digits)), rest

    def __floordiv__(self, other: FieldPolynomial) -> FieldPolynomial:
        return divmod(self, other)[0]

    def __call__(self, n: int) -> Algebraic:
        return Algebraic(self.field, polynomial_of([part(n) for part in self.parts]))

    def shifted(self, by: int | Algebraic) -> FieldPolynomial:
        """p(n + by)."""
        if isinstance(by, int):
            return FieldPolynomial(self.field, (part(fmpz_poly([by, 1])) for part in self.parts))
        linear, result = FieldPolynomial.of(self.field, [by, 1]), self._lifted(0)
        for c in reversed(self.coeffs()):
            result = result * linear + c
        return result

    def right_shift(self, places: int) -> FieldPolynomial:
        return FieldPolynomial(self.field, (part.right_shift(places) for part in self.parts))

    def monic(self) -> FieldPolynomial:
        return self * self.leading_coefficient().inverse() if self else self

    def derivative(self) -> FieldPolynomial:
        return FieldPolynomial(self.field, (part.derivative() for part in self.parts))

    def gcd(self, other: FieldPolynomial) -> FieldPolynomial:
        """The monic greatest common divisor."""
        if self.field.degree == 1:
            return self._lifted(_monic_gcd(self.parts[0], other.parts[0]))
        if 0 in (self.degree(), other.degree()):
            return self._lifted(1)
        a, b = self.monic(), other.monic()
        while b:
            a, b = b, divmod(a, b)[1].monic()
        return a

    def rational_factor(self) -> fmpq_poly:
        """The greatest divisor with rational coefficients."""
        common = fmpq_poly()
        for part in self.parts:
            common = _monic_gcd(common, part)
        return common

    def embedded(self, image: Algebraic) -> FieldPolynomial:
        """The same polynomial over a larger field, in which θ is `image`."""
        result = FieldPolynomial(image.field, [])
        for part in reversed(self.parts):
            result = result * image + part
        return result


def factor(polynomial: FieldPolynomial) -> list[tuple[FieldPolynomial, int]]:
    """The monic irreducible factors of a non-zero polynomial, with their multiplicities."""
    field, rational = polynomial.field, polynomial.rational_factor()
    found: dict[FieldPolynomial, int] = {}
    pieces = [(FieldPolynomial(field, [f]), e) for f, e in rational.factor()[1]]
    rest = polynomial // FieldPolynomial(field, [rational])
    while rest.degree() > 0:
        repeated = rest.gcd(rest.derivative())
        pieces.append((rest // repeated, 1))
        rest = repeated
    for piece, multiplicity in pieces:
        for f in [piece.monic()] if 1 in (field.degree, piece.degree()) else _split(piece):
            found[f] = found.get(f, 0) + multiplicity
    return list(found.items())


def _split(squarefree: FieldPolynomial) -> list[FieldPolynomial]:
    """Once the norm is squarefree, its factors over Q match the factors over the field."""
    shift, moved, norm = _separated(squarefree)
    factors = []
    for f, _ in sorted(norm.factor()[1], key=lambda pair: pair[0].degree())[:-1]:
        factors.append(moved.gcd(FieldPolynomial(moved.field, [f])))
        moved //= factors[-1]
    return [f.monic().shifted(shift * moved.field.generator) for f in [*factors, moved]]


def _separated(squarefree: FieldPolynomial) -> tuple[int, FieldPolynomial, fmpq_poly]:
    """An integer s, the polynomial f(n - s·θ), and its norm, which is squarefree."""
    for shift in count():
        moved = squarefree.shifted(-shift * squarefree.field.generator)
        norm = _norm(moved)
        if norm.gcd(norm.derivative()).degree() == 0:
            break
    return shift, moved, norm


def _norm(p: FieldPolynomial) -> fmpq_poly:
    """The product of the conjugates, up to a constant: a resultant in θ."""
    field, ring = p.field, fmpq_mpoly_ctx.get(("n", "t"))
    if is_parametric(field.modulus, *p.parts):
        theta = ParametricPlanePolynomial.of(ring.gen(1))
        f, g = (horner(row, theta) for row in (field.coefficients, p.parts))
        top = (f + 0 * g).top.resultant((g + 0 * f).top, 1)
        return _polynomial(ParametricPolynomial.quotient(top, top.context().constant(1)))
    modulus = ring.from_dict({(0, j): c for j, c in enumerate(field.coefficients)})
    bivariate = ring.from_dict(
        {(i, j): c for j, part in enumerate(p.parts) for i, c in enumerate(part.coeffs())}
    )
    resultant = modulus.resultant(bivariate, "t")
    return fmpq_poly([resultant[i, 0] for i in range(field.degree * p.degree() + 1)])


def adjoin(irreducible: FieldPolynomial) -> tuple[Algebraic, Algebraic]:
    """θ and a root of the polynomial, as elements of the field that they generate."""
    field = irreducible.field
    if irreducible.degree() == 1:
        return field.generator, -irreducible[0] / irreducible[1]
    shift, _, norm = _separated(irreducible)
    larger = NumberField(norm)
    # The new generator is γ = root + s·θ, and θ is the only common zero y of the modulus and
    # of Σ_j y^j·parts[j](γ - s·y).
    root, bivariate = (
        FieldPolynomial.of(larger, [larger.generator, -shift]),
        FieldPolynomial(larger, []),
    )
    for c in reversed(irreducible.coeffs()):
        bivariate = bivariate * root + c.polynomial
    image = -bivariate.gcd(FieldPolynomial(larger, [field.modulus]))[0]
    return image, larger.generator - shift * image


def embedded(number: Algebraic, image: Algebraic) -> Algebraic:
    """The same number in a larger field, in which θ is `image`."""
    result = image.field(0)
    for c in reversed(number.polynomial.coeffs()):
        result = result * image + c
    return result


def in_least_field(numbers: Sequence[Algebraic]) -> list[Algebraic]:
    """The numbers in the field that they generate. Conjugate lists give equal results."""
    generator = numbers[0].field(0)
    for number in numbers:
        candidates = (generator + s * number for s in count())
        generator = next(c for c in candidates if _in_powers([generator, number], c))
    field = NumberField(generator.minimal_polynomial()) if generator else RATIONALS
    return [field(polynomial) for polynomial in _in_powers(numbers, generator)]


def _in_powers(numbers: Sequence[Algebraic], generator: Algebraic) -> list[fmpq_poly]:
    """Each number as a polynomial in `generator`; the empty list if one of them is not."""
    degree = generator.field.degree
    columns = [*(generator**j for j in range(degree)), *numbers]
    if max(rows := _coordinates(columns)) >= degree:
        return []
    return [polynomial_of([row[j] for row in rows.values()]) for j in range(degree, len(columns))]


def _coordinates(columns: Sequence[Algebraic]) -> dict[int, list[fmpq]]:
    degree = columns[0].field.degree
    return echelon_rows([[c.polynomial[i] for c in columns] for i in range(degree)])
