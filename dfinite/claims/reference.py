"""What a formula is held against: terms on demand, and their recurrence once a proof needs it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cache, cached_property

from flint import fmpq

from dfinite.errors import InputError, UndecidedError, UnsupportedError
from dfinite.holonomic.sequences import Recurrence
from dfinite.reading.definitions import Definition, own_offset
from dfinite.reading.formulas import no_recurrence, statement_of, table_of_terms
from dfinite.reading.models import Model
from dfinite.reading.parameters import Given
from dfinite.reading.values import MissingTermError, PastTheEndError
from dfinite.rings.parameters import Assignment
from dfinite.syntax.tree import Table

_SECOND = "the second formula"
_GUESS = "a guessed recurrence proves nothing; give the terms that it came from"


@dataclass(frozen=True)
class Reference:
    """The terms from index `first` on: `count` of them, or all.

    `sequence` gives their proved recurrence, perhaps from a later index. A model's a(k) counts
    the length period·k + residue. If it was shifted, `origin` is what it was before.
    If it `is_series`, its terms are coefficients, and those before the first may be taken as 0.
    `source_at` reads its definition again with values for its `parameters`.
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
    is_series: bool = False
    parameters: tuple[str, ...] = ()
    provisos: tuple[str, ...] = ()
    source_at: Callable[[Assignment], Callable[[int], fmpq]] | None = None

    def term(self, index: int) -> fmpq:
        if index < self.first:
            raise MissingTermError
        if self.count is not None and index >= self.first + self.count:
            raise PastTheEndError
        return self.source(index)

    @cached_property
    def table(self) -> Table:
        return Table(self.first, self.term, self.sequence, parameters=self.parameters)

    def subs(self, values: Assignment) -> Reference:
        if self.origin:
            return replace(self.origin.subs(values).shifted(self.shift), label=self.label)
        general = Table(self.first, self.source, self.sequence, parameters=self.parameters)
        special = general.subs(values)
        return replace(
            self,
            source=self.source_at(values) if self.source_at else special.term,
            sequence=special.recurrence,
            parameters=special.parameters,
            source_at=None,
        )

    def padded(self, first: int) -> Reference:
        """With zeros from an earlier index on."""
        return replace(
            self,
            first=first,
            source=lambda n: self.source(n) if n >= self.first else fmpq(),
            source_at=None,
        )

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
            parameters=self.parameters,
            provisos=self.provisos,
        )

    def section(self, step: int, residue: int) -> Reference:
        """n → a(step·n + residue), from the first such term on."""
        first = -((residue - self.first) // step)
        count = self.count and -((residue - self.first - self.count) // step) - first

        def sequence() -> Recurrence:
            a = self.sequence()
            return a.subsequence(step, residue, start=-((residue - a.offset) // step))

        return Reference(
            self.label,
            first,
            lambda n: self.source(step * n + residue),
            sequence,
            count,
            parameters=self.parameters,
        )

    def by_length(self) -> Reference:
        """A model's counts at every length, zeros included."""

        def count(length: int) -> fmpq:
            k, rest = divmod(length - self.residue, self.period)
            return fmpq() if rest or k < 0 else self.source(k)

        def sequence() -> Recurrence:
            return self.sequence().interlace(*[0] * (self.period - 1)).shift(-self.residue)

        return Reference(self.label, 0, count, sequence, parameters=self.parameters)


def of_sequence(a: Recurrence) -> Reference:
    if a.guessed:
        raise InputError(_GUESS)
    return Reference(
        "the given sequence",
        a.offset,
        a.known_terms(),
        lambda: a,
        parameters=a.parameters,
        provisos=(f"{a.remark}.",) if a.remark else (),
    )


def of_terms(terms: Iterable[object], offset: int, values: Given | None = None) -> Reference:
    """A list that starts at `offset`, or a mapping from indices to terms."""
    table = table_of_terms(terms, offset, values)
    label = f"{table.count} terms from index {table.first}"
    return Reference(
        label, table.first, table.term, no_recurrence, table.count, parameters=table.parameters
    )


def no_reference(offset: int) -> Reference:
    """For an identity, which names no sequence."""
    return Reference("", offset, lambda _: fmpq(), no_recurrence)


def of_model(
    model: Model, terms: Callable[[int], fmpq], sequence: Callable[[], Recurrence]
) -> Reference:
    label = str(model)
    if model.period > 1:
        residue = f"+{model.residue}" if model.residue else ""
        label += f", where term k counts the length {model.period}k{residue}"
    return Reference(
        label,
        0,
        terms,
        sequence,
        None,
        model.period,
        model.residue,
        parameters=tuple(getattr(model, "parameters", ())),
    )


def of_formula(formula: object, wide: bool) -> Reference:
    try:
        statement = statement_of(formula, wide=wide)
        if statement.guessed:
            raise InputError(_GUESS)
        a = Definition(statement, offset=(offset := own_offset(statement)))
        if a.is_explicit:
            a = Definition(statement, offset=(statement.start or offset) + a.shift)
            a.scope.require_defined_sums(statement.difference)
        else:
            a.term(max([a.start + a.order - 1, a.offset, *a.given]))
    except UnsupportedError:
        raise
    except InputError as error:
        raise InputError(f"in {_SECOND}, {error}") from None

    @cache
    def sequence() -> Recurrence:
        try:
            return a.recurrence(late=True)
        except InputError as error:
            # The formula has terms, so this says only that they have no recurrence here.
            raise UndecidedError(str(error)) from None

    readings = tuple(f"In {_SECOND}, {text[0].lower()}{text[1:]}" for text in statement.readings)
    return Reference(
        _SECOND,
        a.offset,
        a.term,
        sequence,
        readings=readings,
        is_series=bool(statement.heading),
        parameters=a.parameters,
        source_at=lambda values: a.subs(values).term,
        provisos=tuple(statement.provisos),
    )
