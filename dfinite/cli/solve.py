"""`dfinite solve`."""

import click

from dfinite.cli import glossary, options
from dfinite.cli.output import Exit, emit_result


@click.command(
    "solve", short_help="Hypergeometric solutions and closed forms.", epilog=glossary.FORMULA
)
@options.with_formula()
@options.with_initial
@click.option("--generating-function", is_flag=True, help="Find a closed form of sum a(n)*x^n.")
@click.option("--exponential", is_flag=True, help="The same for sum a(n)*x^n/n!.")
@options.with_format(*options.FORMULA_FORMATS)
@options.with_standalone
@options.with_limits
def command(
    formula: str,
    initial: tuple[object, ...] | None,
    offset: int,
    valid_from: int | None,
    generating_function: bool,
    exponential: bool,
    form: str,
    standalone: bool,
) -> Exit:
    """Find all hypergeometric solutions of FORMULA, or prove that there is none.

    A sequence is hypergeometric if a(n+1)/a(n) is a rational function of n. FORMULA is explained
    below.

    With initial values, also look for the closed form of that sequence: a combination of
    hypergeometric terms, nested sums over them, or one such formula on each residue class.
    Terms that they leave free become constants C1, C2, ... of a general solution.

    Other letters are parameters. A closed form names the values of them that it excludes, and
    --set solves the equation at any values.

    The exit status is 0 if a solution (with initial values, a closed form) is found, 1 if there
    is none, and 3 if that is undecided.

    \b
    Examples:
      dfinite solve "a(n+2) = a(n+1) + a(n)"
      dfinite solve "a(n) = n*a(n-1) + (-1)^n" --initial 1
      dfinite solve "sum(C(a,k)*C(b,n-k), k=0..n)"
      dfinite solve "C(2n,n)/(n+1)" --generating-function
    """
    if generating_function or exponential:
        from dfinite.api import generating_functions

        found = generating_functions.generating_function(
            formula, initial, exponential=exponential, offset=offset, valid_from=valid_from
        )
        emit_result(found, form, standalone=standalone)
        return Exit.YES if found.status == "solved" else Exit.UNDECIDED
    from dfinite.api.solving import solve_recurrence

    solution = solve_recurrence(formula, initial, offset=offset, valid_from=valid_from)
    emit_result(solution, form, standalone=standalone)
    return {"solved": Exit.YES, "none": Exit.NO, "undecided": Exit.UNDECIDED}[solution.status]
