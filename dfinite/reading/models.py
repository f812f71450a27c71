"""The three kinds of model, each of which is a constant term."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from flint import fmpq

from dfinite import budget
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import InputError, excerpt
from dfinite.printable import shown
from dfinite.proof.constant_term import ConstantTerm
from dfinite.proof.system import first_order_system
from dfinite.proof.transfer import stream, transfer
from dfinite.rings.laurent import Exponent, Laurent
from dfinite.rings.numbers import Number, decimal, exact, python_number
from dfinite.tandem import solution
from dfinite.tandem.all_faces import AllFacesModel
from dfinite.tandem.model import TandemModel

__all__ = ["AllFacesModel", "TandemModel"]

Monomials = tuple[tuple[Exponent, Number], ...]


@dataclass(frozen=True, init=False)
class ConstantTermModel:
    """a(n) = CT[P·Sⁿ], for Laurent polynomials S = `steps` and P = `times` over Q.

    They are text or SymPy expressions, in up to four variables.

    >>> ConstantTermModel("(1+x)^2/x").steps
    (((-1,), 1), ((0,), 2), ((1,), 1))
    """

    variables: tuple[str, ...] = field(compare=False)
    steps: Monomials
    times: Monomials
    period = 1
    residue = 0

    def __init__(self, steps: object, times: object = "1") -> None:
        from dfinite.reading.laurent import parse_laurent

        variables, polynomials = parse_laurent(steps, times)
        s, p = (
            tuple(sorted((a, python_number(c)) for a, c in f.terms().items())) for f in polynomials
        )
        vars(self).update(variables=tuple(variables) or ("x",), steps=s, times=p)

    @classmethod
    def of_monomials(
        cls, variables: tuple[str, ...], steps: Monomials, times: Monomials
    ) -> ConstantTermModel:
        """From sorted pairs of an exponent and a non-zero coefficient."""
        model = cls.__new__(cls)
        vars(model).update(variables=variables, steps=steps, times=times)
        return model

    def require(self) -> None:
        """Refuse a model that is past the limits."""
        for exponent, c in self.steps + self.times:
            budget.require("exponent", max(map(abs, exponent)), "an exponent")
            digits = len(decimal(max(abs(c.numerator), c.denominator)))
            budget.require("digits", digits, "the number of digits in a coefficient")

    def constant_term(self) -> ConstantTerm:
        s, p = (
            Laurent.of({alpha: exact(c) for alpha, c in f}, len(self.variables))
            for f in (self.steps, self.times)
        )
        return ConstantTerm.symmetrised(s, p)

    def __str__(self) -> str:
        return shown(self)


Model = TandemModel | AllFacesModel | ConstantTermModel


def problem_of(model: Model) -> ConstantTerm:
    """The constant term of a model within the limits."""
    if not isinstance(model, Model):
        raise InputError(f"{excerpt(model)} is not a model, such as TandemModel([3, 4])")
    model.require()
    if isinstance(model, TandemModel):
        what = "the memory in MB for endpoints this far out"
        budget.require("megabytes", solution.megabytes(model), what)
        return solution.constant_term(model)
    return model.constant_term()


def exact_counts(model: Model) -> Iterator[fmpq]:
    """`counts`, as FLINT rationals."""
    return stream(transfer(first_order_system(problem_of(model))))


@budget.scoped
def counts(model: Model, *, limits: Limits = IN_FORCE) -> Iterator[Number]:
    """a(0), a(1), …, without end, where a(k) is the count at length period·k + residue.

    >>> from itertools import islice
    >>> list(islice(counts(TandemModel([3])), 5))
    [1, 1, 5, 42, 462]
    """
    return budget.carried(map(python_number, exact_counts(model)))
