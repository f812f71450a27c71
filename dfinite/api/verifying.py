"""From the user's input to the verdict."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import Literal

from dfinite import budget
from dfinite.api.derivation import Derivation, derive
from dfinite.budget import IN_FORCE, Limits
from dfinite.claims import reference as references
from dfinite.claims.hints import hints
from dfinite.claims.reference import Reference
from dfinite.claims.scan import Outcome
from dfinite.claims.trial import FIRST_LOOK, Trial
from dfinite.claims.verification import Verification
from dfinite.errors import InputError, UndecidedError, excerpt
from dfinite.holonomic.sequences import Recurrence
from dfinite.holonomic.unrolling import KnownTerms
from dfinite.reading.formulas import Formula, claims_of, is_formula
from dfinite.reading.models import Model, exact_counts
from dfinite.reading.statements import Statement
from dfinite.reading.values import NoValueError
from dfinite.rings.numbers import position
from dfinite.syntax.tree import Known, Operation, walk


@budget.scoped
def verify(
    formula: object,
    against: object = None,
    *,
    offset: int = 0,
    shift: int = 0,
    valid_from: int | None = None,
    define: Mapping[str, object] | Iterable[object] = (),
    limits: Limits = IN_FORCE,
) -> Verification:
    """Prove or refute a recurrence, a closed form, a sum or an identity.

    `formula` is text, LaTeX, a SymPy expression or a `Recurrence`. It is held `against` a model,
    a derivation, a sequence, a second formula, or a list of terms that starts at `offset`. An
    identity needs none of these. With `shift`, the formula's a(n) is the term of index n + shift.
    `valid_from` overrides the formula's range. `define` names other sequences, as for `Formula`.
    A line that makes several claims is refuted if one of them is, and proved if all are.
    An estimate, a(n) ~ …, is compared numerically: it can be refuted, but only a theorem proves it.

    >>> print(verify("sum(C(n,k)^2, k=0..n) = C(2n,n)"))
    proved for all n >= 0
    >>> verify("a(n) = 2^n", [1, 2, 4, 8, 16, 31]).counterexample
    5
    """
    if not is_formula(formula) and not isinstance(formula, Recurrence):
        raise InputError(f"{excerpt(formula)} is not text, a SymPy expression or a recurrence")
    offset, shift = position(offset, "the offset"), position(shift, "the shift")
    start = None if valid_from is None else position(valid_from, "valid_from")

    if define:
        formula, against = (
            Formula(x, define) if is_formula(x) and not isinstance(x, Formula) else x
            for x in (formula, against)
        )

    @cache
    def claims(wide: bool) -> list[Statement]:
        found = claims_of(formula, about_sequence=against is not None, wide=wide)
        return [claim if start is None else replace(claim, start=start) for claim in found]

    known = cache(lambda wide: _reference_of(against, offset, wide))

    def verdict(i: int) -> Verification:
        claim = claims(False)[i]
        reference = _reference(claim, against is not None and partial(known, False), offset, shift)
        if claim.is_estimate:
            from dfinite.api.estimating import judged_estimate

            return judged_estimate(claim, reference, against)
        result = _judged(claim, reference)
        if result.counterexample is None or not (claim.readings or reference.readings):
            return result
        # A sum without limits is refuted only if both conventions for a negative top refute it.
        with suppress(InputError):
            other, second = claims(True)[i], reference
            if reference.readings:
                second = _reference(other, partial(known, True), offset, shift)
            if (other.readings, second.readings) != (claim.readings, reference.readings):
                wide = _judged(other, second)
                if wide.counterexample is None or wide.counterexample > result.counterexample:
                    return wide
        return result

    return _together(claims(False), verdict)


def _together(claims: list[Statement], verdict: Callable[[int], Verification]) -> Verification:
    """The verdict on all the claims of a line. It names the one that decides it."""
    if len(claims) == 1:
        return verdict(0)
    results = []
    for i in range(len(claims)):
        results.append(verdict(i))
        if results[-1].verdict == "refuted":
            break
    rank = {"refuted": 2, "undecided": 1, "proved": 0}
    i = max(
        range(len(results)),
        key=lambda j: (
            rank[results[j].verdict],
            bool(results[j]) and not results[j].estimates,
            results[j].start * bool(results[j]),
        ),
    )
    notes = [note for result in results for note in result.notes]
    if not results[i]:
        notes.insert(
            0, f"This is about claim {i + 1} of {len(claims)}, {claims[i].written.right.place}."
        )
    if results[i].verdict == "undecided":
        notes += [
            f"Claim {j + 1} is {str(other).splitlines()[0]}."
            for j, other in enumerate(results)
            if j != i and (other.estimates or results[i].estimates)
        ]
    gaps = (
        sorted({gap for result in results for gap in result.gaps})
        if results[i]
        else results[i].gaps
    )
    conditional = all(result.conditional for result in results)
    return replace(
        results[i], gaps=tuple(gaps), notes=tuple(dict.fromkeys(notes)), conditional=conditional
    )


def _judged(claim: Statement, reference: Reference) -> Verification:
    trial = Trial(claim, reference)
    budget.require("terms", abs(trial.start - reference.first), "the start of the range")
    budget.require("terms", abs(trial.start), "the start of the range")
    trial.scope.require_defined_sums(claim.difference)
    outcome = trial.extended(trial.decide(trial.start))
    if claim.condition is not None:
        silent = trial.applies(range(outcome.start, outcome.start + outcome.checked)).count(False)
        outcome = replace(outcome, checked=outcome.checked - silent)
    seen = range(outcome.first_checked, max(trial.horizon, outcome.first_checked) + 2 * FIRST_LOOK)
    conditional = not all(trial.applies(seen)) or (
        bool(claim.condition) and trial.regular > trial.horizon
    )
    result = Verification(
        "proved",
        claim.name,
        claim.variable,
        reference.label,
        outcome.first_checked,
        outcome.checked,
        gaps=outcome.gaps,
        notes=_notes(trial, conditional=conditional),
        conditional=conditional,
    )
    failures = [wrong] if (wrong := trial.wrong_initial_value()) else []
    if outcome.failure is not None:
        failures.append((outcome.failure, trial.failure_at(outcome.failure)))
    if failures and claim.guessed:
        doubt = "it fails for the guessed sequence in it, which is not proved"
        return replace(result, verdict="undecided", reason=doubt)
    if failures:
        n, failure = min(failures, key=lambda pair: pair[0])
        found = tuple(hints(trial, outcome.failure))
        if claim.variable in ("x", "z") and claim.terms:
            note = f"Here {claim.variable} is an index. A generating function needs 'G.f.:' first."
            result = replace(result, notes=(*result.notes, note))
        return replace(result, verdict="refuted", counterexample=n, failure=failure, hints=found)
    reason = _doubt(trial, outcome)
    return result if reason is None else replace(result, verdict="undecided", reason=reason)


def _reference_of(against: object, offset: int, wide: bool) -> Reference:
    if isinstance(against, Derivation):
        a = against.recurrence
        return references.of_model(against.model, a.known_terms(), lambda: a)
    if isinstance(against, Model):
        terms = KnownTerms(exact_counts(against))
        return references.of_model(against, terms, cache(lambda: derive(against).recurrence))
    if isinstance(against, Recurrence):
        return references.of_sequence(against)
    if is_formula(against):
        return references.of_formula(against, wide)
    if not isinstance(against, Iterable):
        raise InputError(f"{excerpt(against)} is not a model, a list of terms or a formula")
    return references.of_terms(against, offset)


def _reference(
    claim: Statement, against: Callable[[], Reference] | Literal[False], offset: int, shift: int
) -> Reference:
    name, n = claim.name, claim.variable
    if not against:
        if claim.terms:
            what = "the formula" if claim.bare or claim.heading else f"{name}({n})"
            raise InputError(f"say what {what} counts: give a model, terms or a second formula")
        if shift:
            raise InputError("an identity has no sequence to shift")
        return references.no_reference(offset)
    if not claim.terms:
        raise InputError(f"the equation has no term such as a({n}); an identity is verified alone")
    reference = against()
    if claim.heading and not claim.lines and reference.first < 0:
        raise claim.written.place.unsupported("an equation is for a power series, with no a(-1)")
    if reference.is_series and claim.initial and claim.initial[0][0] < min(reference.first, 0):
        reference = reference.padded(claim.initial[0][0])
    if claim.offset is not None and not shift:
        shift = reference.first - claim.offset
    if not shift:
        return reference
    budget.require("shift", abs(shift), "the shift")
    label = f"{reference.label}, with {name}({n}) for the term of index {n}{shift:+}"
    return replace(reference.shifted(shift), label=label)


def _doubt(trial: Trial, outcome: Outcome) -> str | None:
    """Why a claim that was not refuted is not proved either."""
    claim, count = trial.claim, trial.reference.count
    if outcome.gaps and not outcome.checked and not outcome.proved:
        return "a value is missing at every index that was tried"
    if outcome.exhausted:
        if not outcome.checked:
            return "there are too few terms to test the formula"
        whole_list = replace(claim, start=None).first_within(trial.reference.first)
        tables = any(isinstance(x, Known) and x.table.count for x in walk(claim.difference))
        whole = count and not tables and claim.condition is None
        if whole and not outcome.gaps and trial.earliest <= whole_list:
            return f"agrees on all {count} terms"
    if outcome.obstacle is not None:
        values = "value" if outcome.checked == 1 else "values"
        agreed = f"agrees at {outcome.checked} {values} of {claim.variable}"
        return f"{agreed}, but {outcome.obstacle}" if outcome.checked else outcome.obstacle
    if claim.guessed:
        return "it holds if the guessed sequence in it does, which is not proved"
    for index, _ in claim.initial:
        try:
            trial.reference.term(index)
        except NoValueError:
            term = f"{claim.name}({index})"
            return f"the equation is proved, but there is no {term} to compare with the given one"
    return None


def _notes(trial: Trial, *, conditional: bool) -> tuple[str, ...]:
    notes = [*trial.claim.readings, *trial.reference.readings]
    if trial.claim.start is not None and trial.start > trial.claim.start:
        notes.append(f"Below {trial.claim.variable} = {trial.start}, a term does not exist.")
    if conditional and trial.claim.condition is not None and not trial.claim.heading:
        notes.append(f"It is claimed only under its condition, {trial.claim.condition.place}.")
    if trial.claim.heading and trial.claim.lines and trial.claim.start is None:
        below = range(trial.start)
        series = next(x for x in walk(trial.claim.right) if isinstance(x, Operation))
        with suppress(NoValueError, UndecidedError):
            if any(trial.values(n).number(series) != 0 for n in below):
                notes.append(
                    f"The series has terms below index {trial.start}, and the sequence has none."
                )
    if trial.endless:
        notes.append("Where the top of a binomial is negative, the infinite sum is not added up.")
    if trial.negative_tops:
        notes.append("A binomial with a negative top x is x(x-1)...(x-k+1)/k!, and 0 for k < 0.")
    return tuple(notes)
