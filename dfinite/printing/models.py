"""Models, and the leading estimates of their counts."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from dfinite.printing.document import (
    Assignment,
    Declaration,
    Document,
    Sentence,
    Style,
    listed,
    renamings,
    say,
    show,
)
from dfinite.printing.formulas import (
    Formula,
    linear,
    literal,
    name,
    node,
    number,
    power,
    product,
    rounded,
    total,
)
from dfinite.printing.notation import DEFAULT_NOTATION, Notation
from dfinite.reading.models import (
    AllFacesModel,
    ConstantTermModel,
    Model,
    TandemModel,
    usual_variables,
)
from dfinite.rings.laurent import Exponent
from dfinite.rings.numbers import decimal
from dfinite.rings.parameters import Scalar

if TYPE_CHECKING:
    from dfinite.tandem.asymptotics import ExactAsymptotics

_DIGITS = 12


def meaning(model: Model, notation: Notation) -> Sentence:
    """What the terms count."""
    notation = notation.apart_from(model.parameters)
    n = name(notation.variable)
    term = node("apply", name(notation.name), n)
    if isinstance(model, ConstantTermModel):
        s, p = name("S"), name("P")
        steps = node("=", s, laurent(model.steps, model.variables))
        times = node("=", p, laurent(model.times, model.variables))
        words = "{} is the constant term of {}, with {} and {}"
        return say(words, term, product([p, power(s, n)], "monomial"), steps, times)
    faces, count = say("any degree"), "number"
    if isinstance(model, TandemModel):
        degrees: list[object] = [d for d, _ in model.faces]
        if any(z != 1 for _, z in model.faces):
            count = "total weight"
            degrees = [say("{} (weight {})", d, number(z)) for d, z in model.faces]
        faces = say("degree {}", listed(degrees, " or "))
    subject, (a, b), end = say("{} is the {} of", term, count), model.start, model.end
    if a or end is None or end[1]:
        return say(
            "{} tandem walks in the quadrant of length {} from {} to {}, with face steps of {}",
            subject,
            linear(model.period, n, model.residue),
            node("tuple", a, b),
            "anywhere" if end is None else node("tuple", *end),
            faces,
        )
    return say(
        "{} plane bipolar orientations with {} edges, inner faces of {}, "
        "and outer boundaries of lengths {} and {}",
        subject,
        linear(model.period, n, model.residue + 1),
        faces,
        b + 1,
        end[0] + 1,
    )


def laurent(polynomial: Iterable[tuple[Exponent, Scalar]], variables: Sequence[str]) -> Formula:
    def letter(x: str) -> Formula:
        numbered = re.fullmatch(r"([A-Za-z])_?([0-9]+)", x)
        return node("subscript", name(numbered[1]), literal(numbered[2])) if numbered else name(x)

    return total(
        product([number(c), *map(power, map(letter, variables), exponents)], "multiple")
        for exponents, c in sorted(polynomial, reverse=True)
    )


def model_document(model: Model, style: Style) -> Document:
    """Code defines the `steps` and `times` of a constant term, in x, y, z and w."""
    notation = (style.notation or DEFAULT_NOTATION).apart_from(model.parameters)
    if style.form != "text":
        here = say("Here {}.", meaning(model, notation))
        if not (style.system and isinstance(model, ConstantTermModel)):
            return Document([here])
        letters = usual_variables(len(model.variables), model.parameters)
        steps = Assignment("steps", laurent(model.steps, letters), say("S and P."))
        times = Assignment("times", laurent(model.times, letters))
        return Document([here, Declaration(dict.fromkeys(letters, "variable")), steps, times])
    if not isinstance(model, ConstantTermModel):
        return Document([say("{}", model)])
    p, s = (laurent(f, model.variables) for f in (model.times, model.steps))
    return Document([say("the constant term of ({})*({})^{}", p, s, notation.variable)])


def model_object(model: Model) -> dict[str, object]:
    if isinstance(model, AllFacesModel):
        return {"kind": "all-faces", "start": model.start, "end": model.end}
    if isinstance(model, TandemModel):
        faces = [{"degree": degree, "weight": decimal(z)} for degree, z in model.faces]
        return {"kind": "tandem", "faces": faces, "start": model.start, "end": model.end or "any"}
    return {
        "kind": "constant-term",
        "variables": len(model.variables),
        "steps": terms_object(model.steps),
        "times": terms_object(model.times),
    }


def terms_object(polynomial: Iterable[tuple[Exponent, Scalar]]) -> list[object]:
    return [{"monomial": alpha, "coefficient": decimal(c)} for alpha, c in polynomial]


def estimate_formula(
    estimate: ExactAsymptotics, a: Formula, n: Formula, digits: int = _DIGITS
) -> Formula:
    """In decimals. A whole number for the growth is written as one."""
    constant, growth = (
        rounded(x.decimal(digits), digits) for x in (estimate.constant, estimate.growth)
    )
    if (rational := estimate.growth.factor.rational()) is not None and rational.q == 1:
        growth = number(rational)
    right = product([constant, power(growth, n), power(n, number(estimate.exponent))], "dotted")
    return node("~", node("apply", a, n), right)


def estimate_sentences(
    estimate: ExactAsymptotics, notation: Notation, typeset: bool
) -> Iterator[Sentence]:
    yield say("Asymptotically, with rounded constants,")
    formula = estimate_formula(estimate, name(notation.name), name(notation.variable))
    yield show("{}" + "." * typeset, formula)


def estimate_document(estimate: ExactAsymptotics, style: Style) -> Document:
    """Code defines `estimate`."""
    notation = style.notation or Notation(variable="k")
    n = notation.portable_variable if style.system else notation.variable
    formula = estimate_formula(estimate, name(notation.name), name(n))
    if not style.system:
        return Document([show("{}", formula, place="flush")])
    comment = say("With rounded constants. Here {}.", meaning(estimate.model, notation))
    right = Assignment("estimate", formula.parts[1], comment)
    return Document([*renamings((n, notation.variable)), Declaration({n: "index"}), right])


def estimate_object(estimate: ExactAsymptotics) -> dict[str, str]:
    return {
        "growth": estimate.growth.decimal(_DIGITS),
        "exponent": str(float(estimate.exponent)).removesuffix(".0"),
        "constant": estimate.constant.decimal(_DIGITS),
    }
