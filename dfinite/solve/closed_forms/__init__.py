"""Formulas for a sequence.

`search` is the entry, `explicit` holds the formulas as values, and `combinations` fits
hypergeometric terms, and sums over them, to a sequence.
"""
