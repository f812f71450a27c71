"""Solutions in a disc, as balls. A jet is a column of the first Taylor coefficients at a point."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count, islice
from typing import Any

from flint import acb, acb_mat, acb_poly, arb, ctx, fmpq, fmpz_poly

from dfinite.holonomic.conversions import euler_form
from dfinite.holonomic.sequences import Recurrence
from dfinite.ore.frobenius import Family, Frobenius, LocalOperator
from dfinite.rings.balls import distinct_roots, working_precision
from dfinite.rings.number_fields import Algebraic, FieldPolynomial
from dfinite.rings.polynomials import cleared
from dfinite.solve.asymptotics.algebraic_numbers import AlgebraicNumber, root_of
from dfinite.solve.connection.paths import distance
from dfinite.solve.connection.summation import summed

# More than any sum or product of short numbers needs.
_EXACT_BITS = 1 << 26


def _matrix(jets: Sequence[acb_poly], rows: int) -> acb_mat:
    return acb_mat([[jet[m] for jet in jets] for m in range(rows)])


class FirstDisc:
    """Σ a(n)·xⁿ around 0. Its far terms obey `tail`, whose last coefficient has the top degree.

    That recurrence has none of the singular points which a differential equation gains by being
    homogeneous.
    """

    def __init__(self, a: Recurrence, tail: Recurrence) -> None:
        self.a, self.tail = a, tail
        self.characteristic = fmpz_poly([p[tail.degree] for p in reversed(tail.polynomials)])
        with working_precision(64):
            self.radius = distance(acb(), distinct_roots(self.characteristic))

    @cached_property
    def _known(self) -> dict[tuple[int, int], fmpq]:
        terms = islice(self.a.exact_terms(), self.tail.regular_from + self.tail.order)
        return {(n, 0): term for n, term in enumerate(terms)}

    def jet(self, z: acb, rows: int, bits: int) -> acb_mat:
        # The bound on a tail covers as many derivatives as the recurrence has degree.
        order, more = self.tail.order, max(rows - self.tail.degree, 0)
        raised = [p * fmpz_poly([order + 1, 1]) ** more for p in self.tail.polynomials]
        coefficients, free = euler_form(raised), {n: 1 for n, _ in self._known}
        with working_precision(64):
            roots: list[Any] = raised[-1].complex_roots()
            exponents = [root + order for root, m in roots for _ in range(m)]

        def start() -> Frobenius:
            return Frobenius([*map(acb_poly, coefficients)], acb(), free, [self._known], [1])

        [[jets]] = summed(start, exponents, self.radius, [z], rows, bits)
        return _matrix(jets, rows)


def _moved(q: fmpz_poly, centre: acb) -> acb_poly:
    """q(centre + t), exactly, since near a root of q most of the digits cancel."""
    total, linear = acb_poly(), acb_poly([centre, 1])
    with working_precision(_EXACT_BITS):
        for c in reversed(q.coeffs()):
            total = total * linear + acb(c)
    return total


def ordinary_jets(
    equation: Sequence[fmpz_poly], centre: acb, radius: arb, points: Sequence[acb], bits: int
) -> list[acb_mat]:
    """The jets of a basis around an ordinary point, which is an exact ball."""
    order = len(equation) - 1

    coefficients = [_moved(q, centre).left_shift(order - i) for i, q in enumerate(equation)]

    def start() -> Frobenius:
        given = [{(n, 0): 1} for n in range(order)]
        return Frobenius(coefficients, acb(), dict.fromkeys(range(order), 1), given, [1] * order)

    offsets, exponents = [z - centre for z in points], [*map(acb, range(order))]
    # At the centre the jets are the free coefficients themselves.
    away = [t for t in offsets if not t.is_zero()]
    sums = iter(summed(start, exponents, radius, away, order, bits) if away else ())
    identity = [[acb_poly([1]).left_shift(n)] for n in range(order)]
    return [
        _matrix([jet for [jet] in (identity if t.is_zero() else next(sums))], order)
        for t in offsets
    ]


@dataclass(frozen=True)
class PlacedFamily:
    """A family of local solutions, with the generator of its field at one of its roots."""

    family: Family
    place: int

    def exponent(self, n: int = 0) -> AlgebraicNumber:
        return AlgebraicNumber(self.family.exponent + n, self.place)

    def ball(self, number: Algebraic) -> acb:
        rational = number.rational()
        if rational is not None:
            return acb(rational)
        return AlgebraicNumber(number, self.place).ball(ctx.prec)

    def start(self) -> Frobenius:
        family, exact = self.family, self.family.operator.coefficients
        if family.exponent.field.degree == 1:
            coefficients = [*map(acb_poly, cleared([c.parts[0] for c in exact]))]
        else:
            coefficients = [self._polynomial(c) for c in exact]
        rational = family.exponent.rational()
        denominator = 1 if rational is None else int(rational.q)
        exponent, given = self.ball(family.exponent * denominator), [{s: 1} for s in family.starts]
        return Frobenius(
            coefficients, exponent, family.multiplicities, given, family.logarithms, denominator
        )

    def _polynomial(self, p: FieldPolynomial) -> acb_poly:
        return acb_poly([*map(self.ball, p.coeffs())])


def operator_at(equation: Sequence[fmpz_poly], point: Algebraic) -> LocalOperator:
    """In the variable u = 1 - x/point, or in x itself at 0."""
    return LocalOperator.at(equation, point, -point if point else 1)


class SingularDisc:
    """Frobenius's basis around a regular singular point, in the variable u of `operator_at`.

    The point is the generator of its field, and no other singular point is within `radius`.
    """

    def __init__(self, point: AlgebraicNumber, families: Sequence[Family], radius: arb) -> None:
        self.point, self.radius = point, radius
        self.families = [PlacedFamily(f, place) for f in families for place in self._places(f)]
        self.order = sum(len(placed.family.starts) for placed in self.families)

    def _places(self, family: Family) -> list[int]:
        """The places of the family's field that lie over the point."""
        small, large = self.point.value.field, family.exponent.field
        if large == small and family.image == small.generator:
            return [self.point.place]
        for doublings in count():
            with working_precision(128 << doublings):
                point = root_of(small, self.point.place)
                images = [family.image.at(root_of(large, p)) for p in range(large.degree)]
            places = [p for p, image in enumerate(images) if image.overlaps(point)]
            if len(places) * small.degree == large.degree:
                break
        return places

    def variable(self, z: acb) -> acb:
        if (rational := self.point.value.rational()) is None:
            return 1 - z / self.point.ball(ctx.prec)
        return (rational.p - z * rational.q) / rational.p if rational else z

    def jets(self, points: Sequence[tuple[acb, arb]], bits: int) -> list[acb_mat]:
        """At each point, which comes with an angle close to the argument that u is to have."""
        values, rows = [self.variable(z) for z, _ in points], self.order
        slope = -1 / self.point.ball(ctx.prec) if self.point.value else acb(1)
        exponents = [f.exponent(n).ball() for f in self.families for n, _ in f.family.starts]
        columns: list[list[acb_poly]] = [[] for _ in points]
        for placed in self.families:
            sums = summed(
                placed.start,
                exponents,
                self.radius * abs(slope),
                values,
                rows,
                bits,
            )
            exponent = placed.ball(placed.family.exponent)
            for jets, u, (_, angle), solutions in zip(columns, values, points, sums, strict=True):
                powers = _powers(u, angle, exponent, max(placed.family.logarithms), rows)
                for parts in solutions:
                    jets.append(
                        sum((p * q for p, q in zip(parts, powers, strict=False)), acb_poly())
                    )
        scales = [[slope**m * (j == m) for j in range(rows)] for m in range(rows)]
        return [acb_mat(scales) * _matrix(jets, rows) for jets in columns]


def _powers(u: acb, angle: arb, exponent: acb, logs: int, rows: int) -> list[acb_poly]:
    """(u+δ)^exponent·log(u+δ)^k/k! modulo δ^rows, for k < logs."""
    turn = acb(0, angle.mid() if abs(angle) > 1 else 0)
    logarithm = turn + (u / turn.exp()).log()
    power = [(exponent * logarithm).exp()]
    for m in range(1, rows):
        power.append(power[-1] * (exponent - m + 1) / (u * m))
    series = acb_poly([logarithm, *(-((-1 / u) ** m) / m for m in range(1, rows))])
    powers = [acb_poly(power)]
    for k in range(1, logs):
        powers.append((powers[-1] * series).truncate(rows) * (1 / acb(k)))
    return powers
