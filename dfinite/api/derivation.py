"""The main job: from a model to its proved recurrence."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, get_args

from dfinite import budget
from dfinite.api.certificates import Certificate, certificate_of, check
from dfinite.api.workers import workers_of
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import InputError, UndecidedError, excerpt
from dfinite.holonomic.sequences import Recurrence
from dfinite.printable import Printable
from dfinite.printing.document import Document, Style, say
from dfinite.printing.equations import equation_document, equation_object
from dfinite.printing.models import estimate_object, estimate_sentences, meaning, model_object
from dfinite.printing.notation import DEFAULT_NOTATION
from dfinite.printing.solutions import SolutionWriter
from dfinite.proof.prover import Prover, Route
from dfinite.proof.system import first_order_system
from dfinite.reading.models import Model, TandemModel, problem_of

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from dfinite.api.solution import Solution
    from dfinite.syntax.decoding import Path
    from dfinite.tandem.asymptotics import ExactAsymptotics


@dataclass(frozen=True, repr=False)
class Derivation(Printable):
    """A recurrence that is proved for the counts of a model, with its checked certificate."""

    model: Model
    recurrence: Recurrence
    certificate: Certificate
    _solve: bool = field(default=True, compare=False)
    _limits: Limits = field(default_factory=budget.limits, compare=False)
    status = "proved"

    @cached_property
    def solution(self) -> Solution | None:
        """The hypergeometric solutions and the closed form, unless `solve` was off."""
        from dfinite.api.solution import verdict

        with self._limits:
            return verdict(self.recurrence) if self._solve else None

    @cached_property
    def estimate(self) -> ExactAsymptotics | None:
        """The leading asymptotic estimate, for a model that the paper's theorems cover."""
        from dfinite.tandem.asymptotics import exact_asymptotics

        with self._limits, suppress(UndecidedError):
            return exact_asymptotics(self.model)
        return None

    def __getstate__(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    def __repr__(self) -> str:
        shape = f"order {self.recurrence.order} and degree {self.recurrence.degree}"
        return f"<Derivation: proved, of {shape}, for {self.model}>"

    def _repr_latex_(self) -> str:
        return self.recurrence._repr_latex_()

    def _document(self, style: Style) -> Document:
        notation = style.notation or DEFAULT_NOTATION
        remarks = [say("Proved for every index. Here {}.", meaning(self.model, notation))]
        if self.solution:
            for_people = style._replace(form="text") if style.system else style
            remarks += SolutionWriter(self.solution, for_people).sentences()
        if self.estimate:
            remarks += estimate_sentences(self.estimate, notation, style.typeset)
        return equation_document(self.recurrence, style, remarks)

    def _data(self, _style: Style) -> dict[str, object]:
        return {
            "status": self.status,
            **equation_object(self.recurrence),
            "period": self.model.period,
            "residue": self.model.residue,
            **(SolutionWriter(self.solution, Style("json")).data() if self.solution else {}),
            "model": model_object(self.model),
            "asymptotics": self.estimate and estimate_object(self.estimate),
        }


@budget.scoped
def derive(
    model: Model,
    *,
    solve: bool = True,
    route: Route = "auto",
    jobs: int | None = None,
    executor: Executor | None = None,
    checkpoint: Path | None = None,
    limits: Limits = IN_FORCE,
) -> Derivation:
    """The recurrence of least order that can be found for a model, proved for every index.

    With `solve`, the result looks for a closed form once it is printed or asked for one.
    `route` is "terms" to guess it by Hermite–Padé approximation, "system" to read it off the
    first-order system, or "auto" for the quickest way to the least order. The primes are spread
    over `jobs` processes or an `executor`, and kept in the folder `checkpoint`.

    >>> print(derive(TandemModel([3])).recurrence)
    (n+2)*(n+3)*a(n+1) = 3*(3*n+1)*(3*n+2)*a(n)
    for n >= 0, with a(0) = 1
    """
    if route not in get_args(Route):
        raise InputError(f"the route is auto, terms or system, not {excerpt(route)}")
    if isinstance(model, TandemModel):
        model.require()
        budget.require("order", model.expected_order, "the order to expect")
    problem = problem_of(model)
    workers = workers_of(jobs, executor, checkpoint)
    proof = Prover(first_order_system(problem), workers).least_recurrence(route)
    certificate = certificate_of(model, proof)
    # Only the checker says "proved".
    if not (result := check(certificate)):
        raise UndecidedError(f"the proof did not pass its check, at {result.step}: {result.reason}")
    return Derivation(model, proof.recurrence, certificate, solve)
