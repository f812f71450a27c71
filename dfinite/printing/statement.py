"""A recurrence as an author states it: the highest shift on the left, a range, initial values."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from flint import fmpz_poly

from dfinite.printable import GUESSED
from dfinite.printing.polynomials import LATEX, TEXT, Syntax, Term, combination, irreducible_factors
from dfinite.rings.numbers import Number, decimal, exact
from dfinite.rings.polynomials import shifted

if TYPE_CHECKING:
    from dfinite.holonomic.recurrence import Recurrence


# Text longer than a screen is summarised. Factoring shortens a polynomial, but there is a size
# past which it is not worth trying.
_SCREEN = 2000
_MOST_DIGITS_TO_FACTOR = 20_000
_NOTEBOOK_LINE = 100


@dataclass(frozen=True)
class Statement:
    """The letters and the indexing in which a recurrence is shown.

    With `backward`, the highest term is a(n) instead of a(n + order). `call` is the template for
    a term, given the name and the index.
    """

    recurrence: Recurrence
    name: str = "a"
    variable: str = "n"
    backward: bool = False
    call: str = "{}({})"

    @property
    def _lowest_shift(self) -> int:
        return -self.recurrence.order if self.backward else 0

    @property
    def start(self) -> int:
        """The equation holds when the variable is at least this."""
        return self.recurrence.valid_from - self._lowest_shift

    def sides(self) -> tuple[list[Term], list[Term]]:
        """The highest term, and all the others by decreasing shift, zero ones included."""
        terms = []
        for shift, p in enumerate(self.recurrence.polynomials, self._lowest_shift):
            index = f"{self.variable}{shift:+}" if shift else self.variable
            terms.append((shifted(p, self._lowest_shift), self.call.format(self.name, index)))
        return [terms.pop()], [(-p, symbol) for p, symbol in reversed(terms)]

    def printed_sides(self, syntax: Syntax) -> list[str]:
        return [combination(side, self.variable, syntax) for side in self.sides()]

    def initial(self) -> list[tuple[str, Number]]:
        """The initial values, each after its symbol."""
        return [(self.call.format(self.name, n), a) for n, a in self.recurrence.initial.items()]

    def text(self) -> str:
        """The equation alone on one line, then its range and the initial values."""
        return " = ".join(self.printed_sides(TEXT)) + "\n" + self._conditions()

    def brief_text(self) -> str | None:
        """The text if it fits on a screen."""
        if sum(self._lengths()) > _MOST_DIGITS_TO_FACTOR:
            return None
        text = self.text()
        return text if len(text) <= _SCREEN else None

    def summary(self) -> list[str]:
        """A few lines on a recurrence that is too long to show."""
        recurrence, lengths = self.recurrence, self._lengths()
        [(leading, symbol)], _ = self.sides()
        return [
            f"A recurrence of order {recurrence.order} and degree {recurrence.degree}, "
            f"for {self.variable} >= {self.start}{self._caveat()}",
            f"Size: {sum(lengths):,} digits, up to {max(lengths):,} in one number, "
            f"with {_counted(len(recurrence.initial), 'initial value')}",
            f"Coefficient of {symbol}: {_shape(leading)}",
        ]

    def notebook_latex(self) -> str:
        """What Jupyter displays. A browser scrolls, so no line has to fit a page."""
        if (text := self.brief_text()) is None:
            rows = [rf"\text{{{line}}}".replace(">=", "≥") for line in self.summary()]
        else:
            left, right = self.printed_sides(LATEX)
            rows = [f"{left} = {right}"]
            if text.index("\n") > _NOTEBOOK_LINE:
                # Only the signs between terms have spaces around them.
                right = right.replace(" + ", r" \\ &\quad + ").replace(" - ", r" \\ &\quad - ")
                rows = [left, rf"\quad = {right}"]
            conditions = [rf"\text{{for }} {self.variable} \ge {self.start}"]
            conditions[0] += rf"\text{{{self._caveat()}}}" if self.recurrence.guessed else ""
            conditions += [f"{symbol} = {decimal(a)}" for symbol, a in self.initial()]
            rows.append(r",\quad ".join(conditions))
        return r"$\displaystyle \begin{aligned} &" + r" \\ &".join(rows) + r" \end{aligned}$"

    def _caveat(self) -> str:
        return f" ({GUESSED})" if self.recurrence.guessed else ""

    def _conditions(self) -> str:
        line = f"for {self.variable} >= {self.start}{self._caveat()}"
        values = ", ".join(f"{symbol} = {decimal(a)}" for symbol, a in self.initial())
        return f"{line}, with {values}" if values else line

    def _lengths(self) -> list[int]:
        """The number of digits of each integer in the expanded recurrence."""
        numbers = [c for p in self.recurrence.polynomials for c in p.coeffs() if c]
        for value in map(exact, self.recurrence.initial.values()):
            numbers += [value.p] if value.q == 1 else [value.p, value.q]
        return [len(str(abs(number))) for number in numbers]


def _shape(p: fmpz_poly) -> str:
    """How a polynomial factors, such as "3 linear factors and 1 irreducible factor of degree 8"."""
    degrees = [f.degree() for f, e in irreducible_factors(p) for _ in range(e)]
    parts = [_counted(degrees.count(1), "linear factor")] if 1 in degrees else []
    if higher := [d for d in degrees if d > 1]:
        parts.append(f"{_counted(len(higher), 'irreducible factor')} of degree {_span(higher)}")
    return " and ".join(parts) or "a constant"


def _span(numbers: Iterable[int]) -> str:
    low, *others = sorted(set(numbers))
    return f"{low} to {others[-1]}" if others else str(low)


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
