"""A recurrence with its range, its initial values and its named coefficients."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from flint import fmpq

from dfinite.errors import excerpt
from dfinite.holonomic.equation import Equation
from dfinite.ore.operators import ShiftOperator
from dfinite.reading.explicit import Arithmetic, Explicit, as_number, as_rational
from dfinite.reading.linear import Scope
from dfinite.rings.rational_function import ZERO
from dfinite.syntax import tree
from dfinite.syntax.clauses import parse_formula
from dfinite.syntax.tree import Node, Relation, symbols_in, terms_in


def parse_recurrence(text: str) -> Equation:
    """A linear recurrence, in plain text, LaTeX or the style of a computer algebra system.

    >>> equation = parse_recurrence("(k+1) c_k = (4k-2) c_{k-1} for k > 0, c_0 = 1")
    >>> equation.operator.order, equation.valid_from, equation.initial
    (1, 0, ((0, 1),))
    """
    parts = sorted_clauses(parse_formula(text))
    scope = _scope(parts.main, parts.definitions)
    equation = equation_of(parts.main, scope)
    start = parts.start(scope)
    return replace(
        equation,
        valid_from=None if start is None else start + equation.lowest_shift,
        initial=parts.initial(scope),
    )


@dataclass(frozen=True)
class Clauses:
    """The main equation, those that define its coefficients, its range and its initial values."""

    main: Relation
    definitions: dict[str, Relation]
    ranges: list[Relation]
    values: list[tuple[tree.Term, Node]]

    def start(self, scope: Scope) -> int | None:
        """The least value of the variable, if a range is given."""
        return _start(self.ranges, scope)

    def initial(self, scope: Scope) -> tuple[tuple[int, fmpq], ...]:
        return _initial(self.values, scope)


def sorted_clauses(clauses: Sequence[Node]) -> Clauses:
    ranges, values, equations = [], [], []
    for clause in clauses:
        if not isinstance(clause, Relation):
            hint = "; add '= 0' after it, or 'a(n) =' before" if len(clauses) == 1 else ""
            raise clause.place.error(f"this is not an equation{hint}")
        if clause.sign != "=":
            ranges.append(clause)
        elif isinstance(clause.left, tree.Term) and not symbols_in(clause.left):
            values.append((clause.left, clause.right))
        else:
            equations.append(clause)
    if not equations:
        raise clauses[0].place.error("there is no equation between terms such as a(n) and a(n+1)")
    return Clauses(*_recurrence_among(equations), ranges, values)


def _recurrence_among(equations: list[Relation]) -> tuple[Relation, dict[str, Relation]]:
    """The recurrence, and the equations p(n) = … that define its coefficients."""
    main = max(equations, key=lambda equation: min(len(terms_in(equation)), 2))
    used = {term.name for term in terms_in(main)}
    definitions: dict[str, Relation] = {}
    for equation in equations:
        if equation is main:
            continue
        match equation.left:
            case tree.Term(name=name, index=tree.Symbol()) if (
                name in used and len(used) > 1 and not terms_in(equation.right)
            ):
                used.remove(name)
                definitions[name] = equation
            case _:
                raise equation.place.error("this is a second equation; give one recurrence")
    return main, definitions


def _scope(main: Relation, definitions: dict[str, Relation]) -> Scope:
    terms = [term for term in terms_in(main) if term.name not in definitions]
    if not terms:
        raise _no_sequence(main)
    indexed = next((term for term in terms if symbols_in(term.index)), None)
    if indexed is None:
        raise terms[0].place.error("an index must be a variable plus or minus an integer")
    scope = Scope(indexed.name, symbols_in(indexed.index)[0].name)
    values: dict[str, Explicit] = {}
    for name, definition in definitions.items():
        own = replace(scope, variable=symbols_in(definition.left)[0].name)
        values[name] = own.explicit(definition.right, "a coefficient")
    return replace(scope, definitions=values)


def _no_sequence(main: Relation) -> Exception:
    """A name that lacks its index once is read as a variable everywhere."""
    symbols, text = symbols_in(main), main.place.text
    after = [text[s.place.offset + len(s.name) :][:1] for s in symbols]
    called = [s.name for s, sign in zip(symbols, after, strict=True) if sign in ("(", "[")]
    for symbol, sign in zip(symbols, after, strict=True):
        if called[:1] == [symbol.name] and sign not in ("(", "["):
            return symbol.place.error(f"{excerpt(symbol.name)} has no index here")
    return main.place.error("the equation has no term of a sequence, such as a(n)")


def equation_of(main: Relation, scope: Scope) -> Equation:
    """The equation alone. `InputError` if it is not a linear recurrence."""
    form = scope.linear(tree.Add(main.place, (main.left, tree.Negative(main.place, main.right))))
    coefficients = {shift: value for shift, value in form.items() if shift is not None and value}
    if not coefficients:
        raise main.place.error("the terms of the sequence cancel")
    lowest, arithmetic = min(coefficients), Arithmetic(main.place)
    operator = ShiftOperator(
        as_rational(arithmetic.shifted(coefficients.get(shift, []), -lowest)) or ZERO
        for shift in range(lowest, max(coefficients) + 1)
    )
    rest = arithmetic.shifted(form.get(None, []), -lowest)
    return Equation(
        operator,
        tuple(replace(term, rational=-term.rational) for term in rest),
        lowest_shift=lowest,
        name=scope.sequence,
        variable=scope.variable,
    )


def _start(ranges: Sequence[Relation], scope: Scope) -> int | None:
    if not ranges:
        return None
    first, *others = ranges
    if others:
        raise others[0].place.error("this is a second range; give one")
    if first.left != tree.Symbol(first.place, scope.variable):
        raise first.place.error(f"a range is a lower bound, such as {scope.variable} >= 2")
    return _integer(first.right, scope, "the bound") + (first.sign == ">")


def _initial(
    values: Sequence[tuple[tree.Term, Node]], scope: Scope
) -> tuple[tuple[int, fmpq], ...]:
    given: dict[int, fmpq] = {}
    for term, right in values:
        if term.name != scope.sequence:
            raise term.place.error(
                f"this is a value of {excerpt(term.name)}, "
                f"but the sequence is {excerpt(scope.sequence)}"
            )
        value = _number(right, scope, "an initial value")
        if given.setdefault(_integer(term.index, scope, "the index"), value) != value:
            raise term.place.error("this term already has another value")
    return tuple(sorted(given.items()))


def _number(node: Node, scope: Scope, what: str) -> fmpq:
    value = None if terms_in(node) or symbols_in(node) else as_number(scope.explicit(node, what))
    if value is None:
        raise node.place.error(f"{what} must be a rational number")
    return value


def _integer(node: Node, scope: Scope, what: str) -> int:
    if (value := _number(node, scope, what)).q != 1:
        raise node.place.error(f"{what} must be an integer")
    if value.height_bits() > 63:
        raise node.place.error(f"{what} is too large")
    return int(value.p)
