"""The limit densities of the walk, free or in the quadrant, against exact counts for p = 1."""

from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import islice, product
from math import factorial

from flint import acb, arb, fmpq

from dfinite.paper.extrapolation import closeness, limit
from dfinite.paper.laws import TRIANGLES
from dfinite.paper.statement import Case, Finding, Statement, agreement, at
from dfinite.paper.walks import layers, tandem_steps
from dfinite.reading.models import TandemModel, exact_counts

# With m = σ√n for triangles, the points (x·m, y·m) are reached at these m.
_SCALES = range(12, 73, 6)
_PLACES = [(fmpq(1), fmpq(1)), (fmpq(1, 2), fmpq(3, 2)), (fmpq(2), fmpq(1, 2))]


def _triangles(n: int, i: int, j: int) -> fmpq:
    """The walks with p = 1 from the origin to (i,j), where n = 3m + 2i + j."""
    m, rest = divmod(n - 2 * i - j, 3)
    if rest or m < 0:
        return fmpq()
    below = factorial(m) * factorial(m + i + 1) * factorial(m + i + j + 2)
    return fmpq((i + 1) * (j + 1) * (i + j + 2) * factorial(3 * m + 2 * i + j), below)


def _closed_count(printed: Callable[[int, int, int], fmpq]) -> Finding:
    cases = (
        (at(n=n, i=i, j=j), printed(n, i, j), layer.get((i, j), 0))
        for n, layer in enumerate(layers(tandem_steps({1: 1}), (0, 0), 31))
        for i, j in product(range(n + 1), repeat=2)
    )
    return agreement("for `n <= 30` and every endpoint", cases)


def _density(x: fmpq, y: fmpq) -> arb:
    return x * y * (x + y) * arb(-(x**2 + y**2 + x * y) / 3).exp() / (3 * arb.pi()).sqrt()


@cache
def _survivors() -> dict[int, fmpq]:
    """The number of all walks with p = 1 from the origin, at the lengths 3m²."""
    lengths = {3 * m * m for m in _SCALES}
    counts = islice(exact_counts(TandemModel([3], end=None)), max(lengths) + 1)
    return {n: count for n, count in enumerate(counts) if n in lengths}


def _locally(
    scaled: Callable[[int, int, int], arb], printed: Callable[[fmpq, fmpq], arb]
) -> Finding:
    def case(x: fmpq, y: fmpq) -> Case:
        points = [(1 / arb(m), scaled(3 * m * m, int(x * m), int(y * m))) for m in _SCALES]
        return f"extrapolated limit at `({x}, {y})`", printed(x, y), limit(points)

    scope = f"for `p = 1` from the origin, at {len(_PLACES)} points"
    scope += f", extrapolated from closed counts up to `n = {3 * _SCALES[-1] ** 2}`"
    return closeness(scope, (case(*place) for place in _PLACES), digits=6)


def _free(n: int, i: int, j: int) -> arb:
    """n times the probability of the endpoint (i,j), by the numbers of steps SE, W and N."""
    k = (n + i - j) // 3
    orders = factorial(n) // (factorial(k) * factorial(k - i) * factorial(k + j))
    return n * orders / arb(3) ** n


def _confined(n: int, i: int, j: int) -> arb:
    return arb(n).sqrt() ** 5 * _triangles(n, i, j) / arb(3) ** n


def _conditioned(n: int, i: int, j: int) -> arb:
    """One point in ι = 3 is reached, and a unit square of the limit holds σ²n points."""
    return arb(n * TRIANGLES.variance / 3) * _triangles(n, i, j) / _survivors()[n]


def _gaussian(x: fmpq, y: fmpq) -> arb:
    f = arb(-(x**2 + y**2 + x * y) / 3).exp() / (2 * arb.pi() * arb(3).sqrt())
    return f * 3 / TRIANGLES.variance


def _local_density(x: fmpq, y: fmpq) -> arb:
    return 3 * TRIANGLES.v(0, 0) / (4 * arb.pi().sqrt() * TRIANGLES.variance) * _density(x, y)


def _square_integral(printed: Callable[[], arb]) -> Finding:
    """On the ray r·(s, 1-s), g is r³·h·exp(-r²·q), and ∫ r⁷·exp(-2qr²) dr = 3!/(2·(2q)⁴)."""

    def along(s: acb, _analytic: bool) -> acb:
        h, q = s * (1 - s) / (3 * acb.pi()).sqrt(), (1 - s + s * s) / 3
        return h**2 * factorial(3) / (2 * (2 * q) ** 4)

    def cases() -> Iterator[Case]:
        yield "the integral", printed(), acb.integral(along, 0, 1).real

    return closeness("by quadrature in ball arithmetic", cases(), digits=100)


STATEMENTS = [
    Statement(
        "eq:local_limit",
        "The Gaussian local limit of the free walk, with the factor `iota`.",
        partial(_locally, _free),
        _gaussian,
    ),
    Statement(
        "prop:Sabconve",
        "Given that it stays, the rescaled walk has the limit density `g`.",
        partial(_locally, _conditioned),
        _density,
    ),
    Statement(
        "prop:local-cone",
        "The local form of that limit, with its constant.",
        partial(_locally, _confined),
        _local_density,
    ),
    Statement(
        "after Est",
        "The integral of `g^2` is `1/(4*sqrt(3))`.",
        _square_integral,
        lambda: 1 / (4 * arb(3).sqrt()),
    ),
    Statement(
        "before sec:Tutte",
        "For `p = 1`, a product of factorials counts the walks from the origin to `(i,j)`.",
        _closed_count,
        _triangles,
    ),
]
