"""From terms to a guessed equation.

`search` puts the question to the `guess` package, `equations` makes values of its answer, and
`result` holds and tells them.
"""
