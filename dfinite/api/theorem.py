"""A derivation as an author states it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from hashlib import sha256
from itertools import islice
from typing import TYPE_CHECKING, Any

from dfinite import budget
from dfinite.api.systems import MomentSystem
from dfinite.budget import Limits
from dfinite.errors import InputError, LimitError, UndecidedError
from dfinite.holonomic.sequences import Recurrence
from dfinite.printable import Printable
from dfinite.printing.document import Document, Style, rendered, say
from dfinite.printing.notation import DEFAULT_NOTATION, Notation
from dfinite.printing.theorem import Facts, theorem_document
from dfinite.reading.models import InfiniteFacesModel, Model, RationalModel, TandemModel
from dfinite.rings.numbers import Number, decimal
from dfinite.rings.parameters import stated
from dfinite.tandem.asymptotics import exact_asymptotics

if TYPE_CHECKING:
    from dfinite.api.certificates import Certificate

_TERMS = 12


@dataclass(frozen=True, repr=False)
class Theorem(Printable):
    """What a derivation proves, on at most a page of text or LaTeX.

    `derive(..., form="theorem")` returns it. Exported as code, it is the same as its derivation.

    Attributes:
        status: Always "proved".
        derivation: The `Derivation` or `DerivedEquation`. If the recurrence of a model is past the
            limits, it is the `system` instead.
        system: The `MomentSystem` of a model, which has a certificate of its own, or None.

    Example:
        >>> from dfinite import TandemModel, check, derive, export
        >>> theorem = derive(TandemModel([3]), form="theorem")
        >>> theorem.status, check(theorem.certificate).valid
        ('proved', True)
        >>> page = export(theorem, "latex", standalone=True)
    """

    derivation: Any
    system: MomentSystem | None = None
    _definition: tuple[str, ...] = ()
    _limits: Limits = field(default_factory=budget.limits, compare=False)
    status = "proved"

    @property
    def certificate(self) -> Certificate | None:
        """The `Certificate` of the derivation, or None for a formula."""
        return getattr(self.derivation, "certificate", None)

    @property
    def checksum(self) -> str | None:
        """The SHA-256 of the file that `certificate.save` writes, or None for a formula."""
        return _checksum(self.certificate) if self.certificate else None

    @property
    def notation(self) -> Notation:
        """The letters in which it is printed, unless others are asked for."""
        return getattr(self.derivation, "notation", DEFAULT_NOTATION)

    @cached_property
    def _facts(self) -> Facts:
        found, system, estimate = self.derivation, self.system, None
        subject = getattr(found, "model", self._definition)
        checksums = {"system": _checksum(system.certificate)} if system else {}
        if isinstance(subject, TandemModel) and not subject.parameters:
            with suppress(UndecidedError):
                estimate = exact_asymptotics(subject)
        form = system._form if system else None
        facts = Facts(subject, found.parameters, 0, [], estimate, checksums, form)
        if form and found is system:
            return replace(facts, terms=[*islice(form.counts(), _TERMS)])
        a = found.recurrence
        # The first term that is not zero is one of those that are given.
        zeros = min((n - a.offset for n, x in a.initial.items() if x), default=0)
        return replace(
            facts,
            offset=a.offset,
            terms=[*islice(a.exact_terms(), zeros + _TERMS)],
            checksums=checksums | ({"recurrence": self.checksum} if self.checksum else {}),
            recurrence=a,
            least=found._least,
            verdict=found.solution,
            notes=[*getattr(found, "_notes", ()), *[say("{}.", a.remark)] * bool(a.remark)],
        )

    def __getstate__(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    def __repr__(self) -> str:
        return f"<Theorem from {self.derivation!r}>"

    def _document(self, style: Style) -> Document:
        if style.system:
            document: Document = self.derivation._document(style)
            return document
        with self._limits:
            return theorem_document(
                self._facts, style._replace(notation=style.notation or self.notation)
            )

    def _data(self, style: Style) -> dict[str, object]:
        text = style._replace(form="text")
        return {
            **self.derivation._data(style),
            "theorem": rendered(self._document(text), text),
            "certificate_sha256": self.checksum,
            "system_certificate_sha256": self._facts.checksums.get("system"),
        }


def _checksum(certificate: Certificate) -> str:
    return sha256(f"{certificate.text}\n".encode()).hexdigest()


def theorem_of(
    source: Any,
    derive: Callable[..., Any],
    system_of: Callable[[Model], Any],
    given: dict[str, Any],
) -> Theorem:
    """`given` has the `initial`, `offset` and `valid_from` of a formula."""
    if isinstance(given["initial"], Iterator):
        given = {**given, "initial": list(given["initial"])}
    system = None
    # The system of a rational constant term has no constant matrices to fit on the page.
    if isinstance(source, Model) and not isinstance(source, InfiniteFacesModel | RationalModel):
        with suppress(LimitError, UndecidedError):
            system = system_of(source)
    try:
        found = derive(source, **given)
    except LimitError:
        if system is None:
            raise
        return Theorem(system, system)
    if found.status != "proved":
        raise UndecidedError("the sequence rests on a guess, so there is no theorem to state")
    if found.recurrence is None or found._least is None:
        raise InputError("a theorem is about one sequence; give all its initial values")
    if isinstance(source, Model):
        return Theorem(found, system)
    return Theorem(found, None, (*_definition(source), *_range(**given)))


def _range(initial: Any, offset: int, valid_from: int | None) -> Iterator[str]:
    if valid_from is not None:
        yield f"from the index {valid_from} on"
    if initial is not None:
        pairs = initial.items() if isinstance(initial, Mapping) else enumerate(initial, offset)
        yield "with the terms " + ", ".join(
            f"{decimal(x) if isinstance(x, Number) else x} at the index {n}" for n, x in pairs
        )


def _definition(source: Any) -> Iterator[str]:
    """As the user wrote it. A list of terms or a sequence has no words."""
    if hasattr(source, "define"):
        yield from _definition(source.source)
        if isinstance(source.define, Mapping):
            yield from (
                f"{name}: {x}" for name, given in source.define.items() for x in _definition(given)
            )
        else:
            yield from (x for given in source.define for x in _definition(given))
        if source.values:
            yield stated(source.values)
    elif not isinstance(source, Recurrence):
        yield " ".join(str(source).split())
