"""One far term of a sequence modulo any number.

The term is x/d, where d is a product of values of the leading coefficient. If d is a unit, both
are needed modulo M only. Otherwise let e be the largest divisor of d made of primes of M. Then the
term has a residue exactly when e divides x, and x and d modulo M·e give it.
"""

from collections.abc import Iterator
from contextlib import suppress
from math import isqrt

from flint import fmpq, fmpz, fmpz_mat, fmpz_mod_ctx, fmpz_mod_mat, fmpz_mod_poly_ctx

from dfinite import budget
from dfinite.budget import report
from dfinite.errors import InputError, LimitError
from dfinite.holonomic.far_terms import Window
from dfinite.ore.companion import Stride
from dfinite.rings.numbers import decimal
from dfinite.rings.products import balanced_product

# FLINT tests the modulus of a ring for primality, which is slow for a long one.
_RING_BITS = 2_000
# The most bits in the matrix of a giant step, and in the product of a leap with a short modulus.
_STRIDE_BITS = 2**28
_LEAP_BITS = 2**15
# This many exact steps show how fast the terms and e grow.
_TRIAL_STEPS = 2_048
# Exact leaps cancel as they go, so they win until the terms have this many times the bits of e.
_EXACT_ADVANTAGE = 10


def residue(term: fmpq, modulus: int, index: int) -> fmpz:
    """The residue of `term`, which is a(index)."""
    if term.q.gcd(modulus) != 1:
        raise _no_residue(index)
    return term.p % modulus * pow(int(term.q % modulus), -1, modulus) % modulus


def _no_residue(index: int) -> InputError:
    return InputError(
        f"a({decimal(index)}) has no residue: its denominator shares a factor with the modulus"
    )


def residue_beyond(window: Window, index: int, modulus: int) -> fmpz:
    """a(index) modulo a positive number, for an index past the terms that the window holds."""
    budget.require("precision", len(decimal(index)), "the number of digits in the index")
    stop, degree = index - window.order + 1, window.transitions.degree
    # Only exact terms show whether the recurrence can be met at a singular index.
    window.advance(max([window.start, *(n + 1 for n in window.singular if n < stop)]))
    if modulus == 1 or not any(window.numerators):
        return fmpz()
    shared = fmpz(1)
    if degree:
        budget.require("index", stop - window.start, "the number of steps to the term")
        if window.start < (trial := min(stop, window.start + _TRIAL_STEPS)):
            divisor = window.transitions.denominator(window.start, trial)
            shared = _shared_part(divisor, fmpz(modulus))
        if shared > 1 and _ends_exactly(window, trial, stop, shared):
            return residue(window.last(), modulus, index)
    if not degree or (shared == 1 and modulus.bit_length() < _RING_BITS):
        x, d = _by_giant_steps(window, stop, modulus)
        if d.gcd(modulus) == 1:
            return residue(fmpq(x, d), modulus, index)
    if not degree:
        window.advance(stop)
        return residue(window.last(), modulus, index)
    return _by_leaps(window, stop, fmpz(modulus), index)


def _ends_exactly(window: Window, trial: int, stop: int, shared: fmpz) -> bool:
    """Go on to `stop` with exact terms, if up to `trial` they grow little faster than e."""
    size = window.bits()
    window.advance(trial)
    if window.bits() - size < _EXACT_ADVANTAGE * shared.bit_length():
        # Where the term is too large for the memory, e may still fit.
        with suppress(LimitError):
            window.advance(stop)
    return window.start == stop


def _by_giant_steps(window: Window, stop: int, modulus: int) -> tuple[fmpz, fmpz]:
    """x and d modulo M. A stride of about √N steps is a matrix of polynomials, which is evaluated
    at all its starting points at once (Chudnovsky and Chudnovsky). Shorter strides finish."""
    scalars, n = fmpz_mod_ctx(modulus), window.start
    order, degree = window.order, window.transitions.degree
    ring, longest = fmpz_mod_poly_ctx(scalars), stop - n
    if degree:
        width = degree * order**2 * max(modulus.bit_length(), 64)
        longest = min(isqrt(longest // (degree * order)), _STRIDE_BITS // width)
    strides = [Stride.single([ring(p) for p in window.polynomials])]
    while 2 * strides[-1].length <= longest:
        strides.append(strides[-1].doubled(ring.gen()))
    vector = fmpz_mod_mat(order, 1, window.numerators, scalars)
    d = scalars(window.denominator)
    for stride in reversed(strides):
        entries = [stride.denominator, *(p for row in stride.rows for p in row)]
        batch = max(stride.length * degree, 64)
        while count := min((stop - n) // stride.length, batch):
            points = [scalars(n + k * stride.length) for k in range(count)]
            values = (p.multipoint_evaluate(points) for p in entries)
            for divisor, *matrix in zip(*values, strict=True):
                vector = fmpz_mod_mat(order, order, matrix, scalars) * vector
                d *= divisor
            n += count * stride.length
            report("steps to the term", n - window.start, stop - window.start)
    return fmpz(int(vector[order - 1, 0])), fmpz(int(d))


def _by_leaps(window: Window, stop: int, modulus: fmpz, index: int) -> fmpz:
    """One pass over the leading coefficient finds e, and a second works modulo M·e."""
    parts, bits = [_shared_part(window.denominator, modulus)], 0
    for low, high in _leaps(window, stop, _LEAP_BITS):
        parts.append(_shared_part(window.transitions.denominator(low, high), modulus))
        report("denominators on the way", high - window.start, stop - window.start)
        bits += parts[-1].bit_length() - 1
        window.require_room(bits * (stop - window.start) // (high - window.start))
    lifted = modulus * (shared := balanced_product(parts))
    vector, d = window.numerators, window.denominator
    for low, high in _leaps(window, stop, max(lifted.bit_length(), _LEAP_BITS)):
        matrix, divisor = window.transitions.product(low, high)
        vector = [x % lifted for x in (matrix * fmpz_mat(window.order, 1, vector)).entries()]
        d = d * divisor % lifted
        report("steps to the term", high - window.start, stop - window.start)
    (x, rest), unit = divmod(vector[-1], shared), d // shared
    if rest:
        raise _no_residue(index)
    return x * pow(int(unit), -1, int(modulus)) % modulus


def _leaps(window: Window, stop: int, bits: int) -> Iterator[tuple[int, int]]:
    """Ranges made of whole leaves, so that the product of their d is the same for any `bits`."""
    leaf = window.transitions.leaf.length
    length = (window.transitions.steps_for(bits, max(stop, -window.start)) // leaf + 1) * leaf
    return ((low, min(low + length, stop)) for low in range(window.start, stop, length))


def _shared_part(number: fmpz, modulus: fmpz) -> fmpz:
    """The largest divisor of a non-zero number whose primes all divide the modulus."""
    part = number.gcd(modulus)
    while (larger := number.gcd(part * part)) != part:
        part = larger
    return part
