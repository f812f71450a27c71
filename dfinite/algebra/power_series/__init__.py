"""Power series that a differential or an algebraic equation defines.

`series` is the value, with its methods in `series_arithmetic`, and `conversions` leads to and from
the recurrence of its coefficients. `algebraic_series` is a root of a polynomial: `branches` expands
it and `function_field` finds its differential equation.
"""
