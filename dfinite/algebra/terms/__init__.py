"""Computing the terms of a sequence.

`unrolling` gives them in turn and `known_terms` keeps them. `far_terms` and `far_residues` jump to
one index, by the matrix products of `transitions` or through `constant_coefficients`.
"""
