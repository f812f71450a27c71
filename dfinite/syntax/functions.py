"""The names that stand for a known function or constant, unless the formula gives them a meaning.

They are looked up after parsing, so that a recurrence may still call its sequence `fibonacci`.
"""

import re
from collections.abc import Collection
from dataclasses import replace

from dfinite.errors import excerpt
from dfinite.syntax import tree
from dfinite.syntax.place import Place
from dfinite.syntax.tree import Node
from dfinite.syntax.vocabulary import CONSTANTS, NAMED, NUMBERS

_BESSEL = re.compile(r"([IJ])_([0-9])")


def is_known(name: str) -> bool:
    return name in NAMED or bool(_BESSEL.fullmatch(name))


def resolved(root: Node, own: Collection[str]) -> Node:
    """The tree with each known name replaced by what it stands for, except the `own` ones."""

    def rule(node: Node) -> Node | None:
        if isinstance(node, tree.Binder):
            parts = {
                name: resolved(value, {*own, node.variable} if name == "body" else own)
                for name, value in vars(node).items()
                if isinstance(value, Node)
            }
            return replace(node, **parts)  # type: ignore[arg-type]
        if isinstance(node, tree.Symbol) and node.name in CONSTANTS and node.name not in own:
            return _constant(node)
        if isinstance(node, tree.Call) and node.function == "mod":
            return tree.call(
                node.place, "mod", tuple(tree.rewritten(x, rule) for x in node.arguments)
            )
        if not isinstance(node, tree.Term) or node.name in own:
            return None
        index = tree.rewritten(node.index, rule)
        arguments = index.entries if isinstance(index, tree.Vector) else (index,)
        if bessel := _BESSEL.fullmatch(node.name):
            order = tree.Integer(node.place, int(bessel[2]))
            return tree.Call(node.place, f"bessel{bessel[1].lower()}", (order, index))
        if node.name not in NAMED:
            return replace(node, index=index)
        function, counts = NAMED[node.name]
        if len(arguments) not in counts:
            wanted = " or ".join(map(str, counts[:3]))
            raise node.place.error(
                f"{excerpt(node.name)} takes {wanted} argument{'s' * (counts[-1] > 1)}"
            )
        return _called(node, function, arguments)

    return tree.rewritten(root, rule)


def with_numbers(root: Node) -> Node:
    for name in NUMBERS:
        root = tree.substituted(root, name, tree.Call(root.place, name, ()), placed=True)
    return root


def _constant(node: tree.Symbol) -> Node:
    if CONSTANTS[node.name] == "phi":
        root = tree.Call(node.place, "sqrt", (tree.Integer(node.place, 5),))
        return tree.over(tree.plus(root, 1), tree.Integer(node.place, 2))
    return tree.Call(node.place, CONSTANTS[node.name], ())


def _called(node: tree.Term, function: str, arguments: tuple[Node, ...]) -> Node:
    place = node.place
    if function == "hypergeom":
        *rows, z = arguments
        if len(rows) == 3:  # Hypergeometric2F1[a, b, c, z]
            rows = [tree.Vector(place, tuple(rows[:2])), rows[2]]
        rows = [row if isinstance(row, tree.Vector) else tree.Vector(place, (row,)) for row in rows]
        arguments = (*[tree.Vector(place, ())] * (2 - len(rows)), *rows, z)
    elif stray := next((x for x in arguments if isinstance(x, tree.Vector)), None):
        raise stray.place.error(f"{excerpt(node.name)} takes no list")
    if function in ("jacobi", "gegenbauer") or (function == "laguerre" and len(arguments) == 3):
        return orthogonal(place, function, arguments)
    return tree.call(place, function, arguments)


def orthogonal(place: Place, function: str, arguments: tuple[Node, ...]) -> Node:
    """A polynomial whose parameters may depend on its degree n, as the sum that defines it."""
    n, a, *_, z = arguments
    taken = {symbol.name for x in arguments for symbol in tree.symbols_in(x)}
    k = tree.Symbol(place, tree.unused("k", taken))
    two, rest = tree.Integer(place, 2), tree.minus(n, k)

    def f(name: str, *parts: Node) -> Node:
        return tree.Call(place, name, parts)

    def power(base: Node, exponent: Node) -> Node:
        return tree.Power(place, base, exponent)

    upper = n
    if function == "jacobi":
        low, high = (tree.over(tree.plus(z, j), two) for j in (-1, 1))
        binomials = (
            f("binomial", tree.plus(n, a), rest),
            f("binomial", tree.plus(n, arguments[2]), k),
        )
        term = tree.times(*binomials, power(low, k), power(high, rest))
    elif function == "laguerre":
        term = tree.times(f("binomial", tree.plus(n, a), rest), power(tree.Negative(place, z), k))
    else:
        upper, left = tree.over(n, two), tree.minus(rest, k)
        factors = (
            power(tree.Integer(place, -1), k),
            f("rising", a, rest),
            power(tree.times(two, z), left),
        )
        term = tree.over(tree.times(*factors), f("factorial", left))
    term = term if function == "jacobi" else tree.over(term, f("factorial", k))
    return tree.Sum(place, term, k.name, tree.Integer(place, 0), upper)
