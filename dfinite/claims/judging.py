"""The verdict on one claim. Its parameters, if it has any, are indeterminates here."""

from contextlib import suppress
from dataclasses import replace

from dfinite import budget
from dfinite.claims.hints import hints
from dfinite.claims.reference import Reference
from dfinite.claims.scan import Outcome
from dfinite.claims.trial import FIRST_LOOK, Trial
from dfinite.claims.verification import Verification
from dfinite.errors import UndecidedError
from dfinite.reading.statements import Statement
from dfinite.reading.values import NoValueError
from dfinite.syntax.tree import Known, Operation, walk


def judged(claim: Statement, reference: Reference) -> Verification:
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
