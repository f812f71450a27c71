"""Whether the order of a recurrence is the least possible."""

from collections.abc import Iterator, Sequence

from dfinite.printing.document import Sentence, listed, say
from dfinite.printing.formulas import parameter
from dfinite.solve.least_order import LeastOrder
from dfinite.solve.verdict import Verdict


def is_least(order: int, found: LeastOrder, verdict: Verdict | None = None) -> bool:
    """Of a recurrence with this `order`. The search for a closed form can settle the order 2."""
    return (found.least_order and found.recurrence.order == order) or _settled(verdict)


def _settled(verdict: Verdict | None) -> bool:
    return bool(verdict and verdict.least_order)


def order_sentences(
    order: int, found: LeastOrder, verdict: Verdict | None = None
) -> Iterator[Sentence]:
    """What the `verdict` has not said already."""
    smaller, orders = found.recurrence, found.not_excluded
    if _settled(verdict):
        return
    if not smaller.order and order:
        yield say("The sequence is zero from index {} on.", smaller.regular_from)
    elif smaller.order < order:
        words = "The order is not least: a recurrence of order {} holds from index {} on."
        yield say(words, smaller.order, smaller.valid_from)
    elif orders:
        words = "orders {} are" if orders[1:] else "order {} is"
        lower = say(words, listed(orders, " and "))
        yield say("The order is not proved least. The {} not excluded: {}.", lower, found.reason)
    elif order > 1:
        proviso = "least, if the guess is right" if smaller.guessed else "proved least"
        yield say("The order {} is {}{}.", order, proviso, for_generic(smaller.parameters))


def for_generic(parameters: Sequence[str]) -> Sentence:
    if not parameters:
        return say("")
    return say(" for generic values of {}", listed([*map(parameter, parameters)], " and "))


def order_keys(order: int, found: LeastOrder, verdict: Verdict | None = None) -> dict[str, object]:
    lower = [] if _settled(verdict) else [*found.not_excluded]
    reason = {"least_order_reason": found.reason} if lower else {}
    generic = {"least_order_generic": True} if found.recurrence.parameters else {}
    if found.recurrence.order < order:
        lower.append(found.recurrence.order)
    return {
        "least_order": is_least(order, found, verdict),
        "orders_not_excluded": lower,
        **reason,
        **generic,
    }
