"""How a guess is told, as JSON and in words."""

from __future__ import annotations

import json
import textwrap
from dataclasses import asdict
from typing import TYPE_CHECKING

from dfinite.holonomic.recurrence import Recurrence
from dfinite.printing.equations.reports import Layout, equation_object, paragraph, report
from dfinite.printing.notation import Notation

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


def guess_report(guess: Guess, form: str, notation: Notation | None, layout: Layout) -> str:
    """With no equation, every format but JSON is text."""
    if form == "json":
        return json.dumps(_object(guess))
    if guess.equation is None:
        return paragraph(_failure(guess, notation, layout))
    return report(guess.equation, _success(guess), form, notation, layout)


def _object(guess: Guess) -> dict[str, object]:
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


def _failure(guess: Guess, notation: Notation | None, layout: Layout) -> list[str]:
    noun, (order, degree) = _NOUNS.get(guess.question.kind, "recurrence"), guess.bounds
    box = f"{noun} of order <= {order} and degree <= {degree}"
    if guess.status == "none":
        remarks = [f"None: no {box} holds on all {guess.terms} terms."]
    elif guess.candidate is not None:
        shown = report(guess.candidate, [], "text", notation, layout)
        more = f"{guess.further_terms} more terms" if guess.further_terms != 1 else "One more term"
        series = " for the exponential generating function" * guess.question.exponential
        remarks = [
            f"Undecided: this candidate{series} fits the {guess.terms} terms, "
            "but they do not confirm it.",
            textwrap.indent(shown.replace("guessed, not proved", "not confirmed"), "    "),
            f"{more} would settle it, by refuting it or making it a guess.",
        ]
    else:
        cause = f"{guess.terms} terms are too few" if guess.terms > 1 else "one term is too few"
        if guess.terms > (needed := (order + 1) * (degree + 1) + order + 2):
            cause = "these terms hold too little information"
        if needed > guess.question.window:
            cause = f"the limit window={guess.question.window} is too low"
        remarks = [f"Undecided: nothing was found, but {cause} to rule out every {box}."]
    if guess.excluded:
        step = -(-len(guess.excluded) // _BOXES_SHOWN)
        boxes = dict.fromkeys([*guess.excluded[::step], guess.excluded[-1]])
        pairs = ", ".join(f"({r}, {d})" for r, d in boxes)
        remarks.append(f"Ruled out, up to (order, degree): {pairs}. A larger one may exist.")
    if guess.partial:
        remarks.append(
            f"A recurrence of order {guess.partial[0]} fits from the index {guess.partial[1]} "
            "on, but not just before it. A term there may be wrong."
        )
    return remarks
