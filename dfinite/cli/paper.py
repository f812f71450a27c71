"""`dfinite paper`."""

import click

from dfinite.cli import options
from dfinite.cli.output import Exit, emit, emit_result
from dfinite.errors import InputError


@click.command("paper", short_help="Check the source paper, statement by statement.")
@click.argument("labels", nargs=-1, metavar="[LABEL]...")
@click.option(
    "--list", "listing", is_flag=True, help="Print the numbers and labels; check nothing."
)
@options.with_format("latex")
@options.with_standalone
@options.with_limits
def command(labels: tuple[str, ...], listing: bool, form: str, standalone: bool) -> Exit:
    """Check "Plane bipolar orientations and quadrant walks" by Bousquet-Melou, Fusy and Raschel.

    Each statement is entered as printed, and comes out proved for all indices, checked over a
    stated range, or refuted by a counterexample. A LABEL of the paper's LaTeX source selects its
    statements.

    The exit status is 0 if every refuted statement has a correction that holds, and 1 if not.

    \b
    Examples:
      dfinite paper
      dfinite paper eq:symmetry prop:count_marked
      dfinite paper --format latex --standalone > verdicts.tex
    """
    if listing and (labels or form != "text"):
        raise InputError("--list prints every label as text, so it takes no LABEL or --format")
    from dfinite.paper.contents import NUMBERS, check_paper

    if listing:
        emit("\n".join(f"{number:23}{label}" for label, number in NUMBERS.items()))
        return Exit.YES
    table = check_paper(labels)
    emit_result(table, form, standalone=standalone)
    return Exit.YES if all(row.correction for row in table.errata) else Exit.NO
