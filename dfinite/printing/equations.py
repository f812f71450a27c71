"""Recurrences, the equations of power series, and operators, as an author states them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from math import factorial
from typing import Any, NamedTuple

from flint import fmpq, fmpz, fmpz_poly

from dfinite.holonomic.congruence import Congruence
from dfinite.holonomic.general import GeneralEquation
from dfinite.holonomic.sequences import Recurrence
from dfinite.ore.operators import OreOperator, ShiftOperator
from dfinite.printable import GUESSED
from dfinite.printing.dialects import SYMPIFIABLE, TEXT, Dialect
from dfinite.printing.document import (
    Assignment,
    Block,
    Declaration,
    Document,
    Sentence,
    Style,
    Verbatim,
    listed,
    plain,
    renamings,
    say,
    show,
)
from dfinite.printing.formulas import (
    ZERO,
    Formula,
    combination,
    expanded,
    factored,
    linear,
    literal,
    name,
    node,
    number,
    parameter,
    power,
    product,
    quotient,
    rational_function,
    signed,
    unsigned,
)
from dfinite.printing.lines import ROOM, extent
from dfinite.printing.notation import Notation, letters_of, spare_letters
from dfinite.printing.provisos import exclusions, note
from dfinite.rings.numbers import Number, decimal, scalar
from dfinite.rings.parameters import OverParameters, Parametric, is_parametric, parameters_of
from dfinite.rings.polynomials import integer_polynomial, shifted

# Text longer than a screen is summarised. Factoring shortens a polynomial, but there is a size
# past which it is not worth trying.
_SCREEN = 2000
_MOST_DIGITS_TO_FACTOR = 20_000
_MOST_LINES_IN_A_COEFFICIENT = 3
_TOO_LONG = "It is too long to show here; dfinite.export or --format json gives it in full."

# A coefficient and the symbol that it multiplies.
_Terms = list[tuple[Formula, Formula]]


def constant(value: Any) -> Formula:
    """A rational number, one with parameters, or an expression of SymPy's."""
    if isinstance(value, Number | fmpz | fmpq | Parametric):
        return number(value)
    from dfinite.printing.from_sympy import formula_of

    return formula_of(value)


class Unknown(NamedTuple):
    """What an equation of this `kind` is about: a(n) or y(x), for people or for a system."""

    kind: str
    notation: Notation
    system: Dialect | None
    parameters: Sequence[str]

    @staticmethod
    def of(kind: str, style: Style, parameters: Sequence[str]) -> tuple[Unknown, list[Block]]:
        """The unknown, and a comment on each of its letters that the system has replaced."""
        names, variables = ("au", "nk") if kind == "recurrence" else ("yf", "xt")
        asked = used = (style.notation or Notation(names[0], variables[0])).apart_from(parameters)
        if system := style.system:
            taken = letters_of(parameters)
            letter = system.usable(asked.name, spare_letters(names), asked.variable, *taken)
            variable = system.usable(asked.variable, spare_letters(variables), letter, *taken)
            used = Notation(letter, variable, asked.backward)
        comments = renamings((used.name, asked.name), (used.variable, asked.variable))
        return Unknown(kind, used, system, parameters), comments

    @property
    def variable(self) -> Formula:
        return name(self.notation.variable)

    def at(self, argument: Formula | int) -> Formula:
        return node("apply", name(self.notation.name), argument)

    def symbol(self, i: int) -> Formula:
        """What the coefficient p_i multiplies: a(n+i), y(x)^i or the i-th derivative."""
        x, y = self.variable, name(self.notation.name)
        if self.kind == "recurrence":
            return self.at(linear(1, x, i))
        if self.kind == "algebraic":
            return power(self.at(x), i)
        return node("derivative", y, x, i) if i > 3 or (i and self.system) else self.primed(i, x)

    def primed(self, i: int, argument: Formula | int) -> Formula:
        y = name(self.notation.name)
        return node("apply", node("primed", y, literal("'" * i)) if i else y, argument)

    def value(self, k: int, c: Any) -> tuple[Formula, Formula]:
        """The two sides that give the term of index k. Systems take a derivative at 0."""
        x = self.variable
        if self.kind == "recurrence" or not k:
            return self.at(k), constant(c)
        if self.system:
            derivative = node("derivative at 0", name(self.notation.name), x, k)
            return derivative, constant(factorial(k) * c)
        if k == 1:
            return self.primed(1, 0), constant(c)
        return node("coefficient", power(x, k), self.at(x)), constant(c)

    def declaration(self, special: bool = False) -> Declaration:
        kind = "index" if self.kind == "recurrence" else "variable"
        return Declaration({self.notation.variable: kind, self.notation.name: "function"}, special)


