"""`thm:alg`: the algebraic series Q(1,1) of the quadrant walks that end anywhere.

The arguments are those of `quadrant`.
"""

from dfinite import budget
from dfinite.budget import IN_FORCE, Limits
from dfinite.rings.laurent import Laurent
from dfinite.rings.numbers import natural
from dfinite.tandem.model import Faces, Point
from dfinite.tandem.series.ring import LaurentRing, TruncatedSeries


@budget.scoped
def w_series(
    faces: Faces, order: int, *, symbolic: bool = False, limits: Limits = IN_FORCE
) -> TruncatedSeries:
    """The power series W with W = t·(1 + Σ_r z_r (W + … + W^(r+1))).

    Args:
        faces: A list of face degrees, or a dict from degrees to rational weights.
        order: The series is exact below t^order.
        symbolic: Whether a variable marks each face degree: z1 for 3, z2 for 4, and so on.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        W as a truncated series in t.

    Example:
        >>> from dfinite.tandem.series import w_series
        >>> w_series([3], 6)
        t + t^2 + 2*t^3 + 4*t^4 + 9*t^5 + O(t^6)
    """
    ring, _ = LaurentRing.of_walks("WQu", faces, (0, 0), symbolic)
    return _at_w(ring, ring(W=1), 0, order)


@budget.scoped
def a_polynomial(
    faces: Faces, i: int, *, symbolic: bool = False, limits: Limits = IN_FORCE
) -> TruncatedSeries:
    """A_i = [u^i] 1/(1 - uW·Σ_{j+k<r} z_r·u^j·W^k), as a polynomial in W.

    Args:
        faces: A list of face degrees, or a dict from degrees to rational weights.
        i: The index of A_i, from 0 up.
        symbolic: Whether a variable marks each face degree: z1 for 3, z2 for 4, and so on.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        The polynomial, as a series from which nothing is left out.

    Example:
        >>> from dfinite.tandem.series import a_polynomial
        >>> a_polynomial([4], 2, symbolic=True)
        W*z2 + W^2*z2^2 + 2*W^3*z2^2 + W^4*z2^2
    """
    ring, (i, _) = LaurentRing.of_walks("WQu", faces, (natural(i, "the index"), 0), symbolic)
    return ring.series(_a_polynomials(ring, i)[i], None, "uQ")


@budget.scoped
def a_series(
    faces: Faces, order: int, i: int, *, symbolic: bool = False, limits: Limits = IN_FORCE
) -> TruncatedSeries:
    """The A_i of `a_polynomial`, as a series in t.

    (W/t)·A_i counts the half-plane walks from height 0 to height i.

    Args:
        faces: A list of face degrees, or a dict from degrees to rational weights.
        order: The series is exact below t^order.
        i: The index of A_i, from 0 up.
        symbolic: Whether a variable marks each face degree: z1 for 3, z2 for 4, and so on.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        A_i as a truncated series in t.

    Example:
        >>> from dfinite.tandem.series import a_series
        >>> a_series([3], 5, 2)
        t^2 + 2*t^3 + 5*t^4 + O(t^5)
    """
    ring, (i, _) = LaurentRing.of_walks("WQu", faces, (natural(i, "the index"), 0), symbolic)
    return _at_w(ring, _a_polynomials(ring, i)[i], 0, order)


@budget.scoped
def free_end_series(
    faces: Faces,
    order: int,
    start: Point = (0, 0),
    *,
    symbolic: bool = False,
    limits: Limits = IN_FORCE,
) -> TruncatedSeries:
    """The walks that end anywhere in the quadrant: Q(1,1) = (W/t)·Σ_{i ≤ a} A_i·Σ_{j ≤ b} W^j.

    Args:
        faces: A list of face degrees, or a dict from degrees to rational weights.
        order: The series is exact below t^order.
        start: The point (a,b) at which the walks start.
        symbolic: Whether a variable marks each face degree: z1 for 3, z2 for 4, and so on.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        Q(1,1) as a truncated series in t.

    Example:
        >>> from dfinite.tandem.series import free_end_series
        >>> free_end_series([3], 6)
        1 + t + 2*t^2 + 4*t^3 + 9*t^4 + 21*t^5 + O(t^6)
    """
    ring, start = LaurentRing.of_walks("WQu", faces, start, symbolic)
    return _at_w(ring, _numerator(ring, start), 1, order)


@budget.scoped
def free_end_equation(
    faces: Faces, start: Point = (0, 0), *, symbolic: bool = False, limits: Limits = IN_FORCE
) -> TruncatedSeries:
    """The irreducible polynomial in t and Q that vanishes at Q = Q(1,1).

    The resultant that eliminates W is a power of it, up to factors without Q.

    Args:
        faces: A list of face degrees, or a dict from degrees to rational weights.
        start: The point at which the walks start.
        symbolic: Whether a variable marks each face degree: z1 for 3, z2 for 4, and so on.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        The polynomial, as a series from which nothing is left out.

    Example:
        >>> from dfinite.tandem.series import free_end_equation
        >>> free_end_equation([3])
        1 - Q + t*Q + t^2*Q^2
    """
    ring, start = LaurentRing.of_walks("WQu", faces, start, symbolic)
    numerator = _numerator(ring, start)
    w, q = ring.names.index("W"), ring.names.index("Q")
    degree = int(numerator.polynomial.degrees()[w])
    ring.require(degree + max(ring.z), degree * (1 + max(ring.z)))
    # Nothing here has a negative power, so adding 0 puts each corner at the origin.
    kernel, value = (
        (f + ring(0)).polynomial
        for f in (ring(W=1) - ring(t=1) * _phi(ring), ring(t=1, Q=1) - numerator)
    )
    [minimal] = (f for f, _ in kernel.resultant(value, w).factor()[1] if f.degrees()[q] > 0)
    sign = 1 if minimal.coeffs()[-1] > 0 else -1
    return ring.series(Laurent(sign * minimal, ring(0).corner), None, "uW")


def _phi(ring: LaurentRing) -> Laurent:
    return ring() + ring.sum(z * ring(W=k + 1) for r, z in ring.z.items() for k in range(r + 1))


def _a_polynomials(ring: LaurentRing, a: int) -> list[Laurent]:
    ring.require(a, a * (1 + max(ring.z)))
    pieces = (
        z * ring(u=j + 1, W=k + 1)
        for r, z in ring.z.items()
        for j in range(r)
        for k in range(r - j)
    )
    return ring.geometric(ring.sum(pieces), "u", a + 1)


def _numerator(ring: LaurentRing, start: Point) -> Laurent:
    a, b = start
    return ring.sum(_a_polynomials(ring, a)) * ring.sum(ring(W=j + 1) for j in range(b + 1))


def _at_w(ring: LaurentRing, polynomial: Laurent, shift: int, order: int) -> TruncatedSeries:
    """polynomial(W)/t^shift."""
    order = natural(order, "the order")
    ring.require(order, order)
    value = ring.at_root(polynomial, _phi(ring), "W", order + shift)
    return ring.series(value * ring(t=-shift), order, "WQu")
