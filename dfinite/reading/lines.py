"""The clauses of one formula: which are about the sequence, and what the others define."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from math import factorial
from typing import Any

from flint import fmpq

from dfinite.errors import DFiniteError, excerpt
from dfinite.reading.equations import line_of
from dfinite.reading.parameters import (
    Given,
    constant_value,
    is_letter,
    like_parameters,
    with_parameters,
)
from dfinite.reading.series.differential import Equations
from dfinite.reading.series.equations import FunctionalEquation
from dfinite.reading.series.letters import rivals, with_one_argument, written_variable
from dfinite.reading.statements import Statement
from dfinite.reading.systems import tables_of
from dfinite.reading.tails import Scope
from dfinite.reading.values import Values
from dfinite.rings.atoms import is_integer
from dfinite.syntax import tree
from dfinite.syntax.clauses import Clause, is_bound
from dfinite.syntax.functions import is_known, resolved, with_numbers
from dfinite.syntax.prose import Prose
from dfinite.syntax.tree import Node, Relation, free_symbols, rewritten, terms_in, walk
from dfinite.syntax.vocabulary import CONSTANTS, GREEK, NUMBERS, SERIES_VARIABLES

_ALONE = "this stands alone beside another formula; say what it equals"
_SUBSCRIPTED = re.compile(r"\\?[^\W\d_]+_")
_OEIS = re.compile(r"A[0-9]{6}")


class Line:
    """`main` holds the clauses about the sequence `name`, and `defined` those about other names.

    `tables` are the sequences that were defined beforehand, and `given` the values of parameters.
    """

    def __init__(
        self,
        clauses: list[Clause],
        tables: Mapping[str, tree.Table],
        variable: str | None,
        about_sequence: bool,
        series: bool,
        prose: Prose | None = None,
        given: Given | None = None,
    ) -> None:
        self.given = Given(given)
        # A symbol called e is not the constant in SymPy, nor once it is given a value.
        self._symbols = tuple(x for x in CONSTANTS if not prose or x in self.given)
        if prose:
            _number_letters(clauses, tables)
        self.tables, self.variable, self.is_text = dict(tables), variable, prose is not None
        self.remarks, self.offset = (prose.remarks, prose.offset) if prose else ([], None)
        self.letter = prose.letter if prose else None
        with_one_argument(clauses, series)
        if series and prose:
            _with_constant_points(clauses, self._symbols)
        # Alone, log(2) = … is a claim about a number.
        is_claim = len(clauses) == 1 and is_known(function_name(clauses[0].sides[0]) or "")
        self.values = [clause for clause in clauses if clause.is_value and not is_claim]
        others = [clause for clause in clauses if not clause.is_value or is_claim]
        if not others:
            cause = "there is no equation between terms such as a(n) and a(n+1)"
            raise clauses[0].sides[0].place.error(cause)
        if all(clause.auxiliary for clause in others):
            others[-1].auxiliary = False
        self.sequence_of = Scope("n").sequence_of
        self._functions: dict[str, tree.Function] = {}
        self._used: set[str] = set()
        self._inlining: list[str] = []
        self._by_custom: set[str] = set()
        self._series_alone = series
        for i, clause in enumerate(others):
            if earlier := next((c for c in reversed(others[:i]) if c.heading), None):
                _attach(clause, earlier)
            if not clause.auxiliary and not clause.heading and (series or _is_of_series(clause)):
                alone = all(_head(clause) not in names_in(side) for side in clause.sides[1:])
                if not series and alone and _head(clause) not in (None, "A", "y"):
                    raise clause.sides[0].place.error(
                        "say which generating function this is, with 'G.f.:' or 'E.g.f.:' before it"
                    )
                clause.heading = "gf"
                series = False
        self.name = self._sequence_name(others, about_sequence)
        others = _without_namings(others, self.name)
        self.main: list[Clause] = []
        self.defined: dict[str, list[Clause]] = {}
        for clause in others:
            if (name := self._defined_by(clause, others)) is None:
                self.main.append(clause)
            else:
                self.defined.setdefault(name, []).append(clause)
        if not self.main:
            raise others[0].sides[0].place.error("every equation defines a name, and none uses one")
        self._claim_ranges()
        _separate_estimates(self.main)
        for clause in self.main if any(clause.heading for clause in self.main) else ():
            if not (clause.heading or clause.sides[1:] or "n" in names_in(clause.sides[0])):
                raise clause.sides[0].place.error(_ALONE)
        for condition in (x for c in self.main if c.heading for x in c.conditions):
            if any(symbol.name not in SERIES_VARIABLES for symbol in free_symbols(condition)):
                raise condition.place.error("a generating function takes no condition on the index")
        if prose and prose.offset is not None:
            before = {c.sides[0].place.offset < prose.offset_place.offset for c in self.main}
            if len(before) > 1 or len({clause.sentence for clause in self.main}) > 1:
                raise prose.offset_place.error("it is not clear which formula has this offset")

    # Sorting the clauses

    def _sequence_name(self, clauses: list[Clause], about_sequence: bool) -> str:
        main = [
            c
            for c in clauses
            if not c.heading and not (c.auxiliary and any(x.heading for x in clauses))
        ]
        terms = [
            t for c in main for side in c.sides for t in terms_in(side) if t.name not in self.tables
        ]
        if any(term.name == "a" for term in terms):
            return "a"
        explicit = {
            _head(c)
            for c in clauses
            if c.auxiliary or (len(main) > 1 and _is_explicit(c) and c is not main[0])
        }
        stated = [
            c
            for c in main
            if not c.auxiliary and (len(c.sides) > 1 or not about_sequence or _has_shifts(c))
        ]
        names = [
            t.name
            for c in stated
            for side in c.sides
            for t in terms_in(side)
            if t.name not in self.tables
        ]
        names = [name for name in names if name not in explicit]
        valued = [function_name(clause.sides[0]) for clause in self.values]
        own = [name for name in names if not is_known(name) or name in valued]
        if about_sequence and not own:
            own = [name for name in names if any(len(c.sides) > 1 for c in stated)]
        if len(main) > 1 and len(set(own)) > 1 and _is_explicit(main[0]) and own[0] in names[1:]:
            own = [name for name in own if name != own[0]]
        if own:
            return own[0]
        # The sequence of a generating function, or of an expression, is named by its values.
        sums = [
            t
            for c in clauses
            if c.heading and c.sides[1:]
            for side in c.sides
            for t in _summed_terms(side)
        ]
        others = {name for c in clauses for side in c.sides for name in names_in(side)}
        named = [
            t.name for t in sums if not is_known(t.name) and t.name not in (*self.tables, *explicit)
        ]
        named = [name for name in named if not _OEIS.fullmatch(name)]
        return next(iter([*named, *(name for name in valued if name and name not in others)]), "a")

    def _defined_by(self, clause: Clause, clauses: list[Clause]) -> str | None:
        """The name that a clause defines, or "" if that is not yet known; None for a main one."""
        head = _head(clause)
        if len(clause.sides) == 1:
            # A further case goes with the clause before it.
            before = clauses[: next(i for i, c in enumerate(clauses) if c is clause)]
            if before and (clause.conditions or clause.otherwise) and len(before[-1].sides) > 1:
                clause.sides = [before[-1].sides[0], *clause.sides]
                clause.auxiliary, clause.estimate = before[-1].auxiliary, before[-1].estimate
                return self._defined_by(clause, clauses)
            others = [c for c in clauses if c is not clause and not c.auxiliary and not c.heading]
            is_further = others and (before or not all(map(_is_explicit, others)))
            if is_further and not clause.heading and not _has_shifts(clause):
                raise clause.sides[0].place.error(_ALONE)
            return None
        if clause.heading or clause.estimate or head == self.name:
            return None
        elsewhere = {
            x for c in clauses if c is not clause for side in c.sides for x in names_in(side)
        }
        if clause.auxiliary:
            return head or ""
        about = any(term.name == self.name for side in clause.sides for term in terms_in(side))
        if head in elsewhere and (not about or isinstance(clause.sides[0], tree.Term)):
            earlier = [c for c in self.main if c.heading]
            if earlier and head == self.series_name(earlier[-1], known=False):
                clause.heading = earlier[-1].heading
                return None
            first_of_identity = not self.main and not any(
                self.name in names_in(x) for c in clauses for x in c.sides
            )
            return None if first_of_identity else head
        return None

    def _claim_ranges(self) -> None:
        """In "a(n) = …, where b(n) = 2^n, for n > 0", the range is that of the formula."""
        main = self.main[-1]
        for name, (clause, *others) in self.defined.items():
            alone = not others and not any(function_name(c.sides[0]) == name for c in self.values)
            if alone and _is_lone(clause.sides[0]) and name not in names_in(clause.sides[-1]):
                letters = {s.name for x in clause.conditions for s in free_symbols(x)}
                ours = letters <= names_in(main.sides[0]) and all(map(is_bound, clause.conditions))
                if ours and not main.heading and not main.conditions:
                    main.conditions, clause.conditions = clause.conditions, []

    def groups(self) -> Iterator[list[Clause]]:
        """The main clauses, with the cases of one equation together."""
        group: list[Clause] = []
        for clause in self.main:
            joined = group and group[-1].conditions and (clause.conditions or clause.otherwise)
            joined = joined and not group[-1].estimate
            if group and not (
                joined and clause.sides[0] == group[0].sides[0] and self._line(clause)
            ):
                yield from _apart(group)
                group = []
            group.append(clause)
        yield from _apart(group)
        self.require_all_used()

    def require_all_used(self) -> None:
        for name in self.defined.keys() - self._used:
            place = self.defined[name][0].sides[0].place
            raise place.error("this is a second equation, and the first does not use it")
        for clause in self.values:
            if (name := function_name(clause.sides[0]) or "") not in (self.name, *self._used):
                raise clause.sides[0].place.error(
                    f"this is a value of {excerpt(name)}, but the sequence is {excerpt(self.name)}"
                )

    def is_partial(self, clause: Clause, clauses: list[Clause]) -> bool:
        """Whether the clause gives the terms of only some indices."""
        if clause.heading or (line := self._line(clause)) is None:
            return False
        rest = self._range(clause, self._variable([clause.sides[0]]))[1]
        if rest and tree.parameters_in(rest) and not free_symbols(rest):
            rest = None
        shared = any(
            c is not clause and (c.conditions or c.otherwise) and self._line(c) for c in clauses
        )
        return bool(line[0] > 1 or rest or clause.otherwise or (clause.conditions and shared))

    def _line(self, clause: Clause) -> tuple[int, int] | None:
        """The u and v of a left side name(u·n + v)."""
        left = clause.sides[0]
        if len(clause.sides) < 2 or not isinstance(left, tree.Term) or clause.estimate:
            return None
        symbols = free_symbols(left.index)
        line = line_of(left.index, symbols[0].name) if symbols else None
        return line if line and line[0] > 0 else None

    # Initial values

    def _conditions(
        self, name: str, irrational: bool = False
    ) -> Iterator[tuple[Node, int, Node, Any]]:
        """Each term that has a value, with the order of the derivative, the index and the value."""
        for clause in self.values:
            *terms, right = clause.sides
            for term in terms:
                if not Clause([term, right]).is_value:
                    raise term.place.error("a clause has one relation, or only terms of one value")
                if function_name(term) != name:
                    continue
                order, at = 0, getattr(term, "argument", None) or term.index  # type: ignore[attr-defined]
                right = self._inlined(right, None)
                value = constant_value(
                    right, "an initial value", self.given, text=self.is_text, irrational=irrational
                )
                if isinstance(term, tree.Operation) and term.name == "coefficient":
                    order, at = integer(at, "the exponent"), tree.Integer(at.place, 0)
                    term.place.require("terms", order, "the exponent")
                    value, term = value * factorial(max(order, 0)), term.body
                while isinstance(term, tree.Operation):
                    order, term = order + 1, term.body
                yield term, order, at, value

    def _values_of(self, name: str) -> dict[tuple[int, int], fmpq]:
        """By the order of the derivative, and the index."""
        given: dict[tuple[int, int], fmpq] = {}
        for term, order, at, value in self._conditions(name):
            if given.setdefault((order, integer(at, "the index")), value) != value:
                raise term.place.error("this term already has another value")
        return given

    def take_conditions(self, name: str) -> list[tuple[int, Any, Any]]:
        """The order, point and value of each on a function, which leave the line."""
        found = [
            (
                order,
                constant_value(at, "the point", self.given, text=self.is_text, irrational=True),
                value,
            )
            for _, order, at, value in self._conditions(name, irrational=True)
        ]
        self.values = [c for c in self.values if function_name(c.sides[0]) != name]
        return found

    def terms_given(self, name: str) -> dict[int, fmpq]:
        self._used.add(name)
        return {index: value for (_, index), value in self._values_of(name).items()}

    def initial(self) -> tuple[tuple[int, fmpq], ...]:
        return tuple(sorted(self.terms_given(self.name).items()))

    def coefficients(self, name: str) -> dict[int, fmpq]:
        """Those that the values of a function and of its derivatives at 0 give."""
        self._used.add(name)
        values = self._values_of(name)
        if any(point for _, point in values):
            place = next(c.sides[0].place for c in self.values if function_name(c.sides[0]) == name)
            raise place.unsupported("the initial values of a power series are those at 0")
        return {order: value / factorial(order) for (order, _), value in values.items()}

    # Equations between terms

    def equations(self, clause: Clause) -> Iterator[Statement]:
        """One for each sign of equality. The first side is held against each of the others."""
        for error in filter(None, map(_unindexed, clause.sides)):
            raise error
        sides = [self._inlined(side, None) for side in clause.sides]
        bare, remarks = len(sides) == 1 and not self._speaks(sides[0]), ()
        variable = self._variable([*sides, *clause.conditions], bare=bare)
        place = sides[0].place
        if bare:
            sides = [tree.Term(place, self.name, tree.Symbol(place, variable)), *sides]
        elif len(sides) == 1:
            if not _has_shifts(clause):
                raise place.error("say what this equals, as in '= 0' after it or 'a(n) =' before")
            sides.append(tree.Integer(place, 0))
            remarks = ("The expression is taken to be 0.",)  # type: ignore[assignment]
        sides = [self._finished(side, variable) for side in sides]
        start, condition = self._range(clause, variable)
        assumption, condition = _assumed(condition, sides)
        if self.values and not any(map(terms_in, sides)):
            raise self.values[0].sides[0].place.error("the equation does not name this sequence")
        *others, last = sides
        alike = all(isinstance(side, tree.Term) for side in others) and not isinstance(
            last, tree.Term
        )
        for left, right in (
            ((x, last) for x in others) if alike else ((sides[0], x) for x in sides[1:])
        ):
            written = Relation(left.place, left, "~" if clause.estimate else "=", right)
            yield Statement(
                written,
                self.name,
                variable,
                start,
                self.initial(),
                bare,
                remarks=remarks,
                condition=condition,
                assumption=assumption,
            )

    def constants(self) -> list[list[Node]] | None:
        """The sides of each main clause, if none of them has a variable."""
        if self.values or any(c.heading or c.estimate or c.conditions for c in self.main):
            return None
        sides = [side for clause in self.main for side in clause.sides]
        known = {*self.given, *self.defined, *NUMBERS, *CONSTANTS.keys() - {*self._symbols}}
        if any(symbol.name not in known for side in sides for symbol in free_symbols(side)):
            return None
        rows = [[self._inlined(side, None) for side in clause.sides] for clause in self.main]
        if any(x.name not in known for row in rows for side in row for x in free_symbols(side)):
            return None
        self.require_all_used()
        return [[self._finished(with_numbers(side), " ") for side in row] for row in rows]

    def _speaks(self, node: Node) -> bool:
        return any(term.name == self.name for term in terms_in(node))

    def _variable(self, nodes: list[Node], *, bare: bool = False) -> str:
        if self.variable:
            return self.variable
        names = [s.name for node in nodes for s in free_symbols(node) if s.name]
        names = [name for name in names if name not in self.given]
        terms = (term for node in nodes for term in terms_in(node) if term.name == self.name)
        indices = [s.name for term in terms for s in free_symbols(term.index) if s.name in names]
        ordinary = [name for name in names if name not in CONSTANTS]
        if bare and ("n" in names or not names):
            return "n"
        if not names or (not ordinary and not indices and any(map(_is_endless, nodes))):
            raise nodes[0].place.error(
                "the value of an infinite sum defines no sequence; verify it by itself"
                if any(map(_is_endless, nodes))
                else "the equation has no variable, such as the n of a(n)"
            )
        letters = list(dict.fromkeys(indices or ordinary or names))
        if letters[1:] and not indices:
            letters = (
                list(dict.fromkeys(x for node in nodes for x in _in_bounds(node) if x in letters))
                or letters
            )
        if bare and letters[1:]:
            raise nodes[0].place.error(
                f"the variable may be {' or '.join(letters)}; "
                f"say which, as in 'u({letters[0]}) = ...'"
            )
        return "n" if "n" in letters else letters[0]

    def _finished(self, node: Node, variable: str, function: str | None = None) -> Node:
        """With the known names looked up. Any name that is left must be the formula's own."""
        own = {self.name, variable, function or "", *self._symbols}
        doubtful = like_parameters(node, own)
        node = resolved(node, own)
        for term in (
            t
            for t in terms_in(node)
            if isinstance(t.index, tree.Vector) or t.name not in (self.name, function)
        ):
            raise self._undefined(term)
        for symbol in (symbol for symbol in free_symbols(node) if symbol.name != variable):
            if _OEIS.fullmatch(symbol.name):
                raise self._undefined(tree.Term(symbol.place, symbol.name, symbol))
            if not symbol.name:
                raise symbol.place.error("a derivative, an integral or a reversion is of a series")
            if (
                self.is_text
                and len(symbol.name) > 3
                and symbol.name.isalpha()
                and symbol.name not in GREEK
            ):
                raise symbol.place.error("this word is not understood; write it as a formula")
        node = with_parameters(node, [variable], self.given, text=self.is_text)
        if doubtful and tree.parameters_in(node):
            name = doubtful[0].name
            number = "exp(1)" if name == "e" else "GoldenRatio"
            raise doubtful[0].place.error(
                f"{name} may be a constant or one more parameter; write {number} for the constant, "
                f"or another name, such as {name}1, for a parameter"
            )
        for part in walk(node):
            if isinstance(part, tree.Call) and part.function == "dots" and part is not node:
                raise part.place.error("dots cannot be filled in; write every term")
        return node

    def _undefined(self, term: tree.Term) -> DFiniteError:
        if _OEIS.fullmatch(term.name):
            if isinstance(term.index, tree.Vector):
                return term.place.error(
                    f"{term.name} is a table of the OEIS that is not known here; define it in the "
                    f"formula, as in 'where {term.name}(n,k) = ...'"
                )
            return term.place.error(
                f"{term.name} is a sequence of the OEIS that is not known here; give it with "
                f"--define '{term.name}(n) = ...' or --define {term.name}=@FILE"
            )
        if isinstance(term.index, tree.Vector):
            return term.place.error("a sequence has one index, and this is not a known function")
        return term.place.error(
            f"{excerpt(term.name)} is not defined; the sequence is {excerpt(self.name)}, and there "
            f"can be only one unless 'where {term.name}(n) = ...' or --define gives the other"
            + f"; a product is written {term.name}*(...)"
            * is_letter(term.name)
        )

    def _range(self, clause: Clause, variable: str) -> tuple[int | None, Node | None]:
        """The least value of the variable, and what else the conditions ask."""
        starts, rest = [], []
        for condition in clause.conditions:
            joined = isinstance(condition, tree.Call) and condition.function == "and"
            for part in tree.children(condition) if joined else [condition]:
                part = self._finished(self._inlined(part, None), variable)
                lower = (
                    isinstance(part, Relation)
                    and ">" in part.sign
                    and not free_symbols(part.right)
                    and not tree.parameters_in(part)
                )
                if not free_symbols(part) and not tree.parameters_in(part) and self.given:
                    if not Values().holds(part):
                        raise part.place.error("the values of the parameters break this condition")
                elif isinstance(part, Relation) and lower and isinstance(part.left, tree.Symbol):
                    starts.append(integer(part.right, "the bound") + (part.sign == ">"))
                    if len(starts) > 1:
                        raise part.place.error("this is a second range; give one")
                else:
                    rest.append(part)
        return next(iter(starts), None), tree.Call(
            rest[0].place, "and", tuple(rest)
        ) if rest else None

    def by_cases(self, clauses: list[Clause], *, claim: bool) -> Iterator[Statement]:
        """a(u·n + v) = … under several conditions, as one equation for a(n).

        The first case that applies counts, so each whole equation that another may hide, and each
        further side, makes a further statement. A claim says nothing where no case applies.
        """
        n = tree.Symbol(clauses[0].sides[0].place, self._variable([clauses[0].sides[0]]))
        for rows in _orders(clauses):
            cases = self._cases(
                rows, n, lambda node, k: self._finished(self._inlined(node, None), k)
            )
            written = Relation(n.place, tree.Term(n.place, self.name, n), "=", cases)
            covered = tree.Call(n.place, "or", cases.conditions)
            condition = covered if claim and all(c.conditions for c in clauses) else None
            yield Statement(written, self.name, n.name, None, self.initial(), condition=condition)

    def _cases(
        self, clauses: list[Clause], n: tree.Symbol, read: Callable[[Node, str], Node]
    ) -> tree.Cases:
        values, conditions = [], []
        for clause in sorted(clauses, key=lambda clause: clause.otherwise):
            *terms, side = clause.sides
            if not all(isinstance(term, tree.Term) for term in terms):
                terms, side = terms[:1], clause.sides[1]
            for term in terms:
                if (line := self._line(Clause([term, side]))) is None:
                    raise term.place.error(
                        "an index must be a multiple of the variable plus an integer"
                    )
                k, (u, v) = free_symbols(term)[0].name, line
                moved: Node = tree.plus(n, -v) if v else n
                step = tree.Integer(n.place, u)
                tests = [read(condition, k) for condition in clause.conditions]
                index = tree.over(moved, step) if u > 1 else moved
                tests = [tree.substituted(test, k, index) for test in tests]
                if u > 1:
                    zero = tree.Integer(n.place, 0)
                    tests.insert(
                        0, Relation(n.place, tree.call(n.place, "mod", (moved, step)), "=", zero)
                    )
                values.append(tree.substituted(read(side, k), k, index))
                conditions.append(tree.Call(term.place, "and", tuple(tests)))
        return tree.Cases(n.place, tuple(values), tuple(conditions))

    # The names that the formula defines

    def _inlined(self, root: Node, x: str | None) -> Node:
        """With each defined name replaced by its meaning. `x` is the variable of a series."""

        def rule(node: Node) -> Node | None:
            if isinstance(node, tree.Binder) and node.variable in self.defined and node.variable:
                raise node.place.error(
                    f"{excerpt(node.variable)} is in use; sum over another letter"
                )
            if isinstance(node, tree.Operation) and node.name == "coefficient":
                body = _with_variable(self._inlined(node.body, node.variable), node.variable)
                return replace(node, body=body, argument=rewritten(node.argument, rule))
            if not isinstance(node, tree.Symbol | tree.Term) or not node.name:
                return None
            if x and isinstance(node, tree.Term) and node.name == "RootOf":
                return self._root(node, x)
            index = rewritten(node.index, rule) if isinstance(node, tree.Term) else None
            if x and "" in self.defined and node.name != x:
                self._name_the_implicit(x)
            if node.name in self.defined and node.name != x:
                self._used.add(node.name)
                return self._use(node, index, x)
            if node.name in self.tables and index and not isinstance(index, tree.Vector):
                return self._known(node, index, self.tables[node.name], x)
            return None if index is None else tree.Term(node.place, node.name, index)

        return rewritten(root, rule) if self.defined or self.tables or self.is_text else root

    def _known(
        self, node: tree.Symbol | tree.Term, index: Node, table: tree.Table, x: str | None
    ) -> Node:
        """A term of a sequence; or at an argument that holds x, its generating function."""
        if x is None or not {x, ""} & {symbol.name for symbol in free_symbols(index)}:
            return tree.Known(node.place, node.name, index, table)
        k = tree.Symbol(node.place, tree.unused("k", names_in(index)))
        body = tree.times(
            tree.Known(node.place, node.name, k, table), tree.Power(node.place, index, k)
        )
        return tree.Sum(
            node.place, body, k.name, tree.Integer(node.place, table.first), tree.Open(node.place)
        )

    def _name_the_implicit(self, x: str) -> None:
        """In "where g(1-g)^2 = x", the function is the one name that has no meaning yet."""
        for clause in self.defined.pop(""):
            names = {name for side in clause.sides for name in names_in(side)}
            names -= {x, "", self.name, *self.defined, *self.tables, *CONSTANTS}
            names = {name for name in names if not is_known(name) and name not in self.given}
            # The others are parameters.
            applied = {term.name for side in clause.sides for term in terms_in(side)}
            used = {name for c in self.main for side in c.sides for name in names_in(side)}
            if len(names := names & applied or names & used or names) != 1:
                raise clause.sides[0].place.error(
                    "it is not clear which name this equation defines"
                )
            self.defined[names.pop()] = [clause]
        vars(self).pop("_system", None)

    def _root(self, node: tree.Term, x: str) -> Node:
        """Maple's RootOf(P), as the function _Z with P = 0."""
        name = f"_Z{node.place.offset}"
        z = next((z for z in ("_Z", "Z") if tree.depends_on(node.index, z)), "_Z")
        zero = tree.substituted(node.index, z, tree.Symbol(node.place, name))
        self.defined.setdefault(name, [Clause([zero, tree.Integer(node.place, 0)])])
        return self._function(tree.Symbol(node.place, name), None, x)

    def _use(self, node: tree.Symbol | tree.Term, index: Node | None, x: str | None) -> Node:
        name, (clause, *others) = node.name, self.defined[node.name]
        if name in self._system:
            if index is None or (x and tree.depends_on(index, x) and not self._is_sequence(name)):
                return self._function(node, index, x)
            if self._is_sequence(name):
                return self._known(node, index, self._tables_of_system[name], x)
            return self._function(node, index, x)
        if name in self._inlining:
            raise node.place.unsupported("names that define one another are not read here")
        self._inlining.append(name)
        try:
            parameters, body = self._body(name, clause, others, x)
        finally:
            self._inlining.pop()
        arguments = index.entries if isinstance(index, tree.Vector) else (index,) if index else ()
        if x and len(parameters) + len(arguments) == 1:
            parameters, arguments = parameters or [x], arguments or (tree.Symbol(node.place, x),)
        if len(arguments) != len(parameters):
            raise node.place.error(f"{excerpt(name)} is defined with {len(parameters)} arguments")
        # Through names that no symbol has, so that T(k, n) may stand for T(n, k).
        for parameter in parameters:
            body = tree.substituted(body, parameter, tree.Symbol(node.place, f" {parameter}"))
        for parameter, argument in zip(parameters, arguments, strict=True):
            body = tree.substituted(body, f" {parameter}", argument)
        return body

    def _body(
        self, name: str, clause: Clause, others: list[Clause], x: str | None
    ) -> tuple[list[str], Node]:
        """The parameters and the right side of a definition that does not refer to itself."""
        left = clause.sides[0]
        index = left.index if isinstance(left, tree.Term) else tree.Vector(left.place, ())
        entries = index.entries if isinstance(index, tree.Vector) else (index,)
        parameters = [entry.name for entry in entries if isinstance(entry, tree.Symbol)]
        own = (
            parameters[0] if len(parameters) == 1 and x and parameters[0] in SERIES_VARIABLES else x
        )
        if len(parameters) < len(entries):
            parameters = [free_symbols(left)[0].name]
            n = tree.Symbol(left.place, parameters[0])
            body: Node = self._cases([clause, *others], n, lambda node, _: self._inlined(node, x))
        elif others or clause.conditions:
            if not all(c.conditions or c.otherwise for c in (clause, *others)):
                raise (
                    (others or [clause])[0]
                    .sides[0]
                    .place.error("this is a second equation; give one")
                )
            rows = sorted([clause, *others], key=lambda c: c.otherwise)
            tests = (tree.Call(left.place, "and", tuple(c.conditions)) for c in rows)
            body = self._inlined(
                tree.Cases(left.place, tuple(c.sides[1] for c in rows), tuple(tests)), own
            )
        else:
            # Of c(n) = A000108(n) = …, the side that can be read.
            sides = sorted(clause.sides[1:], key=lambda side: bool(self._unknown_entries(side)))
            body = self._inlined(sides[0], own)
            if sides[1:] and not self._unknown_entries(sides[1]):
                self.remarks.append(f"Only the first equation for {name} is read.")
        given = self.terms_given(name)
        if given and (len(parameters) != 1 or own == parameters[0]):
            self.remarks.append(f"The value of {name} is not checked.")
            given = {}
        for at, value in given.items():
            test = Relation(
                left.place,
                tree.Symbol(left.place, parameters[0]),
                "=",
                tree.Integer(left.place, at),
            )
            body = tree.either(test, tree.number(left.place, value), body)
        return parameters, _with_variable(body, own) if own else body

    def _unknown_entries(self, node: Node) -> set[str]:
        return {name for name in names_in(node) if _OEIS.fullmatch(name)} - {
            *self.tables,
            *self.defined,
        }

    @cached_property
    def _system(self) -> set[str]:
        """The names that are not given outright, but by an equation in themselves."""

        def uses(name: str) -> set[str]:
            clauses = self.defined.get(name, [])
            sides = (x for c in clauses for x in (c.sides[1:] if _is_lone(c.sides[0]) else c.sides))
            return {used for side in sides for used in names_in(side)}

        def is_implicit(name: str) -> bool:
            reached = uses(name)
            for _ in self.defined:
                reached |= {further for used in reached for further in uses(used)}
            valued = any(function_name(clause.sides[0]) == name for clause in self.values)
            solved = all(
                _is_lone(c.sides[0]) and function_name(c.sides[0]) == name
                for c in self.defined[name]
            )
            return not solved or name in reached or (valued and self.name in reached)

        return {name for name in self.defined if is_implicit(name)}

    def _is_sequence(self, name: str) -> bool:
        """Whether the equation for a name is a recurrence, as the letter of its indices shows."""
        terms = [
            t
            for c in self.defined[name]
            for side in c.sides
            for t in terms_in(side)
            if t.name == name
        ]
        letters = {symbol.name for term in terms for symbol in free_symbols(term.index)}
        lines = (line_of(term.index, letter) for term in terms for letter in letters)
        if any(line and line[1] for line in lines):
            return True
        return bool(letters) and not letters <= {*SERIES_VARIABLES, ""}

    def _function(self, node: tree.Symbol | tree.Term, index: Node | None, x: str | None) -> Node:
        if x is None:
            raise node.place.unsupported("a number that is given by an equation is not read")
        if node.name not in self._functions:
            clause, *others = clauses = self.defined.pop(node.name)
            if others or clause.sides[2:]:
                self.remarks.append(f"Only the first equation for {node.name} is read.")
            own = clause.subject or clause.sides[0]
            own_x = (
                own.index.name
                if isinstance(own, tree.Term) and isinstance(own.index, tree.Symbol)
                else x
            )
            left, right = (self.in_series(side, own_x, node.name) for side in clause.sides[:2])
            self.defined[node.name] = clauses
            written = Relation(left.place, left, "=", right)
            given = self.coefficients(node.name)
            equation = FunctionalEquation(written, node.name, own_x, self.sequence_of, given)
            self._functions[node.name] = equation.function()
        return tree.Composite(
            node.place, node.name, index or tree.Symbol(node.place, x), self._functions[node.name]
        )

    def _system_of(self, names: Iterable[str], main: list[Clause]) -> dict[str, tree.Table]:
        clauses = [*main, *(clause for name in names for clause in self.defined[name])]
        kept = {name: self.defined.pop(name) for name in names}
        own = {*kept, *([self.name] if main else [])}
        variable, equations = self._variable([clauses[0].sides[0]]), []
        for clause in clauses:
            k = self._variable([clause.sides[0]]) if len(clause.sides) > 1 else variable
            start, condition = self._range(clause, k)
            for side in clause.sides[2:]:
                raise side.place.unsupported("an equation of a system has two sides")
            sides = (*clause.sides, tree.Integer(clause.sides[0].place, 0))[:2]
            relation = resolved(
                Relation(
                    sides[0].place,
                    self._inlined(sides[0], None),
                    "=",
                    self._inlined(sides[1], None),
                ),
                {*own, k},
            )
            if condition is not None:
                raise condition.place.unsupported("a system of recurrences may have only ranges")
            for term in (
                term
                for term in terms_in(relation)
                if term.name not in own or isinstance(term.index, tree.Vector)
            ):
                raise self._undefined(term)
            relation = with_parameters(relation, [k], self.given, text=self.is_text)
            renamed = tree.substituted(relation, k, tree.Symbol(relation.place, variable))
            assert isinstance(renamed, Relation)
            equations.append((renamed, start))
        self.defined |= kept
        return tables_of(
            equations, {name: self.terms_given(name) for name in sorted(own)}, variable
        )

    @cached_property
    def _recurrences(self) -> list[str]:
        return sorted(name for name in self._system if name and self._is_sequence(name))

    @cached_property
    def _tables_of_system(self) -> dict[str, tree.Table]:
        return self._system_of(self._recurrences, [])

    def coupled(self) -> Statement | None:
        """a(n) = its term in the solution, if the other sequences need this one."""
        sides = (side for name in self._recurrences for c in self.defined[name] for side in c.sides)
        if not any(map(self._speaks, sides)):
            return None
        table = self._system_of(self._recurrences, self.main)[self.name]
        self.require_all_used()
        n = tree.Symbol(self.main[0].sides[0].place, self._variable(self.main[0].sides))
        term, known = tree.Term(n.place, self.name, n), tree.Known(n.place, self.name, n, table)
        return Statement(Relation(n.place, term, "=", known), self.name, n.name, table.first)

    # Generating functions

    def series_variable(self, clause: Clause) -> str:
        if given := self.variable or self.letter:
            return given
        for head in filter(None, (clause.subject, clause.sides[0] if clause.sides[1:] else None)):
            if (
                isinstance(head, tree.Term)
                and isinstance(head.index, tree.Symbol)
                and not is_known(head.name)
            ):
                return head.index.name
        nodes = [
            *clause.sides,
            *(side for row in self.defined.values() for c in row for side in c.sides),
        ]
        own = {symbol.name for side in clause.sides for symbol in free_symbols(side)}
        names = {symbol.name for node in nodes for symbol in free_symbols(node)}
        primed = _primed(clause)
        unknown = function_name(clause.subject or clause.sides[0]) if clause.sides[1:] else None
        names -= {"", *CONSTANTS, *primed, unknown, *(self.defined.keys() - {"x"})}
        if names - self.given.keys() or primed:
            names -= self.given.keys()
        # Given the choice, the argument of a function comes before custom.
        if len(names) > 1 and (written := written_variable(clause.sides, names)):
            return written
        order = sorted(names, key=lambda name: ((SERIES_VARIABLES + name).index(name), name))
        x = next((name for name in order if name in own or name in SERIES_VARIABLES), "x")
        if primed and x not in SERIES_VARIABLES and len(names) > 1:
            x = "x"
        elif primed and x not in "xzt" and not written_variable(clause.sides, names):
            self._remark(f"The variable is {x}; to make that a parameter, write {min(primed)}(x).")
        self._by_custom.add(x)
        return x

    def _remark(self, sentence: str) -> None:
        if sentence not in self.remarks:
            self.remarks.append(sentence)

    def series_name(self, clause: Clause, *, known: bool = True) -> str | None:
        """That of the generating function, if the clause has one for it."""
        if clause.subject is not None:
            return function_name(clause.subject)
        x = self.series_variable(clause)
        if known and "" in self.defined:
            self._name_the_implicit(x)
        parts: list[tree.Symbol | tree.Term] = [t for side in clause.sides for t in terms_in(side)]
        parts += [symbol for side in clause.sides for symbol in free_symbols(side)]
        # In the OEIS the function is A, even where only another name is defined by it.
        defining = (side for row in self.defined.values() for c in row for side in c.sides[1:])
        parts += [term for side in defining for term in terms_in(side) if term.name == "A"]
        summed = {term.name for side in clause.sides for term in _summed_terms(side)}
        taken = {x, "", *summed, *self.defined, *self.tables, *CONSTANTS}
        names = [p.name for p in parts if p.name not in taken and not is_known(p.name)]
        names = [name for name in names if not _OEIS.fullmatch(name) and name not in self.given]
        if len(clause.sides) < 2 or not names:
            return None
        # A bare letter may be a parameter, so whatever marks a function comes first.
        marked = {p.name for p in parts if isinstance(p, tree.Term)} | _primed(clause)
        lone = {function_name(side) for side in clause.sides}
        valued = {function_name(value.sides[0]) for value in self.values} - {self.name}
        for group in (marked, valued, lone & {"A"}, lone, {"A"}):
            if found := [name for name in names if name in group]:
                return found[0]
        if summed or any(isinstance(s, tree.Call) and s.function == "dots" for s in clause.sides):
            return None
        names = list(dict.fromkeys([n for n in names if n.isupper() or n == "y"] or names))
        if names[1:]:
            raise clause.sides[0].place.error(
                f"the function may be {' or '.join(names)}; say which, as in {names[0]}({x})"
            )
        return names[0]

    def in_series(self, node: Node, x: str, name: str | None) -> Node:
        """A side of an equation in x, with name(x) for the bare name of its function."""
        symbol = tree.Symbol(node.place, x)

        def applied(part: Node) -> Node | None:
            is_bare = isinstance(part, tree.Symbol) and part.name == name
            return tree.Term(part.place, name or "", symbol) if is_bare else None

        node = _with_variable(rewritten(self._inlined(node, x), applied), x)
        node = self._finished(node, x, name)
        letters = tree.parameters_in(node)
        if x in letters:
            raise node.place.error(f"{x} is a parameter, so it cannot be the variable")
        if "n" in letters and not self._series_alone:
            raise node.place.error(
                "n is a stray symbol in a generating function; give a parameter another letter"
            )
        if letters and x in self._by_custom:
            if others := rivals(node, x):
                how = f"'G.f. A({others[0]}) = ...'" if self.is_text else f"series(f, {others[0]})"
                raise node.place.error(
                    f"the variable may be {' or '.join([x, *others])}; say which, as in {how}"
                )
            if any(letter in SERIES_VARIABLES for letter in letters):
                self._remark(f"The series is in powers of {x}.")
        return node

    def degree(self, polynomial: Node, x: str) -> int:
        f = (
            None
            if terms_in(polynomial)
            else Equations(x, Values(), self.sequence_of).rational(polynomial)
        )
        if f is None or f.denominator.degree():
            raise polynomial.place.error("dots cannot be filled in; write every term")
        return f.numerator.degree()


