"""One claim against one reference."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from flint import fmpq

from dfinite import budget
from dfinite.claims.far_sums import FarSums
from dfinite.claims.reference import TERMS_ALONE, MissingTermError, PastTheEndError, Reference
from dfinite.claims.scan import Outcome, Scan
from dfinite.claims.tails import tail_of
from dfinite.claims.verification import Failure, Value
from dfinite.errors import UndecidedError
from dfinite.reading.claim import Claim
from dfinite.reading.values import IrrationalError, NoValueError, Values
from dfinite.rings.numbers import python_number
from dfinite.syntax import tree
from dfinite.syntax.tree import Node, walk

# Most false formulas fail early, which terms show at less cost than a proof does.
FIRST_LOOK = 32
# How far to look without a proof, by the depth to which sums are nested.
_FARTHEST_LOOK = (5_000, 1_200, 40, 0)


class Trial:
    """`start` is the least value of the variable that the claim speaks of.

    From `regular` on, no factorial changes sign and no rational function has a pole. `horizon`
    is as far towards that as it is worth looking without a proof.
    """

    def __init__(self, claim: Claim, reference: Reference) -> None:
        self.claim, self.reference = claim, reference
        self.negative_tops: list[Node] = []
        if claim.start is not None:
            self.start = max(claim.start, claim.first_within(reference.first))
        elif claim.terms:
            given = [index for index, _ in claim.initial[:1]]
            self.start = claim.first_within(max([reference.first, *given]))
        else:
            self.start = reference.first
        self.regular = max([self.start, *claim.singular_until])
        self.reach = _FARTHEST_LOOK[min(_depth(claim.difference), len(_FARTHEST_LOOK) - 1)]
        self.horizon = min(self.regular, self.start + self.reach)
        self.far_sums = FarSums() if _depth(claim.difference) else None

    def values(self, n: int, term: Callable[[int], fmpq] | None = None) -> Values:
        scope = self.claim.scope
        return Values({scope.variable: n}, term or self.reference.term, self.negative_tops)

    def value(self, node: Node, n: int) -> Value:
        try:
            return python_number(self.values(n)(node))
        except IrrationalError:
            from dfinite.reading.trees import irrational_value

            return irrational_value(node, self.values(n))

    def holds(self, n: int) -> bool | None:
        """None where the claim says nothing. Within a stated range, it claims to have a value."""
        try:
            return self.value(self.claim.difference, n) == 0
        except PastTheEndError:
            raise
        except MissingTermError:
            return None
        except NoValueError:
            return None if self.claim.start is None else False

    def holds_quickly(self, n: int) -> bool | None:
        """The same answer. Past its singularities, a recurrence is read in expanded form.

        A far sum is read from its recurrence. A failure is always seen from the definitions.
        """
        equation = self.claim.equation if self.claim.terms and n >= self.regular else None
        if equation is not None:
            with suppress(MissingTermError):
                m, term = n + equation.lowest_shift, self.reference.term
                left = (c(m) * term(m + i) for i, c in enumerate(equation.operator.coefficients))
                if sum(left, fmpq()) == sum((t(m) or fmpq() for t in equation.right_side), fmpq()):
                    return True
        values = replace(self.values(n), shortcut=self.far_sums)
        if self.far_sums and values.rational(self.claim.difference) == 0:
            return True
        return self.holds(n)

    def wrong_initial_value(self) -> tuple[int, Failure] | None:
        """The first initial value that is not the reference's. One that it lacks is not judged."""
        for index, claimed in self.claim.initial:
            try:
                if (actual := self.reference.term(index)) != claimed:
                    return index, Failure(
                        None, None, index, python_number(claimed), python_number(actual)
                    )
            except NoValueError:
                continue
        return None

    def decide(self, start: int) -> Outcome:
        """Whether the equation holds at every index from `start` on."""
        scan = Scan(start)
        try:
            scan.passes(start + FIRST_LOOK, self.holds)
            if not scan.failed and scan.passes(self._second_look(start), self.holds_quickly):
                self._prove(scan)
        except PastTheEndError:
            return scan.outcome(TERMS_ALONE)
        except UndecidedError as error:
            # There is no proof, but there may be a counterexample further out.
            with suppress(UndecidedError, PastTheEndError):
                scan.passes(start + self._last_look(), self.holds_quickly)
            return scan.outcome(str(error))
        return scan.outcome()

    def _prove(self, scan: Scan) -> None:
        what = "the number of terms to compare"
        budget.require("terms", self.regular - scan.start, what)
        tail = tail_of(self.claim, self.reference, max(scan.start, self.regular))
        budget.require("terms", tail.stop - scan.start, what)
        if not scan.passes(tail.first + 1, self.holds_quickly):
            return
        # The recurrence of the difference must agree with the values from the definitions.
        holds, seen = tail.holds or self.holds_quickly, range(tail.first, scan.position)
        if missing := [n for n in scan.gaps if n in seen]:
            raise UndecidedError(f"it has no value at {missing[0]}, nor perhaps further on")
        agreed = not tail.holds or all(map(holds, seen))
        if agreed and not scan.passes(tail.stop, holds) and self.holds(scan.position) is not False:
            scan.failed = agreed = False
        if not agreed:
            raise UndecidedError("the formula's recurrence does not match its values")

    def _last_look(self) -> int:
        """Past the numbers in the formula at which its behaviour may change, as in ⌊n/1000⌋."""
        parts = [
            node
            for node in walk(self.claim.difference)
            if isinstance(node, tree.Call | tree.Sum | tree.Reciprocal)
            or (isinstance(node, tree.Power) and not isinstance(node.exponent, tree.Integer))
        ]
        numbers = [n.value for part in parts for n in walk(part) if isinstance(n, tree.Integer)]
        return FIRST_LOOK + max((x for x in numbers if x <= self.reach), default=0)

    def _second_look(self, start: int) -> int:
        """A fault can hide until the last singularity, or for as long as a polynomial's degree."""
        if self.reference.count is not None:
            return start + self.reference.count + 1
        equation = self.claim.equation if self.claim.terms else None
        coefficients = equation.operator.coefficients if equation else ()
        degree = max((c.numerator.degree() for c in coefficients), default=0)
        return max(start + degree, self.horizon) + FIRST_LOOK

    def failure_at(self, n: int) -> Failure:
        """Both sides, and the last term as the claim would have it."""
        try:
            left, right = (self.value(side, n) for side in (self.claim.left, self.claim.right))
        except NoValueError:
            return Failure()
        indices: list[int] = []

        def residual(change: fmpq, last: int | None = None) -> fmpq | None:
            def term(index: int) -> fmpq:
                indices.append(index)
                return self.reference.term(index) + (change if index == last else 0)

            return self.values(n, term).rational(self.claim.difference)

        if (error := residual(fmpq())) is not None and indices:
            last = max(indices)
            if (moved := residual(fmpq(1), last)) is not None and moved != error:
                change, actual = error / (error - moved), self.reference.term(last)
                if residual(change, last) == 0:
                    return Failure(
                        left, right, last, python_number(actual + change), python_number(actual)
                    )
        return Failure(left, right)


def _depth(node: Node) -> int:
    return isinstance(node, tree.Sum) + max(map(_depth, tree.children(node)), default=0)
