"""True statements near a refuted one: a later start, another index, or one number changed."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from math import gcd

from dfinite.claims.reference import Reference
from dfinite.claims.repairs import repairs
from dfinite.claims.scan import Outcome
from dfinite.claims.trial import FIRST_LOOK, Trial
from dfinite.claims.verification import Hint, HintKind
from dfinite.errors import DFiniteError
from dfinite.reading.values import NoValueError

_SHIFTS = (1, -1, 2, -2, 3, -3, 4, -4, 5, -5)
# Fewer agreements than this with a list of terms suggest nothing.
_EVIDENCE = 5
_ATTEMPTS = 12


def hints(trial: Trial, failure: int | None) -> Iterator[Hint]:
    """`failure` is where the equation fails, or None if only an initial value does."""
    after = trial.start if failure is None else failure
    if found := _eventually(trial, after):
        subject = "The equation" if trial.claim.initial else "It"
        yield Hint("from", found[0], *found, subject)
    elif trial.claim.terms and (hint := _reindexed(trial, after)):
        yield hint
        return
    if failure is None:
        return
    for repair in islice(repairs(trial, failure), _ATTEMPTS):
        other = Trial(repair.claim, trial.reference)
        # A change that only puts the failure off is not worth an attempt at a proof.
        with suppress(NoValueError, DFiniteError):
            if other.holds(max(other.start, 4 * failure)) is False:
                continue
        outcome = _supported(other, other.start)
        if outcome and not other.wrong_initial_value():
            start = other.extended(outcome).first_checked
            yield Hint("change", repair.value, start, outcome.proved, f"With {repair.text}, it")
            return


def _reindexed(trial: Trial, after: int) -> Hint | None:
    """The first other reading that is true from some index on."""
    claim = trial.claim
    for kind, value, reading, meaning in _readings(trial.reference, claim.variable):
        other = Trial(claim, reading)
        if not other.wrong_initial_value() and (result := _eventually(other, after)):
            condition = f"If {claim.name}({claim.variable}) {meaning}, it"
            return Hint(kind, value, *result, condition)
    return None


def _readings(reference: Reference, n: str) -> Iterator[tuple[HintKind, int, Reference, str]]:
    """Other meanings of a(n), each stated in the indices of what the user gave."""

    def index(step: int, shift: int) -> str:
        multiple = f"{step}{n}" if step > 1 else n
        return f"stands for the term of index {multiple}" + (f"{shift:+}" if shift else "")

    tried, reference = reference.shift, reference.origin or reference
    if reference.period > 1:
        yield "length", reference.period, reference.by_length(), f"counts the walks of length {n}"
    for shift in dict.fromkeys([*(tried + s for s in _SHIFTS), 0, *_SHIFTS]):
        if shift != tried:
            yield "shift", shift, reference.shifted(shift), index(1, shift)
    support: list[int] = []
    with suppress(NoValueError, DFiniteError):
        for i in range(
            reference.first, reference.first + (8 if reference.parameters else FIRST_LOOK)
        ):
            support += [i] if reference.term(i) else []
    if (step := gcd(*(i - support[0] for i in support))) > 1:
        residue = support[0] % step
        yield "section", step, reference.section(step, residue), index(step, residue)


def _eventually(trial: Trial, after: int) -> tuple[int, bool] | None:
    """The least index from which the equation holds, and whether that is proved.

    Only a start within reach of `after`, or of the formula's last singularity, is sought.
    """
    late = max(after, trial.horizon) + trial.look
    if (count := trial.reference.count) is not None:
        span = range(trial.start, trial.start + count + 1)
        late = next((n for n in reversed(span) if _reaches(trial, n + _EVIDENCE - 1)), span.start)
    # Past the end of its condition, any claim is true.
    applies = any(trial.applies(range(late, late + 2 * FIRST_LOOK)))
    if not applies or (outcome := _supported(trial, late)) is None:
        return None
    start = outcome.first_checked
    with suppress(DFiniteError):
        while start > trial.earliest and trial.holds_quickly(start - 1):
            start -= 1
    return start, outcome.proved


def _reaches(trial: Trial, n: int) -> bool:
    with suppress(NoValueError, DFiniteError):
        return trial.holds(n) is not None
    return False


def _supported(trial: Trial, start: int) -> Outcome | None:
    """The outcome from `start` on, unless it is a failure or too little was seen."""
    with suppress(DFiniteError):
        outcome = trial.decide(start)
        if outcome.proved or (outcome.failure is None and outcome.checked >= _EVIDENCE):
            return outcome
    return None
