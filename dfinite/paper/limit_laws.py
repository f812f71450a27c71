"""The asymptotic numbers of walks and orientations, and the limit theorems and densities of the
random walk without drift, against exact counts."""

from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import islice, product
from math import comb, factorial, gcd

from flint import acb, arb, fmpq, fmpq_poly

from dfinite.paper.enumeration import layers, quadrant, tandem_steps
from dfinite.paper.extrapolation import BITS, EXTRAPOLATED, closeness, equivalence, limit
from dfinite.paper.harmonic import LAWS, QUADRANGLES, SCOPE, TRIANGLES, Law
from dfinite.paper.statement import Assertion, Case, Finding, at, checked
from dfinite.reading.models import AllFacesModel, TandemModel, exact_counts
from dfinite.tandem.asymptotics import exact_asymptotics
from dfinite.tandem.constants import Constant, positive_root
from dfinite.tandem.model import Point

Estimate = Callable[[TandemModel, int], arb]

_WEIGHTED = [
    TandemModel([3], (2, 1), (1, 3)),
    TandemModel({4: 2}, (1, 0), (0, 3)),
    TandemModel({2: "1/2", 3: 2, 4: 3}, (1, 2), (3, 0)),
    TandemModel({3: 1, 5: "1/3"}, (2, 0), (1, 1)),
    TandemModel({3: 1, 6: 2}, (1, 1), (0, 2)),
]
_ORIENTATIONS = [
    TandemModel(faces, (0, b), (c, 0))
    for faces, b, c in [
        ([3, 4], 0, 0),
        ([2, 3], 1, 2),
        ([2, 4], 3, 1),
        ([4, 6], 2, 0),
        ([3, 4, 5], 0, 1),
    ]
]
_ANGULATIONS = [TandemModel([d], (0, b), (c, 0)) for d in range(3, 8) for b, c in [(0, 0), (1, 3)]]


def _root_3_pi() -> arb:
    return arb(3).sqrt() * arb.pi()


def _digon(model: TandemModel | AllFacesModel, printed: Callable[[int], arb]) -> Finding:
    def cases() -> Iterator[Case]:
        # b(n) counts the walks of length n+1.
        shift = int(isinstance(model, AllFacesModel))
        yield equivalence(str(model), model, lambda k: printed(k - shift))

    return closeness(EXTRAPOLATED, cases())


def _by_length(models: list[TandemModel], kind: str, printed: Estimate) -> Finding:
    def case(model: TandemModel) -> Case:
        return equivalence(
            str(model), model, lambda k: printed(model, model.period * k + model.residue)
        )

    return closeness(f"on {len(models)} models {kind}, {EXTRAPOLATED}", map(case, models))


def _theorem(model: TandemModel, n: int) -> arb:
    law = exact_asymptotics(model)
    return law.kappa.ball(BITS) * law.gamma.ball(BITS) ** n / n**4


def _corollary(model: TandemModel, n: int) -> arb:
    omega, b, (c, _) = [s for s, _ in model.faces], model.start[1], model.end or (0, 0)
    equation = fmpq_poly([-1] + [comb(s - 1, 2) * (s in omega) for s in range(1, max(omega) + 1)])
    alpha = 1 / Constant(positive_root(equation)).ball(BITS)
    gamma = sum((comb(s, 2) * alpha ** (-s + 2) for s in omega), arb())
    variance = alpha**2 / gamma * sum((comb(s, 3) * alpha**-s for s in omega), arb())
    kappa = gcd(*omega) * gamma**2 / (4 * _root_3_pi() * alpha**4 * variance**2)
    kappa *= (b + 1) * (b + 2) * (c + 1) * (c + 2) * alpha ** (-b - c)
    estimate: arb = kappa * gamma**n / n**4
    return estimate


def _one_degree(model: TandemModel, n: int) -> arb:
    [(d, _)], b, (c, _) = model.faces, model.start[1], model.end or (0, 0)
    constant = 9 * (b + 1) * (b + 2) * (c + 1) * (c + 2) / (4 * _root_3_pi() * d)
    faces = (2 * n - b - c) // d
    return constant * (arb(d) / (d - 2)) ** (n + 4) * arb(comb(d - 1, 2)) ** faces / n**4


_STARTS = [(0, 0), (2, 1)]
_EXIT_TIMES = range(24, 73, 4)


def _probability(
    ends: list[Point | None], printed: Callable[[Law, TandemModel, int], arb]
) -> Finding:
    def case(law: Law, start: Point, end: Point | None) -> Case:
        model = law.model(start, end)

        def estimate(k: int) -> arb:
            n = model.period * k + model.residue
            return printed(law, model, n) / arb(law.z) ** n

        return equivalence(f"{law}, from `{start}`", model, estimate)

    cases = (case(law, *pair) for law in LAWS for pair in zip(_STARTS, ends, strict=True))
    return closeness(f"{SCOPE} and {len(_STARTS)} starts, {EXTRAPOLATED}", cases)


def _survival(law: Law, model: TandemModel, n: int) -> arb:
    return law.v(*model.start) / (4 * arb.pi().sqrt()) / arb(n).sqrt() ** 3


