"""Whether two things are equal: a `Verification` or a `Comparison`."""

from collections.abc import Iterator
from dataclasses import asdict
from textwrap import shorten
from typing import Any

from dfinite.claims.verification import Estimate, Hint, Quantity, Value, Verification
from dfinite.holonomic.equality import Comparison
from dfinite.printable import GUESSED
from dfinite.printing.dialects import TEXT
from dfinite.printing.document import (
    Assignment,
    Block,
    Declaration,
    Document,
    Sentence,
    Style,
    listed,
    plain,
    say,
)
from dfinite.printing.equations import constant, sympifiable_constant
from dfinite.printing.formulas import Formula, literal, name, node, number, parameter
from dfinite.printing.provisos import for_all_values, note
from dfinite.rings.numbers import Number, decimal
from dfinite.rings.parameters import Parametric

# A longer number is shown by its two ends, in a terminal and on a page. JSON has it in full.
_LONGEST_NUMBER = {False: 120, True: 30}
_CLASSES_SHOWN = 6
_BOTH_ZERO = "both sides are 0"
_QUANTITIES = {
    "factorial": "the power of {n}!",
    "growth": "the growth",
    "exponential": "the coefficient of {of} in the exponential",
    "exponent": "the exponent of {n}",
    "logarithm": "the power of log({n})",
    "constant": "the constant",
    "oscillation": "the arguments of the growth rates",
}


def verification_document(result: Verification, style: Style) -> Document:
    n = name(result.variable)
    sentences = [_headline(result, style)]
    sentences += [say("{}", line) for line in _findings(result)]
    if result.against:
        sentences.append(say("Held against {}.", result.against))
    if result.gaps:
        sentences.append(say("No claim at {} = {}: a value is missing.", n, _gaps(result)))
    sentences += [_hint(hint, n) for hint in result.hints]
    sentences += [note(text, result.parameters) for text in result.notes]
    facts = {"valid_from": _valid_from(result), "counterexample": result.counterexample}
    blocks = [*_prose(sentences, style), *_assignments(result.verdict, facts)]
    if isinstance(facts["valid_from"], Parametric):
        blocks.insert(len(sentences), Declaration({}))
    return Document(blocks)


def _valid_from(result: Verification) -> Any:
    if not result or result.estimates or not result.variable:
        return None
    return result.start if result.origin is None else result.origin + result.start


def _at(result: Verification, index: int) -> Formula:
    return number(index if result.origin is None else result.origin + index)


def _gaps(result: Verification) -> object:
    if result.origin is None:
        return _listed(result.gaps)
    return listed([_at(result, gap) for gap in result.gaps])


def _headline(result: Verification, style: Style) -> Sentence:
    n, failure = name(result.variable), result.failure
    if not result.variable:
        return say("{}: {}", result.verdict, result.reason or "the two sides are the same number")
    if result.estimates and result.verdict == "proved":
        return say("proved: it is the estimate of the theorem of Bousquet-Mélou, Fusy and Raschel")
    if result.estimates and result.verdict == "refuted":
        basis = "numerical" if result.numerical else "proved"
        basis += ", from a guessed recurrence" * result.guessed
        first = next(x for x in result.estimates if x.differences)
        return say("refuted ({}): {}", basis, _difference(first, result.variable))
    if result.verdict == "proved":
        others = " other" * any(gap > result.start for gap in result.gaps)
        # Among parameters, which may be any numbers, nothing else shows that this letter is not.
        integers = " integers" * (bool(result.parameters) and result.variable != "n")
        return say(
            "proved for all{}{} {}{}{}",
            others,
            integers,
            node(">=", n, _at(result, result.start)),
            " of which it speaks" * result.conditional,
            for_all_values(result.parameters, "both sides are defined"),
        )
    if failure is None or result.counterexample is None:
        return say("undecided: {}", result.reason)
    cause = None
    sides, values = (failure.left, failure.right), (failure.claimed, failure.actual)
    if None not in sides and set(sides) != set(values):
        left, right = (_shown(side, style) for side in sides)
        cause = say("the left side is {} and the right side is {}", left, right)
    if None not in values and failure.index is not None:
        claimed = _shown(values[0], style, node("apply", name(result.name), failure.index))
        fact = say("the formula gives {}, but it is {}", claimed, _shown(values[1], style))
        cause = say("{}; {}", cause, fact) if cause else fact
    values_at = (node("=", parameter(x), number(c)) for x, c in result.values.items())
    where = listed([node("=", n, result.counterexample), *values_at])
    return say("refuted at {}: {}", where, cause or "the formula has no value there")


