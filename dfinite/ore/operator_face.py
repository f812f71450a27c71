"""How an operator is applied and printed. SymPy is imported only for its own expressions."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar, overload

from dfinite.printable import Printable
from dfinite.rings.numbers import Number
from dfinite.rings.rational_function import RationalFunction


def is_solution(value: Any) -> bool:
    """Whether this is a sequence or a series, which does its own arithmetic with operators."""
    return hasattr(value, "image_under")


class OperatorFace(Printable):
    """Σ c_i·letter^i, with coefficients in `variable`."""

    __slots__ = ()
    coefficients: tuple[RationalFunction, ...]
    variable: ClassVar[str]
    letter: ClassVar[str]
    # With this, SymPy leaves `expression * operator` to the operator.
    _op_priority = 20.0

    @staticmethod
    @abstractmethod
    def _act(function: Any, k: int, symbol: Any) -> Any:
        """∂^k applied to a SymPy expression."""

    @abstractmethod
    def _on_rational(self, function: RationalFunction) -> RationalFunction: ...

    @abstractmethod
    def on_terms(self, terms: Sequence[object]) -> list[Number]: ...

    @overload
    def __call__(self, expression: RationalFunction) -> RationalFunction: ...

    @overload
    def __call__(self, expression: object, variable: Any = None) -> Any: ...

    def __call__(self, expression: Any, variable: Any = None) -> Any:
        """The image of a sequence, a series, a list of terms, or a rational or SymPy function.

        The variable of an expression need not be named if it has only one.
        """
        if isinstance(expression, RationalFunction):
            return self._on_rational(expression)
        if isinstance(expression, list | tuple):
            return self.on_terms(expression)
        if is_solution(expression):
            return expression.image_under(self)
        from dfinite.rings import sympy_forms

        function = sympy_forms.expression_of(expression)
        symbol = sympy_forms.variable_of(function, variable, self.variable)
        return sympy_forms.combination(
            self.coefficients, lambda k: self._act(function, k, symbol), symbol
        )

    def __repr__(self) -> str:
        return str(self)
