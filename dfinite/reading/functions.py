"""The power series of a formula in x: an expression, an equation, or a `HolonomicFunction`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from math import factorial
from typing import TYPE_CHECKING, Any

from flint import fmpq

from dfinite.errors import InputError, excerpt
from dfinite.holonomic.sequences import Series
from dfinite.holonomic.unrolling import require_reachable
from dfinite.ore.operands import indexed, is_sympy
from dfinite.ore.operators import DifferentialOperator
from dfinite.reading.formulas import explicit_series, functional_equation, line_of_formula
from dfinite.reading.lines import Line
from dfinite.reading.parameters import constant_of, provisos
from dfinite.reading.series.differential import SequenceReader, initial_value_problem
from dfinite.reading.series.equations import FunctionalEquation
from dfinite.reading.series.special_values import series_provisos
from dfinite.reading.values import NoValueError, Values, with_values
from dfinite.rings.atoms import is_integer
from dfinite.rings.numbers import bounded_exponent, is_exact, whole
from dfinite.rings.parameters import Assignment, stated
from dfinite.syntax import tree
from dfinite.syntax.clauses import Clause
from dfinite.syntax.place import Subexpression

if TYPE_CHECKING:
    from dfinite.reading.scaled import ScaledSeries


@with_values()
def series_of(source: Any, variable: Any, initial: Any) -> Series | ScaledSeries:
    if hasattr(source, "annihilator"):
        if initial is not None:
            raise InputError("a HolonomicFunction carries its own initial conditions")
        return _of_holonomic(source)
    line = line_of_formula(source, variable, series=True)
    clause = main_clause(line)
    x = line.series_variable(clause)
    if (explicit := explicit_series(line, clause)) is not None and (
        initial is None or not line.series_name(clause)
    ):
        if initial is not None:
            raise InputError("initial values go with an equation, not with an expression")
        line.require_all_used()
        return _of_expression(explicit, x, line.sequence_of)
    equation = functional_equation(line, clause)
    line.require_all_used()
    if initial is not None:
        pairs = (_coefficient(equation.name, *pair) for pair in indexed(initial))
        equation = replace(equation, given={k: line.given.put(c) for k, c in pairs})
    if x in equation.parameters:
        raise InputError(f"an initial value cannot hold the variable {x}")
    if min(equation.given, default=0) < 0:
        raise InputError(f"a power series has no coefficient of {x}^{min(equation.given)}")
    return _of_equation(equation)


def main_clause(line: Line) -> Clause:
    clause = next((clause for clause in line.main if clause.heading), line.main[0])
    if not clause.heading:
        raise clause.sides[0].place.error("this is about a sequence, not a function")
    return clause


@with_values()
def _of_expression(node: tree.Node, x: str, sequence_of: SequenceReader) -> Series | ScaledSeries:
    def again(values: Assignment) -> Series | ScaledSeries:
        try:
            special = tree.at_values(node, values)
        except ZeroDivisionError:
            raise InputError(f"the formula has no value at {stated(values)}") from None
        return _of_expression(special, x, sequence_of)

    f = _solving(*initial_value_problem(node, x, sequence_of), tree.is_guessed(node))
    return _remembering(f, again, node, x) if tree.parameters_in(node) else f


@with_values()
def _of_equation(equation: FunctionalEquation) -> Series | ScaledSeries:
    if equation.linear and equation.linear[1] is None:
        f = _solving(equation.linear[0], dict(equation.given), zero=True)
    else:
        f = equation.function().series().marked(tree.is_guessed(equation.written))
    if not equation.parameters or not all(map(is_exact, equation.given.values())):
        return f
    x = tree.Symbol(equation.written.place, equation.x)
    solution = tree.Composite(x.place, equation.name, x, equation.function())
    return _remembering(f, lambda values: _of_equation(equation.subs(values)), solution, x.name)


def _remembering(
    f: Series | ScaledSeries, again: Callable[[Assignment], Any], node: tree.Node, x: str
) -> Series | ScaledSeries:
    """The series of the tree, which `subs` will read again."""
    if isinstance(f, Series):
        term = tree.Operation(node.place, node, x, "coefficient", tree.Integer(node.place, 0))
        sentences = provisos(term, x) + series_provisos(term)
        f.read_from(again, " ".join(sentences).removesuffix(".") or None)
    return f


def _solving(
    operator: DifferentialOperator,
    initial: dict[int, Any],
    guessed: bool = False,
    *,
    zero: bool = False,
) -> Series | ScaledSeries:
    """With `zero`, the series 0 keeps the operator, which then says why there is no other."""
    if all(map(is_exact, initial.values())):
        return Series(operator if zero or any(initial.values()) else [1], initial, guessed=guessed)
    from dfinite.reading.scaled import ScaledSeries

    return ScaledSeries.solving(operator, initial, guessed)


def initial_number(value: Any) -> Any:
    """A number, with parameters or not, or an irrational number of SymPy's."""
    if not is_sympy(value) or value.free_symbols:
        return constant_of(value)
    from dfinite.syntax.sympy_trees import SympyReader

    try:
        return Values().number(SympyReader()(value))
    except NoValueError:
        raise InputError(f"{excerpt(value)} is not a number") from None


def _coefficient(name: str, key: Any, value: Any) -> tuple[int, Any]:
    """The one that an exponent, y(0) or y(x).diff(x, k).subs(x, 0) gives."""
    if not is_sympy(key) or key.is_Number:
        return whole(key, "an index"), initial_number(value)
    import sympy

    unknown = sympy.Function(name)
    if str(key.func) == name and key.args == (0,):
        return 0, initial_number(value)
    if isinstance(key, sympy.Subs) and key.point == (0,) and key.expr.is_Derivative:
        k = bounded_exponent(key.expr.derivative_count)
        if str(key.expr) == str(unknown(*key.variables).diff(*key.variables, k)):
            return k, initial_number(value) / factorial(k)
    raise InputError(f"{excerpt(key)} is not the value at 0 of {name} or of a derivative")


def holonomic_operator(function: Any) -> DifferentialOperator:
    from dfinite.rings.sympy_forms import rational_function

    place, ring = Subexpression.of(function), function.annihilator.parent.base
    rows = [
        rational_function(ring.to_sympy(p), function.x) for p in function.annihilator.listofpoly
    ]
    if None in rows:
        raise place.unsupported(f"a coefficient must be a rational function of {function.x} over Q")
    return DifferentialOperator(rows)


def _of_holonomic(function: Any) -> Series | ScaledSeries:
    place = Subexpression.of(function)
    if function.x0 != 0 or function.y0 is None:
        raise place.unsupported("it needs initial conditions")
    if isinstance(function.y0, dict):
        (exponent, coefficients), *others = function.y0.items()
        if others or not is_integer(initial_number(exponent)) or exponent < 0:
            raise place.unsupported("it is not given as one power series at 0")
        require_reachable(int(exponent))
        given = [*[fmpq()] * int(exponent), *map(initial_number, coefficients)]
    else:
        given = [initial_number(c) / factorial(k) for k, c in enumerate(function.y0)]
    return _solving(holonomic_operator(function), dict(enumerate(given)), zero=True)
