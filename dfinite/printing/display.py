"""Any result in any style.

A result may have the methods `_document` and `_data` itself. The others go by the names of their
classes, so that none is imported for the sake of another.
"""

import json
import sys
from collections.abc import Callable
from typing import Any, NamedTuple

from dfinite.errors import InputError
from dfinite.ore.operands import is_sympy
from dfinite.printing import equations
from dfinite.printing.dialects import LATEX, PYTHON, TEXT
from dfinite.printing.document import Assignment, Declaration, Document, Style, rendered, show
from dfinite.printing.equations import parameters_object
from dfinite.printing.formulas import ONE, Formula, literal, node, product, rounded, total
from dfinite.rings.numbers import Number, scalar
from dfinite.rings.parameters import parameters_of


def written(result: Any, style: Style) -> str:
    if is_sympy(result) and result.free_symbols:
        result = _Term(scalar(result))
    document, data = _writers(result, style)
    if style.form == "json":
        return json.dumps(data(result) | parameters_object(result))
    page = document(result, style)
    names = sorted({*page.parameters, *getattr(result, "parameters", ())})
    if style.notation:
        style.notation.refuse_clash(names)
    return rendered(page._replace(parameters=names), style)


class _Term(NamedTuple):
    """A term of a sequence with parameters."""

    value: Any

    @property
    def parameters(self) -> list[str]:
        return parameters_of(self.value)

    def _document(self, style: Style) -> Document:
        refuse_notation(self.value, style)
        return _formula_document(equations.constant(self.value), style)

    def _data(self, _style: Style) -> dict[str, object]:
        return {"value": equations.sympifiable_constant(self.value)}


def on_screen(value: Any, medium: str) -> str:
    """What `print` shows, for the medium "text", or Jupyter, for "notebook"."""
    return written(value, Style(medium, summarise=True))


def estimate_alone(estimate: Any, form: str, digits: int, a: str, n: str) -> str:
    """An `ExactAsymptotics` as a bare formula, in letters that are already "text" or "latex"."""
    from dfinite.printing.models import estimate_formula

    dialect = LATEX if form == "latex" else TEXT
    return dialect(estimate_formula(estimate, literal(a), literal(n), digits))


def _writers(x: Any, style: Style) -> tuple[Callable[..., Document], Callable[[Any], Any]]:
    """What makes the document, and what makes the object for JSON."""
    ours = {c.__name__ for c in type(x).__mro__ if c.__module__.startswith("dfinite.")}
    if ours and hasattr(x, "_document"):
        return type(x)._document, lambda result: result._data(style)
    if ours & {"LocalSeries", "LocalBasis", "LocalComparison"}:
        from dfinite.printing import local

        if "LocalSeries" in ours:
            return local.series_document, local.series_object
        if "LocalBasis" in ours:
            return local.basis_document, local.basis_object
        return local.comparison_document, local.comparison_object
    if ours & {"Holonomic", "Congruence", "GeneralEquation"}:
        return equations.equation_document, equations.equation_object
    if "OreOperator" in ours:
        return equations.operator_document, equations.operator_object
    if "ExactAsymptotics" in ours or any(kind.endswith("Model") for kind in ours):
        from dfinite.printing import models

        if "ExactAsymptotics" in ours:
            return models.estimate_document, models.estimate_object
        return models.model_document, models.model_object
    if ours & {"Asymptotics", "FormalSolution"}:
        from dfinite.printing import asymptotics

        if "FormalSolution" in ours:
            return asymptotics.formal_document, asymptotics.formal_object
        return asymptotics.expansion_document, asymptotics.expansion_object
    from dfinite.printing import verdicts

    refuse_notation(x, style)
    if "EntryVerification" in ours:
        from dfinite.printing import entries

        return entries.entry_document, entries.entry_object
    if "Comparison" in ours:
        return verdicts.comparison_document, verdicts.comparison_object
    if "Verification" in ours:
        return verdicts.verification_document, verdicts.verification_object
    return _number_document, lambda value: {"value": _number(value)[1]}


def _number_document(value: Any, style: Style) -> Document:
    return _formula_document(_number(value)[0], style)


def _formula_document(formula: Formula, style: Style) -> Document:
    if style.system:
        return Document([Declaration({}), Assignment("result", formula)])
    return Document([show("{}", formula, place="flush")])


def refuse_notation(result: object, style: Style) -> None:
    if style.notation:
        raise InputError(f"a {type(result).__name__} takes no notation")


def _number(value: Any) -> tuple[Formula, str]:
    """A rational, a SymPy number, or mpmath's with the digits that `print` shows; and its JSON."""
    sympy, mpmath = map(sys.modules.get, ("sympy", "mpmath"))
    exact = isinstance(value, Number) and not isinstance(value, bool)
    if sympy and isinstance(value, sympy.Expr):
        # Not even an index of summation is taken, since its name could be any text.
        exact = value.is_number and not value.atoms(sympy.Symbol)
    if exact:
        return equations.constant(value), equations.sympifiable_constant(value)
    if not (mpmath and isinstance(value, mpmath.mpf | mpmath.mpc) and mpmath.isfinite(value)):
        kind = type(value).__name__
        raise InputError(f"this {kind} cannot be exported, only a result, an equation or a number")
    parts = (value.real, ONE), (value.imag, node("I"))
    formula = total(product([rounded(str(x), mpmath.mp.dps), unit]) for x, unit in parts if x)
    return formula, PYTHON(formula)
