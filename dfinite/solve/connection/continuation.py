"""A power series, continued along a path to an ordinary or a regular singular point.

At a regular singular point the series is a combination of Frobenius's basis. Its constants are
balls. A ball can show that a constant is not zero, and never that it is. Only the exact equation
shows that, so an equation of lower order may settle what a larger one leaves open.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, cmp_to_key
from itertools import pairwise
from typing import Any

from flint import acb, acb_mat, arb, fmpq, fmpz_poly

from dfinite import budget
from dfinite.errors import InputError, UndecidedError
from dfinite.holonomic.sequences import Recurrence, Series
from dfinite.ore.frobenius import Family
from dfinite.rings.balls import floor_of, working_precision
from dfinite.rings.number_fields import RATIONALS, NumberField
from dfinite.rings.polynomials import factorisation
from dfinite.solve.asymptotics.algebraic_numbers import (
    AlgebraicNumber,
    compare_moduli,
    compare_real_parts,
    root_of,
)
from dfinite.solve.asymptotics.expansion import expansion_of
from dfinite.solve.asymptotics.tails import tail_of
from dfinite.solve.connection import paths
from dfinite.solve.connection.discs import FirstDisc, SingularDisc, operator_at, ordinary_jets
from dfinite.solve.connection.points import ExactPoint, Point, ball_of, height_of, is_root, point_of
from dfinite.solve.lower_series import least_series

_GUARD_BITS = 32
_ATTEMPTS = 12
# A point that is this much closer to a singular point than the others are is reached through it.
_NEAR = 16
_ZERO, _ORIGIN = AlgebraicNumber(RATIONALS(0)), ExactPoint(fmpq(), fmpq())


class DivergenceError(InputError):
    """The series is proved to have no value at the point."""


class NoLimitError(DivergenceError, UndecidedError):
    """Nor has its function a finite limit. Callers catch every singular point as undecided."""


@dataclass(frozen=True)
class SingularTerm:
    """coefficient·u^exponent·log(u)^logarithm, where u = 1 - x/point."""

    exponent: AlgebraicNumber
    logarithm: int
    coefficient: acb


@dataclass(frozen=True)
class _Chain:
    """The discs along a path. `ordinary` has each centre with its radius and the point of entry.

    A `last` disc is entered at `entry`, and u has about the argument `angles` there and at the end.
    With no `end`, the path ends at its centre. `spare` bits tell the points of the path apart.
    """

    ordinary: list[tuple[acb, arb, acb]]
    end: Point | None
    spare: int = 0
    last: SingularDisc | None = None
    entry: acb | None = None
    angles: Sequence[arb] = ()


class Continuation:
    """The function of a convergent power series. A path leads from 0 through the given corners,
    and passes on the right of any singular point that it meets."""

    def __init__(self, series: Series, first: FirstDisc | None = None) -> None:
        self.series, self.equation = series, series.polynomials
        self.first = first or FirstDisc(series.recurrence, _convergent(series.recurrence))
        self._families, self._chain = cache(self._families_at), cache(self._chain_to)

    def least(self) -> Continuation | None:
        """The same with an equation of lower order, if one can be guessed and proved."""
        return self._least

    @cached_property
    def _least(self) -> Continuation | None:
        lower = least_series(self.series)
        # The first disc stays, since a lower order brings apparent singular points.
        return Continuation(lower, self.first) if lower.order < self.series.order else None

    def singular_points(self) -> list[AlgebraicNumber]:
        """The points other than 0 where the function may be singular, the nearest first."""
        both = self.first.characteristic.gcd(self.equation[-1])
        return sorted(_roots(both), key=cmp_to_key(compare_moduli))

    def limit(self, point: Any, bits: int, path: Iterable[Any] = ()) -> acb:
        """The value or the limit at the end of the path, within 2^-bits·max(1, |value|)."""
        given = [_ORIGIN, *map(point_of, (*path, point))]
        chain = self._chain(tuple(b for a, b in pairwise(given) if a != b))
        if chain.last is None or chain.end is not None:
            return _refined(lambda more: self._followed(chain, more), bits)[0]
        starts = [(f.exponent(n), k) for f in chain.last.families for n, k in f.family.starts]
        signs = [compare_real_parts(exponent, _ZERO) for exponent, _ in starts]
        if min(signs) > 0:
            return acb()
        limit, is_doubtful = acb(), False
        constants = _refined(lambda more: self._followed(chain, more), bits)
        for (exponent, k), sign, constant in zip(starts, signs, constants, strict=True):
            if not exponent.value and not k:
                limit = constant
            elif sign <= 0 and not constant.contains(0):
                raise NoLimitError("the series has no finite limit at the point, which is singular")
            elif sign <= 0:
                is_doubtful = is_doubtful or not constant.is_zero()
        if not is_doubtful:
            return limit
        if lower := self.least():
            return lower.limit(given[-1], bits, given[1:-1])
        raise UndecidedError(
            "the point is singular, and the coefficient of a term with no limit there cannot be "
            "told from zero"
        )

    def singular_terms(self, point: Any, bits: int, depth: int = 1) -> list[SingularTerm]:
        """The terms at a point that are not analytic, along the segment from 0, the largest first.

        Each class of exponents goes `depth` - 1 steps beyond its last indicial root. So the
        function is analytic exactly if all the coefficients are zero.
        """
        chain = self._chain((point_of(point),))
        if chain.last is None or chain.end is not None:
            return []
        constants = cache(lambda: _refined(lambda more: self._followed(chain, more), bits))
        terms, column = [], 0
        for placed in chain.last.families:
            family, is_whole = placed.family, _is_whole(placed.family)
            first_analytic = -int(family.exponent.trace().p) // family.exponent.field.degree
            if not is_whole or first_analytic > 0 or max(family.logarithms) > 1:
                shares: dict[tuple[int, int], acb] = {}
                for j, rows in enumerate(family.rows(max(family.multiplicities) + depth), column):
                    for n, row in enumerate(rows):
                        for k, c in enumerate(row):
                            if c and (k or not is_whole or n < first_analytic):
                                constant = constants()[j]
                                with working_precision(bits + 4 * _GUARD_BITS):
                                    share = constant * placed.ball(c) / arb.fac_ui(k)
                                    shares[n, k] = shares.get((n, k), acb()) + share
                terms += [SingularTerm(placed.exponent(n), k, c) for (n, k), c in shares.items()]
            column += len(family.starts)
        return sorted((t for t in terms if not t.coefficient.is_zero()), key=cmp_to_key(_by_size))

    def _families_at(self, field: NumberField) -> list[Family] | None:
        local = operator_at(self.equation, field.generator)
        return local.families() if local.is_regular else None

    @cached_property
    def _singular(self) -> list[AlgebraicNumber]:
        return _roots(self.equation[-1])

    def _chain_to(self, points: tuple[Point, ...]) -> _Chain:
        with working_precision(64):
            # An entire function needs no path, nor does one whose path stays in the first disc.
            radius = self.first.radius
            if (
                not radius.is_finite()
                or not paths.split([acb(), *map(ball_of, points)], acb(), radius)[1]
            ):
                return _Chain([], points[-1] if points else _ORIGIN)
        # With so few bits to write them, distinct points and roots differ at this precision.
        height = sum(map(height_of, points)) + self.equation[-1].height_bits()
        with working_precision(4 * height + 500):
            singular = [root_of(s.value.field, s.place) for s in self._singular]
            corners = [*map(ball_of, points)]
            *met, goal = (self._met(*pair, singular) for pair in zip(points, corners, strict=True))
            route = [acb()]
            for i, corner, following in zip(met, corners, corners[1:], strict=False):
                route.append(
                    corner if i is None else self._beside(i, singular, route[-1], following)
                )
            route = paths.with_detours([*route, corners[-1]], singular)
            return self._covered(route, singular, points[-1], goal)

    def _met(self, point: Point, ball: acb, singular: list[acb]) -> int | None:
        """Which singular point it is, if any."""
        near = [i for i, s in enumerate(singular) if s.overlaps(ball)]
        if not near:
            return None
        if len(near) > 1 or not is_root(point, self._singular[near[0]].minimal_polynomial()):
            raise UndecidedError("the point cannot be told from a singular point; simplify it")
        return near[0]

    def _beside(self, i: int, singular: list[acb], before: acb, after: acb) -> acb:
        """A corner in place of a singular point, around which no solution may branch."""
        families = self._families(self._singular[i].value.field)
        if families is None or not all(_is_whole(f) and max(f.logarithms) == 1 for f in families):
            raise UndecidedError(
                "a corner of the path is a singular point of the differential equation, so the "
                "path does not say which branch is meant"
            )
        others = [before, after, *singular[:i], *singular[i + 1 :]]
        step = paths.distance(singular[i], others) / 4
        return (singular[i] + (before - singular[i]) / abs(before - singular[i]) * step).mid()

    def _covered(
        self, route: list[acb], singular: list[acb], end: Point, goal: int | None
    ) -> _Chain:
        chain, rooms = _Chain([], end if goal is None else None), [arb(1)]
        # With this one no disc is infinite.
        obstacles = [*singular, acb(4 * max(z.abs_upper() for z in route))]
        nearest = min(range(len(obstacles)), key=lambda i: abs(obstacles[i] - route[-1]).mid())
        if nearest < len(singular):
            point, centre = self._singular[nearest], singular[nearest]
            radius = paths.distance(centre, [z for z in obstacles if z is not centre])
            radius = radius.min(centre.abs_lower() if point.value else self.first.radius)
            is_near = abs(route[-1] - centre) * _NEAR < radius
            if is_near and (families := self._families(point.value.field)) is not None:
                last, rational = SingularDisc(point, families, radius), point.value.rational()
                inside, outside = paths.split(route[::-1], centre, radius)
                entry = paths.rounded(outside[0], radius, abs(int(rational.p)) if rational else 1)
                # A ball on the cut of the logarithm has no argument, but its midpoint has.
                angles = [last.variable(entry).mid().arg()]
                if goal is None:
                    angles.append(angles[0] + paths.turning([entry, *inside[::-1]], centre))
                rooms.append(abs(route[-1] - centre).lower() if goal is None else radius)
                route = [*outside[::-1], entry]
                chain = replace(chain, last=last, entry=entry, angles=angles)
            elif goal is not None:
                raise UndecidedError(
                    "the point is an irregular singular point of the differential equation, and "
                    "limits there are not computed"
                )
        rest = paths.split(route, acb(), self.first.radius)[1]
        while rest:
            budget.report("planning the path", len(chain.ordinary))
            room = paths.distance(rest[0], obstacles).min(abs(rest[0]).max(self.first.radius))
            centre = paths.next_centre(rest, obstacles)
            rooms.append(radius := paths.distance(centre, obstacles))
            chain.ordinary.append((centre, radius, paths.rounded(rest[0], room)))
            rest = paths.split(rest, centre, radius)[1]
        return replace(chain, spare=_bits_below(rooms))

    def _followed(self, chain: _Chain, bits: int) -> list[acb]:
        """The value at the end of the chain, or the constants if that is a singular point."""
        order = len(self.equation) - 1
        bits += 2 * order * (len(chain.ordinary) + bool(chain.last))
        with working_precision(bits + chain.spare + 2 * _GUARD_BITS):
            ends = [] if chain.end is None else [ball_of(chain.end)]
            stops = [meeting for _, _, meeting in chain.ordinary]
            stops += ends if chain.entry is None else [chain.entry]
            if stops[0].is_zero():
                return [acb(next(self.series.recurrence.exact_terms()))]
            rows = order if chain.ordinary or chain.last else 1
            jet = self.first.jet(stops[0], rows, bits)
            for i, (centre, radius, _) in enumerate(chain.ordinary):
                budget.report("following the path", i, len(chain.ordinary))
                before, after = ordinary_jets(self.equation, centre, radius, stops[i : i + 2], bits)
                jet = after * _solved(before, jet)
            if chain.last is not None:
                points = [*zip([stops[-1], *ends], chain.angles, strict=True)]
                before, *afters = chain.last.jets(points, bits)
                jet = _solved(before, jet)
                if not afters:
                    return list(jet.entries())
                jet = afters[0] * jet
            return [jet[0, 0]]


def _is_whole(family: Family) -> bool:
    rational = family.exponent.rational()
    return rational is not None and rational.q == 1


def _solved(jets: acb_mat, jet: acb_mat) -> acb_mat:
    return jets.solve(jet, nonstop=True, algorithm="precond")


def _bits_below(lengths: Sequence[arb]) -> int:
    return max(-floor_of(x.log() / arb(2).log()) for x in lengths)


def _refined(compute: Callable[[int], list[acb]], bits: int) -> list[acb]:
    """The balls with as many bits as it takes to bring each within 2^-bits·max(1, |value|)."""
    working = bits + _GUARD_BITS
    for _ in range(_ATTEMPTS):
        balls = compute(working)
        if not all(z.is_finite() for z in balls):
            working *= 2
            continue
        with working_precision(64):
            errors = [z.rad() / z.abs_lower().max(arb(1)) for z in balls if not z.is_exact()]
            missing = bits - min((_bits_below([error]) - 1 for error in errors), default=bits)
        if missing <= 0:
            return balls
        working += missing + _GUARD_BITS
    raise UndecidedError(f"the value is still not known to {bits} bits with {working}")


def _by_size(s: SingularTerm, t: SingularTerm) -> int:
    return compare_real_parts(s.exponent, t.exponent) or t.logarithm - s.logarithm


def _roots(polynomial: fmpz_poly) -> list[AlgebraicNumber]:
    fields = [NumberField(p) for p, _ in factorisation(polynomial)[1]]
    return [AlgebraicNumber(f.generator, place) for f in fields for place in range(f.degree)]


def _convergent(a: Recurrence) -> Recurrence:
    """A recurrence for the far coefficients in which no solution grows like a power of n!."""
    if a.polynomials[-1].degree() < a.degree:
        a = tail_of(a)
    if a.polynomials[-1].degree() == a.degree:
        budget.require("terms", a.regular_from, "the last singular index")
        return a
    [first, *_] = expansion_of(a, 1, 1, 1).components
    if first.solution.factorial > 0:
        raise DivergenceError(
            "the series diverges at every x ≠ 0: its coefficients grow factorially"
        )
    raise UndecidedError(
        "0 is an irregular singular point, where the sum has no bound on its error"
    )
