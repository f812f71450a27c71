"""A generating function in closed form, proved equal to its series."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

from flint import fmpz_poly

from dfinite import budget
from dfinite.api.derived_equations import by_own_equation, generating_series, series_keys
from dfinite.api.terms import Source, recurrence_of, source_of
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import DFiniteError, InputError, UnsupportedError
from dfinite.holonomic.algebraic_series import AlgebraicSeries, algebraic_equation
from dfinite.holonomic.sequences import Recurrence, Series
from dfinite.printable import Printable
from dfinite.printing.document import Assignment, Block, Declaration, Document, Style, say, show
from dfinite.printing.equations import equation_document, equation_object, series_meaning
from dfinite.printing.formulas import name, node
from dfinite.printing.notation import DEFAULT_NOTATION, Notation
from dfinite.printing.provisos import for_all_values, note
from dfinite.reading.definitions import Definition, InitialValues
from dfinite.reading.formulas import at_values, is_formula
from dfinite.reading.functions import series_of
from dfinite.solve.least_order import least_order
from dfinite.solve.lower_series import least_series

_NOT_FOUND = "no rational, hyperexponential, algebraic or hypergeometric form was found"


@dataclass(frozen=True, repr=False)
class GeneratingFunction(Printable):
    """The answer of `generating_function`: a series, and its closed form if one was found.

    Attributes:
        series: The generating function as a `Series`, by its differential equation.
        expression: The SymPy expression whose expansion at small positive x is that series, or
            None.
        algebraic: The same series as an `AlgebraicSeries`, if it is one that radicals do not give.
        series_kind: "gf" for Σ a(n)·xⁿ, "egf" for Σ a(n)·xⁿ/n!, or "lgf" for Σ a(n)·xⁿ/n.

    Example:
        >>> from dfinite import generating_function
        >>> found = generating_function("a(n) = n + 1")
        >>> found.status, found.expression, found.series.terms(4)
        ('solved', (1 - x)**(-2), [1, 2, 3, 4])
    """

    series: Series
    expression: Any
    algebraic: AlgebraicSeries | None
    series_kind: str
    notation: Notation
    _first: int = 0
    _provisos: tuple[str, ...] = ()

    @property
    def status(self) -> Literal["solved", "undecided"]:
        """It is "solved" or "undecided", never "none", since the search is not complete."""
        return "undecided" if self.expression is None and self.algebraic is None else "solved"

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of the parameters in the series."""
        return self.series.parameters

    def __repr__(self) -> str:
        return (
            f"<GeneratingFunction: {self.status if self.expression is None else self.expression}>"
        )

    def _document(self, style: Style) -> Document:
        from dfinite.printing.from_sympy import formula_of

        y = style.notation or self.notation
        letters = DEFAULT_NOTATION.apart_from([*self.parameters, y.name, y.variable])
        remarks: list[Block] = [
            say(
                "Proved equal to the series{}.",
                for_all_values(self.parameters, "both are defined", "for"),
            )
            if self.status == "solved"
            else say("Undecided: {}.", _NOT_FOUND),
            *[say("The series diverges, so the equality is formal.")] * _diverges(self.expression),
            *[say("The argument of an elliptic integral is the square of its modulus.")]
            * (not style.system and _is_elliptic(self.expression)),
            *[say("The series itself rests on a guess.")] * self.series.guessed,
            *(note(f"{words}.", self.parameters) for words in self._provisos),
            series_meaning(y, letters, self.series_kind, self._first, self.parameters),
        ]
        if self.expression is None:
            style = style._replace(notation=y)
            return equation_document(self.algebraic or self.series, style, remarks)
        x = (
            style.system.usable(y.variable, "xtzuv", *self.parameters)
            if style.system
            else y.variable
        )
        formula = formula_of(self.expression.subs(self.notation.variable, _symbol(x)))
        if style.system:
            body: list[Block] = [
                Declaration({x: "variable"}),
                Assignment("generating_function", formula),
            ]
            return Document(body, remarks)
        equation = node("=", node("apply", name(y.name), name(x)), formula)
        return Document([show("{}", equation, place="flush")], remarks)

    def _data(self, _style: Style) -> dict[str, object]:
        from dfinite.printing.from_sympy import sympifiable

        found = self.expression is not None
        return {
            "status": self.status,
            "generating_function": sympifiable(self.expression) if found else None,
            "variable": self.notation.variable,
            "algebraic_equation": self.algebraic and equation_object(self.algebraic),
            "guessed": self.series.guessed,
            "notes": list(self._provisos),
            **series_keys(self.series_kind),
        }


def _diverges(expression: Any) -> bool:
    from sympy import hyper

    return expression is not None and any(
        len(f.ap) > len(f.bq) + 1 for f in expression.atoms(hyper)
    )


