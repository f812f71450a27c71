"""The syntax tree. Formulas that differ only in style give equal trees."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from dfinite.formats.formula.place import Place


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


def walk(node: Node) -> Iterator[Node]:
    """The node and all those below it."""
    yield node
    for value in vars(node).values():
        for child in value if isinstance(value, tuple) else (value,):
            if isinstance(child, Node):
                yield from walk(child)


def terms_in(node: Node) -> list[Term]:
    return [below for below in walk(node) if isinstance(below, Term)]


def symbols_in(node: Node) -> list[Symbol]:
    return [below for below in walk(node) if isinstance(below, Symbol)]
