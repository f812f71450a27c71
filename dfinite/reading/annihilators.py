"""A shift operator that kills an expression in n from some index on, built along its tree.

The values may be irrational, as in Binet's formula, but the operator is always over Q(n).
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import Any

import sympy
from flint import fmpq_poly

from dfinite.holonomic.sympy_functions import SequenceTerm
from dfinite.holonomic.unrolling import require_reachable
from dfinite.ore.operators import ShiftOperator
from dfinite.ore.powers import repeated
from dfinite.reading.cases import BY_CASES, last_case
from dfinite.reading.refusals import refusal, sequence_obstacle, unsupported
from dfinite.rings.numbers import bounded_exponent, exact
from dfinite.rings.polynomials import integer_roots
from dfinite.rings.rational_function import ONE, RationalFunction
from dfinite.rings.sympy_forms import rational_function

N, S = ShiftOperator.generators()

# Each function as Π Γ(argument)^exponent times a power, up to a constant.
_GAMMAS: dict[Any, Callable[..., tuple[Any, list[tuple[Any, int]]]]] = {
    sympy.gamma: lambda a: (1, [(a, 1)]),
    sympy.factorial: lambda a: (1, [(a + 1, 1)]),
    sympy.factorial2: lambda a: (2 ** (a / 2), [(a / 2 + 1, 1)]),
    sympy.binomial: lambda a, k: (1, [(a + 1, 1), (k + 1, -1), (a - k + 1, -1)]),
    sympy.rf: lambda a, k: (1, [(a + k, 1), (a, -1)]),
    sympy.ff: lambda a, k: (1, [(a + 1, 1), (a - k + 1, -1)]),
    sympy.catalan: lambda a: (1, [(2 * a + 1, 1), (a + 1, -1), (a + 2, -1)]),
}
# Each holds from index 0 on. The further arguments are rational numbers.
_RECURRENCES: dict[Any, Callable[..., ShiftOperator]] = {
    sympy.fibonacci: lambda z=1: S**2 - z * S - 1,
    sympy.lucas: lambda: S**2 - S - 1,
    sympy.tribonacci: lambda z=1: S**3 - z**2 * S**2 - z * S - 1,
    sympy.subfactorial: lambda: S**2 - (N + 1) * (S + 1),
    sympy.harmonic: lambda m=1: ((N + 2) ** m * S - (N + 1) ** m) * (S - 1),
    sympy.legendre: lambda z: (N + 2) * S**2 - (2 * N + 3) * z * S + N + 1,
    sympy.chebyshevt: lambda z: S**2 - 2 * z * S + 1,
    sympy.chebyshevu: lambda z: S**2 - 2 * z * S + 1,
    sympy.hermite: lambda z: S**2 - 2 * z * S + 2 * (N + 1),
    sympy.laguerre: lambda z: (N + 2) * S**2 - (2 * N + 3 - z) * S + N + 1,
}


@dataclass(frozen=True)
class Annihilator:
    """From `start` on, the operator kills the values and its leading coefficient is not zero.

    Reducing by it there divides by no zero, so sums and products hold from the later start.
    """

    operator: ShiftOperator
    start: int

    @classmethod
    def of(cls, operator: ShiftOperator, start: int) -> Annihilator:
        """For an operator that has no pole and kills the values from `start` on."""
        roots = integer_roots(operator.coefficients[-1].numerator)
        return cls(operator.primitive(), max([start, *(n + 1 for n in roots)]))

    def __add__(self, other: Annihilator) -> Annihilator:
        return self.of(self.operator.lclm(other.operator), max(self.start, other.start))

    def __mul__(self, other: Annihilator) -> Annihilator:
        return self.of(
            self.operator.symmetric_product(other.operator), max(self.start, other.start)
        )


class AnnihilatorBuilder:
    """The annihilators of the parts of one expression in n, whose first index is `offset`."""

    def __init__(self, whole: Any, n: Any, offset: int) -> None:
        self.whole, self.n, self.offset = whole, n, offset

    def __call__(self, term: Any) -> Annihilator:
        if (f := rational_function(term, self.n)) is not None and f:
            roots = [n + 1 for n in integer_roots(f.numerator * f.denominator)]
            return Annihilator.of(S - f.shifted(1) / f, max([self.offset, *roots]))
        if self.n not in term.free_symbols:
            return Annihilator(S - 1, self.offset)
        if term.is_Add:
            return reduce(Annihilator.__add__, map(self, term.args))
        if term.is_Mul:
            return reduce(Annihilator.__mul__, map(self, term.args))
        if term.is_Pow and term.exp.is_Integer:
            return self._power(term)
        if term.is_Pow and self.n not in term.base.free_symbols:
            return self._geometric(term)
        if term.func in _GAMMAS:
            return self._gammas(term)
        if isinstance(term, sympy.harmonic) and not all(m.is_Integer for m in term.args[1:]):
            raise unsupported(term, "its order must be an integer")
        if term.func in _RECURRENCES and all(z.is_Rational for z in term.args[1:]):
            operator = _RECURRENCES[term.func](*map(exact, term.args[1:]))
            return self._subsequence(term, Annihilator.of(operator, 0), term.args[0])
        if isinstance(term, SequenceTerm):
            a = term.args[0].value
            return self._subsequence(term, Annihilator(a.operator, a.regular_from), term.args[1])
        if isinstance(term, sympy.KroneckerDelta):
            u, v = self._linear(term, term.args[0] - term.args[1])
            return Annihilator(S - 1, max(self.offset, int(sympy.floor(-v / u)) + 1 if u else 0))
        if isinstance(term, BY_CASES):
            case, start = last_case(term, self.n, self.offset)
            last = self(case)
            return Annihilator(last.operator, max(start, last.start))
        raise self._refusal(term, "no recurrence is known for it here")

    def _refusal(self, term: Any, cause: str) -> Exception:
        return refusal(term, self.whole, sequence_obstacle(term, self.n), cause)

    def _linear(self, term: Any, argument: Any) -> tuple[int, Any]:
        """The integer u and the rational v of an argument u·n + v."""
        v, rest = sympy.expand(argument).as_independent(self.n, as_Add=True)
        if not (u := rest / self.n).is_Integer or not v.is_Rational:
            raise self._refusal(
                term, f"{argument} is not an integer times {self.n} plus a rational"
            )
        require_reachable(abs(int(v)))
        return bounded_exponent(u), v

    def _power(self, term: Any) -> Annihilator:
        base = self(term.base)
        if (exponent := bounded_exponent(term.exp)) < 0:
            polynomials = base.operator.polynomials()
            if len(polynomials) != 2 or not polynomials[0]:
                raise unsupported(term, "only a hypergeometric term can divide")
            base = Annihilator.of(ShiftOperator(polynomials[::-1]), base.start)
        return repeated(Annihilator.__mul__, base, abs(exponent), lambda a: a.operator.order)

    def _geometric(self, term: Any) -> Annihilator:
        u, v = self._linear(term, term.exp)
        if term.base.is_zero:
            return Annihilator(S - 1, max(self.offset, int(sympy.floor(-v / u)) + 1))
        if not (ratio := term.base**u).is_algebraic:
            raise unsupported(term, "its base is not known to be algebraic")
        minimal = sympy.minimal_polynomial(ratio, polys=True)
        return Annihilator(ShiftOperator(minimal.all_coeffs()[::-1]), self.offset)

    def _gammas(self, term: Any) -> Annihilator:
        """Once no argument of Γ changes sign, the values follow the ratio, or are all zero."""
        power, gammas = _GAMMAS[term.func](*term.args)
        ratio, start = ONE, self.offset
        for argument, exponent in gammas:
            u, v = self._linear(term, argument)
            for j in range(min(u, 0), max(u, 0)):
                factor = RationalFunction(fmpq_poly([exact(v) + j, u]))
                ratio *= factor ** (exponent if u > 0 else -exponent)
            if u and v.is_Integer:
                start = max(start, int(sympy.floor(-v / u)) + 2)
        return Annihilator.of(S - ratio, start) * self(sympy.sympify(power, strict=True))

    def _subsequence(self, term: Any, base: Annihilator, index: Any) -> Annihilator:
        u, v = self._linear(term, index)
        if u < 1 or not v.is_Integer:
            raise unsupported(term, "its index must be an integer that increases")
        start = max(self.offset, -((int(v) - base.start) // u))
        return Annihilator.of(base.operator.decimated(u, int(v)), start)
