"""An asymptotic expansion, with what is exact and what is not. Importing this imports SymPy."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import sympy
from flint import fmpz, fmpz_poly

from dfinite.printing.dialects import TEXT
from dfinite.printing.document import Assignment, Block, Declaration, Sentence, Style, say, show
from dfinite.printing.equations import renamings
from dfinite.printing.formulas import (
    Formula,
    greek,
    linear,
    name,
    node,
    number,
    polynomial,
    power,
    product,
    rounded,
    total,
    unsigned,
)
from dfinite.printing.from_sympy import StandIn, formula_of
from dfinite.rings.balls import Numerical
from dfinite.solve.asymptotics.algebraic_numbers import AlgebraicNumber
from dfinite.solve.asymptotics.expansion import Component
from dfinite.solve.asymptotics.formal import FormalSolution, Monomial
from dfinite.tandem.asymptotics import ExactAsymptotics
from dfinite.tandem.constants import Constant

_X = node("unknown")
# On a page, an exponent cannot be broken.
_MOST_BITS_IN_A_POWER = 50
# People are spared a longer exact constant than this.
_MOST_BITS_IN_A_CONSTANT = 4_500


def numerical(value: Numerical) -> Formula:
    pairs = zip(value.parts(), ([], [node("I")]), strict=True)
    return total(product([rounded(x, value.digits), *unit]) for x, unit in pairs if x != "0")


class EstimateWriter:
    """An `Asymptotics` in one style: as `sentences` or as `code`.

    Numbers of degree up to 2 are exact, in radicals. For people, a growth rate or an exponent of
    higher degree gets a letter, which is kept in `letters`. Any other such number is in decimals.
    """

    def __init__(self, report: Any, style: Style) -> None:
        self.report, self.style, self.digits = report, style, report.digits
        self.notation = notation = style.notation or report.notation
        self.n = sympy.Symbol(notation.portable_variable if style.system else notation.variable)
        self.term = node("apply", name(notation.name), name(self.n.name))
        self.letters: dict[AlgebraicNumber, Any] = {}

    def sentences(self) -> Iterator[Sentence]:
        report, expansion = self.report, self.report.expansion
        brief = len(report.components) == 1 and expansion.depth == 1
        terms = [self._component(c, whole=not brief) for c in report.components]
        if terms and not brief:
            size = self._head(report.components[0].solution, expansion.depth)
            terms.append(
                node("O", product([*size, self._logarithm(expansion.logarithm)], "dotted"))
            )
        yield show(
            "{}", node("~" if brief else "=", self.term, total(terms, "stack")), place="flush"
        )
        for x, letter in self.letters.items():
            minimal = polynomial(x.minimal_polynomial(), _X)
            yield show("{}, a root of {}", self._about(letter, x), minimal, place="flush")
        for x in dict.fromkeys(c.solution.growth.normalised() for c in report.components):
            if x not in self.letters and _is_surd(x):
                yield show("{}", self._about(x.sympy(), x), place="flush")
        found = {c.closed_form: c.constant for c in report.components if c.closed_form is not None}
        for form, value in found.items() if report.status != "proved" else ():
            yield show("Guess: {} is {}.", numerical(value), formula_of(form), place="flush")
        if report.theorem:
            yield from self._theorem(report.theorem)
        yield from self._remarks()

    def code(self) -> list[Block]:
        """It defines `estimate`, the sum of the components."""
        estimate = total(self._component(c, whole=True) for c in self.report.components)
        return [
            *renamings((self.n.name, self.notation.variable)),
            Declaration({self.n.name: "index"}),
            *self._remarks(),
            Assignment("estimate", estimate),
        ]

    def _about(self, exact: Any, x: AlgebraicNumber) -> Formula:
        return node("rounds to", formula_of(exact), numerical(x.numerical(self.digits)))

    def _number(self, value: AlgebraicNumber, letter: str = "") -> Any:
        minimal = value.minimal_polynomial()
        long = letter and self.style.typeset and minimal.height_bits() > _MOST_BITS_IN_A_POWER
        if minimal.degree() <= 2 and not long:
            return value.sympy()
        if not letter or self.style.system:
            negative, size = unsigned(numerical(value.numerical(self.digits)))
            return (-1 if negative else 1) * StandIn.of(size, TEXT(size))
        i = 1 + sum(symbol.name.startswith(letter) for symbol in self.letters.values())
        symbol = StandIn.of(greek(letter, i), f"{letter}{i}", real=value.is_real() or None)
        return self.letters.setdefault(value.normalised(), symbol)

    def _component(self, c: Component, *, whole: bool) -> Formula:
        """constant·solution, with its whole series or only the start of it."""
        head, monomials = self._head(c.solution), c.solution.series
        series = self._logarithm(monomials[0].logarithm)
        if whole and monomials[1:]:
            series = total(map(self._monomial, monomials))
        return product([numerical(c.constant), *head, series], "dotted")

    def _head(self, y: FormalSolution, lowered: int | None = None) -> list[Formula]:
        """The factors before the series; or those of their modulus, over n^lowered."""
        growth, exponent = self._number(y.growth, "lambda"), self._number(y.exponent, "alpha")
        inner = [(self._number(c, "beta"), sympy.Rational(s)) for s, c in y.exponential]
        if lowered is not None:
            positive = y.growth.is_real() and y.growth.ball().real > 0
            growth, exponent = growth if positive else abs(growth), sympy.re(exponent) - lowered
            inner = [(sympy.re(c), s) for c, s in inner]
        n = formula_of(self.n)
        # These powers are as on paper, where SymPy would write a root or a fraction.
        return [
            power(node("factorial", n), number(y.factorial)),
            power(formula_of(growth), n),
            formula_of(sympy.exp(sympy.Add(*(c * self.n**s for c, s in inner)))),
            power(n, formula_of(exponent)),
        ]

    def _logarithm(self, exponent: int) -> Formula:
        return formula_of(sympy.log(self.n) ** exponent)

    def _monomial(self, m: Monomial) -> Formula:
        size = sympy.log(self.n) ** m.logarithm / self.n ** sympy.Rational(m.order)
        return formula_of(self._number(m.coefficient) * size)

    def _theorem(self, theorem: ExactAsymptotics) -> Iterator[Sentence]:
        """The constants are in radicals, or in a positive root: α, or τ if walks end anywhere."""
        field, n, constants = theorem.gamma.factor.field, name("n"), theorem.constants
        minimal, root = fmpz_poly(list(field.coefficients)), None
        if minimal.deflation()[0].degree() > 2:
            root = "alpha" if theorem.walk else "tau"
            constants = {root: Constant(field.generator), **constants}
        law = [greek("kappa"), power(greek("gamma"), n), power(n, number(theorem.exponent))]
        estimate = node("is about", product(law, "dotted"))
        yield say("At a length {} that has walks, their number is {}. Exactly,", n, estimate)
        for title, constant in constants.items():
            letter, squared, _ = title.partition("^2")
            symbol = power(greek(letter), 2 if squared else 1)
            value = rounded(constant.decimal(self.digits), self.digits)
            about = node("rounds to", symbol, value)
            if title == root:
                yield show("{}, the positive root of {}", about, polynomial(minimal, _X))
            elif (form := _exact_form(constant, root)) is None:
                yield show("{}, with an exact form that is left to the format json", about)
            else:
                exact = node("=", symbol, formula_of(form))
                yield show("{}", exact if form.is_Integer else node("rounds to", exact, value))
        form = None if theorem.constant == theorem.kappa else _exact_form(theorem.constant, root)
        if form is not None:
            yield show("The constant is {}.", formula_of(form), place="flush")

    def _remarks(self) -> Iterator[Sentence]:
        report, expansion, n = self.report, self.report.expansion, formula_of(self.n)
        if report.period > 1:
            length = linear(report.period, n, report.residue)
            yield say("{} counts the walks of length {}.", self.term, length)
        if not report.components:
            yield say("Exact, for {}.", node(">=", n, expansion.indices[0]))
        elif report.status == "proved":
            author = "Bousquet-Mélou" if self.style.typeset else "Bousquet-Melou"
            yield say("Proved, by the theorems of {}, Fusy and Raschel.", author)
        else:
            digits = min(c.constant.digits for c in report.components)
            yield say(
                "Exact: the form of each term. Numerical: which terms occur, and the constants."
            )
            shown = f"{digits} digits" if digits > 1 else "digit"
            shown = shown if report.complete else f"only {digits} of {report.digits} digits"
            early, late = (node("=", n, index) for index in expansion.indices)
            yield say("Estimates at {} and {} agree on the {} shown.", early, late, shown)
        if expansion.absent:
            absent = say("Taken to be absent: {} of the formal solutions", expansion.absent)
            bound = power(number(10), -expansion.smallness)
            yield say("{}, at below {} times the first constant.", absent, bound)
        if report.status == "guessed":
            yield say("The recurrence is guessed, not proved, and so is all of this.")


def _is_surd(x: AlgebraicNumber) -> bool:
    """Whether a generator is written with a square root, and so needs its decimals."""
    if x.value.field.degree != 2:
        return False
    c, b, a = x.value.field.coefficients
    return not fmpz(4 * a * c - b * b).is_square()


def _exact_form(constant: Constant, root: str | None) -> Any:
    """In radicals or in the root's letter. None if it is too long."""
    parts = [constant.factor.field(x).polynomial for x in (constant.factor, constant.radicand)]
    if sum(c.height_bits() for p in parts for c in p.coeffs()) > _MOST_BITS_IN_A_CONSTANT:
        return None
    if not root:
        return constant.sympy()
    letter = StandIn.of(greek(root), root, positive=True)

    def factors(p: Any) -> list[Any]:
        terms = (int(c) * letter**k for k, c in enumerate(p.numer().coeffs()))
        content, rest = sympy.Add(*terms).primitive()
        return [content / int(p.denom()), rest]

    pis = sympy.pi ** sympy.Rational(-constant.half_pis, 2)
    return sympy.Mul(*factors(parts[0]), sympy.sqrt(sympy.Mul(*factors(parts[1]))), pis)