def names_in(node: Node) -> set[str]:
    """Those of the symbols and of the terms."""
    return {part.name for part in walk(node) if isinstance(part, tree.Symbol | tree.Term)}


def function_name(node: Node) -> str | None:
    """The y of y, y(x) or y''(0)."""
    while isinstance(node, tree.Operation) and node.name in ("derivative", "coefficient"):
        node = node.body
    return node.name if isinstance(node, tree.Symbol | tree.Term) else None


def _number_letters(clauses: list[Clause], tables: Mapping[str, tree.Table]) -> None:
    """x_1 is a symbol if x has only such subscripts, and nothing else makes it a sequence."""

    def is_numbered(term: tree.Term) -> bool:
        written = _SUBSCRIPTED.match(term.place.text, term.place.offset)
        return bool(written) and isinstance(term.index, tree.Integer) and is_letter(term.name)

    terms = [term for clause in clauses for side in clause.sides for term in terms_in(side)]
    sequences = {term.name for term in terms if not is_numbered(term)}
    if not sequences or any(clause.heading for clause in clauses):
        sequences.add("a")
    sequences |= {*tables, *(function_name(x.sides[0]) or "" for x in clauses if x.sides[1:])}

    def symbol(node: Node) -> Node | None:
        if not isinstance(node, tree.Term) or node.name in sequences or is_known(node.name):
            return None
        return tree.Symbol(node.place, f"{node.name}_{vars(node.index)['value']}")

    for clause in clauses if any(map(symbol, terms)) else ():
        clause.sides = [rewritten(side, symbol) for side in clause.sides]


