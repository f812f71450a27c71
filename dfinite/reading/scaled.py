"""Power series with irrational coefficients, such as erf(x) = (2/√π)·(a series over Q)."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any, ClassVar

import sympy

from dfinite import budget
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import InputError, UndecidedError
from dfinite.holonomic.algebraic_series import AlgebraicSeries
from dfinite.holonomic.base import PowerSeries
from dfinite.holonomic.conversions import coefficient_recurrence, free_indices
from dfinite.holonomic.equality import Comparison
from dfinite.holonomic.sequences import Series
from dfinite.ore.operands import rational_operand
from dfinite.ore.operators import DifferentialOperator
from dfinite.ore.powers import repeated
from dfinite.reading.constants import is_zero
from dfinite.reading.expansions import Expansion, Part, rational_expansion
from dfinite.reading.functions import expansion_of
from dfinite.reading.refusals import require_exact, unsupported
from dfinite.rings.numbers import bounded_exponent, natural
from dfinite.rings.sympy_forms import expression_of, number


@dataclass(frozen=True, repr=False)
class ScaledSeries(PowerSeries):
    """Σ constant·series, with SymPy numbers as constants and each `Series` over Q.

    `dfinite.series` gives one where a coefficient is irrational. It computes as a `Series` does,
    and a result whose constants cancel is a `Series` again.

    >>> from dfinite import series
    >>> from sympy.abc import x
    >>> series(sympy.erf(x)).terms(4)
    [0, 2/sqrt(pi), 0, -2/(3*sqrt(pi))]
    """

    kind: ClassVar[str] = "scaled"
    parts: tuple[tuple[Any, Series], ...]
    guessed: bool = False

    @staticmethod
    def of(expansion: Expansion, guessed: bool = False) -> Series | ScaledSeries:
        """The value of an expansion, which must have only the exponents of a power series."""
        if obstacle := expansion.singular_term():
            raise InputError(f"the result is not a power series: {obstacle}")
        parts = {p.constant: p.lowered(0).marked(guessed) for p in expansion.parts}
        if parts.keys() <= {1}:
            return expansion.series().marked(guessed)
        return ScaledSeries(tuple((c, parts[c]) for c in sympy.ordered(parts)), guessed)

    @cached_property
    def operator(self) -> DifferentialOperator:
        """An operator over Q(x) that kills every part, and so the sum."""
        return reduce(DifferentialOperator.lclm, (f.operator for _, f in self.parts))

    @property
    def polynomials(self) -> tuple[Any, ...]:
        return tuple(self.operator.polynomials())

    @property
    def order(self) -> int:
        return self.operator.order

    @property
    def initial(self) -> dict[int, Any]:
        """The coefficients that the equation does not determine, by exponent."""
        return {k: self[k] for k in free_indices(coefficient_recurrence(self.polynomials))}

    def terms(self, count: int) -> list[Any]:
        """The first `count` coefficients, as SymPy numbers."""
        count = natural(count, "the number of terms")
        columns = ([c * number(a) for a in f.terms(count)] for c, f in self.parts)
        return [sympy.Add(*row) for row in zip(*columns, strict=True)]

    def __getitem__(self, exponent: int) -> Any:
        return sympy.Add(*(c * number(f[exponent]) for c, f in self.parts))

    def __add__(self, other: object) -> Series | ScaledSeries:
        return self._combined(Expansion.__add__, other)

    def __mul__(self, other: object) -> Series | ScaledSeries:
        return self._combined(Expansion.__mul__, other)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Series | ScaledSeries:
        return self * -1

    def __sub__(self, other: object) -> Series | ScaledSeries:
        return self._combined(lambda f, g: f + -g, other)

    def __rsub__(self, other: object) -> Series | ScaledSeries:
        return self._combined(lambda f, g: g + -f, other)

    def __truediv__(self, other: object) -> Series | ScaledSeries:
        if isinstance(other, PowerSeries):
            raise UndecidedError("division by a series is not supported: it is rarely D-finite")
        inverse = 1 / (other if isinstance(other, DifferentialOperator) else expression_of(other))
        return self._combined(Expansion.__mul__, inverse)

    def __pow__(self, exponent: int) -> Series | ScaledSeries:
        if (exponent := bounded_exponent(exponent)) < 1:
            first: Series = self.parts[0][1]
            return first**exponent
        power = repeated(Expansion.__mul__, _read(self)[0], exponent, Expansion.order)
        return self.of(power, self.guessed)

    def derivative(self) -> Series | ScaledSeries:
        return self._by_parts(Series.derivative)

    def integral(self) -> Series | ScaledSeries:
        return self._by_parts(Series.integral)

    def borel(self) -> Series | ScaledSeries:
        return self._by_parts(Series.borel)

    def laplace(self) -> Series | ScaledSeries:
        return self._by_parts(Series.laplace)

    def compose(self, inner: object) -> Series | ScaledSeries:
        return self._by_parts(lambda f: f.compose(inner))

    def image_under(self, operator: DifferentialOperator) -> Series | ScaledSeries:
        return self._by_parts(operator)

    def hadamard(self, other: object) -> Series | ScaledSeries:
        return self._combined(Expansion.hadamard, other)

    @budget.scoped
    def compare(self, other: object, *, limits: Limits = IN_FORCE) -> Comparison:
        """As `Series.compare`. Where a difference of constants is not decided, it raises."""
        difference = self - other
        parts = difference.parts if isinstance(difference, ScaledSeries) else ((1, difference),)
        scaled = ScaledSeries(parts)
        count = max(scaled.initial, default=-1) + 1
        budget.require("terms", count, "the number of terms to compare")
        for k, gap in enumerate(scaled.terms(count)):
            if not is_zero(gap):
                return Comparison(0, difference.guessed, k, self[k], self[k] - gap)
        return Comparison(0, difference.guessed)

    def as_expr(self, variable: Any = None, name: str | None = None) -> Any:
        """Σ constant·y_i(variable), in SymPy functions that know their coefficients."""
        numbered = enumerate(self.parts, 1)
        return sympy.Add(*(c * f.as_expr(variable, f"{name or 'y'}{i}") for i, (c, f) in numbered))

    def __repr__(self) -> str:
        return f"ScaledSeries({self.parts!r}, guessed={self.guessed})"

    def _by_parts(self, linear: Callable[[Series], Series]) -> Series | ScaledSeries:
        images = [Part(linear(f), c) for c, f in self.parts]
        return self.of(Expansion(images), any(part.series.guessed for part in images))

    def _combined(
        self, operation: Callable[[Expansion, Expansion], Expansion], other: object
    ) -> Series | ScaledSeries:
        expansion, guessed = _read(other)
        return self.of(operation(_read(self)[0], expansion), self.guessed or guessed)


def series_of_expression(expression: Any, x: Any) -> Series | ScaledSeries:
    """The expansion at 0, with the branches that SymPy takes for small positive x."""
    expansion, guessed = expansion_of(expression, x)
    if obstacle := expansion.singular_term():
        raise unsupported(expression, obstacle)
    return ScaledSeries.of(expansion, guessed)


def _read(operand: object) -> tuple[Expansion, bool]:
    """A series or a SymPy expression in x, and whether it rests on a guess."""
    if isinstance(operand, DifferentialOperator):
        return rational_expansion(rational_operand(operand, "x")), False
    if isinstance(operand, AlgebraicSeries):
        operand = operand.series()
    if isinstance(operand, Series):
        return Expansion([Part(operand)]), operand.guessed
    if isinstance(operand, ScaledSeries):
        return Expansion(Part(f, c) for c, f in operand.parts), operand.guessed
    expression = expression_of(operand)
    x = next((s for s in expression.free_symbols if s.name == "x"), sympy.Symbol("x"))
    require_exact(expression, x)
    return expansion_of(expression, x)
