"""Laurent polynomials in named variables, with the operations that the paper applies to them, and
the truncated series that result."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import reduce
from math import comb
from operator import add
from typing import Any

from flint import fmpq

from dfinite import budget
from dfinite.budget import report
from dfinite.errors import InputError, UndecidedError, excerpt
from dfinite.rings.laurent import Exponent, Laurent
from dfinite.rings.numbers import Number, decimal, exact, python_number, whole
from dfinite.tandem.model import Faces, Point, TandemModel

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


class LaurentRing:
    """Polynomials in t, the `variables`, and with `symbolic` a symbol for each of the `weights`.

    `z[r]` is the weight of index r, times its symbol if it has one.
    """

    def __init__(
        self, variables: str, weights: Mapping[int, fmpq], symbolic: bool, letter: str = "z"
    ) -> None:
        symbols = {r: f"{letter}{r}".replace("-", "m") for r in weights if symbolic}
        self.names = ("t", *variables, *symbols.values())
        self.z = {r: self(z, **({symbols[r]: 1} if symbolic else {})) for r, z in weights.items()}
        self._symbols = len(symbols)
        self._bits = max(z.height_bits() for z in weights.values()) + len(weights).bit_length()

    @classmethod
    def of_walks(
        cls, variables: str, faces: Faces, start: Point, symbolic: bool
    ) -> tuple[LaurentRing, Point]:
        """The ring for tandem walks within the limits, and their start."""
        model = TandemModel(faces, start)
        model.require()
        return cls(variables, model.weights, symbolic), model.start

    def __call__(self, coefficient: fmpq | int = 1, /, **powers: int) -> Laurent:
        """A monomial."""
        exponent = tuple(powers.get(name, 0) for name in self.names)
        return Laurent.of({exponent: coefficient}, len(self.names))

    def sum(self, terms: Iterable[Laurent]) -> Laurent:
        return reduce(add, terms, self(0))

    def require(self, order: int, spread: int) -> None:
        """Refuse `order` powers of t, each with `spread` monomials beside those in the symbols."""
        # Every series is homogeneous, so the other exponents fix that of one symbol.
        free = max(self._symbols - 1, 0)
        size = order * spread * comb(order // 2 + free, free) * (200 + order * self._bits // 4)
        budget.require("megabytes", size >> 20, "the memory in MB for the series")

    def at_least(self, f: Laurent, **bounds: int) -> Laurent:
        """The terms with at least those powers: [x^≥] is `x=0`."""
        lowest = zip(self.names, f.corner, strict=True)
        corner = tuple(max(low, bounds.get(name, low)) for name, low in lowest)
        excess = [new - low for new, low in zip(corner, f.corner, strict=True)]
        return Laurent(f.polynomial // f.polynomial.context().term(1, excess), corner)

    def below(self, f: Laurent, **bound: int) -> Laurent:
        """The terms with less than that power of one variable."""
        return f - self.at_least(f, **bound)

    def coefficient(self, f: Laurent, name: str, power: int) -> Laurent:
        """[name^power] f."""
        term = self.below(self.at_least(f, **{name: power}), **{name: power + 1})
        return term * self(**{name: -power})

    def reciprocal(self, monomial: Laurent) -> Laurent:
        [(exponent, c)] = monomial.terms().items()
        return Laurent.of({tuple(-e for e in exponent): 1 / c}, len(self.names))

    def derivative(self, f: Laurent, name: str) -> Laurent:
        i = self.names.index(name)
        terms = {alpha: c * alpha[i] for alpha, c in f.terms().items()}
        return Laurent.of(terms, len(self.names)) * self(**{name: -1})

    def geometric(self, f: Laurent, name: str, count: int) -> list[Laurent]:
        """The first `count` coefficients of 1/(1-f), for a multiple f of the variable `name`."""
        parts = [self.coefficient(f, name, k) for k in range(1, count)]
        found = [self()]
        for done in range(1, count):
            report("series", done, count)
            found.append(self.sum(a * b for a, b in zip(parts, reversed(found), strict=False)))
        return found

    def at_root(self, h: Laurent, phi: Laurent, name: str, order: int) -> Laurent:
        """h(Y) + O(t^order), where Y = t·φ(Y) takes the place of the variable `name`.

        By Lagrange inversion, [t^n] h(Y) = [y^(n-1)] h′·φ^n / n.
        """
        total, power = self.coefficient(h, name, 0), self.derivative(h, name)
        for n in range(1, order):
            report("series", n, order)
            power = self.below(power * phi, **{name: order - 1})
            total += self.coefficient(power, name, n - 1) * self(fmpq(1, n), t=n)
        return total

    def steps(self, second: str = "y") -> Laurent:
        """S(x,y), or S with another second variable."""
        faces = (
            z * self(1, **{"x": i - r, second: i}) for r, z in self.z.items() for i in range(r + 1)
        )
        return self(1, **{"x": 1, second: -1}) + self.sum(faces)

    def end_factor(self) -> Laurent:
        """1 - x̄²/t + Σ_r z_r (r+1) x̄^(r+2)."""
        slope = self.sum(z * self(r + 1, x=-r - 2) for r, z in self.z.items())
        return self() - self(t=-1, x=-2) + slope

    def constant_term(self, f: Laurent, steps: Laurent, name: str, order: int) -> Laurent:
        """[name⁰] f/(1 - t·steps) + O(t^order), for steps that lower that variable by 1 at most."""
        total = self(0)
        for n in range(order):
            report("series", n, order)
            total += self.coefficient(f, name, 0)
            f = self.below(f, **{name: order - n}) * steps * self(t=1)
        return total

    def series(self, f: Laurent, order: int | None, without: str = "") -> TruncatedSeries:
        """f + O(t^order). It does not involve the variables in `without`."""
        kept = [i for i, name in enumerate(self.names) if name not in tuple(without)]
        terms = (f if order is None else self.below(f, t=order)).terms().items()
        return TruncatedSeries(
            tuple(self.names[i] for i in kept),
            tuple(sorted((tuple(alpha[i] for i in kept), python_number(c)) for alpha, c in terms)),
            order,
        )
