"""Sequences and power series that an equation defines: their terms, arithmetic and equality.

`sequences` and `algebraic_series` hold the values. `unrolling` gives their terms in turn, and
`far_terms` and `far_residues` one alone. `forms` is the ring in which formulas are reduced.
`general` is an equation with no initial values.
"""
