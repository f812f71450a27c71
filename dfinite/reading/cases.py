"""Definitions by cases, of which one alone applies once n is large."""

from itertools import combinations
from typing import Any

import sympy
from sympy.core.relational import Relational

from dfinite.reading.refusals import unsupported
from dfinite.rings.sympy_forms import polynomial, rational_function

BY_CASES = (sympy.Piecewise, sympy.Max, sympy.Min, sympy.Abs, sympy.sign, sympy.Heaviside)


def last_case(term: Any, n: Any, offset: int) -> tuple[Any, int]:
    """An expression, and an index from which it equals `term` since no condition changes."""
    start = max([offset, *(_past_sign_changes(term, f, n) for f in _tested(term))])
    at_start = {n: sympy.Integer(start)}
    if isinstance(term, sympy.Piecewise):
        cases = (e for e, condition in term.args if condition.xreplace(at_start) == sympy.true)
        if (case := next(cases, None)) is None:
            raise unsupported(term, f"none of its cases applies at {n} = {start}")
        return case, start
    if isinstance(term, sympy.Abs):
        return sympy.sign(term.args[0].xreplace(at_start)) * term.args[0], start
    value = term.xreplace(at_start)
    if isinstance(term, sympy.Max | sympy.Min):
        return next(a for a in term.args if a.xreplace(at_start) == value), start
    return value, start


def _tested(term: Any) -> list[Any]:
    """The expressions whose signs choose the case."""
    if isinstance(term, sympy.Max | sympy.Min):
        return [a - b for a, b in combinations(term.args, 2)]
    if not isinstance(term, sympy.Piecewise):
        return [term.args[0]]

    def compared(condition: Any) -> list[Any]:
        if isinstance(condition, Relational):
            return [condition.lhs - condition.rhs]
        if isinstance(condition, sympy.And | sympy.Or | sympy.Not) or condition == sympy.true:
            return [f for part in condition.args for f in compared(part)]
        raise unsupported(term, "its conditions must be equations or inequalities")

    return [f for _, condition in term.args for f in compared(condition)]


def _past_sign_changes(term: Any, tested: Any, n: Any) -> int:
    if (f := rational_function(tested, n)) is None:
        raise unsupported(term, f"its cases must depend on rational functions of {n}")
    intervals = sympy.Poly(polynomial(f.numerator * f.denominator, n), n).intervals(eps=1)
    return max((int(sympy.floor(high)) + 1 for (_, high), _ in intervals), default=0)
