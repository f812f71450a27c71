"""Every expression for Q, as printed, held against walks that are counted one step at a time.

The weights z_r are symbols. The variable u stands for the paper's z in a constant term.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import product

from dfinite.paper.enumeration import (
    Layer,
    Region,
    generating_function,
    half_plane,
    layers,
    quadrant,
    tandem_steps,
)
from dfinite.paper.statement import Assertion, Case, Finding, agreement, at, checked, coefficients
from dfinite.rings.laurent import Laurent
from dfinite.rings.numbers import exact
from dfinite.tandem.model import Point, TandemModel
from dfinite.tandem.series.algebraic import a_series, free_end_series, w_series
from dfinite.tandem.series.quadrant import by_kernel_root, by_orbit
from dfinite.tandem.series.ring import LaurentRing, TruncatedSeries

Degrees = Sequence[int]

# `cor:Qthird` is expanded below this power of y.
HEIGHTS = 3


def ring_of(faces: Degrees) -> LaurentRing:
    return LaurentRing("xyu", TandemModel(faces).weights, symbolic=True)


def by_root_power(faces: Degrees, order: int, start: Point) -> TruncatedSeries:
    """`HY`: Y₁^(b+1)/(tx)."""
    ring = ring_of(faces)
    return _at_root(ring, ring(x=-1, y=start[1] + 1), order)


def section_by_root(faces: Degrees, order: int, start: Point) -> TruncatedSeries:
    """`eq:Qb0`: [x^≥] Y₁/(tx)·(Y₁^b + … + x̄^b)·(1 - x̄²/t + …)."""
    ring, b = ring_of(faces), start[1]
    powers = ring.sum(ring(y=k + 1, x=k - b - 1) for k in range(b + 1))
    value = _lifted(ring, _at_root(ring, powers, order + 1)) * ring.end_factor()
    return ring.series(ring.at_least(value, x=0), order)


def section_by_constant_term(faces: Degrees, order: int, start: Point) -> TruncatedSeries:
    """`eq:Qx0-rat`: -[x^≥][z⁰] (z²/x)·S′₂(x,z)/K(x,z)·(z^b + … + x̄^b)·(1 - x̄²/t + …)."""
    ring = ring_of(faces)
    value = ring(-1, x=-1) * _constant_term(ring, start[1], order + 1) * ring.end_factor()
    return ring.series(ring.at_least(value, x=0), order)


def by_constant_term(faces: Degrees, order: int, start: Point) -> TruncatedSeries:
    """`cor:Qthird`: [x^≥][z⁰] tz²·S′₂(x,z)/(y·K(x,y)·K(x,z))·(z^b + … + x̄^b)·(1 - x̄²/t + …)."""
    ring = ring_of(faces)
    total = ring(t=1) * _constant_term(ring, start[1], order + HEIGHTS) * ring.end_factor()
    # y·K(x,y) starts with -tx, and is inverted as a series in y.
    first = ring(-1, t=-1, x=-1)
    kernel = ring(y=1) * (ring() - ring(t=1) * ring.steps())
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


def right_side(ring: LaurentRing, q: Laurent, start: Point) -> Laurent:
    """`eqfunc`: x^a·y^b - txȳ·Q(x,0) - Σ_j x̄^j·G_j(y)."""
    boundary = ring.sum(
        ring(t=1, x=-j, y=r - j - i) * z * ring.coefficient(q, "x", i)
        for r, z in ring.z.items()
        for j in range(1, r + 1)
        for i in range(r - j + 1)
    )
    section = ring(t=1, x=1, y=-1) * ring.coefficient(q, "y", 0)
    return ring(x=start[0], y=start[1]) - section - boundary


def _constant_term(ring: LaurentRing, b: int, order: int) -> Laurent:
    """[z⁰] z²·S′₂(x,z)/K(x,z)·(z^b + … + x̄^b), below t^order."""
    steps = ring.steps("u")
    term = ring.derivative(steps, "u") * ring.sum(ring(u=k + 2, x=k - b) for k in range(b + 1))
    return ring.constant_term(term, steps, "u", order)


def _at_root(ring: LaurentRing, polynomial: Laurent, order: int) -> TruncatedSeries:
    """polynomial(Y₁)/t, where Y₁ takes the place of y."""
    value = ring.at_root(polynomial, ring(y=1) * ring.steps(), "y", order + 1)
    return ring.series(value * ring(t=-1), order)


def _lifted(ring: LaurentRing, f: TruncatedSeries) -> Laurent:
    return ring.sum(
        ring(exact(c), **dict(zip(f.variables, exponent, strict=True))) for exponent, c in f.terms
    )


Expression = Callable[[Degrees, int, Point], TruncatedSeries]
Mark = Callable[[int, int], Point | None]

_ORDER = 6
_FACES = [(2, 3), (2, 3, 4), (2, 3, 4, 5)]
_ON_THE_AXIS = [(0, b) for b in range(3)]
_ANYWHERE = [(a, b) for a in range(3) for b in range(3)]


def _scope(starts: Sequence[Point]) -> str:
    letters = "a, b" if any(a for a, _ in starts) else "b"
    return f"for `p <= 3` with symbolic weights and `{letters} <= 2`, up to `t^{_ORDER - 1}`"


@cache
def _walks(faces: Degrees, start: Point, inside: Region) -> list[Layer]:
    ring = ring_of(faces)
    return list(layers(tandem_steps(ring.z, ring()), start, _ORDER, inside, ring()))


def _endpoint(x: int, y: int) -> Point:
    return x, y


def _on_the_axis(x: int, y: int) -> Point | None:
    return None if y else (x, 0)


def _counts(
    printed: Expression,
    *,
    starts: Sequence[Point] = _ANYWHERE,
    mark: Mark = _endpoint,
    inside: Region = quadrant,
    proviso: str = "",
) -> Finding:
    def cases() -> Iterator[Case]:
        for faces, start in product(_FACES, starts):
            ring, where = ring_of(faces), f"`p = {faces[-1] - 2}`, from `{start}`"
            counted = generating_function(ring, _walks(faces, start, inside), mark)
            claimed = printed(faces, _ORDER, start)
            yield from coefficients(where, claimed, ring.series(counted, _ORDER))

    return agreement(_scope(starts) + proviso, cases())


@checked(_scope(_ANYWHERE))
def _functional_equation(
    printed: Callable[[LaurentRing, Laurent, Point], Laurent],
) -> Iterator[Case]:
    for faces, start in product(_FACES, _ANYWHERE):
        ring, where = ring_of(faces), f"`p = {faces[-1] - 2}`, from `{start}`"
        q = generating_function(ring, _walks(faces, start, quadrant), _endpoint)
        left = (ring() - ring(t=1) * ring.steps()) * q
        sides = (ring.series(side, _ORDER) for side in (printed(ring, q, start), left))
        yield from coefficients(where, *sides)


@checked("by substitution, with symbolic weights")
def _conjugates(printed: Callable[[LaurentRing], list[Laurent]]) -> Iterator[Case]:
    """For p = 2, x²y·X²·(S(X,y) - S(x,y)) = (X-x)·F(X), where F′ has the order y² at either root.

    So an expansion is right up to O(ȳ³) exactly if F takes it to O(ȳ).
    """
    ring = ring_of([2, 3, 4])
    steps = ring.steps()
    for k, root in enumerate(printed(ring), 1):
        moved = ring.sum(root ** (i + 2) * ring.coefficient(steps, "x", i) for i in range(-2, 2))
        residual = ring(x=2, y=1) * (moved - root**2 * steps)
        # X - x has the order y² at the first root, and 1 at the second.
        left = ring.at_least(residual, y=2 if k == 1 else 0)
        yield f"residual of `x_{k}`", str(ring.series(left, None)), "0"


def _two_roots(ring: LaurentRing) -> list[Laurent]:
    tail = ring(y=-1) - (ring(z1=1, z2=-1) + ring(x=-1)) * ring(y=-2)
    head = ring(z2=1, x=-1, y=2) + ring(x=-1, y=1) * (ring(z1=1) + ring(x=-1, z2=1))
    return [head + tail, ring(0) - tail]


@checked(_scope(_ANYWHERE))
def _touching(printed: Expression) -> Iterator[Case]:
    def between(faces: Degrees, b: int, a: int) -> Laurent:
        found = _walks(faces, (0, b), half_plane) if b >= 0 else []
        return generating_function(ring_of(faces), found, lambda _, y: (0, 0) if y == a else None)

    for faces, (a, b) in product(_FACES, _ANYWHERE):
        # A walk that misses the axis is a half-plane walk, raised by one.
        counted = ring_of(faces).series(between(faces, b, a) - between(faces, b - 1, a - 1), _ORDER)
        where = at(p=faces[-1] - 2, a=a, b=b)
        yield from coefficients(where, printed(faces, _ORDER, (a, b)), counted)


STATEMENTS = [
    Assertion(
        "thm:Q0",
        "From `(0,b)`, `Q(x,y)` is the non-negative part in `x` of a series built on `Y_1`.",
        partial(_counts, starts=_ON_THE_AXIS),
        partial(by_kernel_root, symbolic=True),
    ),
    Assertion(
        "thm:Q0",
        "Its section `Q(x,0)`, in (10).",
        partial(_counts, starts=_ON_THE_AXIS, mark=_on_the_axis),
        section_by_root,
    ),
    Assertion(
        "cor:Qthird",
        "From `(0,b)`, `Q(x,y)` is extracted from a rational series in `x`, `y` and `z`.",
        partial(
            _counts,
            starts=_ON_THE_AXIS,
            mark=lambda x, y: (x, y) if y < HEIGHTS else None,
            proviso=f" and `y^{HEIGHTS - 1}`",
        ),
        by_constant_term,
    ),
    Assertion(
        "cor:Qthird",
        "Its section `Q(x,0)`, in (13).",
        partial(_counts, starts=_ON_THE_AXIS, mark=_on_the_axis),
        section_by_constant_term,
    ),
    Assertion(
        "thm:alg",
        "From any start, `Q(1,1)` is a polynomial in `W`, divided by `t`.",
        partial(_counts, mark=lambda _x, _y: (0, 0)),
        partial(free_end_series, symbolic=True),
    ),
    Assertion(
        "after lem:xi",
        "For `p = 2`, the first terms in `1/y` of the roots `x_1` and `x_2` of `S(X,y) = S(x,y)`.",
        _conjugates,
        _two_roots,
    ),
    Assertion(
        "prop:DF",
        "From `(0,b)`, `Q(x,y)` is the non-negative part in `x`, `y` of a series built on `y_1`.",
        partial(_counts, starts=_ON_THE_AXIS),
        partial(by_orbit, symbolic=True),
    ),
    Assertion(
        "prop:Qab",
        "The same from any start `(a,b)`, with the factors `eta_b` and `zeta_a`.",
        _counts,
        partial(by_orbit, symbolic=True),
    ),
    Assertion(
        "eqfunc",
        "The functional equation of `Q(x,y)`, with its sections.",
        _functional_equation,
        right_side,
    ),
    Assertion(
        "after Qxbx",
        "From any start, `Q(x,1/x)` is a polynomial in `Y_1`, divided by `t`.",
        partial(_counts, mark=lambda x, y: (x - y, 0)),
        on_the_antidiagonal,
    ),
    Assertion(
        "HY",
        "`Y_1^(b+1)/(t*x)` counts the half-plane walks from `(0,b)` to the axis.",
        partial(_counts, starts=_ON_THE_AXIS, mark=_on_the_axis, inside=half_plane),
        by_root_power,
    ),
    Assertion(
        "lem:interpretation",
        "`A_a*W^(b+1)/t` counts the half-plane walks from height `b` to `a` that touch the axis.",
        _touching,
        touching_the_axis,
    ),
]
