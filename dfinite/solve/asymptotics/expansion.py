"""The expansion of one sequence: which formal solutions it involves, and with which constants.

The constants are estimated at indices N, 2N, 4N, …, past any change of behaviour. Only what two
estimates in a row agree on is kept. No computation with digits can show that a constant is zero,
so a solution counts as absent only if its constant is far smaller than the size of the input could
make it by design.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count, islice
from math import ceil, log10
from typing import Any

from flint import acb, acb_mat, arb, ctx, fmpq

from dfinite import budget
from dfinite.errors import UndecidedError
from dfinite.holonomic.sequences import Recurrence
from dfinite.rings.balls import Numerical, bits_for, magnitude, working_precision
from dfinite.rings.numbers import decimal, python_number
from dfinite.solve.asymptotics.algebraic_numbers import compare_real_parts
from dfinite.solve.asymptotics.formal import Conjugate, FormalBasis, FormalSolution, compare_heads
from dfinite.solve.asymptotics.tails import horizon, is_settled, tail_of

# Digits that have to agree beyond those that are shown.
_GUARD = 6
_LEAST_INDEX = 512
_LEAST_SMALLNESS = 50
# A sequence is said to avoid a larger solution only if it still does so this far out.
FAR = 8_000
# Spare digits are sought up to this index, and up to this many.
_SPARE_INDEX = 20_000
_MOST_SPARE = 200
_SHORT = 40
_DOUBLINGS = 7
_LEAST_GAP = 10


@dataclass(frozen=True)
class Component:
    """constant·solution. `closed_form` is a SymPy expression for the constant, or None.

    It is a guess unless it is `exact`. A `radius`, in decimals, is a proved bound on the error of
    the constant, both as a number and as it is printed.
    """

    constant: Numerical
    solution: FormalSolution
    closed_form: Any = None
    radius: str | None = None
    exact: bool = False

    @staticmethod
    def enclosing(ball: acb, digits: int, solution: FormalSolution) -> Component:
        constant = Numerical.of(ball, digits)
        return Component(constant, solution, radius=constant.distance_to(ball))

    def shortened(self, digits: int) -> Component:
        """With no more than that many digits."""
        if self.radius is None or digits >= self.constant.digits:
            return replace(self, constant=self.constant.shortened(digits))
        with working_precision(bits_for(self.constant.digits) + 64):
            error = arb(0, arb(self.radius).upper())
            short = self.enclosing(self.constant.ball() + acb(error, error), digits, self.solution)
        return replace(self, constant=short.constant, radius=short.radius)


@dataclass(frozen=True)
class AsymptoticExpansion:
    """a(n) = Σ components + O(|y|·log(n)^logarithm/n^depth), where y is the first component
    without its series. With no component, a(n) is exactly 0 for n ≥ indices[0].

    Fitted constants come from estimates at the two `indices`. `absent` solutions of the recurrence
    that would show are left out, since their constants are below 10^-smallness times the first.
    It is `proved` if the largest terms are: each has a radius, and no absent one is as large.
    """

    components: tuple[Component, ...]
    depth: int
    logarithm: int = 0
    indices: tuple[int, ...] = ()
    absent: int = 0
    smallness: int = 0
    proved: bool = False


def expansion_of(a: Recurrence, digits: int, depth: int, spare: int) -> AsymptoticExpansion:
    """By fitting alone."""
    return Weighing(a, depth).fitted(digits, spare)


def _fitted(judge: Weighing, digits: int, spare: int) -> AsymptoticExpansion:
    tail, depth, kept = judge.tail, judge.depth, judge.kept(digits, spare)
    aim = kept + _GUARD + 4 * depth
    # A series in n^(-1/ρ) has ρ times as many terms, so it pays to need fewer of them.
    rho = max(2, *(y.branch.head.ramification for y in judge.basis.solutions))
    first = horizon(tail, max(_LEAST_INDEX * rho // 2, 16 * aim, aim**2 // 16))
    window, fits, best = tail.window(), list[Connection](), None
    for doublings in count():
        if (index := first << doublings) > max(2 * budget.limits().terms, 4 * first):
            break
        budget.report("estimating the constants", doublings)
        window.advance(index)
        fits.append(fit(judge.basis, index, window.terms(), aim))
        if not doublings:
            continue
        with working_precision(64):
            best = judge.verdict(fits[-2], fits[-1], kept)
        known = min(c.constant.digits for c in best.components) if best else 0
        if known >= digits:
            # Beside a factor exp(c·√n), the digits grow like the root of the index.
            if known >= spare or index * spare**2 > _SPARE_INDEX * known**2:
                break
        elif not judge.gaining:
            aim = min(aim * 3 // 2, max(aim, index // 8), budget.limits().precision + first // 16)
    if best is None:
        raise UndecidedError(
            f"the terms up to index {fits[-1].index} do not settle which formal solutions the "
            "sequence involves; --limit terms=N goes further"
        )
    return best


class Weighing:
    """A sequence beside the formal solutions of its `tail`.

    `verdict` is what two estimates show. `gaining` says that going further will do, with no more
    digits.
    """

    def __init__(self, a: Recurrence, depth: int) -> None:
        self.a, self.tail, self.depth, self.gaining = a, tail_of(a), depth, False

    @cached_property
    def basis(self) -> FormalBasis:
        return FormalBasis(self.tail.polynomials)

    @cached_property
    def heights(self) -> tuple[int, int]:
        """The digits of the initial values, and of the coefficients."""
        values = [*self.a.initial.values(), *self.tail.initial.values()]
        initial = max(len(decimal(max(abs(x.numerator), x.denominator))) for x in values)
        return initial, max(p.height_bits() for p in self.tail.polynomials) // 3

    @property
    def smallness(self) -> int:
        """r numbers of h digits can be chosen to cancel a constant to about r·h digits."""
        initial, coefficients = self.heights
        return _LEAST_SMALLNESS + (self.tail.order + 1) * initial + 2 * coefficients

    def kept(self, digits: int, spare: int) -> int:
        """With `spare` digits a constant can be identified. Long numbers in the input can make a
        near miss, and then it needs more."""
        more = min(spare + 2 * max(self.heights) - _SHORT, _MOST_SPARE) if spare else 0
        return max(digits, spare, more)

    def fitted(self, digits: int, spare: int) -> AsymptoticExpansion:
        """The constants get `digits` digits, or fewer if the limits allow no more. They get the
        spare ones if that takes little more work."""
        if not self.tail.order:
            return AsymptoticExpansion((), self.depth, indices=(self.tail.offset,), proved=True)
        return _fitted(self, digits, spare)

    def verdict(
        self, early: Connection, late: Connection, digits: int
    ) -> AsymptoticExpansion | None:
        solutions, self.gaining = self.basis.solutions, False
        agreed = [_agreement(*pair) for pair in zip(early.constants, late.constants, strict=True)]
        lead = next((j for j, shared in enumerate(agreed) if shared > 0), None)
        if lead is None:
            return None
        level = [j for j, y in enumerate(solutions) if not compare_heads(y, solutions[lead])]
        steps = {j: self.steps(solutions[j], solutions[lead]) for j in level if j >= lead}
        shown = [j for j in steps if steps[j] and agreed[j] > 0]
        absent = [j for j in range(len(solutions)) if (j < lead or steps.get(j)) and j not in shown]
        bound = abs(late.constants[lead]) / arb(10) ** self.smallness
        if not all(late.weights[j] < arb(10) ** -20 for j in absent):
            return None
        sizes = {j: [abs(f.constants[j]).upper() for f in (early, late)] for j in absent}
        if large := [j for j in absent if not max(sizes[j]) < bound]:
            self.gaining = all(j not in level and sizes[j][1] * 10**20 < sizes[j][0] for j in large)
            return None
        depths = {y: late.depths[j] for j, y in enumerate(solutions) if agreed[j] <= 0}
        with working_precision(late.bits):
            settled = is_settled(self.basis, [solutions[j] for j in shown], depths, late.index)
        if not settled or (lead and late.index < FAR):
            self.gaining = True
            return None
        components = tuple(
            Component(
                Numerical.of(late.constants[j], min(agreed[j], digits)),
                self.basis.expanded(solutions[j], steps[j]),
            )
            for j in shown
        )
        logarithm = max(
            self.logarithm(solutions[j], solutions[lead], steps[j])
            for j in steps
            if j not in absent
        )
        indices = (early.index, late.index)
        return AsymptoticExpansion(
            components, self.depth, logarithm, indices, len(absent), self.smallness
        )

    def logarithm(self, y: Conjugate, lead: Conjugate, steps: int) -> int:
        """The power of log n in the term of y that has the size lead/n^depth, if there is one."""
        order = fmpq(steps, y.branch.head.ramification)
        if not y.branch.highest_logarithm(steps + 1) or compare_real_parts(
            y.exponent(-order), lead.exponent(-self.depth)
        ):
            return 0
        series = self.basis.expanded(y, steps + 1).series
        return max((m.logarithm for m in series if m.order == python_number(order)), default=0)

    def steps(self, y: Conjugate, lead: Conjugate) -> int:
        """How many terms of the series of y are larger than lead/n^depth."""
        rho, floor = y.branch.head.ramification, lead.exponent(-self.depth)
        return next(k for k in count() if compare_real_parts(y.exponent(fmpq(-k, rho)), floor) <= 0)


def _agreement(x: acb, y: acb) -> int:
    """The number of digits on which two estimates agree, less the guard."""
    gap = (abs(x - y) / abs(y)).upper()
    if not gap.is_finite():
        return 0
    return 10**9 if gap.is_zero() else -magnitude(gap) - 1 - _GUARD


@dataclass(frozen=True)
class Connection:
    """a(n) ≈ Σ constants[j]·y_j(n) near `index`, where summand j has the share weights[j] of a.

    The balls hold the rounding errors, and not the error of cutting the series.
    """

    index: int
    constants: list[acb]
    weights: list[arb]
    depths: list[int]
    bits: int


def fit(basis: FormalBasis, index: int, terms: list[fmpq], digits: int) -> Connection:
    """Solve for the constants from a(index), …, a(index+order-1), aiming at that many digits."""
    with working_precision(64):
        depths = [_depth(y, basis.solutions, index, digits) for y in basis.solutions]
    if all(p.degree() < 1 for p in basis.polynomials):
        # With constant coefficients the solutions are λⁿ·n^k exactly.
        depths = [0] * len(depths)
    bits = bits_for(digits + ceil(max(depths) * log10(len(terms) + 1))) + 32 * len(terms)
    for doublings in range(_DOUBLINGS):
        with working_precision(bits << doublings):
            if found := _solved(basis, index, terms, depths, arb(10) ** -digits):
                return found
    raise UndecidedError("the formal solutions are too close to each other to be told apart")


def _depth(y: Conjugate, solutions: list[Conjugate], index: int, digits: int) -> int:
    """The power of 1/n at which to cut the series of y.

    Where the logarithms of two solutions differ by X = c·n^s, the term n^(-m·s) is about m!/X^m.
    So X bounds both the useful depth and the digits that it gives (Dingle's singulant).
    """
    gaps = [(1.0, float(index))]
    for z in solutions:
        if z.branch.head.factorial == y.branch.head.factorial:
            for s, c in islice(y.gaps(z).items(), 1):
                if s:
                    gaps.append((float(s), min(float(abs(c)) * index ** float(s), index)))
    # If so small a gap made the series diverge, no depth would help.
    gaps = [(s, x) for s, x in gaps if x > _LEAST_GAP]
    needed = (
        s * next((m for m in range(2, int(x)) if m * log10(x / m) >= digits), min(x, 3 * digits))
        for s, x in gaps
    )
    return ceil(min(max(needed), *(s * x for s, x in gaps)))


def _solved(
    basis: FormalBasis, index: int, terms: list[fmpq], depths: list[int], noise: arb
) -> Connection | None:
    """A solution with no share in the terms needs no series, so they are expanded one at a time,
    the heaviest first. None means that the working precision is too low."""
    order, solutions = len(terms), basis.solutions
    columns = [basis.values(y, index, order, 0) for y in solutions]
    size, shallow = sum((abs(arb(term)) for term in terms), arb()), set(range(order))
    while True:
        scales = [sum((abs(x).mid() for x in column), arb()) for column in columns]
        rows = [[c[i] / s for c, s in zip(columns, scales, strict=True)] for i in range(order)]
        right = acb_mat(order, 1, [acb(term) / size for term in terms])
        shares = acb_mat(rows).solve(right, nonstop=True).entries()
        weights = [abs(x).upper() for x in shares]
        if not all(x.is_finite() and x.rad() < noise * (1 + abs(x.mid())) for x in shares):
            return None
        heavy = [j for j in shallow if weights[j] > noise]
        if not heavy:
            constants = [x * size / s for x, s in zip(shares, scales, strict=True)]
            return Connection(index, constants, weights, depths, ctx.prec)
        budget.report("expanding the solutions", order - len(shallow), order)
        shallow.remove(j := max(heavy, key=weights.__getitem__))
        columns[j] = basis.values(solutions[j], index, order, depths[j])
