"""Whether the only formal solution with some behaviour at infinity is hypergeometric.

When a behaviour has room for one solution, the equation determines the expansion of
t(n+1)/t(n) in 1/n. What is left is to see whether that is a rational function, by Euclid's
algorithm (Padé approximation). No factors are searched, and no field but Q(Z, d) is needed.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from dfinite.budget import report
from dfinite.rings.number_fields.field_polynomial import FieldPolynomial
from dfinite.solve.hypergeometric.infinity import Behaviour
from dfinite.solve.reduction import PRIME, reductions

# Makes a polynomial from its coefficients, over a number field or modulo a prime.
_Ring = Callable[[list[Any]], Any]


def modular_degree(behaviour: Behaviour, bound: int, least: int = PRIME) -> int | None:
    """None if t(n+1)/(Z·n^k·t(n)) is not a quotient of polynomials of degree ≤ `bound`.

    That answer is a proof, at any prime. We divide only by numbers whose images are not zero, or
    else go on to the next prime, so we compute the image of the true series. A true quotient
    solves linear conditions on that series, whose image `_convergent` finds to have no solution.

    Any other answer is the degree modulo the prime, which is only a hint.
    """
    for reduction in reductions(behaviour.base.field, least):
        with suppress(ZeroDivisionError):
            base, exponent = map(reduction.number, (behaviour.base, behaviour.exponent))
            quotient = _convergent(
                *_series(behaviour, reduction.ring, base, exponent, bound), bound
            )
            break
    return None if quotient is None else int(quotient[1].degree())


def exact_ratio(behaviour: Behaviour, bound: int) -> tuple[FieldPolynomial, FieldPolynomial] | None:
    """The only candidate for t(n+1)/t(n) within the bound, which the caller has to check."""
    ring = partial(FieldPolynomial.of, behaviour.base.field)
    quotient = _convergent(
        *_series(behaviour, ring, behaviour.base, behaviour.exponent, bound), bound
    )
    if quotient is None:
        return None
    above, below = (ring([0, 1]) ** max(e, 0) for e in (behaviour.slope, -behaviour.slope))
    return quotient[0] * above * behaviour.base, quotient[1] * below


def _series(
    behaviour: Behaviour, ring: _Ring, base: Any, exponent: Any, bound: int
) -> tuple[Any, Any]:
    """The polynomial parts of n^(M-d)·y(n+1) and n^(M-d)·y(n), where M = 2·bound + 2.

    Here y = Σ_j c_j·n^(d-j) is the formal solution t/(Γ(n)^k·Zⁿ), with c_0 = 1. A series is
    kept as its polynomial part, so that going from (n+i)^(d-j) to the next is a floor division.
    """
    length, top = 2 * bound + 2, max(q.degree() for q in behaviour.coefficients)
    extra = top - behaviour.rise
    binomials = [base**0]
    for j in range(length + extra):
        binomials.append(binomials[-1] * (exponent - j) / (j + 1))

    def power(i: int, precision: int) -> Any:
        """n^precision·(1 + i/n)^d."""
        step = base**0 * i
        return ring([binomials[j] * step**j for j in range(precision, -1, -1)])

    scale, zero = ring([0] * top + [1]), ring([])
    images = [
        ring(q.coeffs()) * base**i * power(i, length + extra) // scale
        for i, q in enumerate(behaviour.coefficients)
    ]
    steps = [ring([i, 1]) for i in range(len(images))]
    residual, series = sum(images, zero), [base**0]
    following = monomial = power(1, length)
    for j in range(1, length + 1):
        images = [image // step for image, step in zip(images, steps, strict=True)]
        image, monomial = sum(images, zero), monomial // steps[1]
        series.append(-residual[length - j] / image[length - j])
        residual += image * series[-1]
        following += monomial * series[-1]
        report("expanding a solution at infinity", j, length)
    return following, ring(series[::-1])


def _convergent(above: Any, below: Any, bound: int) -> tuple[Any, Any] | None:
    """U and V ≠ 0 with deg V ≤ bound and deg(V·above - U·below) < bound, if there are any.

    As deg(below) > 2·bound, every such pair is a multiple of the first row of the extended
    Euclidean algorithm whose remainder is that small.
    """
    previous, remainder, earlier, cofactor = below, above, below * 0, below**0
    while remainder.degree() >= bound:
        quotient, rest = divmod(previous, remainder)
        scale = 1 / rest.leading_coefficient() if rest else 1
        previous, remainder = remainder, rest * scale
        earlier, cofactor = cofactor, (earlier - quotient * cofactor) * scale
    if cofactor.degree() > bound:
        return None
    return (cofactor * above - remainder) // below, cofactor
