"""`dfinite terms`."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

import click

from dfinite import budget
from dfinite.budget import report
from dfinite.cli import glossary, options
from dfinite.cli.output import emit, emit_json
from dfinite.errors import InputError, excerpt

if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

    from flint import fmpq, fmpz

    from dfinite.reading.models import Model

_POWER = re.compile(r"\s*([0-9]{1,20})(?:\^|\*\*)([0-9]{1,4})\s*(?:([+-])\s*([0-9]{1,20}))?\s*")


def _integer(_context: click.Context, option: click.Parameter, text: str | None) -> int | None:
    """Digits, or a power such as 10^6 or 10^9+7."""
    from dfinite.rings.numbers import whole

    if text is None:
        return None
    if match := _POWER.fullmatch(text):
        return int(int(match[1]) ** int(match[2])) + int(f"{match[3] or ''}{match[4] or 0}")
    try:
        return whole(text, option.opts[0])
    except InputError:
        raise InputError(
            f"{option.opts[0]} takes an integer such as 1000 or 10^9+7, not {excerpt(text)}"
        ) from None


@click.command(
    "terms", short_help="The terms of a model or a recurrence, as a b-file.", epilog=glossary.BOTH
)
@options.with_formula(required=False)
@options.with_model
@options.with_initial
@click.option("-n", "count", type=click.IntRange(0), metavar="COUNT", help="How many terms.")
@click.option("--at", metavar="INDEX", callback=_integer, help="One term, such as that at 10^6.")
@click.option("--modulus", metavar="M", callback=_integer, help="Give residues, as for 10^9+7.")
@options.with_format()
@options.with_limits
def command(
    formula: str | None,
    model: Model | None,
    initial: tuple[object, ...] | None,
    offset: int,
    valid_from: int | None,
    count: int | None,
    at: int | None,
    modulus: int | None,
    form: str,
) -> None:
    """Print exact terms of a FORMULA or a MODEL, one "index value" a line.

    Both words are explained below. Where the walks of a model can only have the lengths
    period*k + residue, a(k) counts those of that length.

    \b
    Examples:
      dfinite terms --faces 3,4 -n 20
      dfinite terms "(n+2)*a(n+1) = (4*n+2)*a(n)" --initial 1 -n 20
      dfinite terms "sum(C(n,k)^2*t^k, k=0..n)" -n 5
      dfinite terms "a(n) = n*a(n-1) + (-1)^n" --initial 1 --at 10^6 --modulus 10^9+7
    """
    from dfinite.api.terms import far_term, modulus_of, source_of, terms_of
    from dfinite.cli.models import formula_or_model
    from dfinite.rings.numbers import decimal, require_numbers

    given = formula_or_model(formula, model, initial, offset, valid_from)
    modulus = None if modulus is None else modulus_of(modulus)
    if count is not None and at is not None:
        raise InputError("-n asks for the first terms and --at for one term; give one")
    if count is None and at is None:
        raise InputError("say how many terms with -n COUNT, or which one with --at INDEX")
    budget.require("terms", count or 0, "the number of terms")
    source = source_of(given, initial, offset, valid_from)
    names, written = getattr(source, "parameters", ()), decimal
    terms: Iterable[fmpq | fmpz]
    if at is not None:
        first, terms = at, [far_term(source, at, modulus)]
    else:
        require_numbers(names if modulus else (), "a residue")
        first, stream = terms_of(source)
        terms = _head(stream, first, count or 0, modulus)
    provisos = source.statement.provisos if names and hasattr(source, "statement") else []
    if names:
        from dfinite.printing.equations import sympifiable_constant, text_of_constant

        written = text_of_constant if form == "text" else sympifiable_constant
    if form == "text":
        for index, term in enumerate(terms, first):
            # The notes wait for the first term, at which the formula may yet be refused.
            for proviso in provisos if index == first else ():
                emit(f"# {proviso}")
            emit(f"{decimal(index)} {written(term)}")
        return
    # An index past 2^53 is not safe as a JSON number.
    result: dict[str, object] = {"offset": first if abs(first) < 2**53 else decimal(first)}
    result["terms"] = [written(term) for term in terms]
    if names:
        result |= {"parameters": list(names), "notes": provisos}
    if modulus:
        result["modulus"] = decimal(modulus)
    if model is not None:
        result |= {"period": model.period, "residue": model.residue}
    emit_json(result)


def _head(
    stream: Iterator[fmpq], first: int, count: int, modulus: int | None
) -> Iterator[fmpq | fmpz]:
    from dfinite.holonomic.far_residues import residue

    for done, term in zip(range(count), stream, strict=False):
        yield residue(term, modulus, first + done) if modulus else term
        report("terms", done + 1, count)
