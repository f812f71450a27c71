"""The verdict on a certificate, with what it proves."""

from __future__ import annotations

import json
import os
import re
from dataclasses import dataclass
from functools import partial
from typing import Any

from dfinite import budget
from dfinite.api.certificates import Certificate, model_in, recurrence_in
from dfinite.api.rational_systems import RationalSystem
from dfinite.api.systems import MomentSystem
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import InputError, UndecidedError, excerpt
from dfinite.holonomic.sequences import Recurrence
from dfinite.printable import Printable
from dfinite.printing.display import refuse_notation
from dfinite.printing.document import Assignment, Document, Style, say
from dfinite.printing.formulas import literal, name, node
from dfinite.printing.models import meaning, model_object
from dfinite.printing.notation import DEFAULT_NOTATION
from dfinite.printing.systems import excluded_object, provisos
from dfinite.proof.checker import Invalid, verify
from dfinite.reading.models import Model
from dfinite.rings.numbers import whole
from dfinite.syntax.decoding import Path, read_file

_FENCE = re.compile(r"\s*(?:```|~~~)[^{]*")
_COMMENT = re.compile(r"^[ \t]*(?:#|//).*", re.MULTILINE)


@dataclass(frozen=True)
class Check(Printable):
    """The answer of `check`: what a certificate proves, or where it fails.

    Attributes:
        valid: Whether the certificate is a proof.
        model: The model that it is about.
        recurrence: The `Recurrence` that a valid certificate proves, or None.
        system: The system that it proves instead, or None.
        step: The step of the check at which an invalid certificate fails.
        reason: What is wrong at that step.

    Example:
        >>> from dfinite import TandemModel, check, derive
        >>> answer = check(derive(TandemModel([3])).certificate)
        >>> answer.valid, answer.recurrence.terms(5), answer.step
        (True, [1, 1, 5, 42, 462], None)
    """

    valid: bool
    model: Model | None = None
    recurrence: Recurrence | None = None
    step: str | None = None
    reason: str | None = None
    system: MomentSystem | RationalSystem | None = None

    def __bool__(self) -> bool:
        return self.valid

    @property
    def parameters(self) -> tuple[str, ...]:
        return self.model.parameters if self.model else ()

    def _data(self, style: Style) -> dict[str, object]:
        refuse_notation(self, style)
        if not self.model:
            return {"status": "invalid", "valid": False, "step": self.step, "reason": self.reason}
        valid = {"status": "valid", "valid": True, "model": model_object(self.model)}
        if isinstance(self.system, RationalSystem):
            return {**valid, "moments": self.system.size}
        if self.system:
            return {**valid, "moments": self.system.size, **excluded_object(self.system._form)}
        return valid | {k: getattr(self.recurrence, k) for k in ("order", "degree", "valid_from")}

    def _document(self, style: Style) -> Document:
        verdict = Assignment("verdict", node("string", literal(str(self._data(style)["status"]))))
        if not self.model:
            return Document(
                [say("Invalid, at the step '{}': {}.", self.step, self.reason), verdict]
            )
        notation, a = DEFAULT_NOTATION.apart_from(self.parameters), self.recurrence
        claim, start, excluded = say(""), 0, []
        if self.system:
            size = self.system.size
            claim = say("system of {} moment{}", size, "s" * (size != 1))
            if isinstance(self.system, MomentSystem):
                excluded = provisos(self.system._form)
        elif a:
            claim, start = (
                say("recurrence of order {} and degree {}", a.order, a.degree),
                a.valid_from,
            )
        scope = node(">=", name(notation.variable), start)
        valid = say("Valid: the {} is proved for every {}.", claim, scope)
        model = say("Model: {}", self.model)
        if style.typeset:
            model = say("Here {}.", meaning(self.model, notation))
        return Document([valid, *excluded, model, verdict])


@budget.scoped
def check(certificate: Certificate | Path, *, limits: Limits = IN_FORCE) -> Check:
    """Check that a certificate proves its recurrence or system for every index.

    The problem is rebuilt from the model in the certificate, and nothing else in it is trusted.

    Args:
        certificate: A `Certificate`, or the path of a file that holds one.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        A `Check`, whose `valid` is the answer.

    Raises:
        InputError: If what is given is not a certificate at all.

    Example:
        >>> from dfinite import TandemModel, check, derive
        >>> check(derive(TandemModel([3])).certificate).valid
        True
    """
    if isinstance(certificate, Certificate):
        return _checked(certificate.text)
    if not isinstance(certificate, str | os.PathLike):
        raise InputError(f"{excerpt(certificate)} is neither a certificate nor a path")
    return read_file(certificate, _checked)


def accepted(certificate: Certificate) -> Check:
    """The check of one that we have written. Only the checker says "proved"."""
    if not (result := check(certificate)):
        raise UndecidedError(f"the proof did not pass its check, at {result.step}: {result.reason}")
    return result


def _checked(text: str) -> Check:
    text = _COMMENT.sub("", _unfenced(text))
    if not text.strip():
        raise InputError("this is empty, and so not a certificate")
    integer = partial(whole, what="a number")
    try:
        data = json.loads(text, object_pairs_hook=_without_repeats, parse_int=integer)
    except json.JSONDecodeError as error:
        if not text.lstrip().startswith("{"):
            raise InputError("this is not a certificate, which is a JSON object") from None
        raise InputError(
            f"the JSON is cut short or damaged at line {error.lineno}, column {error.colno}"
        ) from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply to be a certificate") from None
    try:
        verify(data)
    except Invalid as failure:
        return Check(False, step=failure.step, reason=failure.reason)
    if "system" in data:
        model = model_in(data)
        kind = RationalSystem if "factor" in data["proof"] else MomentSystem
        return Check(True, model, system=kind(model, Certificate(text.strip())))
    return Check(True, model_in(data), recurrence_in(data))


def _unfenced(text: str) -> str:
    """The JSON in a Markdown fence, with its lines still in their places, or else all the text."""
    lines = text.split("\n")
    fences = [i for i, line in enumerate(lines) if _FENCE.fullmatch(line)]
    blocks = [
        "\n" * (start + 1) + "\n".join(lines[start + 1 : end])
        for start, end in zip(fences[::2], [*fences[1::2], len(lines)], strict=False)
    ]
    objects = [block for block in blocks if block.lstrip().startswith("{")]
    if len(objects) > 1:
        raise InputError(f"{len(objects)} fences hold JSON; give one certificate at a time")
    return objects[0] if objects else text


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(entries := dict(pairs)) < len(pairs):
        raise InputError("a JSON object has the same key twice")
    return entries
