"""The expressions for Q, as printed, that `dfinite.tandem.series` does not expand.

The weights z_r are symbols. The variable u stands for the paper's z in a constant term.
"""

from collections.abc import Sequence

from dfinite.paper.walks import tandem_steps
from dfinite.rings.laurent import Laurent
from dfinite.rings.numbers import exact
from dfinite.tandem.model import Point, TandemModel
from dfinite.tandem.series.algebraic import a_series, w_series
from dfinite.tandem.series.ring import Ring
from dfinite.tandem.series.truncated import TruncatedSeries

Degrees = Sequence[int]

# `cor:Qthird` is expanded below this power of y.
HEIGHTS = 3


def ring_of(faces: Degrees) -> Ring:
    return Ring("xyu", TandemModel(faces).weights, symbolic=True)


def step_polynomial(ring: Ring, second: str = "y") -> Laurent:
    """S(x,y), or S(x,u)."""
    steps = tandem_steps(ring.z, ring())
    return ring.sum(z * ring(1, **{"x": i, second: j}) for (i, j), z in steps.items())


def by_root_power(faces: Degrees, order: int, start: Point) -> TruncatedSeries:
    """`HY`: Y₁^(b+1)/(tx)."""
    ring = ring_of(faces)
    return _at_root(ring, ring(x=-1, y=start[1] + 1), order)


def section_by_root(faces: Degrees, order: int, start: Point) -> TruncatedSeries:
    """`eq:Qb0`: [x^≥] Y₁/(tx)·(Y₁^b + … + x̄^b)·(1 - x̄²/t + …)."""
    ring, b = ring_of(faces), start[1]
    powers = ring.sum(ring(y=k + 1, x=k - b - 1) for k in range(b + 1))
    value = _lifted(ring, _at_root(ring, powers, order + 1)) * _last_factor(ring)
    return ring.series(ring.at_least(value, x=0), order)


def section_by_constant_term(faces: Degrees, order: int, start: Point) -> TruncatedSeries:
    """`eq:Qx0-rat`: -[x^≥][z⁰] (z²/x)·S′₂(x,z)/K(x,z)·(z^b + … + x̄^b)·(1 - x̄²/t + …)."""
    ring = ring_of(faces)
    value = ring(-1, x=-1) * _constant_term(ring, start[1], order + 1) * _last_factor(ring)
    return ring.series(ring.at_least(value, x=0), order)


def by_constant_term(faces: Degrees, order: int, start: Point) -> TruncatedSeries:
    """`cor:Qthird`: [x^≥][z⁰] tz²·S′₂(x,z)/(y·K(x,y)·K(x,z))·(z^b + … + x̄^b)·(1 - x̄²/t + …)."""
    ring = ring_of(faces)
    total = ring(t=1) * _constant_term(ring, start[1], order + HEIGHTS) * _last_factor(ring)
    # y·K(x,y) starts with -tx, and is inverted as a series in y.
    first = ring(-1, t=-1, x=-1)
    kernel = ring(y=1) * (ring() - ring(t=1) * step_polynomial(ring))
    parts = ring.geometric(ring() - kernel * first, "y", HEIGHTS)
    inverse = first * ring.sum(f * ring(y=d) for d, f in enumerate(parts))
    return ring.series(ring.at_least(total * inverse, x=0), order)


def on_the_antidiagonal(faces: Degrees, order: int, start: Point) -> TruncatedSeries:
    """Q(x,x̄) = Y₁/(tx)·D_a(x,Y₁)·(x̄^(b+1) - Y₁^(b+1))/(x̄ - Y₁), with D_a from `Da`."""
    ring, (a, b) = ring_of(faces), start
    triple_sum = ring.sum(
        z * ring(u=i, x=-j, y=r - 1 - i - j)
        for r, z in ring.z.items()
        for i in range(r)
        for j in range(r - i)
    )
    denominator = (ring() - ring(u=1, x=1)) * (ring() - ring(u=1, x=-1, y=1) * triple_sum)
    d_a = ring.geometric(ring() - denominator, "u", a + 1)[a]
    quotient = ring.sum(ring(y=k, x=k - b) for k in range(b + 1))
    return _at_root(ring, ring(x=-1, y=1) * d_a * quotient, order)


def touching_the_axis(faces: Degrees, order: int, heights: Point) -> TruncatedSeries:
    """`lem:interpretation`: (W/t)·A_a·W^b."""
    ring, (a, b) = ring_of(faces), heights
    w = _lifted(ring, w_series(faces, order + 1, symbolic=True))
    climb = _lifted(ring, a_series(faces, order, a, symbolic=True))
    return ring.series(ring(t=-1) * climb * w ** (b + 1), order)


def right_side(ring: Ring, q: Laurent, start: Point) -> Laurent:
    """`eqfunc`: x^a·y^b - txȳ·Q(x,0) - Σ_j x̄^j·G_j(y)."""
    boundary = ring.sum(
        ring(t=1, x=-j, y=r - j - i) * z * ring.coefficient(q, "x", i)
        for r, z in ring.z.items()
        for j in range(1, r + 1)
        for i in range(r - j + 1)
    )
    section = ring(t=1, x=1, y=-1) * ring.coefficient(q, "y", 0)
    return ring(x=start[0], y=start[1]) - section - boundary


def _constant_term(ring: Ring, b: int, order: int) -> Laurent:
    """[z⁰] z²·S′₂(x,z)/K(x,z)·(z^b + … + x̄^b), below t^order."""
    steps, total = step_polynomial(ring, "u"), ring(0)
    term = ring.derivative(steps, "u") * ring.sum(ring(u=k + 2, x=k - b) for k in range(b + 1))
    for left in reversed(range(order)):
        total += ring.coefficient(term, "u", 0)
        term = ring.below(term, u=left + 1) * ring(t=1) * steps
    return total


def _last_factor(ring: Ring) -> Laurent:
    """1 - x̄²/t + Σ_r z_r (r+1) x̄^(r+2)."""
    slope = ring.sum(z * ring(r + 1, x=-r - 2) for r, z in ring.z.items())
    return ring() - ring(t=-1, x=-2) + slope


def _at_root(ring: Ring, polynomial: Laurent, order: int) -> TruncatedSeries:
    """polynomial(Y₁)/t, where Y₁ takes the place of y."""
    value = ring.at_root(polynomial, ring(y=1) * step_polynomial(ring), "y", order + 1)
    return ring.series(value * ring(t=-1), order)


def _lifted(ring: Ring, f: TruncatedSeries) -> Laurent:
    return ring.sum(
        ring(exact(c), **dict(zip(f.variables, exponent, strict=True))) for exponent, c in f.terms
    )
