"""How a guess is told, as JSON and in words."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING

from dfinite.holonomic.sequences import Recurrence
from dfinite.printing.document import Block, Document, Style, listed, say
from dfinite.printing.equations import candidate_blocks, equation_document, equation_object
from dfinite.printing.formulas import node

if TYPE_CHECKING:
    from dfinite.api.guessing.equations import GuessedEquation
    from dfinite.api.guessing.result import Guess

_NOUNS = {"differential": "differential equation", "algebraic": "algebraic equation"}
_BOXES_SHOWN = 8
# So many exceptional terms at the start are common.
_LATE = 3
_WEAK = (
    "The evidence is weak: apart from a factor such as a power or a factorial, the terms that "
    "agree are small or repeat a pattern. Sequences with no such equation imitate that, some for "
    "hundreds of terms: the integer parts of the multiples of an irrational number, their "
    "differences, and sums of digits. Check it against the definition of the sequence."
)


def guess_document(guess: Guess, style: Style) -> Document:
    """With no equation, code is comments alone: a candidate is never defined."""
    if guess.equation is None:
        return Document([], list(_failure(guess, style)))
    return equation_document(guess.equation, style, [say("{}", r) for r in _success(guess)])


def guess_object(guess: Guess) -> dict[str, object]:
    head = {"status": guess.status, "kind": guess.question.kind, "terms": guess.terms}
    if guess.equation is None or guess.evidence is None:
        candidate = None
        if guess.candidate is not None:
            candidate = _equation_object(guess, guess.candidate) | {"status": "undecided"}
        return {
            **head,
            "bounds": dict(zip(("order", "degree"), guess.bounds, strict=True)),
            "excluded": [{"order": r, "degree": d} for r, d in guess.excluded],
            "partial": guess.partial and {"order": guess.partial[0], "from": guess.partial[1]},
            "weak": False,
            "candidate": candidate,
            "further_terms": guess.further_terms,
        }
    body = _equation_object(guess, guess.equation)
    return {**head, **body, "evidence": asdict(guess.evidence), "weak": guess.weak}


def _equation_object(guess: Guess, equation: GuessedEquation) -> dict[str, object]:
    if guess.question.kind != "recurrence":
        return {**equation_object(equation), "exponential": guess.question.exponential}
    return {
        **equation_object(equation),
        "period": 1,
        "residue": 0,
        "undetermined": guess.undetermined,
    }


def _success(guess: Guess) -> list[str]:
    assert guess.evidence
    determined, confirmed, repeated = asdict(guess.evidence).values()
    more = f", and {repeated} more that agree but are zero or repeat a pattern" * bool(repeated)
    remarks = [
        f"Guessed from {guess.terms} terms: {determined} to determine it, "
        f"{confirmed} to confirm it{more}."
    ]
    if guess.weak:
        remarks.append(_WEAK)
    if guess.question.exponential:
        remarks.append("The series is the exponential generating function of the terms.")
    found = guess.equation
    if isinstance(found, Recurrence) and any(found.terms(found.valid_from - found.offset)[_LATE:]):
        remarks.append(
            "It starts late. If it should not, the term where it last fails may be wrong."
        )
    if open_indices := guess.undetermined:
        remarks.append(f"The terms do not determine the one of index {open_indices[0]}.")
    return remarks


def _failure(guess: Guess, style: Style) -> Iterator[Block]:
    noun, (order, degree) = _NOUNS.get(guess.question.kind, "recurrence"), guess.bounds
    box = f"{noun} of order <= {order} and degree <= {degree}"
    if guess.status == "none":
        yield say("None: no {} holds on all {} terms.", box, guess.terms)
    elif guess.candidate is not None:
        more = f"{guess.further_terms} more terms" if guess.further_terms != 1 else "One more term"
        series = " for the exponential generating function" * guess.question.exponential
        words = "Undecided: this candidate{} fits the {} terms, but they do not confirm it."
        yield say(words, series, guess.terms)
        yield from candidate_blocks(guess.candidate, style)
        yield say("{} would settle it, by refuting it or making it a guess.", more)
    else:
        cause = f"{guess.terms} terms are too few" if guess.terms > 1 else "one term is too few"
        if guess.terms > (needed := (order + 1) * (degree + 1) + order + 2):
            cause = "these terms hold too little information"
        if needed > guess.question.window:
            cause = f"the limit window={guess.question.window} is too low"
        yield say("Undecided: nothing was found, but {} to rule out every {}.", cause, box)
    if guess.excluded:
        step = -(-len(guess.excluded) // _BOXES_SHOWN)
        boxes = dict.fromkeys([*guess.excluded[::step], guess.excluded[-1]])
        pairs = listed([node("tuple", *box) for box in boxes])
        yield say("Ruled out, up to (order, degree): {}. A larger one may exist.", pairs)
    if guess.partial:
        yield say(
            "A recurrence of order {} fits from the index {} on, but not just before it. "
            "A term there may be wrong.",
            *guess.partial,
        )
