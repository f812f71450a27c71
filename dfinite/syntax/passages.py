"""From the lines of an entry to formulas that can each be read alone.

A formula may run over several lines, and may depend on what its author wrote before it. Such words
are put into the formula, whose reader obeys or refuses them; or else the formula is not read.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from dfinite import budget
from dfinite.errors import excerpt
from dfinite.syntax.entries import Entry

_DATE = r"[A-Z][a-z]{2,8}\.? [0-9]{1,2},? [0-9]{4}"
_SIGNATURE = re.compile(rf"(?:\s[-–] |(?<=\.) (?=_)|\s\[(?=From ))[^=]{{1,120}}?{_DATE}[].]*$")
_FROM = re.compile(rf"^(?:(?:Contribution|Comments?|Formulas?) f|F)rom [^=:]{{1,120}}?{_DATE}:?")
_START, _END = (re.compile(rf"(?i)[(\[]{word}\.?[)\]][.:]?") for word in ("start", "end"))
_ITEM = re.compile(r"^\([0-9]+(?:\.?[a-z]|\.[0-9]+)?\)\.? (?=[\w\[])")
_GF = (
    r"(?i:(?<![\w.])(?:[oel]\.? ?|(?:ordinary|exponential|logarithmic) )?"
    r"(?:g\. ?f\b\.?|generating function))"
)
_RELATION = re.compile(rf"(?<![<>])=|[~≈∼]|asymptotic|^Expansion of|{_GF}")
_VALUES = re.compile(r"(?:(?:a\(-?[0-9]+\) ?= ?)+-?[0-9/]+[,;.]? ?(?:and )?)+")
_LINK = r"(?:where|with|for|and|if|when|otherwise|else|then)"
_LABELS = re.compile(
    r"(?i)(?:(?:conjectur\w+|empirical\w*|recurrences?|formula[es]?|asymptotics?|identities|some"
    r"|more|other|further|also|two|three|the|following|are|is|we|have|holds?|d-finite|with|and"
    r"|equivalently|alternatively|closed|forms?|explicit|then|hence|apparently)\b[ ,:.]*)*"
)
_DOUBT = re.compile(r"(?i)conjectur|empirical|appears|apparently|seems")
_OFFSET = re.compile(r"(?i)(?:with|using|for|assuming) (?:an? |the )?offset (?:of )?(-?[0-9]+)")
_RANGE = re.compile(r"(?i)for (?:all )?(n ?(?:>=?|≥) ?-?[0-9]+)")
_SERIES = re.compile(rf"({_GF}):?,? ([A-Z])\(([a-z])\)")
_SATISFIES = re.compile(
    rf"(?:The )?{_GF}:?(?: [A-Z]\([a-z]\))?"
    r"(?: = Sum_\{n ?>= ?[0-9]\} a\(n\) ?\* ?x\^n(?P<weight> ?/ ?n!?)?)?"
    r",? (?:also )?satisfies(?: the following(?: \w+)?)?[:.]?"
)
_DEFINITION = re.compile(
    r"(?:^|\b(?i:let|define|put|set|where|here|with|and) |[,;] )"
    r"(?P<name>[A-Za-z]\w*)(?P<arguments>\([a-z, ]+\))? ?(?::?=|(?:be|is|denotes?)\b)"
)
# Words that may go on to govern the lines after their own.
_GOVERNING = re.compile(
    r"(?i)^(?:assum|suppos|consider|given|tak(?:e|ing)|writ(?:e|ing)|denot)|\boffset\b"
    r"|\b(?:following|follows(?! from| that)|below|next|henceforth|now on|throughout|prepend\w*"
    r"|re-?index\w*|(?:un)?signed|non-?zero terms)\b|\b(?:let|put|set) (?:n\b|a\()"
)

_DIGRESSION = re.compile(
    r"(?i)^(?:with(?:out)? (?:an?|the|leading|initial)|the (?:\w+ ){0,3}?"
    r"(?:(?:sub)?sequence|transform|[a-z]+section|differences|sums|terms|inverse))\b"
)
# After such a title, the formula of a name need not be that of the entry's terms.
_ALTERING = re.compile(
    r"(?i)\b(?:numerator|denominator|integer part|nearest|round|floor|ceiling|erroneous|incorrect"
    r"|agree|differs|except|mod(?:ulo)?\b|digit|absolute|unsigned|distinct|sorted|primes)"
)


@dataclass(frozen=True)
class Passage:
    """`line` is a formula as the entry has it, and `text` is what is to be read for it.

    `obstacle` says why it cannot be read. `is_conjecture` if it, or its heading, says so.
    `digression` quotes earlier words about another sequence, of which it too may be speaking.
    """

    line: str
    text: str
    obstacle: str | None = None
    is_conjecture: bool = False
    digression: str | None = None


def passages(entry: Entry) -> Iterator[Passage]:
    """Those of the formula section. A line that is only a heading gives none."""
    series: dict[str, str] = {}
    _note_series(entry.name, series)
    for lines, is_block in _contributions(_joined(entry.formulas)):
        yield from _in_context(lines, is_block, entry, series)


def name_passage(entry: Entry) -> Passage:
    """The name, without a title such as "Motzkin numbers:" before its formula."""
    text = re.sub(r"^[^=()]*[a-z]{2}(?:\([^=()]*\)[a-z ]*)?[:;] (?=.*=)", "", entry.name)
    if _ALTERING.search(entry.name.removesuffix(text)):
        text = entry.name
    text = re.sub(rf"^Expansion of (?:the )?(?={_GF})", "", text)
    return Passage(entry.name, _with_own_terms(text, entry), None, bool(_DOUBT.search(entry.name)))


def says_which_series(text: str) -> bool:
    """Whether a formula about a generating function tells an ordinary one from the others."""
    return bool(re.search(rf"{_GF}|(?i:expansion of)|\ba\(", text))


def _with_own_terms(text: str, entry: Entry) -> str:
    """The entry's own number is a, unless its argument makes it a generating function."""
    return re.sub(rf"\b{entry.number}(?=\((?![^()]*\b[xzt]\b))", "a", text)


