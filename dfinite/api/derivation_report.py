"""All that is said of a derivation beside its recurrence, in words and as JSON."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from dfinite.printing.document import Sentence, listed, say, show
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
from dfinite.printing.notation import Notation
from dfinite.reading.models import ConstantTermModel, Model, Monomials, TandemModel

if TYPE_CHECKING:
    from dfinite.tandem.asymptotics import ExactAsymptotics

_DIGITS = 12


def meaning(model: Model, notation: Notation) -> Sentence:
    """What the terms count."""
    n = name(notation.variable)
    term = node("apply", name(notation.name), n)
    if isinstance(model, ConstantTermModel):
        s, p = name("S"), name("P")
        steps = node("=", s, _laurent(model.steps, model.variables))
        times = node("=", p, _laurent(model.times, model.variables))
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


def _laurent(polynomial: Monomials, variables: tuple[str, ...]) -> Formula:
    letters = [
        node("subscript", name(x[0]), literal(x[1:].lstrip("_"))) if x[1:] else name(x)
        for x in variables
    ]
    return total(
        product([number(c), *map(power, letters, exponents)], "multiple")
        for exponents, c in reversed(polynomial)
    )


def estimate_sentences(
    estimate: ExactAsymptotics, notation: Notation, typeset: bool
) -> Iterator[Sentence]:
    n, rational = name(notation.variable), estimate.growth.factor.rational()
    constant, growth = (
        rounded(x.decimal(_DIGITS), _DIGITS) for x in (estimate.constant, estimate.growth)
    )
    if rational is not None and rational.q == 1:
        growth = number(rational)
    right = product([constant, power(growth, n), power(n, number(estimate.exponent))], "dotted")
    yield say("Asymptotically, with rounded constants,")
    yield show("{}" + "." * typeset, node("~", node("apply", name(notation.name), n), right))


def estimate_object(estimate: ExactAsymptotics) -> dict[str, str]:
    return {
        "growth": estimate.growth.decimal(_DIGITS),
        "exponent": str(float(estimate.exponent)).removesuffix(".0"),
        "constant": estimate.constant.decimal(_DIGITS),
    }
