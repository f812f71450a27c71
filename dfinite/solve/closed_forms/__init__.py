"""Formulas for a sequence.

`search` is the entry, `explicit` holds the formulas as values, and `combinations` fits
hypergeometric terms, and sums over them, to a sequence. `general` does so for all the solutions
that partial initial values leave. `expressions` writes formulas in SymPy.
"""
