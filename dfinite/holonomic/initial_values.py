"""The sequence that an equation and its initial values define."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from math import prod
from typing import Any

from flint import fmpq, fmpz_poly

from dfinite import budget
from dfinite.budget import report
from dfinite.errors import InputError
from dfinite.holonomic.equation import Equation
from dfinite.holonomic.factorial_term import FactorialTerm, collected
from dfinite.holonomic.sequences import Recurrence
from dfinite.ore.operators import ShiftOperator
from dfinite.rings.numbers import decimal, exact, position
from dfinite.rings.polynomials import integer_roots, lcm
from dfinite.rings.rational_function import ONE, ZERO, RationalFunction

InitialValues = Iterable[object] | Mapping[Any, object]


def recurrence_of(
    equation: Equation,
    initial: InitialValues | None = None,
    offset: int = 0,
    valid_from: int | None = None,
) -> Recurrence:
    """The solution of `equation` with the given terms, as a homogeneous recurrence.

    `initial` is a list that starts at `offset`, or a mapping from indices to terms; without it,
    the values written with the equation are used. `valid_from` bounds the variable as the author
    wrote it, and overrides the equation's own range. With no range, the equation holds from the
    first index at which all its terms exist. Given terms must obey it wherever it holds. At a
    pole it says nothing, so the term that it would give there needs a value of its own.

    >>> halving = Equation(ShiftOperator([-1, 2]), (FactorialTerm(ONE),))
    >>> [str(term) for term in recurrence_of(halving, [0]).terms(4)]
    ['0', '1/2', '3/4', '7/8']
    """
    if not equation.operator:
        raise InputError("every coefficient of the recurrence is zero")
    given = _given(equation, initial, offset := position(offset, "the offset"))
    offset = min(given, default=offset)
    if valid_from is not None:
        valid_from = position(valid_from, "valid_from") + equation.lowest_shift
        equation = replace(equation, valid_from=valid_from)
    sequence = _Sequence(equation, given, offset)
    if equation.right_side or sequence.poles:
        return _homogeneous(sequence)
    polynomials = _numerators(equation.operator)
    return Recurrence(polynomials, given, valid_from=sequence.start, offset=offset)


def _given(equation: Equation, initial: InitialValues | None, offset: int) -> dict[int, fmpq]:
    if initial is None:
        return dict(equation.initial)
    if isinstance(initial, str) or not isinstance(initial, Iterable):
        raise InputError("the initial values are a list of terms, or a dict from indices to terms")
    pairs = initial.items() if isinstance(initial, Mapping) else enumerate(initial, offset)
    return {position(n, "an index"): exact(term) for n, term in pairs}


class _Sequence:
    """The terms, straight from the equation as it was written."""

    def __init__(self, equation: Equation, given: dict[int, fmpq], offset: int):
        self.equation, self.given, self.offset = equation, given, offset
        self.terms: list[fmpq] = []
        coefficients, order = equation.operator.coefficients, equation.operator.order
        bounds = [offset] if equation.valid_from is None else [offset, equation.valid_from]
        bounds += [-(v // u) for t in equation.right_side for u, v, e in t.factorials if e > 0]
        self.start = max(bounds)
        functions = [*coefficients, *(t.rational for t in equation.right_side)]
        poles = {n for f in functions for n in integer_roots(f.denominator)}
        while self.start in poles:
            self.start += 1
        self.poles = {n for n in poles if n >= self.start}
        silent = self.poles.union(integer_roots(coefficients[-1].numerator))
        self.free = {n + order for n in silent if n >= self.start}
        # The first term that nothing determines: the sequence is known up to there.
        self.gap = min(self.free - given.keys(), default=None)
        self(max([self.start + order - 1, *(given.keys() - self.free)]))

    def __call__(self, index: int) -> fmpq:
        while (following := self.offset + len(self.terms)) <= index:
            self.terms.append(self._next(following))
            if following not in self.given:
                budget.require("terms", index - self.offset, "the number of terms to compute")
            report("unrolling the equation", len(self.terms))
        return self.terms[index - self.offset] if index >= self.offset else fmpq()

    def _next(self, index: int) -> fmpq:
        *lower, leading = self.equation.operator.coefficients
        n, symbol = index - len(lower), f"{self.equation.name}({decimal(index)})"
        written = f"{self.equation.variable} = {decimal(n - self.equation.lowest_shift)}"
        if n < self.start:
            needed = decimal(self.start + len(lower) - self.offset)
            cause = f"the recurrence needs {needed} initial values, from index {self.offset} on"
            return self._required(index, f"{symbol} is not given: {cause}")
        if n in self.poles:
            cause = f"the equation has a pole at {written}"
            return self._required(index, f"{symbol} needs an initial value of its own: {cause}")
        rest = sum((t(n) or fmpq() for t in self.equation.right_side), fmpq())
        rest -= sum((c(n) * self(n + i) for i, c in enumerate(lower)), fmpq())
        if not leading(n):
            if rest:
                raise InputError(f"no value of {symbol} satisfies the equation at {written}")
            cause = f"its coefficient vanishes at {written}"
            return self._required(index, f"{symbol} needs an initial value of its own: {cause}")
        term = rest / leading(n)
        if self.given.get(index, term) != term:
            raise InputError(
                f"the given {symbol} contradicts the equation at {written}; if the equation "
                f"starts later, give its range, as in 'for {self.equation.variable} >= "
                f"{decimal(n + 1 - self.equation.lowest_shift)}'"
            )
        return term

    def _required(self, index: int, message: str) -> fmpq:
        if index not in self.given:
            raise InputError(message)
        return self.given[index]


def _homogeneous(sequence: _Sequence) -> Recurrence:
    """Apply an annihilator A of the right side to both sides.

    Written with Γ, the right side is meromorphic, so A kills its values wherever they all exist.
    The result is in doubt only near a pole, and at the roots of a factor that is cancelled.
    """
    annihilator = annihilator_of_terms(sequence.equation.right_side)
    operator = annihilator * sequence.equation.operator
    polynomials, order, gap = operator.polynomials(), operator.order, sequence.gap
    doubtful = {n - j for n in sequence.poles for j in range(annihilator.order + 1)}
    doubtful.update(integer_roots(_numerators(operator)[-1] // polynomials[-1]))
    if gap is None:
        start = max([sequence.start, *(n + 1 for n in doubtful)])
        sequence(max(sequence.given, default=sequence.offset))
        return Recurrence.from_terms(
            polynomials, sequence, holds_from=start, offset=sequence.offset
        )
    # The recurrence is silent where the equation is, and asks for the term once it is reached.
    start = max([sequence.start, *(n + 1 for n in doubtful if n + order < gap)])
    silence = prod(fmpz_poly([-n, 1]) for n in doubtful if n + order >= gap)
    free = [n + order for n in integer_roots(polynomials[-1]) if start <= n < gap - order]
    sequence(start + order - 1)
    initial = {n: sequence(n) for n in [*range(sequence.offset, start + order), *free]}
    return Recurrence(
        [p * silence for p in polynomials], initial, valid_from=start, offset=sequence.offset
    )


def _numerators(operator: ShiftOperator) -> list[fmpz_poly]:
    """The coefficients over their common denominator, with no factor cancelled."""
    common = lcm(c.denominator for c in operator.coefficients)
    return [c.numerator * (common // c.denominator) for c in operator.coefficients]


def annihilator_of_terms(terms: Iterable[FactorialTerm]) -> ShiftOperator:
    """An operator with polynomial coefficients that kills each term."""
    operator = ShiftOperator([1])
    for term in collected(terms):
        ratio = term.ratio()
        image: RationalFunction = ZERO
        for i, c in reversed(list(enumerate(operator.coefficients))):
            image = image * ratio.shifted(i) + c
        if image:
            operator = ShiftOperator([-ratio * image.shifted(1) / image, ONE]) * operator
            operator = ShiftOperator(operator.polynomials())
    return operator
