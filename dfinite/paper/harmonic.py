"""Exact statements on the random walk without drift, and on its harmonic function V."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from typing import Any

from flint import arb, fmpq, fmpq_poly, fmpz_mpoly_ctx

from dfinite.api.verifying import verify
from dfinite.budget import Limits
from dfinite.paper.extrapolation import BITS, closeness, limit
from dfinite.paper.laws import LAWS, NEAR, QUADRANGLES, SCOPE, TRIANGLES, Law
from dfinite.paper.orbit import total
from dfinite.paper.recurrences import finding_of
from dfinite.paper.statement import Case, Finding, Statement, agreement, at
from dfinite.tandem.zero_drift import ZeroDriftWalk

_POINTS = list(product(range(NEAR), repeat=2))
_GRID = f"for `a, b < {NEAR}`"


def _covariance(printed: tuple[str, str, str]) -> Finding:
    """Moments are linear in the z_r. Each brings its own steps (i-r,i), and sum(i) of (1,-1)."""
    for summand, entry in zip(("(i-r)^2 + i", "(i-r)*i - i", "i^2 + i"), printed, strict=True):
        result = verify(f"sum({summand}, i=0..r) = {entry}")
        found = finding_of(result, "as three sums for each level, and so for every law")
        if not result:
            break
    return found


def _martingale(printed: Callable[[Any, Any], Any]) -> Finding:
    """The mean change is linear in the z_r, with a coefficient that is a polynomial in r."""
    a, b = fmpz_mpoly_ctx.get(("a", "b")).gens()
    f = printed(a, b)
    # The sum over the steps raises the degree by one, and the weight of (1,-1) has the degree 2.
    degree = max(int(f.total_degree()) + 1, 2)

    def change(r: int) -> Any:
        south_east = printed(a + 1, b - 1) - f
        return sum(printed(a - i, b + r - i) - f + i * south_east for i in range(r + 1))

    cases = ((f"mean change from the level `r = {r}`", 0, change(r)) for r in range(degree + 1))
    argument = "for every law, as an identity of polynomials in `a`, `b` and the level"
    return agreement(argument, cases, "proved")


def _one_step(law: Law, a: int, b: int) -> fmpq:
    faces = (z * law.sigma_v(a - i, b + r - i) for r, z in law.levels.items() for i in range(r + 1))
    return law.z * law.sigma_v(a + 1, b - 1) + total(faces)


def _harmonicity(printed: Callable[[Law, int, int], fmpq]) -> Finding:
    cases = (
        (f"{law}, `sigma*V({a},{b})`", printed(law, a, b), law.sigma_v(a, b))
        for law, (a, b) in product(LAWS, _POINTS)
    )
    return agreement(f"{SCOPE}, {_GRID}", cases)


def _closed_form(law: Law, printed: Callable[[int, int], arb]) -> Finding:
    cases = ((at(a=a, b=b), printed(a, b), law.v(a, b)) for a, b in _POINTS)
    return closeness(f"{_GRID}, against the series (60)", cases, digits=100)


def _far_away(printed: Callable[[Law, int, int], arb]) -> Finding:
    """V is a cubic plus terms that fall geometrically in a, so a few points settle the limit."""

    def case(law: Law, slope: int) -> Case:
        v = ZeroDriftWalk(dict(law.model((0, 0), None).faces), limits=Limits(endpoint=100)).harmonic
        ratios = [
            (1 / arb(a), v(a, slope * a).ball(BITS) / printed(law, a, slope * a))
            for a in range(60, 101, 10)
        ]
        return f"{law}, limit of the ratio along `b = {slope}*a`", arb(1), limit(ratios)

    cases = (case(law, slope) for law, slope in product(LAWS, (1, 2)))
    return closeness(f"{SCOPE}, extrapolated along two rays up to `a = 100`", cases)


def _quadrangles(a: int, b: int) -> arb:
    rational = (a + 1) * (a + b + 2) + fmpq(a, 2) + fmpq(b, 4) + fmpq(5, 8)
    rational -= fmpq(2 * b + 1, 8) * fmpq(-1, 3) ** (a + 1)
    return 3 * arb(6).sqrt() / 4 * (b + 1) * rational


def _singular_expansion(printed: Callable[[fmpq_poly], tuple[fmpq, fmpq]]) -> Finding:
    """With W = 1 - ε, the equation t = W/φ(W) gives 1 - t = σ²ε² + …, so √(1-t)/σ = ε + O(1-t)."""

    def cases() -> Iterator[Case]:
        w = fmpq_poly([1, -1])
        for law in LAWS:
            phi = sum((z * w ** (j + 1) for (_, j), z in law.steps.items()), fmpq_poly())
            yield (
                f"{law}, `1-t` near `W = 1`",
                [0, 0, law.variance],
                ((phi - w) / phi[0]).coeffs()[:3],
            )
            for p in (fmpq_poly(list(c[::-1])) for c in product(range(3), repeat=4)):
                where = f"{law}, `P(w) = {p.str(var='w')}`"
                if p.degree() > 0:
                    constant, slope = printed(p)
                    yield f"{where}, value at `t = 1`", constant, p(w)[0]
                    yield f"{where}, coefficient of `sqrt(1-t)/sigma`", slope, p(w)[1]

    return agreement(f"{SCOPE}, for `P` of degree up to 3 with coefficients up to 2", cases())


STATEMENTS = [
    Statement(
        "lem:covari",
        "Without drift, a step has the variances `2*sigma^2` and the covariance `-sigma^2`.",
        _covariance,
        ("2*C(r+2,3)", "-C(r+2,3)", "2*C(r+2,3)"),
    ),
    Statement(
        "eq:recurrence_relation_V",
        "The function `V` of the series (60) is harmonic in the quadrant.",
        _harmonicity,
        _one_step,
    ),
    Statement(
        "Vab1",
        "For `p = 1`, `V(a,b) = 3*sqrt(3)*(a+1)(b+1)(a+b+2)`.",
        partial(_closed_form, TRIANGLES),
        lambda a, b: 3 * arb(3).sqrt() * (a + 1) * (b + 1) * (a + b + 2),
    ),
    Statement(
        "eq:expression_V(a,b)_p=2",
        "The closed form of `V(a,b)` for `p = 2`.",
        partial(_closed_form, QUADRANGLES),
        _quadrangles,
    ),
    Statement(
        "eq:asymptotic_V(a,b)",
        "Far from the axes, `V(a,b) ~ a*b*(a+b)/sigma^3`.",
        _far_away,
        lambda law, a, b: a * b * (a + b) / arb(law.variance).sqrt() ** 3,
    ),
    *Statement(
        "Pgen",
        "Near `t = 1`, `P(W) = 1 - P'(1)*sqrt(1-t)/sigma + O(1-t)`.",
        _singular_expansion,
        lambda p: (1, -p.derivative()(1)),
    ).with_correction(
        "Near `t = 1`, `P(W) = P(1) - P'(1)*sqrt(1-t)/sigma + O(1-t)`.",
        lambda p: (p(1), -p.derivative()(1)),
    ),
    Statement(
        "lem:u_martingale",
        "`a*b*(a+b)` is harmonic in the whole plane, and so are its translates.",
        _martingale,
        lambda a, b: a * b * (a + b),
    ),
]
