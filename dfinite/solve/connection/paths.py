"""A polygon that avoids the singular points, and the discs that cover it.

The polygon fixes the branch. Two discs meet at a short binary fraction close to it, so that the
series have short coefficients. Every piece of the polygon lies well inside a disc with no singular
point but its centre, so these roundings cannot change the branch.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from flint import acb, arb

from dfinite.rings.balls import floor_of

# A series is summed at this share of its radius of convergence, or to reach a corner, a bit more.
_SHARE, _MOST = 0.5, 0.6


def with_detours(vertices: Sequence[acb], singular: Sequence[acb]) -> list[acb]:
    """The path, bent away from each singular point that one of its edges meets or grazes.

    A bend stays in a disc with no other singular point, and on the edge's own side. A point on the
    edge is passed on the right: on a ray from 0 that is the principal branch of mpmath.
    """
    path = [vertices[0]]
    for a, b in pairwise(vertices):
        places = [((s - a) / (b - a), s) for s in singular]
        for t, s in sorted(places, key=lambda pair: pair[0].real.mid()):
            others = [a, b, *(z for z in singular if z is not s)]
            radius = (min(abs(z - s).lower() for z in others) / abs(b - a) / 3).lower()
            if 0 < t.real < 1 and abs(t.imag) < radius / 2:
                step, side = (b - a) * radius, acb(0, 1 if t.imag < 0 else -1)
                foot = a + (b - a) * t.real
                path += [foot - step, foot + step * side, foot + step]
        path.append(b)
    return path


def distance(z: acb, points: Sequence[acb]) -> arb:
    """A lower bound on the distance to the nearest of the points."""
    return min((abs(z - s).lower() for s in points), default=arb.pos_inf())


def rounded(z: acb, room: arb, unit: int = 1) -> acb:
    """A short binary fraction times `unit`, within room/100 of z."""
    grid = arb(2) ** floor_of((room / 128 / unit).log() / arb(2).log()) * unit
    real, imaginary = (grid * floor_of(x / grid + 0.5) for x in (z.real, z.imag))
    return acb(real, imaginary).mid()


def split(route: Sequence[acb], centre: acb, radius: arb) -> tuple[list[acb], list[acb]]:
    """The start of a route, as far as a disc around it serves, and the rest, which may be empty."""
    for i, (a, b) in enumerate(pairwise(route)):
        if not abs(b - centre) < radius * _MOST:
            direction = (b - a) / abs(b - a)
            offset = (a - centre) / direction
            room = ((radius * _SHARE) ** 2 - offset.imag * offset.imag).mid().max(arb())
            leaving = (a + direction * (room.sqrt() - offset.real).max(arb()).mid()).mid()
            return [*route[: i + 1], leaving], [leaving, *route[i + 1 :]]
    return [*route], []


def next_centre(route: Sequence[acb], singular: Sequence[acb]) -> acb:
    """A point far along the first edge, whose disc still serves the start of the route."""
    a, b = route[:2]
    length, room = abs(b - a), distance(a, singular)
    for share in (1, 0.8, 0.6, 0.45, 0.33):
        step = (room * share).min(length / 2)
        centre = (a + (b - a) * (step / length)).mid()
        if step < distance(centre, singular) * _SHARE:
            break
    return rounded(centre, distance(centre, singular))


def turning(route: Sequence[acb], centre: acb) -> arb:
    """The angle through which a route turns around a point. No edge passes close to the point."""
    return sum((((b - centre) / (a - centre)).arg() for a, b in pairwise(route)), arb())
