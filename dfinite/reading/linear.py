"""The meaning of a tree that is linear in the terms of one sequence."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from flint import fmpz_poly

from dfinite.errors import excerpt
from dfinite.reading.explicit import Arithmetic, Explicit, as_line, as_rational, rational
from dfinite.reading.sizes import require
from dfinite.rings.rational_function import ONE, RationalFunction
from dfinite.syntax import tree
from dfinite.syntax.tree import Node

# Σ_i form[i]·a(n+i) + form[None]. A key stays even if its terms cancel.
LinearForm = dict[int | None, Explicit]

_MINUS_ONE: LinearForm = {None: rational(-ONE)}


@dataclass(frozen=True)
class Scope:
    """What the names of a formula stand for. `definitions` are its named coefficients."""

    sequence: str
    variable: str
    definitions: Mapping[str, Explicit] = field(default_factory=dict)

    def linear(self, node: Node) -> LinearForm:
        match node:
            case tree.Term() if node.name not in self.definitions:
                if node.name != self.sequence:
                    raise node.place.error(
                        f"{excerpt(node.name)} is not defined; the sequence is "
                        f"{excerpt(self.sequence)}, and there can be only one"
                    )
                return {self._shift(node): rational(ONE)}
            case tree.Add():
                return self._sum(node, map(self.linear, node.operands))
            case tree.Negative():
                return self._product(node, self.linear(node.operand), _MINUS_ONE)
            case tree.Multiply():
                product = self.linear(node.operands[0])
                for operand in node.operands[1:]:
                    product = self._product(operand, product, self.linear(operand))
                return product
        return {None: self._explicit_atom(node)}

    def explicit(self, node: Node, role: str) -> Explicit:
        """The value of a part in which the sequence has no place; `role` says which part it is."""
        form = self.linear(node)
        if form.keys() != {None}:
            raise node.place.error(f"the equation is nonlinear: the sequence stands in {role}")
        return form[None]

    def _explicit_atom(self, node: Node) -> Explicit:
        arithmetic = Arithmetic(node.place)
        match node:
            case tree.Integer():
                return rational(RationalFunction(node.value))
            case tree.Symbol() if node.name == self.variable:
                return rational(RationalFunction(fmpz_poly([0, 1])))
            case tree.Symbol():
                raise node.place.error(
                    f"{excerpt(node.name)} is a stray symbol: the sequence is "
                    f"{excerpt(self.sequence)} and its variable is {excerpt(self.variable)}"
                )
            case tree.Term():
                return arithmetic.shifted(self.definitions[node.name], self._shift(node))
            case tree.Reciprocal():
                return arithmetic.raised(self.explicit(node.operand, "a denominator"), -1)
            case tree.Power():
                base = self.explicit(node.base, "a power")
                exponent = self.explicit(node.exponent, "an exponent")
                return arithmetic.power(base, *arithmetic.line(exponent, "the exponent"))
            case tree.Call():
                return self._call(node, arithmetic)
        raise node.place.error(
            "a recurrence cannot hold a sum; a sum alone can be verified, "
            "or given to sequence as a SymPy Sum"
        )

    def _call(self, node: tree.Call, arithmetic: Arithmetic) -> Explicit:
        *first, last = (self.explicit(a, "the argument of a function") for a in node.arguments)
        if node.function in ("sqrt", "floor", "bar"):
            raise node.place.error(f"a recurrence cannot hold {node.function}")
        u, v = arithmetic.line(last, "the last argument" if first else "the argument")
        match node.function:
            case "binomial":
                return arithmetic.binomial(first[0], u, v)
            case "rising":
                return arithmetic.rising(first[0], u, v)
            case "double_factorial":
                return arithmetic.double_factorial(u, v)
        return arithmetic.factorial(u, v - 1 if node.function == "gamma" else v)

    def _shift(self, term: tree.Term) -> int:
        line = as_line(self.explicit(term.index, "an index"))
        if line is None or line[0] != 1:
            raise term.place.error(f"an index must be {self.variable} plus or minus an integer")
        require(term.place, "shift", abs(line[1]), "the shift")
        return line[1]

    def _sum(self, node: Node, forms: Iterable[LinearForm]) -> LinearForm:
        parts: dict[int | None, list[Explicit]] = {}
        for form in forms:
            for shift, value in form.items():
                parts.setdefault(shift, []).append(value)
        total = Arithmetic(node.place).total
        return {shift: total(values) for shift, values in parts.items()}

    def _product(self, node: Node, x: LinearForm, y: LinearForm) -> LinearForm:
        if x.keys() != {None}:
            x, y = y, x
        if x.keys() != {None}:
            raise node.place.error("the equation is nonlinear: it multiplies two terms")
        if y.keys() != {None} and as_rational(x[None]) is None:
            raise node.place.error(f"a coefficient must be a rational function of {self.variable}")
        multiply = Arithmetic(node.place).multiply
        return {shift: multiply(x[None], value) for shift, value in y.items()}
