"""The first-order system of a constant term, in normal form if it has one, and its terms."""

from collections.abc import Iterator

from dfinite.proof.constant_term import ConstantTerm
from dfinite.proof.levels import LevelSystem, level_system
from dfinite.proof.normal_form import NormalSystem, normal_system, one_sided_system
from dfinite.proof.transfer import transfer
from dfinite.rings.parameters import Scalar

System = NormalSystem | LevelSystem


def first_order_system(problem: ConstantTerm) -> System:
    return normal_system(problem) or one_sided_system(problem) or level_system(problem)


def stream(system: System) -> Iterator[Scalar]:
    """a(0), a(1), …, without end."""
    return (system.form if isinstance(system, NormalSystem) else transfer(system)).counts()
