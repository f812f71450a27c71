"""Q(x,y), which counts the quadrant walks from one start by length (t) and endpoint (x,y).

Every function takes `faces` as `TandemModel` does, and is exact below t^order. With `symbolic`,
the weight of the degree r+2 is multiplied by a variable z_r, written `z1`, `z2`, ….
"""

from itertools import product

from dfinite import budget
from dfinite.budget import IN_FORCE, Limits, report
from dfinite.errors import InputError
from dfinite.rings.laurent import Laurent
from dfinite.rings.numbers import natural
from dfinite.tandem.model import Faces, Point, point
from dfinite.tandem.series.ring import LaurentRing, TruncatedSeries


@budget.scoped
def kernel_root(
    faces: Faces, order: int, *, symbolic: bool = False, limits: Limits = IN_FORCE
) -> TruncatedSeries:
    """Y₁(x), the power series with t·S(x,Y₁) = 1 (`eq:Y`).

    Args:
        faces: A list of face degrees, or a dict from degrees to rational weights.
        order: The series is exact below t^order.
        symbolic: Whether a variable marks each face degree: z1 for 3, z2 for 4, and so on.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        Y₁ as a truncated series in t, whose coefficients are Laurent polynomials in x.

    Example:
        >>> from dfinite.tandem.series import kernel_root
        >>> kernel_root([3], 4, symbolic=True)
        t*x + t^2*z1 + t^3*x^-1*z1^2 + t^3*x^2*z1 + O(t^4)
    """
    ring, _, order = _setting(faces, (0, 0), order, symbolic)
    return ring.series(ring.at_root(ring(y=1), ring(y=1) * ring.steps(), "y", order), order, "yu")


@budget.scoped
def by_steps(
    faces: Faces,
    order: int,
    start: Point = (0, 0),
    *,
    symbolic: bool = False,
    limits: Limits = IN_FORCE,
) -> TruncatedSeries:
    """The generating function Q(x,y) of quadrant walks, from Q = x^a·y^b + t·[x^≥ y^≥] S·Q.

    This is the direct count. The variable t marks the length, x and y mark the end, and S is the
    sum of the steps.

    Args:
        faces: A list of face degrees, or a dict from degrees to rational weights.
        order: The series is exact below t^order.
        start: The point (a,b) at which the walks start.
        symbolic: Whether a variable marks each face degree: z1 for 3, z2 for 4, and so on.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        Q as a truncated series, which has the methods `coefficient`, `part` and `sympy`.

    Example:
        >>> from dfinite.tandem.series import by_steps
        >>> by_steps([3], 3)
        1 + t*y + t^2*y^2 + t^2*x + O(t^3)
    """
    ring, (a, b), order = _setting(faces, start, order, symbolic)
    return ring.series(_walks(ring, a, b, order), order, "u")


@budget.scoped
def by_kernel_root(
    faces: Faces,
    order: int,
    start: Point = (0, 0),
    *,
    symbolic: bool = False,
    limits: Limits = IN_FORCE,
) -> TruncatedSeries:
    """The series Q(x,y) of `by_steps`, by the paper's `thm:Q0`, expanded in y first:

        Q = [x^≥] -Y₁/(y·K)·(Y₁^b + … + x̄^b)·(1 - x̄²/t + Σ_r z_r (r+1) x̄^(r+2)).

    Args:
        faces: A list of face degrees, or a dict from degrees to rational weights.
        order: The series is exact below t^order.
        start: The point (0,b) at which the walks start.
        symbolic: Whether a variable marks each face degree: z1 for 3, z2 for 4, and so on.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        Q as a truncated series.

    Example:
        >>> from dfinite.tandem.series import by_kernel_root
        >>> by_kernel_root([3], 7).part(x=0, y=0)
        1 + t^3 + 5*t^6 + O(t^7)
    """
    ring, (a, b), order = _setting(faces, start, order, symbolic)
    if a:
        raise InputError("this formula is for a start (0, b); by_orbit takes any start")
    # The coefficient of y^d divides by t^(d+2), and no walk that is counted is higher than this.
    height = b + max(ring.z) * max(order - 1, 0)
    precision = order + height + 2
    ring.require(precision, precision * (1 + max(ring.z)))
    phi = ring(y=1) * ring.steps()
    powers = ring.sum(ring(y=k + 1, x=k - b) for k in range(b + 1))
    section = ring.at_root(powers, phi, "y", precision) * ring(t=-1, x=-1)
    section = ring.at_least(section * ring.end_factor(), x=0)
    # The coefficients P_d of -tx/(yK) = 1/(1 - kernel) hold no positive power of x, so [x^≥] may
    # be taken at each step of their recurrence `P-rec`.
    kernel = ring() - (phi - ring(t=-1, y=1)) * ring(x=-1)
    parts = [ring.coefficient(kernel, "y", k + 1) for k in range(max(ring.z) + 1)]
    rows = [section]
    for done in range(height):
        report("series", done, height)
        row = ring.sum(f * g for f, g in zip(parts, reversed(rows), strict=False))
        rows.append(ring.at_least(row, x=0))
    total = ring.sum(ring.below(row, t=order) * ring(y=d) for d, row in enumerate(rows))
    return ring.series(total, order, "u")


