"""The sequence that a user names, and one far term of it."""

from __future__ import annotations

from dfinite import budget
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import InputError, excerpt
from dfinite.holonomic.equation import Equation
from dfinite.holonomic.initial_values import InitialValues, recurrence_of
from dfinite.holonomic.sequences import Recurrence
from dfinite.reading.models import Model
from dfinite.rings.numbers import Number, decimal, python_number, whole

Source = str | Equation | Recurrence | Model


def sequence_of(
    source: Source,
    initial: InitialValues | None = None,
    offset: int = 0,
    valid_from: int | None = None,
) -> Recurrence:
    """The recurrence of a formula with its initial values, or the proved one of a model."""
    if isinstance(source, str):
        from dfinite.reading.recurrence import parse_recurrence

        source = parse_recurrence(source)
    if isinstance(source, Equation):
        return recurrence_of(source, initial, offset, valid_from)
    require_complete(source, initial, offset, valid_from)
    if isinstance(source, Recurrence):
        return source
    from dfinite.api.derivation import derive

    return derive(source).recurrence


def require_complete(source: object, initial: object, offset: int, valid_from: int | None) -> None:
    """Refuse what is neither a Recurrence nor a model, and initial values beside one."""
    if not isinstance(source, Recurrence | Model):
        kind = type(source).__name__
        raise InputError(f"a sequence is a formula, a Recurrence or a model, not a {kind}")
    if initial is not None or offset or valid_from is not None:
        kind = "a Recurrence" if isinstance(source, Recurrence) else "a model"
        raise InputError(f"{kind} has its own initial values and range")


def modulus_of(given: object) -> int:
    if (modulus := whole(given, "the modulus")) < 1:
        raise InputError(f"the modulus must be positive, not {excerpt(decimal(modulus))}")
    return modulus


@budget.scoped
def term(
    source: Source,
    index: int,
    initial: InitialValues | None = None,
    *,
    modulus: int | None = None,
    offset: int = 0,
    valid_from: int | None = None,
    limits: Limits = IN_FORCE,
) -> Number:
    """The term a(index) of a formula, a Recurrence or a model, by binary splitting.

    With `modulus`, any positive integer, it is the residue of the exact term. A fraction whose
    denominator shares a factor with the modulus has none, and raises `InputError`.

    >>> term("(n+2)*a(n+1) = (4*n+2)*a(n)", 20, [1])
    6564120420
    >>> term("F(n) = F(n-1) + F(n-2)", 10**18, [0, 1], modulus=10**9 + 7)
    209783453
    """
    index = whole(index, "the index")
    modulus = None if modulus is None else modulus_of(modulus)
    sequence = sequence_of(source, initial, offset, valid_from)
    if modulus is None:
        return python_number(sequence.far_term(index))
    return int(sequence.far_residue(index, modulus))
