"""A formula may begin with a minus sign, which click would take for an option."""

import re

import click

_OPTION = re.compile(r"--.*|-[A-Za-z]\w*|-", re.DOTALL | re.ASCII)


def with_formula_last(command: click.Command, arguments: list[str]) -> list[str]:
    """The same arguments, with a formula such as -a(n)=a(n+1) moved behind "--"."""
    if "--" in arguments or all(parameter.name != "formula" for parameter in command.params):
        return arguments
    options = [p for p in command.params if isinstance(p, click.Option) and not p.is_flag]
    with_value = {name for option in options for name in option.opts}
    kept: list[str] = []
    formulas, rest = [], iter(arguments)
    for argument in rest:
        if argument in with_value:
            if (value := next(rest, None)) is None:
                return [*kept, argument]  # For click to say that the value is missing.
            kept += [argument, value]
        elif argument.startswith("-") and not _OPTION.fullmatch(argument):
            formulas.append(argument)
        else:
            kept.append(argument)
    return [*kept, "--", *formulas] if formulas else kept
