"""The certificates of Gosper and Zeilberger."""

from dataclasses import dataclass
from typing import Any

import sympy
from flint import fmpq_mpoly

from dfinite import budget
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import InputError
from dfinite.ore.operators import ShiftOperator
from dfinite.reading.summands import Summands
from dfinite.rings.sympy_forms import expression_of, number, variable_of
from dfinite.sums import telescoping
from dfinite.sums.plane import K, N, Quotient
from dfinite.sums.summand import Summand
from dfinite.syntax.place import Subexpression
from dfinite.syntax.sympy_trees import SympyReader


@dataclass(frozen=True)
class Telescoping:
    """operator(F) = G(n, k+1) - G(n, k), where G = certificate·F and the operator shifts n.

    Divided by F, this is an identity of rational functions. It makes no claim about a sum's ends.
    """

    operator: ShiftOperator
    certificate: Any


@budget.scoped
def zeilberger(term: object, n: Any, k: Any, *, limits: Limits = IN_FORCE) -> Telescoping:
    """The telescoper of least order of a hypergeometric term, with its rational certificate.

    >>> from sympy.abc import k, n
    >>> zeilberger(sympy.binomial(n, k), n, k)
    Telescoping(operator=S - 2, certificate=-k/(-k + n + 1))
    """
    if n is None or k is None:
        raise InputError("both the index and the summation variable must be given")
    summand = _single(term, n, k)
    telescoper = telescoping.zeilberger(summand)
    return Telescoping(ShiftOperator(telescoper.polynomials), _ratio(telescoper, summand, n, k))


@budget.scoped
def gosper(term: object, k: Any = None, *, limits: Limits = IN_FORCE) -> Any:
    """A rational R for which G = R·term has G(k+1) - G(k) = term, or None if there is none.

    The term may have one parameter.

    >>> from sympy.abc import k
    >>> gosper(k * sympy.factorial(k)), gosper(sympy.factorial(k))
    (1/k, None)
    """
    expression = expression_of(term)
    k = variable_of(expression, k, "k")
    n = min(expression.free_symbols - {k}, key=str, default=sympy.Dummy())
    summand = _single(expression, n, k)
    telescoper = telescoping.gosper(summand, 0)
    return None if telescoper is None else _ratio(telescoper, summand, n, k)


def _single(term: object, n: Any, k: Any) -> Summand:
    expression = expression_of(term)
    n, k = variable_of(expression, n, "n"), variable_of(expression, k, "k")
    if n == k:
        raise InputError(f"{n} cannot be both the index and the summation variable")
    if others := expression.free_symbols - {n, k}:
        raise Subexpression.of(expression).unsupported(
            f"it has the parameter {min(map(str, others))}"
        )
    read = SympyReader()
    summand, *others = Summands({read.name(n): N, read.name(k): K})(read(expression))
    if others or not summand.rational.top:
        raise Subexpression.of(expression).unsupported("it is not a single non-zero product")
    return summand


def _ratio(telescoper: telescoping.Telescoper, term: Summand, n: Any, k: Any) -> Any:
    """G/F, factored."""
    ratio = (telescoper.certificate * Quotient(term.rational.bottom, term.rational.top)).reduced()

    def factored(p: fmpq_mpoly) -> Any:
        constant, factors = p.factor()
        parts = (
            sympy.Add(*(number(c) * n ** int(i) * k ** int(j) for (i, j), c in f.terms())) ** int(e)
            for f, e in factors
        )
        return sympy.Mul(number(constant), *parts)

    return factored(ratio.top) / factored(ratio.bottom)
