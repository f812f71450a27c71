"""Models, and the leading estimates of their counts."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from flint import fmpq, fmpz_mpoly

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
    parameter,
    power,
    product,
    quotient,
    rounded,
    total,
)
from dfinite.printing.notation import DEFAULT_NOTATION, Notation
from dfinite.reading.models import (
    AllFacesModel,
    ConstantTermModel,
    InfiniteFacesModel,
    Model,
    RationalModel,
    TandemModel,
    usual_variables,
)
from dfinite.rings.laurent import Exponent, collected
from dfinite.rings.numbers import decimal
from dfinite.rings.parameters import Scalar
from dfinite.rings.ratios import Ratio, terms_of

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
    if isinstance(model, RationalModel):
        return _rational_meaning(model, term, n)
    faces, count = say("any degree"), "number"
    if isinstance(model, InfiniteFacesModel):
        groups = []
        for some, z in model.progressions():
            group = listed([*some, *[node("dots")] * (len(some) > 1)])
            groups.append(group if z == 1 else say("{} (weight {})", group, number(z)))
            count = count if z == 1 else "total weight"
        faces = say("degree {}", listed(groups, " or "))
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


def _rational_meaning(model: RationalModel, term: Formula, n: Formula) -> Sentence:
    steps, times = _steps_and_times(model, model.variables)
    if model.is_diagonal:
        monomial = product([power(_letter(x), n) for x in model.variables], "multiple")
        return say("{} is the coefficient of {} in {}", term, monomial, times)
    s, p = name("S"), name("P")
    return say(
        "{} is the constant term of {}, with {} and {}, {}",
        term,
        product([p, power(s, n)], "monomial"),
        node("=", s, steps),
        node("=", p, times),
        expansion(model.variables),
    )


def expansion(variables: Sequence[str]) -> Sentence:
    first, *others = map(_letter, variables)
    return say("expanded in powers of {}" + ", then of {}" * len(others), first, *others)


def ratio(f: Ratio, variables: Sequence[str], parameters: Sequence[str]) -> Formula:
    """In factors. Each starts with the monomial that rules its expansion, and that is positive."""

    size = len(variables)

    def term(alpha: Exponent, c: int) -> Formula:
        constants = map(power, map(parameter, parameters), alpha[size:])
        powers = map(power, map(_letter, variables), alpha)
        return product([number(c), *constants, *powers], "multiple")

    def factored(p: fmpz_mpoly) -> tuple[int, list[Formula]]:
        content, factors = p.factor()
        powers = []
        for g, k in sorted(factors, key=lambda pair: (len(pair[0]), str(pair[0]))):
            terms = terms_of(g)
            sign = 1 if terms[least := min(terms)] > 0 else -1
            content *= sign ** int(k)
            order = sorted(terms, key=lambda a: (a != least, sum(a[:size]), [-e for e in a]))
            powers.append(power(total(term(a, sign * terms[a]) for a in order), int(k)))
        return int(content), powers

    (c, above), (d, below) = factored(f.top), factored(f.bottom)
    top = product([number(c if d > 0 else -c), *above], "multiple") if c else number(0)
    return quotient(top, product([number(abs(d)), *below], "multiple"))


def laurent(polynomial: Iterable[tuple[Exponent, Scalar]], variables: Sequence[str]) -> Formula:
    return total(
        product([number(c), *map(power, map(_letter, variables), exponents)], "multiple")
        for exponents, c in sorted(polynomial, reverse=True)
    )


def _letter(x: str) -> Formula:
    numbered = re.fullmatch(r"([A-Za-z])_?([0-9]+)", x)
    return node("subscript", name(numbered[1]), literal(numbered[2])) if numbered else name(x)


def _steps_and_times(
    model: ConstantTermModel | RationalModel, variables: tuple[str, ...]
) -> list[Formula]:
    if isinstance(model, RationalModel):
        return [ratio(f, variables, model.parameters) for f in model.ratios()]
    return [laurent(f, variables) for f in (model.steps, model.times)]


def model_document(model: Model, style: Style) -> Document:
    """Code defines the `steps` and `times` of a constant term, in x, y, z and w."""
    notation = (style.notation or DEFAULT_NOTATION).apart_from(model.parameters)
    if style.form != "text":
        here = say("Here {}.", meaning(model, notation))
        if not (style.system and isinstance(model, ConstantTermModel | RationalModel)):
            return Document([here])
        letters = usual_variables(len(model.variables), model.parameters)
        s, p = _steps_and_times(model, letters)
        order = say(", {}", expansion(letters)) if isinstance(model, RationalModel) else ""
        steps, times = Assignment("steps", s, say("S and P{}.", order)), Assignment("times", p)
        return Document([here, Declaration(dict.fromkeys(letters, "variable")), steps, times])
    if not isinstance(model, ConstantTermModel | RationalModel):
        return Document([say("{}", model)])
    s, p = _steps_and_times(model, model.variables)
    words = say("the constant term of ({})*({})^{}", p, s, notation.variable)
    if isinstance(model, RationalModel):
        expanded = say("{}, {}", words, expansion(model.variables))
        words = say("the diagonal of {}", p) if model.is_diagonal else expanded
    return Document([words])


def model_object(model: Model) -> dict[str, object]:
    if isinstance(model, AllFacesModel):
        return {"kind": "all-faces", "start": model.start, "end": model.end}
    if isinstance(model, InfiniteFacesModel):
        return {
            "kind": "infinite-faces",
            "faces": _faces_object(model.faces),
            "repeated": _faces_object(model.repeated),
            "step": model.step,
            "start": model.start,
            "end": model.end,
        }
    if isinstance(model, RationalModel):
        steps, times = (ratio_object(f, model.parameters) for f in model.ratios())
        size = len(model.variables)
        return {"kind": "rational", "variables": size, "steps": steps, "times": times}
    if isinstance(model, TandemModel):
        faces = _faces_object(model.faces)
        return {"kind": "tandem", "faces": faces, "start": model.start, "end": model.end or "any"}
    return {
        "kind": "constant-term",
        "variables": len(model.variables),
        "steps": terms_object(model.steps),
        "times": terms_object(model.times),
    }


def _faces_object(faces: Iterable[tuple[int, Scalar]]) -> list[object]:
    return [{"degree": degree, "weight": decimal(z)} for degree, z in faces]


def ratio_object(f: Ratio, parameters: tuple[str, ...]) -> dict[str, object]:
    """The last generators are the `parameters`, and go into the coefficients."""

    def terms(p: fmpz_mpoly) -> list[object]:
        rows: dict[Exponent, dict[Exponent, fmpq]] = {}
        for alpha, c in sorted(terms_of(p).items()):
            rows.setdefault(alpha[:size], {})[alpha[size:]] = fmpq(c)
        return terms_object((alpha, collected(row, parameters)) for alpha, row in rows.items())

    size = f.size - len(parameters)
    return {"numerator": terms(f.top), "denominator": terms(f.bottom)}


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
