"""The random walk without drift: its harmonic function V, and Tutte's invariants.

The laws on which they are checked have rational probabilities.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import product
from math import comb
from typing import Any

from flint import arb, fmpq, fmpq_poly, fmpz_mpoly_ctx

from dfinite.api.verifying import verify
from dfinite.budget import Limits
from dfinite.paper.enumeration import Layer, tandem_steps, total
from dfinite.paper.extrapolation import BITS, closeness, limit
from dfinite.paper.recurrences import finding_of
from dfinite.paper.statement import Assertion, Case, Finding, agreement, at, checked, coefficients
from dfinite.rings.laurent import Laurent
from dfinite.tandem.model import Point, TandemModel
from dfinite.tandem.series.ring import LaurentRing
from dfinite.tandem.zero_drift import ZeroDriftWalk

# V(a,b) is expanded for a and b below this.
SIZE = 16
# One step from below this stays where V is expanded.
NEAR = SIZE - 4


@dataclass(frozen=True)
class Law:
    """A face step of level r has a probability in proportion to `odds[r]`."""

    odds: tuple[int, ...]

    @cached_property
    def weights(self) -> Layer:
        """The odds of each step. Those of (1,-1) cancel the drift."""
        levels = {r: w for r, w in enumerate(self.odds) if w}
        return tandem_steps(levels, sum(w * j for r, w in levels.items() for j in range(r + 1)))

    @cached_property
    def steps(self) -> Layer:
        """The probability of each step."""
        return {step: fmpq(w, sum(self.weights.values())) for step, w in self.weights.items()}

    @property
    def z(self) -> fmpq:
        return fmpq(self.steps[1, -1])

    @property
    def levels(self) -> dict[int, fmpq]:
        """z_r."""
        return {r: z for (i, r), z in self.steps.items() if i == 0}

    @property
    def variance(self) -> fmpq:
        """σ², by `eq:sigma`."""
        return total(z * comb(r + 2, 3) for r, z in self.levels.items())

    @cached_property
    def ring(self) -> LaurentRing:
        return LaurentRing("uv", self.levels, symbolic=False)

    def model(self, start: Point, end: Point | None) -> TandemModel:
        """Its count at the length n, times zⁿ, is a probability."""
        return TandemModel({r + 2: z / self.z for r, z in self.levels.items()}, start, end)

    @cached_property
    def series(self) -> Laurent:
        """σ·Σ V(a,b)·u^a·v^b = 2(1 - uv)/((1-u)³(1-v)³·Λ(u)), by `eq:expression_H`."""
        ring, one = self.ring, self.ring()
        big_lambda = ring.sum(
            ring(z * comb(r - k + 1, 2), u=k) for r, z in self.levels.items() for k in range(r)
        )
        f = ring(2) * (one - ring(u=1, v=1))
        for name, factor in (
            ("u", (one - ring(u=1)) ** 3 * big_lambda),
            ("v", (one - ring(v=1)) ** 3),
        ):
            scale = ring(1 / factor[0, 0, 0])
            parts = ring.geometric(one - factor * scale, name, SIZE)
            f *= scale * ring.sum(c * ring(1, **{name: k}) for k, c in enumerate(parts))
        return self.below(f, SIZE)

    def below(self, f: Laurent, size: int) -> Laurent:
        return self.ring.below(self.ring.below(f, u=size), v=size)

    def sigma_v(self, a: int, b: int) -> fmpq:
        """σ·V(a,b), which is 0 outside the quadrant."""
        return fmpq(self.series[0, a, b])

    def v(self, a: int, b: int) -> arb:
        return self.sigma_v(a, b) / arb(self.variance).sqrt()

    def __str__(self) -> str:
        return ", ".join(f"`z_{r} = {z}`" for r, z in self.levels.items())


TRIANGLES, QUADRANGLES = Law((0, 1)), Law((0, 0, 1))
LAWS = [TRIANGLES, QUADRANGLES, Law((1, 2, 1)), Law((0, 0, 0, 1)), Law((0, 3, 0, 1))]
SCOPE = f"on {len(LAWS)} laws with `p <= 3`"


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


@checked(f"{SCOPE}, {_GRID}")
def _harmonicity(printed: Callable[[Law, int, int], fmpq]) -> Iterator[Case]:
    for law, (a, b) in product(LAWS, _POINTS):
        yield f"{law}, `sigma*V({a},{b})`", printed(law, a, b), law.sigma_v(a, b)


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


@checked(f"{SCOPE}, for `P` of degree up to 3 with coefficients up to 2")
def _singular_expansion(printed: Callable[[fmpq_poly], tuple[fmpq, fmpq]]) -> Iterator[Case]:
    """With W = 1 - ε, the equation t = W/φ(W) gives 1 - t = σ²ε² + …, so √(1-t)/σ = ε + O(1-t)."""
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


def _series_identity(printed: Callable[[Law], tuple[Laurent, Laurent]], scope: str) -> Finding:
    def cases() -> Iterator[Case]:
        for law in LAWS:
            sides = (law.ring.series(law.below(side, NEAR), None) for side in printed(law))
            yield from coefficients(str(law), *sides)

    return agreement(f"{SCOPE}, {scope}", cases())


def _dual_kernel(law: Law) -> Laurent:
    """S̄(u,v) - 1."""
    return law.ring.sum(law.ring(z, u=-i, v=-j) for (i, j), z in law.steps.items()) - law.ring()


def _functional_equation(law: Law) -> tuple[Laurent, Laurent]:
    ring, v = law.ring, law.series
    sections = ring.sum(
        ring(z, u=r - j, v=k - j) * ring.coefficient(v, "v", k)
        for r, z in law.levels.items()
        for j in range(1, r + 1)
        for k in range(j)
    )
    return ring(law.z, u=-1, v=1) * ring.coefficient(v, "u", 0) + sections, _dual_kernel(law) * v


def _invariant(law: Law, u: Laurent) -> Laurent:
    """I₀ at a monomial."""
    ring = law.ring
    faces = ring.sum(ring(z) * u ** (r + 1) for r, z in law.levels.items())
    return u + ring(law.z) * ring.reciprocal(u) - faces


def _invariance(law: Law) -> tuple[Laurent, Laurent]:
    u, v_bar = law.ring(u=1), law.ring(v=-1)
    return _invariant(law, u) - _invariant(law, v_bar), (v_bar - u) * _dual_kernel(law)


def _tutte_invariant(law: Law) -> tuple[Laurent, Laurent]:
    ring = law.ring
    gap = _invariant(law, ring(u=1)) - _invariant(law, ring())
    return ring(2), ring(u=1) * ring.coefficient(law.series, "v", 0) * gap


STATEMENTS = [
    Assertion(
        "lem:covari",
        "Without drift, a step has the variances `2*sigma^2` and the covariance `-sigma^2`.",
        _covariance,
        ("2*C(r+2,3)", "-C(r+2,3)", "2*C(r+2,3)"),
    ),
    Assertion(
        "eq:recurrence_relation_V",
        "The function `V` of the series (60) is harmonic in the quadrant.",
        _harmonicity,
        _one_step,
    ),
    Assertion(
        "Vab1",
        "For `p = 1`, `V(a,b) = 3*sqrt(3)*(a+1)(b+1)(a+b+2)`.",
        partial(_closed_form, TRIANGLES),
        lambda a, b: 3 * arb(3).sqrt() * (a + 1) * (b + 1) * (a + b + 2),
    ),
    Assertion(
        "eq:expression_V(a,b)_p=2",
        "The closed form of `V(a,b)` for `p = 2`.",
        partial(_closed_form, QUADRANGLES),
        _quadrangles,
    ),
    Assertion(
        "eq:asymptotic_V(a,b)",
        "Far from the axes, `V(a,b) ~ a*b*(a+b)/sigma^3`.",
        _far_away,
        lambda law, a, b: a * b * (a + b) / arb(law.variance).sqrt() ** 3,
    ),
    *Assertion(
        "Pgen",
        "Near `t = 1`, `P(W) = 1 - P'(1)*sqrt(1-t)/sigma + O(1-t)`.",
        _singular_expansion,
        lambda p: (1, -p.derivative()(1)),
    ).with_correction(
        "Near `t = 1`, `P(W) = P(1) - P'(1)*sqrt(1-t)/sigma + O(1-t)`.",
        lambda p: (p(1), -p.derivative()(1)),
    ),
    Assertion(
        "lem:u_martingale",
        "`a*b*(a+b)` is harmonic in the whole plane, and so are its translates.",
        _martingale,
        lambda a, b: a * b * (a + b),
    ),
    Assertion(
        "eqfunc-h",
        "The functional equation of the series of `V`.",
        partial(_series_identity, scope=f"below `u^({NEAR})` and `v^({NEAR})`"),
        _functional_equation,
    ),
    Assertion(
        "I0",
        "Where the kernel vanishes, `I_0(u) = I_0(1/v)`.",
        partial(_series_identity, scope="where the kernel divides the difference"),
        _invariance,
    ),
    Assertion(
        "after I0",
        "The series of `V` has the Tutte invariant `u*V(u,0) = (2/sigma)/(I_0(u) - I_0(1))`.",
        partial(_series_identity, scope=f"below `u^({NEAR})`"),
        _tutte_invariant,
    ),
]
