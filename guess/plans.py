"""What worked for one prime, written down so that it can be repeated for the others."""

from dataclasses import astuple, dataclass
from functools import reduce

from .approximants import unpacked
from .fields import Polynomial, Ring, Term, polynomials, residues
from .kinds import KINDS, Kind
from .ore import Operator, gcrd
from .workers import Image

_LARGE_FIELD, _MIXER = 2**20, 40_503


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

    def replay(self, kind: Kind, terms: list[int], ring: Ring) -> list[Polynomial] | None:
        """The rows, unless they are not relations in this field."""
        window = self.window(kind)
        if len(terms) < window.stop:
            return None
        basis = kind.basis(terms[window.start : window.stop], window.start, self.order, ring)
        rows = basis.rows()
        settled = all(basis.fitted[i] <= self.equations for i in self.rows)
        return [rows[i] for i in self.rows] if settled else None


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
            if not (rows := stage.replay(kind, terms, ring)):
                return None
            operator = common_divisor(rows, stage.order, kind, ring)
        return image(operator)


def common_divisor(rows: list[Polynomial], order: int, kind: Kind, ring: Ring) -> Operator:
    """The gcrd of the rows. In a large field, one combination stands for all but the first."""
    if len(rows) > 2 and rows[0].modulus() > _LARGE_FIELD:
        rows = [rows[0], reduce(lambda total, row: total * _MIXER + row, rows[1:])]
    operator: Operator = []
    for row in rows:
        operator = gcrd(unpacked(row, order + 1, ring), operator, lambda x: kind.raised(x, ring))
    return kind.reduced(operator, ring)


def image(operator: Operator) -> Image:
    return [list(map(int, p.coeffs())) for p in operator]
