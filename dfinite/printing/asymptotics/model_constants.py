"""The exact α, γ, σ² and κ of a tandem model, written out. Importing this imports SymPy."""

from typing import Any

import sympy
from flint import fmpz_poly

from dfinite.printing.polynomials import PYTHON, TEXT, polynomial
from dfinite.printing.solutions.dialects import Dialect
from dfinite.rings.number_fields.number_field import Algebraic
from dfinite.tandem.asymptotics import ExactAsymptotics
from dfinite.tandem.constants import Constant

# People are spared a longer form than this.
_LONGEST_FORM = 1_500
TOO_LONG = "too long to show; the format json has it"


def root_of(theorem: ExactAsymptotics) -> tuple[str, fmpz_poly] | None:
    """The positive root in which the constants are written, by name and minimal polynomial.

    It is α, or τ for walks that end anywhere. None means that radicals serve.
    """
    minimal = fmpz_poly(list(theorem.gamma.factor.field.coefficients))
    if minimal.deflation()[0].degree() <= 2:
        return None
    return "tau" if theorem.walk is None else "alpha", minimal


def named_constants(theorem: ExactAsymptotics) -> dict[str, Constant]:
    """The constants, after τ if they are written in it."""
    if theorem.walk is None and root_of(theorem):
        return {"tau": Constant(theorem.gamma.factor.field.generator), **theorem.constants}
    return theorem.constants


def form_of(constant: Constant, theorem: ExactAsymptotics) -> Any:
    """The exact value for people, in radicals or in the root's letter. None if it is too long."""
    field = constant.factor.field
    parts = constant.factor, field(constant.radicand)
    bits = sum(c.height_bits() for x in parts for c in x.polynomial.coeffs())
    if bits > 3 * _LONGEST_FORM:
        return None
    if not (root := root_of(theorem)):
        return constant.sympy()
    letter = sympy.Symbol(root[0], positive=True)
    factor, radicand = (_in_powers(x, letter) for x in parts)
    radical = sympy.sqrt(sympy.Mul(*radicand))
    return sympy.Mul(*factor, radical, sympy.pi ** sympy.Rational(-constant.half_pis, 2))


def _in_powers(value: Algebraic, letter: Any) -> list[Any]:
    """A rational, and a polynomial with integer coefficients."""
    terms = enumerate(value.polynomial.numer().coeffs())
    content, rest = sympy.Add(*(int(c) * letter**k for k, c in terms)).primitive()
    return [content / int(value.polynomial.denom()), rest]


def constants_text(theorem: ExactAsymptotics, digits: int) -> list[str]:
    write, root = Dialect("text"), root_of(theorem)
    law = f"kappa * gamma^n * n^({theorem.exponent})"
    lines = [f"At a length n that has walks, their number is ~ {law}. Exactly,"]
    for name, constant in named_constants(theorem).items():
        value = constant.decimal(digits)
        if root and name == root[0]:
            shown = f"{value}, the positive root of {polynomial(root[1], 'x', TEXT)}"
        elif (form := form_of(constant, theorem)) is None:
            shown = f"{value} ({TOO_LONG})"
        else:
            shown = write(form) + ("" if form.is_Integer else f" = {value}")
        lines.append(f"  {name} = {shown}")
    if (form := leading_form(theorem)) is not None:
        lines.append(f"The constant is {write(form)}.")
    return lines


def leading_form(theorem: ExactAsymptotics) -> Any:
    """The constant of a(k), unless it is κ itself or too long."""
    return None if theorem.constant == theorem.kappa else form_of(theorem.constant, theorem)


def constants_object(theorem: ExactAsymptotics, digits: int) -> dict[str, dict[str, str]]:
    """Each constant in decimals and in SymPy's syntax. An algebraic one has its polynomial too."""
    write, result = Dialect("json"), {}
    for name, constant in theorem.constants.items():
        result[name] = {"value": constant.decimal(digits), "exact": write(constant.sympy())}
        if name != "kappa":
            result[name]["polynomial"] = polynomial(
                constant.factor.minimal_polynomial(), "x", PYTHON
            )
    return result
