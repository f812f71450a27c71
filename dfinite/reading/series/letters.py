"""Which letter of a generating function is its variable, and which are parameters."""

from collections.abc import Collection, Sequence
from contextlib import suppress

from flint import fmpq

from dfinite.errors import DFiniteError
from dfinite.reading.values import NoValueError, Values
from dfinite.rings.parameters import parameter, parameters_of
from dfinite.syntax import tree
from dfinite.syntax.clauses import Clause
from dfinite.syntax.functions import is_known
from dfinite.syntax.tree import Node
from dfinite.syntax.vocabulary import SERIES_VARIABLES


def written_variable(sides: Sequence[Node], names: Collection[str]) -> str | None:
    """The one of the `names` that stands as the t of y(t), of d/dt or of Σ a(n)·tⁿ."""
    letters: set[str] = set()
    for part in (part for side in sides for part in tree.walk(side, into_sums=False)):
        match part:
            case tree.Term(index=tree.Symbol(name=letter)) if not is_known(part.name):
                letters.add(letter)
            case tree.Operation(name="derivative" | "integral", argument=tree.Symbol(name=letter)):
                letters.add(letter)
            case tree.Sum(upper=tree.Open()) if any(
                not is_known(term.name) for term in tree.terms_in(part.body)
            ):
                powers = (x for x, _ in tree.factors_of(part.body) if isinstance(x, tree.Power))
                letters.update(x.base.name for x in powers if isinstance(x.base, tree.Symbol))
    letters.intersection_update(names)
    return letters.pop() if len(letters) == 1 else None


def rivals(node: Node, x: str) -> list[str]:
    """The parameters of a tree that might as well be its variable, if nothing says that x is.

    By custom x or z comes before t, and t before any letter but q. That yields to the shape of
    exp(2xt - t²), which is a number at t = 0 but still holds t at x = 0.
    """
    peers = {"x": "z", "z": "x", "t": "q"}.get(x, SERIES_VARIABLES)

    def is_better(t: str) -> bool:
        return (
            t in (_left(node, x, x) or ())
            and (rest := _left(node, x, t)) is not None
            and x not in rest
        )

    return [
        t
        for t in tree.parameters_in(node)
        if x not in SERIES_VARIABLES or (t in SERIES_VARIABLES and (t in peers or is_better(t)))
    ]


def _left(node: Node, x: str, letter: str) -> list[str] | None:
    """The letters in the value of a tree in x where this one is 0; None for 0 or no value."""
    with suppress(DFiniteError, NoValueError, ZeroDivisionError):
        flat = tree.substituted(node, x, tree.number(node.place, parameter(x)))
        if (value := Values().number(tree.at_values(flat, {letter: fmpq()}))) != 0:
            return parameters_of(value)
    return None


def with_one_argument(clauses: Sequence[Clause], series: bool) -> None:
    """Put A for the A(x,t) of a generating function, since that leaves its variable open."""
    headed = [c for c in clauses if c.heading] or clauses[:series]
    for head in [c.subject or c.sides[0] for c in headed if c.sides[1:]]:
        if (
            isinstance(head, tree.Term)
            and isinstance(head.index, tree.Vector)
            and not is_known(head.name)
            and all(isinstance(x, tree.Symbol) for x in head.index.entries)
        ):

            def rule(node: Node, head: tree.Term = head) -> Node | None:
                return tree.Symbol(node.place, head.name) if node == head else None

            for clause in clauses:
                clause.sides = [tree.rewritten(side, rule) for side in clause.sides]
                clause.subject = clause.subject and tree.rewritten(clause.subject, rule)
