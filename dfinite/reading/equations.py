"""A tree that is linear in the terms of one sequence, as an operator and a right side."""

from dataclasses import dataclass

from dfinite import budget
from dfinite.errors import UndecidedError, UnsupportedError
from dfinite.ore.operators import ShiftOperator
from dfinite.reading.tails import Scope, Tail
from dfinite.reading.values import NoValueError
from dfinite.rings.parameters import is_parametric
from dfinite.rings.rational_function import ONE, ZERO, RationalFunction
from dfinite.syntax import tree
from dfinite.syntax.tree import Node, terms_in

# A rule that is right from here on is right at every index that can be reached.
_ALWAYS = -(10**101)

HEADING_ADVICE = "; if this is about a generating function, start with 'G.f.:'"
NO_TERM = f"the equation has no term, such as a(n){HEADING_ADVICE}"


@dataclass(frozen=True)
class Equation:
    """Σ_i c_i(m)·a(m+i) = right(n), where m = n + lowest_shift, c_0 ≠ 0 and nothing is cancelled.

    n is the variable as it was written. At the `poles`, values of n, a coefficient has no value.
    """

    operator: ShiftOperator
    right: Node
    lowest_shift: int = 0
    poles: frozenset[int] = frozenset()


def line_of(node: Node, variable: str) -> tuple[int, int] | None:
    """The integers u and v of an index u·n + v."""
    if terms_in(node) or any(symbol.name != variable for symbol in tree.free_symbols(node)):
        return None
    tail = Tail(Scope(variable, _ALWAYS))
    try:
        p = tail.polynomial(node)
    except (NoValueError, UndecidedError):
        return None
    if p is None or is_parametric(p) or p.degree() > 1 or p.denom() != 1 or tail.start > _ALWAYS:
        return None
    return int(p[1].p), int(p[0].p)


def written_out(node: tree.Sum, variable: str) -> Node | None:
    """A sum with a fixed number of terms, as those terms."""
    return Tail(Scope(variable, _ALWAYS)).written_out(node, budget.limits().shift)


def equation_of(zero: Node, variable: str) -> Equation:
    """The equation zero = 0. It is refused if it is not a linear recurrence."""
    reader = _Linear(variable)
    shifts, rest = reader(zero)
    if not (shifts := {shift: c for shift, c in shifts.items() if c}):
        what = "the terms of the sequence cancel"
        raise zero.place.error(what if terms_in(zero) else NO_TERM)
    lowest = min(shifts)
    span = range(lowest, max(shifts) + 1)
    operator = ShiftOperator(shifts.get(shift, ZERO).shifted(-lowest) for shift in span)
    right = tree.Negative(zero.place, rest or tree.Integer(zero.place, 0))
    return Equation(operator, right, lowest, frozenset(reader.poles))


class _Linear:
    def __init__(self, variable: str) -> None:
        self.variable, self.scope = variable, Scope(variable, _ALWAYS)
        self.poles: set[int] = set()

    def __call__(self, node: Node) -> tuple[dict[int, RationalFunction], Node | None]:
        """The coefficient of each a(n + shift), and what is left when these terms are 0."""
        if not (terms := terms_in(node)):
            return {}, node
        match node:
            case tree.Term() if len(terms) == 1:
                if (line := line_of(node.index, self.variable)) is None or line[0] != 1:
                    raise node.place.refusal(
                        f"an index must be {self.variable} plus or minus an integer"
                    )
                node.place.require("shift", abs(line[1]), "the shift")
                return {line[1]: ONE}, None
            case tree.Add():
                total: dict[int, RationalFunction] = {}
                rests = []
                for done, (shifts, rest) in enumerate(map(self, node.operands)):
                    budget.report("reading the formula", done, len(node.operands))
                    total |= {s: total[s] + c if s in total else c for s, c in shifts.items()}
                    rests += [rest] if rest else []
                return total, tree.Add(node.place, tuple(rests)) if rests else None
            case tree.Negative():
                shifts, rest = self(node.operand)
                return {s: -c for s, c in shifts.items()}, rest and tree.Negative(node.place, rest)
            case tree.Multiply():
                return self._product(node)
            case tree.Sum():
                if written := written_out(node, self.variable):
                    return self(written)
                raise node.place.unsupported("no recurrence is known for a sum over the sequence")
        roles = {tree.Reciprocal: "a denominator", tree.Power: "a power", tree.Term: "an index"}
        role = roles.get(type(node), "the argument of a function")
        raise terms[isinstance(node, tree.Term)].place.refusal(
            f"the equation is nonlinear: the sequence stands in {role}"
        )

    def _product(self, node: tree.Multiply) -> tuple[dict[int, RationalFunction], Node | None]:
        linear, *others = (operand for operand in node.operands if terms_in(operand))
        shifts, rest = self(linear)
        if others:
            self(others[0])
            raise others[0].place.refusal("the equation is nonlinear: it multiplies two terms")
        factors = [operand for operand in node.operands if operand is not linear]
        if not factors:
            return shifts, rest
        tail = Tail(self.scope)
        try:
            c = tail.rational(tree.times(*factors))
        except UnsupportedError:
            c = None
        except NoValueError:
            raise factors[-1].place.error("this divides by zero, or is a pole") from None
        # A coefficient that is a rational function only from some index on is not one.
        if c is None or tail.settled > _ALWAYS or tail.met:
            raise linear.place.refusal(
                f"a coefficient must be a rational function of {self.variable} over Q"
            )
        self.poles |= tail.poles
        return {s: c * d for s, d in shifts.items()}, rest and tree.times(*factors, rest)
