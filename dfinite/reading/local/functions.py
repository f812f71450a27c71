"""The expansion of a formula at a point: an expression, an equation, or a `HolonomicFunction`."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from math import factorial
from typing import Any

import sympy

from dfinite.errors import DFiniteError, InputError, UnsupportedError, excerpt
from dfinite.ore.operands import indexed, is_sympy
from dfinite.ore.operators import DifferentialOperator
from dfinite.reading.formulas import explicit_series, functional_equation, line_of_formula
from dfinite.reading.functions import holonomic_operator, initial_number, main_clause
from dfinite.reading.local.expansions import local_value
from dfinite.reading.local.generalised import Generalised, Monomial, constant
from dfinite.reading.local.points import ORIGIN, Point
from dfinite.reading.local.values import LocalSeries, open_monomials
from dfinite.reading.series.equations import FunctionalEquation
from dfinite.reading.series.puiseux import Puiseux
from dfinite.reading.values import with_values
from dfinite.rings.numbers import bounded_exponent, exact, is_exact, whole
from dfinite.rings.polynomials import rational_polynomial
from dfinite.rings.sympy_forms import number
from dfinite.syntax import tree

# The order of a derivative, the point, and the value there.
_Condition = tuple[int, Any, Any]


@with_values()
def expansion_of(
    source: Any,
    variable: Any,
    initial: Any,
    place: Point | None,
    side: str | None,
    refusal: DFiniteError | None,
) -> Any:
    """With no `place`, it is at the point of the initial conditions, or else at 0.

    `refusal` says why it is no power series at 0, and is raised if nothing more can be said.
    """
    if hasattr(source, "annihilator"):
        if initial is not None:
            raise InputError("a HolonomicFunction carries its own initial conditions")
        if refusal and source.x0 == 0 and not isinstance(source.y0, dict):
            raise refusal
        return _of_holonomic(source, place, side).simplest()
    line = line_of_formula(source, variable, series=True)
    clause = main_clause(line)
    x, name = line.series_variable(clause), line.series_name(clause)
    conditions = line.take_conditions(name) if name else []
    explicit = explicit_series(line, clause)
    if explicit is not None and (initial is None or not name):
        if refusal and (conditions or not isinstance(refusal, UnsupportedError)):
            raise refusal
        if initial is not None or conditions:
            raise InputError("initial values go with an equation, not with an expression")
        line.require_all_used()
        inner = (f.place for part in tree.walk(explicit) if (f := _at_variable(part, x)))
        place = place or next(inner, None) or Point.of(0, side)
        return LocalSeries.of_tree(explicit, x, place, line.sequence_of).simplest()
    coefficients = {}
    if initial is not None:
        conditions = []
        for key, value in indexed(initial):
            c = number(line.given.put(initial_number(value)))
            if is_sympy(key) and not key.is_Number:
                conditions.append((*_derivative(name, key), c))
            else:
                coefficients[whole(key, "an index")] = c
    place = _common([at for _, at, _ in conditions], place, side)
    if refusal and place == ORIGIN:
        raise refusal
    if min(coefficients, default=0) < 0:
        raise InputError(f"a power series has no coefficient of exponent {min(coefficients)}")
    for k, _, c in conditions:
        scaled = number(c) * place.sign**k / factorial(k)
        if coefficients.setdefault(k, scaled) != scaled:
            raise InputError(f"the derivative of order {k} has two values")
    equation = functional_equation(line, clause)
    line.require_all_used()
    if any(x == str(s) for c in coefficients.values() for s in c.free_symbols):
        raise InputError(f"an initial value cannot hold the variable {x}")
    return _of_equation(equation, place, coefficients).simplest()


def _at_variable(node: tree.Node, x: str) -> Any:
    """The f of f(x)."""
    f = local_value(node)
    return f if f is not None and tree.children(node)[1] == tree.Symbol(node.place, x) else None


def _derivative(name: str | None, key: Any) -> tuple[int, Any]:
    """The order and the point of y(p) or y(x).diff(x, k).subs(x, p)."""
    if str(key.func) == name and len(key.args) == 1:
        return 0, key.args[0]
    if isinstance(key, sympy.Subs) and len(key.point) == 1 and key.expr.is_Derivative:
        k, (x,) = bounded_exponent(key.expr.derivative_count), key.variables
        if str(key.expr) == str(sympy.Function(name)(x).diff(x, k)):
            return k, key.point[0]
    raise InputError(f"{excerpt(key)} is not a value of {name} or of a derivative")


def _common(points: Iterable[Any], asked: Point | None, side: str | None) -> Point:
    place = asked
    for point in (Point.of(number(value), side) for value in points):
        if point.is_infinite:
            raise UnsupportedError("a limit at infinity is not read as an initial condition")
        if not point.is_at(place := place or point):
            raise UnsupportedError(
                f"a condition is at {point}, and the expansion at {place}; "
                "both must be at one point"
            )
    return place or Point.of(0, side)


def _of_equation(equation: FunctionalEquation, place: Point, given: dict[int, Any]) -> LocalSeries:
    """The solution that is a power series in t, with these coefficients."""
    guessed = tree.is_guessed(equation.written)
    if not equation.linear:
        return _by_translation(equation, place, given)
    operator, rest = equation.linear
    if rest is not None:
        g = LocalSeries.of_tree(rest, equation.x, place, equation.sequence_of)
        return _by_iteration(operator, g, given)
    terms = [(Monomial(sympy.Integer(k)), c) for k, c in given.items()]
    return _determined(operator, place, terms, [sympy.S.Zero], guessed)


def _determined(
    operator: DifferentialOperator,
    place: Point,
    given: list[tuple[Monomial, Any]],
    least: list[Any],
    guessed: bool,
) -> LocalSeries:
    """A sum of power series, each times t to one of the `least` exponents."""
    for m in open_monomials(operator, place):
        gaps = (m.steps_from(Monomial(e), 1) for e in least)
        if any(gap is not None and gap >= 0 for gap in gaps) and not any(
            m.steps_from(other, 1) == 0 for other, _ in given
        ):
            term = m.as_expr(place, place.base(sympy.Symbol("x")))
            raise InputError(
                f"the coefficient of {term} at {place} is not given, "
                "and the equation leaves it open"
            )
    f = LocalSeries.solving(operator, place, given, guessed)
    if f.has_logarithms:
        raise InputError("the given coefficients contradict the equation: they force a logarithm")
    return f


def _by_iteration(
    operator: DifferentialOperator, g: LocalSeries, given: dict[int, Any]
) -> LocalSeries:
    """L(y) + g = 0 at an ordinary point of L, by solving for the highest derivative (Picard)."""
    place, order = g.place, operator.order
    monic = operator.scaled(operator.coefficients[-1] ** -1)
    *factors, side = (
        g.operand(DifferentialOperator([c]))
        for c in (*monic.coefficients[:-1], operator.coefficients[-1] ** -1)
    )
    side = g.operand(g * side)
    if place.is_infinite or not all(f.is_power_series for f in (*factors, side)):
        raise UnsupportedError(f"an equation with a right side must be regular at {place}")
    if missing := [k for k in range(order) if k not in given]:
        raise InputError(f"the derivative of order {missing[0]} at {place} is not given")

    def truncation(size: int) -> Generalised:
        terms = (constant(given[k], size).scaled(1, k) for k in range(order))
        y = start = Generalised.plain(sum(terms, constant(0, size + order)))
        rows, right = [f.truncation(size) for f in factors], side.truncation(size)
        for _ in range(size + order):
            total = right
            for row in rows:
                total, y = total + row * y, y.derivative().scaled(place.sign)
            for _ in rows:
                total = total.integral().scaled(place.sign)
            y = start + total.scaled(-1)
        return y

    f = LocalSeries.from_truncations(side.operator * monic, place, truncation, g.guessed)
    terms = [(Monomial(sympy.Integer(k)), c) for k, c in given.items()]
    return LocalSeries.solving(f.operator, place, [*f.starts, *terms], f.guessed)


def _by_translation(
    equation: FunctionalEquation, place: Point, given: dict[int, Any]
) -> LocalSeries:
    """An algebraic equation, which is solved in t."""
    written, x = equation.written, tree.Symbol(equation.written.place, equation.x)
    plain = all(
        term.index == x if isinstance(term, tree.Term) else not isinstance(term, tree.Operation)
        for term in tree.walk(written)
    )
    known = {k: initial_number(c) for k, c in given.items()}
    if not (plain and place.value.is_Rational and all(map(is_exact, known.values()))):
        raise written.place.unsupported(
            "away from 0, an equation must be linear, or algebraic with rational conditions"
        )
    near = place.variable(x)

    def moved(node: tree.Node) -> tree.Node | None:
        return node if isinstance(node, tree.Term) else near if node == x else None

    f = replace(equation, written=tree.rewritten(written, moved), given=known).function().series()  # type: ignore[arg-type]
    t = rational_polynomial([-exact(place.value), 1]) * place.sign
    operator = DifferentialOperator(
        rational_polynomial(p)(t) * place.sign**i for i, p in enumerate(f.polynomials)
    )
    return LocalSeries.from_truncations(
        operator,
        place,
        lambda n: Generalised.plain(Puiseux.polynomial(f.truncation(n), n)),
        f.guessed,
    )


def _of_holonomic(function: Any, asked: Point | None, side: str | None) -> LocalSeries:
    if function.y0 is None:
        raise UnsupportedError("a HolonomicFunction needs its initial conditions")
    place = _common([function.x0], asked, side)
    if isinstance(function.y0, dict):
        rows = {
            number(initial_number(e)): [*map(initial_number, row)] for e, row in function.y0.items()
        }
        if place.sign < 0:
            raise UnsupportedError("the powers in a HolonomicFunction are those from the right")
    else:
        values = enumerate(map(initial_number, function.y0))
        rows = {sympy.S.Zero: [c * place.sign**k / factorial(k) for k, c in values]}
    operator, given = holonomic_operator(function), dict[Any, Any]()
    for exponent, row in rows.items():
        for k, c in enumerate(row):
            given[exponent + k] = given.get(exponent + k, 0) + number(c)
    # Where two rows overlap, a sum is known only as far as both go.
    for exponent, row in rows.items():
        end = exponent + len(row)
        given = {e: c for e, c in given.items() if not ((e - end).is_Integer and e - end >= 0)}
    terms = [(Monomial(e), c) for e, c in given.items()]
    return _determined(operator, place, terms, list(rows), False)


def operator_of(source: Any, variable: Any) -> tuple[DifferentialOperator, bool]:
    """That of a value or of a homogeneous linear equation, and whether it rests on a guess."""
    if isinstance(source, DifferentialOperator):
        return source, False
    if hasattr(source, "annihilator"):
        return holonomic_operator(source), False
    if getattr(source, "usual_letters", None) == "yx":
        f = source if isinstance(source, LocalSeries) else source.series()
        return f.operator, f.guessed
    with with_values():
        line = line_of_formula(source, variable, series=True)
        clause = main_clause(line)
        found = None if explicit_series(line, clause) else functional_equation(line, clause).linear
    if not found or found[1] is not None or line.values:
        raise InputError(
            "local solutions are those of an operator, or of a linear differential equation with "
            "no right side and no initial values, such as \"x*y'' + y' + x*y = 0\""
        )
    # The answer is written in x, where a letter that was taken for the variable would not show.
    if any(remark.startswith("The variable is") for remark in line.remarks):
        raise InputError(f"say which letter is the variable, as in {line.series_name(clause)}(x)")
    return found[0], False
