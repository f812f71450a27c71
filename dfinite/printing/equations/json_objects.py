"""Results as JSON objects. Every exact number that can be large is a string."""

from dfinite.holonomic.recurrence import Recurrence
from dfinite.rings.numbers import decimal


def recurrence_object(recurrence: Recurrence) -> dict[str, object]:
    """Σ_i p_i(n)·a(n+i) = 0 for n ≥ valid_from; `coefficients[i]` is p_i, constant term first.

    A guessed recurrence has the `status` "guessed". Only a proof can set it to "proved".
    """
    return {
        **({"status": "guessed"} if recurrence.guessed else {}),
        "order": recurrence.order,
        "degree": recurrence.degree,
        "coefficients": [[decimal(c) for c in p or (0,)] for p in recurrence.coefficients],
        "valid_from": recurrence.valid_from,
        "initial": {str(n): decimal(term) for n, term in recurrence.initial.items()},
        "offset": recurrence.offset,
    }
