"""The kinds of model, each of which is a constant term."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import count
from math import prod
from typing import Any

from flint import fmpq

from dfinite import budget
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import InputError, excerpt
from dfinite.printable import shown
from dfinite.proof.constant_term import ConstantTerm
from dfinite.proof.rational.expansion import RationalTerm
from dfinite.proof.system import terms_of_problem
from dfinite.rings.laurent import Exponent, Laurent, polynomial_scalar, require_short
from dfinite.rings.numbers import (
    Number,
    assignment,
    exact,
    public_number,
    python_number,
    require_numbers,
    scalar,
)
from dfinite.rings.parameters import parameters_of, specialised
from dfinite.rings.ratios import Ratio, support, terms_of
from dfinite.tandem import solution
from dfinite.tandem.all_faces import AllFacesModel
from dfinite.tandem.infinite_faces import InfiniteFacesModel
from dfinite.tandem.model import TandemModel

__all__ = ["AllFacesModel", "InfiniteFacesModel", "TandemModel"]

Monomials = tuple[tuple[Exponent, Number], ...]


@dataclass(frozen=True, init=False)
class ConstantTermModel:
    """a(n) = CT[P·Sⁿ], the constant term of P·Sⁿ, for Laurent polynomials S and P.

    Args:
        steps: S, as text or a SymPy expression in up to four variables. The model keeps the pairs
            (exponents, coefficient).
        times: P, given and kept in the same way.
        parameters: The letters that are not variables.

    Attributes:
        variables: The names of the variables, in the order of the exponents.
        period: Always 1, since the index is the power of S.
        residue: Always 0.

    Example:
        >>> from itertools import islice
        >>> from dfinite import ConstantTermModel, counts
        >>> model = ConstantTermModel("(1+x)^2/x")
        >>> list(islice(counts(model), 5))
        [1, 2, 6, 20, 70]
        >>> model.steps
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
        """With values for parameters.

        Args:
            values: A dict from parameters, or their names, to values.
            **named: The same as keywords.

        Returns:
            The model at these values.

        Example:
            >>> from dfinite import ConstantTermModel, term
            >>> term(ConstantTermModel("1 + x + t/x", parameters=["t"]).subs(t=2), 2)
            5
        """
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


@dataclass(frozen=True, init=False)
class RationalModel:
    """a(n) = CT[P·Sⁿ], the constant term of P·Sⁿ, for rational functions S and P.

    P·Sⁿ is expanded in powers of the first variable, each coefficient in powers of the second, and
    so on.

    Args:
        steps: S, as text or a SymPy expression. The model keeps its numerator and denominator, in
            the variables and then the parameters.
        times: P, given and kept in the same way.
        parameters: The letters that are not variables.
        expand: The variables in the order of expansion, which is otherwise alphabetical.

    Attributes:
        variables: The names of the variables, in that order.

    Example:
        >>> from itertools import islice
        >>> from dfinite import RationalModel, counts
        >>> list(islice(counts(RationalModel("y/x", "y/(y-x)", expand="x,y")), 3))
        [1, 1, 1]
        >>> list(islice(counts(RationalModel("y/x", "y/(y-x)", expand="y,x")), 3))
        [0, 0, 0]
    """

    variables: tuple[str, ...] = field(compare=False)
    parameters: tuple[str, ...]
    steps: tuple[Monomials, Monomials]
    times: tuple[Monomials, Monomials]
    period = 1
    residue = 0

    def __init__(
        self,
        steps: object,
        times: object = "1",
        parameters: Iterable[Any] = (),
        *,
        expand: Iterable[Any] | None = None,
    ) -> None:
        from dfinite.reading.laurent import parse_ratios

        letters, constants, ratios = parse_ratios(steps, times, parameters=parameters)
        variables = order_of_expansion(letters, expand)
        places = [*map((letters + constants).index, variables + constants)]
        s, p = (f.in_variables(places) for f in ratios)
        vars(self).update(vars(self.of_ratios(variables, s, p, constants)))

    @classmethod
    def diagonal(cls, function: object, parameters: Iterable[Any] = ()) -> RationalModel:
        """The diagonal of a rational function: a(n) is its coefficient of xⁿ·yⁿ⋯.

        Args:
            function: The rational function, as text or a SymPy expression.
            parameters: The letters that are not variables.

        Returns:
            The model in which P is that function and S = 1/(x·y⋯).

        Example:
            >>> from itertools import islice
            >>> from dfinite import RationalModel, counts
            >>> [*islice(counts(RationalModel.diagonal("1/(1-x-y)")), 5)]
            [1, 2, 6, 20, 70]
        """
        from dfinite.reading.laurent import parse_ratios

        variables, constants, (f,) = parse_ratios(function, parameters=parameters)
        monomial = prod(Ratio.variables(f.size)[: len(variables)], start=f**0)
        model = cls.of_ratios(variables, 1 / monomial, f, constants)
        if not model.is_diagonal:
            raise InputError(
                "the denominator vanishes at the origin, so the function has no one series and no "
                "diagonal; a constant term takes an order of expansion"
            )
        return model

    @classmethod
    def of_ratios(
        cls,
        variables: tuple[str, ...],
        steps: Ratio,
        times: Ratio,
        parameters: tuple[str, ...] = (),
    ) -> RationalModel:
        if not steps:
            raise InputError("S is zero")
        size = len(variables)
        kept = [i for i in range(steps.size) if i < size or steps.has(i) or times.has(i)]
        s, p = (
            tuple(tuple(sorted(terms_of(part).items())) for part in (f.top, f.bottom))
            for f in (steps.in_variables(kept), times.in_variables(kept))
        )
        model, names = cls.__new__(cls), tuple(parameters[i - size] for i in kept[size:])
        vars(model).update(variables=variables, parameters=names, steps=s, times=p)
        return model

    def ratios(self) -> tuple[Ratio, Ratio]:
        """S and P."""
        size = len(self.variables + self.parameters)
        s, t, p, q = (
            Ratio.of_terms({alpha: exact(c) for alpha, c in f}, size)
            for f in self.steps + self.times
        )
        return s / t, p / q

    @property
    def is_diagonal(self) -> bool:
        """Whether S is 1/(x·y⋯), and P a power series over a monomial in any order of expansion."""
        (s, p), size = self.ratios(), len(self.variables)
        exponents = [alpha[:size] for alpha in support(p.bottom)]
        corner = tuple(min(alpha[i] for alpha in exponents) for i in range(size))
        return corner in exponents and prod(Ratio.variables(s.size)[:size], start=s) == s**0

    def subs(self, values: Mapping[Any, object] | None = None, /, **named: object) -> RationalModel:
        """With numbers for parameters."""
        given, (s, p) = assignment(values, named), self.ratios()
        require_numbers(parameters_of(*given.values()), "a value in a rational constant term")
        for i, name in enumerate(self.parameters, len(self.variables)):
            try:
                s, p = (f.at(i, exact(given[name])) if name in given else f for f in (s, p))
            except ZeroDivisionError:
                raise InputError(f"a denominator is zero at {name} = {given[name]}") from None
        model = self.of_ratios(self.variables, s, p, self.parameters)
        if self.is_diagonal and not model.is_diagonal:
            raise InputError("at these values the denominator vanishes at the origin")
        return model

    def require(self) -> None:
        """Refuse a model that is past the limits."""
        for exponent, c in (term for f in self.steps + self.times for term in f):
            budget.require("exponent", max(exponent), "an exponent")
            require_short(c, "a coefficient")

    def constant_term(self) -> RationalTerm:
        return RationalTerm(*self.ratios(), parameters=self.parameters)

    def __str__(self) -> str:
        return shown(self)


