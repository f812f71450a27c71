"""What was written in a recurrence, for the tests that read one back."""

from types import SimpleNamespace

from dfinite.reading.formulas import statement_of
from dfinite.reading.values import Values


def parse_recurrence(text):
    statement = statement_of(text)
    equation = statement.linear()
    return SimpleNamespace(
        operator=equation.operator,
        right=lambda n: Values({statement.variable: n})(equation.right),
        lowest_shift=equation.lowest_shift,
        valid_from=None if statement.start is None else statement.start + equation.lowest_shift,
        initial=statement.initial,
        name=statement.name,
        variable=statement.variable,
    )
