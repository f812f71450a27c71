"""JSON taken apart strictly, so that a certificate holds nothing that goes unchecked.

A value of the wrong type is an `InputError`. A well-formed falsehood is `Invalid`.
"""

import re
from dataclasses import dataclass
from typing import Any, NoReturn

from flint import fmpq, fmpz, fmpz_poly

from dfinite.errors import InputError, excerpt

FORMAT = 1

Monomial = tuple[int, ...]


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
    """A JSON value and its place."""

    value: Any
    place: str = "certificate"

    def malformed(self, expected: str) -> NoReturn:
        raise InputError(f"{self.place} must be {expected}")

    def entries(self) -> dict[str, "JsonNode"]:
        if not isinstance(self.value, dict):
            self.malformed("a JSON object")
        return {
            key: JsonNode(v, f"{self.place}.{excerpt(key)[1:-1]}") for key, v in self.value.items()
        }

    def fields(self, *keys: str) -> list["JsonNode"]:
        entries = self.entries()
        if entries.keys() != set(keys):
            self.malformed(f"an object with just the keys {', '.join(keys)}")
        return [entries[key] for key in keys]

    def items(self, length: int | None = None) -> list["JsonNode"]:
        if not isinstance(self.value, list) or length not in (None, len(self.value)):
            self.malformed("a list" if length is None else f"a list of length {length}")
        return [JsonNode(item, f"{self.place}[{i}]") for i, item in enumerate(self.value)]

    def small(self) -> int:
        if type(self.value) is not int or abs(self.value) >> 63:
            self.malformed("a JSON integer of at most 18 digits")
        return self.value

    def rational(self) -> fmpq:
        if type(self.value) is int:
            return fmpq(self.value)
        pattern = r"(-?[0-9]+)(?:/([1-9][0-9]*))?"
        if not (match := isinstance(self.value, str) and re.fullmatch(pattern, self.value)):
            self.malformed('an exact number, such as "-12" or "1/2"')
        return fmpq(fmpz(match[1]), fmpz(match[2] or 1))

    def polynomial(self) -> fmpz_poly:
        coefficients = [item.rational() for item in self.items()]
        if any(c.q != 1 for c in coefficients):
            self.malformed("a list of integers")
        return fmpz_poly([c.p for c in coefficients])

    def monomial(self, variables: int | None) -> Monomial:
        return tuple(item.small() for item in self.items(variables))
