"""Which letters of a formula are parameters, and for which values the general case stands.

At each index, a formula is a quotient of polynomials in its parameters and in atoms such as Γ(a).
Where it has a value it is continuous, so an identity of such quotients holds wherever both sides
are defined. The exceptions are the functions that are defined otherwise at integers: `provisos`.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from flint import fmpq

from dfinite.errors import DFiniteError, InputError, excerpt
from dfinite.reading.bounds import Ranged, in_limits, lowest, slope_of
from dfinite.reading.values import NoValueError, Values
from dfinite.rings.numbers import is_exact, scalar
from dfinite.rings.parameters import Scalar, parameter, parameters_of, specialised
from dfinite.syntax import tree
from dfinite.syntax.clauses import parse_formula
from dfinite.syntax.functions import resolved
from dfinite.syntax.tree import Node, free_symbols, walk
from dfinite.syntax.vocabulary import GREEK

_LETTER = re.compile(r"[^\W\d_](_?[0-9]+)?")


class Given(dict[str, Scalar]):
    """Values for parameters. Reading a formula notes those that it has `used`."""

    def __init__(self, values: object = None) -> None:
        if not isinstance(values := {} if values is None else values, Mapping):
            raise InputError("the values of the parameters are a dict, such as {'a': 2}")
        super().__init__({str(name): constant_of(value) for name, value in values.items()})
        self.used: set[str] = getattr(values, "used", set())

    def put(self, x: Any) -> Any:
        """In a number, a sequence or a series."""
        names = getattr(x, "parameters", None) or parameters_of(x)
        if not (values := {name: self[name] for name in names if name in self}):
            return x
        self.used.update(values)
        try:
            return x.subs(values) if hasattr(x, "parameters") else specialised(x, values)
        except ZeroDivisionError:
            raise InputError(f"{excerpt(x)} has no value for these parameters") from None

    def require_used(self) -> None:
        for name in sorted(self.keys() - self.used):
            raise InputError(f"a value is given for {excerpt(name)}, which is not a parameter here")


def is_letter(name: str) -> bool:
    """In text, a longer name is more likely a word or a slip than a parameter."""
    return bool(_LETTER.fullmatch(name)) or name.rstrip("_0123456789") in GREEK


def like_parameters(node: Node, own: Collection[str]) -> list[tree.Symbol]:
    """The constants whose names are also usual for parameters. Nobody doubts the e of e^x."""
    bases = {id(x.base) for x in walk(node) if isinstance(x, tree.Power)}
    return [
        x
        for x in free_symbols(node)
        if x.name not in own and (x.name in ("phi", "φ") or (x.name == "e" and id(x) not in bases))
    ]


def with_parameters(node: Node, variables: Collection[str], given: Given, *, text: bool) -> Node:
    """The tree with a parameter, or its value, for each free symbol but the `variables`."""
    symbols = {x.name: x for x in reversed(free_symbols(node)) if x.name not in variables}
    bound = {}
    for part in walk(node) if symbols else ():
        if isinstance(part, tree.Sum | tree.Product):
            bound[part.variable] = "its sum"
        elif isinstance(part, tree.Operation) and part.name == "coefficient":
            bound[part.variable] = "its coefficient; put the series in parentheses"
    for name, symbol in symbols.items():
        if name in given:
            given.used.add(name)
            for variable in sorted({*parameters_of(given[name])} & {*variables}):
                raise InputError(f"the value of {name} cannot hold the variable {variable}")
        elif text and name in bound:
            raise symbol.place.error(
                f"{excerpt(name)} is a stray symbol: here it is outside {bound[name]}"
            )
        elif text and not is_letter(name):
            raise symbol.place.error(
                f"{excerpt(name)} is a stray symbol; a parameter is one letter, perhaps numbered"
            )
        for variable in variables if text else ():
            _require_no_index(symbol, variable)
        node = tree.substituted(
            node, name, tree.number(symbol.place, given.get(name, parameter(name))), placed=True
        )
    return node


def _require_no_index(symbol: tree.Symbol, variable: str) -> None:
    """A letter that stands alone somewhere makes b(n+1) a product, which may not be meant."""
    b, n = re.escape(symbol.name), re.escape(variable)
    index = rf"(?<![^\W\d]){b}(\({n}( *[-+] *[0-9]+)?\)|\[{n}|_\{{?{n})"
    if match := re.search(index, symbol.place.text):
        raise replace(symbol.place, offset=match.start()).error(
            f"{symbol.name} may be a sequence or a parameter; give it an index everywhere, "
            f"or write {symbol.name}*(...) for a product"
        )


def constant_of(source: object) -> Scalar:
    """An exact number, or an expression in parameters, as text or SymPy.

    >>> constant_of("(t^2 - 1)/(2t + 2)")
    (t - 1)/2
    """
    if not isinstance(source, str) or not any(map(str.isalpha, source)):
        return scalar(source)
    return expression_of(source)


def expression_of(source: str, letters: Collection[str] = ()) -> Scalar:
    """The `letters` are parameters, even those that usually are constants."""
    node, *others = parse_formula(source)
    if others or isinstance(node, tree.Relation):
        raise InputError(f"{excerpt(source)} is not a number or an expression in parameters")
    return constant_value(node, "the value", Given({x: parameter(x) for x in letters}), text=True)


def constant_value(
    node: Node, what: str, given: Given, *, text: bool, irrational: bool = False
) -> Scalar:
    node = resolved(node, given)
    try:
        value = (
            None
            if tree.terms_in(node)
            else Values().number(with_parameters(node, (), given, text=text))
        )
    except NoValueError:
        raise node.place.error(f"{what} has no value: it divides by zero, or is a pole") from None
    if not is_exact(value) and (value is None or not irrational):
        raise node.place.error(f"{what} must be a rational number")
    return value


def provisos(root: Node, variable: str, start: int | None = None) -> list[str]:
    """Sentences that exclude the values at which a function is not the limit of its general case.

    With a parameter at its bottom a binomial is a quotient of Γs, which is the product that defines
    it at integers unless its top is negative. The same holds for a rising factorial. A
    hypergeometric series that ends earlier than it does in general escapes its lower parameters.
    Nothing is said of an argument that is positive for the `variable` from `start` on.
    """
    integers = in_limits(root)
    # By the least integer that is safe.
    excluded: dict[int, dict[str, None]] = {0: {}, 1: {}}

    def is_general(count: Node) -> bool:
        # Taking a parameter out of the limits shifts the indices by it.
        return bool(tree.parameters_in(count) or (integers and free_symbols(count)))

    def exclude(argument: Node, safe: int, ranges: list[Ranged]) -> None:
        first = least = lowest(argument, ranges)
        if start is not None and (slope_of(least, variable) or 0) > 0:
            first = tree.substituted(least, variable, tree.Integer(least.place, start))
        value = _in_letters(first)
        if not isinstance(value, fmpq) or (value < safe and (value.q == 1 or first is not least)):
            name = _in_letters(least)
            excluded[safe][f"the argument {argument.place}" if name is None else str(name)] = None

    def visit(node: Node, ranges: list[Ranged]) -> None:
        match node:
            case tree.Call(function="binomial", arguments=[top, count]) if is_general(count):
                exclude(top, 0, ranges)
            case tree.Call(function="rising", arguments=[first, count]) if is_general(count):
                exclude(first, 1, ranges)
            case tree.Call(function="hypergeom", arguments=[_, lower, _]):
                for x in filter(tree.parameters_in, tree.children(lower)):
                    exclude(x, 1, ranges)
        for child in tree.children(node):
            inside = isinstance(node, Ranged) and child is node.body
            visit(child, [node, *ranges] if inside else ranges)  # type: ignore[list-item]

    visit(root, [])
    return [f"In the limits of a sum, {name} is an integer." for name in integers] + [
        f"It is not claimed where {' or '.join(names)} is {'0 or ' * safe}a negative integer."
        for safe, names in excluded.items()
        if names
    ]


def _in_letters(node: Node) -> Scalar | None:
    try:
        return Values()(with_parameters(node, (), Given(), text=False))
    except (DFiniteError, NoValueError):
        return None
