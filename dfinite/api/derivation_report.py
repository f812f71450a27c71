"""All that is said of a derivation beside its recurrence, as JSON and in words."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING

from dfinite.api.certificates import model_object
from dfinite.printing.equations.json_objects import recurrence_object
from dfinite.printing.equations.latex import letters
from dfinite.printing.equations.reports import Layout, report
from dfinite.printing.notation import Notation
from dfinite.printing.solutions.verdict import verdict_latex, verdict_object, verdict_text
from dfinite.reading.models import meaning

if TYPE_CHECKING:
    from dfinite.api.derivation import Derivation

_DIGITS = 12


def derivation_report(
    result: Derivation, form: str, notation: Notation | None, layout: Layout
) -> str:
    if form == "json":
        return json.dumps(_object(result))
    remarks = _remarks(result, notation or Notation(), latex=form == "latex")
    return report(result.recurrence, remarks, form, notation, layout)


def _object(result: Derivation) -> dict[str, object]:
    model, estimate = result.model, result.estimate
    return {
        "status": result.status,
        **recurrence_object(result.recurrence),
        "period": model.period,
        "residue": model.residue,
        **(verdict_object(result.solution) if result.solution else {}),
        "model": model_object(model),
        "asymptotics": estimate
        and {
            "growth": estimate.growth.decimal(_DIGITS),
            "exponent": str(float(estimate.exponent)).removesuffix(".0"),
            "constant": estimate.constant.decimal(_DIGITS),
        },
    }


def _remarks(result: Derivation, notation: Notation, *, latex: bool) -> list[str]:
    a, n = (letters(x) if latex else x for x in (notation.name, notation.variable))
    remarks = [f"Proved for every index. Here {meaning(result.model, a, n, latex=latex)}."]
    if result.solution:
        remarks.append((verdict_latex if latex else verdict_text)(result.solution, notation))
    if estimate := result.estimate:
        formula = (
            f"\\[\n{estimate.latex(_DIGITS, a, n)}.\n\\]"
            if latex
            else f"  {estimate.text(_DIGITS, a, n)}"
        )
        remarks += ["Asymptotically, with rounded constants,", formula]
    return remarks