def _bare(line: str) -> str:
    """Without what only gives credit, or numbers the formula."""
    line = _FROM.sub("", _END.sub("", _START.sub("", line)).strip())
    return _ITEM.sub("", _SIGNATURE.sub("", line).strip())


def _joined(lines: Iterable[str]) -> list[str]:
    joined: list[str] = []
    for line in lines:
        budget.require_time()
        if joined and _continues(joined[-1], line):
            joined[-1] += f" {line}"
        else:
            joined.append(line)
    return joined


def _continues(before: str, line: str) -> bool:
    """Whether the two are one formula. Half of a true formula would be refuted."""
    if _END.fullmatch(line) or _START.fullmatch(line):
        return not _END.search(before)
    if _END.search(before) or _SIGNATURE.search(before) or _FROM.match(line):
        return False
    if _START.search(line):
        return before.startswith("From ") and not _START.search(before)
    first, second = _bare(before), _bare(line)
    if not first:
        return False
    if re.fullmatch(rf"(?:[-–] )?[^=()]*{_DATE}\.?(?: \(End\))?", line):
        return line[0] in "-–_" or bool(re.search(r"\s[-–](?: [A-Z_][^=()]*)?$", before))
    if first.endswith(":"):
        is_heading = re.search(rf"{_GF}:$", first) and not _RELATION.search(_outermost(second))
        return bool(is_heading and not re.search(_GF, second))
    if re.match(rf"[=*/^)]|{_LINK}\b", second) and (first[-1] != "." or second[0] != "f"):
        return not (second.startswith(("for", "if", "when")) and re.search(r"a\(\w*n.*=", second))
    if _VALUES.fullmatch(first):
        return first[-1] != "." and "a(" in second
    if re.search(r"(?<!\.)(?<![.\s][fF])\.$", first) or re.match(_GF, second):
        return False
    if re.search(rf"(?:[-+*/^=<>~]|\b(?:{_LINK}|of|is|by|the|satisfies))$", first):
        return True
    if re.match(r"[A-Z][a-z]+:? [a-z]{2}|Equals|Conjectur|Recurrence|D-finite|Empirical", second):
        return False
    if sum(map(first.count, "([{")) > sum(map(first.count, ")]}")):
        return not second.startswith("a(n) =")
    if not _RELATION.search(_outermost(first)):
        return "a(" in first
    return bool(_VALUES.fullmatch(second)) or not _RELATION.search(
        _outermost(re.split(rf"\b{_LINK}\b|[,;] a\([0-9]", second)[0])
    )


def _outermost(text: str) -> str:
    """Without what stands in brackets, such as the limits of a sum."""
    kept, depth = [], 0
    for character in text:
        depth += (character in "([{") - (character in ")]}" and depth > 0)
        kept += [character] * (not depth)
    return "".join(kept)


def _contributions(lines: list[str]) -> Iterator[tuple[list[str], bool]]:
    """The blocks from (Start) to (End), and the runs of other lines up to a signature."""
    run: list[str] = []
    depth = 0
    for line in lines:
        if _START.search(line):
            # A heading just above a block belongs to it.
            if run and not depth and not run[-1].endswith(":"):
                yield run, False
                run = []
            depth += 1
        run.append(line)
        if (_END.search(line) and depth <= 1) or (not depth and _SIGNATURE.search(line)):
            yield run, bool(depth or _END.search(line))
            run = []
        depth -= bool(depth and _END.search(line))
    yield run, bool(depth)


def _note_series(text: str, series: dict[str, str]) -> None:
    """Keep the heading that says which generating function a letter is."""
    for found in _SERIES.finditer(text):
        if not re.match(r" (?:of|for)\b", text[found.end() :]):
            series[found[2]] = f"{found[1]} {found[2]}({found[3]}) satisfies: "


