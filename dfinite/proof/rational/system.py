"""A rational constant term with its first-order system, in the shape that the prover takes."""

from dataclasses import dataclass

from dfinite.proof.identities import Identity
from dfinite.proof.rational.expansion import RationalTerm
from dfinite.proof.rational.reduction import reduction
from dfinite.rings.laurent import Exponent
from dfinite.rings.ratios import Ratio


@dataclass(frozen=True)
class ReducedSystem:
    """The moments m_β(n) = CT[b_β·Sⁿ] of the `basis`, with the identity of P and of each b_β·S.

    The relation R(α, i) of an identity is x_i·∂/∂x_i of x^α·W·Sⁿ, over Sⁿ, with W the `factor`.
    """

    problem: RationalTerm
    factor: Ratio
    basis: dict[Exponent, Ratio]
    output: Identity
    steps: dict[Exponent, Identity]

    @staticmethod
    def of(problem: RationalTerm) -> "ReducedSystem":
        found = reduction(problem.steps, [problem.weight], problem.parameters)
        basis = {beta: Ratio.of(p, found.denominator) for beta, p in found.basis.items()}
        factor = Ratio.of(found.radical, found.denominator)
        return ReducedSystem(problem, factor, basis, found.outputs[0], found.steps)
