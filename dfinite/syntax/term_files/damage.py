"""Terms that are well spelled, but that floating point or a broken download has changed."""

from collections.abc import Iterable
from itertools import pairwise

from dfinite.syntax.term_files.cells import Excerpt

# No float has more digits.
_FLOAT_DIGITS = 309
_NARROWEST_MARGIN = 60


def refuse_rounded(cells: list[Excerpt]) -> None:
    """Refuse integers whose digits turn to zeros just where floating point runs out.

    A spreadsheet keeps 15 digits, JavaScript prints up to 17, and a double holds 53 bits.
    """
    texts = [cell.text.lstrip("+-'0") for cell in cells]
    if not 15 < max(map(len, texts), default=0) <= _FLOAT_DIGITS:
        return
    if not all(text.isdecimal() for text in texts if text):
        return
    bits = (f"{int(text):b}" if text else "" for text in texts)
    for numerals, precision, slack, enough in (
        (texts, 15, 3, 5),
        (texts, 17, 4, 8),
        (bits, 53, 8, 40),
    ):
        if (first := _first_rounded(numerals, precision, slack, enough)) is not None:
            raise cells[first].error(
                "and the longer terms seem rounded by a spreadsheet or floating point; "
                "keep only the terms before it, or, if they are exact, write /1 after it"
            )


def refuse_cut(cells: list[Excerpt], text: str) -> None:
    """Refuse a last term that breaks a steady growth at the very end of a file."""
    if len(cells) < 10 or not text[-1].isdigit() or not text.endswith(cells[-1].text):
        return
    *lengths, last = (len(cell.text.lstrip("-")) for cell in cells[-10:])
    steady = lengths == sorted(lengths) and lengths[0] < lengths[-1]
    if steady and last < lengths[-1] - 1 and cells[-1].text != "0":
        raise cells[-1].error(
            "is shorter than the terms before it and has no line end, so it may be cut short; "
            "remove it, or end the line if it is whole"
        )


def refuse_folded(cells: list[Excerpt]) -> None:
    """Refuse a column whose long terms a terminal or a mail program has broken at its margin."""
    margin = max(len(cell.text) for cell in cells)
    full = [(a, b) for a, b in pairwise(cells) if len(a.text) == margin]
    # What is left over varies in length, unlike the zeros between the terms of a sequence.
    rests = {len(b.text) for _, b in full} - {margin}
    if margin >= _NARROWEST_MARGIN and len(rests) >= 3:
        raise full[0][0].error(
            "fills a line of fixed length, so the next may continue it; "
            "join the lines, or put a comma after every term"
        )


def _first_rounded(numerals: Iterable[str], precision: int, slack: int, enough: int) -> int | None:
    """Where rounding to `precision` places sets in, if `enough` zeros have no other cause.

    Exact sequences such as n! and 10ⁿ end in zeros too, but they do so before that length, and
    their other digits do not stop within `slack` of the precision.
    """
    first = None
    recent = [0]
    surplus = 0
    for position, numeral in enumerate(numerals):
        significant = len(numeral.rstrip("0"))
        if significant > precision:
            return None
        if len(numeral) <= precision:
            if numeral:
                recent = [*recent[-2:], len(numeral) - significant]
        elif significant >= precision - slack:
            first = position if first is None else first
            surplus += max(0, len(numeral) - precision - max(recent))
        elif first is None:
            return None
    return first if surplus >= enough else None
