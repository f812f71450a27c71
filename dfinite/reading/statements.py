"""One equation in one variable, with its range and its initial values."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from flint import fmpq

from dfinite.errors import DFiniteError, InputError
from dfinite.ore.operators import ShiftOperator
from dfinite.reading.bounds import from_zero, origin_of
from dfinite.reading.equations import Equation, equation_of, line_of
from dfinite.reading.open_sums import Supplied, closed
from dfinite.reading.parameters import provisos
from dfinite.reading.series.equations import FunctionalEquation
from dfinite.reading.series.special_values import series_provisos
from dfinite.rings.parameters import Assignment, Parametric, parameters_of, specialised, stated
from dfinite.rings.rational_function import RationalFunction
from dfinite.syntax import tree
from dfinite.syntax.place import Subexpression
from dfinite.syntax.tree import Node, Relation, terms_in, walk


@dataclass(frozen=True)
class Statement:
    """left = right, for each value of the variable from `start` on, if a range is given.

    It speaks of at most one sequence, `name`, of which `initial` holds the pairs (m, a(m)) that
    were given. A formula with no equals sign is `bare`: its left side a(n) was supplied.
    `written` is the equation before its open sums got their limits, and `wide` is how they did.
    It says nothing where its `condition` fails. `offset` is the index that it gives to the first
    term, if it says so. If it came from a generating function, `heading` is "gf", "egf" or "lgf";
    and if that had only a differential equation, this is the recurrence of `equation_of_series`.
    A series that is written as a sum has no exponent below its lower limit, `lowest`.
    An `assumption` is a condition that holds parameters. A proof does not use it.
    """

    written: Relation
    name: str
    variable: str
    start: int | None = None
    initial: tuple[tuple[int, fmpq], ...] = ()
    bare: bool = False
    wide: bool = False
    remarks: tuple[str, ...] = ()
    condition: Node | None = None
    offset: int | None = None
    heading: str = ""
    equation_of_series: FunctionalEquation | None = None
    lowest: int | None = None
    assumption: Node | None = None

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        initial = parameters_of(*(value for _, value in self.initial))
        return tuple(sorted({*tree.parameters_in(self.written), *initial}))

    @cached_property
    def provisos(self) -> list[str]:
        """Sentences on the values of the parameters for which the general case does not stand."""
        if not self.parameters:
            return []
        return provisos(self.written, self.variable, self.start) + series_provisos(self.written)

    def subs(self, values: Assignment) -> Statement:
        """With values for parameters. `InputError` if a constant then has none."""
        try:
            written = tree.at_values(self.written, values)
            initial = tuple((index, specialised(x, values)) for index, x in self.initial)
            assumption = self.assumption and tree.at_values(self.assumption, values)
        except ZeroDivisionError:
            raise InputError(f"the formula has no value at {stated(values)}") from None
        assert isinstance(written, Relation)
        special = replace(self, written=written, initial=initial, assumption=assumption)
        if assumption is None or tree.parameters_in(assumption):
            return special
        parts = tuple(filter(None, (assumption, self.condition)))
        return replace(special, assumption=None, condition=tree.Call(parts[0].place, "and", parts))

    def rebased(self) -> tuple[Statement, Parametric] | None:
        """The same in N = n - d, with d, if that takes the parameters out of the limits of sums.

        It starts where the sums have a term. The sequence, if there is one, keeps the index N.
        """
        if (found := origin_of(self.written, self.variable)) is None or self.condition:
            return None
        n = tree.Symbol(self.written.place, self.variable)

        def moved(side: Node) -> Node:
            if side == tree.Term(side.place, self.name, n):
                return side
            return tree.substituted(side, n.name, tree.plus(n, tree.number(n.place, found[0])))

        written = replace(
            self.written, left=moved(self.written.left), right=moved(self.written.right)
        )
        return replace(self, written=written, start=found[1], initial=(), assumption=None), found[0]

    @property
    def is_estimate(self) -> bool:
        return self.written.sign == "~"

    @cached_property
    def _closed(self) -> tuple[Node, Node, list[Supplied]]:
        supplied: list[Supplied] = []
        sides = map(from_zero, (self.written.left, self.written.right))
        first = self.initial[0][0] if self.initial else self.offset or 0
        left, right = (closed(side, self.variable, supplied, self.wide, first) for side in sides)
        return left, right, supplied

    @property
    def left(self) -> Node:
        return self._closed[0]

    @property
    def right(self) -> Node:
        return self._closed[1]

    @property
    def readings(self) -> tuple[str, ...]:
        """Which limits were supplied to sums, and what was left out."""
        return tuple(dict.fromkeys([*self.remarks, *(limit.words for limit in self._closed[2])]))

    @property
    def ended_by_convention(self) -> Node | None:
        """A sum whose supplied limit counts a binomial with a negative top as 0."""
        return next((limit.total for limit in self._closed[2] if limit.by_convention), None)

    @cached_property
    def difference(self) -> Node:
        difference = tree.minus(self.left, self.right)
        if self.condition is None:
            return difference
        return tree.either(self.condition, difference, tree.Integer(difference.place, 0))

    @cached_property
    def terms(self) -> list[tree.Term]:
        return terms_in(self.difference)

    @cached_property
    def guessed(self) -> bool:
        """Whether a sequence in it rests on a guess."""
        return tree.is_guessed(self.difference)

    @cached_property
    def _equation(self) -> Equation | DFiniteError:
        try:
            return equation_of(self.difference, self.variable)
        except DFiniteError as error:
            return error

    @property
    def equation(self) -> Equation | None:
        """The same as a linear recurrence, perhaps of order 0, if it is one."""
        return self._equation if isinstance(self._equation, Equation) else None

    def linear(self) -> Equation:
        """`equation`, or an error that says why there is none."""
        if isinstance(self._equation, DFiniteError):
            raise self._equation
        return self._equation

    @cached_property
    def lines(self) -> list[tuple[int, int]]:
        """The pairs (u, v) with u > 0 for which a(u·n + v) stands outside the sums."""
        terms = (x for x in walk(self.difference, into_sums=False) if isinstance(x, tree.Term))
        lines = (line_of(term.index, self.variable) for term in terms)
        return sorted({line for line in lines if line and line[0] > 0})

    def first_within(self, first: int) -> int:
        """The least n at which no index is below `first`.

        A formula with a single term, such as a(n+1) = 2^n, is not read at a negative n.
        """
        bounds = [-((v - first) // u) for u, v in self.lines]
        if len(self.lines) < 2:
            bounds.append(min(0, first) if self.start is None else self.start)
        return max(bounds)

    def past_given(self, n: int) -> int:
        """The least value from n on at which the last term of the equation is not a given one."""
        given = dict(self.initial)
        while self.lines and max(u * n + v for u, v in self.lines) in given:
            n += 1
        return n

    def changed(self, old: Node, new: Node) -> Statement:
        """With `new` at the one place of `old`. The limits that were supplied are found again."""
        for side, written in ((self.left, self.written.left), (self.right, self.written.right)):
            old = _as_written(side, written, old) or old
        left, right = (tree.replaced(x, old, new) for x in (self.written.left, self.written.right))
        return replace(self, written=replace(self.written, left=left, right=right))


def _as_written(node: Node, written: Node, wanted: Node) -> Node | None:
    """The part of the written tree that became `wanted` when its sums got their limits."""
    if node is wanted:
        return written
    pairs = zip(tree.children(node), tree.children(written), strict=False)
    return next(filter(None, (_as_written(*pair, wanted) for pair in pairs)), None)


def relation_of(operator: ShiftOperator) -> Relation:
    """The equation that an operator stands for, with its last term on the left."""
    place = Subexpression.of("the recurrence")
    n, zero = tree.Symbol(place, "n"), tree.Integer(place, 0)

    def product(i: int, c: RationalFunction) -> Node:
        quotient = tree.over(tree.polynomial(n, c.numerator), tree.polynomial(n, c.denominator))
        return tree.times(quotient, tree.Term(place, "a", tree.plus(n, i)))

    *lower, leading = operator.coefficients
    right = tree.Add(place, (zero, *(product(i, -c) for i, c in enumerate(lower) if c)))
    return Relation(place, product(len(lower), leading), "=", right)
