"""A recurrence with its initial values: one sequence, as a value."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from flint import fmpq, fmpz, fmpz_poly

from dfinite.errors import InputError
from dfinite.holonomic import (
    equality,
    recurrence_of_terms,
    sequence_arithmetic,
    sequence_transforms,
)
from dfinite.holonomic.far_terms import far_term
from dfinite.holonomic.known_terms import KnownTerms
from dfinite.holonomic.recurrence_form import essential_terms, normal_coefficients
from dfinite.holonomic.sympy_face import SympyFace
from dfinite.holonomic.unrolling import residual, unroll
from dfinite.ore.operands import indexed
from dfinite.ore.operators import ShiftOperator
from dfinite.rings.numbers import Number, decimal, exact, plain, position, whole
from dfinite.rings.polynomials import integer_roots

if TYPE_CHECKING:
    from dfinite.holonomic.series import Series

__all__ = ["Recurrence", "residual"]

# Up to here, unrolling is as quick as setting up the products of matrices.
_NEAR = 500


@dataclass(frozen=True, init=False, repr=False)
class Recurrence(SympyFace):
    """The sequence a(offset), a(offset+1), … with Σ_i p_i(n)·a(n+i) = 0 for n ≥ valid_from.

    `coefficients[i]` is p_i, constant term first; a `ShiftOperator` may stand for the list.
    `initial` is a list that starts at `offset`, or a mapping from indices to terms. It must hold
    every term below valid_from + order. The term a(n+order) at an integer root n of the leading
    coefficient is needed once it is reached.

    The polynomials are scaled to coprime integers and redundant terms are checked and dropped,
    so recurrences that differ by a constant factor compare equal. `==` compares the
    descriptions; `compare` decides whether two of them give the same sequence.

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
        coefficients: ShiftOperator | Iterable[object],
        initial: Iterable[object] | Mapping[Any, object] = (),
        *,
        valid_from: int | None = None,
        offset: int = 0,
        guessed: bool = False,
    ) -> None:
        offset = position(offset, "the offset")
        valid_from = offset if valid_from is None else position(valid_from, "valid_from")
        if valid_from < offset:
            raise InputError(f"valid_from is {valid_from}, before the first index {offset}")
        given = {position(n, "an index"): exact(term) for n, term in indexed(initial, offset)}
        # The instance is frozen, so its fields are set through its dictionary.
        vars(self).update(
            coefficients=normal_coefficients(coefficients),
            valid_from=valid_from,
            offset=offset,
            guessed=guessed,
        )
        vars(self)["_initial"] = essential_terms(self, given)

    from_terms = staticmethod(recurrence_of_terms.from_terms)
    reduced = staticmethod(recurrence_of_terms.reduced)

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

    @cached_property
    def regular_from(self) -> int:
        """From this n on, the recurrence holds and its leading coefficient is not zero."""
        return max([self.valid_from, *(n + 1 for n in integer_roots(self.polynomials[-1]))])

    def exact_terms(self) -> Iterator[fmpq]:
        """All terms from the offset on, as FLINT rationals."""
        return map(fmpq, self.flint_terms())

    def flint_terms(self) -> Iterator[fmpz | fmpq]:
        """The same with integers left as fmpz: the fastest stream, since nothing is copied."""
        return unroll(self, {n: exact(term) for n, term in self._initial})

    def __iter__(self) -> Iterator[Number]:
        return (int(term) if isinstance(term, fmpz) else plain(term) for term in self.flint_terms())

    def terms(self, count: int) -> list[Number]:
        """The first `count` terms."""
        if (count := whole(count, "the number of terms")) < 0:
            raise InputError(f"the number of terms is {count}, which is negative")
        return list(islice(self, count))

    def __getitem__(self, index: int) -> Number:
        """The term a(index). A far one comes by binary splitting."""
        if (index := whole(index, "an index")) < self.offset:
            raise InputError(f"there is no a({index}): the first index is {self.offset}")
        if index - self.offset > _NEAR:
            return plain(far_term(self, index))
        return plain(next(islice(self.exact_terms(), index - self.offset, None)))

    def known_terms(self) -> KnownTerms:
        """The terms as a function of the index, which computes each of them once."""
        return KnownTerms(self.exact_terms(), self.offset)

    def generating_function(self) -> Series:
        """Σ a(n)·xⁿ."""
        from dfinite.holonomic.series import Series

        return Series.from_recurrence(self)

    __neg__ = sequence_arithmetic.negate
    __add__ = __radd__ = sequence_arithmetic.add
    __sub__ = sequence_arithmetic.subtract
    __rsub__ = sequence_arithmetic.subtract_from
    __mul__ = __rmul__ = sequence_arithmetic.multiply
    __truediv__ = sequence_arithmetic.divide
    __rtruediv__ = sequence_arithmetic.divide_into
    __pow__ = sequence_arithmetic.power
    convolve = sequence_arithmetic.convolve
    shift = sequence_transforms.shift
    subsequence = sequence_transforms.subsequence
    starting_at = sequence_transforms.starting_at
    partial_sums = sequence_transforms.partial_sums
    interlace = sequence_transforms.interlace
    desingularized = sequence_transforms.desingularized
    least_degree = sequence_transforms.least_degree
    image_under = sequence_transforms.image_under
    compare = equality.compare_sequences

    def __getstate__(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    def __repr__(self) -> str:
        rows = ", ".join(f"[{', '.join(map(decimal, p))}]" for p in self.coefficients)
        initial = ", ".join(f"{n}: '{decimal(term)}'" for n, term in self._initial)
        return (
            f"Recurrence([{rows}], {{{initial}}}, valid_from={self.valid_from}, "
            f"offset={self.offset}, guessed={self.guessed})"
        )
