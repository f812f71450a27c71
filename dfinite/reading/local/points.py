"""A point, the side from which x tends to it, and the local parameter t, which is positive."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import Any

import sympy
from flint import fmpz_poly

from dfinite.errors import InputError, excerpt
from dfinite.ore.operands import is_sympy
from dfinite.reading import constants
from dfinite.reading.values import Values, with_values
from dfinite.rings.number_fields import NumberField
from dfinite.rings.sympy_forms import expression_of, number
from dfinite.solve.asymptotics.algebraic_numbers import AlgebraicNumber
from dfinite.syntax import tree
from dfinite.syntax.clauses import parse_formula
from dfinite.syntax.functions import resolved
from dfinite.syntax.vocabulary import INFINITY


@dataclass(frozen=True)
class Point:
    """x = value + sign·t for an algebraic number, and x = sign/t where the value is infinite."""

    value: Any = sympy.S.Zero
    sign: int = 1

    @staticmethod
    def of(at: object, side: str | None = None) -> Point:
        """From a user's arguments."""
        if side not in (None, "left", "right"):
            raise InputError(f"the side is 'left' or 'right', not {excerpt(side)}")
        value = _value(at)
        if value in (sympy.oo, -sympy.oo):
            point = Point(value, 1 if value > 0 else -1)
            if side not in (None, point.side):
                raise InputError(f"x tends to {value} only from the {point.side}")
            return point
        if value.free_symbols or value.has(sympy.Float) or not value.is_algebraic:
            raise InputError(
                f"the point must be an exact algebraic number or infinity, not {excerpt(at)}"
            )
        rational = constants.rational_value(value)
        return Point(value if rational is None else number(rational), -1 if side == "left" else 1)

    @property
    def is_infinite(self) -> bool:
        return bool(self.value.is_infinite)

    @property
    def side(self) -> str:
        return "right" if (self.sign > 0) != self.is_infinite else "left"

    def is_at(self, other: Point) -> bool:
        """Whether the two values are equal, however they are written."""
        if self.is_infinite or other.is_infinite:
            return bool(self.value == other.value)
        return constants.is_zero(self.value - other.value)

    def is_same(self, other: Point) -> bool:
        return self.sign == other.sign and self.is_at(other)

    def __str__(self) -> str:
        return str(self.value) + " from the left" * (self.sign < 0 and not self.is_infinite)

    @cached_property
    def algebraic(self) -> AlgebraicNumber:
        """A finite value as the generator of its field."""
        minimal = constants.minimal_polynomial(self.value)
        field = NumberField(fmpz_poly([int(c) for c in minimal]))
        roots = [AlgebraicNumber(field.generator, i) for i in range(field.degree)]
        for doublings in count():
            if not roots[1:]:
                break
            z = constants.with_quick_roots(self.value).evalf(digits := 30 << doublings)
            gaps = (abs(sympy.sympify(root.numerical(digits)) - z) for root in roots)
            bound = abs(z) / 10 ** (digits - 5)
            roots = [root for root, gap in zip(roots, gaps, strict=True) if gap < bound]
        return roots[0]

    def variable(self, t: tree.Symbol) -> tree.Node:
        """x as a function of t."""
        signed = t if self.sign > 0 else tree.Negative(t.place, t)
        if self.is_infinite:
            return tree.Reciprocal(t.place, signed)
        return tree.plus(signed, tree.Foreign(t.place, self.value, ())) if self.value else signed

    def parameter(self, x: tree.Node) -> tree.Node:
        """t as a function of x."""
        if self.is_infinite:
            t: tree.Node = tree.Reciprocal(x.place, x)
        else:
            t = tree.minus(x, tree.Foreign(x.place, self.value, ()))
        return t if self.sign > 0 else tree.Negative(x.place, t)

    def base(self, x: Any) -> Any:
        """What an expansion is written in, in SymPy: t, or at infinity 1/t."""
        return self.sign * (x if self.is_infinite else x - self.value)


ORIGIN = Point()


def _value(at: object) -> Any:
    if isinstance(at, float) and math.isinf(at):
        return sympy.oo if at > 0 else -sympy.oo
    if isinstance(at, AlgebraicNumber):
        return at.sympy()
    if not isinstance(at, str):
        try:
            value = expression_of(at) if is_sympy(at) else number(at)
        except InputError:
            value = None
        return value if isinstance(value, sympy.Expr) else sympy.nan
    if at.strip().lstrip("+-") in (*INFINITY, "inf", "∞"):
        return -sympy.oo if "-" in at else sympy.oo
    node, *others = (resolved(x, ()) for x in parse_formula(at))
    if others or tree.free_symbols(node) or tree.terms_in(node) or isinstance(node, tree.Relation):
        return sympy.nan
    with with_values():
        return number(Values().number(node))
