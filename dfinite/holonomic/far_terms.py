"""One far term of a sequence, without the terms before it."""

from collections import deque
from collections.abc import Mapping, Sequence
from functools import reduce
from itertools import islice

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_mat, fmpz_mod_poly_ctx, fmpz_poly

from dfinite import budget
from dfinite.budget import report
from dfinite.holonomic.unrolling import unroll
from dfinite.ore.companion import Transitions, dot
from dfinite.rings.numbers import decimal, over_common_integer
from dfinite.rings.polynomials import integer_roots

_LEAST_LEAP = 128
# Numbers that have gained this many bits show how fast they grow, and still cost nothing.
_TELLING_BITS = 2**15
_PRIME = 2**61 - 1


class Window:
    """The terms a(start+i) = numerators[i]/denominator, for i < order, as `start` moves forward.

    A leap multiplies just enough matrices to match the size of the terms, and then cancels. For
    an integer sequence that is far less than the whole product, which has a factor log n more bits.
    """

    def __init__(
        self, polynomials: Sequence[fmpz_poly], given: Mapping[int, fmpq], valid_from: int
    ) -> None:
        self.polynomials, self._given = polynomials, given
        self.start, self.order = valid_from, len(polynomials) - 1
        self.singular = deque(n for n in integer_roots(polynomials[-1]) if n >= self.start)
        self.transitions = Transitions(polynomials)
        self._hold([given[self.start + i] for i in range(self.order)])

    def terms(self) -> list[fmpq]:
        return [fmpq(x, self.denominator) for x in self.numerators]

    def last(self) -> fmpq:
        """a(start + order - 1)."""
        if not self.order:
            return self._given.get(self.start - 1, fmpq())
        return fmpq(self.numerators[-1], self.denominator)

    def advance(self, stop: int) -> None:
        """Move `start` to `stop`. At a root of the leading coefficient, the term is a given one."""
        budget.require("precision", len(decimal(stop)), "the number of digits in the index")
        while self.singular and self.singular[0] < stop:
            self._regular(n := self.singular.popleft())
            # The ordinary step checks that the earlier terms cancel, and that the term is given.
            tail = unroll(
                self.polynomials, {**self._given, **dict(enumerate(self.terms(), n))}, n, n
            )
            self._hold([*map(fmpq, islice(tail, 1, self.order + 1))])
            self.start += 1
        self._regular(stop)

    def _hold(self, terms: list[fmpq]) -> None:
        self.numerators, self.denominator = over_common_integer(terms)

    def bits(self) -> int:
        """The size of the largest number held."""
        return max(x.bit_length() for x in [self.denominator, *self.numerators])

    def _regular(self, stop: int) -> None:
        origin, size = self.start, self.bits()
        if any(self.numerators) and origin < stop:
            if self.transitions.degree:
                budget.require("index", stop - origin, "the number of steps to the term")
            else:
                self._power(stop)
        while any(self.numerators) and self.start < stop:
            length = self.transitions.steps_for(self.bits() * 6 // 5, self.start)
            end = min(stop, self.start + max(length, _LEAST_LEAP))
            # A product of matrices costs order² times as much as a step.
            (self._leap if end - self.start > 8 * self.order**2 else self._steps)(end)
            if (gained := self.bits() - size) > _TELLING_BITS:
                self.require_room(size + gained * (stop - origin) // (end - origin))
            report("steps to the term", end - origin, stop - origin)
        self.start = stop

    def require_room(self, bits: int) -> None:
        """A leap holds three matrices of numbers of that size, and FLINT needs room to multiply."""
        megabytes = bits * (3 * self.order**2 + 20) // 8_000_000
        budget.require("megabytes", megabytes, "the memory for the term, in megabytes,")

    def _steps(self, stop: int) -> None:
        """Single steps over the one denominator, where `unroll` would take a gcd for each sum."""
        *lower, leading = self.polynomials
        for n in range(self.start, stop):
            rest, divisor = -dot([p(n) for p in lower], self.numerators), leading(n)
            term, remainder = divmod(rest, divisor)
            if remainder:
                scale = abs(divisor) // divisor.gcd(remainder)
                self.numerators = [x * scale for x in self.numerators]
                self.denominator *= scale
                term = rest * scale // divisor
            self.numerators = [*self.numerators[1:], term]
        self.start = stop

    def _leap(self, stop: int) -> None:
        matrix, divisor = self.transitions.reduced_product(self.start, stop)
        images = (matrix * fmpz_mat(self.order, 1, self.numerators)).entries()
        self.start, divisor = stop, divisor * self.denominator
        if self.denominator == 1:
            pairs = [divmod(x, divisor) for x in images]
            if not any(remainder for _, remainder in pairs):
                self.numerators = [quotient for quotient, _ in pairs]
                return
        common = reduce(fmpz.gcd, images, abs(divisor)) * (1 if divisor > 0 else -1)
        self.numerators, self.denominator = [x // common for x in images], divisor // common

    def _power(self, stop: int) -> None:
        """With constant coefficients, S^k reduces modulo the least polynomial in S (Fiduccia)."""
        terms, whole = self.terms(), fmpq_poly([p[0] for p in self.polynomials])
        # Σ a(start+k)/x^(k+1) = numerator/whole, and what cancels is no part of the sequence.
        numerator = (whole * fmpq_poly(terms[::-1])).right_shift(self.order)
        least, power = whole // whole.gcd(numerator), fmpq_poly([1])
        bits = bin(stop - self.start)[2:]
        for done, bit in enumerate(bits):
            size = power.numer().height_bits() + power.denom().bit_length()
            if size > _TELLING_BITS + self.order * done:
                self.require_room(size * (stop - self.start) // int(bits[:done], 2))
            report("steps to the term", int(bits[:done] or "0", 2), stop - self.start)
            power = (power * power).left_shift(int(bit)) % least
        moved = []
        for _ in terms:
            moved.append(dot([power[i] for i in range(self.order)], terms))
            power = power.left_shift(1) % least
        self.start = stop
        self._hold(moved)


def constant_coefficients(terms: list[fmpq], spare: int) -> list[fmpq] | None:
    """A guess at the least recurrence with constant coefficients, which `spare` terms confirm
    modulo a prime (Berlekamp and Massey). Such a recurrence reaches any index."""
    if any(term.q % _PRIME == 0 for term in terms):
        return None
    residues = [term.p * pow(int(term.q % _PRIME), -1, _PRIME) % _PRIME for term in terms]
    order = fmpz_mod_poly_ctx(_PRIME).minpoly(residues).degree()
    if not order or 2 * order + spare > len(terms):
        return None
    hankel = fmpq_mat([terms[i : i + order] for i in range(order)])
    if not hankel.det():
        return None
    return [*hankel.solve(-fmpq_mat(order, 1, terms[order : 2 * order])).entries(), fmpq(1)]
