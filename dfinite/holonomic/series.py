"""A differential equation with its initial values: one power series, as a value, with the closure
properties of Stanley (1980).

A differential equation is an identity between series, so a derived one needs no range. The
initial values are the coefficients at its own exponents, computed from truncations.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice
from types import MappingProxyType
from typing import Any, ClassVar, cast

from flint import fmpq, fmpq_poly, fmpz_mpoly_ctx, fmpz_poly

from dfinite import budget
from dfinite._guess import substituted as truncated_composition
from dfinite.budget import IN_FORCE, Limits, report
from dfinite.errors import InputError, UndecidedError
from dfinite.holonomic.base import PowerSeries
from dfinite.holonomic.branches import expand
from dfinite.holonomic.conversions import coefficient_recurrence, free_indices
from dfinite.holonomic.equality import Comparison
from dfinite.holonomic.function_field import substituted
from dfinite.holonomic.recurrence import Recurrence
from dfinite.holonomic.unrolling import KnownTerms, require_reachable, unroll
from dfinite.ore.operands import indexed, is_scaled, is_sympy, rational_operand
from dfinite.ore.operators import DifferentialOperator
from dfinite.ore.powers import repeated, require_low_order
from dfinite.rings.numbers import Number, bounded_exponent, decimal, exact, plain, whole
from dfinite.rings.polynomials import shifted, valuation
from dfinite.rings.rational_function import RationalFunction, over_common_denominator

_D = DifferentialOperator([0, 1])


@dataclass(frozen=True, init=False, repr=False)
class Series(PowerSeries):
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
        given |= dict.fromkeys(range(-order, 0), fmpq())
        stream = unroll(polynomials, given, -order, -order)
        term = KnownTerms(stream, -order)
        term(max(given, default=-1))  # Reaching the given coefficients checks them.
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
            a.generating_operator(0), lambda n: fmpq_poly([*map(term, range(n))]), a.guessed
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

    @property
    def remark(self) -> str | None:
        """Why the series is 0, if its equation has solutions but no other power series among them.

        A solution that starts with x^r has an exponent r, a root of the indicial polynomial.
        """
        if self._initial or not self.order:
            return None
        *lower, leading = coefficient_recurrence(self.polynomials)
        factors = [p for p, _ in shifted(leading, -len(lower)).factor()[1]]
        rational = sorted((fmpq(-p[0], p[1]) for p in factors if p.degree() == 1), reverse=True)
        ring, names = fmpz_mpoly_ctx.get(("r",)), [*map(str, rational)]
        for p in (p for p in factors if p.degree() > 1):
            names.append(f"the roots of {ring.from_dict({(i,): p[i] for i in range(len(p))})}")
        if len(names) > 1:
            names[-2:] = [" and ".join(names[-2:])]
        cause = f"the exponents at 0 are {', '.join(names)}"
        if len(factors) == len(rational) < 2:
            cause = (
                f"the only exponent at 0 is {names[0]}" if names else "there is no exponent at 0"
            )
        return f"0 is the only power series solution: {cause}"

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

    def _series_or_rational(self, other: object) -> Series | RationalFunction:
        if isinstance(other, Recurrence):
            raise InputError("a sequence and a power series cannot be combined")
        if is_scaled(other):
            raise UndecidedError("a series with irrational coefficients is not supported here")
        return other.series() if isinstance(other, PowerSeries) else rational_operand(other, "x")

    def _operand(self, other: object) -> Series:
        value = self._series_or_rational(other)
        return Series(_D, [1])._scaled(value) if isinstance(value, RationalFunction) else value

    def _scaled(self, factor: RationalFunction) -> Series:
        if not factor:
            return Series([1], guessed=self.guessed)
        pole = valuation(factor.denominator)
        if (self.truncation(pole) * factor.numerator).truncate(pole):
            raise InputError("the result has a pole at 0, so it is not a power series")
        curve = [fmpz_poly([-1]), factor.denominator.right_shift(pole)]

        def truncation(n: int) -> fmpq_poly:
            top = (self.truncation(n + pole) * factor.numerator).right_shift(pole)
            return top.mul_low(expand(curve, [], n), n)

        return self.from_truncations(self.operator / factor, truncation, self.guessed)

    def __add__(self, other: Any) -> Series:
        if is_scaled(other):
            return NotImplemented
        g = self._operand(other)
        return self.from_truncations(
            self.operator.lclm(g.operator),
            lambda n: self.truncation(n) + g.truncation(n),
            self.guessed or g.guessed,
        )

    def __mul__(self, other: Any) -> Series:
        if is_scaled(other):
            return NotImplemented
        if isinstance(g := self._series_or_rational(other), RationalFunction):
            return self._scaled(g)
        return self.from_truncations(
            self.operator.symmetric_product(g.operator),
            lambda n: self.truncation(n).mul_low(g.truncation(n), n),
            self.guessed or g.guessed,
        )

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Series:
        return self * -1

    def __sub__(self, other: object) -> Series:
        return NotImplemented if is_scaled(other) else self + -self._operand(other)

    def __rsub__(self, other: object) -> Series:
        return -self + other

    def __truediv__(self, other: object) -> Series:
        """f/r, for a rational function r that leaves no pole at 0."""
        if not isinstance(divisor := self._series_or_rational(other), RationalFunction):
            raise UndecidedError("division by a series is not supported: it is rarely D-finite")
        if not divisor:
            raise InputError("the divisor is zero")
        return self._scaled(divisor**-1)

    def __rtruediv__(self, other: object) -> Series:
        return self._operand(other) / self

    def __pow__(self, exponent: int) -> Series:
        if (exponent := bounded_exponent(exponent)) < 0:
            raise UndecidedError(
                "a negative power of a series is not supported: it is rarely D-finite"
            )
        if self.order > 1:
            # With two independent solutions y and z, all the y^i·z^(exponent-i) are independent.
            require_low_order(exponent)
        if self.order == 2 and exponent > 2:
            return self.from_truncations(
                _symmetric_power(self.operator, exponent),
                lambda n: self.truncation(n).pow_trunc(exponent, n),
                self.guessed,
            )
        return (
            repeated(Series.__mul__, self, exponent, lambda g: g.order)
            if exponent
            else self._operand(1)
        )

    def derivative(self) -> Series:
        operator = self.operator.annihilator_of(_D)
        return self.from_truncations(
            operator, lambda n: self.truncation(n + 1).derivative(), self.guessed
        )

    def integral(self) -> Series:
        """The integral from 0 to x."""
        return self.from_truncations(
            self.operator * _D, lambda n: self.truncation(n).integral(), self.guessed
        )

    def image_under(self, operator: DifferentialOperator) -> Series:
        """Σ c_i(x)·f^(i), which is `operator(f)`. The terms may have poles at 0 that cancel."""
        if not isinstance(operator, DifferentialOperator):
            raise InputError("only a differential operator acts on a power series")
        if not operator:
            return self * 0
        polynomials, common = over_common_denominator(operator.coefficients)
        cleared = DifferentialOperator(polynomials)

        def truncation(n: int) -> fmpq_poly:
            return fmpq_poly([*map(exact, cleared.on_terms(self.terms(n + cleared.order)))])

        image = self.from_truncations(
            self.operator.annihilator_of(cleared), truncation, self.guessed
        )
        return image / common

    def compose(self, inner: Any) -> Series:
        """f(g(x)), for a rational function or an `AlgebraicSeries` g with g(0) = 0."""
        if isinstance(inner, Series) or (is_sympy(inner) and not inner.is_rational_function()):
            raise UndecidedError(
                "the inner series must be a rational function or an AlgebraicSeries; "
                "dfinite.series(f.as_expr(g)) substitutes a g written with radicals"
            )
        if isinstance(inner, PowerSeries) and inner.kind == "algebraic":
            g: Any = inner
            curve, truncation, guessed = g.polynomials, g.truncation, g.guessed
        else:
            rational = rational_operand(inner, "x")
            if not rational.denominator[0]:
                raise InputError("the inner series must vanish at 0, where it has a pole")
            curve, guessed = [-rational.numerator, rational.denominator], False
            truncation = partial(expand, curve, [])
        if truncation(1):
            raise InputError(f"the inner series must vanish at 0, where it is {truncation(1)}")
        return self.from_truncations(
            substituted(self.operator, curve) if curve[0] else _D,
            lambda n: truncated_composition(self.truncation(n).coeffs(), truncation(n), n),
            self.guessed or guessed,
        )

    def hadamard(self, other: Any) -> Series:
        """Σ a(n)·b(n)·xⁿ."""
        if is_scaled(other):
            return cast("Series", other.hadamard(self))
        return self.from_recurrence(self.recurrence * self._operand(other).recurrence)

    def borel(self) -> Series:
        """Σ a(n)·xⁿ/n!."""
        return self.hadamard(Series([-1, 1], [1]))

    def laplace(self) -> Series:
        """Σ n!·a(n)·xⁿ, the inverse of `borel`. It need not converge."""
        return self.from_recurrence(self.recurrence / Series([-1, 1], [1]).recurrence)

    @budget.scoped
    def desingularized(self, *, limits: Limits = IN_FORCE) -> Series:
        """The same series, by an equation with no apparent singularity."""
        return self.from_truncations(self.operator.desingularized(), self.truncation, self.guessed)

    @budget.scoped
    def least_degree(self, order: int, *, limits: Limits = IN_FORCE) -> Series:
        """The same series, by the left multiple of least degree with at most this order."""
        return self.from_truncations(
            self.operator.least_degree(order), self.truncation, self.guessed
        )

    @budget.scoped
    def compare(self, other: Any, *, limits: Limits = IN_FORCE) -> Comparison:
        """Prove that two series are equal, or find the first exponent at which they differ."""
        if is_scaled(other):
            converse: Comparison = other.compare(self)
            return replace(converse, left=converse.right, right=converse.left)
        g = self._operand(other)

        def bound() -> int:
            common = self.operator.lclm(g.operator).polynomials()
            return max(free_indices(coefficient_recurrence(common)), default=-1) + 1

        return self.recurrence._decide(g.recurrence, bound)

    def __repr__(self) -> str:
        rows = ", ".join(f"[{', '.join(map(decimal, p.coeffs()))}]" for p in self.polynomials)
        initial = ", ".join(f"{n}: '{decimal(term)}'" for n, term in self._initial)
        return f"Series([{rows}], {{{initial}}}, guessed={self.guessed})"


def _symmetric_power(operator: DifferentialOperator, m: int) -> DifferentialOperator:
    """For D² + a·D + b, it is L_(m+1) in L_(i+1) = (D + i·a)·L_i + i·(m-i+1)·b·L_(i-1), with
    L_0 = 1 and L_1 = D (Bronstein, Mulders and Weil, 1997)."""
    b, a, _ = (c / operator.coefficients[-1] for c in operator.coefficients)
    previous, current = DifferentialOperator([1]), _D
    for i in range(1, m + 1):
        report("multiplying series", i - 1, m)
        following = _D * current + current.scaled(a * i) + previous.scaled(b * (i * (m - i + 1)))
        previous, current = current, following
    return current.primitive()