def _parameters(result: Any) -> Sequence[str]:
    return getattr(result, "parameters", ())


def parameters_object(result: Any) -> dict[str, object]:
    """The key `parameters`, if there are any."""
    return {"parameters": list(names)} if (names := _parameters(result)) else {}


def equation_document(equation: Any, style: Style, remarks: Sequence[Block] = ()) -> Document:
    """A `Recurrence`, a series of any kind or a `Congruence`, with its range and initial values.

    The first remark begins with "Proved for every" or "Guessed from", which tells the grammar
    that the equation is over.
    """
    statement = _Statement(equation, style, GUESSED)
    body = statement.code(style.system) if style.system else statement.words()
    return Document(body, remarks, parameters=_parameters(equation))


def candidate_blocks(equation: Any, style: Style) -> list[Sentence]:
    """An equation that fits some terms, which do not confirm it. In code it is only a comment."""
    if style.form == "latex":
        return _Statement(equation, style, "not confirmed").words()
    sentences = _Statement(equation, style._replace(form="text"), "not confirmed").words()
    return [sentence._replace(place="display") for sentence in sentences]


def relation_sentences(rows: Sequence[Sequence[int]], notation: Notation) -> Iterator[Sentence]:
    """Σ c_k·a(k) = 0 for each row c, with its last term on the left."""
    if rows:
        yield say("The first terms also satisfy:")
    a = name(notation.apart_from(parameters_of(*chain(*rows))).name)
    for *lower, last in rows:
        left = combination([(_coefficient(last), node("apply", a, len(lower)))])
        right = [(_coefficient(-c), node("apply", a, k)) for k, c in enumerate(lower)]
        yield show("{}", node("=", left, combination(right[::-1])))


def _coefficient(c: Any) -> Formula:
    return factored(integer_polynomial([c]), ZERO) if isinstance(c, Parametric) else number(c)


def letters_beside(
    series: Notation, sequence: Notation, parameters: Sequence[str] = ()
) -> Notation:
    """The letters of a sequence, replaced where its series or a parameter has taken them."""
    series = series.apart_from(parameters)
    taken = [*letters_of(parameters), series.name, series.variable]
    for own, spares in (
        (sequence.name, "au" if parameters else "abc"),
        (sequence.variable, "nkmj"),
    ):
        taken.append(next(x for x in chain([own], spare_letters(spares)) if x not in taken))
    return Notation(taken[-2], taken[-1])


def series_meaning(
    series: Notation, sequence: Notation, kind: str, first: int, parameters: Sequence[str] = ()
) -> Sentence:
    """Which generating function it is: of the `kind` "gf", "egf" or "lgf", from which index."""
    series, sequence = series.apart_from(parameters), letters_beside(series, sequence, parameters)
    x, n = name(series.variable), name(sequence.variable)
    term = product([node("apply", name(sequence.name), n), power(x, n)], "multiple")
    adjective, weight = {
        "gf": ("ordinary", number(1)),
        "egf": ("exponential", node("factorial", n)),
        "lgf": ("logarithmic", n),
    }[kind]
    total = node("Sum", quotient(term, weight), n, max(first, int(kind == "lgf")), node("infinity"))
    definition = node("=", node("apply", name(series.name), x), total)
    return say("Here {} is the {} generating function.", definition, adjective)


