"""A SymPy formula as text that means the same to the formula grammar."""

from typing import Any

import sympy
from sympy.printing.str import StrPrinter


def printed(formula: Any) -> str:
    """The free symbol is taken to be an integer ≥ 0.

    >>> from sympy.abc import k, n
    >>> printed(sympy.Sum(sympy.catalan(k), (k, 0, n)))
    'Sum((binomial(2*(k), k)/((k) + 1)), (k, 0, n))'
    """
    if not isinstance(formula, sympy.Basic):
        return str(formula)
    starts = [limit[:2] for total in formula.atoms(sympy.Sum) for limit in total.limits]
    natural = formula.free_symbols | {k for k, _ in starts}
    natural -= {k for k, lower in starts if not (lower.is_Integer and lower >= 0)}
    return str(_Printer(natural).doprint(formula))


class _Printer(StrPrinter):  # type: ignore[misc]
    def __init__(self, natural: set[Any]) -> None:
        super().__init__()
        self.natural = {x: sympy.Dummy(integer=True, nonnegative=True) for x in natural}

    def _print_Sum(self, total: Any) -> str:
        """Where its bounds cross, SymPy's sum is minus that over the k between them."""
        text = str(self._print(total.function))
        for k, lower, upper in total.limits:
            forward, backward = (
                f"Sum({text}, ({', '.join(map(self._print, limit))}))"
                for limit in ((k, lower, upper), (k, upper + 1, lower - 1))
            )
            length = (upper - lower + 1).xreplace(self.natural)
            text = forward if length.is_extended_nonnegative else f"({forward} - {backward})"
        return text

    def _print_catalan(self, call: Any) -> str:
        x = self._print(call.args[0])
        return f"(binomial(2*({x}), {x})/(({x}) + 1))"

    def _print_FallingFactorial(self, call: Any) -> str:
        x, count = call.args
        return f"rf({self._print(x - count + 1)}, {self._print(count)})"
