"""The identities of the kernel method, at points where the whole orbit of (x,y) is rational.

The roots x_0, …, x_p of S(X,y) = S(x,y) are chosen first. The weights that make them roots solve a
linear system, so every identity between algebraic functions is tested exactly.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import combinations, combinations_with_replacement, permutations, product
from math import prod
from random import Random

from flint import fmpq, fmpq_mat

from dfinite.paper.enumeration import Layer, layers, tandem_steps, total
from dfinite.paper.statement import Assertion, Case, Finding, agreement, at, checked

_TOP, _POINTS = 5, 3
SCOPE = f"exactly, at {_POINTS} rational points for each `p <= {_TOP}`"


def times(factors: Iterable[fmpq]) -> fmpq:
    return prod(factors, start=fmpq(1))


def value(polynomial: Layer, x: fmpq, y: fmpq) -> fmpq:
    return total(c * x**i * y**j for (i, j), c in polynomial.items())


@dataclass(frozen=True)
class Orbit:
    """`roots` are x_0 = x, x_1, …, x_p and x_(p+1) = 1/y. `base` has base^p = 1/x."""

    roots: tuple[fmpq, ...]
    z: tuple[fmpq, ...]
    base: fmpq

    @property
    def p(self) -> int:
        return len(self.z) - 1

    @property
    def x(self) -> fmpq:
        return self.roots[0]

    @property
    def y(self) -> fmpq:
        return 1 / self.roots[-1]

    @property
    def steps(self) -> Layer:
        return tandem_steps(dict(enumerate(self.z)))

    @property
    def slope(self) -> fmpq:
        """S′₁(x,y)."""
        return value({(i - 1, j): i * z for (i, j), z in self.steps.items()}, self.x, self.y)

    def s(self, x: fmpq, y: fmpq) -> fmpq:
        return value(self.steps, x, y)

    def __str__(self) -> str:
        weights = ", ".join(map(str, self.z))
        return f"`p = {self.p}`, `z = ({weights})`, `x = {self.x}`, `y = {self.y}`"


@cache
def orbits() -> list[Orbit]:
    return [_orbit(p, Random(10 * p + k)) for p in range(1, _TOP + 1) for k in range(_POINTS)]


def _orbit(p: int, random: Random) -> Orbit:
    # Distinct integers above 1: they differ from x and from 1/y, which is negative.
    base, height, *others = (fmpq(k) for k in random.sample(range(2, 3 * p + 6), p + 2))
    x, y = base**-p, -height

    def level(r: int, root: fmpq) -> fmpq:
        return total(root ** (j - r) * y**j for j in range(r + 1))

    matrix = fmpq_mat([[level(r, root) - level(r, x) for r in range(1, p + 1)] for root in others])
    weights = matrix.solve(fmpq_mat([[(x - root) / y] for root in others])).entries()
    return Orbit((x, *others, 1 / y), (fmpq(random.randrange(1, 9)), *weights), base)


# Pairs of a printed value and of the same quantity from its definition.
Identities = Iterator[tuple[fmpq, fmpq]]

_LENGTH = 3


def _identities(printed: Callable[[Orbit], Identities]) -> Finding:
    return agreement(SCOPE, ((str(o), *pair) for o in orbits() for pair in printed(o)))


def _invariance(o: Orbit) -> Identities:
    for x_i, x_j in permutations(o.roots, 2):
        yield o.s(o.x, o.y), o.s(x_i, 1 / x_j)


def _symmetries(o: Orbit) -> Identities:
    x, y, big = o.x, o.y, o.roots[1] + fmpq(1, 2)
    yield o.s(1 / y, 1 / x), o.s(x, y)
    yield (
        -(o.s(x, y) - o.s(x, 1 / big)) / (y - 1 / big) / big,
        x * (o.s(x, y) - o.s(big, y)) / (x - big),
    )


def _complete(a: int, variables: Iterable[fmpq]) -> fmpq:
    return total(map(times, combinations_with_replacement(variables, a)))


def _divided(f: Callable[[fmpq], fmpq], nodes: Sequence[fmpq]) -> fmpq:
    """Σ_i f(u_i)/Π_{j≠i} (u_i - u_j)."""
    return total(f(u) / times(u - v for v in nodes if v != u) for u in nodes)


def _lagrange(o: Orbit) -> Identities:
    def power(e: int) -> fmpq:
        return _divided(lambda u: u**e, o.roots)

    m = len(o.roots) - 1
    for a in range(4):
        yield _complete(a, o.roots), power(m + a)
        yield (-1) ** m * _complete(a, (1 / u for u in o.roots)) / times(o.roots), power(-a - 1)
    for e in range(m):
        yield fmpq(), power(e)


def _elementary(o: Orbit) -> Identities:
    x, y, others = o.x, o.y, o.roots[1:-1]
    for ell in range(1, o.p + 1):
        pairs = (pair for pair in product(range(o.p), repeat=2) if sum(pair) <= o.p - ell)
        printed = (
            (-1) ** (ell - 1) * y / x * total(o.z[i + k + ell] * y**k / x**i for i, k in pairs)
        )
        yield printed, total(map(times, combinations(others, ell)))
    yield y * o.slope, times(1 - root / x for root in others)


def _triple_sum(o: Orbit, u: fmpq, x_bar: fmpq, y: fmpq) -> fmpq:
    triples = (t for t in product(range(o.p), repeat=3) if sum(t) < o.p)
    return total(o.z[i + j + k + 1] * u**i * x_bar**j * y**k for i, j, k in triples)


def _climbs(o: Orbit) -> Identities:
    u, w = o.x, o.y
    quotient = (1 / u - 1) / (w * (o.s(1 / u, w) - o.s(fmpq(1), w)))
    yield 1 / (1 - u * w * _triple_sum(o, u, fmpq(1), w)), quotient


def _all_roots(o: Orbit) -> Identities:
    x, y, u = o.x, o.y, fmpq(-2, 3)
    actual = 1 / times(1 - u * root for root in o.roots)
    yield 1 / (u * y * (1 - u / y) * (o.s(1 / u, y) - o.s(x, y))), actual
    last = 1 - u * y / x * _triple_sum(o, u, 1 / x, y)
    yield 1 / ((1 - u * x) * (1 - u / y) * last), actual


def _rescaled_root(sign: int, shortfall: int, o: Orbit) -> Identities:
    """z_p·G̃ = ȳ^p ± Σ_ℓ Σ_{i+j≤ℓ} z_(i+j+p-ℓ)·x^(ip+ℓ)·ȳ^ℓ·G̃^(j+1), for 1 ≤ ℓ ≤ p - shortfall.

    G̃(x,ȳ) is 1/x_1 at (x̄^p, xȳ), so this x and ȳ are those that lead to the point of the orbit.
    """
    p, x, y_bar, g = o.p, o.base, 1 / (o.y * o.base), 1 / o.roots[1]
    terms = (
        o.z[i + j + p - ell] * x ** (i * p + ell) * y_bar**ell * g ** (j + 1)
        for ell in range(1, p - shortfall + 1)
        for i in range(ell + 1)
        for j in range(ell - i + 1)
    )
    yield y_bar**p + sign * total(terms), o.z[p] * g


def _left_side(o: Orbit, q: Layer) -> fmpq:
    """The combination of `lem:section-free`, for one coefficient q of Q in t."""
    p, (x, x_1, *rest), y, others = o.p, o.roots, o.y, o.roots[1:-1]
    first = total(
        u**p * value(q, u, y) * times((1 - v / x) / (u - v) for v in others if v != u)
        for u in others
    )
    second = _divided(lambda u: u**p * value(q, u, 1 / x_1), [x, *rest])
    third = _divided(lambda u: u**p * value(q, u, 1 / x), [x_1, *rest])
    return (
        value(q, x, y)
        - first / x
        - times(1 - u / x for u in rest) * second / (x_1 * y)
        + (x_1 - 1 / y) * times(1 - u / x for u in rest[:-1]) * third / (x**2 * y)
    )


def _right_side(o: Orbit, b: int, n: int) -> fmpq:
    """[tⁿ] (1 - x̄ȳ)·S′₁/(1 - tS)·Σ_k (y^(k+1) - y₁^(k+1))·x̄^(b-k)."""
    x, y, y_1 = o.x, o.y, 1 / o.roots[1]
    eta = total((y ** (k + 1) - y_1 ** (k + 1)) / x ** (b - k) for k in range(b + 1))
    return (1 - 1 / (x * y)) * o.slope * o.s(x, y) ** n * eta


@checked(f"{SCOPE}, on the walks with `b <= 2` and up to {_LENGTH} steps")
def _section_free(printed: Callable[[Orbit, int, int], fmpq]) -> Iterator[Case]:
    for o, b in product(orbits(), range(3)):
        for n, q in enumerate(layers(o.steps, (0, b), _LENGTH + 1)):
            yield f"{o}, {at(b=b, n=n)}", printed(o, b, n), _left_side(o, q)


STATEMENTS = [
    Assertion("thm:alg", "The two forms of the series of the `A_i` agree.", _identities, _climbs),
    Assertion(
        "Cu",
        "Two forms of the series of the `zeta_a`, a product over the roots.",
        _identities,
        _all_roots,
    ),
    Assertion(
        "prop:inv",
        "`S` has one value on the orbit, the pairs `(x_i, 1/x_j)` with `i != j`.",
        _identities,
        _invariance,
    ),
    Assertion("lem:symm", "Two symmetries of the step polynomial.", _identities, _symmetries),
    Assertion(
        "lem:section-free",
        "A combination of `Q` over the orbit is explicit, and free of sections.",
        _section_free,
        _right_side,
    ),
    Assertion(
        "lem:Lagrange",
        "Divided differences of powers are complete symmetric functions.",
        _identities,
        _lagrange,
    ),
    Assertion(
        "lem:sym-ei",
        "The elementary symmetric functions of the roots `x_i`, and the product (27).",
        _identities,
        _elementary,
    ),
    *Assertion(
        "after lem:x1",
        "In the proof, the equation for `1/x_1` in rescaled variables adds a sum over "
        "`1 <= l <= p`. (Points are given before the rescaling.)",
        _identities,
        partial(_rescaled_root, +1, 0),
    ).with_correction(
        "That equation for `1/x_1` subtracts the sum, over `1 <= l <= p-1`.",
        partial(_rescaled_root, -1, 1),
    ),
]
