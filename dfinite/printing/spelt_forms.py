"""Closed forms as one format needs them. Importing this imports SymPy."""

from collections.abc import Iterable, Sequence
from typing import Any

import sympy

from dfinite.printing.dialects import PYTHON, TEXT
from dfinite.printing.document import Style
from dfinite.printing.formulas import Formula, greek, name, node, polynomial
from dfinite.printing.from_sympy import StandIn
from dfinite.printing.lines import extent
from dfinite.rings.number_fields import NumberField
from dfinite.rings.parameters import Scalar
from dfinite.solve.closed_forms.explicit import ClosedForm
from dfinite.solve.closed_forms.expressions import SympyForms
from dfinite.solve.closed_forms.general import GeneralSolution

THETA = greek("theta")

_LONGEST_SUBSCRIPT = 12.0


def minimal_polynomial(field: NumberField, x: Formula) -> Formula:
    return polynomial(field.modulus.numer(), x)


class SpeltForms(SympyForms):
    """For people, the roots of a polynomial of degree above 2 are one letter θ. For programs each
    is spelt out, as a symbol, which spares SymPy from isolating it.

    `labels` has the name of each polynomial that is too long to be typeset under a sum.
    """

    def __init__(self, style: Style, n: str, origin: Scalar = 0, taken: Iterable[str] = ()) -> None:
        super().__init__(n, origin, taken)
        self.style, self.labels = style, dict[Formula, Formula]()

    def higher_roots(self, field: NumberField) -> list[Any]:
        if not self.style.system and self.style.form != "json":
            return [StandIn.of(THETA, "theta")]
        minimal = minimal_polynomial(field, node("unknown"))
        roots = (node("root", minimal, i, i + 1) for i in range(field.degree))
        return [StandIn.of(root, PYTHON(root)) for root in roots]

    def over_roots(self, field: NumberField, conjugates: list[Any]) -> Any:
        if len(conjugates) == field.degree:
            return sympy.Add(*conjugates)
        minimal = minimal_polynomial(field, THETA)
        if self.style.typeset and extent(minimal) > _LONGEST_SUBSCRIPT:
            label = node("apply", node("subscript", name("P"), len(self.labels) + 1), THETA)
            minimal = self.labels.setdefault(minimal, label)
        return sympy.Function("over_roots")(conjugates[0], StandIn.of(minimal, TEXT(minimal)))

    def weighted(self, field: NumberField, conjugates: list[Any], names: Sequence[str]) -> Any:
        if len(conjugates) == field.degree:
            return super().weighted(field, conjugates, names)
        constant = StandIn.of(node("apply", name(names[0]), THETA), names[0])
        return self.over_roots(field, [constant * conjugates[0]])

    def closed_form(self, form: ClosedForm, used: frozenset[str] = frozenset()) -> Any:
        return self._spelt(super().closed_form(form, used), form.valid_from)

    def general(self, solution: GeneralSolution, residue: int | None = None) -> Any:
        return self._spelt(super().general(solution, residue), solution.valid_from)

    def _spelt(self, expression: Any, valid_from: int) -> Any:
        """1/(-1)! is 0 in our formulas, but an error in some systems. There it is spelt out."""
        if not (system := self.style.system) or "reciprocal_factorial" not in system.forms:
            return expression
        if "gamma" in system.forms["RisingFactorial"]:
            expression = expression.replace(sympy.rf, _without_poles)
        # Every index in the formula is at least this, as no sum starts below 0.
        least, reciprocal = min(valid_from, 0), sympy.Function("reciprocal_factorial")

        def may_vanish(x: Any) -> bool:
            if not (x.is_Pow and isinstance(x.base, sympy.factorial) and x.exp < 0):
                return False
            return bool(x.base.args[0].subs(dict.fromkeys(x.free_symbols, least)) < 0)

        return expression.replace(may_vanish, lambda x: reciprocal(*x.base.args) ** -x.exp)


def _without_poles(first: Any, count: Any) -> Any:
    """A rising factorial has a value where a quotient of Γs has none."""
    if not first.free_symbols:
        return sympy.rf(first, count)
    return sympy.binomial(first + count - 1, count) * sympy.factorial(count)
