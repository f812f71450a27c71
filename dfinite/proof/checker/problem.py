"""The sequence that a certificate speaks of, rebuilt from its model as a constant term.

The formulas for walks are those of Bousquet-Mélou, Fusy and Raschel, named by their labels.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache, reduce
from itertools import permutations, product
from math import gcd, lcm, prod
from operator import mul, sub
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx, fmpq_poly

from dfinite import budget
from dfinite.proof.checker.reading import JsonNode, Monomial, require

Terms = dict[Monomial, fmpq]
Product = tuple[Terms, ...]


@dataclass(frozen=True)
class Problem:
    """a(k) = CT[P·Sⁿ] at n = period·k + residue - len(head), after the terms in `head`."""

    variables: int
    S: Terms
    P: Terms
    period: int = 1
    residue: int = 0
    head: list[int] = field(default_factory=list)

    def length(self, k: int) -> int:
        return self.period * k + self.residue - len(self.head)

    def require(self, k: int) -> None:
        """Refuse an a(k) that would not fit in memory."""
        n = max(0, self.length(k))
        spans = (max(column) - min(column) for column in zip(*self.S, strict=True))
        denominator = lcm(*(int(c.q) for c in self.S.values()))
        numerator = int(sum(abs(c) * denominator for c in self.S.values()))
        bits = n * (numerator.bit_length() + denominator.bit_length())
        megabytes = prod(n * span + 1 for span in spans) // self.period * (bits + 256) >> 23
        budget.require("megabytes", megabytes, f"the memory in MB to expand the power {n} of S")

    def term(self, k: int) -> fmpq:
        if k < len(self.head):
            return fmpq(self.head[k])
        if not self.P:
            return fmpq()
        n = self.length(k)
        corner, polynomial = _ordinary(self.S, self.variables)
        power, total = polynomial**n, fmpq()
        for alpha, c in self.P.items():
            place = tuple(-a - n * low for a, low in zip(alpha, corner, strict=True))
            total += c * power[place] if min(place) >= 0 else 0
        return total


def problem_of(model: JsonNode) -> Problem:
    kind = model.entries().get("kind", JsonNode(None)).value
    if kind == "constant-term":
        _, variables, steps, times = model.fields("kind", "variables", "steps", "times")
        require(1 <= (count := variables.small()) <= 4, "model", "it needs one to four variables")
        return Problem(count, _laurent(steps, count), _laurent(times, count))
    if kind == "all-faces":
        _, start, end = model.fields("kind", "start", "end")
        return _all_faces(*_point(start), *_point(end))
    if kind != "tandem":
        model.malformed('of the kind "tandem", "all-faces" or "constant-term"')
    _, faces, start, end = model.fields("kind", "faces", "start", "end")
    z = {}
    for degree, weight in (face.fields("degree", "weight") for face in faces.items()):
        budget.require("face", r := degree.small(), "a face degree")
        require(r >= 2 and r - 2 not in z, "model", f"the face degree {r} is below 2 or repeated")
        z[r - 2] = _weight(weight)
    require(z, "model", "it has no face degree")
    if end.value == "any":
        return _free_end(z, *_point(start))
    return _tandem(z, *_point(start), *_point(end))


def _point(node: JsonNode) -> tuple[int, int]:
    x, y = node.monomial(2)
    require(min(x, y) >= 0, "model", "an endpoint is outside the quadrant")
    budget.require("endpoint", max(x, y), "a coordinate of an endpoint")
    return x, y


def _weight(node: JsonNode) -> fmpq:
    require(c := node.rational(), "model", "it lists a weight or a coefficient that is zero")
    budget.require("digits", len(str(max(abs(c.p), c.q))), "the number of digits in a weight")
    return c


def _laurent(node: JsonNode, variables: int) -> Terms:
    terms = {}
    for monomial, c in (term.fields("monomial", "coefficient") for term in node.items()):
        require((alpha := monomial.monomial(variables)) not in terms, "model", "a monomial repeats")
        budget.require("exponent", max(map(abs, alpha)), "an exponent")
        terms[alpha] = _weight(c)
    return terms


def _tandem(z: dict[int, fmpq], a: int, b: int, c: int, d: int) -> Problem:
    """`cor:Qthird`, with S in place of 1/t, and the first-step decomposition for a > 0."""
    one = fmpq(1)
    steps: Terms = {(1, -1): one} | {(i - r, i): z[r] for r in z for i in range(r + 1)}
    # Each step adds 2 to x - y, modulo the gcd of the face degrees.
    iota = gcd(*(r + 2 for r in z))
    lengths = [n for n in range(iota) if (2 * n - (c - d) + (a - b)) % iota == 0]
    if not lengths or (max(z) == 0 and not c - a == b - d >= 0):
        return Problem(2, steps, {})

    @cache
    def start(x: int, y: int) -> Terms:
        if x == 0:
            return {(k - y, k): one for k in range(y + 1)}
        others = [(r, i) for r in z for i in range(min(r, x - 1) + 1)]
        rest: list[Product] = [
            ({(0, 0): -z[r]}, start(x - 1 - i, y + 1 + r - i)) for r, i in others
        ]
        return _sum_of_products([(steps, start(x - 1, y + 1)), *rest])

    @cache
    def height(e: int) -> Terms:
        if e == 0:
            return {(0, 0): one}
        others = [(r, i) for r in z for i in range(min(r, e - 1) + 1)]
        rest: list[Product] = [({(i - r - 1, 0): -z[r]}, height(e - 1 - i)) for r, i in others]
        return _sum_of_products([(steps, {(-1, 0): one}, height(e - 1)), *rest])

    derivative: Terms = {(i - 1 - c, j + 1): -j * weight for (i, j), weight in steps.items()}
    slope: Terms = {(0, 0): one} | {(-r - 2, 0): (r + 1) * z[r] for r in z}
    slope = _sum_of_products([(slope,), (steps, {(-2, 0): -one})])
    weight = _sum_of_products([(derivative, slope, height(d), start(a, b))])
    return Problem(2, steps, weight, iota // len(lengths), lengths[0])


def _free_end(z: dict[int, fmpq], a: int, b: int) -> Problem:
    """`thm:alg` and Lagrange inversion: S = φ/w and P = (φ - w·φ′)·Σ_{i ≤ a} A_i·Σ_{j ≤ b} w^j."""
    w, zero = fmpq_poly([0, 1]), fmpq_poly()
    phi = 1 + sum((z[r] * w**k for r in z for k in range(1, r + 2)), zero)
    # Σ A_i·u^i = 1/(1 - Σ_i B_i·u^(i+1)).
    B = [sum((z[r] * w ** (k + 1) for r in z for k in range(r - i)), zero) for i in range(a)]
    A = [fmpq_poly([1])]
    for _ in range(a):
        A.append(sum((f * g for f, g in zip(B, reversed(A), strict=False)), zero))
    weight = (phi - w * phi.derivative()) * sum(A, zero) * fmpq_poly([1] * (b + 1))
    steps: Terms = {(i - 1,): c for i, c in enumerate(phi.coeffs()) if c}
    return Problem(1, steps, {(i,): c for i, c in enumerate(weight.coeffs()) if c})


def _all_faces(a: int, b: int, c: int, d: int) -> Problem:
    """The determinant of `prop:count_marked`, summed over the number k of face steps, by

    Σ_k C(A, k-α)·C(B, k-β)·C(C, k-γ) = CT[(1+x)^A·(1+y)^B·(1+x̄ȳ)^C·x^(α-γ)·y^(β-γ)].

    Its upper entries are non-negative from n = b+c+2 on. Shorter walks are counted one by one.
    """
    first, one = b + c + 2, fmpq(1)
    binomials: list[Terms] = [{(0, 0): one, e: one} for e in ((1, 0), (0, 1), (-1, -1))]
    upper = [[a - c - 1, a, a + d], [-c - 1, 0, d], [-b - c - 2, -b - 1, d - b - 1]]
    lower = [[1, 1, 2], [0, 0, 1], [0, 0, 1]]
    products: list[Product] = []
    for columns in permutations(range(3)):
        alpha, beta, gamma = (lower[i][j] for i, j in enumerate(columns))
        sign = one if columns in ((0, 1, 2), (1, 2, 0), (2, 0, 1)) else -one
        factors = [f for i, j in enumerate(columns) for f in [binomials[i]] * (first + upper[i][j])]
        products.append(({(alpha - gamma, beta - gamma): sign}, *factors))
    box, walks, head = range(max(a, d) + first + 1), {(a, b): 1}, []
    for _ in range(first):
        head.append(walks.get((c, d), 0))
        # The walks that end weakly below and to the right of each point.
        seen: dict[Monomial, int] = {}
        for x, y in product(reversed(box), box):
            neighbours = seen.get((x + 1, y), 0) + seen.get((x, y - 1), 0)
            seen[x, y] = walks.get((x, y), 0) + neighbours - seen.get((x + 1, y - 1), 0)
        walks = {(x, y): seen[x, y] + walks.get((x - 1, y + 1), 0) for x, y in product(box, box)}
    return Problem(2, _sum_of_products([tuple(binomials)]), _sum_of_products(products), head=head)


def _ordinary(terms: Terms, variables: int) -> tuple[Monomial, Any]:
    """A Laurent polynomial, as x^corner times an ordinary one."""
    corner = tuple(min((alpha[i] for alpha in terms), default=0) for i in range(variables))
    moved = {tuple(map(sub, alpha, corner)): c for alpha, c in terms.items()}
    return corner, fmpq_mpoly_ctx.get(("x", variables)).from_dict(moved)


def _sum_of_products(products: Iterable[Product]) -> Terms:
    """For Laurent polynomials in x and y."""
    total: Terms = {}
    for factors in products:
        corners, polynomials = zip(*(_ordinary(f, 2) for f in factors), strict=True)
        x, y = map(sum, zip(*corners, strict=True))
        for (i, j), c in reduce(mul, polynomials).terms():
            place = x + int(i), y + int(j)
            total[place] = total.get(place, 0) + c
    return {alpha: c for alpha, c in total.items() if c}
