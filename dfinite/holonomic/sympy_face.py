"""What SymPy sees of a sequence or a series. SymPy is imported by the first call that needs it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from dfinite.errors import InputError
from dfinite.printable import Printable

if TYPE_CHECKING:
    from dfinite.holonomic.sympy_statement import SympyStatement


class SympyFace(Printable):
    """Conversions to SymPy, and the hooks that `sympify`, `latex` and `pprint` look for.

    `variable` is a SymPy symbol, by default n for a sequence and x for a series. An `Eq` has no
    place for a range or for the mark of a guess, so those stay with the object.
    """

    # With this, SymPy leaves `expression * sequence` to the sequence.
    _op_priority = 20.0

    def _statement(self, variable: Any = None, name: str | None = None) -> SympyStatement:
        from dfinite.holonomic.sympy_statement import SympyStatement

        return SympyStatement(self, variable, name)

    def as_expr(self, variable: Any = None, name: str | None = None) -> Any:
        """a(variable) or y(variable): a SymPy function that knows its terms. This is `sympify`."""
        return self._statement(variable, name).expression()

    def as_equation(self, variable: Any = None, name: str | None = None) -> Any:
        """The `Eq` in an undefined function, as `rsolve` or `dsolve` takes it."""
        return self._statement(variable, name).equation()

    def initial_conditions(self, variable: Any = None, name: str | None = None) -> dict[Any, Any]:
        """The initial values that go with `as_equation`, as `rsolve` or `dsolve` takes them."""
        return self._statement(variable, name).conditions()

    def __contains__(self, _value: object) -> bool:
        raise InputError("there are infinitely many terms to search; terms(count) gives a list")

    def _sympy_(self) -> Any:
        return self.as_expr()

    def _pretty(self, printer: Any) -> Any:
        return self._statement().pretty(printer)


class SeriesFace(SympyFace):
    """The same for power series, whichever kind of equation they have."""

    def as_series(self, precision: int = 6, variable: Any = None) -> Any:
        """The first terms + O(x^precision), as SymPy's `series` gives them."""
        return self._statement(variable).truncated(precision)

    def as_holonomic(self, variable: Any = None) -> Any:
        """The `HolonomicFunction` of `sympy.holonomic`, with its derivatives at 0."""
        return self._statement(variable).holonomic()
