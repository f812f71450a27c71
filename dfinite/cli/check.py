"""`dfinite check`."""

import click

from dfinite.cli import glossary, options
from dfinite.cli.output import Exit, emit_result, standard_input


@click.command("check", short_help="Check a certificate.", epilog=glossary.MODEL)
@click.argument("file")
@options.with_format(*options.FORMULA_FORMATS)
@options.with_standalone
@options.with_limits
def command(file: str, form: str, standalone: bool) -> Exit:
    """Check that a certificate proves its recurrence or system for every index.

    FILE names the MODEL that "dfinite derive" was given, as explained below. The problem is rebuilt
    from that, and nothing else in FILE is trusted. FILE may be - for standard input.

    \b
    Example:
      dfinite derive --faces 3,4 --certificate proof.json
      dfinite check proof.json
    """
    from dfinite.api.certificates import Certificate
    from dfinite.api.checking import check

    result = check(Certificate(standard_input()) if file == "-" else file)
    emit_result(result, form, standalone=standalone)
    return Exit.YES if result else Exit.NO
