"""Every formula of an OEIS entry: against its terms first, and then against one of them.

Terms prove nothing. So one line is taken as the definition, and its recurrence is derived. The
other lines are then proved for that sequence, which makes them equal to it and to one another.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import TypeVar

from flint import fmpq

from dfinite import budget
from dfinite.api.derived_equations import open_index
from dfinite.api.verifying import verify
from dfinite.budget import IN_FORCE, Limits
from dfinite.claims.entry_verification import EntryVerification, Group, LineVerdict
from dfinite.claims.verification import Verification
from dfinite.errors import DFiniteError, InputError, LimitError, UndecidedError, excerpt
from dfinite.holonomic.sequences import Recurrence
from dfinite.reading.formulas import Formula, claims_of, definition_of
from dfinite.reading.statements import Statement
from dfinite.syntax.decoding import Path, read_file
from dfinite.syntax.entries import Entry, parse_entry
from dfinite.syntax.passages import Passage, name_passage, passages, says_which_series

_Result = TypeVar("_Result")
_NAME = 0
# Of the overall limit, so many seconds are kept for printing the table.
_RESERVE = 0.5


@budget.scoped
def verify_entry(
    entry: Path,
    *,
    define: Mapping[str, object] | Iterable[object] = (),
    line_seconds: float = 10,
    limits: Limits = IN_FORCE,
) -> EntryVerification:
    r"""Hold each formula of an OEIS entry against its terms, and prove them equal to one another.

    Args:
        entry: A path, or the text itself: the internal format, JSON, or the web page.
        define: Other sequences that a formula names, as for `Formula`.
        line_seconds: A line is undecided if a step of the work on it takes longer than this.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        An `EntryVerification`, with a verdict on each formula.

    Example:
        >>> from dfinite import verify_entry
        >>> text = "%S A999999 1,2,4,8\n%N A999999 a(n) = 2^n.\n%F A999999 G.f.: 1/(1-2x).\n%O 0,2"
        >>> [(row.line, row.verdict) for row in verify_entry(text).formulas]
        [('a(n) = 2^n.', 'proved'), ('G.f.: 1/(1-2x).', 'proved')]
    """
    if not isinstance(line_seconds, int | float) or not line_seconds > 0:
        raise InputError(f"the time for a line is a positive number, not {excerpt(line_seconds)}")
    if isinstance(entry, str) and re.search(r'[\n\r]|^[\s\[]*\{\s*"|^<', entry):
        parsed = parse_entry(entry)
    else:
        parsed = read_file(entry, parse_entry)
    if isinstance(define, Iterable) and not isinstance(define, str | Mapping):
        define = list(define)
    claims_of(Formula("a(n) = 0", define))  # A bad definition is no fault of any line.
    return _Examination(parsed, define, line_seconds).result()


class _Examination:
    """`rows` holds the verdicts so far, and `claims` what the lines that were read assert."""

    def __init__(
        self, entry: Entry, define: Mapping[str, object] | Iterable[object], seconds: float
    ) -> None:
        self.entry, self.define, self.seconds = entry, define, seconds
        self.terms = dict(enumerate(entry.terms, entry.offset))
        self.passages = [name_passage(entry), *passages(entry)]
        self.letters = {"a"}
        self.rows: dict[int, LineVerdict] = {}
        self.claims: dict[int, list[Statement]] = {}
        self.groups: list[Group] = []
        self.conflicts: list[tuple[int, int]] = []

    def result(self) -> EntryVerification:
        for i, passage in enumerate(self.passages):
            budget.report("holding formulas against the terms", i, len(self.passages))
            self._read(i, passage)
            if i == _NAME:
                self._settle_name()
        estimates = [i for i in self.claims if self.rows[i].is_estimate]
        lines = [i for i in self.claims if i not in estimates and self._may_hold(i)]
        first = None
        while len(lines) + (0 if first else len(estimates)) > 1 and (found := self._chosen(lines)):
            lines = self._prove(*found, lines)
            first = first or found
        if first and not self._is_definition(first[0]) and self.rows[first[0]].valid_from is None:
            first = None
        for done, i in enumerate(estimates):
            budget.report("checking estimates", done, len(estimates))
            row = self.rows[i] = self._held(i, *first[:2]) if first else self._held(i)
            if row.verdict == "refuted" and self.conflicts:
                reason = "it differs from one continuation of the terms, but the lines give several"
                self.rows[i] = LineVerdict(i, row.line, "undecided", reason, is_estimate=True)
        entry, rows = self.entry, tuple(self.rows.values())
        groups, conflicts = tuple(self.groups), tuple(self.conflicts)
        return EntryVerification(
            entry.number, entry.offset, len(self.terms), rows, groups, conflicts
        )

    def _in_time(self, work: Callable[[], _Result]) -> _Result:
        """One step, which may take at most half of the time that is left."""
        share = min(self.seconds, max(0, budget.seconds_left() - _RESERVE) / 2)
        try:
            with replace(budget.limits(), seconds=share):
                budget.require_time()
                return work()
        except LimitError as error:
            if str(error) != budget.out_of_time(share):
                raise
            if share < self.seconds:
                raise LimitError("its share of the limit seconds ran out") from None
            raise LimitError(f"it takes over {share:g} s; see --line-seconds") from None

    def _formula(self, i: int) -> Formula:
        return Formula(self.passages[i].text, self.define)

    # Against the terms

    def _read(self, i: int, passage: Passage) -> None:
        try:
            if passage.obstacle:
                raise InputError(passage.obstacle)
            claims = self._in_time(lambda: claims_of(self._formula(i)))
            if i != _NAME:
                self._require_about_entry(passage, claims)
        except DFiniteError as error:
            reason = _reason(error)
            row = LineVerdict(i, passage.line, "unread", reason)
            self.rows[i] = (
                replace(row, verdict="undecided") if isinstance(error, LimitError) else row
            )
            return
        self.claims[i] = claims
        is_estimate = all(claim.is_estimate for claim in claims)
        self.rows[i] = LineVerdict(i, passage.line, "undecided", is_estimate=is_estimate)
        if not is_estimate:
            self.rows[i] = self._held(i)

    def _require_about_entry(self, passage: Passage, claims: list[Statement]) -> None:
        """Alone, a formula is about whatever sequence it names. In an entry it need not be."""
        for claim in claims:
            if claim.name not in self.letters:
                raise InputError(f"it is about {claim.name}, and not about a(n)")
            if claim.bare or not claim.terms:
                raise InputError("it does not name a(n) or its generating function")
            if claim.heading and not says_which_series(passage.text):
                texts = (other.line for other in self.passages)
                if re.search(r"(?i)\b[el]\.g\.f|exponential gen", " ".join(texts)):
                    raise InputError("it does not say which generating function it is about")

    def _settle_name(self) -> None:
        """Most names are prose. And "Expansion of" may leave out factorials or zeros."""
        row, text = self.rows[_NAME], self.entry.name
        if row.verdict == "refuted" and text.startswith("a(n) ="):
            return
        if row.verdict == "undecided" and row.verification is not None and row.verification.checked:
            self.letters |= {claim.name for claim in self.claims[_NAME]}
            return
        self.claims.pop(_NAME, None)
        if not re.match(r"a\(n\) ?=|Expansion of|(?i:[eo]\.)?[gG]\.f\.", text):
            del self.rows[_NAME]
        elif row.verdict == "refuted":
            reason = "taken literally, the name does not give the terms"
            self.rows[_NAME] = LineVerdict(_NAME, text, "unread", reason)

    def _held(
        self, i: int, reference: int | None = None, a: Recurrence | None = None
    ) -> LineVerdict:
        """The verdict on a line against the terms, or against the sequence of another."""
        row = replace(self.rows[i], reference=reference)
        against = self.terms if a is None else a
        try:
            result = self._in_time(lambda: verify(self._formula(i), against))
        except DFiniteError as error:
            is_open = isinstance(error, UndecidedError) or a is not None
            return replace(row, verdict="undecided" if is_open else "unread", reason=_reason(error))
        words = self.passages[i].digression
        if words and result.verdict == "refuted" and _late(result) is None:
            doubt = f"it does not fit a(n), and after {words} it may be about another sequence"
            return LineVerdict(i, row.line, "unread", doubt)
        reason = result.reason and _reason(result.reason)
        return replace(row, verdict=result.verdict, reason=reason, verification=result)

    def _may_hold(self, i: int) -> bool:
        """Whether a line fits the terms, or all but the first of them."""
        result = self.rows[i].verification
        return result is not None and (result.verdict != "refuted" or _late(result) is not None)

    # Against one another

    def _is_definition(self, i: int) -> bool:
        return i == _NAME and not self.passages[i].is_conjecture

    def _chosen(self, lines: list[int]) -> tuple[int, Recurrence, int] | None:
        """The reference: the name, or else an unquestioned formula that needs no initial terms."""

        def rank(i: int) -> tuple[bool, ...]:
            claim, refuted = self.claims[i][0], self.rows[i].verdict == "refuted"
            needs_terms = not claim.heading and len(claim.terms) > 1 and not claim.initial
            is_conjecture = self.passages[i].is_conjecture
            return (
                not self._is_definition(i),
                is_conjecture,
                refuted,
                needs_terms,
                len(self.claims[i]) > 1,
            )

        for done, i in enumerate(sorted(lines, key=rank)):
            budget.report("looking for a definition", done, len(lines))
            if (found := self._sequence(i)) and not self._contradicts_name(i, found[0]):
                return i, *found
            if found:
                lines.remove(i)
        return None

    def _contradicts_name(self, i: int, a: Recurrence) -> bool:
        """A name that gives no recurrence, as a(n) = 2^n mod 10007, still refutes a sequence."""
        if i == _NAME or _NAME not in self.claims or not self._is_definition(_NAME):
            return False
        if self.rows[_NAME].verdict == "refuted":
            return False
        if (name := self._held(_NAME, i, a)).verdict != "refuted":
            return False
        if (old := self.rows[i]).verdict != "refuted":
            reason = _but(old.reason, f"its sequence contradicts the name{_where(name)}")
            self.rows[i] = LineVerdict(i, old.line, "refuted", reason, _NAME)
        return True

    def _sequence(self, i: int) -> tuple[Recurrence, int] | None:
        """The entry's terms as a line continues them, and the index from which the line gives them.

        What the line leaves open is taken from the entry.
        """
        first, result = self.entry.offset, self.rows[i].verification
        if result is None or any(claim.offset not in (None, first) for claim in self.claims[i]):
            return None
        start = _late(result)

        def derived(initial: dict[int, fmpq] | None) -> tuple[Recurrence, int] | None:
            offset = min(first, 0) if self.claims[i][0].heading else first
            a = definition_of(self._formula(i), initial, offset, start).recurrence(late=True)
            # Past the listed terms, a recurrence may leave one open.
            found = self._spliced(a) if open_index(a) is None else None
            return (found[0], first + len(initial)) if found and initial else found

        for initial in (None, self.terms):
            try:
                if found := self._in_time(partial(derived, initial)):
                    return found
            except LimitError:
                break
            except DFiniteError:
                continue
        return None

    def _spliced(self, a: Recurrence) -> tuple[Recurrence, int] | None:
        """The terms of the entry and then those of `a`, and the index from which the two agree."""
        first, end = self.entry.offset, self.entry.offset + len(self.terms)
        term, start = a.known_terms(), end
        while start > max(first, a.offset) and term(start - 1) == self.terms[start - 1]:
            start -= 1
        if start == end or a.guessed:
            return None
        whole = Recurrence.reduced(
            a.operator.polynomials(),
            lambda n: self.terms[n] if n < end else term(n),
            holds_from=max(a.valid_from, start),
            offset=first,
        )
        return whole, start

    def _prove(self, reference: int, a: Recurrence, start: int, lines: list[int]) -> list[int]:
        """Hold the lines against the sequence of one of them. Those that it contradicts remain."""
        before, proved, contradicted = dict(self.rows), [], []
        for done, i in enumerate(lines):
            budget.report("proving formulas", done, len(lines))
            row, old = self._held(i, reference, a), before[i]
            if row.valid_from is not None and (row.verdict == "proved" or old.verdict == "refuted"):
                self.rows[i] = row
                proved.append(i)
            elif old.verdict == "refuted":
                continue
            elif row.verdict != "refuted":
                if row.verification is old.verification and old.reason:
                    row = replace(row, reason=_but(old.reason, row.reason))
                self.rows[i] = row
            elif self._is_definition(reference):
                self.rows[i] = row
            elif i != reference:
                # Past the terms of the entry, nothing says which of the two is wrong.
                reason = _but(old.reason, f"contradicts line {reference}{_where(row)}")
                self.rows[i] = replace(old, reason=reason)
                self.conflicts.append((reference, i))
                contradicted.append(i)
            else:
                self.rows[i] = replace(
                    old, reason=f"its claims contradict one another{_where(row)}"
                )
        others = [i for i in proved if i != reference]
        if others:
            self.groups.append(Group(reference, start, tuple(others)))
        if reference in proved and not any(map(self._determines, others)):
            old = before[reference]
            alone = _but(old.reason, "no other line is proved equal to it")
            self.rows[reference] = replace(old, reason=alone)
        return contradicted

    def _determines(self, i: int) -> bool:
        """Whether a line says enough to be equal to another, as a(2n) = 0 does not."""
        whole = (x for x in self.claims[i] if x.condition is None and not x.is_estimate)
        return any(x.heading or x.equation for x in whole) or self._sequence(i) is not None


def _late(result: Verification) -> int | None:
    return next((hint.start for hint in result.hints if hint.kind == "from"), None)


def _but(reason: str | None, more: str | None) -> str | None:
    if not (reason and more):
        return reason or more
    return f"{reason}, {'and' if ', but ' in reason else 'but'} {more}"


def _where(row: LineVerdict) -> str:
    result = row.verification
    if result is None or result.counterexample is None:
        return ""
    return f" at {result.variable} = {result.counterexample}"


def _reason(error: object) -> str:
    """Without its column, since the text that was read need not be the line as it stands."""
    return re.sub(r"\bat (?:line [0-9]+, )?column [0-9]+, ", "at ", str(error))
