"""`dfinite guess`."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

import click

from dfinite.cli import options
from dfinite.cli.output import Exit, emit_result, standard_input, warn
from dfinite.errors import InputError, excerpt

if TYPE_CHECKING:
    from dfinite.printing.notation import Notation

_EXITS = {"guessed": Exit.YES, "none": Exit.NO, "undecided": Exit.UNDECIDED}


@click.command("guess", short_help="Guess an equation from a list of terms.")
@click.argument("file", required=False)
@click.option("--terms", metavar="LIST", help="The terms, such as 1,0,1/2 or 1,t,t^2+t.")
@click.option("--triangle", is_flag=True, help="The numbers are a triangle, read by rows.")
@options.with_set
@click.option("--offset", type=int, help="The index of the first term.  [default: 0]")
@click.option(
    "--kind",
    type=click.Choice(["recurrence", "differential", "algebraic"]),
    default="recurrence",
    help="An equation for the terms, or for their series.  [default: recurrence]",
)
@click.option("--exponential", is_flag=True, help="The series is the sum of a(n) x^n/n!.")
@click.option("--modulus", metavar="P", help="The terms are residues modulo a prime.")
@click.option("--max-order", metavar="R", help="A bound on the order.")
@click.option("--max-degree", metavar="D", help="A bound on the degree.")
@options.with_format(*options.FORMULA_FORMATS)
@options.with_notation
@options.with_jobs
@options.with_limits
def command(
    file: str | None,
    terms: str | None,
    triangle: bool,
    form: str,
    notation: Notation,
    standalone: bool,
    **question: Any,
) -> Exit:
    """Guess the equation of least order that the terms in FILE obey. It is no proof.

    FILE is a b-file, an OEIS entry, a table or a list; - is standard input. Terms may be
    rational functions of parameters. A triangle is read as its row polynomials in t.

    The exit status is 0 for a guess, 1 if there is none within the bounds, and 3 if the terms are
    too few to tell. A guess is called weak if sequences with no equation imitate its evidence. A
    fit that the terms do not confirm is shown as a candidate.

    \b
    Examples:
      dfinite guess b005259.txt
      dfinite guess --terms 1,1,2,5,14,42,132,429,1430,4862,16796,58786 --kind algebraic
      dfinite guess rows.txt --set t=2
    """
    from dfinite.api.guessing import guess
    from dfinite.api.term_lists import read_terms, terms_in

    if (file is None) == (terms is None):
        raise InputError(
            "give the terms in one way: as FILE, as - for standard input, or by --terms"
        )
    if file and "," in file and not os.path.exists(file):
        raise InputError(f"there is no file {excerpt(file)}; a list of terms goes after --terms")
    try:
        if terms is not None and not terms.startswith("@"):
            given = terms_in(terms, inline=True, triangle=triangle)
        elif file == "-":
            given = terms_in(standard_input(), triangle=triangle)
        else:
            given = read_terms(terms[1:] if terms else file or "", triangle=triangle)
    except InputError as error:
        raise error if terms is None else InputError(f"--terms: {error}") from None
    result = guess(given, values=options.set_values() or None, **question)
    emit_result(result, form, notation, standalone)
    if given.like_a_triangle and not result:
        warn("the numbers were read as one list; if they are a triangle, add --triangle")
    return _EXITS[result.status]
