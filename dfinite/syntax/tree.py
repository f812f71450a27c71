"""The syntax tree. Formulas that differ only in style give equal trees."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from dfinite.syntax.place import Place


@dataclass(frozen=True)
class Node:
    place: Place = field(compare=False, repr=False)


@dataclass(frozen=True)
class Integer(Node):
    value: int


@dataclass(frozen=True)
class Symbol(Node):
    name: str


@dataclass(frozen=True)
class Term(Node):
    """name(index), a term of a sequence."""

    name: str
    index: Node


@dataclass(frozen=True)
class Add(Node):
    operands: tuple[Node, ...]


@dataclass(frozen=True)
class Multiply(Node):
    operands: tuple[Node, ...]


@dataclass(frozen=True)
class Negative(Node):
    operand: Node


@dataclass(frozen=True)
class Reciprocal(Node):
    operand: Node


@dataclass(frozen=True)
class Power(Node):
    base: Node
    exponent: Node


@dataclass(frozen=True)
class Call(Node):
    """One of the functions of `vocabulary.ARITY`."""

    function: str
    arguments: tuple[Node, ...]


@dataclass(frozen=True)
class Open(Node):
    """The limit of a sum that has none, or an infinite one."""


@dataclass(frozen=True)
class Sum(Node):
    """Σ summand, for `variable` from `lower` to `upper` inclusive."""

    summand: Node
    variable: str
    lower: Node
    upper: Node


@dataclass(frozen=True)
class Relation(Node):
    """left = right, left > right or left >= right."""

    left: Node
    sign: str
    right: Node


def ceiling(x: Node) -> Node:
    """⌈x⌉ = -⌊-x⌋."""
    return Negative(x.place, Call(x.place, "floor", (Negative(x.place, x),)))


def children(node: Node) -> Iterator[Node]:
    for value in vars(node).values():
        for child in value if isinstance(value, tuple) else (value,):
            if isinstance(child, Node):
                yield child


def walk(node: Node, *, into_sums: bool = True) -> Iterator[Node]:
    """The node and all those below it."""
    yield node
    if into_sums or not isinstance(node, Sum):
        for child in children(node):
            yield from walk(child, into_sums=into_sums)


def rewritten(node: Node, rule: Callable[[Node], Node | None]) -> Node:
    """The tree in which each topmost node that `rule` gives a replacement for is replaced."""
    if (replacement := rule(node)) is not None:
        return replacement
    changes: dict[str, Any] = {}
    for name, value in vars(node).items():
        if isinstance(value, tuple):
            changes[name] = tuple(rewritten(child, rule) for child in value)
        elif isinstance(value, Node):
            changes[name] = rewritten(value, rule)
    return replace(node, **changes) if changes else node


def replaced(root: Node, old: Node, new: Node) -> Node:
    """At that one place, and not at the other nodes that equal it."""
    return rewritten(root, lambda node: new if node is old else None)


def free_symbols(node: Node) -> list[Symbol]:
    """The symbols that no sum binds."""
    if isinstance(node, Sum):
        inside = [symbol for symbol in free_symbols(node.summand) if symbol.name != node.variable]
        return [*inside, *free_symbols(node.lower), *free_symbols(node.upper)]
    if isinstance(node, Symbol):
        return [node]
    return [symbol for child in children(node) for symbol in free_symbols(child)]


def terms_in(node: Node) -> list[Term]:
    return [below for below in walk(node) if isinstance(below, Term)]


def symbols_in(node: Node) -> list[Symbol]:
    return [below for below in walk(node) if isinstance(below, Symbol)]
