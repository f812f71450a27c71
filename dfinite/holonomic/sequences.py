"""A P-recursive sequence and its D-finite generating series, as values that give each other, with
the closure properties of Stanley (1980).

A derived recurrence is a relation between shifts of the operands, reduced by their recurrences.
Reducing divides only by leading coefficients at n, n+1, …, so the relation holds at every n from
the operands' `regular_from` on. Below that, the terms themselves say how far down it goes.

A differential equation is an identity between series, so a derived one needs no range. The
initial values are the coefficients at its own exponents, computed from truncations.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, field
from functools import cached_property, partial, reduce, wraps
from itertools import accumulate, islice
from operator import add, mul
from types import MappingProxyType
from typing import Any, ClassVar, TypeVar, cast

from flint import fmpq, fmpq_poly, fmpz, fmpz_mpoly_ctx, fmpz_poly

from dfinite import budget
from dfinite._guess import substituted as truncated_composition
from dfinite.budget import IN_FORCE, Limits, report
from dfinite.errors import InputError, LimitError, UndecidedError, excerpt
from dfinite.holonomic.base import Holonomic, PowerSeries
from dfinite.holonomic.branches import expand
from dfinite.holonomic.conversions import coefficient_recurrence, free_indices, generating_operator
from dfinite.holonomic.equality import Comparison
from dfinite.holonomic.far_residues import residue, residue_beyond
from dfinite.holonomic.far_terms import Window, constant_coefficients
from dfinite.holonomic.function_field import substituted
from dfinite.holonomic.unrolling import (
    KnownTerms,
    Terms,
    coefficients_of,
    least_start,
    require_reachable,
    unroll,
    widened,
)
from dfinite.ore.operands import (
    indexed,
    is_local,
    is_scaled,
    is_sympy,
    polynomial_coefficients,
)
from dfinite.ore.operators import DifferentialOperator, ShiftOperator
from dfinite.ore.powers import repeated, require_low_degree
from dfinite.rings.atoms import is_free, vanishes
from dfinite.rings.numbers import (
    Number,
    assignment,
    bounded_exponent,
    decimal,
    exact,
    natural,
    position,
    public_number,
    python_number,
    require_numbers,
    scalar,
    whole,
)
from dfinite.rings.parameters import (
    Assignment,
    Parametric,
    ParametricPolynomial,
    Scalar,
    is_parametric,
    parameters_of,
    specialised,
    stated,
)
from dfinite.rings.polynomials import (
    cleared,
    gcd,
    integer_polynomial,
    integer_roots,
    leads_negatively,
    low_inverse,
    low_power,
    low_product,
    polynomial_of,
    primitive,
    rational_polynomial,
    shifted,
    valuation,
)
from dfinite.rings.rational_function import RationalFunction, over_common_denominator

# Up to here, unrolling is as quick as setting up the products of matrices.
NEAR = 500
# A nearer term costs less than the search for constant coefficients, and that search's terms.
_FAR, _MOST_TO_FIT, _SPARE = 200_000, 400, 16
# Most false identities fail early, which terms show at less cost than operators do.
_FIRST_LOOK = 32
_BATCH = 256
_Operation = TypeVar("_Operation", bound=Callable[..., Any])
_D = DifferentialOperator([0, 1])


def _provisos(operands: Iterable[object]) -> str | None:
    sequences = (x.recurrence if isinstance(x, Series) else x for x in operands)
    remarks = (x.remark for x in sequences if isinstance(x, Recurrence))
    return ". ".join(dict.fromkeys(x for r in remarks if r for x in r.split(". "))) or None


def _with_provisos(operation: _Operation) -> _Operation:
    """The result keeps the provisos of its operands, and `subs` then does the operation again."""

    @wraps(operation)
    def with_provisos(a: Recurrence, *others: Any, **options: Any) -> Any:
        result = operation(a, *others, **options)
        if not (proviso := _provisos([a, *others, *options.values()])):
            return result

        def again(values: Assignment) -> Any:
            def put(x: Any) -> Any:
                return _put(a._rational(x) if is_sympy(x) and x.free_symbols else x, values)

            named = {name: put(x) for name, x in options.items()}
            return with_provisos(a.subs(values), *map(put, others), **named)

        # It may be an operand itself.
        result = copy(result) if isinstance(result, Recurrence) else result
        result.read_from(again, proviso)
        return result

    return cast("_Operation", with_provisos)


@dataclass(frozen=True, init=False, repr=False)
class Recurrence(Holonomic):
    """The sequence a(offset), a(offset+1), … with Σ_i p_i(n)·a(n+i) = 0 for n ≥ valid_from.

    `a[n]` is a term. Sequences are added, multiplied and raised to powers term by term.
    Coefficients and terms may hold parameters, as SymPy's symbols. These are indeterminates, until
    `subs` gives them values.

    The polynomials are scaled to coprime integers and redundant terms are checked and dropped, so
    recurrences that differ by a constant factor compare equal. `==` compares the descriptions;
    `compare` decides whether two of them give the same sequence.

    Args:
        coefficients: The list of the p_i, each constant term first, or a `ShiftOperator`.
        initial: A list of terms that starts at `offset`, or a dict from indices to terms. It must
            hold every term below valid_from + order. The term a(n+order) at an integer root n of
            the leading coefficient is needed once it is reached.
        valid_from: The least n for which the recurrence holds, by default `offset`.
        offset: The index of the first term.
        guessed: Whether the equation is only a guess. What is computed from it is marked so too.

    Example:
        >>> from dfinite import Recurrence
        >>> catalan = Recurrence([[-2, -4], [2, 1]], [1])
        >>> print(catalan)
        (n+2)*a(n+1) = 2*(2*n+1)*a(n)
        for n >= 0, with a(0) = 1
        >>> catalan[10], (catalan * catalan + 1).terms(5)
        (16796, [2, 2, 5, 26, 197])
    """

    usual_letters: ClassVar[str] = "an"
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
        given = {position(n, "an index"): scalar(term) for n, term in indexed(initial, offset)}
        # The instance is frozen, so its fields are set through its dictionary.
        vars(self).update(
            coefficients=_normal_coefficients(coefficients),
            valid_from=valid_from,
            offset=offset,
            guessed=guessed,
        )
        vars(self)["_initial"] = self._essential(given)

    def _essential(self, given: dict[int, fmpq]) -> tuple[tuple[int, Number], ...]:
        """The given terms that the recurrence does not determine; the others must agree with it."""
        if given:
            self._require_term(min(given))
        first, leading = self.valid_from + self.order, self.polynomials[-1]
        free = {n for n in given if n < first or not leading(n - self.order)}
        checked = range(self.offset, max([first - 1, *(given.keys() - free)]) + 1)
        stream = unroll(self.polynomials, given, self.offset, self.valid_from)
        for n, _ in zip(checked, stream, strict=False):
            if n >= first:
                report("checking the given terms", n - first, checked.stop - first)
        return tuple((n, python_number(given[n])) for n in sorted(free))

    @staticmethod
    def from_terms(
        polynomials: Sequence[fmpz_poly],
        term: Terms,
        *,
        holds_from: int,
        offset: int = 0,
        guessed: bool = False,
    ) -> Recurrence:
        """The recurrence of the sequence `term`, which is known to obey it from `holds_from` on.

        It is stated from the least index from which it holds.
        """
        start = max(holds_from, offset)
        require_reachable(start - offset)
        start = least_start(polynomials, term, start, offset)
        order = len(polynomials) - 1
        free = [*range(offset, start + order)]
        free += [n + order for n in integer_roots(polynomials[-1]) if n >= start]
        initial = {n: term(n) for n in free}
        return Recurrence(polynomials, initial, valid_from=start, offset=offset, guessed=guessed)

    @staticmethod
    def reduced(
        polynomials: Sequence[fmpz_poly],
        term: Terms,
        *,
        holds_from: int,
        offset: int = 0,
        guessed: bool = False,
    ) -> Recurrence:
        """As `from_terms`, with common factors cancelled, and of order 0 if that is shorter."""
        lowest = next(i for i, p in enumerate(polynomials) if p)
        polynomials = [shifted(p, -lowest) for p in polynomials[lowest:]]
        # Past the roots of the leading coefficient, so past those of the factor that is cancelled.
        start = max([offset, holds_from + lowest, *(n + 1 for n in integer_roots(polynomials[-1]))])
        candidates = [primitive(polynomials)]
        if not any(term(start + i) for i in range(len(polynomials) - 1)):
            candidates.insert(0, [fmpz_poly([1])])
        stated = (
            Recurrence.from_terms(p, term, holds_from=start, offset=offset, guessed=guessed)
            for p in candidates
        )
        return min(stated, key=lambda recurrence: len(recurrence.initial))

    @property
    def initial(self) -> Mapping[int, Number]:
        """The terms that the recurrence does not determine, by index."""
        return MappingProxyType(dict(self._initial))

    @cached_property
    def polynomials(self) -> tuple[fmpz_poly, ...]:
        """The coefficients as FLINT polynomials."""
        return tuple(map(integer_polynomial, self.coefficients))

    @property
    def operator(self) -> ShiftOperator:
        """Σ p_i(n)·S^i, as a `ShiftOperator`."""
        return ShiftOperator(self.polynomials)

    @property
    def order(self) -> int:
        """The largest shift i in the recurrence."""
        return len(self.coefficients) - 1

    @property
    def degree(self) -> int:
        """The highest degree of the polynomials p_i."""
        return max(map(len, self.coefficients)) - 1

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        """The names of those in the coefficients and the initial values."""
        return tuple(parameters_of(*self.polynomials, *self.initial.values()))

    @property
    def remark(self) -> str | None:
        """The values of the parameters at which the terms need not be those of their formula."""
        return vars(self).get("_proviso")

    def read_from(self, again: Callable[[Assignment], Recurrence], proviso: str | None) -> None:
        """Remember how to read the formula of this sequence again, with values for parameters."""
        vars(self).update(_again=again, _proviso=proviso)

    def subs(self, values: Mapping[Any, object] | None = None, /, **named: object) -> Recurrence:
        """With values for parameters, one after another, as in subs({a: 2}) or subs(a=2).

        Each term is the general term at these values, in lowest terms, so that nothing divides 0 by
        0 where the leading coefficient gains a root.

        Args:
            values: A dict from parameters, or their names, to values.
            **named: The same as keywords.

        Returns:
            The `Recurrence` at these values.

        Example:
            >>> from dfinite import Recurrence
            >>> from sympy.abc import a, n
            >>> Recurrence([a - n - 1, n - a], [-a]).subs(a=2).terms(5)
            [-2, -1, 0, 1, 2]
        """
        given, again = assignment(values, named), vars(self).get("_again")
        if again and len(given) > 1 and is_parametric(*given.values()):
            return reduce(lambda a, name: a.subs({name: given[name]}), given, self)
        if self.remark and not again:
            # A saved sequence has no formula to read again, so the values may be excluded ones.
            special = copy(reduce(Recurrence._specialised, given.items(), self))
            vars(special)["_proviso"] = f"{self.remark}. Here {stated(given)}"
            return special
        if not (again and self.remark):
            with suppress(UndecidedError if again else ()):  # type: ignore[arg-type]
                return reduce(Recurrence._specialised, given.items(), self)
        a: Recurrence = again(given)  # type: ignore[misc]
        return a

    def _specialised(self, pair: tuple[str, Scalar]) -> Recurrence:
        """While the leading coefficient stays non-zero, finite terms have finite successors."""
        if pair[0] not in self.parameters:
            return self
        value, general = dict([pair]), self.known_terms()

        def term(n: int) -> Scalar:
            try:
                return specialised(general(n), value)
            except ZeroDivisionError:
                raise InputError(f"the term of index {n} has no value at {stated(value)}") from None

        for n in range(self.offset, self.valid_from + self.order):
            term(n)
        common = gcd(self.polynomials)
        operator = ShiftOperator(p // common for p in self.polynomials).subs(value)
        start = self.valid_from if common.degree() < 1 else self.regular_from
        if operator.order < self.order:
            for n in range(start, start + self.order + _SPARE):
                term(n)
            if not (self.guessed and operator):
                raise UndecidedError(
                    f"the leading coefficient vanishes at {stated(value)}, so a later term may "
                    "have no value; put the values into the definition of the sequence"
                )
        polynomials = cleared([c.as_polynomial() for c in operator.coefficients])
        return self.reduced(
            polynomials, term, holds_from=start, offset=self.offset, guessed=self.guessed
        )

    @cached_property
    def regular_from(self) -> int:
        """From this n on, the recurrence holds and its leading coefficient is not zero."""
        return max([self.valid_from, *(n + 1 for n in integer_roots(self.polynomials[-1]))])

    @cached_property
    def _has_atoms(self) -> bool:
        """Values for the parameters may leave a constant such as √2."""
        return is_parametric(*self.polynomials, *self.initial.values())

    def exact_terms(self) -> Iterator[fmpq]:
        """All terms from the offset on, as FLINT rationals."""
        return map(widened if self._has_atoms else fmpq, self.flint_terms())

    def flint_terms(self) -> Iterator[fmpz | fmpq]:
        """The terms as FLINT's numbers: the fastest stream, since nothing is copied.

        Returns:
            An iterator without end, over `fmpz` for integers and `fmpq` for fractions.

        Example:
            >>> from itertools import islice
            >>> from dfinite import sequence
            >>> print(*islice(sequence("n!").flint_terms(), 5))
            1 1 2 6 24
        """
        return unroll(self.polynomials, self._given(), self.offset, self.valid_from)

    def _given(self) -> dict[int, fmpq]:
        return {n: scalar(term) for n, term in self._initial}

    def __iter__(self) -> Iterator[Number]:
        return (
            int(term) if isinstance(term, fmpz) else public_number(term)
            for term in self.flint_terms()
        )

    def terms(self, count: int) -> list[Number]:
        """The first terms, from the index `offset` on.

        Args:
            count: The number of terms.

        Returns:
            A list of `int` and `Fraction`, or with parameters of SymPy expressions.

        Example:
            >>> from dfinite import sequence
            >>> sequence("C(2n,n)").terms(5)
            [1, 2, 6, 20, 70]
        """
        count, stream, terms = natural(count, "the number of terms"), iter(self), list[Number]()
        while len(terms) < count:
            report("terms", len(terms), count)
            terms += islice(stream, min(count - len(terms), _BATCH))
        return terms

    def known_terms(self) -> KnownTerms:
        """The terms as a function of the index, which computes each of them once."""
        return KnownTerms(self.flint_terms(), self.offset)

    def __getitem__(self, index: int) -> Number:
        """The term a(index). A far one comes by binary splitting."""
        self._require_term(index := whole(index, "an index"))
        if index - self.offset > NEAR:
            return python_number(self.far_term(index))
        return public_number(next(islice(self.exact_terms(), index - self.offset, None)))

    def _require_term(self, index: int) -> None:
        if index < self.offset:
            raise InputError(f"there is no a({decimal(index)}): the first index is {self.offset}")

    def window(self) -> Window:
        """The first terms that the recurrence binds, ready to leap forward."""
        return Window(self.polynomials, self._given(), self.valid_from)

    def far_term(self, index: int) -> fmpq:
        """a(index), in time nearly linear in its size."""
        self._require_term(index)
        if index - self.offset > NEAR:
            require_numbers(self.parameters, f"a term past the first {NEAR}")
        if self._has_atoms:
            return self.known_terms()(index)
        if index < self.valid_from + self.order:
            return exact(self.initial[index])
        window = self.quickest_for(index).window()
        window.advance(index - window.order + 1)
        return window.last()

    def far_residue(self, index: int, modulus: int) -> fmpz:
        """a(index) modulo a positive number, from 0 to modulus - 1."""
        require_numbers(self.parameters, "a residue")
        if not self.order or index < self.valid_from + self.order:
            return residue(self.far_term(index), modulus, index)
        return residue_beyond(self.quickest_for(index).window(), index, modulus)

    def quickest_for(self, index: int) -> Recurrence:
        """The far terms by constant coefficients, as for 2ⁿ + n², if those can be guessed and then
        proved. Otherwise this recurrence itself."""
        if index - self.valid_from < _FAR or not self.order:
            return self
        if (skipped := self.regular_from - self.offset) > _MOST_TO_FIT:
            return self
        count = min(2 * (self.order + 1) * (self.degree + 2) + 2 * _SPARE, _MOST_TO_FIT)
        terms = [*islice(self.exact_terms(), skipped, skipped + count)]
        if constants := constant_coefficients(terms, _SPARE):
            simple = Recurrence(constants, terms[: len(constants) - 1], offset=self.regular_from)
            with suppress(LimitError):
                if simple.compare(self).equal:
                    return simple
        return self

    @_with_provisos
    def generating_function(self) -> Series:
        """Σ a(n)·xⁿ, by its differential equation.

        Returns:
            A `Series`. For a closed form, use the function `dfinite.generating_function`.

        Example:
            >>> from dfinite import sequence
            >>> print(sequence("C(2n,n)").generating_function())
            (4*x-1)*y'(x) + 2*y(x) = 0
            for the power series with y(0) = 1
        """
        return Series.from_recurrence(self)

    def generating_operator(self, origin: int) -> DifferentialOperator:
        """An operator that kills Σ a(origin + n)·xⁿ."""
        return generating_operator(self.polynomials, self.known_terms(), self.valid_from, origin)

    def _operand(self, other: object) -> Recurrence:
        """A sequence as it is, or a rational function as a sequence that starts where `a` does."""
        if isinstance(other, Recurrence):
            return other
        if isinstance(other, PowerSeries):
            raise InputError("a sequence and a power series cannot be combined")
        f = self._rational(other)
        if poles := [n for n in integer_roots(f.denominator) if n >= self.offset]:
            raise InputError(f"{f} has no value at n = {poles[-1]}")
        ratio = [-shifted(f.numerator, 1) * f.denominator, f.numerator * shifted(f.denominator, 1)]
        return self.reduced(
            ratio if f else [f.denominator], f, holds_from=self.offset, offset=self.offset
        )

    def _derived(self, operator: ShiftOperator, term: Terms) -> Recurrence:
        return self.reduced(
            operator.polynomials(),
            term,
            holds_from=self.regular_from,
            offset=self.offset,
            guessed=self.guessed,
        )

    def _termwise(
        self, b: Recurrence, operator: ShiftOperator, combine: Callable[[fmpq, fmpq], fmpq]
    ) -> Recurrence:
        left, right = self.known_terms(), b.known_terms()
        return self.reduced(
            operator.polynomials(),
            lambda n: combine(left(n), right(n)),
            holds_from=max(self.regular_from, b.regular_from),
            offset=max(self.offset, b.offset),
            guessed=self.guessed or b.guessed,
        )

    @_with_provisos
    def __add__(self, other: object) -> Recurrence:
        """a(n) + b(n), from the later of the two first indices."""
        b = self._operand(other)
        return self._termwise(b, self.operator.lclm(b.operator), add)

    @_with_provisos
    def __mul__(self, other: object) -> Recurrence:
        """a(n)·b(n), from the later of the two first indices."""
        b = self._operand(other)
        return self._termwise(b, self.operator.symmetric_product(b.operator), mul)

    __radd__, __rmul__ = __add__, __mul__

    @_with_provisos
    def __neg__(self) -> Recurrence:
        initial = {n: -term for n, term in self.initial.items()}
        return Recurrence(
            self.coefficients,
            initial,
            valid_from=self.valid_from,
            offset=self.offset,
            guessed=self.guessed,
        )

    def __sub__(self, other: object) -> Recurrence:
        return self + -self._operand(other)

    def __rsub__(self, other: object) -> Recurrence:
        return -self + other

    def __truediv__(self, other: object) -> Recurrence:
        """a(n)/b(n), for a hypergeometric b with no zero where both are defined."""
        b = self._operand(other)
        return self * b.starting_at(max(self.offset, b.offset))._reciprocal()

    def __rtruediv__(self, other: object) -> Recurrence:
        return self._operand(other) / self

    @_with_provisos
    def _reciprocal(self) -> Recurrence:
        if self.order > 1:
            raise UndecidedError(
                f"division by a sequence of order {self.order} is not supported: "
                "it is rarely D-finite"
            )
        # From there on, the ratio of two terms is finite and not zero.
        zeros = integer_roots(self.polynomials[0]) if self.polynomials[0] else []
        start, term = max([self.regular_from, *(n + 1 for n in zeros)]), self.known_terms()
        for n in range(self.offset, start + 2):
            if not term(n):
                raise InputError(f"the divisor is zero at index {n}")
        return self.reduced(
            self.polynomials[::-1],
            lambda n: 1 / term(n),
            holds_from=start,
            offset=self.offset,
            guessed=self.guessed,
        )

    def __pow__(self, exponent: int) -> Recurrence:
        """a(n)^exponent."""
        if not (exponent := bounded_exponent(exponent)):
            return self._operand(1)
        base = self if exponent > 0 else self._reciprocal()
        if abs(exponent) > 8 and base.order > 1:
            square = base * base
            fourth = square * base * base
            if fourth.order > square.order:
                require_low_degree(square.degree, fourth.degree, abs(exponent))
        return repeated(Recurrence.__mul__, base, abs(exponent), lambda b: b.order)

    @_with_provisos
    def convolve(self, other: object) -> Recurrence:
        """The Cauchy product Σ_k a(k)·b(n-k), over the k for which both terms exist.

        The differential equation of the product of the generating functions gives a recurrence
        that holds at every index.

        Args:
            other: The sequence b.

        Returns:
            The product, as a `Recurrence`.

        Example:
            >>> from dfinite import sequence
            >>> a = sequence("C(2n,n)")
            >>> a.convolve(a).terms(5)
            [1, 4, 16, 64, 256]
        """
        b = self._operand(other)
        offset = self.offset + b.offset
        operator = self.generating_operator(self.offset).symmetric_product(
            b.generating_operator(b.offset)
        )

        def truncation(precision: int) -> fmpq_poly:
            left, right = (
                polynomial_of(list(islice(s.exact_terms(), precision))) for s in (self, b)
            )
            return low_product(left, right, precision)

        return self.reduced(
            [shifted(p, -offset) for p in coefficient_recurrence(operator.polynomials())],
            KnownTerms(coefficients_of(truncation), offset),
            holds_from=offset,
            offset=offset,
            guessed=self.guessed or b.guessed,
        )

    @_with_provisos
    def subsequence(self, step: int, shift: int = 0, *, start: int | None = None) -> Recurrence:
        """a(step·n + shift), for n ≥ start.

        Args:
            step: A positive integer.
            shift: Any integer.
            start: The first index n. By default it is the same as that of a, or as soon after that
                as the terms exist.

        Returns:
            The subsequence, as a `Recurrence`.

        Example:
            >>> from dfinite import sequence
            >>> sequence("n!").subsequence(2, 1).terms(4)
            [1, 6, 120, 5040]
        """
        step, shift = whole(step, "the step"), whole(shift, "the shift")
        # Reducing S^(step·k) divides by the leading coefficient at the old index and above it.
        relation = self.operator.decimated(step, shift).polynomials()
        first = -((shift - self.offset) // step)
        start = max(self.offset, first) if start is None else whole(start, "the first index")
        self._require_term(step * start + shift)
        term, holds_from = self.known_terms(), -((shift - self.regular_from) // step)
        return self.reduced(
            relation,
            lambda n: term(step * n + shift),
            holds_from=holds_from,
            offset=start,
            guessed=self.guessed,
        )

    def shift(self, by: int = 1) -> Recurrence:
        """a(n + by). A negative shift starts later, since it invents no term.

        Args:
            by: The integer that is added to the index.

        Returns:
            The shifted sequence, as a `Recurrence`.

        Example:
            >>> from dfinite import sequence
            >>> sequence("n!").shift(2).terms(4)
            [2, 6, 24, 120]
        """
        return self.subsequence(1, by)

    def starting_at(self, index: int) -> Recurrence:
        """The same terms at the same indices, without the first ones.

        Args:
            index: The first index that is kept.

        Returns:
            A `Recurrence` with that `offset`.

        Example:
            >>> from dfinite import sequence
            >>> a = sequence("n!").starting_at(3)
            >>> a.terms(3), a[3]
            ([6, 24, 120], 6)
        """
        return self.subsequence(1, start=index)

    @_with_provisos
    def partial_sums(self) -> Recurrence:
        """s(n) = a(offset) + … + a(n). Its difference s(n+1) - s(n) is a(n+1).

        Returns:
            The sequence s, as a `Recurrence`.

        Example:
            >>> from dfinite import sequence
            >>> sequence("2n + 1").partial_sums().terms(5)
            [1, 4, 9, 16, 25]
        """
        operator = ShiftOperator(shifted(p, 1) for p in self.polynomials) * ShiftOperator([-1, 1])
        return self._derived(operator, KnownTerms(accumulate(self.exact_terms()), self.offset))

    @_with_provisos
    def interlace(self, *others: object) -> Recurrence:
        """a(0), b(0), …, a(1), b(1), …: with m sequences, term m·n + j is term n of the j-th.

        Args:
            *others: The sequences that follow this one in each round.

        Returns:
            The interlaced sequence, as a `Recurrence`.

        Example:
            >>> from dfinite import sequence
            >>> sequence("2^n").interlace(sequence("3^n")).terms(8)
            [1, 1, 2, 3, 4, 9, 8, 27]
        """
        parts = [self, *(self._operand(b) for b in others)]
        period, first = len(parts), max(part.offset for part in parts)

        def spaced(residue: int, part: Recurrence) -> Recurrence:
            """One part with zeros between its terms, on which each of its equations is 0 = 0."""
            term = part.known_terms()
            return self.reduced(
                part.operator.spread(period, residue).polynomials(),
                lambda n: term(n // period) if n % period == residue else fmpq(),
                holds_from=period * part.regular_from,
                offset=period * first,
                guessed=part.guessed,
            )

        return reduce(Recurrence.__add__, (spaced(j, part) for j, part in enumerate(parts)))

    @_with_provisos
    @budget.scoped
    def desingularized(self, *, limits: Limits = IN_FORCE) -> Recurrence:
        """The same sequence, by a recurrence whose leading coefficient has no removable factor.

        Args:
            limits: A `Limits` on time and size, in place of those in force.

        Returns:
            A `Recurrence`, whose order may be higher.

        Example:
            >>> from dfinite import Recurrence
            >>> print(Recurrence([[-2, -1], [1, 1]], [1]).desingularized())
            a(n+2) = 2*a(n+1) - a(n)
            for n >= 0, with a(0) = 1, a(1) = 2
        """
        return self._derived(self.operator.desingularized(), self.known_terms())

    @_with_provisos
    @budget.scoped
    def least_degree(self, order: int, *, limits: Limits = IN_FORCE) -> Recurrence:
        """The same sequence, by the left multiple of its operator that has the least degree.

        Args:
            order: The highest order that the multiple may have.
            limits: A `Limits` on time and size, in place of those in force.

        Returns:
            A `Recurrence` of at most that order.

        Example:
            >>> from dfinite import Recurrence
            >>> print(Recurrence([[-2, -1], [1, 1]], [1]).least_degree(2))
            a(n+2) = 2*a(n+1) - a(n)
            for n >= 0, with a(0) = 1, a(1) = 2
        """
        return self._derived(self.operator.least_degree(order), self.known_terms())

    @_with_provisos
    def image_under(self, operator: ShiftOperator) -> Recurrence:
        """Σ c_i(n)·a(n+i), which is `operator(a)`."""
        if not isinstance(operator, ShiftOperator):
            raise InputError("only a shift operator acts on a sequence")
        poles = [n for c in operator.coefficients for n in integer_roots(c.denominator)]
        if poles and max(poles) >= self.offset:
            raise InputError(f"the operator has a pole at n = {max(poles)}")
        term = self.known_terms()
        return self._derived(
            self.operator.annihilator_of(operator),
            lambda n: sum(
                (c(n) * term(n + i) for i, c in enumerate(operator.coefficients)), fmpq()
            ),
        )

    @budget.scoped
    def compare(self, other: object, *, limits: Limits = IN_FORCE) -> Comparison:
        """Prove that two sequences agree where both are defined, or find where they first differ.

        If one operator right-divides the other, this costs one division and a few terms.

        Args:
            other: The second sequence.
            limits: A `Limits` on time and size, in place of those in force.

        Returns:
            A `Comparison`, which is true if they agree.

        Example:
            >>> from dfinite import sequence
            >>> sequence("sum(C(n,k), k=0..n)").compare(sequence("2^n")).proved
            True
            >>> sequence("n + 1").compare(sequence("2^n")).index
            2
        """
        b = self._operand(other)

        def bound() -> int:
            low, high = sorted((self, b), key=lambda sequence: sequence.order)
            # cofactor·high kills both sequences wherever both are regular.
            cofactor = low.operator.annihilator_of(high.operator).polynomials()
            regular = [
                self.regular_from,
                b.regular_from,
                *(n + 1 for n in integer_roots(cofactor[-1])),
            ]
            return max(regular) + len(cofactor) - 1 + high.order

        return self._decide(b, bound)

    def _decide(self, b: Recurrence, bound: Callable[[], int]) -> Comparison:
        """Compare the terms below bound(), which is asked for only if the first ones agree."""
        start, guessed = max(self.offset, b.offset), self.guessed or b.guessed
        budget.require(
            "terms", start - min(self.offset, b.offset), "the gap between the first indices"
        )
        streams = (islice(s.exact_terms(), start - s.offset, None) for s in (self, b))
        stop = None
        for n, (left, right) in enumerate(zip(*streams, strict=True), start):
            if left != right and not vanishes(left - right):
                if not is_free(left - right):
                    raise UndecidedError(f"it is not known whether {excerpt(left - right)} is zero")
                return Comparison(start, guessed, n, python_number(left), python_number(right))
            if n == start + (0 if self.parameters or b.parameters else _FIRST_LOOK):
                stop = bound()
                budget.require("terms", stop - start, "the number of terms to compare")
            if stop is not None and n + 1 >= stop:
                break
            report("comparing terms", n - start, None if stop is None else stop - start)
        return Comparison(start, guessed, remark=_provisos([self, b]))

    def _sympy_function(self, name: str, variable: Any) -> Any:
        from dfinite.holonomic.sympy_functions import NamedValue, SequenceTerm

        return SequenceTerm(NamedValue(self, name), variable)

    def _sympy_term(self, unknown: Any, variable: Any, i: int) -> Any:
        return unknown(variable + i)

    def _sympy_condition(self, unknown: Any, variable: Any, index: int) -> tuple[Any, int]:
        return unknown(index), 1

    def _scope(self) -> str:
        return f"{self._free_letters()[1]} >= {self.valid_from}"

    def __getstate__(self) -> dict[str, object]:
        state = {name: getattr(self, name) for name in self.__dataclass_fields__}
        return state | ({"_proviso": self.remark} if self.remark else {})

    def __repr__(self) -> str:
        rows = ", ".join(f"[{', '.join(map(decimal, p))}]" for p in self.coefficients)
        initial = _written(self._initial)
        return (
            f"Recurrence([{rows}], {{{initial}}}, valid_from={self.valid_from}, "
            f"offset={self.offset}, guessed={self.guessed})"
        )


def _over_q(f: Any) -> Series:
    if is_scaled(f):
        raise UndecidedError("at these values the terms are not known to be rational")
    return cast("Series", f)


def _written(initial: Iterable[tuple[int, Number]]) -> str:
    """A number is quoted, since Python would divide. A parameter stands for SymPy's symbol."""
    return ", ".join(
        f"{n}: {term if isinstance(term, Parametric) else repr(decimal(term))}"
        for n, term in initial
    )


