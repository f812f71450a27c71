"""Sequences that equations define together: their terms, and the recurrence of each.

The terms come straight from the equations, read at one value of the variable after another. A
recurrence comes from `elimination`, and the terms are a second opinion on it.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import cache, cached_property, partial
from itertools import count
from math import inf

from flint import fmpq

from dfinite import budget
from dfinite.errors import InputError, UndecidedError, excerpt
from dfinite.holonomic.sequences import Recurrence
from dfinite.holonomic.unrolling import KnownTerms, require_reachable, residual
from dfinite.reading.elimination import Elimination, with_tables
from dfinite.reading.equations import HEADING_ADVICE, NO_TERM, line_of
from dfinite.reading.tails import Scope
from dfinite.reading.values import MissingTermError, NoValueError, Values
from dfinite.rings.numbers import decimal, is_exact
from dfinite.rings.parameters import parameters_of
from dfinite.syntax import tree
from dfinite.syntax.tree import Node, terms_in

# An equation, and the least value of its variable if that is given.
Ranged = tuple[tree.Relation, int | None]
# A term, by its index and its sequence.
_Key = tuple[int, str]
# A combination of terms that are not known yet, with its constant under None.
_Affine = dict[_Key | None, fmpq]


def tables_of(
    equations: Sequence[Ranged], initial: Mapping[str, Mapping[int, fmpq]], variable: str
) -> dict[str, tree.Table]:
    """The sequences that the equations name. Nothing is computed until it is asked for.

    The values in `initial` come before an equation that has no range. A sequence starts at its
    least given index, or else where its range, the other sequences or 0 do. A sequence that does
    not depend on the others is a known one to them, so it need not stand linearly.
    """
    usual = min((index for given in initial.values() for index in given), default=0)
    tables: dict[str, tree.Table] = {}
    for block in _blocks(equations):
        known = [(_relation(equation, tables), start) for equation, start in block]
        names = dict.fromkeys(term.name for equation, _ in known for term in terms_in(equation))
        given = {name: initial.get(name, {}) for name in names}
        first, (equation, start) = usual, known[0]
        if len(block) == 1 and (shift := lone_shift(equation, variable)) is not None:
            if start is not None:
                first = start + shift
            elif len(terms_in(block[0][0])) == 1:
                first = min(usual, 0)
        tables |= System(known, given, variable, first).tables
    return tables


def _relation(equation: tree.Relation, tables: Mapping[str, tree.Table]) -> tree.Relation:
    left, right = (with_tables(side, tables) for side in (equation.left, equation.right))
    return tree.Relation(equation.place, left, "=", right)


def lone_shift(root: Node, variable: str) -> int | None:
    """The v of a term of index n + v, if no other term stands outside the sums and cases."""

    def terms(node: Node) -> list[tree.Term]:
        below = () if isinstance(node, tree.Binder | tree.Cases) else tree.children(node)
        return [node] if isinstance(node, tree.Term) else [x for y in below for x in terms(y)]

    lines = {line_of(term.index, variable) for term in terms(root)}
    return line[1] if len(lines) == 1 and (line := lines.pop()) and line[0] == 1 else None


def _blocks(equations: Sequence[Ranged]) -> list[list[Ranged]]:
    """The least systems, each after those that it needs (Dulmage and Mendelsohn, 1958)."""
    names = [list(dict.fromkeys(x.name for x in terms_in(equation))) for equation, _ in equations]
    owner: dict[str, int] = {}

    def match(i: int, seen: set[str]) -> bool:
        for name in sorted(names[i], key=owner.__contains__):
            if name not in seen and (name not in owner or match(owner[name], seen | {name})):
                owner[name] = i
                return True
            seen.add(name)
        return False

    for (equation, _), row in zip(equations, names, strict=True):
        if not row:
            raise equation.place.error(NO_TERM)
    if not all(match(i, set()) for i in range(len(names))) or owner.keys() != set().union(*names):
        return [list(equations)]
    needs = [{owner[name] for name in row} for row in names]
    for j in range(len(needs)):
        for row_needs in needs:
            row_needs |= needs[j] if j in row_needs else set()
    blocks: dict[frozenset[int], list[Ranged]] = {}
    for i in sorted(range(len(needs)), key=lambda i: len(needs[i])):
        blocks.setdefault(frozenset(needs[i]), []).append(equations[i])
    return list(blocks.values())


class _UnknownTermError(Exception):
    """A term that is not known yet stands where its value is needed."""

    def __init__(self, key: _Key) -> None:
        self.key = key


class System:
    """Equations for the sequences of `given`. One that has no given value starts at `first`.

    An equation with no range holds from where it first gives a term that is not one of `ahead`,
    which are all the given ones by default. Where it has no value it says nothing.
    """

    def __init__(
        self,
        equations: Sequence[Ranged],
        given: Mapping[str, Mapping[int, fmpq]],
        variable: str,
        first: int = 0,
        ahead: Collection[_Key] | None = None,
    ) -> None:
        self._equations, self._scope = equations, Scope(variable)
        self._firsts = {name: min(values, default=first) for name, values in given.items()}
        self._given = {(i, name): x for name, values in given.items() for i, x in values.items()}
        self._ahead = self._given if ahead is None else ahead
        self._written = [tree.minus(equation.left, equation.right) for equation, _ in equations]
        self._terms = [term for zero in self._written for term in terms_in(zero)]
        guessed = any(map(tree.is_guessed, self._written))
        letters = {name for zero in self._written for name in tree.parameters_in(zero)}
        parameters = tuple(sorted({*letters, *parameters_of(*self._given.values())}))
        self.tables = {
            name: tree.Table(
                i,
                self._source(name),
                cache(partial(self._recurrence, name)),
                guessed,
                None,
                parameters,
            )
            for name, i in self._firsts.items()
        }
        self._so_far = {
            name: tree.Table(i, partial(self._look_up, name), self.tables[name].recurrence)
            for name, i in self._firsts.items()
        }
        self._zeros = [with_tables(zero, self._so_far) for zero in self._written]
        self._known = dict(self._given)
        # Each of these terms is a combination of earlier ones that are not known.
        self._open: dict[_Key, _Affine] = {}
        self._waiting: dict[tuple[int, int], _Key] = {}
        self._met: set[_Key] = set()
        self._begun = [inf if start is None else start for _, start in equations]
        self._reached = [-inf] * len(equations)

    # Terms

    @cached_property
    def _reach(self) -> int:
        """How far the variable may have to run past an index before its term is known."""
        lines = [(x, line_of(x.index, self._scope.variable)) for x in self._terms]
        for term, line in lines:
            if line:
                term.place.require("shift" if line[0] else "terms", abs(line[1]), "the shift")
        return len(self._equations) * (2 + max((abs(x[1]) for _, x in lines if x), default=0))

    @cached_property
    def _explicit(self) -> int | None:
        """The v of the only term a(n + v), if there is no other."""
        return lone_shift(self._written[0], self._scope.variable) if len(self._terms) == 1 else None

    def _source(self, name: str) -> Callable[[int], fmpq]:
        known = KnownTerms(self._stream(name), self._firsts[name])

        def term(index: int) -> fmpq:
            if index < self._firsts[name]:
                raise MissingTermError
            return known(index) if self._explicit is None else self._alone((index, name))

        return term

    def _alone(self, key: _Key) -> fmpq:
        if key not in self._known:
            n, start = key[0] - (self._explicit or 0), self._equations[0][1]
            if start is not None and n < start:
                raise MissingTermError
            try:
                row = self._affine(self._zeros[0], n, self._scope.values(n))
            except _UnknownTermError:
                raise self._missing(key) from None
            except NoValueError:
                raise MissingTermError from None
            if not row.get(key):
                raise MissingTermError
            self._known[key] = -row.get(None, fmpq()) / row[key]
        return self._known[key]

    def _stream(self, name: str) -> Iterator[fmpq]:
        last = max(self._given, default=(self._firsts[name] - 1, name))[0]
        require_reachable(last - self._firsts[name])
        while min(self._reached) < last and self._next <= last + self._reach:
            self._advance()
        for index in count(self._firsts[name]):
            while (index, name) not in self._known:
                if self._next > index + self._reach:
                    raise self._missing((index, name))
                self._advance()
            yield self._known[index, name]

    def _missing(self, key: _Key) -> InputError:
        needed = [key, *filter(None, self._open.get(key, ())), *self._waiting.values()]
        equations = "equations do" if len(self._equations) > 1 else "equation does"
        cause = f"is not given, and the {equations} not give it from the earlier terms"
        if self._scope.variable in ("x", "z", "t"):
            cause += HEADING_ADVICE
        return InputError(f"{_symbol(min(x for x in needed if x not in self._known))} {cause}")

    @cached_property
    def _next(self) -> int:
        return min(self._firsts.values()) - self._reach

    def _advance(self) -> None:
        """Read each equation at the next value, and again those that waited for a term."""
        n = self._next
        budget.report("terms", len(self._known))
        due = [
            (n, j) for j, (_, start) in enumerate(self._equations) if start is None or start <= n
        ]
        while due:
            for instance in due:
                self._read(*instance)
            due = [instance for instance, key in self._waiting.items() if key in self._known]
        vars(self)["_next"] = n + 1

    def _read(self, n: int, j: int) -> None:
        self._waiting.pop((n, j), None)
        self._met.clear()
        values = self._scope.values(n)
        try:
            row = self._affine(self._zeros[j], n, values)
        except _UnknownTermError as unknown:
            self._waiting[n, j] = unknown.key
            return
        except NoValueError:
            return
        top = max((index for index, _ in self._met), default=-inf)
        last = [key for key in self._met if key[0] == top]
        if isinstance(left := self._equations[j][0].left, tree.Term) and len(last) > 1:
            last = [key for key in last if key[1] == left.name] or last
        self._reached[j] = max(self._reached[j], top)
        early = n < min(0, *self._firsts.values()) and len(self._met) < 2
        if n < self._begun[j] and (early or all(key in self._ahead for key in last)):
            return
        self._begun[j] = min(self._begun[j], n)
        if not self._solve(row):
            where = f"at {self._scope.variable} = {decimal(n)}"
            if given := [key for key in last if key in self._given]:
                raise InputError(
                    f"the given {_symbol(min(given))} contradicts the equation {where}"
                )
            subject = f"no value of {_symbol(min(last))} satisfies" if last else "nothing satisfies"
            raise InputError(f"{subject} the equation {where}")

    def _solve(self, row: _Affine) -> bool:
        """Take row = 0 for its last term, unless that is a contradiction."""
        for key in [key for key in row if key in self._open]:
            row = _substituted(row, key, self._open[key])
        if not (keys := [key for key, c in row.items() if key and c]):
            return not row.get(None)
        value = {key: -c / row[max(keys)] for key, c in row.items() if c and key != max(keys)}
        self._open = {key: _substituted(x, max(keys), value) for key, x in self._open.items()}
        self._open[max(keys)] = value
        for key in [key for key, x in self._open.items() if not any(x)]:
            self._known[key] = self._open.pop(key).get(None, fmpq())
        return True

    def _look_up(self, name: str, index: int) -> fmpq:
        self._met.add(key := (index, name))
        if key not in self._known:
            raise _UnknownTermError(key)
        return self._known[key]

    def _affine(self, node: Node, n: int, values: Values) -> _Affine:
        """The value of a node in which the terms that are not known stand linearly."""
        try:
            value = values.number(node)
        except _UnknownTermError as unknown:
            match node:
                case tree.Known() if node.table is self._so_far.get(node.name):
                    values.number(node.index)
                    return {unknown.key: fmpq(1)}
                case tree.Negative():
                    return {key: -c for key, c in self._affine(node.operand, n, values).items()}
                case tree.Add():
                    return _total([self._affine(x, n, values) for x in node.operands])
                case tree.Cases():
                    return self._affine(values.case(node), n, values)
                case tree.Sum():
                    ends = tree.ceiling(node.lower), tree.floor(node.upper)
                    lower, upper = (int(values.number(x)) for x in ends)
                    indices = range(lower, upper + 1)
                    points = (values.at(node.variable, k) for k in indices)
                    if indices:
                        return _total([self._affine(node.body, n, point) for point in points])
                case tree.Multiply():
                    row, *others = sorted(
                        (self._affine(x, n, values) for x in node.operands), key=any, reverse=True
                    )
                    if not any(map(any, others)):
                        for other in others:
                            row = {key: c * other.get(None, 0) for key, c in row.items()}
                        return row
            raise
        if is_exact(value):
            return {None: value}
        what = "not a rational number" if value.is_algebraic else "not known to be rational"
        where = f"at {self._scope.variable} = {decimal(n)}"
        raise node.place.unsupported(f"{where} it is {excerpt(value)}, {what}")

    # Recurrences

    @cached_property
    def elimination(self) -> Elimination:
        """`UnsupportedError` unless the system is linear."""
        starts = [start for _, start in self._equations if start is not None]
        past = max([*self._firsts.values(), *(index + 1 for index, _ in self._given)])
        first = max([past + self._reach, *starts])
        return Elimination(self._written, self.tables, self._scope.variable, first)

    def _recurrence(self, name: str) -> Recurrence:
        found, table = self.elimination.annihilator(name), self.tables[name]
        end, offset = found.start + 2 * self.elimination.reach + self._reach, table.first
        require_reachable(end - offset)
        if self._explicit is None:
            # The equations that give these terms have values and agree, so all later ones do.
            table.term(end)
            while self._next <= end + self._reach:
                self._advance()
            for other in self.tables:
                if any((end - i, other) not in self._known for i in range(self.elimination.reach)):
                    self.tables[other].term(end)
        else:
            offset = self._past_gaps(table, found.start)
        a = Recurrence.reduced(
            found.operator.polynomials(),
            table.term,
            holds_from=found.start,
            offset=offset,
            guessed=table.guessed,
        )
        start = max(a.regular_from, found.start)
        if any(residual(a.polynomials, table.term, start + i) for i in range(self._reach)):
            raise UndecidedError("the formula's recurrence does not match its values")
        return a

    @staticmethod
    def _past_gaps(table: tree.Table, start: int) -> int:
        for index in reversed(range(table.first, start)):
            try:
                table.term(index)
            except NoValueError:
                return index + 1
        return table.first


def _symbol(key: _Key) -> str:
    return f"{key[1]}({decimal(key[0])})"


def _total(rows: Sequence[_Affine]) -> _Affine:
    total: _Affine = {}
    for row in rows:
        for key, c in row.items():
            total[key] = total.get(key, 0) + c
    return {key: c for key, c in total.items() if c}


def _substituted(row: _Affine, key: _Key | None, value: _Affine) -> _Affine:
    if key not in row:
        return row
    return _total([row, {key: -row[key]}, {other: row[key] * c for other, c in value.items()}])
