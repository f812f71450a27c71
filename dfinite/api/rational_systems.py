"""The first-order system of a rational constant term, as a value."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import count, islice
from typing import Any

from flint import fmpz_poly

from dfinite import budget
from dfinite.api.certificates import Certificate, ratio_in, scalar_in
from dfinite.errors import InputError
from dfinite.printable import Printable
from dfinite.printing.document import Document, Style
from dfinite.printing.rational_systems import RationalSystemWriter, Statement
from dfinite.proof.rational.expansion import RationalTerm
from dfinite.proof.transfer import Row
from dfinite.reading.models import Model, problem_of
from dfinite.rings.numbers import Number, natural, public_number, scalar
from dfinite.rings.parameters import Scalar
from dfinite.rings.polynomials import gcd, integer_roots, polynomial_of

Entry = tuple[list[Number], list[Number]]


@dataclass(frozen=True, repr=False)
class RationalSystem(Printable):
    """The counts of a model with rational S or P, by a proved system for m_i(n) = CT[b_i·Sⁿ]:

        m(n+1) = A(n)·m(n),    c(n) = w(n)·m(n),    for n ≥ `valid_from`.

    The term a(k) is c(period·k + residue), after those in `head`. An entry of A or w is a pair of
    polynomials, its numerator and denominator, each as a list of numbers with the constant term
    first. The system comes from `derive` or from `check`.

    Attributes:
        model: The model that is counted.
        certificate: The `Certificate` that proves the system.

    Example:
        >>> from dfinite import RationalModel, derive
        >>> system = derive(RationalModel.diagonal("1/(1-x-y)"), form="system")
        >>> system.size, system.terms(6)
        (1, [1, 2, 6, 20, 70, 252])
    """

    model: Model
    certificate: Certificate
    status = "proved"

    @property
    def parameters(self) -> tuple[str, ...]:
        return self.model.parameters

    @cached_property
    def _statement(self) -> Statement:
        data, problem = json.loads(self.certificate.text), problem_of(self.model)
        assert isinstance(problem, RationalTerm)
        steps = {tuple(step["monomial"]): step for step in data["proof"]["steps"]}
        identities = [data["proof"]["output"], *(step["identity"] for step in steps.values())]
        rows, claim = [_row(identity, data) for identity in identities], data["system"]
        values = {tuple(x["monomial"]): scalar_in(x["value"], data) for x in claim["initial"]}
        size, names = problem.variables, tuple(sorted(data["parameters"]))
        return Statement(
            names,
            problem.steps,
            {beta: ratio_in(step["function"], size, names, data) for beta, step in steps.items()},
            dict(zip(steps, map(_in_lowest_terms, rows[1:]), strict=True)),
            _in_lowest_terms(rows[0]),
            max([0, *(n + 1 for row in rows for n in integer_roots(row.denominator))]),
            {beta: values[beta] for beta in steps},
            [scalar_in(c, data) for c in claim["head"]],
        )

    @property
    def size(self) -> int:
        """The number of moments."""
        return len(self._statement.basis)

    @property
    def valid_from(self) -> int:
        """The least n for which the system holds."""
        return self._statement.start

    @property
    def matrix(self) -> list[list[Entry]]:
        """The rows of A(n)."""
        return [*map(self._entries, self._statement.step.values())]

    @property
    def output(self) -> list[Entry]:
        """The row w(n)."""
        return self._entries(self._statement.output)

    def _entries(self, row: Row) -> list[Entry]:
        return [
            (_numbers(f.numerator), _numbers(f.denominator)) for f in self._statement.dense(row)
        ]

    @property
    def initial(self) -> list[Number]:
        """The vector m(valid_from)."""
        return [*map(public_number, self._statement.initial.values())]

    @property
    def head(self) -> list[Number]:
        """The terms at the lengths below `valid_from`."""
        return [*map(public_number, self._statement.head)]

    def __iter__(self) -> Iterator[Number]:
        system, moments = self._statement, self._statement.initial

        def value(row: Row, n: int) -> Scalar:
            return row.value(n, moments) / row.denominator(n)

        yield from self.head
        for n in count(system.start):
            if n % self.model.period == self.model.residue:
                yield public_number(value(system.output, n))
            moments = {beta: value(row, n) for beta, row in system.step.items()}

    def terms(self, count: int) -> list[Number]:
        """The first counts, computed from the system.

        Args:
            count: The number of terms.

        Returns:
            The list a(0), …, a(count-1).

        Example:
            >>> from dfinite import RationalModel, derive
            >>> derive(RationalModel.diagonal("1/(1-x-y-x*y)"), form="system").terms(5)
            [1, 3, 13, 63, 321]
        """
        terms: list[Number] = []
        for term in islice(self, count := natural(count, "the number of terms")):
            budget.report("terms", len(terms), count)
            terms.append(term)
        return terms

    def __getstate__(self) -> dict[str, object]:
        return {"model": self.model, "certificate": self.certificate}

    def __repr__(self) -> str:
        return f"<RationalSystem: proved, of size {self.size}, for {self.model}>"

    def _writer(self, style: Style) -> RationalSystemWriter:
        if style.notation and style.notation.backward:
            raise InputError("a system cannot be written backward")
        return RationalSystemWriter(self.model, self._statement, style)

    def _document(self, style: Style) -> Document:
        return self._writer(style).document()

    def _data(self, style: Style) -> dict[str, object]:
        return self._writer(style).data()


def _numbers(p: fmpz_poly) -> list[Number]:
    return [public_number(scalar(c)) for c in p.coeffs()]


def _row(identity: Mapping[str, Any], data: Mapping[str, Any]) -> Row:
    def polynomial(coefficients: list[str]) -> fmpz_poly:
        return polynomial_of([scalar_in(c, data) for c in coefficients]).numer()

    entries = {tuple(x["monomial"]): polynomial(x["coefficient"]) for x in identity["row"]}
    return Row(entries, polynomial(identity["denominator"]))


def _in_lowest_terms(row: Row) -> Row:
    common = gcd([row.denominator, *row.entries.values()])
    return Row({beta: p // common for beta, p in row.entries.items()}, row.denominator // common)
