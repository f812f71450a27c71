"""The asymptotic numbers of orientations and of weighted walks."""

from collections.abc import Callable, Iterator
from functools import partial
from math import comb, gcd

from flint import arb, fmpq_poly

from dfinite.paper.extrapolation import BITS, EXTRAPOLATED, closeness, equivalence
from dfinite.paper.statement import Case, Finding, Statement
from dfinite.reading.models import AllFacesModel, TandemModel
from dfinite.tandem.asymptotics import exact_asymptotics
from dfinite.tandem.constants import Constant, positive_root

Estimate = Callable[[TandemModel, int], arb]

_WEIGHTED = [
    TandemModel([3], (2, 1), (1, 3)),
    TandemModel({4: 2}, (1, 0), (0, 3)),
    TandemModel({2: "1/2", 3: 2, 4: 3}, (1, 2), (3, 0)),
    TandemModel({3: 1, 5: "1/3"}, (2, 0), (1, 1)),
    TandemModel({3: 1, 6: 2}, (1, 1), (0, 2)),
]
_ORIENTATIONS = [
    TandemModel(faces, (0, b), (c, 0))
    for faces, b, c in [
        ([3, 4], 0, 0),
        ([2, 3], 1, 2),
        ([2, 4], 3, 1),
        ([4, 6], 2, 0),
        ([3, 4, 5], 0, 1),
    ]
]
_ANGULATIONS = [TandemModel([d], (0, b), (c, 0)) for d in range(3, 8) for b, c in [(0, 0), (1, 3)]]


def _root_3_pi() -> arb:
    return arb(3).sqrt() * arb.pi()


def _digon(model: TandemModel | AllFacesModel, printed: Callable[[int], arb]) -> Finding:
    def cases() -> Iterator[Case]:
        # b(n) counts the walks of length n+1.
        shift = int(isinstance(model, AllFacesModel))
        yield equivalence(str(model), model, lambda k: printed(k - shift))

    return closeness(EXTRAPOLATED, cases())


def _by_length(models: list[TandemModel], kind: str, printed: Estimate) -> Finding:
    def case(model: TandemModel) -> Case:
        return equivalence(
            str(model), model, lambda k: printed(model, model.period * k + model.residue)
        )

    return closeness(f"on {len(models)} models {kind}, {EXTRAPOLATED}", map(case, models))


def _theorem(model: TandemModel, n: int) -> arb:
    law = exact_asymptotics(model)
    return law.kappa.ball(BITS) * law.gamma.ball(BITS) ** n / n**4


def _corollary(model: TandemModel, n: int) -> arb:
    omega, b, (c, _) = [s for s, _ in model.faces], model.start[1], model.end or (0, 0)
    equation = fmpq_poly([-1] + [comb(s - 1, 2) * (s in omega) for s in range(1, max(omega) + 1)])
    alpha = 1 / Constant(positive_root(equation)).ball(BITS)
    gamma = sum((comb(s, 2) * alpha ** (-s + 2) for s in omega), arb())
    variance = alpha**2 / gamma * sum((comb(s, 3) * alpha**-s for s in omega), arb())
    kappa = gcd(*omega) * gamma**2 / (4 * _root_3_pi() * alpha**4 * variance**2)
    kappa *= (b + 1) * (b + 2) * (c + 1) * (c + 2) * alpha ** (-b - c)
    estimate: arb = kappa * gamma**n / n**4
    return estimate


def _one_degree(model: TandemModel, n: int) -> arb:
    [(d, _)], b, (c, _) = model.faces, model.start[1], model.end or (0, 0)
    constant = 9 * (b + 1) * (b + 2) * (c + 1) * (c + 2) / (4 * _root_3_pi() * d)
    faces = (2 * n - b - c) // d
    return constant * (arb(d) / (d - 2)) ** (n + 4) * arb(comb(d - 1, 2)) ** faces / n**4


STATEMENTS = [
    Statement(
        "Tutte-bip",
        "`a(k) ~ (sqrt(3)/pi)*27^k*k^(-4)`.",
        partial(_digon, TandemModel([3])),
        lambda k: arb(3).sqrt() / arb.pi() * 27**k / k**4,
    ),
    Statement(
        "baxter-bip",
        "`b(n) ~ (32/(sqrt(3)*pi))*8^n*n^(-4)`.",
        partial(_digon, AllFacesModel()),
        lambda n: 32 / _root_3_pi() * 8**n / n**4,
    ),
    Statement(
        "asympt4",
        "`c(k) ~ (9/(4*sqrt(3)*pi))*12^k*k^(-4)`.",
        partial(_digon, TandemModel([4])),
        lambda k: 9 / (4 * _root_3_pi()) * 12**k / k**4,
    ),
    Statement(
        "thm:asympt",
        "Weighted walks between two points number `~ kappa*gamma^n*n^(-4)`, "
        "with the constants of (68).",
        partial(_by_length, _WEIGHTED, "with `p <= 4`"),
        _theorem,
    ),
    Statement(
        "coro:bipolar",
        "The estimate for orientations with given face degrees and sides.",
        partial(_by_length, _ORIENTATIONS, "with degrees up to 6"),
        _corollary,
    ),
    Statement(
        "after coro:bipolar",
        "Its closed form when every face has the degree `d`.",
        partial(_by_length, _ANGULATIONS, "with `3 <= d <= 7`"),
        _one_degree,
    ),
]
