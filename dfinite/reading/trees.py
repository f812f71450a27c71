"""From the tree of a formula to SymPy, where closed forms become sequences."""

from collections.abc import Callable
from typing import Any

import sympy
from flint import fmpq

from dfinite import budget
from dfinite.errors import InputError, LimitError, NotDFiniteError, UndecidedError
from dfinite.holonomic.sequences import Recurrence
from dfinite.reading.domain import fragile_parts, line_of, singular_until
from dfinite.reading.linear import Scope
from dfinite.reading.refusals import unsupported
from dfinite.reading.sums import Summands, definite_sum
from dfinite.reading.sympy_sums import partial_sum
from dfinite.reading.terms import rational_value, sequence_of_terms
from dfinite.reading.values import NoValueError, Values
from dfinite.rings.numbers import Number, python_number
from dfinite.rings.sympy_forms import number
from dfinite.sums.plane import N
from dfinite.syntax import tree
from dfinite.syntax.tree import Node, free_symbols, terms_in, walk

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
    node: Node, variable: str, offset: int, a: Recurrence | None = None
) -> Recurrence:
    """The values of a tree, from some index ≥ offset past which they all exist.

    `a` is the sequence whose terms it holds.
    """
    try:
        first = _steady_from(node, variable, offset, a)
        return _sequence(node, variable, first, a)
    except (InputError, NotDFiniteError) as error:
        # The formula was read, so a refusal here says only that this method does not prove it.
        raise UndecidedError(str(error)) from None
    except NoValueError:
        raise UndecidedError("a part of the formula has no value at any index") from None


def _steady_from(node: Node, variable: str, offset: int, a: Recurrence | None) -> int:
    """An index from which the tree has a value everywhere or nowhere, whatever cancels in it."""
    scope = Scope("a", variable)
    first = max([offset, *singular_until(node, scope)])
    for term in walk(node, into_sums=False):
        if isinstance(term, tree.Term) and a is not None:
            u, v = line_of(term.index, scope) or (0, 0)
            first = max(first, -((v - a.offset) // u)) if u > 0 else first
    parts = dict.fromkeys(fragile_parts(node, scope))
    return max([first, *(_sequence(part, variable, first, a).offset for part in parts)])


def _sequence(node: Node, variable: str, offset: int, a: Recurrence | None) -> Recurrence:
    expression, first = _expression_in(node, variable, offset, a)
    n = sympy.Symbol(variable)
    for delay in _DELAYS[:-1]:
        try:
            return sequence_of_terms(expression, n, first + delay)
        except NotDFiniteError:
            raise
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
        return python_number(rational)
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
            budget.require("terms", int(abs(exponent)), "the exponent of a root")
        if isinstance(part, tree.Call) and part.function not in ("sqrt", "floor", "bar"):
            # It does the same with Γ at an integer or a half-integer.
            for size in filter(None, map(values.rational, part.arguments)):
                budget.require("terms", int(abs(size).floor()), "an argument of Gamma")
        return None

    return _translated(node, leaf)


def _expression_in(node: Node, variable: str, offset: int, a: Recurrence | None) -> tuple[Any, int]:
    """The tree with its sums as known sequences, and an index from which these have values."""
    n, firsts = sympy.Symbol(variable), [offset]

    def leaf(part: Node) -> Any:
        if not free_symbols(part) and not terms_in(part):
            return _constant(part, Values())
        if isinstance(part, tree.Symbol):
            return n
        if isinstance(part, tree.Term) and a is not None:
            return a.as_expr(n, part.name).xreplace({n: _translated(part.index, leaf)})
        return total(part) if isinstance(part, tree.Sum) else None

    def total(part: tree.Sum) -> Any:
        try:
            sequence = definite_sum(part, variable).sequence(offset)
        except LimitError:
            raise
        except UndecidedError:
            names = {symbol.name for symbol in free_symbols(part.summand)}
            if names - {part.variable} or free_symbols(part.lower):
                raise
            return partial(part)
        firsts.append(sequence.offset)
        return sequence.as_expr(n, "sum")

    def partial(part: tree.Sum) -> Any:
        """A sum whose summand and lower bound are free of n."""
        values = Values() if a is None else Values(term=_terms_of(a))
        lower = int(values(part.lower).ceil())
        upper = Summands({variable: N}).bound(part.upper, True)
        if upper.u > 0:  # From here on, the bounds do not cross.
            firsts.append(-((upper.v - (lower - 1) * upper.d) // upper.u))
        elif upper.u < 0:  # From here on, the sum is empty.
            firsts.append((lower * upper.d - upper.v) // upper.u + 1)
        if upper.u < 0 or (not upper.u and upper(0) < lower):
            return sympy.Integer(0)
        steady = _steady_from(part.summand, part.variable, lower, a)
        inner, first = _expression_in(part.summand, part.variable, lower, a)
        budget.require("terms", steady - lower, "the index from which the summand is regular")
        for k in range(lower, max(steady, first) + 1):
            try:
                irrational_value(part.summand, values.at(part.variable, k))
            except NoValueError:
                where = f"{part.variable} = {k}"
                raise UndecidedError(f"{part.place}: the summand has no value at {where}") from None
        if first > lower:
            raise UndecidedError(f"{part.place}: the summand has no recurrence from its start")
        terms = sequence_of_terms(inner, sympy.Symbol(part.variable), lower)
        index = (upper.u * n + upper.v) / sympy.Integer(upper.d)
        return partial_sum(terms, index if upper.d == 1 else sympy.floor(index))

    return _translated(node, leaf), max(firsts)


def _terms_of(a: Recurrence) -> Callable[[int], fmpq]:
    known = a.known_terms()

    def term(index: int) -> fmpq:
        if index < a.offset:
            raise NoValueError
        return known(index)

    return term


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