class _Statement:
    """A recurrence has its highest shift on the left. Any other equation has 0 on the right."""

    def __init__(self, equation: Any, style: Style, caveat: str) -> None:
        kind = "recurrence" if isinstance(equation, Recurrence) else equation.kind
        self.style = style
        self.is_solved = kind == "recurrence" and not isinstance(equation, Congruence)
        self.unknown, self.renamings = Unknown.of(kind, style, _parameters(equation))
        self.polynomials: Sequence[fmpz_poly] = equation.polynomials
        self.order = len(self.polynomials) - 1
        self.modulus: int | None = getattr(equation, "modulus", None)
        self.initial = _initial(equation)
        self.caveat = f" ({caveat})" * equation.guessed
        # That of a recurrence is a proviso, without which the statement may be false.
        remark = (getattr(equation, "remark", None) or "").rstrip(".")
        place = "inline" if self.is_solved else "aside"
        words = note(remark, self.unknown.parameters)
        self.asides = [show("{}.", words, place=place)] if remark else []
        self.asides += exclusions(self.initial.values(), remark)
        self.lowest = -self.order if self.is_solved and self.unknown.notation.backward else 0
        self.start = equation.valid_from - self.lowest if kind == "recurrence" else None
        self.scope: Formula | str = "the power series"
        if isinstance(equation, GeneralEquation):
            self.scope = "every solution"
        if self.start is not None:
            self.scope = node(">=", self.unknown.variable, self.start)

    def _terms(self) -> _Terms:
        """From the highest down, each with the sign that it has on its side."""
        terms, x = [], self.unknown.variable
        for i, p in enumerate(self.polynomials):
            coefficient = -p if self.is_solved and i < self.order else p
            if self.lowest:
                coefficient = shifted(coefficient, self.lowest)
            symbol = self.unknown.symbol(i + self.lowest) if p else ZERO
            terms.append((factored(coefficient, x), symbol))
        return terms[::-1]

    def _equation(self, terms: _Terms) -> Formula:
        if self.modulus:
            return node("congruence", combination(terms), self.modulus)
        cut = 1 if self.is_solved else len(terms)
        return node("=", combination(terms[:cut]), combination(terms[cut:]))

    def _values(self, head: str = "=") -> list[Formula]:
        return [node(head, *self.unknown.value(k, c)) for k, c in self.initial.items()]

    def words(self) -> list[Sentence]:
        if self.style.form == "latex":
            return self._on_paper()
        if not self.style.summarise or self.modulus:
            return self._on_screen()
        if sum(self._lengths()) <= _MOST_DIGITS_TO_FACTOR:
            sentences = self._on_screen()
            if sum(len(plain(sentence)) for sentence in sentences) < _SCREEN:
                return sentences
        return [*self._summary(), *self.asides, say(_TOO_LONG)]

    def _on_screen(self) -> list[Sentence]:
        scope = say("for {}{}", self.scope, self.caveat)
        if values := self._values():
            scope = say("{}{} with {}", scope, "," * self.is_solved, listed(values))
        return [show("{}", self._equation(self._terms()), place="flush"), scope, *self.asides]

    def _on_paper(self) -> list[Sentence]:
        """One sentence. Coefficients that are too long are named, and set below."""
        blocks = [say("For {}{},", self.scope, self.caveat)]
        if self.start is None:
            y = self.unknown.at(self.unknown.variable)
            blocks = [say("The power series {} satisfies{}", y, self.caveat)]
        indices = range(self.order + 1)
        terms, definitions = _named(
            self._terms(), self.unknown, indices[:: 1 if self.lowest else -1]
        )
        blocks.append(show("{},", self._equation(terms)))
        if values := self._values():
            if sum(extent(value) + 1 for value in values) <= ROOM - 2:
                blocks.append(say("with {},", listed(values, " and ")))
            else:
                blocks += [say("with"), show("{},", listed(values))]
        return [*_concluded(blocks, definitions), *self.asides]

    def code(self, system: Dialect) -> list[Block]:
        """It defines `recurrence` or `equation`; and `valid_from` and `initial`, unless the system
        takes the initial values together with the equation."""
        holds = f"{self.caveat} is stated" if self.caveat else " holds"
        about = f" {self.unknown.notation.name}" * (self.start is None)
        special = not all(isinstance(c, Number) for c in self.initial.values())
        special = special or is_parametric(*self.polynomials)
        blocks: list[Block] = [
            say("The equation{} for {}{}.", holds, self.scope, about),
            *self.asides,
            *self.renamings,
            self.unknown.declaration(special),
        ]
        start = [] if self.start is None else [Assignment("valid_from", number(self.start))]
        if self.modulus:
            comment = say("This is 0 modulo the prime.")
            left = Assignment("congruence", combination(self._terms()), comment)
            return [*blocks, left, Assignment("modulus", number(self.modulus)), *start]
        title, equation = "recurrence" if start else "equation", self._equation(self._terms())
        if "system" in system.forms:
            return [*blocks, Assignment(title, node("system", equation, *self._values()))]
        initial = Assignment("initial", node("dictionary", *self._values("entry")))
        return [*blocks, Assignment(title, equation), *start, initial]

    def _lengths(self) -> list[int]:
        """The number of digits of each integer in the expanded equation."""
        numbers = [c for p in self.polynomials for c in _integers(p)]
        for value in self.initial.values():
            if isinstance(value, Parametric):
                numbers += _integers(value)
            elif self.is_solved:
                value = scalar(value)
                numbers += [value.p] if value.q == 1 else [value.p, value.q]
        return [len(str(abs(c))) for c in numbers]

    def _summary(self) -> list[Sentence]:
        lengths, unknown = self._lengths(), self.unknown
        degree, digits = max(p.degree() for p in self.polynomials), f"{sum(lengths):,} digits"
        names = [parameter(x) for x in unknown.parameters]
        having = [say("Parameters: {}", listed(names))] if names else []
        if not self.is_solved:
            shape = say("A differential equation of order {}", self.order)
            if unknown.kind == "algebraic":
                y = name(unknown.notation.name)
                shape = say("An algebraic equation of degree {} in {}", self.order, y)
            words = "{} and degree {} in {}{}, with {}"
            return [say(words, shape, degree, unknown.variable, self.caveat, digits), *having]
        values, top = _counted(len(self.initial), "initial value"), self.order + self.lowest
        shape = say("A recurrence of order {} and degree {}", self.order, degree)
        return [
            say("{}, for {}{}", shape, self.scope, self.caveat),
            say("Size: {}, up to {} in one number, with {}", digits, f"{max(lengths):,}", values),
            say("Coefficient of {}: {}", unknown.symbol(top), _shape(self.polynomials[-1])),
            *having,
        ]


