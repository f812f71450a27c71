"""Power series with irrational coefficients, such as erf(x) = (2/√π)·(a series over Q)."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import product
from operator import add, mul
from typing import Any, ClassVar, cast

import sympy

from dfinite import budget
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import InputError, UndecidedError, UnsupportedError
from dfinite.holonomic.base import Holonomic, PowerSeries
from dfinite.holonomic.conversions import coefficient_recurrence, free_indices
from dfinite.holonomic.equality import Comparison
from dfinite.holonomic.sequences import Series
from dfinite.ore.operands import is_local, rational_operand
from dfinite.ore.operators import DifferentialOperator
from dfinite.reading.constants import by_monomial, is_zero, summands, to_sympy
from dfinite.reading.parameters import Given, with_parameters
from dfinite.reading.series.differential import initial_value_problem
from dfinite.reading.tails import Scope
from dfinite.rings.atoms import scalar_of
from dfinite.rings.numbers import bounded_exponent, is_exact, natural
from dfinite.rings.parameters import is_parametric
from dfinite.rings.sympy_forms import expression_of, number, polynomial
from dfinite.syntax import tree
from dfinite.syntax.sympy_trees import SympyReader

_Parts = Iterable[tuple[Any, Series]]


@dataclass(frozen=True, repr=False)
class ScaledSeries(PowerSeries):
    """Σ constant·series, with SymPy numbers as constants and each `Series` over Q.

    `dfinite.series` gives one where a coefficient is irrational. It computes as a `Series` does,
    and a result whose constants cancel is a `Series` again.

    Attributes:
        parts: The pairs (constant, series).
        guessed: Whether it rests on an equation that is only a guess.

    Example:
        >>> import sympy
        >>> from sympy.abc import x
        >>> from dfinite import series
        >>> series(sympy.erf(x)).terms(4)
        [0, 2/sqrt(pi), 0, -2/(3*sqrt(pi))]
    """

    kind: ClassVar[str] = "scaled"
    parts: tuple[tuple[Any, Series], ...]
    guessed: bool = False
    parameters: ClassVar[tuple[str, ...]] = ()

    @staticmethod
    def of(parts: _Parts, guessed: bool = False) -> Series | ScaledSeries:
        """Σ constant·series, with like constants collected. Beside parameters, they are atoms."""
        parts = list(parts)
        if any(f.parameters or getattr(c, "free_symbols", None) for c, f in parts):
            return _with_atoms(parts).marked(guessed)
        sums: dict[Any, Series] = {}
        for constant, f in parts:
            guessed |= f.guessed
            for rational, monomial in summands(constant):
                sums[monomial] = sums[monomial] + f * rational if monomial in sums else f * rational
        sums = {c: f.marked(guessed) for c, f in sums.items() if any(f.initial.values())}
        if sums.keys() <= {1}:
            return sums.get(1, Series([1], guessed=guessed))
        return ScaledSeries(tuple((c, sums[c]) for c in sympy.ordered(sums)), guessed)

    @staticmethod
    def solving(
        operator: DifferentialOperator, initial: Mapping[int, Any], guessed: bool = False
    ) -> Series | ScaledSeries:
        """By linearity, each irrational number among the initial values has its own solution."""
        if operator.parameters or is_parametric(*initial.values()):
            initial = {k: c if is_exact(c) else scalar_of(c) for k, c in initial.items()}
            return Series(operator, initial, guessed=guessed)
        columns = by_monomial({k: to_sympy(c) for k, c in initial.items()})
        return ScaledSeries.of(((c, Series(operator, row)) for c, row in columns.items()), guessed)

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
        """The first coefficients.

        Args:
            count: The number of coefficients.

        Returns:
            A list of SymPy numbers.

        Example:
            >>> from dfinite import series
            >>> series("exp(1+x)").terms(4)
            [E, E, E/2, E/6]
        """
        count = natural(count, "the number of terms")
        columns = ([c * number(a) for a in f.terms(count)] for c, f in self.parts)
        return [sympy.Add(*row) for row in zip(*columns, strict=True)]

    def __getitem__(self, exponent: int) -> Any:
        return sympy.Add(*(c * number(f[exponent]) for c, f in self.parts))

    def __add__(self, other: object) -> Series | ScaledSeries:
        if is_local(other):
            return NotImplemented
        return self.of([*self.parts, *_parts(other)], self.guessed)

    def __mul__(self, other: object) -> Series | ScaledSeries:
        if is_local(other):
            return NotImplemented
        try:
            return self._bilinear(mul, other)
        except UnsupportedError as error:
            # The factor may have a pole that the series cancels.
            x = sympy.Symbol("x")
            try:
                return _read(self.as_expr(x) * operand_expression(other))
            except UnsupportedError as second:
                if "term of exponent" not in str(second):
                    raise error from None
                raise InputError(f"the result is not a power series: {second}") from None

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Series | ScaledSeries:
        return self * -1

    def __sub__(self, other: object) -> Series | ScaledSeries:
        if is_local(other):
            return NotImplemented
        return self.of([*self.parts, *((-c, f) for c, f in _parts(other))], self.guessed)

    def __rsub__(self, other: object) -> Series | ScaledSeries:
        return -(self - other)

    def __truediv__(self, other: object) -> Series | ScaledSeries:
        if is_local(other):
            return NotImplemented
        if isinstance(other, PowerSeries):
            raise UndecidedError("division by a series is not supported: it is rarely D-finite")
        return self.__mul__(1 / operand_expression(other))

    def __pow__(self, exponent: int) -> Series | ScaledSeries:
        (c, f), *others = self.parts
        if (exponent := bounded_exponent(exponent)) < 1 or not others:
            return self.of([(c**exponent, f**exponent)], self.guessed)
        return _read(self.as_expr(sympy.Symbol("x")) ** exponent)

    def derivative(self) -> Series | ScaledSeries:
        """The derivative with respect to x.

        Returns:
            The series Σ (n+1)·a(n+1)·xⁿ.

        Example:
            >>> from dfinite import series
            >>> series("pi/(1-x)").derivative().terms(3)
            [pi, 2*pi, 3*pi]
        """
        return self._by_parts(Series.derivative)

    def integral(self) -> Series | ScaledSeries:
        """The integral from 0 to x.

        Returns:
            The series Σ a(n)·xⁿ⁺¹/(n+1).

        Example:
            >>> from dfinite import series
            >>> series("pi/(1-x)").integral().terms(4)
            [0, pi, pi/2, pi/3]
        """
        return self._by_parts(Series.integral)

    def borel(self) -> Series | ScaledSeries:
        """The Borel transform, from an ordinary generating function to the exponential one.

        Returns:
            The series Σ a(n)·xⁿ/n!.

        Example:
            >>> from dfinite import series
            >>> series("pi/(1-x)").borel().terms(4)
            [pi, pi, pi/2, pi/6]
        """
        return self._by_parts(Series.borel)

    def laplace(self) -> Series | ScaledSeries:
        """The formal Laplace transform, the inverse of `borel`. It need not converge.

        Returns:
            The series Σ n!·a(n)·xⁿ.

        Example:
            >>> from dfinite import series
            >>> series("pi/(1-x)").laplace().terms(4)
            [pi, pi, 2*pi, 6*pi]
        """
        return self._by_parts(Series.laplace)

    def compose(self, inner: object) -> Series | ScaledSeries:
        """f(g(x)), where f is this series.

        Args:
            inner: A rational function in SymPy or an `AlgebraicSeries` g, with g(0) = 0.

        Returns:
            The composition, as a series.

        Example:
            >>> from sympy.abc import x
            >>> from dfinite import series
            >>> series("pi/(1-x)").compose(2*x).terms(3)
            [pi, 2*pi, 4*pi]
        """
        return self._by_parts(lambda f: f.compose(inner))

    def image_under(self, operator: DifferentialOperator) -> Series | ScaledSeries:
        return self._by_parts(operator)

    def hadamard(self, other: object) -> Series | ScaledSeries:
        """The Hadamard product, which multiplies coefficient by coefficient.

        Args:
            other: The series Σ b(n)·xⁿ.

        Returns:
            The series Σ a(n)·b(n)·xⁿ.

        Example:
            >>> from dfinite import series
            >>> f = series("sqrt(2)/(1-x)^2")
            >>> f.hadamard(f).terms(3)
            [2, 8, 18]
        """
        return self._bilinear(Series.hadamard, other)

    @budget.scoped
    def compare(self, other: object, *, limits: Limits = IN_FORCE) -> Comparison:
        """Prove that two series are equal, or find the first exponent at which they differ.

        Args:
            other: The second series.
            limits: A `Limits` on time and size, in place of those in force.

        Returns:
            A `Comparison`, which is true if they are equal.

        Raises:
            UndecidedError: If it is not decided whether a difference of constants is zero.

        Example:
            >>> from dfinite import series
            >>> series("sin(1+x)").compare(series("sin(1)*cos(x) + cos(1)*sin(x)")).proved
            True
        """
        if is_local(other):
            return cast("Comparison", other.compare(self)).reversed()  # type: ignore[attr-defined]
        difference = self - other
        if difference.parameters:
            return _with_atoms(self.parts).compare(_with_atoms(_parts(other)))
        parts = difference.parts if isinstance(difference, ScaledSeries) else ((1, difference),)
        scaled = ScaledSeries(parts)
        count = max(scaled.initial, default=-1) + 1
        budget.require("terms", count, "the number of terms to compare")
        for k, gap in enumerate(scaled.terms(count)):
            if not is_zero(gap):
                return Comparison(0, difference.guessed, k, self[k], self[k] - gap)
        return Comparison(0, difference.guessed)

    def as_expr(self, variable: Any = None, name: str | None = None) -> Any:
        """The series in SymPy functions y1, y2, … that know their coefficients.

        Args:
            variable: The SymPy symbol to use, by default x.
            name: The name that those functions share, by default y.

        Returns:
            Σ constant·y_i(variable), as a SymPy expression.

        Example:
            >>> from dfinite import series
            >>> series("erf(x)").as_expr()
            y1(x)/sqrt(pi)
        """
        numbered = enumerate(self.parts, 1)
        return sympy.Add(*(c * f.as_expr(variable, f"{name or 'y'}{i}") for i, (c, f) in numbered))

    def __repr__(self) -> str:
        return f"ScaledSeries({self.parts!r}, guessed={self.guessed})"

    def _by_parts(self, linear: Callable[[Series], Series]) -> Series | ScaledSeries:
        return self.of(((c, linear(f)) for c, f in self.parts), self.guessed)

    def _bilinear(
        self, operation: Callable[[Series, Series], Series], other: object
    ) -> Series | ScaledSeries:
        pairs = product(self.parts, _parts(other))
        return self.of(((c * d, operation(f, g)) for (c, f), (d, g) in pairs), self.guessed)


def _with_atoms(parts: _Parts) -> Series:
    multiples: list[Series] = [f * scalar_of(c) for c, f in parts]
    return reduce(add, multiples)


def operand_expression(operand: object, letter: str = "x") -> Any:
    """In SymPy, with a plain symbol for the variable."""
    if isinstance(operand, DifferentialOperator):
        f, x = rational_operand(operand, "x"), sympy.Symbol(letter)
        return polynomial(f.numerator, x) / polynomial(f.denominator, x)
    is_value = isinstance(operand, Holonomic)
    expression = operand.as_expr(sympy.Symbol(letter)) if is_value else expression_of(operand)  # type: ignore[attr-defined]
    return expression.xreplace(
        {s: sympy.Symbol(letter) for s in expression.free_symbols if s.name == letter}
    )


def _read(expression: Any) -> Series | ScaledSeries:
    node = with_parameters(SympyReader()(expression), ["x"], Given(), text=False)
    problem = initial_value_problem(node, "x", Scope("x").sequence_of)
    return ScaledSeries.solving(*problem, tree.is_guessed(node))


def _parts(operand: Any) -> _Parts:
    """Those of a series, or of a SymPy expression in x."""
    value = (
        operand.series() if isinstance(operand, PowerSeries) else _read(operand_expression(operand))
    )
    return value.parts if isinstance(value, ScaledSeries) else [(sympy.S.One, value)]
