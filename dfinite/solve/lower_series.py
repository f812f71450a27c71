"""The same series by a differential equation of lower order, which is guessed and then proved."""

from contextlib import suppress
from dataclasses import replace
from itertools import islice

from dfinite import budget
from dfinite._guess import Fit, Question, guess
from dfinite.errors import InputError, LimitError
from dfinite.holonomic.sequences import Series
from dfinite.ore.operators import DifferentialOperator

# The equation at hand is already an answer, so the search for a smaller one is kept short.
_MOST_TERMS, _MOST_SECONDS = 1_000, 10


def least_series(f: Series) -> Series:
    """With the least order that a guess shows. That needs no evidence, since it is proved."""
    if f.order < 2 or f.parameters:
        return f
    window = min(_MOST_TERMS, max(1, budget.limits().window))
    count = min(4 * (f.order + 1) * (f.degree + 2) + 60, window)
    question = Question("differential", max_order=f.order - 1, window=window)
    # A false guess may contradict the coefficients that it is given.
    with suppress(LimitError, InputError), replace(budget.limits(), seconds=_MOST_SECONDS):
        found = guess(list(islice(f.recurrence.exact_terms(), count)), question)
        if fit := found if isinstance(found, Fit) else found.candidate:
            operator = DifferentialOperator(fit.coefficients)
            if (g := Series.from_truncations(operator, f.truncation, f.guessed)).compare(f):
                return g
    return f
