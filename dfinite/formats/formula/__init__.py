"""Formulas as people write them. The text is parsed, and never run as code.

`tokens` cuts the text up, `names` tells variables from sequences, and `clauses` and `expressions`
build a `tree`. `recurrence` and `laurent` give the tree a meaning.
"""

from dfinite.formats.formula.clauses import parse_formula
from dfinite.formats.formula.laurent import parse_laurent
from dfinite.formats.formula.recurrence import parse_recurrence

__all__ = ["parse_formula", "parse_laurent", "parse_recurrence"]
