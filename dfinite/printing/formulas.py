"""Mathematics to be printed, as a tree that knows no syntax and is never simplified."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from flint import fmpq, fmpz, fmpz_poly

from dfinite.rings.numbers import Number, decimal
from dfinite.rings.rational_function import RationalFunction


class Formula(NamedTuple):
    """`head` names an entry in the table of each dialect. Only a leaf has a `text`."""

    head: str
    parts: tuple[Formula, ...] = ()
    text: str = ""


# These differ only in their spacing: 2*n+1 and a + b; 2n, a b, 2\,a(n) and a · b. A stack has each
# of its terms on a line.
SUMS = ("polynomial", "sum", "stack")
PRODUCTS = ("monomial", "product", "multiple", "dotted")

ZERO, ONE = Formula("integer", (), "0"), Formula("integer", (), "1")


def node(head: str, *parts: Formula | int) -> Formula:
    return Formula(head, tuple(x if isinstance(x, Formula) else number(x) for x in parts))


def name(letters: str) -> Formula:
    """Code takes only a name of ASCII letters and digits. For people, it may be any text."""
    return Formula("name", (), letters)


def literal(text: str) -> Formula:
    """Our own text, the same in every dialect."""
    return Formula("literal", (), text)


def greek(letter: str, subscript: int | None = None) -> Formula:
    plain = node("greek", literal(letter))
    return plain if subscript is None else node("subscript", plain, subscript)


def number(value: Number | fmpz | fmpq) -> Formula:
    top, slash, bottom = decimal(value).partition("/")
    size = Formula("integer", (), top.lstrip("-"))
    if slash:
        size = Formula("ratio", (size, Formula("integer", (), bottom)))
    return Formula("minus", (size,)) if top[0] == "-" else size


def rounded(text: str, digits: int) -> Formula:
    """A real number in decimals, such as "-1.5e+30", that is known to so many digits."""
    mantissa, _, exponent = text.lstrip("-").partition("e")
    parts = literal(mantissa), digits, 4 * digits + 4
    size = node("scientific", *parts, int(exponent)) if exponent else node("decimal", *parts)
    return signed(text[0] == "-", size)


def unsigned(x: Formula) -> tuple[bool, Formula]:
    """Whether a minus sign leads, and what follows it."""
    return (True, x.parts[0]) if x.head == "minus" else (False, x)


def signed(negative: bool, x: Formula) -> Formula:
    if not negative:
        return x
    return x.parts[0] if x.head == "minus" else Formula("minus", (x,))


def total(terms: Iterable[Formula], head: str = "sum") -> Formula:
    parts = tuple(terms) or (ZERO,)
    return Formula(head, parts) if parts[1:] else parts[0]


def product(factors: Iterable[Formula], head: str = "product") -> Formula:
    """Without the factors 1, and with the sign in front."""
    negative, parts = False, []
    for minus, factor in map(unsigned, factors):
        negative ^= minus
        if factor != ONE:
            parts.append(factor)
    return signed(negative, total(parts or [ONE], head))


def quotient(top: Formula, bottom: Formula) -> Formula:
    negative, size = unsigned(top)
    head = "fraction" if size.head == bottom.head == "integer" else "quotient"
    return top if bottom == ONE else signed(negative, node(head, size, bottom))


def power(base: Formula, exponent: Formula | int) -> Formula:
    if not isinstance(exponent, Formula):
        if exponent == 1:
            return base
        exponent = number(exponent)
    if exponent == ZERO or base == ONE:
        return ONE
    negative, size = unsigned(exponent)
    if size.head == "fraction":
        exponent = signed(negative, size._replace(head="ratio"))
    return base if exponent == ONE else Formula("power", (base, exponent))


@lru_cache(maxsize=4096)
def _raised(x: Formula, exponent: int) -> Formula:
    return power(x, exponent)


def _expanded(coefficients: Iterable[fmpz | int], x: Formula) -> Formula:
    monomials = []
    for exponent, digits in enumerate(map(str, coefficients)):
        if digits != "0":
            size = Formula("integer", (), digits.lstrip("-"))
            if exponent:
                raised = _raised(x, exponent)
                size = raised if size == ONE else Formula("monomial", (size, raised))
            monomials.append(Formula("minus", (size,)) if digits[0] == "-" else size)
    return total(monomials[::-1], "polynomial")


def polynomial(p: fmpz_poly, x: Formula) -> Formula:
    """The expanded form, highest power first."""
    return _expanded(p.coeffs(), x)


def linear(slope: int, x: Formula, shift: int) -> Formula:
    return _expanded((shift, slope), x)


def factored(p: fmpz_poly, x: Formula) -> Formula:
    """The content and the irreducible factors over Z: the variable first, then by degree."""
    if p.degree() < 1:
        return _expanded(p.coeffs(), x)
    content, factors = p.factor()
    factors.sort(key=lambda f: (f[0].degree(), f[0][0] != 0, f[0].coeffs()[::-1]))
    powers = (power(polynomial(factor, x), e) for factor, e in factors)
    return product([number(content), *powers], "monomial")


def rational_function(f: RationalFunction, x: Formula) -> Formula:
    return quotient(factored(f.numerator, x), factored(f.denominator, x))


def combination(terms: Iterable[tuple[Formula, Formula]]) -> Formula:
    """Σ coefficient·symbol in the order given, without the terms that are zero."""
    return total(product(term, "multiple") for term in terms if term[0] != ZERO)
