"""The first-order system of a model: enough for a reader to compute its terms."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from dfinite.printing.dialects import PYTHON
from dfinite.printing.document import (
    Assignment,
    Block,
    Declaration,
    Document,
    Sentence,
    Style,
    listed,
    plain,
    say,
    show,
)
from dfinite.printing.equations import sympifiable_constant
from dfinite.printing.formulas import (
    Formula,
    combination,
    factored,
    linear,
    literal,
    name,
    node,
    number,
    power,
    product,
    quotient,
    total,
)
from dfinite.printing.models import laurent, meaning, model_object
from dfinite.printing.notation import DEFAULT_NOTATION, letters_of, spare_letters
from dfinite.printing.provisos import exclusions
from dfinite.printing.tables import table_of
from dfinite.proof.constant_term import Terms
from dfinite.proof.normal_form import NormalForm
from dfinite.reading.models import ConstantTermModel, Model, usual_variables
from dfinite.rings.laurent import Exponent
from dfinite.rings.parameters import Parametric, Scalar
from dfinite.rings.polynomials import cleared, polynomial_of

SCREEN = 2000


def provisos(form: NormalForm) -> list[Sentence]:
    """The values of the parameters at which the system divides by zero."""
    entries = [c for row in (*form.step.values(), *form.output_rows()) for c in row.values()]
    return list(
        exclusions(
            {c.denom(): 1 / c.denom() for c in entries if isinstance(c, Parametric)}.values()
        )
    )


def excluded_object(form: NormalForm) -> dict[str, object]:
    return {"excluded": plain(said[0])} if (said := provisos(form)) else {}


class SystemWriter:
    """The moments are numbered from 1. Their letters give way to those that are taken."""

    def __init__(self, model: Model, form: NormalForm, style: Style) -> None:
        self.model, self.form, self.style = model, form, style
        self.notation = (style.notation or DEFAULT_NOTATION).apart_from(model.parameters)
        taken = letters_of([*model.parameters, self.notation.name, self.notation.variable])
        self.variables = usual_variables(form.problem.variables, taken)
        if isinstance(model, ConstantTermModel) and not (style.system or style.form == "json"):
            self.variables = model.variables
        taken |= letters_of(self.variables)
        letters = []
        for choices in ("Sst", "mMfg", "bBq", "cCd", "ijl", "dDp", "AMB", "jlr"):
            letters.append(letter := next(x for x in spare_letters(choices) if x not in taken))
            taken.add(letter)
        self._s, self._m, self._b, self._c, self._i, d, a, j = map(name, letters)
        self._table_letters = d, a, self._i, j
        self._a, self._n = name(self.notation.name), name(self.notation.variable)
        self._place = {beta: i for i, beta in enumerate(form.basis, 1)}

    def document(self) -> Document:
        remarks = [say("Proved for every index. Here {}.", meaning(self.model, self.notation))]
        if self.style.system:
            return Document(self._code(), remarks, parameters=self.model.parameters)
        body, moments = self.statement(), self.definitions()
        if self.style.summarise and sum(len(plain(x)) for x in (*body, *moments)) > SCREEN:
            words = "A first-order system of {} moments. dfinite.export gives it in full."
            body, moments = [say(words, len(self._place)), *provisos(self.form)], []
        return Document(body, [*remarks, *moments], parameters=self.model.parameters)

    def statement(self) -> list[Sentence]:
        """The equations, the count and the initial values."""
        counted = self._a if self._index() == self._n else self._c
        count = node("=", node("apply", counted, self._n), self._count())
        equations = [*map(self._equation, self.form.basis), count]
        scope, values = node(">=", self._n, 0), self._initial()
        if self.style.typeset:
            *others, last = equations
            blocks = [say("For {},", scope), *(show("{},", x) for x in others)]
            blocks += [
                show("{}" + ("," if values else "."), last),
                *(say("with {}.", x) for x in values),
            ]
        else:
            blocks = [show("{}", x, place="flush") for x in equations]
            blocks.append(say("for {}{}", scope, say(", with {}", *values) if values else ""))
        if counted != self._a:
            blocks.append(self._terms())
        return [*blocks, *provisos(self.form)]

    def tabled(self) -> list[Block] | None:
        """The `statement` with its equations as one table, if that is as narrow as a page."""
        form, n, following = self.form, self._n, linear(1, self._n, 1)
        d, a, i, j = self._table_letters
        columns = [node("=", j, 1) if k == 1 else number(k) for k in self._place.values()]
        table = [[i, node("apply", node("subscript", d, i), n), *columns]]
        for beta, row in form.step.items():
            pivot = polynomial_of([1 + form.degrees[beta], 1])
            left, *entries = cleared([pivot, *(polynomial_of([c]) for c in form.dense(row))])
            table.append(
                [number(self._place[beta]), factored(left, n), *(number(p[0]) for p in entries)]
            )
        if not (self._place and (block := table_of(table, self.style))):
            return None
        m_i, m_j = (node("subscript", self._m, x) for x in (i, j))
        left_side = product([table[0][1], node("apply", m_i, following)], "multiple")
        entry = node("subscript", a, node("index pair", i, j))
        summand = product([entry, node("apply", m_j, n)], "multiple")
        right = product([following, node("Sum", summand, j, 1, len(columns))], "multiple")
        counted = self._a if self._index() == n else self._c
        count = node("=", node("apply", counted, n), self._count())
        return [
            say("For {},", node(">=", n, 0)),
            show("{},", count),
            say(
                "where {}, with {}, and {} and {} from this table.",
                node("=", left_side, right),
                *self._initial(),
                table[0][1],
                entry,
            ),
            block,
            *[self._terms()] * (counted != self._a),
            *provisos(form),
        ]

    def definitions(self) -> list[Sentence]:
        """What the moments are. The terms can be computed without knowing that."""
        if not self._place:
            return []
        i = self._i if self.style.typeset else literal("_" + self._i.text)
        moment = node("apply", node("subscript", self._m, i), self._n)
        term = product([node("subscript", self._b, i), power(self._s, self._n)], "multiple")
        opening = say("The moment {} is the constant term of {}, where", moment, term)
        basis = [
            node("=", node("subscript", self._b, i), self._laurent(b))
            for i, b in enumerate(self.form.basis.values(), 1)
        ]
        steps = node("=", self._s, self._laurent(self.form.problem.steps.terms()))
        if not self.style.typeset:
            return [opening, *(show("{}", x) for x in (steps, *basis))]
        return [opening, show("{},", steps), show("{}.", listed(basis))]

    def _laurent(self, terms: Terms) -> Formula:
        return laurent(terms.items(), self.variables)

    def _moment(self, beta: Exponent, argument: Formula | int) -> Formula:
        return node("apply", node("subscript", self._m, self._place[beta]), argument)

    def _sum(self, row: Iterable[tuple[Exponent, Scalar]], shift: int) -> Formula:
        n = linear(1, self._n, shift)
        terms = sorted(row, key=lambda pair: self._place[pair[0]])
        return combination((number(c), self._moment(beta, n)) for beta, c in terms)

    def _equation(self, beta: Exponent) -> Formula:
        """Without denominators."""
        nu, row = self.form.degrees[beta], self.form.step[beta]
        pivot = polynomial_of([1 + nu, 1] if nu else [1])
        left, *entries = cleared([pivot, *(polynomial_of([c]) for c in row.values())])
        right = self._sum(zip(row, (p[0] for p in entries), strict=True), 0)
        following = linear(1, self._n, 1)
        if nu and row:
            right = _scaled(following, right)
        left_side = product([factored(left, self._n), self._moment(beta, following)], "multiple")
        return node("=", left_side, right)

    def _count(self) -> Formula:
        terms: list[Formula] = []
        for k, row in enumerate(self.form.output_rows()):
            if row:
                *entries, q = cleared([polynomial_of([c]) for c in (*row.values(), 1)])
                inner = self._sum(zip(row, (p[0] for p in entries), strict=True), k)
                top, bottom = (node("factorial", linear(1, self._n, j)) for j in (0, k))
                scale = quotient(top, product([number(q[0]), bottom], "multiple"))
                term = _scaled(scale if k else quotient(number(1), number(q[0])), inner)
                terms += term.parts if term.head == "sum" else [term]
        return total(terms)

    def _initial(self) -> list[Sentence]:
        """One sentence, or none if there is no moment."""
        given = self.form.initial()
        restarted = {beta for beta, n in given if n}
        stated = [
            node("=", self._moment(beta, n), number(c))
            for (beta, n), c in given.items()
            if c or beta in restarted
        ]
        values: list[object] = [*stated]
        if len(stated) < len(given):
            which = "the other moments" if stated else "all the moments"
            values.append(say("{} 0 at {}", which, node("=", self._n, 0)))
        return [listed(values, " and ")] if values else []

    def _index(self) -> Formula:
        return linear(self.form.problem.period, self._n, self.form.problem.residue)

    def _terms(self) -> Sentence:
        """From the counts at all lengths to a(n)."""
        a, head = self._a, self.form.problem.head
        rule = node("=", node("apply", a, self._n), node("apply", self._c, self._index()))
        if not head:
            return say("Then {}.", rule)
        first = [node("=", node("apply", a, k), number(c)) for k, c in enumerate(head)]
        scope = node(">=", self._n, len(head))
        return say("Then {} for {}, and {}.", rule, scope, listed(first))

    def _tables(self) -> dict[str, list[object]]:
        form, dense = self.form, self.form.dense
        given = form.initial()
        return {
            "step": [
                [dense(form.step[beta]) for beta in form.basis],
                [dense({beta: -form.degrees[beta]}) for beta in form.basis],
            ],
            "output": [*map(dense, form.output_rows())],
            "initial": [given[beta, 0] for beta in form.basis],
            "later": [[self._place[beta] - 1, n, c] for (beta, n), c in given.items() if n],
        }

    def _code(self) -> list[Block]:
        def formula(x: object) -> Formula:
            return node("list", *map(formula, x)) if isinstance(x, list) else number(x)  # type: ignore[arg-type]

        tables, variables = self._tables(), dict.fromkeys(self.variables, "variable")
        comments = {
            "step": "A0 and A1, by rows: m(n+1) = A0 m(n) + A1 m(n+1)/(n+1) for n >= 0.",
            "output": "The rows w0, w1, ...: c(n) is the sum over k of wk m(n+k) n!/(n+k)!.",
            "initial": "The vector m(0).",
            "later": "Where a step divides by 0: the moment's place from 0, n, and the value.",
        }
        basis = node("list", *map(self._laurent, self.form.basis.values()))
        about = say("The vector m(n) holds the constant terms of these times S^n.")
        index = node("apply", name("c"), self._index())
        return [
            Declaration(variables),
            Assignment("steps", self._laurent(self.form.problem.steps.terms()), say("S.")),
            Assignment("basis", basis, about),
            *(
                Assignment(key, formula(table), say(comments[key]))
                for key, table in tables.items()
                if table or key != "later"
            ),
            say("Then {}.", node("=", node("apply", self._a, self._n), index)),
            *self._head(),
            *provisos(self.form),
        ]

    def _head(self) -> Iterator[Block]:
        if head := self.form.problem.head:
            comment = say("The first terms, at which that would have a negative argument.")
            yield Assignment("first_terms", node("list", *map(number, head)), comment)

    def data(self) -> dict[str, object]:
        def text(x: object) -> object:
            return [*map(text, x)] if isinstance(x, list) else sympifiable_constant(x)

        problem, tables = self.form.problem, self._tables()
        given = self.form.initial().items()
        return {
            "status": "proved",
            "kind": "system",
            "variables": self.variables,
            "S": PYTHON(self._laurent(problem.steps.terms())),
            "basis": [PYTHON(self._laurent(b)) for b in self.form.basis.values()],
            **{key: text(tables[key]) for key in ("step", "output", "initial")},
            "later": [
                {"moment": self._place[beta] - 1, "index": n, "value": text(c)}
                for (beta, n), c in given
                if n
            ],
            "head": text([*problem.head]),
            "period": self.model.period,
            "residue": self.model.residue,
            **excluded_object(self.form),
            "model": model_object(self.model),
        }


def _scaled(factor: Formula, x: Formula) -> Formula:
    """A number goes in front of the factor."""
    sign, size = (number(-1), x.parts[0]) if x.head == "minus" else (number(1), x)
    if size.head == "multiple":
        return product([sign, *size.parts[:-1], factor, size.parts[-1]], "multiple")
    return product([factor, x], "multiple")
