"""Certificates: written from a proof, kept as JSON, and read back once they are checked."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from flint import fmpq

from dfinite.api.files import write_whole
from dfinite.holonomic.sequences import Recurrence
from dfinite.printing.models import model_object, ratio_object, terms_object
from dfinite.proof.checker import FORMAT
from dfinite.proof.checker.reading import JsonNode
from dfinite.proof.constant_term import ConstantTerm
from dfinite.proof.identities import Identity
from dfinite.proof.normal_form import NormalForm, NormalSystem
from dfinite.proof.prover import Proof
from dfinite.proof.rational.system import ReducedSystem
from dfinite.proof.system import System
from dfinite.reading.models import (
    AllFacesModel,
    ConstantTermModel,
    InfiniteFacesModel,
    Model,
    Monomials,
    RationalModel,
    TandemModel,
    problem_of,
    usual_variables,
)
from dfinite.rings.laurent import collected, expanded
from dfinite.rings.numbers import decimal, python_number, scalar
from dfinite.rings.parameters import Scalar
from dfinite.rings.polynomials import integer_roots, polynomial_of
from dfinite.rings.ratios import Ratio
from dfinite.syntax.decoding import Path


@dataclass(frozen=True, repr=False)
class Certificate:
    """The JSON text of a proof. It means nothing until `check` has accepted it.

    Args:
        text: The JSON, as `derive` wrote it.

    Example:
        >>> from dfinite import Certificate, TandemModel, check, derive
        >>> text = derive(TandemModel([3])).certificate.text
        >>> check(Certificate(text)).valid
        True
    """

    text: str

    def save(self, path: Path) -> None:
        """Write the certificate to a file. The file is written whole, or left as it was.

        Args:
            path: The name of the file.

        Example:
            >>> from tempfile import TemporaryDirectory
            >>> from dfinite import TandemModel, check, derive
            >>> with TemporaryDirectory() as folder:
            ...     derive(TandemModel([3])).certificate.save(f"{folder}/proof.json")
            ...     check(f"{folder}/proof.json").valid
            True
        """
        write_whole(path, self.text + "\n")

    def __repr__(self) -> str:
        return f"<Certificate of {len(self.text):,} characters>"


def certificate_of(model: Model, proof: Proof) -> Certificate:
    """That of a recurrence."""
    a = proof.recurrence
    claim = {
        "coefficients": list(map(_coefficients, a.polynomials)),
        "valid_from": a.valid_from,
        "initial": {k: decimal(term) for k, term in a.initial.items()},
    }
    multiplier = list(map(_coefficients, proof.multiplier))
    return _certificate(model, "recurrence", claim, proof.system, multiplier=multiplier)


def system_certificate(model: Model, system: NormalSystem) -> Certificate:
    initial = [
        {"monomial": beta, "index": n, "value": decimal(value)}
        for (beta, n), value in system.form.initial().items()
    ]
    claim = {"initial": initial, "head": list(map(decimal, system.problem.head))}
    return _certificate(model, "system", claim, system)


def rational_certificate(model: Model, system: ReducedSystem) -> Certificate:
    """That of a system, which starts after the last n at which a denominator vanishes."""
    problem, identities = system.problem, [system.output, *system.steps.values()]
    start = max([0, *(n + 1 for x in identities for n in integer_roots(x.denominator))])
    moments = zip(system.basis, problem.moments(system.basis.values(), start), strict=True)
    initial = [{"monomial": beta, "index": start, "value": decimal(c)} for beta, c in moments]
    head = map(problem.term, range(len(range(problem.residue, start, problem.period))))
    return _certificate(
        model, "system", {"initial": initial, "head": [*map(decimal, head)]}, system
    )


def _certificate(
    model: Model, kind: str, claim: Mapping[str, object], system: System, **more: object
) -> Certificate:
    basis = system.form.basis if isinstance(system, NormalSystem) else None
    steps = [
        {
            "monomial": beta,
            **({"polynomial": terms_object(basis[beta].items())} if basis else {}),
            "identity": _identity(identity),
        }
        for beta, identity in system.steps.items()
    ]
    if isinstance(system, ReducedSystem):
        first: dict[str, object] = {"factor": ratio_object(system.factor, model.parameters)}
        for step, function in zip(steps, system.basis.values(), strict=True):
            step["function"] = ratio_object(function, model.parameters)
    else:
        first = {"symmetries": system.problem.symmetries}
    certificate = {
        "format": FORMAT,
        # In the order of their generators, which decides the leading coefficient.
        "parameters": sorted(model.parameters, key=lambda name: name.encode("unicode_escape")),
        "model": model_object(model),
        kind: {**claim, "period": model.period, "residue": model.residue},
        "proof": {
            "in": "n" if basis is None else "u",
            **first,
            "output": _identity(system.output),
            "steps": steps,
            **more,
        },
    }
    return Certificate(json.dumps(certificate))


def _coefficients(p: Any) -> list[str]:
    return [*map(str, p.coeffs())] or ["0"]


def _identity(identity: Identity) -> dict[str, object]:
    return {
        "denominator": _coefficients(identity.denominator),
        "row": [{"monomial": b, "coefficient": _coefficients(p)} for b, p in identity.row.items()],
        "relations": [
            {"monomial": alpha, "variable": i, "coefficient": _coefficients(p)}
            for (alpha, i), p in identity.multipliers.items()
        ],
    }


def scalar_in(text: object, data: Mapping[str, Any]) -> Scalar:
    names = tuple(data.get("parameters", ()))
    terms = JsonNode(text, parameters=names).scalar().terms()
    return collected({powers[1:]: c for powers, c in terms}, names)


def _monomials(terms: list[Any], data: Mapping[str, Any]) -> Monomials:
    pairs = {tuple(t["monomial"]): python_number(scalar_in(t["coefficient"], data)) for t in terms}
    return tuple(sorted(pairs.items()))


def ratio_in(
    function: Mapping[str, Any],
    variables: int,
    parameters: tuple[str, ...],
    data: Mapping[str, Any],
) -> Ratio:
    """In the variables, and then the `parameters`."""
    top, bottom = (
        Ratio.of_terms(
            {
                alpha + powers: x
                for alpha, c in _monomials(function[key], data)
                for powers, x in expanded(scalar(c), parameters)
            },
            variables + len(parameters),
        )
        for key in ("numerator", "denominator")
    )
    return top / bottom


def model_in(data: Mapping[str, Any]) -> Model:
    model = data["model"]
    if model["kind"] == "rational":
        size, names = model["variables"], tuple(sorted(data.get("parameters", ())))
        s, p = (ratio_in(model[key], size, names, data) for key in ("steps", "times"))
        return RationalModel.of_ratios(usual_variables(size, names), s, p, names)
    if model["kind"] == "infinite-faces":
        weights = {face["degree"]: scalar_in(face["weight"], data) for face in model["faces"]}
        for face in model["repeated"]:
            weights[face["degree"], model["step"]] = scalar_in(face["weight"], data)
        return InfiniteFacesModel(weights, model["start"], model["end"])
    if model["kind"] == "all-faces":
        return AllFacesModel(model["start"], model["end"])
    if model["kind"] == "tandem":
        faces = {face["degree"]: scalar_in(face["weight"], data) for face in model["faces"]}
        return TandemModel(faces, model["start"], None if model["end"] == "any" else model["end"])
    steps, times = (_monomials(model[key], data) for key in ("steps", "times"))
    return ConstantTermModel.of_monomials(model["variables"], steps, times)


def recurrence_in(data: Mapping[str, Any]) -> Recurrence:
    claim = data["recurrence"]
    if not data.get("parameters"):
        return Recurrence(claim["coefficients"], claim["initial"], valid_from=claim["valid_from"])
    coefficients = [[scalar_in(c, data) for c in row] for row in claim["coefficients"]]
    initial = {k: scalar_in(c, data) for k, c in claim["initial"].items()}
    return Recurrence(coefficients, initial, valid_from=claim["valid_from"])


def form_in(data: Mapping[str, Any], model: Model) -> NormalForm:
    def row(identity: Mapping[str, Any]) -> dict[Any, Any]:
        d = scalar_in(identity["denominator"][0], data)
        entries = {
            tuple(term["monomial"]): polynomial_of(
                [scalar_in(c, data) / d for c in term["coefficient"]]
            )
            for term in identity["row"]
        }
        return {beta: p for beta, p in entries.items() if p}

    basis, degrees, step = {}, {}, {}
    for item in data["proof"]["steps"]:
        beta, entries = tuple(item["monomial"]), row(item["identity"])
        basis[beta] = {
            tuple(t["monomial"]): scalar_in(t["coefficient"], data) for t in item["polynomial"]
        }
        degrees[beta] = -entries[beta][1] if beta in entries else fmpq()
        step[beta] = {gamma: p[0] for gamma, p in entries.items() if p[0]}
    problem = problem_of(model)
    assert isinstance(problem, ConstantTerm)
    return NormalForm(problem, basis, degrees, step, row(data["proof"]["output"]))
