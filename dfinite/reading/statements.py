"""The one door for formulas: text, SymPy or a `Recurrence` becomes a `Statement`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from flint import fmpq

from dfinite.errors import DFiniteError, InputError, excerpt
from dfinite.holonomic.sequences import Recurrence
from dfinite.ore.operands import is_sympy
from dfinite.ore.operators import ShiftOperator
from dfinite.reading.equations import Equation, equation_of, line_of
from dfinite.reading.open_sums import Supplied, closed
from dfinite.reading.values import NoValueError, Values
from dfinite.rings.numbers import exact
from dfinite.rings.rational_function import RationalFunction
from dfinite.syntax import tree
from dfinite.syntax.clauses import parse_formula
from dfinite.syntax.estimate import without_estimate
from dfinite.syntax.place import Subexpression
from dfinite.syntax.tree import Node, Relation, free_symbols, rewritten, symbols_in, terms_in, walk


@dataclass(frozen=True)
class Statement:
    """left = right, for each value of the variable from `start` on, if a range is given.

    It speaks of at most one sequence, `name`, of which `initial` holds the pairs (m, a(m)) that
    were given. A formula with no equals sign is `bare`: its left side a(n) was supplied.
    `written` is the equation before its open sums got their limits, and `wide` is how they did.
    """

    written: Relation
    name: str
    variable: str
    start: int | None = None
    initial: tuple[tuple[int, fmpq], ...] = ()
    bare: bool = False
    wide: bool = False
    remarks: tuple[str, ...] = ()

    @cached_property
    def _closed(self) -> tuple[Node, Node, list[Supplied]]:
        supplied: list[Supplied] = []
        sides = self.written.left, self.written.right
        left, right = (closed(side, self.variable, supplied, self.wide) for side in sides)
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
        return tree.minus(self.left, self.right)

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


def is_formula(value: object) -> bool:
    return isinstance(value, str) or is_sympy(value)


def statement_of(source: object, variable: Any = None, *, wide: bool = False) -> Statement:
    """One equation in one variable and at most one sequence, or an expression for a(n).

    With `wide`, a sum without limits runs on through binomials with a negative top. SymPy's
    does so by default, and `wide` gives the other reading.

    >>> statement = statement_of("b_m = sum(C(m,k)^2, k=0..m) for m > 0")
    >>> statement.name, statement.variable, statement.start
    ('b', 'm', 1)
    """
    if isinstance(source, Recurrence):
        initial = tuple((index, exact(term)) for index, term in source.initial.items())
        return Statement(_relation(source.operator), "a", "n", source.valid_from, initial)
    if isinstance(source, ShiftOperator):
        if not source:
            raise InputError("every coefficient of the recurrence is zero")
        return Statement(_relation(source), "a", "n")
    remarks: tuple[str, ...] = ()
    if isinstance(source, str):
        if variable is not None:
            raise InputError("a formula given as text names its own variable")
        if (text := without_estimate(source)) != source:
            remarks = ("The asymptotic estimate is not checked.",)
        clauses = parse_formula(text)
    else:
        from dfinite.rings.sympy_forms import expression_of, variable_of
        from dfinite.syntax.sympy_trees import SympyReader

        read, expression = SympyReader(), expression_of(source)
        variable = read.name(variable_of(expression, variable, "n"))
        node = read(expression)
        if terms_in(node) and not isinstance(node, Relation):
            node = Relation(node.place, node, "=", tree.Integer(node.place, 0))
        clauses, wide = (node,), not wide
    statement = replace(_of_clauses(clauses, variable), wide=wide, remarks=remarks)
    statement.readings  # noqa: B018  A sum that nothing ends is refused now.
    return statement


def _relation(operator: ShiftOperator) -> Relation:
    """The equation that an operator stands for, with its last term on the left."""
    place = Subexpression.of("the recurrence")
    n, zero = tree.Symbol(place, "n"), tree.Integer(place, 0)

    def product(i: int, c: RationalFunction) -> Node:
        quotient = tree.over(tree.polynomial(n, c.numerator), tree.polynomial(n, c.denominator))
        return tree.times(quotient, tree.Term(place, "a", tree.plus(n, i)))

    *lower, leading = operator.coefficients
    right = tree.Add(place, (zero, *(product(i, -c) for i, c in enumerate(lower) if c)))
    return Relation(place, product(len(lower), leading), "=", right)


def _of_clauses(clauses: Sequence[Node], variable: str | None) -> Statement:
    first, *others = clauses
    if bare := not isinstance(first, Relation) and not terms_in(first):
        names = [symbol.name for clause in clauses for symbol in free_symbols(clause)]
        variable = variable or ("n" if "n" in names or not names else names[0])
        name = next((term.name for clause in others for term in terms_in(clause)), "a")
        term = tree.Term(first.place, name, tree.Symbol(first.place, variable))
        first = Relation(first.place, term, "=", first)
    ranges, values, equations = [], [], []
    for clause in (first, *others):
        if not isinstance(clause, Relation):
            hint = "" if others else "; add '= 0' after it, or 'a(n) =' before"
            raise clause.place.error(f"this is not an equation{hint}")
        if clause.sign != "=":
            ranges.append(clause)
        elif isinstance(clause.left, tree.Term) and not symbols_in(clause.left):
            values.append((clause.left, clause.right))
        else:
            equations.append(clause)
    if not equations:
        raise first.place.error("there is no equation between terms such as a(n) and a(n+1)")
    main = _with_coefficients(equations)
    terms, symbols = terms_in(main), free_symbols(main)
    for term in (term for term in terms if isinstance(term.index, tree.Vector)):
        raise term.place.error("a sequence has one index, and this is not a known function")
    names = [symbol.name for symbol in symbols]
    if not names and not variable:
        raise main.place.error("the equation has no variable, such as the n of a(n)")
    indices = [s.name for term in terms for s in free_symbols(term.index) if s.name in names]
    name, variable = terms[0].name if terms else "a", variable or (indices or names)[0]
    if stray := next((symbol for symbol in symbols if symbol.name != variable), None):
        raise _unindexed(main) or stray.place.refusal(
            f"{excerpt(stray.name)} is a stray symbol: the variable is {excerpt(variable)}, "
            f"and the parameter {stray.name} needs a value"
        )
    if other := next((term for term in terms if term.name != name), None):
        raise other.place.error(
            f"{excerpt(other.name)} is not defined; the sequence is {excerpt(name)}, "
            "and there can be only one"
        )
    if values and not terms:
        raise values[0][0].place.error("the equation does not name this sequence")
    return Statement(main, name, variable, _start(ranges, variable), _initial(values, name), bare)


def _with_coefficients(equations: list[Relation]) -> Relation:
    """The main equation, with each p(x) replaced as another equation p(n) = … defines it."""
    main = max(equations, key=lambda equation: min(len(terms_in(equation)), 2))
    if len(equations) == 1:
        return main
    used, definitions = {term.name for term in terms_in(main)}, {}
    for equation in equations:
        match equation.left:
            case _ if equation is main:
                pass
            case tree.Term(name=name, index=tree.Symbol(name=variable)) if (
                name in used and len(used) > 1 and not terms_in(equation.right)
            ):
                for stray in (s for s in free_symbols(equation.right) if s.name != variable):
                    raise stray.place.error(f"{excerpt(stray.name)} is a stray symbol")
                used.remove(name)
                definitions[name] = variable, equation.right
            case _:
                raise equation.place.error("this is a second equation; give one recurrence")

    def rule(node: Node) -> Node | None:
        if not isinstance(node, tree.Term) or node.name not in definitions:
            return None
        variable, body = definitions[node.name]
        return tree.substituted(body, variable, rewritten(node.index, rule))

    return replace(main, left=rewritten(main.left, rule), right=rewritten(main.right, rule))


def _unindexed(main: Relation) -> InputError | None:
    """A name that lacks its index once is read as a variable everywhere."""
    symbols, text = symbols_in(main), main.place.text
    after = [text[s.place.offset + len(s.name) :][:1] for s in symbols]
    called = [s.name for s, sign in zip(symbols, after, strict=True) if sign in ("(", "[")]
    for symbol, sign in zip(symbols, after, strict=True):
        if called[:1] == [symbol.name] and sign not in ("(", "[") and not terms_in(main):
            return symbol.place.error(f"{excerpt(symbol.name)} has no index here")
    return None


def _start(ranges: Sequence[Relation], variable: str) -> int | None:
    if not ranges:
        return None
    first, *others = ranges
    if others:
        raise others[0].place.error("this is a second range; give one")
    if first.left != tree.Symbol(first.place, variable):
        raise first.place.error(f"a range is a lower bound, such as {variable} >= 2")
    return _integer(first.right, "the bound") + (first.sign == ">")


def _initial(values: Sequence[tuple[tree.Term, Node]], name: str) -> tuple[tuple[int, fmpq], ...]:
    given: dict[int, fmpq] = {}
    for term, right in values:
        if term.name != name:
            raise term.place.error(
                f"this is a value of {excerpt(term.name)}, but the sequence is {excerpt(name)}"
            )
        value = _number(right, "an initial value")
        if given.setdefault(_integer(term.index, "the index"), value) != value:
            raise term.place.error("this term already has another value")
    return tuple(sorted(given.items()))


def _number(node: Node, what: str) -> fmpq:
    try:
        value = None if terms_in(node) or free_symbols(node) else Values().number(node)
    except NoValueError:
        raise node.place.error(f"{what} has no value: it divides by zero, or is a pole") from None
    if not isinstance(value, fmpq):
        raise node.place.error(f"{what} must be a rational number")
    return value


def _integer(node: Node, what: str) -> int:
    if (value := _number(node, what)).q != 1:
        raise node.place.error(f"{what} must be an integer")
    if value.height_bits() > 63:
        raise node.place.error(f"{what} is too large")
    return int(value.p)
