"""The first-order system of a model, as a value."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from dfinite import budget
from dfinite.api.certificates import Certificate, form_in
from dfinite.errors import InputError
from dfinite.printable import Printable
from dfinite.printing.document import Document, Style
from dfinite.printing.systems import SystemWriter
from dfinite.proof.normal_form import NormalForm
from dfinite.reading.models import Model
from dfinite.rings.numbers import Number, natural, public_number


@dataclass(frozen=True, repr=False)
class MomentSystem(Printable):
    """The counts of a model by a proved system for the moments m_i(n) = CT[b_i·Sⁿ]:

        (n + 1 + ν_i)·m_i(n+1) = (n + 1)·Σ_j A_ij·m_j(n),    c(n) = Σ_k w_k·m(n+k)·n!/(n+k)!.

    A is the `matrix`, ν the `degrees`, and w the `output`. The term a(k) is c(period·k + residue).
    All are read from the certificate, so the system comes from `derive` or from `check`.

    Attributes:
        model: The model that is counted.
        certificate: The `Certificate` that proves the system.

    Example:
        >>> from dfinite import TandemModel, derive
        >>> system = derive(TandemModel({3: "z", 4: 1}), form="system")
        >>> system.size, system.terms(6)
        (6, [1, 0, 0, z**2, 1, 5*z**2])
    """

    model: Model
    certificate: Certificate
    status = "proved"

    @cached_property
    def _form(self) -> NormalForm:
        return form_in(json.loads(self.certificate.text), self.model)

    def _writer(self, style: Style) -> SystemWriter:
        if style.notation and style.notation.backward:
            raise InputError("a system cannot be written backward")
        return SystemWriter(self.model, self._form, style)

    @property
    def parameters(self) -> tuple[str, ...]:
        return self.model.parameters

    @property
    def size(self) -> int:
        """The number of moments."""
        return len(self._form.basis)

    @property
    def basis(self) -> list[dict[tuple[int, ...], Number]]:
        """Each b_i, as the coefficient of each exponent."""
        return [{a: public_number(c) for a, c in b.items()} for b in self._form.basis.values()]

    @property
    def degrees(self) -> list[Number]:
        """The numbers ν_i, one for each moment."""
        return [*map(public_number, self._form.degrees.values())]

    @property
    def matrix(self) -> list[list[Number]]:
        """The rows of A."""
        return [[*map(public_number, self._form.dense(row))] for row in self._form.step.values()]

    @property
    def output(self) -> list[list[Number]]:
        """The rows w_0, w_1, …."""
        return [[*map(public_number, self._form.dense(row))] for row in self._form.output_rows()]

    @property
    def initial(self) -> list[Number]:
        """The vector m(0)."""
        return [public_number(c) for (_, n), c in self._form.initial().items() if not n]

    def __iter__(self) -> Iterator[Number]:
        return map(public_number, self._form.counts())

    def terms(self, count: int) -> list[Number]:
        """The first counts, computed from the system.

        Args:
            count: The number of terms.

        Returns:
            The list a(0), …, a(count-1). With parameters they are SymPy's polynomials.

        Example:
            >>> from dfinite import TandemModel, derive
            >>> derive(TandemModel([3]), form="system").terms(5)
            [1, 1, 5, 42, 462]
        """
        terms: list[Number] = []
        for term in islice(self, count := natural(count, "the number of terms")):
            budget.report("terms", len(terms), count)
            terms.append(term)
        return terms

    def __getstate__(self) -> dict[str, object]:
        return {"model": self.model, "certificate": self.certificate}

    def __repr__(self) -> str:
        return f"<MomentSystem: proved, of size {self.size}, for {self.model}>"

    def _document(self, style: Style) -> Document:
        return self._writer(style).document()

    def _data(self, style: Style) -> dict[str, object]:
        return self._writer(style).data()
