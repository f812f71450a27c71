"""The recurrence of least order of any sequence."""

from __future__ import annotations

from dataclasses import dataclass

from dfinite import budget
from dfinite.api.terms import Source, recurrence_of, source_of
from dfinite.budget import IN_FORCE, Limits
from dfinite.printable import Printable
from dfinite.printing.document import Document, Style, say
from dfinite.printing.equations import equation_document, equation_object
from dfinite.printing.least_order import order_keys, order_sentences
from dfinite.reading.definitions import InitialValues
from dfinite.solve.least_order import LeastOrder, least_order


@dataclass(frozen=True, repr=False)
class MinimalRecurrence(LeastOrder, Printable):
    """The same sequence by the `recurrence` of the least order found.

    If `least_order` is true, no recurrence of lower order holds from any index on. Otherwise the
    sequence is guessed, or the orders `not_excluded` are open, and `reason` says why.
    `bounds` pairs each order that a factor may have with a bound on its degree.
    """

    def __repr__(self) -> str:
        status = "proved least" if self.least_order else "not proved least"
        return f"<MinimalRecurrence: of order {self.recurrence.order}, {status}>"

    def _document(self, style: Style) -> Document:
        a = self.recurrence
        status = "Guessed from the same terms." if a.guessed else "Proved for every index."
        return equation_document(a, style, [say(status), *order_sentences(a.order, self)])

    def _data(self, _style: Style) -> dict[str, object]:
        a = self.recurrence
        return {"status": "proved", **equation_object(a), **order_keys(a.order, self)}


@budget.scoped
def minimal_recurrence(
    source: Source,
    initial: InitialValues | None = None,
    *,
    offset: int = 0,
    valid_from: int | None = None,
    limits: Limits = IN_FORCE,
) -> MinimalRecurrence:
    """The recurrence of least order that a sequence obeys from some index on, proved least.

    The `source` is a `Recurrence`, a formula or a model. A sequence that ends has the order 0.

    >>> found = minimal_recurrence("a(n) = 5a(n-1) - 6a(n-2)", [1, 2])
    >>> found.recurrence.coefficients, found.least_order
    (((-2,), (1,)), True)
    """
    a = recurrence_of(source_of(source, initial, offset, valid_from), late=True)
    return MinimalRecurrence(**vars(least_order(a)))