def _is_elliptic(expression: Any) -> bool:
    from sympy import elliptic_e, elliptic_k

    return expression is not None and bool(expression.has(elliptic_k, elliptic_e))


def _symbol(letter: str, **assumptions: bool) -> Any:
    from sympy import Symbol

    return Symbol(letter, **assumptions)


@budget.scoped
def generating_function(
    source: Source,
    initial: InitialValues | None = None,
    *,
    exponential: bool = False,
    offset: int = 0,
    valid_from: int | None = None,
    values: Mapping[Any, object] | None = None,
    limits: Limits = IN_FORCE,
) -> GeneratingFunction:
    """Σ a(n)·xⁿ in closed form. Each form is proved equal to the series before it is returned.

    Args:
        source: A formula, a `Recurrence`, a model or a `Series`.
        initial: The first terms of a recurrence: a list that starts at `offset`, or a dict from
            indices to terms. They may also be written in the formula.
        exponential: Whether to take Σ a(n)·xⁿ/n! instead. That is also the series if the formula is
            an exponential generating function.
        offset: The index of the first term.
        valid_from: The least n for which the formula holds.
        values: Numbers for parameters, such as `{"t": 2}`.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        A `GeneratingFunction`, whose `expression` is the closed form, or None if none was found.

    Example:
        >>> from dfinite import generating_function
        >>> generating_function("a(n) = C(2n,n)/(n+1)").expression
        (1 - sqrt(1 - 4*x))/(2*x)
        >>> generating_function("a(n) = n*a(n-1) + (-1)^n", [1], exponential=True).expression
        exp(-x)/(1 - x)
    """
    a, kind, own = sequence_and_series(at_values(source, values), initial, offset, valid_from)
    if a.offset < 0:
        raise InputError(f"the sequence starts at index {a.offset}, and a power series at 0")
    if exponential and kind != "egf":
        kind, own = "egf", None
    kind = kind or "gf"
    f = own or generating_series(a, kind)
    y = Notation("y", "x").apart_from(a.parameters)
    expression, curve, remark = closed_form_of(f, y.variable)
    algebraic = None
    if curve and (expression is None or not expression.is_algebraic_expr()):
        algebraic = AlgebraicSeries.from_terms(curve, f.recurrence.known_terms(), guessed=f.guessed)
    provisos = tuple(dict.fromkeys(filter(None, [a.remark, remark]))) if a.parameters else ()
    return GeneratingFunction(f, expression, algebraic, kind, y, a.offset, provisos)


def sequence_and_series(
    source: Any, initial: InitialValues | None, offset: int, valid_from: int | None
) -> tuple[Recurrence, str, Series | None]:
    """The sequence, the kind of series that it was given by or "", and perhaps that series.

    A sum over k of powers of x is a series, since it is no sequence in x.
    """
    if isinstance(source, Series | AlgebraicSeries):
        return source.series().recurrence, "gf", source.series()
    try:
        a = source_of(source, initial, offset, valid_from)
        recurrence = recurrence_of(a, late=True)
    except UnsupportedError:
        with suppress(DFiniteError):
            if is_formula(source) and isinstance(f := series_of(source, None, initial), Series):
                return f.recurrence, "gf", f
        raise
    if not isinstance(a, Definition) or not (kind := a.statement.heading):
        return recurrence, "", None
    with suppress(DFiniteError):
        return recurrence, kind, by_own_equation(source, generating_series(recurrence, kind))
    return recurrence, kind, None


def closed_form_of(f: Series, letter: str) -> tuple[Any, Sequence[fmpz_poly] | None, str | None]:
    """An expression or None, the algebraic equation if one was met, and the values that the
    expression excludes."""
    from dfinite.solve.closed_forms.functions import Candidates

    x = _symbol(letter, positive=True)
    forms, least = Candidates(x, lambda form: series_of(form, x, None)), least_series(f)
    curve = cache(lambda: algebraic_equation(least))

    def from_coefficients() -> Iterator[Any]:
        return forms.hypergeometric(least_order(f.recurrence).recurrence)

    methods: list[Callable[[], Iterator[Any]]] = [
        lambda: iter([forms.of_first_order(least)]),
        lambda: forms.by_radicals(curve() or [fmpz_poly([1])]),
        lambda: forms.by_reduction(least),
        from_coefficients,
    ]
    for method in methods:
        with suppress(DFiniteError):
            for form in map(forms.tidied, filter(forms.is_short, method())):
                with suppress(DFiniteError):
                    if (g := forms.expand(form)).compare(least).equal:
                        needs_curve = method is from_coefficients
                        remark = getattr(g, "remark", None) if f.parameters else None
                        return (
                            form.subs(x, _symbol(letter)),
                            curve() if needs_curve else None,
                            remark,
                        )
    return None, curve(), None
