"""Any result in any style.

A result from the layers above this one has the methods `_document` and `_data` itself. The others
go by the names of their classes, so that none is imported for the sake of another.
"""

import json
import sys
from typing import Any

from dfinite.errors import InputError
from dfinite.printing import equations
from dfinite.printing.dialects import PYTHON
from dfinite.printing.document import Assignment, Declaration, Document, Style, rendered, show
from dfinite.printing.formulas import ONE, Formula, node, product, rounded, total
from dfinite.rings.numbers import Number

_EQUATIONS = ("Recurrence", "Series", "AlgebraicSeries", "ScaledSeries", "Congruence")


def written(result: Any, style: Style) -> str:
    content = _content(result, style)
    return rendered(content, style) if isinstance(content, Document) else json.dumps(content)


def on_screen(value: Any, medium: str) -> str:
    """What `print` shows, for the medium "text", or Jupyter, for "notebook"."""
    return written(value, Style(medium, summarise=True))


def _content(result: Any, style: Style) -> Any:
    """The document, or the object for JSON."""
    as_data = style.form == "json"
    ours = {c.__name__ for c in type(result).__mro__ if c.__module__.startswith("dfinite.")}
    if ours and hasattr(result, "_document"):
        return result._data(style) if as_data else result._document(style)
    if ours.intersection(_EQUATIONS):
        if as_data:
            return equations.equation_object(result)
        return equations.equation_document(result, style)
    if "OreOperator" in ours:
        if as_data:
            return equations.operator_object(result)
        return equations.operator_document(result, style)
    if not ours & {"Verification", "Comparison"}:
        return _value(result, style)
    from dfinite.printing import verdicts

    refuse_notation(result, style)
    if "Comparison" in ours:
        if as_data:
            return verdicts.comparison_object(result)
        return verdicts.comparison_document(result, style)
    if as_data:
        return verdicts.verification_object(result)
    return verdicts.verification_document(result, style)


def refuse_notation(result: object, style: Style) -> None:
    if style.notation:
        raise InputError(f"a {type(result).__name__} takes no notation")


def _value(value: Any, style: Style) -> Document | dict[str, object]:
    """A number: rational, SymPy's, or mpmath's with the digits that `print` shows."""
    if (isinstance(value, Number) and not isinstance(value, bool)) or _is_sympy_number(value):
        formula, text = equations.constant(value), equations.sympifiable_constant(value)
    elif hasattr(value, "_mpf_") or hasattr(value, "_mpc_"):
        formula, text = _decimals(value)
    else:
        kind = type(value).__name__
        raise InputError(f"a {kind} cannot be exported, only a result, an equation or a number")
    refuse_notation(value, style)
    if style.form == "json":
        return {"value": text}
    if style.system:
        return Document([Declaration({}), Assignment("result", formula)])
    return Document([show("{}", formula, place="flush")])


def _is_sympy_number(value: Any) -> bool:
    """With no symbol even as an index of summation, since its name could be any text."""
    sympy = sys.modules.get("sympy")
    return (
        sympy is not None
        and isinstance(value, sympy.Expr)
        and value.is_number
        and not value.atoms(sympy.Symbol)
    )


def _decimals(value: Any) -> tuple[Formula, str]:
    import mpmath

    if not mpmath.isfinite(value := mpmath.mpmathify(value)):
        raise InputError(f"{value} is not a finite number")
    parts = (value.real, ONE), (value.imag, node("I"))
    formula = total(product([rounded(str(x), mpmath.mp.dps), unit]) for x, unit in parts if x)
    return formula, PYTHON(formula)
