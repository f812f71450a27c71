"""The three kinds of model, each of which is a constant term."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from flint import fmpq

from dfinite import budget
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import InputError, excerpt
from dfinite.printable import shown
from dfinite.proof.constant_term import ConstantTerm
from dfinite.proof.system import first_order_system, stream
from dfinite.rings.laurent import Exponent, Laurent, polynomial_scalar, require_short
from dfinite.rings.numbers import Number, assignment, public_number, python_number, scalar
from dfinite.rings.parameters import parameters_of, specialised
from dfinite.tandem import solution
from dfinite.tandem.all_faces import AllFacesModel
from dfinite.tandem.model import TandemModel

__all__ = ["AllFacesModel", "TandemModel"]

Monomials = tuple[tuple[Exponent, Number], ...]


@dataclass(frozen=True, init=False)
class ConstantTermModel:
    """a(n) = CT[P·Sⁿ], for Laurent polynomials S = `steps` and P = `times`.

    They are text or SymPy expressions, in up to four variables. Each letter is a variable, unless
    it is among the `parameters`.

    >>> ConstantTermModel("(1+x)^2/x").steps
    (((-1,), 1), ((0,), 2), ((1,), 1))
    """

    variables: tuple[str, ...] = field(compare=False)
    steps: Monomials
    times: Monomials
    period = 1
    residue = 0

    def __init__(self, steps: object, times: object = "1", parameters: Iterable[Any] = ()) -> None:
        from dfinite.reading.laurent import parse_laurent

        variables, polynomials = parse_laurent(steps, times, parameters=parameters)
        s, p = (_monomials(f.terms().items()) for f in polynomials)
        vars(self).update(variables=variables, steps=s, times=p)

    @classmethod
    def of_monomials(
        cls, variables: tuple[str, ...] | int, steps: Monomials, times: Monomials
    ) -> ConstantTermModel:
        """From sorted pairs of an exponent and a non-zero coefficient."""
        model = cls.__new__(cls)
        vars(model).update(steps=steps, times=times)
        if isinstance(variables, int):
            variables = usual_variables(variables, model.parameters)
        vars(model)["variables"] = variables
        return model

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of those in the coefficients."""
        return tuple(parameters_of(*(c for _, c in self.steps + self.times)))

    def subs(
        self, values: Mapping[Any, object] | None = None, /, **named: object
    ) -> ConstantTermModel:
        """With values for parameters."""
        given = assignment(values, named)
        s, p = (
            _monomials((a, specialised(c, given)) for a, c in f) for f in (self.steps, self.times)
        )
        clash = set(self.variables) & set(parameters_of(*given.values()))
        return self.of_monomials(len(self.variables) if clash else self.variables, s, p)

    def require(self) -> None:
        """Refuse a model that is past the limits."""
        for exponent, c in self.steps + self.times:
            budget.require("exponent", max(map(abs, exponent)), "an exponent")
            require_short(c, "a coefficient")

    def constant_term(self) -> ConstantTerm:
        s, p = (
            Laurent.of({alpha: scalar(c) for alpha, c in f}, len(self.variables), self.parameters)
            for f in (self.steps, self.times)
        )
        return ConstantTerm.symmetrised(s, p)

    def __str__(self) -> str:
        return shown(self)


def _monomials(terms: Iterable[tuple[Exponent, Any]]) -> Monomials:
    pairs = ((alpha, python_number(polynomial_scalar(c, "a coefficient"))) for alpha, c in terms)
    return tuple(sorted((alpha, c) for alpha, c in pairs if c))


def usual_variables(number: int, taken: Iterable[str]) -> tuple[str, ...]:
    """x, y, z and w, unless one of them has another meaning."""
    names = {name.rstrip("_0123456789") for name in taken}
    rows = ("xyzw", "XYZW", "pqrs", "fghj", ["xa", "xb", "xc", "xd"])
    return next(tuple(row[:number]) for row in rows if not names & set(row[:number]))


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
    """`counts`, as FLINT rationals or polynomials in the parameters."""
    return stream(first_order_system(problem_of(model)))


@budget.scoped
def counts(model: Model, *, limits: Limits = IN_FORCE) -> Iterator[Number]:
    """a(0), a(1), …, without end, where a(k) is the count at length period·k + residue.

    >>> from itertools import islice
    >>> list(islice(counts(TandemModel([3])), 5))
    [1, 1, 5, 42, 462]
    """
    return budget.carried(map(public_number, exact_counts(model)))
