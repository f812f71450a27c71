"""The one door for formulas: text, SymPy or a `Recurrence` becomes statements about a sequence."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from math import factorial, prod
from typing import Any

from flint import fmpq, fmpz_poly

from dfinite import budget
from dfinite.errors import DFiniteError, InputError, UndecidedError, UnsupportedError, excerpt
from dfinite.holonomic.base import PowerSeries
from dfinite.holonomic.conversions import coefficient_recurrence, free_indices
from dfinite.holonomic.sequences import Recurrence
from dfinite.ore.operands import is_sympy
from dfinite.ore.operators import ShiftOperator
from dfinite.reading.definitions import Definition, InitialValues, own_offset
from dfinite.reading.lines import Line, integer, names_in
from dfinite.reading.parameters import Given, constant_of
from dfinite.reading.series.equations import FunctionalEquation
from dfinite.reading.statements import Statement, relation_of
from dfinite.reading.values import NoValueError, PastTheEndError, with_values
from dfinite.rings.atoms import is_free
from dfinite.rings.numbers import position, scalar, whole
from dfinite.rings.parameters import parameters_of
from dfinite.syntax import tree
from dfinite.syntax.clauses import Clause, parse_clauses
from dfinite.syntax.prose import Prose
from dfinite.syntax.tree import Node, Relation, terms_in
from dfinite.syntax.vocabulary import CONSTANTS, SERIES_VARIABLES

# So many terms show whether two readings, or two formulas for one sequence, differ.
_COMPARED = 24


@dataclass(frozen=True)
class Formula:
    """A formula with the other sequences that it names. It goes wherever a formula does.

    Args:
        source: The formula, as text or a SymPy expression.
        define: A list of formulas such as "A000108(n) = C(2n,n)/(n+1)", or a dict from each name to
            a formula, a `Recurrence`, a `Series`, or terms. Each may use those before it.
        values: Numbers for parameters, such as `{"a": 2}`. They are put in before anything is read.

    Example:
        >>> from dfinite import Formula, sequence
        >>> sequence(Formula("b(n+1) - b(n)", {"b": "G.f.: 1/(1-3x)"})).terms(4)
        [2, 6, 18, 54]
    """

    source: Any
    define: Mapping[str, Any] | Iterable[Any] = ()
    values: Mapping[Any, Any] | None = None


def is_formula(value: object) -> bool:
    return isinstance(value, str | Formula) or is_sympy(value)


def with_given(source: Any, given: Given, define: Any = ()) -> Any:
    """A formula, a sequence or a model, with the other sequences and the values of parameters."""
    if isinstance(source, Formula):
        own = Given({**given, **(source.values or {})})
        own.used = given.used
        return replace(source, values=own)
    if is_formula(source):
        return Formula(source, define, given)
    return given.put(source) if hasattr(source, "parameters") else source


def at_values(source: Any, values: Mapping[Any, object] | None) -> Any:
    """The same for a call with one input, which must have all the parameters that are named."""
    if not (given := Given(values)):
        return source
    source = with_given(source, given)
    if isinstance(source, Formula):
        return replace(source, values=dict(source.values or {}))
    given.require_used()
    return source


def line_of_formula(
    source: object, variable: Any = None, *, about_sequence: bool = True, series: bool = False
) -> Line:
    """The clauses of a formula, sorted by what they are about.

    Unless it is `about_sequence`, a name such as fibonacci is never the unknown. With `series`, a
    formula that has no heading is a generating function.
    """
    tables: dict[str, tree.Table] = {}
    given = Given(source.values if isinstance(source, Formula) else None)
    if isinstance(source, Formula):
        tables, source = _tables(source.define, given), source.source
    if isinstance(source, str):
        if not isinstance(variable, str | None):
            raise InputError("a formula given as text names its own variable")
        prose = Prose(source)
        prose.series |= series
        clauses = parse_clauses(prose)
        return Line(
            clauses, tables, variable, about_sequence, series or prose.is_equation, prose, given
        )
    from dfinite.holonomic.sympy_functions import with_definitions
    from dfinite.rings.sympy_forms import expression_of, require_distinct_names, variable_of
    from dfinite.syntax.sympy_trees import SympyReader

    read, expression = SympyReader(), with_definitions(expression_of(source), given.put, variable)
    require_distinct_names(expression, variable)
    symbols = [x for x in expression.free_symbols if str(x) not in given]
    if isinstance(variable, str):
        variable = next((x for x in symbols if str(x) == variable), None)
    # Among several letters, an index or the limit of a sum shows the variable.
    if variable is not None or not symbols[1:]:
        variable = variable or next(iter(symbols[: not symbols[1:]]), None)
        variable = read.name(variable_of(expression, variable, "x" if series else "n"))
    node = read(expression)
    sides = [node.left, node.right] if isinstance(node, Relation) else [node]
    if len(sides) == 1 and any(term.name not in tables for term in terms_in(node)):
        sides.append(tree.Integer(node.place, 0))
    return Line([Clause(sides)], tables, variable, about_sequence, series, None, given)


@with_values()
def claims_of(
    source: object, *, about_sequence: bool = True, wide: bool = False, variable: Any = None
) -> list[Statement]:
    """All that a formula asserts. With `wide`, an infinite sum has its other reading.

    >>> [claim.start for claim in claims_of("a(n) = 2a(n-1) for n > 0. G.f.: 1/(1-2x).")]
    [1, None]
    """
    if isinstance(source, Recurrence | ShiftOperator):
        return [statement_of(source)]
    line = line_of_formula(source, variable, about_sequence=about_sequence)
    claims = list(_claims(line))
    try:
        return [_finished(claim, line, wide) for claim in claims]
    except UnsupportedError:
        # An open sum of an identity may end in another of its letters.
        letters = () if about_sequence or variable else {x for c in claims for x in c.parameters}
        for letter in sorted(letters):
            with suppress(InputError, UnsupportedError):
                return claims_of(source, about_sequence=False, wide=wide, variable=letter)
        if not about_sequence and (found := as_series(source, claims)):
            return found
        raise


@with_values()
def as_series(source: object, claims: list[Statement]) -> list[Statement]:
    """An identity in x, such as Σ xᵏ/k! = exp(x), as one between power series, if it may be one."""
    if any(c.is_estimate for c in claims):
        return []
    if all(c.variable in SERIES_VARIABLES and not terms_in(c.written) for c in claims):
        with suppress(DFiniteError):
            line = line_of_formula(source, about_sequence=False, series=True)
            if not line.main[1:] and not line.main[0].conditions:
                return [_finished(c, line, False) for c in _coefficient_claims(line, line.main[0])]
    return []


def constants_of(source: object, about_sequence: bool = False) -> list[list[Node]] | None:
    """The sides of each clause, if the formula has no variable.

    >>> len(constants_of("sum(1/k^2, k=1..oo) = zeta(2) = pi^2/6")[0]), constants_of("2^n")
    (3, None)
    """
    try:
        line = line_of_formula(source, about_sequence=about_sequence)
    except DFiniteError:
        return None
    return line.constants()


def is_function_of_x(source: object) -> bool:
    """Whether it is a bare expression such as exp(x), in a letter that is usual for a series."""
    line = line_of_formula(source)
    if line.main[1:] or line.main[0].sides[1:] or line.main[0].heading:
        return False
    letters = {x.name for x in tree.free_symbols(line.main[0].sides[0])} - {*CONSTANTS, *line.given}
    return bool(letters) and letters <= {*SERIES_VARIABLES}


@with_values()
def statement_of(
    source: object,
    variable: Any = None,
    *,
    wide: bool = False,
    given: Mapping[int, fmpq] | None = None,
) -> Statement:
    """The one statement that defines the sequence of a formula.

    Terms that are `given` from outside choose among the solutions of an equation for a series.

    >>> statement = statement_of("b_m = sum(C(m,k)^2, k=0..m) for m > 0")
    >>> statement.name, statement.variable, statement.start
    ('b', 'm', 1)
    """
    if isinstance(source, Recurrence):
        initial = tuple((index, scalar(term)) for index, term in source.initial.items())
        remarks = (f"{source.remark}.",) if source.remark else ()
        written = relation_of(source.operator)
        return Statement(written, "a", "n", source.valid_from, initial, remarks=remarks)
    if isinstance(source, ShiftOperator):
        if not source:
            raise InputError("every coefficient of the recurrence is zero")
        return Statement(relation_of(source), "a", "n")
    line = line_of_formula(source, variable)
    first, *others = (_finished(x, line, wide) for x in _definitions(line, given))
    for other in others:
        _require_agreement(first, other)
    return first


def definition_of(
    source: object,
    initial: InitialValues | None = None,
    offset: int = 0,
    valid_from: int | None = None,
    variable: Any = None,
) -> Definition:
    """That of a formula. Its terms come with no note, so an infinite sum must have one reading."""
    given, values = None, Given(source.values if isinstance(source, Formula) else None)
    # Whoever made a `Given` may have other uses for it.
    shared = isinstance(source, Formula) and isinstance(source.values, Given)
    source = replace(source, values=values) if isinstance(source, Formula) else source
    if initial is not None and isinstance(initial, Iterable) and not isinstance(initial, str):
        if isinstance(initial, Mapping):
            initial = {key: values.put(constant_of(term)) for key, term in initial.items()}
        else:
            initial = [values.put(constant_of(term)) for term in initial]
        pairs = initial.items() if isinstance(initial, Mapping) else enumerate(initial, offset)
        with suppress(InputError):
            given = {position(index, "an index"): scalar(term) for index, term in pairs}
    statement = statement_of(source, variable, given=given)
    if not shared:
        values.require_used()
    offset = offset or own_offset(statement)
    if values and given and valid_from is None and statement.start is None:
        # A coefficient may vanish at these values, which must not move the equation's first index.
        with suppress(DFiniteError):
            general = statement_of(replace(source, values=None), variable)  # type: ignore[type-var]
            if general.equation and general.equation.operator.order:
                valid_from = min(given) - general.equation.lowest_shift
    a = Definition(statement, initial, offset, valid_from)
    if (doubtful := statement.ended_by_convention) is None:
        return a
    cause = "the sum ends only if a binomial with a negative top is 0; give its limits"
    if statement.wide:
        raise doubtful.place.unsupported(cause)
    b = Definition(replace(statement, wide=True), initial, offset, valid_from)
    with suppress(NoValueError):
        if any(a.term(m) != b.term(m) for m in range(a.start, a.start + _compared(statement))):
            raise doubtful.place.error(
                "this sum depends on whether a binomial with a negative top is 0; give its limits"
            )
    return a


def _compared(statement: Statement) -> int:
    return _COMPARED // 3 if statement.parameters else _COMPARED


def _finished(statement: Statement, line: Line, wide: bool) -> Statement:
    """SymPy's sums run on through binomials with a negative top, and those of text do not."""
    remarks = (*line.remarks, *statement.remarks)
    statement = replace(statement, wide=wide == line.is_text, remarks=remarks, offset=line.offset)
    statement.readings  # noqa: B018  A sum that nothing ends is refused now.
    return statement


