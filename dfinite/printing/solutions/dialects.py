"""Solutions in the syntax of each output format. Importing this imports SymPy."""

from dataclasses import dataclass, field
from typing import Any

import sympy
from flint import fmpz, fmpz_poly
from sympy.printing.latex import LatexPrinter
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.str import StrPrinter

from dfinite.printing.polynomials import LATEX, PYTHON, TEXT, integer, polynomial
from dfinite.printing.solutions.expressions import Expr, Expressions
from dfinite.rings.number_fields.number_field import NumberField
from dfinite.solve.closed_forms.explicit import ClosedForm

_THETA = sympy.Symbol("theta")
OVER_ROOTS = sympy.Function("over_roots")
_RECIPROCAL = sympy.Function("reciprocal_factorial")


@dataclass(frozen=True)
class _Spelling:
    """Templates. A root is given its polynomial in `unknown`, and its place from 0 and from 1."""

    root: str = ""
    unknown: str = "x"
    fraction: str = "{}/{}"
    python: bool = False
    calls: dict[str, str] = field(default_factory=dict)


_RANGE = "({0}, {1} = {2}..{3})"
_SPELLINGS = {
    "text": _Spelling(
        calls={
            "Sum": "sum" + _RANGE,
            "Product": "product" + _RANGE,
            "RisingFactorial": "rising({}, {})",
            "over_roots": "sum({}, theta = RootOf({}))",
        }
    ),
    "json": _Spelling("CRootOf({0}, {1})", python=True),
    "sympy": _Spelling("CRootOf({0}, {1})", 'Symbol("x")', "Rational({}, {})", python=True),
    "maple": _Spelling(
        "RootOf({0}, index = {2})",
        "_Z",
        calls={
            "Sum": "Sum" + _RANGE,
            "Product": "Product" + _RANGE,
            "RisingFactorial": "pochhammer({}, {})",
            "factorial2": "doublefactorial({})",
            "reciprocal_factorial": "piecewise({0} < 0, 0, 1/factorial({0}))",
        },
    ),
    "mathematica": _Spelling(
        "Root[{0} &, {2}]",
        "#",
        calls={
            "Sum": "Sum[{}, {{{}, {}, {}}}]",
            "Product": "Product[{}, {{{}, {}, {}}}]",
            "RisingFactorial": "Pochhammer[{}, {}]",
            "factorial": "Factorial[{}]",
            "factorial2": "Factorial2[{}]",
            "binomial": "Binomial[{}, {}]",
            "sqrt": "Sqrt[{}]",
        },
    ),
    "sage": _Spelling(
        "SR(({0}).roots(QQbar)[{1}][0])",
        "polygen(QQ)",
        "QQ({})/{}",
        python=True,
        calls={
            "Sum": "sum({}, {}, {}, {}, hold=True)",
            "Product": "product({}, {}, {}, {}, hold=True)",
            "reciprocal_factorial": "(1/gamma({} + 1))",
            "RisingFactorial": "(gamma({0} + {1})/gamma({0}))",
            "factorial2": "(2**(({0})/2)*gamma(({0})/2 + 1)*(2/pi)**((1 - (-1)**({0}))/4))",
        },
    ),
}


