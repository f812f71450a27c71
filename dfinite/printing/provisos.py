"""The values of the parameters that a statement is about, and those that it leaves out."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from dfinite.printing.document import Sentence, listed, plain, say
from dfinite.printing.formulas import Formula, expanded, node, number, parameter
from dfinite.rings.parameters import Parametric, parameters_of

# What a proviso of the reader is about.
_SUBJECT = re.compile(r"((?:(?<=not claimed where )|(?<=limits of a sum, )).*?(?= is ))")


def note(text: str, parameters: Sequence[str]) -> Sentence:
    """A sentence that came as text. If it is a proviso, its parameters are typeset."""
    parts: list[str | Formula] = []
    for i, run in enumerate(_SUBJECT.split(text)):
        words = re.split(r"(\w+)", run) if i % 2 else [run]
        parts += (parameter(x) if i % 2 and x in parameters else x for x in words)
    return say("{}" * len(parts), *parts)


def for_all_values(names: Sequence[str], condition: str, link: str = "and") -> Sentence | str:
    """A clause that follows the range of the index, or with the link "for" any claim."""
    if not names:
        return ""
    letters = listed([parameter(name) for name in names], " and ")
    return say(", {} all values of {} at which {}", link, letters, condition)


def exclusions(values: Iterable[Any], said: str = "") -> Iterator[Sentence]:
    """Where one of these numbers, as it is printed, has no value, unless that has been `said`."""
    zeros: list[Formula] = []
    poles: list[Sentence] = []
    for value in (x for x in values if isinstance(x, Parametric)):
        if isinstance(bottom := value.denom(), Parametric):
            factors = (f for f, _ in bottom.factor()[1] if f"where {f} is 0" not in said)
            zeros += (x for f in factors for x in _vanishing(f))
        atoms = top.atoms if isinstance(top := value.numer(), Parametric) else []
        arguments = (x.arguments[0] for x in atoms if x.head == "gamma")
        poles += (_pole(x) for x in arguments if isinstance(x, Parametric))
    cases = [listed(list(dict.fromkeys(zeros)), " or ")] if zeros else []
    cases += (x for x in dict.fromkeys(poles) if f"where {plain(x)}" not in said)
    if cases:
        yield say("It is not claimed where {}.", listed(cases, ", or where "))


def _pole(x: Parametric) -> Sentence:
    """Of Γ(x)."""
    if len((below := x - 1).top) < len(x.top):
        return say("{} is a negative integer", number(below))
    return say("{} is 0 or a negative integer", number(x))


def _vanishing(f: Parametric) -> Iterator[Formula]:
    """The equation f = 0 for an irreducible f, solved if that is simple."""
    atom, *others = f.atoms
    if not parameters_of(f):
        return
    if others or len(f.top) > 1:
        if not others and atom.head == "symbol" and f.top.total_degree() == 1:
            root = atom.value - f / f.top.leading_coefficient()
            yield node("=", parameter(atom.text), number(root))
        else:
            yield node("=", expanded(f), 0)
    elif atom.head == "power":
        if parameters_of(base := atom.arguments[0]):
            yield node("=", number(base), 0)
    elif atom.head != "gamma":
        yield node("=", expanded(f), 0)
