"""Formulas and term files as people write them. Text is parsed, and never run as code.

Text goes through `prose`, `tokens`, `clauses` and `expressions`, and SymPy through `sympy_trees`.
Both give a `tree`. `term_files` reads lists of numbers.
"""
