"""Formal solutions and expansions, with what is exact and what is not. This imports SymPy."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import sympy
from flint import fmpz, fmpz_poly

from dfinite.printing.dialects import PYTHON, TEXT
from dfinite.printing.document import (
    Assignment,
    Block,
    Declaration,
    Document,
    Sentence,
    Style,
    renamings,
    say,
    show,
)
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
from dfinite.printing.from_sympy import StandIn, formula_of, sympifiable
from dfinite.printing.notation import DEFAULT_NOTATION, Notation
from dfinite.rings.balls import Numerical
from dfinite.rings.numbers import decimal
from dfinite.solve.asymptotics.algebraic_numbers import AlgebraicNumber
from dfinite.solve.asymptotics.expansion import Component
from dfinite.solve.asymptotics.formal import FormalSolution, SeriesTerm
from dfinite.tandem.asymptotics import ExactAsymptotics
from dfinite.tandem.constants import Constant

_X = node("unknown")
_DIGITS = 15
# On a page, an exponent cannot be broken.
_MOST_BITS_IN_A_POWER = 50
# People are spared a longer exact constant than this.
_MOST_BITS_IN_A_CONSTANT = 4_500


def numerical(value: Numerical) -> Formula:
    pairs = zip(value.parts(), ([], [node("I")]), strict=True)
    return total(product([rounded(x, value.digits), *unit]) for x, unit in pairs if x != "0")


class _FormalWriter:
    """Formal solutions in one style.

    Numbers of degree up to 2 are exact, in radicals. For people, a growth rate or an exponent of
    higher degree gets a letter, which is kept in `letters`. Any other such number is in decimals.
    """

    def __init__(self, style: Style, notation: Notation, digits: int) -> None:
        self.style, self.digits = style, digits
        self.notation = notation = style.notation or notation
        self.n = sympy.Symbol(notation.portable_variable if style.system else notation.variable)
        self.letters: dict[AlgebraicNumber, Any] = {}

    def declarations(self) -> list[Block]:
        n = self.n.name
        return [*renamings((n, self.notation.variable)), Declaration({n: "index"})]

    def definitions(self) -> Iterator[Sentence]:
        for x, letter in self.letters.items():
            minimal = polynomial(x.minimal_polynomial(), _X)
            yield show("{}, a root of {}", self._about(letter, x), minimal, place="flush")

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

    def solution(self, y: FormalSolution, *, whole: bool = True) -> list[Formula]:
        """The factors, with the whole series or only the start of it."""
        head, series = self._head(y), self._logarithm(y.logarithm)
        if whole and y.series[1:]:
            series = total(map(self._monomial, y.series))
        return [*head, series]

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

    def _monomial(self, m: SeriesTerm) -> Formula:
        size = sympy.log(self.n) ** m.logarithm / self.n ** sympy.Rational(m.order)
        return formula_of(self._number(m.coefficient) * size)


def formal_document(y: FormalSolution, style: Style) -> Document:
    """Code defines `solution`."""
    writer = _FormalWriter(style, DEFAULT_NOTATION, _DIGITS)
    formula = product(writer.solution(y), "dotted")
    if style.system:
        comment = say("A formal solution at infinity, with its series cut short.")
        return Document([*writer.declarations(), Assignment("solution", formula, comment)])
    return Document([show("{}", formula, place="flush"), *writer.definitions()])


def expansion_document(report: Any, style: Style) -> Document:
    """Of an `Asymptotics`. Code defines `estimate`, the sum of the components."""
    writer = _ExpansionWriter(report, style)
    return Document(writer.code() if style.system else list(writer.sentences()))


class _ExpansionWriter(_FormalWriter):
    def __init__(self, report: Any, style: Style) -> None:
        super().__init__(style, report.notation, report.digits)
        self.report, self.term = report, node("apply", name(self.notation.name), name(self.n.name))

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
        yield from self.definitions()
        for x in dict.fromkeys(c.solution.growth.normalised() for c in report.components):
            if x not in self.letters and _is_surd(x):
                yield show("{}", self._about(x.sympy(), x), place="flush")
        guesses = [c for c in report.components if c.closed_form is not None and not c.exact]
        for form, value in {c.closed_form: c.constant for c in guesses}.items():
            yield show("Guess: {} is {}.", numerical(value), formula_of(form), place="flush")
        if report.theorem:
            yield from self._theorem(report.theorem)
        yield from self._remarks()

    def code(self) -> list[Block]:
        estimate = total(self._component(c, whole=True) for c in self.report.components)
        return [*self.declarations(), *self._remarks(), Assignment("estimate", estimate)]

    def _component(self, c: Component, *, whole: bool) -> Formula:
        return product([numerical(c.constant), *self.solution(c.solution, whole=whole)], "dotted")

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
        elif report.components[0].exact:
            author = "Bousquet-Mélou" if self.style.typeset else "Bousquet-Melou"
            yield say("Proved, by the theorems of {}, Fusy and Raschel.", author)
        elif not expansion.indices:
            yield from self._analysis()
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

    def _analysis(self) -> Iterator[Sentence]:
        report, expansion = self.report, self.report.expansion
        if report.status == "proved":
            what = "The leading term is proved" if expansion.absent else "Proved,"
            yield say(what + " by singularity analysis.")
        elif expansion.proved:
            yield say("By singularity analysis.")
        else:
            yield say("Exact: the form of each term. Numerical: which terms occur.")
        radius = max((c.radius for c in report.components), key=Decimal)
        which = "each" if report.components[1:] else "the"
        yield say(f"The error of {which} constant is below {{}}.", rounded(radius, 2))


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


def formal_object(y: FormalSolution, digits: int = _DIGITS) -> dict[str, object]:
    def algebraic(x: AlgebraicNumber) -> dict[str, str]:
        return {"value": x.decimal(digits), **_minimal(x)}

    return {
        "factorial": decimal(y.factorial),
        "growth": algebraic(y.growth),
        "exponential": [{"power": decimal(s), **algebraic(x)} for s, x in y.exponential],
        "exponent": algebraic(y.exponent),
        "series": [
            {"order": decimal(m.order), "logarithm": m.logarithm, **algebraic(m.coefficient)}
            for m in y.series
        ],
    }


def expansion_object(report: Any) -> dict[str, object]:
    """`growth`, `exponent` and `constant` are null unless the estimate has their form."""
    digits, simple, expansion = report.digits, report.simple, report.expansion
    is_proved = report.status == "proved"
    components = [
        {
            "constant": str(c.constant),
            "digits": c.constant.digits,
            "radius": c.radius if is_proved else None,
            # Every proved result has this key.
            **({"exact_constant": None} if is_proved else {}),
            "exact_constant" if c.exact else "guessed_constant": (
                None if c.closed_form is None else sympifiable(c.closed_form)
            ),
            **formal_object(c.solution, digits),
        }
        for c in report.components
    ]
    constants = {
        title: {"value": x.decimal(digits), "exact": sympifiable(x.sympy())}
        | ({} if title == "kappa" else _minimal(x.factor))
        for title, x in (report.theorem.constants if report.theorem else {}).items()
    }
    return {
        "status": report.status,
        "growth": simple and simple.solution.growth.decimal(digits),
        "exponent": simple and simple.solution.exponent.decimal(digits),
        "constant": simple and str(simple.constant),
        "radius": simple.radius if simple and is_proved else None,
        "period": report.period,
        "residue": report.residue,
        "depth": expansion.depth,
        "components": components,
        "absent": expansion.absent,
        **({"constants": constants} if constants else {}),
        **({} if components else {"zero_from": expansion.indices[0]}),
    }


def _minimal(x: Any) -> dict[str, str]:
    return {"polynomial": PYTHON(polynomial(x.minimal_polynomial(), _X))}
