"""Step distributions without drift whose probabilities are rational, and their function V."""

from dataclasses import dataclass
from functools import cached_property
from math import comb

from flint import arb, fmpq

from dfinite.paper.orbit import total
from dfinite.paper.walks import Layer, tandem_steps
from dfinite.rings.laurent import Laurent
from dfinite.tandem.model import Point, TandemModel
from dfinite.tandem.series.ring import Ring

# V(a,b) is expanded for a and b below this.
SIZE = 16
# One step from below this stays where V is expanded.
NEAR = SIZE - 4


@dataclass(frozen=True)
class Law:
    """A face step of level r has a probability in proportion to `odds[r]`."""

    odds: tuple[int, ...]

    @cached_property
    def weights(self) -> Layer:
        """The odds of each step. Those of (1,-1) cancel the drift."""
        levels = {r: w for r, w in enumerate(self.odds) if w}
        return tandem_steps(levels, sum(w * j for r, w in levels.items() for j in range(r + 1)))

    @cached_property
    def steps(self) -> Layer:
        """The probability of each step."""
        return {step: fmpq(w, sum(self.weights.values())) for step, w in self.weights.items()}

    @property
    def z(self) -> fmpq:
        return fmpq(self.steps[1, -1])

    @property
    def levels(self) -> dict[int, fmpq]:
        """z_r."""
        return {r: z for (i, r), z in self.steps.items() if i == 0}

    @property
    def variance(self) -> fmpq:
        """σ², by `eq:sigma`."""
        return total(z * comb(r + 2, 3) for r, z in self.levels.items())

    @cached_property
    def ring(self) -> Ring:
        return Ring("uv", self.levels, symbolic=False)

    def model(self, start: Point, end: Point | None) -> TandemModel:
        """Its count at the length n, times zⁿ, is a probability."""
        return TandemModel({r + 2: z / self.z for r, z in self.levels.items()}, start, end)

    @cached_property
    def series(self) -> Laurent:
        """σ·Σ V(a,b)·u^a·v^b = 2(1 - uv)/((1-u)³(1-v)³·Λ(u)), by `eq:expression_H`."""
        ring, one = self.ring, self.ring()
        big_lambda = ring.sum(
            ring(z * comb(r - k + 1, 2), u=k) for r, z in self.levels.items() for k in range(r)
        )
        f = ring(2) * (one - ring(u=1, v=1))
        for name, factor in (
            ("u", (one - ring(u=1)) ** 3 * big_lambda),
            ("v", (one - ring(v=1)) ** 3),
        ):
            scale = ring(1 / factor[0, 0, 0])
            parts = ring.geometric(one - factor * scale, name, SIZE)
            f *= scale * ring.sum(c * ring(1, **{name: k}) for k, c in enumerate(parts))
        return self.below(f, SIZE)

    def below(self, f: Laurent, size: int) -> Laurent:
        return self.ring.below(self.ring.below(f, u=size), v=size)

    def sigma_v(self, a: int, b: int) -> fmpq:
        """σ·V(a,b), which is 0 outside the quadrant."""
        return self.series[0, a, b]

    def v(self, a: int, b: int) -> arb:
        return self.sigma_v(a, b) / arb(self.variance).sqrt()

    def __str__(self) -> str:
        return ", ".join(f"`z_{r} = {z}`" for r, z in self.levels.items())


TRIANGLES, QUADRANGLES = Law((0, 1)), Law((0, 0, 1))
LAWS = [TRIANGLES, QUADRANGLES, Law((1, 2, 1)), Law((0, 0, 0, 1)), Law((0, 3, 0, 1))]
SCOPE = f"on {len(LAWS)} laws with `p <= 3`"
