"""Terms with parameters, and triangles as their row polynomials, from text, files and Python.

Text that is a list of numbers is read as that. Only what is not is tried in the other ways.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import replace
from functools import partial
from itertools import chain, islice, pairwise

from dfinite import budget
from dfinite.errors import InputError, excerpt
from dfinite.rings.numbers import scalar
from dfinite.rings.parameters import Parametric, Scalar, horner, parameter, parameters_of
from dfinite.syntax.decoding import Path, read_file
from dfinite.syntax.term_files import Terms, parse_terms, term_cells, unfenced
from dfinite.syntax.term_files.cells import Excerpt, number
from dfinite.syntax.term_files.entries import is_entry, json_document
from dfinite.syntax.term_files.expressions import expression_cells, is_scientific
from dfinite.syntax.term_files.pages import is_page
from dfinite.syntax.term_files.triangles import Triangle, cut_into_rows, triangle_of


def read_terms(path: Path, *, triangle: bool = False) -> Terms:
    r"""The terms in a file: a b-file, an OEIS entry, a table or a list.

    Terms are numbers, or rational functions of parameters. A triangle gives its row polynomials Σ
    T(n,k)·tᵏ. Every error message begins with the path.

    Args:
        path: The name of the file.
        triangle: Whether to take the file for a triangle, whatever its shape.

    Returns:
        The terms, as `guess` takes them. They have `values`, and an `offset` if the
        file gives the first index.

    Example:
        >>> from pathlib import Path
        >>> from tempfile import TemporaryDirectory
        >>> from dfinite import read_terms
        >>> with TemporaryDirectory() as folder:
        ...     _ = Path(folder, "b.txt").write_text("1 1\n2 2\n3 6\n4 24\n")
        ...     terms = read_terms(Path(folder, "b.txt"))
        >>> terms.offset, terms.values
        (1, (1, 2, 6, 24))
    """
    return read_file(path, partial(terms_in, triangle=triangle))


def terms_in(text: str, *, inline: bool = False, triangle: bool = False) -> Terms:
    """
    >>> terms_in("1\\n1 1\\n1 2 1\\n").values == terms_in("1, 1 + t, (1 + t)^2").values
    True
    """
    text = unfenced(text)
    has_fields = json_document(text) or is_entry(text) or is_page(text)
    if triangle:
        return _row_polynomials(_known_triangle(text, inline=inline, flat=bool(has_fields)))
    try:
        terms = parse_terms(text, inline=inline)
    except InputError as error:
        if is_entry(text) or is_page(text):
            raise
        if found := expression_cells(text):
            return Terms(tuple(map(_cell_value, found.cells)), found.offset)
        if rows := not has_fields and triangle_of(text, certain=False):
            return _row_polynomials(rows)
        if re.match(
            r"line [0-9]+: '[-+*/^() 0-9]*[a-z](?![a-z])[^']*' is not an integer", str(error)
        ):
            raise InputError(
                f"{error}; a parameter must be in two terms, and a third of all"
            ) from None
        raise
    if has_fields:
        return replace(terms, like_a_triangle=bool(re.search(r"\btabl\b", text)))
    widths = [line.count(",") or len(line.split()) for line in text.splitlines()[-50:]]
    return replace(
        terms,
        like_a_triangle=sum(b == a + 1 for a, b in pairwise(widths)) > max(3, len(widths) // 2),
    )


def terms_of(given: Iterable[object] | str | Terms, *, triangle: bool) -> Terms:
    """Of text, or of any iterable of numbers, expressions, or the rows of a triangle."""
    if isinstance(given, str):
        return terms_in(given, inline=True, triangle=triangle)
    if isinstance(given, Terms):
        if triangle and not given.triangle:
            raise InputError("these terms are read already; give triangle=True to read_terms")
        return given
    if isinstance(given, Mapping | Set | bytes) or not isinstance(given, Iterable):
        raise InputError(f"the terms must be a list of numbers, not a {type(given).__name__}")
    if not isinstance(given, list | tuple):
        # It may be a stream without end.
        given = list(islice(given, budget.limits().terms + 1))
        budget.require("terms", len(given), "the number of terms drawn from the iterable")
    if not given:
        raise InputError("there are no terms")
    if len(rows := [row for row in given if isinstance(row, list | tuple)]) == len(given):
        if not triangle and all(len(a) == len(b) for a, b in pairwise(rows)):
            raise InputError(
                "the terms are lists of one length; give the terms alone, "
                "or triangle=True if these are the rows of a triangle"
            )
        return _of_rows([[*map(_value, row)] for row in rows], None)
    if triangle:
        return _of_rows(cut_into_rows([*map(_value, given)]), None)
    return Terms(tuple(map(_value, given)), None)


def _known_triangle(text: str, *, inline: bool, flat: bool) -> Triangle:
    """Its rows are the lines, unless these are those of a b-file or of a list that is wrapped."""
    rows = None if flat else triangle_of(text, certain=True)
    try:
        listed = term_cells(text, inline=inline)
    except InputError:
        if rows:
            return rows
        raise
    if rows and (rows.offset is not None or (rows.widens and listed.offset is None)):
        return rows
    if rows and listed.offset is None and len(rows.rows[0]) < 8:
        raise rows.rows[0][0].error(
            "may start rows that do not grow, or one list of all entries; "
            "write the rows as [[1], [1, 1]], or the list on one line"
        ) from None
    return Triangle(cut_into_rows(listed.cells), listed.offset)


def _row_polynomials(triangle: Triangle) -> Terms:
    return _of_rows([[*map(number, row)] for row in triangle.rows], triangle.offset)


def _of_rows(rows: Sequence[Sequence[Scalar]], offset: int | None) -> Terms:
    if "t" in parameters_of(*chain(*rows)):
        raise InputError("t is the variable of the row polynomials, so no entry may have it")
    t = parameter("t")
    return Terms(tuple(horner(row, t) for row in rows), offset, triangle=True)


def _cell_value(cell: Excerpt) -> Scalar:
    if is_scientific(cell.text) or not re.search(r"[^\W\d]|[\^*(]|[0-9] *[-+] *[0-9]", cell.text):
        return number(cell)
    try:
        return _value(cell.text)
    except InputError as error:
        raise InputError(f"line {cell.line}: {error}") from None


def _value(term: object) -> Scalar:
    if isinstance(term, str) and re.search(r"[^\W\d]|[\^*(]", term) and not is_scientific(term):
        from dfinite.reading.parameters import expression_of

        if re.search(r"[0-9]\s+[0-9]", term):
            raise InputError(f"{excerpt(term)} has a space between digits; part terms by commas")
        value = expression_of(term)
    else:
        value = scalar(term)
    # Between such atoms as t and √t there are relations, which a rank at a random point misses.
    for atom in value.atoms if isinstance(value, Parametric) else ():
        if atom.head != "symbol":
            raise InputError(
                f"a term has {excerpt(atom.text)}, but must be a rational function of parameters; "
                "write a new letter for that"
            )
    return value
