"""The table of verdicts on an entry. Its formulas are the user's text, and are printed as text."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from textwrap import wrap

from dfinite.claims.entry_verification import EntryVerification, LineVerdict
from dfinite.printing.dialects import escaped
from dfinite.printing.document import Assignment, Block, Document, Style, Verbatim, say, show
from dfinite.printing.formulas import literal, node
from dfinite.printing.verdicts import verification_object

_VERDICTS = ("proved", "refuted", "undecided", "unread")
_FORMULA_WIDTH, _FINDING_WIDTH = 38, 42
_LONGEST_FINDING, _LONGEST_ON_A_PAGE = 160, 110
_PREAMBLE = r"\usepackage{amsmath,array,booktabs,longtable}"


def entry_document(result: EntryVerification, style: Style) -> Document:
    tally: Counter[str] = Counter(row.verdict for row in result.formulas)
    counts = ", ".join(f"{tally[x]} {x}" for x in _VERDICTS if tally[x]) or "no formulas"
    terms = f"{result.count} term{'s' * (result.count > 1)} from index {result.offset}"
    title = say("{}, {}: {}.", result.number or "The entry", terms, counts)
    body: list[Block] = [title]
    if style.form == "latex" and result.formulas:
        body.append(Verbatim("\n".join(_latex_table(result.formulas))))
    elif style.form == "notebook":
        body += (say("{}. {}: {}", *_cells(row, _FORMULA_WIDTH)[:3]) for row in result.formulas)
    else:
        body += (show("{}", line, place="flush") for line in _text_table(result.formulas))
    strings = [node("string", literal(x.verdict)) for x in result.formulas]
    body.append(Assignment("verdict", node("string", literal(result.verdict))))
    body.append(Assignment("verdicts", node("list", *strings)))
    return Document(body, [say("{}", text) for text in _remarks(result)], _PREAMBLE)


def _cut(text: str, width: int) -> str:
    text = "".join(x if x.isprintable() else " " for x in text)
    return text if len(text) <= width else text[: width - 3].rstrip() + "..."


def _cells(row: LineVerdict, width: int) -> tuple[str, str, str, str]:
    formula = re.sub(r"^From [^=]*?\(Start\) | \(End\)\.?$| - _?[A-Z][^=]* [0-9]{4}$", "", row.line)
    formula = re.sub(r"D-finite with recurrence:? ", "", formula)
    label = str(row.number or "name")
    return label, _cut(formula, width), row.verdict, _cut(_finding(row), _LONGEST_FINDING)


def _text_table(rows: Sequence[LineVerdict]) -> Iterator[str]:
    table = [_cells(row, _FORMULA_WIDTH) for row in rows]
    widths = [max((len(cells[i]) for cells in table), default=0) for i in range(3)]
    for label, formula, verdict, found in table:
        left = f"{label:>{widths[0]}}  {formula:{widths[1]}}  {verdict:{widths[2]}}  "
        for line in wrap(found, _FINDING_WIDTH, break_on_hyphens=False) or [""]:
            yield (left + line).rstrip()
            left = " " * len(left)


def _latex_table(rows: Sequence[LineVerdict]) -> Iterator[str]:
    # With every width fixed, one run of LaTeX aligns the heading.
    shares = (0.07, 0.38, 0.13, 0.31)
    columns = "".join(rf">{{\raggedright\arraybackslash}}p{{{x}\linewidth}}" for x in shares)
    yield r"\begingroup\small"
    yield rf"\begin{{longtable}}{{@{{}}{columns}@{{}}}}"
    yield r"\toprule Line & Formula & Verdict & Finding \\ \midrule \endhead"
    yield r"\bottomrule \endfoot"
    for row in rows:
        label, formula, verdict, found = _cells(row, _LONGEST_ON_A_PAGE)
        yield rf"{label} & \texttt{{{_breakable(formula)}}} & {verdict} & {_breakable(found)} \\"
    yield r"\end{longtable}"
    yield r"\endgroup"


def _breakable(text: str) -> str:
    """A formula may have no spaces, so a line may end after an operator."""
    pieces = re.findall(r".{1,16}?(?:[-+*/](?! )|(?= )|$)|.{16}", text)
    return r"\allowbreak{}".join(map(escaped, pieces))


def _line(number: int) -> str:
    return f"line {number}" if number else "the name"


def _subject(numbers: Sequence[int]) -> str:
    """Several lines, at the start of a sentence."""
    words = [str(number) for number in numbers if number]
    lines = f"Line{'s' * (len(words) > 1)} " if words else ""
    *others, last = words + ["the name" if words else "The name"] * (0 in numbers)
    return f"{lines}{', '.join(others)} and {last}" if others else lines + last


def _finding(row: LineVerdict) -> str:
    """What stands beside the verdict."""
    result = row.verification
    if result is None or row.reason:
        # Advice would be the same on many rows, and a place matters only if the cause points at it.
        cause = re.sub(r"; (?:give it with|define it in|write) .*", "", row.reason or "")
        cause = re.sub(
            r"is a (?:sequence|table) of the OEIS that is not known", "is not known", cause
        )
        return re.sub(r"at (['\"]).*?\1: (?!expected|.*\b(?:this|it)\b)", "", cause)
    n, source = result.variable, "the terms" if row.reference is None else _line(row.reference)
    if row.verdict == "proved" and not row.is_estimate:
        if row.reference == row.number:
            return "the reference"
        others = " other" * any(gap > result.start for gap in result.gaps)
        return f"from {source}, for{others} {n} >= {result.start}"
    if result.counterexample is None:
        headline = str(result).partition("\n")[0].removeprefix(row.verdict).lstrip(":, ")
        return f"{headline} (against {source})"
    found = f"at {n} = {result.counterexample}"
    for hint in result.hints[:1]:
        subject = "" if hint.kind == "from" else f"{hint.condition[0].lower()}{hint.condition[1:]} "
        subject = re.sub(r"(?:line [0-9]+, )?column [0-9]+, ", "", subject)
        if row.reference == row.number:
            return f"{found}; the reference for {n} >= {hint.start}"
        status = f"{'is ' * bool(subject)}proved from {source}" if hint.proved else "fits the terms"
        return f"{found}; {subject}{status} for {n} >= {hint.start}"
    return found if row.reference is None else f"{found}, by {source}"


def _remarks(result: EntryVerification) -> Iterator[str]:
    for group in result.groups:
        lines = f"{_subject(group.lines)} {'are' if group.lines[1:] else 'is'}"
        given = f", with the entry's terms below index {group.start}" * (
            group.start > result.offset
        )
        yield f"{lines} proved for the sequence that {_line(group.reference)} defines{given}."
    if result.groups and result.groups[0].reference:
        yield f"That it is the entry's sequence rests on the {result.count} terms alone."
    for pair in result.conflicts:
        yield f"{_subject(pair)} fit the terms, but cannot both be true."
    if any("--define" in (row.reason or "") for row in result.formulas):
        yield "Give other sequences with --define 'NAME(n) = ...' or --define NAME=@FILE."


def entry_object(result: EntryVerification) -> dict[str, object]:
    formulas = [
        {
            "counterexample": None,
            **(verification_object(row.verification) if row.verification is not None else {}),
            **{key: getattr(row, key) for key in ("number", "line", "verdict", "reason")},
            "reference": row.reference,
            "valid_from": row.valid_from,
        }
        for row in result.formulas
    ]
    return {
        "entry": result.number,
        "verdict": result.verdict,
        "offset": result.offset,
        "count": result.count,
        "formulas": formulas,
        "groups": list(map(vars, result.groups)),
        "conflicts": result.conflicts,
    }