def _integers(p: Any) -> list[fmpz]:
    if isinstance(p, OverParameters):
        return [*p.top.coeffs(), *(() if p.bottom.is_one() else p.bottom.coeffs())]
    return [c for c in p.coeffs() if c]


def _initial(equation: Any) -> dict[int, Any]:
    """For a series, the constant term is given even if nothing has to single it out."""
    if isinstance(equation, Congruence | GeneralEquation):
        return {}
    initial = dict(equation.initial)
    return initial if initial or isinstance(equation, Recurrence) else {0: equation.terms(1)[0]}


def _named(terms: _Terms, unknown: Unknown, indices: Iterable[int]) -> tuple[_Terms, list[Formula]]:
    """If a coefficient cannot be read in place, each that is longer than a line gets a name.

    Its sign stays in the equation. The definitions of the names come second.
    """
    sizes = [unsigned(c)[1] for c, _ in terms]
    widths = [
        [extent(f, "product") for f in (c.parts if c.head == "monomial" else [c])] for c in sizes
    ]
    if all(max(w) <= ROOM - 2 and sum(w) <= _MOST_LINES_IN_A_COEFFICIENT * ROOM for w in widths):
        return terms, []
    taken = unknown.notation.name[0], unknown.notation.variable[0], *letters_of(unknown.parameters)
    letter = name(next(c for c in spare_letters("pqc") if c not in taken))
    named, definitions = [], []
    for (c, symbol), size, width, i in zip(terms, sizes, widths, indices, strict=True):
        if sum(width) > ROOM - 2:
            label = node("apply", node("subscript", letter, i), unknown.variable)
            definitions.append(node("=", label, size))
            c = signed(c.head == "minus", label)
        named.append((c, symbol))
    return named, definitions


def _concluded(blocks: list[Sentence], definitions: list[Formula]) -> list[Sentence]:
    """The blocks and the definitions, with a full stop for the last comma."""
    if definitions:
        blocks = [*blocks, say("where"), *(show("{},", x) for x in definitions)]
    *others, last = blocks
    return [*others, last._replace(parts=(*last.parts[:-1], "."))]