def _primed(clause: Clause) -> set[str]:
    """The names of the functions that have a derivative with no variable, as y' is."""
    parts = (x for side in clause.sides for x in walk(side) if isinstance(x, tree.Operation))
    return {function_name(x) or "" for x in parts if not x.variable and x.name == "derivative"} - {
        ""
    }


def _with_constant_points(clauses: list[Clause], own: Collection[str]) -> None:
    """After a differential equation, y(I) = 1 is a condition, and does not define y."""
    parts = (part for side in clauses[0].sides for part in walk(side))
    unknowns = {function_name(part) for part in parts if isinstance(part, tree.Operation)}
    for clause in clauses[1:]:
        left, *rights = clause.sides
        if not (rights and isinstance(left, tree.Term | tree.Operation)):
            continue
        if (name := function_name(left)) is None or name not in unknowns:
            continue
        at = left.index if isinstance(left, tree.Term) else left.argument
        letters = {symbol.name for symbol in free_symbols(at)}
        if letters <= CONSTANTS.keys() - own:
            clause.sides[0] = tree.replaced(left, at, resolved(at, own))
        elif not letters & {
            "",
            *SERIES_VARIABLES,
            *names_in(rights[-1]),
            *names_in(clauses[0].sides[0]),
        }:
            raise at.place.error("the point of a condition must be a number")


