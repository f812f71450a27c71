"""Mathematics to be printed, as a tree that knows no syntax and is never simplified."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache, reduce
from typing import NamedTuple

from flint import fmpq, fmpz, fmpz_mpoly, fmpz_poly

from dfinite.rings.numbers import Number, decimal
from dfinite.rings.parameters import Atom, OverParameters, Parametric
from dfinite.rings.polynomials import factorisation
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

# A longer polynomial with parameters can take seconds to factor, and is pages long anyway.
_MOST_TERMS_TO_FACTOR = 150

ZERO, ONE = Formula("integer", (), "0"), Formula("integer", (), "1")

# Of a polynomial in parameters, for which a shorter form than the expanded one is looked for.
_MOST_TERMS_TO_REGROUP = 300


def node(head: str, *parts: Formula | int) -> Formula:
    return Formula(head, tuple(x if isinstance(x, Formula) else number(x) for x in parts))


def name(letters: str) -> Formula:
    """Code takes only a name of ASCII letters and digits. For people, it may be any text."""
    return Formula("name", (), letters)


def parameter(letters: str) -> Formula:
    """Any text. In code, a document declares it, under another name if need be."""
    return Formula("parameter", (), letters)


def nodes(x: Formula) -> Iterator[Formula]:
    yield x
    for part in x.parts:
        yield from nodes(part)


def with_leaves(x: Formula, change: Callable[[Formula], Formula]) -> Formula:
    if not x.parts:
        return change(x)
    return Formula(x.head, tuple(with_leaves(part, change) for part in x.parts))


def literal(text: str) -> Formula:
    """Our own text, the same in every dialect."""
    return Formula("literal", (), text)


def greek(letter: str, subscript: int | None = None) -> Formula:
    plain = node("greek", literal(letter))
    return plain if subscript is None else node("subscript", plain, subscript)


def number(value: Number | fmpz | fmpq | Parametric) -> Formula:
    """With parameters, it is factored if that makes it shorter."""
    if isinstance(value, Parametric):
        return _Generators(value).quotient(_Generators.shortest)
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
    if isinstance(p, OverParameters):
        return expanded(p, x)
    return _expanded(p.coeffs(), x)


def linear(slope: int, x: Formula, shift: int) -> Formula:
    return _expanded((shift, slope), x)


def factored(p: fmpz_poly, x: Formula) -> Formula:
    """The content and the irreducible factors over Z: the variable first, then by degree."""
    if isinstance(p, OverParameters):
        return _Generators(p, x).quotient(_Generators.factored)
    if p.degree() < 1:
        return _expanded(p.coeffs(), x)
    content, factors = factorisation(p)
    factors.sort(key=lambda f: (f[0].degree(), f[0][0] != 0, f[0].coeffs()[::-1]))
    powers = (power(polynomial(factor, x), e) for factor, e in factors)
    return product([number(content), *powers], "monomial")


def rational_function(f: RationalFunction, x: Formula) -> Formula:
    return quotient(factored(f.numerator, x), factored(f.denominator, x))


def combination(terms: Iterable[tuple[Formula, Formula]]) -> Formula:
    """Σ coefficient·symbol in the order given, without the terms that are zero."""
    return total(product(term, "multiple") for term in terms if term[0] != ZERO)


def expanded(value: OverParameters, *variables: Formula) -> Formula:
    """A number or a polynomial with parameters, over a common denominator."""
    return _Generators(value, *variables).quotient(_Generators.expanded)


class _Generators:
    """Writes polynomials over Z in the variables and the atoms of one value."""

    def __init__(self, value: OverParameters, *variables: Formula) -> None:
        self.value, self.variables, self.atoms = value, variables, value.generators()

    def quotient(self, form: Callable[[_Generators, fmpz_mpoly], Formula]) -> Formula:
        return quotient(form(self, self.value.top), form(self, self.value.bottom))

    def _power(self, i: int, exponent: int) -> Formula:
        if i < 2:
            return power(self.variables[i], exponent)
        return _atom_power(self.atoms[i - 2], exponent)

    def expanded(self, p: fmpz_mpoly) -> Formula:
        """By falling powers of the variables, and then by falling degree in the parameters."""
        terms = sorted(p.terms(), key=lambda term: (term[0][:2], sum(term[0])), reverse=True)
        order = [*range(2, len(self.atoms) + 2), 0, 1]
        monomials = (
            product([number(c), *(self._power(i, int(m[i])) for i in order if m[i])], "monomial")
            for m, c in terms
        )
        return total(monomials, "polynomial")

    def shortest(self, p: fmpz_mpoly) -> Formula:
        if not 1 < len(p) <= _MOST_TERMS_TO_REGROUP:
            return self.expanded(p)
        return min(self.expanded(p), self.factored(p, regroup=False), key=_length)

    def _regrouped(self, p: fmpz_mpoly) -> Formula:
        """Collected in one generator, if that is clearly shorter."""
        forms = [self.expanded(p)]
        if 4 < len(p) <= _MOST_TERMS_TO_REGROUP:
            collected = (self._collected(p, i) for i, d in enumerate(p.degrees()) if d > 0)
            forms += [x for x in collected if 4 * _length(x) <= 3 * _length(forms[0])]
        return min(forms, key=_length)

    def _collected(self, p: fmpz_mpoly, i: int) -> Formula:
        terms: list[Formula] = []
        for exponent in range(int(p.degrees()[i]) + 1):
            p, c = divmod(p, p.context().gen(i))
            if not c:
                continue
            x = self.shortest(c)
            if not exponent:
                terms += reversed(x.parts) if x.head == "polynomial" else [x]
                continue
            negative, size = unsigned(x)
            if x.head == "polynomial" and x.parts[0].head == "minus":
                negative, size = True, self.expanded(-c)
            factors = size.parts if size.head == "monomial" else [size]
            terms.append(
                signed(negative, product([*factors, self._power(i, exponent)], "monomial"))
            )
        return total(terms[::-1], "polynomial")

    def factored(self, p: fmpz_mpoly, regroup: bool = True) -> Formula:
        """A parameter follows the brackets, since t(n+1) would look like a term of a sequence."""
        if len(p) < 2:
            return self.expanded(p)
        content, factors = p.factor() if len(p) < _MOST_TERMS_TO_FACTOR else _plain_factors(p)
        factors.sort(key=_place_of_factor)
        parts = []
        for f, e in factors:
            if len(f) == 1:
                parts.append(self._power(f.degrees().index(1), int(e)))
                continue
            x = self._regrouped(f) if regroup else self.expanded(f)
            if content < 0 and e % 2 and (turned := _turned(f, x)):
                content, x = -content, turned
            parts.append(power(x, int(e)))
        return product([number(content), *parts], "monomial")


def _plain_factors(p: fmpz_mpoly) -> tuple[fmpz, list[tuple[fmpz_mpoly, int]]]:
    """A monomial and the factors in the first variable alone, and the rest in one piece."""
    rows: dict[tuple[int, ...], dict[tuple[int, ...], fmpz]] = {}
    for (degree, *others), c in p.terms():
        rows.setdefault(tuple(others), {})[degree, *[0] * len(others)] = c
    plain = reduce(fmpz_mpoly.gcd, map(p.context().from_dict, rows.values()), 0 * p)
    plain *= (p / plain).term_content() * (1 if p.leading_coefficient() > 0 else -1)
    (content, factors), rest = plain.factor(), p / plain
    return content, factors + [(rest, 1)] * (not rest.is_one())


def _place_of_factor(factor: tuple[fmpz_mpoly, int]) -> tuple[object, ...]:
    f = factor[0]
    degree = max(f.degrees()[:2])
    terms = [([-e for e in m], c) for m, c in f.terms()]
    return not degree, (len(f) == 1) != bool(degree), degree, f.total_degree(), len(f), terms


def _turned(f: fmpz_mpoly, x: Formula) -> Formula | None:
    """a-n for n-a, which saves a minus sign in front."""
    if f.total_degree() > 1 or not any(c < 0 and any(m) for m, c in f.terms()):
        return None
    terms = [signed(True, term) for term in x.parts]
    first = next(term for term in terms if term.head != "minus")
    return total([first, *(term for term in terms if term is not first)], "polynomial")


def _length(x: Formula) -> int:
    """About the number of characters on paper."""
    if x.text:
        return len(x.text) if x.head == "integer" else 1
    if x.head in SUMS:
        return sum(_length(unsigned(term)[1]) + 1 for term in x.parts) - 1
    return sum(_length(part) + 2 * (part.head in SUMS) for part in x.parts)


@lru_cache(maxsize=4096)
def _atom_power(atom: Atom, exponent: int) -> Formula:
    if atom.head == "symbol":
        return power(parameter(atom.text), exponent)
    if atom.head != "power":
        head = atom.text if atom.head == "constant" else atom.head
        return power(node(head, *map(number, atom.arguments)), exponent)
    base, multiple = number(atom.arguments[0]), atom.arguments[1] * exponent
    if base == node("E"):
        return node("exp", number(multiple))
    if multiple == fmpq(1, 2):
        return node("I") if atom.arguments[0] == -1 else node("sqrt", base)
    return power(base, number(multiple))
