"""The certificates of Gosper and Zeilberger."""

from dataclasses import dataclass, replace
from typing import Any

import sympy
from flint import fmpq_mpoly

from dfinite import budget
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import InputError
from dfinite.ore.operators import ShiftOperator
from dfinite.reading.parameters import Given, with_parameters
from dfinite.reading.summands import Summands
from dfinite.rings.atoms import is_free
from dfinite.rings.parameters import Parametric
from dfinite.rings.sympy_forms import expression_of, number, plane_polynomial, variable_of
from dfinite.sums import telescoping
from dfinite.sums.plane import UNIT, K, N, Quotient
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

    For a term F, Zeilberger's algorithm finds an operator L that shifts n and a rational function R
    with L(F) = G(n, k+1) - G(n, k), where G = R·F. This says nothing of the ends of a sum:
    `sequence` gives the recurrence of the sum itself.

    Args:
        term: F, in SymPy. Any symbol but n and k is a parameter, and the order is then the
            least for general values.
        n: The index that the operator shifts.
        k: The summation variable.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        The `operator` L as a `ShiftOperator`, and the `certificate` R in SymPy.

    Example:
        >>> import sympy
        >>> from sympy.abc import k, n
        >>> from dfinite import zeilberger
        >>> zeilberger(sympy.binomial(n, k), n, k)
        Telescoping(operator=S - 2, certificate=-k/(-k + n + 1))
    """
    if n is None or k is None:
        raise InputError("both the index and the summation variable must be given")
    summand, symbols = _single(term, n, k)
    telescoper = telescoping.zeilberger(summand)
    certificate = _ratio(telescoper, summand, n, k).xreplace(symbols)
    return Telescoping(ShiftOperator(telescoper.polynomials), certificate)


@budget.scoped
def gosper(term: object, k: Any = None, *, limits: Limits = IN_FORCE) -> Any:
    """The indefinite sum of a hypergeometric term, by Gosper's algorithm.

    Args:
        term: A hypergeometric term in k, in SymPy. It may be a sum of similar ones, such as
            (k+1)! - k!. Any other symbol is a parameter.
        k: The summation variable, which may be left out if it is clear.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        A rational function R in SymPy for which G = R·term has G(k+1) - G(k) = term, or None if
        there is none. With parameters, None is the answer for their general values.

    Example:
        >>> import sympy
        >>> from sympy.abc import k
        >>> from dfinite import gosper
        >>> gosper(k * sympy.factorial(k)), gosper(sympy.factorial(k))
        (1/k, None)
    """
    expression = expression_of(term)
    k = variable_of(expression, k, "k")
    summand, symbols = _single(expression, n := sympy.Dummy(), k)
    if (telescoper := telescoping.gosper(summand, 0)) is not None:
        return _ratio(telescoper, summand, n, k).xreplace(symbols)
    if not is_free(*summand.bases, *(f for f, _ in summand.rational.top.factor()[1])):
        raise Subexpression.of(expression).unsupported("its constants may not be independent")
    return None


def _single(term: object, n: Any, k: Any) -> tuple[Summand, dict[Any, Any]]:
    """The term, and the user's symbol for that of each parameter."""
    expression = expression_of(term)
    n, k = variable_of(expression, n, "n"), variable_of(expression, k, "k")
    if n == k:
        raise InputError(f"{n} cannot be both the index and the summation variable")
    read = SympyReader()
    variables = {read.name(n): N, read.name(k): K}
    first, *others = Summands(variables)(
        with_parameters(read(expression), variables, Given(), text=False)
    )
    if others:
        first, *others = (x.normal() for x in (first, *others))
    similar = all((x.bases, x.factors) == (first.bases, first.factors) for x in others)
    total = sum((x.rational for x in others), first.rational)
    if not similar or not total.top:
        raise Subexpression.of(expression).unsupported("it is not one non-zero hypergeometric term")
    symbols = {sympy.Symbol(read.name(x)): x for x in expression.free_symbols - {n, k}}
    return replace(first, rational=total), symbols


def _ratio(telescoper: telescoping.Telescoper, term: Summand, n: Any, k: Any) -> Any:
    """G/F, factored."""
    ratio = (telescoper.flux[0] * Quotient(term.rational.bottom, term.rational.top)).reduced()

    def factored(p: fmpq_mpoly) -> Any:
        constant: Any
        constant, factors = p.factor()
        if isinstance(constant, Parametric):
            constant, more = constant.factor()
            factors = [*factors, *((UNIT * f, e) for f, e in more)]
        return sympy.Mul(
            number(constant), *(plane_polynomial(f, n, k) ** int(e) for f, e in factors)
        )

    return factored(ratio.top) / factored(ratio.bottom)
