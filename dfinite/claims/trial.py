"""One claim against one reference.

The difference of the two sides obeys a recurrence on each residue class. Past the roots of its
leading coefficient, as many consecutive zeros as its order make it zero for ever.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from flint import fmpq

from dfinite import budget
from dfinite.claims.reference import Reference
from dfinite.claims.scan import Outcome, Scan
from dfinite.claims.verification import Failure, Value
from dfinite.errors import InputError, UndecidedError
from dfinite.holonomic.forms import Annihilator, Form
from dfinite.reading.definitions import lowest_exponent
from dfinite.reading.formulas import TERMS_ALONE
from dfinite.reading.statements import Statement
from dfinite.reading.tails import Scope, Tail
from dfinite.reading.values import (
    EndlessSumError,
    MissingTermError,
    NoValueError,
    PastTheEndError,
    Values,
)
from dfinite.rings.atoms import is_free, norm, vanishes
from dfinite.rings.numbers import is_exact, python_number
from dfinite.rings.parameters import ParametricPolynomial, is_parametric
from dfinite.syntax import tree
from dfinite.syntax.tree import Node, walk

# Most false formulas fail early, which terms show at less cost than a proof does.
FIRST_LOOK = 32
# Terms with parameters grow quickly. Numbers are put in for a longer look.
_GENERAL_LOOK = 4
# How far to look without a proof, by the depth to which sums are nested.
_FARTHEST_LOOK = (5_000, 1_200, 40, 0)


class Trial:
    """`start` is the least value of the variable that the claim speaks of.

    Initial values come before the equation, which could be read from `earliest` on.
    From `regular` on, no factorial changes sign and no rational function has a pole. `horizon`
    is as far towards that as it is worth looking without a proof.
    """

    def __init__(self, claim: Statement, reference: Reference) -> None:
        self.claim, self.reference = claim, reference
        self.negative_tops: list[Node] = []
        self.endless = False
        if claim.start is not None:
            self.earliest = max(claim.start, claim.first_within(reference.first))
        elif claim.terms and claim.heading and not claim.lines:
            self.earliest = lowest_exponent(claim, reference.table)
        elif claim.terms:
            given = [index for index, _ in claim.initial[:1]]
            self.earliest = claim.first_within(max([reference.first, *given]))
        else:
            self.earliest = reference.first
        given_first = claim.start is None and not claim.heading
        self.start = claim.past_given(self.earliest) if given_first else self.earliest
        self.scope = Scope(claim.variable, self.start, reference.table)
        equation = claim.equation
        poles = [n + 1 for n in equation.poles] if equation else []
        rest = equation.right if equation else claim.difference
        self.regular = max([self.scope.regular_from(rest), *poles])
        self.reach = _FARTHEST_LOOK[min(_depth(claim.difference), len(_FARTHEST_LOOK) - 1)]
        self.look = FIRST_LOOK
        if claim.parameters or reference.parameters:
            self.look = _GENERAL_LOOK
            self.reach = min(self.reach, _GENERAL_LOOK)
        self.horizon = min(self.regular, self.start + self.reach)

    def applies(self, indices: range) -> list[bool]:
        """Whether the claim's condition holds at each."""
        if (condition := self.claim.condition) is None:
            return [True] * len(indices)
        test = tree.either(condition, *(tree.Integer(condition.place, j) for j in (1, 0)))
        with suppress(NoValueError, UndecidedError):
            return [self.value(test, n) == 1 for n in indices]
        return [False] * len(indices)

    def values(self, n: int, term: Callable[[int], fmpq] | None = None) -> Values:
        term = term or self.reference.term
        return replace(
            self.scope.values(n), term=term, negative_tops=self.negative_tops, shortcut=None
        )

    def value(self, node: Node, n: int, *, shown: bool = False) -> Value:
        """As text, if it is proved to be irrational, or is only `shown`."""
        if is_exact(value := self.values(n).number(node)):
            return python_number(value)
        if not value.is_algebraic and not shown:
            raise node.place.unsupported(f"{value} is not known to be rational or not")
        return str(value.expand())

    def holds(self, n: int) -> bool | None:
        """None where the claim says nothing. Within a stated range, it claims to have a value."""
        try:
            return _is_zero(self.value(self.claim.difference, n))
        except PastTheEndError:
            raise
        except MissingTermError as missing:
            self.endless |= isinstance(missing, EndlessSumError)
            return None
        except NoValueError:
            return None if self.claim.start is None else False

    def holds_quickly(self, n: int) -> bool | None:
        """The same answer, with a recurrence in expanded form and far sums from their own.

        A failure is always seen from the definitions.
        """
        equation, values = self.claim.equation, self.scope.values(n)
        with suppress(MissingTermError):
            if equation is None or n in equation.poles:
                if self.reach < _FARTHEST_LOOK[0] and values.rational(self.claim.difference) == 0:
                    return True
            else:
                m, term = n + equation.lowest_shift, self.reference.term
                left = (c(m) * term(m + i) for i, c in enumerate(equation.operator.coefficients))
                if sum(left, fmpq()) == values.rational(equation.right):
                    return True
        return self.holds(n)

    def wrong_initial_value(self) -> tuple[int, Failure] | None:
        """The first initial value that is not the reference's. One that it lacks is not judged.

        A term of a generating function below the lowest exponent, such as a pole, is one too.
        """
        claim = self.claim
        if claim.heading and claim.lines and claim.start == claim.lowest:
            series = next(x for x in walk(claim.right) if isinstance(x, tree.Operation))
            lowest = min(0, self.reference.first) if claim.lowest is None else claim.lowest
            for n in range(lowest_exponent(claim, self.reference.table), lowest):
                if (value := self.value(series, n)) != 0:
                    return n, Failure(None, None, n, value, 0) if n < 0 else Failure(0, value)
        for index, claimed in self.claim.initial:
            try:
                if not vanishes((actual := self.reference.term(index)) - claimed):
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
            scan.passes(start + self.look, self.holds)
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

    def extended(self, outcome: Outcome) -> Outcome:
        """The same, with the indices of the given terms too if the equation holds there."""
        start = outcome.start
        with suppress(PastTheEndError, UndecidedError):
            while self.earliest < start <= self.start and self.holds(start - 1):
                start -= 1
        return replace(outcome, start=start, checked=outcome.checked + outcome.start - start)

    def _prove(self, scan: Scan) -> None:
        what = "the number of terms to compare"
        budget.require("terms", self.regular - scan.start, what)
        try:
            tails = list(Tail(self.scope).classes(self._annihilator))
        except NoValueError:
            raise UndecidedError("it has no value at infinitely many indices") from None
        except InputError as error:
            # The formula has values, so this says only that they have no recurrence here.
            raise UndecidedError(str(error)) from None
        for tail, found in tails:
            # From there on each value exists. One more than the proof needs is a check on it.
            _require_regular(found)
            first = max(found.start, -((tail.residue - scan.start) // tail.period))
            last = tail.index(first + found.operator.order)
            budget.require("terms", last - scan.start, what)
            if not scan.passes(last + 1, self.holds_quickly):
                return
            if missing := set(scan.gaps).intersection(
                range(tail.index(first), last + 1, tail.period)
            ):
                raise UndecidedError(f"it has no value at {min(missing)}, nor perhaps further on")

    def _annihilator(self, tail: Tail) -> Annihilator:
        """That of the difference. A recurrence is never split into classes for its right side."""
        if (equation := self.claim.equation) is None or not equation.operator.order:
            return tail.annihilator(self.claim.difference)
        shift, right = equation.lowest_shift, self.scope.annihilator(equation.right)
        tail.poles |= equation.poles
        left = Form.total(
            Form.of(c.shifted(shift)) * tail.term(self.reference.table, 1, shift + i)
            for i, c in enumerate(equation.operator.coefficients)
        )
        return tail.annihilator_of(left) + right

    def _last_look(self) -> int:
        """Past the numbers in the formula at which its behaviour may change, as in ⌊n/1000⌋."""
        parts = [
            node
            for node in walk(self.claim.difference)
            if isinstance(node, tree.Call | tree.Binder | tree.Cases | tree.Reciprocal)
            or (isinstance(node, tree.Power) and not isinstance(node.exponent, tree.Integer))
        ]
        numbers = [n.value for part in parts for n in walk(part) if isinstance(n, tree.Integer)]
        return self.look + max((x for x in numbers if x <= self.reach), default=0)

    def _second_look(self, start: int) -> int:
        """A fault can hide until the last singularity, or for as long as a polynomial's degree."""
        if self.reference.count is not None:
            return start + self.reference.count + 1
        tables = (x.table for x in walk(self.claim.difference) if isinstance(x, tree.Known))
        if counts := [table.count for table in tables if table.count]:
            return start + min(*counts, self.reach) + 1
        equation = self.claim.equation
        coefficients = equation.operator.coefficients if equation else ()
        degree = max((c.numerator.degree() for c in coefficients), default=0)
        return max(start + degree, self.horizon) + self.look

    def failure_at(self, n: int) -> Failure:
        """Both sides, and the last term as the claim would have it."""
        try:
            left, right = (
                self.value(x, n, shown=True) for x in (self.claim.left, self.claim.right)
            )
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


def _is_zero(value: Value) -> bool:
    return not isinstance(value, str) and vanishes(value)


def _require_regular(found: Annihilator) -> None:
    """A relation between atoms could give the leading coefficient roots that do not show."""
    if is_free(leading := found.operator.coefficients[-1].numerator):
        return
    content, factors = ParametricPolynomial.of(norm(leading)).factor()
    sums = [f for f, _ in content.factor()[1] if len(f.top) > 1] if is_parametric(content) else []
    if not is_free(*sums, *(f for f, _ in factors)):
        raise UndecidedError("it is not known where the leading coefficient of its recurrence is 0")


def _depth(node: Node) -> int:
    return isinstance(node, tree.Binder) + max(map(_depth, tree.children(node)), default=0)
