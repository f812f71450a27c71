"""A truncated generating function, as a value."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from dfinite.errors import InputError, UndecidedError, excerpt
from dfinite.rings.laurent import Exponent
from dfinite.rings.numbers import Number, decimal, exact, whole

# SymPy cannot print 4,300 digits, so a notebook shows such a series as text.
_MOST_SHOWN_BITS = 14_000


@dataclass(frozen=True, repr=False)
class TruncatedSeries:
    """A Laurent polynomial in `variables`, plus O(t^order). The first variable is t.

    `terms` pairs exponents with coefficients, by increasing power of t. An `order` of None means
    that nothing is left out.
    """

    variables: tuple[str, ...]
    terms: tuple[tuple[Exponent, Number], ...]
    order: int | None

    def coefficient(self, **powers: int) -> Number:
        """The coefficient of one monomial, as in `t=3, x=-1`. Other variables have power 0."""
        return sum(c for _, c in self.part(**dict.fromkeys(self.variables, 0) | powers).terms)

    def part(self, **powers: int) -> TruncatedSeries:
        """The coefficient of those powers, as a series in the other variables."""
        if unknown := powers.keys() - set(self.variables):
            names = ", ".join(self.variables)
            raise InputError(f"the variables are {names}, not {excerpt(min(unknown))}")
        powers = {name: whole(power, "a power") for name, power in powers.items()}
        if self.order is not None and powers.get("t", -1) >= self.order:
            raise UndecidedError(f"the series is only known below t^{self.order}")
        fixed = {self.variables.index(name): power for name, power in powers.items()}
        terms = tuple(
            (tuple(0 if i in fixed else e for i, e in enumerate(exponent)), c)
            for exponent, c in self.terms
            if all(exponent[i] == power for i, power in fixed.items())
        )
        return TruncatedSeries(self.variables, terms, None if "t" in powers else self.order)

    def sympy(self) -> Any:
        """The known terms as a SymPy expression, without the O-term."""
        from sympy import Add, Mul, Rational, Symbol

        symbols = [Symbol(name) for name in self.variables]
        return Add(*(Mul(Rational(c), *map(pow, symbols, alpha)) for alpha, c in self.terms))

    def _sympy_(self) -> Any:
        return self.sympy()

    def _repr_latex_(self) -> str | None:
        from sympy import Symbol, latex

        if any(exact(c).height_bits() > _MOST_SHOWN_BITS for _, c in self.terms):
            return None
        rest = "" if self.order is None else f" + O(t^{{{self.order}}})"
        return f"${latex(self.sympy().collect(Symbol('t')), order='rev-lex')}{rest}$"

    def __repr__(self) -> str:
        parts = []
        for exponent, c in self.terms:
            powers = zip(self.variables, exponent, strict=True)
            factors = [name if e == 1 else f"{name}^{e}" for name, e in powers if e]
            number = [decimal(c).lstrip("-")] if abs(c) != 1 or not factors else []
            parts.append("-" * (c < 0) + "*".join(number + factors))
        parts += [] if self.order is None else [f"O(t^{self.order})"]
        return " + ".join(parts).replace("+ -", "- ") or "0"