def _findings(result: Verification) -> Iterator[str]:
    """What the headline leaves out: the numbers, on each class of indices."""
    n, estimates = result.variable, result.estimates
    if not any(x.quantities for x in estimates):
        return
    wrong = [x for x in estimates if x.differences]
    for estimate in (*wrong, *(x for x in estimates if not x.differences))[:_CLASSES_SHOWN]:
        facts = [_finding(x, n) for x in estimate.quantities]
        other = f"there is no comparison: {estimate.obstacle}" if estimate.obstacle else _BOTH_ZERO
        text = _class_of(estimate, n) + ("; ".join(facts) or other)
        yield f"{text[0].upper()}{text[1:]}."
    if (more := len(estimates) - _CLASSES_SHOWN) > 0:
        yield f"The sides differ on {len(wrong)} of {len(estimates)} classes; {more} are not shown."


def _class_of(estimate: Estimate, n: str) -> str:
    if estimate.modulus == 2:
        return f"for {('even', 'odd')[estimate.residue]} {n}, "
    return f"for {n} = {estimate.residue} (mod {estimate.modulus}), " * (estimate.modulus > 1)


def _named(x: Quantity, n: str) -> str:
    return _QUANTITIES[x.kind].format(n=n, of=(x.of or "").replace("n", n))


def _finding(x: Quantity, n: str) -> str:
    if x.agrees:
        return f"{_named(x, n)} is {x.actual}, as claimed"
    if x.kind == "oscillation":
        return f"{_named(x, n)} are {x.actual}, not {x.claimed}"
    settled = f" (settled to {x.digits} digits)" * (x.kind == "constant" and x.actual != "0")
    return f"{_named(x, n)} is {x.actual}{settled}, not {x.claimed}"


def _difference(estimate: Estimate, n: str) -> str:
    def told(x: Quantity) -> str:
        if x.kind == "oscillation":
            return "the two sides do not oscillate alike"
        if x.kind == "constant" and "0" in (x.actual, x.claimed):
            return "one side is 0 and the other is not"
        if x.factor:
            return f"{_named(x, n)} is {x.factor} times the claimed one"
        size = str(x.difference)
        way = "less" if size.startswith("-") and "I" not in size else "more"
        return f"{_named(x, n)} is {size[way == 'less' :]} {way} than claimed"

    one_of_each = {(x.kind, x.of): x for x in estimate.differences}
    return _class_of(estimate, n) + "; ".join(map(told, one_of_each.values()))


def _hint(hint: Hint, n: Formula) -> Sentence:
    status = "is proved" if hint.proved else "agrees with the terms tried"
    return say("{} {} for {}.", hint.condition, status, node(">=", n, hint.start))


def _digits(value: Value | Parametric) -> str:
    return value if isinstance(value, str) else sympifiable_constant(value)


