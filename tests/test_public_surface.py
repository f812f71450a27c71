"""The public API is what docs/api.md lists, and it may grow but never change.

`python -m tests.test_public_surface` adds what is new to the pinned surface. A signature that has
grown gets a further line, whose key ends in one more "+". No line is ever rewritten.
"""

import inspect
import json
import re
from dataclasses import asdict
from importlib import import_module
from pathlib import Path

import click
import pytest

from dfinite import Limits
from dfinite.cli import group

DOCS = Path(__file__).parent.parent / "docs"
PINNED = Path(__file__).parent / "stored" / "surface.json"
MADE_BY_FUNCTIONS = {"Asymptotics", "Check", "Comparison", "Derivation", "Guess", "Solution"}
MADE_BY_FUNCTIONS |= {"DerivedEquation", "ScaledSeries", "Verification"}


def listed():
    """For each public module, its names with their members."""
    sections = re.split(r"^## `(.*)`$", (DOCS / "api.md").read_text("utf-8"), flags=re.M)[1:]
    for module, text in zip(sections[::2], sections[1::2], strict=True):
        rows = (line.split("|") for line in text.splitlines() if line.startswith("| `"))
        cells = ((re.findall(r"`(\w+)`", row[i]) for i in (1, 3)) for row in rows)
        yield import_module(module), {name: members for names, members in cells for name in names}


def parameters(function):
    """Such as ["model", "*", "jobs=None"]."""
    spelled = []
    for p in inspect.signature(function).parameters.values():
        if p.kind is p.KEYWORD_ONLY and "*" not in spelled:
            spelled.append("*")
        plain = isinstance(p.default, int | str | tuple | None)
        default = "" if p.default is p.empty else f"={p.default!r}" if plain else "=..."
        spelled.append("*" * (p.kind is p.VAR_POSITIONAL) + p.name + default)
    return spelled


def member_parameters(owner, name):
    """Those of a method, without the instance; none for a field or a property."""
    if name in getattr(owner, "__dataclass_fields__", ()) or not callable(getattr(owner, name)):
        return []
    return parameters(getattr(owner, name))[
        inspect.isfunction(inspect.getattr_static(owner, name)) :
    ]


def surface():
    found = {}
    for module, names in listed():
        for name, members in names.items():
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            is_error = inspect.isclass(value) and issubclass(value, Exception)
            if is_error:
                found[path] = ["*", *(base.__name__ for base in value.__mro__)]
            else:
                found[path] = [] if name in MADE_BY_FUNCTIONS else parameters(value)
            for member in members if inspect.isclass(value) else ():
                found[f"{path}.{member}"] = member_parameters(value, member)
    # A limit may be raised, so only its name is pinned.
    found["dfinite.Limits"] = ["*", *asdict(Limits())]
    context = click.Context(group)
    for name in group.list_commands(context):
        options = group.get_command(context, name).params
        arguments = (o for o in options if isinstance(o, click.Argument))
        found[f"dfinite {name}"] = [*(o.name + "=None" * (not o.required) for o in arguments), "*"]
        for option in (o for o in options if isinstance(o, click.Option)):
            found[f"dfinite {name}"] += option.opts + option.secondary_opts
            found[f"dfinite {name}"] += [
                f"{option.opts[0]} {c}" for c in getattr(option.type, "choices", ())
            ]
    return found


def extends(new, old):
    """Whether every call that `old` allowed still works."""
    new = [name if (name := p.partition("=")[0]) in old else p for p in new]
    place = old.index("*") if "*" in old else len(old)
    optional = all(
        "=" in p or p[0] == "*" for p in new[place : new.index("*") if "*" in new else None]
    )
    return new[:place] == old[:place] and set(old) <= set(new) and optional


def test_the_page_and_the_modules_agree():
    modules = dict(listed())
    assert len(modules) == 3
    for module, names in modules.items():
        assert sorted(names) == sorted(module.__all__)
        assert all(getattr(module, name).__doc__ for name in names)


def test_nothing_that_was_released_has_changed():
    current, pinned = surface(), json.loads(PINNED.read_text("utf-8"))
    assert current.keys() == {key.rstrip("+") for key in pinned}
    assert [key for key in pinned if not extends(current[key.rstrip("+")], pinned[key])] == []


@pytest.mark.parametrize(
    "new, kept",
    [
        (["a", "b=1", "c=2", "*", "k=0", "m=0"], True),
        (["b=1", "a", "*", "k=0"], False),
        (["a", "b=2", "*", "k=0"], False),
        (["a", "b=1", "c", "*", "k=0"], False),
        (["a", "b=1"], False),
    ],
)
def test_what_counts_as_a_change(new, kept):
    assert extends(new, ["a", "b=1", "*", "k=0"]) == kept


def test_the_page_of_limits_is_current():
    rows = re.findall(
        r"^\| `(\w+)` \| ([0-9,]+|none) \|", (DOCS / "limits.md").read_text("utf-8"), re.M
    )
    stated = {name: None if text == "none" else int(text.replace(",", "")) for name, text in rows}
    assert stated == asdict(Limits(megabytes=4000))


def test_every_command_has_an_example_in_its_help():
    context = click.Context(group)
    for name in group.list_commands(context):
        assert f"dfinite {name}" in group.get_command(context, name).help


if __name__ == "__main__":
    pinned = json.loads(PINNED.read_text("utf-8")) if PINNED.exists() else {}
    for key, new in surface().items():
        while key in pinned and pinned[key] != new and extends(new, pinned[key]):
            key += "+"
        pinned.setdefault(key, new)
    lines = (f"{json.dumps(key)}: {json.dumps(p)}" for key, p in pinned.items())
    PINNED.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")
