"""The sequence that a user names, and one far term of it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from flint import fmpq, fmpz

from dfinite import budget
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import DFiniteError, InputError, excerpt
from dfinite.holonomic.far_residues import residue
from dfinite.holonomic.sequences import NEAR, Recurrence
from dfinite.holonomic.unrolling import widened
from dfinite.ore.operands import is_sympy
from dfinite.reading.models import Model, exact_counts
from dfinite.rings.numbers import Number, decimal, public_number, require_numbers, whole

if TYPE_CHECKING:
    from dfinite.reading.definitions import Definition, InitialValues

# Text, a SymPy expression or equation, a Recurrence or a model.
Source = Any


def source_of(
    source: Source,
    initial: InitialValues | None = None,
    offset: int = 0,
    valid_from: int | None = None,
    values: Mapping[Any, object] | None = None,
) -> Definition | Recurrence | Model:
    """A formula with its initial values, as it is read. Anything else has its own."""
    if values is not None:
        from dfinite.reading.formulas import at_values

        source = at_values(source, values)
    if isinstance(source, str) or is_sympy(source) or hasattr(source, "define"):
        from dfinite.reading.formulas import definition_of

        return definition_of(source, initial, offset, valid_from)
    if not isinstance(source, Recurrence | Model):
        kind = type(source).__name__
        raise InputError(f"a sequence is a formula, a Recurrence or a model, not a {kind}")
    if initial is not None or offset or valid_from is not None:
        kind = "a Recurrence" if isinstance(source, Recurrence) else "a model"
        raise InputError(f"{kind} has its own initial values and range")
    return source


def recurrence_of(source: Definition | Recurrence | Model, *, late: bool = False) -> Recurrence:
    """With `late`, an explicit formula starts after the last index at which it has no value."""
    if isinstance(source, Recurrence):
        return source
    if isinstance(source, Model):
        from dfinite.api.derivation import derive

        return derive(source).recurrence
    return source.recurrence(late=late)


def terms_of(source: Definition | Recurrence | Model) -> tuple[int, Iterator[fmpq]]:
    """The first index, and the terms from there on."""
    if isinstance(source, Model):
        return 0, exact_counts(source)
    return source.offset, source.exact_terms()


def far_term(
    source: Definition | Recurrence | Model, index: int, modulus: int | None
) -> fmpq | fmpz:
    """A formula that has no recurrence here is evaluated as it stands."""
    if names := getattr(source, "parameters", ()):
        require_numbers(names if modulus else (), "a residue")
        if index - getattr(source, "offset", 0) >= NEAR:
            require_numbers(names, f"a term past the first {NEAR}")
    if not isinstance(source, Recurrence | Model) and source.is_near(index):
        value = source.required_term(index)
        return residue(value, modulus, index) if modulus else value
    try:
        a = recurrence_of(source, late=True)
    except DFiniteError:
        if isinstance(source, Recurrence | Model) or index - source.offset > budget.limits().terms:
            raise
    else:
        if index >= a.offset or isinstance(source, Recurrence | Model):
            return a.far_residue(index, modulus) if modulus else a.far_term(index)
    value = source.required_term(index)
    return residue(value, modulus, index) if modulus else value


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
    values: Mapping[Any, object] | None = None,
    limits: Limits = IN_FORCE,
) -> Number:
    """One term of a sequence, however far, by binary splitting.

    Args:
        source: A formula, a `Recurrence` or a model.
        index: The index of the term.
        initial: The first terms of a recurrence: a list that starts at `offset`, or a dict from
            indices to terms. They may also be written in the formula.
        modulus: Any positive integer, to get the residue of the exact term modulo it.
        offset: The index of the first term.
        valid_from: The least n for which the formula holds.
        values: Numbers for parameters, such as `{"t": 2}`. A residue or a far term needs them.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        a(index), as an `int` or a `Fraction`. With parameters it is a SymPy expression.

    Raises:
        InputError: If the term is a fraction whose denominator shares a factor with the modulus.

    Example:
        >>> from dfinite import term
        >>> term("(n+2)*a(n+1) = (4*n+2)*a(n)", 20, [1])
        6564120420
        >>> term("F(n) = F(n-1) + F(n-2)", 10**18, [0, 1], modulus=10**9 + 7)
        209783453
    """
    index = whole(index, "the index")
    modulus = None if modulus is None else modulus_of(modulus)
    source = source_of(source, initial, offset, valid_from, values)
    return public_number(widened(far_term(source, index, modulus)))
