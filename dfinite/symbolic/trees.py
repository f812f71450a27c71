"""From the tree of a formula to SymPy, where closed forms become sequences."""

from collections.abc import Callable
from typing import Any

import sympy

from dfinite.algebra.numbers import Number, plain
from dfinite.algebra.recurrence import Recurrence
from dfinite.algebra.sympy_forms import number
from dfinite.errors import InputError, LimitError, UndecidedError
from dfinite.formats.formula import tree
from dfinite.formats.formula.sums import definite_sum
from dfinite.formats.formula.tree import Node, free_symbols, terms_in
from dfinite.formats.formula.values import NoValueError, Values
from dfinite.limits import Limits
from dfinite.symbolic.refusals import NotDFiniteError, unsupported
from dfinite.symbolic.sums import partial_sum
from dfinite.symbolic.terms import rational_value, sequence_of_terms

_FUNCTIONS = {
    "binomial": sympy.binomial,
    "rising": sympy.rf,
    "factorial": sympy.factorial,
    "double_factorial": sympy.factorial2,
    "gamma": sympy.gamma,
    "sqrt": sympy.sqrt,
    "floor": sympy.floor,
}
# How far past the offset a formula may begin to have values.
_DELAYS = (0, 8, 64)


def sequence_of_tree(
    node: Node, variable: str, offset: int, limits: Limits, a: Recurrence | None = None
) -> Recurrence:
    """The values of a tree, from some index ≥ offset past which they all exist.

    `a` is the sequence whose terms it holds.
    """
    expression, first = _expression_in(node, variable, offset, limits, a)
    n = sympy.Symbol(variable)
    for delay in _DELAYS[:-1]:
        try:
            return sequence_of_terms(expression, n, first + delay)
        except NotDFiniteError as error:
            raise UndecidedError(str(error)) from None
        except InputError:
            continue
    return sequence_of_terms(expression, n, first + _DELAYS[-1])


def irrational_value(node: Node, values: Values) -> Number | str:
    """The value of a tree with irrational parts; as text, if it is proved to be irrational."""
    try:
        value = _constant(node, values)
    except ValueError:  # SymPy's double factorial of a negative even number.
        raise NoValueError from None
    if value.has(sympy.nan, sympy.zoo):
        raise NoValueError
    if (rational := rational_value(value)) is not None:
        return plain(rational)
    if not value.is_algebraic:
        raise unsupported(value, "it is not known to be rational or not")
    return str(sympy.expand(value))


def _constant(node: Node, values: Values) -> Any:
    def leaf(part: Node) -> Any:
        if (value := values.rational(part)) is not None:
            return number(value)
        if isinstance(part, tree.Term):
            return number(values(part))
        if isinstance(part, tree.Sum):
            points = (values.at(part.variable, k) for k in values.indices(part))
            return sympy.Add(*(_constant(part.summand, point) for point in points))
        if isinstance(part, tree.Power):
            # SymPy multiplies out a power at once, so its size is bounded first.
            exponent = _constant(part.exponent, values)
            values.limits.require("terms", int(abs(exponent)), "the exponent of a root")
        return None

    return _translated(node, leaf)


def _expression_in(
    node: Node, variable: str, offset: int, limits: Limits, a: Recurrence | None
) -> tuple[Any, int]:
    """The tree with its sums as known sequences, and an index from which these have values."""
    n, firsts = sympy.Symbol(variable), [offset]

    def leaf(part: Node) -> Any:
        if not free_symbols(part) and not terms_in(part):
            return _constant(part, Values(limits))
        if isinstance(part, tree.Symbol):
            return n
        if isinstance(part, tree.Term) and a is not None:
            return a.as_expr(n, part.name).xreplace({n: _translated(part.index, leaf)})
        return total(part) if isinstance(part, tree.Sum) else None

    def total(part: tree.Sum) -> Any:
        try:
            sequence = definite_sum(part, variable, limits).sequence(offset, limits)
        except LimitError:
            raise
        except UndecidedError:
            names = {symbol.name for symbol in free_symbols(part.summand)}
            if names - {part.variable} or free_symbols(part.lower):
                raise
            lower = Values(limits).integer(part.lower)
            inner, first = _expression_in(part.summand, part.variable, lower, limits, a)
            if first > lower:
                raise
            try:
                terms = sequence_of_terms(inner, sympy.Symbol(part.variable), lower)
            except NotDFiniteError as error:
                raise UndecidedError(str(error)) from None
            upper = _translated(part.upper, leaf)
            whole = upper.xreplace({n: sympy.Dummy(integer=True)}).is_integer
            return partial_sum(terms, upper if whole else sympy.floor(upper))
        firsts.append(sequence.offset)
        return sequence.as_expr(n, "sum")

    return _translated(node, leaf), max(firsts)


def _translated(node: Node, leaf: Callable[[Node], Any]) -> Any:
    """`leaf` gives the expression of a node, or None to have it built from the node's children."""
    if (known := leaf(node)) is not None:
        return known
    parts = [_translated(child, leaf) for child in tree.children(node)]
    match node:
        case tree.Add():
            return sympy.Add(*parts)
        case tree.Multiply():
            return sympy.Mul(*parts)
        case tree.Negative():
            return -parts[0]
        case tree.Reciprocal():
            return 1 / parts[0]
        case tree.Power():
            return parts[0] ** parts[1]
        case tree.Call() if node.function in _FUNCTIONS:
            return _FUNCTIONS[node.function](*parts)
    raise node.place.error("this is a stray symbol")
