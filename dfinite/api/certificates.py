"""Certificates: written from a proof, kept as JSON, and checked."""

from __future__ import annotations

import json
import os
import re
from dataclasses import dataclass
from functools import partial
from typing import Any

from dfinite import budget
from dfinite.api.files import write_whole
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import InputError, excerpt
from dfinite.holonomic.sequences import Recurrence
from dfinite.printable import Printable
from dfinite.printing.display import refuse_notation
from dfinite.printing.document import Assignment, Document, Style, say
from dfinite.printing.equations import coefficient_list, equation_object
from dfinite.printing.formulas import literal, name, node
from dfinite.printing.models import meaning, model_object
from dfinite.printing.notation import DEFAULT_NOTATION
from dfinite.proof.checker import FORMAT, Invalid, verify
from dfinite.proof.prover import Proof
from dfinite.proof.system import Identity
from dfinite.reading.models import AllFacesModel, ConstantTermModel, Model, Monomials, TandemModel
from dfinite.rings.numbers import exact, python_number, whole
from dfinite.syntax.decoding import Path, read_file

_FENCE = re.compile(r"\s*(?:```|~~~)[^{]*")
_COMMENT = re.compile(r"^[ \t]*(?:#|//).*", re.MULTILINE)


@dataclass(frozen=True, repr=False)
class Certificate:
    """The JSON text of a proof. It means nothing until `check` has accepted it."""

    text: str

    def save(self, path: Path) -> None:
        """Write the file whole, or leave it as it was."""
        write_whole(path, self.text + "\n")

    def __repr__(self) -> str:
        return f"<Certificate of {len(self.text):,} characters>"


@dataclass(frozen=True)
class Check(Printable):
    """A valid certificate proves `recurrence` for `model`. An invalid one fails at `step`."""

    valid: bool
    model: Model | None = None
    recurrence: Recurrence | None = None
    step: str | None = None
    reason: str | None = None

    def __bool__(self) -> bool:
        return self.valid

    def _data(self, style: Style) -> dict[str, object]:
        refuse_notation(self, style)
        if not (self.model and self.recurrence):
            return {"status": "invalid", "valid": False, "step": self.step, "reason": self.reason}
        shape = {key: getattr(self.recurrence, key) for key in ("order", "degree", "valid_from")}
        return {"status": "valid", "valid": True, "model": model_object(self.model), **shape}

    def _document(self, style: Style) -> Document:
        verdict = Assignment("verdict", node("string", literal(str(self._data(style)["status"]))))
        if not (self.model and self.recurrence):
            return Document(
                [say("Invalid, at the step '{}': {}.", self.step, self.reason), verdict]
            )
        a = self.recurrence
        words = "Valid: the recurrence of order {} and degree {} is proved for every {}."
        valid = say(words, a.order, a.degree, node(">=", name("n"), a.valid_from))
        model = say("Model: {}", self.model)
        if style.typeset:
            model = say("Here {}.", meaning(self.model, DEFAULT_NOTATION))
        return Document([valid, model, verdict])


@budget.scoped
def check(certificate: Certificate | Path, *, limits: Limits = IN_FORCE) -> Check:
    """Check a certificate, or the one in a file. What is not a certificate is an `InputError`."""
    if isinstance(certificate, Certificate):
        return _checked(certificate.text)
    if not isinstance(certificate, str | os.PathLike):
        raise InputError(f"{excerpt(certificate)} is neither a certificate nor a path")
    return read_file(certificate, _checked)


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
    claim = data["recurrence"]
    recurrence = Recurrence(claim["coefficients"], claim["initial"], valid_from=claim["valid_from"])
    return Check(True, _model(data["model"]), recurrence)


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


def certificate_of(model: Model, proof: Proof) -> Certificate:
    recurrence, system = equation_object(proof.recurrence), proof.system
    claim = {key: recurrence[key] for key in ("coefficients", "valid_from", "initial")}
    steps = [{"monomial": beta, "identity": _identity(row)} for beta, row in system.steps.items()]
    certificate = {
        "format": FORMAT,
        "model": model_object(model),
        "recurrence": {**claim, "period": model.period, "residue": model.residue},
        "proof": {
            "symmetries": system.problem.symmetries,
            "output": _identity(system.output),
            "steps": steps,
            "multiplier": list(map(coefficient_list, proof.multiplier)),
        },
    }
    return Certificate(json.dumps(certificate))


def _identity(identity: Identity) -> dict[str, object]:
    return {
        "denominator": coefficient_list(identity.denominator),
        "row": [
            {"monomial": b, "coefficient": coefficient_list(p)} for b, p in identity.row.items()
        ],
        "relations": [
            {"monomial": alpha, "variable": i, "coefficient": coefficient_list(p)}
            for (alpha, i), p in identity.multipliers.items()
        ],
    }


def _model(data: dict[str, Any]) -> Model:
    if data["kind"] == "all-faces":
        return AllFacesModel(data["start"], data["end"])
    if data["kind"] == "tandem":
        faces = {face["degree"]: face["weight"] for face in data["faces"]}
        return TandemModel(faces, data["start"], None if data["end"] == "any" else data["end"])

    def monomials(key: str) -> Monomials:
        terms = ((tuple(t["monomial"]), python_number(exact(t["coefficient"]))) for t in data[key])
        return tuple(sorted(terms))

    variables = tuple("xyzw"[: data["variables"]])
    return ConstantTermModel.of_monomials(variables, monomials("steps"), monomials("times"))
