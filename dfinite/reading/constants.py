"""Irrational numbers, which SymPy holds. Import this module only when needed."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations
from math import prod
from typing import Any

import sympy
from flint import acb, arb, fmpq, fmpz, fmpz_mpoly_ctx, fmpz_poly
from sympy.core.evalf import PrecisionExhausted
from sympy.functions.special.bessel import AiryBase

from dfinite.errors import UndecidedError, UnsupportedError, excerpt
from dfinite.rings.balls import working_precision
from dfinite.rings.numbers import exact
from dfinite.rings.sympy_forms import number
from dfinite.syntax import tree
from dfinite.syntax.sympy_trees import applied

# Of a field in which SymPy is asked for a minimal polynomial.
_LARGEST_DEGREE = 256


def to_sympy(x: Any) -> Any:
    if isinstance(x, list):
        return [to_sympy(entry) for entry in x]
    return number(x) if isinstance(x, int | fmpq) else x


def value_at(node: tree.Node, arguments: Sequence[Any]) -> Any:
    """SymPy's value of a function, or of a power if there is no function; None if not finite."""
    parts = to_sympy(list(arguments))
    is_power = not isinstance(node, tree.Call | tree.Foreign) or (
        isinstance(node, tree.Call) and node.function == "sqrt"
    )
    if not is_power and isinstance(node, tree.Call):
        # SymPy multiplies out Γ at a half-integer at once, so its size is bounded first.
        for size in (abs(x) for x in arguments if isinstance(x, fmpq)):
            node.place.require("terms", int(size), "an argument")
    try:
        with working_precision(64):
            value = parts[0] ** parts[1] if is_power else applied(node, parts)
    except (ValueError, ZeroDivisionError):
        return None
    if not isinstance(value, sympy.Expr):
        raise node.place.unsupported("it is not a number")
    if value.has(sympy.nan, sympy.zoo) or value.is_infinite:
        return None
    if isinstance(value, sympy.factorial):
        value = value.rewrite(sympy.gamma)
    return exact(value) if value.is_Rational else value


def rational_value(value: Any) -> fmpq | None:
    """A constant as a rational number, or None. For an algebraic one, None is a proof."""
    if not value.is_Rational:
        value = expanded(value if value.has(sympy.hyper) else value.rewrite(sympy.gamma))
    if not value.is_Rational and _is_sum_of_unlike_square_roots(value):
        return None
    if not value.is_Rational and value.is_algebraic:
        minimal = minimal_polynomial(value)
        value = -minimal[0] / minimal[1] if len(minimal) == 2 else value
    return exact(value) if value.is_Rational else None


def minimal_polynomial(value: Any) -> list[Any]:
    """The coefficients, constant term first, for an algebraic number."""
    roots = [power.exp for power in value.atoms(sympy.Pow) if power.exp.is_Rational]
    roots += [f.args[0] / sympy.pi for f in value.atoms(sympy.sin, sympy.cos)]
    if prod(exponent.q for exponent in roots if exponent.is_Rational) > _LARGEST_DEGREE:
        raise UnsupportedError(f"{excerpt(value, 60)} has too many roots to tell what it is")
    if value.has(sympy.CRootOf) and (value.is_Add or value.is_Mul or value.is_Pow):
        return _by_resultant(value)
    with working_precision(64):
        return list(sympy.minimal_polynomial(value, polys=True).all_coeffs()[::-1])


def _by_resultant(value: Any) -> list[Any]:
    """As SymPy does, but with quick values of the roots to choose the factor."""
    y, u, v = fmpz_mpoly_ctx.get(("y", "u", "v")).gens()
    if value.is_Pow:
        p, q = value.exp.p, value.exp.q
        parts, relation = [value.base], y**q - u**p if p > 0 else y**q * u**-p - 1
    else:
        parts, relation = value.as_two_terms(), y - (u + v if value.is_Add else u * v)
    for part, z in zip(parts, (u, v), strict=False):
        row = enumerate(minimal_polynomial(part))
        relation = relation.resultant(sum((int(c) * z**i for i, c in row), 0 * z), str(z))
    rows = ([f[i, 0, 0] for i in range(f.degrees()[0] + 1)] for f, _ in relation.factor()[1])
    factors, digits = [*map(fmpz_poly, rows)], 20
    while factors[1:]:
        with working_precision(4 * (digits := 2 * digits)):
            rough = with_quick_roots(value).evalf(digits + 10, maxn=4 * digits).as_real_imag()
            w, error = acb(*(arb(str(x)) for x in rough)), arb(0, 1) / 10**digits
            factors = [f for f in factors if f(w + acb(error, error) * (1 + abs(w))).contains(0)]
    return [sympy.Integer(int(c)) for c in factors[0].coeffs()]


