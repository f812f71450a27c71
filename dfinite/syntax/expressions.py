"""The grammar of an expression, by recursive descent.

expression = product {("+" | "-") product}
product    = factor {["*" | "/"] factor}
factor     = {"+" | "-"} atom ["!" | "!!"] [("^" | "**") factor]
atom       = number | variable | term | function | sum | bracket | \\frac | \\binom | …
"""

from dataclasses import replace
from itertools import islice, pairwise

from flint import fmpz

from dfinite import budget
from dfinite.syntax import ambiguity, tree
from dfinite.syntax.sum_grammar import SumGrammar
from dfinite.syntax.tokens import Token
from dfinite.syntax.tree import Node
from dfinite.syntax.vocabulary import ARITY, BRACKETS, FUNCTIONS, RELATIONS

_COMMANDS = (r"\frac", r"\binom", r"\sqrt", r"\bar")
_OPERATORS = (
    "sum",
    "product",
    "integral",
    "diff",
    "piecewise",
    "prefix",
    "§pFq",
    "§reversion",
    "§d/d",
)
_ATOMS = frozenset(
    ["number", "variable", "sequence", "function", *_OPERATORS, *BRACKETS, *_COMMANDS]
)
_SIGNS = {"=": "=", "!=": "!=", ">": ">", ">=": ">=", "<": ">", "<=": ">="}


