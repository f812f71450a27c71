"""Creative telescoping: Gosper (1978) and Zeilberger (1990). The identities here are formal."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import combinations, count, zip_longest
from math import prod

from flint import fmpq_mpoly, fmpz_poly

from dfinite import budget
from dfinite.budget import report
from dfinite.errors import UndecidedError
from dfinite.rings.atoms import is_integer
from dfinite.rings.dependence import first_relation
from dfinite.rings.polynomials import common_factor, gcd, primitive, rational_polynomial
from dfinite.rings.rational_function import ONE, ZERO, RationalFunction, over_common_denominator
from dfinite.sums.plane import UNIT, K, N, Quotient, by_powers_of_k, lifted, moved, zero_lines
from dfinite.sums.summand import Summand

# The coefficients of 1, k, k², … in Q(n)[k].
_Vector = list[RationalFunction]
# A polynomial v, and an x for which v - φ(x) is what v was at first.
_Row = tuple[_Vector, _Vector]
# How far cancellation may raise the degree of a certificate before a higher order is tried instead.
_MODEST = 24


@dataclass(frozen=True)
class Telescoper:
    """Σ_i p_i(n)·F(n+i, k)·b(k) = G(n, k+1) - G(n, k), where G = H·Σ_t flux_t·b(k+t).

    H is the pure part of F, so that the zeros of F's numerator are no poles of the flux. The
    sequence b is 1, or any solution of a given recurrence.
    """

    polynomials: tuple[fmpz_poly, ...]
    flux: tuple[Quotient, ...]

    def holds_for(self, term: Summand, recurrence: Sequence[fmpq_mpoly] = (-UNIT, UNIT)) -> bool:
        """Whether the coefficient of each H·b(k+t) is an identity of rational functions."""
        ratio, first = term.pure_ratio(0, 1), Quotient(0 * K, UNIT)
        for p, shift in zip(self.polynomials, _shifts(term, len(self.polynomials)), strict=True):
            first += Quotient(lifted(rational_polynomial(-p)), UNIT) * shift
        *lower, last = (c.shifted(0, 1).cancelling(ratio) for c in self.flux)
        return not any(
            (own + Quotient(-c.top, c.bottom) + last * Quotient(-q, recurrence[-1])).top
            for own, c, q in zip([first, *lower], self.flux, recurrence, strict=False)
        )


def zeilberger(
    term: Summand, *, least: bool = True, weight: Sequence[fmpz_poly] | None = None
) -> Telescoper:
    """The telescoper of least order. One exists for a proper term (Wilf and Zeilberger, 1992).

    Unless `least`, a higher order is preferred to a huge certificate: that of C(200-n,k)·C(n,k)
    has degree about 200 at order 0, and is tiny at order 1. `weight` is the recurrence of b.
    """
    zero_lines(term.rational.bottom)
    for order in count():
        budget.require("order", order, "the order of the sum's recurrence")
        report("telescoping", order)
        found = _weighted(term, order, weight) if weight else gosper(term, order, modest=not least)
        if found:
            break
    assert found
    return found


def gosper(term: Summand, order: int = 0, *, modest: bool = False) -> Telescoper | None:
    """A telescoper of at most this order, or None if there is none. Order 0 is an antidifference.

    Write F(n+i, k) = u_i·H/D, and (a/b)·c(k+1)/c(k) for the ratio in k of H/D. Then
    G = b(k-1)·x/c·H/D, for a polynomial x with φ(x) = a·x(k+1) - b(k-1)·x(k) = c·Σ p_i·u_i.
    If `modest`, an x of far higher degree than the right side is not sought.
    """
    tops, common = _cleared(_shifts(term, order + 1))
    ratio = term.pure_ratio(0, 1).cancelling(Quotient(common, moved(common, 0, 1)))
    a, b, c = _chains(ratio.top, ratio.bottom, longest=False)
    b = moved(b, 0, -1)
    sides = [_vector(c * top) for top in tops]
    usual, cancelling = _degrees(a, b, max(map(len, sides)) - 1)
    degree = usual if modest and cancelling > usual + _MODEST else max(usual, cancelling)
    if (found := _solved({1: a, 0: -b}, sides, degree)) is None:
        return None
    telescoper = Telescoper(found[0], (found[1].cancelling(Quotient(b, c * common)),))
    return _checked(telescoper, telescoper.holds_for(term))


def _weighted(term: Summand, order: int, weight: Sequence[fmpz_poly]) -> Telescoper | None:
    """One for F·b, where Σ l_j(k)·b(k+j) = 0. It may be missed at the least order.

    If Σ p_i·F(n+i, k) = Σ l_j(k-j)·(R·H)(k-j), the adjoint at R·H, then Lagrange's identity gives
    the flux (Abramov and van Hoeij, 1999). The denominator of R is Abramov's (1995).
    """
    recurrence, r = [lifted(rational_polynomial(p)).compose(K, N) for p in weight], len(weight) - 1
    adjoint = [
        term.pure_ratio(0, -j).cancelling(Quotient(moved(q, 0, -j), UNIT))
        for j, q in enumerate(recurrence)
    ]
    shifts = _shifts(term, order + 1)
    tops, _ = _cleared([*adjoint, *shifts])
    poles = _chains(moved(tops[0], 0, 1), moved(tops[r], 0, r), longest=True)[2]
    lowered = [q.cancelling(Quotient(UNIT, moved(poles, 0, -j))) for j, q in enumerate(adjoint)]
    tops, _ = _cleared([*lowered, *shifts])
    operator, sides = {-j: tops[j] for j in range(r + 1)}, [*map(_vector, tops[r + 1 :])]
    # The degree of the image of kᵈ is d + gain, unless its leading terms cancel.
    moments = (sum((q * j**m for j, q in operator.items()), 0 * K) for m in range(r + 1))
    gain = max(int(p.degrees()[1]) - m for m, p in enumerate(moments) if p)
    if (found := _solved(operator, sides, max(max(map(len, sides)) - gain, r))) is None:
        return None
    flux = [Quotient(0 * K, UNIT)] * r
    for t, j in combinations(range(r + 1), 2):
        part = found[1].cancelling(Quotient(-recurrence[j], poles)).shifted(0, t - j)
        flux[t] = (flux[t] + part.cancelling(term.pure_ratio(0, t - j))).reduced()
    telescoper = Telescoper(found[0], tuple(flux))
    return _checked(telescoper, telescoper.holds_for(term, recurrence))


def _checked(telescoper: Telescoper, holds: bool) -> Telescoper:
    if not holds:
        raise UndecidedError("the certificate of the sum did not pass its check")
    return telescoper


def _cleared(quotients: list[Quotient]) -> tuple[list[fmpq_mpoly], fmpq_mpoly]:
    common = reduce(lambda p, q: p * (q / common_factor(p, q)), (q.bottom for q in quotients))
    return [q.top * (common / q.bottom) for q in quotients], common


def _solved(
    operator: dict[int, fmpq_mpoly], sides: list[_Vector], degree: int
) -> tuple[tuple[fmpz_poly, ...], Quotient] | None:
    """The p_i, and the polynomial x in k, for which Σ operator[j]·x(k+j) = Σ p_i·sides[i]."""
    budget.require("degree", degree, "the degree of the sum's certificate")
    pivots: dict[int, _Row] = {}
    for d in range(degree + 1):
        report("telescoping", d, degree + 1)
        image = _vector(sum((q * (K + j) ** d for j, q in operator.items()), 0 * K))
        x = [*[ZERO] * d, ONE]
        if len(image) - 1 in pivots:
            image, x = _reduced((image, x), pivots)
        if image:
            pivots[len(image) - 1] = image, x
    rows = [_reduced((side, []), pivots) for side in sides]
    if (relation := _relation([rest for rest, _ in rows])) is None:
        return None
    x = []
    for p, (_, part) in zip(relation, rows, strict=False):
        x = _minus(x, RationalFunction(p), part)
    return tuple(relation), _quotient(x)


def _relation(vectors: list[_Vector]) -> list[fmpz_poly] | None:
    """The first one. The vectors have large contents, which the elimination does without."""
    width, rows, scales = max(map(len, vectors)), [], []
    for vector in vectors:
        numerators, common = over_common_denominator(vector)
        content = gcd(numerators) or ONE.numerator
        rows.append([RationalFunction(p // content) for p in numerators])
        scales.append(RationalFunction(common, content))
    try:
        relation = first_relation([*row, *[ZERO] * (width - len(row))] for row in rows)
    except ValueError:
        return None
    scaled = [scale * p for p, scale in zip(relation, scales, strict=False)]
    return primitive(over_common_denominator(scaled)[0])


def _shifts(term: Summand, number: int) -> list[Quotient]:
    """F(n+i, k)/H(n, k), for i below `number`."""
    return [(term.rational.shifted(i, 0) * term.pure_ratio(i, 0)).reduced() for i in range(number)]


def _chains(
    a: fmpq_mpoly, b: fmpq_mpoly, *, longest: bool
) -> tuple[fmpq_mpoly, fmpq_mpoly, fmpq_mpoly]:
    """The same quotient as (a/b)·c(k+1)/c(k), with a(k) prime to b(k+h) for all h > 0.

    Factors are paired from the `longest` distance down, or else from the shortest up.
    """
    c = UNIT
    above, below = ([pair for pair in p.factor()[1] if pair[0].degrees()[1]] for p in (a, b))
    pairs = sorted(
        (h, i, j)
        for i, (f, _) in enumerate(above)
        for j, (g, _) in enumerate(below)
        if (h := _distance(f, g)) > 0
    )
    left, right = (Counter({i: int(e) for i, (_, e) in enumerate(f)}) for f in (above, below))
    for h, i, j in reversed(pairs) if longest else pairs:
        if e := min(left[i], right[j]):
            left[i] -= e
            right[j] -= e
            f = above[i][0] ** e
            degree = int(c.degrees()[1] + h * f.degrees()[1])
            budget.require("degree", degree, "the degree of the sum's certificate")
            a, b = a / f, b / moved(f, 0, -h)
            c *= prod((moved(f, 0, -s) for s in range(1, h + 1)), start=UNIT)
    return a, b, c


def _distance(f: fmpq_mpoly, g: fmpq_mpoly) -> int:
    """The integer h for which f(k) is a constant times g(k+h), or 0."""
    if f.degrees() != g.degrees():
        return 0
    u, v = f, g
    for _ in range(f.degrees()[1] - 1):
        u, v = u.derivative(1), v.derivative(1)
    # Both are now linear in k, and h is the difference of their roots.
    slope, other = u.derivative(1), v.derivative(1)
    if (gap := u * other - v * slope).degrees() != (unit := slope * other).degrees():
        return 0
    if not is_integer(h := gap.leading_coefficient() / unit.leading_coefficient()):
        return 0
    return int(h) * (moved(g, 0, int(h)) * f.leading_coefficient() == f * g.leading_coefficient())


def _degrees(a: fmpq_mpoly, b: fmpq_mpoly, right: int) -> tuple[int, int]:
    """Two bounds for an x for which a·x(k+1) - b·x(k) has degree at most `right`: the usual one,
    and the degree at which the leading terms cancel."""
    total, difference = _vector(a + b), _vector(a - b)
    if len(difference) >= len(total):
        return (usual := right - len(difference) + 1), usual
    second = difference[-1] if difference and len(difference) == len(total) - 1 else ZERO
    return max(right - len(total) + 2, 0), _integer(second * -2 / total[-1]) or 0


def _integer(f: RationalFunction) -> int | None:
    whole = f.denominator.is_one() and f.numerator.degree() < 1 and not f.is_parametric
    return int(f.numerator[0]) if whole else None


def _reduced(row: _Row, pivots: dict[int, _Row]) -> _Row:
    rest, x = row
    for power in reversed(range(len(rest))):
        if power in pivots and power < len(rest) and rest[power]:
            report("telescoping", len(pivots) - power, len(pivots))
            image, source = pivots[power]
            scale = rest[power] / image[power]
            rest, x = _minus(rest, scale, image), _minus(x, scale, source)
    return rest, x


def _minus(u: _Vector, scale: RationalFunction, v: _Vector) -> _Vector:
    difference = [s - scale * t if t else s for s, t in zip_longest(u, v, fillvalue=ZERO)]
    while difference and not difference[-1]:
        difference.pop()
    return difference


def _vector(p: fmpq_mpoly) -> _Vector:
    return [RationalFunction(c) for c in by_powers_of_k(p)]


def _quotient(x: _Vector) -> Quotient:
    numerators, common = over_common_denominator(x)
    parts = (lifted(rational_polynomial(p)) for p in numerators)
    return Quotient(
        sum((p * K**j for j, p in enumerate(parts)), 0 * K), lifted(rational_polynomial(common))
    )
