"""What each computer algebra system reserves, and how it writes comments, calls and numbers."""

import re
from dataclasses import dataclass

from dfinite.errors import InputError, excerpt
from dfinite.printing.notation import Notation
from dfinite.printing.polynomials import PYTHON, TEXT, Syntax, integer
from dfinite.rings.numbers import Number, decimal, exact

# Each system defines thousands of words, and more with each release, so words are never used.
_LETTER_AND_DIGITS = re.compile(r"[A-Za-z][0-9]*")


@dataclass(frozen=True)
class System:
    """`fraction` spells an exact quotient, in the systems whose language is Python."""

    reserved: frozenset[str]
    fraction: str | None = None
    remark: str = "# {}"
    call: str = "{}({})"

    @property
    def syntax(self) -> Syntax:
        return TEXT if self.fraction is None else PYTHON

    def comment(self, line: str) -> str:
        return self.remark.format(line.replace("(*", "( *").replace("*)", "* )"))

    def number(self, value: Number) -> str:
        if self.fraction is None:
            return decimal(value)
        number = exact(value)
        top, bottom = integer(number.p, PYTHON), integer(number.q, PYTHON)
        return top if number.q == 1 else self.fraction.format(top, bottom)

    def renamed(self, asked: Notation, names: str, variables: str) -> tuple[str, str, list[str]]:
        """A usable name and variable, and a comment on each that had to take a spare letter."""
        name = self._usable(asked.name, names, asked.variable)
        variable = self._usable(asked.variable, variables, name)
        comments = [
            self.comment(f"{used} stands for {wanted}, a name that the system may reserve.")
            for used, wanted in ((name, asked.name), (variable, asked.variable))
            if used != wanted
        ]
        return name, variable, comments

    def _usable(self, name: str, spares: str, taken: str) -> str:
        if _LETTER_AND_DIGITS.fullmatch(name) and name not in self.reserved:
            return name
        return next(c for c in spares if c != taken)


_BY_NAME = {
    "sympy": System(frozenset("CEINOQS"), "Rational({}, {})"),
    "maple": System(frozenset("DIO")),
    "mathematica": System(frozenset("CDEIKNO"), remark="(* {} *)", call="{}[{}]"),
    "sage": System(frozenset("eiINO"), "QQ({})/{}"),
}
SYSTEMS = tuple(_BY_NAME)


def system_named(name: str) -> System:
    if name not in _BY_NAME:
        raise InputError(f"there is no export to {excerpt(name)}, only to {', '.join(SYSTEMS)}")
    return _BY_NAME[name]