def _normal_coefficients(
    coefficients: ShiftOperator | Iterable[object],
) -> tuple[tuple[int, ...], ...]:
    """Coprime integer polynomials, the last with a positive leading coefficient."""
    if isinstance(coefficients, ShiftOperator):
        coefficients = coefficients.coefficients
    polynomials = polynomial_coefficients(coefficients, "n")
    while polynomials and not polynomials[-1]:
        polynomials.pop()
    if not polynomials:
        raise InputError("every coefficient of the recurrence is zero")
    polynomials = cleared(polynomials)  # type: ignore[assignment]
    sign = -1 if leads_negatively(polynomials[-1]) else 1
    return tuple(
        tuple(sign * (c if isinstance(c, Parametric) else int(c)) for c in p.coeffs())
        for p in polynomials
    )


def _repeatable(operation: _Operation) -> _Operation:
    """The result keeps the provisos of its operands. Where it has some, or its recurrence loses its
    leading coefficient, `subs` puts the values into the operands and does the operation again."""

    @wraps(operation)
    def repeatable(f: Series, *others: Any, **options: Any) -> Any:
        g, proviso = operation(f, *others, **options), _provisos([f, *others, *options.values()])
        if not isinstance(g, Series) or not (g.parameters or proviso):
            return g

        def read(x: Any) -> Any:
            return f._rational(x) if is_sympy(x) and not x.is_Number else x

        operands, named = [f, *map(read, others)], {name: read(x) for name, x in options.items()}
        # A copy remembers no formula.
        general = copy(g)
        vars(general)["recurrence"] = copy(g.recurrence)

        def again(values: Assignment) -> Any:
            with suppress(UndecidedError):
                if not proviso:
                    return general.subs(values)
            first, *rest = (_put(x, values) for x in operands)
            given = {name: _put(x, values) for name, x in named.items()}
            return getattr(first, operation.__name__)(*rest, **given)

        g.read_from(again, proviso)
        return g

    return cast("_Operation", repeatable)