class Expressions(SumGrammar):
    """In a `series`, a prime is a derivative and brackets around its variable are no floor.

    The variable "" stands for that of the series, which is not known yet.
    """

    # Once a clause has its relation, a line with another one begins the next clause.
    has_relation = False

    def __init__(self, tokens: list[Token], *, series: bool = False) -> None:
        super().__init__(tokens)
        self.series = series
        self.inexact = any(token.kind == "§~" for token in tokens)

    def expression(self) -> Node:
        operands = [self._product()]
        while sign := self.take("+", "-"):
            if self.series and self.take("dots"):
                return tree.Call(operands[0].place, "dots", tuple(operands))
            operands.append(self._product(sign))
            if self.series and isinstance(last := operands[-1], tree.Term) and last.name == "O":
                order = tree.Call(last.place, "order", (last.index,))
                return tree.Call(operands[0].place, "dots", (*operands[:-1], order))
            last = operands[-1]
            if self.inexact and isinstance(last, tree.Term) and last.name in ("O", "o"):
                operands[-1] = tree.Call(last.place, last.name, (last.index,))
            if not len(operands) % 1024:
                budget.report("reading the formula", self.position, len(self.tokens))
        total = tree.Add(operands[0].place, tuple(operands)) if operands[1:] else operands[0]
        if not (word := self.take("§mod")):
            return total
        modulus = self._product()
        if self.peek().kind in ("+", "-") or (operands[1:] and self.peek().kind not in RELATIONS):
            raise word.place.error("it is not clear how far mod reaches; add parentheses")
        return tree.Call(total.place, "mod", (total, modulus))

    def condition(self) -> Node:
        sides, signs = [self.expression()], [self.expect(*_SIGNS, what="a relation")]
        sides.append(self.expression())
        while sign := self.take(*_SIGNS):
            signs.append(sign)
            sides.append(self.expression())
        first = self.compared(sides, signs)
        if self.peek().text not in ("and", "&&", "or"):
            return first
        word = self.expect(";", "§or")
        joined, rest = "or" if word.text == "or" else "and", self.condition()
        ambiguity.check_connectives(self, rest, joined)
        return tree.Call(first.place, joined, (first, rest))

    def compared(self, sides: list[Node], signs: list[Token]) -> Node:
        """A chain such as 0 < n ≤ 5."""
        relations = []
        for pair, sign in zip(pairwise(sides), signs, strict=True):
            if sign.kind not in _SIGNS:
                raise sign.place.error("an estimate is no condition")
            left, right = pair[::-1] if "<" in sign.kind else pair
            if sign.kind in ("=", "!=") and _is_residue(right, left):
                # In n != 1 mod 3, the modulus is that of both sides.
                left = tree.Call(left.place, "mod", (left, tree.children(right)[1]))
            relations.append(tree.Relation(pair[0].place, left, _SIGNS[sign.kind], right))
        return tree.Call(sides[0].place, "and", tuple(relations)) if signs[1:] else relations[0]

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
            node = self._primed(self._atom())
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

    def _primed(self, node: Node) -> Node:
        for _ in range(self._primes()):
            node = tree.Operation(node.place, node, "", "derivative", tree.Symbol(node.place, ""))
        return node

    def _primes(self) -> int:
        """Those of y'', y^{\\prime} or y^{(4)}, and of y^(4) before an argument."""
        if not self.series:
            return 0
        for kinds in (["^", "{", "(", "number", ")", "}"], ["^", "(", "number", ")"]):
            if self.sees(*kinds) and ("{" in kinds or self.previous.kind == "sequence"):
                order = self.peek(kinds.index("number"))
                order.place.require("order", int(fmpz(order.text)), "the order of the derivative")
                self.position += len(kinds)
                return int(order.text)
        braced = self.sees("^", "{", "'")
        self.position += 2 if braced else self.sees("^", "'")
        count = 0
        while mark := self.take("'", "''"):
            count += len(mark.kind)
        if braced:
            self.expect("}")
        return count

    def _atom(self) -> Node:
        if self.opens_coefficient():
            return self._coefficient()
        if self.inexact and (token := self.take("decimal")):
            whole, digits = token.text.rstrip(".…").split(".")
            numbers = int(fmpz(whole + digits)), len(digits)
            return tree.Call(
                token.place, "decimal", tuple(tree.Integer(token.place, x) for x in numbers)
            )
        if self.sees("[") and self.opens_relation():
            return self._iverson()
        if (token := self.peek()).kind not in _ATOMS:
            raise self.unexpected("a number, a name or a bracket")
        self.position += 1
        place = token.place
        match token.kind:
            case "number":
                return tree.Integer(place, int(fmpz(token.text)))
            case "variable":
                return tree.Symbol(place, token.text)
            case "sequence":
                return self._term(token)
            case "function":
                if token.text == "gamma" and self.peek().kind not in BRACKETS:
                    raise place.error(r"gamma is a function; write a parameter as γ or \gamma")
                function, arguments = FUNCTIONS[token.text], self.arguments()
                if function == "gamma" and len(arguments) == 2:
                    return tree.Call(place, "uppergamma", arguments)
                if len(arguments) != ARITY[function]:
                    count = "one argument" if ARITY[function] == 1 else "two arguments"
                    raise place.error(f"{token.text} takes {count}")
                if function == "ceiling":
                    return tree.ceiling(arguments[0])
                return tree.Call(place, function, arguments)
            case kind if kind in _OPERATORS:
                return self._operator(token)
            case r"\frac":
                return _fraction(self._argument(), self._argument())
            case r"\binom":
                return tree.Call(place, "binomial", (self._argument(), self._argument()))
            case r"\sqrt":
                root = self._enclosed(bracket) if (bracket := self.take("[")) else None
                radicand = self._atom() if token.text == "√" else self._argument()
                if root is None:
                    return tree.Call(place, "sqrt", (radicand,))
                return tree.Power(place, radicand, tree.Reciprocal(place, root))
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
        ambiguity.check_group(token, inside, series=self.series)
        return inside

    def _operator(self, token: Token) -> Node:
        place = token.place
        match token.kind:
            case "integral":
                return self._integral(token)
            case "§reversion":
                body = (
                    self.expression()
                    if self.peek().spaced and self._follows_words()
                    else self._atom()
                )
                return tree.Operation(place, body, "", "reversion", tree.Symbol(place, ""))
            case "§d/d":
                ambiguity.check_derivative(self, variable := self._bound_variable())
                return replace(tree.operation("derivative", self._product(), variable), place=place)
            case "diff":
                node, *variables = self.arguments()
                if isinstance(order := variables[-1], tree.Integer) and len(variables) == 2:
                    place.require("order", order.value, "the order of the derivative")
                    variables = variables[:1] * order.value
                for x in variables:
                    if not isinstance(x, tree.Symbol):
                        raise x.place.error("expected the variable of the derivative")
                    node = tree.operation("derivative", node, x.name)
                return node
            case "piecewise":
                return self._piecewise(token)
            case "§pFq":
                return self._hypergeometric(token)
            case "prefix":
                return self._prefixed(token)
        return self._repeated(token)

    def _follows_words(self) -> bool:
        """Whether the operator before this token was written "… of"."""
        word, following = self.previous.place, self.peek().place
        return word.text[word.offset : following.offset].rstrip().endswith(" of") or not self.sees(
            "("
        )

    def _prefixed(self, name: Token) -> Node:
        """sin 2x, or sin^2(x)."""
        exponent = (
            (self._argument() if self.sees("{") else self._atom()) if self.take("^") else None
        )
        if exponent is not None and not isinstance(exponent, tree.Integer):
            raise exponent.place.error(
                "this may be a power or an inverse function; add parentheses"
            )
        factors = [self._factor()]
        while (
            self.sees("variable")
            and self.previous.kind in ("number", "variable")
            and not self.peek().spaced
        ):
            factors.append(self._factor())
        if self.sees("/") and self.previous.kind != ")":
            raise self.peek().place.error("this may divide the argument or the function; add ( )")
        node = tree.Term(name.place, name.text, tree.times(*factors) if factors[1:] else factors[0])
        return node if exponent is None else tree.Power(name.place, node, exponent)

    def _piecewise(self, word: Token) -> Node:
        """if(c, x, y), or Maple's piecewise(c, x, d, y, z), which is 0 if nothing applies."""
        bracket, conditions, values = self.expect("(", "["), [], []
        while self._item_is_relation(0):
            conditions.append(self.condition())
            self.expect(",")
            values.append(self.expression())
            if not self.take(","):
                break
        values.append(
            tree.Integer(word.place, 0) if self.sees(BRACKETS[bracket.kind]) else self.expression()
        )
        self.expect(BRACKETS[bracket.kind])
        return tree.Cases(
            word.place, tuple(values), (*conditions, tree.Call(word.place, "and", ()))
        )

    def _iverson(self) -> Node:
        """[n = 0] is 1 where it holds and 0 elsewhere."""
        follows = self.position and self.previous.kind not in ("+", "-", "*", "=", "(", ",", "§.")
        if follows and self.peek().spaced:
            raise self.peek().place.error("this may be a range or a factor; write 'for' or *")
        place, condition = self.expect("[").place, self.condition()
        self.expect("]")
        return tree.either(condition, tree.Integer(place, 1), tree.Integer(place, 0))

    def _hypergeometric(self, name: Token) -> Node:
        """2F1(a, b; c; z), however its parameters are grouped."""
        p, q = (int(self.expect("number").text) for _ in "pq")
        entries: list[Node] = []
        while len(entries) <= p + q and (bracket := self.take("(", "[")):
            while not self.take(BRACKETS[bracket.kind]):
                if self.take(",", ";", "|") or (self.peek(1).kind in (",", ";") and self.take("-")):
                    continue
                entry = self._entry()
                entries += entry.entries if isinstance(entry, tree.Vector) else [entry]
        if len(entries) != p + q + 1:
            raise name.place.error(f"{p}F{q} takes {p + q} parameters and an argument")
        rows = (tree.Vector(name.place, tuple(row)) for row in (entries[:p], entries[p:-1]))
        return tree.Call(name.place, "hypergeom", (*rows, entries[-1]))

    def opens_coefficient(self) -> bool:
        """Whether [x^n] or the like stands here, before what it is taken of."""
        if not self.sees("[", "variable", "^") or self.peek(1).text in "nkm":
            return False
        after = next(islice(self.ahead(), 1, None), None)
        inside = {token.kind for token in self.ahead(1)}
        return after is not None and after.kind in _ATOMS and not inside & {"+", "-", *RELATIONS}

    def _coefficient(self) -> Node:
        """It reaches over all the terms that follow and hold its variable."""
        place, exponents, scale = self.expect("[").place, dict[str, Node](), list[Node]()
        adjoining, one = [], tree.Integer(place, 1)
        while not (exponents and self.take("]")):
            if self.previous.kind in ("number", "variable"):
                adjoining.append(self.peek())
            if (x := self.expect("variable").text) in exponents:
                raise place.error(f"{x} stands twice in this coefficient")
            exponents[x] = one
            if self.take("^"):
                exponents[x] = self._argument() if self.sees("{") else self._atom()
            scale += [self._factor()] if self.take("/") else []
            self.take("*", ",")
        was, self.series = self.series, True
        terms = [self._product()]
        while self.peek().kind in ("+", "-"):
            position = self.position
            term = self._product(self.take("+", "-"))
            if not any(tree.depends_on(term, x) for x in exponents):
                self.position = position
                break
            terms.append(term)
        self.series = was
        node = tree.Add(terms[0].place, tuple(terms)) if terms[1:] else terms[0]
        for letter in adjoining:
            absent = not (letter.spaced or tree.depends_on(node, letter.text))
            if letter.text in ("n", "k", "m") or (absent and exponents[letter.text] == one):
                raise letter.place.error(
                    f"{letter.text} may belong to the exponent; use parentheses, as in x^(2n)"
                )
        for x, exponent in reversed(exponents.items()):
            node = tree.Operation(place, node, x, "coefficient", exponent)
        return tree.times(node, *scale) if scale else node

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
        if not listed or after is None or after.kind not in (",", ";"):
            return self.expression()
        self.expect(bracket.kind)
        entries = [self.expression()] if inside else []
        while self.take(","):
            entries.append(self.expression())
        self.expect(BRACKETS[bracket.kind])
        return tree.Vector(bracket.place, tuple(entries))

    def _term(self, name: Token) -> Node:
        if order := self._primes():
            at, *others = self.arguments()
            node: Node = tree.Term(name.place, name.text, tree.Symbol(name.place, ""))
            for j in range(order):
                place = at if j == order - 1 and not others else tree.Symbol(name.place, "")
                node = tree.Operation(name.place, node, "", "derivative", place)
            return node
        indices = (self._subscript(),) if self.take("_") else self.arguments()
        if name.text == "C" and len(indices) == 2:
            return tree.Call(name.place, "binomial", indices)
        index = tree.Vector(name.place, indices) if len(indices) > 1 else indices[0]
        return tree.Term(name.place, name.text, index)


def _fraction(top: Node, bottom: Node) -> Node:
    return tree.Multiply(top.place, (top, tree.Reciprocal(bottom.place, bottom)))


def _is_residue(node: Node, left: Node) -> bool:
    """Whether the right side of an equation is a constant written as 1 mod k, not as mod(1, k)."""
    if not (isinstance(node, tree.Call) and node.function == "mod"):
        return False
    if node.place.offset != node.arguments[0].place.offset or not tree.symbols_in(left):
        return False
    if not tree.symbols_in(node.arguments[0]):
        return True
    if not (isinstance(left, tree.Call) and left.function == "mod"):
        raise node.place.error(
            "this may be a congruence or a remainder; write (k - n) mod 2 = 0, or k = mod(n, 2)"
        )
    return False
