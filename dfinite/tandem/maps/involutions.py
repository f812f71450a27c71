"""The involutions ρ and σ of Bousquet-Mélou, Fusy and Raschel, on orientations and on walks.

They commute, and keep the number of plain edges and of inner faces of each degree.
"""

from typing import overload

from dfinite import budget
from dfinite.budget import IN_FORCE, Limits
from dfinite.tandem.maps.kmsw import to_orientation, to_walk
from dfinite.tandem.maps.orientation import BipolarOrientation
from dfinite.tandem.walk import TandemWalk, require_a_walk

Subject = TandemWalk | BipolarOrientation


@overload
def rho(subject: TandemWalk) -> TandemWalk: ...
@overload
def rho(subject: BipolarOrientation) -> BipolarOrientation: ...
def rho(subject: Subject) -> Subject:
    """Reverse every edge: the signature (a, b, c, d) becomes (d, c, b, a).

    Args:
        subject: A `BipolarOrientation`, or a `TandemWalk`, which is read backwards with x and y
            exchanged.

    Returns:
        The image, of the same type.

    Example:
        >>> from dfinite.tandem import TandemWalk, rho
        >>> rho(TandemWalk([(0, 2), (1, -1)]))
        TandemWalk([(1, -1), (-2, 0)], start=(1, 1))
    """
    if not isinstance(subject, BipolarOrientation):
        require_a_walk(subject)
        x, y = subject.end
        return TandemWalk(((-dy, -dx) for dx, dy in reversed(subject.steps)), (y, x))
    return BipolarOrientation.unchecked(
        map(reversed, subject.incoming), map(reversed, subject.outgoing), subject.east, subject.west
    )


@overload
def sigma(subject: TandemWalk, *, limits: Limits = ...) -> TandemWalk: ...
@overload
def sigma(subject: BipolarOrientation, *, limits: Limits = ...) -> BipolarOrientation: ...
@budget.scoped
def sigma(subject: Subject, *, limits: Limits = IN_FORCE) -> Subject:
    """Reflect the map and reverse its plain edges: the signature (a, b, c, d) becomes (d, b, c, a).

    Args:
        subject: A `BipolarOrientation`, or a `TandemWalk`, which goes through its orientation.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        The image, of the same type. A walk is placed so that it touches both axes.

    Example:
        >>> from dfinite.tandem import TandemWalk, sigma
        >>> sigma(TandemWalk([(0, 2), (1, -1)]))
        TandemWalk([(-1, 1), (1, -1)], start=(1, 0))
    """
    if not isinstance(subject, BipolarOrientation):
        return to_walk(sigma(to_orientation(subject)))
    dashed = subject.dashed
    outgoing, incoming = list(subject.incoming), list(subject.outgoing)
    for v in {vertex for edge in dashed for vertex in subject.edges[edge]}:
        out, into = subject.outgoing[v], subject.incoming[v]
        outgoing[v] = (*(e for e in out if e in dashed), *(e for e in into if e not in dashed))
        incoming[v] = (*(e for e in out if e not in dashed), *(e for e in into if e in dashed))
    return BipolarOrientation.unchecked(outgoing, incoming, west=subject.sink, east=subject.source)
