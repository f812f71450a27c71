"""Double-tandem walks: the reflection formula, and the conjecture `eq:symmetry`."""

from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import product

from flint import fmpz_poly

from dfinite.paper.reflection import (
    BACKWARD,
    CORRECTED,
    FORWARD,
    PRINTED,
    Reflection,
    Swap,
    Term,
    formal_sum,
    reflection_lemmas,
    symmetry_lemmas,
)
from dfinite.paper.statement import Case, Finding, Statement, agreement, at
from dfinite.paper.walks import Layer, Region, layers, quadrant
from dfinite.tandem.model import Point
from dfinite.tandem.walk import signature

_LENGTH = 6


def _walks(start: Point, inside: Region) -> list[Layer]:
    """The coefficient of degree ℓ of a weight counts the walks with ℓ forward steps."""
    steps = dict.fromkeys(FORWARD, fmpz_poly([0, 1])) | dict.fromkeys(BACKWARD, fmpz_poly([1]))
    return list(layers(steps, start, _LENGTH + 1, inside, fmpz_poly([1])))


def _concluded(tested: Finding, lemmas: dict[str, bool], argument: str) -> Finding:
    if tested.verdict == "checked" and all(lemmas.values()):
        return Finding("proved", f"{argument}; also {tested.evidence}")
    return tested


@cache
def _free_walks() -> list[Layer]:
    return _walks((0, 0), lambda _x, _y: True)


def _extracted(terms: list[Term], n: int, x: int, y: int) -> fmpz_poly:
    """The coefficient of that monomial in Σ terms/K, at the length n."""
    free, zero = _free_walks()[n], fmpz_poly()
    return sum((sign * free.get((x - i, y - j), zero) for sign, i, j in terms), zero)


def _reflection(formula: Reflection) -> Finding:
    def cases() -> Iterator[Case]:
        for a, b in product(range(3), repeat=2):
            found = enumerate(_walks((a, b), quadrant))
            for (n, layer), c, d in product(found, range(3), range(3)):
                claimed = _extracted(
                    formula.numerator(a, b), n, c + formula.shift, d + formula.shift
                )
                actual = layer.get((c, d), fmpz_poly())
                for k in range(n + 1):
                    yield f"`D[{a},{b},{c},{d};{k},{n - k}]`", claimed[k], actual[k]

    tested = agreement(f"on the walks of up to {_LENGTH} steps with `a, b, c, d <= 2`", cases())
    return _concluded(tested, reflection_lemmas(formula), "for all parameters, by reflection")


def _symmetry(swap: Swap) -> Finding:
    touching: Counter[tuple[tuple[int, ...], int, int]] = Counter(
        (signature(walk), sum(step in FORWARD for step in walk), n)
        for n in range(_LENGTH + 1)
        for walk in product(sorted(FORWARD | BACKWARD), repeat=n)
    )
    cases = (
        (f"ends `{ends}`, {at(l=k, m=n - k)}", touching[swap(*ends), k, n], count)
        for (ends, k, n), count in touching.items()
    )
    # The one step of the proof that is about walks, inclusion and exclusion, is held against them.
    sixfold = all(
        _extracted(formal_sum(CORRECTED, *ends), n, 0, 0)
        == 6 * fmpz_poly([touching[ends, k, n] for k in range(n + 1)])
        for ends, n in product(product(range(3), repeat=4), range(_LENGTH + 1))
    )
    return _concluded(
        agreement(f"on all walks of up to {_LENGTH} steps", cases),
        symmetry_lemmas(CORRECTED, swap) | {"the formal sum counts each walk six times": sixfold},
        "for all parameters, by the corrected reflection formula and an identity of formal sums",
    )


STATEMENTS = [
    Statement(
        "eq:symmetry",
        "A conjecture: the numbers of double-tandem walks that touch both axes are symmetric "
        "in `a` and `d`. (This is about the counts, and gives no involution.)",
        _symmetry,
        lambda a, b, c, d: (d, b, c, a),
    ),
    *Statement(
        "after eq:symmetry",
        "The reflection formula for the numbers `D` of double-tandem walks.",
        _reflection,
        PRINTED,
    ).with_correction(
        "The reflection formula takes the coefficient of `x^(c+1)*y^(d+1)`, "
        "and its fifth term is `x^(b+1)*y^(-a-b-2)`.",
        CORRECTED,
    ),
]
