"""The asymptotics of a sequence or a model, and the formal solutions of a recurrence."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from flint import acb

from dfinite import budget
from dfinite.api.terms import Source, recurrence_of, source_of, terms_of
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import InputError, LimitError, UndecidedError
from dfinite.holonomic.sequences import Recurrence
from dfinite.ore.operators import ShiftOperator
from dfinite.printable import shown
from dfinite.printing.notation import DEFAULT_NOTATION, Notation
from dfinite.reading.definitions import Definition, InitialValues
from dfinite.reading.formulas import is_formula, statement_of
from dfinite.reading.models import Model
from dfinite.rings.balls import bits_for, digits_of
from dfinite.rings.numbers import exact, require_numbers, whole
from dfinite.solve.asymptotics import identification
from dfinite.solve.asymptotics.algebraic_numbers import (
    AlgebraicNumber,
    compare_real_parts,
    positive_place,
)
from dfinite.solve.asymptotics.expansion import AsymptoticExpansion, Component
from dfinite.solve.asymptotics.formal import FormalBasis, FormalSolution, SeriesTerm
from dfinite.solve.singularities import without_low_zeros
from dfinite.solve.singularity_analysis import best_expansion
from dfinite.tandem.asymptotics import ExactAsymptotics, exact_asymptotics

if TYPE_CHECKING:
    from dfinite.tandem.pictures.picture import Picture

# Closed forms are not sought for more constants than this.
_MOST_GUESSES = 6


@dataclass(frozen=True, repr=False)
class Asymptotics:
    """How a sequence behaves at infinity. `components` has it in full.

    `constant`, `growth` and `exponent` are those of a(n) ~ constant·growthⁿ·n^exponent, or None
    if the sequence has no estimate of that form. `status` is "proved" if the leading terms are,
    "guessed" if the recurrence itself is a guess, and else "numerical".
    `digits` were asked for. Index k of a model counts the
    length period·k + residue. `theorem` has the exact α, γ, σ² and κ of a tandem model.
    """

    expansion: AsymptoticExpansion
    status: str
    digits: int
    notation: Notation
    period: int = 1
    residue: int = 0
    theorem: ExactAsymptotics | None = None
    source: Recurrence | Model | None = field(default=None, compare=False)

    @property
    def components(self) -> tuple[Component, ...]:
        return self.expansion.components

    @property
    def complete(self) -> bool:
        """Whether each constant has all the digits that were asked for."""
        return all(c.constant.digits >= self.digits for c in self.components)

    @property
    def simple(self) -> Component | None:
        """The first component, if a(n) ~ constant·growthⁿ·n^exponent."""
        if not self.components:
            return None
        y, *others = (c.solution for c in self.components)
        rivals = any(not compare_real_parts(y.exponent, z.exponent) for z in others)
        return None if rivals or y.factorial or y.exponential or y.logarithm else self.components[0]

    @property
    def constant(self) -> Any:
        """An mpmath number."""
        return self.simple and self.simple.constant.mpmath()

    @property
    def radius(self) -> Any:
        """An mpmath number that bounds the error of `constant`, if the status is "proved"."""
        from mpmath import mpf

        proved = self.simple and self.status == "proved"
        return mpf(self.simple.radius, rounding="c") if self.simple and proved else None

    @property
    def growth(self) -> Any:
        """An exact SymPy number."""
        return self.simple and self.simple.solution.growth.sympy()

    @property
    def exponent(self) -> Any:
        """An exact SymPy number."""
        return self.simple and self.simple.solution.exponent.sympy()

    def sympy(self, n: Any = None) -> Any:
        """The sum of the components. A constant is exact only if a theorem gives it."""
        from sympy import Add, sympify

        n = self.notation.variable if n is None else n
        return Add(
            *(
                sympify(c.closed_form if c.exact else c.constant) * c.solution.sympy(n)
                for c in self.components
            )
        )

    @budget.scoped
    def draw(self, terms: int = 200, *, limits: Limits = IN_FORCE) -> Picture:
        """That many exact terms beside the estimate, and how far they are from it."""
        from dfinite.api.estimate_pictures import estimate_picture

        if self.source is None:
            raise InputError("this expansion does not hold its sequence")
        return estimate_picture(self.components, *terms_of(self.source), terms, self.notation)

    def _sympy_(self) -> Any:
        return self.sympy()

    def __repr__(self) -> str:
        return shown(self)

    def _repr_latex_(self) -> str:
        return shown(self, "notebook")


@budget.scoped
def asymptotics(
    source: Source,
    initial: InitialValues | None = None,
    *,
    digits: int = 15,
    depth: int = 1,
    offset: int = 0,
    valid_from: int | None = None,
    values: Mapping[Any, object] | None = None,
    limits: Limits = IN_FORCE,
) -> Asymptotics:
    """The expansion of a formula, a Recurrence or a model, up to a relative error of n^-depth.

    Growth rates, exponents and series are exact. Which formal solutions occur, and their constants,
    are proved by a theorem on the model or by singularity analysis where those apply, and else
    numerical. Parameters need `values`.

    >>> catalan = asymptotics("(n+2)*a(n+1) = (4*n+2)*a(n)", [1])
    >>> catalan.growth, catalan.exponent, catalan.components[0].closed_form
    (4, -3/2, 1/sqrt(pi))
    """
    digits, depth = digits_of(digits), _depth(depth)
    notation, period, residue, theorem = DEFAULT_NOTATION, 1, 0, None
    source = source_of(source, initial, offset, valid_from, values)
    require_numbers(getattr(source, "parameters", ()), "an asymptotic expansion")
    if isinstance(source, Definition):
        with suppress(InputError):
            notation = Notation(source.name, source.variable)
    elif isinstance(source, Model):
        period, residue = source.period, source.residue
        notation = Notation(variable="n" if period == 1 else "k")
        if (theorem := _theorem(source)) and depth == 1:
            expansion = _proved(theorem, digits)
            return Asymptotics(
                expansion, "proved", digits, notation, period, residue, theorem, source
            )
    a = recurrence_of(source, late=True)
    expansion = best_expansion(a, digits, depth, identification.DIGITS)
    guessing = len(expansion.components) <= _MOST_GUESSES
    components = tuple(
        replace(
            c.shortened(digits),
            closed_form=identification.closed_form(c.constant, c.solution.growth)
            if guessing
            else None,
        )
        for c in expansion.components
    )
    expansion = replace(expansion, components=components)
    status = "guessed" if a.guessed else "proved" if expansion.proved else "numerical"
    return Asymptotics(expansion, status, digits, notation, period, residue, theorem, a)


@budget.scoped
def formal_solutions(
    recurrence: Source,
    depth: int = 1,
    *,
    limits: Limits = IN_FORCE,
) -> list[FormalSolution]:
    """An exact basis of solutions at infinity, the largest first, to a relative order n^-depth.

    For an equation with a right side, they are those of its homogeneous part.

    >>> formal_solutions("(n+2)*a(n+1) = (4*n+2)*a(n)", 3)
    [4**n*(1 - 9/(8*n) + 145/(128*n**2))/n**(3/2)]
    """
    depth = _depth(depth)
    if is_formula(recurrence):
        a = Definition(statement_of(recurrence))
        own = a.is_explicit or a.system
        recurrence = a.recurrence(late=True) if own else a.statement.linear().operator
    operator = recurrence.operator if isinstance(recurrence, Recurrence) else recurrence
    if not isinstance(operator, ShiftOperator):
        kind = type(recurrence).__name__
        raise InputError(
            f"a recurrence is a formula, a Recurrence or a ShiftOperator, not a {kind}"
        )
    if not operator:
        raise InputError("every coefficient of the recurrence is zero")
    require_numbers(operator.parameters, "an asymptotic expansion")
    basis = FormalBasis(without_low_zeros(operator.polynomials()))
    return [basis.expanded(y, depth * y.branch.head.ramification) for y in basis.solutions]


def _depth(given: object) -> int:
    if (depth := whole(given, "the depth")) < 1:
        raise InputError("the depth is at least 1, which gives the leading terms")
    budget.require("degree", depth, "the depth")
    return depth


def _theorem(model: Model) -> ExactAsymptotics | None:
    try:
        return exact_asymptotics(model)
    except LimitError:
        raise
    except UndecidedError:
        return None


def _proved(theorem: ExactAsymptotics, digits: int) -> AsymptoticExpansion:
    own = theorem.growth.factor.field
    growth, exponent, one = (
        AlgebraicNumber(own(x), positive_place(own))
        for x in (theorem.growth.factor, exact(theorem.exponent), 1)
    )
    solution = FormalSolution(0, growth, (), exponent, (SeriesTerm(0, 0, one),))
    lead = Component.enclosing(acb(theorem.constant.ball(bits_for(digits + 10))), digits, solution)
    lead = replace(lead, closed_form=theorem.constant.sympy(), exact=True)
    return AsymptoticExpansion((lead,), 1, proved=True)
