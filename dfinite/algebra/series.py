"""A differential equation with its initial values: one power series, as a value."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import islice
from types import MappingProxyType
from typing import Any

from dfinite.algebra.conversions import coefficient_recurrence, free_indices
from dfinite.algebra.numbers import Number, exact, plain, whole
from dfinite.algebra.operators import DifferentialOperator
from dfinite.algebra.recurrence import Recurrence
from dfinite.errors import InputError


@dataclass(frozen=True, init=False)
class Series:
    """The power series y = Σ a(n)·xⁿ with Σ_i q_i(x)·y^(i) = 0."""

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
        pairs = initial.items() if isinstance(initial, Mapping) else enumerate(initial)
        given = {whole(n, "an index"): exact(term) for n, term in pairs}
        polynomials = coefficient_recurrence(operator.polynomials())
        order, free = len(polynomials) - 1, free_indices(polynomials)
        padded = Recurrence(polynomials, dict.fromkeys(range(-order, 0), 0) | given, offset=-order)
        terms = list(islice(padded.exact_terms(), order, 2 * order + max(free, default=0) + 1))
        vars(self).update(
            operator=operator.primitive(),
            guessed=guessed,
            _initial=tuple((n, plain(terms[n])) for n in free),
            recurrence=Recurrence.from_terms(
                polynomials, terms.__getitem__, holds_from=0, guessed=guessed
            ),
        )

    @property
    def initial(self) -> Mapping[int, Number]:
        """The coefficients that the equation does not determine, by exponent."""
        return MappingProxyType(dict(self._initial))

    def terms(self, count: int) -> list[Number]:
        """The first `count` coefficients."""
        return self.recurrence.terms(count)
