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
    """How a sequence behaves at infinity, as `asymptotics` finds it.

    `constant`, `growth` and `exponent` are those of a(n) ~ constant·growthⁿ·n^exponent, or None if
    the sequence has no estimate of that form. `components` has the expansion in full. Index k of a
    model counts the length period·k + residue.

    Attributes:
        status: "proved" if the leading terms are, "guessed" if the recurrence itself is a guess,
            and else "numerical".
        digits: The number of digits that were asked for.
        theorem: The exact α, γ, σ² and κ of a tandem model, or None.

    Example:
        >>> from dfinite import TandemModel, asymptotics
        >>> tutte = asymptotics(TandemModel([3]))
        >>> tutte.status, tutte.growth, tutte.exponent
        ('proved', 27, -4)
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
        """The terms of the expansion, each a `constant` times a formal `solution`."""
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
        """The constant of the estimate, as an mpmath number."""
        return self.simple and self.simple.constant.mpmath()

    @property
    def radius(self) -> Any:
        """An mpmath number that bounds the error of `constant`, if the status is "proved"."""
        from mpmath import mpf

        proved = self.simple and self.status == "proved"
        return mpf(self.simple.radius, rounding="c") if self.simple and proved else None

    @property
    def growth(self) -> Any:
        """The growth rate, as an exact SymPy number."""
        return self.simple and self.simple.solution.growth.sympy()

    @property
    def exponent(self) -> Any:
        """The exponent of n, as an exact SymPy number."""
        return self.simple and self.simple.solution.exponent.sympy()

    def sympy(self, n: Any = None) -> Any:
        """The sum of the components. A constant is exact only if a theorem gives it.

        Args:
            n: The SymPy symbol of the index, by default the letter of the question.

        Returns:
            A SymPy expression.

        Example:
            >>> from dfinite import TandemModel, asymptotics
            >>> asymptotics(TandemModel([3])).sympy()
            27**k*sqrt(3)/(pi*k**4)
        """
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
        """Plot the exact terms beside the estimate, and how far they are from it.

        Args:
            terms: The number of terms.
            limits: A `Limits` on time and size, in place of those in force.

        Returns:
            A picture, as from `dfinite.tandem.draw`.

        Example:
            >>> from dfinite import TandemModel, asymptotics
            >>> picture = asymptotics(TandemModel([3])).draw(20)
            >>> len(picture.figure.axes)
            2
        """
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
    """How a sequence grows: its expansion at infinity, up to a relative error of n^-depth.

    Growth rates, exponents and series are exact. Which formal solutions occur, and their constants,
    are proved by a theorem on the model or by singularity analysis where those apply, and else
    numerical.

    Args:
        source: A formula, a `Recurrence` or a model.
        initial: The first terms of a recurrence: a list that starts at `offset`, or a dict from
            indices to terms. They may also be written in the formula.
        digits: The number of significant digits in each constant.
        depth: How far the expansion goes. With 1 it is the leading estimate.
        offset: The index of the first term.
        valid_from: The least n for which the formula holds.
        values: Numbers for the parameters, such as `{"t": 2}`. Each parameter needs one.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        An `Asymptotics`, whose `status` says whether it is proved.

    Example:
        >>> from dfinite import asymptotics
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
    """An exact basis of the formal solutions of a recurrence at infinity.

    Args:
        recurrence: A formula, a `Recurrence` or a `ShiftOperator`. For an equation with a right
            side, the solutions are those of its homogeneous part.
        depth: Each solution is expanded to a relative order n^-depth.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        A list of solutions, the largest first. Each has a `growth`, an `exponent`, and the method
        `sympy`.

    Example:
        >>> from dfinite import formal_solutions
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
