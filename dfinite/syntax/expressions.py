"""The grammar of an expression, by recursive descent.

expression = product {("+" | "-") product}
product    = factor {["*" | "/"] factor}
factor     = {"+" | "-"} atom ["!" | "!!"] [("^" | "**") factor]
atom       = number | variable | term | function | sum | bracket | \\frac | \\binom | …
"""

from itertools import islice

from flint import fmpz

from dfinite.syntax import ambiguity, tree
from dfinite.syntax.sum_grammar import SumGrammar
from dfinite.syntax.tokens import Token
from dfinite.syntax.tree import Node
from dfinite.syntax.vocabulary import ARITY, BRACKETS, FUNCTIONS, RELATIONS

_COMMANDS = (r"\frac", r"\binom", r"\sqrt", r"\bar")
_ATOMS = ("number", "variable", "sequence", "function", "sum", *BRACKETS, *_COMMANDS)


class Expressions(SumGrammar):
    # Once a clause has its relation, a line with another one begins the next clause.
    has_relation = False

    def expression(self) -> Node:
        operands = [self._product()]
        while sign := self.take("+", "-"):
            operands.append(self._product(sign))
        return tree.Add(operands[0].place, tuple(operands)) if operands[1:] else operands[0]

    def _product(self, sign: Token | None = None) -> Node:
        operands, after_slash = [self._factor()], False
        while True:
            if operator := self.take("*", "/"):
                after_slash = operator.kind == "/"
            elif self.peek().kind in _ATOMS and not self._begins_clause():
                ambiguity.check_juxtaposition(self, after_slash)
            else:
                break
            factor = self._factor()
            divides = operator is not None and after_slash
            operands.append(tree.Reciprocal(factor.place, factor) if divides else factor)
        product = tree.Multiply(operands[0].place, tuple(operands)) if operands[1:] else operands[0]
        return tree.Negative(sign.place, product) if sign and sign.kind == "-" else product

    def _begins_clause(self) -> bool:
        """Whether a range or an initial value follows with no comma before it."""
        first = self.peek()
        if first.kind == "(" and first.spaced and self.opens_relation():
            return True
        if first.fresh and self.has_relation:
            for token in self.ahead():
                if token.kind in (",", ";") or (token.fresh and token is not first):
                    break
                if token.kind in RELATIONS:
                    return True
        return False

    def _factor(self) -> Node:
        place, negative = self.peek().place, False
        while self.peek().kind in ("+", "-"):
            ambiguity.check_sign(self)
            negative ^= self.expect("+", "-").kind == "-"
        with self.nested():
            node = self._atom()
            if mark := self.take("!", "!!"):
                function = "factorial" if mark.kind == "!" else "double_factorial"
                node = tree.Call(node.place, function, (node,))
            if self.take("^", "**"):
                ambiguity.check_exponent(self, node)
                exponent = self._argument() if self.sees("{") else self._factor()
                if self.previous.kind in ("!", "!!"):
                    raise self.previous.place.error("the ! may be in the exponent or not; add ( )")
                node = tree.Power(node.place, node, exponent)
        return tree.Negative(place, node) if negative else node

    def _atom(self) -> Node:
        token = self.expect(*_ATOMS, what="a number, a name or a bracket")
        place = token.place
        match token.kind:
            case "number":
                return tree.Integer(place, int(fmpz(token.text)))
            case "variable":
                return tree.Symbol(place, token.text)
            case "sequence":
                return self._term(token)
            case "function":
                function, arguments = FUNCTIONS[token.text], self.arguments()
                if len(arguments) != ARITY[function]:
                    count = "one argument" if ARITY[function] == 1 else "two arguments"
                    raise place.error(f"{token.text} takes {count}")
                if function == "ceiling":
                    return tree.ceiling(arguments[0])
                return tree.Call(place, function, arguments)
            case "sum":
                return self._sum_with_limits(token) if self.take("_") else self._sum_call(token)
            case r"\frac":
                return _fraction(self._argument(), self._argument())
            case r"\binom":
                return tree.Call(place, "binomial", (self._argument(), self._argument()))
            case r"\sqrt":
                return tree.Call(place, "sqrt", (self._argument(),))
            case r"\bar":
                if isinstance(variable := self._argument(), tree.Symbol):
                    return tree.Call(place, "bar", (variable,))
                raise place.error("a bar stands only over a variable")
        inside = self._enclosed(token)
        if token.kind == "⌊":
            return tree.Call(place, "floor", (inside,))
        if token.kind == "⌈":
            return tree.ceiling(inside)
        if token.kind == "(" and self.take("_"):
            return tree.Call(place, "rising", (inside, self._subscript()))
        ambiguity.check_group(token, inside)
        return inside

    def _enclosed(self, bracket: Token) -> Node:
        inside = self.expression()
        if bracket.kind == "{" and self.take(r"\over"):
            inside = _fraction(inside, self.expression())
        elif bracket.kind == "{" and self.take(r"\choose"):
            inside = tree.Call(bracket.place, "binomial", (inside, self.expression()))
        self.expect(BRACKETS[bracket.kind])
        return inside

    def _argument(self) -> Node:
        """What TeX takes as an argument: a group, a digit or a letter."""
        if bracket := self.take("{"):
            return self._enclosed(bracket)
        if self.sees("variable") or (self.sees("number") and len(self.peek().text) == 1):
            return self._atom()
        raise self.unexpected("an argument in braces")

    def _subscript(self) -> Node:
        if bracket := self.take("{", "("):
            return self._enclosed(bracket)
        if self.peek().kind not in ("number", "variable"):
            raise self.unexpected("an index")
        index = self._atom()
        ambiguity.check_subscript(self)
        return index

    def arguments(self) -> tuple[Node, ...]:
        brace = self.take("{") if self.sees("{", "(") else None
        bracket = self.expect("(", "[")
        arguments = [self._entry()]
        while self.take(","):
            arguments.append(self._entry())
        self.expect(BRACKETS[bracket.kind])
        if brace:
            self.expect("}")
        return tuple(arguments)

    def _entry(self) -> Node:
        """An argument, which may be a list such as [1/2, -n]."""
        if (bracket := self.peek()).kind not in BRACKETS:
            return self.expression()
        inside = list(self.ahead(1))
        after = next(islice(self.ahead(), 1, None), None)
        listed = bracket.kind in ("[", "{") or any(token.kind == "," for token in inside)
        if not listed or after is None or after.kind != ",":
            return self.expression()
        self.expect(bracket.kind)
        entries = [self.expression()] if inside else []
        while self.take(","):
            entries.append(self.expression())
        self.expect(BRACKETS[bracket.kind])
        return tree.Vector(bracket.place, tuple(entries))

    def _term(self, name: Token) -> Node:
        indices = (self._subscript(),) if self.take("_") else self.arguments()
        if name.text == "C" and len(indices) == 2:
            return tree.Call(name.place, "binomial", indices)
        index = tree.Vector(name.place, indices) if len(indices) > 1 else indices[0]
        return tree.Term(name.place, name.text, index)


def _fraction(top: Node, bottom: Node) -> Node:
    return tree.Multiply(top.place, (top, tree.Reciprocal(bottom.place, bottom)))
