"""The grammar of a statement: equations and conditions, parted by punctuation or prose."""

from dataclasses import dataclass, field, replace
from itertools import islice

from dfinite.errors import InputError
from dfinite.syntax import ambiguity, tree
from dfinite.syntax.expressions import Expressions
from dfinite.syntax.names import name_sequences
from dfinite.syntax.prose import Prose
from dfinite.syntax.tokens import Token, tokenize
from dfinite.syntax.tree import Node, Relation, Term, symbols_in
from dfinite.syntax.vocabulary import BRACKETS, GREEK, RELATIONS

_HEADINGS = ("§gf", "§egf", "§lgf")
_MARKS = (
    ",",
    ";",
    "§.",
    "§where",
    "§then",
    "§otherwise",
    "§series",
    "§satisfies",
    "§or",
    *_HEADINGS,
)


@dataclass
class Clause:
    """sides[0] = sides[1] = …, or an expression that stands alone, or an estimate.

    It holds where each of the `conditions` does, or if `otherwise` where the clauses before it say
    nothing. It is `auxiliary` after a word such as "where". Its `heading` is "gf", "egf" or "lgf"
    if it is about that generating function, and `subject` is the function that it defines,
    whose exponents start at `lowest`.
    """

    sides: list[Node]
    sentence: int = 0
    estimate: bool = False
    conditions: list[Node] = field(default_factory=list)
    otherwise: bool = False
    auxiliary: bool = False
    heading: str = ""
    subject: Node | None = None
    lowest: int = 0

    @property
    def is_value(self) -> bool:
        """Whether this is a(0) = …, or the same for a derivative or a coefficient."""
        match self.sides:
            case [Term(index=at), _, *_] | [tree.Operation(name="derivative", argument=at), _, *_]:
                return not symbols_in(at) and not self.heading
            case [tree.Operation(name="coefficient", body=Term() | tree.Symbol(), argument=at), _]:
                return not symbols_in(at)
        return False


def parse_clauses(prose: Prose) -> list[Clause]:
    tokens = name_sequences(tokenize(prose), series=prose.series)
    reader = _Clauses(Expressions(tokens, series=prose.series))
    reader.read("end")
    if not reader.clauses:
        if reader.pending.conditions:
            place = reader.pending.conditions[0].place
            raise place.error("an inequality is not checked; there is no equation here")
        raise InputError("the formula is empty")
    reader.close_sentence(last=True)
    return reader.clauses


def parse_formula(text: str) -> tuple[Node, ...]:
    r"""The tree of each equation, or expression that stands alone.

    >>> parse_formula(r"\sum_{k=0}^n \binom nk^2") == parse_formula("sum(C(n,k)^2, k=0..n)")
    True
    """
    rows = (clause.sides for clause in parse_clauses(Prose(text)))
    return tuple(Relation(x.place, x, "=", others[0]) if others else x for x, *others in rows)


