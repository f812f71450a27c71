"""Polynomial and rational solutions of L(y) = right (Abramov, 1989).

Those of a differential equation are found in `differential`.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpz_poly

from dfinite import budget
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import InputError, UndecidedError
from dfinite.ore.operators import DifferentialOperator, OreOperator
from dfinite.rings.atoms import is_free
from dfinite.rings.dependence import first_relation
from dfinite.rings.number_fields import RATIONALS, FieldPolynomial
from dfinite.rings.polynomials import gcd, shifted
from dfinite.rings.products import balanced_product
from dfinite.rings.rational_function import ZERO, RationalFunction, over_common_denominator
from dfinite.solve.differential import fractions_of, polynomials_of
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
    operator: OreOperator, right: object = ZERO, *, limits: Limits = IN_FORCE
) -> AffineSolutions:
    """All polynomials y with operator(y) = right.

    Args:
        operator: A `ShiftOperator` or a `DifferentialOperator`.
        right: A rational function, by default 0. A list gives a polynomial, constant term first.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        A `particular` solution, or None if there is none, and a `basis` of the solutions with the
        right side 0. With parameters, these are the solutions for their generic values.

    Example:
        >>> from dfinite import DifferentialOperator, ShiftOperator, polynomial_solutions
        >>> polynomial_solutions(ShiftOperator([-1, 1]), [1, 2])
        AffineSolutions(particular=n^2, basis=(1,))
        >>> polynomial_solutions(DifferentialOperator([4, [0, -2], 1])).basis
        (2*x^2 + (-1),)
    """
    equation, side = _cleared(operator, right)
    if isinstance(operator, DifferentialOperator):
        return _over(operator, fmpz_poly([1]), *polynomials_of(equation, side))
    return _over(operator, fmpz_poly([1]), *solve_polynomial(*_over_q(equation, side)))


@budget.scoped
def rational_solutions(
    operator: OreOperator, right: object = ZERO, *, limits: Limits = IN_FORCE
) -> AffineSolutions:
    """All rational functions y with operator(y) = right.

    Args:
        operator: A `ShiftOperator` or a `DifferentialOperator`.
        right: A rational function, by default 0. A list gives a polynomial, constant term first.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        A `particular` solution, or None if there is none, and a `basis` of the solutions with the
        right side 0. With parameters, these are the solutions for their generic values.

    Example:
        >>> from dfinite import ShiftOperator, rational_solutions
        >>> rational_solutions(ShiftOperator([[0, -1], [1, 1]]), 1)
        AffineSolutions(particular=1, basis=((1)/(n),))
    """
    equation, side = _cleared(operator, right)
    if isinstance(operator, DifferentialOperator):
        return _over(operator, *fractions_of(equation, side))
    return _over(operator, *solve_rational(*_over_q(equation, side)))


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
    operator: OreOperator,
    denominator: fmpz_poly,
    particular: FieldPolynomial | None,
    basis: list[FieldPolynomial],
) -> AffineSolutions:
    return AffineSolutions(
        None if particular is None else operator.field(particular.parts[0], denominator),
        tuple(operator.field(y.parts[0].numer(), denominator) for y in basis),
    )


def _cleared(operator: OreOperator, right: object) -> tuple[list[fmpz_poly], fmpz_poly]:
    """The coefficients and the right side, over their common denominator."""
    if not isinstance(operator, OreOperator):
        kind = type(operator).__name__
        raise InputError(
            f"the operator must be a ShiftOperator or a DifferentialOperator, not a {kind}"
        )
    if not operator:
        raise InputError("every coefficient of the equation is zero")
    numerators, _ = over_common_denominator([*operator.coefficients, operator.field.of(right)])
    if not is_free(*numerators):
        raise UndecidedError(
            "the equation must be rational in its parameters; name the other parts"
        )
    return numerators[:-1], numerators[-1]


def _over_q(
    equation: list[fmpz_poly], side: fmpz_poly
) -> tuple[list[FieldPolynomial], FieldPolynomial]:
    return [FieldPolynomial(RATIONALS, [p]) for p in equation], FieldPolynomial(RATIONALS, [side])
