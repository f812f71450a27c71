"""How values show themselves: in print, in Jupyter and to SymPy.

`printing` writes polynomials, and `statement` and `series_statement` whole equations. Operators
inherit from `operator_face`, and sequences and series from `sympy_face`. The other `sympy_` modules
import SymPy, so they are loaded on demand.
"""
