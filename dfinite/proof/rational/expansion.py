"""The constant term of a rational function, expanded in powers of x_0, then of x_1, and so on.

So x_0 is much smaller than x_1, and 1/(x_1 - x_0) is Σ x_0^k/x_1^(k+1). A polynomial is dominated
by its lexicographically least monomial. Such iterated Laurent series form a field (Xin, 2004).
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from math import prod

from flint import fmpq, fmpq_mpoly_ctx, fmpz_mpoly

from dfinite import budget
from dfinite.errors import NumbersNeededError
from dfinite.rings.laurent import Exponent, collected, minus
from dfinite.rings.parameters import Scalar
from dfinite.rings.ratios import Ratio, support, terms_of

Factors = list[tuple[fmpz_mpoly, int]]


@dataclass(frozen=True, eq=False)
class RationalTerm:
    """a(k) = CT[P·Sⁿ] at n = period·k + residue, with S the `steps` and P the `weight`.

    The `parameters` name the last generators. The dominant monomial of each denominator must have
    a number for its coefficient, so that the terms are polynomials in them.

    >>> x, y = Ratio.variables(2)
    >>> [RationalTerm(1 / (x * y), 1 / (1 - x - y)).term(k) for k in range(5)]
    [1, 2, 6, 20, 70]
    """

    steps: Ratio
    weight: Ratio
    period: int = 1
    residue: int = 0
    parameters: tuple[str, ...] = ()
    head = ()
    scale = 1

    def __post_init__(self) -> None:
        for p in (self.steps.bottom, self.weight.bottom) if self.parameters else ():
            first = min(exponents := support(p))[: self.variables]
            if any(any(a[self.variables :]) for a in exponents if a[: self.variables] == first):
                what = "an expansion that divides by a parameter"
                raise NumbersNeededError(list(self.parameters), what)

    @property
    def variables(self) -> int:
        return self.steps.size - len(self.parameters)

    def length(self, k: int) -> int:
        return self.period * k + self.residue

    def require(self, k: int) -> None:
        """Refuse the expansion that a(k) needs, if it would not fit in memory."""
        if self.weight and self.steps:
            _box(self._factors(self.weight, max(0, self.length(k))), self.variables)

    def work(self, k: int) -> int:
        """The monomials that expanding a(k) goes through, roughly."""
        if not (self.weight and self.steps):
            return 0
        target, room = _box(self._factors(self.weight, n := self.length(k)), self.variables)
        return (n + 1) * prod(max(0, t + 2 * r) + 1 for t, r in zip(target, room, strict=True))

    def moments(self, functions: Iterable[Ratio], n: int) -> list[fmpq]:
        """CT[f·Sⁿ] for each f, by expanding."""
        return [
            _constant_term(self._factors(f, n), self.parameters)
            if f and (self.steps or not n)
            else fmpq()
            for f in functions
        ]

    def term(self, k: int) -> fmpq:
        """a(k), from its definition."""
        return self.moments([self.weight], self.length(k))[0]

    def _factors(self, f: Ratio, n: int) -> Factors:
        factors = [(f.top, 1), (f.bottom, -1)]
        return [(self.steps.top, n), (self.steps.bottom, -n), *factors] if n else factors


def _box(factors: Factors, size: int) -> tuple[Exponent, Exponent]:
    """Write the product as Π (1 + Σ c·x^δ)^k over x^τ. This is τ, and how far each exponent may
    rise above τ on the way to it, since a δ that lowers one raises an earlier one."""
    least = [(min(support(p))[:size], k) for p, k in factors]
    target = tuple(-sum(k * alpha[i] for alpha, k in least) for i in range(size))
    deltas = [
        minus(alpha[:size], first)
        for (p, _), (first, _) in zip(factors, least, strict=True)
        for alpha in support(p)
    ]
    room = [0] * size
    for i in range(size):
        led = [delta for delta in deltas if delta[i] and not any(delta[:i])]
        for j in range(i + 1, size):
            most = max(0, target[i] + room[i])
            room[j] += max([0, *(most * -delta[j] // delta[i] for delta in led)])
    sides = [max(0, t + 2 * r) + 1 for t, r in zip(target, room, strict=True)]
    height = max(int(sum(map(abs, p.coeffs()))).bit_length() for p, _ in factors)
    powers = (1 + sum(sides) // 4) ** (factors[0][0].context().nvars() - size)
    megabytes = prod(sides) * powers * (256 + height * sum(sides) // 4) >> 23
    budget.require("megabytes", megabytes, "the memory in MB to expand a rational function")
    return target, tuple(room)


def _constant_term(factors: Factors, parameters: tuple[str, ...]) -> Scalar:
    """With x^τ at `room` and the exponents reversed, a quotient of polynomials is a series that is
    cut off where it can no longer reach x^τ."""
    size, zeros = factors[0][0].context().nvars() - len(parameters), (0,) * len(parameters)
    target, room = _box(factors, size)
    start = tuple(t + r for t, r in zip(target, room, strict=True))
    if min(start) < 0:
        return fmpq()
    ring = fmpq_mpoly_ctx.get(("x", size + len(parameters)), "lex")
    series = ring.term(1, start + zeros)
    for p, k in factors:
        corner = tuple(map(int, p.degrees()[:size]))
        terms = terms_of(p).items()
        reverse = ring.from_dict({minus(corner, a[:size]) + a[size:]: c for a, c in terms})
        lead = ring.term(1, reverse.monomial(0)[:size] + zeros)
        for done in range(abs(k)):
            budget.report("expanding terms", done, abs(k))
            series = series * reverse // lead if k > 0 else series * lead // reverse
    if not parameters:
        return series[room]
    return collected({a[size:]: c for a, c in series.terms() if a[:size] == room}, parameters)
