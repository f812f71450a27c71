"""SymPy's `Sum` as a sequence, and the certificates of Gosper and Zeilberger."""

from dataclasses import dataclass, replace
from typing import Any

import sympy
from flint import fmpq_mpoly

from dfinite import budget
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import InputError, LimitError, UndecidedError, excerpt
from dfinite.holonomic.sequences import Recurrence
from dfinite.ore.operators import ShiftOperator
from dfinite.reading.refusals import unsupported
from dfinite.reading.sums import Summands
from dfinite.reading.terms import sequence_of_terms
from dfinite.rings.sympy_forms import expression_of, number, variable_of
from dfinite.sums import telescoping
from dfinite.sums.definite import Bound, DefiniteSum
from dfinite.sums.plane import K, N, Quotient
from dfinite.sums.summand import Summand
from dfinite.syntax import tree
from dfinite.syntax.clauses import parse_formula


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


def without_sums(expression: Any, n: Any, offset: int) -> Any:
    """The expression with each sum replaced by the terms of its proved recurrence."""
    if not isinstance(expression, sympy.Sum):
        outermost = sympy.preorder_traversal(expression)
        replacements = {}
        for part in outermost:
            if isinstance(part, sympy.Sum):
                replacements[part] = without_sums(part, n, offset)
                outermost.skip()
        return expression.xreplace(replacements)
    *inner, (k, lower, upper) = expression.limits
    term = sympy.Sum(expression.function, *inner) if inner else expression.function
    try:
        sequences = [s.sequence(offset) for s in _signed(term, n, k, lower, upper, offset)]
    except LimitError:
        raise
    except UndecidedError:
        if term.free_symbols - {k} or not lower.is_Integer or upper.has(sympy.oo):
            raise
        if (upper.xreplace({n: sympy.Integer(offset)}) - lower + 1).is_negative:
            raise unsupported(expression, f"its bounds cross at {n} = {offset}") from None
        return partial_sum(sequence_of_terms(term, k, int(lower)), upper)
    if (first := max(s.offset for s in sequences)) > offset:
        raise InputError(
            f"{excerpt(expression, 60)} has no value at {n} = {first - 1}; "
            f"with offset={first} it is a sequence"
        )
    forward, *backward = (s.as_expr(n, "sum") for s in sequences)
    return forward - sum(backward)


def partial_sum(a: Recurrence, upper: Any) -> Any:
    """a(offset) + … + a(upper) as an expression, which is 0 at upper = offset - 1."""
    sums = a.partial_sums()
    from_zero = Recurrence.reduced(
        sums.polynomials,
        sums.known_terms(),
        holds_from=sums.regular_from,
        offset=a.offset - 1,
        guessed=a.guessed,
    )
    index = sympy.Dummy()
    return from_zero.as_expr(index, "sum").xreplace({index: upper})


def _signed(term: Any, n: Any, k: Any, lower: Any, upper: Any, offset: int) -> list[DefiniteSum]:
    """The sum, then what SymPy subtracts where the bounds cross: Σ_{upper < k < lower}."""
    outer = Summands({"n": N})
    low, high = (outer.bound(_tree(bound, {n: "n"})) for bound in (lower, upper))
    terms = _summands(term, n, k)
    forward = DefiniteSum(terms, low, high, str(n))
    cycle = range(offset, offset + low.d * high.d)
    if high.u * low.d >= low.u * high.d and all(high(i) + 1 >= low(i) for i in cycle):
        return [forward]
    low, high = Bound(high.u, high.v + high.d, high.d), Bound(low.u, low.v - low.d, low.d)
    return [forward, replace(forward, lower=low, upper=high)]


def _single(term: object, n: Any, k: Any) -> Summand:
    expression = expression_of(term)
    n, k = variable_of(expression, n, "n"), variable_of(expression, k, "k")
    if n == k:
        raise InputError(f"{n} cannot be both the index and the summation variable")
    summand, *others = _summands(expression, n, k)
    if others or not summand.rational.top:
        raise unsupported(expression, "it is not a single non-zero product")
    return summand


def _summands(term: Any, n: Any, k: Any) -> list[Summand]:
    return Summands({"n": N, "k": K})(_tree(term, {n: "n", k: "k"}))


def _tree(expression: Any, names: dict[Any, str]) -> tree.Node:
    """The grammar reads SymPy's printed form, so that summands have one reader."""
    if others := expression.free_symbols - names.keys():
        raise unsupported(expression, f"it has the parameter {min(map(str, others))}")
    renamed = (
        expression.xreplace({symbol: sympy.Symbol(name) for symbol, name in names.items()})
        .replace(sympy.catalan, lambda x: sympy.binomial(2 * x, x) / (x + 1))
        .replace(sympy.ff, lambda x, count: sympy.rf(x - count + 1, count))
    )
    gammas = (sympy.binomial, sympy.rf, sympy.factorial, sympy.factorial2, sympy.gamma)
    known = (*gammas, sympy.floor, sympy.ceiling)
    for part in sympy.preorder_traversal(renamed):
        plain = part.is_Add or part.is_Mul or part.is_Pow or part.is_Symbol or part.is_Rational
        if not plain and not isinstance(part, known):
            raise unsupported(part, "a sum needs a hypergeometric term and linear bounds")
    return parse_formula(str(renamed))[0]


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
