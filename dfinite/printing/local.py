"""Expansions at a point: a `LocalSeries`, a `LocalBasis`, and a comparison. This imports SymPy."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, islice
from typing import Any

import sympy
from flint import fmpz_poly

from dfinite.printable import GUESSED
from dfinite.printing import equations, verdicts
from dfinite.printing.document import (
    Assignment,
    Block,
    Declaration,
    Document,
    Sentence,
    Style,
    listed,
    say,
    show,
)
from dfinite.printing.formulas import (
    Formula,
    combination,
    factored,
    greek,
    name,
    node,
    polynomial,
    product,
    total,
)
from dfinite.printing.from_sympy import StandIn, formula_of, sympifiable
from dfinite.reading.local.generalised import Monomial
from dfinite.reading.local.values import LocalBasis, LocalComparison, LocalSeries
from dfinite.rings.balls import distinct_roots, working_precision

# Of each group of terms.
_SHOWN, _EXPORTED = 4, 6
_MOST_ZEROS = 2


class _Writer:
    """Formulas in the letters of one document. A root with no radicals is θ, for people."""

    def __init__(self, f: LocalSeries, style: Style, parameters: Sequence[str]) -> None:
        self.style, self.place = style, f.place
        self.unknown, self.renamings = equations.Unknown.of("differential", style, parameters)
        self.roots: dict[Any, Any] = {}
        x, point = self.unknown.variable, f.point
        if f.place.is_infinite or not point:
            base = x if f.place.sign > 0 else node("minus", x)
        else:
            ends = [self(term) for term in (-f.place.sign * point).as_ordered_terms()]
            base = total([x, *ends] if f.place.sign > 0 else [*ends, node("minus", x)])
        self.base = StandIn.of(base, "~")

    def __call__(self, x: Any) -> Formula:
        for root in sympy.ordered(x.atoms(sympy.CRootOf) - self.roots.keys()):
            index = len(self.roots) + 1
            self.roots[root] = StandIn.of(self._root(root, index), f"theta{index}")
        return formula_of(x.xreplace(self.roots))

    def _root(self, root: Any, index: int) -> Formula:
        """Each system numbers the roots in its own way, so one is told by its value."""
        if not self.style.system:
            return greek("theta", index)
        if self.style.form == "sympy":
            return formula_of(root)
        return node("root near", polynomial(_minimal(root), node("unknown")), _near(root, 15))

    def monomial(self, m: Monomial, c: Any = sympy.S.One) -> Formula:
        term = m.as_expr(self.place, self.base)
        return product([self(c), self(term)]) if c.is_Add else self(c * term)

    def expansion(self, f: LocalSeries, count: int) -> Formula:
        """Dots follow where there are more terms, except in code."""
        sums: list[Formula] = []
        for key, stream in f.groups().items():
            terms = list(islice(stream, count + 1))
            # Beside an exponential, the first power stands before the bracket too.
            first = sympy.S.Zero if key == Monomial() else terms[0][0].split()[1]
            inside = [
                self.monomial(Monomial(m.split()[1] - first, m.log), c * m.sign_at(self.place))
                for m, c in terms[:count]
            ]
            inside += [node("dots")] * (len(terms) > count and not self.style.system)
            if key == Monomial():
                sums += inside
            elif len(terms) == 1:
                sums += [self.monomial(m, c * m.sign_at(self.place)) for m, c in terms]
            else:
                sums.append(product([self.monomial(key * Monomial(first)), total(inside)]))
        return total(sums)

    def equation(self, f: LocalSeries) -> Formula:
        x, rows = self.unknown.variable, reversed(list(enumerate(f.polynomials)))
        return node("=", combination((factored(p, x), self.unknown.symbol(i)) for i, p in rows), 0)

    def point(self) -> Formula:
        if self.place.is_infinite:
            return node("infinity") if self.place.sign > 0 else node("minus", node("infinity"))
        return self(self.place.value)

    def where(self) -> Sentence:
        limit = node("tends to", self.unknown.variable, self.point())
        return say("{}{}", limit, f" from the {self.place.side}" * (not self.place.is_infinite))

    def values(self, f: LocalSeries) -> list[Formula]:
        pairs = (f.derivatives() or {}).items()
        return [node("=", self.derivative(k), self(c)) for k, c in pairs]

    def conditions(self, f: LocalSeries) -> Sentence:
        """Values at the point where there are any, and otherwise coefficients."""
        y, starts = self.unknown.at(self.unknown.variable), f.starts
        if values := self.values(f):
            return listed(values)
        if (zeros := sum(c == 0 for _, c in starts)) > _MOST_ZEROS:
            starts = [(m, c) for m, c in starts if c != 0]
        coefficients = [
            node("=", node("coefficient", self.monomial(m), y), self(c * m.sign_at(self.place)))
            for m, c in starts
        ]
        rest = f", and 0 for the {zeros} other open coefficients" * (0 < len(starts) < f.order)
        return say("{}{}", listed(coefficients or [node("=", y, 0)]), rest)

    def derivative(self, k: int) -> Formula:
        y = name(self.unknown.notation.name)
        if self.style.system and k:
            return node("derivative at", y, self.unknown.variable, k, self.point())
        return (
            node("derivative", y, self.point(), k)
            if k > 3
            else self.unknown.primed(k, self.point())
        )

    def notes(self, parameters: Sequence[str]) -> list[Block]:
        z, notes = name("z" if "z" not in parameters else "Z"), list[Block]()
        for root, symbol in self.roots.items() if not self.style.system else ():
            minimal = polynomial(_minimal(root), z)
            notes.append(
                say("{} is the root of {} near {}.", symbol.formula, minimal, _near(root, 6))
            )
        if parameters:
            names = listed([name(x) for x in parameters], " and ")
            notes.append(say("This is for general values of {}.", names))
        return notes


def _minimal(root: Any) -> fmpz_poly:
    return fmpz_poly([int(c) for c in root.poly.all_coeffs()[::-1]])


def _near(root: Any, digits: int) -> Formula:
    """With more digits if the roots are close."""
    with working_precision(128):
        pairs = combinations(distinct_roots(_minimal(root)), 2)
        digits += max(int(float(((abs(z) + abs(w)) / abs(z - w)).log()) / 2) for z, w in pairs)
        return formula_of(root.eval_approx(digits))


def series_document(f: LocalSeries, style: Style) -> Document:
    write, caveat = _Writer(f, style, f.parameters), f" ({GUESSED})" * f.guessed
    equation, y = write.equation(f), write.unknown.at(write.unknown.variable)
    if system := style.system:
        people = _Writer(
            f, style._replace(form="text", notation=write.unknown.notation), f.parameters
        )
        blocks: list[Block] = [
            say("The equation holds for the expansion as {}{}.", people.where(), caveat),
            *people.notes(f.parameters),
            *write.renamings,
            write.unknown.declaration(True),
            Assignment("expansion_point", write.point()),
        ]
        if f.derivatives() is None:
            pairs = (
                node("list", write.monomial(m), write(c * m.sign_at(f.place))) for m, c in f.starts
            )
            comment = say("Each monomial that the equation leaves open, with its coefficient.")
            blocks += [
                Assignment("equation", equation),
                Assignment("initial", node("list", *pairs), comment),
            ]
        elif "system" in system.forms:
            blocks.append(Assignment("equation", node("system", equation, *write.values(f))))
        else:
            entries = (x._replace(head="entry") for x in write.values(f))
            blocks += [
                Assignment("equation", equation),
                Assignment("initial", node("dictionary", *entries)),
            ]
        return Document([*blocks, Assignment("first_terms", write.expansion(f, _EXPORTED))])
    conditions = write.conditions(f)
    terms = node("=", y, write.expansion(f, _SHOWN))
    if style.form == "latex":
        body = [
            say("The function {} satisfies{}", y, caveat),
            show("{},", equation),
            say("with {}. As {},", conditions, write.where()),
            show("{}.", terms),
        ]
    else:
        body = [
            show("{}", equation, place="flush"),
            say("as {}{}, with {}", write.where(), caveat, conditions),
            show("{}", terms, place="flush"),
        ]
    return Document([*body, *write.notes(f.parameters)])


def series_object(f: LocalSeries) -> dict[str, object]:
    """`initial` and `terms` are pairs of a coefficient and a monomial in `variable`."""
    x = f.as_expr().args[1]
    initial = ((c * m.sign_at(f.place), m.as_expr(f.place, f.place.base(x))) for m, c in f.starts)
    return {
        **({"status": "guessed"} if f.guessed else {}),
        "kind": "local",
        "order": f.order,
        "degree": f.degree,
        "coefficients": [equations.coefficient_list(p) for p in f.polynomials],
        "variable": x.name,
        "point": sympifiable(f.point),
        "side": f.side,
        "initial": [[*map(sympifiable, pair)] for pair in initial],
        "terms": [[*map(sympifiable, pair)] for pair in f.terms(_EXPORTED)],
    }


def basis_document(basis: LocalBasis, style: Style) -> Document:
    if not basis:
        words = say("The only solution is 0.")
        return Document([words, Declaration({}), Assignment("solutions", node("list"))])
    f, parameters = basis[0], basis.parameters
    write = _Writer(f, style, parameters)
    people = _Writer(f, style._replace(form="text", notation=write.unknown.notation), parameters)
    caveat = f" ({GUESSED})" * f.guessed
    if style.system:
        return Document(
            [
                say("The first terms of a basis of solutions as {}{}.", people.where(), caveat),
                *people.notes(parameters),
                *write.renamings,
                write.unknown.declaration(True),
                Assignment("equation", write.equation(f)),
                Assignment("expansion_point", write.point()),
                Assignment(
                    "solutions", node("list", *(write.expansion(y, _EXPORTED) for y in basis))
                ),
            ]
        )
    y, body = name(write.unknown.notation.name), list[Block]()
    body.append(say("A basis of solutions as {}{}:", write.where(), caveat))
    for i, solution in enumerate(basis, 1):
        body.append(
            show("{}", node("=", node("subscript", y, i), write.expansion(solution, _SHOWN)))
        )
    return Document([*body, *write.notes(parameters)])


def basis_object(basis: LocalBasis) -> dict[str, object]:
    return {"kind": "local basis", "solutions": [*map(series_object, basis)]}


def comparison_document(result: LocalComparison, style: Style) -> Document:
    caveat = f" ({GUESSED})" * result.guessed
    line = say("{}equal{}", "proved " * result.proved, caveat)
    if not result.equal:
        parts = map(formula_of, (result.index, result.left, result.right))
        line = say("different in the coefficient of {}: {} against {}{}", *parts, caveat)
    return verdicts.comparison_page(result, [line], {}, style)


def comparison_object(result: LocalComparison) -> dict[str, object]:
    index = None if result.equal else sympifiable(result.index)
    return verdicts.comparison_object(result) | {"start": None, "index": index}
