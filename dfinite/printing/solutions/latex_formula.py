"""A closed form, set to fit the page. Importing this imports SymPy."""

from dataclasses import replace

import sympy
from flint import fmpz

from dfinite.printing.latex_lines import ROOM, Piece, fill, number, product, width
from dfinite.printing.solutions.dialects import OVER_ROOTS, Dialect
from dfinite.printing.solutions.expressions import Expr

_LATEX = Dialect("latex")
# What stays whole leaves room for the brackets and the sums that may stand around it.
_WHOLE = ROOM - 5
_LONGEST_SUBSCRIPT = 12.0


def equation_lines(left: str, right: Expr) -> list[str]:
    """The lines of left = right, then those of each polynomial too long to stand under a sum."""
    polynomials = sorted({x.args[1] for x in right.atoms(OVER_ROOTS)}, key=str)
    long = [p for p in polynomials if width(p.name) > _LONGEST_SUBSCRIPT]
    names = {p: sympy.Symbol(rf"P_{{{i}}}(\theta)") for i, p in enumerate(long, 1)}
    lines = fill(_after(f"{left} = ", _pieces(right.xreplace(names))))
    for p, name in names.items():
        lines[-1] += ","
        lines += fill(polynomial_pieces(f"{name.name} = ", p.name))
    return lines


def expression_pieces(lead: str, x: Expr) -> list[Piece]:
    """`lead` and an expression, which is in brackets if it is a sum and follows a minus sign."""
    return _after(lead, _factor(x) if lead.strip() == "-" else _pieces(x))


def polynomial_pieces(lead: str, polynomial: str) -> list[Piece]:
    """`lead` and an expanded polynomial, as `printing.polynomial` gives it."""
    return (
        [Piece(lead + polynomial)]
        if width(polynomial) <= _WHOLE
        else product(lead, [f"({polynomial})"])
    )


def _pieces(x: Expr) -> list[Piece]:
    """Lines break between terms, then between factors, and as a last resort between digits."""
    if len(x.args) < _WHOLE and width(whole := _LATEX(x)) <= _WHOLE:
        return [Piece(whole)]
    if x.is_Add:
        first, *rest = x.as_ordered_terms()
        return [*_pieces(first), *(piece for term in rest for piece in _signed(term))]
    if _is_negative(x):
        return _after("-", _factor(-x))
    if x.is_Integer:
        return list(number("", str(fmpz(x.p))))
    if x.is_Rational:
        return [*_pieces(sympy.Integer(x.p)), *_after("/", _pieces(sympy.Integer(x.q)))]
    if x.is_Mul:
        return _product(x)
    if x.is_Pow:
        return _bracketed(x.base, "^{" + _LATEX(x.exp) + "}")
    if isinstance(x, sympy.Sum | sympy.Product):
        sign = r"\sum" if isinstance(x, sympy.Sum) else r"\prod"
        signs = ("{}_{{{}={}}}^{{{}}} ".format(sign, *map(_LATEX, r)) for r in x.limits[::-1])
        return _after("".join(signs), _factor(x.function))
    if x.func == OVER_ROOTS:
        return _after(rf"\sum_{{{x.args[1].name} = 0}} ", _factor(x.args[0]))
    if isinstance(x, sympy.RisingFactorial):
        return _bracketed(x.args[0], "_{" + _LATEX(x.args[1]) + "}")
    return [Piece(_LATEX(x))]


def _product(x: Expr) -> list[Piece]:
    """Small factors share fractions. A sum comes last, and is in brackets if it is not alone."""
    constant, rest = x.as_coeff_Mul()
    factors = [constant] * (constant != 1) + rest.as_ordered_factors()
    sums = [f for f in factors if isinstance(f, sympy.Sum)]
    groups: list[Expr] = []
    for f in (f for f in factors if f not in sums):
        if groups and not f.has(sympy.Product) and _fit_together(groups[-1], f):
            groups[-1] *= f
        else:
            groups.append(f)
    parts = [_bracketed(g) if g.has(sympy.Product) and not g.is_Pow else _factor(g) for g in groups]
    first, *others = parts + [_pieces(s) if len(sums) == 1 else _bracketed(s) for s in sums]
    for part in others:
        first += _after(r" \times ", part)
    return first


def _fit_together(a: Expr, b: Expr) -> bool:
    if max(len(a.args), len(b.args)) >= _WHOLE or a.has(sympy.Product):
        return False
    # SymPy would multiply a number into a sum.
    return not (a.is_Number and b.is_Add) and width(_LATEX(a * b)) <= _WHOLE


def _is_negative(x: Expr) -> bool:
    return bool(x.as_coeff_Mul()[0] < 0)


def _signed(term: Expr) -> list[Piece]:
    return _after(" - ", _factor(-term)) if _is_negative(term) else _after(" + ", _pieces(term))


def _factor(x: Expr) -> list[Piece]:
    return _bracketed(x) if x.is_Add or _is_negative(x) else _pieces(x)


def _bracketed(x: Expr, script: str = "") -> list[Piece]:
    *body, last = _after(r"\Bigl(", _pieces(x))
    return [*body, replace(last, text=rf"{last.text}\Bigr){script}")]


def _after(lead: str, pieces: list[Piece]) -> list[Piece]:
    first, *rest = pieces
    if width(lead + first.text) > ROOM:
        return [Piece(lead), *pieces]
    return [replace(first, text=lead + first.text), *rest]
