"""What python-flint leaves out for polynomials over the integers and the rationals."""

from collections.abc import Iterable, Sequence
from functools import reduce
from typing import Any, TypeVar

from flint import fmpq_poly, fmpz, fmpz_poly

from dfinite.rings.numbers import exact

_Factor = TypeVar("_Factor")


def rational_polynomial(value: object) -> fmpq_poly:
    """A number, a FLINT polynomial or a list of coefficients (constant term first)."""
    if isinstance(value, fmpz_poly | fmpq_poly):
        return fmpq_poly(value)
    return fmpq_poly([exact(c) for c in (value if isinstance(value, list | tuple) else [value])])


def shifted(polynomial: fmpz_poly, by: int, scale: int = 1) -> fmpz_poly:
    """p(scale·n + by)."""
    return polynomial(fmpz_poly([by, scale])) if (by, scale) != (0, 1) else polynomial


def gcd(polynomials: Iterable[fmpz_poly]) -> fmpz_poly:
    """The greatest common divisor in Z[n], with a positive leading coefficient."""
    common = fmpz_poly()
    for polynomial in polynomials:
        common = common.gcd(polynomial)
        if common.is_one():
            break
    return common


def lcm(polynomials: Iterable[fmpz_poly]) -> fmpz_poly:
    """A least common multiple in Z[n] of non-zero polynomials."""
    return reduce(lambda a, b: a * (b // a.gcd(b)), polynomials, fmpz_poly([1]))


def balanced_product(factors: Sequence[_Factor]) -> _Factor:
    """The product of one or more polynomials, by halves, so that fast multiplication pays."""
    if not (half := len(factors) // 2):
        return factors[0]
    left: Any = balanced_product(factors[:half])
    product: _Factor = left * balanced_product(factors[half:])
    return product


def primitive(polynomials: Sequence[fmpz_poly]) -> list[fmpz_poly]:
    """A non-zero vector over its gcd, its last non-zero entry led by a positive number."""
    common = gcd(polynomials)
    if next(p for p in reversed(polynomials) if p).leading_coefficient() < 0:
        common = -common
    return [p // common for p in polynomials]


def cleared(polynomials: Sequence[fmpq_poly]) -> list[fmpz_poly]:
    """A non-zero vector times the positive rational that makes its numbers coprime integers."""
    denominator = reduce(fmpz.lcm, (p.denom() for p in polynomials))
    integral = [p.numer() * (denominator // p.denom()) for p in polynomials]
    content = reduce(fmpz.gcd, (p.content() for p in integral))
    return [p // content for p in integral]


def integer_roots(polynomial: fmpz_poly) -> list[int]:
    """The distinct integer roots of a non-zero polynomial, in increasing order."""
    return sorted(int(root) for root, _ in polynomial.roots())


def valuation(polynomial: fmpz_poly | fmpq_poly) -> int:
    """The least exponent in a non-zero polynomial."""
    return next(i for i in range(len(polynomial)) if polynomial[i])
