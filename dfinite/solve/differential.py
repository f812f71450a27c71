"""Polynomial and rational solutions of a differential equation (Liouville, 1833; Abramov, 1989)."""

from collections.abc import Iterator, Sequence
from math import prod

from flint import fmpz_poly

from dfinite import budget
from dfinite.ore.operators import DifferentialOperator
from dfinite.rings.number_fields import RATIONALS, FieldPolynomial, NumberField
from dfinite.rings.polynomials import integer_roots, polynomial_of
from dfinite.rings.rational_function import RationalFunction, over_common_denominator
from dfinite.solve.polynomial import eliminated

Solutions = tuple[FieldPolynomial | None, list[FieldPolynomial]]


def _falling(i: int) -> fmpz_poly:
    return prod((fmpz_poly([-j, 1]) for j in range(i)), start=fmpz_poly([1]))


def polynomials_of(equation: Sequence[fmpz_poly], right: fmpz_poly) -> Solutions:
    """One polynomial with Σ q_i·y^(i) = right, if any, and a basis of those with 0 on the right.

    The image of xᵈ starts with I(d)·x^(d+b). So a degree has I(d) = 0, or d + b = deg(right).
    """
    rise = max(q.degree() - i for i, q in enumerate(equation) if q)
    leading = (
        polynomial_of([q[rise + i]]) * _falling(i) for i, q in enumerate(equation) if rise + i >= 0
    )
    free = integer_roots(sum(leading, polynomial_of([])).numer())
    degree = max([-1, *free, right.degree() - rise if right else -1])
    budget.require("degree", degree, "the degree of a possible polynomial solution")

    def lifted(p: fmpz_poly) -> FieldPolynomial:
        return FieldPolynomial(RATIONALS, [p])

    def images() -> Iterator[tuple[FieldPolynomial, FieldPolynomial]]:
        for d in range(degree, -1, -1):
            parts = (q.left_shift(d - i) * _falling(i)(d) for i, q in enumerate(equation[: d + 1]))
            yield lifted(fmpz_poly([1]).left_shift(d)), lifted(sum(parts, fmpz_poly()))

    return eliminated(images(), (lifted(fmpz_poly()), lifted(-right)), free, rise, degree)


def fractions_of(
    equation: Sequence[fmpz_poly], right: fmpz_poly
) -> tuple[fmpz_poly, FieldPolynomial | None, list[FieldPolynomial]]:
    """A denominator of every rational solution, and the numerators as from `polynomials_of`."""
    poles = [(p, _pole_order(equation, right, p)) for p, _ in equation[-1].factor()[1]]
    degree = sum(p.degree() * order for p, order in poles)
    budget.require("degree", degree, "the degree of a possible denominator")
    denominator = prod((p**order for p, order in poles), start=fmpz_poly([1]))
    divided = DifferentialOperator(equation) * RationalFunction(1, denominator)
    *lowered, side = over_common_denominator([*divided.coefficients, RationalFunction(right)])[0]
    return denominator, *polynomials_of(lowered, side)


def _pole_order(equation: Sequence[fmpz_poly], right: fmpz_poly, p: fmpz_poly) -> int:
    """At a root of p, the image of pᵉ starts with I(e)·p^(e+b), for the indicial polynomial I."""
    field, parts = NumberField(p), {i: _split(q, p) for i, q in enumerate(equation) if q}
    rise = min(power - i for i, (power, _) in parts.items())
    indicial = FieldPolynomial.of(field, [])
    for i, (power, rest) in parts.items():
        if power - i == rise:
            indicial += FieldPolynomial.of(field, [field(rest * p.derivative() ** i)]) * _falling(i)
    exponents = integer_roots(indicial.rational_factor().numer())
    return -min([0, *exponents, _split(right, p)[0] - rise if right else 0])


def _split(q: fmpz_poly, p: fmpz_poly) -> tuple[int, fmpz_poly]:
    """The k and r of q = pᵏ·r, where p does not divide r."""
    k = 0
    while (quotient := RationalFunction(q, p)).denominator.degree() < 1:
        q, k = quotient.numerator, k + 1
    return k, q
