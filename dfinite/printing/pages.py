"""How much paper a document takes in LaTeX's article class, estimated from above and in points."""

import re
from collections.abc import Sequence
from math import ceil

from dfinite.holonomic.sequences import Recurrence
from dfinite.printing.document import Block, Document, Style, rendered
from dfinite.printing.equations import equation_document
from dfinite.printing.lines import LINE, width

PAGE = 550
_BASELINE, _ROW, _ROW_WITH_A_FRACTION, _AROUND_A_DISPLAY = 12, 15, 27, 22
_EMS_IN_A_LETTER = 0.46
# No equation with more characters than this, when it is expanded, is worth measuring.
_MOST_CHARACTERS = 20_000
_DISPLAY = re.compile(r"\\\[\n(.*?)\n\\\]|\\begin\{align\*\}\n(.*?)\n\\end\{align\*\}", re.DOTALL)


def height(blocks: Sequence[Block]) -> int:
    source = rendered(Document(blocks), Style("latex"))
    points = 0
    for display in _DISPLAY.finditer(source):
        rows = display[0].split("\\\\\n")
        points += _AROUND_A_DISPLAY
        if "{array}" in display[0]:
            points += len(rows) * _BASELINE
            continue
        points += sum(
            _ROW_WITH_A_FRACTION if re.search(r"\\(frac|sum|binom)", row) else _ROW for row in rows
        )
    for paragraph in _DISPLAY.sub("\0", source).split("\0"):
        runs = (
            re.sub(r"\\(begin|end)(group|\{\w+\})|\\allowdisplaybreaks", "", paragraph)
            .strip()
            .split("$")
        )
        ems = sum(map(len, runs[::2])) * _EMS_IN_A_LETTER + sum(map(width, runs[1::2]))
        points += _BASELINE * ceil(ems / LINE)
    return points


def is_huge(a: Recurrence) -> bool:
    """Whether it is certain to take pages. Telling needs no factors and no breaking of lines."""
    size = 0
    for part in (*a.polynomials, *a.initial.values()):
        size += part.bit_length() // 3 if isinstance(part, int) else len(str(part))
        if size > _MOST_CHARACTERS:
            return True
    return False


def is_over_two_pages(a: Recurrence) -> bool:
    return is_huge(a) or height(equation_document(a, Style("latex")).body) > 2 * PAGE
