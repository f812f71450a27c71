"""The recurrence of one sequence of a linear system, by elimination over Q(n).

A sum over an unknown becomes a further unknown, and so does each residue class of an unknown and
each part of a right side. What is left is a homogeneous system. Its rows are reduced until each
leads in an unknown of its own (Mulders and Storjohann, 2003; for Ore matrices Beckermann, Cheng
and Labahn, 2006), and the first relation between the reduced shifts of a sequence is its
recurrence. Only leading coefficients divide, and `start` moves past their zeros.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import count
from math import prod
from typing import Any

from flint import fmpq, fmpq_poly

from dfinite import budget
from dfinite.errors import UnsupportedError
from dfinite.holonomic.forms import Annihilator, Form, Generator, Monomial
from dfinite.ore.operators import ShiftOperator
from dfinite.reading.partial_sums import without_sums
from dfinite.reading.summands import ClassesNeeded
from dfinite.reading.tails import Scope, Tail
from dfinite.reading.values import NoValueError
from dfinite.rings.dependence import first_relation
from dfinite.rings.polynomials import integer_roots, rational_polynomial
from dfinite.rings.rational_function import ONE, ZERO, RationalFunction
from dfinite.syntax import tree
from dfinite.syntax.tree import Node, terms_in

# Σ c(m)·y_j(m + i), by the keys (whether y_j is sought, i, j). The greatest key leads.
_Row = dict[tuple[bool, int, int], RationalFunction]
_MOST_CLASSES = 60


def with_tables(root: Node, tables: Mapping[str, tree.Table]) -> Node:
    """With the terms of these sequences as known ones."""

    def rule(node: Node) -> Node | None:
        if isinstance(node, tree.Term) and node.name in tables:
            index = with_tables(node.index, tables)
            return tree.Known(node.place, node.name, index, tables[node.name])
        return None

    return tree.rewritten(root, rule)


class Elimination:
    """The equations zero = 0, which hold from `first` on wherever they have a value.

    From the index `start` on they have one, and give each term from the `reach` before it.
    `tables` is asked only for terms of fixed index, such as a(0).
    """

    def __init__(
        self, zeros: Sequence[Node], tables: Mapping[str, tree.Table], variable: str, first: int
    ) -> None:
        def fixed(node: Node) -> Node | None:
            return None if tree.free_symbols(node) else with_tables(node, tables)

        self._place, self._period = zeros[0].place, 1
        zeros, sums = without_sums([tree.rewritten(zero, fixed) for zero in zeros], variable)
        self._names, self._tables = [*tables, *sums], tables
        while True:
            try:
                self._read(zeros, Scope(variable, first))
                break
            except ClassesNeeded as need:
                self._period *= need.modulus
                if self._period > _MOST_CLASSES:
                    raise need.node.place.unsupported(
                        f"it splits into over {_MOST_CLASSES} cases"
                    ) from None
            except NoValueError:
                raise self._refusal("it has no value at infinitely many indices") from None
        self.start, self.reach = self._period * self._start, self._period * (self._reach + 1)

    def _refusal(self, cause: str) -> UnsupportedError:
        return self._place.unsupported(f"no recurrence is known, since {cause}")

    def _read(self, zeros: Sequence[Node], scope: Scope) -> None:
        period = self._period
        # Unknown number period·i + r is the sequence i at the indices period·m + r.
        unknowns = [Generator(_never) for _ in range(period * len(self._names))]
        classes = {x: unknowns[period * i :][:period] for i, x in enumerate(self._names)}
        forms, self._start, self._reach = [], 1, 0
        for zero in zeros:
            for residue in range(period):
                tail = _LinearTail(scope, period, residue, classes, self._tables)
                forms.append(tail.equation(zero))
                self._start = max(self._start, tail.start)
                self._reach += max(tail.shifts) - min(tail.shifts)
        self._start += self._reach
        self._gauges: dict[int, Monomial] = {}
        self._rows: dict[int, _Row] = {}
        for row in self._rational(forms, {x: j for j, x in enumerate(unknowns)}):
            self._insert(row)
        if not self._rows.keys() >= set(range(len(unknowns))):
            raise self._refusal("the equations do not determine the terms")

    def _rational(self, forms: list[Form], numbers: dict[Generator, int]) -> Iterator[_Row]:
        """The rows in y_j = g_j·x_j, for hypergeometric gauges g_j that make them rational."""

        def unknown(monomial: Monomial) -> tuple[int, int] | None:
            found = [(numbers[x], i) for x, _, i in monomial.terms if x in numbers]
            if len(found) > 1:
                raise self._refusal("the equation multiplies two terms")
            if found and len(monomial.terms) > 1:
                raise self._refusal("a coefficient is not a rational function")
            return found[0] if found else None

        gauges, start = self._gauges, self._start
        sides: dict[Monomial, int] = {}
        waiting = [(form, {x: term for x in form if (term := unknown(x))}) for form in forms]
        while waiting:
            waiting.sort(key=lambda pair: any(j in gauges for j, _ in pair[1].values()))
            form, terms = waiting.pop()
            weights = {x: Monomial(x.base, x.gammas) for x in terms}
            scales = [gauges[j] * weights[x] ** -1 for x, (j, _) in terms.items() if j in gauges]
            scale = next(iter([*scales, *(x**-1 for x in weights.values())]), Monomial())
            row: _Row = {}
            for x, (j, i) in terms.items():
                if gauges.setdefault(j, g := scale * weights[x]) != g:
                    if g.base / gauges[j].base == -1:
                        raise ClassesNeeded(tree.Integer(self._place, -1), 2)
                    raise self._refusal("a coefficient is not a rational function")
                row[True, i, j] = form[x] / _growth(g, i)
            for x in (x for x in form if x not in terms):
                if (side := scale * x) not in sides:
                    sides[side] = j = -1 - len(sides)
                    found = Form.of(ONE, side).annihilator(start)
                    self._start = max(self._start, found.start)
                    yield {(False, i, j): c for i, c in enumerate(found.operator.coefficients) if c}
                row[False, 0, sides[side]] = form[x]
            if not terms:
                raise self._refusal("the equations do not determine the terms")
            yield _shifted(row, -min(i for _, i, _ in row))

    def _insert(self, row: _Row) -> None:
        """Make it lead, with coefficient 1, in an unknown in which no other row does."""
        sought = max(row)[0]
        for done in count():
            budget.report("elimination", done)
            if not row or (key := max(row))[0] != sought:
                raise self._refusal("the equations do not determine the terms")
            self._start = max([self._start, *(m + 1 for m in integer_roots(row[key].numerator))])
            row = {other: c / row[key] for other, c in row.items()}
            if (j := key[2]) not in self._rows:
                self._rows[j] = row
                return
            if key < max(self._rows[j]):
                row, self._rows[j] = self._rows[j], row
            row = self._without(row, max(row))

    def _without(self, row: _Row, key: tuple[bool, int, int]) -> _Row:
        pivot, result = self._rows[key[2]], dict(row)
        for other, c in _shifted(pivot, key[1] - max(pivot)[1]).items():
            result[other] = result.get(other, ZERO) - row[key] * c
        return {other: c for other, c in result.items() if c}

    def annihilator(self, name: str) -> Annihilator:
        """One operator for all residue classes: their reduced shifts stand side by side."""
        period, orders = self._period, {j: max(row)[1] for j, row in self._rows.items()}
        basis = [(j >= 0, i, j) for j, order in orders.items() for i in range(order)]
        first = period * self._names.index(name)
        gauges = [self._gauges[first + r] for r in range(period)]
        # Entry k is the term of index period·m + k, times the gauge of its class at m.
        terms: list[_Row] = []

        def term(k: int) -> _Row:
            while (new := len(terms)) <= k:
                budget.report("reducing shifts", new)
                row = {(True, 0, first + new): ONE}
                if new >= period:
                    ratio = gauges[new % period].ratio()
                    row = {key: c / ratio for key, c in _shifted(terms[-period], 1).items()}
                while high := [key for key in row if key[1] >= orders[key[2]]]:
                    row = self._without(row, max(high))
                terms.append(row)
            return terms[k]

        def vector(k: int) -> list[RationalFunction]:
            entries = []
            for r in range(period):
                in_n = partial(_composed, fmpq_poly([fmpq(-r, period), fmpq(1, period)]))
                for g in dict.fromkeys(gauges):
                    row = term(r + k) if g == gauges[(r + k) % period] else {}
                    entries += [in_n(row[key]) if key in row else ZERO for key in basis]
            return entries or [ZERO]

        return Annihilator.of(ShiftOperator(first_relation(map(vector, count()))), self.start)


class _LinearTail(Tail):
    """Reads each residue class of each unknown as a generator of its own."""

    def __init__(
        self,
        scope: Scope,
        period: int,
        residue: int,
        unknowns: Mapping[str, Sequence[Generator]],
        tables: Mapping[str, tree.Table],
    ) -> None:
        super().__init__(scope, period, residue)
        self.unknowns, self.tables, self.shifts = unknowns, tables, {0}

    def equation(self, zero: Node) -> Form:
        form = self.form(zero)
        self._settle_terms()
        return form

    def __call__(self, node: Node) -> Any:
        if not isinstance(node, tree.Term):
            linear = isinstance(node, tree.Add | tree.Negative | tree.Multiply)
            opaque = node.conditions if isinstance(node, tree.Cases) else () if linear else (node,)
            if any(map(terms_in, opaque)):
                raise node.place.unsupported("no recurrence is known, since this is nonlinear")
            return super().__call__(node)
        p = self.polynomial(node.index)
        if p is not None and p.degree() < 1 and node.name in self.tables:
            return self(with_tables(node, self.tables))
        if p is None or p.degree() != 1 or p[1] != self.period:
            raise node.place.unsupported(
                "no recurrence is known, since this index is not "
                f"{self.scope.variable} plus or minus an integer"
            )
        if p[0].q != 1:
            raise NoValueError
        node.place.require("shift", abs(int(p[0].p) - self.residue), "the shift")
        shift, residue = divmod(int(p[0].p), self.period)
        self.shifts.add(shift)
        return Form.term(self.unknowns[node.name][residue], 1, shift)


def _never() -> Annihilator:
    raise AssertionError("an unknown has no annihilator yet")


def _shifted(row: _Row, by: int) -> _Row:
    return {(sought, i + by, j): c.shifted(by) for (sought, i, j), c in row.items()}


def _growth(g: Monomial, i: int) -> RationalFunction:
    """g(m + i)/g(m)."""
    ratio = g.ratio()
    steps = prod((ratio.shifted(j) for j in range(min(i, 0), max(i, 0))), start=ONE)
    return steps if i > 0 else steps**-1


def _composed(line: fmpq_poly, f: RationalFunction) -> RationalFunction:
    return RationalFunction(*(rational_polynomial(p)(line) for p in (f.numerator, f.denominator)))