def order_of_expansion(variables: tuple[str, ...], given: Iterable[Any] | None) -> tuple[str, ...]:
    from dfinite.reading.laurent import names_of

    if given is None:
        return variables
    names = [name.lstrip("\\") for name in names_of(given, "the variables of an expansion")]
    spelt = {name.replace("_", ""): name for name in variables}
    order = tuple(
        name if name in variables else spelt.get(name.replace("_", ""), "") for name in names
    )
    if sorted(order) != sorted(variables):
        raise InputError(
            f"the order of expansion names each of the variables {', '.join(variables)} once"
        )
    return order


def _monomials(terms: Iterable[tuple[Exponent, Any]]) -> Monomials:
    pairs = ((alpha, python_number(polynomial_scalar(c, "a coefficient"))) for alpha, c in terms)
    return tuple(sorted((alpha, c) for alpha, c in pairs if c))


def usual_variables(number: int, taken: Iterable[str]) -> tuple[str, ...]:
    """x, y, z and w, unless one of them has another meaning."""
    names = {name.rstrip("_0123456789") for name in taken}
    rows = ("xyzw", "XYZW", "pqrs", "fghj", ["xa", "xb", "xc", "xd"])
    return next(tuple(row[:number]) for row in rows if not names & set(row[:number]))


Model = TandemModel | AllFacesModel | InfiniteFacesModel | ConstantTermModel | RationalModel


def problem_of(model: Model) -> ConstantTerm | RationalTerm:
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
    problem = problem_of(model)
    if isinstance(model, InfiniteFacesModel) and model.expected_order > budget.limits().order:
        return map(problem.term, count())
    return terms_of_problem(problem)


@budget.scoped
def counts(model: Model, *, limits: Limits = IN_FORCE) -> Iterator[Number]:
    """The exact counts of a model, one after another.

    Args:
        model: A `TandemModel`, a `ConstantTermModel`, or any other model.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        An iterator over a(0), a(1), …, without end, where a(k) is the count at the length period·k
        + residue.

    Example:
        >>> from itertools import islice
        >>> from dfinite import TandemModel, counts
        >>> list(islice(counts(TandemModel([3])), 5))
        [1, 1, 5, 42, 462]
    """
    return budget.carried(map(public_number, exact_counts(model)))
