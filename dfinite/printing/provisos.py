"""The values of the parameters that a statement is about, and those that it leaves out."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from dfinite.printing.document import Sentence, listed, say
from dfinite.printing.formulas import Formula, expanded, node, number, parameter
from dfinite.rings.parameters import Parametric, parameters_of


def for_all_values(names: Sequence[str], condition: str) -> Sentence | str:
    """A clause that follows the range of the index."""
    if not names:
        return ""
    letters = listed([parameter(name) for name in names], " and ")
    return say(", and all values of {} at which {}", letters, condition)


def exclusions(values: Iterable[Any]) -> Iterator[Sentence]:
    """Where one of these numbers, as it is printed, has no value."""
    zeros: dict[Formula, None] = {}
    poles: dict[Formula, None] = {}
    for value in (x for x in values if isinstance(x, Parametric)):
        if isinstance(bottom := value.denom(), Parametric):
            zeros |= dict.fromkeys(x for f, _ in bottom.factor()[1] for x in _vanishing(f))
        atoms = top.atoms if isinstance(top := value.numer(), Parametric) else []
        gammas = (x.arguments[0] for x in atoms if x.head == "gamma")
        poles |= dict.fromkeys(number(x) for x in gammas if isinstance(x, Parametric))
    cases = [listed(list(zeros), " or ")] if zeros else []
    if poles:
        cases.append(say("{} is 0 or a negative integer", listed(list(poles), " or ")))
    if cases:
        yield say("It is not claimed where {}.", listed(cases, ", or where "))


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
        if isinstance(base := atom.arguments[0], Parametric):
            yield node("=", number(base), 0)
    elif atom.head != "gamma":
        yield node("=", expanded(f), 0)
