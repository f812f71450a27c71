"""From a first-order system to a recurrence with what its proof needs."""

from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import Literal

from flint import fmpz_poly

from dfinite import budget
from dfinite._guess import Question, Workers, guesses
from dfinite.errors import LimitError, UndecidedError
from dfinite.holonomic.sequences import Recurrence
from dfinite.holonomic.unrolling import KnownTerms, residual
from dfinite.proof.annihilator import ModularAnnihilator
from dfinite.proof.system import MomentSystem
from dfinite.proof.transfer import stream, transfer
from dfinite.rings.polynomials import integer_roots

Route = Literal["auto", "terms", "system"]

_IDENTITY = [fmpz_poly([1])]
_LOOK_AHEAD = 64


@dataclass(frozen=True)
class Proof:
    """With L the recurrence and C the `multiplier`, C·L·a = 0 follows from the system alone."""

    system: MomentSystem
    recurrence: Recurrence
    multiplier: list[fmpz_poly]


class Prover:
    def __init__(self, system: MomentSystem, workers: Workers) -> None:
        self._system, self._workers = system, workers
        self._transfer = transfer(system)
        self.term = KnownTerms(stream(self._transfer))

    def least_recurrence(self, route: Route) -> Proof:
        """The system gives a recurrence soonest, and only the terms can show a shorter one.

        So "auto" guesses modulo one prime, and lifts the guess only if its order is lower.
        """
        generic = ModularAnnihilator.of(self._transfer, _IDENTITY)
        budget.require("order", generic.order, "the order of the recurrence")
        if route != "system" and generic.order:
            window = 2 * (generic.order + 2) * (generic.degree + 2) + 8 * self._regular_from + 32
            question = Question(max_order=generic.order - (route == "auto"), window=window)
            for relation in guesses(map(self.term, count()), question, self._workers):
                try:
                    if proof := self.prove(relation.coefficients, relation.start):
                        return proof
                except LimitError:
                    # A lower order can bring a singularity too far out for the checker to reach.
                    if route == "terms":
                        raise
                    break
            if route == "terms":
                raise UndecidedError(f"no recurrence shows in the first {window} terms")
        return self._proof(generic.lifted(self._workers), _IDENTITY, self._regular_from)

    def prove(self, operator: list[fmpz_poly], start: int = 0) -> Proof | None:
        """A proof that b = L·a vanishes from `start` or the last singularity on, or else None.

        Past the singularities, b vanishes for good once it does so as often in a row as the order
        of its annihilator C.
        """
        start, moments = max(start, self._regular_from), len(self._transfer.basis)
        # This spares a false guess the search for C. A true one might start after a root of C.
        if residual(operator, self.term, _LOOK_AHEAD + start + moments):
            return None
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
    def _regular_from(self) -> int:
        """The index from which the system has no singularity."""
        roots = integer_roots(self._transfer.d) + integer_roots(self._transfer.e)
        return max([len(self._system.problem.head), *(root + 1 for root in roots)])