def _shape(p: fmpz_poly) -> str:
    """How a polynomial factors, such as "3 linear factors and 1 irreducible factor of degree 8"."""
    degrees = [f.degree() for f, e in p.factor()[1] for _ in range(e)]
    parts = [_counted(degrees.count(1), "linear factor")] if 1 in degrees else []
    if higher := [d for d in degrees if d > 1]:
        span = " to ".join(map(str, sorted({min(higher), max(higher)})))
        parts.append(f"{_counted(len(higher), 'irreducible factor')} of degree {span}")
    return " and ".join(parts) or "a constant"


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def equation_object(equation: Any) -> dict[str, object]:
    """`coefficients[i]` is the polynomial p_i, constant term first, of Σ p_i(n)·a(n+i) = 0,
    Σ p_i(x)·y^(i) = 0 or Σ p_i(x)·y^i = 0. `initial` has terms, not derivatives.

    Every exact number that can be large is a string. Only a proof can add the status "proved".
    """
    is_congruence = isinstance(equation, Congruence)
    rows = equation.coefficients if is_congruence else equation.polynomials
    coefficients = [coefficient_list(integer_polynomial(p)) for p in rows]
    shape: dict[str, object] = {
        "order": len(coefficients) - 1,
        "degree": max(map(len, coefficients)) - 1,
        "coefficients": coefficients,
    }
    if is_congruence:
        return {**shape, "valid_from": equation.valid_from, "modulus": decimal(equation.modulus)}
    status = {"status": "guessed"} if equation.guessed else {}
    shape |= parameters_object(equation)
    if excluded := [plain(x) for x in exclusions(_initial(equation).values())]:
        shape["excluded"] = excluded[0]
    initial = {str(k): sympifiable_constant(c) for k, c in _initial(equation).items()}
    if not isinstance(equation, Recurrence) and equation.kind != "recurrence":
        if _parameters(equation) and (remark := getattr(equation, "remark", None)):
            shape["remark"] = remark
        return {**status, "kind": equation.kind, **shape, "initial": initial}
    start, offset = equation.valid_from, equation.offset
    result = {**status, **shape, "valid_from": start, "initial": initial, "offset": offset}
    if isinstance(equation, GeneralEquation):
        result["relations"] = [list(map(sympifiable_constant, row)) for row in equation.relations]
    elif equation.remark:
        result["remark"] = equation.remark
    return result


def sympifiable_constant(value: Any) -> str:
    if isinstance(value, Number | fmpz | fmpq):
        return decimal(value)
    if isinstance(value, Parametric):
        return SYMPIFIABLE(expanded(value))
    from dfinite.printing.from_sympy import sympifiable

    return sympifiable(value)


def text_of_constant(value: Any) -> str:
    """Expanded, so that the terms of a list look alike."""
    return TEXT(expanded(value)) if isinstance(value, Parametric) else decimal(value)


def coefficient_list(p: fmpz_poly) -> list[str]:
    return [*map(sympifiable_constant if is_parametric(p) else str, p.coeffs())] or ["0"]


def operator_document(operator: OreOperator, style: Style) -> Document:
    """In powers of its letter. Code defines `image`: the operator applied to an unknown."""
    kind = "recurrence" if isinstance(operator, ShiftOperator) else "differential"
    unknown, comments = Unknown.of(kind, style, operator.parameters)
    x, letter = unknown.variable, name(operator.letter)
    if (x == letter or operator.letter in operator.parameters) and not style.system:
        letter = node("subscript", letter, x)
    coefficients = [rational_function(c, x) for c in operator.coefficients]
    indices = range(len(coefficients))[::-1]
    if style.system:
        image = combination((coefficients[i], unknown.symbol(i)) for i in indices)
        comment = say("The operator, applied to {}.", unknown.symbol(0))
        special = any(is_parametric(c.numerator, c.denominator) for c in operator.coefficients)
        declaration = unknown.declaration(special)
        return Document([*comments, declaration, Assignment("image", image, comment)])
    terms = [(coefficients[i], power(letter, i)) for i in indices]
    if style.form == "text":
        return Document([Verbatim(SYMPIFIABLE(combination(terms)))])
    return Document([show("{}", combination(terms), place="flush")])


def operator_object(operator: OreOperator) -> dict[str, object]:
    """The coefficient of the i-th power is `coefficients[i]` over `denominators[i]`."""
    return {
        "kind": "shift" if isinstance(operator, ShiftOperator) else "differential",
        "order": operator.order,
        "coefficients": [coefficient_list(c.numerator) for c in operator.coefficients],
        "denominators": [coefficient_list(c.denominator) for c in operator.coefficients],
    }
