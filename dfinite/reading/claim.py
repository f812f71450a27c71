"""A formula as a claim about every index: two sides, a range and initial values."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from flint import fmpq

from dfinite.errors import DFiniteError, UndecidedError, excerpt
from dfinite.holonomic.equation import Equation
from dfinite.reading.domain import line_of, singular_until
from dfinite.reading.linear import Scope
from dfinite.reading.open_sums import closed
from dfinite.reading.recurrence import equation_of, sorted_clauses
from dfinite.reading.sums import definite_sum
from dfinite.syntax import tree
from dfinite.syntax.clauses import parse_formula
from dfinite.syntax.estimate import without_estimate
from dfinite.syntax.tree import Node, Relation, free_symbols, rewritten, terms_in, walk

_PROBE = 32


@dataclass(frozen=True)
class Claim:
    """left = right, for each value of the variable from `start` on, if a range is given.

    A formula with no equals sign is `bare`: its left side a(n) was supplied. `readings` say which
    limits were supplied to sums, and what was left out. `open_limits` are the offsets in the text
    of those limits, and `wide` is how they were chosen.
    """

    left: Node
    right: Node
    scope: Scope
    start: int | None = None
    initial: tuple[tuple[int, fmpq], ...] = ()
    bare: bool = False
    readings: tuple[str, ...] = ()
    open_limits: frozenset[int] = frozenset()
    wide: bool = False

    @cached_property
    def difference(self) -> Node:
        return tree.Add(self.left.place, (self.left, tree.Negative(self.right.place, self.right)))

    @cached_property
    def terms(self) -> list[tree.Term]:
        return terms_in(self.difference)

    @cached_property
    def equation(self) -> Equation | None:
        """The claim as a linear recurrence, perhaps of order 0, if it is one."""
        try:
            return equation_of(Relation(self.left.place, self.left, "=", self.right), self.scope)
        except DFiniteError:
            return None

    def line(self, node: Node) -> tuple[int, int] | None:
        """The integers u and v of an index or an argument u·n + v."""
        return line_of(node, self.scope)

    def changed(self, old: Node, new: Node) -> Claim:
        """With `new` at the one place of `old`. The limits that were supplied are found again."""

        def reopened(node: Node) -> Node | None:
            if not isinstance(node, tree.Sum):
                return None
            lower, upper = (
                tree.Open(x.place) if x.place.offset in self.open_limits else x
                for x in (node.lower, node.upper)
            )
            return replace(
                node, summand=rewritten(node.summand, reopened), lower=lower, upper=upper
            )

        sides = (tree.replaced(side, old, new) for side in (self.left, self.right))
        left, right = (
            closed(rewritten(side, reopened), self.scope.variable, [], self.wide) for side in sides
        )
        return replace(self, left=left, right=right)

    def first_within(self, first: int) -> int:
        """The least n at which no index is below `first`.

        A formula with a single term, such as a(n+1) = 2^n, is not read at a negative n.
        """
        outside = (
            n.index for n in walk(self.difference, into_sums=False) if isinstance(n, tree.Term)
        )
        lines = [line for line in map(self.line, outside) if line and line[0] > 0]
        bounds = [-((v - first) // u) for u, v in lines]
        if len(set(lines)) < 2:
            bounds.append(min(0, first) if self.start is None else self.start)
        return max(bounds)

    @cached_property
    def singular_until(self) -> list[int]:
        """Indices past each pole, even one that cancels, and each change of sign in a function."""
        return list(singular_until(self.difference, self.scope))

    def require_defined_sums(self, start: int) -> None:
        """Refuse a sum that has no value at infinitely many indices, whatever it is compared to.

        A few values show whether the question needs asking; the answer is then proved.
        """
        variable = self.scope.variable
        for node in walk(self.difference, into_sums=False):
            if isinstance(node, tree.Sum):
                with suppress(UndecidedError):
                    total = definite_sum(node, variable)
                    probes = range(start + _PROBE, start + _PROBE + 6)
                    if any(total.value(n) is None for n in probes):
                        total.sequence(start)


def parse_claim(text: str, *, wide: bool = False) -> Claim:
    """One equation in one variable and at most one sequence, or an expression for a(n).

    With `wide`, a sum without limits runs on through binomials with a negative top.

    >>> claim = parse_claim("b_m = sum(C(m,k)^2, k=0..m) for m > 0")
    >>> claim.scope.sequence, claim.scope.variable, claim.start
    ('b', 'm', 1)
    """
    exact = without_estimate(text)
    readings = [] if exact == text else ["The asymptotic estimate is not checked."]
    first, *others = parse_formula(exact)
    if bare := not isinstance(first, Relation) and not terms_in(first):
        symbols = [symbol for clause in (first, *others) for symbol in free_symbols(clause)]
        index = symbols[0] if symbols else tree.Symbol(first.place, "n")
        name = next((term.name for clause in others for term in terms_in(clause)), "a")
        first = Relation(first.place, tree.Term(first.place, name, index), "=", first)
    parts = sorted_clauses([first, *others])
    left, right = (
        _inlined(side, parts.definitions) for side in (parts.main.left, parts.main.right)
    )
    terms = terms_in(left) + terms_in(right)
    symbols = free_symbols(left) + free_symbols(right)
    if not symbols:
        raise parts.main.place.error("the equation has no variable, such as the n of a(n)")
    names = [symbol.name for symbol in symbols]
    indices = [s.name for term in terms for s in free_symbols(term.index) if s.name in names]
    scope = Scope(terms[0].name if terms else "a", (indices or names)[0])
    if stray := next((symbol for symbol in symbols if symbol.name != scope.variable), None):
        raise stray.place.error(
            f"{excerpt(stray.name)} is a stray symbol: the variable is {excerpt(scope.variable)}, "
            "and any parameter needs a value"
        )
    if other := next((term for term in terms if term.name != scope.sequence), None):
        raise other.place.error(
            f"{excerpt(other.name)} is not defined; the sequence is {excerpt(scope.sequence)}, "
            "and there can be only one"
        )
    if parts.values and not terms:
        raise parts.values[0][0].place.error("the equation does not name this sequence")
    nodes = (*walk(left), *walk(right))
    unbounded = frozenset(node.place.offset for node in nodes if isinstance(node, tree.Open))
    left, right = (closed(side, scope.variable, readings, wide) for side in (left, right))
    start, initial = parts.start(scope), parts.initial(scope)
    return Claim(
        left, right, scope, start, initial, bare, tuple(dict.fromkeys(readings)), unbounded, wide
    )


def _inlined(side: Node, definitions: dict[str, Relation]) -> Node:
    """Each named coefficient p(x) replaced by its definition at x."""

    def rule(node: Node) -> Node | None:
        if not isinstance(node, tree.Term) or node.name not in definitions:
            return None
        definition, index = definitions[node.name], rewritten(node.index, rule)
        [variable] = free_symbols(definition.left)
        if stray := next((s for s in free_symbols(definition.right) if s != variable), None):
            raise stray.place.error(f"{excerpt(stray.name)} is a stray symbol")
        taken = {symbol.name for symbol in (variable, *free_symbols(index))}
        for part in walk(definition.right):
            if isinstance(part, tree.Sum) and part.variable in taken:
                raise part.place.error(
                    f"{excerpt(part.variable)} is in use; sum over another letter"
                )
        return rewritten(definition.right, lambda part: index if part == variable else None)

    return rewritten(side, rule) if definitions else side
