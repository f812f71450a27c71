"""How a guess is told, as JSON and in words."""

from __future__ import annotations

import json
from dataclasses import asdict
from typing import TYPE_CHECKING

from dfinite.holonomic.recurrence import Recurrence
from dfinite.printing.equations.reports import Layout, equation_object, paragraph, report
from dfinite.printing.notation import Notation

if TYPE_CHECKING:
    from dfinite.api.guessing.result import Guess

_NOUNS = {"differential": "differential equation", "algebraic": "algebraic equation"}
_BOXES_SHOWN = 8
# So many exceptional terms at the start are common.
_LATE = 3


def guess_report(guess: Guess, form: str, notation: Notation | None, layout: Layout) -> str:
    """With no equation, every format but JSON is text."""
    if form == "json":
        return json.dumps(_object(guess))
    if guess.equation is None:
        return paragraph(_failure(guess))
    return report(guess.equation, _success(guess), form, notation, layout)


def _object(guess: Guess) -> dict[str, object]:
    head = {"status": guess.status, "kind": guess.question.kind, "terms": guess.terms}
    if guess.equation is None or guess.evidence is None:
        return {
            **head,
            "bounds": dict(zip(("order", "degree"), guess.bounds, strict=True)),
            "excluded": [{"order": r, "degree": d} for r, d in guess.excluded],
            "partial": guess.partial and {"order": guess.partial[0], "from": guess.partial[1]},
        }
    body = equation_object(guess.equation)
    if guess.question.kind == "recurrence":
        body |= {"period": 1, "residue": 0, "undetermined": guess.undetermined}
    else:
        body["exponential"] = guess.question.exponential
    return {**head, **body, "evidence": asdict(guess.evidence)}


def _success(guess: Guess) -> list[str]:
    assert guess.evidence
    determined, confirmed, repeated = asdict(guess.evidence).values()
    more = f", and {repeated} more that agree but are zero or repeat a pattern" * bool(repeated)
    remarks = [
        f"Guessed from {guess.terms} terms: {determined} to determine it, "
        f"{confirmed} to confirm it{more}."
    ]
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


def _failure(guess: Guess) -> list[str]:
    noun, (order, degree) = _NOUNS.get(guess.question.kind, "recurrence"), guess.bounds
    box = f"{noun} of order <= {order} and degree <= {degree}"
    if guess.status == "none":
        remarks = [f"None: no {box} holds on all {guess.terms} terms."]
    else:
        cause = f"{guess.terms} terms are too few" if guess.terms > 1 else "one term is too few"
        if guess.terms > (needed := (order + 1) * (degree + 1) + order + 2):
            cause = "these terms hold too little information"
        if needed > guess.question.window:
            cause = f"the limit window={guess.question.window} is too low"
        remarks = [f"Undecided: nothing was found, but {cause} to rule out every {box}."]
    if guess.excluded:
        step = -(-len(guess.excluded) // _BOXES_SHOWN)
        shown = dict.fromkeys([*guess.excluded[::step], guess.excluded[-1]])
        pairs = ", ".join(f"({r}, {d})" for r, d in shown)
        remarks.append(f"Ruled out, up to (order, degree): {pairs}. A larger one may exist.")
    if guess.partial:
        remarks.append(
            f"A recurrence of order {guess.partial[0]} fits from the index {guess.partial[1]} "
            "on, but not just before it. A term there may be wrong."
        )
    return remarks
