"""Polynomial and rational solutions of L(y) = right (Abramov, 1989)."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpz_poly

from dfinite import budget
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import InputError, UndecidedError
from dfinite.ore.operators import ShiftOperator
from dfinite.rings.atoms import is_free
from dfinite.rings.dependence import first_relation
from dfinite.rings.number_fields import RATIONALS, FieldPolynomial
from dfinite.rings.polynomials import gcd, shifted
from dfinite.rings.products import balanced_product
from dfinite.rings.rational_function import ZERO, RationalFunction, over_common_denominator
from dfinite.solve.polynomial import solve_polynomial
from dfinite.solve.singularities import singularities, without_low_zeros


@dataclass(frozen=True)
class AffineSolutions:
    """The solutions are `particular` plus any combination of `basis`, over the complex numbers.

    If `particular` is None there is no solution; `basis` still solves the homogeneous equation.
    With parameters, these are the solutions for generic values of them.
    """

    particular: RationalFunction | None
    basis: tuple[RationalFunction, ...]


@budget.scoped
def polynomial_solutions(
    operator: ShiftOperator, right: object = ZERO, *, limits: Limits = IN_FORCE
) -> AffineSolutions:
    """All polynomials y with operator(y) = right, a rational function.

    >>> polynomial_solutions(ShiftOperator([-1, 1]), [1, 2])
    AffineSolutions(particular=n^2, basis=(1,))
    """
    particular, basis = solve_polynomial(*_cleared(operator, right))
    return _over(fmpz_poly([1]), particular, basis)


@budget.scoped
def rational_solutions(
    operator: ShiftOperator, right: object = ZERO, *, limits: Limits = IN_FORCE
) -> AffineSolutions:
    """All rational functions y with operator(y) = right, a rational function.

    >>> rational_solutions(ShiftOperator([[0, -1], [1, 1]]), 1)
    AffineSolutions(particular=1, basis=((1)/(n),))
    """
    return _over(*solve_rational(*_cleared(operator, right)))


def solve_rational(
    coefficients: Sequence[FieldPolynomial], right: FieldPolynomial
) -> tuple[fmpz_poly, FieldPolynomial | None, list[FieldPolynomial]]:
    """A denominator of every rational solution, and the numerators as from `solve_polynomial`."""
    classes = singularities(without_low_zeros([*map(_rational_multiple, coefficients)]))
    runs = [(c.factor, places, power) for c in classes for places, power in c.pole_runs()]
    degree = sum(f.degree() * (places.stop - places.start) * power for f, places, power in runs)
    budget.require("degree", degree, "the degree of a possible denominator")
    poles = [shifted(f, -j) ** power for f, places, power in runs for j in places]
    denominator = balanced_product([fmpz_poly([1]), *poles])
    shifts = [RationalFunction(1, shifted(denominator, i)) for i in range(len(coefficients))]
    scales, common = over_common_denominator(shifts)
    sides = [*(q * scale for q, scale in zip(coefficients, scales, strict=True)), right * common]
    shared = FieldPolynomial(right.field, [gcd(q.rational_factor().numer() for q in sides)])
    *equation, side = (q // shared for q in sides)
    return denominator, *solve_polynomial(equation, side)


def _rational_multiple(p: FieldPolynomial) -> fmpz_poly:
    """The least multiple of p over Q. The p·θ^j span the field over Q(n), so they give 1."""
    if (own := p.rational()) is not None:
        return own.numer()
    multiples = [*(p * p.field.generator**j for j in range(p.field.degree)), p**0]
    return first_relation([RationalFunction(part) for part in q.parts] for q in multiples)[-1]


def _over(
    denominator: fmpz_poly, particular: FieldPolynomial | None, basis: list[FieldPolynomial]
) -> AffineSolutions:
    return AffineSolutions(
        None if particular is None else RationalFunction(particular.parts[0], denominator),
        tuple(RationalFunction(y.parts[0].numer(), denominator) for y in basis),
    )


def _cleared(
    operator: ShiftOperator, right: object
) -> tuple[list[FieldPolynomial], FieldPolynomial]:
    """The coefficients and the right side, over their common denominator."""
    if not isinstance(operator, ShiftOperator):
        raise InputError(f"the operator must be a ShiftOperator, not a {type(operator).__name__}")
    if not operator:
        raise InputError("every coefficient of the recurrence is zero")
    numerators, _ = over_common_denominator([*operator.coefficients, RationalFunction.of(right)])
    if not is_free(*numerators):
        raise UndecidedError(
            "the equation must be rational in its parameters; name the other parts"
        )
    *coefficients, side = (FieldPolynomial(RATIONALS, [p]) for p in numerators)
    return coefficients, side
