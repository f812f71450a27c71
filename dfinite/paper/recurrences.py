"""The closed forms, sums, recurrences and constant terms that count orientations of a digon."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial

from flint import fmpq

from dfinite.api.derivation import derive
from dfinite.api.solving import solve_recurrence
from dfinite.api.verifying import verify
from dfinite.claims.verification import Verification
from dfinite.errors import UndecidedError
from dfinite.holonomic.sequences import Recurrence
from dfinite.paper.enumeration import counts_by_length, first_terms
from dfinite.paper.statement import Assertion, Case, Finding, agreement, at, counterexample
from dfinite.reading.laurent import parse_laurent
from dfinite.reading.models import AllFacesModel, ConstantTermModel, Model, TandemModel

TUTTE = "a(k) = 2(3k)!/(k!(k+1)!(k+2)!)"
QUADRANGULATIONS = "(k+2)(k+1)^2c(k) = 4(2k-1)(k+1)(k-1)c(k-1) + 12(2k-1)(2k-3)(k-1)c(k-2)"
_BAXTER = "b(n) = 2/(n(n+1)^2) * sum(C(n+1,m-1)*C(n+1,m)*C(n+1,m+1), m=1..n)"
_LEVEL_2 = "(k+4)(k+3)^2a(k+2) = 4(2k+3)(k+3)(k+1)a(k+1) + 12(2k+3)(2k+1)(k+1)a(k)"
_LEVEL_3 = (
    "27(3k+8)(3k+4)(5k+3)(3k+5)^2(3k+7)^2(k+2)^2a(k+2) = "
    "60(5k+7)(3k+5)(5k+9)(5k+6)(3k+4)(8+5k)(145k^3+532k^2+626k+233)a(k+1)"
    " - 800(5k+6)(5k+1)(5k+7)(5k+2)(5k+3)(5k+9)(5k+4)(8+5k)^2a(k)"
)
# The paper says that such a sum exists, and does not print one.
_SINGLE_SUM = "a(k) = 2*C(2k,k)/((k+1)(k+2))*sum(C(k,2j)*C(2j,j) - C(k,2j+1)*C(2j+1,j), j=0..k)"
_LENGTHS = 41


@cache
def recurrence_of(model: Model) -> Recurrence:
    return derive(model).recurrence


def finding_of(result: Verification, argument: str) -> Finding:
    """A verdict of `verify`. One that is undecided has no place in the table."""
    if result.verdict == "proved":
        return Finding("proved", f"for all `{result.variable} >= {result.start}`, {argument}")
    if (failure := result.failure) is None:
        raise UndecidedError(result.reason)
    where = at(**{result.variable: result.counterexample})
    if failure.index is None:
        return counterexample(where, failure.right, failure.left)
    return counterexample(f"{where}, term {failure.index}", failure.claimed, failure.actual)


def _counts(model: TandemModel | AllFacesModel, formula: str) -> Finding:
    # b(n) counts the walks of length n+1, from n = 1 on.
    shift = int(isinstance(model, AllFacesModel))
    source = "Proposition 9.1" if shift else "Corollary 3.3"
    counted = first_terms(model, _LENGTHS)[2 * shift :]
    result = verify(formula, counted, offset=shift)
    if result.verdict != "refuted":
        result = verify(formula, recurrence_of(model), shift=shift, valid_from=result.start)
    return finding_of(
        result, f"by a certificate from {source}; walks counted to length {_LENGTHS - 1}"
    )


def _no_hypergeometric_solution(recurrence: str) -> Finding:
    if ratios := solve_recurrence(recurrence).ratios():
        return Finding("refuted", f"there is a solution with the ratio `{ratios[0]}`")
    return Finding("proved", "by a complete search over the complex numbers")


_triangles, _quadrangles, _pentagons = (partial(_counts, TandemModel([d])) for d in (3, 4, 5))
_all_faces = partial(_counts, AllFacesModel())


_EXPANDED = 20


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
        for _ in range(_EXPANDED + 1):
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
    walks = counts_by_length(TandemModel([p + 2]), _EXPANDED + 1)
    return _cases(p, series, [fmpq(), *walks])


def _generates(p: int, formula: str, series: RationalSeries) -> Finding:
    """The proof goes to the printed `formula`: the certificate of the model would be circular."""
    scope = f"walks counted to length {_EXPANDED}"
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
    return agreement(f"for `p <= 6`, against the walks of length up to {_EXPANDED}", cases)


def _specialises(levels: tuple[int, int]) -> Finding:
    pairs = list(zip(levels, (_TRI, _QUAD), strict=True))
    cases = (case for p, f in pairs for case in _cases(p, _one_level(p), f.expanded()))
    found = agreement(f"up to `t^({_EXPANDED})`", cases)
    if found.verdict == "checked" and all(_one_level(p).model == f.model for p, f in pairs):
        return Finding("proved", "for all `n`, as the two are the same constant term of `P*S^n`")
    return found


STATEMENTS = [
    Assertion("Tutte-bip", f"Oriented triangulations of a digon: `{TUTTE}`.", _triangles, TUTTE),
    Assertion(
        "baxter-bip", "Baxter's sum counts the orientations with `n` edges.", _all_faces, _BAXTER
    ),
    Assertion(
        "after baxter-bip",
        "The recurrence of order 1 for Tutte's numbers.",
        _triangles,
        "(k+1)(k+2)a(k) = 3(3k-1)(3k-2)a(k-1)",
    ),
    Assertion(
        "after baxter-bip",
        "The recurrence of order 2 for Baxter's numbers.",
        _all_faces,
        "(n+2)(n+3)b(n) = (7n^2+7n-2)b(n-1) + 8(n-1)(n-2)b(n-2)",
    ),
    Assertion(
        "after baxter-bip",
        "The recurrence of order 2 for the numbers `c(k)` of quadrangulations.",
        _quadrangles,
        QUADRANGULATIONS,
    ),
    Assertion(
        "quad",
        "A constant term generates the `c(k)` of that recurrence, at `t^(2k)`.",
        partial(_generates, 2, f"{QUADRANGULATIONS}, c(0) = 1, c(1) = 0"),
        _QUAD,
    ),
    Assertion(
        "tri",
        "A constant term generates Tutte's numbers, at `t^(3k)`.",
        partial(_generates, 1, TUTTE),
        _TRI,
    ),
    Assertion(
        "Q0000",
        "A constant term counts the excursions whose face steps all have the level `p`.",
        _every_level,
        _one_level,
    ),
    *Assertion(
        "after Q0000", "The levels `p = 3` and `p = 4` give (5) and (4).", _specialises, (3, 4)
    ).with_correction("The levels `p = 1` and `p = 2` give (5) and (4).", (1, 2)),
    Assertion(
        "after Q0000",
        "The recurrence for `p = 1`.",
        _triangles,
        "(k+3)(k+2)a(k+1) = 3(3k+2)(3k+1)a(k)",
    ),
    Assertion("after Q0000", "The recurrence for `p = 2`.", _quadrangles, _LEVEL_2),
    Assertion(
        "after Q0000",
        "No hypergeometric term solves the recurrence for `p = 2`.",
        _no_hypergeometric_solution,
        _LEVEL_2,
    ),
    Assertion(
        "after Q0000",
        f"For `p = 2` there is a single sum, not printed. One is `{_SINGLE_SUM}`.",
        _quadrangles,
        _SINGLE_SUM,
    ),
    Assertion("after Q0000", "The recurrence for `p = 3`.", _pentagons, _LEVEL_3),
    Assertion(
        "after Q0000",
        "No hypergeometric term solves the recurrence for `p = 3`.",
        _no_hypergeometric_solution,
        _LEVEL_3,
    ),
]
