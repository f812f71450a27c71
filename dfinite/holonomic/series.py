"""A differential equation with its initial values: one power series, as a value."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice
from types import MappingProxyType
from typing import Any, ClassVar

from flint import fmpq_poly, fmpz_poly

from dfinite.errors import InputError
from dfinite.holonomic import equality, series_arithmetic
from dfinite.holonomic.conversions import (
    coefficient_recurrence,
    free_indices,
    generating_operator,
)
from dfinite.holonomic.known_terms import KnownTerms, require_reachable
from dfinite.holonomic.recurrence import Recurrence
from dfinite.holonomic.sympy_face import SeriesFace
from dfinite.ore.operands import indexed
from dfinite.ore.operators import DifferentialOperator
from dfinite.rings.numbers import Number, decimal, exact, plain, whole


@dataclass(frozen=True, init=False, repr=False)
class Series(SeriesFace):
    """The power series y = Σ a(n)·xⁿ with Σ_i q_i(x)·y^(i) = 0.

    `operator` is a `DifferentialOperator` or the list of the q_i, each constant term first.
    `initial` is a list of the first coefficients, or a mapping from exponents to coefficients. It
    must hold those that the equation leaves open; the others are checked and dropped.
    `recurrence` is the sequence of the coefficients.

    >>> print(Series([1, 0, 1], [0, 1]))
    y''(x) + y(x) = 0
    for the power series with y(0) = 0, y'(0) = 1
    """

    kind: ClassVar[str] = "differential"
    operator: DifferentialOperator
    guessed: bool
    _initial: tuple[tuple[int, Number], ...]
    recurrence: Recurrence = field(compare=False)

    def __init__(
        self,
        operator: DifferentialOperator | Iterable[object],
        initial: Iterable[object] | Mapping[Any, object] = (),
        *,
        guessed: bool = False,
    ) -> None:
        if not isinstance(operator, DifferentialOperator):
            operator = DifferentialOperator(operator)
        if not operator:
            raise InputError("every coefficient of the differential equation is zero")
        given = {whole(n, "an exponent"): exact(term) for n, term in indexed(initial)}
        if min(given, default=0) < 0:
            raise InputError(f"a power series has no coefficient of x^{min(given)}")
        polynomials = coefficient_recurrence(operator.polynomials())
        order, free = len(polynomials) - 1, free_indices(polynomials)
        if missing := [n for n in free if n not in given]:
            raise InputError(
                f"the coefficient of x^{missing[0]} is not given, and the equation leaves it open"
            )
        require_reachable(max(given, default=0))
        padded = Recurrence(polynomials, dict.fromkeys(range(-order, 0), 0) | given, offset=-order)
        term = KnownTerms(padded.exact_terms(), -order)
        vars(self).update(
            operator=operator.primitive(),
            guessed=guessed,
            _initial=tuple((n, plain(term(n))) for n in free),
            recurrence=Recurrence.reduced(polynomials, term, holds_from=0, guessed=guessed),
        )

    @classmethod
    def from_truncations(
        cls, operator: DifferentialOperator, truncation: Callable[[int], fmpq_poly], guessed: bool
    ) -> Series:
        """The solution of `operator` that is truncation(N) modulo x^N, for every N."""
        precision = max(free_indices(coefficient_recurrence(operator.polynomials())), default=0) + 1
        require_reachable(precision)
        if not (start := truncation(precision).truncate(precision)):
            return cls([1], guessed=guessed)
        return cls(operator, [start[n] for n in range(precision)], guessed=guessed)

    @classmethod
    def from_recurrence(cls, a: Recurrence) -> Series:
        """The generating function Σ a(n)·xⁿ of a sequence with no negative index."""
        if a.offset < 0:
            raise InputError(f"the sequence starts at index {a.offset}; starting_at(0) cuts it")
        require_reachable(a.offset)
        term = a.known_terms()
        series = cls.from_truncations(
            generating_operator(a, 0), lambda n: fmpq_poly([*map(term, range(n))]), a.guessed
        )
        # Going back from the differential equation would give a larger recurrence than this one.
        vars(series)["recurrence"] = Recurrence.reduced(
            a.polynomials, term, holds_from=a.valid_from, guessed=a.guessed
        )
        return series

    def marked(self, guessed: bool) -> Series:
        """The same series, which rests on a guess if it did or if `guessed` says so."""
        if guessed and not self.guessed:
            return Series(self.operator, self.initial, guessed=True)
        return self

    @property
    def initial(self) -> Mapping[int, Number]:
        """The coefficients that the equation does not determine, by exponent."""
        return MappingProxyType(dict(self._initial))

    @property
    def polynomials(self) -> tuple[fmpz_poly, ...]:
        """The q_i as FLINT polynomials."""
        return tuple(c.numerator for c in self.operator.coefficients)

    @property
    def order(self) -> int:
        return self.operator.order

    @property
    def degree(self) -> int:
        return self.operator.degree

    def terms(self, count: int) -> list[Number]:
        """The first `count` coefficients."""
        return self.recurrence.terms(count)

    def __iter__(self) -> Iterator[Number]:
        return iter(self.recurrence)

    def __getitem__(self, exponent: int) -> Number:
        """The coefficient of x^exponent."""
        return self.recurrence[exponent]

    def truncation(self, precision: int) -> fmpq_poly:
        """The series modulo x^precision."""
        return fmpq_poly(list(islice(self.recurrence.exact_terms(), precision)))

    __neg__ = series_arithmetic.negate
    __add__ = __radd__ = series_arithmetic.add
    __sub__ = series_arithmetic.subtract
    __rsub__ = series_arithmetic.subtract_from
    __mul__ = __rmul__ = series_arithmetic.multiply
    __truediv__ = series_arithmetic.divide
    __rtruediv__ = series_arithmetic.divide_into
    __pow__ = series_arithmetic.power
    derivative = series_arithmetic.derivative
    integral = series_arithmetic.integral
    compose = series_arithmetic.compose
    hadamard = series_arithmetic.hadamard
    borel = series_arithmetic.borel
    laplace = series_arithmetic.laplace
    desingularized = series_arithmetic.desingularized
    least_degree = series_arithmetic.least_degree
    image_under = series_arithmetic.image_under
    compare = equality.compare_series

    def __repr__(self) -> str:
        rows = ", ".join(f"[{', '.join(map(decimal, p.coeffs()))}]" for p in self.polynomials)
        initial = ", ".join(f"{n}: '{decimal(term)}'" for n, term in self._initial)
        return f"Series([{rows}], {{{initial}}}, guessed={self.guessed})"
