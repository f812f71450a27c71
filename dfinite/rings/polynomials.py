"""What python-flint leaves out for polynomials over the integers and the rationals.

Each function also takes a `ParametricPolynomial`, and gives FLINT's types where it can.
"""

from collections.abc import Iterable, Sequence
from functools import reduce
from typing import Any

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly, nmod_poly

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

# From this degree on, roots and factors are first sought modulo the prime.
_LONG, _PRIME = 80, 2**31 - 1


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
    if polynomial.degree() >= _LONG:
        # Fujiwara: each root is below 2·max |p_(d-j)/p_d|^(1/j). If small, it shows as a residue.
        top, *others = (c.bit_length() for c in reversed(polynomial.coeffs()))
        if all(bits - top < 27 * j for j, bits in enumerate(others, 1)):
            half = _PRIME // 2
            near = ((r + half) % _PRIME - half for r in _roots_modulo(polynomial))
            return sorted(n for n in near if not polynomial(n))
    return sorted(int(root) for root, _ in polynomial.roots())


def _roots_modulo(p: fmpz_poly) -> list[int]:
    return [int(root) for root, _ in nmod_poly(p // p.content(), _PRIME).roots()]


def factorisation(p: fmpz_poly) -> tuple[fmpz, list[tuple[fmpz_poly, int]]]:
    """`p.factor()`. A long coefficient of a recurrence tends to be a few small linear factors times
    an irreducible, which is then seen modulo primes, with no lifting of its long numbers."""
    if p.degree() < _LONG or is_parametric(p):
        return p.factor()
    content = p.content() * (-1 if leads_negatively(p) else 1)
    rest, factors = p // content, []
    for root in _roots_modulo(rest):
        if f := _linear_factor(root):
            multiplicity = 0
            while not rest(fmpq(-f[0], f[1])):
                rest, multiplicity = rest // f, multiplicity + 1
            factors += [(f, multiplicity)] * bool(multiplicity)
    return content, factors + ([(rest, 1)] if _is_irreducible(rest) else rest.factor()[1])


def _linear_factor(root: int) -> fmpz_poly | None:
    """The small q·n - p with this root modulo the prime, by Euclid's algorithm."""
    (r, t), (p, q) = (_PRIME, 0), (root, 1)
    while p >= 2**15:
        (r, t), (p, q) = (p, q), (r % p, t - r // p * q)
    return fmpz_poly([-p, q]) * (1 if q > 0 else -1) if abs(q) < 2**10 else None


def _is_irreducible(p: fmpz_poly) -> bool:
    """A factor's degree is a sum of those modulo any prime (Musser, 1978). False says nothing."""
    possible, degree = -1, p.degree()
    for prime in (q for q in range(101, 200) if degree > 0 and fmpz(q).is_prime()):
        if (image := nmod_poly(p, prime)).degree() == degree:
            sums = 1
            for f, multiplicity in image.factor()[1]:
                for _ in range(multiplicity):
                    sums |= sums << f.degree()
            if (possible := possible & sums) == 1 | 1 << degree:
                return True
    return False


def valuation(polynomial: fmpz_poly | fmpq_poly) -> int:
    """The least exponent in a non-zero polynomial."""
    return next(i for i in range(len(polynomial)) if polynomial[i])
