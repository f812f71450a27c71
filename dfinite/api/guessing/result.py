"""The answer to a guess, and how it is told."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Literal

from dfinite._guess import Fit, NoFit, Question
from dfinite.holonomic.sequences import Recurrence
from dfinite.printable import Printable
from dfinite.printing.document import Block, Document, Style, listed, say
from dfinite.printing.equations import candidate_blocks, equation_document, equation_object
from dfinite.printing.formulas import node
from dfinite.rings.polynomials import integer_roots

if TYPE_CHECKING:
    from dfinite.api.guessing.equations import GuessedEquation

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


@dataclass(frozen=True)
class Evidence:
    """`determined` terms fix the equation or precede it. Of the others, all of which obey it,
    `confirmed` carry information and `repeated` do not."""

    determined: int
    confirmed: int
    repeated: int


@dataclass(frozen=True)
class Guess(Printable):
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

    def _document(self, style: Style) -> Document:
        """With no equation, code is comments alone: a candidate is never defined."""
        if self.equation is None:
            return Document([], list(self._remarks_on_failure(style)))
        return equation_document(
            self.equation, style, [say("{}", r) for r in self._remarks_on_success()]
        )

    def _data(self, _style: Style) -> dict[str, object]:
        head = {"status": self.status, "kind": self.question.kind, "terms": self.terms}
        if self.equation is None or self.evidence is None:
            candidate = None
            if self.candidate is not None:
                candidate = self._equation_object(self.candidate) | {"status": "undecided"}
            return {
                **head,
                "bounds": dict(zip(("order", "degree"), self.bounds, strict=True)),
                "excluded": [{"order": r, "degree": d} for r, d in self.excluded],
                "partial": self.partial and {"order": self.partial[0], "from": self.partial[1]},
                "weak": False,
                "candidate": candidate,
                "further_terms": self.further_terms,
            }
        body = self._equation_object(self.equation)
        return {**head, **body, "evidence": asdict(self.evidence), "weak": self.weak}

    def _equation_object(self, equation: GuessedEquation) -> dict[str, object]:
        if self.question.kind != "recurrence":
            return {**equation_object(equation), "exponential": self.question.exponential}
        return {
            **equation_object(equation),
            "period": 1,
            "residue": 0,
            "undetermined": self.undetermined,
        }

    def _remarks_on_success(self) -> list[str]:
        assert self.evidence
        determined, confirmed, repeated = asdict(self.evidence).values()
        more = f", and {repeated} more that agree but are zero or repeat a pattern" * bool(repeated)
        remarks = [
            f"Guessed from {self.terms} terms: {determined} to determine it, "
            f"{confirmed} to confirm it{more}."
        ]
        if self.weak:
            remarks.append(_WEAK)
        if self.question.exponential:
            remarks.append("The series is the exponential generating function of the terms.")
        found = self.equation
        if isinstance(found, Recurrence) and any(
            found.terms(found.valid_from - found.offset)[_LATE:]
        ):
            remarks.append(
                "It starts late. If it should not, the term where it last fails may be wrong."
            )
        if open_indices := self.undetermined:
            remarks.append(f"The terms do not determine the one of index {open_indices[0]}.")
        return remarks

    def _remarks_on_failure(self, style: Style) -> Iterator[Block]:
        noun, (order, degree) = _NOUNS.get(self.question.kind, "recurrence"), self.bounds
        box = f"{noun} of order <= {order} and degree <= {degree}"
        if self.status == "none":
            yield say("None: no {} holds on all {} terms.", box, self.terms)
        elif self.candidate is not None:
            more = (
                f"{self.further_terms} more terms" if self.further_terms != 1 else "One more term"
            )
            series = " for the exponential generating function" * self.question.exponential
            words = "Undecided: this candidate{} fits the {} terms, but they do not confirm it."
            yield say(words, series, self.terms)
            yield from candidate_blocks(self.candidate, style)
            yield say("{} would settle it, by refuting it or making it a guess.", more)
        else:
            cause = f"{self.terms} terms are too few" if self.terms > 1 else "one term is too few"
            if self.terms > (needed := (order + 1) * (degree + 1) + order + 2):
                cause = "these terms hold too little information"
            if needed > self.question.window:
                cause = f"the limit window={self.question.window} is too low"
            yield say("Undecided: nothing was found, but {} to rule out every {}.", cause, box)
        if self.excluded:
            step = -(-len(self.excluded) // _BOXES_SHOWN)
            boxes = dict.fromkeys([*self.excluded[::step], self.excluded[-1]])
            pairs = listed([node("tuple", *box) for box in boxes])
            yield say("Ruled out, up to (order, degree): {}. A larger one may exist.", pairs)
        if self.partial:
            yield say(
                "A recurrence of order {} fits from the index {} on, but not just before it. "
                "A term there may be wrong.",
                *self.partial,
            )
