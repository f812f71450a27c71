"""What python-flint leaves out for polynomials over the integers and the rationals.

Each function also takes a `ParametricPolynomial`, and gives FLINT's types where it can.
"""

from collections.abc import Iterable, Sequence
from functools import reduce
from typing import Any

from flint import fmpq_poly, fmpz, fmpz_poly

from dfinite.errors import UndecidedError
from dfinite.rings.atoms import norm
from dfinite.rings.numbers import scalar
from dfinite.rings.parameters import (
    OverParameters,
    ParametricPolynomial,
    Scalar,
    horner,
    is_parametric,
    narrowed,
)


def rational_polynomial(value: object) -> fmpq_poly:
    """A number, a FLINT polynomial or a list of coefficients (constant term first)."""
    if isinstance(value, fmpz_poly | fmpq_poly):
        return fmpq_poly(value)
    if isinstance(value, ParametricPolynomial):
        return value if value.atoms else polynomial_of(value.coeffs())  # type: ignore[return-value]
    return polynomial_of([*map(scalar, value if isinstance(value, list | tuple) else [value])])


def polynomial_of(coefficients: list[Scalar]) -> fmpq_poly:
    """From numbers that are exact already, constant term first."""
    try:
        return fmpq_poly(coefficients)
    except TypeError:
        return ParametricPolynomial.from_coefficients(coefficients)  # type: ignore[return-value]


def integer_polynomial(coefficients: Iterable[Scalar]) -> fmpz_poly:
    """From integers, or polynomials in the parameters over Z."""
    row = list(coefficients)
    try:
        return fmpz_poly(row)
    except TypeError:
        p: fmpz_poly = narrowed(ParametricPolynomial.from_coefficients(row))
        return p


def value_at(p: Any, x: Any) -> Any:
    """p(x), for a number or a polynomial x."""
    return horner(p.coeffs(), x) if isinstance(x, OverParameters) else p(x)


def shifted(polynomial: fmpz_poly, by: int, scale: int = 1) -> fmpz_poly:
    """p(scale·n + by)."""
    return polynomial(fmpz_poly([by, scale])) if (by, scale) != (0, 1) else polynomial


def low_product(p: fmpq_poly, q: fmpq_poly, count: int) -> fmpq_poly:
    """p·q modulo x^count."""
    return q.mul_low(p, count) if isinstance(q, OverParameters) else p.mul_low(q, count)


def low_power(p: Any, exponent: int, count: int) -> Any:
    """p^exponent modulo x^count, for a positive exponent."""
    if not is_parametric(p):
        return p.pow_trunc(exponent, count)
    if exponent == 1:
        return p.truncate(count)
    half = low_power(p, exponent // 2, count)
    square = low_product(half, half, count)
    return low_product(square, p, count) if exponent % 2 else square


def low_inverse(p: Any, count: int) -> Any:
    """1/p modulo x^count, by Newton's iteration, for a p over a field with p(0) ≠ 0."""
    if count < 2:
        return polynomial_of([1 / p[0]])
    half = low_inverse(p, (count + 1) // 2)
    return low_product(half, 2 - low_product(p, half, count), count)


def common_factor(p: Any, q: Any) -> Any:
    """The gcd of two polynomials, of which either may have parameters."""
    return q.gcd(p) if isinstance(q, OverParameters) else p.gcd(q)


def bezout(p: Any, q: Any) -> Any:
    """The monic gcd g, and s and t with s·p + t·q = g."""
    return (ParametricPolynomial.of(p) if is_parametric(q) else p).xgcd(q)


def leads_negatively(p: Any) -> bool:
    return bool((p.top if isinstance(p, OverParameters) else p).leading_coefficient() < 0)


def gcd(polynomials: Iterable[fmpz_poly]) -> fmpz_poly:
    """The greatest common divisor in Z[n], with a positive leading coefficient."""
    common = fmpz_poly()
    for polynomial in polynomials:
        common = common_factor(common, polynomial)
        if common.is_one():
            break
    return common


def lcm(polynomials: Iterable[fmpz_poly]) -> fmpz_poly:
    """A least common multiple in Z[n] of non-zero polynomials."""
    return reduce(lambda a, b: a * (b // common_factor(a, b)), polynomials, fmpz_poly([1]))


def primitive(polynomials: Sequence[fmpz_poly]) -> list[fmpz_poly]:
    """A non-zero vector over its gcd, its last non-zero entry led by a positive number."""
    common = gcd(polynomials)
    if leads_negatively(next(p for p in reversed(polynomials) if p)):
        common = -common
    return [narrowed(p // common) for p in polynomials]


def cleared(polynomials: Sequence[fmpq_poly]) -> list[fmpz_poly]:
    """A non-zero vector times the positive scalar that makes its numbers coprime integers."""
    if is_parametric(*polynomials):
        rows = [ParametricPolynomial.of(p) for p in polynomials]
        common = lcm(ParametricPolynomial.of(p.denom()) for p in rows)  # type: ignore[misc]
        rows = [p * common for p in rows]
        size = ParametricPolynomial.of(gcd(rows)).content()  # type: ignore[arg-type]
        return [narrowed(p / size) for p in rows]
    denominator = reduce(fmpz.lcm, (p.denom() for p in polynomials))
    integral = [p.numer() * (denominator // p.denom()) for p in polynomials]
    content = reduce(fmpz.gcd, (p.content() for p in integral))
    return [p // content for p in integral]


def integer_roots(polynomial: fmpz_poly) -> list[int]:
    """The distinct integer roots of a non-zero polynomial, in increasing order.

    With parameters, they are those that are roots for all values, and for some choice of radicals.
    """
    if is_parametric(polynomial):
        if not (p := norm(polynomial)):
            raise UndecidedError("it is not known whether a coefficient with radicals is zero")
        # They are among those of the coefficient of any one monomial in the parameters.
        first = p.top.monomial(0)[2:]
        row = {int(m[0]): c for m, c in p.top.terms() if m[2:] == first}
        image = fmpz_poly([row.get(j, 0) for j in range(len(p))])
        return [n for n in integer_roots(image) if not p(n)]
    return sorted(int(root) for root, _ in polynomial.roots())


def valuation(polynomial: fmpz_poly | fmpq_poly) -> int:
    """The least exponent in a non-zero polynomial."""
    return next(i for i in range(len(polynomial)) if polynomial[i])
