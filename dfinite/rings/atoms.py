"""Γ, powers and other functions of parameters, each written with as few atoms as is always right.

A power is the principal one, so (x·y)ᵃ is not split unless x is a positive number.
"""

from collections.abc import Iterator
from functools import partial, reduce
from operator import add, mul
from typing import Any

from flint import fmpq, fmpz, fmpz_mpoly

from dfinite import budget
from dfinite.errors import InputError, UndecidedError, excerpt
from dfinite.rings.parameters import Atom, OverParameters, Parametric, Scalar, horner, parameter
from dfinite.rings.products import balanced_product

# Of a prime factor that is looked for in the base of a power.
_FACTOR_BITS = 20

E = Atom("E", "constant").value


def is_integer(x: Scalar) -> bool:
    """A parameter is an indeterminate, and so no integer."""
    return isinstance(x, int | fmpz) or (isinstance(x, fmpq) and x.q == 1)


def integer_part(x: Scalar) -> int:
    """The j for which x - j stands for all of x + Z. For a number, 0 < x - j ≤ 1."""
    if isinstance(x, Parametric):
        monomial = x.bottom.monomial(0)
        x = fmpq(x.top[monomial], x.bottom[monomial])
    return int(fmpq(x).ceil()) - 1


def rising(x: Scalar, count: int) -> Scalar:
    """Γ(x + count)/Γ(x)."""
    budget.require("degree", abs(count), "the number of factors with a parameter")
    product = balanced_product([fmpq(1), *(x + j for j in range(min(count, 0), max(count, 0)))])
    return product if count >= 0 else 1 / product


def gamma(x: Scalar) -> Scalar:
    """
    >>> from dfinite.rings.parameters import parameter
    >>> gamma(parameter("a") + 2)
    a*gamma(a + 1) + gamma(a + 1)
    """
    if is_integer(x) and x < 1:
        raise UndecidedError(f"gamma({x}) is a pole, which another factor may cancel")
    origin = x - (steps := integer_part(x))
    unit = 1 if origin == 1 else Atom(f"gamma({origin})", "gamma", (origin,), gamma).value
    return rising(origin, steps) * unit


def power(base: Scalar, exponent: Scalar) -> Scalar:
    """
    >>> from dfinite.rings.parameters import parameter
    >>> power(fmpq(6), 2 * parameter("a") + 1)
    6*(2**a)**2*(3**a)**2
    """
    if is_integer(exponent):
        return base ** int(exponent)
    if not base:
        if isinstance(exponent, Parametric):
            raise UndecidedError(f"0**({exponent}) depends on the sign of the exponent")
        return base ** (1 if exponent > 0 else -1)
    total: Scalar = fmpq(1)
    for factor, multiplicity in _split(base):
        for c, monomial in _addends(exponent * multiplicity):
            whole = int(c.floor()) if monomial == 1 else 0
            total *= factor**whole
            if c != whole:
                unit = monomial / c.q
                text = f"{_bracketed(factor)}**{_bracketed(unit)}"
                total *= Atom(text, "power", (factor, unit), power).value ** int(
                    ((c - whole) * c.q).p
                )
    return total


def applied(name: str, *arguments: Scalar) -> Scalar:
    """One of SymPy's functions, by its name. Nothing is known of its value."""
    text = f"{name}({', '.join(map(str, arguments))})"
    return Atom(text, name, arguments, partial(_reapplied, name)).value


def scalar_of(expression: Any) -> Scalar:
    """An expression in parameters. What is not rational in them is made of atoms."""
    import sympy

    if expression.is_Rational:
        return fmpq(int(expression.p), int(expression.q))
    if expression.is_Symbol:
        return parameter(expression.name)
    if isinstance(expression, sympy.Poly):
        return scalar_of(expression.as_expr())
    if expression in (sympy.pi, sympy.E):
        return Atom(str(expression), "constant").value
    if expression is sympy.I:
        return power(fmpq(-1), fmpq(1, 2))
    name = type(expression).__name__
    is_function = expression.is_Function and getattr(sympy, name, None) is type(expression)
    if not (expression.is_Add or expression.is_Mul or expression.is_Pow or is_function) or not all(
        isinstance(x, sympy.Expr) for x in expression.args
    ):
        raise InputError(f"{excerpt(expression)} is not an exact expression in parameters")
    parts = [scalar_of(x) for x in expression.args]
    if expression.is_Add or expression.is_Mul:
        return reduce(add if expression.is_Add else mul, parts)
    if expression.is_Pow:
        if expression.exp.is_Integer:
            budget.require("degree", abs(int(expression.exp)), "an exponent")
        try:
            return power(*parts)
        except ZeroDivisionError:
            raise InputError(f"{excerpt(expression)} divides by zero") from None
    if name == "exp":
        return power(E, parts[0])
    if name in ("gamma", "factorial"):
        return gamma(parts[0] + (name == "factorial"))
    return applied(name, *parts)


