"""Each public name explains itself in `help`. Its examples run as doctests of its module."""

import ast
import builtins
import doctest
import inspect
import pydoc
import re
from functools import cached_property

import click
import pytest

import dfinite
from dfinite.cli import glossary, group
from tests.test_public_surface import listed


def public():
    """Each public function, class and member, as (name, value, the class of a member)."""
    for module, names in listed():
        for name, members in names.items():
            value = getattr(module, name)
            yield name, value, None
            for member in members if inspect.isclass(value) else ():
                yield f"{name}.{member}", getattr(value, member, None), value


def entries(text, *sections):
    """The names that are described under these headings."""
    bodies = re.findall(rf"^(?:{'|'.join(sections)}):\n((?:    .*\n?)+)", text, re.M)
    return re.findall(r"^    \**(\w+): \S", "".join(bodies), re.M)


def undefined(examples):
    """The names that a reader who copies the examples would not have."""
    nodes = [node for example in examples for node in ast.walk(ast.parse(example.source))]
    names = [node for node in nodes if isinstance(node, ast.Name)]
    defined = {node.asname or node.name for node in nodes if isinstance(node, ast.alias)}
    defined |= {node.name for node in nodes if isinstance(node, ast.ExceptHandler)}
    defined |= {node.id for node in names if isinstance(node.ctx, ast.Store)}
    return sorted({node.id for node in names} - defined - {*dir(builtins)})


def faults(value):
    """What is missing from the docstring of a function, a method or a class."""
    text = inspect.cleandoc(value.__doc__ or "")
    examples = doctest.DocTestParser().get_examples(text)
    found = [f"an import of {name}" for name in undefined(examples)] if examples else ["an example"]
    if inspect.isclass(value):
        # An error takes a message, and a result is made by a function: neither is called.
        if issubclass(value, Exception) or (entries(text, "Attributes") and "Args:" not in text):
            return found
    elif "Returns:" not in text and value.__annotations__.get("return") not in (None, "None"):
        found.append("the result")
    arguments = [name for name in inspect.signature(value).parameters if name != "self"]
    if entries(text, "Args") != arguments:
        found.append(f"the arguments {', '.join(arguments)}")
    return found


def test_every_callable_gives_its_arguments_its_result_and_an_example():
    assert {
        name: f for name, value, _ in public() if callable(value) and (f := faults(value))
    } == {}


def test_every_attribute_is_described():
    def is_described(name, value, owner):
        if isinstance(value, property | cached_property):
            return bool(value.__doc__)
        return name.partition(".")[2] in entries(inspect.getdoc(owner), "Args", "Attributes")

    attributes = [row for row in public() if not callable(row[1])]
    assert len(attributes) > 100
    assert [row[0] for row in attributes if not is_described(*row)] == []


def test_a_poor_docstring_is_noticed():
    def bare(a, *, b=1) -> int:
        """It names `a` and `b` in passing."""

    def stale(a) -> None:
        """It describes an argument that has gone.

        Args:
            a: One.
            b: Another.

        >>> guess([1])  # doctest: +SKIP
        """

    assert faults(bare) == ["an example", "the result", "the arguments a, b"]
    assert faults(stale) == ["an import of guess", "the arguments a"]


def test_help_opens_with_a_short_signature():
    signature = pydoc.plaintext.document(dfinite.guess).splitlines()[0]
    assert signature.startswith("guess(terms, kind='recurrence', *, offset=None, ")
    assert signature.endswith(", limits=<those in force>)")
    assert repr(dfinite.Limits(seconds=5)).startswith("Limits(seconds=5, megabytes=")


@pytest.mark.parametrize("name", [None, *group.list_commands(None)])
def test_a_command_says_what_a_formula_and_a_model_are(name):
    command = group.get_command(None, name) if name else group
    takes = {p.name for p in command.params} if name else {"formula", "faces"}
    text = command.get_help(click.Context(command))
    assert ("A FORMULA defines" in text) == ("formula" in takes)
    assert "A MODEL is" in text or "faces" not in takes


def test_the_examples_of_the_glossary_are_read():
    formulas = re.findall(r'"(.*)"', glossary.FORMULA)
    assert [dfinite.sequence(formula).terms(4) for formula in formulas] == [
        [1, 1, 2, 5],
        [1, 2, 10, 56],
        [1, 0, 1, 2],
        [1, 1, 2, 5],
    ]
