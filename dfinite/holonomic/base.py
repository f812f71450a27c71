"""What sequences and power series share: their statement in SymPy's terms.

SymPy is imported by the first call that needs it.
"""

from itertools import chain, count
from math import factorial
from typing import Any, ClassVar

from dfinite.errors import InputError
from dfinite.ore.operands import is_sympy, rational_operand
from dfinite.printable import GUESSED, Printable
from dfinite.rings.rational_function import RationalFunction

_SPARE_LETTERS = {"a": "uvw", "n": "kmj", "y": "fgw", "x": "tzs"}


class Holonomic(Printable):
    """An equation with initial values, and the hooks that `sympify` and `pprint` look for.

    `variable` is a SymPy symbol, by default n for a sequence and x for a series. An `Eq` has no
    place for a range or for the mark of a guess, so those stay with the object.
    """

    usual_letters: ClassVar[str]
    # With this, SymPy leaves `expression * sequence` to the sequence.
    _op_priority = 20.0

    def as_expr(self: Any, variable: Any = None, name: str | None = None) -> Any:
        """A SymPy function that knows its terms. This is what `sympify` gives.

        Args:
            variable: The SymPy symbol to use, by default n for a sequence and x for a series.
            name: The name of the function, by default a for a sequence and y for a series.

        Returns:
            a(variable) or y(variable), to be used in any SymPy expression.

        Example:
            >>> from sympy.abc import n
            >>> from dfinite import sequence
            >>> sequence("C(2n,n)").as_expr(n).subs(n, 5)
            252
        """
        unknown, variable = self._sympy_letters(variable, name)
        return self._sympy_function(unknown.name, variable)

    def as_equation(self: Any, variable: Any = None, name: str | None = None) -> Any:
        """The equation in SymPy, as `rsolve` or `dsolve` takes it.

        An `Eq` has no place for a range or for the mark of a guess, so those are left out.

        Args:
            variable: The SymPy symbol to use, by default n for a sequence and x for a series.
            name: The name of the function, by default a for a sequence and y for a series.

        Returns:
            An `Eq` in an undefined function.

        Example:
            >>> from dfinite import sequence, series
            >>> sequence("n!").as_equation()
            Eq((-n - 1)*a(n) + a(n + 1), 0)
            >>> series("exp(2x)").as_equation(name="f")
            Eq(-2*f(x) + Derivative(f(x), x), 0)
        """
        import sympy

        from dfinite.rings.sympy_forms import combination

        unknown, variable = self._own_variable(variable, name)
        coefficients = [RationalFunction(p) for p in self.polynomials]
        left = combination(coefficients, lambda i: self._sympy_term(unknown, variable, i), variable)
        # Otherwise SymPy tries to decide whether the two sides are equal, which is slow.
        return sympy.Eq(left, 0, evaluate=False)

    def initial_conditions(
        self: Any, variable: Any = None, name: str | None = None
    ) -> dict[Any, Any]:
        """The initial values that go with `as_equation`, as `rsolve` or `dsolve` takes them.

        Args:
            variable: The SymPy symbol to use, by default n for a sequence and x for a series.
            name: The name of the function, by default a for a sequence and y for a series.

        Returns:
            A dict from terms, or from derivatives at 0, to their values.

        Example:
            >>> from dfinite import sequence
            >>> sequence("a(n) = a(n-1) + a(n-2)", initial=[0, 1]).initial_conditions()
            {a(0): 0, a(1): 1}
        """
        letters, conditions = self._own_variable(variable, name), {}
        for index, term in self.initial.items():
            symbol, scale = self._sympy_condition(*letters, index)
            conditions[symbol] = scale * _constant(term)
        return conditions

    def __contains__(self, _value: object) -> bool:
        raise InputError("there are infinitely many terms to search; terms(count) gives a list")

    def _sympy_letters(self, variable: Any, name: str | None = None) -> tuple[Any, Any]:
        import sympy

        from dfinite.rings.sympy_forms import expression_of

        usual, index = self._free_letters()
        unknown = sympy.Function(name or usual)
        return unknown, sympy.Symbol(index) if variable is None else expression_of(variable)

    def _free_letters(self) -> list[str]:
        """The usual letters, or others where a parameter has taken them."""
        taken, letters = getattr(self, "parameters", ()), []
        for usual in self.usual_letters:
            choices = chain(usual, _SPARE_LETTERS[usual], (f"{usual}{i}" for i in count()))
            letters.append(next(x for x in choices if x not in taken))
        return letters

    def _rational(self, operand: object) -> RationalFunction:
        """An operand, which SymPy writes in the variable that is printed."""
        letters = self._free_letters() if is_sympy(operand) else self.usual_letters
        return rational_operand(operand, letters[1])

    def _own_variable(self, variable: Any, name: str | None = None) -> tuple[Any, Any]:
        """The letters of an equation, in which a parameter must not pass for the variable."""
        unknown, variable = self._sympy_letters(variable, name)
        if clash := {*map(str, variable.free_symbols)} & {*getattr(self, "parameters", ())}:
            raise InputError(f"{min(clash)} is a parameter, so it cannot be the variable")
        return unknown, variable

    def _sympy_(self) -> Any:
        return self.as_expr()

    def _pretty(self: Any, printer: Any) -> Any:
        """The equation, above its range and its initial values."""
        import sympy
        from sympy.printing.pretty.stringpict import prettyForm

        line = prettyForm(f"for {self._scope()}" + (f" ({GUESSED})" if self.guessed else ""))
        for symbol, term in self.initial_conditions().items():
            condition = printer._print(sympy.Eq(symbol, term, evaluate=False))
            line = prettyForm(*line.right(", ", condition))
        blocks = printer._print(self.as_equation()), line
        width = max(block.width() for block in blocks)
        return prettyForm("\n".join(row.ljust(width) for block in blocks for row in block.picture))


