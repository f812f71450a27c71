"""Walks on a line with steps -1, 0, 1, ….

`steps` lists the steps or maps each to its weight w_i. With `symbolic` the weights are multiplied
by variables `wm1`, `w0`, `w1`, ….
"""

from collections.abc import Iterable, Mapping

from dfinite import budget
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import InputError, excerpt
from dfinite.rings.laurent import Laurent
from dfinite.rings.numbers import exact, natural, whole
from dfinite.tandem.series.ring import LaurentRing, TruncatedSeries

Steps = Iterable[int] | Mapping[int, object]


@budget.scoped
def meanders(
    steps: Steps, order: int, a: int, *, symbolic: bool = False, limits: Limits = IN_FORCE
) -> TruncatedSeries:
    """The non-negative walks on a line from 0 to a, by the paper's `eq:Ha`:

        H_a = Y/(t·w₋₁) · [u^a] 1/(1 - (uY/w₋₁)·Σ_{j,k} w_(j+k+1)·u^k·Y^j),

    where Y = t·Σ w_i·Y^(i+1).

    Args:
        steps: A list of integers i, or a dict from them to weights w_i. The lowest must be -1.
        order: The series is exact below t^order.
        a: The final height.
        symbolic: Whether a variable marks each step.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        H_a as a truncated series in t.

    Example:
        >>> from dfinite.tandem.series import meanders
        >>> meanders([-1, 1], 7, 2)
        t^2 + 3*t^4 + 9*t^6 + O(t^7)
    """
    ring, step_sum, order = _setting(steps, order, symbolic)
    budget.require("endpoint", a := natural(a, "the final height"), "the final height")
    ratio = ring(y=1) * ring.reciprocal(ring.z[-1])
    pieces = (w * ring(u=k + 1, y=h - k - 1) for h, w in ring.z.items() for k in range(h))
    climb = ring.geometric(ratio * ring.sum(pieces), "u", a + 1)[a]
    value = ring.at_root(ratio * climb, ring(y=1) * step_sum, "y", order + 1)
    return ring.series(value * ring(t=-1), order, "yu")


@budget.scoped
def first_passages(
    steps: Steps, order: int, k: int, *, symbolic: bool = False, limits: Limits = IN_FORCE
) -> TruncatedSeries:
    """The walks on a line that first reach -k at their end, by the paper's `eq:const_Y`:

        Y^k = -t·[y⁰] y^(k+1)·S′/(1 - tS).

    Args:
        steps: A list of integers, or a dict from them to weights. The lowest must be -1.
        order: The series is exact below t^order.
        k: The depth that is reached, from 1 up.
        symbolic: Whether a variable marks each step.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        Y^k as a truncated series in t.

    Example:
        >>> from dfinite.tandem.series import first_passages
        >>> first_passages([-1, 1], 7, 2)
        t^2 + 2*t^4 + 5*t^6 + O(t^7)
    """
    ring, step_sum, order = _setting(steps, order, symbolic)
    if (k := whole(k, "the depth")) < 1:
        raise InputError("the depth is at least 1")
    term = ring(-1, t=1, y=min(k, order) + 1) * ring.derivative(step_sum, "y")
    return ring.series(ring.constant_term(term, step_sum, "y", order), order, "yu")


def _setting(steps: Steps, order: int, symbolic: bool) -> tuple[LaurentRing, Laurent, int]:
    if isinstance(steps, str) or not isinstance(steps, Iterable):
        raise InputError(f"steps are a list of integers or a dict of weights, not {excerpt(steps)}")
    pairs = steps.items() if isinstance(steps, Mapping) else ((i, 1) for i in steps)
    given = sorted((whole(i, "a step"), exact(w)) for i, w in pairs)
    if len(dict(given)) < len(given):
        raise InputError("a step is given twice; a dict of weights counts it more than once")
    weights = {i: w for i, w in given if w}
    if min(weights, default=0) != -1:
        raise InputError("the lowest step with a non-zero weight must be -1")
    budget.require("exponent", max(weights), "a step")
    ring, order = LaurentRing("yu", weights, symbolic, letter="w"), natural(order, "the order")
    ring.require(order, order)
    return ring, ring.sum(w * ring(y=i) for i, w in ring.z.items()), order