class Dialect(Expressions):
    """Builds and prints for "text", "latex", "json" or a system.

    For people, roots of degree above 2 are one letter θ. For programs each is spelt out, as a
    symbol, which spares SymPy from isolating it.
    """

    def __init__(self, name: str) -> None:
        self.name = name

    def higher_roots(self, field: NumberField) -> list[Expr]:
        if self.name in ("text", "latex"):
            return [_THETA]
        spelling = _SPELLINGS[self.name]
        syntax = PYTHON if spelling.python else TEXT
        minimal = polynomial(fmpz_poly(list(field.coefficients)), spelling.unknown, syntax)
        return [sympy.Symbol(spelling.root.format(minimal, i, i + 1)) for i in range(field.degree)]

    def over_roots(self, field: NumberField, conjugates: list[Expr]) -> Expr:
        if len(conjugates) == field.degree:
            return sympy.Add(*conjugates)
        return OVER_ROOTS(conjugates[0], sympy.Symbol(self.minimal(field)))

    def closed_form(self, form: ClosedForm, n: Expr, used: frozenset[str] = frozenset()) -> Expr:
        """1/(-1)! is 0 in our formulas, but an error in some systems. There it is spelt out."""
        expression = super().closed_form(form, n, used)
        if self.name == "latex" or "reciprocal_factorial" not in _SPELLINGS[self.name].calls:
            return expression
        # Every index in the formula is at least this, as no sum starts below 0.
        least = min(form.valid_from, 0)

        def may_vanish(x: Expr) -> bool:
            if not (x.is_Pow and isinstance(x.base, sympy.factorial) and x.exp < 0):
                return False
            return bool(x.base.args[0].subs(dict.fromkeys(x.free_symbols, least)) < 0)

        return expression.replace(may_vanish, lambda x: _RECIPROCAL(*x.base.args) ** -x.exp)

    def minimal(self, field: NumberField) -> str:
        """The polynomial of θ, for people."""
        letter, syntax = (r"\theta", LATEX) if self.name == "latex" else ("theta", TEXT)
        return polynomial(fmpz_poly(list(field.coefficients)), letter, syntax)

    def __call__(self, expression: Expr) -> str:
        if self.name == "latex":
            return str(_Latex().doprint(expression))
        text = str(_Plain(self.name).doprint(expression))
        return text if _SPELLINGS[self.name].python else text.replace("**", "^")


class _Plain(StrPrinter):  # type: ignore[misc]
    def __init__(self, name: str) -> None:
        super().__init__()
        self.spelling, self.for_people = _SPELLINGS[name], name == "text"

    def _print(self, expr: Expr, **settings: Any) -> Any:
        name, calls = type(expr).__name__, self.spelling.calls
        if self.for_people and name in ("factorial", "factorial2"):
            marks = "!" if name == "factorial" else "!!"
            return self.parenthesize(expr.args[0], PRECEDENCE["Func"]) + marks
        if name == "Pow" and expr.exp is sympy.S.Half and "sqrt" in calls:
            return calls["sqrt"].format(self._print(expr.base))
        if name not in calls:
            return super()._print(expr, **settings)
        if name not in ("Sum", "Product"):
            return calls[name].format(*map(self._print, expr.args))
        text = self._print(expr.function)
        for limits in expr.limits:
            text = calls[name].format(text, *map(self._print, limits))
        return text

    def _print_Integer(self, expr: Expr) -> str:
        return integer(fmpz(expr.p), PYTHON if self.spelling.python else TEXT)

    def _print_Rational(self, expr: Expr) -> str:
        top, bottom = (self._print_Integer(sympy.Integer(x)) for x in (expr.p, expr.q))
        return top if expr.q == 1 else self.spelling.fraction.format(top, bottom)


class _Latex(LatexPrinter):  # type: ignore[misc]
    def _print_Rational(self, expr: Expr) -> str:
        sign, top = "- " if expr.p < 0 else "", fmpz(abs(expr.p))
        return str(fmpz(expr.p)) if expr.q == 1 else rf"{sign}\frac{{{top}}}{{{fmpz(expr.q)}}}"

    def _print_RisingFactorial(self, expr: Expr, exp: str | None = None) -> str:
        first, length = map(self._print, expr.args)
        return rf"\left({first}\right)_{{{length}}}" + (f"^{{{exp}}}" if exp else "")

    def _print_Function(self, expr: Expr, exp: str | None = None) -> str:
        if expr.func != OVER_ROOTS:
            return str(super()._print_Function(expr, exp))
        body = self.parenthesize(expr.args[0], PRECEDENCE["Mul"], strict=True)
        return rf"\sum_{{{expr.args[1].name} = 0}} {body}"