class PowerSeries(Holonomic):
    """A power series at 0, whichever `kind` of equation it has."""

    kind: ClassVar[str]
    usual_letters = "yx"

    def series(self) -> Any:
        """The same series, by a linear differential equation."""
        return self

    def as_series(self: Any, precision: int = 6, variable: Any = None) -> Any:
        """The first terms, as SymPy's `series` gives them.

        Args:
            precision: The first exponent that is left out.
            variable: The SymPy symbol to use, by default x.

        Returns:
            A SymPy expression that ends in O(x^precision).

        Example:
            >>> from dfinite import series
            >>> series("exp(x)").as_series(4)
            1 + x + x**2/2 + x**3/6 + O(x**4)
        """
        import sympy

        _, x = self._own_variable(variable)
        terms = (_constant(c) * x**k for k, c in enumerate(self.terms(precision)))
        return sympy.Add(*terms) + sympy.Order(x**precision, x)

    def as_holonomic(self, variable: Any = None) -> Any:
        """The same series for the module `sympy.holonomic`.

        Args:
            variable: The SymPy symbol to use, by default x.

        Returns:
            A `HolonomicFunction`, with its derivatives at 0.

        Example:
            >>> from dfinite import series
            >>> series("exp(2x)").as_holonomic().to_expr()
            exp(2*x)
        """
        series, (_, x) = self.series(), self._own_variable(variable)
        terms = series.terms(max(series.order, max(series.initial, default=0) + 1))
        derivatives = [factorial(k) * _constant(c) for k, c in enumerate(terms)]
        return holonomic_function(series, x, 0, derivatives)

    def _sympy_function(self, name: str, variable: Any) -> Any:
        from dfinite.holonomic.sympy_functions import NamedValue, SeriesValue

        return SeriesValue(NamedValue(self.series(), name), variable)

    def _sympy_term(self, unknown: Any, variable: Any, i: int) -> Any:
        return unknown(variable).diff(variable, i)

    def _sympy_condition(self, unknown: Any, variable: Any, index: int) -> tuple[Any, int]:
        return unknown(variable).diff(variable, index).subs(variable, 0), factorial(index)

    def _scope(self) -> str:
        return "the power series"


def holonomic_function(series: Any, x: Any, point: Any, conditions: Any) -> Any:
    """SymPy's `HolonomicFunction` with the equation of the series."""
    import sympy
    from sympy.holonomic import DifferentialOperators, HolonomicFunction
    from sympy.holonomic.holonomic import DifferentialOperator

    from dfinite.rings.sympy_forms import polynomial

    symbols = [sympy.Symbol(name) for name in series.parameters]
    field = sympy.QQ.frac_field(*symbols) if symbols else sympy.QQ
    algebra, _ = DifferentialOperators(field.old_poly_ring(x), "Dx")
    # SymPy has no use for an operator of order 0, whose only solution is 0.
    polynomials = [polynomial(p, x) for p in series.polynomials] if series.order else [0, 1]
    return HolonomicFunction(DifferentialOperator(polynomials, algebra), x, point, conditions)


def _constant(value: Any) -> Any:
    from dfinite.rings.sympy_forms import number

    return number(value)
