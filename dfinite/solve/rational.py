"""Polynomial and rational solutions of L(y) = right (Abramov, 1989)."""

from dataclasses import dataclass
from math import prod

from flint import fmpz_poly

from dfinite import budget
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import InputError
from dfinite.ore.operators import ShiftOperator
from dfinite.rings.number_fields.field_polynomial import FieldPolynomial
from dfinite.rings.number_fields.number_field import RATIONALS
from dfinite.rings.polynomials import lcm, shifted
from dfinite.rings.rational_function import ZERO, RationalFunction
from dfinite.solve.polynomial import solve_polynomial
from dfinite.solve.singularities import singularities


@dataclass(frozen=True)
class AffineSolutions:
    """The solutions are `particular` plus any combination of `basis`, over the complex numbers.

    If `particular` is None there is no solution; `basis` still solves the homogeneous equation.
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
    *coefficients, side = (FieldPolynomial(RATIONALS, [p]) for p in _cleared(operator, right))
    particular, basis = solve_polynomial(coefficients, side)
    return AffineSolutions(
        None if particular is None else RationalFunction(particular.parts[0]),
        tuple(RationalFunction(y.parts[0].numer()) for y in basis),
    )


@budget.scoped
def rational_solutions(
    operator: ShiftOperator, right: object = ZERO, *, limits: Limits = IN_FORCE
) -> AffineSolutions:
    """All rational functions y with operator(y) = right, a rational function.

    >>> rational_solutions(ShiftOperator([[0, -1], [1, 1]]), 1)
    AffineSolutions(particular=1, basis=((1)/(n),))
    """
    classes = singularities(without_low_zeros(_cleared(operator, right)[:-1]))
    runs = [(c.factor, places, power) for c in classes for places, power in c.pole_runs()]
    degree = sum(f.degree() * (places.stop - places.start) * power for f, places, power in runs)
    budget.require("degree", degree, "the degree of a possible denominator")
    poles = (shifted(f, -j) ** power for f, places, power in runs for j in places)
    scale = RationalFunction(1, prod(poles, start=fmpz_poly([1])))
    numerators = polynomial_solutions(operator * ShiftOperator([scale]), right)
    return AffineSolutions(
        None if numerators.particular is None else numerators.particular * scale,
        tuple(y * scale for y in numerators.basis),
    )


def without_low_zeros(coefficients: list[fmpz_poly]) -> list[fmpz_poly]:
    """The same equation, re-indexed so that the coefficient of its term a(n) is not zero."""
    lowest = next(i for i, p in enumerate(coefficients) if p)
    return [shifted(p, -lowest) for p in coefficients[lowest:]]


def _cleared(operator: ShiftOperator, right: object) -> list[fmpz_poly]:
    """The coefficients and then the right side, over their common denominator."""
    if not isinstance(operator, ShiftOperator):
        raise InputError(f"the operator must be a ShiftOperator, not a {type(operator).__name__}")
    if not operator:
        raise InputError("every coefficient of the recurrence is zero")
    functions = [*operator.coefficients, RationalFunction.of(right)]
    common = lcm(f.denominator for f in functions)
    return [f.numerator * (common // f.denominator) for f in functions]
