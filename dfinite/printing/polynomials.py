"""Polynomials, their quotients and their linear combinations, as text, Python or LaTeX.

A variable or a symbol is copied as it is given, so it must already be in the syntax asked for.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from flint import fmpz, fmpz_poly

from dfinite.rings.rational_function import RationalFunction

# A polynomial and the symbol that it multiplies, such as "a(n+1)", "y''", or "" for none.
Term = tuple[fmpz_poly, str]

_LONGEST_PYTHON_LITERAL = 4300
_LONGEST_PYTHON_CHAIN = 100


@dataclass(frozen=True)
class Syntax:
    """How products and powers are spelt. `power` is a template for a base and an exponent."""

    times: str
    times_symbol: str
    power: str


TEXT = Syntax("*", "*", "{}^{}")
PYTHON = Syntax("*", "*", "{}**{}")
LATEX = Syntax("", r"\,", "{}^{{{}}}")


def integer(value: fmpz, syntax: Syntax = TEXT) -> str:
    """An integer of any length: in hexadecimal where Python would refuse to read its digits."""
    digits = str(value)
    if syntax == PYTHON and len(digits) > _LONGEST_PYTHON_LITERAL:
        return hex(int(value))
    return digits


def polynomial(p: fmpz_poly, variable: str = "n", syntax: Syntax = TEXT) -> str:
    """The expanded form, highest power first.

    >>> polynomial(fmpz_poly([1, -1, 3]), "x")
    '3*x^2-x+1'
    """
    monomials = []
    for exponent, c in reversed(list(enumerate(p.coeffs()))):
        if c:
            parts = [integer(abs(c), syntax)] if abs(c) != 1 or not exponent else []
            parts += [_power(variable, exponent, syntax)] if exponent else []
            monomials.append((c < 0, syntax.times.join(parts)))
    return _sum(monomials, "", syntax)


def irreducible_factors(p: fmpz_poly) -> list[tuple[fmpz_poly, int]]:
    """The non-constant factors with their multiplicities: the variable first, then by degree."""
    return sorted(p.factor()[1], key=lambda f: (f[0].degree(), f[0][0] != 0, f[0].coeffs()[::-1]))


def factors(p: fmpz_poly, variable: str = "n", syntax: Syntax = TEXT) -> list[str]:
    """The factors of a non-zero polynomial, without its sign; there are none for ±1.

    >>> factors(fmpz_poly([0, -2, -4, -2]))
    ['2', 'n', '(n+1)^2']
    """
    content = abs(p.content())
    shown = [integer(content, syntax)] if content != 1 else []
    for factor, multiplicity in irreducible_factors(p):
        base = f"({polynomial(factor, variable, syntax)})" if factor[0] else variable
        shown.append(_power(base, multiplicity, syntax))
    return shown


def factored(p: fmpz_poly, variable: str = "n", syntax: Syntax = TEXT) -> str:
    """The product of the irreducible factors over Z.

    >>> factored(fmpz_poly([2, 0, -2]))
    '-2*(n-1)*(n+1)'
    """
    if not p:
        return "0"
    parts = factors(p, variable, syntax)
    if is_negative(p):
        return "-" + _product(parts, syntax)
    return _alone(parts, syntax)


def quotient(f: RationalFunction, variable: str = "n", syntax: Syntax = TEXT) -> str:
    """A rational function in factored form. A constant one reads "1/2", as `sympify` takes it.

    >>> quotient(RationalFunction(fmpz_poly([6, 27, 27]), fmpz_poly([6, 5, 1])), "n", PYTHON)
    '3*(3*n+1)*(3*n+2)/((n+2)*(n+3))'
    """
    if f.denominator.is_one():
        return factored(f.numerator, variable, syntax)
    sign = "-" if is_negative(f.numerator) else ""
    top, bottom = (factors(p, variable, syntax) for p in (f.numerator, f.denominator))
    if syntax == LATEX:
        return rf"{sign}\frac{{{_alone(top, syntax)}}}{{{_alone(bottom, syntax)}}}"
    divisor = bottom[0] if len(bottom) == 1 else f"({_product(bottom, syntax)})"
    return f"{sign}{_product(top, syntax)}/{divisor}"


def combination(terms: Iterable[Term], variable: str = "n", syntax: Syntax = TEXT) -> str:
    """Σ coefficient·symbol, in the order given, with factored coefficients.

    >>> combination([(fmpz_poly([0, 2]), "y'"), (fmpz_poly([-1]), "y"), (fmpz_poly([1]), "")], "x")
    "2*x*y' - y + 1"
    """
    products = [
        (is_negative(p), multiple(factors(p, variable, syntax), symbol, syntax))
        for p, symbol in terms
        if p
    ]
    return _sum(products, " ", syntax)


def multiple(parts: list[str], symbol: str, syntax: Syntax = TEXT) -> str:
    """The product of printed factors and a symbol, either of which may be missing."""
    if parts and symbol:
        return _product(parts, syntax) + syntax.times_symbol + symbol
    return symbol or _product(parts, syntax)


def is_negative(p: fmpz_poly) -> bool:
    """Whether a minus sign stands before the factors."""
    return p.leading_coefficient() < 0


def _power(base: str, exponent: int, syntax: Syntax) -> str:
    return base if exponent == 1 else syntax.power.format(base, exponent)


def _alone(parts: list[str], syntax: Syntax) -> str:
    """A product that is next to nothing else, so that a single factor needs no parentheses."""
    if len(parts) == 1 and parts[0].startswith("(") and parts[0].endswith(")"):
        return parts[0][1:-1]
    return _product(parts, syntax)


def _product(parts: list[str], syntax: Syntax) -> str:
    if runs := _runs(len(parts), syntax):
        return _product([f"({_product(parts[run], syntax)})" for run in runs], syntax)
    return syntax.times.join(parts) or "1"


def _sum(terms: list[tuple[bool, str]], space: str, syntax: Syntax) -> str:
    """The sum of terms that each come with whether they are subtracted."""
    if not terms:
        return "0"
    if runs := _runs(len(terms), syntax):
        return _sum([(False, f"({_sum(terms[r], space, syntax)})") for r in runs], space, syntax)
    (negative, first), *others = terms
    rest = "".join(f"{space}{'-' if minus else '+'}{space}{term}" for minus, term in others)
    return ("-" if negative else "") + first + rest


def _runs(length: int, syntax: Syntax) -> list[slice]:
    """How to bracket a long chain, since Python's compiler recurses once for each operand."""
    if syntax != PYTHON or length <= _LONGEST_PYTHON_CHAIN:
        return []
    return [slice(i, i + _LONGEST_PYTHON_CHAIN) for i in range(0, length, _LONGEST_PYTHON_CHAIN)]
