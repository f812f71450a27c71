"""The answer to a guess."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from dfinite._guess import Fit, NoFit, Question
from dfinite.api.guessing.report import guess_document, guess_object
from dfinite.holonomic.sequences import Recurrence
from dfinite.printable import shown
from dfinite.printing.document import Document, Style
from dfinite.rings.polynomials import integer_roots

if TYPE_CHECKING:
    from dfinite.api.guessing.equations import GuessedEquation


@dataclass(frozen=True)
class Evidence:
    """`determined` terms fix the equation or precede it. Of the others, all of which obey it,
    `confirmed` carry information and `repeated` do not."""

    determined: int
    confirmed: int
    repeated: int


@dataclass(frozen=True)
class Guess:
    """`status` is "guessed", with an `equation` and the `evidence` for it; or "none", if no
    equation within `bounds` exists; or "undecided", if the terms are too few to tell.

    A guess is `weak` if sequences with no equation imitate its evidence. When undecided, a
    `candidate` fits the terms unconfirmed, and `further_terms` that obey it would make it a guess.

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
    weak: bool = False
    candidate: GuessedEquation | None = None
    further_terms: int | None = None

    @staticmethod
    def success(question: Question, terms: int, equation: GuessedEquation, found: Fit) -> Guess:
        # Zeros that were put before the first term of a series are not counted.
        confirmed = found.tally.confirmed
        repeated = min(found.tally.repeated, terms - confirmed)
        evidence = Evidence(terms - confirmed - repeated, confirmed, repeated)
        return Guess("guessed", question, terms, equation, evidence, weak=found.tally.weak)

    @staticmethod
    def failure(
        question: Question, terms: int, found: NoFit, candidate: GuessedEquation | None
    ) -> Guess:
        return Guess(
            "none" if found.covers(*question.box) and not found.candidate else "undecided",
            question,
            terms,
            excluded=found.excluded,
            partial=found.partial and (found.partial[0], found.partial[1] + question.offset),
            candidate=candidate,
            further_terms=max(1, found.candidate.tally.missing) if found.candidate else None,
        )

    @property
    def bounds(self) -> tuple[int, int]:
        """The bounds on the order and the degree, where one that was not given counts as 6."""
        return self.question.box

    def __bool__(self) -> bool:
        return self.equation is not None

    @property
    def undetermined(self) -> tuple[int, ...]:
        """The indices at which a recurrence needs a value that the terms do not give."""
        if not isinstance(
            found := self.candidate if self.equation is None else self.equation, Recurrence
        ):
            return ()
        roots = (n for n in integer_roots(found.polynomials[-1]) if n >= found.valid_from)
        return tuple(m for n in roots if (m := n + found.order) not in found.initial)

    def __str__(self) -> str:
        return shown(self)

    def _repr_latex_(self) -> str | None:
        return None if self.equation is None else self.equation._repr_latex_()

    def _document(self, style: Style) -> Document:
        return guess_document(self, style)

    def _data(self, _style: Style) -> dict[str, object]:
        return guess_object(self)
