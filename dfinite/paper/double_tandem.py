"""Double-tandem walks: the reflection formula, and the proof of `eq:symmetry` from it.

N(a,b) is the numerator of the formula, K its denominator, and G the group of exponents that two
mirrors generate. The arguments are in docs/methods/double-tandem-symmetry.md. Each fact that they
need is computed here, on exponents that are linear forms in a, b, c and d.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import Any

from flint import fmpz_mpoly_ctx, fmpz_poly

from dfinite.paper.enumeration import Layer, Region, layers, quadrant
from dfinite.paper.statement import Assertion, Case, Finding, agreement, at
from dfinite.tandem.model import Point
from dfinite.tandem.walk import signature

# A sign, and the exponents of x and y.
Term = tuple[int, Any, Any]
Swap = Callable[[Any, Any, Any, Any], tuple[Any, Any, Any, Any]]

FORWARD = {(-1, 0), (0, 1), (1, -1)}
BACKWARD = {(1, 0), (0, -1), (-1, 1)}
_FORMS = fmpz_mpoly_ctx.get(("a", "b", "c", "d"))


@dataclass(frozen=True)
class Reflection:
    """D is the coefficient of x^(c+shift)·y^(d+shift)·s^ℓ·t^m in numerator(a,b)/K."""

    numerator: Callable[[Any, Any], list[Term]]
    shift: int


def _printed_numerator(a: Any, b: Any) -> list[Term]:
    return [
        (+1, a + 1, b + 1),
        (-1, -(a + 1), a + b + 2),
        (+1, -(a + b + 2), a + 1),
        (-1, -(b + 1), -(a + 1)),
        (+1, a + 1, -(a + b + 2)),
        (-1, a + b + 2, -(b + 1)),
    ]


def _corrected_numerator(a: Any, b: Any) -> list[Term]:
    terms = _printed_numerator(a, b)
    terms[4] = (+1, b + 1, -(a + b + 2))
    return terms


PRINTED, CORRECTED = Reflection(_printed_numerator, 0), Reflection(_corrected_numerator, 1)


def collected(terms: Iterable[Term]) -> dict[tuple[str, str], int]:
    """A formal sum of monomials. Equal linear forms print alike."""
    signs: Counter[tuple[str, str]] = Counter()
    for sign, i, j in terms:
        signs[str(i), str(j)] += sign
    return {monomial: c for monomial, c in signs.items() if c}


def _mirrors(i: Any, j: Any) -> list[tuple[Any, Any]]:
    """The images of an exponent by the generators of G, which fix i = 0 and j = 0 pointwise."""
    return [(-i, i + j), (i + j, -j)]


def reflection_lemmas(formula: Reflection) -> dict[str, bool]:
    """What makes the formula obey the recursion of D, vanish off the axes, and start right."""
    a, b, _, _ = _FORMS.gens()
    terms, start = formula.numerator(a, b), (a + formula.shift, b + formula.shift)
    # For the other terms, one exponent is at most 0 whatever a, b ≥ 0.
    inside = [t for t in terms if all(any(c > 0 for c in e.coeffs()) for e in t[1:])]
    return {
        "no step jumps over an axis": all(max(map(abs, step)) <= 1 for step in FORWARD | BACKWARD),
        "each mirror fixes an axis": _mirrors(0, b)[0] == (0, b) and _mirrors(a, 0)[1] == (a, 0),
        "the mirrors lie just outside the quadrant": formula.shift == 1,
        "the mirrors fix K": all(
            {_mirrors(*step)[k] for step in steps} == steps
            for steps, k in product((FORWARD, BACKWARD), range(2))
        ),
        "the mirrors negate N": all(
            collected((-sign, *_mirrors(i, j)[k]) for sign, i, j in terms) == collected(terms)
            for k in range(2)
        ),
        "only the start lies in the quadrant": inside == [(1, *start)],
    }


def formal_sum(formula: Reflection, a: Any, b: Any, c: Any, d: Any) -> list[Term]:
    """Σ (-1)^(i+j)·N(a-i,b-j)·N̄(c-i,d-j) over i and j in {0,1}, where N̄ is N at 1/x and 1/y."""
    return [
        (s * t * (1 if i == j else -1), u - x, v - y)
        for i, j in product(range(2), repeat=2)
        for s, u, v in formula.numerator(a - i, b - j)
        for t, x, y in formula.numerator(c - i, d - j)
    ]


def symmetry_lemmas(formula: Reflection, swap: Swap) -> dict[str, bool]:
    """What makes 6·D̃ the constant term of a formal sum over K, and that sum symmetric."""
    a, b, c, d = _FORMS.gens()
    minus_one, numerator = _FORMS.constant(-1), formula.numerator

    orbit = [(1, c + 1, d + 1)]
    for sign, i, j in orbit:
        orbit += [t for image in _mirrors(i, j) if (t := (-sign, *image)) not in orbit]
    return reflection_lemmas(formula) | {
        "N is the signed orbit of one monomial": collected(orbit) == collected(numerator(c, d)),
        "N vanishes at a coordinate -1": not collected(numerator(minus_one, b))
        and not collected(numerator(a, minus_one)),
        "the formal sum is symmetric": collected(formal_sum(formula, a, b, c, d))
        == collected(formal_sum(formula, *swap(a, b, c, d))),
    }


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
    Assertion(
        "eq:symmetry",
        "A conjecture: the numbers of double-tandem walks that touch both axes are symmetric "
        "in `a` and `d`. (This is about the counts, and gives no involution.)",
        _symmetry,
        lambda a, b, c, d: (d, b, c, a),
    ),
    *Assertion(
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
