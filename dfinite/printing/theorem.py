"""A derivation as a theorem of at most a page, with a note on its proof."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from dfinite.holonomic.sequences import Recurrence
from dfinite.printing.dialects import escaped
from dfinite.printing.document import (
    Block,
    Document,
    Sentence,
    Style,
    Verbatim,
    listed,
    plain,
    say,
    show,
)
from dfinite.printing.equations import equation_document
from dfinite.printing.exact_estimates import exact_estimate, has_estimate
from dfinite.printing.formulas import name, node, number, parameter
from dfinite.printing.least_order import is_least
from dfinite.printing.lines import LINE, extent
from dfinite.printing.models import estimate_formula, meaning
from dfinite.printing.notation import DEFAULT_NOTATION
from dfinite.printing.pages import PAGE, height, is_huge
from dfinite.printing.solutions import SolutionWriter
from dfinite.printing.systems import SystemWriter
from dfinite.proof.normal_form import NormalForm
from dfinite.reading.models import ConstantTermModel, Model, RationalModel, TandemModel
from dfinite.solve.least_order import LeastOrder
from dfinite.solve.verdict import Verdict

if TYPE_CHECKING:
    from dfinite.tandem.asymptotics import ExactAsymptotics

_PREAMBLE = "\\usepackage{amsmath,amsthm}\n\\newtheorem{theorem}{Theorem}"
_MOST_TERMS, _LINES_OF_TERMS, _MOST_ZEROS = 12, 2, 5
# What the headings take, beyond the slack in an estimate from above.
_MARGIN = 15
# A longer recurrence, closed form or estimate is not one that a reader takes in.
_SHORT = PAGE // 2
_MOST_MOMENTS = 20
# As much typewriter text as a line holds, ending at a space or a sign if there is one.
_TYPED_ROW = re.compile(r".{1,72}$|.{36,71}[ ,+*=-]|.{72}")
# A row of long numbers has few places to break.
_OPENING = "\\begin{theorem}\n\\sloppy"


@dataclass(frozen=True)
class Facts:
    """`subject` is a model, or the lines of a user's definition. `terms` start at `offset`.

    The `recurrence` is None if it is past the limits, and then there is a `system`. `checksums`
    are those of their certificates.
    """

    subject: Model | tuple[str, ...]
    parameters: Sequence[str]
    offset: int
    terms: Sequence[Any]
    estimate: ExactAsymptotics | None
    checksums: dict[str, str]
    system: NormalForm | None
    recurrence: Recurrence | None = None
    least: LeastOrder | None = None
    verdict: Verdict | None = None
    notes: Sequence[Sentence] = ()


def theorem_document(facts: Facts, style: Style) -> Document:
    """Text states what LaTeX does, so the choice is made on paper."""
    style = style._replace(
        notation=(style.notation or DEFAULT_NOTATION).apart_from(facts.parameters), summarise=False
    )
    on_paper = _Writer(facts, style._replace(form="latex"))
    shown: set[str] = set()
    for part in ("subject", "estimate", "closed form", "recurrence", "table", "equations"):
        if shown & {"recurrence", "table"}:
            break
        if on_paper.is_short(part) and height(on_paper.blocks({*shown, part})) <= PAGE - _MARGIN:
            shown.add(part)
    blocks = _Writer(facts, style).blocks(shown)
    return Document([], blocks, _PREAMBLE, facts.parameters)


class _Writer:
    def __init__(self, facts: Facts, style: Style) -> None:
        self.facts, self.style, self.is_latex = facts, style, style.form == "latex"
        self.notation = style.notation or DEFAULT_NOTATION
        self.n = name(self.notation.variable)
        self.term = node("apply", name(self.notation.name), self.n)

    def is_short(self, part: str) -> bool:
        a, system = self.facts.recurrence, self.facts.system
        if part in ("table", "equations"):
            return bool(system and len(system.basis) <= _MOST_MOMENTS and self._system(part))
        if part == "recurrence" and (a is None or is_huge(a)):
            return False
        write = {
            "subject": self._subject,
            "recurrence": self._recurrence,
            "estimate": self._estimate,
        }
        return height([*write.get(part, self._closed_form)(True)]) <= _SHORT

    def blocks(self, shown: set[str]) -> list[Block]:
        """The parts that are not `shown` in full are described."""
        layout = next(iter(shown & {"table", "equations"}), "")
        statement = [
            *self._subject("subject" in shown),
            *self._terms(_LINES_OF_TERMS + bool(self.facts.parameters and not layout)),
            *self._recurrence("recurrence" in shown),
            *self._lower_order(),
            *self._what_there_is_not(),
            *self._closed_form("closed form" in shown),
            *self._estimate("estimate" in shown),
            *self._system(layout),
        ]
        proof = [*self._proof(bool(layout))]
        if self.is_latex:
            between = Verbatim("\\end{theorem}\n\n\\begin{proof}")
            return [
                Verbatim(_OPENING),
                *statement,
                between,
                *proof,
                Verbatim(r"\end{proof}"),
            ]
        return _run_on([say("Theorem."), *statement, Verbatim(""), say("Proof."), *proof])

    def _typed(self, lines: Sequence[str]) -> list[Block]:
        if not self.is_latex:
            return [show("{}", line) for line in lines]
        rows = (row for line in lines for row in _TYPED_ROW.findall(line))
        # The braces keep a line that starts with [ or * from being an argument of the break.
        text = "\\\\{}\n".join(map(escaped, rows))
        return [Verbatim(f"\\begin{{center}}\\upshape\\small\\ttfamily\n{text}\n\\end{{center}}")]

    def _subject(self, in_full: bool) -> Iterator[Block]:
        if not isinstance(subject := self.facts.subject, tuple) and not in_full:
            yield say("Let {} be the sequence of the model that the certificate states.", self.term)
        elif not isinstance(subject, tuple):
            term, words, *rest = meaning(subject, self.notation).parts
            yield say(
                "Let {}{}{}.", term, str(words).replace(" is ", " be ", 1), Sentence(tuple(rest))
            )
        elif subject and in_full:
            yield say("Let {} be the sequence that is defined by", self.term)
            yield from self._typed(subject)
        else:
            yield say("Let {} be the sequence that is given.", self.term)
        yield from self.facts.notes

    def _is_new(self, sentence: Sentence) -> bool:
        return plain(sentence) not in map(plain, self.facts.notes)

    def _terms(self, lines: int) -> Iterator[Sentence]:
        first, terms = self.facts.offset, self.facts.terms
        zeros = next((i for i, x in enumerate(terms) if x), 0)
        lead = say("From {} on, its values are", node("=", self.n, first))
        if zeros > _MOST_ZEROS:
            lead = say(
                "It is 0 until {}, and its next values are", node("=", self.n, first + zeros - 1)
            )
            terms = terms[zeros:]
        row, room = [], lines * (LINE - 10)
        for x in map(number, terms[:_MOST_TERMS]):
            if (room := room - extent(x) - 0.7) < 0:
                break
            row.append(x)
        if row:
            yield say("{} {}", lead, listed([*row, node("dots")]))

    def _recurrence(self, in_full: bool) -> Iterator[Block]:
        if (a := self.facts.recurrence) is None:
            return
        if not a.order:
            yield say("It is 0 for {}.", node(">=", self.n, a.regular_from))
            return
        shape = say(
            "It obeys a linear recurrence of order {}, "
            "whose coefficients are polynomials of degree at most {}",
            a.order,
            a.degree,
        )
        if in_full:
            yield say("{}{}", shape, "." if self.is_latex else ":")
            for block in equation_document(a, self.style).body:
                if isinstance(block, Sentence) and block.place != "aside" and self._is_new(block):
                    yield block if self.is_latex else block._replace(place="display")
        else:
            start = a.valid_from + a.order * self.notation.backward
            yield say("{}, for {}.", shape, node(">=", self.n, start))

    def _system(self, layout: str) -> list[Block]:
        model, form = self.facts.subject, self.facts.system
        if not form or isinstance(model, tuple):
            return []
        if not layout:
            words = "Its terms come from a first-order system of {} linear recurrences."
            return [say(words, len(form.basis))] * (self.facts.recurrence is None)
        style = self.style._replace(notation=replace(self.notation, backward=False))
        writer = SystemWriter(model, form, style)
        if not (blocks := writer.tabled() if layout == "table" else writer.statement()):
            return []
        return [say("The terms come from a first-order system."), *blocks]

    def _lower_order(self) -> Iterator[Sentence]:
        if self.facts.recurrence is None or not (found := self.facts.least):
            return
        order, lower = self.facts.recurrence.order, found.recurrence
        if order and not lower.order:
            yield say("It is 0 for {}.", node(">=", self.n, lower.regular_from))
        elif lower.order < order:
            yield say(
                "It also obeys one of order {}, for {}.",
                lower.order,
                node(">=", self.n, lower.valid_from),
            )

    def _what_there_is_not(self) -> Iterator[Sentence]:
        verdict, least = self.facts.verdict, self.facts.least
        if not (least and (order := least.recurrence.order)):
            return
        claims = []
        if order > 1 and is_least(order, least, verdict):
            claims.append("no such recurrence of lower order holds from any index on")
        if verdict and verdict.search and verdict.search.status == "none":
            claims.append("the sequence is not a sum of hypergeometric terms")
            if verdict.hypergeometric.status == "none" and not self.facts.parameters:
                claims[-1] = f"the recurrence has no hypergeometric solution, so {claims[-1]}"
        if not self.facts.parameters:
            yield from (say(f"{claim[0].upper()}{claim[1:]}.") for claim in claims)
        elif claims:
            names = listed([*map(parameter, self.facts.parameters)], " and ")
            yield say("For generic {}, {}.", names, ", and ".join(claims))

    def _closed_form(self, in_full: bool) -> Iterator[Sentence]:
        verdict, least = self.facts.verdict, self.facts.least
        if not (verdict and (search := verdict.search) and least and least.recurrence.order):
            return
        if search.form and in_full:
            writer = SolutionWriter(verdict, self.style)
            rows = [*writer.displayed(search.form)]
            start = search.form.valid_from
            yield (
                say("From the index {} on,", start)
                if rows[1:]
                else say("For {},", node(">=", self.n, start))
            )
            yield from (show("{}{}", row, "." if row is rows[-1] else ",") for row in rows)
            yield from filter(self._is_new, writer.conditions())
        elif search.form:
            yield say("It has a closed form from the index {} on.", search.form.valid_from)

    def _estimate(self, in_full: bool) -> Iterator[Sentence]:
        model, values = self.facts.subject, self.facts.estimate
        if not (isinstance(model, TandemModel) and has_estimate(model) and (in_full or values)):
            return
        limit = node("tends to", self.n, node("infinity"))
        if in_full:
            yield say("For positive weights, as {}," if self.facts.parameters else "As {},", limit)
            yield from exact_estimate(model, values, self.notation)
        elif values:
            yield say("As {}, with rounded constants,", limit)
            yield show("{}.", estimate_formula(values, name(self.notation.name), self.n))

    def _proof(self, has_system: bool) -> Iterator[Block]:
        facts, means = self.facts, say("exact computation with dfinite")
        if isinstance(facts.subject, tuple | ConstantTermModel | RationalModel):
            yield say("By {}.", means)
        else:
            paper = (
                "Bousquet-Mélou, Fusy and Raschel, Plane bipolar orientations and quadrant walks"
            )
            yield say("By the results of {} (2020), and {}.", paper, means)
        yield from self._open()
        cited = ["recurrence"] * (facts.recurrence is not None)
        cited += ["system"] * (has_system or not cited)
        if checksums := [facts.checksums[what] for what in cited if what in facts.checksums]:
            words = "certificates of the {} have the SHA-256 checksums"
            if not checksums[1:]:
                words = "certificate of the {} has the SHA-256 checksum"
            yield say(f"The {words}", " and the ".join(cited))
            yield from self._typed(checksums)

    def _open(self) -> Iterator[Sentence]:
        least, verdict = self.facts.least, self.facts.verdict
        if not least:
            yield say("A single recurrence is past the limits of this computation.")
        elif least.not_excluded and not is_least(least.recurrence.order, least, verdict):
            yield say(
                "The order is not proved least: it may be {}.", listed(least.not_excluded, " or ")
            )
        if verdict and verdict.search and verdict.search.status == "undecided":
            yield say("Whether there is a closed form is undecided.")


def _run_on(blocks: Sequence[Block]) -> list[Block]:
    """Text sets each sentence on a line of its own, unless they are joined."""
    joined: list[Block] = []
    for block in blocks:
        last = joined[-1] if joined else None
        if all(isinstance(x, Sentence) and x.place == "inline" for x in (last, block)):
            joined[-1] = say("{} {}", last, block)
        else:
            joined.append(block)
    return joined
