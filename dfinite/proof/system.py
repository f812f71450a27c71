"""The first-order system of a constant term, in normal form if it has one, and its terms."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import count, islice

from dfinite.errors import LimitError
from dfinite.proof.constant_term import ConstantTerm
from dfinite.proof.levels import LevelSystem, level_system
from dfinite.proof.normal_form import NormalSystem, normal_system, one_sided_system
from dfinite.proof.rational.expansion import RationalTerm
from dfinite.proof.rational.system import ReducedSystem
from dfinite.proof.transfer import transfer
from dfinite.rings.parameters import Scalar

System = NormalSystem | LevelSystem | ReducedSystem

# So many terms of a rational function are expanded, while that takes less time than a system.
_FIRST_TERMS, _LITTLE_WORK = 32, 100_000


def first_order_system(problem: ConstantTerm | RationalTerm) -> System:
    if isinstance(problem, RationalTerm):
        return ReducedSystem.of(problem)
    return normal_system(problem) or one_sided_system(problem) or level_system(problem)


def stream(system: System) -> Iterator[Scalar]:
    """a(0), a(1), …, without end."""
    return (system.form if isinstance(system, NormalSystem) else transfer(system)).counts()


def terms_of_problem(problem: ConstantTerm | RationalTerm) -> Iterator[Scalar]:
    """The same from the problem. A rational one is expanded if its system is past the limits."""
    if isinstance(problem, ConstantTerm):
        return stream(first_order_system(problem))
    return _rational_terms(problem)


def _rational_terms(problem: RationalTerm) -> Iterator[Scalar]:
    k = 0
    while k < _FIRST_TERMS and problem.work(k) <= _LITTLE_WORK:
        yield problem.term(k)
        k += 1
    later: Iterator[Scalar] = map(problem.term, count(k))
    with suppress(LimitError):
        later = islice(stream(first_order_system(problem)), k, None)
    yield from later
