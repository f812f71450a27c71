"""Power series roots of P(x, y), which is held as its coefficients of 1, y, y², …."""

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from typing import Any

from flint import fmpq, fmpq_poly, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from dfinite._guess import series_root
from dfinite.budget import report
from dfinite.errors import InputError
from dfinite.rings.parameters import (
    ParametricPlanePolynomial,
    ParametricPolynomial,
    is_parametric,
    narrowed,
)
from dfinite.rings.polynomials import polynomial_of, primitive, rational_polynomial, valuation


def irreducible_curves(polynomials: Sequence[fmpz_poly]) -> list[list[fmpz_poly]]:
    """The distinct irreducible factors of P that involve y."""
    factors = ParametricPlanePolynomial.from_powers(polynomials).top.factor()[1]
    return [primitive(by_powers_of_y(f)) for f, _ in factors if f.degrees()[1]]


def by_powers_of_y(polynomial: fmpz_mpoly) -> list[fmpz_poly]:
    """The coefficients of a polynomial in which only x and y, the first two variables, and
    parameters occur."""
    names = polynomial.context().names()
    if parameters := [name for name in names if not name.isdigit()]:
        plane = fmpz_mpoly_ctx.get((*names[:2], *parameters), "lex")
        curve = ParametricPlanePolynomial(polynomial.project_to_context(plane), plane.constant(1))
        return [*map(narrowed, curve.by_powers())]
    rows = [fmpz_poly() for _ in range(polynomial.degrees()[1] + 1)]
    for (j, i, *_), c in polynomial.terms():
        rows[i][j] = c
    return rows


def isolate(
    curves: Sequence[list[fmpz_poly]], term: Callable[[int], fmpq]
) -> tuple[list[fmpz_poly], int]:
    """The curve on which the series lies, and how many of its coefficients single it out.

    With y = (the first m terms) + x^m·z and the power of x divided out, the degree in z at x = 0
    counts the branches that begin with those terms. A lone branch is a power series over the
    field of the coefficients.
    """
    local = [(curve, _without_x([*map(rational_polynomial, curve)])) for curve in curves]
    known = 0
    while True:
        local = [(curve, q) for curve, q in local if _branches(q)]
        if not local:
            start = f" that begins with the first {known} given coefficients" if known else ""
            raise InputError(f"the algebraic equation has no power series solution{start}")
        if len(local) == 1 and _branches(local[0][1]) == 1:
            return local[0][0], known
        local = [(curve, _advanced(q, term(known))) for curve, q in local]
        known += 1


def rational_branches(curve: list[fmpz_poly]) -> list[list[fmpq]]:
    """The first coefficients of each power series root over the field of the coefficients,
    as many as single it out."""

    def below(q: list[fmpq_poly], start: list[fmpq]) -> list[list[fmpq]]:
        if _branches(q) < 2:
            return [start] * _branches(q)
        roots = (c for c, _ in polynomial_of([p[0] for p in q]).roots())
        return [branch for c in ordered(roots) for branch in below(_advanced(q, c), [*start, c])]

    return below(_without_x([*map(rational_polynomial, curve)]), [])


def expand(curve: Sequence[fmpz_poly], start: Sequence[fmpq], precision: int) -> fmpq_poly:
    """The branch that `start` singles out, modulo x^precision, by Newton's iteration."""
    q = local_equation(curve, start)
    ring: Any = ParametricPolynomial.from_coefficients if is_parametric(*q) else fmpq_poly
    z = series_root(q, [-q[0][0] / q[1][0]], max(precision - len(start), 1), report, ring)
    return (polynomial_of(list(start)) + z.left_shift(len(start))).truncate(precision)


def local_equation(curve: Sequence[fmpz_poly], start: Sequence[fmpq]) -> list[fmpq_poly]:
    """That of z in y = start + x^m·z. Its coefficient of x⁰·z is the only divisor in `expand`."""
    return reduce(_advanced, start, _without_x([*map(rational_polynomial, curve)]))


def ordered(numbers: Iterable[fmpq]) -> list[fmpq]:
    """Rationals in increasing order, and then those with parameters."""
    return sorted(numbers, key=lambda c: (1, str(c)) if is_parametric(c) else (0, c))


def _branches(q: list[fmpq_poly]) -> int:
    return max(i for i, p in enumerate(q) if p[0])


def _advanced(q: list[fmpq_poly], c: fmpq) -> list[fmpq_poly]:
    """Q(x, c + x·z) over its power of x."""
    q = list(q)
    for low in range(len(q) - 1):
        for i in reversed(range(low, len(q) - 1)):
            q[i] = q[i] + c * q[i + 1]
    return _without_x([p.left_shift(i) for i, p in enumerate(q)])


def _without_x(q: list[fmpq_poly]) -> list[fmpq_poly]:
    power = min(valuation(p) for p in q if p)
    return [p.right_shift(power) for p in q]
