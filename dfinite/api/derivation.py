"""The main job: from a model or a formula to its proved recurrence."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial
from itertools import dropwhile, islice
from operator import not_
from typing import TYPE_CHECKING, Any, Literal, get_args, overload

from dfinite import budget
from dfinite._guess import Workers
from dfinite.api.certificates import (
    Certificate,
    certificate_of,
    rational_certificate,
    system_certificate,
)
from dfinite.api.checking import accepted, check
from dfinite.api.rational_systems import RationalSystem
from dfinite.api.systems import MomentSystem
from dfinite.api.workers import workers_of
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import InputError, LimitError, UndecidedError, excerpt
from dfinite.holonomic.sequences import Recurrence, Series
from dfinite.ore.operands import is_sympy
from dfinite.printable import Printable
from dfinite.printing.document import Document, Style, say
from dfinite.printing.equations import (
    equation_document,
    equation_object,
    letters_beside,
    series_meaning,
)
from dfinite.printing.least_order import is_least, order_keys, order_sentences
from dfinite.printing.models import estimate_object, estimate_sentences, meaning, model_object
from dfinite.printing.notation import DEFAULT_NOTATION, Notation
from dfinite.printing.pages import is_huge
from dfinite.printing.solutions import SolutionWriter
from dfinite.proof.constant_term import ConstantTerm
from dfinite.proof.normal_form import NormalSystem
from dfinite.proof.prover import Prover, Route
from dfinite.proof.rational.system import ReducedSystem
from dfinite.proof.system import first_order_system
from dfinite.reading.models import (
    ConstantTermModel,
    InfiniteFacesModel,
    Model,
    TandemModel,
    problem_of,
)
from dfinite.rings.numbers import require_numbers
from dfinite.rings.parameters import Assignment, Parametric, Scalar
from dfinite.solve.least_order import LeastOrder, least_order

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from dfinite.api.derived_equations import DerivedEquation
    from dfinite.api.solution import Solution
    from dfinite.api.theorem import Theorem
    from dfinite.reading.definitions import InitialValues
    from dfinite.syntax.decoding import Path
    from dfinite.tandem.asymptotics import ExactAsymptotics

_LEADING_ZEROS = 64


@dataclass(frozen=True, repr=False)
class Derivation(Printable):
    """A recurrence that is proved for the counts of a model, with its checked certificate.

    `derive` returns it. Print it, or give it to `export`.

    Attributes:
        status: Always "proved".
        model: The model that is counted.
        recurrence: The `Recurrence` of the counts, with its initial values.
        certificate: The proof, as a `Certificate` that `check` accepts.

    Example:
        >>> from dfinite import TandemModel, derive
        >>> found = derive(TandemModel([3]))
        >>> found.status, found.recurrence.terms(5), found.least_order
        ('proved', [1, 1, 5, 42, 462], True)
    """

    model: Model
    recurrence: Recurrence
    certificate: Certificate
    _solve: bool = field(default=True, compare=False)
    _limits: Limits = field(default_factory=budget.limits, compare=False)
    _series: Series | None = None
    _known_least: LeastOrder | None = field(default=None, compare=False)
    status = "proved"

    @property
    def parameters(self) -> tuple[str, ...]:
        return self.model.parameters

    @property
    def equation(self) -> Recurrence | Series:
        """What was asked for, the `Recurrence` or the `Series` of its generating function."""
        return self.recurrence if self._series is None else self._series

    @cached_property
    def solution(self) -> Solution | None:
        """The hypergeometric solutions and the closed form, unless `solve` was off."""
        from dfinite.api.solution import verdict

        with self._limits:
            return verdict(self.recurrence) if self._solve else None

    @cached_property
    def _least(self) -> LeastOrder:
        with self._limits:
            return self._known_least or least_order(self.recurrence)

    @property
    def least_order(self) -> bool:
        """Whether the order of the `equation` is proved least. False says nothing."""
        if self._series is not None:
            from dfinite.api.derived_equations import has_least_order

            return has_least_order(self._series)
        return is_least(self.recurrence.order, self._least, self.solution)

    @cached_property
    def estimate(self) -> ExactAsymptotics | None:
        """The leading asymptotic estimate, for a model that the paper's theorems cover."""
        from dfinite.tandem.asymptotics import exact_asymptotics

        with self._limits, suppress(UndecidedError):
            return None if self.parameters else exact_asymptotics(self.model)
        return None

    def __getstate__(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    def __repr__(self) -> str:
        shape = f"order {self.equation.order} and degree {self.equation.degree}"
        return f"<Derivation: proved, of {shape}, for {self.model}>"

    def _repr_latex_(self) -> str:
        return self.equation._repr_latex_()

    def _document(self, style: Style) -> Document:
        if self._series is not None:
            y = style.notation or Notation("y", "x")
            a = letters_beside(y, DEFAULT_NOTATION, self.parameters)
            about = series_meaning(y, a, "gf", 0, self.parameters), meaning(self.model, a)
            words = "Proved for every coefficient. {} Its coefficient {}."
            return equation_document(self._series, style, [say(words, *about)])
        notation = (style.notation or DEFAULT_NOTATION).apart_from(self.parameters)
        remarks = [say("Proved for every index. Here {}.", meaning(self.model, notation))]
        if self.solution:
            for_people = style._replace(form="text") if style.system else style
            remarks += SolutionWriter(
                self.solution, for_people._replace(notation=notation)
            ).sentences()
        remarks += order_sentences(self.recurrence.order, self._least, self.solution)
        if self.estimate:
            remarks += estimate_sentences(self.estimate, notation, style.typeset)
        return equation_document(self.recurrence, style, remarks)

    def _data(self, _style: Style) -> dict[str, object]:
        if self._series is not None:
            from dfinite.api.derived_equations import series_keys

            more = {**series_keys("gf"), "least_order": self.least_order}
        else:
            more = SolutionWriter(self.solution, Style("json")).data() if self.solution else {}
            more |= order_keys(self.recurrence.order, self._least, self.solution)
        return {
            "status": self.status,
            **equation_object(self.equation),
            "period": self.model.period,
            "residue": self.model.residue,
            **more,
            "model": model_object(self.model),
            "asymptotics": self.estimate and estimate_object(self.estimate),
        }


@overload
def derive(
    model: Model, *, form: Literal["system"], **options: Any
) -> MomentSystem | RationalSystem: ...
@overload
def derive(model: Model, **options: Any) -> Derivation: ...
@overload
def derive(model: object, **options: Any) -> Derivation | DerivedEquation: ...
@budget.scoped  # type: ignore[misc]
def derive(
    model: Any,
    *,
    form: Literal["recurrence", "differential", "system", "theorem"] = "recurrence",
    initial: InitialValues | None = None,
    offset: int = 0,
    valid_from: int | None = None,
    values: Mapping[Any, object] | None = None,
    solve: bool = True,
    route: Route = "auto",
    jobs: int | None = None,
    executor: Executor | None = None,
    checkpoint: Path | None = None,
    limits: Limits = IN_FORCE,
) -> Derivation | DerivedEquation | MomentSystem | RationalSystem | Theorem:
    """The recurrence of least order that can be found, proved for every index.

    Args:
        model: A model, a `Recurrence`, or a formula as `sequence` takes it.
        form: What to derive: "recurrence"; "differential" for the equation of the generating
            function; "system" for the first-order system of a model; or "theorem" for a statement
            of one page.
        initial: The first terms of a recurrence: a list that starts at `offset`, or a dict from
            indices to terms. They may also be written in the formula.
        offset: The index of the first term.
        valid_from: The least n for which the formula holds.
        values: Numbers for parameters, such as `{"t": 2}`.
        solve: Whether the result looks for a closed form, once it is printed or asked for one.
        route: How the recurrence of a model is found before it is proved: "terms" guesses it by
            Hermite–Padé approximation, "system" reads it off the first-order system, and "auto"
            takes the quickest way to the least order.
        jobs: The number of processes that share the work on a model, one prime at a time.
        executor: A `concurrent.futures.Executor` or a Dask client to do that work.
        checkpoint: A folder in which work is kept, so that a stopped run can resume.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        A `Derivation` for a model, and a `DerivedEquation` for a formula. The form "system" gives a
        `MomentSystem` or a `RationalSystem`, and "theorem" gives a `Theorem`.

    Example:
        >>> from dfinite import TandemModel, derive
        >>> print(derive(TandemModel([3])).recurrence)
        (n+2)*(n+3)*a(n+1) = 3*(3*n+1)*(3*n+2)*a(n)
        for n >= 0, with a(0) = 1
        >>> print(derive("sum(C(n,k)^2, k=0..n)", form="differential").equation)
        (4*x-1)*y'(x) + 2*y(x) = 0
        for the power series with y(0) = 1
    """
    if form not in ("recurrence", "differential", "system", "theorem"):
        raise InputError(
            f"the form is recurrence, differential, system or theorem, not {excerpt(form)}"
        )
    if route not in get_args(Route):
        raise InputError(f"the route is auto, terms or system, not {excerpt(route)}")
    if values is not None:
        from dfinite.reading.formulas import at_values

        model = at_values(model, values)
    if form == "theorem":
        from dfinite.api.theorem import theorem_of

        ranges = {"initial": initial, "offset": offset, "valid_from": valid_from}
        work = {"route": route, "jobs": jobs, "executor": executor, "checkpoint": checkpoint}
        return theorem_of(model, partial(derive, solve=solve, **work), derived_system, ranges)
    is_formula = isinstance(model, str) or is_sympy(model) or hasattr(model, "define")
    if not is_formula and (initial is not None or offset or valid_from is not None):
        raise InputError("only a formula takes initial values and a range")
    given = {"jobs": jobs, "executor": executor, "checkpoint": checkpoint}
    given["route"] = None if route == "auto" else route
    options = [name for name, value in given.items() if value is not None]
    if is_formula or isinstance(model, Recurrence):
        from dfinite.api.derived_equations import derived_equation

        for name in options + ["the form system"] * (form == "system"):
            raise InputError(f"{name} goes with a model, not with a formula")
        return derived_equation(
            model, initial, offset, valid_from, differential=form == "differential", solve=solve
        )
    if form == "system":
        for name in options:
            raise InputError(f"{name} goes with a recurrence, not with a system")
        return derived_system(model)
    if isinstance(model, TandemModel | InfiniteFacesModel):
        model.require()
        _require_small(model, model.expected_order)
    problem = problem_of(model)
    if route == "terms":
        require_numbers(model.parameters, "the route through the terms")
    workers = workers_of(jobs, executor, checkpoint)
    prover = Prover(first_order_system(problem), workers)
    if model.parameters:
        _require_small(model, prover.moments, prover.term)
    first, is_final = prover.first_recurrence(route)
    written = cache(partial(certificate_of, model, first))

    def finished() -> Derivation:
        proof = first if is_final else prover.lowered(first)
        if isinstance(problem, ConstantTerm) and problem.parameters:
            proof.recurrence.read_from(partial(_derived_again, problem), None)
        certificate = (
            written() if proof.recurrence is first.recurrence else certificate_of(model, proof)
        )
        return Derivation(model, proof.recurrence, certificate, solve, _known_least=proof.least)

    if workers.jobs > 1 and executor is None and is_huge(first.recurrence):
        found = _checked_meanwhile(workers, written(), finished)
    else:
        accepted((found := finished()).certificate)
    if form == "differential":
        from dfinite.solve.lower_series import least_series

        return replace(found, _series=least_series(found.recurrence.generating_function()))
    return found


def _checked_meanwhile(
    workers: Workers, certificate: Certificate, finished: Callable[[], Derivation]
) -> Derivation:
    """A second process checks the first proof, which is nearly always the last."""

    def work() -> Derivation:
        found = finished()
        # With a deadline, the verdict waits until the certificate can be kept.
        if budget.limits().seconds is None:
            found.solution  # noqa: B018
        return found

    is_valid, found = workers.beside(partial(_is_valid, certificate.text), work)
    if is_valid is not True or found.certificate is not certificate:
        accepted(found.certificate)
    return found


def _is_valid(text: str, _task: int) -> bool:
    return bool(check(Certificate(text)))


def _derived_again(problem: ConstantTerm, values: Assignment) -> Recurrence:
    """At values where the leading coefficient vanishes. The index keeps its meaning, though the
    model with these weights may have a longer period, or no face at all."""
    s, p = (tuple(f.terms().items()) for f in (problem.steps, problem.weight))
    a = derive(ConstantTermModel.of_monomials(problem.variables, s, p).subs(values)).recurrence
    return a if problem.period == 1 else a.subsequence(problem.period, problem.residue)


def derived_system(model: Model) -> MomentSystem | RationalSystem:
    if isinstance(system := first_order_system(problem_of(model)), ReducedSystem):
        certificate = rational_certificate(model, system)
    elif isinstance(system, NormalSystem):
        certificate = system_certificate(model, system)
    else:
        raise UndecidedError(
            "no system with constant matrices was found, since S is degenerate or has no origin "
            "inside its Newton polytope; the recurrence needs none"
        )
    result = accepted(certificate).system
    assert result
    return result


def _require_small(model: Model, order: int, term: Callable[[int], Scalar] | None = None) -> None:
    """Refuse a recurrence that would be too large, where the system would not.

    With parameters the size is estimated by a rule that was fitted to tandem models. For
    k = period·order²/2, with a period of at most 3, the degree is 3k/4. A coefficient has order/4
    times as many monomials as the term k places after the first that is not zero.
    """
    try:
        budget.require("order", order, "the order to expect")
        if not model.parameters:
            return
        k = min(model.period, 3) * order**2 // 2
        terms = dropwhile(not_, map(term, range(k + _LEADING_ZEROS))) if term else [1]
        for x in islice(terms, k + 1):
            monomials = len(x.top) if isinstance(x, Parametric) else 1
            size = (order + 1) * (3 * k // 4 + 1) * monomials * order // 4
            budget.require("unknowns", size, "a low estimate of the recurrence's monomials")
    except LimitError as error:
        if isinstance(model, InfiniteFacesModel) and not model.parameters:
            raise  # Its system would take longer still to find.
        raise LimitError(f"{error}. The system is far smaller: use --form system") from None
