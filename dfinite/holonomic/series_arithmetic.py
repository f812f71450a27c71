"""Operations on power series (Stanley, 1980). These functions are methods of `Series`.

A differential equation is an identity between series, so a derived one needs no range. The
initial values are the coefficients at its own exponents, computed from truncations.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, cast

from flint import fmpq_poly, fmpz_poly

from dfinite import budget
from dfinite._guess import substituted as truncated_composition
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import InputError, UndecidedError
from dfinite.holonomic.branches import expand
from dfinite.holonomic.function_field import substituted
from dfinite.ore.operands import bounded_exponent, is_scaled, is_sympy, rational_operand, repeated
from dfinite.ore.operators import DifferentialOperator
from dfinite.ore.power_sizes import require_low_order
from dfinite.rings.numbers import exact
from dfinite.rings.polynomials import valuation
from dfinite.rings.rational_function import RationalFunction, over_common_denominator

if TYPE_CHECKING:
    from dfinite.holonomic.series import Series

_D = DifferentialOperator([0, 1])


def operand(f: Series, other: object) -> Series:
    """A series as it is, or an algebraic series or a rational function as a series."""
    value = _series_or_rational(f, other)
    return _scaled(type(f)(_D, [1]), value) if isinstance(value, RationalFunction) else value


def add(f: Series, other: Any) -> Series:
    if is_scaled(other):
        return cast("Series", other + f)
    g = operand(f, other)
    return f.from_truncations(
        f.operator.lclm(g.operator),
        lambda n: f.truncation(n) + g.truncation(n),
        f.guessed or g.guessed,
    )


def multiply(f: Series, other: Any) -> Series:
    if is_scaled(other):
        return cast("Series", other * f)
    if isinstance(g := _series_or_rational(f, other), RationalFunction):
        return _scaled(f, g)
    return f.from_truncations(
        f.operator.symmetric_product(g.operator),
        lambda n: f.truncation(n).mul_low(g.truncation(n), n),
        f.guessed or g.guessed,
    )


def negate(f: Series) -> Series:
    return multiply(f, -1)


def subtract(f: Series, other: Any) -> Series:
    return add(f, -other if is_scaled(other) else negate(operand(f, other)))


def subtract_from(f: Series, other: object) -> Series:
    return add(negate(f), other)


def divide(f: Series, other: object) -> Series:
    """f/r, for a rational function r that leaves no pole at 0."""
    if not isinstance(divisor := _series_or_rational(f, other), RationalFunction):
        raise UndecidedError("division by a series is not supported: it is rarely D-finite")
    if not divisor:
        raise InputError("the divisor is zero")
    return _scaled(f, divisor**-1)


def divide_into(f: Series, other: object) -> Series:
    return divide(operand(f, other), f)


def power(f: Series, exponent: int) -> Series:
    if (exponent := bounded_exponent(exponent)) < 0:
        raise UndecidedError("a negative power of a series is not supported: it is rarely D-finite")
    if f.order > 1:
        # With two independent solutions y and z, all the y^i·z^(exponent-i) are independent.
        require_low_order(exponent)
    if f.order == 2 and exponent > 2:
        return f.from_truncations(
            _symmetric_power(f.operator, exponent),
            lambda n: f.truncation(n).pow_trunc(exponent, n),
            f.guessed,
        )
    return repeated(multiply, f, exponent, lambda g: g.order) if exponent else operand(f, 1)


def _symmetric_power(operator: DifferentialOperator, m: int) -> DifferentialOperator:
    """For D² + a·D + b, it is L_(m+1) in L_(i+1) = (D + i·a)·L_i + i·(m-i+1)·b·L_(i-1), with
    L_0 = 1 and L_1 = D (Bronstein, Mulders and Weil, 1997)."""
    b, a, _ = (c / operator.coefficients[-1] for c in operator.coefficients)
    previous, current = DifferentialOperator([1]), _D
    for i in range(1, m + 1):
        following = _D * current + current.scaled(a * i) + previous.scaled(b * (i * (m - i + 1)))
        previous, current = current, following
    return current.primitive()


def derivative(f: Series) -> Series:
    operator = f.operator.annihilator_of(_D)
    return f.from_truncations(operator, lambda n: f.truncation(n + 1).derivative(), f.guessed)


def image_under(f: Series, operator: DifferentialOperator) -> Series:
    """Σ c_i(x)·f^(i), which is `operator(f)`. The terms may have poles at 0 that cancel."""
    if not isinstance(operator, DifferentialOperator):
        raise InputError("only a differential operator acts on a power series")
    if not operator:
        return multiply(f, 0)
    polynomials, common = over_common_denominator(operator.coefficients)
    cleared = DifferentialOperator(polynomials)

    def truncation(n: int) -> fmpq_poly:
        return fmpq_poly([*map(exact, cleared.on_terms(f.terms(n + cleared.order)))])

    image = f.from_truncations(f.operator.annihilator_of(cleared), truncation, f.guessed)
    return divide(image, common)


def integral(f: Series) -> Series:
    """The integral from 0 to x."""
    return f.from_truncations(f.operator * _D, lambda n: f.truncation(n).integral(), f.guessed)


def compose(f: Series, inner: Any) -> Series:
    """f(g(x)), for a rational function or an `AlgebraicSeries` g with g(0) = 0."""
    from dfinite.holonomic.algebraic_series import AlgebraicSeries

    if isinstance(inner, type(f)) or (is_sympy(inner) and not inner.is_rational_function()):
        raise UndecidedError(
            "the inner series must be a rational function or an AlgebraicSeries; "
            "dfinite.series(f.as_expr(g)) substitutes a g written with radicals"
        )
    if not isinstance(inner, AlgebraicSeries):
        rational = rational_operand(inner, "x")
        if not rational.denominator[0]:
            raise InputError("the inner series must vanish at 0, where it has a pole")
        inner = AlgebraicSeries([-rational.numerator, rational.denominator])
    if inner.truncation(1):
        raise InputError(f"the inner series must vanish at 0, where it is {inner.truncation(1)}")
    return f.from_truncations(
        substituted(f.operator, inner.polynomials) if inner.polynomials[0] else _D,
        lambda n: truncated_composition(f.truncation(n).coeffs(), inner.truncation(n), n),
        f.guessed or inner.guessed,
    )


def hadamard(f: Series, other: Any) -> Series:
    """Σ a(n)·b(n)·xⁿ."""
    if is_scaled(other):
        return cast("Series", other.hadamard(f))
    return f.from_recurrence(f.recurrence * operand(f, other).recurrence)


def borel(f: Series) -> Series:
    """Σ a(n)·xⁿ/n!."""
    return hadamard(f, type(f)([-1, 1], [1]))


def laplace(f: Series) -> Series:
    """Σ n!·a(n)·xⁿ, the inverse of `borel`. It need not converge."""
    return f.from_recurrence(f.recurrence / type(f)([-1, 1], [1]).recurrence)


@budget.scoped
def desingularized(f: Series, *, limits: Limits = IN_FORCE) -> Series:
    """The same series, by an equation with no apparent singularity."""
    return f.from_truncations(f.operator.desingularized(), f.truncation, f.guessed)


@budget.scoped
def least_degree(f: Series, order: int, *, limits: Limits = IN_FORCE) -> Series:
    """The same series, by the left multiple of least degree among those of at most this order."""
    return f.from_truncations(f.operator.least_degree(order), f.truncation, f.guessed)


def _series_or_rational(f: Series, other: object) -> Series | RationalFunction:
    from dfinite.holonomic.algebraic_series import AlgebraicSeries

    if isinstance(other, type(f.recurrence)):
        raise InputError("a sequence and a power series cannot be combined")
    if is_scaled(other):
        raise UndecidedError("a series with irrational coefficients is not supported here")
    if isinstance(other, AlgebraicSeries):
        return other.series()
    return other if isinstance(other, type(f)) else rational_operand(other, "x")


def _scaled(f: Series, factor: RationalFunction) -> Series:
    if not factor:
        return type(f)([1], guessed=f.guessed)
    pole = valuation(factor.denominator)
    if (f.truncation(pole) * factor.numerator).truncate(pole):
        raise InputError("the result has a pole at 0, so it is not a power series")
    curve = [fmpz_poly([-1]), factor.denominator.right_shift(pole)]

    def truncation(n: int) -> fmpq_poly:
        top = (f.truncation(n + pole) * factor.numerator).right_shift(pole)
        return top.mul_low(expand(curve, [], n), n)

    return f.from_truncations(f.operator / factor, truncation, f.guessed)