class _Clauses:
    """`pending` holds what has been said of the next clause."""

    def __init__(self, parser: Expressions) -> None:
        self.parser, self.clauses = parser, list[Clause]()
        self.pending = Clause([])
        # The last word, and the clause that a condition after it would belong to.
        self.word, self.open = "", list[Clause]()
        # The word before the last condition, and the conditions that begin the sentence.
        self.joined, self.leading = "", list[Node]()
        # What stands before the last "if" or "for".
        self.parted = ""

    def read(self, closing: str) -> None:
        parser = self.parser
        while not parser.take(closing):
            if mark := parser.take(*_MARKS):
                self._mark(mark)
                continue
            if parser.opens_relation() and not self._opens_operand():
                with parser.nested():
                    self.read(BRACKETS[parser.expect(*BRACKETS).kind])
            else:
                self._chain()
            following = parser.peek()
            if not (following.kind in (*_MARKS, closing) or following.fresh or parser.sees("(")):
                raise parser.unexpected("an operator or the end of the clause")

    def _opens_operand(self) -> bool:
        """Whether an operator follows the bracket, as in [n = 3] + 1, so that it is no clause."""
        after = next(islice(self.parser.ahead(), 1, None), None)
        joined = after is not None and not after.fresh and after.kind in ("+", "-", "*", "/", "=")
        return joined and self.parser.sees("[")

    def _mark(self, mark: Token) -> None:
        word = mark.text.lower()
        if word in (".", "then") or mark.kind in _HEADINGS:
            if word != "then" and self.parser.peek().kind != "end":
                self.close_sentence()
            self.pending.auxiliary = False
        if mark.kind in _HEADINGS:
            self.pending.heading = word
        elif word in ("where", "with"):
            self.pending.auxiliary = True
        elif word == "otherwise":
            # It follows its value, or else comes before it.
            last = self.open[-1] if self.open else None
            ends = self.parser.peek().kind in ("end", *_MARKS) or self.parser.peek().fresh
            (last if last and not last.conditions and ends else self.pending).otherwise = True
        before = self.parser.peek(-2)
        if word in ("if", "for", "when"):
            self.parted = "line" if mark.fresh else before.text if before.kind in _MARKS else ""
        if word not in ("all", "series") and (
            mark.kind != "," or self.word not in ("if", "for", "when")
        ):
            self.word = word

    def close_sentence(self, *, last: bool = False) -> None:
        """A heading or a range with no clause after it belongs to those before it."""
        main = [c for c in self.clauses if not c.is_value and not c.auxiliary] or self.clauses
        if self.pending.heading and main and (last or self.pending.subject):
            main[-1].heading, main[-1].subject = self.pending.heading, self.pending.subject
            self.pending.heading, self.pending.subject = "", None
        if self.open and self.pending.conditions and all(map(is_bound, self.pending.conditions)):
            self._spread(self.pending.conditions, self.open[:-1])
            self.open[-1].conditions += self.pending.conditions
            self.pending.conditions = []
        elif last and self.pending.conditions:
            main[-1].conditions += self.pending.conditions
        # In "For n > 0, X and Y", the range is also that of Y.
        for clause in self.open[1:]:
            if not (clause.auxiliary or clause.conditions or clause.otherwise):
                clause.conditions += self.leading
        bounds = list(filter(is_bound, self.leading))
        if bounds and (self.open[0].conditions != bounds or not self.open[-1].otherwise):
            self._spread(bounds, self.open[1:])
        self.pending.sentence += 1
        self.open, self.leading = [], []

    def _spread(self, bounds: list[Node], clauses: list[Clause]) -> None:
        """The range of a sentence is that of each case, unless it has its own."""
        for clause in clauses:
            if not (
                clause.auxiliary or clause.heading or any(map(_limits_size, clause.conditions))
            ):
                clause.conditions += bounds

    def _chain(self) -> None:
        parser = self.parser
        parser.has_relation = False
        if parser.sees("+") and self.open and self.open[-1].conditions:
            raise parser.peek().place.error("this case may be a value or an addend; write it whole")
        if word := parser.take("Eq"):
            if len(pair := parser.arguments()) != 2:
                raise word.place.error("Eq takes two arguments")
            return self._equation(list(pair), [])
        sides, signs = [parser.expression()], []
        while sign := parser.take(*RELATIONS):
            parser.has_relation = True
            signs.append(sign)
            sides.append(parser.expression())
        kinds, first = {sign.kind for sign in signs}, sides[0]
        if not signs and parser.sees("§satisfies"):
            self.pending.subject = first
        elif not signs and isinstance(first, tree.Symbol) and self.word in ("for", "and"):
            # As in "for all n", but not "for primes".
            if first.name[1:] and first.name not in GREEK:
                raise first.place.error("these words are not understood; write them as a formula")
        elif kinds - {"=", "§~"} or (signs and self._is_condition(first)):
            self._condition(parser.compared(sides, signs))
        else:
            self._equation(sides, signs)
        return None

    def _is_condition(self, first: Node) -> bool:
        if isinstance(first, tree.Call) and first.function == "mod":
            return True
        joined = self.word in ("and", "or") and bool(self._owner(first).conditions)
        introduced = self.word in ("if", "for", "when") or (joined and self.word == "or")
        return introduced and not tree.terms_in(first) and not self.pending.heading

    def _owner(self, condition: Node) -> Clause:
        """The clause that a condition belongs to: the last one, unless it has had its own."""
        last = self.open[-1] if self.open else None
        if last is None or last.otherwise or self.pending.conditions:
            return self.pending
        # The range of the sentence leaves room for a case.
        has_room = last.conditions == self.leading and all(map(is_bound, self.leading))
        if has_room and (not self.parted or (self.parted == "," and not _limits_size(condition))):
            return last
        if last.conditions and self.word in ("if", "for", "when") and self._equation_follows():
            return self.pending
        return last

    def _equation_follows(self) -> bool:
        return any(token.kind == "=" for token in self.parser.ahead()) or not self.parser.sees(
            "end"
        )

    def _condition(self, condition: Node) -> None:
        owner = self._owner(condition)
        if owner.conditions:
            previous = owner.conditions[-1]
            earlier = tree.Call(previous.place, "and", ()) if self.joined == "and" else previous
            ambiguity.check_connectives(self.parser, earlier, self.word)
        self.joined = self.word
        if self.word == "or" and owner.conditions:
            condition = tree.Call(condition.place, "or", (owner.conditions.pop(), condition))
        is_case = bool(owner.conditions) and not any(map(_limits_size, owner.conditions))
        if owner is not self.pending and is_case and is_bound(condition) and self.word != "and":
            self._spread([condition], self.open[:-1])
        owner.conditions.append(condition)
        # A lower bound at the end is also that of the equations before it that have none.
        if owner is not self.pending and is_bound(condition):
            for clause in self.open[:-1]:
                same = clause.auxiliary == owner.auxiliary and clause.sides[0] != owner.sides[0]
                if same and not clause.heading and not clause.conditions and len(owner.sides) > 1:
                    clause.conditions.append(condition)
        self.word = ""

    def _equation(self, sides: list[Node], signs: list[Token]) -> None:
        for sign in signs[1:]:
            if sign.kind == "§~":
                raise sign.place.error("an estimate has one sign ~")
        # Mathematica's a[n_] := a[n] = … says the same thing twice.
        if len(sides) == 3 and sides[0] == sides[1] and symbols_in(sides[0]):
            del sides[0]
        estimate = bool(signs) and signs[0].kind == "§~"
        clause = replace(self.pending, sides=sides, estimate=estimate)
        if clause.is_value:
            # What was said of the next equation waits for it.
            self.clauses.append(Clause(sides, clause.sentence))
        else:
            if not self.open:
                self.leading = list(clause.conditions)
            self.clauses.append(clause)
            self.open.append(clause)
            self.pending = Clause([], clause.sentence, auxiliary=clause.auxiliary)
        self.word = ""


def is_bound(condition: Node) -> bool:
    """Whether it is a lower bound, such as n > 1."""
    return (
        isinstance(condition, Relation)
        and ">" in condition.sign
        and isinstance(condition.left, tree.Symbol)
    )


def _limits_size(condition: Node) -> bool:
    """Whether it compares the variable itself, and not only a remainder."""
    relations = (x for x in tree.walk(condition) if isinstance(x, Relation))
    return any(isinstance(side, tree.Symbol) for x in relations for side in (x.left, x.right))