def _claims(line: Line) -> Iterator[Statement]:
    if coupled := line.coupled():
        yield coupled
        return
    for group in line.groups():
        if group[0].heading:
            yield from _series_claims(line, group[0])
        elif len(group) > 1:
            yield from line.by_cases(group, claim=True)
        else:
            yield from line.equations(group[0])


def _definitions(line: Line, given: Mapping[int, fmpq] | None) -> Iterator[Statement]:
    if coupled := line.coupled():
        yield coupled
        return
    if not (exact_ones := [clause for clause in line.main if not clause.estimate]):
        raise line.main[0].sides[0].place.error("an estimate does not define a sequence")
    partial = [clause for clause in exact_ones if line.is_partial(clause, exact_ones)]
    for clause in exact_ones:
        if clause.heading:
            yield from _series_definitions(line, clause, given)
        elif not any(clause is case for case in partial):
            yield from line.equations(clause)
        elif clause is partial[0]:
            yield from line.by_cases(partial, claim=False)
    line.require_all_used()


def _require_agreement(first: Statement, other: Statement) -> None:
    """A further formula on the line defines nothing, but it must not say something else."""
    a = Definition(first, offset=first.offset or 0)
    scope = replace(a.scope, unknown=tree.Table(a.offset, a.term, a.recurrence), _cache={})
    start = other.first_within(a.offset) if other.lines else 0
    start = other.past_given(start) if other.start is None else max(start, other.start)
    for n in range(start, start + _compared(first) // 2):
        with suppress(NoValueError):
            gap = replace(scope, variable=other.variable).values(n).number(other.difference)
            if gap != 0 and is_free(gap):
                raise other.written.right.place.error(
                    f"this is a second equation, which the first contradicts at "
                    f"{other.variable} = {n}; give one"
                )


def _weight(heading: str, n: Node) -> Node:
    """The term of index n over the coefficient of xⁿ."""
    weights = {"egf": tree.Call(n.place, "factorial", (n,)), "lgf": n}
    return weights.get(heading, tree.Integer(n.place, 1))


def _index(series: Node, x: str) -> tree.Symbol:
    taken = {x, *tree.parameters_in(series)}
    return tree.Symbol(series.place, tree.unused("k", taken) if "n" in taken else "n")


def _coefficients(line: Line, heading: str, series: Node, x: str) -> Statement:
    n = _index(series, x)
    term = tree.Operation(series.place, series, x, "coefficient", n)
    right = term if heading == "gf" else tree.times(_weight(heading, n), term)
    written = Relation(series.place, tree.Term(series.place, line.name, n), "=", right)
    start = 1 if heading == "lgf" else None
    return Statement(written, line.name, n.name, start, line.initial(), heading=heading)


def _explicit(line: Line, clause: Clause) -> list[Statement] | None:
    """Those of G.f.: F = G = 1 + 2x + …, or of Σ w(n)·a(n)·xⁿ = F. None for an equation."""
    x, name = line.series_variable(clause), line.series_name(clause)
    sides = [line.in_series(side, x, name) for side in clause.sides]
    shown = [side for side in sides if isinstance(side, tree.Call) and side.function == "dots"]
    sides = [side for side in sides if side not in shown]
    unknown = tree.Term(clause.sides[0].place, name or "", tree.Symbol(clause.sides[0].place, x))
    sums = [found for side in sides if (found := _generating_sum(side, line.name, x))]
    formulas = [x for x in sides if x != unknown and not any(x is total for total, _ in sums)]
    if any(terms_in(side) for side in formulas) or len(sums) > 1:
        return None
    statements = [_coefficients(line, clause.heading, side, x) for side in formulas]
    for total, term in sums:
        n = tree.Symbol(total.place, total.variable)
        rights = (tree.Operation(f.place, f, x, "coefficient", term[1]) for f in formulas)
        start = (
            integer(total.lower, "the lower limit")
            if not isinstance(total.lower, tree.Open)
            else None
        )
        statements = [
            Statement(
                Relation(total.place, term[0], "=", right),
                line.name,
                n.name,
                start,
                line.initial(),
                heading="gf",
                lowest=start,
            )
            for right in rights
        ]
    for first_terms in shown:
        *terms, last = tree.children(first_terms)
        order = last if isinstance(last, tree.Call) and last.function == "order" else None
        polynomial = tree.Add(first_terms.place, (*terms, *([] if order else [last])))
        statement = _coefficients(line, clause.heading, polynomial, x)
        top = line.degree(order.arguments[0], x) - 1 if order else line.degree(polynomial, x)
        degree = tree.Integer(polynomial.place, top)
        within = Relation(degree.place, degree, ">=", tree.Symbol(degree.place, statement.variable))
        if not sums:
            remark = f"The terms that are written out end with that of exponent {top}."
            statements.append(replace(statement, condition=within, remarks=(remark,)))
    if not statements:
        raise clause.sides[0].place.error("the generating function is named, but not given")
    return statements


def explicit_series(line: Line, clause: Clause) -> Node | None:
    """The first expression that a clause gives for its function, if it is not an equation."""
    statements = _explicit(line, clause) or []
    if statements and statements[0].condition is None:
        with suppress(UndecidedError):
            for other in statements[1:]:
                _require_agreement(statements[0], other)
    whole = (statement.right for statement in statements if statement.condition is None)
    parts = (part for right in whole for part in tree.walk(right, into_sums=False))
    return next((part.body for part in parts if isinstance(part, tree.Operation)), None)


def _generating_sum(node: Node, name: str, x: str) -> tuple[tree.Sum, tuple[Node, Node]] | None:
    """Σ t(n)·x^e(n), where t holds the sequence; with t and e."""
    if not isinstance(node, tree.Sum) or not isinstance(node.upper, tree.Open):
        return None
    pairs = tree.factors_of(node.body)
    powers = [(part, sign) for part, sign in pairs if tree.depends_on(part, x)]
    rest = [
        p if sign > 0 else tree.Reciprocal(p.place, p)
        for p, sign in pairs
        if not tree.depends_on(p, x)
    ]
    match powers:
        case [(tree.Power(base=tree.Symbol(), exponent=tree.Symbol(name=k) as exponent), 1)]:
            if k == node.variable and any(term.name == name for term in terms_in(node.body)):
                return node, (tree.times(*rest) if rest[1:] else rest[0], exponent)
    return None


def _series_claims(line: Line, clause: Clause) -> Iterator[Statement]:
    explicit = _explicit(line, clause)
    yield from _coefficient_claims(line, clause) if explicit is None else explicit


def _coefficient_claims(line: Line, clause: Clause) -> Iterator[Statement]:
    """An equation between series says that each coefficient of its two sides is the same."""
    x, name = line.series_variable(clause), line.series_name(clause)

    def summed(node: Node) -> Node | None:
        if not isinstance(node, tree.Term) or node.name != name:
            return None
        argument = tree.rewritten(node.index, summed)
        k = tree.Symbol(node.place, tree.unused("k", names_in(argument)))
        term = tree.over(tree.Term(node.place, line.name, k), _weight(clause.heading, k))
        body = tree.times(term, tree.Power(node.place, argument, k))
        first = tree.Integer(node.place, max(clause.lowest, int(clause.heading == "lgf")))
        return tree.Sum(node.place, body, k.name, first, tree.Open(node.place))

    first, *others = (
        tree.rewritten(line.in_series(side, x, name), summed) for side in clause.sides
    )
    if not others:
        raise first.place.error("a generating function cannot be given by its own terms alone")
    n = _index(tree.Add(first.place, (first, *others)), x)
    values = line.coefficients(name or "")
    initial = {k: c * _scale(clause.heading, k) for k, c in values.items()} | dict(line.initial())
    remark = f"Here {n.name} is the exponent of {x}, and the sides are those of its coefficient."
    for other in others:
        left, right = (tree.Operation(f.place, f, x, "coefficient", n) for f in (first, other))
        written = Relation(first.place, left, "=", right)
        pairs = tuple(sorted(initial.items()))
        yield Statement(
            written, line.name, n.name, None, pairs, remarks=(remark,), heading=clause.heading
        )


def _scale(heading: str, k: int) -> int:
    return factorial(k) if heading == "egf" else k if heading == "lgf" else 1


def functional_equation(
    line: Line, clause: Clause, given: Mapping[int, fmpq] | None = None
) -> FunctionalEquation:
    """That of a clause which is not explicit, with the coefficients that are known."""
    x, name = line.series_variable(clause), line.series_name(clause)
    left, right = (
        line.in_series(side, x, name)
        for side in (*clause.sides, tree.Integer(clause.sides[0].place, 0))[:2]
    )
    if name is None or any(term.name != name for term in terms_in(tree.minus(left, right))):
        raise left.place.unsupported("the equation is not solved for its generating function")
    terms = dict(line.initial()) if given is None else given
    known = {
        k: c / _scale(clause.heading, k)
        for k, c in terms.items()
        if k >= 0 and _scale(clause.heading, k)
    }
    known |= dict.fromkeys(range(clause.lowest), fmpq())
    written = Relation(left.place, left, "=", right)
    return FunctionalEquation(written, name, x, line.sequence_of, line.coefficients(name) | known)


def _series_definitions(
    line: Line, clause: Clause, given: Mapping[int, fmpq] | None
) -> Iterator[Statement]:
    if (explicit := _explicit(line, clause)) is not None:
        if not (whole := [statement for statement in explicit if statement.condition is None]):
            raise clause.sides[0].place.error("dots cannot be filled in; write every term")
        yield from (*whole, *(x for x in explicit if x.condition is not None))
        return
    equation = functional_equation(line, clause, given)
    if not equation.given and equation.linear and equation.linear[1] is None:
        polynomials = coefficient_recurrence(equation.linear[0].polynomials())
        if free_indices(polynomials) and clause.heading != "lgf":
            # Nothing chooses a solution, so this is the recurrence of them all.
            yield every_solution(equation, polynomials, clause.heading)
            return
    x = tree.Symbol(equation.written.place, equation.x)
    series = tree.Composite(x.place, equation.name, x, equation.function())
    yield _coefficients(line, clause.heading, series, x.name)


def every_solution(
    equation: FunctionalEquation, polynomials: list[fmpz_poly], heading: str
) -> Statement:
    """The recurrence of the terms, from the `polynomials` of that of the coefficients."""
    count, egf = len(polynomials), heading == "egf"
    operator = ShiftOperator(
        prod((fmpz_poly([j, 1]) for j in range(i + 1, count) if egf), start=p)
        for i, p in enumerate(polynomials)
    )
    return Statement(relation_of(operator), "a", "n", heading=heading, equation_of_series=equation)


def _tables(define: Mapping[str, Any] | Iterable[Any], values: Given) -> dict[str, tree.Table]:
    if isinstance(define, str) or is_sympy(define):
        define = [define]
    pairs = define.items() if isinstance(define, Mapping) else ((None, x) for x in define)
    tables: dict[str, tree.Table] = {}
    for name, source in pairs:
        if (
            isinstance(source, tuple)
            and len(source) == 2
            and isinstance(source[0], str)
            and not name
        ):
            name, source = source
        try:
            own, table = _table(source, tables, values)
        except InputError as error:
            raise InputError(f"in the definition of {name or excerpt(source)}, {error}") from None
        if not (name := name or own):
            raise InputError(f"{excerpt(source)} has no name; write it as b(n) = ... or b=FORMULA")
        tables[str(name)] = table
    return tables


def _table(
    source: Any, earlier: dict[str, tree.Table], values: Given
) -> tuple[str | None, tree.Table]:
    if isinstance(source, tree.Table):
        return None, source
    if isinstance(source, Recurrence | PowerSeries):
        series: Any = source
        a = source if isinstance(source, Recurrence) else series.series().recurrence
        return None, tree.Table.of(values.put(a))
    if is_formula(source):
        a = definition_of(
            source if isinstance(source, Formula) else Formula(source, earlier, values)
        )
        if not a.is_explicit:
            a.term(max([a.offset + a.order - 1, a.offset, *a.given]))
        recurrence = cache(lambda: a.recurrence(late=True))
        named = not a.statement.bare and not a.statement.heading
        return a.name if named else None, tree.Table(
            a.offset, a.term, recurrence, a.statement.guessed, None, a.parameters
        )
    if hasattr(source, "first_index"):
        source = dict(enumerate(source.values, source.first_index(None)))
    if not isinstance(source, Iterable):
        raise InputError(f"{excerpt(source)} is not a formula, a sequence or a list of terms")
    return None, table_of_terms(source, 0, values)


def table_of_terms(
    terms: Iterable[object], offset: int = 0, values: Given | None = None
) -> tree.Table:
    """A list that starts at `offset`, or a mapping from indices to terms."""
    pairs = terms.items() if isinstance(terms, Mapping) else enumerate(terms, offset)
    given: dict[int, fmpq] = {}
    for index, value in pairs:
        value = constant_of(value)
        given[whole(index, "an index")] = values.put(value) if values else value
        budget.require("terms", len(given), "the number of terms")
    if not given or max(given) - min(given) >= len(given):
        raise InputError("the terms must be one or more, at consecutive indices")

    def term(index: int) -> fmpq:
        if index not in given:
            raise PastTheEndError
        return given[index]

    return tree.Table(
        min(given), term, no_recurrence, False, len(given), tuple(parameters_of(*given.values()))
    )


TERMS_ALONE = "terms alone prove nothing"


def no_recurrence() -> Recurrence:
    raise UndecidedError(TERMS_ALONE)