def _in_bounds(root: Node) -> list[str]:
    """The symbols in the limits of sums and products, those of upper limits first."""
    ranged = [x for x in walk(root) if isinstance(x, tree.Sum | tree.Product)]
    bounds = [*(x.upper for x in ranged), *(x.lower for x in ranged)]
    return [symbol.name for bound in bounds for symbol in free_symbols(bound)]


def _assumed(condition: Node | None, sides: list[Node]) -> tuple[Node | None, Node | None]:
    """The parts of a condition that hold parameters, and the others."""
    if condition is None or not tree.parameters_in(condition):
        return None, condition
    known = {name for side in sides for name in tree.parameters_in(side)}
    for part in (x for x in walk(condition) if isinstance(x, tree.Parameter)):
        if not known.issuperset(tree.parameters_in(part)):
            raise part.place.error(f"{excerpt(part.value)} is a stray symbol: the formula lacks it")
    parts = tree.children(condition)
    general, plain = (tuple(x for x in parts if bool(tree.parameters_in(x)) == s) for s in (1, 0))
    return tree.Call(general[0].place, "and", general), tree.Call(
        plain[0].place, "and", plain
    ) if plain else None


def _apart(group: list[Clause]) -> list[list[Clause]]:
    """Equations that have only a range each are no cases."""
    ranges = all(not c.otherwise and all(map(is_bound, c.conditions)) for c in group)
    whole = len({id(clause.sides[0]) for clause in group}) == len(group)
    return [[clause] for clause in group] if ranges and whole else [group]


