"""From a first-order system to a recurrence with what its proof needs."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import Literal

from flint import fmpz_poly

from dfinite import budget
from dfinite._guess import Question, Workers, guesses
from dfinite.errors import LimitError, UndecidedError
from dfinite.holonomic.sequences import Recurrence
from dfinite.holonomic.unrolling import KnownTerms, residual
from dfinite.ore.operators import ShiftOperator
from dfinite.proof.annihilator import ModularAnnihilator, exact_annihilator
from dfinite.proof.system import System, stream
from dfinite.proof.transfer import transfer
from dfinite.rings.polynomials import integer_roots
from dfinite.solve.least_order import LeastOrder, least_order

Route = Literal["auto", "terms", "system"]

_IDENTITY = [fmpz_poly([1])]
_LOOK_AHEAD = 64


@dataclass(frozen=True)
class Proof:
    """With L the recurrence and C the `multiplier`, C·L·a = 0 follows from the system alone.

    `least` is what the search for a lower order has found, if there was one.
    """

    system: System
    recurrence: Recurrence
    multiplier: list[fmpz_poly]
    least: LeastOrder | None = None


class Prover:
    def __init__(self, system: System, workers: Workers) -> None:
        self._system, self._workers = system, workers
        self._transfer = transfer(system)
        self.term = KnownTerms(stream(system))

    @property
    def moments(self) -> int:
        """How many the terms depend on, which bounds the order."""
        return len(self._transfer.basis)

    def first_recurrence(self, route: Route) -> tuple[Proof, bool]:
        """And whether the route ends with it. The system gives a recurrence soonest, and only the
        terms can show that it may be `lowered`."""
        if self._system.problem.parameters:
            return self._proof(
                self._exact_operator, _IDENTITY, self._regular_from
            ), route == "system"
        generic = ModularAnnihilator.of(self._transfer, _IDENTITY)
        budget.require("order", generic.order, "the order of the recurrence")
        if route == "terms" and generic.order:
            return self._guessed(generic), True
        operator = generic.lifted(self._workers)
        try:
            proof = self._proof(operator, _IDENTITY, self._regular_from)
        except LimitError:
            # A lower order may be free of a singularity that is too far out for the checker.
            if route == "system":
                raise
            return self._guessed(generic), True
        return proof, route == "system"

    def lowered(self, proof: Proof) -> Proof:
        least = least_order(proof.recurrence)
        if (smaller := least.recurrence).order < proof.recurrence.order:
            # It may also bring such a singularity.
            with suppress(LimitError):
                proof = self.prove(list(smaller.polynomials), smaller.valid_from) or proof
        return replace(proof, least=least)

    def _guessed(self, generic: ModularAnnihilator) -> Proof:
        window = 2 * (generic.order + 2) * (generic.degree + 2) + 8 * self._regular_from + 32
        question = Question(max_order=generic.order, window=window)
        for relation in guesses(map(self.term, count()), question, self._workers):
            if proof := self.prove(relation.coefficients, relation.start):
                return proof
        raise UndecidedError(f"no recurrence shows in the first {window} terms")

    def prove(self, operator: list[fmpz_poly], start: int = 0) -> Proof | None:
        """A proof that b = L·a vanishes from `start` or the last singularity on, or else None.

        Past the singularities, b vanishes for good once it does so as often in a row as the order
        of its annihilator C.
        """
        start = max(start, self._regular_from)
        if self._system.problem.parameters:
            # The least recurrence divides that of the system, and C is the quotient.
            quotient = ShiftOperator(self._exact_operator) // ShiftOperator(operator)
            multiplier = quotient.polynomials()
        # This spares a false guess the search for C. A true one might start after a root of C.
        elif residual(operator, self.term, _LOOK_AHEAD + start + self.moments):
            return None
        else:
            multiplier = ModularAnnihilator.of(self._transfer, operator).lifted(self._workers)
        start = max([start, *(root + 1 for root in integer_roots(multiplier[-1]))])
        if any(residual(operator, self.term, start + j) for j in range(len(multiplier) - 1)):
            return None
        return self._proof(operator, multiplier, start)

    def _proof(self, operator: list[fmpz_poly], multiplier: list[fmpz_poly], start: int) -> Proof:
        last = max(integer_roots(operator[-1]), default=0) + len(operator) - 1
        self._system.problem.require(last)
        recurrence = Recurrence.from_terms(operator, self.term, holds_from=start)
        return Proof(self._system, recurrence, multiplier)

    @cached_property
    def _exact_operator(self) -> list[fmpz_poly]:
        return exact_annihilator(self._transfer)

    @cached_property
    def _regular_from(self) -> int:
        """The index from which the system has no singularity."""
        roots = self._transfer.singularities()
        return max([len(self._system.problem.head), *(root + 1 for root in roots)])
