"""The coefficient domain Q(a, b, …), and polynomials in one or two variables over it.

A value carries its own domain, and mixes with FLINT's types over Q under the same operators and
methods. So an algorithm is written once, and on rational input meets FLINT's own types alone.

A parameter is an indeterminate. So is any other `Atom`, such as Γ(a) or 2ᵃ: what is zero here is
zero, but with such atoms the converse may fail. The field has no order and no integers but those
of Q, so a question such as x < 0 is refused, and never answered by a convention.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, lru_cache, reduce
from itertools import starmap
from math import comb, prod
from typing import Any, ClassVar, NoReturn, Self, TypeAlias

from flint import fmpq, fmpq_mpoly, fmpq_poly, fmpz, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from dfinite import budget
from dfinite.errors import NumbersNeededError

# An fmpq or a `Parametric`.
Scalar: TypeAlias = Any
# Numbers or other parameters, by name.
Assignment: TypeAlias = Mapping[str, Scalar]

# FLINT's names for the two variables. Every context starts with them.
_VARIABLES = ("0", "1")
_PLAIN = fmpz_mpoly_ctx.get(_VARIABLES, "lex")
_Pair: TypeAlias = tuple[fmpz_mpoly, fmpz_mpoly]


@dataclass(frozen=True)
class Atom:
    """A parameter, or function(*arguments). `text` is in SymPy's syntax, and identifies it.

    The `head` is "symbol", "power", "constant" or the name of one of SymPy's functions.
    """

    text: str
    head: str = "symbol"
    arguments: tuple[Any, ...] = field(default=(), compare=False)
    function: Callable[..., Scalar] | None = field(default=None, compare=False)

    @property
    def value(self) -> Parametric:
        # The parameters come first in a context, in alphabetical order.
        key = ("p" if self.head == "symbol" else "q") + self.text.encode("unicode_escape").decode()
        _ATOMS.setdefault(key, self)
        context = fmpz_mpoly_ctx.get((*_VARIABLES, key), "lex")
        return Parametric(context.gen(2), context.constant(1))

    def as_expr(self) -> Any:
        import sympy

        if not self.arguments:
            return sympy.Symbol(self.text) if self.head == "symbol" else getattr(sympy, self.text)
        parts = (
            x.as_expr() if isinstance(x, Parametric) else sympy.Rational(int(x.p), int(x.q))
            for x in self.arguments
        )
        return (sympy.Pow if self.head == "power" else getattr(sympy, self.head))(*parts)

    def subs(self, values: Assignment) -> Scalar:
        if self.function is None:
            return values.get(self.text, self.value) if self.head == "symbol" else self.value
        return self.function(*(specialised(x, values) for x in self.arguments))


# FLINT knows a generator only by its name.
_ATOMS: dict[str, Atom] = {}


def parameter(name: str) -> Scalar:
    """
    >>> a, b = map(parameter, "ab")
    >>> (a**2 - b**2) / (a + b), (a + 1) / (2 * a + 2)
    (a - b, 1/2)
    """
    return Atom(name).value


class OverParameters:
    """top/bottom, for coprime polynomials over Z. The bottom is free of the variables, and is led
    by a positive number. `rank` is the number of variables."""

    rank: ClassVar[int]

    def __init__(self, top: fmpz_mpoly, bottom: fmpz_mpoly) -> None:
        self.top, self.bottom = top, bottom

    @classmethod
    def _coprime(cls, top: fmpz_mpoly, bottom: fmpz_mpoly) -> Any:
        return cls(-top, -bottom) if bottom.leading_coefficient() < 0 else cls(top, bottom)

    @classmethod
    def quotient(cls, top: fmpz_mpoly, bottom: fmpz_mpoly) -> Any:
        if not bottom:
            raise ZeroDivisionError("division by zero")
        return cls._coprime(*_cancelled(top, bottom))

    @classmethod
    def of(cls, value: object) -> Self:
        """A number or a polynomial, with or without parameters, as one of this class."""
        if (found := _fraction(value)) is None or found[1] > cls.rank:
            raise TypeError(f"{type(value).__name__} is not a {cls.__name__}")
        return cls(*found[0])

    def _with(self, other: object) -> tuple[type[OverParameters], _Pair, _Pair] | None:
        if (found := _fraction(other, self.top.context())) is None:
            return None
        mine, (theirs, rank) = (self.top, self.bottom), found
        if (own := mine[0].context()) is not (second := theirs[0].context()):
            both = _union(own, second)
            mine, theirs = _moved(mine, both), _moved(theirs, both)
        return _BY_RANK[max(rank, self.rank)], mine, theirs

    def __add__(self, other: object) -> Any:
        if (found := self._with(other)) is None:
            return NotImplemented
        kind, (a, b), (c, d) = found
        if b == d:
            return kind.quotient(a + c, b)
        common = b.gcd(d)
        b, d = b / common, d / common
        top, common = _cancelled(a * d + c * b, common)
        return kind._coprime(top, b * d * common)

    def __mul__(self, other: object) -> Any:
        if (found := self._with(other)) is None:
            return NotImplemented
        kind, (a, b), (c, d) = found
        if kind.rank and b.is_one() and d.is_one():
            return kind(a * c, b)
        (a, d), (c, b) = _cancelled(a, d), _cancelled(c, b)
        return kind._coprime(a * c, b * d)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Any:
        return type(self)(-self.top, self.bottom)

    def __sub__(self, other: object) -> Any:
        if isinstance(other, OverParameters):
            return self + -other
        return NotImplemented if _fraction(other) is None else -(-self + other)

    def __rsub__(self, other: object) -> Any:
        return (-self).__add__(other)

    def __truediv__(self, other: object) -> Any:
        """By a scalar, or by a polynomial that divides."""
        return NotImplemented if (found := self._with(other)) is None else _divided(*found)

    def __rtruediv__(self, other: object) -> Any:
        if (found := self._with(other)) is None:
            return NotImplemented
        return _divided(found[0], found[2], found[1])

    def __pow__(self, exponent: int) -> Any:
        if (size := abs(exponent)) > 2:
            for p in (p for p in (self.top, self.bottom) if p):
                budget.require("degree", size * int(p.total_degree()), "the degree of a power")
                count = min(
                    comb(size + len(p) - 1, size), prod(size * int(d) + 1 for d in p.degrees())
                )
                budget.require("expansion", count * size // 3, "the number of digits in a power")
        power = self._coprime(self.top ** abs(exponent), self.bottom ** abs(exponent))
        return power if exponent >= 0 else 1 / power

    def __bool__(self) -> bool:
        return bool(self.top)

    def __eq__(self, other: object) -> bool:
        return NotImplemented if (found := self._with(other)) is None else found[1] == found[2]

    def __hash__(self) -> int:
        return hash((len(self.top), self.top.leading_coefficient(), self.top.total_degree()))

    def __reduce__(self) -> tuple[Any, ...]:
        atoms = [_ATOMS[key] for key in self.top.context().names()[2:]]
        return _restored, (type(self), atoms, self.top.to_dict(), self.bottom.to_dict())

    def __repr__(self) -> str:
        return self.text()

    def text(self, variables: Iterable[str] = ("n", "k")) -> str:
        """In SymPy's syntax, expanded."""
        names = [*variables, "", ""][:2] + [
            _ATOMS[key].text for key in self.top.context().names()[2:]
        ]
        top, bottom = (_written(p, names) for p in (self.top, self.bottom))
        if self.bottom.is_one():
            return top
        plain = self.bottom.is_constant() or bottom in names
        return f"{f'({top})' if len(self.top) > 1 else top}/{bottom if plain else f'({bottom})'}"

    def expression(self, *variables: Any) -> Any:
        """In SymPy, with these for the two variables."""
        import sympy

        names = [*variables, *(atom.as_expr() for atom in self.generators())]

        def term(exponents: tuple[Any, ...], c: fmpz) -> Any:
            powers = (
                x if e == 1 else x ** int(e) for x, e in zip(names, exponents, strict=True) if e
            )
            return sympy.Mul(sympy.Integer(int(c)), *powers)

        top, bottom = (sympy.Add(*starmap(term, p.terms())) for p in (self.top, self.bottom))
        return top / bottom

    def height_bits(self) -> int:
        return max(int(c.height_bits()) for p in (self.top, self.bottom) for c in p.coeffs())

    @cached_property
    def atoms(self) -> list[Atom]:
        rows = zip(
            self.top.context().names(), self.top.degrees(), self.bottom.degrees(), strict=True
        )
        return [_ATOMS[key] for key, i, j in rows if key in _ATOMS and max(i, j) > 0]

    def generators(self) -> list[Atom]:
        """Those of the context of `top` and `bottom`, after the two variables."""
        return [_ATOMS[key] for key in self.top.context().names()[2:]]

    def subs(self, values: Assignment) -> Any:
        """With all the values put in at once. ZeroDivisionError if the bottom vanishes."""
        context = self.top.context()
        images: list[Any] = [type(self)(x, context.constant(1)) for x in context.gens()[:2]]
        images += [x.subs(values) if x in self.atoms else 0 for x in self.generators()]
        top, bottom = (evaluated(p, images) for p in (self.top, self.bottom))
        if not bottom:
            raise ZeroDivisionError("division by zero")
        return self._coprime(*_parts(top / bottom))

    def is_one(self) -> bool:
        return bool(self.top.is_one() and self.bottom.is_one())

    def numer(self) -> Any:
        return self._coprime(self.top, self.bottom.context().constant(1))

    def denom(self) -> Scalar:
        return Parametric._coprime(self.bottom, self.bottom.context().constant(1))

    def gcd(self, other: object) -> Any:
        """That of the tops: in Z[a, b, …][n], and up to a scalar in Q(a, b, …)[n]."""
        found = self._with(other)
        assert found
        kind, (a, _), (c, _) = found
        return kind._coprime(a.gcd(c), a.context().constant(1))

    def factor(self) -> tuple[Scalar, list[tuple[Any, int]]]:
        """The part that is free of the variables, and the other irreducible factors.

        A `Parametric` gives its rational content, and negative exponents for its bottom.
        """
        one = self.top.context().constant(1)
        content: Scalar = fmpq(1)
        factors = []
        for p, sign in ((self.top, 1), (self.bottom, -1)):
            number, parts = p.factor()
            content *= fmpq(number) ** sign
            for f, e in parts:
                if self.rank and max(f.degrees()[:2]) < 1:
                    content *= Parametric(f, one) ** (sign * int(e))
                else:
                    factors.append((narrowed(type(self)(f, one)), sign * int(e)))
        return content, factors

    def _coefficients(self, variable: int) -> Iterator[fmpz_mpoly]:
        rest, x = self.top, self.top.context().gen(variable)
        while rest:
            rest, low = divmod(rest, x)
            yield low


