"""The options that several subcommands share. Each decorator passes one ready value."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import fields
from functools import wraps
from typing import Any

import click

from dfinite.budget import Limits
from dfinite.cli.output import warn
from dfinite.errors import InputError, excerpt
from dfinite.printable import GUESSED

Command = Callable[..., Any]
Decorator = Callable[[Command], Command]

FORMULA_FORMATS = ("latex", "sympy", "maple", "mathematica", "sage")

_EXPRESSION = re.compile(r"(?!0\w)[-+*/^() \w]+")
_FILE_NAME = re.compile(r"[-\w./]+\.[A-Za-z]{2,}")
_OPTION = re.compile(r"--.*|-[A-Za-z]\w*|-", re.DOTALL | re.ASCII)


def _stacked(*decorators: Decorator) -> Decorator:
    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def with_format(*more: str) -> Decorator:
    """`form`: "text", "json" or one of `more`."""
    choice = click.Choice(["text", "json", *more])
    return click.option("--format", "form", type=choice, default="text", help="[default: text]")


def _limits(context: click.Context, _option: click.Parameter, given: tuple[str, ...]) -> None:
    names = [field.name for field in fields(Limits)]
    values: dict[str, Any] = {}
    for name, _, value in (item.partition("=") for item in given):
        if name not in names:
            raise InputError(f"there is no limit {excerpt(name)}, only {', '.join(names)}")
        if name == "seconds" and re.fullmatch(r"[0-9]{0,18}\.?[0-9]{1,18}", value):
            values[name] = float(value)
        elif re.fullmatch(r"[0-9]{1,18}", value):
            values[name] = int(value)
        else:
            number = "a number" if name == "seconds" else "a whole number"
            raise InputError(f"--limit {name} needs {number}, as in --limit {name}=100")
    if "seconds" in values and (tell_supervisor := context.obj):
        tell_supervisor(values["seconds"])
    context.with_resource(Limits(**values))


with_limits: Decorator = click.option(
    "--limit",
    expose_value=False,
    is_eager=True,
    multiple=True,
    metavar="NAME=N",
    callback=_limits,
    help="Set seconds, megabytes, terms, order, degree, or another that `dfinite limits` lists.",
)
"""Puts the limits in force for the command."""


def _set(context: click.Context, _option: click.Parameter, given: tuple[str, ...]) -> None:
    values: dict[str, Any] = {}
    for item in (item for text in given for item in text.split(",")):
        from dfinite.rings.numbers import exact

        name, equals, value = (part.strip() for part in item.partition("="))
        if not (equals and (name := name.removeprefix("\\")).isidentifier()):
            raise InputError(f"--set takes a list such as a=2,b=1/3, not {excerpt(item)}")
        if name in values:
            raise InputError(f"--set gives {excerpt(name)} twice")
        try:
            values[name] = exact(value)
        except InputError as error:
            raise InputError(f"--set {name}: {error}") from None
    context.meta.update({"dfinite.set": values, "dfinite.parameters": set()})


def with_set(command: Command) -> Command:
    """--set, which a command has once, however many of its inputs take it."""
    if any(option.name == "set" for option in getattr(command, "__click_params__", ())):
        return command
    return click.option(
        "--set",
        expose_value=False,
        is_eager=True,
        multiple=True,
        metavar="NAME=VALUE,...",
        callback=_set,
        help="Values for parameters, such as a=2,b=1/3.",
    )(command)


def set_values() -> dict[str, Any]:
    """All that --set gives."""
    return dict(click.get_current_context().meta.get("dfinite.set", {}))


def values_for(parameters: Iterable[str]) -> dict[str, Any]:
    """What --set gives for the parameters of one of the inputs."""
    known = click.get_current_context().meta.setdefault("dfinite.parameters", set())
    known.update(names := set(parameters))
    return {name: value for name, value in set_values().items() if name in names}


def remaining_values() -> dict[str, Any]:
    """What --set gives for other names than `values_for` has seen."""
    known = click.get_current_context().meta.get("dfinite.parameters", ())
    return {name: value for name, value in set_values().items() if name not in known}


def require_values_used() -> None:
    """Refuse a name in --set that none of the inputs has."""
    known = click.get_current_context().meta.get("dfinite.parameters", ())
    if unused := list(remaining_values()):
        others = f"only {', '.join(sorted(known))}" if known else "nor any other"
        raise InputError(f"--set: the input has no parameter {excerpt(unused[0])}, {others}")


def with_values(command: Command) -> Command:
    """--set. It stands below the decorators that read the inputs, which call `values_for`."""

    @with_set
    @wraps(command)
    def checked(**arguments: Any) -> Any:
        require_values_used()
        return command(**arguments)

    return checked


def with_model(command: Command) -> Command:
    """`model`: a model, or None if no option names one."""
    options = {
        "faces": (
            "DEGREES",
            "Face degrees: 3,4 or 3-6; all, even, odd, 4- or 3,6,9,...; or with weights 3:2,4:z.",
        ),
        "left": ("L", "The length of the left outer boundary.  [default: 1]"),
        "right": ("R", "The length of the right outer boundary.  [default: 1]"),
        "start": ("A,B", "Where the walks start; --left L is --start 0,L-1."),
        "end": ("C,D|any", "Where the walks end; --right R is --end R-1,0."),
        "constant_term": ("S", "Count a(n) = CT[P*S^n], for a rational function S."),
        "times": ("P", "The rational function P.  [default: 1]"),
        "expand": ("X,Y", "Expand P*S^n in powers of X, then of Y.  [default: alphabetical]"),
        "diagonal": ("F", "Count the coefficients of x^n*y^n*... in a rational function F."),
        "parameters": ("A,B", "The letters of S, P and F that are not variables."),
    }

    @wraps(command)
    def with_value(**arguments: Any) -> Any:
        from dfinite.cli.models import model_of

        given = {name: arguments.pop(name) for name in options}
        model = model_of(**given, known=set_values())
        if model is not None and (values := values_for(model.parameters)):
            model = model.subs(values)  # type: ignore[union-attr]
        if model is not None and arguments.get("formula") is None:
            require_values_used()
        return command(model=model, **arguments)

    return _stacked(
        *(
            click.option(f"--{name.replace('_', '-')}", metavar=metavar, help=text)
            for name, (metavar, text) in options.items()
        ),
        with_set,
    )(with_value)


def with_standalone(command: Command) -> Command:
    """`standalone`: whether LaTeX is a whole document."""

    @click.option("--standalone", is_flag=True, help="With --format latex, a whole document.")
    @wraps(command)
    def checked(**arguments: Any) -> Any:
        if arguments["standalone"] and arguments["form"] != "latex":
            raise InputError("--standalone makes a LaTeX document, so it needs --format latex")
        return command(**arguments)

    return checked


def with_notation(command: Command) -> Command:
    """`notation`: a `Notation`, and `standalone`."""

    @wraps(command)
    def with_value(name: str | None, variable: str | None, backward: bool, **arguments: Any) -> Any:
        from dfinite.printing.notation import Notation, Usual

        letters = (
            "an"
            if arguments.get("kind", "recurrence") in ("recurrence", "system", "theorem")
            else "yx"
        )
        name = Usual(letters[0]) if name is None else name
        variable = Usual(letters[1]) if variable is None else variable
        return command(notation=Notation(name, variable, backward), **arguments)

    return _stacked(
        click.option("--name", help="The sequence's letter.  [default: a]"),
        click.option("--variable", help="The index's letter.  [default: n]"),
        click.option("--backward", is_flag=True, help="Write a(n), a(n-1), ... for a(n+2), ..."),
        with_standalone,
    )(with_value)


def text_or_file(_context: click.Context, _option: click.Parameter, text: str | None) -> str | None:
    """A callback that replaces @FILE by the text of the file."""
    if text is not None and _FILE_NAME.fullmatch(text) and os.path.isfile(text):
        raise InputError(
            f"{excerpt(text)} is a file; write @ before its name to read a formula from it, "
            "or if it holds terms, get their recurrence from `dfinite guess` first"
        )
    if text is None or not text.startswith("@"):
        return text
    from dfinite.syntax.decoding import read_file

    return read_file(text[1:], str)


def with_formula(*, required: bool = True) -> Decorator:
    """`formula`: the argument FORMULA, which may be @FILE, with what --define and --set give."""

    def decorate(command: Command) -> Command:
        @wraps(command)
        def with_names(define: tuple[str, ...], **arguments: Any) -> Any:
            # What `verify` judges is a claim. Any other formula is taken as a definition.
            if GUESSED in (arguments.get("against", arguments["formula"]) or ""):
                warn(
                    "the formula is marked as a guess; what follows is about the sequence that it "
                    "defines, which is not proved to be yours"
                )
            if (values := set_values()) or define:
                from dfinite.reading.formulas import Formula

                names = list(map(_definition, define))
                if arguments.get("entry") is not None:
                    arguments["define"] = names
                for key in ("formula", "against"):
                    if arguments.get(key) is not None:
                        arguments[key] = Formula(arguments[key], names, values)
            return command(**arguments)

        return _stacked(
            click.argument("formula", required=required, callback=text_or_file),
            click.option(
                "--define",
                multiple=True,
                metavar="FORMULA|NAME=@FILE",
                help="Another sequence that the formula names, such as 'b(n) = 2^n'.",
            ),
            with_set,
        )(with_names)

    return decorate


def _definition(text: str) -> object:
    """A formula, or a pair of a name and a formula or terms."""
    from dfinite.syntax.decoding import read_file
    from dfinite.syntax.term_files import parse_terms

    def content(written: str, *, inline: bool = False) -> object:
        is_formula = re.search(r"(?mi)^[^#%\n]*(?:[(_\[][a-z][^=\n]*=|g\.f)", written)
        is_entry = re.search(r"%[IS] A[0-9]|\"data\"|OFFSET", written)
        if inline and not re.fullmatch(r"[-+0-9/\s]+(?:,[-+0-9/\s]+)+", written):
            return written
        return written if is_formula and not is_entry else parse_terms(written, inline=inline)

    if text.startswith("@"):
        return read_file(text[1:], str)
    if not (named := re.fullmatch(r"\s*([A-Za-z][A-Za-z0-9]*)\s*=(?!=)\s*(.*)", text, re.DOTALL)):
        return text
    name, rest = named.groups()
    return name, read_file(rest[1:], content) if rest.startswith("@") else content(
        rest, inline=True
    )


def with_formula_last(command: click.Command, arguments: list[str]) -> list[str]:
    """Move a formula such as -a(n)=a(n+1), which click would take for an option, behind "--"."""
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


def term_list(_context: click.Context, option: click.Parameter, text: str | None) -> object:
    """A callback that reads a LIST, or @FILE."""
    if text is None:
        return None
    from dfinite.api.term_lists import read_terms, terms_in, terms_of

    try:
        return read_terms(text[1:]) if text.startswith("@") else terms_in(text, inline=True)
    except InputError as error:
        # In a file, 1,t is more likely a slip than a list; initial values are that short.
        items = [item.strip() for item in text.split(",")]
        if option.name == "initial" and all(map(_EXPRESSION.fullmatch, items)):
            with suppress(InputError):
                return terms_of(items, triangle=False)
        raise InputError(f"{option.opts[0]}: {error}") from None


def with_list(name: str, text: str) -> Decorator:
    """`name`: the numbers of --name LIST as a tuple or None, and `offset`: their first index."""

    def decorate(command: Command) -> Command:
        @wraps(command)
        def with_value(offset: int | None, **arguments: Any) -> Any:
            terms = arguments.pop(name)
            offset = terms.first_index(offset) if terms else offset or 0
            return command(**{name: terms and terms.values}, offset=offset, **arguments)

        return _stacked(
            click.option(f"--{name}", metavar="LIST", callback=term_list, help=text),
            click.option("--offset", type=int, help="The index of the first term.  [default: 0]"),
        )(with_value)

    return decorate


with_initial = _stacked(
    with_list("initial", "The first terms, such as 1,0,1/2, or @FILE."),
    click.option("--valid-from", type=int, help="The formula holds from this value of n on."),
)
"""`initial`, `offset` and `valid_from`."""

with_jobs = _stacked(
    click.option("--jobs", type=click.IntRange(1, 256), default=1, help="Processes.  [default: 1]"),
    click.option("--checkpoint", metavar="DIR", help="Keep work here, so that a run can resume."),
)
"""`jobs` and `checkpoint`."""
