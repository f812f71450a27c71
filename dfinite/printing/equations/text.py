"""Recurrences as plain text."""

from dfinite.holonomic.recurrence import Recurrence
from dfinite.printing.notation import DEFAULT_NOTATION, Notation
from dfinite.printing.statement import Statement

TOO_LONG = "It is too long to show here; --format json or --format latex gives it in full."


def recurrence_text(
    recurrence: Recurrence, notation: Notation = DEFAULT_NOTATION, *, summarise: bool = False
) -> str:
    """The equation alone on the first line, then its range and the initial values.

    With `summarise`, a recurrence that would not fit on a screen is described instead.

    >>> print(recurrence_text(Recurrence([[-2, -4], [2, 1]], [1]), Notation("c", "k", True)))
    (k+1)*c(k) = 2*(2*k-1)*c(k-1)
    for k >= 1, with c(0) = 1
    """
    statement = Statement(recurrence, notation.name, notation.variable, notation.backward)
    if not summarise:
        return statement.text()
    return statement.brief_text() or "\n".join([*statement.summary(), TOO_LONG])