@budget.scoped
def by_orbit(
    faces: Faces,
    order: int,
    start: Point = (0, 0),
    *,
    symbolic: bool = False,
    limits: Limits = IN_FORCE,
) -> TruncatedSeries:
    """The series Q(x,y) of `by_steps`, by the paper's `prop:Qab`, expanded in t first:

        Q = [x^≥ y^≥] (1 - x̄ȳ)·∂S/∂x / (1 - tS) · (η_b·ζ_a - η_(b-1)·ζ_(a-1)),

        η_b = Σ_k (y^(k+1) - y₁^(k+1))·x̄^(b-k),   Σ ζ_a·u^a = 1/((1 - ux)(1 - uȳ)(1 - y·D(u))).

    Here D(1/X) = 1/y - (S(x,y) - S(X,y))/(x - X), and y₁ is the series in ȳ with y·D(y₁) = 1. For a
    = 0 this is `prop:DF`.

    Args:
        faces: A list of face degrees, or a dict from degrees to rational weights.
        order: The series is exact below t^order.
        start: The point (a,b) at which the walks start.
        symbolic: Whether a variable marks each face degree: z1 for 3, z2 for 4, and so on.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        Q as a truncated series.

    Example:
        >>> from dfinite.tandem.series import by_orbit, by_steps
        >>> by_orbit([3], 4, (1, 0)) == by_steps([3], 4, (1, 0))
        True
    """
    ring, (a, b), order = _setting(faces, start, order, symbolic)
    if not (p := max(ring.z)):
        raise InputError("this formula needs a face degree above 2")
    # No other factor raises the power of y by more than this.
    depth = p * (order + a)
    ring.require(depth, depth)
    divided = [
        ring.sum(z * ring(x=k + j - r, y=k + 1) for r, z in ring.z.items() for k in range(r - j))
        for j in range(p)
    ]
    y1, power = _orbit_root(ring, divided, depth), ring()
    eta = [ring(0)]
    for k in range(b + 1):
        power = ring.at_least(power * y1, y=-depth)
        eta.append(eta[-1] * ring(x=-1) + ring(y=k + 1) - power)
    y_d = ring.sum(f * ring(u=j + 1) for j, f in enumerate(divided))
    denominator = (ring() - ring(u=1, x=1)) * (ring() - ring(u=1, y=-1)) * (ring() - y_d)
    zeta = [ring(0), *ring.geometric(ring() - denominator, "u", a + 1)]
    steps, total = ring.steps(), ring(0)
    term = (ring() - ring(x=-1, y=-1)) * ring.derivative(steps, "x")
    term *= eta[-1] * zeta[-1] - eta[-2] * zeta[-2]
    for n in range(order):
        report("series", n, order)
        total += ring.at_least(term, x=0, y=0) * ring(t=n)
        left = order - 1 - n
        term = ring.at_least(term, x=-left, y=-p * left) * steps
    return ring.series(total, order, "u")


@budget.scoped
def marked_orientations(
    faces: Faces,
    order: int,
    signature: tuple[int, int, int, int],
    *,
    symbolic: bool = False,
    limits: Limits = IN_FORCE,
) -> TruncatedSeries:
    """The marked bipolar orientations of signature (a, b, c, d), with t for each plain edge.

    Their walks touch both axes, so by inclusion and exclusion the series is t·Σ ± Q from (a-i,b-j)
    to (c-i,d-j), over i and j in {0,1}.

    Args:
        faces: A list of face degrees, or a dict from degrees to rational weights.
        order: The series is exact below t^order.
        signature: The numbers (a, b, c, d), as in `BipolarOrientation.signature`.
        symbolic: Whether a variable marks each face degree: z1 for 3, z2 for 4, and so on.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        A truncated series in t.

    Example:
        >>> from dfinite.tandem.series import marked_orientations
        >>> marked_orientations([3], 11, (0, 0, 0, 0))
        t + t^4 + 5*t^7 + 42*t^10 + O(t^11)
    """
    if not isinstance(signature, tuple | list) or len(signature) != 4:
        raise InputError("a signature is four numbers (a, b, c, d)")
    ring, (a, b), order = _setting(faces, signature[:2], order, symbolic)
    (c, d), total = point(signature[2:], "end"), ring(0)
    for i, j in product(range(min(a, 1) + 1), range(min(b, 1) + 1)):
        total += ring((-1) ** (i + j), x=i, y=j) * _walks(ring, a - i, b - j, order - 1)
    total = ring.coefficient(ring.coefficient(total, "x", c), "y", d)
    return ring.series(total * ring(t=1), order, "xyu")


def _setting(
    faces: Faces, start: Point, order: int, symbolic: bool
) -> tuple[LaurentRing, Point, int]:
    order = natural(order, "the order")
    ring, start = LaurentRing.of_walks("xyu", faces, start, symbolic)
    ring.require(order, (order + sum(start)) ** 2 * (1 + max(ring.z)) // 4)
    return ring, start, order


def _walks(ring: LaurentRing, a: int, b: int, order: int) -> Laurent:
    total, walks, steps = ring(0), ring(x=a, y=b), ring(t=1) * ring.steps()
    for n in range(order):
        report("series", n, order)
        total += walks
        walks = ring.at_least(walks * steps, x=0, y=0)
    return total


def _orbit_root(ring: LaurentRing, divided: list[Laurent], depth: int) -> Laurent:
    """y₁ down to ȳ^depth, from Σ_j divided[j]·y₁^(j+1) = 1 (`eq-x1`).

    The term z_p·x̄·y^p·y₁ dominates, so each correction by it gains a power of ȳ.
    """
    p = len(divided)
    inverse = ring.reciprocal(ring.at_least(divided[0], y=p))
    root = ring(0)
    for precision in range(p, depth + 1):
        report("series", precision, depth)
        value = ring(0)
        for f in reversed(divided):
            value = ring.at_least((value + f) * root, y=p - precision)
        root += (ring() - value) * inverse
    return root
