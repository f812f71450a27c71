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
    """A sequence by the recurrence of the least order found, from `minimal_recurrence`.

    If `least_order` is true, no recurrence of lower order holds from any index on. Otherwise the
    sequence is guessed, or some lower orders are not excluded.

    Attributes:
        recurrence: The same sequence, as a `Recurrence` of the least order found.
        not_excluded: The lower orders that are still possible.
        reason: Why those orders were not excluded.
        bounds: Pairs of an order that a factor may have and a bound on its degree.

    Example:
        >>> from dfinite import minimal_recurrence
        >>> found = minimal_recurrence("a(n) = a(n-1) + a(n-2)", [0, 1])
        >>> found.recurrence.order, found.least_order, found.not_excluded
        (2, True, ())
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

    Args:
        source: A `Recurrence`, a formula or a model.
        initial: The first terms of a recurrence: a list that starts at `offset`, or a dict from
            indices to terms. They may also be written in the formula.
        offset: The index of the first term.
        valid_from: The least n for which the formula holds.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        A `MinimalRecurrence`, whose `least_order` says whether the proof succeeded. A sequence that
        ends has the order 0.

    Example:
        >>> from dfinite import minimal_recurrence
        >>> found = minimal_recurrence("a(n) = 5a(n-1) - 6a(n-2)", [1, 2])
        >>> found.recurrence.coefficients, found.least_order
        (((-2,), (1,)), True)
    """
    a = recurrence_of(source_of(source, initial, offset, valid_from), late=True)
    return MinimalRecurrence(**vars(least_order(a)))
