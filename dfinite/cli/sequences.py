"""The choice between a MODEL and a FORMULA with its initial values."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dfinite.errors import InputError

if TYPE_CHECKING:
    from dfinite.reading.models import Model


def formula_or_model(
    formula: str | None, model: Model | None, initial: object, offset: int, valid_from: int | None
) -> str | Model:
    if model is None:
        if formula is None:
            raise InputError(
                "no sequence is given; try --faces 3,4 or 'a(n) = n*a(n-1)' --initial 1"
            )
        return formula
    if formula is not None:
        raise InputError("a formula and a model name two sequences; give one")
    given = {"initial": initial, "offset": offset or None, "valid-from": valid_from}
    for name, value in given.items():
        if value is not None:
            raise InputError(f"--{name} goes with a formula; a model has its own terms")
    return model
