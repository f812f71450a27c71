"""The sequence of the values that SymPy gives to an expression at n = offset, offset+1, …."""

from dataclasses import dataclass
from functools import cache
from itertools import combinations
from math import lcm, prod
from typing import Any

import sympy
from flint import fmpq, fmpz
from sympy.functions.special.bessel import AiryBase

from dfinite.errors import InputError, excerpt
from dfinite.holonomic.sequences import Recurrence
from dfinite.holonomic.sympy_functions import Definition
from dfinite.holonomic.unrolling import require_reachable
from dfinite.reading.annihilators import AnnihilatorBuilder
from dfinite.reading.refusals import unsupported
from dfinite.rings.numbers import exact
from dfinite.rings.polynomials import integer_roots
from dfinite.rings.sympy_forms import rational_function

_LONGEST_PERIOD = 60
# Of a field in which SymPy is asked for a minimal polynomial.
_LARGEST_DEGREE = 256


def sequence_of_terms(expression: Any, n: Any, offset: int) -> Recurrence:
    """The recurrence of an expression. A sequence that is already known enters as `as_expr(n)`."""
    if expression.has(sympy.Sum):
        from dfinite.reading.sympy_sums import without_sums

        expression = without_sums(expression, n, offset)
    # What the user assumed of n need not hold at every index.
    index = sympy.Symbol(n.name, integer=True)
    source = _Source(expression, n, any(d.value.guessed for d in expression.atoms(Definition)))
    # A pole that cancels on paper is still an index without a value.
    for power in expression.atoms(sympy.Pow):
        if power.exp.is_negative and (divisor := rational_function(power.base, n)):
            for root in integer_roots(divisor.numerator):
                if root >= offset:
                    require_reachable(root - offset)
                    source.value(root)
    return source.progression(expression.xreplace({n: index}), index, offset, 1, 0)


@dataclass(frozen=True)
class _Source:
    """The expression as it was written, which alone gives the values."""

    expression: Any
    n: Any
    guessed: bool

    def progression(self, form: Any, k: Any, offset: int, step: int, shift: int) -> Recurrence:
        """The values at n = step·k + shift for k ≥ offset, where the expression equals `form`."""
        if (period := _period(form, k)) > 1:
            if step * period > _LONGEST_PERIOD:
                raise unsupported(self.expression, f"it splits into over {_LONGEST_PERIOD} cases")
            first, *others = (
                self.progression(
                    _on_class(form, k, period, j), k, 0, step * period, step * j + shift
                )
                for j in range(offset, offset + period)
            )
            return first.interlace(*others).subsequence(1, -offset, start=offset)
        annihilator = AnnihilatorBuilder(self.expression.xreplace({self.n: k}), k, offset)(form)
        require_reachable(annihilator.start - offset)
        term = cache(lambda index: self.value(step * index + shift))
        # An expression that has no value at a large index has none from the start on.
        for index in range(offset, annihilator.start + 2):
            term(index)
        return Recurrence.reduced(
            annihilator.operator.polynomials(),
            term,
            holds_from=annihilator.start,
            offset=offset,
            guessed=self.guessed,
        )

    def value(self, index: int) -> fmpq:
        try:
            value = self.expression.xreplace({self.n: sympy.Integer(index)})
        except (ValueError, ZeroDivisionError):
            value = sympy.nan
        if value.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
            raise InputError(f"{excerpt(self.expression, 60)} has no value at {self.n} = {index}")
        if (rational := rational_value(value)) is None:
            cause = f"at {self.n} = {index} it is {excerpt(value)}, not a rational number"
            raise unsupported(self.expression, cause)
        return rational


def rational_value(value: Any) -> fmpq | None:
    """A constant as a rational number, or None. For an algebraic one, None is a proof."""
    if not value.is_Rational:
        value = expanded(value.rewrite(sympy.gamma))
    if not value.is_Rational and _is_sum_of_unlike_square_roots(value):
        return None
    if not value.is_Rational and value.is_algebraic:
        roots = (power.exp for power in value.atoms(sympy.Pow) if power.exp.is_Rational)
        if prod(exponent.q for exponent in roots) > _LARGEST_DEGREE:
            raise unsupported(value, "it has too many roots to tell whether it is rational")
        minimal = sympy.minimal_polynomial(value, polys=True)
        value = -minimal.TC() / minimal.LC() if minimal.degree() == 1 else value
    return exact(value) if value.is_Rational else None


def _is_sum_of_unlike_square_roots(value: Any) -> bool:
    """Square roots of rationals, no two in a rational ratio, are independent over Q
    (Besicovitch, 1940). So their sum is irrational, unless it is one rational term."""
    squares = [term**2 for term in sympy.Add.make_args(value)]
    if len(squares) < 2 or not all(square.is_Rational for square in squares):
        return False
    radicands = (fmpz(square.p * square.q) for square in squares)
    return not any((a * b).is_square() for a, b in combinations(radicands, 2))


def expanded(constant: Any) -> Any:
    """A constant multiplied out, with Γ(4/3) as Γ(1/3)/3."""
    # SymPy's `expand_func` turns the value of an Airy function into None.
    return sympy.expand(constant if constant.has(AiryBase) else sympy.expand_func(constant))


def _period(form: Any, n: Any) -> int:
    """A modulus on whose classes the floors, remainders, signs and fractional slopes simplify."""

    def denominator(argument: Any, beyond_degree: int = 0) -> int:
        polynomial = argument.as_poly(n)
        if polynomial is None or polynomial.degree() <= beyond_degree:
            return 1
        return lcm(*(c.q for c in polynomial.all_coeffs()[:-1] if c.is_Rational))

    periods = [denominator(p.exp / 2, 1) for p in form.atoms(sympy.Pow) if p.base == -1]
    periods += [denominator(p.exp) for p in form.atoms(sympy.Pow)]
    for f in form.atoms(sympy.Function):
        if isinstance(f, sympy.sin | sympy.cos):
            periods.append(denominator(f.args[0] / (2 * sympy.pi)))
        elif isinstance(f, sympy.Mod):
            periods.append(denominator(f.args[0] / f.args[1]))
        elif isinstance(f, sympy.factorial2):
            periods.append(denominator(f.args[0] / 2))
        else:
            periods += [denominator(a) for a in f.args if isinstance(a, sympy.Expr)]
    return lcm(*periods)


def _on_class(form: Any, n: Any, period: int, residue: int) -> Any:
    """The expression at period·n + residue, with its arguments expanded so that they simplify."""

    def simplified(part: Any) -> Any:
        if part.is_Piecewise or not isinstance(part, sympy.Expr):
            return part
        if not part.is_Pow:
            return part.func(*(a.expand() if a.is_polynomial(n) else a for a in part.args))
        constant, rest = part.exp.expand().as_independent(n, as_Add=True)
        if part.base == -1 and (rest / 2).is_integer:
            return part.base**constant
        return part.base ** (constant + rest)

    return form.xreplace({n: period * n + residue}).replace(
        lambda part: (part.is_Pow or part.is_Function) and n in part.free_symbols, simplified
    )
