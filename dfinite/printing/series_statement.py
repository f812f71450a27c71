"""The equation of a power series as an author states it, with its initial values."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from dfinite.printable import GUESSED
from dfinite.printing.polynomials import LATEX, TEXT, Syntax, Term, combination
from dfinite.rings.numbers import Number, decimal

_SCREEN = 2000
_MOST_DIGITS_TO_FACTOR = 20_000


@dataclass(frozen=True)
class SeriesStatement:
    """The letters in which a differential or an algebraic equation is shown.

    The series is of any kind, and `spell` writes its coefficients.
    """

    series: Any
    name: str = "y"
    variable: str = "x"
    spell: Callable[[Any], str] = decimal

    @property
    def is_algebraic(self) -> bool:
        return bool(self.series.kind == "algebraic")

    @property
    def caveat(self) -> str:
        return f" ({GUESSED})" if self.series.guessed else ""

    def terms(
        self, syntax: Syntax = TEXT, derivative: Callable[[int], str] | None = None
    ) -> list[Term]:
        """The left side, highest term first. `derivative` spells y, y', …, if primes do not."""
        spelt = derivative or (lambda k: f"{self._primed(k, syntax)}({self.variable})")

        def symbol(i: int) -> str:
            if not self.is_algebraic:
                return spelt(i)
            return syntax.power.format(spelt(0), i) if i > 1 else spelt(0) * i

        return [(p, symbol(i)) for i, p in enumerate(self.series.polynomials)][::-1]

    def coefficients(self) -> dict[int, Number]:
        """The coefficients that single out the series; the constant term, if none has to."""
        return dict(self.series.initial) or {0: self.series.terms(1)[0]}

    def initial(self, syntax: Syntax = TEXT) -> list[tuple[str, Number]]:
        """The initial values, each after its symbol."""

        def symbol(k: int) -> str:
            if k < 2:
                return f"{self._primed(k, syntax)}(0)"
            return f"[{syntax.power.format(self.variable, k)}]{self.name}({self.variable})"

        return [(symbol(k), c) for k, c in self.coefficients().items()]

    def text(self) -> str:
        """The equation alone on one line, then the initial values."""
        return (
            f"{combination(self.terms(), self.variable)} = 0\n"
            f"for the power series{self.caveat} with {self._values(TEXT, ', ')}"
        )

    def brief_text(self) -> str | None:
        """The text if it fits on a screen."""
        if self._digits() > _MOST_DIGITS_TO_FACTOR:
            return None
        return text if len(text := self.text()) <= _SCREEN else None

    def summary(self) -> str:
        """One line on an equation that is too long to show."""
        polynomials = self.series.polynomials
        top, degree = len(polynomials) - 1, max(p.degree() for p in polynomials)
        shape = f"A differential equation of order {top}"
        if self.is_algebraic:
            shape = f"An algebraic equation of degree {top} in {self.name}"
        size = f"{self._digits():,} digits"
        return f"{shape} and degree {degree} in {self.variable}{self.caveat}, with {size}"

    def screen_text(self) -> str:
        """What `print` shows."""
        pointer = "dfinite.export gives it in full."
        return self.brief_text() or f"{self.summary()}\n{pointer}"

    def notebook_latex(self) -> str:
        """What Jupyter displays."""
        if self.brief_text() is None:
            return rf"$\text{{{self.summary()}}}$"
        values = self._values(LATEX, r",\quad ")
        return (
            rf"$\displaystyle \begin{{aligned}} &"
            rf"{combination(self.terms(LATEX), self.variable, LATEX)} = 0 \\ "
            rf"&\text{{for the power series{self.caveat} with }} {values} \end{{aligned}}$"
        )

    def _primed(self, k: int, syntax: Syntax) -> str:
        return self.name + "'" * k if k <= 3 else syntax.power.format(self.name, f"({k})")

    def _values(self, syntax: Syntax, separator: str) -> str:
        return separator.join(f"{symbol} = {self.spell(c)}" for symbol, c in self.initial(syntax))

    def _digits(self) -> int:
        return len("".join(str(abs(c)) for p in self.series.polynomials for c in p.coeffs() if c))