def _shown(value: Any, style: Style, term: Formula | None = None) -> Sentence:
    """The value, or the equation that gives it to a term."""
    x, size = name(value) if isinstance(value, str) else constant(value), ""
    most = _LONGEST_NUMBER[style.typeset]
    text = _digits(value) if isinstance(value, Number | str) else ""
    if len(text := TEXT(x) if isinstance(value, Parametric) else text) > most:
        end = min(20, most // 3)
        x, size = name(f"{text[:end]}...{text[-end:]}"), f" ({len(text)} characters)"
    return say("{}{}", node("=", term, x) if term else x, size)


def _listed(indices: tuple[int, ...]) -> str:
    if len(indices) > 3 and indices[-1] - indices[0] == len(indices) - 1:
        return f"{indices[0]} to {indices[-1]}"
    return shorten(", ".join(map(str, indices)), 60, placeholder=" ...")


def _prose(sentences: list[Sentence], style: Style) -> list[Sentence]:
    """On a page, the headline is a sentence like the others."""
    (opening, *parts), others = sentences[0].parts, sentences[1:]
    if not style.typeset or not isinstance(opening, str):
        return sentences
    return [say("{}.", Sentence((opening[0].upper() + opening[1:], *parts))), *others]


def _assignments(verdict: str, facts: dict[str, int | None]) -> Iterator[Block]:
    yield Assignment("verdict", node("string", literal(verdict)))
    yield from (Assignment(key, number(x)) for key, x in facts.items() if x is not None)


def verification_object(result: Verification) -> dict[str, object]:
    failure = result.failure and {
        key: value if key == "index" else _digits(value)
        for key, value in vars(result.failure).items()
        if value is not None
    }
    hints = [
        {
            "kind": hint.kind,
            "value": decimal(hint.value) if hint.kind == "change" else hint.value,
            "valid_from": hint.start,
            "proved": hint.proved,
            "text": plain(_hint(hint, name(result.variable))),
        }
        for hint in result.hints
    ]
    return {
        "verdict": result.verdict,
        "counterexample": result.counterexample,
        "conditional": result.conditional,
        "failure": failure,
        "variable": result.variable,
        "valid_from": _digits(start)
        if isinstance(start := _valid_from(result), Parametric)
        else start,
        **({"values": {x: decimal(c) for x, c in result.values.items()}} if result.values else {}),
        **({} if result.variable else {"digits": result.digits}),
        "checked": result.checked,
        "gaps": [
            gap if result.origin is None else _digits(result.origin + gap) for gap in result.gaps
        ],
        "hints": hints,
        "reason": result.reason,
        "notes": list(result.notes),
        "numerical": result.numerical,
        "guessed": result.guessed,
        "estimates": [
            asdict(x) | {"quantities": list(map(asdict, x.quantities))} for x in result.estimates
        ],
    }


def _comparison_verdict(result: Comparison) -> str:
    """As for a formula, but a guess can neither prove nor refute."""
    return "undecided" if result.guessed else "proved" if result.equal else "refuted"


def comparison_document(result: Comparison, style: Style) -> Document:
    caveat = f" ({GUESSED})" * result.guessed
    if result.equal:
        line = say("{}equal from index {} on{}", "proved " * result.proved, result.start, caveat)
    else:
        terms = (
            _shown(x, style) if style.typeset else constant(x) for x in (result.left, result.right)
        )
        line = say("first different at index {}: {} against {}{}", result.index, *terms, caveat)
    facts = {"valid_from": result.start if result.proved else None, "counterexample": result.index}
    lines = [line, *[say("{}.", result.remark)] * bool(result.remark)]
    return comparison_page(result, lines, facts, style)


def comparison_page(
    result: Comparison, lines: list[Sentence], facts: dict[str, int | None], style: Style
) -> Document:
    return Document([*_prose(lines, style), *_assignments(_comparison_verdict(result), facts)])


def comparison_object(result: Comparison) -> dict[str, object]:
    facts = {key: getattr(result, key) for key in ("equal", "proved", "guessed", "start", "index")}
    terms = {"left": result.left, "right": result.right}
    sides = {key: None if x is None else sympifiable_constant(x) for key, x in terms.items()}
    remark = {"remark": result.remark} if result.remark else {}
    return {"verdict": _comparison_verdict(result), **facts, **sides, **remark}
