"""The one tree of a formula, from text or from SymPy. Style makes no difference to it."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from operator import is_
from typing import Any

from flint import fmpq, fmpz_poly

from dfinite import budget
from dfinite.holonomic.algebraic_series import algebraic_equation
from dfinite.holonomic.sequences import Recurrence, Series
from dfinite.rings.parameters import Assignment, Parametric, Scalar, parameters_of, specialised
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
class Parameter(Node):
    """A constant that is no number: a parameter, or an expression in some."""

    value: Parametric


@dataclass(frozen=True)
class Term(Node):
    """name(index), a term of a sequence that the formula speaks of."""

    name: str
    index: Node


@dataclass(frozen=True, eq=False)
class Table:
    """The terms of a sequence from index `first` on, and its recurrence once that is asked for.

    If they are only a list, there are `count` of them.
    """

    first: int
    term: Callable[[int], fmpq]
    recurrence: Callable[[], Recurrence]
    guessed: bool = False
    count: int | None = None
    parameters: tuple[str, ...] = ()

    @classmethod
    def of(cls, a: Recurrence) -> Table:
        return cls(a.offset, a.known_terms(), lambda: a, a.guessed, None, a.parameters)

    def subs(self, values: Assignment) -> Table:
        return replace(
            self,
            term=lambda n: specialised(self.term(n), values),
            recurrence=cache(lambda: self.recurrence().subs(values)),
            parameters=tuple(name for name in self.parameters if name not in values),
        )


@dataclass(frozen=True)
class Known(Node):
    """name(index), a term of a sequence that was defined beforehand."""

    name: str
    index: Node
    table: Table


@dataclass(frozen=True, eq=False)
class Function:
    """A power series: its coefficients, and its equations once they are asked for.

    One that an equation defines can be solved for `again`, with values for its parameters. Its
    `exceptions` say at which values that may not give the general coefficients.
    """

    term: Callable[[int], fmpq]
    series: Callable[[], Series]
    curve: Callable[[], Sequence[fmpz_poly] | None]
    guessed: bool = False
    parameters: tuple[str, ...] = ()
    again: Callable[[Assignment], Function] | None = None
    exceptions: Callable[[], Sequence[str]] = tuple

    def subs(self, values: Assignment) -> Function:
        if self.again:
            return self.again(values)
        special = self.lazy(
            lambda n: specialised(self.term(n), values), lambda: self.series().subs(values)
        )
        names = tuple(name for name in self.parameters if name not in values)
        return replace(special, guessed=self.guessed, parameters=names)

    @classmethod
    def lazy(cls, term: Callable[[int], fmpq], series: Callable[[], Series]) -> Function:
        """Its algebraic equation, if it has a small one, is guessed and then proved."""
        found = cache(series)
        return cls(term, found, cache(lambda: algebraic_equation(found())))

    @classmethod
    def of(cls, f: Series) -> Function:
        return replace(
            cls.lazy(f.recurrence.known_terms(), lambda: f),
            guessed=f.guessed,
            parameters=f.parameters,
        )


@dataclass(frozen=True)
class Composite(Node):
    """name(argument), for a power series that was defined beforehand."""

    name: str
    argument: Node
    function: Function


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
    """A function of `vocabulary.FUNCTIONS`, a constant such as pi, or "and", "or" or "not"."""

    function: str
    arguments: tuple[Node, ...]


@dataclass(frozen=True)
class Vector(Node):
    """A list, such as the upper parameters of a hypergeometric series."""

    entries: tuple[Node, ...]


@dataclass(frozen=True)
class Foreign(Node):
    """head(arguments), for what only SymPy knows. With no arguments, `head` is the value."""

    head: Any
    arguments: tuple[Node, ...]


@dataclass(frozen=True)
class Cases(Node):
    """The value that goes with the first true condition."""

    values: tuple[Node, ...]
    conditions: tuple[Node, ...]


@dataclass(frozen=True)
class Open(Node):
    """The limit of a sum that has none, or an infinite one, which was `written`."""

    written: bool = field(default=False, compare=False)


@dataclass(frozen=True)
class Binder(Node):
    """A node in whose `body` the symbol `variable` is its own."""

    body: Node
    variable: str


@dataclass(frozen=True)
class Operation(Binder):
    """The "derivative", "integral" from 0 or "reversion" of the body, at `argument`; or its
    "coefficient" of that exponent."""

    name: str
    argument: Node


@dataclass(frozen=True)
class Product(Binder):
    """Π body, for `variable` from `lower` to `upper` inclusive; 1 where the bounds cross."""

    lower: Node
    upper: Node


@dataclass(frozen=True)
class Sum(Binder):
    """Σ body, for `variable` from `lower` to `upper` inclusive.

    Where the bounds cross it is 0, or if `signed` minus the sum over the indices between them.
    """

    lower: Node
    upper: Node
    signed: bool = False


@dataclass(frozen=True)
class Relation(Node):
    """left = right, or the same with !=, > or >=."""

    left: Node
    sign: str
    right: Node


def number(place: Place, value: Scalar) -> Node:
    if isinstance(value, Parametric):
        return Parameter(place, value)
    top, bottom = (Integer(place, int(x)) for x in (fmpq(value).p, fmpq(value).q))
    return top if bottom.value == 1 else over(top, bottom)


def polynomial(x: Node, p: fmpz_poly) -> Node:
    zero = Integer(x.place, 0)
    powers = ((c, Power(x.place, x, Integer(x.place, j))) for j, c in enumerate(p.coeffs()) if c)
    return Add(x.place, (zero, *(times(number(x.place, c), y) for c, y in powers)))


def plus(x: Node, y: Node | int) -> Node:
    return Add(x.place, (x, Integer(x.place, y) if isinstance(y, int) else y))


def minus(x: Node, y: Node) -> Node:
    return plus(x, Negative(y.place, y))


def times(*factors: Node) -> Node:
    return Multiply(factors[0].place, factors)


def over(top: Node, bottom: Node) -> Node:
    return times(top, Reciprocal(bottom.place, bottom))


def floor(x: Node) -> Node:
    return Call(x.place, "floor", (x,))


def ceiling(x: Node) -> Node:
    """⌈x⌉ = -⌊-x⌋."""
    return Negative(x.place, floor(Negative(x.place, x)))


def operation(name: str, body: Node, variable: str) -> Node:
    """With nothing substituted afterwards."""
    return Operation(body.place, body, variable, name, Symbol(body.place, variable))


def either(condition: Node, x: Node, y: Node) -> Node:
    """x if the condition holds, and y otherwise."""
    return Cases(condition.place, (x, y), (condition, Call(condition.place, "and", ())))


def call(place: Place, function: str, arguments: tuple[Node, ...]) -> Node:
    """A function, written with the others if that is how it is defined."""

    def chosen(x: Node, sign: str, y: Node | int, *values: Node | int) -> Node:
        right, yes, no = (Integer(place, v) if isinstance(v, int) else v for v in (y, *values))
        return either(Relation(place, x, sign, right), yes, no)

    match function, arguments:
        case "ceiling", [x]:
            return ceiling(x)
        case "round", [x]:
            return floor(plus(x, number(place, fmpq(1, 2))))
        case "mod", [x, y]:
            return Add(place, (x, Negative(place, times(y, floor(over(x, y))))))
        case "falling", [x, count]:
            return Call(place, "rising", (plus(minus(x, count), 1), count))
        case "abs", [x]:
            return chosen(x, ">=", 0, x, Negative(place, x))
        case "sign", [x]:
            return chosen(x, ">", 0, 1, chosen(x, "=", 0, 0, -1))
        case "heaviside", [x, middle]:
            return chosen(x, ">", 0, 1, chosen(x, "=", 0, middle, 0))
        case "delta", [x, y]:
            return chosen(x, "=", y, 1, 0)
        case "max" | "min", _:
            pairs = ((x, y) if function == "max" else (y, x) for x in arguments for y in arguments)
            tests = [Relation(place, x, ">=", y) for x, y in pairs]
            size = len(arguments)
            rows = (tuple(tests[i * size : (i + 1) * size]) for i in range(size))
            return Cases(place, arguments, tuple(Call(place, "and", row) for row in rows))
    return Call(place, function, arguments)


def children(node: Node) -> Sequence[Node]:
    if isinstance(node, Add | Multiply):
        return node.operands
    rows = (value if isinstance(value, tuple) else (value,) for value in vars(node).values())
    return [child for row in rows for child in row if isinstance(child, Node)]


def walk(node: Node, *, into_sums: bool = True) -> Iterator[Node]:
    """The node and all those below it, from left to right."""
    stack = [node]
    while stack:
        yield (node := stack.pop())
        if (kind := type(node)) is Integer or kind is Symbol:
            continue
        budget.require_time()
        if into_sums or not isinstance(node, Binder):
            stack += reversed(children(node))


def rewritten(node: Node, rule: Callable[[Node], Node | None]) -> Node:
    """The tree in which each topmost node that `rule` gives a replacement for is replaced."""
    if (replacement := rule(node)) is not None:
        return replacement
    if isinstance(node, Integer | Symbol):
        return node
    budget.require_time()
    changes: dict[str, Any] = {}
    for name, value in vars(node).items():
        if isinstance(value, tuple):
            parts = tuple(rewritten(child, rule) for child in value)
            if not all(map(is_, parts, value)):
                changes[name] = parts
        elif isinstance(value, Node) and (part := rewritten(value, rule)) is not value:
            changes[name] = part
    return replace(node, **changes) if changes else node


def replaced(root: Node, old: Node, new: Node) -> Node:
    """At that one place, and not at the other nodes that equal it."""
    return rewritten(root, lambda node: new if node is old else None)


def calling(root: Node, name: str, function: Function) -> Node:
    """With a known power series for the unknown function `name`."""

    def rule(node: Node) -> Node | None:
        if isinstance(node, Term) and node.name == name:
            return Composite(node.place, name, rewritten(node.index, rule), function)
        return None

    return rewritten(root, rule)


def relocated(root: Node, place: Place) -> Node:
    """The same tree, all of it at one place."""
    return replace(
        rewritten(root, lambda node: None if node is root else relocated(node, place)), place=place
    )


def substituted(root: Node, name: str, value: Node, *, placed: bool = False) -> Node:
    """With `value` for the symbol `name`, and if `placed` at its place in the text.

    A sum whose variable is in `value` gets another.
    """
    taken = {symbol.name for symbol in free_symbols(value)}

    def rule(node: Node) -> Node | None:
        if isinstance(node, Symbol):
            if node.name != name:
                return node
            return relocated(value, node.place) if placed else value
        if not isinstance(node, Binder):
            return None
        body, variable = node.body, node.variable
        if variable != name and depends_on(body, name):
            if variable in taken:
                variable = unused(variable, taken | {symbol.name for symbol in symbols_in(body)})
                body = substituted(body, node.variable, Symbol(node.place, variable))
            body = rewritten(body, rule)
        others: dict[str, Any] = {key: rewritten(x, rule) for key, x in _outside(node).items()}
        return replace(node, body=body, variable=variable, **others)

    return rewritten(root, rule)


def unused(name: str, taken: Collection[str]) -> str:
    while name in taken:
        name += "'"
    return name


def _outside(node: Binder) -> dict[str, Node]:
    return {key: x for key, x in vars(node).items() if isinstance(x, Node) and key != "body"}


def free_symbols(node: Node) -> list[Symbol]:
    """The symbols that no sum binds."""
    symbols = []
    for part in walk(node, into_sums=False):
        if isinstance(part, Symbol):
            symbols.append(part)
        elif isinstance(part, Binder):
            symbols += [s for s in free_symbols(part.body) if s.name != part.variable]
            symbols += [s for x in _outside(part).values() for s in free_symbols(x)]
    return symbols


def factors_of(node: Node, sign: int = 1) -> list[tuple[Node, int]]:
    """The factors of a product, each with 1 if it stands above the line and -1 if below."""
    if isinstance(node, Multiply):
        return [pair for operand in node.operands for pair in factors_of(operand, sign)]
    if isinstance(node, Negative):
        return [(Integer(node.place, -1), sign), *factors_of(node.operand, sign)]
    if isinstance(node, Reciprocal) and sign > 0:
        return factors_of(node.operand, -1)
    return [(node, sign)]


def multiplicands(node: Node) -> list[Node]:
    """The factors of a product, with a reciprocal for each that stands below the line."""
    return [x if sign > 0 else Reciprocal(x.place, x) for x, sign in factors_of(node)]


def has_open_limit(node: Node) -> bool:
    return any(isinstance(part, Open) for part in walk(node))


def depends_on(node: Node, name: str) -> bool:
    return any(symbol.name == name for symbol in free_symbols(node))


def is_guessed(root: Node) -> bool:
    """Whether a sequence or a series in it rests on a guess."""
    return any(
        (isinstance(x, Known) and x.table.guessed)
        or (isinstance(x, Composite) and x.function.guessed)
        for x in walk(root)
    )


def parameters_in(root: Node) -> list[str]:
    """Their names in alphabetical order, with those of its known sequences and series."""
    names: set[str] = set()
    for node in walk(root):
        if isinstance(node, Parameter):
            names.update(parameters_of(node.value))
        elif isinstance(node, Known | Composite):
            names.update((node.table if isinstance(node, Known) else node.function).parameters)
    return sorted(names)


def at_values(root: Node, values: Assignment) -> Node:
    """With values for parameters. ZeroDivisionError if a constant then has none."""

    def rule(node: Node) -> Node | None:
        match node:
            case Parameter():
                return number(node.place, specialised(node.value, values))
            case Known() if node.table.parameters:
                return replace(
                    node, index=rewritten(node.index, rule), table=node.table.subs(values)
                )
            case Composite() if node.function.parameters:
                argument = rewritten(node.argument, rule)
                return replace(node, argument=argument, function=node.function.subs(values))
        return None

    return rewritten(root, rule)


def terms_in(node: Node) -> list[Term]:
    return [below for below in walk(node) if isinstance(below, Term)]


def symbols_in(node: Node) -> list[Symbol]:
    return [below for below in walk(node) if isinstance(below, Symbol)]
