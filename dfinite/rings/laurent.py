"""Laurent polynomials in several variables, over Q or Q[a, b, …]."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from operator import add, mul, sub

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz_mpoly_ctx

from dfinite import budget
from dfinite.errors import InputError, excerpt
from dfinite.rings.numbers import over_common_integer, scalar
from dfinite.rings.parameters import Parametric, Scalar, evaluated, parameter, parameters_of

Exponent = tuple[int, ...]


def plus(alpha: Exponent, beta: Exponent) -> Exponent:
    return tuple(map(add, alpha, beta))


def minus(alpha: Exponent, beta: Exponent) -> Exponent:
    return tuple(map(sub, alpha, beta))


def dot(row: Exponent, alpha: Exponent) -> int:
    return sum(map(mul, row, alpha))


@dataclass(frozen=True, eq=False)
class Laurent:
    """x^corner times an ordinary polynomial, whose last generators are the `parameters`."""

    polynomial: fmpq_mpoly
    corner: Exponent
    parameters: tuple[str, ...] = ()

    @staticmethod
    def of(
        terms: Mapping[Exponent, Scalar], variables: int, parameters: tuple[str, ...] = ()
    ) -> Laurent:
        """Σ terms[α]·x^α, for numbers or polynomials in the parameters."""
        corner = tuple(min((alpha[i] for alpha in terms), default=0) for i in range(variables))
        ring = fmpq_mpoly_ctx.get(("x", variables + len(parameters)))
        monomials = {
            minus(alpha, corner) + powers: number
            for alpha, c in terms.items()
            for powers, number in expanded(c, parameters)
        }
        return Laurent(ring.from_dict(monomials), corner, parameters)

    def terms(self) -> dict[Exponent, Scalar]:
        if not self.parameters:
            return {plus(tuple(map(int, a)), self.corner): c for a, c in self.polynomial.terms()}
        rows: dict[Exponent, dict[Exponent, fmpq]] = {}
        for a, c in self.polynomial.terms():
            rows.setdefault(plus(tuple(map(int, a)), self.corner), {})[a[len(self.corner) :]] = c
        return {alpha: collected(row, self.parameters) for alpha, row in rows.items()}

    def __getitem__(self, alpha: Exponent) -> Scalar:
        """The coefficient of x^α."""
        if min(offset := minus(alpha, self.corner)) < 0:
            return fmpq()
        if not self.parameters:
            return self.polynomial[offset]
        part = (self.polynomial // self._monomial(offset)).subs(dict.fromkeys(range(len(alpha)), 0))
        return collected({a[len(alpha) :]: c for a, c in part.terms()}, self.parameters)

    def __add__(self, other: Laurent) -> Laurent:
        corner = tuple(map(min, self.corner, other.corner))
        return Laurent(self._from(corner) + other._from(corner), corner, self.parameters)

    def __sub__(self, other: Laurent) -> Laurent:
        return self + replace(other, polynomial=-other.polynomial)

    def __mul__(self, other: Laurent) -> Laurent:
        corner = plus(self.corner, other.corner)
        return Laurent(self.polynomial * other.polynomial, corner, self.parameters)

    def __pow__(self, n: int) -> Laurent:
        return Laurent(self.polynomial**n, tuple(n * e for e in self.corner), self.parameters)

    def _from(self, corner: Exponent) -> fmpq_mpoly:
        """The polynomial part, seen from a lower corner."""
        return self.polynomial * self._monomial(minus(self.corner, corner))

    def _monomial(self, alpha: Exponent) -> fmpq_mpoly:
        return self.polynomial.context().term(1, alpha + (0,) * len(self.parameters))


def collected(terms: Mapping[Exponent, fmpq], parameters: tuple[str, ...]) -> Scalar:
    """The polynomial in the parameters that has these exponents and coefficients."""
    if not any(map(any, terms)):
        return sum(terms.values(), fmpq())
    numerators, common = over_common_integer([*terms.values()])
    ring = fmpz_mpoly_ctx.get(("x", len(parameters)))
    top = ring.from_dict(dict(zip(terms, numerators, strict=True)))
    return evaluated(top, [*map(parameter, parameters)]) / common


def polynomial_scalar(value: object, what: str) -> Scalar:
    """A rational number, or a polynomial in parameters whose names a certificate can hold."""
    if isinstance(c := scalar(value), Parametric):
        if not c.bottom.is_constant() or any(atom.head != "symbol" for atom in c.atoms):
            raise InputError(f"{what} must be a polynomial in its parameters, not {excerpt(c)}")
        for name in (atom.text for atom in c.atoms if not atom.text.isidentifier()):
            raise InputError(f"a parameter of a model cannot be called {excerpt(name)}")
    return c


def require_short(c: Scalar, what: str) -> None:
    """Refuse a weight or a coefficient that is past the limits."""
    for powers, x in expanded(scalar(c), tuple(parameters_of(c))):
        digits = len(str(max(abs(x.p), x.q)))
        budget.require("digits", digits, f"the number of digits in {what}")
        budget.require("exponent", max(powers, default=0), f"an exponent in {what}")


def expanded(c: Scalar, parameters: tuple[str, ...]) -> Iterator[tuple[Exponent, fmpq]]:
    """The exponents and the rational coefficient of each term of a polynomial in the parameters."""
    if not isinstance(c, Parametric):
        yield (0,) * len(parameters), c
        return
    assert c.bottom.is_constant()
    names = [atom.text for atom in c.generators()]
    for exponents, number in c.top.terms():
        powers = dict(zip(names, exponents[2:], strict=True))
        yield tuple(int(powers.get(x, 0)) for x in parameters), fmpq(number, c.bottom.coeffs()[0])
