"""The names that stand for a known function or constant, unless the formula gives them a meaning.

They are looked up after parsing, so that a recurrence may still call its sequence `fibonacci`.
"""

from collections.abc import Collection
from dataclasses import replace

from dfinite.errors import excerpt
from dfinite.syntax import tree
from dfinite.syntax.tree import Node
from dfinite.syntax.vocabulary import CONSTANTS, NAMED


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
        if not isinstance(node, tree.Term) or node.name in own:
            return None
        index = tree.rewritten(node.index, rule)
        arguments = index.entries if isinstance(index, tree.Vector) else (index,)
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


def _constant(node: tree.Symbol) -> Node:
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
    return tree.call(place, function, arguments)
