"""How a hypergeometric solution can behave at infinity: t(n+1)/t(n) = Z·n^k·(1 + d/n + …).

When a behaviour has room for one solution, the equation determines the whole expansion of that
ratio. What is left is to see whether it is a rational function, by Euclid's algorithm (Padé
approximation). No factors are searched, and no field but Q(Z, d) is needed.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

from flint import fmpq, fmpz_poly

from dfinite.budget import report
from dfinite.rings.number_fields import (
    RATIONALS,
    Algebraic,
    FieldPolynomial,
    NumberField,
    adjoin,
    embedded,
    factor,
)
from dfinite.rings.polynomials import integer_polynomial
from dfinite.solve.generic import floor
from dfinite.solve.polynomial import Ratio, indicial, twisted
from dfinite.solve.reduction import PRIME, reductions
from dfinite.solve.singularities import Singularity, mean_root


@dataclass(frozen=True)
class Behaviour:
    """Solutions like Γ(n)^slope·baseⁿ·n^(exponent-j), for integers j ≥ 0, and their conjugates.

    Base and exponent generate their field. At most `room` such solutions are independent: in
    echelon form their exponents differ, and each is a root of the indicial polynomial.
    `coefficients` is the equation of t/Γ(n)^slope, which takes baseⁿ·n^d to order n^(d+rise).
    """

    slope: int
    base: Algebraic
    exponent: Algebraic
    room: int
    coefficients: tuple[fmpz_poly, ...]
    rise: int


def edges(coefficients: Sequence[fmpz_poly]) -> Iterator[tuple[fmpq, fmpz_poly]]:
    """Each slope k of the Newton polygon, with the polynomial whose roots are the constants Z.

    The term p_i(n)·t(n+i)/t(n) has degree deg p_i + i·k, and the highest terms must cancel.
    """
    degrees, i = {j: p.degree() for j, p in enumerate(coefficients) if p}, 0
    while slopes := {j: fmpq(degrees[i] - d, j - i) for j, d in degrees.items() if j > i}:
        slope = min(slopes.values())
        edge = [i, *(j for j in slopes if slopes[j] == slope)]
        span = range(i, edge[-1] + 1)
        row = [coefficients[j][degrees[j]] if j in edge else 0 for j in span]
        yield slope, integer_polynomial(row)
        i = edge[-1]


def behaviours(coefficients: Sequence[fmpz_poly]) -> Iterator[Behaviour]:
    """Every behaviour of a hypergeometric solution is conjugate to exactly one of these.

    A rational function has an integer degree k and an expansion in 1/n. So t/(Γ(n)^k·Zⁿ) is
    formally n^d times a series in 1/n, and d is a root of the indicial polynomial.
    """
    for slope, characteristic in edges(coefficients):
        if slope.q != 1:
            continue
        k = int(slope.p)
        top, bottom = (FieldPolynomial.of(RATIONALS, [0, 1]) ** max(e, 0) for e in (k, -k))
        level = tuple(q.parts[0].numer() for q in twisted(coefficients, top, bottom))
        for minimal, multiplicity in characteristic.factor()[1]:
            field = NumberField(minimal)
            # With Z of multiplicity m, Q_m has full degree: only m+1 coefficients count.
            unused = max(0, max(q.degree() for q in level) - multiplicity)
            heads = [FieldPolynomial(field, [q.right_shift(unused)]) for q in level]
            rise, polynomial = indicial([q * field.generator**i for i, q in enumerate(heads)])
            for highest, room in _exponent_classes(polynomial):
                image, exponent = adjoin(highest)
                base = embedded(field.generator, image)
                yield Behaviour(k, base, exponent, room, level, rise + unused)


def _exponent_classes(polynomial: FieldPolynomial) -> list[tuple[FieldPolynomial, int]]:
    """Among irreducible factors that are integer shifts of each other: the highest, and a count."""
    classes: dict[FieldPolynomial, list[int]] = {}
    for f, _ in factor(polynomial):
        place = central_shift(f)
        classes.setdefault(f.shifted(place), []).append(place)
    return [(f.shifted(-max(places)), len(places)) for f, places in classes.items()]


def central_shift(monic: FieldPolynomial) -> int:
    """The j for which the roots of f(n+j), with their conjugates, have their mean in [0, 1)."""
    return floor(-monic[monic.degree() - 1].trace() / (monic.degree() * monic.field.degree))


def degree_bound(behaviour: Behaviour, classes: Sequence[Singularity]) -> int:
    """A bound on deg C in Petkovšek's form; negative if no solution behaves in this way.

    Fuchs's relations say that deg A - deg B = k and deg C = d + Σ roots of A - Σ roots of B.
    Average the second over the Galois group: d becomes the mean of its conjugates, and each root
    the mean of the roots of its minimal polynomial. The bound is the best choice among those.
    """
    tops: list[fmpq] = []
    bottoms: list[fmpq] = []
    for c in classes:
        for roots, places in ((tops, c.trailing), (bottoms, c.leading)):
            for j, multiplicity in places.items():
                roots += [mean_root(c.factor) + j] * (multiplicity * c.factor.degree())
    gains, losses = sorted(tops, reverse=True), sorted(bottoms)
    above, below = max(behaviour.slope, 0), max(-behaviour.slope, 0)
    if above > len(gains) or below > len(losses):
        return -1
    best = behaviour.exponent.trace() / behaviour.exponent.field.degree
    best += sum(gains[:above], fmpq()) - sum(losses[:below], fmpq())
    best += sum(a - b for a, b in zip(gains[above:], losses[below:], strict=False) if a > b)
    return int(best.floor())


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
            series = _series(behaviour, reduction.ring, base, exponent, bound)
            quotient = _convergent(*series, bound)
            break
    return None if quotient is None else int(quotient[1].degree())


def exact_ratio(behaviour: Behaviour, bound: int) -> Ratio | None:
    """The only candidate for t(n+1)/t(n) within the bound, which the caller has to check."""
    ring = partial(FieldPolynomial.of, behaviour.base.field)
    series = _series(behaviour, ring, behaviour.base, behaviour.exponent, bound)
    if (quotient := _convergent(*series, bound)) is None:
        return None
    above, below = (ring([0, 1]) ** max(e, 0) for e in (behaviour.slope, -behaviour.slope))
    return Ratio.of(quotient[0] * above * behaviour.base, quotient[1] * below)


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
        report("looking for a rational quotient", cofactor.degree(), bound)
        quotient, rest = divmod(previous, remainder)
        scale = 1 / rest.leading_coefficient() if rest else 1
        previous, remainder = remainder, rest * scale
        earlier, cofactor = cofactor, (earlier - quotient * cofactor) * scale
    if cofactor.degree() > bound:
        return None
    return (cofactor * above - remainder) // below, cofactor
