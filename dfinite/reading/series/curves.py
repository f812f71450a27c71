"""Polynomials over Z in x, y, z, w and any parameters, in which radicals are eliminated.

A function y is a root of one in x and y. The function that an equation defines is w. Each
polynomial has its own parameters, so two meet only through the functions here.
"""

from collections.abc import Sequence

from flint import fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from dfinite.rings.parameters import ParametricPlanePolynomial, is_parametric

# The first two names are those of the variables of a `ParametricPlanePolynomial`.
_RING = fmpz_mpoly_ctx.get(("0", "1", "2", "3"), "lex")
X, Y, Z, W = _RING.gens()


def _together(*polynomials: fmpz_mpoly) -> Sequence[fmpz_mpoly]:
    if all(p.context() is _RING for p in polynomials):
        return polynomials
    names = sorted({name for p in (X, *polynomials) for name in p.context().names()})
    return [p.project_to_context(fmpz_mpoly_ctx.get(tuple(names), "lex")) for p in polynomials]


def curve_of(rows: Sequence[fmpz_poly]) -> fmpz_mpoly:
    """Σ rows[j](x)·yʲ, for rows with no denominator."""
    if not is_parametric(*rows):
        return _RING.from_dict(
            {(i, j, 0, 0): c for j, p in enumerate(rows) for i, c in enumerate(p.coeffs())}
        )
    return _together(ParametricPlanePolynomial.from_powers(rows).top)[0]


def at(curve: fmpz_mpoly, *images: fmpz_mpoly) -> fmpz_mpoly:
    """With these four for x, y, z and w."""
    curve, *inner = _together(curve, *images)
    return curve.compose(*inner, *curve.context().gens()[4:])


def is_zero(curve: fmpz_mpoly | None) -> bool:
    """Whether it is y, the curve of the function 0."""
    return curve is not None and curve == curve.context().gen(1)


def eliminated(equation: fmpz_mpoly, relation: fmpz_mpoly) -> fmpz_mpoly:
    """An equation for y, where z is a root of `equation` and relation(x, y, z) = 0."""
    equation, relation = _together(at(equation, X, Z, Z, W), relation)
    return equation.resultant(relation, "2")


def of_quotient(curve: fmpz_mpoly) -> fmpz_mpoly:
    """The relation that says that y/z is a root."""
    degree = curve.degrees()[1]
    return curve.context().from_dict(
        {(i, j, degree - j, *rest): c for (i, j, _, *rest), c in curve.terms()}
    )


def of_derivative(curve: fmpz_mpoly) -> fmpz_mpoly:
    """An equation for the derivative of a root."""
    by_x, by_y = (at(curve.derivative(i), X, Z, Z, W) for i in (0, 1))
    return eliminated(curve, by_y * curve.context().gen(1) + by_x)
