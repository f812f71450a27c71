"""The three kinds of model, each of which is a constant term."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from flint import fmpq

from dfinite import budget
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import InputError, excerpt
from dfinite.proof.constant_term import ConstantTerm
from dfinite.proof.system import first_order_system
from dfinite.proof.transfer import stream, transfer
from dfinite.rings.laurent import Exponent, Laurent
from dfinite.rings.numbers import Number, decimal, exact, plain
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

        variables, polynomials = parse_laurent(str(steps), str(times))
        s, p = (tuple(sorted((a, plain(c)) for a, c in f.terms().items())) for f in polynomials)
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
        return f"the constant term of ({self.written(self.times)})*({self.written(self.steps)})^n"

    def written(self, polynomial: Monomials, *, latex: bool = False) -> str:
        """S or P, as text or as LaTeX."""
        names = [
            f"{x[0]}_{{{x[1:].lstrip('_')}}}" if latex and x[1:] else x for x in self.variables
        ]
        power, times = ("{}^{{{}}}", r"\,") if latex else ("{}^{}", "*")

        def term(alpha: Exponent, c: Number) -> str:
            pairs = zip(names, alpha, strict=True)
            factors = [x if e == 1 else power.format(x, e) for x, e in pairs if e]
            scalar = [decimal(abs(exact(c)))] * (abs(c) != 1 or not factors)
            return (" - " if c < 0 else " + ") + times.join(scalar + factors)

        text = "".join(term(*pair) for pair in reversed(polynomial)) or " + 0"
        return text[1:3].strip("+ ") + text[3:]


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
    return budget.carried(map(plain, exact_counts(model)))


def meaning(model: Model, name: str = "a", variable: str = "n", *, latex: bool = False) -> str:
    """What name(variable) is, in words. Mathematics stands between dollar signs."""
    term = f"${name}({variable})$"
    if isinstance(model, ConstantTermModel):
        s, p = (model.written(f, latex=latex) for f in (model.steps, model.times))
        if not latex:
            return f"{term} is the constant term of P*S^{variable}, with S = {s} and P = {p}"
        return f"{term} is the constant term of $PS^{{{variable}}}$, with $S = {s}$ and $P = {p}$"

    def size(extra: int) -> str:
        times = "" if model.period == 1 else f"{model.period}{'' if latex else '*'}"
        return f"${times}{variable}{f'+{k}' if (k := model.residue + extra) else ''}$"

    faces, number = "any degree", "number"
    if isinstance(model, TandemModel):
        weighted = any(z != 1 for _, z in model.faces)
        degrees = [f"{d} (weight ${decimal(z)}$)" if weighted else str(d) for d, z in model.faces]
        faces = "degree " + " or ".join(filter(None, [", ".join(degrees[:-1]), degrees[-1]]))
        number = "total weight" if weighted else number
    (a, b), end = model.start, model.end
    if a or end is None or end[1]:
        target = "anywhere" if end is None else f"${end}$"
        return (
            f"{term} is the {number} of tandem walks in the quadrant of length {size(0)} "
            f"from ${model.start}$ to {target}, with face steps of {faces}"
        )
    return (
        f"{term} is the {number} of plane bipolar orientations with {size(1)} edges, "
        f"inner faces of {faces}, and outer boundaries of lengths {b + 1} and {end[0] + 1}"
    )
