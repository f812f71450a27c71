"""The limit theorems for the random walk without drift, against exact probabilities."""

from collections.abc import Callable
from functools import cache, partial
from itertools import product

from flint import arb, fmpq

from dfinite.paper.extrapolation import EXTRAPOLATED, closeness, equivalence, limit
from dfinite.paper.laws import LAWS, QUADRANGLES, SCOPE, TRIANGLES, Law
from dfinite.paper.statement import Case, Finding, Statement
from dfinite.paper.walks import layers, quadrant
from dfinite.reading.models import TandemModel
from dfinite.tandem.model import Point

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


STATEMENTS = [
    Statement(
        "prop:asympz_enum",
        "`n` steps stay in the quadrant with probability `~ V(a,b)*n^(-3/2)/(4*sqrt(pi))`, "
        "with `V` from (60).",
        partial(_probability, [None, None]),
        _survival,
    ),
    Statement(
        "prop:local_limit",
        "They also end at `(c,d)` with a probability of order `V(a,b)*V(d,c)*n^(-4)`, "
        "with its constant.",
        partial(_probability, [(2, 0), (0, 3)]),
        _arrival,
    ),
    Statement(
        "prop:estimate_exit",
        "With `f = (a+1)(b+1)(a+b+2)`, the mean of `f` at the exit is `f - sigma^3*V`.",
        _exit,
        lambda law, a, b: _shifted(a, b) - law.variance * law.sigma_v(a, b),
    ),
]
