"""From terms to a guessed equation.

`search` puts the question to the `guess` package, `equations` makes values of its answer, `result`
holds them, and `report` tells them.
"""