def _is_sum_of_unlike_square_roots(value: Any) -> bool:
    """Square roots of rationals, no two in a rational ratio, are independent over Q
    (Besicovitch, 1940). So their sum is irrational, unless it is one rational term."""
    squares = [term**2 for term in sympy.Add.make_args(value)]
    if not all(square.is_Rational for square in squares):
        return False
    radicands = [fmpz(square.p * square.q) for square in squares]
    if len(radicands) == 1:
        return not radicands[0].is_square()
    return not any((a * b).is_square() for a, b in combinations(radicands, 2))


def expanded(constant: Any) -> Any:
    """A constant multiplied out, with Γ(4/3) as Γ(1/3)/3."""
    # `expand_func` turns the value of an Airy function into None, and is slow on a series.
    return sympy.expand(
        constant if constant.has(AiryBase, sympy.hyper) else sympy.expand_func(constant)
    )


def inverse(constant: Any) -> Any:
    """With no square root left below the line, so that like terms are seen to be alike."""
    return sympy.radsimp(1 / constant) if constant.is_Add else 1 / constant


def summands(constant: Any) -> list[tuple[Any, Any]]:
    """A number as Σ rational·monomial. The monomials need not be independent over Q."""
    if not constant.is_Rational:
        constant = expanded(constant)
    return [term.as_coeff_Mul() for term in sympy.Add.make_args(constant)]


def by_monomial(values: Mapping[int, Any]) -> dict[Any, dict[int, fmpq]]:
    """The rational values v_m, with all the given keys, for which values = Σ m·v_m."""
    split: dict[Any, dict[int, fmpq]] = defaultdict(lambda: dict.fromkeys(values, fmpq()))
    for key, value in values.items():
        for rational, monomial in summands(value):
            split[monomial][key] += exact(rational)
    return dict(split)


def is_zero(constant: Any) -> bool:
    """Zero by exact algebra, or not zero by twenty digits that two precisions share."""
    if (rational := rational_value(constant)) is not None:
        return not rational
    if _settled(constant) is not None:
        return False
    if sympy.simplify(constant) == 0:
        return True
    raise UndecidedError(f"it is not known whether {excerpt(constant, 60)} is zero")


def sign(constant: Any, *, real: bool) -> int:
    """-1, 0 or 1. Unless it must be `real`, 1 stands for any number that is not zero."""
    if is_zero(constant):
        return 0
    if not real:
        return 1
    if (value := _settled(constant)) is None or not value.is_real:
        raise UndecidedError(f"the sign of {excerpt(constant, 60)} is not known")
    return 1 if value > 0 else -1


def floor(constant: Any) -> int:
    if (rational := rational_value(constant)) is not None:
        return int(rational.floor())
    if (rough := _settled(constant)) is None or not rough.is_real:
        raise UndecidedError(f"the floor of {excerpt(constant, 60)} is not known")
    digits = int(abs(rough)).bit_length() // 3 + 30
    with working_precision(64):
        nearest = int(constant.evalf(digits, maxn=4 * digits + 1000).round())
    return nearest - (sign(constant - nearest, real=True) < 0)


class _QuickRoot(sympy.CRootOf):  # type: ignore[misc]
    def _eval_evalf(self, prec: int, **_options: Any) -> Any:
        return self.eval_approx(prec // 3 + 5)


def with_quick_roots(constant: Any) -> Any:
    """For `evalf`, which otherwise finds a complex `CRootOf` by bisection and takes seconds."""
    roots = constant.atoms(sympy.CRootOf)
    return constant.xreplace({r: _QuickRoot._new(r.poly, r.index) for r in roots})


def _settled(constant: Any) -> Any:
    """A numerical value that is not zero, if two precisions agree on twenty digits of it."""
    size = max((max(abs(x.p), x.q).bit_length() for x in constant.atoms(sympy.Rational)), default=0)
    try:
        # Inside most functions `evalf` tracks no error, and noise changes with the precision.
        with working_precision(64):
            quick = with_quick_roots(constant)
            rough, fine = (quick.evalf(n, strict=True, maxn=1000 + size) for n in (30, 120))
            return fine if (abs(fine) - 10**20 * abs(rough - fine)).is_positive else None
    except PrecisionExhausted:
        return None
