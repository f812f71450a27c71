"""Shift operators over Q(n) and differential operators over Q(x): the non-commutative polynomials
of Ore (1933). SymPy is imported only for its own expressions."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count, islice, zip_longest
from math import comb
from random import Random
from typing import Any, ClassVar, Self, overload

from flint import fmpq_poly, fmpz_poly

from dfinite import budget
from dfinite.budget import IN_FORCE, Limits, report
from dfinite.errors import InputError, excerpt
from dfinite.ore.companion import Stride
from dfinite.ore.left_multiples import candidate_multiples
from dfinite.ore.operands import coefficient, is_solution, listed, rational_operand
from dfinite.ore.powers import repeated, require_low_order, require_small_power
from dfinite.printable import Printable
from dfinite.rings.atoms import is_integer
from dfinite.rings.dependence import first_relation
from dfinite.rings.numbers import (
    Number,
    assignment,
    bounded_exponent,
    exact,
    public_number,
    require_numbers,
    scalar,
    whole,
)
from dfinite.rings.parameters import parameters_of, stated
from dfinite.rings.polynomials import (
    bezout,
    common_factor,
    gcd,
    polynomial_of,
    primitive,
    rational_polynomial,
    shifted,
)
from dfinite.rings.rational_function import (
    ONE,
    ZERO,
    RationalFunction,
    RationalFunctionOfX,
    over_common_denominator,
)

# Past this many times the order, doubling matrices beats reducing one shift after another.
_FAR_STEP = 4


@dataclass(frozen=True, init=False, repr=False, eq=False)
class OreOperator(Printable, ABC):
    """Σ c_i·∂^i. A subclass says how its generator ∂ acts on a product."""

    __slots__ = ("coefficients",)
    coefficients: tuple[RationalFunction, ...]
    field: ClassVar[type[RationalFunction]]
    variable: ClassVar[str]
    letter: ClassVar[str]
    # With this, SymPy leaves `expression * operator` to the operator.
    _op_priority = 20.0

    def __init__(self, coefficients: Iterable[object]) -> None:
        entries = [coefficient(c, self.variable) for c in listed(coefficients, "the coefficients")]
        while entries and not entries[-1]:
            entries.pop()
        object.__setattr__(self, "coefficients", tuple(map(self.field.of, entries)))

    @classmethod
    def generators(cls) -> tuple[Self, Self]:
        """The two operators from which the others are written as on paper.

        Returns:
            The pair (n, S) for `ShiftOperator`, and (x, D) for `DifferentialOperator`.

        Example:
            >>> from dfinite import DifferentialOperator, ShiftOperator
            >>> n, S = ShiftOperator.generators()
            >>> x, D = DifferentialOperator.generators()
            >>> S * n, D * x
            ((n+1)*S, x*D + 1)
        """
        return cls([[0, 1]]), cls([0, 1])

    @abstractmethod
    def _raised(self) -> Self:
        """∂·self."""

    @staticmethod
    @abstractmethod
    def _leibniz(k: int) -> list[tuple[int, int, int]]:
        """The triples (w, i, j) with ∂^k(f·g) = Σ w·∂^i(f)·∂^j(g)."""

    @abstractmethod
    def removal_order(self) -> int:
        """A bound on how far the order must rise for the apparent singularities to go."""

    @staticmethod
    @abstractmethod
    def _act(function: Any, k: int, symbol: Any) -> Any:
        """∂^k applied to a SymPy expression."""

    @abstractmethod
    def _on_rational(self, function: RationalFunction) -> RationalFunction: ...

    @abstractmethod
    def on_terms(self, terms: Sequence[object]) -> list[Number]: ...

    @property
    def order(self) -> int:
        """The highest power of S or D; -1 for the zero operator."""
        return len(self.coefficients) - 1

    @property
    def degree(self) -> int:
        """The highest degree of the coefficients of `primitive()`; -1 for the zero operator."""
        return max(p.degree() for p in self.polynomials()) if self else -1

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of those in the coefficients."""
        parts = (p for c in self.coefficients for p in (c.numerator, c.denominator))
        return tuple(parameters_of(*parts))

    def subs(self, values: Mapping[Any, object] | None = None, /, **named: object) -> Self:
        """With values for parameters, as in subs({a: 2}) or subs(a=2).

        Args:
            values: A dict from parameters, or their names, to values.
            **named: The same as keywords.

        Returns:
            The operator at these values.

        Example:
            >>> from dfinite import ShiftOperator
            >>> from sympy.abc import t
            >>> ShiftOperator([-t, 1]).subs(t=2)
            S - 2
        """
        given = assignment(values, named)
        try:
            return type(self)([c.subs(given) for c in self.coefficients])
        except ZeroDivisionError:
            raise InputError(f"the operator has a pole at {stated(given)}") from None

    def __bool__(self) -> bool:
        return bool(self.coefficients)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self.coefficients == other.coefficients

    def __hash__(self) -> int:
        return hash(self.coefficients)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.coefficients,)

    @overload
    def __call__(self, expression: RationalFunction) -> RationalFunction: ...

    @overload
    def __call__(self, expression: object, variable: Any = None) -> Any: ...

    def __call__(self, expression: Any, variable: Any = None) -> Any:
        """The image of a sequence, a series, a list of terms, or a rational or SymPy function.

        The variable of an expression need not be named if it has only one.
        """
        if isinstance(expression, RationalFunction):
            return self._on_rational(expression)
        if isinstance(expression, list | tuple):
            return self.on_terms(expression)
        if is_solution(expression):
            return expression.image_under(self)
        from dfinite.rings import sympy_forms

        function = sympy_forms.expression_of(expression)
        symbol = sympy_forms.variable_of(function, variable, self.variable, self.parameters)
        return sympy_forms.combination(
            self.coefficients, lambda k: self._act(function, k, symbol), symbol
        )

    def __repr__(self) -> str:
        return str(self)

    def as_rational(self, variable: str) -> RationalFunction:
        """An operator of order 0, as the function of `variable` by which it multiplies."""
        if self.order > 0 or self.variable != variable:
            raise InputError(
                f"the operator {excerpt(self)} is not a rational function of {variable}; "
                "A(f) applies an operator"
            )
        return next(iter(self.coefficients), ZERO)

    def _operand(self, other: object) -> Self:
        if isinstance(other, type(self)):
            return other
        if isinstance(other, OreOperator):
            raise InputError("a shift operator and a differential operator cannot be combined")
        return type(self)([rational_operand(other, self.variable)])

    def __neg__(self) -> Self:
        return type(self)(-c for c in self.coefficients)

    def __add__(self, other: object) -> Self:
        if is_solution(other):
            return NotImplemented
        pairs = zip_longest(self.coefficients, self._operand(other).coefficients, fillvalue=ZERO)
        return type(self)(a + b if a and b else a or b for a, b in pairs)

    __radd__ = __add__

    def __sub__(self, other: object) -> Self:
        return NotImplemented if is_solution(other) else self + -self._operand(other)

    def __rsub__(self, other: object) -> Self:
        return -self + other

    def scaled(self, factor: RationalFunction) -> Self:
        """factor·self."""
        return type(self)(factor * c for c in self.coefficients)

    def __mul__(self, other: object) -> Self:
        """The composition: (A·B)(a) = A(B(a))."""
        if is_solution(other):
            return NotImplemented
        product = type(self)([])
        multiples = self._operand(other)._multiples(self.order)
        for i, c in enumerate(self.coefficients):
            if c:
                report("multiplying operators", i, self.order)
                product += multiples[i].scaled(c)
        return product

    def __rmul__(self, other: object) -> Self:
        return self._operand(other) * self

    def __truediv__(self, other: object) -> Self:
        """self·(1/f), for a rational function f."""
        if is_solution(other):
            return NotImplemented
        return self * self._operand(other) ** -1

    def __rtruediv__(self, other: object) -> Self:
        return self._operand(other) * self**-1

    def __pow__(self, exponent: int) -> Self:
        exponent = bounded_exponent(exponent)
        require_small_power(self.coefficients, abs(exponent))
        if self.order == 0:
            return type(self)([self.coefficients[0] ** exponent])
        if exponent < 0:
            raise InputError(
                "only an operator of order 0 has an inverse; divmod divides the others"
            )
        numerators, common = over_common_denominator(self.coefficients)
        if all(p.degree() < 1 for p in [common, *numerators]):  # Constants commute with ∂.
            symbol = polynomial_of([p[0] for p in numerators]) / common[0]
            return type(self)((symbol**exponent).coeffs())
        power = type(self)([1])
        for done in range(exponent):
            report("a power of an operator", done, exponent)
            power = self * power
        return power

    def __divmod__(self, divisor: Self) -> tuple[Self, Self]:
        """Right division: self = quotient·divisor + remainder, of order below the divisor's."""
        if not (divisor := self._operand(divisor)):
            raise ZeroDivisionError("division by the zero operator")
        multiples = divisor._multiples(self.order - divisor.order)
        quotient, remainder = [ZERO] * len(multiples), self
        while (i := remainder.order - divisor.order) >= 0:
            report("dividing operators", len(multiples) - i - 1, len(multiples))
            quotient[i] = remainder.coefficients[-1] / multiples[i].coefficients[-1]
            remainder -= multiples[i].scaled(quotient[i])
        return type(self)(quotient), remainder

    def __floordiv__(self, divisor: Self) -> Self:
        return divmod(self, divisor)[0]

    def __mod__(self, divisor: Self) -> Self:
        """The remainder alone, found over one denominator, which spares most of the gcds."""
        if not (divisor := self._operand(divisor)):
            raise ZeroDivisionError("division by the zero operator")
        if self.order < divisor.order:
            return self
        rest, common = over_common_denominator(self.coefficients)
        for multiple in reversed(divisor.primitive()._multiples(self.order - divisor.order)):
            report("dividing operators", self.order + 1 - len(rest), self.order + 1 - divisor.order)
            *lower, leading = (c.numerator for c in multiple.coefficients)
            shared = common_factor(leading, top := rest.pop())
            mine, theirs = leading // shared, top // shared
            rest = [mine * a - theirs * b for a, b in zip(rest, lower, strict=True)]
            cancelled = gcd([common := common * mine, *rest])
            rest, common = [p // cancelled for p in rest], common // cancelled
        return type(self)(RationalFunction(p, common) for p in rest)

    def _multiples(self, highest: int) -> list[Self]:
        """self, ∂·self, …, ∂^highest·self."""
        multiples = [self]
        for _ in range(highest):
            multiples.append(multiples[-1]._raised())
        return multiples

    def polynomials(self) -> list[fmpz_poly]:
        """The coefficients of the primitive multiple of a non-zero operator over Z[n]."""
        return primitive(over_common_denominator(self.coefficients)[0])

    def primitive(self) -> Self:
        """The multiple whose coefficients are coprime integer polynomials.

        Returns:
            This operator, multiplied on the left by a rational function.

        Example:
            >>> from dfinite import ShiftOperator
            >>> n, S = ShiftOperator.generators()
            >>> (2*n*S - 4*n).primitive()
            S - 2
        """
        return type(self)(self.polynomials()) if self else self

    def remainders(self, of: object = 1) -> Iterator[list[RationalFunction]]:
        """The coefficients of ∂^k·of modulo self, for k = 0, 1, …, padded to self's order."""
        remainder = self._operand(of)
        while True:
            remainder %= self
            yield [*remainder.coefficients, *[ZERO] * (self.order - remainder.order - 1)]
            remainder = remainder._raised()

    def annihilator_of(self, image: Self) -> Self:
        """The operator of least order that kills image(f) for every solution f of this one.

        Args:
            image: An operator of the same kind.

        Returns:
            An operator whose order is at most that of this one.

        Example:
            >>> from dfinite import DifferentialOperator
            >>> x, D = DifferentialOperator.generators()
            >>> (D**2 - x).annihilator_of(D)
            x*D**2 - D - x**2
        """
        return type(self)(first_relation(self.remainders(image)))

    def gcrd(self, other: Self) -> Self:
        """The greatest common right divisor, whose solutions are those common to both.

        Args:
            other: An operator of the same kind.

        Returns:
            The divisor, with coprime integer polynomials as coefficients.

        Example:
            >>> from dfinite import ShiftOperator
            >>> n, S = ShiftOperator.generators()
            >>> (S**2 - 1).gcrd(S**2 - 3*S + 2)
            S - 1
        """
        a, b = self.primitive(), self._operand(other).primitive()
        while b:
            a, b = b, (a % b).primitive()
        return a

    def lclm(self, other: Self) -> Self:
        """The least common left multiple, which kills every sum of a solution of each.

        Args:
            other: An operator of the same kind.

        Returns:
            The multiple, with coprime integer polynomials as coefficients.

        Example:
            >>> from dfinite import ShiftOperator
            >>> n, S = ShiftOperator.generators()
            >>> (S - 2).lclm(S - 3)
            S**2 - 5*S + 6
        """
        low, high = sorted((self, self._operand(other)), key=lambda operator: operator.order)
        return (low.annihilator_of(high) * high).primitive() if low else low

    def symmetric_product(self, other: Self) -> Self:
        """The operator of least order that kills every product of a solution of each.

        Args:
            other: An operator of the same kind.

        Returns:
            An operator whose order is at most the product of the two orders.

        Example:
            >>> from dfinite import ShiftOperator
            >>> n, S = ShiftOperator.generators()
            >>> (S - 2).symmetric_product(S - n - 1)
            S - 2*(n+1)
        """
        other = self._operand(other)
        if not self or not other:
            return type(self)([])

        def products() -> Iterator[list[RationalFunction]]:
            mine, theirs = [], []
            for k, u, v in zip(count(), self.remainders(), other.remainders()):
                mine.append(u)
                theirs.append(v)
                terms = [([c * w for c in mine[i]], theirs[j]) for w, i, j in self._leibniz(k)]
                yield [
                    sum((a[s] * b[t] for a, b in terms if a[s] and b[t]), ZERO)
                    for s in range(self.order)
                    for t in range(other.order)
                ]

        return type(self)(first_relation(products()))

    @budget.scoped
    def desingularized(self, *, limits: Limits = IN_FORCE) -> Self:
        """A left multiple with polynomial coefficients, rid of the apparent singularities.

        The lclm with a generic operator of order k loses every factor of the leading coefficient
        that can be removed at order k (Chen, Kauers and Singer, 2016), and a Bézout relation drops
        the factors that it gains. The result is a left multiple even if the choice is not generic.

        Args:
            limits: A `Limits` on time and size, in place of those in force.

        Returns:
            An operator that has all the solutions of this one, and may have a higher order.

        Example:
            >>> from dfinite import DifferentialOperator
            >>> x, D = DifferentialOperator.generators()
            >>> (x*D - 1).desingularized()
            D**2
        """
        best = operator = self.primitive()
        if self.order < 1:
            return operator
        choices, bound = Random(0), operator.removal_order()
        budget.require("order", bound, "the rise in order that may be needed")
        for k in range(1, bound + 1):
            report("removing singularities", k - 1, bound)
            generic = type(self)([*(choices.randrange(1, 2**30) for _ in range(k)), 1])
            multiple = operator.lclm(generic)
            raised = best._multiples(multiple.order - best.order)
            common, s, t = bezout(multiple._leading(), raised[-1]._leading())
            if common.degree() < best._leading().degree():
                best = s * multiple + t * raised.pop()
                for lower in reversed(raised):
                    excess = best.coefficients[lower.order].as_polynomial() // lower._leading()
                    best -= excess * lower
                best = best.primitive()
        return best

    def _leading(self) -> fmpq_poly:
        return self.coefficients[-1].as_polynomial()

    @budget.scoped
    def least_degree(self, order: int, *, limits: Limits = IN_FORCE) -> Self:
        """The left multiple of least degree, among those up to some order.

        Args:
            order: The highest order that the multiple may have.
            limits: A `Limits` on time and size, in place of those in force.

        Returns:
            An operator with polynomial coefficients that has all the solutions of this one.

        Example:
            >>> from dfinite import ShiftOperator
            >>> n, S = ShiftOperator.generators()
            >>> (n*S - n - 1).least_degree(2)
            S**2 - 2*S + 1
        """
        if (order := whole(order, "the order")) < self.order:
            raise InputError(f"a left multiple has order at least {self.order}, not {order}")
        if self.order < 1:
            return self.primitive()
        require_numbers(self.parameters, "the multiple of least degree")
        budget.require("degree", order, "the order of the multiple")
        candidates = candidate_multiples(list(islice(self.remainders(), order + 1)), self.degree)
        return next(m for m in map(type(self), candidates) if not m % self).primitive()


class ShiftOperator(OreOperator):
    """Σ c_i(n)·S^i, which maps a(n) to Σ c_i(n)·a(n+i).

    The product of operators is their composition, and `divmod` divides on the right.

    Args:
        coefficients: The rational functions c_0, c_1, …. A list gives a polynomial, constant term
            first.

    Example:
        >>> from dfinite import ShiftOperator
        >>> n, S = ShiftOperator.generators()
        >>> (S - 2) * (n*S - 1)
        (n+1)*S**2 - (2*n+1)*S + 2
    """

    __slots__ = ()
    field, variable, letter = RationalFunction, "n", "S"

    def _raised(self) -> Self:
        return type(self)([ZERO, *(c.shifted(1) for c in self.coefficients)])

    @staticmethod
    def _leibniz(k: int) -> list[tuple[int, int, int]]:
        return [(1, k, k)]

    @staticmethod
    def _act(function: Any, k: int, symbol: Any) -> Any:
        return function.subs(symbol, symbol + k)

    def adjoint(self) -> Self:
        """The adjoint, shifted so that no power of S is negative.

        Returns:
            The operator S^order·Σ S^(-i)·c_i.

        Example:
            >>> from dfinite import ShiftOperator
            >>> n, S = ShiftOperator.generators()
            >>> (S - n).adjoint()
            -(n+1)*S + 1
        """
        return type(self)(c.shifted(k) for k, c in enumerate(reversed(self.coefficients)))

    def decimated(self, step: int, shift: int) -> Self:
        """The operator of least order that kills a(step·n + shift) for every solution a.

        Args:
            step: A positive integer.
            shift: Any integer.

        Returns:
            A `ShiftOperator` whose order is at most that of this one.

        Example:
            >>> from dfinite import ShiftOperator
            >>> n, S = ShiftOperator.generators()
            >>> (S**2 - S - 1).decimated(2, 0)
            S**2 - 3*S + 1
        """
        if bounded_exponent(step) < 1:
            raise InputError(f"the step of a subsequence must be positive, not {step}")
        remainders = (
            self._far_remainders(step)
            if 0 < _FAR_STEP * self.order < step
            else islice(self.remainders(), 0, None, step)
        )
        return type(self)(shifted(p, shift, step) for p in first_relation(remainders))

    def spread(self, period: int, residue: int) -> Self:
        """For the sequence with a(m) at the index period·m + residue, and zeros between."""
        index = fmpq_poly([-residue, 1]) / period
        coefficients = [fmpq_poly()] * (period * self.order + 1)
        coefficients[::period] = [rational_polynomial(p)(index) for p in self.polynomials()]
        return type(self)(coefficients)

    def _far_remainders(self, step: int) -> Iterator[list[RationalFunction]]:
        """1, S^step, S^(2·step), … modulo self, from products of the companion matrix."""
        lower = sum(map(bool, self.coefficients[:-1]))
        degree = step * self.degree * lower * (lower - 1)
        budget.require("degree", degree, "the degree that the subsequence may need")
        yield [ONE, *[ZERO] * (self.order - 1)]
        n = fmpz_poly([0, 1])
        stride = total = Stride.single(self.polynomials()).repeated(step, n)
        while True:
            yield [RationalFunction(p, total.denominator) for p in total.rows[0]]
            total = total.followed_by(stride, n)

    def removal_order(self) -> int:
        """A removable factor p of the leading coefficient has p(n+k) in the trailing one."""
        polynomials = self.polynomials()
        trailing = next(p for p in polynomials if p).factor()[1]
        gaps = [0]
        for p, _ in polynomials[-1].factor()[1]:
            d = p.degree()
            for q, _ in trailing:
                k = scalar(q[d - 1] - p[d - 1]) / (d * p[d])
                gaps += [int(k)] if is_integer(k) and shifted(p, int(k)) == q else []
        return max(gaps)

    def on_terms(self, terms: Sequence[object], offset: int = 0) -> list[Number]:
        """Apply the operator to the first terms of a sequence a.

        Args:
            terms: A list of consecutive terms.
            offset: The index of the first term.

        Returns:
            The list of Σ c_i(n)·a(n+i) for n = offset, offset+1, …, as far as the terms go.

        Example:
            >>> from dfinite import ShiftOperator
            >>> n, S = ShiftOperator.generators()
            >>> (S - 1).on_terms([0, 1, 4, 9, 16])
            [1, 3, 5, 7]
        """
        a, images = [scalar(term) for term in terms], []
        for k in range(len(a) - max(self.order, 0)):
            if not all(c.denominator(offset + k) for c in self.coefficients):
                raise InputError(f"the operator has a pole at n = {offset + k}")
            products = (c(offset + k) * a[k + i] for i, c in enumerate(self.coefficients))
            images.append(public_number(sum(products, exact(0))))
        return images

    def _on_rational(self, function: RationalFunction) -> RationalFunction:
        return sum((c * function.shifted(i) for i, c in enumerate(self.coefficients)), ZERO)


class DifferentialOperator(OreOperator):
    """Σ c_i(x)·D^i, which maps y to Σ c_i(x)·y^(i).

    The product of operators is their composition, and `divmod` divides on the right.

    Args:
        coefficients: The rational functions c_0, c_1, …. A list gives a polynomial, constant term
            first.

    Example:
        >>> from dfinite import DifferentialOperator
        >>> x, D = DifferentialOperator.generators()
        >>> D * x
        x*D + 1
    """

    __slots__ = ()
    field, variable, letter = RationalFunctionOfX, "x", "D"

    def _raised(self) -> Self:
        derived = type(self)(c.derivative() for c in self.coefficients)
        return derived + type(self)([ZERO, *self.coefficients])

    @staticmethod
    def _leibniz(k: int) -> list[tuple[int, int, int]]:
        return [(comb(k, i), i, k - i) for i in range(k + 1)]

    @staticmethod
    def _act(function: Any, k: int, symbol: Any) -> Any:
        return function.diff(symbol, k)

    def symmetric_power(self, m: int) -> Self:
        """An operator that kills the m-th power of each solution, for m ≥ 1.

        For D² + a·D + b, it is L_(m+1) in L_(i+1) = (D + i·a)·L_i + i·(m-i+1)·b·L_(i-1), with
        L_0 = 1 and L_1 = D (Bronstein, Mulders and Weil, 1997).
        """
        if self.order > 1:
            # With two independent solutions y and z, all the y^i·z^(m-i) are independent.
            require_low_order(m)
        if self.order != 2:
            return repeated(type(self).symmetric_product, self, m, lambda power: power.order)
        b, a, _ = (c / self.coefficients[-1] for c in self.coefficients)
        previous, current = type(self)([1]), type(self)([0, 1])
        for i in range(1, m + 1):
            report("multiplying series", i - 1, m)
            lower = current.scaled(a * i) + previous.scaled(b * (i * (m - i + 1)))
            previous, current = current, current._raised() + lower
        return current.primitive()

    def adjoint(self) -> Self:
        """The formal adjoint.

        Returns:
            The operator Σ (-D)^i·c_i.

        Example:
            >>> from dfinite import DifferentialOperator
            >>> x, D = DifferentialOperator.generators()
            >>> (x*D**2).adjoint()
            x*D**2 + 2*D
        """
        adjoint = type(self)([])
        for c in reversed(self.coefficients):
            adjoint = type(self)([c]) - adjoint._raised()
        return adjoint

    def removal_order(self) -> int:
        """The exponents at an apparent singularity skip no more integers than the Wronskian's
        order of vanishing there, which is the residue of -c_(order-1)/c_order."""
        ratio = -self.coefficients[-2] / self.coefficients[-1]
        orders = [0]
        for p, multiplicity in ratio.denominator.factor()[1]:
            if multiplicity == 1:
                top, bottom = (
                    rational_polynomial(q) % p
                    for q in (ratio.numerator, ratio.denominator.derivative())
                )
                residue = top.leading_coefficient() / bottom.leading_coefficient()
                orders += (
                    [int(residue.p)] if is_integer(residue) and top == residue * bottom else []
                )
        return max(orders)

    def on_terms(self, terms: Sequence[object]) -> list[Number]:
        """Apply the operator, whose coefficients must be polynomials, to a power series.

        Args:
            terms: A list of the first coefficients of the series.

        Returns:
            The list of the coefficients of the image, as far as the given ones determine them.

        Example:
            >>> from dfinite import DifferentialOperator
            >>> x, D = DifferentialOperator.generators()
            >>> D.on_terms([1, 1, 1, 1, 1])
            [1, 2, 3, 4]
        """
        if not all(c.denominator.is_constant() for c in self.coefficients):
            raise InputError("an operator acts on coefficients only if its own are polynomials")
        derivative, image = rational_polynomial(list(terms)), fmpq_poly()
        for c in self.coefficients:
            image += derivative * c.as_polynomial()
            derivative = derivative.derivative()
        return [public_number(image[k]) for k in range(len(terms) - max(self.order, 0))]

    def _on_rational(self, function: RationalFunction) -> RationalFunction:
        return next(iter((self * function).coefficients), ZERO)
