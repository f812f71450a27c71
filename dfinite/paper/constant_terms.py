"""The constant terms of rational series that count orientations of a digon."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from flint import fmpq

from dfinite.api.verifying import verify
from dfinite.paper.enumeration import counts_by_length
from dfinite.paper.recurrences import QUADRANGULATIONS, TUTTE, finding_of, recurrence_of
from dfinite.paper.statement import Case, Finding, Statement, agreement
from dfinite.reading.laurent import parse_laurent
from dfinite.reading.models import ConstantTermModel, TandemModel

_LENGTH = 20


@dataclass(frozen=True)
class RationalSeries:
    """factor·(regular - polar/t)/(1 - t·steps), for Laurent polynomials in x and z."""

    factor: str
    regular: str
    polar: str
    steps: str

    @property
    def model(self) -> ConstantTermModel:
        """Its constant terms from t⁰ on, where 1/t acts as one more step."""
        times = f"({self.factor})*({self.regular} - ({self.polar})*({self.steps}))"
        return ConstantTermModel(self.steps, times)

    def expanded(self) -> list[fmpq]:
        """The constant terms of the coefficients of 1/t, 1, t, …, by multiplying out."""
        _, (factor, regular, polar, steps) = parse_laurent(*vars(self).values())
        found, term = [-(factor * polar)[0, 0]], factor * (regular - polar * steps)
        for _ in range(_LENGTH + 1):
            found.append(term[0, 0])
            term *= steps
        return found


_TRI = RationalSeries("1 - z^2/x", "1 + 2/x^3", "1/x^2", "x/z + 1/x + z")
_QUAD = RationalSeries("1 - z^2/x^2 - 2*z^3/x", "1 + 3/x^4", "1/x^2", "x/z + 1/x^2 + z/x + z^2")


def _one_level(p: int) -> RationalSeries:
    steps = "x/z + " + " + ".join(f"x^({i - p})*z^{i}" for i in range(p + 1))
    slope = "-x/z^2 + " + " + ".join(f"{i}*x^({i - p})*z^({i - 1})" for i in range(p + 1))
    return RationalSeries(f"-(z^2/x)*({slope})", f"1 + {p + 1}/x^{p + 2}", "1/x^2", steps)


def _cases(p: int, series: RationalSeries, actual: list[fmpq]) -> Iterator[Case]:
    for n, pair in enumerate(zip(series.expanded(), actual, strict=True), -1):
        yield f"`p = {p}`, coefficient of `t^({n})`", *pair


def _counted(p: int, series: RationalSeries) -> Iterator[Case]:
    walks = counts_by_length(TandemModel([p + 2]), _LENGTH + 1)
    return _cases(p, series, [fmpq(), *walks])


def _generates(p: int, formula: str, series: RationalSeries) -> Finding:
    """The proof goes to the printed `formula`: the certificate of the model would be circular."""
    scope = f"walks counted to length {_LENGTH}"
    if (counted := agreement(scope, _counted(p, series))).verdict == "refuted":
        return counted
    period, sequence = TandemModel([p + 2]).period, recurrence_of(series.model)
    for residue in range(1, period):
        if not (zero := verify("a(k) = 0", sequence.subsequence(period, residue))):
            return finding_of(zero, scope)
    result = verify(formula, sequence.subsequence(period, 0))
    return finding_of(result, f"by a certificate for the constant term; {scope}")


def _every_level(printed: Callable[[int], RationalSeries]) -> Finding:
    cases = (case for p in range(1, 7) for case in _counted(p, printed(p)))
    return agreement(f"for `p <= 6`, against the walks of length up to {_LENGTH}", cases)


def _specialises(levels: tuple[int, int]) -> Finding:
    pairs = list(zip(levels, (_TRI, _QUAD), strict=True))
    cases = (case for p, f in pairs for case in _cases(p, _one_level(p), f.expanded()))
    found = agreement(f"up to `t^({_LENGTH})`", cases)
    if found.verdict == "checked" and all(_one_level(p).model == f.model for p, f in pairs):
        return Finding("proved", "for all `n`, as the two are the same constant term of `P*S^n`")
    return found


STATEMENTS = [
    Statement(
        "quad",
        "A constant term generates the `c(k)` of that recurrence, at `t^(2k)`.",
        partial(_generates, 2, f"{QUADRANGULATIONS}, c(0) = 1, c(1) = 0"),
        _QUAD,
    ),
    Statement(
        "tri",
        "A constant term generates Tutte's numbers, at `t^(3k)`.",
        partial(_generates, 1, TUTTE),
        _TRI,
    ),
    Statement(
        "Q0000",
        "A constant term counts the excursions whose face steps all have the level `p`.",
        _every_level,
        _one_level,
    ),
    *Statement(
        "after Q0000", "The levels `p = 3` and `p = 4` give (5) and (4).", _specialises, (3, 4)
    ).with_correction("The levels `p = 1` and `p = 2` give (5) and (4).", (1, 2)),
]
