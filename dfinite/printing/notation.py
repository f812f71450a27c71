"""The letters and the indexing that a user asks for."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, count
from string import ascii_letters

from dfinite.errors import InputError, excerpt
from dfinite.printing.names import letter_and_subscript

# Nothing here means anything to TeX or to a parser, and a term still fits on a line.
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9]{0,7}")


class Usual(str):
    """A letter that was not asked for, and so gives way to a parameter."""

    __slots__ = ()


@dataclass(frozen=True)
class Notation:
    """The letters in which `export` writes a result.

    Args:
        name: The letter of the sequence.
        variable: The letter of its index.
        backward: Whether to write a(n), a(n-1), … in place of a(n+2), a(n+1), ….

    Example:
        >>> from dfinite import Notation, export, sequence
        >>> print(export(sequence("n!"), "text", Notation("f", "k", backward=True)))
        f(k) = k*f(k-1)
        for k >= 1, with f(0) = 1
    """

    name: str = Usual("a")
    variable: str = Usual("n")
    backward: bool = False

    def __post_init__(self) -> None:
        for what, letters in (("sequence", self.name), ("variable", self.variable)):
            if not isinstance(letters, str) or not _NAME.fullmatch(letters):
                raise InputError(
                    f"the {what} cannot be called {excerpt(letters)}: a name is an ASCII letter "
                    "and at most 7 more letters or digits"
                )
            if len(letters) > 1 and _is_reserved(letters):
                raise InputError(
                    f"the {what} cannot be called {excerpt(letters)}, "
                    "which has a meaning of its own in a formula"
                )
        if self.name == self.variable:
            raise InputError(f"the sequence and its variable are both called {excerpt(self.name)}")

    def apart_from(self, parameters: Iterable[str]) -> "Notation":
        """With other letters for those that are taken.

        >>> Notation().apart_from(["a", "n"])
        Notation(name='u', variable='k', backward=False)
        """
        taken = letters_of(parameters)
        names, variables = ("fgwh", "tzs") if self.variable in "xtz" else ("uvwbc", "kmj")
        name, variable = self.name, self.variable
        if name in taken:
            name = next(x for x in spare_letters(names) if x not in {*taken, variable})
        if variable in taken:
            variable = next(x for x in spare_letters(variables) if x not in {*taken, name})
        return Notation(name, variable, self.backward)

    def refuse_clash(self, parameters: Iterable[str]) -> None:
        for parameter in parameters:
            for what, letters in (("sequence", self.name), ("variable", self.variable)):
                if not isinstance(letters, Usual) and letters in letters_of([parameter]):
                    raise InputError(
                        f"the {what} cannot be called {excerpt(letters)}, "
                        f"since there is a parameter {excerpt(parameter)}"
                    )

    @property
    def portable_variable(self) -> str:
        """The variable, unless some program might take it for something else, such as I or e."""
        return self.variable if re.fullmatch(r"[a-df-hj-wyz][0-9]*", self.variable) else "n"


def letters_of(parameters: Iterable[str]) -> set[str]:
    """Those that they take. a_1 takes a too, since it would be read as a term of that sequence."""
    return {x for name in parameters for x in (name, *(letter_and_subscript(name) or ())[:1])}


def spare_letters(first: str) -> Iterator[str]:
    """These, and then endless others that no system reserves."""
    others = (x for x in ascii_letters if x not in "eiCDEIKNOQS")
    return chain(first, others, (f"u{i}" for i in count()))


def _is_reserved(word: str) -> bool:
    # Printing with single letters does not have to load the grammar.
    from dfinite.syntax.vocabulary import RESERVED

    return word in RESERVED


DEFAULT_NOTATION = Notation()
