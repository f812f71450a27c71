"""The certificates of Gosper and Zeilberger."""

from dataclasses import dataclass, replace
from typing import Any

import sympy
from flint import fmpq_mpoly

from dfinite import budget
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import InputError, excerpt
from dfinite.ore.operators import ShiftOperator
from dfinite.reading.parameters import Given, is_letter, with_parameters
from dfinite.reading.summands import Summands
from dfinite.rings.atoms import is_free
from dfinite.rings.parameters import Parametric
from dfinite.rings.sympy_forms import expression_of, number, plane_polynomial, variable_of
from dfinite.sums import telescoping
from dfinite.sums.plane import UNIT, K, N, Quotient
from dfinite.sums.summand import Summand
from dfinite.syntax import tree
from dfinite.syntax.clauses import parse_clauses
from dfinite.syntax.place import Place, Subexpression
from dfinite.syntax.prose import Prose
from dfinite.syntax.sympy_trees import SympyReader
from dfinite.syntax.vocabulary import CONSTANTS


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
        term: F, as text or in SymPy. Any symbol but n and k is a parameter, and the order is
            then the least for general values.
        n: The index that the operator shifts. With text, it and k may be letters such as "n".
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
    summand, n, k, symbols, _ = _single(term, n, k)
    telescoper = telescoping.zeilberger(summand)
    certificate = _ratio(telescoper, summand, n, k).xreplace(symbols)
    return Telescoping(ShiftOperator(telescoper.polynomials), certificate)


@budget.scoped
def gosper(term: object, k: Any = None, *, limits: Limits = IN_FORCE) -> Any:
    """The indefinite sum of a hypergeometric term, by Gosper's algorithm.

    Args:
        term: A hypergeometric term in k, as text or in SymPy. It may be a sum of similar ones,
            such as (k+1)! - k!. Any other symbol is a parameter.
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
    summand, n, k, symbols, place = _single(term, sympy.Dummy(), k)
    if (telescoper := telescoping.gosper(summand, 0)) is not None:
        return _ratio(telescoper, summand, n, k).xreplace(symbols)
    if not is_free(*summand.bases, *(f for f, _ in summand.rational.top.factor()[1])):
        raise place.unsupported("its constants may not be independent")
    return None


def _single(term: object, n: Any, k: Any) -> tuple[Summand, Any, Any, dict[Any, Any], Place]:
    """The term, the symbols n and k, the user's symbol for that of each parameter, and the place
    that a message names."""
    place: Place
    if text := isinstance(term, str):
        node = _term_in(str(term))
        place, symbols = node.place, {}
        letters = {x.name for x in tree.free_symbols(node)}
        if k is None:
            if len(letters) > 1 and "k" not in letters:
                raise InputError(f"{excerpt(term)} has several letters: say which is the variable")
            k = "k" if "k" in letters or not letters else min(letters)
        n, k = (variable_of(None, _symbol(x), "") for x in (n, k))
        variables = {str(n): N, str(k): K}
        for x in (n, k):
            # Another spelling of it, as α is of alpha, would pass for a parameter.
            if not x.is_Dummy and str(x) not in letters and letters - variables.keys():
                raise InputError(f"{excerpt(term)} does not hold the variable {x}")
    else:
        expression, read = expression_of(term), SympyReader()
        n, k = variable_of(expression, n, "n"), variable_of(expression, k, "k")
        variables = {read.name(n): N, read.name(k): K}
        node, place = read(expression), Subexpression.of(expression)
        symbols = {sympy.Symbol(read.name(x)): x for x in expression.free_symbols - {n, k}}
    if len(variables) < 2:
        raise InputError(f"{n} cannot be both the index and the summation variable")
    first, *others = Summands(variables)(with_parameters(node, variables, Given(), text=text))
    if others:
        first, *others = (x.normal() for x in (first, *others))
    similar = all((x.bases, x.factors) == (first.bases, first.factors) for x in others)
    total = sum((x.rational for x in others), first.rational)
    if not similar or not total.top:
        raise place.unsupported("it is not one non-zero hypergeometric term")
    return replace(first, rational=total), n, k, symbols, place


def _term_in(text: str) -> tree.Node:
    clause, *more = parse_clauses(Prose(text))
    node, *sides = clause.sides
    if more or sides or clause.conditions or clause.heading or tree.terms_in(node):
        raise InputError(f"{excerpt(text)} is not one hypergeometric term, such as 'C(n,k)^2'")
    for symbol in tree.free_symbols(node):
        if symbol.name in CONSTANTS:
            raise symbol.place.error(
                "this may be a constant or a parameter; use SymPy to say which"
            )
    return node


def _symbol(letter: Any) -> Any:
    if isinstance(letter, str) and not is_letter(letter):
        raise InputError(f"a variable is one letter, perhaps numbered, not {excerpt(letter)}")
    return sympy.Symbol(letter) if isinstance(letter, str) else letter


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