def _separate_estimates(clauses: list[Clause]) -> None:
    """Where one case is an estimate, each is a claim of its own, so "otherwise" is spelled out."""
    for clause in (clause for clause in clauses if clause.estimate):
        left = clause.sides[0]
        if clause.heading:
            raise left.place.error("an estimate of a generating function is not read")
        cases = [c for c in clauses if c.sides[0] == left and c.sentence == clause.sentence]
        if not any(case.otherwise for case in cases):
            continue
        others = [c for c in cases if c.conditions and not c.otherwise]
        taken = tuple(tree.Call(c.conditions[0].place, "and", tuple(c.conditions)) for c in others)
        if not taken:
            raise left.place.error("it is not clear which indices 'otherwise' leaves out")
        for case in (case for case in cases if case.otherwise):
            place = case.sides[-1].place
            rest = tree.Call(place, "not", (tree.Call(place, "or", taken),))
            case.conditions, case.otherwise = [*case.conditions, rest], False


def _orders(clauses: list[Clause]) -> Iterator[list[Clause]]:
    yield clauses
    for i, clause in enumerate(clauses):
        left, *rights = clause.sides
        is_whole = not clause.otherwise and not any(left is c.sides[0] for c in clauses[:i])
        is_chain = not all(isinstance(side, tree.Term) for side in clause.sides[:-1])
        rows = [replace(clause, sides=[left, right]) for right in rights] if is_chain else [clause]
        for row in rows[not (is_whole and i) :]:
            others = clauses[:i] + clauses[i + 1 :]
            others.insert(0 if is_whole else i, row)
            yield others


