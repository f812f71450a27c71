"""Lines and polynomials in the plane of the index n and the summation variable k.

With parameters, a polynomial is a `ParametricPlanePolynomial`, and the constant of a line may hold
them. Such a line has no integer point.
"""

from __future__ import annotations

from dataclasses import dataclass

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from dfinite.errors import UndecidedError
from dfinite.rings.atoms import is_integer
from dfinite.rings.parameters import ParametricPlanePolynomial, is_parametric
from dfinite.rings.polynomials import common_factor, rational_polynomial

RING = fmpq_mpoly_ctx.get(("n", "k"))
N, K = RING.gens()
UNIT = RING.constant(1)


@dataclass(frozen=True)
class Line:
    """a·n + b·k + c."""

    a: int
    b: int
    c: fmpq

    @classmethod
    def of(cls, p: fmpq_mpoly) -> Line | None:
        """The polynomial as a line, if it is one and a and b are integers."""
        a, b = p[1, 0], p[0, 1]
        if p.total_degree() > 1 or not (is_integer(a) and is_integer(b)):
            return None
        return cls(int(a.p), int(b.p), p[0, 0])

    @property
    def integral(self) -> bool:
        return is_integer(self.c)

    def __call__(self, n: int, k: int) -> fmpq:
        return self.c + (self.a * n + self.b * k)

    def __add__(self, other: Line | int) -> Line:
        if isinstance(other, int):
            return Line(self.a, self.b, self.c + other)
        return Line(self.a + other.a, self.b + other.b, self.c + other.c)

    def __sub__(self, other: Line) -> Line:
        return Line(self.a - other.a, self.b - other.b, self.c - other.c)

    def polynomial(self) -> fmpq_mpoly:
        return self.a * N + self.b * K + self.c


@dataclass(frozen=True)
class Quotient:
    """A rational function of n and k. It is not reduced, so that it keeps its poles."""

    top: fmpq_mpoly
    bottom: fmpq_mpoly

    def __add__(self, other: Quotient) -> Quotient:
        common = common_factor(self.bottom, other.bottom)
        mine, theirs = self.bottom / common, other.bottom / common
        return Quotient(self.top * theirs + other.top * mine, self.bottom * theirs)

    def __mul__(self, other: Quotient) -> Quotient:
        return Quotient(self.top * other.top, self.bottom * other.bottom)

    def reduced(self) -> Quotient:
        common = common_factor(self.top, self.bottom)
        return Quotient(self.top / common, self.bottom / common)

    def cancelling(self, other: Quotient) -> Quotient:
        """The reduced product. Cancelling first keeps the polynomials small."""
        x, y = self.reduced(), other.reduced()
        return Quotient(x.top, y.bottom).reduced() * Quotient(y.top, x.bottom).reduced()

    def shifted(self, i: int, j: int) -> Quotient:
        return Quotient(moved(self.top, i, j), moved(self.bottom, i, j))


def moved(p: fmpq_mpoly, i: int, j: int) -> fmpq_mpoly:
    """p(n+i, k+j)."""
    return p.compose(N + i, K + j)


def by_powers_of_k(p: fmpq_mpoly) -> list[fmpq_poly]:
    """The coefficients of 1, k, k², …, as polynomials in n."""
    if isinstance(p, ParametricPlanePolynomial):
        return [*map(rational_polynomial, p.by_powers())]
    coefficients = [fmpq_poly() for _ in range(p.degrees()[1] + 1)]
    for (i, j), c in p.terms():
        coefficients[j][i] = c
    return coefficients


def restricted(p: fmpq_mpoly, n: tuple[int, int], k: tuple[int, int]) -> fmpq_poly:
    """The polynomial in m that p is on the line (n, k) = (n₀·m + n₁, k₀·m + k₁)."""
    return next(iter(by_powers_of_k(p.compose(n[0] * N + n[1], k[0] * N + k[1]))), fmpq_poly())


def lifted(p: fmpq_poly) -> fmpq_mpoly:
    """A polynomial in n alone."""
    if is_parametric(p):
        return UNIT * p  # type: ignore[operator, no-any-return]
    return RING.from_dict({(i, 0): c for i, c in enumerate(p.coeffs())})


def zero_lines(p: fmpq_mpoly) -> list[Line]:
    """Lines that hold every integer zero of a denominator.

    An irreducible polynomial in one form a·n + b·k has no rational zero, unless it is linear.
    """
    lines = []
    for factor, _ in p.factor()[1]:
        by_n, by_k = factor.derivative(0), factor.derivative(1)
        a, b = (fmpq() + f.leading_coefficient() for f in (by_n, by_k))
        scale = a or b
        if by_n * b != by_k * a or is_parametric(a / scale, b / scale):
            raise UndecidedError(
                "a denominator of the summand is not a product of polynomials in forms a*n + b*k"
            )
        if factor.total_degree() == 1:
            scale /= (b / scale).q
            lines.append(Line(int(a / scale), int(b / scale), factor[0, 0] / scale))
    return [line for line in lines if line.integral]