def _put(operand: Any, values: Assignment) -> Any:
    try:
        return (
            operand.subs(values) if hasattr(operand, "subs") and not is_sympy(operand) else operand
        )
    except ZeroDivisionError:
        raise InputError(f"an operand has no value at {stated(values)}") from None


@dataclass(frozen=True, init=False, repr=False)
class Series(PowerSeries):
    """The power series y = Σ a(n)·xⁿ with Σ_i q_i(x)·y^(i) = 0.

    `y[n]` is the coefficient of xⁿ. Series are added, multiplied and raised to powers with the
    usual signs.

    Args:
        operator: A `DifferentialOperator`, or the list of the q_i, each constant term first.
        initial: A list of the first coefficients, or a dict from exponents to coefficients. It must
            hold those that the equation leaves open; the others are checked and dropped.
        guessed: Whether the equation is only a guess. What is computed from it is marked so too.

    Attributes:
        recurrence: The sequence of the coefficients, as a `Recurrence`.

    Example:
        >>> from dfinite import Series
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
        given = {whole(n, "an exponent"): scalar(term) for n, term in indexed(initial)}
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
            _initial=tuple((n, python_number(term(n))) for n in free),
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
            a.generating_operator(0), lambda n: polynomial_of([*map(term, range(n))]), a.guessed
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
        """The highest derivative in the equation."""
        return self.operator.order

    @property
    def degree(self) -> int:
        """The highest degree of the polynomials q_i."""
        return self.operator.degree

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of those in the equation and the initial values."""
        return tuple(parameters_of(*self.polynomials, *self.initial.values()))

    def subs(self, values: Mapping[Any, object] | None = None, /, **named: object) -> Series:
        """With values for parameters in each coefficient, as for a `Recurrence`.

        Args:
            values: A dict from parameters, or their names, to values.
            **named: The same as keywords.

        Returns:
            The `Series` at these values.

        Example:
            >>> from dfinite import series
            >>> series("(1+x)^t", "x").subs(t=2).terms(4)
            [1, 2, 1, 0]
        """
        given, operator = assignment(values, named), self.operator
        if len(given) > 1 and is_parametric(*given.values()):
            return reduce(lambda f, name: _over_q(f).subs({name: given[name]}), given, self)
        if again := vars(self).get("_again"):
            return cast("Series", again(given))
        special = self.recurrence.subs(given)
        term = special.known_terms()
        for pair in given.items():
            operator = operator.subs(dict([pair])).primitive()
        f = self.from_truncations(
            operator, lambda n: polynomial_of([*map(term, range(n))]), self.guessed
        )
        if special.remark:
            vars(f.recurrence)["_proviso"] = special.remark
        return f

    def read_from(self, again: Callable[[Assignment], Any], proviso: str | None) -> None:
        """Remember how to read the formula of this series again, with values for parameters."""
        vars(self)["_again"] = again
        self.recurrence.read_from(lambda values: _over_q(again(values)).recurrence, proviso)

    def __getstate__(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    @property
    def remark(self) -> str | None:
        """A sentence of caution about the series, or None.

        It names the values of the parameters at which this need not be the series of its formula.
        Or it says why the series is 0, if its equation has solutions but no other power series
        among them. A solution that starts with x^r has an exponent r, a root of the indicial
        polynomial.
        """
        if self._initial or not self.order or self.parameters or self.recurrence.remark:
            return self.recurrence.remark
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
        """The first coefficients.

        Args:
            count: The number of coefficients.

        Returns:
            A list of `int` and `Fraction`, or with parameters of SymPy expressions.

        Example:
            >>> from dfinite import series
            >>> series("1/sqrt(1-4x)").terms(5)
            [1, 2, 6, 20, 70]
        """
        return self.recurrence.terms(count)

    def __iter__(self) -> Iterator[Number]:
        return iter(self.recurrence)

    def __getitem__(self, exponent: int) -> Number:
        """The coefficient of x^exponent."""
        return self.recurrence[exponent]

    def truncation(self, precision: int) -> fmpq_poly:
        """The series modulo x^precision."""
        return polynomial_of(list(islice(self.recurrence.exact_terms(), precision)))

    def _series_or_rational(self, other: object) -> Series | RationalFunction:
        if isinstance(other, Recurrence):
            raise InputError("a sequence and a power series cannot be combined")
        if is_scaled(other):
            raise UndecidedError("a series with irrational coefficients is not supported here")
        return other.series() if isinstance(other, PowerSeries) else self._rational(other)

    def _operand(self, other: object) -> Series:
        value = self._series_or_rational(other)
        return Series(_D, [1])._scaled(value) if isinstance(value, RationalFunction) else value

    def _scaled(self, factor: RationalFunction) -> Series:
        if not factor:
            return Series([1], guessed=self.guessed)
        pole = valuation(factor.denominator)
        if (self.truncation(pole) * factor.numerator).truncate(pole):
            raise InputError("the result has a pole at 0, so it is not a power series")
        unit = rational_polynomial(factor.denominator.right_shift(pole))

        def truncation(n: int) -> fmpq_poly:
            top = (self.truncation(n + pole) * factor.numerator).right_shift(pole)
            return low_product(top, low_inverse(unit, n), n)

        return self.from_truncations(self.operator / factor, truncation, self.guessed)

    @_repeatable
    def __add__(self, other: Any) -> Series:
        if is_scaled(other) or is_local(other):
            return NotImplemented
        g = self._operand(other)
        return self.from_truncations(
            self.operator.lclm(g.operator),
            lambda n: self.truncation(n) + g.truncation(n),
            self.guessed or g.guessed,
        )

    @_repeatable
    def __mul__(self, other: Any) -> Series:
        if is_scaled(other) or is_local(other):
            return NotImplemented
        if isinstance(g := self._series_or_rational(other), RationalFunction):
            return self._scaled(g)
        return self.from_truncations(
            self.operator.symmetric_product(g.operator),
            lambda n: low_product(self.truncation(n), g.truncation(n), n),
            self.guessed or g.guessed,
        )

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Series:
        return self * -1

    def __sub__(self, other: object) -> Series:
        if is_scaled(other) or is_local(other):
            return NotImplemented
        return self + -self._operand(other)

    def __rsub__(self, other: object) -> Series:
        return -self + other

    @_repeatable
    def __truediv__(self, other: object) -> Series:
        """f/r, for a rational function r that leaves no pole at 0."""
        if is_local(other):
            return NotImplemented
        if not isinstance(divisor := self._series_or_rational(other), RationalFunction):
            raise UndecidedError("division by a series is not supported: it is rarely D-finite")
        if not divisor:
            raise InputError("the divisor is zero")
        return self._scaled(divisor**-1)

    def __rtruediv__(self, other: object) -> Series:
        return self._operand(other) / self

    @_repeatable
    def __pow__(self, exponent: int) -> Series:
        if (exponent := bounded_exponent(exponent)) < 0:
            raise UndecidedError(
                "a negative power of a series is not supported: it is rarely D-finite"
            )
        if not exponent:
            return self._operand(1)
        return self.from_truncations(
            self.operator.symmetric_power(exponent),
            lambda n: low_power(self.truncation(n), exponent, n),
            self.guessed,
        )

    @_repeatable
    def derivative(self) -> Series:
        """The derivative with respect to x.

        Returns:
            The `Series` Σ (n+1)·a(n+1)·xⁿ.

        Example:
            >>> from dfinite import series
            >>> series("1/(1-x)").derivative().terms(5)
            [1, 2, 3, 4, 5]
        """
        operator = self.operator.annihilator_of(_D)
        return self.from_truncations(
            operator, lambda n: self.truncation(n + 1).derivative(), self.guessed
        )

    @_repeatable
    def integral(self) -> Series:
        """The integral from 0 to x.

        Returns:
            The `Series` Σ a(n)·xⁿ⁺¹/(n+1).

        Example:
            >>> from dfinite import series
            >>> series("1/(1-x)").integral().as_series(4)
            x + x**2/2 + x**3/3 + O(x**4)
        """
        return self.from_truncations(
            self.operator * _D, lambda n: self.truncation(n).integral(), self.guessed
        )

    @_repeatable
    def image_under(self, operator: DifferentialOperator) -> Series:
        """Σ c_i(x)·f^(i), which is `operator(f)`. The terms may have poles at 0 that cancel."""
        if not isinstance(operator, DifferentialOperator):
            raise InputError("only a differential operator acts on a power series")
        if not operator:
            return self * 0
        polynomials, common = over_common_denominator(operator.coefficients)
        cleared = DifferentialOperator(polynomials)

        def truncation(n: int) -> fmpq_poly:
            return rational_polynomial(
                cleared.on_terms([*islice(self.recurrence.exact_terms(), n + cleared.order)])
            )

        image = self.from_truncations(
            self.operator.annihilator_of(cleared), truncation, self.guessed
        )
        return image / common

    @_repeatable
    def compose(self, inner: Any) -> Series:
        """f(g(x)), where f is this series.

        Args:
            inner: A rational function in SymPy or an `AlgebraicSeries` g, with g(0) = 0.

        Returns:
            The composition, as a `Series`.

        Example:
            >>> from sympy.abc import x
            >>> from dfinite import series
            >>> series("1/(1-x)").compose(x + x**2).terms(7)
            [1, 1, 2, 3, 5, 8, 13]
        """
        if isinstance(inner, str):
            raise InputError(
                "compose takes no text: give the inner series in SymPy, or as an AlgebraicSeries"
            )
        if isinstance(inner, Series) or (is_sympy(inner) and not inner.is_rational_function()):
            raise UndecidedError(
                "the inner series must be a rational function or an AlgebraicSeries; "
                "dfinite.series(f.as_expr(g)) substitutes a g written with radicals"
            )
        if isinstance(inner, PowerSeries) and inner.kind == "algebraic":
            g: Any = inner
            curve, truncation, guessed = g.polynomials, g.truncation, g.guessed
        else:
            rational = self._rational(inner)
            if not rational.denominator[0]:
                raise InputError("the inner series must vanish at 0, where it has a pole")
            curve, guessed = [-rational.numerator, rational.denominator], False
            truncation = partial(expand, curve, [])
        if truncation(1):
            raise InputError(f"the inner series must vanish at 0, where it is {truncation(1)[0]}")

        def composed(n: int) -> Any:
            outer, start = self.truncation(n), truncation(n)
            start = ParametricPolynomial.of(start) if is_parametric(outer) else start
            return truncated_composition(outer.coeffs(), start, n)

        operator = substituted(self.operator, curve) if curve[0] else _D
        return self.from_truncations(operator, composed, self.guessed or guessed)

    @_repeatable
    def hadamard(self, other: Any) -> Series:
        """The Hadamard product, which multiplies coefficient by coefficient.

        Args:
            other: The series Σ b(n)·xⁿ.

        Returns:
            The series Σ a(n)·b(n)·xⁿ.

        Example:
            >>> from dfinite import series
            >>> f = series("1/(1-x)^2")
            >>> f.hadamard(f).terms(5)
            [1, 4, 9, 16, 25]
        """
        if is_scaled(other):
            return cast("Series", other.hadamard(self))
        return self.from_recurrence(self.recurrence * self._operand(other).recurrence)

    def borel(self) -> Series:
        """The Borel transform, from an ordinary generating function to the exponential one.

        Returns:
            The `Series` Σ a(n)·xⁿ/n!.

        Example:
            >>> from dfinite import series
            >>> series("1/(1-x)").borel().as_series(4)
            1 + x + x**2/2 + x**3/6 + O(x**4)
        """
        return self.hadamard(Series([-1, 1], [1]))

    @_repeatable
    def laplace(self) -> Series:
        """The formal Laplace transform, the inverse of `borel`. It need not converge.

        Returns:
            The `Series` Σ n!·a(n)·xⁿ.

        Example:
            >>> from dfinite import series
            >>> series("exp(-x)/(1-x)").laplace().terms(6)
            [1, 0, 1, 2, 9, 44]
        """
        return self.from_recurrence(self.recurrence / Series([-1, 1], [1]).recurrence)

    @_repeatable
    @budget.scoped
    def desingularized(self, *, limits: Limits = IN_FORCE) -> Series:
        """The same series, by an equation with no apparent singularity.

        Args:
            limits: A `Limits` on time and size, in place of those in force.

        Returns:
            A `Series`, whose order may be higher.

        Example:
            >>> from dfinite import Series
            >>> Series([-1, [0, 1]], [0, 1]).desingularized().operator
            D**2
        """
        return self.from_truncations(self.operator.desingularized(), self.truncation, self.guessed)

    @_repeatable
    @budget.scoped
    def least_degree(self, order: int, *, limits: Limits = IN_FORCE) -> Series:
        """The same series, by the left multiple of its operator that has the least degree.

        Args:
            order: The highest order that the multiple may have.
            limits: A `Limits` on time and size, in place of those in force.

        Returns:
            A `Series` of at most that order.

        Example:
            >>> from dfinite import series
            >>> series("x*exp(x)").least_degree(2).operator
            D**2 - 2*D + 1
        """
        return self.from_truncations(
            self.operator.least_degree(order), self.truncation, self.guessed
        )

    @budget.scoped
    def compare(self, other: Any, *, limits: Limits = IN_FORCE) -> Comparison:
        """Prove that two series are equal, or find the first exponent at which they differ.

        Args:
            other: The second series.
            limits: A `Limits` on time and size, in place of those in force.

        Returns:
            A `Comparison`, which is true if they are equal.

        Example:
            >>> from dfinite import series
            >>> series("2*sin(x)*cos(x)").compare(series("sin(2x)")).proved
            True
        """
        if is_scaled(other) or is_local(other):
            return cast("Comparison", other.compare(self)).reversed()
        g = self._operand(other)
        if any(f.order > 12 * max(f.recurrence.order, 1) for f in (self, g)):
            # As for Σ n⁵⁰·xⁿ, whose recurrence is far smaller than its equation.
            return self.recurrence.compare(g.recurrence)

        def bound() -> int:
            common = self.operator.lclm(g.operator).polynomials()
            return max(free_indices(coefficient_recurrence(common)), default=-1) + 1

        return self.recurrence._decide(g.recurrence, bound)

    def __repr__(self) -> str:
        rows = ", ".join(f"[{', '.join(map(decimal, p.coeffs()))}]" for p in self.polynomials)
        initial = _written(self._initial)
        return f"Series([{rows}], {{{initial}}}, guessed={self.guessed})"