def _attach(clause: Clause, earlier: Clause) -> None:
    """After a generating function, a clause in x is about it, or defines a name that it uses."""
    letters = {symbol.name for side in clause.sides for symbol in free_symbols(side)}
    if clause.heading or clause.auxiliary or clause.estimate or "n" in letters:
        return
    parts = [part for side in clause.sides for part in walk(side, into_sums=False)]
    names, own, head = set(map(function_name, parts)), _head(earlier), _head(clause)
    if head not in (None, own) and any(head in names_in(side) for side in earlier.sides):
        clause.auxiliary = True
    elif not letters & {*SERIES_VARIABLES, ""}:
        return
    elif not clause.sides[1:] or ((own or "A") in names and head in (None, own or "A")):
        clause.heading = earlier.heading
        clause.subject = (earlier.subject or earlier.sides[0]) if own else None
    elif head is None or any(term.name == head for term in terms_in(clause.sides[0])):
        raise clause.sides[0].place.error(
            "it is not clear whether this is about the generating function; give it on its own"
        )


def _without_namings(clauses: list[Clause], name: str) -> list[Clause]:
    """In A(x) = Σ a(n)·xⁿ/n!, the sum says which generating function A is."""
    kept = []
    for clause in clauses:
        left, *rights = clause.sides
        sums = [
            x
            for x in rights
            if isinstance(x, tree.Sum) and name in (t.name for t in _summed_terms(x))
        ]
        later = [c for c in clauses if c.heading and c.subject is left and c is not clause]
        if not (clause.heading and _is_lone(left) and sums) or (clause.subject and not later):
            kept.append(clause)
            continue
        if rights[1:] and not any(function_name(left) in names_in(side) for side in rights):
            kept.append(replace(clause, sides=rights))
        elif not later or rights[1:]:
            kept.append(clause)
        for other in later:
            other.heading, other.lowest = _kind_of(sums[0], name)
    return kept


