"""Operators, and the sequences and power series that they define.

The ground is `numbers`, `polynomials`, `laurent`, `rational_function`, `dependence` and
`number_fields`. On it `ore` builds the operators, and `sequences` and `power_series` the values
that users hold. `terms` computes their terms, `equality` compares them, and `display` shows them.
`operands` and `power_sizes` say what their arithmetic accepts.
"""
