"""What a formula is held against: terms on demand, and their recurrence once a proof needs it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache

from flint import fmpq

from dfinite import budget
from dfinite.api.derivation import Derivation, derive
from dfinite.claims.far_sums import FarSums
from dfinite.errors import InputError, UndecidedError, excerpt
from dfinite.holonomic.initial_values import recurrence_of
from dfinite.holonomic.sequences import Recurrence
from dfinite.holonomic.unrolling import KnownTerms
from dfinite.reading.claim import Claim, parse_claim
from dfinite.reading.models import Model, exact_counts
from dfinite.reading.recurrence import parse_recurrence
from dfinite.reading.values import IrrationalError, NoValueError, Values
from dfinite.rings.numbers import exact, whole
from dfinite.syntax import tree

TERMS_ALONE = "terms alone prove nothing"
_SECOND = "the second formula"


class MissingTermError(NoValueError):
    """The reference has no such term, which is no fault of the formula."""


class PastTheEndError(NoValueError):
    """A list of terms ends before this one."""


@dataclass(frozen=True)
class Reference:
    """The terms from index `first` on: `count` of them, or all.

    `sequence` gives their proved recurrence, perhaps from a later index. A model's a(k) counts
    the length period·k + residue. If it was shifted, `origin` is what it was before.
    """

    label: str
    first: int
    source: Callable[[int], fmpq]
    sequence: Callable[[], Recurrence]
    count: int | None = None
    period: int = 1
    residue: int = 0
    readings: tuple[str, ...] = ()
    origin: Reference | None = None
    shift: int = 0

    def term(self, index: int) -> fmpq:
        if index < self.first:
            raise MissingTermError
        if self.count is not None and index >= self.first + self.count:
            raise PastTheEndError
        return self.source(index)

    def shifted(self, by: int) -> Reference:
        """n → a(n + by). It does not start below index 0 unless it did."""
        first = max(self.first - by, min(self.first, 0))
        return Reference(
            self.label,
            first,
            lambda n: self.source(n + by),
            lambda: self.sequence().subsequence(1, by, start=self.sequence().offset - by),
            None if self.count is None else max(0, self.first + self.count - by - first),
            readings=self.readings,
            origin=self,
            shift=by,
        )

    def section(self, step: int, residue: int) -> Reference:
        """n → a(step·n + residue), from the first such term on."""
        first = -((residue - self.first) // step)
        count = self.count and -((residue - self.first - self.count) // step) - first

        def sequence() -> Recurrence:
            a = self.sequence()
            return a.subsequence(step, residue, start=-((residue - a.offset) // step))

        return Reference(
            self.label, first, lambda n: self.source(step * n + residue), sequence, count
        )

    def by_length(self) -> Reference:
        """A model's counts at every length, zeros included."""

        def count(length: int) -> fmpq:
            k, rest = divmod(length - self.residue, self.period)
            return fmpq() if rest or k < 0 else self.source(k)

        def sequence() -> Recurrence:
            return self.sequence().interlace(*[0] * (self.period - 1)).shift(-self.residue)

        return Reference(self.label, 0, count, sequence)


def reference_of(against: object, offset: int, *, wide: bool = False) -> Reference:
    """A model, a derivation, a sequence, a second formula, or terms that start at `offset`."""
    if isinstance(against, Derivation):
        return _of_model(
            against.model, against.recurrence.known_terms(), lambda: against.recurrence
        )
    if isinstance(against, Model):
        terms = KnownTerms(exact_counts(against))
        return _of_model(against, terms, cache(lambda: derive(against).recurrence))
    if isinstance(against, Recurrence):
        if against.guessed:
            raise InputError(
                "a guessed recurrence proves nothing; give the terms that it came from"
            )
        return Reference(
            "the given sequence", against.offset, against.known_terms(), lambda: against
        )
    if is_formula(against):
        return _of_formula(formula_text(against), wide)
    if not isinstance(against, Iterable):
        raise InputError(f"{excerpt(against)} is not a model, a list of terms or a formula")
    pairs = against.items() if isinstance(against, Mapping) else enumerate(against, offset)
    given: dict[int, fmpq] = {}
    for index, term in pairs:
        given[whole(index, "an index")] = exact(term)
        budget.require("terms", len(given), "the number of terms")
    if not given or max(given) - min(given) >= len(given):
        raise InputError("the terms must be one or more, at consecutive indices")
    label = f"{len(given)} terms from index {min(given)}"
    return Reference(label, min(given), given.__getitem__, _no_sequence, len(given))


def is_formula(value: object) -> bool:
    """Text, or a SymPy expression, whose printed form the grammar reads."""
    return isinstance(value, str) or hasattr(value, "free_symbols")


def formula_text(formula: object) -> str:
    if isinstance(formula, str):
        return formula
    from dfinite.reading.printed import printed

    return printed(formula)


def no_reference(offset: int) -> Reference:
    """For an identity, which names no sequence."""
    return Reference("", offset, lambda _: fmpq(), _no_sequence)


def _no_sequence() -> Recurrence:
    raise UndecidedError(TERMS_ALONE)


def _of_model(
    model: Model, terms: Callable[[int], fmpq], sequence: Callable[[], Recurrence]
) -> Reference:
    label = str(model)
    if model.period > 1:
        residue = f"+{model.residue}" if model.residue else ""
        label += f", where term k counts the length {model.period}k{residue}"
    return Reference(label, 0, terms, sequence, None, model.period, model.residue)


def _of_formula(text: str, wide: bool) -> Reference:
    try:
        claim = parse_claim(text, wide=wide)
        for term, side in ((claim.left, claim.right), (claim.right, claim.left)):
            if (
                claim.terms == [term]
                and (line := claim.line(claim.terms[0].index))
                and line[0] == 1
            ):
                return _of_expression(claim, side, line[1])
        a = recurrence_of(parse_recurrence(text))
    except InputError as error:
        raise InputError(f"in the second formula, {error}") from None
    return replace(reference_of(a, 0), label=_SECOND)


def _of_expression(claim: Claim, side: tree.Node, shift: int) -> Reference:
    """a(n + shift) = side. A term that is given outright takes precedence."""
    variable, given, start = claim.scope.variable, dict(claim.initial), claim.start or 0
    far_sums = FarSums()

    @cache
    def term(index: int) -> fmpq:
        if index in given:
            return given[index]
        if index - shift < start:
            raise MissingTermError
        values = Values({variable: index - shift}, shortcut=far_sums)
        try:
            try:
                return values(side)
            except IrrationalError:
                from dfinite.reading.trees import irrational_value

                if isinstance(value := irrational_value(side, values), str):
                    raise UndecidedError(f"{_SECOND} is not rational at index {index}") from None
                return exact(value)
        except NoValueError:
            raise MissingTermError from None

    @cache
    def sequence() -> Recurrence:
        from dfinite.reading.trees import sequence_of_tree

        first = max([start, *claim.singular_until, *(index - shift + 1 for index in given)])
        tail = sequence_of_tree(side, variable, first)
        return tail.subsequence(1, -shift, start=tail.offset + shift)

    claim.require_defined_sums(start)
    readings = tuple(f"In {_SECOND}, {text[0].lower()}{text[1:]}" for text in claim.readings)
    return Reference(_SECOND, min([start + shift, *given]), term, sequence, readings=readings)
