"""The general solution: a formula with free constants, for all the sequences that solve an equation
and have the values that are given.

Each term that the equation leaves open is an unknown, and the later terms are linear in those.
A given value is a linear condition on them, and so is the equation where it cannot give a term.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count, islice
from math import lcm
from typing import Literal

from flint import fmpq, fmpz_poly

from dfinite import budget
from dfinite.errors import InputError
from dfinite.holonomic.sequences import Recurrence
from dfinite.rings.echelon import echelon_rows, minor
from dfinite.rings.parameters import Parametric, Scalar, parameters_of
from dfinite.rings.polynomials import primitive
from dfinite.solve.closed_forms.combinations import SolutionSpace
from dfinite.solve.closed_forms.explicit import (
    ClosedForm,
    HypergeometricTerm,
    defined_total,
    unscaled,
)
from dfinite.solve.closed_forms.search import closed_form, extended
from dfinite.solve.hypergeometric.solutions import HypergeometricSolutions
from dfinite.solve.reduction import past_roots

_NOT_ALL = "not every solution is eventually a linear combination of hypergeometric terms"


@dataclass(frozen=True)
class GeneralSolution:
    """`particular`, plus a constant times each conjugate of the `terms` and each of the `others`.

    From `valid_from` on, these are the solutions and no others. With parameters that is so wherever
    the formulas are defined and none of the `divisors` is zero or infinite.
    """

    particular: ClosedForm
    terms: tuple[HypergeometricTerm, ...]
    others: tuple[ClosedForm, ...]
    valid_from: int
    constants: tuple[str, ...]
    divisors: tuple[Scalar, ...] = ()

    @property
    def period(self) -> int:
        return lcm(self.particular.period, *(form.period for form in self.others))


@dataclass(frozen=True)
class GeneralSearch:
    """As a `FormSearch`, where "none" says that one of the solutions has no such form.

    The values at the indices `free` would choose one solution.
    """

    status: Literal["found", "none", "undecided"]
    free: tuple[int, ...] = ()
    solution: GeneralSolution | None = None
    reason: str = ""


@dataclass(frozen=True)
class Family:
    """The solutions of Σ p_i(n)·a(n+i) = right(n), for n ≥ start, that have the `given` values.

    Where `right` is None the equation says nothing. From `regular` on it gives each next term.
    """

    polynomials: Sequence[fmpz_poly]
    right: Callable[[int], Scalar | None]
    given: Mapping[int, Scalar]
    start: int
    regular: int

    @cached_property
    def open(self) -> list[int]:
        """The indices of the terms that the equation does not give."""
        order, leading = len(self.polynomials) - 1, self.polynomials[-1]
        silent = (
            n for n in range(self.start, self.regular) if not leading(n) or self.right(n) is None
        )
        return [*range(self.start, self.start + order), *(n + order for n in silent)]

    @cached_property
    def _linear(self) -> tuple[list[list[Scalar]], list[list[Scalar]]]:
        """The terms, and what must vanish, as rows: a coefficient for each unknown, and a constant.

        The unknowns are the `open` terms from the last to the first, so that early ones stay free.
        """
        *lower, leading = self.polynomials
        columns, order = [*reversed(self.open), None], len(lower)
        terms: list[list[Scalar]] = []
        conditions = []
        for index in range(self.start, stop := max([self.regular + order - 1, *self.given]) + 1):
            budget.report("fitting the given values", index - self.start, stop - self.start)
            row = [fmpq(int(index == column)) for column in columns]
            if (n := index - order) >= self.start and (side := self.right(n)) is not None:
                rest = [0 * x for x in row[1:]] + [side]
                for p, earlier in zip(lower, terms[-order:], strict=True):
                    rest = [x - p(n) * y for x, y in zip(rest, earlier, strict=True)]
                if leading(n):
                    row = [x / leading(n) for x in rest]
                else:
                    conditions.append(rest)
            terms.append(row)
            if index in self.given:
                conditions.append([*row[:-1], row[-1] - self.given[index]])
        return terms, conditions

    @cached_property
    def _echelon(self) -> dict[int, list[Scalar]]:
        if len(self.open) in (echelon := echelon_rows(self._linear[1])):
            names = parameters_of(*(x for row in self._linear[1] for x in row))
            generic = f", for generic values of {', '.join(names)}" if names else ""
            raise InputError(f"no solution of the equation has the given values{generic}")
        return echelon

    @cached_property
    def free(self) -> list[int]:
        """The indices of terms that can be chosen at will, and then fix the others."""
        return [n for j, n in enumerate(reversed(self.open)) if j not in self._echelon][::-1]

    @property
    def divisor(self) -> Scalar:
        """Where it vanishes, the given values may leave more solutions, or none."""
        return minor(self._linear[1])

    def member(self, choice: Sequence[Scalar], weight: int = 1) -> dict[int, Scalar]:
        """The first terms of the solution with these free terms; at `weight` 0, a difference."""
        chosen = dict(zip(self.free, choice, strict=True))
        vector = [*(chosen.get(n, 0) for n in reversed(self.open)), weight]
        for j, row in self._echelon.items():
            vector[j] = -_dot(row, vector)
        return {n: _dot(row, vector) for n, row in enumerate(self._linear[0], self.start)}

    def difference(self, choice: Sequence[Scalar]) -> Recurrence:
        """The difference of two solutions, whose free terms differ by these."""
        term = self.member(choice, 0).__getitem__
        return Recurrence.from_terms(
            self.polynomials, term, holds_from=self.regular, offset=self.start
        )


def _dot(row: Sequence[Scalar], vector: Sequence[Scalar]) -> Scalar:
    return sum((x * y for x, y in zip(row, vector, strict=True)), fmpq())


def general_solution(
    family: Family,
    sequence: Callable[[dict[int, Scalar]], Recurrence],
    solutions: HypergeometricSolutions,
    particular: tuple[HypergeometricTerm, ...] | None = None,
    taken: Sequence[str] = (),
) -> GeneralSearch:
    """`sequence` makes a solution from its first terms. The constants avoid the names `taken`.

    The hypergeometric `solutions` and the `particular` one are the simplest formulas, so each is
    used if it is eventually a member of the family. Closed forms of other members fill the gaps.
    """
    free = tuple(family.free)
    units = [[fmpq(int(i == j)) for j in free] for i in free]
    space = SolutionSpace(family.polynomials, family.regular, solutions)
    poles = (term.denominator.rational_factor().numer() for term in particular or ())
    origin = sequence(family.member([0] * len(free)))
    first = past_roots(poles, max(space.start, origin.regular_from if particular else space.start))
    budget.require("singularity", first, "the index past all singularities")
    window = range(first, first + space.order)
    tails = [[*map(family.difference(unit).known_terms(), window)] for unit in units]

    def choice_for(tail: Sequence[Scalar]) -> list[Scalar] | None:
        rows = echelon_rows([*zip(*tails, tail, strict=True)])
        return (
            None
            if len(free) in rows
            else [rows[j][-1] if j in rows else 0 for j in range(len(free))]
        )

    terms, basis, starts = [], list[list[Scalar]](), [family.start]
    for term in map(unscaled, space.basis):
        choices = [choice_for(tail) for tail in zip(*map(term.traces, window), strict=True)]
        if all(choices):
            terms.append(term)
            for j, choice in enumerate(filter(None, choices)):
                trace = replace(term, numerator=term.numerator * term.field.generator**j)
                values = family.difference(choice).known_terms()
                starts.append(
                    extended(ClosedForm(((trace,),), first), values, max(starts)).valid_from
                )
                basis.append(choice)
    moved, values = None, origin.known_terms()
    if particular and (
        moved := choice_for([defined_total(particular, n) - values(n) for n in window])
    ):
        origin = sequence(family.member(moved))
    # Solutions that end come next, so that no constant repeats another.
    rows = echelon_rows([*zip(*tails, strict=True)])
    rest = [
        [-rows[i][j] if i in rows else x for i, x in enumerate(unit)]
        for j, unit in enumerate(units)
        if j not in rows
    ]
    spanned = echelon_rows([*basis, *rest])
    rest += [unit for j, unit in enumerate(units) if j not in spanned]
    forms = []
    for member in [*map(family.difference, rest), origin]:
        own = primitive(member.polynomials) == space.coefficients
        if not (search := closed_form(member, solutions if own else None)).form:
            reason = _NOT_ALL if search.status == "none" else search.reason
            return GeneralSearch(search.status, free, reason=reason)
        forms.append(search.form)
    start = max([*starts, *(form.valid_from for form in forms)])
    others = tuple(form for form in forms[:-1] if any(form.parts))
    entries = (x for row in (*basis, *rest, moved or ()) for x in row if isinstance(x, Parametric))
    divisors = [family.divisor, minor([*basis, *rest]), *(x.denom() for x in entries)]
    divisors += [x for term in terms for x in _degeneracies(term)]
    names = (name for i in count(1) if (name := f"C{i}") not in taken and f"C_{i}" not in taken)
    constants = tuple(islice(names, sum(term.field.degree for term in terms) + len(others)))
    solution = GeneralSolution(forms[-1], tuple(terms), others, start, constants, tuple(divisors))
    return GeneralSearch("found", free, solution)


def _degeneracies(term: HypergeometricTerm) -> list[Scalar]:
    """Where two conjugates meet, or one is infinite."""
    if not (term.field.is_parametric and term.field.degree == 2):
        return []
    c, b, a = term.field.coefficients
    return [a, b * b - 4 * a * c]