class Parametric(OverParameters):
    """An element of Q(a, b, …) that is not in Q. Arithmetic gives an fmpq whenever it can."""

    rank = 0

    @classmethod
    def _coprime(cls, top: fmpz_mpoly, bottom: fmpz_mpoly) -> Any:
        if not top or (top.is_constant() and bottom.is_constant()):
            return fmpq(top.leading_coefficient(), bottom.leading_coefficient())
        return super()._coprime(top, bottom)

    def _refuse(self, _other: object = None) -> NoReturn:
        raise NumbersNeededError(parameters_of(self) or [str(self)])

    __lt__ = __le__ = __gt__ = __ge__ = __abs__ = __int__ = __float__ = floor = ceil = _refuse
    p = q = property(_refuse)

    def as_expr(self) -> Any:
        return self.expression(None, None)

    _sympy_ = as_expr


class ParametricPolynomial(OverParameters):
    """A polynomial in one variable, with the methods of fmpz_poly and fmpq_poly."""

    rank = 1

    @classmethod
    def from_coefficients(cls, coefficients: Iterable[Scalar]) -> Self:
        p, x = cls.of(0), cls.of(fmpz_poly([0, 1]))
        for c in reversed(list(coefficients)):
            p = p * x + c
        return p

    @cached_property
    def _row(self) -> list[Scalar]:
        return [Parametric.quotient(c, self.bottom) for c in self._coefficients(0)]

    def coeffs(self) -> list[Scalar]:
        return list(self._row)

    def __iter__(self) -> Iterator[Scalar]:
        return iter(self._row)

    def __getitem__(self, exponent: int) -> Scalar:
        return self._row[exponent] if 0 <= exponent < len(self) else fmpq()

    def degree(self) -> int:
        return int(self.top.degrees()[0]) if self else -1

    def __len__(self) -> int:
        return self.degree() + 1

    def is_constant(self) -> bool:
        return self.degree() < 1

    def content(self) -> Scalar:
        return Parametric.quotient(
            reduce(fmpz_mpoly.gcd, self._coefficients(0), 0 * self.top), self.bottom
        )

    def leading_coefficient(self) -> Scalar:
        return self.right_shift(max(self.degree(), 0))[0]

    def __call__(self, x: Any) -> Any:
        if isinstance(x, int | fmpz):
            return Parametric.quotient(self.top.subs({_VARIABLES[0]: x}), self.bottom)
        if isinstance(x, fmpz_poly):
            _, *others = self.top.context().gens()
            inner = _parts(x, self.top.context())[0]
            return self.quotient(self.top.compose(inner, *others), self.bottom)
        return horner(self._row, x)

    def __divmod__(self, other: object) -> tuple[Self, Self]:
        """Over the field Q(a, b, …)."""
        divisor = self.of(other)
        found = self._with(divisor)
        assert found
        _, (a, b), (c, d) = found
        whole, left = divmod(a, c)
        if not left:
            return self.quotient(whole * d, b), self.of(0)
        quotient, rest = self.of(0), self
        while (gap := rest.degree() - divisor.degree()) >= 0:
            term = self.of(rest.leading_coefficient() / divisor.leading_coefficient())
            quotient, rest = (
                quotient + term.left_shift(gap),
                rest - (term * divisor).left_shift(gap),
            )
        return quotient, rest

    def __floordiv__(self, other: object) -> Self:
        return divmod(self, other)[0]

    def __rfloordiv__(self, other: object) -> Self:
        return self.of(other) // self

    def __mod__(self, other: object) -> Self:
        return divmod(self, other)[1]

    def __rmod__(self, other: object) -> Self:
        return self.of(other) % self

    def xgcd(self, other: object) -> tuple[Self, Self, Self]:
        """The monic gcd g, and s and t with s·self + t·other = g."""
        row, last = (self, self.of(1), self.of(0)), (self.of(other), self.of(0), self.of(1))
        while last[0]:
            q = row[0] // last[0]
            row, last = last, (row[0] - q * last[0], row[1] - q * last[1], row[2] - q * last[2])
        scale = row[0].leading_coefficient()
        return row[0] / scale, row[1] / scale, row[2] / scale

    def derivative(self) -> Any:
        return self.quotient(self.top.derivative(0), self.bottom)

    def integral(self) -> Self:
        return self.from_coefficients([0, *(c / (j + 1) for j, c in enumerate(self))])

    def _power(self, exponent: int) -> fmpz_mpoly:
        return self.top.context().gen(0) ** exponent

    def left_shift(self, count: int) -> Self:
        return type(self)(self.top * self._power(count), self.bottom)

    def right_shift(self, count: int) -> Any:
        return self.quotient(self.top // self._power(count), self.bottom)

    def truncate(self, count: int) -> Any:
        return self.quotient(self.top % self._power(max(count, 0)), self.bottom)

    def mul_low(self, other: Any, count: int) -> Any:
        return (self.truncate(count) * other.truncate(count)).truncate(count)

    def roots(self) -> list[tuple[Scalar, int]]:
        """Those in Q(a, b, …), with their multiplicities."""
        return [(-(fmpq(1) * f[0]) / f[1], e) for f, e in self.factor()[1] if f.degree() == 1]


class ParametricPlanePolynomial(OverParameters):
    """A polynomial in two variables, with the methods of fmpq_mpoly."""

    rank = 2

    @classmethod
    def from_powers(cls, rows: Iterable[Any]) -> Self:
        """The converse of `by_powers`."""
        return cls.of(horner(rows, cls(_PLAIN.gen(1), _PLAIN.constant(1))))

    def by_powers(self) -> list[ParametricPolynomial]:
        """The coefficients of the powers of the second variable, as polynomials in the first."""
        return [ParametricPolynomial.quotient(c, self.bottom) for c in self._coefficients(1)]

    def terms(self) -> list[tuple[tuple[int, int], Scalar]]:
        rows = enumerate(self.by_powers())
        pairs = [((i, j), c) for j, row in rows for i, c in enumerate(row) if c]
        return sorted(pairs, key=lambda pair: pair[0], reverse=True)

    def __getitem__(self, exponents: tuple[int, int]) -> Scalar:
        x, y, *_ = self.top.context().gens()
        part = self.top // (x ** exponents[0] * y ** exponents[1])
        return Parametric.quotient(part.subs(dict.fromkeys(_VARIABLES, 0)), self.bottom)

    def degrees(self) -> tuple[int, ...]:
        return tuple(map(int, self.top.degrees()[:2]))

    def total_degree(self) -> int:
        if min(degrees := self.degrees()) < 1:
            return max(degrees)
        return max(j + row.degree() for j, row in enumerate(self.by_powers()) if row)

    def leading_coefficient(self) -> Scalar:
        return self[self.top.monomial(0)[:2]] if self else fmpq()  # type: ignore[index]

    def derivative(self, variable: int) -> Any:
        return self.quotient(self.top.derivative(variable), self.bottom)

    def compose(self, *images: fmpq_mpoly) -> Any:
        """At two polynomials over Z."""
        context = self.top.context()
        inner = (_parts(image, context)[0] for image in images)
        return self.quotient(self.top.compose(*inner, *context.gens()[2:]), self.bottom)


_BY_RANK: tuple[type[OverParameters], ...] = (
    Parametric,
    ParametricPolynomial,
    ParametricPlanePolynomial,
)


def is_parametric(*values: object) -> bool:
    return any(isinstance(value, OverParameters) for value in values)


def parameters_of(*values: object) -> list[str]:
    """The names, in alphabetical order, of those in any of the numbers or polynomials."""
    names = set()
    for atom in (x for value in values if isinstance(value, OverParameters) for x in value.atoms):
        names.update([atom.text] if atom.head == "symbol" else parameters_of(*atom.arguments))
    return sorted(names)


def stated(values: Assignment) -> str:
    return ", ".join(f"{name} = {value}" for name, value in values.items())


def specialised(value: Any, values: Assignment) -> Any:
    """A number or a polynomial, with values for some of its parameters."""
    return narrowed(value.subs(values)) if isinstance(value, OverParameters) else value


def narrowed(p: Any) -> Any:
    """A polynomial over Z that has no parameter, as an fmpz_poly."""
    if not isinstance(p, ParametricPolynomial) or not p.bottom.is_one():
        return p
    if max(p.top.degrees()[1:]) > 0:
        return p
    narrow = fmpz_poly()
    for exponents, c in p.top.terms():
        narrow[exponents[0]] = c
    return narrow


def coprime_pair(numerator: object, denominator: object) -> tuple[Any, Any]:
    """The same quotient of two polynomials, over Z, its bottom led by a positive number."""
    found = ParametricPolynomial.of(numerator)._with(denominator)
    assert found
    _, (a, b), (c, d) = found
    if not c:
        raise ZeroDivisionError("the denominator of a rational function is zero")
    top, bottom = _cancelled(a, c) if b == d else _cancelled(a * d, b * c)
    if bottom.leading_coefficient() < 0:
        top, bottom = -top, -bottom
    one = top.context().constant(1)
    return narrowed(ParametricPolynomial(top, one)), narrowed(ParametricPolynomial(bottom, one))


def evaluated(p: fmpz_mpoly, images: list[Any]) -> Any:
    """A polynomial at numbers or polynomials, one for each generator of its context."""
    pairs = [_parts(image) for image in images]
    context = _PLAIN
    for top, _ in pairs:
        context = _union(context, top.context())
    tops, bottoms = zip(*(_moved(pair, context) for pair in pairs), strict=True)
    kind = _BY_RANK[max(getattr(image, "rank", 0) for image in images)]
    if all(bottom.is_one() for bottom in bottoms):
        return kind.quotient(p.compose(*tops, ctx=context), context.constant(1))
    # One more generator for each denominator makes the polynomial homogeneous in each pair.
    degrees = [max(int(d), 0) for d in p.degrees()]
    doubled = fmpz_mpoly_ctx.get(("x", 2 * len(degrees)), "lex").from_dict(
        {(*m, *(d - e for d, e in zip(degrees, m, strict=True))): c for m, c in p.terms()}
    )
    scale = prod((b**d for b, d in zip(bottoms, degrees, strict=True)), start=context.constant(1))
    return kind.quotient(doubled.compose(*tops, *bottoms, ctx=context), scale)


def horner(coefficients: Iterable[Any], x: Any) -> Any:
    """Σ c_j·xʲ, for any x. FLINT's own polynomials take no argument with parameters."""
    total = 0 * x
    for c in reversed(list(coefficients)):
        total = total * x + c
    return total


def _fraction(value: object, context: fmpz_mpoly_ctx = _PLAIN) -> tuple[_Pair, int] | None:
    """The top and the bottom of anything that mixes with these classes, and its rank.

    What has no parameter is made in `context`.
    """
    if isinstance(value, OverParameters):
        return (value.top, value.bottom), value.rank
    if isinstance(value, (int, fmpz, fmpq)):
        return (context.constant(value.numerator), context.constant(value.denominator)), 0
    rest = (0,) * (context.nvars() - 2)
    if isinstance(value, (fmpz_poly, fmpq_poly)):
        p = fmpq_poly(value)
        top = context.from_dict({(i, 0, *rest): c for i, c in enumerate(p.numer().coeffs()) if c})
        return (top, context.constant(p.denom())), 1
    if isinstance(value, fmpq_mpoly) and value.context().nvars() == 2:
        if value.is_constant():
            return _parts(value.leading_coefficient(), context), 2
        row = fmpq_poly(value.coeffs())
        pairs = zip(value.monoms(), row.numer().coeffs(), strict=True)
        return (
            context.from_dict({m + rest: c for m, c in pairs}),
            context.constant(row.denom()),
        ), 2
    if isinstance(value, Fraction):
        return _fraction(fmpq(value.numerator, value.denominator), context)
    return None


def _parts(value: object, context: fmpz_mpoly_ctx = _PLAIN) -> _Pair:
    found = _fraction(value, context)
    assert found
    return found[0]


@lru_cache(maxsize=1024)
def _union(first: fmpz_mpoly_ctx, second: fmpz_mpoly_ctx) -> fmpz_mpoly_ctx:
    return fmpz_mpoly_ctx.get(tuple(sorted({*first.names(), *second.names()})), "lex")


def _moved(pair: _Pair, context: fmpz_mpoly_ctx) -> _Pair:
    if pair[0].context() is context:
        return pair
    images = _images(pair[0].context(), context)
    bottom = (
        context.constant(1) if pair[1].is_one() else pair[1].project_to_context(context, images)
    )
    return pair[0].project_to_context(context, images), bottom


@lru_cache(maxsize=1024)
def _images(old: fmpz_mpoly_ctx, new: fmpz_mpoly_ctx) -> dict[str | int, str | int]:
    return {i: new.names().index(name) for i, name in enumerate(old.names())}


def _cancelled(top: fmpz_mpoly, bottom: fmpz_mpoly) -> _Pair:
    if bottom.is_one() or (common := top.gcd(bottom)).is_one():
        return top, bottom
    return top / common, bottom / common


def _divided(kind: type[OverParameters], x: _Pair, y: _Pair) -> Any:
    if not y[0]:
        raise ZeroDivisionError("division by zero")
    (a, c), (d, b) = _cancelled(x[0], y[0]), _cancelled(y[1], x[1])
    if max(c.degrees()[:2]) > 0:
        raise ArithmeticError("the division of polynomials is not exact")
    return kind._coprime(a * d, b * c)


def _written(p: fmpz_mpoly, names: list[str]) -> str:
    text = []
    for exponents, c in p.terms():
        factors = [
            x if e == 1 else f"({x})**{e}" if "**" in x else f"{x}**{e}"
            for x, e in zip(names, exponents, strict=True)
            if e
        ]
        size = [str(abs(c))] if abs(c) != 1 or not factors else []
        text += ["-" if c < 0 else "+", "*".join(size + factors)]
    return "-" * (text[0] == "-") + " ".join(text[1:]) if text else "0"


def _restored(kind: type[OverParameters], atoms: list[Atom], top: Any, bottom: Any) -> Any:
    context = _PLAIN
    for atom in atoms:
        context = _union(context, atom.value.top.context())
    return kind(context.from_dict(top), context.from_dict(bottom))
