"""The first-order system of a rational constant term, whose entries are functions of n."""

from __future__ import annotations

from dataclasses import dataclass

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
    renamings,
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
    rational_function,
)
from dfinite.printing.models import expansion, meaning, model_object, ratio
from dfinite.printing.notation import DEFAULT_NOTATION, letters_of, spare_letters
from dfinite.printing.systems import SCREEN
from dfinite.proof.transfer import Row
from dfinite.reading.models import Model, RationalModel, usual_variables
from dfinite.rings.laurent import Exponent
from dfinite.rings.parameters import Scalar
from dfinite.rings.rational_function import RationalFunction
from dfinite.rings.ratios import Ratio


@dataclass(frozen=True)
class Statement:
    """From n = `start` on, with m(start) = `initial`. The `head` holds the terms before that."""

    parameters: tuple[str, ...]
    steps: Ratio
    basis: dict[Exponent, Ratio]
    step: dict[Exponent, Row]
    output: Row
    start: int
    initial: dict[Exponent, Scalar]
    head: list[Scalar]

    def dense(self, row: Row) -> list[RationalFunction]:
        return [RationalFunction(row.entries.get(b, 0), row.denominator) for b in self.basis]


class RationalSystemWriter:
    """The moments are numbered from 1. Their letters give way to those that are taken."""

    def __init__(self, model: Model, system: Statement, style: Style) -> None:
        self.model, self.system, self.style = model, system, style
        self.notation = notation = (style.notation or DEFAULT_NOTATION).apart_from(model.parameters)
        is_code = style.system or style.form == "json"
        self.index = notation.portable_variable if is_code else notation.variable
        taken = letters_of([*system.parameters, notation.name, self.index])
        self.variables = usual_variables(system.steps.size - len(model.parameters), taken)
        if isinstance(model, RationalModel) and not is_code:
            self.variables = model.variables
        taken |= letters_of(self.variables)
        letters = []
        for choices in ("Sst", "mMfg", "bBq", "cCd", "ijl"):
            letters.append(letter := next(x for x in spare_letters(choices) if x not in taken))
            taken.add(letter)
        self._s, self._m, self._b, self._c, self._i = map(name, letters)
        self._a, self._n = name(notation.name), name(self.index)
        self._place = {beta: i for i, beta in enumerate(system.basis, 1)}

    def document(self) -> Document:
        remarks = [say("Proved for every index. Here {}.", meaning(self.model, self.notation))]
        names = self.model.parameters
        if names:
            remarks.append(say("It is not claimed for values at which a step divides by zero."))
        if self.style.system:
            return Document(self._code(), remarks, parameters=names)
        body, moments = self._equations(), self._definitions()
        if self.style.summarise and sum(len(plain(x)) for x in (*body, *moments)) > SCREEN:
            words = "A first-order system of {} moments. dfinite.export gives it in full."
            body, moments = [say(words, len(self._place))], []
        return Document(body, [*remarks, *moments], parameters=names)

    def _moment(self, beta: Exponent, argument: Formula | int) -> Formula:
        return node("apply", node("subscript", self._m, self._place[beta]), argument)

    def _equation(self, left: Formula, row: Row) -> Formula:
        n, entries = self._n, row.entries
        terms = ((factored(entries[b], n), self._moment(b, n)) for b in self._place if b in entries)
        return node(
            "=", product([factored(row.denominator, n), left], "multiple"), combination(terms)
        )

    def _equations(self) -> list[Sentence]:
        system, n = self.system, self._n
        counted = self._a if self.model.period == 1 else self._c
        equations = [
            *(self._equation(self._moment(b, linear(1, n, 1)), r) for b, r in system.step.items()),
            self._equation(node("apply", counted, n), system.output),
        ]
        values = [
            node("=", self._moment(b, system.start), number(c)) for b, c in system.initial.items()
        ]
        values += [
            node("=", node("apply", self._a, k), number(c)) for k, c in enumerate(system.head)
        ]
        scope = node(">=", n, system.start)
        if self.style.typeset:
            blocks = [say("For {},", scope), *(show("{},", x) for x in equations[:-1])]
            blocks.append(show("{}" + ("," if values else "."), equations[-1]))
            blocks += [say("with {}.", listed(values))] if values else []
        else:
            blocks = [show("{}", x, place="flush") for x in equations]
            blocks.append(
                say("for {}{}", scope, say(", with {}", listed(values)) if values else "")
            )
        return blocks + [self._terms(self._c)] * (counted != self._a)

    def _terms(self, c: Formula) -> Sentence:
        length = linear(self.model.period, self._n, self.model.residue)
        rule = node("=", node("apply", self._a, self._n), node("apply", c, length))
        return say("Then {} for {}.", rule, node(">=", self._n, len(self.system.head)))

    def _functions(self) -> list[Formula]:
        """S, and then the basis."""
        basis = [
            ratio(f, self.variables, self.system.parameters) for f in self.system.basis.values()
        ]
        return [ratio(self.system.steps, self.variables, self.model.parameters), *basis]

    def _definitions(self) -> list[Sentence]:
        if not self._place:
            return []
        i = self._i if self.style.typeset else literal("_" + self._i.text)
        moment = node("apply", node("subscript", self._m, i), self._n)
        term = product([node("subscript", self._b, i), power(self._s, self._n)], "multiple")
        words = "The moment {} is the constant term of {}, {}, where"
        letters = [self._s, *(node("subscript", self._b, j) for j in self._place.values())]
        *others, last = (node("=", x, f) for x, f in zip(letters, self._functions(), strict=True))
        return [
            say(words, moment, term, expansion(self.variables)),
            *(show("{}" + "," * self.style.typeset, x) for x in others),
            show("{}" + "." * self.style.typeset, last),
        ]

    def _row(self, row: Row) -> list[Formula]:
        return [rational_function(f, self._n) for f in self.system.dense(row)]

    def _code(self) -> list[Block]:
        system, n = self.system, self.index
        steps, *basis = self._functions()
        matrix = node("list", *(node("list", *self._row(row)) for row in system.step.values()))
        tables = [
            ("basis", basis, f"The vector m({n}) holds the constant terms of these times S^{n}."),
            ("step", [matrix], f"A0, by rows: m({n}+1) = A0 m({n}) for {n} >= {system.start}."),
            ("output", [node("list", *self._row(system.output))], f"w0: c({n}) = w0 m({n})."),
            ("initial", [*map(number, system.initial.values())], f"The vector m({system.start})."),
            ("first_terms", [*map(number, system.head)], "The terms before the system starts."),
        ]
        return [
            *renamings((n, self.notation.variable)),
            Declaration({n: "index", **dict.fromkeys(self.variables, "variable")}),
            Assignment("steps", steps, say("S, {}.", expansion(self.variables))),
            *(Assignment(key, node("list", *x), say("{}", about)) for key, x, about in tables),
            self._terms(name("c")),
        ]

    def data(self) -> dict[str, object]:
        system = self.system
        steps, *basis = map(PYTHON, self._functions())
        return {
            "status": "proved",
            "kind": "system",
            "variables": self.variables,
            "S": steps,
            "basis": basis,
            "step": [[[*map(PYTHON, self._row(row))] for row in system.step.values()]],
            "output": [[*map(PYTHON, self._row(system.output))]],
            "valid_from": system.start,
            "initial": [*map(sympifiable_constant, system.initial.values())],
            "head": [*map(sympifiable_constant, system.head)],
            "period": self.model.period,
            "residue": self.model.residue,
            "model": model_object(self.model),
        }
