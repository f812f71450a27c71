"""The expansion of one sequence: which formal solutions it involves, and with which constants.

The constants are estimated at indices N, 2N, 4N, …, and only what two estimates in a row agree on
is kept. No computation with digits can show that a constant is zero, so a solution counts as
absent only if its constant is far smaller than the size of the input could make it by design.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import count
from typing import Any

from flint import acb, arb, ctx, fmpq

from dfinite import budget
from dfinite.errors import UndecidedError
from dfinite.holonomic.far_terms import Window
from dfinite.holonomic.recurrence import Recurrence
from dfinite.rings.numbers import decimal, plain
from dfinite.solve.asymptotics.algebraic_numbers import compare_real_parts
from dfinite.solve.asymptotics.connection import Fit, fit
from dfinite.solve.asymptotics.formal import Basis, FormalSolution, Placed, compare_heads
from dfinite.solve.asymptotics.tails import horizon, tail_of
from dfinite.solve.values.numerical import Numerical, magnitude

# Digits that have to agree beyond those that are shown.
_GUARD = 6
_LEAST_INDEX = 512
_LEAST_SMALLNESS = 50
# A sequence is said to avoid a larger solution only if it still does so this far out.
_FAR = 8_000
# Spare digits are sought up to this index, and up to this many.
_SPARE_INDEX = 20_000
_MOST_SPARE = 200


@dataclass(frozen=True)
class Component:
    """constant·solution. `closed_form` is a SymPy expression for the constant, or None."""

    constant: Numerical
    solution: FormalSolution
    closed_form: Any = None


@dataclass(frozen=True)
class Expansion:
    """a(n) = Σ components + O(|y|·log(n)^logarithm/n^depth), where y is the first component
    without its series. With no component, a(n) is exactly 0 for n ≥ indices[0].

    The constants come from estimates at the two `indices`. `absent` solutions of the recurrence
    that would show are left out, since their constants are below 10^-smallness times the first.
    """

    components: tuple[Component, ...]
    depth: int
    logarithm: int = 0
    indices: tuple[int, ...] = ()
    absent: int = 0
    smallness: int = 0


def expansion_of(a: Recurrence, digits: int, depth: int, spare: int) -> Expansion:
    """The expansion with constants to `digits` digits, or fewer if the limits allow no more.

    With `spare` digits they can be identified, so they get that many if it takes little more work.
    Long numbers in the input can make a near miss, and then they get more.
    """
    tail = tail_of(a)
    if not tail.order:
        return Expansion((), depth, indices=(tail.offset,))
    smallness = _smallness(a, tail)
    kept = max(digits, spare, min(spare + smallness - _LEAST_SMALLNESS, _MOST_SPARE))
    aim = kept + _GUARD + 4 * depth
    first = max(_LEAST_INDEX, 2 * horizon(tail), 16 * aim, aim**2 // 16)
    budget.require("terms", horizon(tail) - tail.offset, "the last nearly singular index")
    judge = _Judge(Basis(tail.polynomials), depth, smallness)
    window, fits, best = Window(tail), list[Fit](), None
    for doublings in count():
        if (index := first << doublings) > max(2 * budget.limits().terms, 4 * first):
            break
        window.advance(index)
        fits.append(fit(judge.basis, index, window.terms(), aim))
        if not doublings:
            continue
        with ctx.workprec(64):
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


def _smallness(a: Recurrence, tail: Recurrence) -> int:
    """r numbers of h digits can be chosen to cancel a constant to about r·h digits."""
    values = [*a.initial.values(), *tail.initial.values()]
    height = max(len(decimal(max(abs(x.numerator), x.denominator))) for x in values)
    coefficients = max(p.height_bits() for p in tail.polynomials) // 3
    return _LEAST_SMALLNESS + (tail.order + 1) * height + 2 * coefficients


class _Judge:
    """What two estimates show. `gaining` says that going further will do, with no more digits."""

    def __init__(self, basis: Basis, depth: int, smallness: int) -> None:
        self.basis, self.depth, self.smallness, self.gaining = basis, depth, smallness, False

    def verdict(self, early: Fit, late: Fit, digits: int) -> Expansion | None:
        solutions, self.gaining = self.basis.solutions, False
        agreed = [_agreement(*pair) for pair in zip(early.constants, late.constants, strict=True)]
        lead = next((j for j, shared in enumerate(agreed) if shared > 0), None)
        if lead is None:
            return None
        level = [j for j, y in enumerate(solutions) if not compare_heads(y, solutions[lead])]
        steps = {j: self._steps(solutions[j], solutions[lead]) for j in level if j >= lead}
        shown = [j for j in steps if steps[j] and agreed[j] > 0]
        absent = [j for j in range(len(solutions)) if (j < lead or steps.get(j)) and j not in shown]
        bound = abs(late.constants[lead]) / arb(10) ** self.smallness
        if not all(late.weights[j] < arb(10) ** -20 for j in absent):
            return None
        sizes = {j: [abs(f.constants[j]).upper() for f in (early, late)] for j in absent}
        if large := [j for j in absent if not max(sizes[j]) < bound]:
            self.gaining = all(j not in level and sizes[j][1] * 10**20 < sizes[j][0] for j in large)
            return None
        if lead and late.index < _FAR:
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
            self._logarithm(solutions[j], solutions[lead], steps[j])
            for j in steps
            if j not in absent
        )
        indices = (early.index, late.index)
        return Expansion(components, self.depth, logarithm, indices, len(absent), self.smallness)

    def _logarithm(self, y: Placed, lead: Placed, steps: int) -> int:
        """The power of log n in the term of y that has the size lead/n^depth, if there is one."""
        order = fmpq(steps, y.branch.head.ramification)
        if not y.branch.highest_logarithm(steps + 1) or compare_real_parts(
            y.exponent(-order), lead.exponent(-self.depth)
        ):
            return 0
        series = self.basis.expanded(y, steps + 1).series
        return max((m.logarithm for m in series if m.order == plain(order)), default=0)

    def _steps(self, y: Placed, lead: Placed) -> int:
        """How many terms of the series of y are larger than lead/n^depth."""
        rho, floor = y.branch.head.ramification, lead.exponent(-self.depth)
        return next(k for k in count() if compare_real_parts(y.exponent(fmpq(-k, rho)), floor) <= 0)


def _agreement(x: acb, y: acb) -> int:
    """The number of digits on which two estimates agree, less the guard."""
    gap = (abs(x - y) / abs(y)).upper()
    if not gap.is_finite():
        return 0
    return 10**9 if gap.is_zero() else -magnitude(gap) - 1 - _GUARD
