"""The pieces of an asymptotic expansion in each syntax. Importing this imports SymPy."""

from __future__ import annotations

from typing import Any

import sympy
from sympy.printing.mathematica import mathematica_code

from dfinite.printing.solutions.dialects import Dialect
from dfinite.rings.balls import Numerical
from dfinite.solve.asymptotics.algebraic_numbers import AlgebraicNumber
from dfinite.solve.asymptotics.formal import FormalSolution, Monomial

# How to write a decimal, the imaginary unit and a power of ten.
_DECIMALS = {
    "sympy": ('Float("{}", {digits})', "I", "e{}"),
    "sage": ('RealField({bits})("{}")', "I", "e{}"),
    "mathematica": ("{}", "I", "*^{}"),
    "latex": ("{}", "i", r" \cdot 10^{{{}}}"),
}
_MOST_BITS_IN_A_POWER = 50


class Estimates:
    """Writes for "text", "latex" or a system. Numbers of degree up to 2 are exact, in radicals.

    For people a growth rate or an exponent of higher degree gets a letter, which is kept in
    `letters`. Any other such number is in decimals.
    """

    def __init__(self, system: str, variable: str, digits: int) -> None:
        self.system, self.digits, self.n = system, digits, sympy.Symbol(variable)
        self.times = {"latex": r" \cdot ", "text": " * "}.get(system, "*")
        self.letters: dict[AlgebraicNumber, Any] = {}

    def __call__(self, expression: Any) -> str:
        if self.system == "mathematica":
            return str(mathematica_code(expression))
        return Dialect(self.system)(expression)

    def decimal(self, number: Numerical) -> str:
        real, unit, power = _DECIMALS.get(self.system, ("{}", "I", "e{}"))
        parts = []
        for part, suffix in zip(
            number.parts(), ("", ("" if self.system == "latex" else "*") + unit), strict=True
        ):
            if part != "0":
                mantissa, _, exponent = part.lstrip("-").partition("e")
                text = mantissa + (power.format(int(exponent)) if exponent else "")
                text = real.format(text, digits=number.digits, bits=4 * number.digits + 4)
                parts.append(f"{'-' if part[0] == '-' else '+'} {text}{suffix}")
        return _tidy(" ".join(parts)) or "0"

    def grouped(self, text: str) -> str:
        return rf"\bigl({text}\bigr)" if self.system == "latex" else f"({text})"

    def number(self, value: AlgebraicNumber, letter: str = "") -> Any:
        minimal = value.minimal_polynomial()
        # On a page, a base or an exponent cannot be broken.
        long = letter and self.system == "latex" and minimal.height_bits() > _MOST_BITS_IN_A_POWER
        if minimal.degree() <= 2 and not long:
            return value.sympy()
        if not letter or self.system not in ("text", "latex"):
            text = self.decimal(number := value.numerical(self.digits))
            if number.imaginary[0]:
                return sympy.Symbol(self.grouped(text))
            return -sympy.Symbol(text[1:]) if text[0] == "-" else sympy.Symbol(text)
        taken = sum(symbol.name.startswith(letter) for symbol in self.letters.values())
        symbol = sympy.Symbol(f"{letter}{taken + 1}", real=value.is_real() or None)
        return self.letters.setdefault(value.normalised(), symbol)

    def head(self, y: FormalSolution, lowered: int | None = None) -> list[str]:
        """The factors before the series; or those of their modulus, over n^lowered."""
        growth, exponent = self.number(y.growth, "lambda"), self.number(y.exponent, "alpha")
        inner = [(self.number(c, "beta"), sympy.Rational(s)) for s, c in y.exponential]
        if lowered is not None:
            positive = y.growth.is_real() and y.growth.ball().real > 0
            growth, exponent = growth if positive else abs(growth), sympy.re(exponent) - lowered
            inner = [(sympy.re(c), s) for c, s in inner]
        argument = sympy.Add(*(c * self.n**s for c, s in inner))
        return [
            *self._power(sympy.factorial(self.n), sympy.Rational(y.factorial)),
            *self._power(growth, self.n),
            *([self(sympy.exp(argument))] if argument != 0 else []),
            *self._power(self.n, exponent),
        ]

    def logarithm(self, power: int) -> list[str]:
        return self._power(sympy.log(self.n), sympy.Integer(power))

    def _power(self, base: Any, exponent: Any) -> list[str]:
        """As on paper, where SymPy would write a root or a fraction."""
        if base == 1 or exponent == 0:
            return []
        below, above = self(base), self(exponent)
        if exponent == 1:
            return [below]
        if not (base.is_Function or base == sympy.I or base.is_Symbol or below.isdigit()):
            below = self.grouped(below)
        if self.system == "latex":
            return [f"{below}^{{{above}}}"]
        above = above if above.isalnum() else f"({above})"
        return [f"{below}{'**' if self.system in ('sympy', 'sage') else '^'}{above}"]

    def series(self, monomials: tuple[Monomial, ...]) -> list[str]:
        """The series as a factor, by decreasing size."""
        if len(monomials) == 1:
            return self.logarithm(monomials[0].logarithm)
        return [self.grouped(self.total([self(self.monomial(m)) for m in monomials]))]

    def monomial(self, m: Monomial) -> Any:
        logarithm = sympy.log(self.n) ** m.logarithm
        return self.number(m.coefficient) * logarithm / self.n ** sympy.Rational(m.order)

    def constant(self, number: Numerical) -> str:
        """A decimal as a factor."""
        shown = self.decimal(number)
        return self.grouped(shown) if "0" not in number.parts() else shown

    def product(self, factors: list[str]) -> str:
        return self.times.join(factors) or "1"

    def total(self, terms: list[str]) -> str:
        signed = (f"- {t[1:].lstrip()}" if t.startswith("-") else f"+ {t}" for t in terms)
        return _tidy(" ".join(signed)) or "0"

    def component(self, constant: Numerical, y: FormalSolution, whole: bool) -> str:
        """constant·y, with its whole series or only the start of it."""
        series = self.series(y.series[: None if whole else 1])
        return self.product([self.constant(constant), *self.head(y), *series])


def _tidy(signed: str) -> str:
    return "-" + signed[2:] if signed.startswith("- ") else signed[2:]
