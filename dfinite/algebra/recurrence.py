"""A recurrence with its initial values: one sequence, as a value."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count, islice
from types import MappingProxyType
from typing import Any

from flint import fmpq, fmpz, fmpz_poly

from dfinite.algebra.numbers import Number, decimal, exact, plain, whole
from dfinite.algebra.operators import ShiftOperator
from dfinite.algebra.polynomials import (
    cleared,
    integer_roots,
    primitive,
    rational_polynomial,
    shifted,
)
from dfinite.algebra.statement import Statement
from dfinite.errors import InputError


@dataclass(frozen=True, init=False, repr=False)
class Recurrence:
    """The sequence a(offset), a(offset+1), … with Σ_i p_i(n)·a(n+i) = 0 for n ≥ valid_from.

    `coefficients[i]` is p_i, constant term first. `initial` is a list that starts at `offset`,
    or a mapping from indices to terms. It must hold every term below valid_from + order. The
    term a(n+order) at an integer root n of the leading coefficient is needed once it is reached.

    The polynomials are scaled to coprime integers and redundant terms are checked and dropped,
    so recurrences that differ by a constant factor compare equal.

    >>> Recurrence([[-2, -4], [2, 1]], [1]).terms(6)
    [1, 1, 2, 5, 14, 42]
    """

    coefficients: tuple[tuple[int, ...], ...]
    valid_from: int
    offset: int
    guessed: bool
    _initial: tuple[tuple[int, Number], ...]

    def __init__(
        self,
        coefficients: Iterable[object],
        initial: Iterable[object] | Mapping[Any, object] = (),
        *,
        valid_from: int | None = None,
        offset: int = 0,
        guessed: bool = False,
    ) -> None:
        offset = whole(offset, "the offset")
        valid_from = offset if valid_from is None else whole(valid_from, "valid_from")
        if valid_from < offset:
            raise InputError(f"valid_from is {valid_from}, before the first index {offset}")
        pairs = initial.items() if isinstance(initial, Mapping) else enumerate(initial, offset)
        given = {whole(n, "an index"): exact(term) for n, term in pairs}
        # The instance is frozen, so its fields are set through its dictionary.
        vars(self).update(
            coefficients=_normal_form(coefficients),
            valid_from=valid_from,
            offset=offset,
            guessed=guessed,
        )
        vars(self)["_initial"] = self._essential(given)

    @classmethod
    def from_terms(
        cls,
        polynomials: Sequence[fmpz_poly],
        term: Callable[[int], fmpq],
        *,
        holds_from: int,
        offset: int = 0,
        guessed: bool = False,
    ) -> Recurrence:
        """The recurrence of the sequence `term`, which is known to obey it from `holds_from` on.

        It is stated from the least index from which it holds.
        """
        start = max(holds_from, offset)
        while start > offset and not residual(polynomials, term, start - 1):
            start -= 1
        order = len(polynomials) - 1
        free = [*range(offset, start + order)]
        free += [n + order for n in integer_roots(polynomials[-1]) if n >= start]
        initial = {n: term(n) for n in free}
        return cls(polynomials, initial, valid_from=start, offset=offset, guessed=guessed)

    @classmethod
    def reduced(
        cls,
        polynomials: Sequence[fmpz_poly],
        term: Callable[[int], fmpq],
        *,
        holds_from: int,
        offset: int = 0,
        guessed: bool = False,
    ) -> Recurrence:
        """As `from_terms`, with common factors cancelled, and of order 0 if the terms end."""
        lowest = next(i for i, p in enumerate(polynomials) if p)
        polynomials = [shifted(p, -lowest) for p in polynomials[lowest:]]
        # Past the roots of the leading coefficient, so past those of the factor that is cancelled.
        start = max([offset, holds_from + lowest, *(n + 1 for n in integer_roots(polynomials[-1]))])
        ends = not any(term(start + i) for i in range(len(polynomials) - 1))
        polynomials = [fmpz_poly([1])] if ends else primitive(polynomials)
        return cls.from_terms(polynomials, term, holds_from=start, offset=offset, guessed=guessed)

    def _essential(self, given: dict[int, fmpq]) -> tuple[tuple[int, Number], ...]:
        """The given terms that the recurrence does not determine; the others must agree with it."""
        if given and min(given) < self.offset:
            raise InputError(f"a({min(given)}) is given, but the first index is {self.offset}")
        first = self.valid_from + self.order
        for n in range(self.offset, first):
            if n not in given:
                raise InputError(
                    f"a({n}) is not given: the recurrence needs {first - self.offset} "
                    f"initial values, from index {self.offset} on"
                )
        leading = self.polynomials[-1]
        free = {n for n in given if n < first or not leading(n - self.order)}
        last = max(given.keys() - free, default=self.offset - 1)
        for n, term in zip(range(self.offset, last + 1), self._unroll(given), strict=False):
            if given.get(n, term) != term:
                raise InputError(f"the given a({n}) is not the value that the recurrence gives it")
        return tuple((n, plain(given[n])) for n in sorted(free))

    @property
    def initial(self) -> Mapping[int, Number]:
        """The terms that the recurrence does not determine, by index."""
        return MappingProxyType(dict(self._initial))

    @cached_property
    def polynomials(self) -> tuple[fmpz_poly, ...]:
        """The coefficients as FLINT polynomials."""
        return tuple(fmpz_poly(list(p)) for p in self.coefficients)

    @property
    def operator(self) -> ShiftOperator:
        return ShiftOperator(self.polynomials)

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    @property
    def degree(self) -> int:
        return max(map(len, self.coefficients)) - 1

    def exact_terms(self) -> Iterator[fmpq]:
        """All terms from the offset on, as FLINT rationals."""
        return self._unroll({n: exact(term) for n, term in self._initial})

    def __iter__(self) -> Iterator[Number]:
        return map(plain, self.exact_terms())

    def terms(self, count: int) -> list[Number]:
        """The first `count` terms."""
        if count < 0:
            raise InputError(f"the number of terms is {count}, which is negative")
        return list(islice(self, count))

    def __getitem__(self, index: int) -> Number:
        """The term a(index)."""
        if index < self.offset:
            raise InputError(f"there is no a({index}): the first index is {self.offset}")
        return plain(next(islice(self.exact_terms(), index - self.offset, None)))

    def _unroll(self, given: Mapping[int, fmpq]) -> Iterator[fmpq]:
        *lower, leading = self.polynomials
        # Integers stay fmpz for as long as they can, which spares a gcd for each operation.
        window: deque[fmpz | fmpq] = deque(maxlen=self.order)
        for index in count(self.offset):
            n = index - self.order
            if n < self.valid_from:
                term = given[index]
            else:
                rest = sum((p(n) * a for p, a in zip(lower, window, strict=True)), fmpz())
                term = _quotient(rest, -c) if (c := leading(n)) else _free(index, rest, given)
            window.append(term.p if term.q == 1 else term)
            yield term

    def __getstate__(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    def __str__(self) -> str:
        statement = Statement(self)
        return statement.brief_text() or "\n".join(
            [*statement.summary(), "dfinite.formats.text.recurrence_text gives it in full."]
        )

    def _repr_latex_(self) -> str:
        return Statement(self).notebook_latex()

    def __repr__(self) -> str:
        rows = ", ".join(f"[{', '.join(map(decimal, p))}]" for p in self.coefficients)
        initial = ", ".join(f"{n}: '{decimal(term)}'" for n, term in self._initial)
        return (
            f"Recurrence([{rows}], {{{initial}}}, valid_from={self.valid_from}, "
            f"offset={self.offset}, guessed={self.guessed})"
        )


def residual(polynomials: Sequence[fmpz_poly], term: Callable[[int], fmpq], n: int) -> fmpq:
    """Σ_i p_i(n)·a(n+i)."""
    return sum((p(n) * term(n + i) for i, p in enumerate(polynomials)), fmpq())


def _normal_form(coefficients: Iterable[object]) -> tuple[tuple[int, ...], ...]:
    polynomials = [rational_polynomial(p) for p in coefficients]
    while polynomials and not polynomials[-1]:
        polynomials.pop()
    if not polynomials:
        raise InputError("every coefficient of the recurrence is zero")
    sign = 1 if polynomials[-1].leading_coefficient() > 0 else -1
    return tuple(tuple(sign * int(c) for c in p.coeffs()) for p in cleared(polynomials))


def _quotient(numerator: fmpz | fmpq, denominator: fmpz) -> fmpq:
    if isinstance(numerator, fmpz):
        quotient, remainder = divmod(numerator, denominator)
        if not remainder:
            return fmpq(quotient)
    return fmpq(numerator) / denominator


def _free(index: int, rest: fmpz | fmpq, given: Mapping[int, fmpq]) -> fmpq:
    """The term at a root of the leading coefficient, where the other terms must cancel."""
    if rest:
        raise InputError(
            f"no value of a({index}) satisfies the recurrence: its coefficient vanishes "
            "and the earlier terms do not cancel"
        )
    if index not in given:
        raise InputError(
            f"a({index}) needs an initial value of its own, because its coefficient vanishes"
        )
    return given[index]
