"""The sequence that a certificate speaks of, rebuilt from its model as a constant term.

The formulas for walks are those of Bousquet-Mélou, Fusy and Raschel, named by their labels.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cache, partial
from itertools import permutations, product
from math import comb, gcd, lcm, prod

from flint import fmpq_mpoly, fmpz_mat

from dfinite import budget
from dfinite.proof.checker.laurent import Laurent, Terms
from dfinite.proof.checker.rational import Quotient, RationalProblem
from dfinite.proof.checker.reading import JsonNode, Monomial, require


@dataclass(frozen=True)
class Problem:
    """a(k) = CT[P·Sⁿ] at n = period·k + residue - len(head), after the terms in `head`."""

    S: Laurent
    P: Laurent
    period: int = 1
    residue: int = 0
    head: list[int] = field(default_factory=list)

    @property
    def variables(self) -> int:
        return len(self.S.corner)

    def length(self, k: int) -> int:
        return self.period * k + self.residue - len(self.head)

    def require(self, n: int) -> None:
        """Refuse a power Sⁿ that would not fit in memory."""
        n, steps = max(0, n), self.S.polynomial
        # The exponents in the pivot columns determine the others.
        echelon, _, rank = fmpz_mat([[1, *m] for m in steps.monoms()]).rref()
        pivots = (next(i for i, x in enumerate(row[1:]) if x) for row in echelon.tolist()[1:rank])
        monomials = prod(n * int(steps.degrees()[i]) + 1 for i in pivots) // self.period
        if self.S.ring.nvars() > 1:
            monomials = min(monomials, comb(n + len(steps), n))
        denominator = lcm(*(int(c.q) for c in steps.coeffs()))
        numerator = int(sum(abs(c) * denominator for c in steps.coeffs()))
        bits = n * (numerator.bit_length() + denominator.bit_length())
        megabytes = monomials * (bits + 256) >> 23
        budget.require("megabytes", megabytes, f"the memory in MB to expand the power {n} of S")

    def moment(self, f: Terms, n: int) -> fmpq_mpoly:
        """CT[f·Sⁿ], by multiplying out."""
        self.require(n)
        budget.report("expanding terms", n)
        wanted = {tuple(-e for e in alpha): c for alpha, c in f.items()}
        power = (self.S**n).around([*wanted]).terms if f else {}
        return sum(
            (c * power.get(alpha, 0) for alpha, c in wanted.items()), self.S.ring.constant(0)
        )

    def term(self, k: int) -> fmpq_mpoly:
        if k < len(self.head):
            return self.S.ring.constant(self.head[k])
        return self.moment(self.P.terms, self.length(k))


def problem_of(model: JsonNode) -> Problem | RationalProblem:
    kind = model.entries().get("kind", JsonNode(None)).value
    if kind == "rational":
        return _rational(model)
    if kind == "infinite-faces":
        return _infinite_faces(model)
    if kind == "constant-term":
        _, variables, steps, times = model.fields("kind", "variables", "steps", "times")
        require(1 <= (count := variables.small()) <= 4, "model", "it needs one to four variables")
        return Problem(_laurent(steps, count), _laurent(times, count))
    if kind == "all-faces":
        _, start, end = model.fields("kind", "start", "end")
        return _all_faces(model, *_point(start), *_point(end))
    if kind != "tandem":
        model.malformed(
            'of the kind "tandem", "all-faces", "infinite-faces", "constant-term" or "rational"'
        )
    _, faces, start, end = model.fields("kind", "faces", "start", "end")
    z = {}
    for degree, weight in (face.fields("degree", "weight") for face in faces.items()):
        budget.require("face", r := degree.small(), "a face degree")
        require(r >= 2 and r - 2 not in z, "model", f"the face degree {r} is below 2 or repeated")
        z[r - 2] = _weight(weight)
    require(z, "model", "it has no face degree")
    if end.value == "any":
        return _free_end(model, z, *_point(start))
    return _tandem(model, z, *_point(start), *_point(end))


def _point(node: JsonNode) -> tuple[int, int]:
    x, y = node.monomial(2)
    require(min(x, y) >= 0, "model", "an endpoint is outside the quadrant")
    budget.require("endpoint", max(x, y), "a coordinate of an endpoint")
    return x, y


def _weight(node: JsonNode) -> fmpq_mpoly:
    require(c := node.scalar(), "model", "it lists a weight or a coefficient that is zero")
    digits = max(len(str(max(abs(x.p), x.q))) for x in c.coeffs())
    budget.require("digits", digits, "the number of digits in a weight")
    return c


def _laurent(node: JsonNode, variables: int) -> Laurent:
    terms = {}
    for monomial, c in (term.fields("monomial", "coefficient") for term in node.items()):
        require((alpha := monomial.monomial(variables)) not in terms, "model", "a monomial repeats")
        budget.require("exponent", max(map(abs, alpha)), "an exponent")
        terms[alpha] = _weight(c)
    return Laurent.of(node.ring, variables, terms)


def _tandem(model: JsonNode, z: dict[int, fmpq_mpoly], a: int, b: int, c: int, d: int) -> Problem:
    """`cor:Qthird`, with S in place of 1/t, and the first-step decomposition for a > 0."""
    of = partial(Laurent.of, model.ring, 2)
    steps = of({(1, -1): 1} | {(i - r, i): z[r] for r in z for i in range(r + 1)})
    iota = gcd(*(r + 2 for r in z))
    lengths = _lengths(iota, (c - d) - (a - b))
    if not lengths or (max(z) == 0 and not c - a == b - d >= 0):
        return Problem(steps, of({}))

    @cache
    def start(x: int, y: int) -> Laurent:
        if x == 0:
            return of({(k - y, k): 1 for k in range(y + 1)})
        others = [(r, i) for r in z for i in range(min(r, x - 1) + 1)]
        rest = (of({(0, 0): -z[r]}) * start(x - 1 - i, y + 1 + r - i) for r, i in others)
        return sum(rest, steps * start(x - 1, y + 1))

    @cache
    def height(e: int) -> Laurent:
        if e == 0:
            return of({(0, 0): 1})
        others = [(r, i) for r in z for i in range(min(r, e - 1) + 1)]
        rest = (of({(i - r - 1, 0): -z[r]}) * height(e - 1 - i) for r, i in others)
        return sum(rest, steps * of({(-1, 0): 1}) * height(e - 1))

    derivative = of({(i - 1 - c, j + 1): -j * weight for (i, j), weight in steps.terms.items()})
    slope = of({(0, 0): 1} | {(-r - 2, 0): (r + 1) * z[r] for r in z}) + steps * of({(-2, 0): -1})
    weight = derivative * slope * height(d) * start(a, b)
    return Problem(steps, weight, iota // len(lengths), lengths[0])


def _lengths(iota: int, gain: int) -> list[int]:
    """Each step adds 2 to x - y, modulo the gcd ι of the face degrees."""
    return [n for n in range(iota) if (2 * n - gain) % iota == 0]


def _rational(model: JsonNode) -> RationalProblem:
    _, variables, steps, times = model.fields("kind", "variables", "steps", "times")
    require(1 <= (count := variables.small()) <= 4, "model", "it needs one to four variables")
    require((S := Quotient.read(steps, count)).top, "model", "S is zero")
    return RationalProblem(model.ring, S, Quotient.read(times, count))


def _infinite_faces(model: JsonNode) -> RationalProblem:
    """The formula of `_tandem` in u = 1/x and v = y, with its sums over r in closed form.

    A `repeated` degree d stands for d, d + step, …. With Z_i(t) = Σ_{r ≥ i} z_r·t^(r-i), `height`
    is h_e(u) and `start` is (u^(b+1)·h_a(u) - v^(b+1)·h_a(v))/(u - v).
    """
    _, *lists, every, start, end = model.fields("kind", "faces", "repeated", "step", "start", "end")
    (a, b), (c, d) = _point(start), _point(end)
    budget.require("face", step := every.small(), "the period of the face degrees")
    single, repeated = (
        [(r.small() - 2, _weight(z)) for r, z in (f.fields("degree", "weight") for f in x.items())]
        for x in lists
    )
    levels = [r for r, _ in single + repeated]
    ordered = repeated and levels == sorted({*levels}) and levels[0] >= 0
    require(ordered and levels[-1] < repeated[0][0] + step, "model", "its degrees are out of order")
    budget.require("face", levels[-1] + 2, "a face degree")

    def monomial(i: int, j: int = 0, coefficient: object = 1) -> Quotient:
        return Quotient.of(model, 2, [((i, j), coefficient)])

    def mirror(f: Quotient) -> Quotient:
        x, y, *others = f.top.context().gens()
        return Quotient(f.top.compose(y, x, *others), f.bottom.compose(y, x, *others))

    def difference(f: Quotient) -> Quotient:
        return (f - mirror(f)) / (u - v)

    def tail(i: int) -> Quotient:
        endless = (monomial(r - i if r >= i else (r - i) % step, 0, z) for r, z in repeated)
        others = (monomial(r - i, 0, z) for r, z in single if r >= i)
        return sum(others, sum(endless, zero) / (one - monomial(step)))

    zero, one, u, v = monomial(0, 0, 0), monomial(0), monomial(1), monomial(0, 1)
    psi = u * tail(0) - one / u
    S, h = difference(psi), [one]
    if not (lengths := _lengths(iota := gcd(step, *(r + 2 for r in levels)), (c - d) - (a - b))):
        return RationalProblem(model.ring, S, zero)
    for e in range(max(a, d)):
        budget.report("moving the endpoints", e, max(a, d))
        h.append(u * (S * h[e] - sum((tail(i) * h[e - i] for i in range(e + 1)), zero)) / one)
    P = monomial(c + 2, 1, -1) * S.theta(1) * (psi.theta(0) - u * S)
    P = P * h[d] * difference(monomial(b + 1) * h[a])
    # All are Laurent series in u and v at once, and S is symmetric, so P may be made so too.
    P = (P + mirror(P)) / monomial(0, 0, 2)
    return RationalProblem(model.ring, S, P, iota // len(lengths), lengths[0])


def _free_end(model: JsonNode, z: dict[int, fmpq_mpoly], a: int, b: int) -> Problem:
    """`thm:alg` and Lagrange inversion: S = φ/w and P = (φ - w·φ′)·Σ_{i ≤ a} A_i·Σ_{j ≤ b} w^j."""
    of = partial(Laurent.of, model.ring, 1)
    zero, one = of({}), of({(0,): 1})
    phi = sum((of({(k,): z[r] for k in range(1, r + 2)}) for r in z), one)
    # Σ A_i·u^i = 1/(1 - Σ_i B_i·u^(i+1)).
    B = [sum((of({(k + 1,): z[r] for k in range(r - i)}) for r in z), zero) for i in range(a)]
    A = [one]
    for _ in range(a):
        A.append(sum((f * g for f, g in zip(B, reversed(A), strict=False)), zero))
    slope = of({(k,): (1 - k) * c for (k,), c in phi.terms.items()})
    weight = slope * sum(A, zero) * of({(j,): 1 for j in range(b + 1)})
    return Problem(phi * of({(-1,): 1}), weight)


def _all_faces(model: JsonNode, a: int, b: int, c: int, d: int) -> Problem:
    """The determinant of `prop:count_marked`, summed over the number k of face steps, by

    Σ_k C(A, k-α)·C(B, k-β)·C(C, k-γ) = CT[(1+x)^A·(1+y)^B·(1+x̄ȳ)^C·x^(α-γ)·y^(β-γ)].

    Its upper entries are non-negative from n = b+c+2 on. Shorter walks are counted one by one.
    """
    first, of = b + c + 2, partial(Laurent.of, model.ring, 2)
    binomials = [of({(0, 0): 1, e: 1}) for e in ((1, 0), (0, 1), (-1, -1))]
    upper = [[a - c - 1, a, a + d], [-c - 1, 0, d], [-b - c - 2, -b - 1, d - b - 1]]
    lower = [[1, 1, 2], [0, 0, 1], [0, 0, 1]]
    weight = of({})
    for columns in permutations(range(3)):
        alpha, beta, gamma = (lower[i][j] for i, j in enumerate(columns))
        sign = 1 if columns in ((0, 1, 2), (1, 2, 0), (2, 0, 1)) else -1
        f, g, h = (binomials[i] ** (first + upper[i][j]) for i, j in enumerate(columns))
        weight += of({(alpha - gamma, beta - gamma): sign}) * f * g * h
    box, walks, head = range(max(a, d) + first + 1), {(a, b): 1}, []
    for _ in range(first):
        head.append(walks.get((c, d), 0))
        # The walks that end weakly below and to the right of each point.
        seen: dict[Monomial, int] = {}
        for x, y in product(reversed(box), box):
            neighbours = seen.get((x + 1, y), 0) + seen.get((x, y - 1), 0)
            seen[x, y] = walks.get((x, y), 0) + neighbours - seen.get((x + 1, y - 1), 0)
        walks = {(x, y): seen[x, y] + walks.get((x - 1, y + 1), 0) for x, y in product(box, box)}
    return Problem(binomials[0] * binomials[1] * binomials[2], weight, head=head)
