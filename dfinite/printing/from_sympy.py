"""SymPy's expressions as formulas. Importing this imports SymPy."""

from typing import Any

import sympy
from flint import fmpq, fmpz
from sympy.printing.str import StrPrinter

from dfinite.errors import InputError
from dfinite.printing.dialects import PYTHON
from dfinite.printing.formulas import (
    ONE,
    Formula,
    name,
    node,
    number,
    power,
    product,
    quotient,
    rounded,
    signed,
    total,
)
from dfinite.printing.names import for_sympify

_CONSTANTS = {sympy.I: "I", sympy.E: "E", sympy.pi: "pi"}
_CONSTANTS |= {sympy.EulerGamma: "EulerGamma", sympy.Catalan: "Catalan"}


class StandIn(sympy.Symbol):  # type: ignore[misc]
    """A symbol that prints as a formula, which SymPy is kept from working on."""

    formula: Formula

    @classmethod
    def of(cls, formula: Formula, label: str, **assumptions: Any) -> Any:
        """SymPy tells symbols apart, and orders them, by their labels."""
        symbol = sympy.Symbol.__xnew__(cls, label, **assumptions)
        symbol.formula = formula
        return symbol

    @classmethod
    def class_key(cls) -> Any:
        return sympy.Symbol.class_key()

    def _hashable_content(self) -> Any:
        return (*super()._hashable_content(), self.formula)


def formula_of(x: Any) -> Formula:
    """With terms and factors in SymPy's order. The head of a function is its name in SymPy."""
    if isinstance(x, StandIn):
        return x.formula
    if x.is_Symbol:
        return name(x.name)
    if x.is_Rational:
        return quotient(number(x.p), number(x.q))
    if x.is_Float:
        return rounded(str(x), sympy.core.evalf.prec_to_dps(x._prec))
    if x.is_Add:
        return total(map(formula_of, x.as_ordered_terms()))
    if x.is_Mul:
        return _product(x)
    if x.is_Pow:
        if x.exp in (-1, -sympy.S.Half):
            return quotient(ONE, _power(x.base, -x.exp))
        return _power(x.base, x.exp)
    if isinstance(x, sympy.Sum | sympy.Product):
        formula = formula_of(x.function)
        for limits in x.limits:
            formula = node(type(x).__name__, formula, *map(formula_of, limits))
        return formula
    if isinstance(x, sympy.CRootOf):
        return node(
            "CRootOf", formula_of(x.poly.as_expr(StandIn.of(node("unknown"), "x"))), x.index
        )
    if isinstance(x, sympy.hyper):
        rows = (node("parameters", *map(formula_of, row)) for row in (x.ap, x.bq))
        return node("hyper", *rows, formula_of(x.argument), len(x.ap), len(x.bq))
    if x in _CONSTANTS:
        return node(_CONSTANTS[x])
    head = type(x).__name__
    if not (head.isascii() and head.isidentifier()) or not (x.args or x is sympy.true):
        raise InputError(f"SymPy's {head!r} cannot be exported")
    return node(head, *map(formula_of, x.args))


def _power(base: Any, exponent: Any) -> Formula:
    if exponent is sympy.S.Half:
        return node("sqrt", formula_of(base))
    return power(formula_of(base), formula_of(exponent))


def _product(x: Any) -> Formula:
    constant, rest = x.as_coeff_Mul(rational=True)
    size = fmpq(abs(constant.p), constant.q)
    top, bottom = [number(size.p)], [number(size.q)]
    for factor in rest.as_ordered_factors():
        if factor.is_Pow and factor.exp.as_coeff_Mul()[0] < 0:
            bottom.append(_power(factor.base, -factor.exp))
        else:
            top.append(formula_of(factor))
    return signed(constant.p < 0, quotient(product(top), product(bottom)))


class _Sympifiable(StrPrinter):  # type: ignore[misc]
    def _print_Integer(self, x: Any) -> str:
        return PYTHON(number(fmpq(fmpz(x.p), fmpz(x.q))))

    _print_Rational = _print_Integer

    def _print_Symbol(self, x: Any) -> str:
        return str(x.name) if isinstance(x, StandIn) else for_sympify(x.name)


def sympifiable(x: Any) -> str:
    """SymPy's own `str`, which JSON holds, for integers of any length."""
    return str(_Sympifiable().doprint(x))