def _reapplied(name: str, *arguments: Scalar) -> Scalar:
    if any(isinstance(x, Parametric) for x in arguments):
        return applied(name, *arguments)
    raise UndecidedError(f"{applied(name, *arguments)} is not known to be rational")


def _split(base: Scalar) -> list[tuple[Scalar, int]]:
    if isinstance(base, Parametric):
        scale = fmpq(base.top.primitive()[0], base.bottom.primitive()[0])
        return [(base / scale, 1), *_split(scale)]
    sides = ((abs(base.p), 1), (base.q, -1))
    primes = [(fmpq(p), s * int(e)) for m, s in sides for p, e in m.factor_smooth(_FACTOR_BITS)]
    return [(fmpq(-1), 1)] * (base < 0) + primes


def _addends(x: Scalar) -> Iterator[tuple[fmpq, Scalar]]:
    """x as Σ rational·monomial, where all the monomials have the denominator of x."""
    if not isinstance(x, Parametric):
        yield fmpq(x), fmpq(1)
        return
    content, context = x.bottom.primitive()[0], x.top.context()
    for exponents, c in x.top.terms():
        yield (
            fmpq(c, content),
            Parametric.quotient(context.from_dict({exponents: 1}), x.bottom / content),
        )


def _bracketed(x: Scalar) -> str:
    return text if (text := str(x)).isalnum() else f"({text})"


def is_free(*values: object) -> bool:
    """Whether the only atoms are parameters, so that what is not zero here is not zero."""
    atoms = (x for value in values if isinstance(value, OverParameters) for x in value.atoms)
    return all(atom.head == "symbol" for atom in atoms)


def _outermost_root(x: Any) -> tuple[int, Scalar, int] | None:
    """The position in the context, the radicand and the degree of a root that is in no other."""
    generators = enumerate(x.generators(), 2) if isinstance(x, OverParameters) else ()
    roots = [
        (len(atom.text), i, atom.arguments[0], int(atom.arguments[1].q))
        for i, atom in generators
        if atom.head == "power" and isinstance(atom.arguments[1], fmpq) and x.top.degrees()[i] > 0
    ]
    return max(roots, key=lambda row: row[:2])[1:] if roots else None


def norm(x: Any) -> Any:
    """The product of the conjugates of a number or a polynomial, up to a non-zero scalar."""
    while root := _outermost_root(x):
        i, radicand, degree = root
        one = x.top.context().constant(1)
        s = Parametric(x.top.context().gen(i), one)
        relation = (s**degree - radicand + 0 * x.numer()).top
        name = x.top.context().names()[i]
        top: fmpz_mpoly = x.top.project_to_context(relation.context()).resultant(relation, name)
        x = type(x).quotient(top, relation.context().constant(1))
    return x


def vanishes(x: Scalar) -> bool:
    """Whether x is zero once the powers of its roots are reduced."""
    if isinstance(x, Parametric) and not norm(x.denom()):
        raise UndecidedError(f"it is not known whether {x.denom()} is zero")
    while isinstance(x, Parametric) and (found := _reduced(x.numer())) != x:
        x = found
    return not x


def is_zero(x: Scalar) -> bool:
    """As `vanishes`, but False is a proof too: `UndecidedError` if atoms may be related."""
    if vanishes(x):
        return True
    factors = norm(x.numer()) if isinstance(x, Parametric) else x
    if factors and (is_free(factors) or len(factors.top) == 1):
        return False
    raise UndecidedError(f"it is not known whether {excerpt(x)} is zero")


def _reduced(x: Scalar) -> Scalar:
    generators = enumerate(x.generators(), 2) if isinstance(x, Parametric) else ()
    for i, atom in generators:
        if atom.head == "power" and isinstance(exponent := atom.arguments[1], fmpq):
            rest, digits, context = x.top, [], x.top.context()
            while rest:
                rest, low = divmod(rest, context.gen(i) ** exponent.q)
                digits.append(Parametric.quotient(low, context.constant(1)))
            if digits[1:]:
                return horner(digits, atom.arguments[0])
    return x
