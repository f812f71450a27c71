"""SymPy functions that stand for a sequence or a series. Import this module only when needed."""

from collections.abc import Callable
from typing import Any

import sympy
from sympy.core.expr import AtomicExpr
from sympy.core.function import ArgumentIndexError

from dfinite.errors import InputError
from dfinite.rings.sympy_forms import number


class NamedValue(AtomicExpr):  # type: ignore[misc]
    """A sequence or a series under a name, as a leaf of an expression."""

    __slots__ = ("name", "value")
    is_commutative = True
    name: str
    value: Any

    def __new__(cls, value: Any, name: str) -> "NamedValue":
        definition: NamedValue = super().__new__(cls)
        definition.value, definition.name = value, name
        return definition

    def __getnewargs__(self) -> tuple[Any, str]:
        return self.value, self.name

    def _hashable_content(self) -> tuple[str, str]:
        return self.name, repr(self.value)

    @property
    def free_symbols(self) -> set[Any]:
        return set(map(sympy.Symbol, self.value.parameters))

    def _eval_subs(self, old: Any, new: Any) -> "NamedValue":
        """A parameter goes by its name, whatever the assumptions on the symbol."""
        if old.is_Symbol and old.name in self.value.parameters:
            if new.atoms(sympy.Dummy):
                raise InputError(f"{old} is a parameter of {self}; substitute it on its own")
            return NamedValue(self.value.subs({old: new}), self.name)
        return self

    def _sympystr(self, _printer: object) -> str:
        return self.name


class _Defined(sympy.Function):  # type: ignore[misc]
    """f(definition, argument), printed as name(argument)."""

    def _shown(self, printer: Any) -> Any:
        definition, argument = self.args
        return printer._print(sympy.Function(definition.name)(argument))

    _sympystr = _pretty = _shown

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        return str(self._shown(printer)) + ("" if exp is None else f"^{{{exp}}}")

    def _eval_derivative(self, symbol: Any) -> Any:
        """That by a parameter is left as it is."""
        if str(symbol) in self.args[0].value.parameters:
            return None
        return super()._eval_derivative(symbol)

    def _eval_evalf(self, _precision: int) -> None:
        """There is no mpmath function of this name for SymPy to call."""


class SequenceTerm(_Defined):
    """A term of a sequence, which becomes a number at an integer."""

    @classmethod
    def eval(cls, definition: NamedValue, index: Any) -> Any:
        return number(definition.value[index]) if index.is_Integer else None


class SeriesValue(_Defined):
    """A power series at an argument. SymPy can differentiate it and expand it at 0."""

    @classmethod
    def eval(cls, definition: NamedValue, argument: Any) -> Any:
        return number(definition.value[0]) if argument.is_zero else None

    def fdiff(self, argindex: int = 2) -> Any:
        if argindex != 2:
            raise ArgumentIndexError(self, argindex)
        definition, argument = self.args
        return definition.value.derivative().as_expr(argument, definition.name + "'")


class LocalValue(_Defined):
    """A `LocalSeries` at an argument. SymPy can differentiate it."""

    fdiff = SeriesValue.fdiff

    def _eval_subs(self, old: Any, new: Any) -> Any:
        """At some values of its parameters it is a power series."""
        definition, argument = self.args
        return definition.subs(old, new).value.as_expr(argument.subs(old, new), definition.name)


def with_definitions(expression: Any, change: Callable[[Any], Any], variable: Any) -> Any:
    """With a `change` to each sequence or series that has parameters. None of them may vary."""
    if not (leaves := [x for x in expression.atoms(NamedValue) if x.value.parameters]):
        return expression
    indices = [x for s in expression.atoms(sympy.Sum, sympy.Product) for x in s.variables]
    indices += [variable] if variable is not None else []
    for term in expression.atoms(_Defined):
        definition, argument = term.args
        own = argument.free_symbols if variable is None else ()
        for name in {*map(str, (*indices, *own))} & {*definition.value.parameters}:
            raise InputError(f"{name} is a parameter of {definition}, so it cannot be an index too")
    return expression.xreplace({x: NamedValue(change(x.value), x.name) for x in leaves})
