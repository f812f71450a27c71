"""The answer to a guess, and how it is told."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Literal

from dfinite.algebra.polynomials import integer_roots
from dfinite.algebra.recurrence import Recurrence
from dfinite.formats.congruences import Congruence
from dfinite.formats.json_objects import recurrence_object
from dfinite.formats.notation import Notation
from dfinite.formats.reports import paragraph, report
from guess import Evidence, NoRelation, Question, Relation

if TYPE_CHECKING:
    from dfinite.jobs.guessed_equations import GuessedEquation

_NOUNS = {"differential": "differential equation", "algebraic": "algebraic equation"}
_BOXES_SHOWN = 8
# So many exceptional terms at the start are common.
_LATE = 3


@dataclass(frozen=True)
class Guess:
    """`status` is "guessed", with an `equation` and the `evidence` for it; or "none", if no
    equation within `bounds` exists; or "undecided", if the terms are too few to tell.

    For each (r, d) in `excluded`, it is proved that none of order ≤ r and degree ≤ d holds on all
    the terms. `partial` = (r, n) says that a recurrence of order r holds from the index n only.
    """

    status: Literal["guessed", "none", "undecided"]
    question: Question
    terms: int
    equation: GuessedEquation | None = None
    evidence: Evidence | None = None
    excluded: tuple[tuple[int, int], ...] = ()
    partial: tuple[int, int] | None = None

    @staticmethod
    def success(
        question: Question, terms: int, equation: GuessedEquation, found: Relation
    ) -> Guess:
        # Zeros that were put before the first term of a series are not counted.
        confirmed = found.evidence.confirmed
        repeated = min(found.evidence.repeated, terms - confirmed)
        evidence = Evidence(terms - confirmed - repeated, confirmed, repeated)
        return Guess("guessed", question, terms, equation, evidence)

    @staticmethod
    def failure(question: Question, terms: int, found: NoRelation, offset: int) -> Guess:
        partial = found.partial and (found.partial[0], found.partial[1] + offset)
        status: Literal["none", "undecided"] = (
            "none" if found.covers(*question.box) else "undecided"
        )
        return Guess(status, question, terms, excluded=found.excluded, partial=partial)

    @property
    def bounds(self) -> tuple[int, int]:
        """The bounds on the order and the degree, where one that was not given counts as 6."""
        return self.question.box

    def __bool__(self) -> bool:
        return self.equation is not None

    def export(
        self,
        format: str = "text",
        notation: Notation | None = None,
        *,
        standalone: bool = False,
        summarise: bool = False,
    ) -> str:
        """As `Derivation.export`. With no equation, every format but "json" is text."""
        if format == "json":
            return json.dumps(self._object())
        if self.equation is None:
            return paragraph(self._failure())
        if notation is None:
            notation = Notation() if self.question.kind == "recurrence" else Notation("y", "x")
        layout = {"standalone": standalone, "summarise": summarise}
        return report(self.equation, self._success(), format, notation, **layout)

    def __str__(self) -> str:
        return self.export(summarise=True)

    def _repr_latex_(self) -> str | None:
        equation = self.equation
        return (
            None
            if equation is None or isinstance(equation, Congruence)
            else equation._repr_latex_()
        )

    def _object(self) -> dict[str, object]:
        head = {"status": self.status, "kind": self.question.kind, "terms": self.terms}
        if self.equation is None or self.evidence is None:
            return {
                **head,
                "bounds": dict(zip(("order", "degree"), self.bounds, strict=True)),
                "excluded": [{"order": r, "degree": d} for r, d in self.excluded],
                "partial": self.partial and {"order": self.partial[0], "from": self.partial[1]},
            }
        if isinstance(self.equation, Recurrence):
            body = recurrence_object(self.equation) | {"undetermined": self._undetermined()}
        elif isinstance(self.equation, Congruence):
            body = self.equation.as_object()
        else:
            from dfinite.formats.series import series_object

            body = series_object(self.equation)
        if self.question.kind == "recurrence":
            body |= {"period": 1, "residue": 0}
        else:
            body["exponential"] = self.question.exponential
        return {**head, **body, "evidence": asdict(self.evidence)}

    def _undetermined(self) -> list[int]:
        """The indices at which the recurrence needs a value that the terms do not give."""
        if not isinstance(recurrence := self.equation, Recurrence):
            return []
        roots = (n for n in integer_roots(recurrence.polynomials[-1]) if n >= recurrence.valid_from)
        return [m for n in roots if (m := n + recurrence.order) not in recurrence.initial]

    def _success(self) -> list[str]:
        assert self.evidence
        determined, confirmed, repeated = asdict(self.evidence).values()
        more = f", and {repeated} more that agree but are zero or repeat a pattern" * bool(repeated)
        remarks = [
            f"Guessed from {self.terms} terms: {determined} to determine it, "
            f"{confirmed} to confirm it{more}."
        ]
        if self.question.exponential:
            remarks.append("The series is the exponential generating function of the terms.")
        found = self.equation
        if isinstance(found, Recurrence) and any(
            found.terms(found.valid_from - found.offset)[_LATE:]
        ):
            remarks.append(
                "It starts late. If it should not, the term where it last fails may be wrong."
            )
        if open_indices := self._undetermined():
            remarks.append(f"The terms do not determine the one of index {open_indices[0]}.")
        return remarks

    def _failure(self) -> list[str]:
        noun, (order, degree) = _NOUNS.get(self.question.kind, "recurrence"), self.bounds
        box = f"{noun} of order <= {order} and degree <= {degree}"
        if self.status == "none":
            remarks = [f"None: no {box} holds on all {self.terms} terms."]
        else:
            cause = f"{self.terms} terms are too few" if self.terms > 1 else "one term is too few"
            if self.terms > (needed := (order + 1) * (degree + 1) + order + 2):
                cause = "these terms hold too little information"
            if needed > self.question.window:
                cause = f"the limit window={self.question.window} is too low"
            remarks = [f"Undecided: nothing was found, but {cause} to rule out every {box}."]
        if self.excluded:
            step = -(-len(self.excluded) // _BOXES_SHOWN)
            shown = dict.fromkeys([*self.excluded[::step], self.excluded[-1]])
            pairs = ", ".join(f"({r}, {d})" for r, d in shown)
            remarks.append(f"Ruled out, up to (order, degree): {pairs}. A larger one may exist.")
        if self.partial:
            remarks.append(
                f"A recurrence of order {self.partial[0]} fits from the index {self.partial[1]} "
                "on, but not just before it. A term there may be wrong."
            )
        return remarks
