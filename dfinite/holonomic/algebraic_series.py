"""A polynomial equation with the first coefficients of a root: one power series, as a value."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce
from types import MappingProxyType
from typing import Any, ClassVar

from flint import fmpq, fmpq_poly, fmpz_poly

from dfinite._guess import Fit, Question, guess
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import InputError
from dfinite.holonomic.base import PowerSeries
from dfinite.holonomic.branches import expand, irreducible_curves, isolate, local_equation
from dfinite.holonomic.equality import Comparison
from dfinite.holonomic.function_field import substituted
from dfinite.holonomic.sequences import Series
from dfinite.ore.operands import listed, polynomial_coefficients
from dfinite.ore.operators import DifferentialOperator
from dfinite.rings.numbers import (
    Number,
    assignment,
    decimal,
    natural,
    public_number,
    python_number,
    scalar,
)
from dfinite.rings.parameters import Parametric, parameters_of, specialised
from dfinite.rings.polynomials import cleared, integer_polynomial, rational_polynomial


@dataclass(frozen=True, init=False, repr=False)
class AlgebraicSeries(PowerSeries):
    """The power series y with Σ_i p_i(x)·y^i = 0 that begins with the coefficients `initial`.

    The equation is cut down to the irreducible factor that y satisfies, and redundant coefficients
    are checked and dropped, so equal series compare equal. Both may hold parameters, as SymPy's
    symbols.

    Args:
        coefficients: The list of the p_i, each constant term first.
        initial: The first coefficients of y, enough to tell it from the other power series that
            solve the equation.
        guessed: Whether the equation is only a guess. What is computed from it is marked so too.

    Example:
        >>> from dfinite import AlgebraicSeries
        >>> AlgebraicSeries([1, -1, [0, 1]]).terms(6)
        [1, 1, 2, 5, 14, 42]
    """

    kind: ClassVar[str] = "algebraic"
    coefficients: tuple[tuple[int, ...], ...]
    _initial: tuple[Number, ...]
    guessed: bool

    def __init__(
        self,
        coefficients: Iterable[object],
        initial: Iterable[object] = (),
        *,
        guessed: bool = False,
    ) -> None:
        polynomials = polynomial_coefficients(coefficients, "x")
        if not any(polynomials[1:]):
            raise InputError("the algebraic equation does not involve the series")
        given: list[fmpq] = [scalar(c) for c in listed(initial, "the initial values")]

        def term(n: int) -> fmpq:
            if n >= len(given):
                raise InputError(
                    f"the coefficient of x^{n} is not given, and several branches agree below it"
                )
            return given[n]

        curve, _ = isolate(irreducible_curves(cleared(polynomials)), term)
        _, needed = isolate([curve], term)
        vars(self).update(
            coefficients=tuple(
                tuple(c if isinstance(c, Parametric) else int(c) for c in p.coeffs()) for p in curve
            ),
            _initial=tuple(map(python_number, given[:needed])),
            guessed=guessed,
        )
        branch = self.truncation(len(given))
        for n, c in enumerate(given):
            if branch[n] != c:
                raise InputError(f"the given coefficient of x^{n} contradicts the equation")

    @classmethod
    def from_terms(
        cls, polynomials: Sequence[fmpz_poly], term: Callable[[int], fmpq], *, guessed: bool = False
    ) -> AlgebraicSeries:
        """The series with coefficients `term`, which is known to be a root."""
        curve, needed = isolate(irreducible_curves(polynomials), term)
        return cls(curve, map(term, range(needed)), guessed=guessed)

    @property
    def initial(self) -> Mapping[int, Number]:
        """The first coefficients, as many as tell the series from the other branches."""
        return MappingProxyType(dict(enumerate(self._initial)))

    @property
    def polynomials(self) -> tuple[fmpz_poly, ...]:
        """The coefficients as FLINT polynomials."""
        return tuple(map(integer_polynomial, self.coefficients))

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of those in the equation and the first coefficients."""
        return tuple(parameters_of(*self.polynomials, *self._initial))

    def subs(
        self, values: Mapping[Any, object] | None = None, /, **named: object
    ) -> AlgebraicSeries:
        """With values for parameters in each coefficient, one after another.

        Args:
            values: A dict from parameters, or their names, to values.
            **named: The same as keywords.

        Returns:
            The `AlgebraicSeries` at these values.

        Example:
            >>> from dfinite import AlgebraicSeries
            >>> from sympy.abc import t
            >>> AlgebraicSeries([1, -1, [0, t]]).subs(t=2).terms(4)
            [1, 2, 8, 40]
        """
        return reduce(AlgebraicSeries._specialised, assignment(values, named).items(), self)

    def _specialised(self, pair: tuple[str, Any]) -> AlgebraicSeries:
        value, start = dict([pair]), [*map(scalar, self._initial)]
        curve = cleared([rational_polynomial(specialised(p, value)) for p in self.polynomials])
        with suppress(ZeroDivisionError):
            special = [specialised(c, value) for c in start]
            if specialised(local_equation(self.polynomials, start)[1][0], value):
                return AlgebraicSeries(curve, special, guessed=self.guessed)
        # Branches meet at this value, and a late coefficient may have a pole there.
        term = self.series().recurrence.subs(value).known_terms()
        return self.from_terms(curve, term, guessed=self.guessed)

    def truncation(self, precision: int) -> fmpq_poly:
        """The series modulo x^precision."""
        return expand(self.polynomials, [scalar(c) for c in self._initial], precision)

    def terms(self, count: int) -> list[Number]:
        """The first coefficients.

        Args:
            count: The number of coefficients.

        Returns:
            A list of `int` and `Fraction`, or with parameters of SymPy expressions.

        Example:
            >>> from dfinite import AlgebraicSeries
            >>> AlgebraicSeries([1, -1, 0, [0, 1]]).terms(5)
            [1, 1, 3, 12, 55]
        """
        branch = self.truncation(count := natural(count, "the number of terms"))
        return [public_number(branch[n]) for n in range(count)]

    def series(self) -> Series:
        """The same series, by its linear differential equation of least order (Comtet, 1964).

        Returns:
            A `Series`.

        Example:
            >>> from dfinite import AlgebraicSeries
            >>> AlgebraicSeries([-1, 0, [1, -4]], [1]).series().operator
            (4*x-1)*D + 2
        """
        # The series is f(y) for f = x, which solves x·f' = f.
        operator = DifferentialOperator([1])
        if any(self.coefficients[0]):
            operator = substituted(DifferentialOperator([-1, [0, 1]]), self.polynomials)
        return Series.from_truncations(operator, self.truncation, self.guessed)

    def __neg__(self) -> Series:
        return -self.series()

    def __add__(self, other: object) -> Series:
        return self.series() + other

    def __mul__(self, other: object) -> Series:
        return self.series() * other

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: object) -> Series:
        return self.series() - other

    def __rsub__(self, other: object) -> Series:
        return -self + other

    def __truediv__(self, other: object) -> Series:
        return self.series() / other

    def __pow__(self, exponent: int) -> Series:
        return self.series() ** exponent

    def __getitem__(self, exponent: int) -> Number:
        return self.series()[exponent]

    def __iter__(self) -> Iterator[Number]:
        return iter(self.series())

    def image_under(self, operator: DifferentialOperator) -> Series:
        return self.series().image_under(operator)

    def compare(self, other: object, *, limits: Limits = IN_FORCE) -> Comparison:
        """Prove that two series are equal, or find the first exponent at which they differ.

        Args:
            other: The second series, algebraic or not.
            limits: A `Limits` on time and size, in place of those in force.

        Returns:
            A `Comparison`, which is true if they are equal.

        Example:
            >>> from dfinite import AlgebraicSeries, series
            >>> AlgebraicSeries([1, -1, [0, 1]]).compare(series("2/(1 + sqrt(1-4x))")).proved
            True
        """
        return self.series().compare(other, limits=limits)

    def _sympy_term(self, unknown: Any, variable: Any, i: int) -> Any:
        return unknown(variable) ** i

    def __repr__(self) -> str:
        rows = ", ".join(f"[{', '.join(map(decimal, p))}]" for p in self.coefficients)
        initial = ", ".join(
            str(c) if isinstance(c, Parametric) else f"'{decimal(c)}'" for c in self._initial
        )
        return f"AlgebraicSeries([{rows}], [{initial}], guessed={self.guessed})"


def algebraic_equation(f: Series) -> tuple[fmpz_poly, ...] | None:
    """The minimal polynomial of a series, guessed from its first terms and then proved.

    None says only that there is no small one, or that there are parameters.
    """
    if f.parameters:
        return None
    term = f.recurrence.known_terms()
    for count in (40, 160):
        fit = guess([*map(term, range(count))], Question("algebraic", max_order=12))
        if isinstance(fit, Fit):
            with suppress(InputError):
                root = AlgebraicSeries.from_terms(fit.coefficients, term)
                if root.compare(f).equal:
                    return root.polynomials
    return None