def _in_context(
    lines: list[str], is_block: bool, entry: Entry, series: dict[str, str]
) -> Iterator[Passage]:
    texts = [_with_own_terms(_bare(line), entry) for line in lines]
    definitions = [list(_definitions(text)) for text in texts]
    prefix = suffix = ""
    obstacle, digression, conjectured, reach = None, None, False, 0
    for i, (line, text) in enumerate(zip(lines, texts, strict=True)):
        budget.report("reading the entry", i, len(lines))
        doubted = bool(_DOUBT.search(line))
        words = re.sub(rf"(?i)^(conjectur\w+|empirical\w*) from [^=:]*{_DATE}", r"\1", text)
        governed = f"its meaning may depend on the words {excerpt(text)} before it"
        _note_series(text, series)
        if _LABELS.fullmatch(words):
            conjectured |= doubted
        elif (found := _SATISFIES.fullmatch(text)) and _has_usual_weight(text, found["weight"]):
            _note_series(re.sub(rf"({_GF}):?(?= satisfies)", r"\1 A(x)", text), series)
        elif (found := _OFFSET.match(text)) and _LABELS.fullmatch(
            text[found.end() :].strip(",:. ")
        ):
            prefix, reach = f"With offset {found[1]}: ", i + 1
        elif (found := _RANGE.match(text)) and _LABELS.fullmatch(text[found.end() :].strip(",:. ")):
            suffix, reach = f" for {found[1]}", i + 1
        else:
            unclear = None
            if (prefix or suffix) and not is_block and i > reach:
                unclear = "it is not clear how far the heading above it reaches"
            whole = text.rstrip(".,;") + suffix if suffix else text
            whole = _completed(whole, [*definitions[i::-1], *definitions[i + 1 :]], series)
            yield Passage(
                line, prefix + whole, obstacle or unclear, conjectured or doubted, digression
            )
            is_aside = is_block and not _RELATION.search(text) and _is_prose(text)
            digression = excerpt(text) if is_aside or _DIGRESSION.match(text) else digression
            if _governs(text, is_block or not _SIGNATURE.search(line), is_block):
                obstacle = obstacle or governed


def _is_prose(text: str) -> bool:
    """Words that do not name the entry's own terms, and so may turn to other ones."""
    return "a(" not in text and bool(re.search(r"[A-Za-z]{2} [a-z]{2}", text))


def _has_usual_weight(heading: str, weight: str | None) -> bool:
    kind = heading.removeprefix("The ")[0].lower()
    usual = {"e": "/n!", "l": "/n"}.get(kind, "")
    return "Sum" not in heading or (weight or "").replace(" ", "") == usual


def _governs(text: str, is_open: bool, is_block: bool) -> bool:
    """Whether words that are not obeyed may change what the next lines mean."""
    is_prose = not _RELATION.search(_outermost(text))
    if text.endswith(":") or _SATISFIES.fullmatch(text):
        return is_open
    if is_prose and re.match(r"(?i)(?:for|if|when|in|with)\b", text):
        return is_open
    return bool(_GOVERNING.search(text)) and is_open and (is_block or is_prose or text[:3] == "Let")


def _definitions(text: str) -> Iterator[tuple[str, str]]:
    """For each name that a line defines, a pattern for its uses and the words that define it."""
    for found in _DEFINITION.finditer(text):
        name, before = found["name"], text[: found.start("name")]
        is_inner = not _outermost(f"{before}§").endswith("§")
        if name in ("a", "n", "k") or is_inner or (not before and name in "Ay"):
            continue
        if before and not re.search(r"(?i)\b(?:let|define|put|set|where|here|with)\b", before):
            continue
        words = re.split(r"(?<![.fg])\.(?: |$)|[,;]? then\b", text[found.start("name") :])[0]
        # C(n) and C(n,k) are two names.
        commas = (found["arguments"] or "").count(",")
        inner = r"(?:[^(),]|\([^()]*\))*+"
        other = "" if commas or name != "C" else rf"(?!\({inner},)"
        yield rf"(?<![A-Za-z_.]){re.escape(name)}(?![A-Za-z0-9]|\.[gf]){other}", words


def _completed(text: str, definitions: list[list[tuple[str, str]]], series: dict[str, str]) -> str:
    """With the nearest definition of each name in it. The first `definitions` are its own."""
    own, *others = definitions
    if not says_which_series(text):
        used = [heading for name, heading in series.items() if re.search(rf"\b{name}'*\(", text)]
        text = used[0] + text if used else text
        own = [*own, *((use, "") for line in others for use, x in line if x[0] in series)]
    done = {use for use, _ in own}
    pending = [pair for line in others for pair in line]
    while found := next((x for x in pending if x[0] not in done and re.search(x[0], text)), None):
        done.add(found[0])
        text = f"{text.rstrip('.,;')}, where {found[1]}"
    return text
