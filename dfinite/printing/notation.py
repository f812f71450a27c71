"""The letters and the indexing that a user asks for."""

import re
from dataclasses import dataclass

from dfinite.errors import InputError, excerpt

# Nothing here means anything to TeX or to a parser, and a term still fits on a line.
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9]{0,7}")


@dataclass(frozen=True)
class Notation:
    """Write name(variable+2), …, or with `backward` name(variable), name(variable-1), …."""

    name: str = "a"
    variable: str = "n"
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

    @property
    def portable_variable(self) -> str:
        """The variable, unless some program might take it for something else, such as I or e."""
        return self.variable if re.fullmatch(r"[a-df-hj-wyz][0-9]*", self.variable) else "n"


def _is_reserved(word: str) -> bool:
    # Printing with single letters does not have to load the grammar.
    from dfinite.syntax.vocabulary import RESERVED

    return word in RESERVED


DEFAULT_NOTATION = Notation()
