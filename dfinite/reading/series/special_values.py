"""The values of the parameters at which a series need not be its general expansion.

An expansion divides only by the first coefficients of divisors, of radicands and of series that are
reverted. Where those keep away from 0, each step commutes with putting in the values. So
t/(t + x) = 1 - x/t + … has the exception t = 0, at which even its first term is wrong.
"""

from collections.abc import Collection, Iterator, Sequence

from flint import fmpz_poly

from dfinite.errors import DFiniteError
from dfinite.holonomic.conversions import coefficient_recurrence
from dfinite.reading.series.expansions import Expansion
from dfinite.reading.series.functions import simpler, slope
from dfinite.reading.series.puiseux import TooFewTermsError
from dfinite.reading.values import NoValueError, Values
from dfinite.rings.parameters import OverParameters, Scalar, parameter, parameters_of
from dfinite.rings.polynomials import leads_negatively, shifted
from dfinite.syntax import tree
from dfinite.syntax.tree import Node

# Past this exponent, the first term of a series is not looked for.
_DEEPEST = 64


def series_provisos(root: Node) -> list[str]:
    """A sentence on the `exceptions` of the series whose coefficients are taken in a tree."""
    taken = (
        x for x in tree.walk(root) if isinstance(x, tree.Operation) and x.name == "coefficient"
    )
    conditions = dict.fromkeys(c for x in taken for c in exceptions(x.body, x.variable))
    return [f"It is not claimed where {', or where '.join(conditions)}."] if conditions else []


def exceptions(node: Node, x: str, naturals: Collection[str] = ()) -> Iterator[str]:
    """Conditions such as "t is 0", for a tree in x. The indices `naturals` are never negative."""
    if not tree.parameters_in(node):
        return
    if isinstance(node, tree.Composite):
        yield from node.function.exceptions()
    if not tree.depends_on(node, x):
        return
    if other := simpler(node, x) or slope(node, x):
        yield from exceptions(other, x, naturals)
        return
    match node:
        case tree.Sum() | tree.Product():
            naturals = {*naturals} - {node.variable}
            if _is_natural(node.lower, naturals):
                naturals.add(node.variable)
        case tree.Power() if _is_natural(node.exponent, naturals):
            pass
        case tree.Reciprocal(operand=base) | tree.Power(base=base):
            yield from _where_it_starts_later(base, x)
        case tree.Operation(name="reversion"):
            yield from _where_it_starts_later(node.body, node.variable)
            yield from exceptions(node.body, node.variable) if node.variable != x else ()
    for child in tree.children(node):
        yield from exceptions(child, x, naturals)


def _is_natural(node: Node, naturals: Collection[str]) -> bool:
    if isinstance(node, tree.Add | tree.Multiply | tree.Power):
        return all(_is_natural(part, naturals) for part in tree.children(node))
    if isinstance(node, tree.Symbol):
        return node.name in naturals
    return isinstance(node, tree.Integer) and node.value >= 0


def _where_it_starts_later(node: Node, x: str) -> list[str]:
    if not tree.depends_on(node, x) or not (names := {*tree.parameters_in(node)}):
        return []
    general = node
    for index in {symbol.name for symbol in tree.free_symbols(node)} - {x}:
        general = tree.substituted(general, index, tree.number(node.place, parameter(index)))
    expansion, exponent = Expansion(general, x, Values()), 0
    try:
        while not (series := expansion.through(exponent)).parts and exponent < _DEEPEST:
            exponent = 2 * exponent + 8
        first = series[series.valuation]
    except (DFiniteError, NoValueError, TooFewTermsError):
        return [f"the first coefficient of {node.place.subject} is 0"]
    return zeros(first) if names.intersection(parameters_of(first)) else []


def zeros(value: Scalar) -> list[str]:
    """The conditions under which a number vanishes or has no value."""
    factors = value.factor()[1] if isinstance(value, OverParameters) else []
    conditions = []
    for f in (f for f, _ in factors if parameters_of(f)):
        atom = f.atoms[0]
        if f == atom.value and atom.head == "power":
            conditions += zeros(atom.arguments[0])
        else:
            conditions.append(f"{f} is 0")
    return conditions


def resonances(differential: Sequence[fmpz_poly], first: int) -> list[str]:
    """Those under which a differential equation gains an exponent at 0, from `first` on."""
    *lower, leading = coefficient_recurrence(differential)
    if not isinstance(indicial := shifted(leading, first - len(lower)), OverParameters):
        return []
    content, factors = indicial.factor()
    conditions, k = zeros(content), tree.unused("k", parameters_of(indicial))
    for f in (f for f, _ in factors if parameters_of(f)):
        if f.degree() > 1 or parameters_of(f[1]):
            conditions.append(f"{f.text([k])} is 0 for an integer {k} >= 0")
        elif leads_negatively(c := f[0] / f[1]):
            conditions.append(f"{-c} is 0 or a positive integer")
        else:
            conditions.append(f"{c} is 0 or a negative integer")
    return conditions