def _arrival(law: Law, model: TandemModel, n: int) -> arb:
    (a, b), (c, d) = model.start, model.end or (0, 0)
    scale = model.iota / (4 * arb(3).sqrt() * arb.pi() * law.variance)
    return scale * law.v(a, b) * law.v(d, c) / n**4


def _shifted(a: int, b: int) -> int:
    return (a + 1) * (b + 1) * (a + b + 2)


@cache
def _exit_means(law: Law, start: Point) -> list[fmpq]:
    """For each n, the mean of `_shifted` at the exit, where a walk still inside counts for 0."""
    means, odds = [fmpq()], sum(law.weights.values())
    for n, layer in enumerate(layers(law.weights, start, _EXIT_TIMES[-1]), 1):
        leaving = sum(
            weight * w * _shifted(x + dx, y + dy)
            for (x, y), weight in layer.items()
            if min(x, y) < len(law.odds)
            for (dx, dy), w in law.weights.items()
            if not quadrant(x + dx, y + dy)
        )
        means.append(means[-1] + fmpq(leaving, odds**n))
    return means


def _exit(printed: Callable[[Law, int, int], fmpq]) -> Finding:
    def case(law: Law, start: Point) -> Case:
        means = _exit_means(law, start)
        mean = limit([(1 / arb(n).sqrt(), arb(means[n])) for n in _EXIT_TIMES])
        return f"{law}, from `{start}`, extrapolated mean", arb(printed(law, *start)), mean

    scope = f"for `p <= 2` and {len(_STARTS)} starts"
    scope += f", extrapolated from the exits up to the time {_EXIT_TIMES[-1]}"
    return closeness(
        scope, (case(*pair) for pair in product([TRIANGLES, QUADRANGLES], _STARTS)), digits=4
    )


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


@checked("for `n <= 30` and every endpoint")
def _closed_count(printed: Callable[[int, int, int], fmpq]) -> Iterator[Case]:
    for n, layer in enumerate(layers(tandem_steps({1: 1}), (0, 0), 31)):
        for i, j in product(range(n + 1), repeat=2):
            yield at(n=n, i=i, j=j), printed(n, i, j), layer.get((i, j), 0)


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
    Assertion(
        "Tutte-bip",
        "`a(k) ~ (sqrt(3)/pi)*27^k*k^(-4)`.",
        partial(_digon, TandemModel([3])),
        lambda k: arb(3).sqrt() / arb.pi() * 27**k / k**4,
    ),
    Assertion(
        "baxter-bip",
        "`b(n) ~ (32/(sqrt(3)*pi))*8^n*n^(-4)`.",
        partial(_digon, AllFacesModel()),
        lambda n: 32 / _root_3_pi() * 8**n / n**4,
    ),
    Assertion(
        "asympt4",
        "`c(k) ~ (9/(4*sqrt(3)*pi))*12^k*k^(-4)`.",
        partial(_digon, TandemModel([4])),
        lambda k: 9 / (4 * _root_3_pi()) * 12**k / k**4,
    ),
    Assertion(
        "thm:asympt",
        "Weighted walks between two points number `~ kappa*gamma^n*n^(-4)`, "
        "with the constants of (68).",
        partial(_by_length, _WEIGHTED, "with `p <= 4`"),
        _theorem,
    ),
    Assertion(
        "coro:bipolar",
        "The estimate for orientations with given face degrees and sides.",
        partial(_by_length, _ORIENTATIONS, "with degrees up to 6"),
        _corollary,
    ),
    Assertion(
        "after coro:bipolar",
        "Its closed form when every face has the degree `d`.",
        partial(_by_length, _ANGULATIONS, "with `3 <= d <= 7`"),
        _one_degree,
    ),
    Assertion(
        "prop:asympz_enum",
        "`n` steps stay in the quadrant with probability `~ V(a,b)*n^(-3/2)/(4*sqrt(pi))`, "
        "with `V` from (60).",
        partial(_probability, [None, None]),
        _survival,
    ),
    Assertion(
        "prop:local_limit",
        "They also end at `(c,d)` with a probability of order `V(a,b)*V(d,c)*n^(-4)`, "
        "with its constant.",
        partial(_probability, [(2, 0), (0, 3)]),
        _arrival,
    ),
    Assertion(
        "prop:estimate_exit",
        "With `f = (a+1)(b+1)(a+b+2)`, the mean of `f` at the exit is `f - sigma^3*V`.",
        _exit,
        lambda law, a, b: _shifted(a, b) - law.variance * law.sigma_v(a, b),
    ),
    Assertion(
        "eq:local_limit",
        "The Gaussian local limit of the free walk, with the factor `iota`.",
        partial(_locally, _free),
        _gaussian,
    ),
    Assertion(
        "prop:Sabconve",
        "Given that it stays, the rescaled walk has the limit density `g`.",
        partial(_locally, _conditioned),
        _density,
    ),
    Assertion(
        "prop:local-cone",
        "The local form of that limit, with its constant.",
        partial(_locally, _confined),
        _local_density,
    ),
    Assertion(
        "after Est",
        "The integral of `g^2` is `1/(4*sqrt(3))`.",
        _square_integral,
        lambda: 1 / (4 * arb(3).sqrt()),
    ),
    Assertion(
        "before sec:Tutte",
        "For `p = 1`, a product of factorials counts the walks from the origin to `(i,j)`.",
        _closed_count,
        _triangles,
    ),
]
