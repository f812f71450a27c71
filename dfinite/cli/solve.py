"""`dfinite solve`."""

import click

from dfinite.cli import options
from dfinite.cli.output import Exit, emit, emit_json
from dfinite.limits import Limits


@click.command("solve", short_help="Hypergeometric solutions and closed forms.")
@options.with_formula()
@options.with_initial
@options.with_format(*options.FORMULA_FORMATS)
@options.with_limits
def command(
    formula: str,
    initial: tuple[object, ...] | None,
    offset: int,
    valid_from: int | None,
    form: str,
    limits: Limits,
) -> Exit:
    """Find all hypergeometric solutions of FORMULA, or prove that there is none.

    With initial values, also look for the closed form of that sequence: a combination of
    hypergeometric terms, nested sums over them, or one such formula on each residue class.

    The exit status is 0 if a solution (with initial values, a closed form) is found, 1 if there
    is none, and 3 if that is undecided.

    \b
    Examples:
      dfinite solve "a(n+2) = a(n+1) + a(n)"
      dfinite solve "a(n) = n*a(n-1) + (-1)^n" --initial 1
    """
    from dfinite.formats.solution_code import verdict_code
    from dfinite.formats.solutions import verdict_latex, verdict_object, verdict_text
    from dfinite.jobs.solving import solve_recurrence

    solution = solve_recurrence(
        formula, initial, offset=offset, valid_from=valid_from, limits=limits
    )
    if form == "json":
        emit_json(verdict_object(solution, solution.notation))
    elif form == "text":
        emit(verdict_text(solution, solution.notation))
    elif form == "latex":
        emit(verdict_latex(solution, solution.notation))
    else:
        emit(verdict_code(solution, form, solution.notation))
    status = (solution.search or solution.hypergeometric).status
    if status == "undecided" or solution.particular_doubt:
        return Exit.UNDECIDED
    return Exit.NO if status == "none" and solution.particular is None else Exit.YES
