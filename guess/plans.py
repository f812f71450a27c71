"""What worked for one prime, written down so that it can be repeated for the others."""

from dataclasses import astuple, dataclass

from guess.approximants import Row, unpacked
from guess.fields import Ring, Term, polynomials, residues
from guess.kinds import KINDS, Kind
from guess.ore import Operator, gcrd
from guess.workers import Image


@dataclass(frozen=True)
class Stage:
    """Fit `equations` equations at `order` to the first `terms` terms, and keep these `rows`."""

    terms: int
    order: int
    equations: int
    rows: tuple[int, ...]

    def window(self, kind: Kind) -> range:
        # One more equation tells a relation from a mere fit.
        length = self.equations + 1 + kind.overhead(self.order)
        return kind.window(self.terms, min(length, self.terms))


@dataclass(frozen=True)
class Plan:
    """Stages on `terms`, which begin at the index `first`. A stage that needs more terms than
    there are gets them from the operator of the stage before it."""

    kind: str
    stages: tuple[Stage, ...]
    first: int
    terms: list[Term]

    def identity(self) -> object:
        return [self.kind, list(map(astuple, self.stages)), self.first, self.terms]

    def __call__(self, prime: int) -> Image | None:
        kind, ring = KINDS[self.kind], polynomials(prime)
        if (known := residues(self.terms, prime)) is None:
            return None
        terms = [0] * self.first + known
        operator: Operator = []
        for stage in self.stages:
            if operator:
                terms = list(map(int, kind.extended(operator, terms, stage.terms, ring)))
            window = stage.window(kind)
            if len(terms) < window.stop:
                return None
            basis = kind.basis(terms[window.start : window.stop], window.start, stage.order, ring)
            basis.run()
            rows = [basis.row(i) for i in stage.rows]
            if any(row.fitted > stage.equations for row in rows):
                return None
            operator = common_divisor(rows, stage.order, kind, ring)
        return image(operator)


def common_divisor(rows: list[Row], order: int, kind: Kind, ring: Ring) -> Operator:
    """The gcrd of the rows, as that of the first and one combination of the others."""
    others = ring([])
    for row in rows[1:]:
        others = others * 40_503 + row.packed
    a, b = (unpacked(packed, order + 1, ring) for packed in (rows[0].packed, others))
    return kind.reduced(gcrd(a, b, lambda operator: kind.raised(operator, ring)), ring)


def image(operator: Operator) -> Image:
    return [list(map(int, p.coeffs())) for p in operator]
