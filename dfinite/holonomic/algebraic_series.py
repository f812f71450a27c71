"""A polynomial equation with the first coefficients of a root: one power series, as a value."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, ClassVar

from flint import fmpq, fmpq_poly, fmpz_poly

from dfinite._guess import Fit, Question, guess
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import InputError
from dfinite.holonomic.base import PowerSeries
from dfinite.holonomic.branches import expand, irreducible_curves, isolate
from dfinite.holonomic.equality import Comparison
from dfinite.holonomic.function_field import substituted
from dfinite.holonomic.sequences import Series
from dfinite.ore.operands import listed, polynomial_coefficients
from dfinite.ore.operators import DifferentialOperator
from dfinite.rings.numbers import Number, decimal, exact, natural, python_number
from dfinite.rings.polynomials import cleared


@dataclass(frozen=True, init=False, repr=False)
class AlgebraicSeries(PowerSeries):
    """The power series y with Σ_i p_i(x)·y^i = 0 that begins with the coefficients `initial`.

    `coefficients[i]` is p_i, constant term first. The equation is cut down to the irreducible
    factor that y satisfies, and redundant coefficients are checked and dropped, so equal series
    compare equal.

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
        given = [exact(c) for c in listed(initial, "the initial values")]

        def term(n: int) -> fmpq:
            if n >= len(given):
                raise InputError(
                    f"the coefficient of x^{n} is not given, and several branches agree below it"
                )
            return given[n]

        curve, _ = isolate(irreducible_curves(cleared(polynomials)), term)
        _, needed = isolate([curve], term)
        vars(self).update(
            coefficients=tuple(tuple(map(int, p.coeffs())) for p in curve),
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
        return tuple(fmpz_poly(list(p)) for p in self.coefficients)

    def truncation(self, precision: int) -> fmpq_poly:
        """The series modulo x^precision."""
        return expand(self.polynomials, [exact(c) for c in self._initial], precision)

    def terms(self, count: int) -> list[Number]:
        """The first `count` coefficients."""
        branch = self.truncation(count := natural(count, "the number of terms"))
        return [python_number(branch[n]) for n in range(count)]

    def series(self) -> Series:
        """The same series, by its linear differential equation of least order (Comtet, 1964)."""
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
        return self.series().compare(other, limits=limits)

    def _sympy_term(self, unknown: Any, variable: Any, i: int) -> Any:
        return unknown(variable) ** i

    def __repr__(self) -> str:
        rows = ", ".join(f"[{', '.join(map(decimal, p))}]" for p in self.coefficients)
        initial = ", ".join(f"'{decimal(c)}'" for c in self._initial)
        return f"AlgebraicSeries([{rows}], [{initial}], guessed={self.guessed})"


def algebraic_equation(f: Series) -> tuple[fmpz_poly, ...] | None:
    """The minimal polynomial of a series, guessed from its first terms and then proved.

    None says only that there is no small one.
    """
    term = f.recurrence.known_terms()
    for count in (40, 160):
        fit = guess([*map(term, range(count))], Question("algebraic", max_order=12))
        if isinstance(fit, Fit):
            with suppress(InputError):
                root = AlgebraicSeries.from_terms(fit.coefficients, term)
                if root.compare(f).equal:
                    return root.polynomials
    return None
