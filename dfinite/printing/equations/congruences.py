"""Equations modulo a prime, as values and in print."""

from dataclasses import dataclass

from flint import fmpz_poly

from dfinite.errors import InputError
from dfinite.printable import GUESSED
from dfinite.printing.equations.latex import letters
from dfinite.printing.notation import Notation
from dfinite.printing.polynomials import LATEX, TEXT, combination
from dfinite.rings.numbers import decimal


@dataclass(frozen=True)
class Congruence:
    """A guessed equation of the given kind that holds modulo a prime.

    `coefficients[i]` is p_i, constant term first, and the last of them all is 1. The leading
    coefficient of a recurrence may vanish periodically, so no initial values go with it.
    """

    kind: str
    coefficients: tuple[tuple[int, ...], ...]
    modulus: int
    valid_from: int

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    @property
    def degree(self) -> int:
        return max(map(len, self.coefficients)) - 1

    def __str__(self) -> str:
        return self.written("text", None)

    def written(self, form: str, notation: Notation | None) -> str:
        notation = notation or (Notation() if self.kind == "recurrence" else Notation("y", "x"))
        if form not in ("text", "latex"):
            raise InputError("an equation modulo a prime is written as text, json or latex only")
        latex, half = form == "latex", self.modulus // 2
        y, x = (letters(s) if latex else s for s in (notation.name, notation.variable))
        terms = [
            (fmpz_poly([c - self.modulus * (c > half) for c in p]), self._symbol(i, y, x, latex))
            for i, p in enumerate(self.coefficients)
        ]
        left, p = combination(reversed(terms), x, LATEX if latex else TEXT), decimal(self.modulus)
        bound = rf"${x} \ge {self.valid_from}$" if latex else f"{x} >= {self.valid_from}"
        scope = f"for {bound if self.kind == 'recurrence' else 'the power series'} ({GUESSED})"
        if latex:
            return f"\\[\n{left} \\equiv 0 \\pmod{{{p}}}\n\\]\n{scope}."
        return f"{left} = 0 (mod {p})\n{scope}"

    def _symbol(self, i: int, y: str, x: str, latex: bool) -> str:
        if self.kind == "recurrence":
            return f"{y}({x}+{i})" if i else f"{y}({x})"
        power = (LATEX if latex else TEXT).power
        if self.kind == "algebraic":
            return power.format(f"{y}({x})", i) if i > 1 else f"{y}({x})" * i
        return (y + "'" * i if i < 4 else power.format(y, f"({i})")) + f"({x})"

    def as_object(self) -> dict[str, object]:
        return {
            "order": self.order,
            "degree": self.degree,
            "coefficients": [[decimal(c) for c in p or (0,)] for p in self.coefficients],
            "valid_from": self.valid_from,
            "modulus": decimal(self.modulus),
        }
