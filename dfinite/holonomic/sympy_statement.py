"""A sequence or a series, stated in SymPy's terms. Import this module only when needed."""

from math import factorial
from typing import Any

import sympy
from sympy.holonomic import DifferentialOperators, HolonomicFunction
from sympy.holonomic.holonomic import DifferentialOperator
from sympy.printing.pretty.stringpict import prettyForm

from dfinite.holonomic.algebraic_series import AlgebraicSeries
from dfinite.holonomic.recurrence import Recurrence
from dfinite.holonomic.sympy_functions import Definition, SequenceTerm, SeriesValue
from dfinite.ore.operands import is_sympy
from dfinite.printable import GUESSED
from dfinite.rings.rational_function import RationalFunction
from dfinite.rings.sympy_forms import combination, expression_of, number, polynomial


def _constant(value: Any) -> Any:
    return value if is_sympy(value) else number(value)


class SympyStatement:
    """A sequence or a series of any kind, with a name and a variable."""

    def __init__(self, value: Any, variable: Any = None, name: str | None = None) -> None:
        self.value, self.is_sequence = value, isinstance(value, Recurrence)
        usual_name, usual_variable = "an" if self.is_sequence else "yx"
        self.name = name or usual_name
        self.variable = (
            sympy.Symbol(usual_variable) if variable is None else expression_of(variable)
        )
        self.unknown = sympy.Function(self.name)

    def expression(self) -> Any:
        if self.is_sequence:
            return SequenceTerm(Definition(self.value, self.name), self.variable)
        return SeriesValue(Definition(self._series(), self.name), self.variable)

    def equation(self) -> Any:
        coefficients = [RationalFunction(p) for p in self.value.polynomials]
        # Otherwise SymPy tries to decide whether the two sides are equal, which is slow.
        return sympy.Eq(combination(coefficients, self._term, self.variable), 0, evaluate=False)

    def conditions(self) -> dict[Any, Any]:
        if self.is_sequence:
            return {self.unknown(n): number(term) for n, term in self.value.initial.items()}
        x = self.variable
        return {
            self.unknown(x).diff(x, k).subs(x, 0): factorial(k) * _constant(c)
            for k, c in self.value.initial.items()
        }

    def truncated(self, precision: int) -> Any:
        x = self.variable
        terms = (_constant(c) * x**k for k, c in enumerate(self.value.terms(precision)))
        return sympy.Add(*terms) + sympy.Order(x**precision, x)

    def holonomic(self) -> Any:
        series, x = self._series(), self.variable
        algebra, _ = DifferentialOperators(sympy.QQ.old_poly_ring(x), "Dx")
        # SymPy has no use for an operator of order 0, whose only solution is 0.
        polynomials = [polynomial(p, x) for p in series.polynomials] if series.order else [0, 1]
        terms = series.terms(max(len(polynomials) - 1, max(series.initial, default=0) + 1))
        derivatives = [factorial(k) * _constant(c) for k, c in enumerate(terms)]
        return HolonomicFunction(DifferentialOperator(polynomials, algebra), x, 0, derivatives)

    def pretty(self, printer: Any) -> Any:
        """The equation, above its range and its initial values."""
        scope = (
            f"{self.variable} >= {self.value.valid_from}"
            if self.is_sequence
            else "the power series"
        )
        line = prettyForm(f"for {scope}" + (f" ({GUESSED})" if self.value.guessed else ""))
        for symbol, term in self.conditions().items():
            condition = printer._print(sympy.Eq(symbol, term, evaluate=False))
            line = prettyForm(*line.right(", ", condition))
        blocks = printer._print(self.equation()), line
        width = max(block.width() for block in blocks)
        return prettyForm("\n".join(row.ljust(width) for block in blocks for row in block.picture))

    def _series(self) -> Any:
        return self.value.series() if isinstance(self.value, AlgebraicSeries) else self.value

    def _term(self, i: int) -> Any:
        if self.is_sequence:
            return self.unknown(self.variable + i)
        y = self.unknown(self.variable)
        return y**i if isinstance(self.value, AlgebraicSeries) else y.diff(self.variable, i)