def _kind_of(total: tree.Sum, name: str) -> tuple[str, int]:
    """The heading of Σ a(n)·xⁿ or Σ a(n)·xⁿ/n!, and the first n."""
    k = tree.Symbol(total.place, total.variable)
    weights: dict[tuple[tuple[Node, int], ...], str] = {
        (): "gf",
        ((tree.Call(k.place, "factorial", (k,)), -1),): "egf",
        ((k, -1),): "lgf",
    }
    factors = tree.factors_of(total.body)
    rest = tuple(
        (part, sign)
        for part, sign in factors
        if sign < 0
        or not (
            part == tree.Term(k.place, name, k)
            or (
                isinstance(part, tree.Power)
                and isinstance(part.base, tree.Symbol)
                and part.exponent == k
            )
        )
    )
    lowest = 0 if isinstance(total.lower, tree.Open) else integer(total.lower, "the lower limit")
    if rest not in weights or len(factors) != len(rest) + 2 or lowest < 0:
        raise total.place.unsupported(
            "an equation is read only for a sum of a(n)*x^n, a(n)*x^n/n! or a(n)*x^n/n"
        )
    return weights[rest], lowest


def _head(clause: Clause) -> str | None:
    if clause.subject is not None:
        return function_name(clause.subject)
    name = function_name(clause.sides[0]) if _is_lone(clause.sides[0]) else None
    return name if clause.sides[1:] and name != "x" else None


