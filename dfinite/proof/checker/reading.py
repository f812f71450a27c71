"""JSON taken apart strictly, so that a certificate holds nothing that goes unchecked.

A value of the wrong type is an `InputError`. A well-formed falsehood is `Invalid`.
"""

import re
from dataclasses import dataclass
from typing import Any, NoReturn

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz, fmpz_mpoly, fmpz_mpoly_ctx

from dfinite import budget
from dfinite.errors import InputError, excerpt

FORMAT = 2

Monomial = tuple[int, ...]

_DIGITS = re.compile("[0-9]+")
# A sum, or else a term or a sum in brackets over an integer.
_QUOTIENT = re.compile(r"([^/]+)|(?:([^/ ()]+)|\(([^/]+)\))/([1-9][0-9]*)")


class Invalid(Exception):
    """The certificate fails at `step`."""

    def __init__(self, step: str, reason: str) -> None:
        super().__init__(f"{step}: {reason}")
        self.step, self.reason = step, reason


def require(condition: object, step: str, reason: str) -> None:
    if not condition:
        raise Invalid(step, reason)


@dataclass(frozen=True)
class JsonNode:
    """A JSON value and its place. Its polynomials are in one variable and the `parameters`."""

    value: Any
    place: str = "certificate"
    parameters: tuple[str, ...] = ()

    def malformed(self, expected: str) -> NoReturn:
        raise InputError(f"{self.place} must be {expected}")

    def entries(self) -> dict[str, "JsonNode"]:
        if not isinstance(self.value, dict):
            self.malformed("a JSON object")
        return {
            key: JsonNode(v, f"{self.place}.{excerpt(key)[1:-1]}", self.parameters)
            for key, v in self.value.items()
        }

    def fields(self, *keys: str) -> list["JsonNode"]:
        entries = self.entries()
        if entries.keys() != set(keys):
            self.malformed(f"an object with just the keys {', '.join(keys)}")
        return [entries[key] for key in keys]

    def items(self, length: int | None = None) -> list["JsonNode"]:
        if not isinstance(self.value, list) or length not in (None, len(self.value)):
            self.malformed("a list" if length is None else f"a list of length {length}")
        return [
            JsonNode(item, f"{self.place}[{i}]", self.parameters)
            for i, item in enumerate(self.value)
        ]

    def small(self) -> int:
        if type(self.value) is not int or abs(self.value) >> 63:
            self.malformed("a JSON integer of at most 18 digits")
        return self.value

    @property
    def ring(self) -> fmpq_mpoly_ctx:
        return fmpq_mpoly_ctx.get(("t", 1 + len(self.parameters)))

    @property
    def integers(self) -> fmpz_mpoly_ctx:
        return fmpz_mpoly_ctx.get(("t", 1 + len(self.parameters)))

    def scalar(self) -> fmpq_mpoly:
        """A number, or an expanded polynomial in the parameters such as "(3*z**2 - w)/2"."""
        terms, denominator = self._terms(0)
        return self.ring.from_dict({m: fmpq(c, denominator) for m, c in terms.items()})

    def polynomial(self) -> fmpz_mpoly:
        """From its coefficients, constant term first."""
        rows = [item._terms(j) for j, item in enumerate(self.items())]
        if any(denominator != 1 for _, denominator in rows):
            self.malformed("a list of integers")
        return self.integers.from_dict({m: c for terms, _ in rows for m, c in terms.items() if c})

    def _terms(self, degree: int) -> tuple[dict[Monomial, fmpz], fmpz]:
        expected = 'an exact number, such as "-12" or "1/2"'
        expected += ", or an expanded polynomial in the parameters" * bool(self.parameters)
        text = str(fmpz(self.value)) if type(self.value) is int else self.value
        if isinstance(text, str) and _DIGITS.fullmatch(text.removeprefix("-")):
            return {(degree, *[0] * len(self.parameters)): fmpz(text)}, fmpz(1)
        if not (match := isinstance(text, str) and _QUOTIENT.fullmatch(text)):
            self.malformed(expected)
        terms: dict[Monomial, fmpz] = {}
        for term in (match[1] or match[2] or match[3]).replace(" - ", " + -").split(" + "):
            c, powers = fmpz(-1 if term[:1] == "-" else 1), dict.fromkeys(self.parameters, 0)
            for factor in term.removeprefix("-").replace("**", "^").split("*"):
                name, raised, exponent = factor.partition("^")
                if _DIGITS.fullmatch(factor):
                    c *= fmpz(factor)
                elif name in powers and (not raised or re.fullmatch("[0-9]{1,9}", exponent)):
                    powers[name] += int(exponent or 1)
                    budget.require("degree", powers[name], "the degree in a parameter")
                else:
                    self.malformed(expected)
            monomial = (degree, *powers.values())
            terms[monomial] = terms.get(monomial, 0) + c
        return terms, fmpz(match[4] or 1)

    def monomial(self, variables: int | None) -> Monomial:
        return tuple(item.small() for item in self.items(variables))
