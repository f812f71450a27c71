"""From a formula to the recurrence of its sequence, or the equation of its generating function."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import factorial, prod
from typing import Any

from flint import fmpq, fmpz_poly

from dfinite import budget
from dfinite.api.solution import Solution, verdict
from dfinite.budget import Limits
from dfinite.errors import DFiniteError, InputError
from dfinite.holonomic.conversions import coefficient_recurrence, free_indices
from dfinite.holonomic.general import GeneralEquation
from dfinite.holonomic.sequences import Recurrence, Series
from dfinite.ore.operators import OreOperator
from dfinite.printable import Printable
from dfinite.printing.document import Block, Document, Sentence, Style, plain, say
from dfinite.printing.equations import (
    equation_document,
    equation_object,
    relation_sentences,
    series_meaning,
)
from dfinite.printing.formulas import name, node
from dfinite.printing.least_order import is_least, order_keys, order_sentences
from dfinite.printing.notation import DEFAULT_NOTATION, Notation
from dfinite.printing.provisos import for_all_values, note
from dfinite.printing.solutions import SolutionWriter
from dfinite.reading.definitions import Definition, InitialValues
from dfinite.reading.formulas import (
    definition_of,
    every_solution,
    functional_equation,
    line_of_formula,
)
from dfinite.reading.functions import series_of
from dfinite.reading.series.differential import solution_of
from dfinite.reading.statements import Statement
from dfinite.reading.values import with_values
from dfinite.rings.numbers import python_number, scalar
from dfinite.rings.parameters import is_parametric, parameters_of
from dfinite.rings.polynomials import gcd, integer_roots, leads_negatively, polynomial_of
from dfinite.rings.rational_function import RationalFunction, over_common_denominator
from dfinite.solve.least_order import LeastOrder, least_order, tidied
from dfinite.solve.lower_series import least_series

_HOMOGENEOUS = say("It is made homogeneous, so it has other solutions too.")


@dataclass(frozen=True, repr=False)
class DerivedEquation(Printable):
    """The equation that follows from a formula, as `derive` returns it.

    Attributes:
        equation: A `Recurrence` or a `Series`. If the formula has no initial values, it is an
            equation with an `operator`, and with `relations` among its first terms.
        recurrence: The `Recurrence` of the sequence, or None if the formula defines no sequence.
        series_kind: Which series a differential equation is about: "gf" for Σ a(n)·xⁿ, "egf" for Σ
            a(n)·xⁿ/n!, or "lgf" for Σ a(n)·xⁿ/n.

    Example:
        >>> from dfinite import derive
        >>> found = derive("sum(C(n,k)^2, k=0..n)")
        >>> print(found.equation)
        (n+1)*a(n+1) = 2*(2*n+1)*a(n)
        for n >= 0, with a(0) = 1
        >>> found.status, found.least_order
        ('proved', True)
    """

    equation: Recurrence | Series | GeneralEquation
    recurrence: Recurrence | None
    series_kind: str = "gf"
    _letters: Notation = DEFAULT_NOTATION
    _series_letters: Notation | None = None
    _notes: tuple[Sentence, ...] = ()
    _solve: bool = field(default=False, compare=False)
    _limits: Limits = field(default_factory=budget.limits, compare=False)
    _least: LeastOrder | None = field(default=None, compare=False)

    @property
    def status(self) -> str:
        """It is "guessed" if a sequence in the formula is, and otherwise "proved"."""
        return "guessed" if self.equation.guessed else "proved"

    @property
    def parameters(self) -> tuple[str, ...]:
        return self.equation.parameters

    @property
    def notation(self) -> Notation:
        """The letters in which the equation is printed, unless others are asked for."""
        return self._series_letters or self._letters

    @cached_property
    def solution(self) -> Solution | None:
        """The hypergeometric solutions and the closed form of a `Recurrence`, with `solve`."""
        if not (self._solve and isinstance(self.equation, Recurrence)):
            return None
        with self._limits:
            return verdict(self.equation, self._letters, of_formula=True)

    @cached_property
    def least_order(self) -> bool:
        """Whether the order is proved least. False says nothing."""
        if isinstance(self.equation, Series):
            return has_least_order(self.equation)
        return bool(self._least and is_least(self.equation.order, self._least, self.solution))

    def __getstate__(self) -> dict[str, object]:
        return {key: getattr(self, key) for key in self.__dataclass_fields__}

    def __repr__(self) -> str:
        shape = f"order {self.equation.order} and degree {self.equation.degree}"
        return f"<DerivedEquation: {self.status}, of {shape}>"

    def _repr_latex_(self) -> str:
        from dfinite.printing.display import written

        return written(self.equation, Style("notebook", self.notation, summarise=True))

    def _document(self, style: Style) -> Document:
        style = style._replace(notation=style.notation or self.notation)
        return equation_document(self.equation, style, list(self._remarks(style)))

    def _remarks(self, style: Style) -> Iterator[Block]:
        equation, notation = self.equation, style.notation or self.notation
        if equation.guessed:
            yield say("Guessed from a sequence that is itself a guess: it holds if that one does.")
        elif isinstance(equation, GeneralEquation):
            yield say("Proved for every solution, since no initial values are given.")
            if self.parameters:
                yield say("It holds wherever the given equation is defined.")
        else:
            what = ("coefficient", "series") if self._series_letters else ("index", "sequence")
            values = for_all_values(self.parameters, f"the {what[1]} is defined")
            yield say("Proved for every {}{}.", what[0], values)
        yield from self._notes
        if self._series_letters:
            first = self.recurrence.offset if self.recurrence else 0
            yield series_meaning(notation, self._letters, self.series_kind, first, self.parameters)
        elif isinstance(equation, GeneralEquation):
            yield from relation_sentences(equation.relations, notation)
        if self.solution:
            for_people = style._replace(form="text") if style.system else style
            yield from SolutionWriter(self.solution, for_people).sentences()
        if self._least:
            yield from order_sentences(equation.order, self._least, self.solution)
        elif self._series_letters and self.recurrence and equation.order > 1:
            yield say("No lower order was found, which does not prove that there is none.")

    def _data(self, _style: Style) -> dict[str, object]:
        style = Style("json", self._letters)
        return {
            "status": self.status,
            **equation_object(self.equation),
            **(series_keys(self.series_kind) if self._series_letters else {}),
            **({"notes": [*map(plain, self._notes)]} if self.parameters else {}),
            "period": 1,
            "residue": 0,
            **(SolutionWriter(self.solution, style).data() if self.solution else {}),
            "least_order": self.least_order,
            **(order_keys(self.equation.order, self._least, self.solution) if self._least else {}),
        }


def has_least_order(f: Series) -> bool:
    """Only 0 has an equation of order 0."""
    return not f.guessed and f.order == any(f.initial.values())


def series_keys(kind: str) -> dict[str, object]:
    return {"exponential": kind == "egf", "series": kind}


def derived_equation(
    source: object,
    initial: InitialValues | None,
    offset: int,
    valid_from: int | None,
    *,
    differential: bool,
    solve: bool,
) -> DerivedEquation:
    """That of a formula or a `Recurrence`."""
    try:
        a = (
            source
            if isinstance(source, Recurrence)
            else definition_of(source, initial, offset, valid_from)
        )
    except InputError:
        if initial is not None or not (found := _made_homogeneous(source)):
            raise
        family = Definition(found[0], None, offset, valid_from)
        letters = DEFAULT_NOTATION.apart_from(family.parameters)
        return _of_every_solution(family, letters, (_HOMOGENEOUS,), differential, found[1])
    letters, kind, notes = DEFAULT_NOTATION.apart_from(a.parameters), "gf", list[Sentence]()
    if isinstance(a, Definition):
        with suppress(InputError):
            letters = Notation(a.name, a.variable).apart_from(a.parameters)
        kind = a.statement.heading or kind
        notes += [say("{}", reading) for reading in a.statement.readings]
        if not a.given and (a.statement.equation_of_series or not (a.is_explicit or a.system)):
            return _of_every_solution(a, letters, tuple(notes), differential)
        recurrence = a.recurrence(late=True)
        if a.statement.guessed and not recurrence.guessed:
            recurrence = Recurrence(
                recurrence.coefficients,
                recurrence.initial,
                valid_from=recurrence.valid_from,
                offset=recurrence.offset,
                guessed=True,
            )
        if (first := recurrence.offset) > a.offset:
            words = "The formula has no value at the index {}, so the sequence starts at {}."
            notes.append(say(words, first - 1, first))
    else:
        recurrence = a
    least, read = None, recurrence
    if (index := open_index(recurrence)) is None:
        recurrence = _shortest(recurrence, least := least_order(recurrence))
    else:
        notes.append(say("The term of index {} needs an initial value of its own.", index))
    if recurrence is not read and a.parameters:
        recurrence.read_from(read.subs, read.remark)
    if not differential:
        solve &= index is None
        return DerivedEquation(
            recurrence, recurrence, kind, letters, None, tuple(notes), solve, _least=least
        )
    f = generating_series(recurrence, kind)
    if isinstance(a, Definition) and a.statement.heading:
        f = by_own_equation(source, f) or f
    y = Notation("f" if "y" in (letters.name, letters.variable) else "y", _free("xtz", letters))
    y = y.apart_from(a.parameters)
    f = least_series(f)
    if read.remark and read.remark != f.remark:
        notes.append(note(f"{read.remark}.", a.parameters))
    return DerivedEquation(f, recurrence, kind, letters, y, tuple(notes))


def by_own_equation(source: Any, f: Series) -> Series | None:
    """f by the equation of the function in `source`, unless that has a higher order.

    It is often far smaller than the equation that the coefficients give.
    """
    with suppress(DFiniteError):
        own = series_of(source, None, None)
        if isinstance(own, Series) and own.order <= f.order and own.compare(f):
            return own.marked(f.guessed)
    return None


def _shortest(a: Recurrence, least: LeastOrder) -> Recurrence:
    """A sequence that ends has the order 0, but that only lists its terms."""
    b = least.recurrence
    return b if b.order or len(b.initial) <= len(a.initial) else tidied(a)


def _free(choices: str, taken: Notation) -> str:
    return next(letter for letter in choices if letter not in (taken.name, taken.variable))


def open_index(a: Recurrence) -> int | None:
    """The first index whose term is neither given nor determined."""
    singular = (n + a.order for n in integer_roots(a.polynomials[-1]) if n >= a.valid_from)
    return min((n for n in singular if n not in a.initial), default=None)


def generating_series(a: Recurrence, kind: str) -> Series:
    """Over the indices from 0 on, or from 1 on for Σ a(n)·xⁿ/n."""
    if a.offset < (first := int(kind == "lgf")):
        a = a.starting_at(first)
    if kind == "lgf":
        a /= RationalFunction(fmpz_poly([0, 1]))
    elif kind == "egf":
        a /= Recurrence([[-1, -1], [1]], [1])
    return a.generating_function()


@with_values()
def _made_homogeneous(source: object) -> tuple[Statement, list[fmpz_poly]] | None:
    """For L(y) = g with no initial values and many solutions: M·L, where M kills g."""
    with suppress(DFiniteError):
        line = line_of_formula(source)
        if len(line.main) != 1 or (clause := line.main[0]).heading not in ("gf", "egf"):
            return None
        equation = functional_equation(line, clause)
        line.require_all_used()
        if equation.given or not equation.linear or (rest := equation.linear[1]) is None:
            return None
        left = equation.linear[0]
        if not (free := free_indices(coefficient_recurrence(left.polynomials()))):
            return None
        # This fails if the equation has no power series solution.
        replace(equation, given=dict.fromkeys(free, fmpq())).function()
        g = least_series(solution_of(rest, equation.x, equation.sequence_of))
        if not g.guessed:
            polynomials = _uncancelled(g.operator * left)
            recurrence = coefficient_recurrence(polynomials)
            return every_solution(equation, recurrence, clause.heading), polynomials
    return None


def _of_every_solution(
    a: Definition,
    letters: Notation,
    notes: tuple[Sentence, ...],
    differential: bool,
    of_series: Sequence[fmpz_poly] = (),
) -> DerivedEquation:
    """An operator that kills the right side makes the equation homogeneous."""
    statement, kind = a.statement, a.statement.heading or "gf"
    function = statement.equation_of_series
    notes += tuple(note(proviso, a.parameters) for proviso in statement.provisos)
    if function and function.linear and not of_series:
        of_series = _uncancelled(function.linear[0])
    if differential:
        if not (function and of_series):
            raise InputError(
                "the equation of the generating function depends on the first terms; "
                "give them, as in --initial 1,1"
            )
        y = Notation("y", "x")
        with suppress(InputError):
            y = Notation(function.name, function.x)
        y = y.apart_from(a.parameters)
        equation = GeneralEquation("differential", _integers(of_series))
        return DerivedEquation(equation, None, kind, letters, y, notes)
    linear = statement.linear()
    operator = linear.operator
    start = max([a.start, *(n + a.shift + 1 for n in linear.poles), *[0] * bool(of_series)])
    if right := a.right_side():
        right = _shortest(right, least_order(right))
        operator, start = right.operator * operator, max(start, right.valid_from)
        if right.order:
            notes += (_HOMOGENEOUS,)
    polynomials, _ = over_common_denominator(operator.coefficients)
    # Where a common factor vanishes the equation says nothing, so that factor stays.
    silent = [n for n in integer_roots(gcd(polynomials)) if n >= start]
    factor = prod(fmpz_poly([-n, 1]) for n in silent)
    relations = tuple(_first_relations(of_series, kind)) if of_series else ()
    if function:
        weight = {"gf": "coefficients", "egf": "derivatives at 0"}[kind]
        y_of_x = node("apply", name(function.name), name(function.x))
        notes += (say("The terms are the {} of a power series solution {}.", weight, y_of_x),)
    coefficients = _integers([p * factor for p in _uncancelled(operator)])
    equation = GeneralEquation(
        "recurrence", coefficients, start, min(a.offset, start), relations, statement.guessed
    )
    return DerivedEquation(equation, None, kind, letters, None, notes)


def _uncancelled(operator: OreOperator) -> list[fmpz_poly]:
    """Its `polynomials`, times the common factors with parameters, which vanish at some values."""
    polynomials = operator.polynomials()
    common = gcd(over_common_denominator(operator.coefficients)[0])
    return [_with_parameters(common) * p for p in polynomials]


def _with_parameters(p: Any) -> Any:
    """The product of the irreducible factors that have any."""
    if not is_parametric(p):
        return 1
    content, factors = p.factor()
    factors += content.factor()[1] if is_parametric(content) else []
    return prod(f for f, e in factors if e > 0 and parameters_of(f))


def _integers(polynomials: Sequence[fmpz_poly]) -> tuple[tuple[int, ...], ...]:
    sign = -1 if leads_negatively(polynomials[-1]) else 1
    rows = ((python_number(scalar(sign * c)) for c in p.coeffs()) for p in polynomials)
    return tuple(map(tuple, rows))  # type: ignore[arg-type]


def _first_relations(differential: Sequence[fmpz_poly], kind: str) -> Iterator[tuple[int, ...]]:
    """What the recurrence of the coefficients says at n < 0, where its first terms are 0."""
    polynomials = coefficient_recurrence(differential)
    for n in range(1 - len(polynomials), 0):
        row = [
            p(n) / fmpq(factorial(k) if kind == "egf" else 1)
            for k, p in enumerate(polynomials[-n:])
        ]
        if relation := polynomial_of(row).numer():
            content = relation.content()
            yield from _integers([relation // content * _with_parameters(content)])