def _is_lone(node: Node) -> bool:
    return isinstance(node, tree.Symbol | tree.Term)


def _is_explicit(clause: Clause) -> bool:
    rights = clause.sides[1:]
    return _is_lone(clause.sides[0]) and bool(rights) and not any(map(terms_in, rights))


def _has_shifts(clause: Clause) -> bool:
    """Whether an expression holds two terms of one unknown sequence."""
    terms = [
        t for t in terms_in(clause.sides[0]) if not is_known(t.name) and not _OEIS.fullmatch(t.name)
    ]
    return any(s.name == t.name and s != t for s in terms[:1] for t in terms)


def _is_endless(node: Node) -> bool:
    return any(
        isinstance(x, tree.Sum | tree.Product) and isinstance(x.upper, tree.Open)
        for x in walk(node)
    )


def _summed_terms(node: Node) -> list[tree.Term]:
    """Those whose index is that of an infinite sum, as in Σ a(n)·xⁿ."""
    sums = (x for x in walk(node) if isinstance(x, tree.Sum) and isinstance(x.upper, tree.Open))
    return [
        t
        for total in sums
        for t in terms_in(total.body)
        if tree.depends_on(t.index, total.variable)
    ]


def _is_of_series(clause: Clause) -> bool:
    """Whether it has a derivative or the like, or a sum of terms times the powers of a letter."""
    for part in (part for side in clause.sides for part in walk(side, into_sums=False)):
        if isinstance(part, tree.Operation) and part.name != "coefficient":
            return True
        if isinstance(part, tree.Sum) and _summed_terms(part) and len(clause.sides) > 1:
            powers = (
                x
                for x in walk(part.body)
                if isinstance(x, tree.Power) and tree.depends_on(x.exponent, part.variable)
            )
            letters = {s.name for x in powers for s in free_symbols(x.base)} - {part.variable}
            if letters & set(SERIES_VARIABLES):
                return True
    return False


def _with_variable(root: Node, x: str) -> Node:
    """With x for the variable that the parser left open."""

    def rule(node: Node) -> Node | None:
        if isinstance(node, tree.Symbol):
            return node if node.name else replace(node, name=x)
        if isinstance(node, tree.Operation) and not node.variable:
            return rewritten(replace(node, variable=x), rule)
        return None

    return rewritten(root, rule)


def _unindexed(node: Node) -> DFiniteError | None:
    """A name that lacks its index once is read as a variable everywhere."""
    text = node.place.text
    for symbol in tree.symbols_in(node) if re.search(r"\ba\b(?![(\[_])", text) else ():
        name, after = symbol.name, text[symbol.place.offset + len(symbol.name) :][:1]
        if name == "a" and after not in ("(", "[") and re.search(r"\ba[(\[]n", text):
            return symbol.place.error(
                f"{excerpt(name)} has no index here; a parameter needs another letter"
            )
    return None


def integer(node: Node, what: str) -> int:
    if not is_integer(value := constant_value(node, what, Given(), text=False)):
        raise node.place.error(f"{what} must be an integer")
    if value.height_bits() > 63:
        raise node.place.error(f"{what} is too large")
    return int(value.p)
